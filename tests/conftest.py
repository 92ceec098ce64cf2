import io
import json
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from linlam.cli import main
from logic.kernel import verifier

ROOT = Path(__file__).parent.parent


def pytest_configure(config):
    """Property tests draw the same examples each time, unless --hypothesis-seed asks for others."""
    settings.register_profile(
        "seeded",
        derandomize=config.getoption("hypothesis_seed") is None,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    settings.load_profile("seeded")
    config.addinivalue_line(
        "markers", "plain: replaces a function that a compiled build binds early"
    )


def pytest_runtest_setup(item):
    if item.get_closest_marker("plain") and not verifier.__file__.endswith(".py"):
        pytest.skip("the kernel is compiled")


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def linlam(capsys, monkeypatch):
    """Runs the command line in this process: `linlam("run", "-", stdin="eval 1.*")`."""

    def run(*arguments, stdin=""):
        data = stdin if isinstance(stdin, bytes) else stdin.encode()
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Run(status, *capsys.readouterr())

    return run


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def shared_data():
    """Other people's circuits and matrices, which are kept beside the project, not in it."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("../shared/data is absent")
    return folder
