"""A simulated user, who draws on the scan's own slices."""

import numpy as np
from scipy import ndimage

from training.arrays import IN, OUT, Array, Random, bounds, box_between, compiled, corners, log_uniform, rotation
from training.noise import Noise


@compiled
def _chamfer(regions: Array, spacing: Array) -> Array:
    """The distance of each labelled voxel from another label. The outermost voxels must be unlabelled."""
    _, rows, columns = regions.shape
    flat = regions.ravel()
    offsets, lengths = np.empty(13, np.int64), np.empty(13, np.float32)
    for n in range(13):
        z, y, x = n // 9 - 1, n // 3 % 3 - 1, n % 3 - 1
        offsets[n] = (z * rows + y) * columns + x
        lengths[n] = np.sqrt((z * spacing[0]) ** 2 + (y * spacing[1]) ** 2 + (x * spacing[2]) ** 2)
    depth = np.zeros(flat.size, np.float32)
    voxels = np.flatnonzero(flat)
    depth[voxels] = 1e6
    for sense in (1, -1):
        for voxel in voxels[::sense]:
            least = depth[voxel]
            for n in range(13):
                other = voxel + sense * offsets[n]
                least = min(least, lengths[n] + depth[other] * (flat[other] == flat[voxel]))
            depth[voxel] = least
    return depth.reshape(regions.shape)


def depth_in(regions: Array, spacing: Array) -> Array:
    return _chamfer(np.pad(regions.view(np.uint8), 1), spacing)[1:-1, 1:-1, 1:-1].copy()


class User:
    """Each has a brush and a degree of care of their own."""

    def __init__(self, random: Random, noise: Noise, truth: Array, spacing: Array) -> None:
        self.random, self.noise, self.truth, self.spacing = random, noise, truth, spacing
        self.markers = np.zeros(truth.shape, np.uint8)
        self.brush = log_uniform(random, 0.7, 4) * spacing.min()
        self.careful = random.random() < 0.8
        self.axis = int(spacing.argmax()) if random.random() < 0.9 else int(random.integers(3))

    def _aim(self, depth: Array) -> Array:
        choices = np.flatnonzero(depth >= depth.max() * (0.93 if self.careful else 0.45))
        return np.array(np.unravel_index(self.random.choice(choices), depth.shape))

    def correct(self, result: Array, dabs: int) -> None:
        """Dabs where `result` is most wrong."""
        wrong = (result != self.truth) & (self.markers == 0)
        if not wrong.any():
            return
        box = bounds(wrong)
        errors = wrong[box] * np.where(self.truth[box], np.uint8(IN), np.uint8(OUT))
        depth = depth_in(errors, self.spacing)
        for _ in range(dabs):
            if not depth.any():
                return
            voxel = self._aim(depth)
            mended = 2.5 * depth[tuple(voxel)] + self.brush
            reach = max(mended, self.brush) / self.spacing
            near = box_between(voxel - reach, voxel + reach + 1, depth.shape)
            offsets = [(line - at) * step for line, at, step in zip(np.ogrid[near], voxel, self.spacing, strict=True)]
            squares = sum(offset**2 for offset in offsets)
            same = errors[near] == errors[tuple(voxel)]
            self.markers[box][near][same & (squares <= self.brush**2) & (offsets[self.axis] == 0)] = errors[
                tuple(voxel)
            ]
            # The next dab goes elsewhere, as it would once this one had done its work.
            depth[near][same & (squares <= mended**2)] = 0

    def draw_strokes(self) -> None:
        """Strokes inside, and mostly around, the object on one to three slices."""
        random, box = self.random, bounds(self.truth)
        depth = depth_in(self.truth[box], self.spacing)
        voxel = self._aim(depth) + corners(box)[0]
        self.markers[tuple(voxel)] = IN
        axes = [0, 1, 2] if random.random() < 0.8 else [self.axis, int(random.integers(3))]
        surrounds, width = random.random() < 0.88, int(random.choice([1, 1, 2, 2, 3]))
        clearance = self.spacing.min() * random.uniform(1, 2.5)
        for axis in axes:
            section, canvas = (np.moveaxis(volume, axis, 0)[voxel[axis]] for volume in (self.truth, self.markers))
            steps = np.delete(self.spacing, axis)
            inside = ndimage.distance_transform_edt(np.pad(section, 1), steps)[1:-1, 1:-1]
            if random.random() < 0.7:
                core = inside >= inside.max() * (0.3 + 0.55 * self._waver(section))
                stroke = self._edge(core, width) & (self._waver(section) > random.uniform(0.1, 0.6))
            else:
                stroke = self._line(section, np.delete(voxel, axis), width) & (inside > 0.3 * inside.max())
            canvas[stroke] = IN
            if surrounds and not section.all():
                outside = ndimage.distance_transform_edt(~section, steps)
                gap = clearance + depth.max() * (0.15 + random.uniform(0.6, 1.4) * self._waver(section))
                loop = self._edge(outside > gap, width)
                canvas[loop & (self._waver(section) > random.uniform(0, 0.55))] = OUT

    def _waver(self, section: Array) -> Array:
        """A slow drift between 0 and 1."""
        field = self.noise.cut(self.random, (1, *section.shape), max(section.shape) / 11)[0]
        return np.asarray(0.5 + 0.5 * np.tanh(0.85 * field))

    @staticmethod
    def _edge(region: Array, width: int) -> Array:
        return np.asarray(region & ndimage.binary_dilation(~region, iterations=width))

    def _line(self, section: Array, through: Array, width: int) -> Array:
        angle = self.random.uniform(0, np.pi)
        rows, columns = np.indices(section.shape) - through[:, None, None]
        aside = rows * np.cos(angle) + columns * np.sin(angle) + 4 * (self._waver(section) - 0.5)
        return np.asarray(np.abs(aside) <= 0.2 + width / 2)


def with_flaw(random: Random, noise: Noise, mask: Array, spacing: Array) -> Array:
    """The mask with a piece lost or a leak gained, as another program might leave it."""
    box = bounds(mask)
    surface = np.argwhere(mask[box] & ~ndimage.binary_erosion(mask[box])) + corners(box)[0]
    centre = surface[random.integers(len(surface))]
    radius = 0.62 * np.cbrt(np.count_nonzero(mask) * spacing.prod()) * random.uniform(0.25, 1.1)
    near = box_between(centre - 1.7 * radius / spacing, centre + 1.7 * radius / spacing + 1, mask.shape)
    offsets = (np.moveaxis(np.mgrid[near], 0, -1) - centre) * spacing
    distance = np.linalg.norm(offsets @ rotation(random) / random.uniform(0.6, 1.4, 3), axis=-1) / radius
    flawed = mask.copy()
    ragged = random.uniform(0, 0.15) * noise.cut(random, distance.shape, 0.4 * radius)
    flawed[near][distance + ragged < 1] = random.random() < 0.5
    return flawed if flawed.any() else mask
