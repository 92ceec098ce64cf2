"""Floats at the ends of their range, and exact numbers past it."""

import cmath

import pytest

import logic
import quantum
from logic import scalar
from logic.scalars.columns import column_of
from logic.terms.equality import agree
from quantum import gates


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e-400*1e300f", 1e-100),
        ("1e300f*1e-400", 1e-100),
        ("1e400*1e-300f", 1e100),
        ("1e-300f/1e-400", 1e100),
        ("1e300f/1e400", 1e-100),
        ("1e-400/1e-300f", 1e-100),
        ("2^-1070/2f^-1072", 4),
        ("2f^-1074", 5e-324),
        ("1e200f^-2", 0),
        ("1e-400^0.5f", 1e-200),
        ("1e400^0.5f", 1e200),
        ("(-1e400)^0.5f", 1e200j),
        ("2e308 - 1e308f", 1e308),
        ("sqrt(2)*1e-400*1e300f", 2**0.5 * 1e-100),
        ("sqrt(5)*1e400*1e-300f", 5**0.5 * 1e100),
        ("1e-400*exp(921)*1f", 0.9665355511483392),
        ("1e300f/(1e308f + 1e308f*i)", 5e-9 - 5e-9j),
        ("1f/sqrt(cos(2))", 1 / cmath.sqrt(cmath.cos(2).real)),
        ("(sqrt(pi^2) - pi)*1f", 0),
    ],
)
def test_only_the_result_must_be_in_range(text, value):
    found = scalar(text)
    assert found.kind == "float"
    assert cmath.isclose(complex(found), value, rel_tol=1e-12)


@pytest.mark.parametrize("text", ["1f/1e-400", "1e-200f^-2", "1e400*1f", "1/1e-320f"])
def test_a_result_out_of_range_is_an_overflow(text):
    with pytest.raises(logic.ScalarError, match="overflows"):
        scalar(text)


@pytest.mark.parametrize(
    ("entry", "factor"), [("1e-400", "1e300f"), ("1e300f", "1e-400"), ("1e400", "1e-500*1e300f")]
)
def test_a_dense_column_is_scaled_as_its_entries_are(entry, factor):
    entry, factor = scalar(entry), scalar(factor)
    assert entry * factor
    assert column_of([entry] * 64).times(factor).entries() == [entry * factor] * 64


@pytest.mark.parametrize(
    "size", ["1e-200", "1e-400", "1e200", "1e400", "1e-200f", "1e300f", "exp(-999)", "1e-200f*a"]
)
def test_odds_do_not_depend_on_the_scale(size):
    state = f"[[({size}).*, 0f.*], [(2*{size}).*, 0f.*]]"
    found = quantum.distribution(f"measure({state}, x. inl(x), y. inr(y))")
    assert [float(p) for p in found.values()] == pytest.approx([0.2, 0.8])


@pytest.mark.parametrize("size", ["1e-400", "1e400"])
def test_an_exact_state_of_any_size_is_measured_after_a_float_one(size):
    inner = f"measure([{size}.*, (2*{size}).*], u. inl(u), v. inr(v))"
    both = quantum.distribution(f"<measure([1f.*, 1f.*], x. x, y. y), {inner}>")
    assert sorted(float(p) for p in both.values()) == pytest.approx([0.2, 0.8])


@pytest.mark.parametrize("power", [-200, 200])
def test_a_norm_neither_vanishes_nor_overflows(power):
    state = f"[3e{power}f.*, 4e{power}f.*]"
    assert float(gates.norm(state).label) == pytest.approx(5 * 10.0**power, rel=1e-12, abs=0)
    assert float(gates.norm(gates.normalized(state)).label) == pytest.approx(1)


@pytest.mark.parametrize(
    "text", ["sqrt(cos(2))", "cos(2)^(1/3)", "sqrt(cos(re(t)) - 2)", "cos(2)^pi"]
)
def test_a_root_of_a_negative_number_has_an_inverse(text):
    assert scalar(f"1/{text}") * scalar(text) == 1


@pytest.mark.parametrize(("entry", "given"), [("1e300f", "1e-400"), ("1e-400", "1e300f")])
def test_a_dense_product_keeps_its_range(entry, given):
    rows = "; ".join([", ".join([entry] * 40)] * 40)
    found = logic.normalize(f"matrix({rows}) <{', '.join([f'{given}.*'] * 40)}>")
    assert agree(found, logic.normalize(f"<{', '.join(['4e-99f.*'] * 40)}>"))


@pytest.mark.parametrize("scale", ["1e400 *", "1e-400 *", "1e-400 * 1e300f *", "1e300f * 1e-400 *"])
@pytest.mark.parametrize("flags", [(), ("--shots", "200", "--seed", "1")])
def test_a_wide_state_of_any_size_is_measured(linlam, scale, flags):
    program = f"import gates\neval readout(1, 6) ({scale} on(X, 0) |000000>)"
    run = linlam("run", *flags, "-", stdin=program)
    assert (run.err, len(run.out.splitlines())) == ("", 1)
    assert run.out.startswith("inr(")


def test_a_real_root_has_a_sign():
    assert scalar("sqrt(pi)") > 1
    with pytest.raises(TypeError, match="not real"):
        assert scalar("sqrt(-pi)") > 1
