"""Statements in Lineal. The vectorial calculus has the same ones, with types."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from linlam.statements.dialects.base import (
    SKETCH_WIDTH,
    SUMMARY_WIDTH,
    Dialect,
    TraceLine,
    end_of_statement,
)
from linlam.statements.reports import ClaimError, Result
from logic.errors import LimitError
from logic.limits import TRACE_STEPS
from logic.lineal import limits, steps
from logic.lineal.api import LIBRARY
from logic.lineal.comparison import UNDECIDED, agree
from logic.lineal.evaluation import normal_form
from logic.lineal.expressions import in_system
from logic.lineal.parser import Parser, untyped
from logic.lineal.printer import Printer
from logic.lineal.terms import Term, defined, require_defined, without_annotations
from logic.lineal.types import Type
from logic.support.blocks import errors_at
from logic.support.cautions import Caution, warn
from logic.syntax.tokens import Tokens


class Subject(NamedTuple):
    """A term that may be reduced, under the conditions of L if `restricted`."""

    term: Term
    restricted: bool
    prop: Type | None = None

    @property
    def bilinear(self) -> bool:
        """Whether it is an expression of V or V′."""
        return not self.restricted and self.prop is None


class LinealDialect(Dialect):
    gates = LIBRARY

    def read_type(self, tokens: Tokens) -> Type:
        raise untyped(tokens.span(tokens.at - 3))

    def define(self, tokens: Tokens, name: str) -> Result:
        parser = Parser(tokens, self.terms, self.scalars, None)
        parser.annotation()
        tokens.expect("=")
        body = parser.term()
        end_of_statement(tokens)
        with self.suggesting_names():
            require_defined(body, ())
        self.terms[name] = defined(body, name)
        return Result(data={"name": name}, value=body)

    def check(self, tokens: Tokens) -> Result:
        [subject] = self.subjects(*self._read(tokens))
        return Result(self.printer(subject, SUMMARY_WIDTH).show(subject.term), value=subject.term)

    def evaluate(self, tokens: Tokens) -> Result:
        [subject] = self.subjects(*self._read(tokens))
        data = self.described(subject)
        if not self.settings.evaluate:
            return Result(data=data)
        if self.settings.normalize:
            warn(Caution(f"--normalize has no effect: the terms of {self.logic} have no norm"))
        normal = self._normal_form(subject)
        text = Printer(self.settings.unicode, bilinear=subject.bilinear).show(normal)
        return Result(text, {"normal": text, **data}, normal)

    def claim(self, tokens: Tokens) -> Result:
        parser, left = self._read(tokens)
        claimed = tokens.kind == "=="
        if not tokens.accept("=="):
            tokens.expect("!=", "`==` or `!=`")
        sides = left, parser.term()
        subjects = self.subjects(parser, *sides)
        normals = [self._normal_form(subject) for subject in subjects]
        verdict = agree(*normals)
        if verdict is claimed:
            return Result()
        outcome = f"fails: the normal forms {'are the same' if verdict else 'differ'}"
        raise ClaimError(
            f"the assertion {UNDECIDED if verdict is None else outcome}",
            *(
                (side.span, f"reduces to {self.printer(subjects[0], SKETCH_WIDTH).show(normal)}")
                for side, normal in zip(sides, normals, strict=True)
            ),
        )

    def trace(self, tokens: Tokens) -> Iterator[TraceLine]:
        [subject] = self.subjects(*self._read(tokens))
        term, room = without_annotations(subject.term), limits.TRACE_CHARACTERS
        arrival: tuple[Any, ...] = ()
        max_steps = self.settings.max_steps or TRACE_STEPS
        try:
            for at, step in enumerate(steps.trace(term, max_steps, restricted=subject.restricted)):
                line = TraceLine(self.printer(subject).around(term, step.position), *arrival)
                if (room := room - len(line.text)) < 0:
                    raise _too_long(subject)
                yield line
                term, arrival = step.term, (step.rule, step.position, at)
        except LimitError:
            yield TraceLine((self.printer(subject, SUMMARY_WIDTH).show(term), "", ""), *arrival)
            raise
        yield TraceLine((self.printer(subject).show(term), "", ""), *arrival)

    def open_statement(self, tokens: Tokens) -> Parser:
        """A parser for the statement, which has read its context if there is one."""
        tokens.accept("|-")
        return Parser(tokens, self.terms, self.scalars, None)

    def subjects(self, parser: Parser, *terms: Term) -> list[Subject]:
        """Read what follows the terms of a statement, and check them against it."""
        tokens, system = parser.tokens, "L"
        parser.annotation()
        if tokens.accept("in"):
            system = tokens.name("L, V or V'")
        end_of_statement(tokens)
        with errors_at(tokens.span(tokens.at - 1)):
            return [Subject(in_system(term, system), system == "L") for term in terms]

    def described(self, subject: Subject) -> dict[str, str]:
        """What JSON says of a checked term."""
        return {}

    def _read(self, tokens: Tokens) -> tuple[Parser, Term]:
        parser = self.open_statement(tokens)
        return parser, parser.term()

    def _normal_form(self, subject: Subject) -> Term:
        return normal_form(subject.term, self.settings.max_steps, restricted=subject.restricted)

    def printer(self, subject: Subject, width: int | None = None) -> Printer:
        """For the subject, or what it has reduced to."""
        unicode = self.settings.unicode
        return Printer(unicode, width, keep_definitions=True, bilinear=subject.bilinear)


def _too_long(subject: Subject) -> LimitError:
    return LimitError(
        f"the trace is longer than the limit of {limits.TRACE_CHARACTERS:,} characters",
        notes=["the term may have no normal form"] * subject.restricted,
    )
