"""Turns a scene into a scan of one of its targets, with new contrast, slices, noise and limits each time."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from training.arrays import Array, Random, along_axes, bells, bounds, box_between, compiled, corners, log_uniform, tents
from training.cases import LEVELS
from training.noise import Noise
from training.scenes import Scene, Target
from training.user import depth_in


@dataclass(frozen=True)
class Scan:
    images: list[Array]
    truth: Array
    # The object as the images show it. A drawn outline strays from that.
    shown: Array
    spacing: Array
    # Whether the network is told how large the voxels are.
    has_size: bool = True
    is_phantom: bool = False

    def stated_spacing(self) -> list[float]:
        """Along x, y and z. In kilometres it is no clinical size, and Tarn then takes it for unknown."""
        return [float(step) * (1 if self.has_size else 1e-6) for step in self.spacing[::-1]]


@compiled
def _shade(tissue_map: Array, levels: Array, table: Array, values: Array, fine: Array, coarse: Array) -> Array:
    image: Array = np.empty(tissue_map.shape, np.float32)
    for z in range(image.shape[0]):
        for y in range(image.shape[1]):
            for x in range(image.shape[2]):
                tissue = tissue_map[z, y, x]
                textures = table[tissue, 2] * fine[z, y, x] + table[tissue, 3] * coarse[z, y, x]
                image[z, y, x] = table[tissue, 0] + table[tissue, 1] * values[levels[z, y, x]] + textures
    return image


def _contrast(random: Random, scene: Scene) -> tuple[Array, Array]:
    """For each tissue its tone, transparency and two strengths of texture; and the tone of each real level."""
    values = np.zeros(LEVELS) if scene.values is None else scene.values
    if scene.values is not None and random.random() < 0.35:  # Another sequence: only the air stays dark.
        knots = np.concatenate([[-2.5, random.uniform(-2.5, 0)], random.normal(0, 1.1, 6)])
        values = np.interp(np.linspace(0, 7, LEVELS), np.arange(8), knots)
    tones = np.zeros(len(scene.tissues))
    table = np.empty((len(tones), 4), np.float32)
    for index, (tissue, draw) in enumerate(zip(scene.tissues, random.normal(size=(len(tones), 3)), strict=True)):
        tones[index] = tones[tissue.like] + tissue.offset + tissue.spread * draw[0]
        hidden = (1 - tissue.transparency) * values[tissue.level]
        table[index] = tones[index] + hidden, tissue.transparency, tissue.texture * draw[1], tissue.texture * draw[2]
    return table, values.astype(np.float32)


def _stacked(volume: Array, across: int, shifts: Array, order: list[int]) -> Array:
    """Shifts each slice within its plane, and puts the axes in order."""
    if shifts.any():
        for section, shift in zip(np.moveaxis(volume, across, 0), shifts, strict=True):
            section[:] = ndimage.shift(section, shift, order=0, mode="nearest")
    return np.ascontiguousarray(volume.transpose(order))


def _as_drawn(random: Random, noise: Noise, mask: Array, spacing: Array) -> Array:
    """Here and there beyond the edge, or short of it. Dabs that follow such an outline must not be taken for more."""
    if not mask.any() or random.random() < 0.35:
        return mask
    lower, upper = corners(bounds(mask))
    box = box_between(lower - 3, upper + 3, mask.shape)
    inside = depth_in(mask[box], spacing)
    beyond = depth_in(np.pad(~mask[box], 3, "edge"), spacing)[3:-3, 3:-3, 3:-3]
    deepest = float(inside.max())
    stray = noise.cut(random, inside.shape, max(2, deepest * random.uniform(0.2, 0.5))) + random.normal(0.1, 0.35)
    depth = np.where(mask[box], inside - spacing.min() / 2, spacing.min() / 2 - beyond)
    drawn = np.zeros_like(mask)
    drawn[box] = depth + deepest * random.uniform(0.02, 0.09) * stray > 0
    return drawn


def scan_of(random: Random, noise: Noise, scene: Scene, target: Target, image_count: int) -> Scan:
    lower, upper = corners(target.box)
    size = upper - lower
    whole = scene.tissue_map.shape
    # A whole body against air looks like a fine object, and the network has to learn that nobody means it.
    margins = size.max() * random.uniform(0.15, 1.3, (2, 3))
    if random.random() < 0.5:
        margins += max(whole)
    across = 0 if random.random() < 0.6 else int(random.integers(3))
    if random.random() < 0.2:  # The stack of slices ends at the object, or in it.
        margins[:, across] = size[across] * random.uniform(-0.25, 0.15, 2)
    box = box_between(lower - margins[0], upper + margins[1], whole)
    first, last = corners(box)
    shape = list(last - first)

    spacing = np.full(3, 1.0 if random.random() < 0.85 else max(1, size.mean() / random.uniform(9, 25)))
    if random.random() < 0.62:
        spacing[across] = max(spacing[across], size[across] / log_uniform(random, 4, 26))
    centres = [np.arange(min(step, n) / 2 - 0.5, n - 0.5, step) for n, step in zip(shape, spacing, strict=True)]
    if random.random() < 0.03:
        centres[across] = np.array([(lower + size // 2 - first)[across]], float)
    order: list[int] = [across, *random.permutation([axis for axis in range(3) if axis != across]).tolist()]
    if random.random() < 0.12:
        order = random.permutation(3).tolist()

    # An outline is drawn on what a slice shows, so it too is a mean over the slice.
    masks, profile = [], random.uniform(0.15, 0.35)
    for axis in range(3):
        weights = tents(centres[axis] + first[axis], whole[axis], max(1, 2 * profile * spacing[axis]))
        masks.append(weights[:, target.box[axis]])
    truth = along_axes(target.mask, masks) > random.uniform(0.3, 0.5)
    # Thick slices may each come from another breath.
    unsteady = spacing[across] > 2.5 and random.random() < 0.3
    shifts = random.normal(0, unsteady * size.mean() / 35, (len(centres[across]), 2)).round().astype(int)

    images = []
    for number in range(image_count):
        fine, coarse = (noise.cut(random, shape, log_uniform(random, *span)) for span in ((0.7, 2.5), (2.5, 10)))
        image = _shade(scene.tissue_map[box], scene.levels[box], *_contrast(random, scene), fine, coarse)
        softness = random.uniform(0.4, 0.9) if random.random() < 0.85 else random.uniform(1, 1.2 + size.mean() / 25)
        sigmas = np.hypot(softness, profile * (spacing - 1))
        image = along_axes(image, [bells(*axis) for axis in zip(centres, shape, sigmas, strict=True)])
        if random.random() < 0.5:  # A coil's uneven sensitivity.
            image += (image + 3) * random.uniform(0, 0.07) * noise.cut(random, image.shape, 13)
        if number == 0 and image_count > 1 and random.random() < 0.4:  # Only a further image shows much.
            image *= log_uniform(random, 0.01, 0.3)
        image += log_uniform(random, 0.02, 0.35) * noise.cut(random, image.shape, random.choice([0.5, 0.5, 0.8]))
        if random.random() < 0.12:  # Values that were cut to a window.
            image = image.clip(*np.quantile(image[::3, ::3, ::3], random.uniform([0, 0.93], [0.25, 1])).tolist())
        images.append(_stacked(image, across, shifts, order) * np.float32(-1 if random.random() < 0.12 else 1))
    shown = _stacked(truth, across, shifts, order)
    drawn = _as_drawn(random, noise, shown, spacing[order])
    spacing[across] *= log_uniform(random, 1, 1.5)
    return Scan(images, drawn, shown, spacing[order] * scene.millimetres)
