"""Files that other programs wrote read the same here, and the other way round."""

import gzip

import nibabel as nb
import nrrd
import numpy as np
import pytest
import SimpleITK
import tifffile

RAS_TO_LPS = np.diag([-1.0, -1, 1, 1])
OBLIQUE = np.array([[0, -1.2, 1.35, 10], [0.5, 0, 0, -20], [0, 0.9, 1.8, 30], [0, 0, 0, 1]])
VOXELS = np.arange(4 * 5 * 6, dtype=np.int16).reshape(4, 5, 6)


def read_with_itk(path):
    image = SimpleITK.ReadImage(path)
    affine = np.eye(4)
    affine[:3, :3] = np.reshape(image.GetDirection(), (3, 3)) * image.GetSpacing()
    affine[:3, 3] = image.GetOrigin()
    return SimpleITK.GetArrayFromImage(image).T, RAS_TO_LPS @ affine


@pytest.mark.parametrize("extension", ["nii", "nii.gz", "nrrd", "mha"])
def test_itk_reads_what_we_write_and_we_read_what_it_writes(cli, tmp_path, extension):
    nb.save(nb.Nifti1Image(VOXELS, OBLIQUE), tmp_path / "source.nii")
    cli("convert", "source.nii", f"ours.{extension}")
    voxels, affine = read_with_itk(tmp_path / f"ours.{extension}")
    np.testing.assert_array_equal(voxels, VOXELS)
    np.testing.assert_allclose(affine, OBLIQUE, atol=1e-5)

    SimpleITK.WriteImage(SimpleITK.ReadImage(tmp_path / "source.nii"), tmp_path / f"theirs.{extension}")
    cli("convert", f"theirs.{extension}", "back.nii")
    back = nb.load(tmp_path / "back.nii")
    np.testing.assert_array_equal(back.dataobj, VOXELS)
    np.testing.assert_allclose(back.get_sform(), OBLIQUE, atol=1e-5)
    np.testing.assert_allclose(back.get_qform(), OBLIQUE, atol=1e-5)


@pytest.mark.parametrize(("qform", "sform"), [(0, 0), (1, 0), (0, 4), (1, 2)])
def test_labels_keep_both_nifti_transforms_exactly(cli, tmp_path, qform, sform):
    skewed = OBLIQUE.copy()
    skewed[0, 0] = 0.01
    for name, voxels in [("image.nii", VOXELS), ("markers.nii", (VOXELS % 50 == 0) * (1 + VOXELS // 60))]:
        image = nb.Nifti1Image(voxels.astype(np.int16), None)
        image.set_qform(OBLIQUE, qform)
        image.set_sform(skewed, sform)
        nb.save(image, tmp_path / name)
    cli("segment", "image.nii", "--markers", "markers.nii", "-o", "labels.nii.gz")
    source, labels = nb.load(tmp_path / "image.nii"), nb.load(tmp_path / "labels.nii.gz")
    np.testing.assert_array_equal(labels.affine, source.affine)
    np.testing.assert_array_equal(labels.get_qform(), source.get_qform())
    assert (labels.header["qform_code"], labels.header["sform_code"]) == (qform, sform)
    origin = cli("info", "labels.nii.gz")["origin"]
    np.testing.assert_allclose(origin, (RAS_TO_LPS @ source.affine)[:3, 3], atol=1e-5)


@pytest.mark.parametrize("kind", [nb.Nifti1Image, nb.Nifti2Image, nb.Nifti1Pair, nb.Nifti2Pair])
@pytest.mark.parametrize("byte_order", "<>")
def test_nifti_versions_pairs_byte_orders_and_scaling(cli, tmp_path, kind, byte_order):
    image = kind(VOXELS * 0.37 - 5, OBLIQUE, kind.header_class(endianness=byte_order))
    image.set_data_dtype(np.int16)
    path = tmp_path / ("source" + kind.valid_exts[0])
    nb.save(image, path)
    cli("convert", path, "out.nrrd")
    np.testing.assert_allclose(nrrd.read(str(tmp_path / "out.nrrd"))[0], nb.load(path).get_fdata(), atol=1e-4)


def test_a_plane_stays_two_dimensional(cli, tmp_path):
    nrrd.write(str(tmp_path / "plane.nrrd"), VOXELS[0], {"spacings": [0.5, 2]})
    for name in ["out.nii", "out.nrrd", "out.mha"]:
        cli("convert", "plane.nrrd", name)
        image = SimpleITK.ReadImage(tmp_path / name)
        assert (image.GetSize(), image.GetSpacing()) == ((5, 6), (0.5, 2))


@pytest.mark.parametrize("frame_axis", [0, 3])
def test_nrrd_frames_on_either_side(cli, tmp_path, frame_axis):
    series = np.stack([VOXELS, VOXELS + 200], axis=3)
    directions, kinds = [[2, 0, 0], [0, 3, 0], [0, 0, 4]], ["domain"] * 3
    directions.insert(frame_axis, [np.nan] * 3)
    kinds.insert(frame_axis, "list")
    header = {"space": "right-anterior-superior", "space directions": directions, "kinds": kinds}
    nrrd.write(str(tmp_path / "series.nrrd"), np.moveaxis(series, 3, frame_axis), header)
    cli("convert", "series.nrrd", "out.nii")
    np.testing.assert_array_equal(nb.load(tmp_path / "out.nii").dataobj, series)
    np.testing.assert_allclose(nb.load(tmp_path / "out.nii").affine, np.diag([2, 3, 4, 1]))


def test_metaimage_with_separate_big_endian_data(cli, tmp_path):
    header = "NDims = 3\r\nDimSize = 4 5 6\r\nElementType = MET_SHORT\r\nElementByteOrderMSB = True\r\n"
    (tmp_path / "data.raw").write_bytes(b"skip" + VOXELS.astype(">i2").tobytes("F"))
    for size in (4, -1):
        (tmp_path / "image.mhd").write_text(f"{header}HeaderSize = {size}\r\nElementDataFile = data.raw\r\n")
        cli("convert", "image.mhd", "out.nii")
        np.testing.assert_array_equal(nb.load(tmp_path / "out.nii").dataobj, VOXELS)
    (tmp_path / "data.raw").write_bytes(b"short")
    assert cli("info", "image.mhd", status=1)["error"] == "data.raw: the file is cut short"


def test_a_series_of_single_slices_survives_tiff(cli, tmp_path):
    np.save(tmp_path / "in.npy", np.zeros((5, 1, 6, 7), np.uint8))
    cli("convert", "in.npy", "out.tif")
    assert (cli("info", "out.tif")["size"], cli("info", "out.tif")["frames"]) == ([7, 6, 1], 5)


@pytest.mark.parametrize("command", [["components"], ["hierarchy", "--tree", "tree.csv"], ["filter", "minima"]])
def test_no_output_replaces_a_slice_of_the_input(cli, tmp_path, command):
    (tmp_path / "stack").mkdir()
    for number in range(3):
        tifffile.imwrite(tmp_path / f"stack/{number}.tif", np.eye(4, dtype=np.uint8))
    assert "this is the image itself" in cli(*command, "stack", "-o", "stack/1.tif", status=1)["error"]


def test_gzip_in_many_members_and_damaged(cli, tmp_path):
    voxels = np.random.default_rng(0).integers(0, 3000, (90, 80, 70), np.int16)
    whole = nb.Nifti1Image(voxels, np.eye(4)).to_bytes()
    members = [gzip.compress(whole[start : start + 7001]) for start in range(0, len(whole), 7001)]
    (tmp_path / "in.nii.gz").write_bytes(b"".join([gzip.compress(b""), *members, gzip.compress(b""), bytes(9)]))
    cli("convert", "in.nii.gz", "out.nii.gz")
    np.testing.assert_array_equal(nb.load(tmp_path / "out.nii.gz").dataobj, voxels)
    single = gzip.compress(whole)
    for cause, data in {"cut short": single[:-3], "damaged": single[:-8] + bytes(4) + single[-4:]}.items():
        (tmp_path / "in.nii.gz").write_bytes(data)
        assert cause in cli("info", "in.nii.gz", status=1)["error"]
