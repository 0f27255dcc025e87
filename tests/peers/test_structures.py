"""RTSTRUCT, and segments that overlap, against plastimatch, dciodvfy, highdicom and pynrrd."""

import subprocess

import highdicom
import nibabel as nb
import nrrd
import numpy as np
import pydicom
import pytest
from test_dicom import COLUMNS, ROWS, write_slice

SHAPE = (COLUMNS, ROWS, 5)
GRID = np.diag([-0.5, -2, 3, 1])


@pytest.fixture
def scan(tmp_path):
    study = {"StudyInstanceUID": "1.2.9", "FrameOfReferenceUID": "1.2.8", "PatientID": "A1", "SliceThickness": 3}
    for k in range(SHAPE[2]):
        write_slice(tmp_path / f"scan/{k}", (0, 0, 3 * k), k, **study)
    return "scan"


@pytest.fixture
def masks(tmp_path):
    """Noise has every kind of hole and island. The lesion lies wholly in the gland."""
    gland = np.random.default_rng(3).random(SHAPE) < 0.75
    gland[:, :, 0] = np.pad(np.pad(np.ones((2, 4), bool), 1), 1, constant_values=True)
    objects = {"gland": gland, "lésion": gland & (np.indices(SHAPE)[1] < 2)}
    (tmp_path / "masks").mkdir()
    for name, mask in objects.items():
        nb.save(nb.Nifti1Image(mask.astype(np.uint8), GRID), tmp_path / f"masks/{name}.nii")
    return objects


def masks_in(folder):
    return {path.name.split(".")[0]: nb.load(path).get_fdata() > 0 for path in folder.iterdir()}


def errors_of_dciodvfy(path, kind):
    verdict = subprocess.run(["dciodvfy", path], capture_output=True, text=True, check=False).stderr
    assert kind in verdict
    return [line for line in verdict.splitlines() if line.startswith("Error")]


def read_by_plastimatch(structures, scan, folder):
    command = ["plastimatch", "convert", "--input", structures, "--fixed", scan, "--output-prefix", folder]
    subprocess.run([*command, "--prefix-format", "nii"], capture_output=True, check=True)
    return masks_in(folder)


@pytest.mark.parametrize("output", [["a.seg.nrrd"], ["a.dcm"], ["a.dcm", "--dicom", "rtstruct"]], ids=" ".join)
def test_overlapping_objects_come_back_whole(cli, tmp_path, scan, masks, output):
    assert cli("convert", "masks", *output, "--like", scan)["warnings"] == []
    report = cli("stats", output[0], "--image", scan)
    assert {row["name"]: row["voxels"] for row in report["labels"]} == {name: m.sum() for name, m in masks.items()}
    assert cli("compare", "masks", output[0])["dice"] == {"1": 1, "2": 1}
    cli("convert", output[0], "back", "--masks", "--like", scan)
    np.testing.assert_equal(masks_in(tmp_path / "back"), masks)
    assert "not empty" in cli("convert", output[0], "back", "--masks", "--like", scan, status=1)["error"]


def test_other_programs_see_the_overlap(cli, tmp_path, scan, masks):
    cli("convert", "masks", "a.seg.nrrd")
    layers, header = nrrd.read(str(tmp_path / "a.seg.nrrd"))
    for i, mask in enumerate(masks.values()):
        np.testing.assert_array_equal(
            layers[int(header[f"Segment{i}_Layer"])] == int(header[f"Segment{i}_LabelValue"]), mask
        )
    cli("convert", "masks", "a.dcm", "--like", scan)
    assert errors_of_dciodvfy(tmp_path / "a.dcm", "Segmentation") == []
    sources = [pydicom.dcmread(tmp_path / f"scan/{k}").SOPInstanceUID for k in range(SHAPE[2])]
    pixels = highdicom.seg.segread(tmp_path / "a.dcm").get_pixels_by_source_instance(sources)
    np.testing.assert_array_equal(pixels.T, list(masks.values()))


def test_one_label_a_voxel_names_what_is_lost(cli, tmp_path, masks):
    (warning,) = cli("convert", "masks", "a.nii")["warnings"]
    assert f"gland ({masks['lésion'].sum()})" in warning
    np.testing.assert_array_equal(nb.load(tmp_path / "a.nii").dataobj, masks["gland"] * 1 + masks["lésion"])


def test_each_object_can_have_an_stl_file(cli, tmp_path, masks):
    cli("mesh", "masks", "-o", "meshes", "--separate")
    for label, name in enumerate(masks, 1):
        cli("mesh", "masks", "-o", "one.stl", "--label", label)
        assert (tmp_path / f"meshes/{name}.stl").read_bytes() == (tmp_path / "one.stl").read_bytes()


@pytest.fixture
def structures(cli, tmp_path, scan, masks):
    cli("convert", "masks", "rt.dcm", "--like", scan, "--dicom", "rtstruct")
    return pydicom.dcmread(tmp_path / "rt.dcm")


def test_plastimatch_reads_holes_and_islands(cli, tmp_path, structures, masks):
    assert errors_of_dciodvfy(tmp_path / "rt.dcm", "RTStructureSet") == []
    assert structures.PatientID == "A1"
    cli("convert", "scan", "scan.nii")
    theirs = read_by_plastimatch(tmp_path / "rt.dcm", tmp_path / "scan.nii", tmp_path / "theirs")
    np.testing.assert_array_equal(theirs["gland"], masks["gland"])


def outline(x, y, z):
    contour = pydicom.Dataset()
    contour.ContourGeometricType, contour.NumberOfContourPoints = "CLOSED_PLANAR", 4
    corners = [(x[0], y[0]), (x[1], y[0]), (x[1], y[1]), (x[0], y[1])]
    contour.ContourData = [round(value, 3) for i, j in corners for value in (0.5 * i, 2 * j, 3 * z)]
    return contour


def test_nested_repeated_and_offset_outlines(cli, tmp_path, structures):
    outer, hole, island = ((-0.5, 5.5), (-0.5, 7.5)), ((0.5, 4.5), (0.5, 6.5)), ((1.5, 3.5), (1.5, 5.5))
    contours = [outline(*ring, 1.44) for ring in (outer, hole, island, outer)] + [
        outline(*island, z) for z in (2.44, 9)
    ]
    structures.ROIContourSequence[0].ContourSequence = contours
    for contour in structures.ROIContourSequence[1].ContourSequence:
        contour.ContourGeometricType = "POINT"
    structures.save_as(tmp_path / "rt.dcm")

    warnings = " ".join(cli("convert", "rt.dcm", "a.nii", "--like", "scan")["warnings"])

    expected = np.zeros(SHAPE)
    expected[:, :, 1] = np.pad(np.zeros((4, 6)), 1, constant_values=1)
    expected[2:4, 2:6, 1:3] = 1
    np.testing.assert_array_equal(nb.load(tmp_path / "a.nii").dataobj, expected)
    assert "closed contour were left out: lésion" in warnings
    assert "outside the scan, or around no voxel, were left out of: gland" in warnings


def test_contours_need_a_scan_that_they_lie_on(cli, tmp_path, structures):
    assert "--image or --like" in cli("stats", "rt.dcm", status=1)["error"]
    nb.save(
        nb.Nifti1Image(np.zeros(SHAPE, np.uint8), nb.affines.from_matvec(GRID[:3, :3], [0, 0, 99])),
        tmp_path / "far.nii",
    )
    assert "none of its contours" in cli("stats", "rt.dcm", "--image", "far.nii", status=1)["error"]
    structures.ROIContourSequence[0].ContourSequence[0].ContourData[2] = 9
    structures.save_as(tmp_path / "rt.dcm")
    assert "rt.dcm: its contours do not lie in" in cli("stats", "rt.dcm", "--image", "scan", status=1)["error"]
