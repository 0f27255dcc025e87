"""`tarn-cli hierarchy` in chunks, as processes: under a memory limit, killed, on a full disk, and under mpirun."""

import fcntl
import json
import os
import re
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
# Ranks talk through shared memory.
MPIRUN = shlex.split("mpirun --allow-run-as-root --oversubscribe --bind-to none --mca pml ob1 --mca btl self,vader")
MPIRUN += shlex.split("--mca btl_vader_single_copy_mechanism none")
if ") 4." in subprocess.check_output(["mpirun", "--version"], text=True):  # Open MPI 5 refuses these.
    MPIRUN += shlex.split("--mca oob_tcp_if_include lo --mca plm isolated")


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
def test_ranks(sample, tmp_path, ranks, lacks):
    if "mpi" in lacks and ranks > 1:
        words = command(sample / "in.npy", "-o", "out.zarr", "--tree", "tree.csv", "--chunk", 32, ranks=ranks)
        assert "built without MPI" in subprocess.run(words, cwd=tmp_path, capture_output=True, text=True).stderr
        return
    report = run(tmp_path, sample / "in.npy", "-o", "out.zarr", "--tree", "tree.csv", "--chunk", 32, ranks=ranks)
    assert report["chunks"]["ranks"] == ranks
    check(sample, tmp_path, zarr.open(tmp_path / "out.zarr")["0"])
    assert {path.name for path in tmp_path.iterdir()} == {"out.zarr", "tree.csv"}


@pytest.mark.slow
def test_memory_is_a_promise(tmp_path):
    np.save(tmp_path / "in.npy", np.random.default_rng(1).random((3, 160, 200, 200), np.float32))
    report = run(tmp_path, "in.npy", "-o", "out.h5", "--tree", "tree.csv", "--memory", "100M")
    assert report["peak_resident_bytes"] <= 100e6
    assert report["count"] == run(tmp_path, "in.npy", "-o", "all.npy", "--tree", "all.csv")["count"]
    assert "not enough memory" in run(tmp_path, "in.npy", "-o", "b.h5", "--tree", "b.csv", "--memory", "9M")["error"]


@pytest.mark.parametrize("ranks", [0, 2])
@pytest.mark.slow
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


@pytest.mark.parametrize("fragments", ["steepest", "seeded", "own.npy"])
def test_resumes_after_a_request_to_stop(cli, sample, tmp_path, fragments):
    np.save(tmp_path / "own.npy", np.load(sample / "out.npy"))
    words = ["hierarchy", sample / "in.npy", "--fragments", fragments]
    cli(*words, "-o", "whole.npy", "--tree", "whole.csv")
    words += ["-o", "out.npy", "--tree", "tree.csv", "--chunk", 24, "--work-dir", "work"]
    for request, record in ((signal.SIGINT, "*s-1"), (signal.SIGTERM, "pieces-20")):
        process = subprocess.Popen([os.environ["TARN_CLI"], *map(str, words)], cwd=tmp_path, stderr=subprocess.PIPE)
        while process.poll() is None and not any(tmp_path.glob(f"work/{record}")):
            time.sleep(0.002)
        process.send_signal(request)
        assert b"the same command goes on from work" in process.communicate(timeout=60)[1]
        assert process.returncode == 130
    assert cli(*words)["chunks"]["resumed_steps"] > 0
    assert (tmp_path / "out.npy").read_bytes() == (tmp_path / "whole.npy").read_bytes()
    assert (tmp_path / "tree.csv").read_text() == (tmp_path / "whole.csv").read_text()


def test_an_input_that_is_rewritten_during_the_run_is_noticed(sample, tmp_path):
    values = np.load(sample / "in.npy")
    np.save(tmp_path / "in.npy", values)
    words = ["in.npy", "-o", "out.npy", "--tree", "tree.csv", "--chunk", 24, "--work-dir", "work"]
    process = subprocess.Popen(command(*words), cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    while process.poll() is None and not any(tmp_path.glob("work/*s-1")):
        time.sleep(0.002)
    process.send_signal(signal.SIGSTOP)
    os.waitpid(process.pid, os.WUNTRACED)  # Its threads run on for a moment, and could see the file half written.
    np.save(tmp_path / "in.npy", 255 - values)
    process.send_signal(signal.SIGCONT)
    assert "in.npy: it changed during the run" in json.loads(process.communicate(timeout=60)[0])["error"]
    assert {path.name for path in tmp_path.iterdir()} == {"in.npy", "work"}
    assert not any(tmp_path.glob("work/*s-1"))


def test_work_of_an_earlier_version_is_done_again(sample, tmp_path):
    words = [sample / "in.npy", "-o", "out.npy", "--tree", "tree.csv", "--chunk", 32, "--work-dir", "work"]
    run(tmp_path, *words)
    work = tmp_path / "work"
    (work / "tarn-work.txt").write_text(re.sub("version=.*", "version=2", (work / "tarn-work.txt").read_text()))
    (work / "labels-0").write_bytes((work / "labels-1").read_bytes())  # It is wrong, and has a valid checksum.
    (work / "notes-1").write_text("The user's own")
    assert "other input or settings (invert)" in run(tmp_path, *words, "--invert")["error"]

    report = run(tmp_path, *words)
    assert report["chunks"]["resumed_steps"] == 0
    assert "earlier version" in report["warnings"][0]
    check(sample, tmp_path)
    assert (work / "notes-1").exists()
    assert run(tmp_path, *words)["warnings"] == []


def test_damaged_work_is_done_again(sample, tmp_path):
    words = [sample / "in.npy", "-o", "out.npy", "--tree", "tree.csv", "--chunk", 32, "--work-dir", "work"]
    run(tmp_path, *words)
    for names in (["labels-3"], ["segment-count", "graph-0"], ["links-7", "faces-7", "stitched-7", "pieces-7"]):
        for record in (tmp_path / "work" / name for name in names):
            record.write_bytes(record.read_bytes()[: record.stat().st_size // 2].ljust(record.stat().st_size, b"\0"))
        run(tmp_path, *words)
        check(sample, tmp_path)
    with (tmp_path / "work/lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        assert run(tmp_path, *words)["error"] == "work: another run is writing it"


def test_a_changed_source_of_a_virtual_dataset_is_other_input(sample, tmp_path):
    values = np.load(sample / "in.npy")
    layout = h5py.VirtualLayout(values.shape, values.dtype)
    layout[:] = h5py.VirtualSource("source.h5", "a", values.shape)
    with h5py.File(tmp_path / "in.h5", "w") as file:
        file.create_virtual_dataset("a", layout)
    reports = []
    for content in (values, values[:, ::-1]):
        with h5py.File(tmp_path / "source.h5", "w") as file:
            file["a"] = content
        reports.append(run(tmp_path, "in.h5", "-o", "out.npy", "--tree", "tree.csv", "--work-dir", "work"))
    check(sample, tmp_path)
    assert "other input" in reports[1]["error"]


@pytest.mark.slow
def test_cut_convert_and_info_take_a_volume_in_parts(cli, tmp_path):
    labels = (
        np.random.default_rng(2).integers(0, 1000, (27, 30, 30), np.uint32).repeat(10, 0).repeat(10, 1).repeat(10, 2)
    )
    zarr.create_array(tmp_path / "in.zarr", data=labels, chunks=(64, 64, 64))
    (tmp_path / "tree.csv").write_text("a,b,affinity\n" + "".join(f"1,{b},0.5\n" for b in range(100, 900)))
    words = ["cut", "in.zarr", "--tree", "tree.csv", "--affinity", 0.5, "-o"]
    assert cli(*words, "parts.npy", "--memory", "90M")["peak_resident_bytes"] < 90e6 < labels.nbytes
    assert cli(*words, "whole.npy")["count"] == 199
    assert (tmp_path / "parts.npy").read_bytes() == (tmp_path / "whole.npy").read_bytes()

    huge = zarr.create_array(tmp_path / "huge.zarr", shape=(1300, 1300, 1300), chunks=(128, 128, 128), dtype="uint8")
    huge[1299, 5, 1290] = 9
    cli("convert", "huge.zarr", "copy.zarr")
    assert zarr.open(tmp_path / "copy.zarr")["0"][1299, 5, 1290] == 9
    assert cli("info", "huge.zarr")["range"] == [0, 9]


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
@pytest.mark.slow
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
