"""Reads a folder of cases, each of which is a folder of NIfTI files on one grid."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

import nibabel
import numpy as np
from scipy import ndimage

from training.arrays import Array, Box, Random, along_axes, bounds, box_between, corners, tents

LEVELS = 256
# A scene keeps the higher numbers of a byte for the tissues that it adds.
MOST_LABELS = 160
_FEWEST_VOXELS = 60
HOUNSFIELD_PER_TONE = 60


@dataclass(frozen=True)
class Collection:
    """collections.toml explains the fields."""

    name: str
    share: float = 1
    map_share: float = 1
    most_voxels: int = 1_200_000
    objects: Sequence[Sequence[int]] = ()
    ignored: Sequence[int] = ()
    favoured: Sequence[int] = ()
    hosts: bool = False
    tissues: Sequence[tuple[Sequence[int], float, float]] = ()


@dataclass(frozen=True)
class Structure:
    """Something that a user might want. `members` is true at the numbers that belong to it."""

    members: Array
    box: Box
    weight: float


@dataclass(frozen=True)
class Case:
    """`values[levels]` is its image, in tones. `labels[numbers]` are the labels of its file."""

    name: str
    collection: Collection
    spacing: Array
    numbers: Array
    labels: Array
    structures: list[Structure]
    levels: Array | None
    values: Array
    # The levels and values of the study's other images, such as another sequence or a PET.
    further: list[tuple[Array, Array]]

    @property
    def is_ct(self) -> bool:
        return bool(self.values[0] < -10)

    def draw_structure(self, random: Random) -> Structure:
        weights = np.array([structure.weight for structure in self.structures])
        return self.structures[random.choice(len(weights), p=weights / weights.sum())]


class Stock:
    """Draws a case by the share of its collection."""

    def __init__(self, cases: Sequence[Case], as_maps: bool = False) -> None:
        names = [case.collection.name for case in cases]
        self.cases = cases
        shares = [case.collection.map_share if as_maps else case.collection.share for case in cases]
        self.weights = np.divide(shares, [names.count(name) for name in names])

    def draw(self, random: Random) -> Case:
        return self.cases[random.choice(len(self.cases), p=self.weights / self.weights.sum())]


def _quantised(image: Array) -> tuple[Array, Array]:
    """Most levels go to soft tissue in a CT, and to the darker part of any other scan."""
    if image.min() < -700:
        values = np.sinh(np.linspace(-3.5, 3.7, LEVELS))
        levels = np.arcsinh(image / HOUNSFIELD_PER_TONE) * (LEVELS - 1) / 7.2 + (LEVELS - 1) * 3.5 / 7.2
    else:
        image = image - image.min()
        bright, typical = np.quantile(image[image > 0.5 * image.mean()], [0.9995, 0.5])
        values = np.linspace(0, 1, LEVELS) ** 1.5 * bright / typical * 3 - 3
        levels = (image / bright) ** (1 / 1.5) * (LEVELS - 1)
    return levels.round().clip(0, LEVELS - 1).astype(np.uint8), values.astype(np.float32)


def _worth_keeping(labels: Array, image: Array | None, spacing: Array) -> Box:
    """The labels and the body, with a little air."""
    occupied = labels > 0
    if image is not None:
        occupied |= image > (image.min() + image.mean()) / 2
    lower, upper = corners(bounds(occupied))
    margin = (6 if image is not None else 20) / spacing
    return box_between(lower - margin, upper + margin, labels.shape)


def _structures(numbers: Array, labels: Array, collection: Collection) -> list[Structure]:
    sizes, boxes = np.bincount(numbers.ravel()), ndimage.find_objects(numbers)
    singles = [[label] for label in labels[1:] if label not in collection.ignored]
    structures = []
    for group in (*singles, *collection.objects):
        members = np.isin(labels, group)
        if sizes[members].sum() >= _FEWEST_VOXELS:
            spans = np.array([corners(boxes[number - 1]) for number in np.flatnonzero(members)])
            box = box_between(spans[:, 0].min(0), spans[:, 1].max(0), numbers.shape)
            weight = sizes[members].sum() ** 0.3 * (5 if set(group) <= set(collection.favoured) else 1)
            structures.append(Structure(members, box, weight))
    return structures


def _voxels_of(file: Path) -> Array:
    return np.asarray(nibabel.Nifti1Image.from_filename(file).dataobj).T


def _image_in(file: Path, shape: tuple[int, ...]) -> Array:
    image = _voxels_of(file)
    if image.shape != shape:
        raise ValueError(f"{file} does not have the size of its labels")
    return np.asarray(image.astype(np.float32).clip(-1024))


def _read_case(folder: Path, collection: Collection) -> Case:
    spacing = np.array(nibabel.Nifti1Image.from_filename(folder / "labels.nii.gz").header.get_zooms()[2::-1], float)
    labelled = _voxels_of(folder / "labels.nii.gz").astype(np.uint16)
    image = _image_in(folder / "image.nii.gz", labelled.shape) if (folder / "image.nii.gz").exists() else None
    others = [_image_in(file, labelled.shape) for file in sorted(folder.glob("further*.nii.gz"))]
    if not labelled.any():
        raise ValueError(f"{folder}: the labels are empty")

    box = _worth_keeping(labelled, image, spacing)
    shape, steps = np.array(labelled[box].shape), np.ones(3, int)
    while np.prod(shape / steps) > collection.most_voxels:
        steps += spacing * steps < 1.1 * (spacing * steps).min()
    labelled = labelled[box][:: steps[0], :: steps[1], :: steps[2]]
    levels, values = None, np.zeros(LEVELS, np.float32)
    filters = [tents(np.arange(0, n, step), n, step) for n, step in zip(shape, steps, strict=True)]
    if image is not None:
        levels, values = _quantised(along_axes(image[box], filters))
    further = [_quantised(along_axes(other[box], filters)) for other in others]

    sizes = np.bincount(labelled.ravel())
    largest = 1 + np.argsort(-sizes[1:])[:MOST_LABELS]
    labels = np.array([0, *sorted(largest[sizes[largest] > 0])])
    number_of = np.zeros(len(sizes), np.uint8)
    number_of[labels] = np.arange(len(labels))
    numbers = np.ascontiguousarray(number_of[labelled])
    structures = _structures(numbers, labels, collection)
    return Case(folder.name, collection, spacing * steps, numbers, labels, structures, levels, values, further)


def read_cases(folder: Path, held_out: bool = False) -> list[Case]:
    """Either those to train on, or those that are held out."""
    tables = tomllib.loads(Path(__file__).with_name("collections.toml").read_text(encoding="utf-8"))
    patterns = tables.pop("held_out")
    cases = []
    for case in sorted(file.parent for file in folder.glob("*/labels.nii.gz")):
        if any(fnmatch(case.name, pattern) for pattern in patterns) == held_out:
            name = next((name for name in tables if fnmatch(case.name, f"{name}*")), case.name.split("_")[0])
            cases.append(_read_case(case, Collection(name, **tables.get(name, {}))))
    if not cases:
        raise ValueError(f"{folder} holds no such case: a folder with labels.nii.gz")
    return [case for case in cases if case.structures]
