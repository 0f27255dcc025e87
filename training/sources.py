"""The real scans that scenes are cut from."""

from dataclasses import dataclass
from pathlib import Path

import nibabel
import nrrd
import numpy as np
from scipy import ndimage

from training.arrays import Array, along_axes, blurred, tents

LEVELS = 256
_CT_SPACING = 1.5


@dataclass(frozen=True)
class Source:
    """A scan in cubic voxels. `values[levels]` is its image, in units of a typical contrast between soft tissues."""

    levels: Array
    values: Array
    body: Array
    labels: Array | None = None


def _read(path: Path) -> tuple[Array, Array]:
    if path.suffix == ".nrrd":
        voxels, header = nrrd.read(str(path))
        return voxels.T, np.linalg.norm(header["space directions"], axis=1)[::-1]
    image = nibabel.Nifti1Image.from_filename(path)
    return np.asarray(image.dataobj).T, np.array(image.header.get_zooms()[::-1])


def read_ct(image: Path, labels: Path | None = None) -> Source:
    hounsfield, spacing = _read(image)
    steps = _CT_SPACING / spacing
    matrices = [tents(np.arange(0, n - 1, step), n, 1) for n, step in zip(hounsfield.shape, steps, strict=True)]
    hounsfield = along_axes(hounsfield.clip(-1000, 1000), matrices)
    # Most levels go to soft tissue.
    values = 60 * np.sinh(np.linspace(-3.5, 3.5, LEVELS))
    levels = np.searchsorted(values[:-1], hounsfield).astype(np.uint8)
    body = np.argwhere(hounsfield[::4, ::4, ::4] > -200) * 4
    if labels is None:
        return Source(levels, values / 60, body)
    coarse = _read(labels)[0]
    fine, best = np.zeros(levels.shape, np.uint8), along_axes(coarse == 0, matrices)
    for number, label in enumerate(np.unique(coarse[coarse > 0]), 1):
        share = along_axes(coarse == label, matrices)
        fine[share > best] = number
        best = np.maximum(best, share)
    return Source(levels, values / 60, body, fine)


def read_mri(image: Path) -> Source:
    voxels = _read(image)[0].astype(np.float32)
    levels = (voxels / np.quantile(voxels[voxels > 0], 0.995)).clip(0, 1) * (LEVELS - 1)
    body = np.argwhere(ndimage.binary_erosion(blurred(levels, 2)[::4, ::4, ::4] > 40, iterations=3)) * 4
    return Source(levels.astype(np.uint8), np.linspace(-4, 3, LEVELS), body)
