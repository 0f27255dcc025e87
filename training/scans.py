"""The stream of scans that episodes take place on."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from training.anatomy import lesion_scene, map_scene
from training.arrays import Random
from training.cases import Case, Stock
from training.noise import Noise
from training.phantoms import phantom_scan
from training.real_scans import real_scan
from training.scanner import Scan, scan_of
from training.scenes import Scene, generated_scene

_REAL_SHARE = 0.55
# Of the others. Without them, a network learns that every edge is blurred and every tissue uneven.
_PHANTOM_SHARE = 0.35
_FEWEST_VOXELS = 40
# Scenes cost more than scans of them, so each serves for several.
_SCENES_KEPT = 6
_SCANS_PER_SCENE = 7
# A label map is worth a scene if it has no scan, or this many structures.
_RICH_IN_LABELS = 20


class Scans:
    def __init__(self, random: Random, noise: Noise, cases: Sequence[Case]) -> None:
        self.random, self.noise = random, noise
        scanned = [case for case in cases if case.levels is not None]
        self.real = Stock(scanned)
        rich = [case for case in cases if case.levels is None or len(case.structures) >= _RICH_IN_LABELS]
        maps = Stock(rich, as_maps=True)
        hosts = Stock([case for case in scanned if case.collection.hosts])
        makers: list[tuple[float, Callable[[], Scene]]] = [
            (0.45 * bool(maps.cases), lambda: map_scene(random, noise, maps.draw(random))),
            (0.27 * bool(hosts.cases), lambda: lesion_scene(random, noise, hosts.draw(random))),
            (0.28, lambda: generated_scene(random, noise)),
        ]
        self.makers, self.shares = [maker for _, maker in makers], np.array([share for share, _ in makers])
        self.scenes: list[Scene] = []
        self.scanned = 0

    def _made_scan(self) -> Scan | None:
        random = self.random
        if random.random() < _PHANTOM_SHARE:
            return phantom_scan(random, self.noise)
        if self.scanned % _SCANS_PER_SCENE == 0:
            self.scenes = self.scenes[1 - _SCENES_KEPT :]
            while not (scene := self.makers[random.choice(3, p=self.shares / self.shares.sum())]()).targets:
                pass
            self.scenes.append(scene)
        self.scanned += 1
        scene = self.scenes[random.integers(len(self.scenes))]
        weights = np.array([np.count_nonzero(target.mask) for target in scene.targets]) ** 0.3
        target = scene.targets[random.choice(len(weights), p=weights / weights.sum())]
        return scan_of(random, self.noise, scene, target, random.choice([1, 2, 3], p=[0.86, 0.12, 0.02]))

    def draw(self, real_share: float = _REAL_SHARE) -> Scan:
        random = self.random
        while True:
            is_real = bool(self.real.cases) and random.random() < real_share
            scan = real_scan(random, self.noise, self.real.draw(random)) if is_real else self._made_scan()
            if scan is not None and np.count_nonzero(scan.truth) >= _FEWEST_VOXELS:
                return replace(scan, has_size=random.random() < (0.85 if is_real else 0.7))
