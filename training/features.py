"""The network's inputs, which no change of the images' units alters. core/adaptive/features.cpp is the twin of this."""

from dataclasses import dataclass

import numpy as np

from training.arrays import Array, compiled

# The first GUIDES channels also shape the answer at the field's full resolution.
CHANNELS = (
    "coarse tone",
    "fine tone",
    "like IN",
    "further tone",
    "existing label",
    "geodesic vote",
    "like OUT",
    "edges",
    "geodesic nearness to IN",
    "nearness to IN",
    "nearness to OUT",
    "markers",
    "beyond the scan",
)
GUIDES = 6
_CHANNEL_COUNT = len(CHANNELS)
_BINS = 64
_FAR = 1e4


@dataclass(frozen=True)
class View:
    """What lies in a field. `label` is 1 in the label to repair and -1 around it, or 0 throughout."""

    images: list[Array]
    inside: Array
    outside: Array
    within_scan: Array
    label: Array


def _rank(values: Array, share: float) -> float:
    index = int(share * (values.size - 1))
    return float(np.partition(values, index)[index])


def _tones(image: Array, view: View) -> tuple[Array, Array]:
    """The difference from the markers' value, squashed at a coarse and at a fine scale."""
    marked = image[view.inside]
    if view.label.max() > 0:
        marked = np.concatenate([marked, image[view.label > 0]])
    difference = image - np.float32(_rank(marked if marked.size else image.ravel(), 0.5))
    distances = np.abs(difference[::2, ::2, ::2][_dilated_to_even(view.within_scan)])
    floor = max(1e-3 * float(distances.max()), 1e-30)
    coarse, fine = _rank(distances, 0.85) + floor, 2.5 * _rank(distances, 0.25) + floor
    return _squashed(difference, np.float32(coarse)), _squashed(difference, np.float32(fine))


def _dilated_to_even(mask: Array) -> Array:
    """Every second cell, set if it or the next along an axis is, so that a scan one cell thick is not missed."""
    mask = mask[::2] | mask[1::2]
    mask = mask[:, ::2] | mask[:, 1::2]
    return np.asarray(mask[:, :, ::2] | mask[:, :, 1::2])


@compiled
def _squashed(difference: Array, scale: np.float32) -> Array:
    ratio = difference / scale
    return np.asarray(ratio / np.sqrt(np.float32(1) + ratio * ratio))


def _likeness(marked_tones: Array) -> Array:
    """For tones from -1 to 1: near 1 if some of the markers have that tone."""
    if marked_tones.size == 0:
        return np.zeros(_BINS + 2, np.float32)
    counts = np.bincount(((marked_tones + 1) * (_BINS / 2) + 0.5).astype(int), minlength=_BINS + 2)
    bins = np.arange(_BINS + 2)
    density = np.exp(-0.5 * ((bins[:, None] - bins) / 2) ** 2) @ counts / marked_tones.size
    return np.asarray(1.15 * density / (density + 0.15), np.float32)


@compiled
def _turned(volume: Array) -> Array:
    """The first axis becomes the last. A pass along the first axis is vectorised, and three turns restore the order."""
    side = len(volume)
    return np.ascontiguousarray(volume.reshape(side, side * side).T).reshape(volume.shape)


@compiled
def _smoothed(volume: Array) -> Array:
    side = len(volume)
    for _ in range(3):
        rows, result = volume.reshape(side, -1), np.empty((side, side * side), np.float32)
        for i in range(side):
            before, here, after, out = rows[max(i - 1, 0)], rows[i], rows[min(i + 1, side - 1)], result[i]
            for k in range(side * side):
                out[k] = np.float32(0.25) * (before[k] + after[k]) + np.float32(0.5) * here[k]
        volume = _turned(result.reshape(volume.shape))
    return volume


@compiled
def _squared_distances(seeds: Array) -> Array:
    side = len(seeds)
    squares = np.where(seeds, np.float32(0), np.float32(_FAR))
    for _ in range(3):
        rows, result = squares.reshape(side, -1), np.full((side, side * side), _FAR, np.float32)
        for j in range(side):
            source = rows[j]
            if (source < _FAR).any():
                for i in range(side):
                    out, step = result[i], np.float32((i - j) ** 2)
                    for k in range(side * side):
                        reached = source[k] + step
                        out[k] = reached if reached < out[k] else out[k]
        squares = _turned(result.reshape(seeds.shape))
    return squares


@compiled
def _arc_costs(tone: Array, further: Array) -> Array:
    """For each axis, turned to be the first: the cost from each cell to the one before. Noise costs little."""
    side = len(tone)
    costs = np.zeros((3, side, side * side), np.float32)
    length = np.float32(0.15 / side)
    for axis in range(3):
        first, second = tone.reshape(side, -1), further.reshape(side, -1)
        for i in range(1, side):
            for k in range(side * side):
                step = abs(first[i, k] - first[i - 1, k]) + abs(second[i, k] - second[i - 1, k])
                costs[axis, i, k] = length + step * step / (step + np.float32(0.1))
        tone, further = _turned(tone), _turned(further)
    return costs


@compiled
def _geodesic(seeds: Array, costs: Array) -> Array:
    """Two rounds of sweeps: the cheapest paths of up to six straight legs."""
    side = len(seeds)
    distance = np.where(seeds, np.float32(0), np.float32(_FAR))
    for sweep in range(6):
        rows = distance.reshape(side, -1)
        for move in range(2 * side - 2):
            i, j = (move + 1, move) if move < side - 1 else (2 * side - 3 - move, 2 * side - 2 - move)
            out, source, cost = rows[i], rows[j], costs[sweep % 3, max(i, j)]
            for k in range(side * side):
                reached = source[k] + cost[k]
                out[k] = reached if reached < out[k] else out[k]
        distance = _turned(distance)
    return distance


@compiled
def _assemble(planes: tuple[Array, ...], masks: tuple[Array, ...], like_in: Array, like_out: Array, out: Array) -> None:
    coarse, fine, tone, further, label, to_in, to_out, square_in, square_out = planes
    inside, outside, within_scan = masks
    side = len(tone)
    one, per_cell = np.float32(1), np.float32(8 / side)
    has_out = np.float32(outside.any())
    for z in range(side):
        for y in range(side):
            for x in range(side):
                at = (tone[z, y, x] + one) * np.float32(_BINS / 2)
                low = int(at)
                share = at - np.float32(low)
                dz = tone[min(z + 1, side - 1), y, x] - tone[max(z - 1, 0), y, x]
                dy = tone[z, min(y + 1, side - 1), x] - tone[z, max(y - 1, 0), x]
                dx = tone[z, y, min(x + 1, side - 1)] - tone[z, y, max(x - 1, 0)]
                near, far = to_in[z, y, x], to_out[z, y, x]
                out[z, y, x, 0] = coarse[z, y, x]
                out[z, y, x, 1] = fine[z, y, x]
                out[z, y, x, 2] = like_in[low] + share * (like_in[low + 1] - like_in[low])
                out[z, y, x, 3] = further[z, y, x]
                out[z, y, x, 4] = label[z, y, x]
                out[z, y, x, 5] = has_out * (far - near) / (far + near + np.float32(0.01))
                out[z, y, x, 6] = like_out[low] + share * (like_out[low + 1] - like_out[low])
                out[z, y, x, 7] = np.sqrt(dz * dz + dy * dy + dx * dx)
                out[z, y, x, 8] = np.float32(2) / (one + np.float32(4) * near)
                out[z, y, x, 9] = np.float32(2) / (one + per_cell * np.sqrt(square_in[z, y, x]))
                out[z, y, x, 10] = np.float32(2) * has_out / (one + per_cell * np.sqrt(square_out[z, y, x]))
                out[z, y, x, 11] = np.float32(2) * (np.float32(inside[z, y, x]) - np.float32(outside[z, y, x]))
                out[z, y, x, 12] = not within_scan[z, y, x]


def features_of(view: View) -> Array:
    """Indexed z, y, x, channel."""
    coarse, fine = _tones(view.images[0], view)
    tone = (coarse + fine) / 2
    # Any number of further images share one channel: at each cell, the one that differs most from the markers.
    further = np.zeros_like(tone)
    for image in view.images[1:]:
        other = np.add(*_tones(image, view)) / 2
        further = np.where(np.abs(other) > np.abs(further), other, further)

    costs = _arc_costs(_smoothed(tone), _smoothed(further) if len(view.images) > 1 else further)
    seeds = view.inside, view.outside
    unreached = np.full_like(tone, _FAR)
    geodesics = [_geodesic(mask, costs) if mask.any() else unreached for mask in seeds]
    squares = [_squared_distances(mask) if mask.any() else unreached for mask in seeds]
    features = np.empty((*tone.shape, _CHANNEL_COUNT), np.float32)
    planes = (coarse, fine, tone, further, view.label, *geodesics, *squares)
    _assemble(planes, (*seeds, view.within_scan), _likeness(tone[seeds[0]]), _likeness(tone[seeds[1]]), features)
    return features
