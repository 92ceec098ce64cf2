"""The report on a proof's holes, in words and as JSON."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from logic.diagnostics.wording import Unfinished
from logic.errors import Span
from logic.kernel.props import Prop
from logic.syntax.prop_printer import sketch_prop

# Of each kind, at one hole.
REPORTED_HYPOTHESES = 50


class Hypothesis(NamedTuple):
    name: str
    prop: Prop
    required: bool
    hidden: bool  # by an inner binder of the same name
    reusable: bool = False


class Hole(NamedTuple):
    name: str
    span: Span | None
    goal: Prop
    hypotheses: list[Hypothesis]
    proof: str | None = None  # a text that fills it

    def listed(self, required: bool) -> list[Hypothesis]:
        return [hypothesis for hypothesis in self.hypotheses if hypothesis.required == required]


class UnfinishedProof(Unfinished):
    """A proof with holes, and no other fault."""

    holes: Sequence[Hole] = ()

    def as_json(self) -> dict[str, Any]:
        def listed(hypotheses: list[Hypothesis]) -> list[dict[str, Any]]:
            return [
                {
                    "name": h.name,
                    "prop": sketch_prop(h.prop, 2000),
                    **({"reusable": True} if h.reusable else {}),
                }
                for h in hypotheses
            ]

        holes = [
            {
                "name": hole.name,
                "goal": sketch_prop(hole.goal, 2000),
                "must_use": listed(hole.listed(True)),
                "may_use": listed(hole.listed(False)),
                **({"proof": hole.proof} if hole.proof else {}),
            }
            for hole in self.holes
        ]
        return {**super().as_json(), "holes": holes}


def worded(holes: list[Hole], count: int) -> UnfinishedProof:
    labels, notes = [], []
    for hole in holes:
        goal = f"{hole.name} must prove {sketch_prop(hole.goal)}"
        uses = [
            f"{verb} use {_listed(listed)}"
            for verb, listed in (("must", hole.listed(True)), ("may", hole.listed(False)))
            if listed
        ]
        line = "; ".join([goal, *(uses or ["can use no hypothesis"])])
        labels.append((hole.span, line))
        notes += [] if hole.span else [line]
    if count > len(holes):
        notes.append(f"only the first {len(holes)} holes are described")
    has = f"the hole {holes[0].name}" if count == 1 else f"{count:,} holes"
    error = UnfinishedProof(f"the proof is unfinished: it has {has}", *labels, notes=notes)
    error.holes = holes
    return error


def _listed(hypotheses: list[Hypothesis]) -> str:
    shown = [
        f"{h.name} : {sketch_prop(h.prop)}"
        + f" (hidden by a later {h.name})" * h.hidden
        + " (reusable)" * h.reusable
        for h in hypotheses[:REPORTED_HYPOTHESES]
    ]
    more = len(hypotheses) - len(shown)
    return ", ".join(shown) + (f" and {more:,} more" if more else "")
