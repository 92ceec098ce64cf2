"""The programs and the results of a naive model of the rules, in tests/cases."""

import json
from pathlib import Path

import pytest

import logic

CASES = Path(__file__).parent.parent / "cases"


def records(name):
    return [json.loads(line) for line in (CASES / name).read_text(encoding="utf-8").splitlines()]


@pytest.mark.parametrize("name", ["paper.lin", "cloning.lin", "pitfalls.lin"])
def test_program(name, linlam):
    run = linlam("run", CASES / name)
    assert (run.status, run.err) == (0, "")


@pytest.mark.parametrize("system", ["LSupS", "SupS"])
@pytest.mark.campaign(every=2)
def test_typing(system):
    for case in records("typing.jsonl"):
        try:
            logic.check(case["term"], case["prop"], system=system)
        except logic.Error as error:
            assert isinstance(error, getattr(logic, case[system], ())), case
        else:
            assert case[system] == "ok", case


def test_normal_forms():
    for case in records("normal-forms.jsonl"):
        term, normal = logic.parse(case["term"]), logic.parse(case["normal"])
        logic.check(term, case["prop"])
        assert logic.size(term) == case["size"], case
        assert len(logic.reducts(term)) == case["redexes"], case
        assert logic.normalize(term) == normal, case
        assert [term, *(step.term for step in logic.trace(term))][-1] == normal, case
        assert logic.check(normal, case["prop"]).prop is logic.parse_prop(case["prop"])
