"""Functions are tested as they are: on trees, on several arguments, on a domain, with NaN."""

import json
from collections import namedtuple
from dataclasses import dataclass

import numpy as np
import pytest

import logic
from matrices import check_linear

X, M = np.zeros(4), np.arange(12.0).reshape(3, 4)
Point = namedtuple("Point", "u v")


@dataclass(frozen=True)
class State:
    u: np.ndarray
    label: str


def check(function, shape=None, **options):
    return check_linear(function, shape, **{"seed": 1, **options})


@pytest.mark.parametrize(
    ("function", "like", "kind"),
    [
        (np.conj, X.astype("c8"), "antilinear"),
        (lambda t: t[0] + t[1], (X, X), "linear"),
        (lambda t: t[0] * t[1], [X, X], "nonlinear"),
        (lambda d: {"s": d["a"] - d["b"][0].sum()}, {"a": X, "b": [M]}, "linear"),
        (lambda d: d["a"] + 1, {"a": X, "b": [M]}, "affine"),
        (lambda p: Point(p.v, -p.u), Point(X, X.astype("f4")), "linear"),
        (lambda s: State(s.u[::-1], None), State(X, "name"), "linear"),
        (lambda t: t[0] / 3 + t[1], (X, X + 0j), "linear"),
        (lambda t: t[0] + t[1].imag ** 2, (X, X + 0j), "nonlinear"),
        (lambda t: (t[0] / 3, 5 * t[1]), (X, X.astype("i4")), "linear"),
        (lambda t: t[0] + t[1] ** 2, (X, X.astype("i4")), "nonlinear"),
        (lambda t: np.round(t[0]) + t[1], (X, X.astype("i4")), "nonlinear"),
        (lambda t: np.roll(t[0], t[1]) * t[2], (X, 2, X == 0), "linear"),
        (lambda t: 2 * t[0] - t[1], (1.0, 2.0), "linear"),
        (lambda a, b: a - 2 * b, (X, X), "linear"),
        (lambda a, *, b: a * b, {"a": X, "b": X}, "nonlinear"),
        (np.add, (X, X), "linear"),
        (np.concatenate, (X, X), "linear"),
    ],
)
@pytest.mark.campaign(every=9)
def test_like(function, like, kind):
    verdict = check(function, like=like)
    assert verdict.kind == kind, str(verdict)
    assert json.loads(json.dumps(verdict.as_json()))["kind"] == kind


def test_a_counter_example_is_an_input_of_the_function():
    def function(d):
        return d["a"] + abs(d["b"][1])

    verdict = check(function, like={"a": X, "b": ("mode", X.astype("f4"))})
    example = verdict.counterexample
    assert example.x["b"][1].dtype == "f4" and not example.x["a"].any()
    assert (example.scalar * function(example.x) == example.right).all()
    assert "= {'a': [0, 0, 0, 0], 'b': ('mode', [" in str(verdict)
    assert "shapes (4,), (4,) and dtypes float64, float32, with x['b'][0] fixed" in str(verdict)


def apply(matrix, x, bias=0.0):
    return matrix @ x + bias


@pytest.mark.parametrize(
    ("args", "wrt", "headline"),
    [
        ((M, X + 1), None, "apply is nonlinear"),
        ((M, X + 1), 1, "apply, in x, is linear"),
        ((M, X + 1), "matrix", "apply, in matrix, is linear"),
        ((M, X + 1), "each", "apply, in each argument, is linear"),
        ((M, X + 1, 1.0), "each", "apply, in matrix, is affine"),
        ((M, X + 1, 1.0), ("x", 2), "apply, in x and bias, is linear"),
        ({"x": X, "matrix": M}, "x", "apply, in x, is linear"),
    ],
)
@pytest.mark.campaign(every=7)
def test_several_arguments(args, wrt, headline):
    assert str(check(apply, args=args, wrt=wrt)).startswith(headline)


def test_a_fixed_argument_is_not_overwritten():
    out = np.zeros(4)
    assert check(lambda x, out: np.add(out, x, out=out), args=(X, out), wrt=0)
    assert not out.any()


def only_within(low, high, function):
    def guarded(x):
        if x.min() < low or x.max() > high:
            raise ValueError("out of range")
        return function(x)

    return guarded


@pytest.mark.parametrize("dtype", ["f4", "f8", "i4"])
@pytest.mark.parametrize("domain", [(0, np.inf), (0, 255), (-3, 1000), (-np.inf, 0)])
@pytest.mark.campaign(every=12)
def test_no_input_leaves_the_domain(domain, dtype):
    def kind(function):
        return check(only_within(*domain, function), 5, dtype=dtype, domain=domain).kind

    assert kind(lambda x: x[::-1] / 3) == "linear"
    assert kind(lambda x: x / 3 + 1) == "affine"
    assert kind(np.sort) == kind(lambda x: np.clip(x, -250, 250)) == "nonlinear"


def test_a_domain_is_suggested_and_reported():
    with pytest.raises(logic.Error, match="set domain='nonnegative'"):
        check(lambda x: np.sqrt(x) ** 2, 4)
    verdict = check(lambda x: np.sqrt(x) ** 2, 4, domain="nonnegative")
    assert verdict and "with entries from 0 to inf" in str(verdict)


@pytest.mark.parametrize(
    ("function", "kind"),
    [
        (lambda x: np.append(np.nan, np.diff(x)), "linear"),
        (lambda x: np.interp([-1, 0.5], range(4), x + 1, left=np.nan), "affine"),
        (lambda x: np.append(np.nan, abs(x)), "nonlinear"),
        (lambda x: np.ma.array(x, mask=[1, 0, 0, 0]), "linear"),
    ],
)
@pytest.mark.campaign(every=4)
def test_nan_in_fixed_places_is_left_out(function, kind):
    verdict = check(function, 4)
    assert verdict.kind == kind and "leaving out 1 output always NaN" in str(verdict)


@pytest.mark.parametrize(
    "function", [lambda x: x * np.nan, lambda x: np.append(x, np.nan if x[0] < 1e6 else 0)]
)
def test_other_nan_is_an_error(function):
    with pytest.raises(logic.Error, match="returns NaN"):
        check(function, 4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"like": X, "shape": 4}, "give one of them"),
        ({"like": X, "dtype": int}, "its own dtype"),
        ({"like": "text"}, "is a str, not an array"),
        ({"like": X > 0}, "of bool, not an array"),
        ({"like": {"a": None}}, "holds no array"),
        ({"like": X[:0]}, "at least 1"),
        ({"args": X}, "args must be a tuple"),
        ({"like": X, "wrt": 0}, "several arguments"),
        ({"args": (X,), "wrt": 3}, "wrt must be"),
        ({"like": X, "domain": (1, 2)}, "has to hold it"),
        ({"like": X + 0j, "domain": "nonnegative"}, "is complex"),
    ],
)
def test_a_bad_description(options, message):
    with pytest.raises(logic.Error, match=message):
        check(np.cumsum, **options)


def test_a_generator_is_read_unless_it_is_endless():
    assert check(lambda x: (x[::k] for k in (1, 2)), 4)
    assert check(lambda x: (x**k for k in (1, 2)), 4).kind == "nonlinear"
    with pytest.raises(logic.Error, match="returns a generator"):
        check(lambda x: (0 for _ in iter(int, 1)), 1, symbolic=False)
