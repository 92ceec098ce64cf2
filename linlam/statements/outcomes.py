"""Showing the outcomes of a proof that measures: kets, with a bar chart."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from linlam.statements.progress import progress_line
from linlam.statements.reports import Result, Settings
from logic.errors import cells
from logic.kernel.theorems import Theorem
from quantum.distributions import Weight, approximate, figure, is_float, likeliest
from quantum.evaluation.results import outcomes_of, totals
from quantum.kets import rescaled, show_outcome

T = TypeVar("T")

MOST_ROWS = 64
_BAR_CELLS = 30
_WIDEST_COLUMN = 60
_LONGEST_EXACT = 40


def measured(theorem: Theorem, settings: Settings) -> Result:
    """The distribution of a closed proof, or a sample of it if the settings ask for shots."""
    with progress_line() as progress:
        results = outcomes_of(theorem, settings.shots, settings.seed, settings.max_steps, progress)
    found = results.by_term()
    if settings.normalize:
        found = totals((rescaled(outcome), weight) for outcome, weight in found.items())
    text = chart(found, lambda t: show_outcome(t, unicode=settings.unicode), settings.shots)
    listed = [
        {"outcome": show_outcome(outcome, library=False), **weight_as_json(weight)}
        for outcome, weight in found.items()
    ]
    sampling = {} if settings.shots is None else {"shots": settings.shots, "seed": settings.seed}
    return Result(text, {"outcomes": listed, **sampling}, found)


def weight_as_json(weight: Weight) -> dict[str, Any]:
    """A `count`; or a `probability` as a float (None with parameters), and as text in `exact`."""
    if isinstance(weight, int):
        return {"count": weight}
    return {"probability": approximate(weight), "exact": None if is_float(weight) else str(weight)}


def chart(weights: Mapping[T, Weight], label: Callable[[T], str], shots: int | None = None) -> str:
    """A line for each outcome, in order; of more than `MOST_ROWS`, only for the likeliest.

    The weights are probabilities, or with `shots` counts of runs.
    """
    rows = [_row(label(o), weights[o], value, shots) for o, value in likeliest(weights, MOST_ROWS)]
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
    if hidden := len(weights) - len(rows):
        lines.append(f"... and {hidden:,} more, none likelier; --json lists them all")
    return "\n".join(lines)


def _row(label: str, weight: Weight, value: float | None, shots: int | None) -> list[str]:
    if value is None:
        return [label, str(weight), "", ""]
    if len(text := figure(weight)) > _LONGEST_EXACT:
        text = f"≈ {figure(value)}"
    share = value / (shots or 1)
    return [label, text, f"{share:7.2%}", "█" * round(share * _BAR_CELLS)]
