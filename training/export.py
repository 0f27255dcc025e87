"""Makes WEIGHTS the ones that Tarn compiles in, and records the answer that tests hold the C++ network to."""

import argparse
from pathlib import Path

import numpy as np
import torch

from training.arrays import Array
from training.features import View, features_of
from training.weights import read_weights, write_weights

_ROOT = Path(__file__).resolve().parents[1]
_SIDE = 16


def _example() -> list[Array]:
    """Two images of a ball, IN and OUT markers, the scan's extent and a label that is off centre."""
    random = np.random.default_rng(0)
    z, y, x = np.indices((_SIDE,) * 3)
    ball = (z - 7) ** 2 + (y - 8) ** 2 + (x - 6) ** 2 < 26
    images = [contrast * ball + 2 * x + random.normal(0, 6, ball.shape) for contrast in (50, -30)]
    inside = (z == 7) & (abs(y - 8) < 2) & (abs(x - 5) < 3)
    outside = (z == 9) & (y > 3) & (x == 13)
    label = np.where(np.roll(ball, 2, 2), 1, -1)
    return [plane.astype(np.int8) for plane in (*images, inside, outside, z < 13, label)]


def export(weights: Path) -> None:
    """The record is the example's six cubes of bytes, and then the logits and the rating as little-endian floats."""
    network = read_weights(weights)
    write_weights(network, _ROOT / "core/adaptive/weights.f16")
    first, second, inside, outside, within_scan, label = cubes = _example()
    images = [first.astype(np.float32), second.astype(np.float32)]
    view = View(images, inside > 0, outside > 0, within_scan > 0, label.astype(np.float32))
    with torch.no_grad():
        logits, rating = network(torch.from_numpy(features_of(view))[None])
    answer = torch.cat([logits.flatten(), rating.sigmoid()]).numpy().astype("<f4")
    (_ROOT / "tests/data/adaptive-answer.bin").write_bytes(np.stack(cubes).tobytes() + answer.tobytes())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("weights", type=Path)
    export(parser.parse_args().weights)
