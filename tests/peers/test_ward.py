"""Ward's method, cleaning and the scores of `tarn-cli parcellate`, against scikit-learn and SciPy."""

import nibabel as nb
import numpy as np
import pytest
from scipy import ndimage, stats
from sklearn.cluster import AgglomerativeClustering
from sklearn.feature_extraction.image import grid_to_graph
from sklearn.metrics import adjusted_rand_score

SHAPE, FRAMES, PARCELS = (16, 15, 14), 41, 25
RANDOM = np.random.default_rng(0)
CONFOUNDS = RANDOM.normal(size=(FRAMES, 2))
MASK = np.sum((np.indices(SHAPE) - 7) ** 2, axis=0) < 22
SERIES = (
    1000
    + 9 * ndimage.gaussian_filter(RANDOM.normal(size=(*SHAPE, FRAMES)), (1, 1, 1, 0))
    + RANDOM.normal(size=(*SHAPE, 2)) @ CONFOUNDS.T
    + RANDOM.normal(size=(*SHAPE, 1)) * np.linspace(0, 4, FRAMES)
)


@pytest.fixture
def parcellate(cli, tmp_path):
    for name, array in {"run.nii": SERIES, "mask.nii": MASK.astype(np.uint8)}.items():
        nb.save(nb.Nifti1Image(array, np.diag([3, 3, 4, 1])), tmp_path / name)

    def run(*options, status=0):
        common = ("-k", PARCELS, "--mask", "mask.nii", "-o", "out.nii")
        report = cli("parcellate", "run.nii", *common, *options, status=status)
        return report, None if status else np.asarray(nb.load(tmp_path / "out.nii").dataobj)[MASK]

    return run


def ward(courses):
    clustering = AgglomerativeClustering(PARCELS, linkage="ward", connectivity=grid_to_graph(*SHAPE, mask=MASK))
    return clustering.fit_predict(stats.zscore(courses, axis=1))


def homogeneity(labels, courses):
    parcels = [courses[labels == label] for label in np.unique(labels) if np.sum(labels == label) > 1]
    means = [np.corrcoef(parcel)[np.triu_indices(len(parcel), 1)].mean() for parcel in parcels]
    return np.average(means, weights=[len(parcel) for parcel in parcels])


def test_ward_and_the_halves(parcellate):
    report, labels = parcellate("--method", "ward", "--split-half")
    assert adjusted_rand_score(labels, ward(SERIES[MASK])) == 1
    halves = SERIES[MASK][:, :20], SERIES[MASK][:, 21:]
    first, second = map(ward, halves)
    assert report["split_half"] == pytest.approx(
        {
            "adjusted_rand_index": adjusted_rand_score(first, second),
            "homogeneity": (homogeneity(first, halves[1]) + homogeneity(second, halves[0])) / 2,
        },
        abs=1e-6,
    )


@pytest.mark.parametrize("method", ["ward", "contraction", "add-edge"])
def test_homogeneity(parcellate, method):
    report, labels = parcellate("--method", method)
    assert report["scores"]["homogeneity"] == pytest.approx(homogeneity(labels, SERIES[MASK]), abs=1e-6)


@pytest.mark.parametrize(("separator", "header"), [("\t", "trans_x\trot_y\n"), ("   ", ""), (",", "a,b\n")])
def test_cleaning(parcellate, tmp_path, separator, header):
    rows = [list(map(str, row)) for row in CONFOUNDS]
    rows[0][1] = "n/a"
    (tmp_path / "confounds.tsv").write_text(header + "\n".join(separator.join(row) for row in rows))
    regressors = np.column_stack([np.ones(FRAMES), np.arange(FRAMES), CONFOUNDS])
    regressors[0, 3] = CONFOUNDS[1:, 1].mean()
    sigmas = 5 / np.sqrt(8 * np.log(2)) / np.array([3, 3, 4, np.inf])
    smooth = ndimage.gaussian_filter(SERIES, sigmas, mode="nearest", truncate=3)[MASK]
    clean = smooth - smooth @ np.linalg.pinv(regressors).T @ regressors.T
    report, labels = parcellate("--method", "ward", "--detrend", "--smooth", 5, "--confounds", "confounds.tsv")
    assert adjusted_rand_score(labels, ward(clean)) == 1
    assert report["scores"]["homogeneity"] == pytest.approx(homogeneity(labels, clean), abs=1e-5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a\n" + "1\n" * 40, "confounds.tsv: it has 40 rows, and the series has 41"),
        ("a\tb\n1\t2\n3\n", "confounds.tsv: line 3 has 1 values"),
        ("a\n1\nx\n", 'confounds.tsv: line 3 has "x"'),
        ("\n".join("\t".join(map(str, row)) for row in np.eye(FRAMES)), "use fewer confounds"),
    ],
    ids=["short", "ragged", "word", "wide"],
)
def test_confounds_that_do_not_fit(parcellate, tmp_path, text, cause):
    (tmp_path / "confounds.tsv").write_text(text)
    assert cause in parcellate("--confounds", "confounds.tsv", status=1)[0]["error"]


def test_the_automatic_mask_leaves_out_a_scalp_that_touches_the_brain(cli, tmp_path):
    offsets = np.indices((40, 40, 40)) - 20
    radius = np.sqrt(np.sum(offsets**2, axis=0))
    scalp = ((radius > 16) & (radius < 17.2) & (offsets[0] > 0)) | ((radius < 17) & (np.abs(offsets[1:]).max(0) == 0))
    series = (900 * ((radius < 13) | scalp))[..., None] + RANDOM.normal(20, 3, (40, 40, 40, 8))
    nb.save(nb.Nifti1Image(series, np.diag([3, 3, 3, 1])), tmp_path / "run.nii")
    cli("parcellate", "run.nii", "-k", 5, "-o", "out.nii")
    mask = np.asarray(nb.load(tmp_path / "out.nii").dataobj) > 0
    assert mask[radius < 13].all()
    assert not mask[radius > 16].any()
