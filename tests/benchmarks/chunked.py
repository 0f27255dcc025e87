"""The chunked hierarchy under a memory limit, beside the same work in memory."""

from pathlib import Path
from typing import Any

import numpy as np
from harness import Bench, Times, print_table

LIMIT = 512_000_000
THRESHOLDS = ["--high", 0.98, "--low", 0.2, "--min-size", 25, "--merge-affinity", 0.1]


def tiled(bench: Bench, shape: tuple[int, int, int]) -> Path:
    """affinities-256, repeated. It is written a slice at a time, and so need not fit in memory either."""
    path = bench.volumes.folder / f"affinities-{'x'.join(map(str, shape))}.npy"
    if not path.exists():
        tile = np.load(bench.volumes.path("affinities-256"))
        with (unfinished := path.with_stem("unfinished")).open("wb") as file:
            np.lib.format.write_array_header_1_0(file, {"descr": "<f4", "fortran_order": False, "shape": (3, *shape)})
            for channel in tile:
                for z in range(shape[0]):
                    np.pad(channel[z % 256], [(0, length - 256) for length in shape[1:]], mode="wrap").tofile(file)
        unfinished.rename(path)
    return path


def row(bench: Bench, shape: tuple[int, int, int]) -> list[object]:
    path, voxels = tiled(bench, shape), float(np.prod(shape))
    command = [
        "hierarchy",
        path,
        "-o",
        bench.scratch / "labels.zarr",
        "--tree",
        bench.scratch / "tree.csv",
        *THRESHOLDS,
    ]
    in_memory: list[dict[str, Any]] = []
    in_chunks: list[dict[str, Any]] = []
    trees = set()
    for _ in range(bench.repeats):
        for reports, options in ((in_memory, []), (in_chunks, ["--memory", LIMIT])):
            reports.append(bench.tarn(*command, *options))
            trees.add((bench.scratch / "tree.csv").read_bytes())
    if len(trees) != 1 or "chunks" in in_memory[0]:
        raise RuntimeError("the trees differ, or this machine cannot do the run in memory")
    whole, parts = (
        Times([report["seconds"]["compute"] for report in reports]).median for reports in (in_memory, in_chunks)
    )
    phases = {phase: Times([report["seconds"][phase] for report in in_chunks]).median for phase in ("read", "write")}
    stages = in_chunks[-1]["stage_seconds"]
    serial = sum(stages[stage] for stage in ("Stitch", "Merge across chunks", "Tree"))
    return [
        " × ".join(map(str, shape)),
        f"{path.stat().st_size / 1e9:.1f} GB",
        f"{max(report['peak_resident_bytes'] for report in in_chunks) / 1e6:.0f} MB",
        *(f"{1e9 * seconds / voxels:.1f}" for seconds in (whole, parts, serial, *phases.values())),
        f"{parts / whole:.2f}",
    ]


def run(bench: Bench) -> None:
    header = [
        "Voxels",
        "Input",
        "Peak memory",
        "In memory",
        "In chunks",
        "Of that, on one rank",
        "Read",
        "Write",
        "Compute ratio",
    ]
    shapes = [(256, 256, 256), (384, 384, 384), (552, 552, 552), (800, 800, 800)]
    print_table("Hierarchy under --memory 512M, in ns a voxel", header, (row(bench, shape) for shape in shapes))
