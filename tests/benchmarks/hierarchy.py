"""The hierarchical watershed beside waterz: speed, and the best cut on electron microscopy."""

import contextlib
import os
from collections.abc import Callable, Iterator
from typing import Any

import h5py
import numpy as np
import tifffile
import waterz
from harness import Bench, print_table, seconds_of
from scipy import ndimage, sparse, stats
from skimage.segmentation import watershed
from volumes import Array, affinities_of, real_data

CUTS = np.linspace(0.005, 0.995, 199)
QUANTILE_SCORE = "OneMinus<HistogramQuantileAffinity<RegionGraphType, 75, ScoreValue, 256, false>>"


@contextlib.contextmanager
def silenced() -> Iterator[None]:
    """waterz prints its progress from C++."""
    original, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    try:
        yield
    finally:
        os.dup2(original, 1)
        os.close(original)
        os.close(nowhere)


def seeded_fragments(boundaries: Array, window: int) -> Array:
    """What users of waterz give it: a watershed from the maxima of the distance to the boundaries."""
    distance = ndimage.distance_transform_edt(boundaries < 0.5)
    seeds, _ = ndimage.label((ndimage.maximum_filter(distance, window) == distance) & (distance > 0))
    return np.asarray(watershed(boundaries, seeds), np.uint64)


def run(bench: Bench) -> None:
    path = bench.volumes.path("affinities-256")
    affinities = np.load(path)
    command = ["hierarchy", path, "-o", bench.scratch / "labels.nii", "--tree", bench.scratch / "tree.csv"]
    cases: dict[str, tuple[list[object], Callable[[], object]]] = {
        "Steepest ascent": (
            ["--high", 0.98, "--low", 0.2, "--min-size", 25, "--merge-affinity", 0.1],
            lambda: next(waterz.agglomerate(affinities, [0], aff_threshold_low=0.2, aff_threshold_high=0.98)),
        ),
        "Seeded, with quantile linkage": (
            ["--fragments", "seeded", "--linkage", "quantile"],
            lambda: next(waterz.agglomerate(affinities, [1], fragments=seeded_fragments(1 - affinities.mean(0), 10))),
        ),
    }
    rows: list[list[object]] = []
    for name, (options, peer) in cases.items():
        with silenced():
            times = bench.race({"tarn": bench.tarn_seconds(*command, *options), "waterz": seconds_of(peer)})
        ratio = times["waterz"].median / times["tarn"].median
        memory = bench.tarn(*command, *options)["working_bytes"] / 256**3
        rows.append([name, *times.values(), f"{ratio:.1f}", f"{memory:.2f}"])
    header = ["Fragments", "Tarn", "waterz", "Speed ratio", "Working bytes a voxel"]
    print_table(f"Hierarchical watershed on {path.stem}", header, rows)


def best_scores(bench: Bench, fragments: Array, truth: Array, cuts: Iterator[Array]) -> list[object]:
    """Each cut is a label for each fragment. The one with the least variation of information is scored."""
    (rows, columns), counts = np.unique([fragments[truth > 0], truth[truth > 0]], axis=1, return_counts=True)

    def entropy(keys: Array) -> float:
        return float(stats.entropy(np.bincount(np.unique(keys, return_inverse=True)[1], counts)))

    best = min(cuts, key=lambda cut: 2 * entropy(cut[rows] * (columns.max() + 1) + columns) - entropy(cut[rows]))
    np.save(bench.scratch / "cut.npy", best[fragments] + 1)
    np.save(bench.scratch / "truth.npy", truth)
    scores = bench.tarn("compare", bench.scratch / "cut.npy", bench.scratch / "truth.npy")
    return [f"{scores[key]:.3f}" for key in ("variation_of_information", "adapted_rand_error")]


def tarn_scores(bench: Bench, truth: Array, options: list[str]) -> list[object]:
    labels, tree = bench.scratch / "labels.npy", bench.scratch / "tree.csv"
    size = (
        bench.tarn("hierarchy", bench.scratch / "affinities.npy", "-o", labels, "--tree", tree, *options)["count"] + 1
    )
    a, b, affinity = np.loadtxt(tree, delimiter=",", skiprows=1).T
    graphs = (
        sparse.coo_array((affinity >= cut, (a.astype(int), b.astype(int))), (size, size)).toarray() for cut in CUTS
    )
    cuts = (sparse.csgraph.connected_components(graph, directed=False)[1] for graph in graphs)
    return best_scores(bench, np.load(labels).astype(int), truth, cuts)


def waterz_scores(bench: Bench, truth: Array, affinities: Array, fragments: Array, **options: Any) -> list[object]:
    samples = np.r_[0, np.unique(fragments, return_index=True)[1]]
    with silenced():
        merged = waterz.agglomerate(affinities, list(CUTS), fragments=fragments.copy(), **options)
        return best_scores(
            bench, fragments.astype(int), truth, (np.asarray(cut).flat[samples].astype(int) for cut in merged)
        )


def accuracy_rows(bench: Bench) -> Iterator[list[object]]:
    gala, snemi = real_data() / "em/gala", real_data() / "em/snemi_mini"
    samples = {
        "gala": (h5py.File(gala / "train-p1.lzf.h5")["stack"][:], h5py.File(gala / "train-gt.lzf.h5")["stack"][:]),
        "SNEMI3D": (
            1 - tifffile.imread(snemi / "train-probabilities.tif") / 255,
            tifffile.imread(snemi / "train-labels.tif"),
        ),
    }
    for name, (boundaries, truth) in samples.items():
        affinities = affinities_of(boundaries).astype(np.float32)
        np.save(bench.scratch / "affinities.npy", affinities)
        for fragments, linkage in (("steepest", "single"), ("seeded", "mean"), ("seeded", "quantile")):
            scores = tarn_scores(bench, truth, ["--fragments", fragments, "--linkage", linkage])
            yield [name, f"Tarn, {fragments}, {linkage}", *scores]
        for linkage, options in {"mean": {}, "75% quantile": {"scoring_function": QUANTILE_SCORE}}.items():
            for window in (5, 10):
                scores = waterz_scores(bench, truth, affinities, seeded_fragments(boundaries, window), **options)
                yield [name, f"waterz, seeds in a window of {window}, {linkage}", *scores]


def run_accuracy(bench: Bench) -> None:
    header = ["Sample", "Method", "Variation of information", "Adapted Rand error"]
    print_table("Best cut on electron microscopy", header, accuracy_rows(bench))
