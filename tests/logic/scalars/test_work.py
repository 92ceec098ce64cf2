"""Short inputs finish or are refused, and work is counted in steps, not timed."""

import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import reduce
from operator import add

import flint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import logic
import quantum
from logic import scalar
from logic.scalars import ZERO, decide_equal, paid_by, parameter, rational, sqrt
from logic.scalars.symbolic import multiply, parts, quotient


def nested(pattern, inner, depth):
    return reduce(lambda text, _: pattern.replace("#", text), range(depth), inner)


def steps_of(compute):
    steps = []
    with paid_by(steps.append):
        compute()
    return sum(steps)


@pytest.mark.parametrize("inner", ["a", "1"])
@pytest.mark.parametrize("pattern", ["sin(#)", "cos(#)", "exp(#)", "sqrt(1 + #)"])
@pytest.mark.campaign(every=3)
def test_functions_nest_to_the_limit(pattern, inner):
    text = nested(pattern, inner, 32)
    one, other = scalar(text), scalar(text)
    assert one == other == scalar(str(one))
    assert one != scalar(nested(pattern, "b", 32))
    with pytest.raises(logic.LimitError, match="nested"):
        scalar(nested(pattern, inner, 34))


def test_nested_functions_as_an_angle():
    angle = nested("sin(#)", "1", 30)
    program = quantum.from_qasm(
        f'OPENQASM 2.0; include "qelib1.inc"; qreg q[1]; creg c[1]; rx({angle}) q; measure q -> c;'
    )
    expected = float(scalar(f"sin({angle}/2)^2".replace("(1)", "(1f)")))
    assert float(program.distribution()["1"]) == pytest.approx(expected)


@pytest.mark.parametrize(
    "text",
    [
        *("cos(a)^5000", "cos(1)^5000", "(1 + sqrt(a))^5000", "cos(a/(b + 1))^500"),
        *("(3^10000*a + 1/7^1000)^300", "2^(3^1000000/7^500000)"),
    ],
)
@pytest.mark.campaign(every=6)
def test_a_scalar_that_takes_too_long_is_refused(text):
    with pytest.raises(logic.LimitError):
        scalar(text)


def test_a_high_power_of_a_cosine_is_still_found():
    assert scalar("cos(a)^200") == scalar("(1 - sin(a)^2)^100")


WAVES = st.lists(
    st.builds(
        "{}*{}*exp({}*{})".format,
        st.sampled_from(["1", "-2", "i", "sqrt(5)"]),
        st.sampled_from(["1", "a", "pi"]),
        st.sampled_from(["0", "1", "-1", "2/3", "i", "-i", "sqrt(2)", "sqrt(7)", "0.5f"]),
        st.sampled_from(["a", "b", "(a - b)", "1", "pi", "i*pi*sqrt(2)"]),
    ),
    min_size=3,
    max_size=5,
).map(lambda terms: scalar(" + ".join(terms)))


@settings(max_examples=60)
@given(WAVES, WAVES)
def test_a_product_of_exponentials_is_the_sum_of_the_products_of_its_terms(left, right):
    if "float" not in (left.kind, right.kind):
        pieces = (multiply({m: c}, parts(right)[0]) for m, c in parts(left)[0].items())
        assert left * right == sum(map(quotient, pieces), ZERO)


@pytest.mark.parametrize(
    "size", ["3^1000000/7^500000", "a*3^100000/7^50000", "cos(a)", "1/(a + 1)"]
)
def test_the_size_of_scalars_counts_as_work(size, linlam):
    lines = [f"scalar s = {size}", r"def f0 = \(x:Top). s*x + (1-s)*x"]
    lines += [rf"def f{k + 1} = \x. f{k} (f{k} x)" for k in range(29)]
    program = "\n".join([*lines, "eval f2 1.*", "eval f29 1.*"])
    run = linlam("run", "--max-steps", "50000", "-", stdin=program)
    assert run.out == "1.*\n"
    assert "limit of 50,000 steps" in run.err


def test_long_numbers_cost_more_than_short_ones():
    long, other = scalar("3^100000/7^50000"), scalar("5^100000/11^50000")
    assert steps_of(lambda: rational(1, 3) * rational(2, 7)) == 0
    assert steps_of(lambda: long * other) > 50 * steps_of(lambda: long * 2) > 0


@given(st.fractions() | st.sampled_from([Fraction(-1, 2**61 - 1), Fraction(-(3**999), 7**500)]))
def test_a_rational_hashes_and_truncates_as_a_fraction_does(fraction):
    assert hash(scalar(fraction)) == hash(fraction)
    assert int(scalar(fraction)) == int(fraction)


TERMS = {
    "parameters": lambda k: parameter(f"a{k}"),
    "floats": lambda k: parameter(f"a{k}") * 0.5,
    "radicals": lambda k: sqrt(rational(k + 1)),
}


@pytest.mark.parametrize("kind", TERMS)
def test_a_long_sum_takes_linear_work(kind):
    terms = [TERMS[kind](k) for k in range(2_000)]
    few, many = (steps_of(lambda n=n: reduce(add, terms[:n])) for n in (500, 2_000))
    assert many < 5 * few


def test_a_sum_of_proofs_with_many_parameters():
    normal = logic.normalize(" + ".join(f"a{k}.*" for k in range(5_000)))
    assert len(normal.label.names) == 5_000


@pytest.mark.parametrize("kind", TERMS)
@settings(max_examples=8)
@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 79), st.integers(-2, 2)), max_size=25))
@pytest.mark.campaign(every=3)
def test_sums_that_share_their_terms_keep_their_own_values(kind, changes):
    terms = [TERMS[kind](k) for k in range(80)]
    sums = [(reduce(add, terms[:60]), [1] * 60 + [0] * 20)]
    for back, k, times in changes:
        value, counts = sums[max(0, len(sums) - 1 - back // 4)]
        counts = [n + times * (j == k) for j, n in enumerate(counts)]
        sums.append((value + terms[k] * times, counts))
    for value, counts in sums[-3:] + sums[:1]:
        written = scalar(" + ".join(f"{n}*({x})" for n, x in zip(counts, terms, strict=True)))
        assert value == written == pickle.loads(pickle.dumps(value))
        assert hash(value) == hash(written)
        assert not reduce(add, (-n * x for n, x in zip(counts, terms, strict=True)), value)


def test_threads_leave_the_precision_as_it_was():
    def decide(k):
        return decide_equal(scalar(f"sqrt({k} + sqrt(5)) + cos({k})"), scalar("sqrt(cos(2))"))

    before, interval = flint.ctx.prec, sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            assert set(pool.map(decide, range(1, 120))) == {False}
    finally:
        sys.setswitchinterval(interval)
    assert flint.ctx.prec == before


@pytest.mark.parametrize(
    "number", [0.5 + 0.25j, -3 + 0.125j, -1 - 1j, 0.75j, 2.0**-70 - 6j, 2.0**80 + 0.5j]
)
def test_a_gaussian_rational_hashes_as_a_complex_does_whatever_its_common_denominator(number):
    exact = scalar(Fraction(number.real)) + scalar("i") * scalar(Fraction(number.imag))
    assert hash(exact) == hash(number)


def test_a_denominator_that_the_hash_modulus_divides():
    number = scalar(f"1 + i/{sys.hash_info.modulus}")
    assert hash(number) == hash(number * scalar("sqrt(2)") / scalar("sqrt(2)"))
