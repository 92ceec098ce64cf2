"""Sections 3 and 4: closed proofs are vectors, and every matrix has a proof."""

import numpy as np
from hypothesis import strategies as st

import matrices
from linlam.theorems.trial import Trial
from logic.kernel.props import IMPLIES, Prop
from logic.strategies import numbers
from logic.syntax.linear_maps import zero


def vector_space(trial: Trial) -> None:
    shape = trial.shape()
    t, u, v = (trial.proof(name, shape) for name in "tuv")
    a, b = trial.scalar("a"), trial.scalar("b")
    opposite = matrices.vector([-entry for entry in trial.entries(t)], shape)
    for law in (
        {"(t + u) + v": (t + u) + v, "t + (u + v)": t + (u + v)},
        {"t + u": t + u, "u + t": u + t},
        {"t + zero": t + zero(shape), "t alone": t},
        {"t + its opposite": t + opposite, "zero": zero(shape)},
        {"a * b * t": a * (b * t), "(a*b) * t": (a * b) * t},
        {"1 * t": 1 * t, "t alone": t},
        {"a * (t + u)": a * (t + u), "a * t + a * u": a * t + a * u},
        {"(a+b) * t": (a + b) * t, "a * t + b * t": a * t + b * t},
    ):
        trial.require_convertible(law)


def vector_sum(trial: Trial) -> None:
    shape = trial.shape()
    u, v = trial.proof("u", shape), trial.proof("v", shape)
    expected = [x + y for x, y in zip(trial.entries(u), trial.entries(v), strict=True)]
    found = trial.show("the entries of u + v", trial.entries(u + v))
    trial.require(found == expected, f"the sum of the entries is {expected}")


def vector_product(trial: Trial) -> None:
    u, a = trial.proof("u", trial.shape()), trial.scalar("a")
    expected = [a * entry for entry in trial.entries(u)]
    found = trial.show("the entries of a * u", trial.entries(a * u))
    trial.require(found == expected, f"a times the entries is {expected}")


def matrix(trial: Trial) -> None:
    domain, codomain = trial.shape(), trial.shape()
    row = st.tuples(*[numbers.FOR_PROOFS] * domain.dimension).map(list)
    rows = trial.show("M", [trial.draw(row) for _ in range(codomain.dimension)])
    t = trial.show("t", matrices.compile(rows, domain=domain, codomain=codomain))
    trial.require_proof("t", {}, t, Prop(IMPLIES, domain, codomain))
    u = trial.proof("u", domain)
    given, found = trial.entries(u), trial.show("the entries of t u", trial.entries(t(u)))
    exact = [sum(m * x for m, x in zip(row, given, strict=True)) for row in rows]
    trial.require(found == exact, f"M u is {exact}")
    # NumPy knows nothing of the project's scalars, so this also checks their arithmetic.
    rounded = np.array(rows, dtype=complex) @ np.array(given, dtype=complex)
    tolerance = 1e-9 * max(1.0, *(abs(complex(entry)) for entry in given))
    close = np.allclose(np.array(found, dtype=complex), rounded, rtol=0, atol=tolerance)
    trial.require(close, f"NumPy gives {rounded}")
