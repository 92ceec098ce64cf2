import shutil
import subprocess

import pytest

from tests.conftest import PATIENCE


@pytest.fixture
def run_program(tmp_path):
    """Runs a program in the test's folder and gives what it prints; skips if it is absent."""

    def run(name, *arguments):
        if shutil.which(name) is None:
            pytest.skip(f"{name} is not installed")
        done = subprocess.run(
            [name, *arguments], cwd=tmp_path, capture_output=True, timeout=PATIENCE
        )
        printed = done.stdout.decode(errors="replace")
        assert done.returncode == 0, printed[-2000:] + done.stderr.decode(errors="replace")
        return printed

    return run
