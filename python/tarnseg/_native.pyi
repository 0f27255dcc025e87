from typing import Any

from numpy.typing import NDArray

_Array = NDArray[Any]
_Spacing = list[float]
_Keywords = dict[str, object]

class Hierarchy:
    def count(self) -> int: ...
    def fragments(self) -> _Array: ...
    def merges(self) -> list[tuple[int, int, float]]: ...
    def cut_at_affinity(self, affinity: float, /) -> _Array: ...
    def cut_to_count(self, count: int, /) -> _Array: ...

def segment(
    image: _Array,
    markers: _Array,
    spacing: _Spacing,
    method: str,
    background: int | None,
    mask: _Array | None,
    labels: _Array | None,
    keywords: _Keywords,
    /,
) -> _Array: ...
def components(
    image: _Array,
    spacing: _Spacing,
    connectivity: str,
    threshold: tuple[float, float] | None,
    split_touching: bool,
    min_size: int,
    largest: int | None,
    /,
) -> _Array: ...
def filter(operator: str, image: _Array, spacing: _Spacing, keywords: _Keywords, /) -> _Array: ...
def hierarchy(
    array: _Array, spacing: _Spacing, input: str, mask: _Array | None, fragments: _Array | None, keywords: _Keywords, /
) -> Hierarchy: ...
def looks_like_boundary_map(array: _Array, /) -> bool: ...
def parcellate(
    series: _Array, spacing: _Spacing, mask: _Array | None, confounds: list[list[float]], keywords: _Keywords, /
) -> _Array: ...
def stats(labels: _Array, spacing: _Spacing, image: _Array | None, /) -> list[dict[str, Any]]: ...
def compare(labels: _Array, reference: _Array, /) -> dict[str, Any]: ...
