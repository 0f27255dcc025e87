"""A model's labels of a real CT: corrections, names, masks and the warning about another scan's."""

from xml.etree import ElementTree

import nibabel as nb
import numpy as np
import pytest
from scipy import ndimage

LIVER, OUT = 5, 255


@pytest.fixture
def scan(data):
    return data / "ct/totalseg/example_ct_sm.nii.gz"


@pytest.fixture
def model(data):
    return nb.load(data / "ct/totalseg/example_seg.nii.gz")


@pytest.fixture
def correct(cli, tmp_path, scan, model):
    def run(labels, markers):
        if isinstance(labels, np.ndarray):
            nb.save(nb.Nifti1Image(labels, model.affine), tmp_path / "labels.nii")
            labels = "labels.nii"
        nb.save(nb.Nifti1Image(markers, model.affine), tmp_path / "markers.nii")
        options = ["--markers", "markers.nii", "--background", OUT, "--method", "adaptive", "-o", "out.nii"]
        report = cli("segment", scan, "--labels", labels, *options)
        return nb.load(tmp_path / "out.nii", mmap=False), " ".join(report["warnings"])

    return run


def deepest(mask):
    return np.unravel_index(ndimage.distance_transform_edt(np.pad(mask, 1))[1:-1, 1:-1, 1:-1].argmax(), mask.shape)


def distances_from(voxel, shape):
    return np.linalg.norm(np.moveaxis(np.indices(shape), 0, -1) - voxel, axis=-1)


def dab(voxel, label, shape):
    return (distances_from(voxel, shape) < 1.5).astype(np.uint8) * label


def names_in(image):
    (extension,) = image.header.extensions
    return {int(label.get("Key")): label.text for label in ElementTree.fromstring(extension.content).iter("Label")}


def test_a_dab_mends_the_liver_and_leaves_the_other_forty_alone(correct, model):
    whole = np.asarray(model.dataobj)
    assert len(np.unique(whole)) == 42
    liver = whole == LIVER
    rim = np.argwhere(liver[..., 15])
    bitten = liver & (distances_from([*rim[rim[:, 0].argmax()], 15], whole.shape) < 11)
    before = whole * ~bitten

    result, warnings = correct(before, dab(deepest(bitten), LIVER, whole.shape))

    after = np.asarray(result.dataobj)
    changed = after != before
    assert warnings == ""
    assert set(before[changed]) == {0} and set(after[changed]) == {LIVER}
    assert (after != whole).sum() < 0.3 * bitten.sum()
    assert distances_from(deepest(bitten), whole.shape)[changed].max() < 20


def test_markers_of_two_labels_wipe_out_nothing(correct, model):
    whole = np.asarray(model.dataobj)
    markers = sum(dab(deepest(whole == label), label, whole.shape) for label in (1, LIVER))
    result, _ = correct(model.get_filename(), markers)
    np.testing.assert_array_equal(result.dataobj, whole)
    assert names_in(result).items() >= {1: "spleen", LIVER: "liver"}.items()
    assert names_in(result) == names_in(model)


@pytest.mark.parametrize("change", [np.flipud, np.fliplr, lambda labels: np.roll(labels, (4, 3), (0, 1))])
def test_labels_that_lie_elsewhere_are_warned_about(correct, model, change):
    labels = change(np.asarray(model.dataobj))
    _, warnings = correct(labels, dab(deepest(labels == LIVER), LIVER, labels.shape))
    assert "Check that it belongs to this scan" in warnings


def test_a_folder_of_masks_is_one_set_of_named_objects(correct, model, tmp_path):
    whole = np.asarray(model.dataobj)
    (tmp_path / "masks").mkdir()
    for name, mask in {"a <lesion> & co": whole < 0, "liver": whole == LIVER, "spleen": whole == 1}.items():
        nb.save(nb.Nifti1Image(mask.astype(np.uint8), model.affine), tmp_path / f"masks/{name}.nii.gz")
    result, _ = correct("masks", dab(deepest(whole == LIVER), 2, whole.shape))
    np.testing.assert_array_equal(result.dataobj, 2 * (whole == LIVER) + 3 * (whole == 1))
    assert names_in(result) == {1: "a <lesion> & co", 2: "liver", 3: "spleen"}
