"""The one-step rules against the naive model, and the normaliser against both."""

from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import logic
from logic import strategies
from logic.kernel.terms import Lam, Pair, Prod, Scale, Sum, TypeApp, Var, Vector, vector
from logic.scalars.columns import column_of, sparse
from logic.support.walks import nodes
from logic.syntax.linear_maps import from_rows
from logic.terms.equality import agree
from logic.terms.multipliers import multiplier
from logic.terms.shapes import vec
from tests.logic.naive import model, oracle
from tests.logic.naive.model import model_of, nameless
from tests.logic.naive.samples import SYSTEMS, random_term, randoms

# Few bits each, so that float arithmetic on them is exact in any order.
DYADIC = "0f 1f -1f 2f 0.5f -3f 1fi"
SCALARS = {
    "rational": "0 1 -1 2 1/2 -5/3 7",
    "huge": f"0 1 -1 {2**31} {2**62} {-(2**63)} 1/{2**62 + 1} {10**30}",
    "exact": "0 1 -1/2 i sqrt(2) exp(i*pi/4) sqrt(3)",
    "symbolic": "0 1 -1 a b 1/b conj(a)",
    "float": DYADIC,
    "mixed": f"0 0 1 -1 1/2 i a {DYADIC}",
}
SCALARS = {kind: [logic.scalar(word) for word in text.split()] for kind, text in SCALARS.items()}
few = settings(max_examples=settings().max_examples // 3)


def require_normal_form(term, context=None, system="LSupS"):
    found = logic.normalize(term, context=context, system=system)
    assert nameless(model_of(found)) == nameless(model.normal(model_of(term))), str(term)
    return found


@given(randoms)
def test_reducts_and_size_of_any_term(random):
    scalars = random.choice([SCALARS["exact"], [None]])
    for full in [False, True] * 5:
        term = random_term(random, random.randint(2, 14), scalars=scalars, full=full)
        found = [(*step[:2], nameless(model_of(step.term))) for step in logic.reducts(term)]
        expected = [(*step[:2], nameless(step[2])) for step in model.steps(model_of(term))]
        assert found == expected, str(term)
        assert logic.size(term) == model.size(model_of(term))


@pytest.mark.parametrize("system", SYSTEMS)
@settings(max_examples=settings().max_examples // 5)
@given(data=st.data())
@pytest.mark.campaign(every=3)
def test_normalize_in_each_logic(system, data):
    context, term, prop = data.draw(strategies.judgements(system=system, abbreviations=True))
    found = require_normal_form(term, context, system)
    assert not logic.reducts(found)
    try:
        assert logic.check(found, prop, context=context, system=system).prop is prop
    except logic.TypingError:
        # A normal form has no ascriptions, and a variable with a ∀ may need one.
        assert any(type(t) is TypeApp for t in nodes(found))
        assert oracle.verdict(found, prop, context, system) in [("ok", None), ("undecided", None)]


@pytest.mark.parametrize("kind", SCALARS)
@few
@given(data=st.data())
@pytest.mark.campaign(every=2)
def test_normalize_with_each_kind_of_scalar(kind, data):
    scalars = st.sampled_from(SCALARS[kind])
    context, term, _ = data.draw(strategies.judgements(scalars=scalars, abbreviations=True))
    require_normal_form(term, context)


@few
@given(strategies.judgements(scalars="float", abbreviations=True))
def test_normalize_agrees_with_trace_up_to_rounding(judgement):
    context, term, _ = judgement
    end = [term, *(step.term for step in logic.trace(term))][-1]
    assert agree(logic.normalize(term, context=context), end)


def long_vector(random, shape, scalars):
    """Dense, sparse, or written out as a tree: each has its own arithmetic."""
    entries = [random.choice(scalars) for _ in range(shape.dimension)]
    some = {random.randrange(shape.dimension): x for x in entries[: random.randrange(3)]}
    column = random.choice([column_of(entries)] * 3 + [sparse(shape.dimension, some)])
    term = vector(shape, column)
    return written_out(term) if random.random() < 0.3 else term


def written_out(term):
    term = term.unfolded() if type(term) is Vector else term
    return term.with_parts(tuple(map(written_out, term.parts)))


@few
@given(randoms)
def test_sums_and_products_of_long_vectors(random):
    shape = vec(random.choice([2, 17, 32, 45]), random.choice("&@"))
    kinds = random.choice([["rational", "float", "mixed"], ["rational", "huge", "exact"], ["huge"]])

    def expression(depth):
        scalars = SCALARS[random.choice(kinds)]
        if "float" in kinds:
            scalars = [x for x in scalars if x != logic.scalar("-5/3")]
        if not depth:
            return long_vector(random, shape, scalars)
        if random.random() < 0.5:
            return Sum((expression(depth - 1), expression(random.randrange(depth))))
        return Prod((expression(depth - 1),), random.choice(scalars))

    for _ in range(3):
        require_normal_form(expression(random.randint(1, 3)))


@pytest.mark.campaign
@settings(max_examples=settings().max_examples // 5)
@given(randoms)
def test_a_matrix_on_long_vectors(random):
    """The same proof is applied twice, since it keeps what it learnt the first time."""
    scalars = SCALARS[random.choice(["rational", "huge", "float"])]
    domain, codomain = vec(32 + random.randrange(3)), vec(random.choice([1, 3, 32, 32]))
    rows = [random.choices(scalars, k=domain.dimension) for _ in range(codomain.dimension)]
    f = from_rows(rows, domain, codomain)
    f = random.choice(
        [f, f, written_out(f), f + f, Lam((Scale((logic.parse("2.*"), f(Var((), 0)))),))]
    )
    for _ in range(2):
        require_normal_form(f(long_vector(random, domain, scalars)))


@few
@given(data=st.data(), random=randoms)
def test_matrices_as_arguments_of_any_proof(data, random):
    """The model is too slow here, so the whole products answer to the normaliser without them."""
    system, shape = random.choice(["LSupS", "SupS"]), vec(32, random.choice("&@"))
    scalars = SCALARS[random.choice(["rational", "huge"])]
    prop = "(A -> A) & (A -> A) -> A & A -> A @ (A | Top)"
    proof = data.draw(strategies.proofs(prop, system=system, scalars="rational", max_size=8))
    written = from_rows([random.choices(scalars, k=32) for _ in range(32)], shape, shape)
    multiply, columns = multiplier(shape, shape)
    held = multiply(vector(columns, column_of(random.choices(scalars, k=32 * 32))))
    vectors = Pair(tuple(long_vector(random, shape, scalars) for _ in range(2)))
    term = proof(Pair((held, written + held)), vectors)
    with mock.patch("logic.evaluation.products.product", return_value=None):
        expected = logic.normalize(term, system=system)
    assert logic.normalize(term, system=system) == expected


def test_variables_far_from_their_binders():
    names = [f"x{k}" for k in range(70)]
    for used in names:
        text = rf"(\f. \{' '.join(names)}. f {used}) (\y. \z. 2 * y)"
        require_normal_form(logic.parse(text), system="PLS")
