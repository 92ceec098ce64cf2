"""Finding the matrix of a small function, by running it on a vector whose parts are unknown.

This assumes nothing of the function: one that is not linear in those parts is found out.
"""

from __future__ import annotations

from typing import NoReturn

from logic.errors import LimitError
from logic.evaluation.evaluator import Evaluator
from logic.evaluation.values import UNIT, Couple, Value, half
from logic.kernel.terms import Sup
from logic.scalars import ONE, Scalar
from logic.support.budget import Budget
from logic.support.recursion import run
from quantum.evaluation.arrays.actions import Action, of_rows

MOST_QUBITS = 6
_STEPS = 100_000


class _NoMatrix(Exception):
    pass


def _give_up(*arguments: object, **keywords: object) -> NoReturn:
    raise _NoMatrix


class _Unknown:
    """A sum of multiples of parts of the argument. A part is named by the bits that lead to it."""

    __slots__ = ("parts",)

    def __init__(self, parts: dict[str, Scalar]) -> None:
        self.parts = parts

    def half(self, second: bool) -> _Unknown:
        if any(len(path) == MOST_QUBITS for path in self.parts):
            _give_up()
        return _Unknown({path + "01"[second]: factor for path, factor in self.parts.items()})


class _Prober(Evaluator):
    sides = stuck = _give_up

    def add(self, left: Value, right: Value, depth: int = 0) -> Value:
        kinds = {type(left), type(right)}
        if _Unknown not in kinds:
            return super().add(left, right, depth)
        self.budget.spend(2)
        if kinds == {_Unknown}:
            parts = dict(left.parts)
            for path, factor in right.parts.items():
                parts[path] = parts[path] + factor if path in parts else factor
            return _Unknown(parts)
        if Couple not in kinds:
            _give_up()
        form = (left if type(left) is Couple else right).form
        first, second = (self.add(half(left, k), half(right, k)) for k in (False, True))
        return Couple(form, first, second)

    def scale(self, factor: Value, value: Value, depth: int = 0) -> Value:
        if factor is UNIT:
            _give_up()
        if type(value) is not _Unknown:
            return super().scale(factor, value, depth)
        self.budget.spend(len(value.parts) * (1 + factor.cost))
        return _Unknown(
            {path: factor if x is ONE else factor * x for path, x in value.parts.items()}
        )


def probe(function: Value, budget: Budget) -> Action | None:
    """None unless the function is a square matrix on its first few qubits."""
    prober = _Prober(Budget(_STEPS, ""))
    try:
        [(result, _)] = run(prober.apply(function, _Unknown({"": ONE})))
        leaves = _leaves(result, "")
    except (_NoMatrix, LimitError):
        return None
    finally:
        budget.spend(prober.budget.spent)
    width = max(map(len, leaves))
    rows: list[dict[int, Scalar]] = []
    for path, parts in leaves.items():
        rest = width - len(path)
        for k in range(2**rest):
            rows.append({int("0" + source, 2) << rest | k: x for source, x in parts.items()})
    return of_rows(rows)


def _leaves(value: Value, path: str) -> dict[str, dict[str, Scalar]]:
    if type(value) is Couple and value.form is Sup and len(path) < MOST_QUBITS:
        return _leaves(value.left, path + "0") | _leaves(value.right, path + "1")
    if type(value) is not _Unknown or any(len(source) != len(path) for source in value.parts):
        _give_up()
    return {path: value.parts}
