"""Following a circuit a gate at a time, with its states as kets."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from copy import copy
from dataclasses import replace
from typing import Any

from linlam.statements.dialects.base import Dialect
from linlam.statements.dialects.proofs import ProofDialect
from linlam.statements.outcomes import chart, weight_as_json
from linlam.statements.reports import Result
from logic import limits
from logic.errors import Error, LimitError, cells
from logic.kernel.systems import MEASURE
from logic.kernel.terms import App, Term
from logic.scalars import ONE, Scalar
from logic.support.cautions import warnings_to
from logic.syntax.printer import Printer
from logic.syntax.tokens import Tokens
from quantum.evaluation.results import totals
from quantum.gates.unfolding import applied_functions, gates_of
from quantum.kets import show_outcome

_NAME_WIDTH = 40
_CHARACTERS_PER_STEP = 100
_CIRCUITS_PER_STEP = 10

States = Mapping[Term, Scalar]


def gate_trace(dialect: Dialect, tokens: Tokens) -> tuple[Result, LimitError | None]:
    """The state after each gate; and the limit that cut the list short, if one did."""
    if not isinstance(dialect, ProofDialect):
        raise Error(f"the logic {dialect.logic} has no trace by gates")
    theorem = dialect.prove(dialect.judgement(tokens))
    # Here --max-steps counts gates, so each of them runs under the usual limit.
    allowed, dialect = dialect.settings.max_steps or limits.TRACE_STEPS, copy(dialect)
    dialect.settings = replace(dialect.settings, max_steps=None)
    if theorem.context or theorem.prop.head == "->":
        raise Error(
            "a trace by gates needs a circuit that is applied to a state",
            notes=["for example: circuit(H, CNOT) |00>"],
        )
    rows: list[tuple[str, str]] = []
    steps: list[dict[str, Any]] = []
    stopped = None
    room = max(allowed, limits.TRACE_STEPS) * _CHARACTERS_PER_STEP
    try:
        with warnings_to(lambda _: None):  # they were given for the whole
            for gate, states in _states(dialect, theorem.term, allowed):
                name = gate and Printer(keep_definitions=True, width=_NAME_WIDTH).show(gate)
                text = _shown(states, dialect.settings.unicode)
                if (room := room - len(text)) < 0:
                    raise LimitError("the text of the trace is past its limit; see --max-steps")
                rows.append((name or "", text))
                listed = [
                    {"outcome": show_outcome(state, library=False), **weight_as_json(weight)}
                    for state, weight in states.items()
                ]
                steps.append({"gate": name, "outcomes": listed})
    except LimitError as limit:
        stopped = limit
    width = max((cells(name) for name, _ in rows), default=0) + 2
    lines = (
        name + " " * (width - cells(name)) + text.replace("\n", "\n" + " " * width)
        for name, text in rows
    )
    return Result("\n".join(lines), {"gates": steps}), stopped


def _states(
    dialect: ProofDialect, term: Term, allowed: int
) -> Iterator[tuple[Term | None, States]]:
    start, functions = applied_functions(term)
    yield None, (states := _outcomes(dialect, start))
    taken = opened = 0
    for gate in (gate for function in functions for gate in gates_of(function)):
        taken, opened = taken + (gate is not None), opened + (gate is None)
        if taken > allowed or opened > max(allowed, limits.TRACE_STEPS) * _CIRCUITS_PER_STEP:
            raise LimitError(f"the trace is longer than the limit of {allowed:,} steps")
        if gate is not None:
            states = totals(
                (outcome, weight * share)
                for state, weight in states.items()
                for outcome, share in _outcomes(dialect, App((gate, state))).items()
            )
            yield gate, states


def _outcomes(dialect: ProofDialect, term: Term) -> States:
    theorem = dialect.prove_closed(term, None)
    if term.features & MEASURE:
        return dialect.distribution(theorem)
    return {dialect.normal_form(theorem): ONE}


def _shown(states: States, unicode: bool) -> str:
    if len(states) == 1:
        return show_outcome(next(iter(states)), unicode=unicode)
    return chart(states, lambda state: show_outcome(state, unicode=unicode))
