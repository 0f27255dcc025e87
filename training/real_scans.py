"""A real scan of one labelled structure, as if of another patient in another scanner."""

import numpy as np
from scipy import ndimage

from training.arrays import Array, Random, along_axes, bells, bounds, box_between, corners, log_uniform
from training.cases import HOUNSFIELD_PER_TONE, LEVELS, Case, Structure
from training.noise import Noise
from training.scanner import Scan
from training.warping import Warp, smooth_field, turn_about

_MOST_VOXELS = 800_000
# The grid is made coarser to show more of the body, as long as the structure stays this many voxels long.
_SHORTEST = 26


def _one_piece(random: Random, case: Case, structure: Structure) -> tuple[Array, Array]:
    """A piece of the structure with those that nearly touch it, and where the first voxel of that array lies."""
    lower, upper = corners(structure.box)
    box = box_between(lower - 2, upper + 2, case.numbers.shape)
    mask = structure.members[case.numbers[box]]
    halved = mask[:, ::2, ::2] if mask.size > 50_000 else mask
    pieces = ndimage.label(ndimage.maximum_filter(halved, (1, 2, 2)), np.ones((3, 3, 3)))[0]
    sizes = np.bincount(pieces[halved], minlength=2).astype(float)
    if np.count_nonzero(sizes) > 1:
        chosen = pieces == random.choice(len(sizes), p=sizes / sizes.sum())
        if halved is not mask:
            chosen = chosen.repeat(2, 1).repeat(2, 2)[:, : mask.shape[1], : mask.shape[2]]
        mask &= chosen
    return mask, corners(box)[0]


def _grid(random: Random, case: Case, lower: Array, upper: Array) -> tuple[Warp, Array]:
    """A grid over the structure and some or all of the scan, and its spacing."""
    longest = ((upper - lower) * case.spacing).max()
    is_thick = case.spacing[0] > 2 * case.spacing[1:].max()
    turn = turn_about(0, random.uniform(-np.pi, np.pi) if random.random() < 0.3 else random.normal(0, 0.2))
    if not is_thick:
        turn = turn @ turn_about(1, random.normal(0, 0.15)) @ turn_about(2, random.normal(0, 0.15))
    spacing = case.spacing * log_uniform(random, 0.75, 1.2)
    spacing[0] = case.spacing[0]
    if not is_thick and random.random() < 0.4:
        spacing[0] = max(spacing[0], min(spacing[0] * random.uniform(1.5, 5), longest / 8))

    middle, half = (lower + upper - 1) / 2, np.abs(turn.T) @ ((upper - lower) * case.spacing) / 2
    to_scan_middle = turn.T @ (((np.array(case.numbers.shape) - 1) / 2 - middle) * case.spacing)
    scan_half = np.array(case.numbers.shape) * case.spacing / 2
    scan_half[1:] = np.abs(turn.T[1:, 1:]) ** 2 @ scan_half[1:]
    margins = longest * (np.full((2, 3), 9.0) if random.random() < 0.6 else random.uniform(0.15, 1.5, (2, 3)))
    while True:
        first = np.maximum(-half - margins[0], np.minimum(to_scan_middle - scan_half, -half))
        last = np.minimum(half + margins[1], np.maximum(to_scan_middle + scan_half, half))
        first[0], last[0] = (
            max(first[0], to_scan_middle[0] - scan_half[0]),
            min(last[0], to_scan_middle[0] + scan_half[0]),
        )
        shape = np.maximum(np.round((last - first) / spacing), 1).astype(int)
        if shape.prod() <= _MOST_VOXELS:
            break
        if longest / spacing[1] > _SHORTEST:
            spacing[1:] *= 1.15
            spacing[0] *= 2 if spacing[0] < 0.6 * spacing[1] else 1
        margins *= 0.9

    frame = turn * spacing / case.spacing[:, None]
    origin = middle + turn @ (first + spacing / 2) / case.spacing
    bends = np.zeros((3, *shape), np.float32)
    grain, strength = longest * random.uniform(0.4, 1.2), random.uniform(0, 0.09)
    if is_thick:
        origin[0] = round(origin[0])  # Thick slices stay as they were taken, since a blend of two shows no real edge.
    for axis in range(1 if is_thick else 0, 3):
        bends[axis] = smooth_field(random, shape, grain / spacing) * (strength * grain / case.spacing[axis])
    return Warp(origin, frame, bends), spacing * log_uniform(random, 0.8, 1.25) * np.exp(random.normal(0, 0.06, 3))


def _tones(random: Random, values: Array, strangeness: float) -> Array:
    """The tone of each level. At most they are those of another sequence, in which only the air stays dark."""
    if random.random() < strangeness:
        knots = np.concatenate([[-2.5, random.uniform(-2.5, 0)], random.normal(0, 1.3, 6)])
        return np.asarray(np.interp(np.linspace(0, 7, LEVELS), np.arange(8), knots), np.float32)
    gains = np.exp(np.interp(np.linspace(0, 7, LEVELS), np.arange(8), random.normal(0, random.uniform(0, 0.6), 8)))
    return np.asarray(np.cumsum(np.diff(values, prepend=values[0]) * gains), np.float32)


def _spread_near(image: Array, shares: Array) -> float:
    box = bounds(shares > 0.5)
    near = image[box_between(corners(box)[0] - 3, corners(box)[1] + 3, image.shape)]
    return float(np.subtract(*np.quantile(near[:, ::2, ::2], [0.7, 0.3]))) + 0.05


def _noisy(random: Random, noise: Noise, image: Array, shares: Array) -> Array:
    """With the structure's own contrast changed, blur and noise."""
    spread = _spread_near(image, shares)
    if random.random() < 0.25:
        image += shares * np.float32(spread * random.normal(0, 0.8))
    if random.random() < 0.15:
        blurs = [bells(np.arange(n), n, random.uniform(0.5, 1.3)) for n in image.shape[1:]]
        image = along_axes(image, [np.eye(len(image)), *blurs])
    if random.random() < 0.7:
        grain = random.choice([0.5, 0.8])
        image += np.float32(spread * log_uniform(random, 0.03, 0.5)) * noise.cut(random, image.shape, grain)
    return image


def _image(random: Random, noise: Noise, image: Array, shares: Array) -> Array:
    """Also with a coil's uneven sensitivity, and now and then inverted."""
    if random.random() < 0.35:
        shape = np.array(image.shape)
        image += (image - image.min()) * smooth_field(random, shape, shape / 1.5) * np.float32(random.uniform(0, 0.08))
    image = _noisy(random, noise, image, shares)
    return -image if random.random() < 0.08 else image


def _warped(warp: Warp, levels: Array) -> Array:
    return np.asarray(warp.linear(levels) + 0.5, np.uint8)


def real_scan(random: Random, noise: Noise, case: Case) -> Scan | None:
    """Nothing, if the grid happens to miss the structure."""
    assert case.levels is not None
    mask, corner = _one_piece(random, case, case.draw_structure(random))
    lower, upper = corners(bounds(mask))
    warp, spacing = _grid(random, case, lower + corner, upper + corner)
    shares = warp.shares(mask, corner)
    truth = shares > 0.5
    if not truth.any():
        return None
    levels = _warped(warp, case.levels)
    if case.is_ct and random.random() < 0.55:
        images = [_noisy(random, noise, case.values[levels], shares) * np.float32(HOUNSFIELD_PER_TONE)]
    else:
        images = [_image(random, noise, _tones(random, case.values, 0.18)[levels], shares)]
    if case.further and random.random() < 0.6:
        other_levels, values = case.further[random.integers(len(case.further))]
        images.append(_image(random, noise, _tones(random, values, 0)[_warped(warp, other_levels)], shares))
    elif random.random() < 0.07:
        images.append(_image(random, noise, _tones(random, case.values, 1)[levels], shares))
    order = [0, 1, 2] if random.random() < 0.9 else random.permutation(3).tolist()
    truth = np.ascontiguousarray(truth.transpose(order))
    return Scan([np.ascontiguousarray(image.transpose(order)) for image in images], truth, truth, spacing[order])
