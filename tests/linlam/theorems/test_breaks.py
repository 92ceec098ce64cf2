"""The harness can fail: each planted fault is caught."""

import pytest

from linlam.theorems import trial
from linlam.theorems.catalogue import CATALOGUE
from linlam.theorems.runner import run_theorem
from logic.kernel.systems import SYSTEMS
from tests.linlam.theorems.breaks import BREAKS

pytestmark = pytest.mark.plain

ENTRIES = {entry.name: entry for entry in CATALOGUE}
# A fault is caught far sooner. The margin is for other versions of Hypothesis.
EXAMPLES = 2_000


@pytest.fixture(autouse=True, scope="module")
def _everything_imported():
    """A module that first loaded under a fault would keep it."""
    for entry in CATALOGUE:
        run_theorem(entry, SYSTEMS["ILLSupS"], 1, 0)


@pytest.mark.parametrize("name", BREAKS)
@pytest.mark.campaign(every=12)
def test_a_planted_fault_is_caught(name, monkeypatch):
    monkeypatch.setattr(trial, "REDUCTION_STEPS", 1_000)
    BREAKS[name].plant(monkeypatch)
    findings = (
        run_theorem(ENTRIES[theorem], SYSTEMS[BREAKS[name].system], EXAMPLES, 0, shrink=False)
        for theorem in BREAKS[name].theorems.split()
    )
    found = next(filter(None, (finding.counterexample for finding in findings)), None)
    assert found is not None
    # A crash is reported under its class's name, and may be no more than a slip in the fault.
    assert "Error: " not in found.complaint


def test_the_command_shrinks_a_fault_of_the_kernel(linlam, monkeypatch):
    BREAKS["top_introduction_with_a_context"].plant(monkeypatch)
    run = linlam("theorems", "--seed", 0, "--only", "5.1", "--json")
    [finding] = run.json["theorems"]
    assert (run.status, run.json["ok"], finding["result"]) == (1, False, "fails")
    assert finding["counterexample"]["values"]["f"] == r"(\x. 1.* : Top -> Top)"


def test_a_fault_that_does_not_repeat_is_reported(linlam, monkeypatch):
    sizes = iter([0, 1])
    monkeypatch.setattr("logic.size", lambda term: next(sizes, 0))
    run = linlam("theorems", "--seed", 0, "--only", "reduction-size")
    assert (run.status, run.err) == (1, "")
    assert "takes μ from 0 to 1" in run.out


def test_a_crash_is_a_counterexample(linlam, monkeypatch):
    monkeypatch.setattr("logic.reducts", lambda term: [][0])
    run = linlam("theorems", "--seed", 0, "--only", "termination")
    assert (run.status, run.err) == (1, "")
    assert "termination: IndexError: list index out of range\n  t = |- 1.* : Top\n" in run.out
    assert "expected" not in run.out
