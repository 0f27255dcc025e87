"""Connected components against cc3d, which numbers them in the same order."""

import cc3d
import nibabel as nb
import numpy as np
import pytest


@pytest.mark.parametrize("device", ["cpu", "opencl"])
@pytest.mark.parametrize(("connectivity", "values"), [(6, 1), (18, 5), (26, 9)])
def test_matches_cc3d(cli, tmp_path, device, connectivity, values):
    voxels = np.asfortranarray(np.random.default_rng(0).integers(0, values + 1, (131, 97, 53)).astype(np.uint64))
    voxels[voxels > 0] += 2**60
    nb.save(nb.Nifti1Image(voxels, np.eye(4), dtype=np.uint64), tmp_path / "in.nii")
    report = cli("components", "in.nii", "-o", "out.nii", "--connectivity", connectivity, "--device", device)
    expected, count = cc3d.connected_components(voxels, connectivity=connectivity, return_N=True)
    assert (report["count"], report["device"]) == (count, device)
    np.testing.assert_array_equal(nb.load(tmp_path / "out.nii").dataobj, expected)
