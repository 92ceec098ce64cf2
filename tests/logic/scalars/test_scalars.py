import cmath
import pickle
from fractions import Fraction

import mpmath
import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import logic
from logic import scalar
from logic.scalars import decide_equal


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("0.1", "1/10"),
        ("1e-3", "1/1000"),
        ("exp(i*pi/4)", "(1+i)/sqrt(2)"),
        ("sqrt(2)+sqrt(3)", "sqrt(5+2*sqrt(6))"),
        ("cos(pi/5)", "(1+sqrt(5))/4"),
        ("cos(pi/7)-cos(2*pi/7)+cos(3*pi/7)", "1/2"),
        ("cos(pi/8)", "sqrt(2+sqrt(2))/2"),
        ("(2+sqrt(5))^(1/3)", "(1+sqrt(5))/2"),
        ("(2^(1/3)-1)^(1/3)", "(1/9)^(1/3)-(2/9)^(1/3)+(4/9)^(1/3)"),
        ("(-8)^(1/3)", "1+i*sqrt(3)"),
        ("sqrt(3+4i)", "2+i"),
        ("sqrt(-1)", "i"),
        ("1/(1+2^(1/3))", "(1-2^(1/3)+4^(1/3))/3"),
        ("abs(3+4i)", "5"),
        ("conj(sqrt(1+i))", "sqrt(1-i)"),
        ("exp(2*i*pi/1000003)^1000003", "1"),
        ("(a^2-b^2)/(a-b)", "a+b"),
        ("1/(a+sqrt(2))", "(a-sqrt(2))/(a^2-2)"),
        ("sin(t)^2+cos(t)^2", "1"),
        ("sin(2*t)", "2*sin(t)*cos(t)"),
        ("a*conj(a)", "re(a)^2+im(a)^2"),
        ("abs(exp(i*re(t)))", "1"),
    ],
)
def test_equal_whatever_the_spelling(left, right):
    one, other = scalar(left), scalar(right)
    assert one == other
    assert hash(one) == hash(other)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("sqrt(2)", "665857/470832"),
        ("sqrt(10^40+1)", "10^20"),
        ("cos(pi/10^30)", "1"),
        ("exp(pi*sqrt(163))", "262537412640768744"),
        ("sqrt(a^2)", "a"),
        ("sqrt(a)*sqrt(b)", "sqrt(a*b)"),
        ("conj(a)", "a"),
        ("abs(exp(i*t))", "1"),
    ],
)
@pytest.mark.campaign(every=2)
def test_different(left, right):
    assert decide_equal(scalar(left), scalar(right)) is False


@pytest.mark.parametrize("relation", ["==", "!="])
def test_what_cannot_be_decided_fails_as_undecided(relation, linlam):
    run = linlam("run", "-", stdin=f"assert sqrt(re(a)^2).* {relation} abs(re(a)).*")
    assert run.status == 1
    assert "undecided" in run.err


@pytest.mark.parametrize(
    "text",
    [
        *("1/sqrt(2)", "-1/3", "sqrt(3)/2", "1 + i", "exp(i*pi/4)", "cos(pi/7)", "2^(1/3)"),
        *("sqrt(2) + sqrt(3)", "a^2 + 2*a*b + b^2", "cos(theta)", "abs(a)^2", "0.1f", "0.001"),
        *("sqrt(6)/4 - sqrt(2)/4", "cos(pi/1000)", "1 + 1/sqrt(2)", "1/2 + sqrt(2)/4"),
    ],
)
def test_printed_as_a_person_would_write_it(text):
    assert str(scalar(text)) == text


@pytest.mark.parametrize("text", ["1e-20f/(a+1)", "a/(2f*b)", "(a+1)/(0.5f*a*b)", "3/(0.25f*a+1)"])
def test_quotients_with_floats_print_and_parse_back(text):
    assert scalar(str(scalar(text))) == scalar(text)


def test_python_numbers():
    for number in (3, -(10**30), Fraction(1, 3), 0.5, 2 + 3j):
        assert scalar(number) == number
        assert hash(scalar(number)) == hash(number)
    assert scalar("2+3i") == 2 + 3j
    assert hash(scalar("2+3i")) == hash(2 + 3j)
    assert scalar("0.1") != 0.1
    assert float(scalar("sqrt(2)")) == 2**0.5
    assert sympy.sympify(scalar("a/sqrt(2)")) == sympy.Symbol("a") / sympy.sqrt(2)


def test_floats_are_contagious():
    assert [scalar(text).kind for text in ("sqrt(2)", "a", "sqrt(2)+0f", "a*1f")] == [
        *("exact", "symbolic", "float", "float")
    ]


@pytest.mark.parametrize(
    "text",
    ["1/0", "0^-1", "1/(sqrt(2)*sqrt(3)-sqrt(6))", "1/(a-a)", "1f/0", "exp(1000f)", "1e999f"],
)
def test_no_value(text):
    with pytest.raises(logic.ScalarError):
        scalar(text)


# Expressions, each with its value at 60 digits, computed apart from our arithmetic.
mp = mpmath.mp.clone()
mp.dps = 60
POINT = {"a": mp.mpc("0.7", "-1.3"), "b": mp.mpc("-0.4", "0.9")}
NUMBERS = st.one_of(
    st.integers(-9, 9).map(lambda n: (str(n), mp.mpc(n))),
    st.sampled_from([2, 3, 5, 6, 7]).map(lambda n: (f"sqrt({n})", mp.sqrt(n))),
    st.sampled_from([2, 3, 4, 5, 6, 7, 8]).flatmap(
        lambda n: st.sampled_from(
            [(f"exp(i*pi/{n})", mp.expjpi(mp.mpf(1) / n)), (f"cos(pi/{n})", mp.cos(mp.pi / n))]
        )
    ),
    st.just(("2^(1/3)", mp.cbrt(2))),
)
UNARY = {"sqrt": mp.sqrt, "conj": mp.conj, "abs": abs, "re": mp.re, "im": mp.im}
BINARY = {"+": mp.fadd, "-": mp.fsub, "*": mp.fmul, "/": mp.fdiv}


def expressions(leaves):
    def unary(name, operand):
        return f"{name}({operand[0]})", UNARY[name](mp.chop(operand[1], 1e-45))

    def binary(symbol, left, right):
        assume(symbol != "/" or abs(right[1]) > 1e-20)
        return f"({left[0]}){symbol}({right[0]})", BINARY[symbol](left[1], right[1])

    return st.recursive(
        leaves,
        lambda inner: (
            st.builds(unary, st.sampled_from(list(UNARY)), inner)
            | st.builds(binary, st.sampled_from(list(BINARY)), inner, inner)
        ),
        max_leaves=5,
    )


@settings(max_examples=300)
@given(expressions(NUMBERS))
def test_exact_numbers_have_their_value_and_survive_round_trips(expression):
    text, value = expression
    number = scalar(text)
    assert number.kind == "exact"
    assert cmath.isclose(complex(number), complex(value), rel_tol=1e-12, abs_tol=1e-20)
    assert bool(number) == (abs(value) > 1e-20)
    for copy in (scalar(str(number)), pickle.loads(pickle.dumps(number))):
        assert copy == number
        assert hash(copy) == hash(number)


@settings(max_examples=150)
@given(expressions(NUMBERS | st.sampled_from(list(POINT.items()))))
def test_symbolic_scalars_have_their_value_at_a_point(expression):
    text, value = expression
    symbolic = scalar(text)
    point = {sympy.Symbol(name): sympy.nsimplify(complex(z)) for name, z in POINT.items()}
    found = complex(sympy.sympify(symbolic).subs(point).evalf(30, chop=1e-25))
    assert cmath.isclose(found, complex(value), rel_tol=1e-9, abs_tol=1e-9)
    assert decide_equal(scalar(str(symbolic)), symbolic) is not False


@settings(max_examples=100)
@given(*[expressions(NUMBERS).map(lambda expression: scalar(expression[0]))] * 3)
def test_exact_numbers_are_a_field(x, y, z):
    assert x * (y + z) == x * y + x * z
    assert hash((x + y) + z) == hash(x + (y + z))
    assert (x * y).conjugate() == x.conjugate() * y.conjugate()
    assert not y or x / y * y == x
