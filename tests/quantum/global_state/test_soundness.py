"""Subject reduction and no-cloning, on generated programs."""

import random
import re
from collections import Counter

import pytest
from hypothesis import given, settings

import logic
from linlam.statements.session import Session
from logic.errors import Source
from quantum import global_state as gs
from tests.quantum.global_state.programs import Definer, Q, program, seeds


def accepted(term, prop=None):
    try:
        gs.check(term, prop)
    except logic.LinearityError:
        return False
    return True


def duplicates(term):
    """Whether a location occurs twice. It reads the text, to share nothing with the checker."""
    locations = re.findall(r"\bl\d+\b", re.sub(r"^rho [^.]*\.", "", str(term)))
    return len(locations) != len(set(locations))


def clones(text):
    try:
        return any(duplicates(step.term) for step in gs.trace(text, max_steps=300))
    except logic.LimitError:
        return False
    except logic.TypingError as error:
        assert "stuck at Cnot" in error.message
        return True


@pytest.mark.campaign
def test_no_program_that_is_accepted_duplicates_a_qubit():
    verdicts = Counter((accepted(*(found := program(k))), clones(found[0])) for k in range(600))
    assert verdicts[True, True] == 0
    # The programs reach both sides, and few harmless ones are refused.
    assert min(verdicts[True, False], verdicts[False, True]) > 150
    assert verdicts[False, False] < 30


@settings(max_examples=120)
@given(seeds, seeds)
def test_subject_reduction_in_any_order(seed, choice):
    text, prop = program(seed, reuse=0.4)
    if not accepted(text, prop):
        return
    start, chooser = text, random.Random(choice)
    for _ in range(30):
        steps = gs.reducts(start)
        for step in (chosen := chooser.sample(steps, min(3, len(steps)))):
            assert accepted(step.term, prop) and not duplicates(step.term)
        if not chosen:
            assert gs.trace(start.term if isinstance(start, gs.Step) else start) == []
            break
        start = chosen[0]


def test_beta_waits_until_its_argument_has_finished_with_a_location():
    _, realised = gs.reducts(r"(\b. <b, b>) !nu q. M(q)")
    assert str(realised.term) == r"rho l1. (\b. <b, b>) M(l1)" and accepted(realised.term)
    assert [step.rule for step in gs.reducts(realised)] == ["M"]


@given(seeds)
def test_a_program_that_copies_only_bits_bound_by_let_is_accepted(seed):
    assert accepted(*program(seed, reuse=0))


@settings(max_examples=200)
@given(seeds)
def test_a_definition_is_judged_as_its_text_would_be(seed):
    writer = Definer(seed, reuse=0.6)
    body = f"nu q. {writer.term(writer.prop(), [('q', Q)], 4)}"
    names = {name: name for name, _ in writer.definitions}
    texts, lines = {}, []
    for name, text in writer.definitions:
        texts[name] = text.format(**texts)
        lines.append(f"def {name} = {text.format(**names)}")
    source = Source("\n".join([*lines, f"check {body.format(**names)}"]))
    *_, last = Session("GlobalState").run(source)
    assert (last.error is None) == accepted(body.format(**texts))
