"""`tarn-cli` under a limit on address space, as clusters set it, and interrupted in a step that cannot be stopped."""

import json
import os
import resource
import signal
import subprocess

import numpy as np
import pytest


def run_under(megabytes, folder, *words):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (megabytes * 10**6,) * 2)

    command = [os.environ["TARN_CLI"], *words, "--json"]
    return subprocess.run(command, cwd=folder, capture_output=True, timeout=120, preexec_fn=limit, check=False)


def least_megabytes(folder):
    """A limit that leaves a little room once the libraries are loaded."""
    np.save(folder / "cube.npy", np.ones((4, 4, 4), np.uint8))
    words = ["components", "cube.npy", "-o", "out.npy", "--device", "cpu"]
    fitting = next(limit for limit in range(100, 2000, 20) if run_under(limit, folder, *words).returncode == 0)
    # That one may fit by only a few kilobytes.
    return fitting + 5


@pytest.mark.slow
def test_no_driver_ends_the_process(tmp_path):
    least = least_megabytes(tmp_path)
    words = ["components", "cube.npy", "-o", "out.npy"]
    for limit in range(least, least + 500, 25):
        for command in (words, [*words, "--algorithm", "propagation"], ["devices"]):
            assert run_under(limit, tmp_path, *command).returncode == 0, (limit, command)
    assert (
        "limit on address space" in json.loads(run_under(least, tmp_path, *words, "--device", "opencl").stdout)["error"]
    )


@pytest.mark.slow
def test_a_hierarchy_that_outgrows_the_limit_goes_on_in_chunks(cli, tmp_path):
    # Without size merging, noise takes several times the usual memory.
    np.save(tmp_path / "in.npy", np.random.default_rng(0).integers(0, 256, (3, 100, 120, 120), np.uint8))
    words = ["hierarchy", "in.npy", "-o", "out.npy", "--tree", "tree.csv", "--min-size", "1"]
    cli(*words)
    expected = (tmp_path / "out.npy").read_bytes()
    least = least_megabytes(tmp_path)
    in_chunks = []
    for room in (50, 160, 400):
        report = json.loads(run_under(least + room, tmp_path, *words).stdout)
        assert "error" not in report
        assert (tmp_path / "out.npy").read_bytes() == expected
        in_chunks.append("chunks" in report)
    assert in_chunks[0]
    assert not in_chunks[-1]


def test_an_interruption_ends_a_step_that_never_looks_for_it(tmp_path):
    np.save(tmp_path / "in.npy", np.ones((4, 4, 4), np.uint8))
    # The saved break-even sizes are read after the image. Reading a pipe that stays open and empty never ends.
    (tmp_path / "tarn").mkdir()
    os.mkfifo(tmp_path / "tarn/devices.txt")
    process = subprocess.Popen(
        [os.environ["TARN_CLI"], "components", "in.npy", "-o", "out.npy", "--json"],
        cwd=tmp_path,
        env={**os.environ, "XDG_CONFIG_HOME": str(tmp_path)},
        stdout=subprocess.PIPE,
    )
    with (tmp_path / "tarn/devices.txt").open("w"):
        process.send_signal(signal.SIGINT)
        assert json.loads(process.communicate(timeout=60)[0]) == {"error": "interrupted; nothing was written"}
    assert process.returncode == 130
    assert not (tmp_path / "out.npy").exists()
