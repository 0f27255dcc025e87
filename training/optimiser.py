"""Muon (Jordan et al., 2024) for the inner convolutions, and Adam for the rest."""

from collections.abc import Iterable

import torch
from torch import Tensor

from training.network import Network


def _orthogonalised(matrix: Tensor) -> Tensor:
    """Brings all singular values near 1, by Newton-Schulz steps on the small Gram matrix."""
    matrix = matrix / (matrix.norm() + 1e-12)
    gram = matrix @ matrix.T
    identity = product = torch.eye(len(matrix))
    for _ in range(5):
        factor = 3.4445 * identity - 4.775 * gram + 2.0315 * gram @ gram
        product, gram = factor @ product, factor @ gram @ factor
    return product @ matrix


class Muon(torch.optim.Optimizer):
    def __init__(self, weights: Iterable[Tensor]) -> None:
        super().__init__(weights, {"lr": 0.0, "momentum": 0.93, "weight_decay": 0.03})

    def step(self) -> None:
        (group,) = self.param_groups
        with torch.no_grad():
            for weight in group["params"]:
                gradient = weight.grad.flatten(1)
                mean = self.state[weight].setdefault("mean", torch.zeros_like(gradient))
                mean.lerp_(gradient, 1 - group["momentum"])
                update = _orthogonalised(gradient.lerp(mean, group["momentum"]))
                weight.mul_(1 - group["lr"] * group["weight_decay"]).sub_(update.view(weight.shape), alpha=group["lr"])


def optimisers_for(network: Network) -> list[torch.optim.Optimizer]:
    inner: list[Tensor] = []
    rest: list[Tensor] = []
    for name, parameter in network.named_parameters():
        is_inner = parameter.ndim > 1 and not name.startswith(("answer", "rating"))
        (inner if is_inner else rest).append(parameter)
    return [Muon(inner), torch.optim.Adam(rest, betas=(0.9, 0.99), fused=True)]
