"""MRC, GIPL, MINC and legacy VTK, as SimpleITK writes them and as their specifications allow."""

import gzip
import struct

import h5py
import nibabel as nb
import numpy as np
import pytest
import SimpleITK as sitk
from scipy.io import netcdf_file
from test_misreadings import CZYX, ZYX, assert_placed, voxels

SPACING, ORIGIN = (0.5, 0.75, 2), (10, -20, 30)


def write(path, array=ZYX):
    image = sitk.GetImageFromArray(array)
    image.SetSpacing(SPACING)
    image.SetOrigin(ORIGIN)
    sitk.WriteImage(image, path)
    return path.read_bytes()


@pytest.mark.parametrize("dtype", [np.uint8, np.int16, np.float32])
@pytest.mark.parametrize(("name", "unit"), [("a.mrc", 1e-7), ("a.gipl", 1), ("a.vtk", 1)])
def test_whole_files_are_read_and_cut_ones_refused(cli, tmp_path, name, unit, dtype):
    stored = write(tmp_path / name, ZYX.astype(dtype))
    read = voxels(cli, tmp_path, name)
    assert read.dtype == dtype
    assert np.array_equal(read, ZYX)
    assert_placed(cli, name, np.multiply(SPACING, unit), np.multiply(ORIGIN, unit))
    for length in (len(stored) - 3, 100):
        (tmp_path / name).write_bytes(stored[:length])
        assert cli("info", name, status=1)["error"].startswith(name)


@pytest.mark.parametrize("name", ["a.mrc", "a.gipl", "a.mnc"])
def test_gzip(cli, tmp_path, name):
    (tmp_path / f"{name}.gz".upper()).write_bytes(gzip.compress(write(tmp_path / name)))
    assert np.array_equal(voxels(cli, tmp_path, f"{name}.gz".upper()), ZYX)


def test_the_axes_of_a_map_may_be_in_another_order(cli, tmp_path):
    stored = bytearray(write(tmp_path / "a.mrc"))
    struct.pack_into("<3i", stored, 64, 3, 1, 2)
    (tmp_path / "a.map").write_bytes(stored)
    report = cli("info", "a.map")
    assert (report["size"], report["orientation"]) == ([7, 6, 5], "SLP")
    assert report["spacing"] == pytest.approx([2e-7, 0.5e-7, 0.75e-7])


def test_vtk_as_text_with_a_direction(cli, tmp_path):
    def vtk(lines):
        (tmp_path / "a.vtk").write_text(f"# vtk DataFile Version 5.1\ntitle\nASCII\nDATASET {lines}\n")
        return "a.vtk"

    start = "STRUCTURED_POINTS\nDIMENSIONS 1 2 2\nSPACING 1 2 3\nORIGIN 0 0 0\n"
    values = "POINT_DATA 4\nSCALARS v unsigned_char\nLOOKUP_TABLE default\n1 20\n200 "
    assert voxels(cli, tmp_path, vtk(start + values + "4")).ravel().tolist() == [1, 20, 200, 4]
    report = cli("info", vtk(start + "DIRECTION 0 -1 0 1 0 0 0 0 1\n" + values + "4"))
    assert (report["orientation"], report["spacing"]) == ("PRS", [1, 2, 3])
    assert "cut short" in cli("info", vtk(start + values), status=1)["error"]
    assert "on cells" in cli("info", vtk(start + values.replace("POINT", "CELL") + "4"), status=1)["error"]
    assert "mesh" in cli("info", vtk("POLYDATA"), status=1)["error"]


def test_minc_has_real_values_in_a_world_that_is_ras(cli, tmp_path):
    write(tmp_path / "a.mnc", ZYX.astype(np.int16))
    with h5py.File(tmp_path / "a.mnc", "r+") as file:
        for name, start, step, cosines in zip("xyz", ORIGIN, (-0.5, 0.75, 2), np.eye(3), strict=True):
            attributes = file[f"minc-2.0/dimensions/{name}space"].attrs
            attributes.update(start=float(start), step=float(step), direction_cosines=cosines)
        image = file["minc-2.0/image/0"]
        image["image"][...] = ZYX
        image["image"].attrs["valid_range"] = [0.0, 1000.0]
        image["image-min"][()], image["image-max"][()] = -5, 495
    # Its first voxel lies 10 mm to the right, and x runs to the left.
    assert_placed(cli, "a.mnc", SPACING, (-7, 20, 30))
    assert cli("info", "a.mnc")["orientation"] == "RAS"
    assert np.allclose(voxels(cli, tmp_path, "a.mnc"), ZYX[..., ::-1] / 2 - 5)
    (tmp_path / "a.mnc").write_bytes((tmp_path / "a.mnc").read_bytes()[:2000])
    assert "MINC" in cli("info", "a.mnc", status=1)["error"]


def test_minc_1_with_time_points(cli, tmp_path, lacks):
    with netcdf_file(tmp_path / "a.mnc", "w") as file:
        for name, length, step in zip(
            ("time", "zspace", "yspace", "xspace"), CZYX.shape, (2.5, 2, 0.75, 0.5), strict=True
        ):
            file.createDimension(name, length)
            axis = file.createVariable(name, "i", ())
            axis.spacing, axis.step, axis.start = "regular__", np.float64(step), np.float64(0)
        image = file.createVariable("image", "f", ("time", "zspace", "yspace", "xspace"))
        image[:] = CZYX
        image.valid_range = np.array([0.0, 2000])
    if "minc1" in lacks:
        assert "a.mnc: it is MINC 1, which this build" in cli("info", "a.mnc", status=1)["error"]
        return
    assert np.array_equal(voxels(cli, tmp_path, "a.mnc"), CZYX)
    cli("convert", "a.mnc", "out.nii")
    assert nb.load(tmp_path / "out.nii").header.get_zooms() == (0.5, 0.75, 2, 2.5)
    (tmp_path / "a.mnc").write_bytes((tmp_path / "a.mnc").read_bytes()[:-200])
    assert "cut short" in cli("info", "a.mnc", status=1)["error"]
