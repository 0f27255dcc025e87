"""Series written by pydicom, with the faults that real folders have."""

import shutil

import nibabel as nb
import numpy as np
import pytest
from pydicom import Dataset, uid

ROWS, COLUMNS = 8, 6


def write_slice(path, position, value, more=(), **attributes):
    data = Dataset()
    data.SOPClassUID, data.SOPInstanceUID = uid.CTImageStorage, uid.generate_uid()
    data.SeriesInstanceUID, data.Modality, data.PatientName = "1.2.3", "CT", "Anonymous"
    data.ImagePositionPatient, data.ImageOrientationPatient = list(position), [1, 0, 0, 0, 1, 0]
    data.PixelSpacing = [2, 0.5]
    data.set_pixel_data(np.broadcast_to(value, (ROWS, COLUMNS)).astype(np.uint16), "MONOCHROME2", 16)
    data.update(more or {})
    data.update(attributes)
    path.parent.mkdir(parents=True, exist_ok=True)
    data.save_as(path, enforce_file_format=True)


def convert(cli, tmp_path, source, *options):
    report = cli("convert", source, "out.nii", *options)
    image = nb.load(tmp_path / "out.nii", mmap=False)
    return image.get_fdata(), np.diag([-1, -1, 1, 1]) @ image.affine, " ".join(report["warnings"])


def test_sorts_by_position_and_rescales_each_slice(cli, tmp_path):
    pattern = np.arange(ROWS * COLUMNS).reshape(ROWS, COLUMNS)
    for name, k in zip("dbca", range(4), strict=True):
        rescale = {"RescaleSlope": k + 1, "RescaleIntercept": -1024, "InstanceNumber": 9 - k}
        write_slice(tmp_path / "scan/deep" / name, (5, 6, 3 * k), pattern, **rescale)
    (tmp_path / "scan/notes.txt").write_text("stray " * 100)
    shutil.copy(tmp_path / "scan/deep/a", tmp_path / "scan/copy of a")
    for source in ["scan", "scan/deep/c"]:
        voxels, affine, _ = convert(cli, tmp_path, source)
        np.testing.assert_array_equal(voxels, pattern.T[..., None] * np.arange(1, 5) - 1024)
        np.testing.assert_allclose(affine[:3], [[0.5, 0, 0, 5], [0, 2, 0, 6], [0, 0, 3, 0]])


def test_keeps_series_echoes_and_time_points_apart(cli, tmp_path):
    for k in range(3):
        for time in range(2):
            number = 3 * time + k + 1
            write_slice(tmp_path / f"scan/t{k}{1 - time}", (0, 0, k), 10 * time + k, InstanceNumber=number)
        for echo in (1, 2):
            other = {"SeriesInstanceUID": "1.2.4", "SeriesNumber": 5, "EchoNumbers": echo}
            write_slice(tmp_path / f"scan/e{k}{echo}", (0, 0, k), 100 * echo, **other)
    voxels, _, warnings = convert(cli, tmp_path, "scan")
    np.testing.assert_array_equal(voxels[0, 0], [[0, 10], [1, 11], [2, 12]])
    assert "3 series" in warnings
    np.testing.assert_array_equal(convert(cli, tmp_path, "scan", "--series", 2)[0][0, 0], [200] * 3)
    assert "no series 3" in cli("info", "scan", "--series", 3, status=1)["error"]


@pytest.mark.parametrize(
    ("heights", "shear", "notice"), [([0, 2, 4, 6], 0.5, "tilted"), ([0, 2, 4, 8, 10], 0, "unevenly spaced")]
)
def test_puts_tilted_and_missing_slices_where_they_belong(cli, tmp_path, heights, shear, notice):
    """The value is a linear function of the position in the patient, which interpolation must keep."""
    for z in heights:
        y = shear * z + 2 * np.arange(ROWS)[:, None]
        write_slice(tmp_path / f"scan/{z}", (0, shear * z, z), 100 + 10 * y + 50 * z)
    voxels, affine, warnings = convert(cli, tmp_path, "scan")
    assert notice in warnings
    np.testing.assert_allclose(affine[:3, :3], np.diag([0.5, 2, 2]))
    for j, k in np.ndindex(4, voxels.shape[2]):
        _, y, z, _ = affine @ [0, j + 3, k, 1]
        assert voxels[0, j + 3, k] == pytest.approx(100 + 10 * y + 50 * z, abs=0.5)


def test_a_file_cut_short_is_refused_wherever_it_ends(cli, tmp_path):
    write_slice(tmp_path / "whole", (0, 0, 0), 7)
    whole = (tmp_path / "whole").read_bytes()
    (tmp_path / "scan").mkdir()
    for kept in range(1, len(whole), 13):
        (tmp_path / "scan/cut").write_bytes(whole[:kept])
        assert "scan/cut: " in cli("info", "scan/cut", status=1)["error"]
