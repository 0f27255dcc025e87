"""Shape, surface distances and SUV, against IBSI's published values, scikit-image, SciPy and the formulas."""

import nibabel as nb
import numpy as np
import pytest
from pydicom import Dataset
from scipy import ndimage, spatial
from skimage import measure
from test_dicom import write_slice

SPACING = np.array([0.8, 1.1, 2.5])


def save(path, voxels, spacing=SPACING):
    nb.save(nb.Nifti1Image(voxels.astype(np.uint8), np.diag([*spacing, 1])), path)


def blob(seed, shape=(40, 34, 18)):
    field = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=shape), 4, mode="constant")
    return field > np.quantile(field, 0.8)


def test_the_digital_phantom_has_ibsi_values(cli, tmp_path):
    mask = np.ones((4, 4, 5), bool)
    mask[1, 1, 0] = mask[2, 2, 2] = mask[2:, 0, 3:] = False
    save(tmp_path / "mask.nii", mask.T, (2, 2, 2))
    (row,) = cli("stats", "mask.nii")["labels"]
    assert row["millilitres"] == pytest.approx(0.592)
    assert row["surface_mm2"] == pytest.approx(388, abs=0.5)
    assert row["sphericity"] == pytest.approx(0.843, abs=0.001)
    assert row["diameter_mm"] == pytest.approx(13.1, abs=0.05)


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 0, 1), (1, 2, 0)])
def test_shapes_match_marching_cubes_in_any_order_of_axes(cli, tmp_path, order):
    labels = np.where(blob(1), 1, 2 * blob(2))
    nb.save(
        nb.Nifti1Image(labels.transpose(order).astype(np.uint8), np.diag([*SPACING, 1])[:, [*order, 3]]),
        tmp_path / "a.nii",
    )
    rows = cli("stats", "a.nii")["labels"]
    assert len(rows) == 2
    for row in rows:
        corners, faces, *_ = measure.marching_cubes(
            np.pad(labels == row["label"], 1), 0.5, spacing=SPACING, method="lorensen"
        )
        assert row["surface_mm2"] == pytest.approx(measure.mesh_surface_area(corners, faces), rel=0.003)
        assert row["diameter_mm"] == pytest.approx(spatial.distance.pdist(corners).max(), rel=1e-5)
        slices = (corners[np.isclose(corners[:, 2], z * SPACING[2])] for z in range(labels.shape[2] + 2))
        assert row["axial_diameter_mm"] == pytest.approx(
            max(spatial.distance.pdist(s).max() for s in slices if len(s)), rel=1e-5
        )


def test_an_ellipse_has_its_axes_as_diameter_and_perpendicular(cli, tmp_path):
    x, y = (np.indices((120, 120)) - 60) * 0.5
    save(
        tmp_path / "a.nii",
        (np.hypot((0.6 * x + 0.8 * y) / 25, (0.8 * x - 0.6 * y) / 10) <= 1)[..., None],
        (0.5, 0.5, 3),
    )
    (row,) = cli("stats", "a.nii")["labels"]
    assert (row["axial_diameter_mm"], row["perpendicular_mm"]) == pytest.approx((50, 20), abs=0.7)


def test_needle_shaped_voxels_are_measured(cli, tmp_path):
    save(tmp_path / "a.nii", np.ones((10, 10, 1)), (1e-5, 1e4, 1))
    (row,) = cli("stats", "a.nii")["labels"]
    assert row["axial_diameter_mm"] == pytest.approx(1e5)
    assert row["perpendicular_mm"] < 20


def test_surface_distances_match_scipy(cli, tmp_path):
    masks = blob(1), ndimage.binary_dilation(np.roll(blob(1), 3, 0))
    save(tmp_path / "a.nii", masks[0])
    save(tmp_path / "b.nii", np.where(masks[1], 1, 2 * blob(5)))
    surfaces = [mask & ~ndimage.binary_erosion(mask) for mask in masks]
    ways = [ndimage.distance_transform_edt(~to, SPACING)[start] for start, to in (surfaces, surfaces[::-1])]
    report = cli("compare", "a.nii", "b.nii", "--tolerance", 1.5)
    assert report["hausdorff95_mm"] == {"1": pytest.approx(max(np.percentile(way, 95) for way in ways)), "2": None}
    assert report["surface_dice"] == {"1": pytest.approx((np.concatenate(ways) <= 1.5).mean()), "2": 0}


HALF_LIFE = 6586.2
# For 80 kg and 200 MBq, an hour after the injection.
FACTOR = 80_000 / (200e6 * 2 ** (-3600 / HALF_LIFE))


def write_pet(folder, drug=(), private=(), **changes):
    dose = Dataset()
    dose.update(
        {
            "RadionuclideTotalDose": 200e6,
            "RadionuclideHalfLife": HALF_LIFE,
            "RadiopharmaceuticalStartTime": "090000",
            **dict(drug),
        }
    )
    series = Dataset()
    series.update(
        {
            "Modality": "PT",
            "Units": "BQML",
            "CorrectedImage": ["DECY", "ATTN"],
            "DecayCorrection": "START",
            "PatientWeight": 80,
        }
        | {"SeriesDate": "20240301", "SeriesTime": "100000", "AcquisitionDate": "20240301", "AcquisitionTime": "100000"}
        | {"RadiopharmaceuticalInformationSequence": [dose], **changes}
    )
    for group, maker, element, kind, value in private:
        series.private_block(group, maker, create=True).add_new(element, kind, value)
    for k in range(3):
        write_slice(folder / str(k), (0, 0, 3 * k), 1000, series)


LATER = {"SeriesTime": "150000", "AcquisitionTime": "100500"}
PHILIPS = (0x7053, "Philips PET Private Group")


@pytest.mark.parametrize(
    ("changes", "factor"),
    [
        ({}, FACTOR),
        (
            {"SeriesTime": "003000", "AcquisitionTime": "003000", "drug": {"RadiopharmaceuticalStartTime": "233000"}},
            FACTOR,
        ),
        (
            {"drug": {"RadiopharmaceuticalStartDateTime": "20240301090000.00", "RadiopharmaceuticalStartTime": "01"}},
            FACTOR,
        ),
        ({"SeriesTime": "150000"}, FACTOR),
        ({**LATER, "private": [(0x0009, "GEMS_PETD_01", 0x0D, "DT", "20240301100000.00")]}, FACTOR),
        ({**LATER, "ActualFrameDuration": 120_000, "FrameReferenceTime": 359_937}, FACTOR),
        ({"DecayCorrection": "ADMIN"}, 80_000 / 200e6),
        ({"Units": "GML"}, 1),
        ({"Units": "CNTS", "private": [(*PHILIPS, 0x00, "DS", 0.002)]}, 0.002),
        ({"Units": "CNTS", "private": [(*PHILIPS, 0x00, "DS", 0), (*PHILIPS, 0x09, "DS", 3)]}, 3 * FACTOR),
    ],
)
def test_suv_follows_qiba(cli, tmp_path, changes, factor):
    write_pet(tmp_path / "pet", **changes)
    cli("convert", "pet", "suv.nii", "--suv")
    np.testing.assert_allclose(nb.load(tmp_path / "suv.nii").get_fdata(), 1000 * factor, rtol=1e-5)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"PatientWeight": None}, "no Patient's Weight"),
        ({"PatientWeight": 80_000}, "other units"),
        ({"drug": {"RadionuclideTotalDose": None}}, "no Radionuclide Total Dose"),
        ({"drug": {"RadionuclideHalfLife": 0}}, "no Radionuclide Half Life"),
        ({"drug": {"RadiopharmaceuticalStartTime": None}}, "no Radiopharmaceutical Start Time"),
        ({"drug": {"RadiopharmaceuticalStartTime": "120000"}}, "half-lives before the scan"),
        ({"AcquisitionTime": None}, "no Acquisition Date and Time"),
        ({"DecayCorrection": "NONE"}, "Decay Correction"),
        ({"CorrectedImage": "DECY"}, "attenuation"),
        ({"Units": "CNTS"}, "no Philips scale factor"),
        ({"Units": "GML", "SUVType": "LBM"}, "not by body weight"),
        ({"Modality": "CT"}, "not a DICOM PET series"),
    ],
)
def test_suv_is_never_guessed(cli, tmp_path, changes, cause):
    write_pet(tmp_path / "pet", **changes)
    error = cli("convert", "pet", "suv.nii", "--suv", status=1)["error"]
    assert cause in error
    assert "pet" in error
    assert not (tmp_path / "suv.nii").exists()
