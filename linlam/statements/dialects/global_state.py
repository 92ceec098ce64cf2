"""Statements in Prost's λ_GS, on the quantum device."""

from __future__ import annotations

from collections.abc import Iterator
from operator import eq
from typing import Any, TypeAlias

from linlam.statements.dialects.base import (
    SKETCH_WIDTH,
    SUMMARY_WIDTH,
    Dialect,
    TraceLine,
    kinds_ahead,
    read_definition,
    stated_prop,
)
from linlam.statements.reports import ClaimError, Result
from logic.errors import Error, LimitError
from logic.syntax.scalar_parser import ScalarParser
from logic.syntax.tokens import Tokens
from quantum.evaluation.followers import Probabilities, Runs
from quantum.global_state import inference, machine
from quantum.global_state.api import LIBRARY, QUBITS
from quantum.global_state.equivalences import names_in
from quantum.global_state.inference import Theorem
from quantum.global_state.machine import Ending
from quantum.global_state.observations import (
    Outcome,
    indistinguishable,
    outcomes,
    show_state,
    totals,
)
from quantum.global_state.parser import Hypothesis, Parser
from quantum.global_state.printer import show_around, show_context, show_term
from quantum.global_state.props import Prop, read_prop, show_prop
from quantum.global_state.rules import Step
from quantum.global_state.terms import DEFINED, Term

_Context: TypeAlias = dict[str, Hypothesis]


class GlobalStateDialect(Dialect):
    gates = LIBRARY

    def read_type(self, tokens: Tokens) -> Prop:
        return read_prop(tokens, self.types)

    def define(self, tokens: Tokens, name: str) -> Result:
        declared, body = read_definition(Parser(tokens, QUBITS.actions, self.terms, self.types))
        with self.suggesting_names(*QUBITS.actions):
            self.terms[name], theorem = inference.define(name, body, declared)
        return Result(data={"name": name, **self._described(theorem)}, value=theorem)

    def check(self, tokens: Tokens) -> Result:
        parser, context, term = self._read(tokens)
        [theorem] = self._proved(parser, context, term)
        data = self._described(theorem)
        style: dict[str, Any] = {"unicode": self.settings.unicode, "width": SUMMARY_WIDTH}
        text = f"{show_term(term, **style)} : {data['prop']}"
        if context:
            text = f"{show_context(context, **style)} {text}"
        copied = ", ".join(data["classical"])
        return Result(_commented(text, copied and f"classical: {copied}"), data, theorem)

    def evaluate(self, tokens: Tokens) -> Result:
        [theorem] = self._proved(*self._read(tokens))
        data, settings = self._described(theorem), self.settings
        if not settings.evaluate:
            return Result(data=data)
        from linlam.statements.outcomes import chart, weight_as_json

        found = outcomes(self._run(theorem, settings.shots), unicode=settings.unicode)
        data["outcomes"] = [
            {"outcome": show_term(value), "state": state, **weight_as_json(weight)}
            for (value, state), weight in found.items()
        ]
        if settings.shots is not None:
            data |= {"shots": settings.shots, "seed": settings.seed}
        elif len(found) == 1:
            [(value, state)] = found
            data["normal"] = show_term(value, unicode=settings.unicode)
            return Result(_commented(data["normal"], state), data, found)
        return Result(chart(found, self._label, settings.shots), data, found)

    def claim(self, tokens: Tokens) -> Result:
        parser, context, left = self._read(tokens)
        if tokens.kinds[tokens.at : tokens.at + 2] == ["~", ">"]:
            tokens.at += 2
            return self._distributed(parser, context, left)
        if not (claimed := tokens.accept("==")):
            tokens.expect("!=", "`==`, `!=` or `~>`")
        sides = self._proved(parser, context, left, parser.term())
        runs = [self._run(side) for side in sides]
        if indistinguishable(runs[0], runs[1], self.settings.max_steps) is claimed:
            return Result()
        raise ClaimError(
            f"the assertion fails: the outcomes {'differ' if claimed else 'are the same'}",
            *((side.term.span, self._sketch(run)) for side, run in zip(sides, runs, strict=True)),
        )

    def trace(self, tokens: Tokens) -> Iterator[TraceLine]:
        [theorem] = self._proved(*self._read(tokens))
        term = theorem.term
        while term.form == DEFINED:
            term = term.parts[0]
        steps: list[Step] = []
        stop = None
        try:
            steps.extend(machine.steps(term, QUBITS, self.settings.max_steps))
        except LimitError as error:
            stop = error
        # The steps come depth first, so a term's redex is that of a deeper step right after it.
        following = [*steps, None]
        yield TraceLine(self._marked(term, following[0], ""))
        way = [0]
        for number, step in enumerate(steps, 1):
            way[step.depth :] = [number]
            onward = after if (after := following[number]) and after.depth > step.depth else None
            names = {step.links[name]: name for name in names_in(step.term)}
            state = show_state(step.state, names, unicode=self.settings.unicode)
            chance = step.probability if step.rule == "M" else None
            marked = self._marked(step.term, onward, state)
            yield TraceLine(marked, step.rule, step.position, way[-2], chance)
        if stop:
            raise stop

    def _distributed(self, parser: Parser, context: _Context, left: Term) -> Result:
        from linlam.statements.claims.distributions import read_distribution, require_distribution

        scalars = ScalarParser(parser.tokens, self.scalars)
        entries = read_distribution(parser.tokens, parser.term, scalars)
        theorem, *listed = self._proved(parser, context, left, *(term for term, _, _ in entries))
        claimed, mixture = [], []
        for written, (_, chance, span) in zip(listed, entries, strict=True):
            run = self._run(written)
            if len(values := list(totals(run))) != 1:
                raise Error(
                    "a listed outcome must have one value", (span, f"this has {len(values)}")
                )
            claimed.append((values[0], chance, span))
            mixture += [ending._replace(probability=chance * ending.probability) for ending in run]
        run = self._run(theorem)
        require_distribution(totals(run).items(), claimed, eq, self._short, left.span)
        if not indistinguishable(run, mixture, self.settings.max_steps):
            raise ClaimError(
                "the assertion fails: the values are as listed, but not the states of their qubits",
                (left.span, self._sketch(run)),
            )
        return Result()

    def _read(self, tokens: Tokens) -> tuple[Parser, _Context, Term]:
        parser = Parser(tokens, QUBITS.actions, self.terms, self.types)
        context = parser.divided_context() if "|-" in kinds_ahead(tokens) else {}
        return parser, context, parser.term()

    def _proved(self, parser: Parser, context: _Context, *terms: Term) -> list[Theorem]:
        """End the statement, and check its terms against the type that it states, if any."""
        stated = stated_prop(parser)
        with self.suggesting_names(*QUBITS.actions):
            return [inference.prove(term, stated, context) for term in terms]

    def _run(self, theorem: Theorem, shots: int | None = None) -> list[Ending]:
        follower = Probabilities() if shots is None else Runs(shots, self.settings.seed)
        return list(machine.endings(theorem.term, QUBITS, follower, self.settings.max_steps))

    def _described(self, theorem: Theorem) -> dict[str, Any]:
        prop, *classical = (
            show_prop(each, unicode=self.settings.unicode, width=SUMMARY_WIDTH)
            for each in (theorem.prop, *theorem.classical)
        )
        return {"prop": prop, "classical": classical}

    def _marked(self, term: Term, onward: Step | None, state: str) -> tuple[str, str, str]:
        """The text of a line of a trace, around the next redex."""
        if onward is None:
            return _commented(show_term(term, unicode=self.settings.unicode), state), "", ""
        before, redex, after = show_around(term, onward.position, unicode=self.settings.unicode)
        return before, redex, _commented(after, state)

    def _label(self, outcome: Outcome, width: int | None = None) -> str:
        text = show_term(outcome.value, unicode=self.settings.unicode, width=width)
        return f"{text} where {outcome.state}" if outcome.state else text

    def _short(self, value: Term) -> str:
        return self._label(Outcome(value, ""), SKETCH_WIDTH)

    def _sketch(self, run: list[Ending]) -> str:
        found = outcomes(run, unicode=self.settings.unicode)
        text = ""
        for outcome, probability in found.items():
            text += "; " * bool(text) + self._label(outcome, SKETCH_WIDTH)
            text += f" with probability {probability}" * (len(found) > 1)
            if len(text) > SKETCH_WIDTH:
                return f"gives {text[:SKETCH_WIDTH]}..."
        return f"gives {text}"


def _commented(text: str, comment: str) -> str:
    return f"{text}    # {comment}" if comment else text
