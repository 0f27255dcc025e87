"""A simulated user, who aims roughly, and draws on the scan's own slices."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from tarnseg._native import training as core

from training.arrays import IN, OUT, Array, Random, bounds, box_between, compiled, corners, log_uniform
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


@dataclass(frozen=True)
class Said:
    """A prompt, where it lies, and whether it points at the object."""

    prompt: core.Stroke | core.Box | core.Outline
    span: tuple[Array, Array]
    inside: bool = True


def _stroke(voxels: Array, inside: bool) -> Said:
    return Said(core.Stroke(core.Mask(voxels.view(np.uint8)), inside), corners(bounds(voxels)), inside)


class User:
    """Each has a brush and a degree of care of their own."""

    def __init__(self, random: Random, noise: Noise, truth: Array, spacing: Array) -> None:
        self.random, self.noise, self.truth, self.spacing = random, noise, truth, spacing
        self.brush = log_uniform(random, 0.7, 4) * spacing.min()
        # They aim at a place that is at least this share as deep as the deepest.
        self.care = random.choice([0.93, 0.6, 0.25], p=[0.2, 0.6, 0.2])
        self.axis = int(spacing.argmax()) if random.random() < 0.88 else int(random.integers(3))

    def _aim(self, depth: Array) -> Array:
        choices = np.flatnonzero(depth >= depth.max() * self.care)
        return np.array(np.unravel_index(self.random.choice(choices), depth.shape))

    def first_prompt(self) -> Said:
        areas = self.truth.sum(tuple(axis for axis in range(3) if axis != self.axis))
        index = int(self.random.choice(np.flatnonzero(areas >= self.random.choice([0.9, 0.4]) * areas.max())))
        section = np.moveaxis(self.truth, self.axis, 0)[index]
        pieces = ndimage.label(section, np.ones((3, 3)))[0]
        largest = pieces == np.bincount(pieces[section]).argmax()
        # Rings and horseshoes are rare, and would otherwise seldom get a box.
        is_hollow = not largest[tuple(np.add(*corners(bounds(largest[None])[1:])) // 2)]
        kind = 1 if is_hollow and self.random.random() < 0.3 else self.random.random()
        if kind < 0.52:
            return self.first_click(as_dab=kind < 0.08)
        if kind < 0.56:
            return self.strokes(axes=[self.axis])[0]
        if kind < 0.61:
            return self._box(self.truth, None)
        if kind < 0.77:
            return self._outline(index)
        # A box goes round the largest piece on its slice.
        piece = np.zeros_like(self.truth)
        np.moveaxis(piece, self.axis, 0)[index] = largest
        return self._box(piece, self.axis)

    def first_click(self, as_dab: bool) -> Said:
        return self.corrections(np.zeros_like(self.truth), 1, as_dab)[0]

    def _box(self, around: Array, flat_axis: int | None) -> Said:
        lower, upper = corners(bounds(around))
        slack = self.random.uniform(-0.05 if flat_axis is not None else 0, 0.16, (2, 3)) * (upper - lower)
        if flat_axis is not None:
            slack[:, flat_axis] = 0
        lower, upper = corners(box_between((lower - slack[0]).round(), (upper + slack[1]).round(), around.shape))
        return Said(core.Box(lower[::-1].tolist(), upper[::-1].tolist()), (lower, upper))

    def _on_slice(self, mask: Array, index: int) -> Array:
        section = np.zeros_like(mask)
        np.moveaxis(section, self.axis, 0)[index] = np.moveaxis(mask, self.axis, 0)[index]
        return section

    def _outline(self, index: int) -> Said:
        region = self._on_slice(self.truth, index)
        return Said(core.Outline(2 - self.axis, index, core.Mask(region.view(np.uint8))), corners(bounds(region)))

    def later_outline(self, result: Array) -> tuple[Said, Said] | None:
        """An outline on a slice that is much in error, and either what it adds there or what it removes."""
        others = tuple(axis for axis in range(3) if axis != self.axis)
        errors = (result != self.truth).sum(others) * self.truth.any(others)
        if not errors.any():
            return None
        index = int(self.random.choice(len(errors), p=errors / errors.sum()))
        lacking, extra = self._on_slice(self.truth & ~result, index), self._on_slice(result & ~self.truth, index)
        adds = bool(self.random.random() * errors[index] < np.count_nonzero(lacking))
        return self._outline(index), _stroke(lacking if adds else extra, adds)

    def corrections(self, result: Array, count: int, as_dabs: bool) -> list[Said]:
        """Clicks or dabs where `result` is most wrong."""
        wrong = result != self.truth
        if not wrong.any():
            return []
        box = bounds(wrong)
        errors = wrong[box] * np.where(self.truth[box], np.uint8(IN), np.uint8(OUT))
        depth, brush = depth_in(errors, self.spacing), self.brush if as_dabs else 0
        said: list[Said] = []
        while len(said) < count and depth.any():
            voxel = self._aim(depth)
            mended = 2.5 * depth[tuple(voxel)] + brush
            near = box_between(voxel - mended / self.spacing, voxel + mended / self.spacing + 1, depth.shape)
            offsets = [(line - at) * step for line, at, step in zip(np.ogrid[near], voxel, self.spacing, strict=True)]
            squares = sum(offset**2 for offset in offsets)
            same = errors[near] == errors[tuple(voxel)]
            dab = np.zeros_like(wrong)
            dab[box][near] = same & (squares <= brush**2) & (offsets[self.axis] == 0)
            said.append(_stroke(dab, bool(errors[tuple(voxel)] == IN)))
            # The next dab goes elsewhere, as it would once this one had done its work.
            depth[near][same & (squares <= mended**2)] = 0
        return said

    def strokes(self, axes: list[int] | None = None) -> list[Said]:
        """The strokes inside the object on one to three slices, and mostly also those around it."""
        random, box = self.random, bounds(self.truth)
        depth = depth_in(self.truth[box], self.spacing)
        voxel = self._aim(depth) + corners(box)[0]
        markers = np.zeros(self.truth.shape, np.uint8)
        markers[tuple(voxel)] = IN
        axes = axes or ([0, 1, 2] if random.random() < 0.8 else [self.axis, int(random.integers(3))])
        surrounds, width = random.random() < 0.88, int(random.choice([1, 1, 2, 2, 3]))
        clearance = self.spacing.min() * random.uniform(1, 2.5)
        for axis in axes:
            section, canvas = (np.moveaxis(volume, axis, 0)[voxel[axis]] for volume in (self.truth, markers))
            steps = np.delete(self.spacing, axis)
            inside = ndimage.distance_transform_edt(np.pad(section, 1), steps)[1:-1, 1:-1]
            if random.random() < 0.7:
                core_region = inside >= inside.max() * (0.3 + 0.55 * self._waver(section))
                stroke = self._edge(core_region, width) & (self._waver(section) > random.uniform(0.1, 0.6))
            else:
                stroke = self._line(section, np.delete(voxel, axis), width) & (inside > 0.3 * inside.max())
            canvas[stroke] = IN
            if surrounds and not section.all():
                outside = ndimage.distance_transform_edt(~section, steps)
                gap = clearance + depth.max() * (0.15 + random.uniform(0.6, 1.4) * self._waver(section))
                loop = self._edge(outside > gap, width)
                canvas[loop & (self._waver(section) > random.uniform(0, 0.55))] = OUT
        return [_stroke(markers == kind, kind == IN) for kind in (IN, OUT) if (markers == kind).any()]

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
