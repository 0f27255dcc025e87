"""Processes that play episodes, and hand their examples to the trainer a batch at a time, in shared memory."""

import mmap
import multiprocessing
from collections.abc import Sequence
from multiprocessing.connection import Connection, wait

import numpy as np
import torch
from tarnseg._native import training as core
from torch import Tensor

from training.arrays import Random
from training.cases import Case
from training.episodes import CLOSE_SIDE, SEARCH_SIDE, Episode, Example
from training.noise import Noise
from training.scanner import Scan
from training.scans import Scans

SIDES = (SEARCH_SIDE, CLOSE_SIDE)
_EPISODES_PER_SCAN = 2
# With few episodes going, one step after another would show the same objects.
_FEWEST_TO_DRAW_FROM = 40
_EPISODES_KEPT = 160


def _shared(kind: torch.dtype, *shape: int) -> Tensor:
    return torch.frombuffer(mmap.mmap(-1, int(np.prod(shape)) * kind.itemsize), dtype=kind).view(shape)


class Fields:
    """The examples of one side in a batch, and the network's answers to them."""

    def __init__(self, side: int, count: int) -> None:
        self.inputs = _shared(torch.float16, count, side, side, side, len(core.INPUTS))
        self.truth = _shared(torch.float16, count, side, side, side)
        self.beyond = _shared(torch.float32, count, 2)
        # 1 for a kind of scan that the weights have seen little of, and otherwise 0.
        self.novel = _shared(torch.float32, count)
        self.logits = _shared(torch.float32, count, side, side, side)
        self.ratings = _shared(torch.float32, count)


Batch = dict[int, Fields]


def fields_by_side(fields: int) -> dict[int, int]:
    searches = max(1, fields * 3 // 8)
    return {SEARCH_SIDE: searches, CLOSE_SIDE: max(1, fields - searches)}


def example_of(side: int) -> Example:
    cube = (side, side, side)
    return Example(np.empty((*cube, len(core.INPUTS)), np.float32), np.empty(cube, np.float32), np.empty(2, np.float32))


class _Player:
    """Keeps episodes going. An episode whose example is in a batch waits for the answer."""

    def __init__(self, random: Random, noise: Noise, cases: Sequence[Case]) -> None:
        self.random, self.noise, self.scans = random, noise, Scans(random, noise, cases)
        self.examples = {side: example_of(side) for side in SIDES}
        self.idle: list[Episode] = []
        self.unused: list[Scan] = []

    def _episode_for(self, side: int) -> Episode:
        # Some episodes start with a close look, since those from a given mask have nothing to search for.
        starts_anew = side == CLOSE_SIDE and self.random.random() < 0.06
        waiting = [episode for episode in self.idle if episode.side == side]
        if len(waiting) >= _FEWEST_TO_DRAW_FROM and not starts_anew:
            episode = waiting[self.random.integers(len(waiting))]
            self.idle.remove(episode)
            return episode
        self.unused = self.unused or [self.scans.draw()] * _EPISODES_PER_SCAN
        searches = int(self.random.integers(3, 6)) if side == SEARCH_SIDE else 0
        episode = Episode(self.random, self.noise, self.unused.pop(), searches)
        return self._episode_for(side) if episode.is_over else episode

    def fill(self, batch: Batch) -> list[Episode]:
        episodes = []
        for side, fields in batch.items():
            example = self.examples[side]
            for index in range(len(fields.inputs)):
                episodes.append(self._episode_for(side))
                episodes[-1].pose(example)
                fields.inputs[index] = torch.from_numpy(example.inputs)
                fields.truth[index] = torch.from_numpy(example.truth)
                fields.beyond[index] = torch.from_numpy(example.beyond)
                fields.novel[index] = episodes[-1].scan.is_phantom or len(episodes[-1].scan.images) > 1
        return episodes

    def respond(self, batch: Batch, episodes: list[Episode]) -> None:
        answers = [answer for fields in batch.values() for answer in zip(fields.logits, fields.ratings, strict=True)]
        for episode, (logits, rating) in zip(episodes, answers, strict=True):
            episode.respond(logits.numpy(), float(rating))
        self.idle = [*self.idle, *(episode for episode in episodes if not episode.is_over)][-_EPISODES_KEPT:]


def _feed(trainer: Connection, batches: list[Batch], random: Random, noise: Noise, cases: Sequence[Case]) -> None:
    torch.set_num_threads(1)
    _one_thread = core.ThreadLimit(1)
    player = _Player(random, noise, cases)
    waiting: dict[int, list[Episode]] = {}
    while True:
        index = len(waiting) if len(waiting) < len(batches) else trainer.recv()
        if index in waiting:
            player.respond(batches[index], waiting[index])
        waiting[index] = player.fill(batches[index])
        trainer.send(index)


class Feeders:
    """Start them before CUDA or any thread, since they are forked. Each fills one batch while the other is in use."""

    def __init__(self, count: int, fields: int, random: Random, cases: Sequence[Case]) -> None:
        noise, context, counts = Noise(random), multiprocessing.get_context("fork"), fields_by_side(fields)
        self.batches: dict[Connection, list[Batch]] = {}
        for own_random in random.spawn(count):
            ours, theirs = context.Pipe()
            self.batches[ours] = [{side: Fields(side, n) for side, n in counts.items()} for _ in range(2)]
            context.Process(
                target=_feed, args=(theirs, self.batches[ours], own_random, noise, cases), daemon=True
            ).start()
            theirs.close()
        self._ready: list[Connection] = []

    def pin(self) -> None:
        """A GPU copies several times as fast from pages that are locked."""
        for batches in self.batches.values():
            for fields in (fields for batch in batches for fields in batch.values()):
                for part in (fields.inputs, fields.truth, fields.logits):
                    torch.cuda.check_error(torch.cuda.cudart().cudaHostRegister(part.data_ptr(), part.nbytes, 0))

    def has_batch(self) -> bool:
        return bool(self._ready or wait(list(self.batches), timeout=0))

    def next_batch(self) -> Batch:
        """Waits for one. Fill in its answers, and then call `hand_back`."""
        self._ready = self._ready or [each for each in wait(list(self.batches)) if isinstance(each, Connection)]
        self._feeder: Connection = self._ready.pop()
        self._index: int = self._feeder.recv()
        batch: Batch = self.batches[self._feeder][self._index]
        return batch

    def hand_back(self) -> None:
        self._feeder.send(self._index)
