"""The kernel's checker against the naive one."""

import json
from collections import Counter
from itertools import product
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import logic
from logic.kernel import terms
from logic.kernel.systems import QUANTIFIED
from logic.support.walks import nodes
from tests.logic.naive import model, oracle
from tests.logic.naive.samples import (
    FORMS,
    FULL_FORMS,
    FULL_SYSTEMS,
    ONE,
    PROPS,
    SYSTEMS,
    all_terms,
    ascribed,
    mutant,
    proofs_in,
    random_prop,
    random_term,
    randoms,
)

OUTCOMES = {"ok", "TypingError", "LinearityError"}


def agreed(term, prop, context, system):
    """The verdict of both checkers, which must be the same unless the naive one had to guess."""
    expected, principal = oracle.verdict(term, prop, context, system)
    try:
        theorem = logic.check(term, prop, context=context, system=system)
    except logic.Error as error:
        found = "LinearityError" if isinstance(error, logic.LinearityError) else "TypingError"
        assert not isinstance(error, logic.LimitError)
        excused = expected == "ok" and principal is None and binds_a_forall(term)
        assert excused or expected in (found, "Error", "undecided"), f"{context} |- {term}: {error}"
        return found
    if expected == "undecided":
        term = ascribed(theorem._core, lambda core: core.prop.head == "∀", keep=True)
        expected, _ = oracle.verdict(term, theorem.prop, context, system)
    assert expected == "ok", f"{theorem} is accepted in {system}"
    if principal:
        require_renaming(principal, model.plain_prop(theorem.prop), context)
    return expected


def binds_a_forall(term):
    """Whether a variable could have a ∀ in its proposition, and so need an annotation."""
    return term.features & QUANTIFIED and any(type(t) is terms.Var for t in nodes(term))


def require_renaming(principal, proved, context):
    """Each unknown of the principal proposition has become a new atom of its own."""
    pairs = zip(model.leaves(principal), model.leaves(proved), strict=True)
    atoms = {unknown: atom for unknown, atom in pairs if isinstance(unknown, str)}
    assert model.nameless_prop(model.replaced(principal, atoms)) == model.nameless_prop(proved)
    assumed = [leaf for p in context.values() for leaf in model.leaves(model.plain_prop(p))]
    taken = {model.TOP, model.BOT, model.TRUTH, *model.leaves(principal), *assumed}
    assert len(set(atoms.values()) - taken) == len(atoms)


def test_the_naive_checker_gives_the_recorded_verdicts(root):
    for line in (root / "tests/cases/typing.jsonl").read_text(encoding="utf-8").splitlines()[::4]:
        case = json.loads(line)
        term, prop = logic.parse(case["term"]), logic.parse_prop(case["prop"])
        for system in ("LSupS", "SupS"):
            # A term that breaks both kinds of rule is recorded under the base class.
            allowed = OUTCOMES - {"ok"} if case[system] == "Error" else {case[system]}
            assert oracle.verdict(term, prop, {}, system)[0] in allowed, case


def test_the_naive_checker_gives_the_recorded_verdicts_of_the_full_logic(root):
    for line in (root / "tests/cases/full-typing.jsonl").read_text("utf-8").splitlines()[::4]:
        case = json.loads(line)
        found, _ = oracle.verdict(
            logic.parse(case["term"]), logic.parse_prop(case["prop"]), {}, "ILLS"
        )
        assert found == case["ILLS"] or "ok" not in (found, case["ILLS"]), case


@pytest.mark.parametrize("system", SYSTEMS)
@settings(max_examples=settings().max_examples // 5)
@given(data=st.data(), random=randoms)
@pytest.mark.campaign(every=6)
def test_proofs_and_their_mutants(system, data, random):
    context, term, prop = data.draw(proofs_in(system, max_size=8))
    assert agreed(term, prop, context, system) == "ok"
    assert agreed(term, None, context, system) == "ok"
    for other in random.sample(SYSTEMS, 5):
        agreed(term, prop, context, other)
    agreed(term, prop, {**context, "spare": random.choice(PROPS)}, system)
    agreed(term, prop, dict(list(context.items())[1:]), system)
    agreed(term, random.choice(PROPS), context, system)
    for _ in range(12):
        scalar = ONE if system.endswith("S") else None
        changed = mutant(random, term, context, scalar, full=system in FULL_SYSTEMS)
        agreed(changed, random.choice([prop, None]), context, system)


@settings(max_examples=settings().max_examples // 3)
@given(proofs_in("ILLSupS", max_size=8))
def test_only_a_variable_with_a_forall_needs_an_annotation(judgement):
    context, term, prop = judgement

    def wanted(core):
        return type(core.term) is terms.Var and core.prop.features & QUANTIFIED

    bare = ascribed(
        logic.check(term, prop, context=context, system="ILLSupS")._core, wanted, keep=False
    )
    assert agreed(bare, prop, context, "ILLSupS") == "ok", f"{context} |- {bare} : {prop}"


@pytest.mark.parametrize("prop", [None, "B -> B | C"])
def test_an_instance_waits_for_those_inside_it(prop):
    term = r"(/\X. (/\Y. /\Z. \(z : Z). inl(z)) {A} {X}) {B}"
    assert logic.check(term, prop, system="ILLS").prop.parts[0] is logic.parse_prop("B")


def test_mutants_get_every_verdict():
    random = Random(0)
    term = logic.parse(r"\p b. case(p, x. <x, 2 * x> + absurd(b), y. scale(y, absurd(b)))")
    mutants = [mutant(random, term, (), ONE) for _ in range(400)]
    verdicts = Counter(agreed(changed, None, {}, "LSupS") for changed in mutants)
    assert min(verdicts[outcome] for outcome in OUTCOMES) >= 10


def test_every_small_closed_term():
    small = [term for size in range(1, 5) for term in all_terms(size, (), tuple(FORMS))]
    assert {agreed(term, None, {}, "LSupS") for term in small} == OUTCOMES


def test_every_small_term_of_the_full_logic():
    forms = (*FULL_FORMS, terms.Unit, terms.Lam, terms.Sum, terms.Absurd)
    small = [term for size in range(1, 5) for term in all_terms(size, (), forms, 1)]
    assert {agreed(terms.Lam((term,)), None, {}, "ILLS") for term in small} == OUTCOMES


def test_every_small_use_of_falsehood():
    """⊥-e is the one rule that leaves the split of a context open."""
    forms = (terms.Sum, terms.Scale, terms.Absurd)
    context = {"b": logic.parse_prop("Bot"), "x": logic.parse_prop("Top")}
    leaves = [logic.parse(text) for text in ("1.*", "x", "absurd(b)", "scale(x, absurd(b))")]
    small = [term for size in range(1, 6) for term in all_terms(size, ("b", "x"), forms)]
    small += [
        outer((inner((t, u)), v)[::order])
        for outer, inner in product((terms.Sum, terms.Scale), repeat=2)
        for t, u, v in product(leaves, repeat=3)
        for order in (1, -1)
    ]
    assert {agreed(term, None, context, "LS") for term in small} == OUTCOMES


@given(randoms)
def test_random_terms(random):
    for _ in range(30):
        system = random.choice(SYSTEMS)
        full = system in FULL_SYSTEMS
        props = [random_prop(random) for _ in range(2)] if full else PROPS
        context = {name: random.choice(props) for name in "xy"[: random.randrange(3)]}
        scalars = (ONE if system.endswith("S") else None,)
        term = random_term(
            random, random.randint(2, 7), names=tuple(context), scalars=scalars, full=full
        )
        agreed(term, None, context, system)


@given(randoms)
def test_what_is_remembered_of_a_shared_term_suits_every_use(random):
    """One closed subterm, used at several propositions and in several logics in turn."""
    text = random.choice(
        [r"\x. x", r"\(x : A). x", r"\x y. x", r"\b. absurd(b)", r"(\x. x : A -> A)", r"\f x. f x"]
    )
    shared = logic.parse(text)
    shared = random.choice([shared, terms.Def((shared,), "d")])
    uses = [shared, shared(shared), shared("1.*"), shared("x"), shared("x", "y"), logic.parse("y")]
    for _ in range(10):
        form = random.choice([terms.Pair, terms.Sum, terms.App, terms.Scale])
        context = {name: random.choice(PROPS) for name in "xy"[: random.randrange(3)]}
        term = form((random.choice(uses), random.choice(uses)))
        agreed(term, None, context, random.choice(["LS", "PLS"]))
