"""Runs every example that the manual shows, and checks that the reference names every option."""

import os
import re
import subprocess
from pathlib import Path

import nibabel as nb
import numpy as np
import pytest
from scipy import ndimage
from test_chunked_runs import MPIRUN

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PROGRAMS = Path(os.environ["TARN_CLI"]).parent


def examples_of(page):
    """Blocks marked sh are examples. Those of the build are run by tests/package and scripts/check-clean-root."""
    blocks = "".join(re.findall(r"```sh\n(.*?)```", page.read_text(), re.DOTALL)).replace("\\\n", " ")
    return [line for line in blocks.splitlines() if line.startswith(("tarn", "mpirun"))]


@pytest.fixture
def folder(tmp_path):
    """The files that the examples name."""
    random = np.random.default_rng(0)
    radius = np.linalg.norm(np.indices((40, 40, 24)) - np.reshape([20, 20, 12], (3, 1, 1, 1)), axis=0)
    volumes = {
        "scan": (400 * (radius < 9) + random.integers(0, 20, radius.shape)).astype(np.int16),
        "markers": ((radius < 3) + 255 * (radius > 19)).astype(np.uint8),
        "run": random.normal(900, 9, (12, 12, 6, 20)).astype(np.float32),
    }
    for name, voxels in volumes.items():
        nb.save(nb.Nifti1Image(voxels, np.eye(4)), tmp_path / f"{name}.nii.gz")
    np.save(tmp_path / "raw.npy", volumes["scan"])
    noise = ndimage.gaussian_filter(random.normal(size=(3, 40, 40, 24)), 1)
    np.save(tmp_path / "affinities.npy", (0.5 + 3 * noise).clip(0, 1).astype(np.float32))
    return tmp_path


@pytest.mark.parametrize("page", [page for page in PAGES if examples_of(page)], ids=lambda page: page.name)
@pytest.mark.slow
def test_examples_run(page, folder, lacks):
    environment = {**os.environ, "PATH": f"{PROGRAMS}:{os.environ['PATH']}"}
    environment |= {"XDG_CONFIG_HOME": str(folder), "XDG_DATA_HOME": str(folder)}
    for line in examples_of(page):
        launcher = "" if "mpi" in lacks else " ".join([*MPIRUN, r"\1"])
        command = re.sub(r"^mpirun (-np \d+ )", launcher, line.split(" #")[0])
        if command.startswith("tarn "):
            command = f"{ROOT / 'scripts/with-xvfb'} {command} --screenshot window.png"
        result = subprocess.run(["bash", "-c", command], cwd=folder, env=environment, capture_output=True, text=True)
        assert result.returncode == 0, f"{line}\n{result.stderr}"


def test_the_reference_names_every_option():
    def help_of(*words):
        return subprocess.check_output([PROGRAMS / words[0], *words[1:], "--help"], text=True)

    reference = (ROOT / "docs/commands.md").read_text()
    sections = dict(re.findall(r"^#+ (\S+)\n(.*?)(?=^#|\Z)", reference, re.DOTALL | re.MULTILINE))
    commands = re.findall(r"^  ([a-z]+) ", help_of("tarn-cli").lower().split("subcommands:")[1], re.MULTILINE)
    assert len(commands) > 10
    for name, text in {"tarn": help_of("tarn"), **{name: help_of("tarn-cli", name) for name in commands}}.items():
        options = set(re.findall(r"^ {2,10}(?:-[a-z], *)?(--[a-z-]+)", text, re.MULTILINE)) - {
            "--help",
            "--version",
            "--output",
        }
        assert options, name
        assert {option for option in options if option not in sections[name] + sections["tarn-cli"]} == set(), name


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("tarn-cli c", "carry compare components convert cut"),
        ("tarn-cli an", ""),
        ("tarn-cli segment --ou", "--output"),
    ],
)
def test_completion_follows_the_help(words, expected):
    script = f"""
        source {ROOT / "resources/desktop/completion.bash"}
        COMP_WORDS=({words}) COMP_CWORD={len(words.split()) - 1}
        $(complete -p tarn-cli | grep -oP '(?<=-F )\\S+') tarn-cli "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"
        echo "${{COMPREPLY[@]}}"
    """
    environment = {**os.environ, "PATH": f"{PROGRAMS}:{os.environ['PATH']}"}
    assert (
        sorted(subprocess.check_output(["bash", "-c", script], env=environment, text=True).split()) == expected.split()
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings], anchor
