"""Public DICOM series, read by Tarn and by dcm2niix."""

import subprocess

import nibabel as nb
import numpy as np
import pytest

# Not those that it gives up on, or resamples in its own way.
SERIES = [
    "ct_compressed_totalseg",
    "ct_liver_crlm",
    "mr_4d_two_series",
    "seg_liver/ct",
    "seg_prostate_overlapping/mr",
    "sts002_CT/image",
]


def canonical(path):
    image = nb.as_closest_canonical(nb.load(path, mmap=False))
    return image.get_fdata(dtype=np.float32), image.affine


@pytest.mark.parametrize("name", SERIES)
def test_voxels_and_geometry_agree(cli, tmp_path, data, name):
    folder = data / "dicom" / name
    subprocess.run(["dcm2niix", "-b", "n", "-z", "n", "-f", "peer%s", "-o", tmp_path, folder], check=True)
    peers = sorted(tmp_path.glob("peer*.nii"), key=lambda path: (len(path.name), path.name))
    assert len(peers) == len(cli("info", folder)["series"])
    for number, peer in enumerate(peers):
        cli("convert", folder, "own.nii", "--series", number)
        (voxels, affine), (expected, expected_affine) = canonical(tmp_path / "own.nii"), canonical(peer)
        np.testing.assert_allclose(affine, expected_affine, atol=0.01)
        np.testing.assert_allclose(voxels, expected, rtol=1e-5, atol=1e-3)
