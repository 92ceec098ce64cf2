"""Outcomes with their probabilities or counts, and which of them a chart shows."""

from __future__ import annotations

from collections.abc import Mapping
from heapq import nsmallest
from typing import Any, TypeAlias, TypeVar

from logic.kernel.terms import Term
from logic.scalars import Scalar, parameters
from logic.syntax.charts import BARS, Bar, bar_chart
from quantum.kets import show_outcome

T = TypeVar("T")
# A probability, or a count of runs.
Weight: TypeAlias = Scalar | float | int


class Distribution(dict[Any, Any]):
    """A dictionary from outcomes to weights, which a notebook draws as a bar chart."""

    def _repr_html_(self) -> str:
        runs = sum(weight for weight in self.values() if isinstance(weight, int)) or 1
        bars = (
            Bar(
                show_outcome(outcome, unicode=True) if isinstance(outcome, Term) else outcome,
                figure(self[outcome]),
                value and value / runs,
            )
            for outcome, value in likeliest(self, BARS)
        )
        return bar_chart(bars, len(self))


def approximations(weights: Mapping[T, Weight]) -> dict[T, float | None]:
    # Equal exact probabilities are often one object, and each is slow to approximate.
    values = {key: approximate(w) for key, w in {id(w): w for w in weights.values()}.items()}
    return {outcome: values[id(weight)] for outcome, weight in weights.items()}


def approximate(weight: Weight) -> float | None:
    """The nearest float, unless the weight has parameters."""
    return None if isinstance(weight, Scalar) and parameters(weight) else complex(weight).real


def likeliest(weights: Mapping[T, Weight], most: int) -> list[tuple[T, float | None]]:
    """The outcomes in order, with `approximate` weights; if too many, the likeliest first."""
    rows = approximations(weights).items()
    if len(rows) <= most:
        return list(rows)
    return nsmallest(most, rows, key=lambda row: -round(row[1] or 0, 14))


def is_float(weight: Weight) -> bool:
    return isinstance(weight, float) or (isinstance(weight, Scalar) and weight.kind == "float")


def figure(weight: Weight) -> str:
    value = approximate(weight) if is_float(weight) else None
    return str(weight) if value is None else f"{value:.10g}"
