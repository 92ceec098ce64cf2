"""The verifier stands alone: it needs nothing above it, and believes nothing that it is given."""

import subprocess
import sys
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import logic
from logic.elaboration import elaborator
from logic.kernel.core import Core
from logic.kernel.faults import Escaped, Malformed, Refusal
from logic.kernel.props import BOT, OR, TOP, Prop, bound
from logic.kernel.systems import SYSTEMS
from logic.kernel.terms import Def, Star
from logic.kernel.theorems import verify
from logic.kernel.verifier import Lemma
from logic.support.walks import nodes
from logic.terms.atoms import with_atoms
from tests.logic.naive import oracle
from tests.logic.naive.samples import ONE, PROPS, ascribed, mutant, proofs_in, randoms

ALONE = """
import sys, types
sys.modules["logic"] = package = types.ModuleType("logic")
package.__path__ = ["logic"]
from logic.kernel import core, props, reduction, terms, theorems
star = terms.Star((), 1)
assert theorems.verify(core.Core(star, props.TOP), {}, "LS").term is star
for name, module in sys.modules.items():
    if name.startswith("logic."):
        print(name, len(open(module.__file__, encoding="utf-8").readlines()))
"""


@pytest.mark.plain
def test_the_kernel_works_with_little_else(root):
    done = subprocess.run([sys.executable, "-c", ALONE], cwd=root, capture_output=True, check=True)
    lines = dict(line.split() for line in done.stdout.decode().splitlines())
    assert {name.split(".")[1] for name in lines} == {"kernel", "support", "limits", "spans"}
    assert sum(map(int, lines.values())) <= 2_000


def grafted(core, term, random, props):
    """A core term for another term, with the old one's propositions and lemmas where they fit."""
    new = Core(term, core.prop if core else random.choice(props))
    new.witness = core and core.witness
    if core and core.lemma and random.random() < 0.9:
        new.lemma = core.lemma
    else:
        old = [*(core.parts if core else ()), None, None, None]
        new.parts = tuple(grafted(old[k], part, random, props) for k, part in enumerate(term.parts))
    return new


def corrupted(root, context, random, system):
    term, scalar = root.term, ONE if system.scalars else None
    witnesses = [core.witness for core in nodes(root) if core.witness]
    props = [*PROPS, *(core.prop for core in nodes(root)), *witnesses]
    if random.random() < 0.6:
        term = mutant(random, term, list(context), scalar, full=system.full)
    root = grafted(root, term, random, props)
    cores = list(nodes(root))
    victim, other = random.choice(cores), random.choice(cores)
    match random.randrange(11 if witnesses else 8):
        case 0:
            victim.prop = random.choice(props)
        case 1:
            wrong, right = random.choice(props), victim.prop
            for core in cores:
                core.prop = wrong if core.prop is right else core.prop
        case 2:
            victim.parts, victim.lemma = other.parts, other.lemma
        case 3:
            victim.parts = victim.parts[:-1]
        case 4:
            victim.term = other.term
        case 5:
            victim.assumed, victim.absorbs = (BOT,), True
        case 8:
            victim = random.choice([core for core in cores if core.witness] or cores)
            victim.witness = random.choice([None, bound(0), *witnesses, random.choice(props)])
        case 9 | 10:  # one variable becomes another, or an atom, wherever it is
            change = {random.choice(witnesses): random.choice([*witnesses, PROPS[2]])}
            for core in random.choice([cores, list(nodes(victim))]):
                core.prop = with_atoms(core.prop, lambda atom: change.get(atom, atom))
                core.witness = change.get(core.witness, core.witness)
    return root


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.campaign(every=12)
def test_a_corrupted_core_term_is_refused_if_the_naive_model_refuses_it(system):
    seen = Counter()

    @settings(max_examples=20)
    @given(st.data(), randoms)
    def check(data, random):
        context, term, prop = data.draw(proofs_in(system, max_size=10))
        sound = elaborator.elaborate(term, prop, context)
        for _ in range(20):
            core = corrupted(sound, context, random, SYSTEMS[system])
            try:
                theorem = verify(core, context, system)
            except Refusal:
                seen["refused"] += 1
                continue
            seen["accepted"] += 1
            # An ascription can only take proofs away, and spares the naive model every guess.
            claimed = ascribed(core, lambda part: part.prop.head == "∀", keep=True)
            assert oracle.verdict(claimed, theorem.prop, theorem.context, system)[0] == "ok"

    check()
    assert min(seen["accepted"], seen["refused"]) > 20


def test_one_core_term_cannot_serve_two_branches_that_assume_different_things():
    term = logic.parse("case(s, x. x, y. y)")
    subject, branch = term.parts[:2]
    core = Core(term.with_parts((subject, branch, branch)), BOT)
    core.parts = (Core(subject, Prop(OR, BOT, TOP)), *[Core(branch, BOT)] * 2)
    with pytest.raises(Refusal):
        verify(core, {"s": Prop(OR, BOT, TOP)}, "LS")


@pytest.mark.parametrize(
    ("text", "stated", "claimed"),
    [
        # Only the claim is wrong, and by one variable: each core term is consistent in all else.
        (r"/\X. \x. /\Y. x", "forall X. X -> forall Y. X", "forall X. X -> forall Y. Y"),
        (r"\x. /\Y. x", "A -> forall Y. A", "A -> forall Y. Y"),
        (
            r"/\X. \b. let !x = b in /\Y. x",
            "forall X. !X -> forall Y. X",
            "forall X. !X -> forall Y. Y",
        ),
    ],
)
def test_a_variable_of_a_hypothesis_is_not_generalised(text, stated, claimed):
    root = elaborator.elaborate(logic.parse(text), logic.parse_prop(stated), {})
    *outer, inner, use = [core for core in nodes(root) if core.prop.head != "!"]
    inner.witness, inner.prop = use.prop, logic.parse_prop("forall Y. Y")
    for core in outer:
        is_lambda = core.prop.head == "->"
        core.prop = Prop("->", core.prop.parts[0], inner.prop) if is_lambda else inner.prop
    root.prop = logic.parse_prop(claimed)
    with pytest.raises(Refusal) as caught:
        verify(root, {}, "ILLS")
    assert caught.value.fault == Malformed(inner.term)


def test_a_variable_does_not_escape_into_a_hypothesis():
    root = elaborator.elaborate(logic.parse(r"\x. /\X. (x : X)"), None, {})
    with pytest.raises(Refusal) as caught:
        verify(root, {}, "ILLS")
    assert type(caught.value.fault) is Escaped


def test_no_cache_decides_a_verdict():
    definition = Def((Star((), ONE),), "d")
    assert not hasattr(definition, "remember")
    lemma = Lemma(Core(logic.parse("absurd(?b)").parts[0], BOT))
    elaborator._lemmas.put(definition, lemma)
    with pytest.raises(logic.TypingError):
        logic.check(definition, "Bot")
    with pytest.raises(AttributeError):
        lemma.term = definition.parts[0]
    with pytest.raises(Refusal):
        Lemma(Core(definition.parts[0], BOT))
