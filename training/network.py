"""A small U-Net that proposes an object and rates its own proposal. core/adaptive/network.cpp runs the same."""

import functools

import numpy as np
import torch
from tarnseg._native.training import GUIDES, INPUTS
from torch import Tensor, nn
from torch.nn import functional

from training.arrays import tents

WIDTHS = (32, 64, 96)


def _convolution(inputs: int, outputs: int, kernel: int, gain: float = 1) -> nn.Conv3d:
    """A kernel of 2 halves the grid."""
    layer = nn.Conv3d(inputs, outputs, kernel, stride=2 if kernel == 2 else 1, padding=kernel // 3)
    nn.init.normal_(layer.weight, std=gain * (2 / (inputs * kernel**3)) ** 0.5)
    nn.init.zeros_(layer.bias)
    return layer


class Block(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        self.first, self.second = _convolution(width, width, 3), _convolution(width, width, 3, 0.2)

    def forward(self, x: Tensor) -> Tensor:
        return x + self.second(self.first(x).relu_())


@functools.cache
def _doubling(side: int, device: torch.device) -> Tensor:
    return torch.from_numpy(tents(np.arange(2 * side) / 2 - 0.25, side, 1)).float().to(device)


def _doubled(x: Tensor) -> Tensor:
    """Trilinear, as matrix products, whose gradient is much quicker than that of `interpolate`."""
    matrix, side = _doubling(x.shape[-1], x.device), 2 * x.shape[-1]
    planes = (matrix @ x.contiguous().flatten(-2)).unflatten(-1, x.shape[-2:])
    return (matrix @ (planes @ matrix.T)).view(*x.shape[:2], side, side, side)


class Network(nn.Module):
    """It works at half the field's resolution and below, and answers with a local linear function of the guides.

    There is no normalisation, so fields of any size share the weights, and the weights are the whole state.
    The layers are stored in the order in which they are made here.
    """

    def __init__(self) -> None:
        super().__init__()
        fine, middle, coarse = WIDTHS
        self.enter_fine = _convolution(len(INPUTS), fine, 2)
        self.encode_fine = _convolution(fine, fine, 3)
        self.enter_middle = _convolution(fine, middle, 2, 0.7)
        self.encode_middle = Block(middle)
        self.enter_coarse = _convolution(middle, coarse, 2, 0.7)
        self.encode_coarse = Block(coarse)
        self.context = _convolution(coarse, coarse, 1, 0.3)
        self.decode_coarse = nn.Sequential(Block(coarse), Block(coarse))
        self.leave_coarse = _convolution(coarse, middle, 1, 0.5)
        self.decode_middle = Block(middle)
        self.leave_middle = _convolution(middle, fine, 1, 0.5)
        self.decode_fine = _convolution(fine, fine, 3)
        self.answer = _convolution(fine, 1 + GUIDES, 1, 0.05)
        self.judge = _convolution(3 + coarse, coarse, 1)
        self.rating = _convolution(coarse, 1, 1, 0.1)
        self.to(memory_format=torch.channels_last_3d)

    def forward(self, features: Tensor) -> tuple[Tensor, Tensor]:
        """From features indexed field, z, y, x, channel: the logits of each cell, and of the Dice that they reach."""
        inputs = features.permute(0, 4, 1, 2, 3)
        fine = self.enter_fine(inputs)
        fine = fine + self.encode_fine(fine.relu()).relu_()
        middle = self.encode_middle(self.enter_middle(fine))
        coarse = self.encode_coarse(self.enter_coarse(middle))
        coarse = self.decode_coarse(coarse + self.context(coarse.relu().mean((2, 3, 4), keepdim=True)))
        middle = self.decode_middle(middle + functional.interpolate(self.leave_coarse(coarse), scale_factor=2))
        fine = fine + functional.interpolate(self.leave_middle(middle), scale_factor=2)
        fine = fine + self.decode_fine(fine).relu_()
        offset, slopes = _doubled(self.answer(fine)).split([1, GUIDES], 1)
        logits = offset.squeeze(1).float() + (slopes * inputs[:, :GUIDES].contiguous()).sum(1)

        summary = _summary(logits.detach().sigmoid() * within_scan(features))
        evidence = torch.cat([summary, coarse.relu().mean((2, 3, 4))], 1)[..., None, None, None]
        return logits, self.rating(self.judge(evidence).relu()).flatten().float()


def within_scan(features: Tensor) -> Tensor:
    return 1 - features[..., INPUTS.index("beyond-scan")].float()


def dice_of(logits: Tensor, features: Tensor, truth: Tensor, beyond: Tensor) -> Tensor:
    """What the rating predicts. `beyond` has, for each field, the overlap and the two sizes that it does not show."""
    answer, cells = (logits.detach() > 0) * within_scan(features), (1, 2, 3)
    return 2 * ((answer * truth).sum(cells) + beyond[:, 0]) / ((answer + truth).sum(cells) + beyond[:, 1] + 1e-3)


def _summary(chances: Tensor) -> Tensor:
    """How sure the answer is, how large, and how much of it meets the field's faces."""
    cells, side = (1, 2, 3), chances.shape[-1]
    total = chances.sum(cells) + 1
    on_faces = total - 1 - chances[:, 1:-1, 1:-1, 1:-1].sum(cells)
    sureness = chances.square().sum(cells) / total
    return torch.stack([8 * (sureness - 0.7), 0.5 * (total / side**3).log() + 2, on_faces * side / (4 * total)], 1)
