"""`linlam theorems`."""

import json
import re
import shlex
import subprocess
import sys

import pytest

import logic
from linlam.theorems.catalogue import CATALOGUE

LINEARITY = {"linearity", "linear-maps", "observations", "matrix-of-proof", "no-cloning"}


def having(result, run):
    return {row["name"] for row in run.json["theorems"] if row["result"] == result}


@pytest.mark.campaign
def test_every_theorem_holds_and_every_rule_is_used(linlam):
    run = linlam("theorems", "--examples", 30, "--seed", 0, "--json")
    assert (run.status, run.err) == (0, "")
    assert having("holds", run) == {entry.name for entry in CATALOGUE}
    assert {row["examples"] for row in run.json["theorems"]} == {30}
    typing, reduction = run.json["rules"]["typing"], run.json["rules"]["reduction"]
    assert (len(typing), len(reduction)) == (18, 20)
    assert all(typing.values()) and all(reduction.values())


@pytest.mark.campaign
def test_the_full_logic_has_them_all_but_the_lemma_on_size(linlam):
    run = linlam("theorems", "--logic", "ILLSupS", "--examples", 10, "--seed", 0, "--json")
    assert (run.status, run.err) == (0, "")
    assert having("holds", run) == {entry.name for entry in CATALOGUE} - {"reduction-size"}
    typing, reduction = run.json["rules"]["typing"], run.json["rules"]["reduction"]
    assert (len(typing), len(reduction)) == (25, 31)
    assert all(typing.values()) and all(reduction.values())


def test_a_skipped_theorem_comes_with_its_reason(linlam):
    run = linlam("theorems", "--logic", "ILL", "--only", "5.6", "--only", "born-rule")
    assert "skipped: let !x copies a proof" in run.out
    assert "skipped: needs sup and exact scalars" in run.out
    assert "0 of 21:" in run.out and "0 of 25:" in run.out


@pytest.mark.parametrize("system", ["L", "LS", "LSup", "PL", "Sup"])
@pytest.mark.campaign(every=5)
def test_a_theorem_outside_its_fragment_is_skipped(system, linlam):
    run = linlam("theorems", "--logic", system, "--examples", 8, "--seed", 0, "--json")
    has = {"linear": system[0] == "L", "exact scalars": system[-1] == "S", "sup": "Sup" in system}
    assert run.status == 0
    for row in run.json["theorems"]:
        applies = all(has.get(need, True) for need in row["fragment"])
        assert (row["result"], row["examples"]) == (("holds", 8) if applies else ("skipped", 0))


@pytest.mark.parametrize("system", ["PLS", "SupS"])
@pytest.mark.campaign
def test_only_linearity_fails_without_linear_rules(system, linlam):
    run = linlam("theorems", "--logic", system, "--examples", 12, "--seed", 0, "--json")
    assert run.status == 1
    assert having("fails", run) == LINEARITY


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.campaign(every=4)
def test_the_counterexample_in_pls_is_small_and_true(seed, linlam):
    run = linlam("theorems", "--logic", "PLS", "--seed", seed, "--only", "5.12", "--json")
    values = run.json["theorems"][0]["counterexample"]["values"]
    f, u, v = (logic.parse(values[name]) for name in "fuv")
    assert max(map(logic.size, (f, u, v))) <= 3
    sides = [logic.normalize(side, system="PLS") for side in (f(u + v), f(u) + f(v))]
    assert sides[0] != sides[1]
    assert [str(side) for side in sides] == [values["f (u + v)"], values["f (u) + f (v)"]]
    with pytest.raises(logic.LinearityError):
        logic.check(f, system="LS")


def test_a_failure_says_how_to_repeat_it(linlam):
    first = linlam("theorems", "--logic", "PLS", "--only", "linearity")
    assert "this is expected: PLS is not a linear logic" in first.out
    command = re.search(r"repeat with: linlam (.*)", first.out)[1]
    assert linlam(*shlex.split(command)) == first


@pytest.mark.campaign
def test_a_seed_gives_the_same_examples_in_another_process_and_company(linlam, tmp_path):
    options = ["theorems", "--examples", "25", "--seed", "-3", "--json", "--only", "confluence"]
    script = "import sys; from linlam.cli import main; sys.exit(main(sys.argv[1:]))"
    alone = subprocess.run(
        [sys.executable, "-c", script, *options], cwd=tmp_path, capture_output=True, check=True
    )
    assert (
        json.loads(alone.stdout)["theorems"]
        == linlam(*options, "--only", "2.2").json["theorems"][1:]
    )
    assert not list(tmp_path.iterdir())


def test_progress_is_drawn_on_a_terminal(linlam, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    run = linlam("theorems", "--examples", 3, "--only", "termination")
    assert "termination" in run.err and "100%" in run.err
    assert "100%" not in run.out


@pytest.mark.parametrize(
    "option", ["--examples=0", "--examples=many", "--seed=1.5", "--logic=Lineal", "--only=9.9"]
)
def test_wrong_usage(option, linlam):
    run = linlam("theorems", option)
    assert (run.status, run.out) == (2, "")
    assert option.split("=")[0] in run.err


def test_the_manual_states_each_fragment(root):
    page = (root / "docs/theorems.md").read_text(encoding="utf-8")
    for entry in CATALOGUE:
        fragment = ", ".join(entry.fragment) or "all proofs"
        assert f"| {entry.place} | `{entry.name}` | {fragment} |" in page
