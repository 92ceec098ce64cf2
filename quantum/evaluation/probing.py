"""Finding the matrix of a small function, by running it on a vector whose parts are unknown.

This assumes nothing of the function: one that is not linear in those parts is found out.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn

from logic.evaluation.values import Couple, Value
from logic.kernel.terms import Sup
from logic.scalars import ONE, Scalar
from logic.support.recursion import Recursion, run
from quantum.evaluation.arrays.actions import Action, of_rows
from quantum.evaluation.evaluator import ANYWHERE, Branches, Evaluator

MOST_QUBITS = 6
_STEPS = 100_000


class _NoMatrix(Exception):
    pass


def _give_up(*arguments: object) -> NoReturn:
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
    def sides(self, value: Value, weight: Any, place: int) -> NoReturn:
        _give_up()

    def distribute(
        self, eliminate: Callable[[Value, Any], Recursion[Branches]], value: Value, weight: Any
    ) -> Recursion[Branches]:
        if type(value) is _Unknown:
            _give_up()
        return super().distribute(eliminate, value, weight)

    def add(self, left: Value, right: Value, depth: int = 0) -> Value:
        kinds = {type(left), type(right)}
        if _Unknown not in kinds:
            return super().add(left, right, depth)
        self.spend(2)
        if kinds == {_Unknown}:
            parts = dict(left.parts)
            for path, factor in right.parts.items():
                parts[path] = parts[path] + factor if path in parts else factor
            return _Unknown(parts)
        if Couple not in kinds:
            _give_up()
        form = (left if type(left) is Couple else right).form
        first, second = (self.add(self.half(left, k), self.half(right, k)) for k in (False, True))
        return Couple(form, first, second)

    def scale(self, factor: Value, value: Value, depth: int = 0) -> Value:
        if not isinstance(factor, Scalar):
            _give_up()
        if type(value) is not _Unknown:
            return super().scale(factor, value, depth)
        self.spend(len(value.parts) * (1 + factor.cost))
        return _Unknown(
            {path: factor if x is ONE else factor * x for path, x in value.parts.items()}
        )


def probe(function: Value, spend: Callable[[int], None]) -> Action | None:
    """None unless the function is a square matrix on its first few qubits."""
    prober = _Prober(_STEPS, _give_up)
    try:
        [(result, _)] = run(prober.apply(function, _Unknown({"": ONE}), None, ANYWHERE))
        leaves = _leaves(result, "")
    except _NoMatrix:
        return None
    finally:
        spend(prober.steps)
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
