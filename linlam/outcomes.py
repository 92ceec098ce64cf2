"""Showing the outcomes of a proof that measures: kets, with a bar chart."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from heapq import nsmallest
from typing import Any, TypeVar

import quantum
from linlam.reports import Result, Settings
from logic.errors import cells
from logic.kernel.terms import Term
from logic.kernel.theorems import Theorem
from logic.scalars import Scalar, parameters
from logic.syntax.printer import show_term
from quantum.kets import rescaled, show_outcome

T = TypeVar("T")
# A probability, or a count of runs.
Weight = Scalar | float | int

MOST_ROWS = 64
_BAR_CELLS = 30
_WIDEST_COLUMN = 60


def measured(theorem: Theorem, settings: Settings) -> Result:
    """The distribution of a closed proof, or a sample of it if the settings ask for shots."""
    found: Mapping[Term, Any]
    if settings.shots is None:
        found = quantum.distribution(theorem, max_steps=settings.max_steps)
    else:
        found = quantum.sample(
            theorem, settings.shots, seed=settings.seed, max_steps=settings.max_steps
        )
    if settings.normalize:
        merged: dict[Term, Any] = {}
        for outcome, weight in found.items():
            unit = rescaled(outcome)
            merged[unit] = merged[unit] + weight if unit in merged else weight
        found = merged
    text = chart(found, lambda t: show_outcome(t, unicode=settings.unicode), settings.shots)
    listed = [
        {"outcome": show_term(outcome), **weight_as_json(weight)}
        for outcome, weight in found.items()
    ]
    sampling = {} if settings.shots is None else {"shots": settings.shots, "seed": settings.seed}
    return Result(text, {"outcomes": listed, **sampling}, found)


def weight_as_json(weight: Weight) -> dict[str, Any]:
    """A `count`; or a `probability` as a float (None with parameters), and as text in `exact`."""
    if isinstance(weight, int):
        return {"count": weight}
    return {"probability": approximate(weight), "exact": None if _is_float(weight) else str(weight)}


def approximate(weight: Weight) -> float | None:
    """The nearest float, unless the weight has parameters."""
    return None if isinstance(weight, Scalar) and parameters(weight) else complex(weight).real


def chart(weights: Mapping[T, Weight], label: Callable[[T], str], shots: int | None = None) -> str:
    """A line for each outcome, in order; of more than `MOST_ROWS`, only for the likeliest.

    The weights are probabilities, or with `shots` counts of runs.
    """
    # Equal exact probabilities are often one object, and each is slow to approximate.
    values = {key: approximate(w) for key, w in {id(w): w for w in weights.values()}.items()}
    shown = list(weights)
    if hidden := max(0, len(shown) - MOST_ROWS):
        shown = nsmallest(MOST_ROWS, shown, key=lambda o: -round(values[id(weights[o])] or 0, 14))
    rows = [_row(label(o), weights[o], values[id(weights[o])], shots) for o in shown]
    widths = [
        max((size for row in rows if (size := cells(row[k])) <= _WIDEST_COLUMN), default=0)
        for k in range(3)
    ]
    lines = [
        "  ".join(
            text + " " * (width - cells(text))
            for text, width in zip(row, [*widths, 0], strict=True)
            if text or width
        ).rstrip()
        for row in rows
    ]
    if hidden:
        lines.append(f"... and {hidden:,} more, none likelier; --json lists them all")
    return "\n".join(lines)


def _row(label: str, weight: Weight, value: float | None, shots: int | None) -> list[str]:
    if value is None:
        return [label, str(weight), "", ""]
    share = value / (shots or 1)
    figure = f"{value:.10g}" if _is_float(weight) else str(weight)
    return [label, figure, f"{share:7.2%}", "█" * round(share * _BAR_CELLS)]


def _is_float(weight: Weight) -> bool:
    return isinstance(weight, float) or (isinstance(weight, Scalar) and weight.kind == "float")
