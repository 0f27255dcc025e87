"""The chunked hierarchy under a memory limit, beside the same work in memory."""

from dataclasses import dataclass, field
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


@dataclass
class Size:
    shape: tuple[int, int, int]
    in_memory: list[dict[str, Any]] = field(default_factory=list)
    in_chunks: list[dict[str, Any]] = field(default_factory=list)

    def measure(self, bench: Bench) -> None:
        tree = bench.scratch / "tree.csv"
        command = ["hierarchy", tiled(bench, self.shape), "-o", bench.scratch / "labels.zarr", "--tree", tree]
        self.in_memory.append(bench.tarn(*command, *THRESHOLDS))
        expected = tree.read_bytes()
        self.in_chunks.append(bench.tarn(*command, *THRESHOLDS, "--memory", LIMIT))
        if tree.read_bytes() != expected or "chunks" in self.in_memory[-1]:
            raise RuntimeError("the trees differ, or this machine cannot do the run in memory")

    def row(self) -> list[object]:
        def median(reports: list[dict[str, Any]], key: str, *names: str) -> float:
            return Times([sum(report[key][name] for name in names) for report in reports]).median

        voxels = float(np.prod(self.shape))
        whole, parts = (median(reports, "seconds", "compute") for reports in (self.in_memory, self.in_chunks))
        serial = median(self.in_chunks, "stage_seconds", "Stitch", "Merge across chunks", "Tree")
        phases = [median(self.in_chunks, "seconds", phase) for phase in ("read", "write")]
        totals = [
            median(reports, "seconds", "read", "compute", "write") for reports in (self.in_memory, self.in_chunks)
        ]
        return [
            " × ".join(map(str, self.shape)),
            f"{12 * voxels / 1e9:.1f} GB",
            f"{max(report['peak_resident_bytes'] for report in self.in_chunks) / 1e6:.0f} MB",
            *(f"{1e9 * seconds / voxels:.1f}" for seconds in (whole, parts, serial, *phases)),
            f"{parts / whole:.2f}",
            f"{totals[1] / totals[0]:.2f}",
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
        "Ratio of the whole",
    ]
    sizes = [Size((edge, edge, edge)) for edge in (256, 384, 552, 800)]
    for size in sizes * bench.repeats:  # The sizes take turns too, so that a slow minute does not pass for growth.
        size.measure(bench)
    print_table("Hierarchy under --memory 512M, in ns a voxel", header, (size.row() for size in sizes))
