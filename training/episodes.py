"""Episodes: a user at work on one scan, who corrects the answers that the network gives while it learns."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from training.arrays import IN, OUT, Array, Random, bounds, corners, log_uniform
from training.features import View, features_of
from training.field import Field
from training.noise import Noise
from training.scanner import Scan, scan_of
from training.scenes import Scene, generated_scene, real_scene
from training.sources import Source
from training.user import User, with_flaw

_SCENES_KEPT = 32
_EPISODES_PER_SCENE = 18
_EPISODES_KEPT = 96


@dataclass(frozen=True)
class Example:
    field: Field
    features: Array
    truth: Array
    # How much the field misses of the object, or of the flaw to repair, in cells.
    missed: float


class Episode:
    def __init__(self, random: Random, noise: Noise, scan: Scan) -> None:
        self.random, self.scan, self.truth = random, scan, scan.truth
        self.label: Array | None = None
        self.visits_left = int(random.integers(5, 12))
        self.corrected = False
        # Of the answer that the user last corrected.
        self.dice_before = 0.0
        kind = random.random()
        if kind < 0.18:
            if random.random() < 0.6:  # A flaw that nobody points at is to stay.
                self.truth = with_flaw(random, noise, self.truth, scan.spacing)
            self.label = with_flaw(random, noise, self.truth, scan.spacing)
            self.visits_left = 3
        self.user = User(random, noise, self.truth, scan.spacing)
        if self.label is not None:
            self.user.correct(self.label, 1)
        elif kind < 0.56:
            self.user.draw_strokes()
        if not self.user.markers.any():
            self.user.correct(np.zeros_like(self.truth), 1)
        self.size = np.count_nonzero(self.truth)
        self.bounds = corners(bounds(self.truth))
        # Of the last passable answer. A field that is fitted to it gives away nothing about the truth.
        self.estimate = None if self.label is None else corners(bounds(self.label))

    def _field(self, side: int, searching: bool) -> Field:
        random, spacing = self.random, self.scan.spacing
        lower, upper = corners(bounds(self.user.markers == IN if self.label is None else self.user.markers > 0))
        if self.label is not None and random.random() < 0.65:  # Close to the markers, with only part of the object.
            reach = 0.62 * np.cbrt(self.size * spacing.prod()) * log_uniform(random, 0.6, 1.8)
            half = np.full(3, max(reach, ((upper - lower) * spacing).max() * 0.7))
        elif searching:
            radius = ((self.bounds[1] - self.bounds[0]) * spacing).max() / 2
            least = ((upper - lower) * spacing).max() * 0.55
            # As far out as Tarn's search goes, or ratings there would take every click for one on a large object.
            most = 8 * radius if self.scan.endless else max(3 * radius, 0.8 * (spacing * self.truth.shape).max())
            fewest = 0.3 * radius if random.random() < 0.8 else 0.5 * most
            half = np.full(3, log_uniform(random, max(least, fewest), max(least, most)))
        else:
            estimate = self.estimate or self.bounds + random.normal(0, 0.12, (2, 3)) * (self.bounds[1] - self.bounds[0])
            lower, upper = np.minimum(lower, estimate[0]), np.maximum(upper, estimate[1])
            half = (upper - lower) * spacing / 2
            half = np.maximum(half, 0.6 * half.max()) * log_uniform(random, 1.2, 1.9) * random.uniform(0.93, 1.07, 3)
        half = half / spacing
        centre = (lower + upper - 1) / 2 + random.uniform(-0.05, 0.05, 3) * half
        return Field(centre, half * random.choice([-1, 1], 3), side)

    def example(self, side: int, searching: bool) -> Example:
        scan, markers, field = self.scan, self.user.markers, self._field(side, searching)
        on_scan = field.within(markers.shape)
        view = View(
            [field.sample(image, scan.endless) for image in scan.images],
            field.touched_by(markers == IN),
            field.touched_by(markers == OUT),
            on_scan | scan.endless,
            np.zeros(on_scan.shape, np.float32) if self.label is None else 2 * field.sample(self.label) * on_scan - 1,
        )
        truth = field.sample(self.truth) * on_scan
        # Beyond the field, a label that is being repaired stays as it is.
        sought = self.truth if self.label is None else self.truth != self.label
        seen = truth if self.label is None else field.sample(sought) * on_scan
        missed = np.count_nonzero(sought) / field.voxels_per_cell() - seen.sum()
        return Example(field, features_of(view), truth, max(0, missed))

    def respond(self, example: Example, logits: Array, dice: float) -> None:
        """A field that was plainly the wrong size would not have been shown to the user."""
        self.visits_left -= 1
        cells = float(example.truth.sum())
        if self.visits_left <= 0 or example.missed > 0.1 * cells or cells < 0.015 * logits.size:
            return
        leaning = example.field.to_scan(logits, self.truth.shape)
        result = leaning > 0 if self.label is None else np.where(leaning == 0, self.label, leaning > 0)
        if self.label is None and dice > 0.45 and result.any():
            self.estimate = corners(bounds(result))
        # The first markers are the hardest case, and so get more visits.
        if self.random.random() < (0.95 if self.corrected else 0.6):
            self.corrected, self.dice_before = True, dice
            # Several looks together do better than this one, and leave only slivers to dab.
            if self.label is None and dice > 0.72 and self.random.random() < 0.35:
                result = self.scan.shown
            self.user.correct(result, int(self.random.choice([1, 1, 1, 2, 3])))


class Episodes:
    """A changing stock of episodes. Scenes cost more than scans of them, so each serves for many."""

    def __init__(self, random: Random, sources: Sequence[Source]) -> None:
        self.random, self.noise = random, Noise(random)
        self.labelled = [source for source in sources if source.labels is not None]
        self.unlabelled = [source for source in sources if source.labels is None]
        self.scenes = [self._new_scene() for _ in range(_SCENES_KEPT)]
        self.started = 0
        self.episodes = [self._new_episode() for _ in range(_EPISODES_KEPT)]

    def _new_scene(self) -> Scene:
        while True:
            kind = self.random.random()
            sources = self.labelled if kind < 0.2 else self.unlabelled if kind < 0.55 else []
            if sources:
                weights = np.sqrt([1 if source.labels is None else int(source.labels.max()) for source in sources])
                source = sources[self.random.choice(len(sources), p=weights / weights.sum())]
                scene = real_scene(self.random, self.noise, source)
            else:
                scene = generated_scene(self.random, self.noise)
            if scene.targets:
                return scene

    def _new_episode(self) -> Episode:
        random = self.random
        self.started += 1
        if self.started % _EPISODES_PER_SCENE == 0:
            self.scenes = [*self.scenes[1:], self._new_scene()]
        while True:
            scene = self.scenes[random.integers(len(self.scenes))]
            weights = np.array([np.count_nonzero(target.mask) for target in scene.targets]) ** 0.4
            target = scene.targets[random.choice(len(weights), p=weights / weights.sum())]
            scan = scan_of(random, self.noise, scene, target, random.choice([1, 2, 3], p=[0.88, 0.1, 0.02]))
            if np.count_nonzero(scan.truth) >= 40:
                return Episode(random, self.noise, scan)

    def draw(self, count: int) -> list[Episode]:
        chosen = self.random.choice(len(self.episodes), count, replace=False)
        for index in chosen:
            if self.episodes[index].visits_left <= 0:
                self.episodes[index] = self._new_episode()
        return [self.episodes[index] for index in chosen]
