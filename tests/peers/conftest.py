import json
import os
import subprocess
from pathlib import Path

import pytest

SKIPPED = 77


@pytest.fixture
def cli(tmp_path):
    """Runs tarn-cli in the test's folder and returns its JSON report."""

    def run(*arguments, status=0):
        command = [os.environ["TARN_CLI"], *map(str, arguments), "--json", "--quiet"]
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert result.returncode == status, result.stderr
        assert result.stderr.count("\n") == (status != 0), result.stderr
        return json.loads(result.stdout)

    return run


@pytest.fixture(scope="session")
def lacks():
    """What this build is meant to be without. Tests then check that it says so."""
    return os.environ.get("TARN_LACKS", "").split()


@pytest.fixture(scope="module")
def data():
    """The folder of real scans. A file's tests all use it or none does, so that CTest can report the skip."""
    if not os.environ.get("TARN_TEST_DATA"):
        pytest.exit("TARN_TEST_DATA is not set", returncode=SKIPPED)
    return Path(os.environ["TARN_TEST_DATA"])
