"""The file that Tarn compiles in: little-endian half floats, layer after layer, with no header.

A layer is its weights, indexed z, y, x, input, output, and then its biases.
"""

from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from training.network import Network


def _stored_order(network: Network) -> list[Tensor]:
    return [value.permute(2, 3, 4, 1, 0) if value.ndim > 1 else value for value in network.state_dict().values()]


def write_weights(network: Network, path: Path) -> None:
    path.write_bytes(b"".join(value.numpy().astype("<f2").tobytes() for value in _stored_order(network)))


def read_weights(path: Path) -> Network:
    network = Network()
    values = _stored_order(network)
    stored = torch.from_numpy(np.fromfile(path, "<f2").astype(np.float32))
    for value, part in zip(values, stored.split([value.numel() for value in values]), strict=True):
        value.copy_(part.view(value.shape))
    return network
