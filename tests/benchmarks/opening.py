"""From launch to the first slice, and the export of labels, beside SimpleITK."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import SimpleITK
from harness import Bench, print_table, seconds_of
from window import WITH_XVFB

SLICES = 600
READ_WITH_SIMPLEITK = """
import os, sys, time, SimpleITK
start, path = time.time(), sys.argv[1]
image = SimpleITK.ReadImage(SimpleITK.ImageSeriesReader.GetGDCMSeriesFileNames(path) if os.path.isdir(path) else path)
SimpleITK.GetArrayViewFromImage(image)[image.GetDepth() // 2].copy()
print(time.time() - float(sys.argv[2]), time.time() - start)
"""


def write_series(folder: Path, voxels: np.ndarray) -> None:
    """Uncompressed, and with a CT's usual intercept."""
    folder.mkdir()
    writer = SimpleITK.ImageFileWriter()
    writer.KeepOriginalImageUIDOn()
    for z, pixels in enumerate(voxels):
        image = SimpleITK.GetImageFromArray(pixels[None] - 1024)
        tags = {"0008|0060": "CT", "0020|000d": "1.2.3", "0020|000e": "1.2.3.4", "0008|0018": f"1.2.3.4.{z + 1}"}
        tags |= {"0020|0013": str(z), "0020|0032": f"0\\0\\{z}", "0028|1052": "-1024", "0028|1053": "1"}
        for tag, value in tags.items():
            image.SetMetaData(tag, value)
        writer.SetFileName(str(folder / f"{z}.dcm"))
        writer.Execute(image)


def launched(*command: object, under: tuple[Path, ...] = ()) -> str:
    """The command's last argument is the time of its launch."""
    words = [*under, "bash", "-c", 'exec "$@" "$EPOCHREALTIME"', "-", *command]
    return subprocess.run(list(map(str, words)), check=True, stdout=subprocess.PIPE, text=True).stdout


def opening_rows(bench: Bench, path: Path) -> list[list[object]]:
    def peer(figure: int) -> float:
        return float(launched(sys.executable, "-c", READ_WITH_SIMPLEITK, path).split()[figure])

    window = bench.programs / "tarn-window-benchmark"
    times = bench.race(
        {
            "window": lambda: json.loads(launched(window, "open", path, under=(WITH_XVFB,)))["first"],
            "script": lambda: peer(0),
            "read": lambda: bench.tarn("info", path)["seconds"]["read"],
            "ReadImage": lambda: peer(1),
        }
    )
    pairs = {"from launch to the first slice": ("window", "script"), "reading alone": ("read", "ReadImage")}
    return [
        [f"{path.name}, {job}", times[own], times[other], f"{times[other].median / times[own].median:.1f}"]
        for job, (own, other) in pairs.items()
    ]


def run(bench: Bench) -> None:
    head, brain = (bench.volumes.array(name).T for name in ("head-44m", "head-44m-brain"))
    slices = np.arange(SLICES) % len(head)
    scan, series, labels = (bench.scratch / name for name in ("scan.nii.gz", "series", "labels.nii"))
    SimpleITK.WriteImage(SimpleITK.GetImageFromArray(head[slices]), scan)
    write_series(series, head[slices])
    rows = opening_rows(bench, scan) + opening_rows(bench, series)

    mask, output = SimpleITK.GetImageFromArray(brain[slices]), bench.scratch / "labels.nii.gz"
    SimpleITK.WriteImage(mask, labels)
    own, other = bench.race(
        {
            "tarn": lambda: bench.tarn("convert", labels, output)["seconds"]["write"],
            "peer": seconds_of(SimpleITK.WriteImage, mask, output),
        }
    ).values()
    rows.append(["Export of labels.nii.gz", own, other, f"{other.median / own.median:.1f}"])
    print_table(f"Opening and exporting 512 x 512 x {SLICES} voxels", ["Job", "Tarn", "SimpleITK", "Speed ratio"], rows)
