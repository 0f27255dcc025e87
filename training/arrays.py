"""What the other modules share. Volumes are indexed z, y, x, as in Tarn's memory."""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeVar, cast

import numba
import numpy as np
import torch
from numpy.typing import NDArray

Array = NDArray[Any]
Random = np.random.Generator
Box = tuple[slice, ...]
Function = TypeVar("Function", bound=Callable[..., Any])

IN, OUT = 1, 2


def compiled(function: Function) -> Function:
    return cast(Function, numba.njit(cache=True, fastmath=True, error_model="numpy")(function))


def log_uniform(random: Random, low: float, high: float) -> float:
    return math.exp(random.uniform(math.log(low), math.log(high)))


def direction(random: Random) -> Array:
    vector: Array = random.normal(size=3)
    return vector / math.hypot(*vector)


def rotation(random: Random) -> Array:
    return np.asarray(np.linalg.qr(random.normal(size=(3, 3)))[0])


def box_between(lower: Array, upper: Array, shape: Sequence[int]) -> Box:
    """The voxels that cover the span, as far as the volume has them."""
    return tuple(slice(max(0, int(a)), min(n, math.ceil(b))) for a, b, n in zip(lower, upper, shape, strict=True))


def corners(box: Box) -> tuple[Array, Array]:
    return np.array([side.start for side in box]), np.array([side.stop for side in box])


def bounds(mask: Array) -> Box:
    """Of a mask that is not empty."""
    plane = np.asarray(mask.any(0))
    spans = [np.flatnonzero(line) for line in (mask.any((1, 2)), plane.any(1), plane.any(0))]
    return tuple(slice(int(span[0]), int(span[-1]) + 1) for span in spans)


def along_axes(volume: Array, matrices: Sequence[Array]) -> Array:
    """Multiplies each axis by its matrix: any separable resampling or blur."""
    z, y, x = (torch.from_numpy(np.ascontiguousarray(matrix, np.float32)) for matrix in matrices)
    source = torch.from_numpy(np.ascontiguousarray(volume, np.float32))
    planes = (z @ source.flatten(1)).view(-1, *volume.shape[1:])
    return np.asarray((y @ (planes @ x.T)).numpy())


def tents(positions: Array, count: int, reach: float) -> Array:
    """One row of weights for each position among `count` samples. With a reach of 1 it is linear interpolation."""
    weights = np.maximum(0, reach - np.abs(positions.clip(0, count - 1)[:, None] - np.arange(count)))
    return np.asarray(weights / weights.sum(1, keepdims=True))


def bells(positions: Array, count: int, sigma: float) -> Array:
    weights = np.exp(-0.5 * np.minimum(((positions[:, None] - np.arange(count)) / sigma) ** 2, 40))
    return np.asarray(weights / weights.sum(1, keepdims=True))


def blurred(volume: Array, sigma: float) -> Array:
    return along_axes(volume, [bells(np.arange(count), count, sigma) for count in volume.shape])
