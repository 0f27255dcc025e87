"""Checks the caller's arguments, and turns arrays between the caller's axes and the core's."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Spacing = Sequence[float] | Array | None
T = TypeVar("T")


def numbers(given: ArrayLike, name: str, *dimensions: int) -> Array:
    """As a type that the core has. Those are left as they are."""
    if np.ma.is_masked(given):
        raise TypeError(f"{name} is a masked array; fill it first")
    array = np.asarray(given)
    if array.dtype.kind not in "biuf" or array.dtype.itemsize > 8:
        raise TypeError(f"{name} must hold real numbers of up to 64 bits, not {array.dtype}")
    if array.ndim not in dimensions:
        raise ValueError(f"{name} must have {' or '.join(map(str, dimensions))} axes, not {array.ndim}")
    if array.size == 0:
        raise ValueError(f"{name} is empty")
    if array.dtype.kind == "b":
        return array.view(np.uint8)
    return array.astype(np.float32 if array.dtype.char == "e" else array.dtype.newbyteorder("="), copy=False)


def packed(array: Array) -> Array:
    return np.require(array, requirements=["C", "A"])


def whole(value: object, name: str, least: int) -> int:
    if not isinstance(value, Integral):
        raise TypeError(f"{name} takes a whole number, not {value!r}")
    if not least <= int(value) < 2**32:
        raise ValueError(f"{name} must be from {least} to {2**32 - 1}, not {value}")
    return int(value)


def real(value: object, name: str) -> float:
    if not isinstance(value, Real):
        raise TypeError(f"{name} takes a number, not {value!r}")
    if math.isnan(value):
        raise ValueError(f"{name} is NaN")
    return float(value)


@dataclass(frozen=True)
class Axes:
    """The core's x is the axis that runs fastest in memory, so that neither C nor Fortran order needs a copy."""

    shape: tuple[int, ...]
    x_is_first: bool

    @classmethod
    def of(cls, array: Array) -> Self:
        steps = [abs(step) for step, size in zip(array.strides, array.shape, strict=True) if size > 1]
        return cls(array.shape, len(steps) > 1 and steps[0] < steps[-1])

    def reordered(self, values: Sequence[T]) -> list[T]:
        """From the caller's order to x, y and z, or back."""
        own = list(values[: len(self.shape)])
        return own if self.x_is_first else own[::-1]

    def spacing(self, given: Spacing) -> list[float]:
        if given is None:
            return [1.0, 1.0, 1.0]
        sizes = numbers(given, "spacing", 1).astype(float)
        if len(sizes) != len(self.shape) or not np.all(np.isfinite(sizes) & (sizes > 0)):
            raise ValueError(f"spacing takes {len(self.shape)} positive numbers, not {given}")
        return [*self.reordered(sizes.tolist()), 1.0][:3]

    def turned(self, array: Array) -> Array:
        """A view as (z, y, x)."""
        array = array.T if self.x_is_first else array
        return array[None] if array.ndim == 2 else array

    def inward(self, given: ArrayLike, name: str) -> Array:
        array = numbers(given, name, len(self.shape))
        if array.shape != self.shape:
            raise ValueError(f"{name} has the shape {array.shape}, and the image has {self.shape}")
        return packed(self.turned(array))

    def optional(self, given: ArrayLike | None, name: str) -> Array | None:
        return None if given is None else self.inward(given, name)

    def outward(self, array: Array) -> Array:
        array = array[0] if len(self.shape) == 2 else array
        return array.T if self.x_is_first else array

    def slice(self, given: object) -> tuple[int, int]:
        if not isinstance(given, Sequence) or len(given) != 2:
            raise TypeError(f"slice takes an axis and an index, not {given!r}")
        axis, index = (whole(value, "slice", 0) for value in given)
        if axis >= len(self.shape) or index >= self.shape[axis]:
            raise ValueError(f"an image of the shape {self.shape} has no slice {given}")
        return self.reordered(range(3)).index(axis), index


def image_and_axes(given: ArrayLike, name: str) -> tuple[Array, Axes]:
    array = numbers(given, name, 2, 3)
    axes = Axes.of(array)
    return axes.inward(array, name), axes
