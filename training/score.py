"""Compares weights on the same new generated scenes. It needs no data, and says nothing about real scans."""

import argparse
from pathlib import Path

import numpy as np
import torch

from training.episodes import Episodes
from training.network import dice_of
from training.weights import read_weights

# Training seeds its generators with pairs of numbers, and so never draws these scenes.
_SEED = (0, 0, 1)


def score(files: list[Path], count: int) -> None:
    networks = [read_weights(file) for file in files]
    episodes = Episodes(np.random.default_rng(_SEED), [])
    rows = []
    for _ in range(count):
        (episode,) = episodes.draw(1)
        # Only the first markers: corrections would depend on the weights.
        episode.visits_left = 0
        example = episode.example(48, searching=False)
        features, truth = torch.from_numpy(example.features)[None], torch.from_numpy(example.truth)[None]
        with torch.no_grad():
            answers = [network(features) for network in networks]
        dices = [dice_of(logits, features, truth, torch.tensor(example.missed)) for logits, _ in answers]
        rows.append([(float(d), abs(float(r.sigmoid() - d))) for d, (_, r) in zip(dices, answers, strict=True)])
    for file, (dice, misjudged) in zip(files, np.mean(rows, 0), strict=True):
        print(f"{file}: Dice {dice:.3f}, rated within {misjudged:.3f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("weights", type=Path, nargs="+")
    parser.add_argument("--count", type=int, default=300, help="of objects")
    options = parser.parse_args()
    torch.set_num_threads(1)
    score(options.weights, options.count)
