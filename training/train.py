"""Goes on training the network from the shipped weights, or from WEIGHTS if that file exists, and writes WEIGHTS."""

import argparse
import copy
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch
from tarnseg._native.training import INPUTS
from torch import Tensor
from torch.nn import functional

from training.cases import Case, read_cases
from training.feeders import Feeders, fields_by_side
from training.network import Network, dice_of, within_scan
from training.optimiser import optimisers_for
from training.replay import Replay
from training.weights import SHIPPED, read_weights, write_weights

_WARM_UP_STEPS = 100
_SECONDS_PER_SAVE = 20
_CELLS = (1, 2, 3)
# With an anchor, these weigh the truth and the anchor's answer on the kinds of scan that it knows well.
_ANCHORED_TRUTH, _ANCHOR_PULL = 0.15, 2


def _has_bfloat16(device: torch.device) -> bool:
    """Without instructions for it, a processor is slower with it than without."""
    return device.type == "cuda" or any(
        flag in Path("/proc/cpuinfo").read_text() for flag in ("avx512_bf16", "amx_bf16")
    )


def _learn(network: Network, anchor: Network | None, examples: list[Tensor], bfloat16: bool) -> list[Tensor]:
    """Adds to the gradients, and returns the logits, the ratings and the Dice of each field."""
    inputs, truth, beyond, novel = examples
    with torch.autocast(inputs.device.type, torch.bfloat16, enabled=bfloat16):
        logits, rating = network(inputs.to(torch.bfloat16 if bfloat16 else torch.float32))
    side, counted, truth = inputs.shape[1], within_scan(inputs), truth.float().clamp(0, 1)
    chances, size = logits.sigmoid() * counted, truth.sum(_CELLS)
    soft_dice = (2 * (chances * truth).sum(_CELLS) + 1) / (chances.sum(_CELLS) + size + 1)
    # Errors count in proportion to the object, as in Dice, and most where the user has pointed.
    near_inside, near_outside, near_complaint = (
        inputs[..., INPUTS.index(name)].float() for name in ("near-inside", "near-outside", "near-complaint")
    )
    weights = counted * (1 + 0.2 * near_inside.maximum(near_outside) ** 4 + near_complaint.square())

    def distance_from(shares: Tensor, right_rating: Tensor) -> Tensor:
        entropy = functional.binary_cross_entropy_with_logits(logits, shares, weights, reduction="none").sum(_CELLS)
        misjudged = functional.binary_cross_entropy_with_logits(rating, right_rating, reduction="none")
        return entropy / (2 * size + 0.03 * side**3) + 0.7 * misjudged

    dice = dice_of(logits, inputs, truth, beyond).clamp(0, 1)
    losses = 1 - soft_dice + distance_from(truth, dice)
    if anchor is not None:
        with torch.no_grad():
            former_logits, former_rating = anchor(inputs.float())
        drift = distance_from(former_logits.sigmoid(), former_rating.sigmoid())
        losses = torch.lerp(_ANCHORED_TRUTH * losses + _ANCHOR_PULL * drift, losses, novel)
    (losses.mean() * (side / 48) ** 2).backward()
    return [logits.detach(), rating.detach().sigmoid(), dice]


class _Learner:
    """The network with its optimisers, and the running mean of its weights, which is what gets written."""

    def __init__(self, network: Network, anchor: Network | None, device: torch.device) -> None:
        self.network, self.bfloat16 = network.to(device), _has_bfloat16(device)
        self.averaged, self.optimisers = copy.deepcopy(self.network), optimisers_for(self.network)
        self.anchor = anchor.to(device) if anchor else None
        self.steps = 0

    def step(self, examples: list[list[Tensor]], rate: float) -> list[list[Tensor]]:
        """Takes the examples of each side, and returns the answers to them."""
        self.network.zero_grad()
        answers = [_learn(self.network, self.anchor, of_side, self.bfloat16) for of_side in examples]
        torch.nn.utils.clip_grad_norm_(self.network.parameters(), 2)
        self.steps += 1
        for optimiser, share in zip(self.optimisers, (1, 0.3), strict=True):
            optimiser.param_groups[0]["lr"] = rate * share * min(self.steps / _WARM_UP_STEPS, 1)
            optimiser.step()
        for mean, value in zip(self.averaged.parameters(), self.network.parameters(), strict=True):
            mean.detach().lerp_(value.detach(), max(0.002, 4 / (self.steps + 3)))
        return answers


def train(options: argparse.Namespace, cases: Sequence[Case]) -> None:
    random, device, started = np.random.default_rng(), torch.device(options.device), time.monotonic()
    feeders = Feeders(options.feeders, options.batch, random, cases)
    if device.type == "cuda":
        feeders.pin()
        torch.backends.cudnn.benchmark = True
    network = read_weights(options.weights if options.weights.exists() else SHIPPED)
    learner = _Learner(network, read_weights(options.anchor) if options.anchor else None, device)
    replays = [Replay(count, options.repeats, random, device) for count in fields_by_side(options.batch).values()]

    figures: list[Tensor] = []
    batches, saved, done = 0, started, 0.0
    while done < 1:
        rate = options.rate * min(1, 1.4 * (1 - done))
        if replays[0].is_stocked and not feeders.has_batch():
            learner.step([replay.old_examples() for replay in replays], rate)
            continue
        batch = feeders.next_batch().values()
        answers = learner.step([replay.examples(fields) for replay, fields in zip(replays, batch, strict=True)], rate)
        for fields, (logits, ratings, dice) in zip(batch, answers, strict=True):
            count = len(fields.logits)
            fields.logits.copy_(logits[:count])
            fields.ratings.copy_(ratings[:count])
            figures.append(torch.stack([dice[:count].mean(), (ratings - dice)[:count].abs().mean()]))
        feeders.hand_back()

        batches, done = batches + 1, (time.monotonic() - started) / (60 * options.minutes)
        if done >= 1 or time.monotonic() - saved > _SECONDS_PER_SAVE:
            write_weights(learner.averaged, options.weights)
            small, misjudged, large, _ = torch.stack(figures).view(-1, 4).mean(0).tolist()
            progress = f"{learner.steps} steps, {batches * options.batch} fields"
            print(f"{progress}: Dice {small:.3f} and {large:.3f}, rated within {misjudged:.3f}", flush=True)
            figures, saved = [], time.monotonic()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path, metavar="CASES", help="a folder with a folder for each case")
    parser.add_argument("weights", type=Path, metavar="WEIGHTS", help="written every 20 seconds")
    parser.add_argument("--minutes", type=float, required=True, help="the rate falls to zero by then")
    parser.add_argument("--rate", type=float, default=0.0004, help="for a GPU, 0.005 is good")
    parser.add_argument("--anchor", type=Path, help="weights whose answers on familiar scans are to be kept")
    parser.add_argument("--device", default="cpu", help="or cuda")
    parser.add_argument("--feeders", type=int, default=1, help="processes that make the examples")
    parser.add_argument("--batch", type=int, default=48, help="new fields for each step; fewer do harm")
    parser.add_argument("--repeats", type=int, default=0, help="how often a field is shown again, for a GPU")
    options = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    train(options, read_cases(options.cases))


if __name__ == "__main__":
    main()
