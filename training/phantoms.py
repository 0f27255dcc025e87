"""Plain shapes with sharp edges on an even background, as in a test object, a drawing or a label volume."""

import numpy as np
from scipy import ndimage

from training.arrays import Array, Random, blurred, log_uniform, rotation
from training.noise import Noise
from training.scanner import Scan


def _shape(random: Random, offsets: Array, radius: float) -> Array:
    """A ball, a block, a rod or a shell. `offsets` has each voxel's place from its centre, along the last axis."""
    radii = radius * np.exp(random.normal(0, random.choice([0, 0.2, 0.4]), 3))
    axes = rotation(random) if random.random() < 0.3 else np.eye(3)[random.permutation(3)]
    z, y, x = np.moveaxis(np.abs(offsets @ (axes / radii).astype(np.float32)), -1, 0)
    kind = random.random()
    if kind < 0.2:
        return np.asarray(np.maximum(z, np.maximum(y, x)) < 0.85)
    if kind < 0.35:
        return np.asarray((y * y + x * x < random.uniform(0.15, 1)) & (z < log_uniform(random, 0.6, 4)))
    squares = z * z + y * y + x * x
    return np.asarray((squares < 1) & (squares >= (random.uniform(0.25, 0.6) if kind < 0.42 else 0)))


def _numbered_shapes(random: Random, shape: Array, spacing: Array) -> Array:
    """Later shapes are smaller, and lie in, beside or apart from the earlier ones."""
    sides = shape * spacing
    places = np.moveaxis(np.indices(shape.tolist(), np.float32), 0, -1) * spacing.astype(np.float32)
    numbers = np.zeros(shape, np.uint8)
    radii = [log_uniform(random, 0.07, 0.4) * float(np.median(sides)) for _ in range(random.choice([1, 1, 2, 3, 5]))]
    for number, radius in enumerate(sorted(radii, reverse=True), 1):
        centre = (random.uniform(0.2, 0.8, 3) * sides).astype(np.float32)
        numbers[_shape(random, places - centre, max(radius, 3))] = number
    return numbers


def _image(random: Random, noise: Noise, numbers: Array) -> Array:
    """Neighbouring shapes differ by a tone at least, so that each can be told from the others."""
    count = int(numbers.max()) + 1
    tones = np.cumsum(random.uniform(1, 3, count))[random.permutation(count)]
    if random.random() < 0.5:
        tones[0] = random.uniform(-6, 0)
    image = tones.astype(np.float32)[numbers]
    if random.random() < 0.2:
        image = blurred(image, random.uniform(0.4, 1))
    if random.random() < 0.15:
        image += np.float32(random.uniform(0, 0.3)) * noise.cut(random, image.shape, 13)
    if random.random() < 0.65:
        image += np.float32(log_uniform(random, 0.01, 0.6)) * random.standard_normal(image.shape, np.float32)
    air = np.float32(-1000 if random.random() < 0.15 else 0)
    return np.asarray((image - np.float32(tones.min())) * np.float32(log_uniform(random, 20, 400)) + air)


def phantom_scan(random: Random, noise: Noise) -> Scan | None:
    """Nothing, if the chosen shape happens to be hidden."""
    shape, spacing = random.integers(24, 84, 3), np.ones(3)
    if random.random() < 0.3:
        spacing[0] = random.uniform(1.5, 4)
        shape[0] = max(shape[0] // spacing[0], 1 if random.random() < 0.2 else 8)
    numbers = _numbered_shapes(random, shape, spacing)
    pieces, count = ndimage.label(numbers == random.integers(1, max(numbers.max(), 1) + 1), np.ones((3, 3, 3)))
    if count == 0:
        return None
    truth = pieces == 1 + np.bincount(pieces.ravel())[1:].argmax()
    if random.random() < 0.5:  # What lies wholly within a shape may count as part of it, as a lesion does in an organ.
        truth |= ndimage.binary_fill_holes(truth) & (numbers > 0)
    images = [_image(random, noise, numbers) for _ in range(1 if random.random() < 0.88 else 2)]
    if len(images) > 1 and random.random() < 0.5:  # Only the further image shows the shapes.
        images[0] = random.standard_normal(numbers.shape, np.float32) * np.float32(random.random() < 0.7)
    # A second shape that looks the same is another object.
    twin = np.roll(truth, shape // 2, (0, 1, 2))
    if random.random() < 0.25 and not (twin & ndimage.binary_dilation(truth, iterations=3)).any():
        for image in images:
            image[twin] = np.roll(image, shape // 2, (0, 1, 2))[twin]
    spacing *= 1 if random.random() < 0.5 else log_uniform(random, 0.4, 3)
    return Scan(images, truth, truth, spacing, is_phantom=True)
