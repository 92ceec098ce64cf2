"""What is printed parses back, in both notations and whatever the variables are called."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import logic
from logic import strategies
from tests.logic.naive.model import model_of, nameless
from tests.logic.naive.samples import SYSTEMS, proofs_in, random_term, randoms

# Built-in words, parameters of the scalars below, and names that renaming might choose.
NAMES = (
    *("x", "x", "y", "x1", "x2", "x'", "a", "b", "theta", "e", "f", "o", "e1", "_", "_0", "sup"),
    *("i", "pi", "sqrt", "exp", "cos", "sin", "conj", "abs", "re", "im", "zero", "if", "matrix"),
    *("Top", "Bot", "Q", "Vec", "A", "δ", "θ", "é", "x₁", "sup0", "fi"),
    *("A", "B", "X", "X", "Y", "forall", "Λ", "ΛX"),
)
SCALARS = [
    logic.scalar(text)
    for text in (
        *("0", "1", "-1", "2", "-1/2", "1e30", "i", "-i", "1+i", "2*i/3", "sqrt(2)", "-1/sqrt(2)"),
        *("exp(i*pi/4)", "cos(pi/7)", "2^(1/3)", "pi", "exp(1)", "0f", "-1f", "0.1f", "1e-20f"),
        *("1e22f", "1f+2fi", "-0.5fi", "a", "-a", "a*b", "1/b", "a-b", "x", "x1", "e", "f", "θ"),
        *("conj(a)", "re(a)", "im(a)", "abs(a)", "cos(theta)", "sqrt(a)", "a^b", "0.5f*a", "o"),
        *("zero", "matrix", "Top", "A"),
    )
]
notations = pytest.mark.parametrize("unicode", [False, True], ids=["ascii", "unicode"])


def require_round_trip(term, unicode):
    text = logic.show(term, unicode=unicode)
    back = logic.parse(text)
    assert nameless(model_of(back)) == nameless(model_of(term)), text
    return back


@notations
@given(random=randoms)
@pytest.mark.campaign(every=2)
def test_any_term_with_clashing_names(unicode, random):
    for full in [False, True] * 7:
        names = random.sample(NAMES, 3)
        scalars = random.choice([random.sample(SCALARS, 3)] * 9 + [[None]])
        free = names[: random.randrange(3)]
        size = random.randint(2, 12)
        term = random_term(random, size, names=free, binders=names, scalars=scalars, full=full)
        require_round_trip(term, unicode)


@notations
@given(random=randoms)
def test_reducts_with_one_name_for_every_binder(unicode, random):
    name = random.choice(NAMES)
    term = random_term(
        random,
        14,
        names=[name],
        binders=[name],
        scalars=random.sample(SCALARS, 2),
        full=random.random() < 0.5,
    )
    for step in logic.reducts(term)[:5]:
        require_round_trip(step.term, unicode)


@pytest.mark.parametrize("system", SYSTEMS)
@settings(max_examples=settings().max_examples // 8)
@given(data=st.data())
@pytest.mark.campaign(every=12)
def test_a_printed_proof_proves_the_same(system, data):
    context, term, prop = data.draw(proofs_in(system))
    assert str(term).isascii()
    for unicode in (False, True):
        back = require_round_trip(term, unicode)
        assert logic.check(back, prop, context=context, system=system).prop is prop


@notations
@given(
    prop=strategies.props(provable=False, max_depth=4)
    | strategies.props(system="ILLSup", provable=False, max_depth=4)
    | strategies.props(vector=True)
)
def test_propositions(unicode, prop):
    assert logic.parse_prop(logic.show(prop, unicode=unicode)) is prop


@pytest.mark.parametrize("kind", ["exact", "symbolic", "float"])
@settings(max_examples=settings().max_examples // 2)
@given(data=st.data())
def test_scalars_in_every_place(kind, data):
    a, x = data.draw(strategies.scalars(kind)), logic.parse("x")
    star = logic.normalize(a * logic.parse("1.*"))
    for term in (star, x(star), x + star, x - star, a * x, x + a * x, x - a * star, a * (a * x)):
        for unicode in (False, True):
            require_round_trip(term, unicode)
