"""A GPU learns faster than the feeders work, so it sees each field several times, mirrored and turned anew."""

import torch
from torch import Tensor

from training.arrays import Random
from training.feeders import Fields

_BATCHES_KEPT = 400
# Steps on old fields alone would learn a smaller stock by heart.
_FEWEST_BATCHES = 150


class Replay:
    """The latest fields of one side. Examples are the inputs, the truths, what lies beyond, and the novelty."""

    def __init__(self, count: int, repeats: int, random: Random, device: torch.device) -> None:
        self.count, self.repeats, self.random, self.device = count, repeats, random, device
        self.kept: list[Tensor] = []
        self.batches = 0

    @property
    def is_stocked(self) -> bool:
        return self.batches >= _FEWEST_BATCHES

    def examples(self, fields: Fields) -> list[Tensor]:
        """The new fields, and then `repeats` times as many old ones."""
        new = [part.to(self.device) for part in (fields.inputs, fields.truth, fields.beyond, fields.novel)]
        if self.repeats == 0:
            return new
        self.kept = self.kept or [part.new_empty(self.count * _BATCHES_KEPT, *part.shape[1:]) for part in new]
        for kept, part in zip(self.kept, new, strict=True):
            kept[self.batches % _BATCHES_KEPT * self.count :][: self.count] = part
        self.batches += 1
        return [torch.cat(pair) for pair in zip(new, self._drawn(self.repeats), strict=True)]

    def old_examples(self) -> list[Tensor]:
        """As many as with new fields, since cuDNN is tuned to each shape."""
        return [part.contiguous() for part in self._drawn(self.repeats + 1)]

    def _drawn(self, batches: int) -> list[Tensor]:
        stock = self.count * min(self.batches, _BATCHES_KEPT)
        chosen = torch.randint(stock, (self.count * batches,), device=self.device)
        inputs, truth, *rest = (kept[chosen] for kept in self.kept)
        mirrored, swapped = [axis for axis in (1, 2, 3) if self.random.random() < 0.5], int(self.random.integers(2, 4))
        return [*(cubes.flip(mirrored).transpose(2, swapped) for cubes in (inputs, truth)), *rest]
