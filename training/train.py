"""Trains the network on one core. FOLDER gets `weights.f16` and a checkpoint, from which the same command resumes."""

import argparse
import copy
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from training.episodes import Episode, Episodes
from training.features import CHANNELS
from training.network import Network, dice_of, within_scan
from training.optimiser import optimisers_for
from training.sources import read_ct, read_mri
from training.weights import read_weights, write_weights

# The side of the fields, how many of them a step has, and the share that search for the zoom.
_BATCHES = ((32, 5, 0.5), (48, 3, 0.0))
_WARM_UP_STEPS = 60
_STEPS_PER_SAVE = 100
_CELLS = (1, 2, 3)


def _learn(network: Network, episodes: Sequence[Episode], side: int, searching: Sequence[bool]) -> Tensor:
    """Adds to the gradients, lets the users respond, and returns the mean Dice and the mean error of the ratings."""
    examples = [episode.example(side, search) for episode, search in zip(episodes, searching, strict=True)]
    features = torch.from_numpy(np.stack([example.features for example in examples]))
    truth = torch.from_numpy(np.stack([example.truth for example in examples])).clamp(0, 1)
    missed = torch.tensor([float(example.missed) for example in examples])
    counted = within_scan(features)
    nearness = features[..., CHANNELS.index("nearness to IN")].maximum(features[..., CHANNELS.index("nearness to OUT")])

    logits, rating = network(features)
    chances = logits.sigmoid() * counted
    size = truth.sum(_CELLS)
    soft_dice = (2 * (chances * truth).sum(_CELLS) + 1) / (chances.sum(_CELLS) + size + 1)
    # Errors count in proportion to the object, as in Dice, and most where the user has pointed.
    weights = counted * (1 + 0.4 * nearness.square().square())
    entropy = functional.binary_cross_entropy_with_logits(logits, truth, weights, reduction="none").sum(_CELLS)
    entropy = entropy / (2 * size + 0.03 * side**3)
    dice = dice_of(logits, features, truth, missed)
    misjudged = functional.binary_cross_entropy_with_logits(rating, dice, reduction="none")
    # An answer that a dab has made worse counts double. In a search, the field may be to blame.
    harmed = (dice < torch.tensor([episode.dice_before for episode in episodes]) - 0.02) & ~torch.tensor(searching)
    (((1 - soft_dice + entropy) * (1 + harmed) + 0.7 * misjudged).sum() * side / 256).backward()

    for episode, example, cells, score in zip(episodes, examples, logits.detach().numpy(), dice.tolist(), strict=True):
        episode.respond(example, cells, score)
    return torch.stack([dice.mean(), (rating.detach().sigmoid() - dice).abs().mean()])


def _rate_at(step: int, steps: int) -> float:
    return min((step + 1) / _WARM_UP_STEPS, 1, 1.4 * (1 - step / steps) + 0.01)


def train(options: argparse.Namespace) -> None:
    torch.manual_seed(options.seed)
    network = read_weights(options.start_from) if options.start_from else Network()
    averaged, optimisers, first_step = copy.deepcopy(network), optimisers_for(network), 0
    parts, checkpoint = [network, averaged, *optimisers], options.folder / "checkpoint.pt"
    options.folder.mkdir(parents=True, exist_ok=True)
    if checkpoint.exists():
        first_step, states = torch.load(checkpoint)
        for part, state in zip(parts, states, strict=True):
            part.load_state_dict(state)

    random = np.random.default_rng([options.seed, first_step])
    episodes = Episodes(random, [*(read_ct(*paths) for paths in options.ct), *map(read_mri, options.mri)])
    figures, started = [], time.monotonic()
    for step in range(first_step, options.steps):
        for optimiser, share in zip(optimisers, (1, 0.4), strict=True):
            optimiser.param_groups[0]["lr"] = options.rate * share * _rate_at(step, options.steps)
        network.zero_grad()
        batches = [
            _learn(network, episodes.draw(count), side, (random.random(count) < searching).tolist())
            for side, count, searching in _BATCHES
        ]
        figures.append(torch.cat(batches))
        torch.nn.utils.clip_grad_norm_(network.parameters(), 2, error_if_nonfinite=True)
        for optimiser in optimisers:
            optimiser.step()
        for mean, value in zip(averaged.state_dict().values(), network.state_dict().values(), strict=True):
            mean.lerp_(value, max(0.006, 10 / (step + 10)))

        if (step + 1) % _STEPS_PER_SAVE == 0 or step + 1 == options.steps:
            torch.save((step + 1, [part.state_dict() for part in parts]), checkpoint.with_suffix(".new"))
            checkpoint.with_suffix(".new").replace(checkpoint)
            write_weights(averaged, options.folder / "weights.f16")
            small, misjudged, large, _ = torch.stack(figures).mean(0).tolist()
            seconds = (time.monotonic() - started) / len(figures)
            print(f"step {step + 1}: Dice {small:.3f} and {large:.3f}, rated within {misjudged:.3f}, {seconds:.2f} s")
            figures, started = [], time.monotonic()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--steps", type=int, required=True, help="the rate falls to zero at the last")
    parser.add_argument("--start-from", type=Path, metavar="WEIGHTS", help="when there is no checkpoint")
    parser.add_argument("--rate", type=float, default=0.006)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--ct", type=Path, nargs="+", action="append", default=[], help="a scan, and its labels if any")
    parser.add_argument("--mri", type=Path, action="append", default=[], help="a scan in cubic voxels")
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    train(parser.parse_args())


if __name__ == "__main__":
    main()
