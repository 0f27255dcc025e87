"""An episode: a user at work on one scan, who corrects the answers that the network gives while it learns.

It goes through the steps that Tarn does: a search through small fields, a close look, and corrections. The inputs, and
the masks that come of the answers, are computed by Tarn's own code.
"""

from dataclasses import dataclass

import numpy as np
from tarnseg._native import training as core

from training.arrays import Array, Random, bounds, box_between, corners, log_uniform
from training.flaws import at_wrong_level, misplaced, with_flaw
from training.noise import Noise
from training.scanner import Scan
from training.user import Said, User

SEARCH_SIDE, CLOSE_SIDE = 32, 48
_LABEL = core.INPUTS.index("label")
_BEYOND_SCAN = core.INPUTS.index("beyond-scan")

Span = tuple[Array, Array]


@dataclass(frozen=True)
class Example:
    """Arrays that an episode fills. `beyond` has the overlap and the two sizes of a Dice that lie beyond the field."""

    inputs: Array
    truth: Array
    beyond: Array


def _joined(*spans: Span) -> Span:
    return np.min([lower for lower, _ in spans], 0), np.max([upper for _, upper in spans], 0)


class Episode:
    def __init__(self, random: Random, noise: Noise, scan: Scan, searches: int) -> None:
        self.random, self.scan, self.user = random, scan, User(random, noise, scan.truth, scan.spacing)
        self.truth, self.span = core.Mask(scan.truth.view(np.uint8)), corners(bounds(scan.truth))
        self.said: list[Said] = []
        # The mask that is being corrected, and what the user has just said against it.
        self.mask: Array | None = None
        self.contrary: Said | None = None
        # Where the best answer so far lies, and how it was rated.
        self.estimate: tuple[float, Span] | None = None
        self.searches_left, self.looks_left = searches, int(random.integers(3, 14))
        # With markers, every answer is found afresh from all of them.
        self.with_markers = searches > 0 and random.random() < 0.25
        # Dabs on an existing label all go against the label as it was. This is what they have made of it so far.
        self.dabbed: core.Mask | None = None

        kind = random.random()
        if self.with_markers:
            self.said = self.user.strokes() if kind < 0.55 else [self.user.first_click(as_dab=True)]
        elif searches == 0 and kind < 0.16:
            self.mask = misplaced(random, scan.truth, scan.spacing)
        elif searches == 0 and kind < 0.48:
            self.said = [self.user.first_click(as_dab=False)]
            self._correct(at_wrong_level(random, scan.images[0], scan.truth, scan.spacing, self.said[0].span[0]))
        elif searches == 0:
            flawed = scan.shown if kind < 0.6 and scan.shown.any() else scan.truth
            for _ in range(random.integers(1, 3)):
                flawed = with_flaw(random, noise, flawed, scan.spacing)
            self.dabbed = core.Mask(flawed.view(np.uint8)) if random.random() < 0.6 else None
            self._correct(flawed)
        else:
            self.said = [self.user.first_prompt()]

    @property
    def side(self) -> int:
        return SEARCH_SIDE if self.searches_left > 0 else CLOSE_SIDE

    @property
    def is_over(self) -> bool:
        return self.looks_left <= 0

    def _asked(self) -> Span:
        return _joined(*(said.span for said in self.said if said.inside))

    def _around(self, span: Span, margin: float) -> tuple[Array, Array]:
        sides = (span[1] - span[0]) * self.scan.spacing
        least = max(0.6 * sides.max(), 6 * self.scan.spacing.min())
        return (span[0] + span[1] - 1) / 2, np.maximum(sides, least) * margin / 2

    def _search_field(self) -> tuple[Array, Array]:
        random, spacing, (lower, upper) = self.random, self.scan.spacing, self._asked()
        radius = ((self.span[1] - self.span[0]) * spacing).max() / 2
        least = max(4 * spacing.min(), 0.55 * ((upper - lower) * spacing * (upper - lower > 1)).max())
        # The ratings must also be right where Tarn's search is much too close, or much too far out.
        most = max(3.5 * radius, 0.8 * (spacing * self.scan.truth.shape).max())
        if random.random() < 0.55:
            least, most = max(least, 0.7 * radius), 3.5 * radius
        return (lower + upper - 1) / 2, np.full(3, log_uniform(random, least, max(most, 1.5 * least)))

    def _close_field(self) -> tuple[Array, Array]:
        random, spacing = self.random, self.scan.spacing
        if self.mask is None:
            guess = self.span + random.normal(0, 0.14, (2, 3)) * (self.span[1] - self.span[0])
            span = self.estimate[1] if self.estimate else (guess[0], guess[1])
            return self._around(_joined(span, self._asked()), log_uniform(random, 1.2, 1.9))
        span = corners(bounds(self.mask))
        if self.contrary is None:
            return self._around(span, log_uniform(random, 1.25, 1.9))
        if self.dabbed is not None or random.random() < 0.45:
            lower, upper = self.contrary.span
            radius = max(0.62 * np.cbrt(np.count_nonzero(self.mask) * spacing.prod()), 6 * spacing.min())
            half = max(0.9 * radius, 0.7 * ((upper - lower) * spacing).max()) * log_uniform(random, 0.65, 2)
            return (lower + upper - 1) / 2, np.full(3, half)
        is_wide = self.contrary.inside and random.random() < 0.25
        margin = log_uniform(random, 1.8, 4) if is_wide else log_uniform(random, 1.15, 1.8)
        return self._around(_joined(span, self.contrary.span), margin)

    def pose(self, example: Example) -> None:
        random, scan = self.random, self.scan
        centre, half = self._search_field() if self.side == SEARCH_SIDE else self._close_field()
        half = half * random.uniform(0.94, 1.06, 3) / scan.spacing
        centre = centre + random.uniform(-0.04, 0.04, 3) * half
        self.field = core.Field(centre[::-1].tolist(), (half * random.choice([-1, 1], 3))[::-1].tolist(), self.side)
        self.shown = None if self.mask is None else core.Mask(self.mask.view(np.uint8))
        contrary = self.contrary.prompt if self.contrary else None
        assert contrary is None or isinstance(contrary, core.Stroke)
        prompts = [said.prompt for said in self.said]
        self.exercise = core.Exercise(scan.images, scan.stated_spacing(), prompts, self.shown, contrary)
        self.exercise.write_inputs(self.field, example.inputs)
        self.truth.write_shares(self.field, example.truth)
        example.truth[...] *= 1 - example.inputs[..., _BEYOND_SCAN]

        voxels_per_cell = np.prod(2 * half / self.side)
        missed = max(0, self.truth.count() / voxels_per_cell - example.truth.sum())
        example.beyond[:] = 0, missed
        if self.shown is not None:
            label = (example.inputs[..., _LABEL] + 1) / 2
            kept = max(0, self.shown.count() / voxels_per_cell - label.sum())
            right = self.shown.count() - self.shown.minus(self.truth).count()
            overlap = right / voxels_per_cell - np.minimum(label, example.truth).sum()
            example.beyond[:] = np.clip(overlap, 0, min(missed, kept)), missed + kept

    def respond(self, logits: Array, rating: float) -> None:
        """Takes the answer to what was last posed."""
        if self.searches_left > 0:
            self.searches_left -= 1
            if self.estimate is None or rating > self.estimate[0]:
                found = self.exercise.result(self.field, logits, rating)
                if found.count() > 0:
                    self.estimate = rating, corners(bounds(found.voxels()))
            return
        self.looks_left -= 1
        if self.is_over:
            return
        result = self.exercise.result(self.field, logits, rating)
        if self.contrary is not None and self.shown is not None:
            before = self.shown if self.dabbed is None else self.dabbed
            result = before.united(result) if self.contrary.inside else before.minus(result)
        if result.count() == 0:
            self.looks_left = 0
        elif self.dabbed is not None:
            self._dab_again(result)
        elif self.mask is None and (self.with_markers or self.random.random() < 0.3):
            self._look_again(result.voxels().view(bool), rating)
        else:
            self._correct(result.voxels().view(bool))

    def _look_again(self, result: Array, rating: float) -> None:
        self.estimate = rating, corners(bounds(result))
        if self.with_markers and self.random.random() < 0.85:
            # Several looks together do better than this one, and leave only slivers to dab.
            seen = self.scan.shown if rating > 0.75 and self.random.random() < 0.25 else result
            self.said += self.user.corrections(seen, int(self.random.choice([1, 1, 2, 3])), as_dabs=True)
            if self.random.random() < 0.5:
                self.searches_left = 1

    def _dab_again(self, result: core.Mask) -> None:
        assert self.mask is not None
        self.dabbed = result
        for dab in self.user.corrections(result.voxels().view(bool), 1, as_dabs=True):
            self.said.append(dab)
            if np.any(self.mask[box_between(*dab.span, self.mask.shape)] != dab.inside):
                self.contrary = dab

    def _correct(self, mask: Array) -> None:
        self.mask, by_dabs = mask, self.dabbed is not None
        outlined = self.user.later_outline(mask) if not by_dabs and self.random.random() < 0.06 else None
        if outlined is not None:
            self.said.append(outlined[0])
            self.contrary = outlined[1]
        elif clicks := self.user.corrections(mask, 1, as_dabs=by_dabs or self.random.random() < 0.15):
            self.said += clicks
            self.contrary = clicks[0]
        else:
            self.looks_left = 0
