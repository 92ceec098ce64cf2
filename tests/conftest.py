"""Fixtures for all tests, and the choice between a quick run and a thorough one.

LINLAM_THOROUGH=1, which CI sets, runs everything in full. Without it a property test draws a
fraction of its examples, a loop over `rounds(n)` is as much shorter, and a test marked `campaign`
is skipped, or keeps one case in k if it is marked `campaign(every=k)`.
"""

import gc
import io
import json
import os
import sys
import time
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import HealthCheck, is_hypothesis_test, settings

from linlam.cli import main
from logic.kernel import verifier
from logic.search import clock, planning

ROOT = Path(__file__).parent.parent
THOROUGH = os.environ.get("LINLAM_THOROUGH", "") not in ("", "0")
FRACTION, FEWEST = 8, 5
# Seconds to wait for another program. It is there to end a hang, and no slow machine reaches it.
PATIENCE = 600
_PRINTING = np.get_printoptions()


def rounds(full):
    """How many random trials to make, of the `full` number that a thorough run makes."""
    return full if THOROUGH else min(full, max(FEWEST, full // FRACTION))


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
    config.addinivalue_line(
        "markers", "campaign(every=None): long, so run in full only with LINLAM_THOROUGH=1"
    )


def pytest_collection_modifyitems(items):
    if THOROUGH:
        return
    for test in {item.function for item in items if is_hypothesis_test(item.function)}:
        # Hypothesis has no public way to change the settings that a test was given.
        full = test._hypothesis_internal_use_settings
        fewer = settings(full, max_examples=rounds(full.max_examples))
        test._hypothesis_internal_use_settings = fewer
    seen = Counter()
    for item in items:
        if campaign := item.get_closest_marker("campaign"):
            every = campaign.kwargs.get("every")
            if every is None or seen[item.function] % every:
                item.add_marker(pytest.mark.skip("a long campaign: set LINLAM_THOROUGH=1"))
            seen[item.function] += 1


def pytest_collection_finish():
    gc.freeze()  # or each full collection would walk every test and library


def pytest_runtest_setup(item):
    if item.get_closest_marker("plain") and not verifier.__file__.endswith(".py"):
        pytest.skip("the kernel is compiled")


@pytest.fixture(autouse=True, scope="session")
def _a_prover_that_ignores_the_load():
    """Its timeout counts only the time that it runs, and that alone stops its solver."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(clock, "monotonic", time.thread_time)
        patch.setattr(planning, "_LONGEST_CALL", PATIENCE)
        yield


@pytest.fixture(autouse=True)
def _numpy_prints_as_usual():
    """Importing PyZX changes how every array prints, which would depend on the order of tests."""
    np.set_printoptions(**_PRINTING)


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
