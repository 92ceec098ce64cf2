"""==, hash and pickle."""

import copy
import pickle
import subprocess
import sys

from hypothesis import given, settings
from hypothesis import strategies as st

import logic
from logic.kernel.systems import QUANTIFIED
from logic.kernel.terms import Ann, Binder, Def, Lam, Vector
from tests.logic.naive.model import model_of, nameless
from tests.logic.naive.samples import (
    PROPS,
    mutant,
    places,
    proofs_in,
    random_term,
    randoms,
    replaced_at,
)

# Each row is one scalar in several spellings.
SPELLINGS = [
    [logic.scalar(text) for text in row.split()]
    for row in (
        "0 sqrt(2)-sqrt(2) a-a",
        "1 sqrt(2)^2/2 a/a",
        "0f -0f",
        "1f 1f+0fi",
        "exp(i*pi/4) (1+i)/sqrt(2) sqrt(i)",
        "sqrt(2)+sqrt(3) sqrt(5+2*sqrt(6))",
        "a+b (a^2-b^2)/(a-b)",
    )
]
SCALARS = [scalar for row in SPELLINGS for scalar in row]


def disguised(random, term):
    """The same term with other names, annotations, packing and spellings of its scalars."""
    if (
        type(term) is Ann or (type(term) is Def and not term.features & QUANTIFIED)
    ) and random.random() < 0.5:
        return disguised(random, term.parts[0])
    if type(term) is Vector and random.random() < 0.7:
        term = term.unfolded()
    label = random.choice([None, *PROPS]) if type(term) is Lam else term.label
    if isinstance(label, logic.Scalar):
        rows = (row for row in SPELLINGS if row[0] == label and row[0].kind == label.kind)
        label = random.choice(next(rows))
    binders = tuple(Binder(random.choice("uvw")) for _ in term.binders)
    term = type(term)(tuple(disguised(random, part) for part in term.parts), label, binders)
    # A name would make the atoms of an instance `t {A}` stand for anything.
    can_be_named = term.closed and not term.features & QUANTIFIED
    wrapped = [Ann((term,), random.choice(PROPS)), *([Def((term,), "d")] if can_be_named else [])]
    return random.choice([term] * 8 + wrapped)


@given(randoms)
def test_equal_terms_are_equal_and_hash_alike(random):
    for full in [False, True] * 3:
        term = random_term(
            random, random.randint(1, 12), scalars=random.sample(SCALARS, 2), full=full
        )
        # A hash is kept once it is known, and must not differ from one that is worked out.
        hash(random.choice(list(places(term)))[1])
        other = disguised(random, term)
        assert term == other and other == term
        assert hash(term) == hash(other)


@given(randoms)
def test_equality_is_that_of_the_model(random):
    scalars, full = random.sample(SCALARS, 3), random.random() < 0.5
    term = random_term(random, random.randint(1, 12), scalars=scalars, full=full)
    for _ in range(10):
        path, _, scope = random.choice(list(places(term)))
        leaf = random_term(random, 1, scope, scalars=scalars, full=full)
        other = random.choice(
            [replaced_at(term, path, leaf), mutant(random, term, "xy", scalars[0], full=full)]
        )
        expected = nameless(model_of(term)) == nameless(model_of(other))
        assert (term == other) == (other == term) == expected != (term != other)


@given(randoms)
def test_a_pickled_term_keeps_its_names_and_annotations(random):
    scalars = random.choice([random.sample(SCALARS, 3), [None]])
    term = random_term(
        random, random.randint(1, 20), binders="pqr", scalars=scalars, full=random.random() < 0.5
    )
    for back in (pickle.loads(pickle.dumps(term)), copy.deepcopy(term)):
        assert (back, hash(back), str(back)) == (term, hash(term), str(term))


@settings(max_examples=settings().max_examples // 3)
@given(st.data(), st.sampled_from(["LSupS", "ILLSupS"]))
def test_a_pickled_theorem(data, system):
    context, term, prop = data.draw(proofs_in(system))
    theorem = logic.check(term, prop, context=context, system=system)
    back = pickle.loads(pickle.dumps(theorem))
    assert (back, hash(back)) == (theorem, hash(theorem))
    assert back.prop is theorem.prop


def test_a_term_is_found_in_a_set_that_another_process_pickled():
    """Strings hash differently in each process, so no hash may travel with a term."""
    text = r"\x. <a * x, sqrt(2) * x, scale(x, y), 0.5f * x>"
    script = "import logic, pickle, sys; pickle.dump({logic.parse(sys.argv[1])}, sys.stdout.buffer)"
    made = subprocess.run([sys.executable, "-c", script, text], capture_output=True, check=True)
    assert logic.parse(text) in pickle.loads(made.stdout)
