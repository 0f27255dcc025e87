"""Fragments, masks and linkages of `tarn-cli hierarchy`, and touching objects, against NumPy."""

import itertools

import numpy as np
import pytest
import tifffile
from scipy import ndimage

SHAPE = (12, 20, 33)
AFFINITIES = np.random.default_rng(0).random((3, *SHAPE), dtype=np.float32)
SEEDED = ("--fragments", "seeded")


@pytest.fixture
def build(cli, tmp_path):
    def run(array, *options):
        np.save(tmp_path / "in.npy", array)
        report = cli("hierarchy", "in.npy", "-o", "out.npy", "--tree", "tree.csv", *options)
        tree = [list(map(float, row.split(","))) for row in (tmp_path / "tree.csv").read_text().split()[1:]]
        return np.load(tmp_path / "out.npy"), tree, report

    return run


def edges_between(first, second):
    for axis in range(3):
        a, b, values = (np.moveaxis(x, axis, 0) for x in (first, second, AFFINITIES[axis]))
        yield from values[1:][(a[1:] & b[:-1]) | (b[1:] & a[:-1])]


@pytest.mark.parametrize("chunks", [(), ("--chunk", 8)])
def test_quantile_linkage_on_own_fragments(build, tmp_path, chunks):
    given = 7 * (1 + np.indices(SHAPE)[2] // 11 + 3 * (np.indices(SHAPE)[1] // 7))
    np.save(tmp_path / "own.npy", given)
    labels, tree, _ = build(AFFINITIES, "--fragments", "own.npy", "--linkage", "quantile", "--quantile", 0.3, *chunks)
    np.testing.assert_array_equal(labels, given)
    assert len(tree) == 8
    for a, b, affinity in tree:
        scores = {
            pair: np.quantile(edges, 0.3, method="inverted_cdf")
            for pair in itertools.combinations(np.unique(labels), 2)
            if (edges := list(edges_between(labels == pair[0], labels == pair[1])))
        }
        first, second = sorted(labels[given == end][0] for end in (a, b))
        assert affinity == pytest.approx(scores[first, second], abs=1 / 256)
        assert affinity == pytest.approx(max(scores.values()), abs=1 / 256)
        labels[labels == second] = first


@pytest.mark.parametrize("options", [SEEDED, ("--min-size", 0), (*SEEDED, "--chunk", 8)])
def test_a_mask_is_filled_and_nothing_crosses_its_gap(build, tmp_path, options):
    mask = np.abs(np.indices(SHAPE)[2] - 16) > 0
    np.save(tmp_path / "mask.npy", mask)
    labels, tree, report = build(AFFINITIES, "--mask", "mask.npy", *options)
    np.testing.assert_array_equal(labels > 0, mask)
    assert len(tree) == report["count"] - 2


@pytest.mark.parametrize("chunks", [(), ("--chunk", 8)])
def test_fragments_that_are_apart_or_sparse_get_a_warning(build, tmp_path, chunks):
    np.save(tmp_path / "own.npy", np.indices(SHAPE)[2] % 4 * (np.indices(SHAPE)[2] % 2) * 10**9)
    labels, _, report = build(AFFINITIES, "--fragments", "own.npy", *chunks)
    assert labels.max() == 2
    assert all(words in " ".join(report["warnings"]) for words in ("touch no other", "numbered from 1"))


@pytest.mark.parametrize("channels", [9, 12])
def test_long_range_channels_are_passed_over(build, channels):
    padded = np.concatenate([AFFINITIES, np.full((channels - 3, *SHAPE), np.nan, np.float32)])
    labels, _, report = build(padded, *SEEDED)
    np.testing.assert_array_equal(labels, build(AFFINITIES, *SEEDED)[0])
    assert any("long-range" in warning for warning in report["warnings"])


def test_a_boundary_map_is_not_taken_for_a_scan_in_silence(build):
    def warns(array, *options):
        return any("--input boundaries" in warning for warning in build(array, *options)[2]["warnings"])

    assert warns(AFFINITIES[0])
    assert warns((AFFINITIES[0] > 0.7).astype(np.uint8) * 255)
    assert not warns(AFFINITIES[0], "--input", "intensity")
    assert not warns(AFFINITIES[0] * 1000)


def test_a_tree_of_other_labels_is_refused(build, cli, tmp_path):
    other = build(AFFINITIES[:, ::-1], "--min-size", 20)
    (tmp_path / "tree.csv").rename(tmp_path / "other.csv")
    assert build(AFFINITIES, "--min-size", 15)[2]["count"] > other[2]["count"]
    cut = ("cut", "out.npy", "--count", 9, "-o", "cut.npy", "--tree")
    assert "other.csv: it belongs to other labels" in cli(*cut, "other.csv", status=1)["error"]
    assert not any("labels" in warning for warning in cli(*cut, "tree.csv")["warnings"])


def test_touching_balls_part_and_an_ellipsoid_stays_whole(cli, tmp_path):
    z, y, x = np.indices((40, 90, 100)) * np.array([2, 1, 1])[:, None, None, None]
    balls = [((20, 20, 20), 10), ((20, 22, 36), 10), ((22, 36, 42), 7), ((36, 20, 20), 9)]
    shape = sum((z - a) ** 2 + (y - b) ** 2 + (x - c) ** 2 <= r**2 for (a, b, c), r in balls) > 0
    shape |= ((z - 50) / 9) ** 2 + ((y - 65 - (x - 50) / 3) / 9) ** 2 + ((x - 50) / 30) ** 2 <= 1
    assert ndimage.label(shape)[1] == 2
    metadata = {"axes": "ZYX", "spacing": 2, "unit": "um"}
    tifffile.imwrite(tmp_path / "in.tif", shape.astype(np.uint8), imagej=True, resolution=(1, 1), metadata=metadata)
    assert cli("components", "in.tif", "--split-touching", "-o", "out.npy")["count"] == 5
    labels = np.load(tmp_path / "out.npy")
    np.testing.assert_array_equal(labels > 0, shape)
    for (a, b, c), radius in balls:
        assert 2 * np.sum(labels == labels[a // 2, b, c]) == pytest.approx(4 / 3 * np.pi * radius**3, rel=0.15)
