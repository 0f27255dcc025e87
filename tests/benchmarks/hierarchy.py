"""The hierarchical watershed beside waterz: speed, and the best cut on electron microscopy."""

import contextlib
import os
from collections.abc import Iterator

import h5py
import numpy as np
import tifffile
import waterz
from harness import Bench, print_table, seconds_of
from volumes import Array, affinities_of, real_data

CUTS = np.linspace(0.02, 0.98, 49)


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


def run(bench: Bench) -> None:
    path = bench.volumes.path("affinities-256")
    affinities = np.load(path)
    command = ["hierarchy", path, "-o", bench.scratch / "labels.nii", "--tree", bench.scratch / "tree.csv"]
    command += ["--high", 0.98, "--low", 0.2, "--min-size", 25, "--merge-affinity", 0.1]
    peer = seconds_of(lambda: next(waterz.agglomerate(affinities, [0], aff_threshold_low=0.2, aff_threshold_high=0.98)))
    with silenced():
        times = bench.race({"tarn": bench.tarn_seconds(*command), "waterz": peer})
    ratio, memory = times["waterz"].median / times["tarn"].median, bench.tarn(*command)["working_bytes"] / 256**3
    header = ["Volume", "Tarn", "waterz", "Speed ratio", "Working bytes a voxel"]
    print_table("Hierarchical watershed", header, [[path.stem, *times.values(), f"{ratio:.1f}", f"{memory:.2f}"]])


def best_scores(bench: Bench, cuts: Iterator[Array]) -> list[object]:
    scores = []
    for cut in cuts:
        np.save(bench.scratch / "cut.npy", cut)
        scores.append(bench.tarn("compare", bench.scratch / "cut.npy", bench.scratch / "truth.npy"))
    return [f"{min(score[key] for score in scores):.3f}" for key in ("variation_of_information", "adapted_rand_error")]


def tarn_cuts(bench: Bench, linkage: str) -> Iterator[Array]:
    labels, tree, cut = (bench.scratch / name for name in ("labels.npy", "tree.csv", "ours.npy"))
    bench.tarn("hierarchy", bench.scratch / "affinities.npy", "-o", labels, "--tree", tree, "--linkage", linkage)
    for affinity in CUTS:
        bench.tarn("cut", labels, "--tree", tree, "--affinity", affinity, "-o", cut)
        yield np.load(cut)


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
        np.save(bench.scratch / "truth.npy", truth)
        for linkage in ("single", "mean"):
            yield [name, f"Tarn, {linkage} linkage", *best_scores(bench, tarn_cuts(bench, linkage))]
        with silenced():
            scores = best_scores(bench, map(np.asarray, waterz.agglomerate(affinities, list(CUTS))))
        yield [name, "waterz", *scores]


def run_accuracy(bench: Bench) -> None:
    header = ["Sample", "Method", "Variation of information", "Adapted Rand error"]
    print_table("Best cut on electron microscopy", header, accuracy_rows(bench))
