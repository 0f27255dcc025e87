"""What Tarn writes from labels, read by the programs it is meant for."""

import csv
import subprocess

import highdicom
import nibabel as nb
import nrrd
import numpy as np
import pydicom
import pytest
import tifffile
import trimesh
from PIL import Image
from test_dicom import COLUMNS, ROWS, write_slice

TABLE = 'LabelValue,Name,Color_R,Color_G,Color_B,Color_A\n2,=Leber groß,255,0,0,255\n7,"Cyst, left",0,0,255,255\n'


def sample_labels():
    labels = np.zeros((COLUMNS, ROWS, 5), np.uint8)
    labels[:4, 1:5, :3], labels[3:, 6:, 3:] = 2, 7
    return labels


def save(path, voxels, steps=(0.5, 2, 3)):
    """Saves a NIfTI file whose axes point left, posterior and superior, or the other way for a negative step."""
    nb.save(nb.Nifti1Image(voxels, np.diag([-steps[0], -steps[1], steps[2], 1])), path)


@pytest.mark.parametrize("extension", ["stl", "obj", "ply"])
@pytest.mark.parametrize("side", [1, -1])
def test_meshes_are_closed_and_face_outward(cli, tmp_path, extension, side):
    ball = np.linalg.norm(np.indices((21, 21, 21)) - 10, axis=0) < 10.5
    save(tmp_path / "ball.nii", ball.astype(np.uint8), (side, 2, 3))
    cli("mesh", "ball.nii", "-o", f"ball.{extension}")
    mesh = trimesh.load_mesh(tmp_path / f"ball.{extension}")
    assert mesh.is_watertight
    assert mesh.is_winding_consistent
    assert mesh.volume == pytest.approx(6 * ball.sum(), rel=0.05)
    np.testing.assert_allclose(mesh.center_mass, [10 * side, 20, 30], atol=0.1)


def test_statistics_match_numpy(cli, tmp_path):
    labels = sample_labels()
    image = np.random.default_rng(1).normal(1e4, 3, labels.shape)
    image[0, 1, 0] = np.nan
    save(tmp_path / "labels.nii", labels)
    save(tmp_path / "image.nii", image)
    cli("stats", "labels.nii", "--image", "image.nii", "-o", "stats.csv")
    rows = list(csv.DictReader((tmp_path / "stats.csv").read_text().splitlines()))
    assert [row["label"] for row in rows] == ["2", "7"]
    for row in rows:
        inside = labels == int(row["label"])
        values, where = image[inside], np.argwhere(inside)
        expected = [len(where), len(where) * 0.003, *(f(values) for f in (np.nanmean, np.nanstd, np.nanmin, np.nanmax))]
        expected += [*where.mean(0) * [0.5, 2, 3], *np.column_stack([where.min(0), where.max(0)]).ravel()]
        np.testing.assert_allclose([float(cell) for cell in list(row.values())[2:17]], expected, rtol=1e-7)


def test_slicer_segmentation_keeps_names_and_colours(cli, tmp_path):
    save(tmp_path / "labels.nii", sample_labels())
    (tmp_path / "names.csv").write_text(TABLE)
    cli("convert", "labels.nii", "out.seg.nrrd", "--names", "names.csv")
    voxels, header = nrrd.read(str(tmp_path / "out.seg.nrrd"))
    np.testing.assert_array_equal(voxels, sample_labels())
    fields = [header[f"Segment1_{key}"] for key in ("Name", "LabelValue", "Color", "Extent")]
    assert fields == ["Cyst, left", "7", "0 0 1", "0 5 1 7 0 4"]
    assert [row["name"] for row in cli("stats", "out.seg.nrrd")["labels"]] == ["=Leber groß", "Cyst, left"]


def test_dicom_seg_is_valid_and_refers_to_its_series(cli, tmp_path):
    study = {"StudyInstanceUID": "1.2.9", "FrameOfReferenceUID": "1.2.8", "PatientID": "A1", "SliceThickness": 3}
    for k in range(5):
        write_slice(tmp_path / f"scan/{k}", (0, 0, 3 * k), k, **study)
    save(tmp_path / "labels.nii", sample_labels())
    (tmp_path / "names.csv").write_text(TABLE)
    cli("convert", "labels.nii", "out.dcm", "--like", "scan", "--names", "names.csv")

    verdict = subprocess.run(["dciodvfy", tmp_path / "out.dcm"], capture_output=True, text=True, check=False).stderr
    assert "Segmentation" in verdict
    assert "Error" not in verdict, verdict
    seg = highdicom.seg.segread(tmp_path / "out.dcm")
    assert [segment.SegmentLabel for segment in seg.SegmentSequence] == ["=Leber groß", "Cyst, left"]
    sources = [pydicom.dcmread(tmp_path / f"scan/{k}").SOPInstanceUID for k in range(5)]
    pixels = seg.get_pixels_by_source_instance(sources, combine_segments=True)
    np.testing.assert_array_equal(np.array([0, 2, 7])[pixels.T], sample_labels())

    cli("convert", "out.dcm", "back.nii", "--like", "scan")
    np.testing.assert_array_equal(nb.load(tmp_path / "back.nii").get_fdata() != 0, sample_labels() != 0)


def test_tiff_and_numbered_pictures(cli, tmp_path):
    voxels = np.random.default_rng(2).integers(0, 65536, (12, 4, 5), np.uint16)
    (tmp_path / "stack").mkdir()
    for k, plane in enumerate(voxels):
        Image.fromarray(plane).save(tmp_path / f"stack/slice {k}.PNG")
    cli("convert", "stack", "out.tif")
    np.testing.assert_array_equal(tifffile.imread(tmp_path / "out.tif"), voxels)


def test_bzip2_nrrd(cli, tmp_path, lacks):
    nrrd.write(str(tmp_path / "in.nrrd"), sample_labels(), {"encoding": "bzip2"})
    if "bzip2" in lacks:
        assert "in.nrrd: it is compressed with bzip2" in cli("convert", "in.nrrd", "out.npy", status=1)["error"]
        return
    cli("convert", "in.nrrd", "out.npy")
    np.testing.assert_array_equal(np.load(tmp_path / "out.npy").T, sample_labels())
