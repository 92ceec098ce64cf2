"""V and V′ decide equations between linear and bilinear expressions (Propositions 3 and 6)."""

import numpy as np
import pytest
from hypothesis import given, settings

import logic
from logic import lineal
from tests.logic.lineal import model


def linear(rng, size, names, products=False):
    """An expression, and its denotation when the unknowns are a canonical base."""
    if size <= 1 and products:
        (u, p), (v, q) = (linear(rng, rng.randint(1, 3), names) for names in ("xy", "zw"))
        return f"({u} ⊗ {v})", np.kron(p, q)
    if size <= 1:
        name = rng.choice([*names, *names, "0"])
        return name, np.array([int(name == other) for other in names])
    u, p = linear(rng, size // 2, names, products)
    v, q = linear(rng, size - size // 2, names, products)
    a = rng.randint(-1, 2)
    return rng.choice([(f"({u} + {v})", p + q), (f"({u} - {v})", p - q), (f"(({a}) * {u})", a * p)])


@pytest.mark.parametrize(
    ("system", "base"), [("V", ["x", "y"]), ("V'", ["x z", "x w", "y z", "y w"])], ids=["V", "V'"]
)
@settings(max_examples=100)
@given(rng=model.randoms)
def test_normal_forms_are_the_same_just_when_denotations_are(system, base, rng):
    (t, p), (u, q) = (linear(rng, rng.randint(1, 5), "xy", system != "V") for _ in range(2))
    assert lineal.equal(t, u, system=system) == (p == q).all()
    terms = [name if a == 1 else f"({a}) * {name}" for a, name in zip(p, base, strict=True) if a]
    normal = lineal.normalize(t, system=system)
    assert normal == lineal.parse(" + ".join(terms) or "0")  # Propositions 1 and 4
    assert [normal] == [s.term for s in lineal.trace(f"1 * {t}", system=system)[-1:]]


@pytest.mark.parametrize(
    ("left", "right", "holds"),
    [
        ("(a + b) * x", "b * x + a * x", True),
        ("x ⊗ y", "y ⊗ x", False),
        ("(x ⊗ y) ⊗ z", "x ⊗ (y ⊗ z)", False),
        ("(x + y) ⊗ (x - y)", "x ⊗ x - y ⊗ y", False),
        ("(x + y) ⊗ (x - y)", "x ⊗ x - x ⊗ y + y ⊗ x - y ⊗ y", True),
        ("(sqrt(2) * x) ⊗ (sqrt(3) * y)", "sqrt(6) * x ⊗ y", True),
    ],
)
def test_equation(left, right, holds):
    assert lineal.equal(left, right, system="V′") is holds


def test_l_does_not_factorise_an_unknown():
    assert not lineal.equal("x + x", "2 * x")
    assert lineal.equal("x + x", "2 * x", system="V")


@pytest.mark.parametrize(
    ("text", "system", "message"),
    [
        ("x ⊗ y", "V", "a product of vectors is not part of a linear expression"),
        (r"x + (\y. y)", "V'", "an abstraction is not part of a bilinear expression"),
        ("{x}", "V'", "an abstraction is not part of a bilinear expression"),
        ("x", "W", "there is no system called W"),
    ],
)
def test_what_is_outside_a_system_is_refused(text, system, message):
    with pytest.raises(logic.Error, match=message):
        lineal.normalize(text, system=system)
