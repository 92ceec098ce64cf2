"""The prover, and each of its methods alone, agree with a naive search."""

from collections import Counter
from itertools import product
from random import Random

import pytest

import logic
from logic.kernel.systems import SYSTEMS
from logic.search import deciding, proving
from logic.search.clock import Clock
from logic.search.derivations import Opened
from logic.search.focusing import Focusing
from logic.search.formulas import BANG, IMPLIES, ONE, TENSOR, WITH
from logic.search.intuitionistic import Reusing, refute_erased
from logic.search.markings import explore
from logic.search.models import algebras, refute_in_models
from logic.search.nets import as_net
from logic.search.outcomes import race
from logic.search.planning import plan
from tests.conftest import rounds
from tests.logic.search import sequents
from tests.logic.search.sequents import FULL, PAPER, bag, text

METHODS = {
    "all": None,
    "focusing": lambda sequent: Focusing(sequent).search(),
    "reusing": lambda sequent: Reusing(Opened.of(sequent)).search(),
    "erasing": refute_erased,
    "models": refute_in_models,
    "exploring": lambda sequent: explore(as_net(Opened.of(sequent))),
    "guided": lambda sequent: explore(as_net(Opened.of(sequent)), guided=True),
    "planning": lambda sequent: plan(as_net(Opened.of(sequent))),
}


@pytest.fixture
def status(monkeypatch):
    """Any term that is found has passed the kernel."""

    def ask(method, system, given, goal, steps=20_000):
        def alone(sequent, explain):
            return race([(METHODS[method](sequent), 0)], sequent.formulas.clock)

        monkeypatch.setattr(proving, "decide", alone if METHODS[method] else deciding.decide)
        monkeypatch.setattr(
            proving, "outline", deciding.outline if method == "all" else lambda _: 0
        )
        context = {f"h{k}": logic.parse_prop(text(f)) for k, f in enumerate(given)}
        prop = logic.parse_prop(text(goal))
        return proving.answer(prop, context, SYSTEMS[system], Clock(steps=steps)).status

    return ask


@pytest.fixture
def random(request):
    return Random(request.config.getoption("hypothesis_seed") or 0)


@pytest.mark.parametrize("name", SYSTEMS)
@pytest.mark.campaign(every=5)
def test_every_logic_is_decided(name, status, random):
    system, seen = SYSTEMS[name], Counter()
    heads = [head for head in (FULL if system.full else PAPER) if system.sup or head != "@"]
    for _ in range(rounds(400)):
        given, goal = sequents.sequent(random, heads, ["Top", "Bot", *["<>"] * system.full])
        if system.linear:
            holds = sequents.linear(bag(*given), goal)
        else:
            holds = sequents.intuitionistic(given, goal)
        seen[holds] += 1
        for method in ("all", "focusing", *["reusing"] * (not system.linear)):
            found = status(method, name, given, goal, 10**6)
            assert found == ("proved" if holds else "unprovable"), (method, given, goal)
    assert min(seen.values()) > rounds(400) // 10


@pytest.mark.parametrize("method", ["all", "focusing", "reusing", "erasing", "models"])
@pytest.mark.campaign(every=3)
def test_with_reusable_hypotheses(method, status, random):
    seen = Counter()
    for _ in range(rounds(400)):
        given, goal = sequents.sequent(random, (*FULL, *"!!!"), ["Top", "Bot", "<>"])
        given = [("!", f) if random.random() < 0.5 else f for f in given]
        seen[found := status(method, "ILLSupS", given, goal)] += 1
        if found != "proved" and sequents.linear(bag(*given), goal):
            assert found == "undecided" and method not in ("all", "focusing"), (given, goal)
    assert seen["unprovable"] > rounds(400) // 20
    assert method in ("erasing", "models") or seen["proved"] > rounds(400) // 20


@pytest.mark.parametrize("algebra", list(algebras()), ids=lambda algebra: algebra.name)
def test_each_algebra_is_a_model_of_linear_logic(algebra):
    values, one = range(len(algebra.labels)), algebra.constants[ONE]
    times, meet, implies, stored = (
        lambda a, b=0, kind=kind: algebra.tables[kind][a << 4 | b]
        for kind in (TENSOR, WITH, IMPLIES, BANG)
    )
    for a, b, c in product(values, repeat=3):
        assert times(a, b) == times(b, a) and times(a, one) == a
        assert times(a, times(b, c)) == times(times(a, b), c)
        assert (meet(times(a, b), c) == times(a, b)) == (meet(a, implies(b, c)) == a)
        assert meet(meet(stored(a), a), one) == stored(a) == stored(stored(a))
        assert stored(meet(a, b)) == times(stored(a), stored(b)) and stored(one) == one


def by_name(formula):
    if isinstance(formula, str):
        return formula
    head, a, b = formula[0], by_name(formula[1]), by_name(formula[2])
    return head, ("!", a) if head in ("->", "|") else a, ("!", b) if head == "|" else b


def by_value(formula):
    if isinstance(formula, str):
        return formula if formula in ("Top", "Bot") else ("!", formula)
    head, a, b = formula[0], by_value(formula[1]), by_value(formula[2])
    return ("!", (head, a, b)) if head == "->" else ("|" if head == "|" else "*", a, b)


@pytest.mark.parametrize("translated", [by_name, by_value])
def test_girards_translations_keep_the_answer(translated, status, random):
    for _ in range(rounds(300)):
        given, goal = sequents.sequent(random, PAPER, ["Top", "Bot"], size=7)
        expected = status("reusing", "Sup", given, goal, 10**6)
        assert status("all", "Sup", given, goal, 10**6) == expected
        given = [("!", by_name(f)) if translated is by_name else by_value(f) for f in given]
        assert status("reusing", "ILLSup", given, translated(goal), 10**6) == expected


def test_the_methods_for_nets_agree_with_focusing(status, random):
    def tokens(most):
        return sequents.formula(random, random.randrange(most), "*", [*"AABBCD", "Top"])

    seen = Counter()
    for _ in range(60):
        rules = [("!", ("->", tokens(2), tokens(2))) for _ in range(1 + random.randrange(5))]
        given, goal = [*rules, tokens(3)], tokens(3)
        found = {
            m: status(m, "ILL", given, goal, 8_000)
            for m in ("focusing", "exploring", "guided", "planning")
        }
        assert len(set(found.values()) - {"undecided"}) <= 1, (given, goal)
        seen.update(found.items())
    assert all(seen[m, s] > 3 for m in found for s in ("proved", "unprovable"))


def test_a_hole_is_filled_just_when_it_can_be(random):
    filled = 0
    for _ in range(rounds(300)):
        given, goal = sequents.sequent(random, FULL, ["Top", "Bot", "<>"], size=3)
        kinds = [random.choice(["must", "may", "reusable"]) for _ in given]
        groups = {"must": {}, "may": {}, "reusable": {}}
        for k, (kind, f) in enumerate(zip(kinds, given, strict=True)):
            groups[kind][f"h{k}"] = logic.parse_prop(text(f))
        term = proving.fill(logic.parse_prop(text(goal)), SYSTEMS["ILLSup"], **groups)
        choices = [
            {"must": [f], "may": [f, "Top"], "reusable": [("!", f)]}[kind]
            for kind, f in zip(kinds, given, strict=True)
        ]
        holds = any(sequents.linear(bag(*meant), goal) for meant in product(*choices))
        assert (term is not None) == holds or (term is not None and "reusable" in kinds)
        filled += holds
    assert filled > rounds(300) // 10


def test_quantifiers(status, random):
    """There is no naive search here, but no proof may be rejected, nor its goal refuted."""
    seen = Counter()
    for _ in range(rounds(150)):
        given, goal = sequents.sequent(random, (*FULL, "!", "∀", "∀", "∀"), ["Top", "Bot", "<>"])
        found = {status(m, "ILLSup", given, goal, 5_000) for m in ("all", "focusing", "models")}
        assert not {"proved", "unprovable"} <= found, (given, goal)
        seen.update(found)
    assert min(seen["proved"], seen["unprovable"]) > rounds(150) // 15
