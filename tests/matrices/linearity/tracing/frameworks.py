"""Judging the front ends for PyTorch and JAX by numbers alone."""

import itertools
import re

import numpy as np

from logic.errors import LinearityError
from matrices import check_linear, prove_linear
from matrices.linearity.libraries import as_numpy
from matrices.linearity.trees import flattened

SIZE = 96


def refusal(function, like):
    """The error, or None if there is a proof."""
    try:
        prove_linear(function, like=like)
    except LinearityError as error:
        return error
    return None


def numbers(output):
    return np.concatenate([np.array(as_numpy(part)) for part in flattened(output)], axis=None) + 0.0


def is_its_matrix(function, make, size):
    """Whether the function agrees with the dense matrix of its values on the basis."""
    matrix = np.array([numbers(function(make(column))) for column in np.eye(size)]).T
    inputs = np.random.default_rng(1).normal(size=(4, size)) * [[1], [-1], [0.01], [100]]
    return all(_close(numbers(function(make(x))), matrix @ x) for x in inputs)


def superposes(function, make, scalar=-1.7):
    random = np.random.default_rng(2)
    x, y = random.normal(size=(2, SIZE)) + np.imag(scalar) * 1j * random.normal(size=(2, SIZE))
    x, y = (x, y) if np.imag(scalar) else (x.real, y.real)
    left, first, second = (numbers(function(make(v))) for v in (scalar * x + 3 * y, x, y))
    return _close(left, scalar * first + 3 * second)


def _close(left, right):
    return np.allclose(left, right, rtol=0, atol=1e-3 * np.abs(right).max(initial=1e-9))


def calls_in(text):
    return [call.strip() for line in text.strip().splitlines() for call in line.split(";")]


def variants(call, scope, make):
    """The call as a function of x, with each `t(shape)` in it a part of x, ones or zeros."""
    for roles in itertools.product("x10", repeat=len(re.findall(r"\bt\(", call))):
        if "x" in roles:
            yield roles, _variant(compile(call, "<call>", "eval"), scope, make, roles)


def _variant(code, scope, make, roles):
    def function(x):
        turns = enumerate(roles)

        def t(*shape):
            (k, role), size = next(turns), int(np.prod(shape))
            part = x[8 * k : 8 * k + size] if role == "x" else make(np.full(size, float(role)))
            return (part * 1).reshape(shape)

        return eval(code, scope | {"t": t})

    return function


def check_call(call, scope, make):
    """Some variant of it is proved, and each one that is proved is linear."""
    proved = [
        (roles, function)
        for roles, function in variants(call, scope, make)
        if refusal(function, make(np.zeros(SIZE))) is None
    ]
    assert proved, call
    for roles, function in proved:
        assert superposes(function, make), (call, roles)


def rows_used(monkeypatch, owner):
    """A set that fills with the ids of the formulas that `owner` applies."""
    used, fitted = set(), owner._fitted

    def spy(self, call, formula, operands):
        used.add(id(formula))
        return fitted(self, call, formula, operands)

    monkeypatch.setattr(owner, "_fitted", spy)
    return used


def untested(formulas, used):
    return [name for name, rows in formulas.items() if any(id(row) not in used for row in rows)]


def generated(random, statements, scope):
    """A function of a few statements, in which A, B and C stand for its variables."""
    lines = ["def f(x):", "    a, b, c = x * 1, zeros(6), ones(6)"]
    for statement in random.choices(statements, k=random.randint(2, 6)):
        for letter in "ABC":
            statement = statement.replace(letter, random.choice("aabc"))
        lines.append(f"    {statement}")
    source = "\n".join([*lines, f"    return {random.choice('abc')}"])
    exec(source, scope := dict(scope))
    return source, scope["f"]


def check_programs(random, statements, scope, make, count):
    """Each program that is proved is its dense matrix. Gives how many were proved."""
    proved = 0
    for _ in range(count):
        source, function = generated(random, statements, scope)
        if refusal(function, make(np.zeros(6))) is None:
            assert is_its_matrix(function, make, 6), source
            proved += 1
    return proved


def check_blame(function, like):
    verdict = check_linear(function, like=like, seed=0, examples=20)
    assert verdict.kind != "linear"
    assert verdict.blame.text.endswith("# lost"), verdict
    assert refusal(function, like)
