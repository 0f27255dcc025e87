"""Real scans, against the independent readers."""

import nibabel as nb
import nrrd
import numpy as np
import pydicom
import pytest
import SimpleITK


def converted(cli, tmp_path, path):
    cli("convert", path, "out.nii")
    return nb.load(tmp_path / "out.nii", mmap=False)


@pytest.mark.slow
def test_every_nifti_file_matches_nibabel(cli, tmp_path, data):
    paths = [p for p in data.rglob("*") if p.name.endswith((".nii", ".nii.gz", ".hdr", ".hdr.gz"))]
    assert len(paths) > 40
    for path in paths:
        theirs = nb.load(path)
        if theirs.get_data_dtype().kind == "c":
            assert "complex" in cli("info", path, status=1)["error"]
        elif theirs.get_data_dtype().kind == "V":
            assert "colour" in cli("info", path)["warnings"][0]
        else:
            ours = converted(cli, tmp_path, path)
            expected = theirs.get_fdata().ravel("F")
            np.testing.assert_allclose(ours.get_fdata().ravel("F"), expected, rtol=1e-6, err_msg=str(path))
            np.testing.assert_allclose(ours.affine, theirs.affine, atol=1e-4, err_msg=str(path))


@pytest.mark.parametrize("name", ["ct/slicer_chest/CTChest4.nrrd", "mri/brain_tumour/brain1_image.nrrd"])
def test_nrrd_matches_pynrrd(cli, tmp_path, data, name):
    voxels, header = nrrd.read(str(data / name))
    ours = converted(cli, tmp_path, data / name)
    np.testing.assert_array_equal(ours.dataobj, voxels)
    flip = [-1, -1, 1] if header["space"].startswith("left") else 1
    np.testing.assert_allclose(ours.affine[:3, :3].T * flip, header["space directions"], atol=1e-4)
    np.testing.assert_allclose(ours.affine[:3, 3] * flip, header["space origin"], atol=1e-4)


@pytest.mark.parametrize("folder", ["ct_liver_crlm", "ct_compressed_totalseg", "sts002_CT/image"])
@pytest.mark.slow
def test_dicom_series_match_itk(cli, tmp_path, data, folder):
    files = SimpleITK.ImageSeriesReader.GetGDCMSeriesFileNames(str(data / "dicom" / folder))
    SimpleITK.WriteImage(SimpleITK.ReadImage(files), tmp_path / "theirs.nii")
    theirs, ours = nb.load(tmp_path / "theirs.nii"), converted(cli, tmp_path, data / "dicom" / folder.split("/")[0])
    np.testing.assert_array_equal(ours.get_fdata(), theirs.get_fdata())
    np.testing.assert_allclose(ours.affine, theirs.affine, atol=1e-3)


def test_every_encoding_of_a_multi_frame_file_gives_the_same_pixels(cli, tmp_path, data):
    folder = data / "dicom/enhanced_multiframe"
    expected = pydicom.dcmread(folder / "emri_small.dcm").pixel_array.T
    paths = list(folder.glob("emri_small*"))
    assert len(paths) == 5
    for path in paths:
        np.testing.assert_array_equal(converted(cli, tmp_path, path).dataobj, expected, err_msg=path.name)


def test_every_nrrd_file_has_pynrrd_values(cli, tmp_path, data, lacks):
    paths = [p for p in data.rglob("*") if p.suffix in (".nrrd", ".nhdr") and ".seg" not in p.suffixes]
    assert len(paths) > 15
    for path in paths:
        if "bzip2" in lacks and nrrd.read_header(str(path))["encoding"] in ("bzip2", "bz2"):
            assert "bzip2" in cli("convert", path, "out.npy", status=1)["error"]
            continue
        cli("convert", path, "out.npy")
        expected = nrrd.read(str(path))[0].ravel("F")
        np.testing.assert_array_equal(np.load(tmp_path / "out.npy").ravel(), expected, err_msg=str(path))


def test_dicom_seg_of_dcmqi_gives_its_source_labels(cli, data):
    folder = data / "dicom/seg_liver"
    cli("convert", folder / "liver.dcm", "ours.nii", "--like", folder / "ct")
    cli("convert", folder / "liver_seg.nrrd", "theirs.nii", "--like", folder / "ct")
    assert cli("compare", "ours.nii", "theirs.nii")["dice"] == {"1": 1}


def test_layers_of_a_slicer_segmentation_are_measured_whole_or_flattened_with_a_notice(cli, data):
    path = data / "ct/slicer_chest/SegmentationOverlapping.seg.nrrd"
    layers, header = nrrd.read(str(path))
    report = cli("stats", path)
    assert sum(row["voxels"] for row in report["labels"]) == np.count_nonzero(layers)
    assert {row["name"] for row in report["labels"]} == {v for k, v in header.items() if k.endswith("_Name")}
    assert "overlap" in " ".join(cli("convert", path, "flat.nii")["warnings"])
    assert sum(row["voxels"] for row in cli("stats", "flat.nii")["labels"]) == layers.any(axis=0).sum()


def test_parcellation_bears_out_the_paper(cli, data):
    def scores(*options):
        return cli("parcellate", data / "fmri/filtered_func_data.nii.gz", "-k", 100, "-o", "p.nii", *options)["scores"]

    contraction = scores()
    assert scores("--method", "add-edge")["balance"] < 0.011
    assert contraction["balance"] > 0.3
    assert contraction["adjacent"] > scores("--shuffle", 1)["adjacent"]
