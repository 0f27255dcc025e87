"""Random shapes, as smooth unions of ellipsoids in a warped space."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from training.arrays import (
    Array,
    Box,
    Random,
    along_axes,
    box_between,
    compiled,
    direction,
    log_uniform,
    rotation,
    tents,
)
from training.noise import Noise


@dataclass(frozen=True)
class Ellipsoid:
    centre: Array
    radii: Array
    axes: Array
    hollow: bool = False


def lump(random: Random, radius: float) -> list[Ellipsoid]:
    """Compact, with lobes and dents: most organs and tumours."""

    def part(distance: float, size: float, hollow: bool = False) -> Ellipsoid:
        radii = radius * size * np.exp(random.normal(0, 0.22, 3))
        return Ellipsoid(direction(random) * radius * distance, radii, rotation(random), hollow)

    lobes = [part(random.uniform(0.4, 1.0), random.uniform(0.3, 0.7)) for _ in range(random.choice([0, 0, 1, 2, 4]))]
    dents = [part(random.uniform(0.9, 1.3), random.uniform(0.4, 0.9), True) for _ in range(random.choice([0, 0, 1, 2]))]
    return [part(0, 0.9), *lobes, *dents]


def crescent(random: Random, radius: float) -> list[Ellipsoid]:
    """What is left of a lump that wraps round a neighbour."""
    body = Ellipsoid(np.zeros(3), radius * random.uniform(0.8, 1.3, 3), rotation(random))
    offset = direction(random) * radius * random.uniform(0.45, 1.0)
    return [body, Ellipsoid(offset, radius * random.uniform(0.75, 1.2, 3), rotation(random), True)]


def tube(random: Random, radius: float, branches: int = 0) -> list[Ellipsoid]:
    """A bent, tapering and flattened cord, which may fork."""
    thickness = max(1.8, radius * log_uniform(random, 0.11, 0.42))
    section, axes = np.exp(random.normal(0, 0.25, 3)), rotation(random)
    parts: list[Ellipsoid] = []
    for limb in range(2 + branches):
        if limb == 0:
            first_heading, bend = direction(random), direction(random) * random.uniform(0, 1.8) / radius
        position = np.zeros(3) if limb < 2 else parts[random.integers(len(parts))].centre
        heading = first_heading * (-1) ** limb if limb < 2 else direction(random)
        turn = bend if limb < 2 else direction(random) / radius
        step = 0.9 * thickness
        for taper in np.linspace(1, random.uniform(0.5, 1.25), math.ceil(radius * random.uniform(1, 1.9) / step)):
            parts.append(Ellipsoid(position, np.maximum(1.5, thickness * taper * section), axes))
            heading = heading + np.cross(turn, heading) * step + random.normal(0, 0.06, 3)
            heading /= np.linalg.norm(heading)
            position = position + heading * step
    return parts


def paired(random: Random, parts: Sequence[Ellipsoid], radius: float) -> list[Ellipsoid]:
    """A shape beside its mirror image, which it may or may not touch."""
    normal = direction(random)
    mirror, shift = np.eye(3) - 2 * np.outer(normal, normal), normal * radius * random.uniform(0.4, 1.2)
    pairs = [
        Ellipsoid(turn @ (part.centre + shift), part.radii, part.axes @ turn, part.hollow)
        for turn in (np.eye(3), mirror)
        for part in parts
    ]
    return sorted(pairs, key=lambda part: part.hollow)


@compiled
def _depths(points: Array, centres: Array, frames: Array, sizes: Array, blend: np.float32) -> Array:
    """A negative size carves its ellipsoid out."""
    depth = np.full(points.shape[1], -1e3, np.float32)
    for centre, frame, size in zip(centres, frames, sizes):  # noqa: B905 (Numba's zip has no `strict`)
        sign = np.float32(1 if size > 0 else -1)
        for i in range(len(depth)):
            z, y, x = points[0, i] - centre[0], points[1, i] - centre[1], points[2, i] - centre[2]
            square = np.float32(0)
            for row in range(3):
                square += (frame[row, 0] * z + frame[row, 1] * y + frame[row, 2] * x) ** 2
            old, new = sign * depth[i], (np.float32(1) - np.sqrt(square)) * abs(size)
            fillet = max(np.float32(0), blend - abs(old - new)) ** 2 / (np.float32(4) * blend)
            depth[i] = sign * (max(old, new) + fillet)
    return depth


def depth_in(
    random: Random, noise: Noise, parts: Sequence[Ellipsoid], centre: Array, shape: Sequence[int]
) -> tuple[Box, Array]:
    """Roughly how many voxels deep each voxel lies in the shape, in a box that leaves room for a halo."""
    solid = [part for part in parts if not part.hollow]
    thickness = float(solid[0].radii.mean())
    margin = 3 + 0.35 * thickness
    lower = centre + np.min([part.centre - part.radii.max() for part in solid], 0) - margin
    upper = centre + np.max([part.centre + part.radii.max() for part in solid], 0) + margin
    box = box_between(lower, upper, shape)

    # The shape is smooth, so every second voxel is enough.
    lines = [np.arange(side.start, side.stop + 1, 2) - middle for side, middle in zip(box, centre, strict=True)]
    points = np.array(np.meshgrid(*lines, indexing="ij"), np.float32)
    coarse = points.shape[1:]
    strength = thickness * random.uniform(0.02, 0.14)
    for axis in range(3):
        points[axis] += strength * noise.cut(random, coarse, 0.25 * thickness)
    depth = _depths(
        points.reshape(3, -1),
        np.array([part.centre for part in parts], np.float32),
        np.array([part.axes / part.radii[:, None] for part in parts], np.float32),
        np.array([part.radii.mean() * (-1 if part.hollow else 1) for part in parts], np.float32),
        np.float32(thickness * random.uniform(0.15, 0.5)),
    )
    doubling = [tents(np.arange(side.stop - side.start) / 2, n, 1) for side, n in zip(box, coarse, strict=True)]
    return box, along_axes(depth.reshape(coarse), doubling)
