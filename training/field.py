"""The cube of cells through which the network sees a scan. core/adaptive/field.cpp samples it in the same way."""

from dataclasses import dataclass

import numpy as np

from training.arrays import Array, along_axes, bounds, corners, tents


@dataclass(frozen=True)
class Field:
    """`centre` and `half` are in the scan's voxels. A negative half mirrors that axis."""

    centre: Array
    half: Array
    side: int

    def _cells(self, axis: int) -> tuple[Array, float]:
        """Their centres, and their width."""
        width = 2 * float(self.half[axis]) / self.side
        return self.centre[axis] + (np.arange(self.side) - (self.side - 1) / 2) * width, abs(width)

    def sample(self, volume: Array, endless: bool = False) -> Array:
        """Beyond the scan its outermost voxels repeat, or if it is endless, the whole is mirrored."""
        matrices, box = [], []
        for axis, count in enumerate(volume.shape):
            centres, width = self._cells(axis)
            if endless:
                centres = count - np.abs(centres % (2 * count) - count)
            weights = tents(centres, count, max(1, 0.75 * width))
            used = np.flatnonzero(weights.any(0))
            box.append(slice(used[0], used[-1] + 1))
            matrices.append(weights[:, box[-1]])
        return along_axes(volume[tuple(box)], matrices)

    def _covers(self, axis: int, voxels: Array) -> Array:
        """A voxel covers the cells whose centres lie in it, and at least the one that it lies in."""
        centres, width = self._cells(axis)
        return np.asarray(np.abs(centres[:, None] - voxels) <= max(1, width) / 2)

    def touched_by(self, mask: Array) -> Array:
        if not mask.any():
            return np.zeros((self.side,) * 3, bool)
        box = bounds(mask)
        spans = zip(*corners(box), strict=True)
        return along_axes(mask[box], [self._covers(axis, np.arange(*span)) for axis, span in enumerate(spans)]) > 0

    def within(self, shape: tuple[int, ...]) -> Array:
        z, y, x = (np.asarray(self._covers(axis, np.arange(count)).any(1)) for axis, count in enumerate(shape))
        return np.asarray(z[:, None, None] & y[:, None] & x)

    def to_scan(self, cells: Array, shape: tuple[int, ...]) -> Array:
        """Zero beyond the field."""
        matrices = []
        for axis, count in enumerate(shape):
            at = ((np.arange(count) - self.centre[axis]) / self.half[axis] + 1) * self.side / 2 - 0.5
            matrices.append(tents(at, self.side, 1) * ((at > -0.5) & (at < self.side - 0.5))[:, None])
        return along_axes(cells, matrices)

    def voxels_per_cell(self) -> float:
        return float(np.abs(2 * self.half / self.side).prod())
