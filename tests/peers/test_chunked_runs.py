"""`tarn-cli hierarchy` in chunks, as processes: under a memory limit, killed, on a full disk, and under mpirun."""

import json
import os
import resource
import shlex
import signal
import subprocess
import time

import h5py
import numpy as np
import pytest
import zarr
from scipy import ndimage

OPTIONS = ["--high", "0.95", "--low", "0.2", "--min-size", "25", "--merge-affinity", "0.1"]
# Ranks talk through shared memory, and to their launcher over the loopback interface.
MPIRUN = shlex.split("mpirun --allow-run-as-root --oversubscribe --bind-to none --mca pml ob1 --mca btl self,vader")
MPIRUN += shlex.split("--mca btl_vader_single_copy_mechanism none --mca oob_tcp_if_include lo --mca plm isolated")


def command(*words, ranks=0):
    launcher = [*MPIRUN, "-np", str(ranks)] if ranks else []
    return [*launcher, os.environ["TARN_CLI"], "hierarchy", *map(str, words), *OPTIONS, "--json", "--quiet"]


def run(folder, *words, ranks=0, **options):
    result = subprocess.run(command(*words, ranks=ranks), cwd=folder, capture_output=True, timeout=120, **options)
    return json.loads(result.stdout)


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    """Affinities in 8 bits, so with many ties and plateaus, and their result in memory."""
    folder = tmp_path_factory.mktemp("sample")
    noise = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(3, 70, 90, 100)), (1, 1.5, 1.5, 1.5))
    np.save(folder / "in.npy", (127 + 1500 * noise).clip(0, 255).astype(np.uint8))
    assert "chunks" not in run(folder, "in.npy", "-o", "out.npy", "--tree", "tree.csv")
    return folder


def check(sample, folder, labels=None):
    np.testing.assert_array_equal(
        np.load(folder / "out.npy") if labels is None else labels, np.load(sample / "out.npy")
    )
    assert (folder / "tree.csv").read_text() == (sample / "tree.csv").read_text()


def test_every_input_format(sample, tmp_path):
    values = np.load(sample / "in.npy")
    np.save(tmp_path / "fortran.npy", np.asfortranarray(values))
    zarr.create_array(tmp_path / "in.zarr", data=values, chunks=(1, 30, 30, 30))
    with h5py.File(tmp_path / "in.h5", "w") as file:
        file.create_dataset("a", data=values, chunks=(3, 16, 16, 16), compression="gzip")
    for source, edge in (("fortran.npy", 33), ("in.zarr", 40), ("in.h5", 64)):
        assert run(tmp_path, source, "-o", "out.npy", "--tree", "tree.csv", "--chunk", edge)["chunks"]["count"] > 1
        check(sample, tmp_path)


@pytest.mark.parametrize("ranks", [1, 3])
def test_ranks(sample, tmp_path, ranks):
    report = run(tmp_path, sample / "in.npy", "-o", "out.zarr", "--tree", "tree.csv", "--chunk", 32, ranks=ranks)
    assert report["chunks"]["ranks"] == ranks
    check(sample, tmp_path, zarr.open(tmp_path / "out.zarr")["0"])
    assert {path.name for path in tmp_path.iterdir()} == {"out.zarr", "tree.csv"}


def test_memory_is_a_promise(tmp_path):
    np.save(tmp_path / "in.npy", np.random.default_rng(1).random((3, 160, 200, 200), np.float32))
    report = run(tmp_path, "in.npy", "-o", "out.h5", "--tree", "tree.csv", "--memory", "100M")
    assert report["peak_resident_bytes"] <= 100e6
    assert report["count"] == run(tmp_path, "in.npy", "-o", "all.npy", "--tree", "all.csv")["count"]
    assert "not enough memory" in run(tmp_path, "in.npy", "-o", "b.h5", "--tree", "b.csv", "--memory", "9M")["error"]


@pytest.mark.parametrize("ranks", [0, 2])
def test_resumes_after_a_kill(sample, tmp_path, ranks):
    words = [sample / "in.npy", "-o", "out.npy", "--tree", "tree.csv", "--chunk", 12, "--work-dir", "work"]
    process = subprocess.Popen(
        command(*words, ranks=ranks), cwd=tmp_path, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while process.poll() is None and not (tmp_path / "work/faces-9").exists():
        time.sleep(0.002)
    victim = int(subprocess.check_output(["pgrep", "-n", "-P", str(process.pid)])) if ranks else process.pid
    os.kill(victim, signal.SIGKILL)
    assert process.wait(60) != 0
    assert [path.name for path in tmp_path.iterdir()] == ["work"]

    assert run(tmp_path, *words)["chunks"]["resumed_steps"] > 400
    check(sample, tmp_path)


def test_refuses_a_folder_of_other_work(sample, tmp_path):
    values = np.load(sample / "in.npy")
    np.save(tmp_path / "in.npy", values)
    words = ["in.npy", "-o", "out.npy", "--tree", "tree.csv", "--work-dir", "work"]
    run(tmp_path, *words)
    assert "other input or settings (invert)" in run(tmp_path, *words, "--invert")["error"]
    np.save(tmp_path / "in.npy", values[:, ::-1])
    assert "other input or settings (input)" in run(tmp_path, *words)["error"]
    assert "not a work folder" in run(tmp_path, *words[:-1], sample)["error"]


@pytest.mark.parametrize(
    ("output", "limit"), [("out.npy", 5000), ("out.npy", 400_000), ("out.h5", 200_000), ("out.precomputed", 400_000)]
)
def test_a_full_disk(sample, tmp_path, output, limit):
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    report = run(
        tmp_path,
        sample / "in.npy",
        "-o",
        output,
        "--tree",
        "tree.csv",
        "--chunk",
        20,
        "--work-dir",
        "work",
        preexec_fn=small_disk,
    )
    assert report["error"].startswith("work/" if limit == 5000 else output)
    assert report["error"].endswith("cannot be written: File too large")
    assert [path.name for path in tmp_path.iterdir()] == ["work"]
