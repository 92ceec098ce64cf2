"""Statements in the vectorial calculus."""

from __future__ import annotations

from collections.abc import Mapping

from linlam.statements.dialects.base import (
    SUMMARY_WIDTH,
    read_context,
    read_definition,
    stated_prop,
)
from linlam.statements.dialects.lineal import LinealDialect, Subject
from linlam.statements.reports import Result
from logic.lineal.parser import Parser
from logic.lineal.printer import Printer
from logic.lineal.terms import Ann, Term, defined
from logic.lineal.type_parser import TypeParser
from logic.lineal.types import Atom, Type
from logic.lineal.vectorial.api import LIBRARY
from logic.lineal.vectorial.checking import prove, prove_definition
from logic.lineal.vectorial.derivations import Theorem
from logic.syntax.tokens import Tokens


class VectorialDialect(LinealDialect):
    gates = LIBRARY

    def read_type(self, tokens: Tokens) -> Type:
        return TypeParser(tokens, self.types, self.scalars).type()

    def define(self, tokens: Tokens, name: str) -> Result:
        declared, body = read_definition(Parser(tokens, self.terms, self.scalars, self.types))
        definition = defined(Ann((body,), declared, body.span) if declared else body, name)
        with self.suggesting_names():
            theorem = prove_definition(definition, self._show_type)
        self.terms[name] = definition
        data = {"name": name, **self.described(Subject(body, False, theorem.prop))}
        return Result(data=data, value=theorem)

    def check(self, tokens: Tokens) -> Result:
        parser = self.open_statement(tokens)
        term, stated = parser.term(), stated_prop(parser)
        theorem = self._prove(term, stated, parser.hypotheses)
        text = self._naming_printer().sequent(theorem.context, term, theorem.prop)
        return Result(text, self.described(Subject(term, False, theorem.prop)), theorem)

    def open_statement(self, tokens: Tokens) -> Parser:
        parser = Parser(tokens, self.terms, self.scalars, self.types)
        read_context(parser)
        return parser

    def subjects(self, parser: Parser, *terms: Term) -> list[Subject]:
        stated = stated_prop(parser)
        return [Subject(t, False, self._prove(t, stated, parser.hypotheses).prop) for t in terms]

    def described(self, subject: Subject) -> dict[str, str]:
        if subject.prop is None:
            return {}
        return {"prop": self.printer(subject, SUMMARY_WIDTH).show(subject.prop)}

    def _prove(self, term: Term, stated: Type | None, context: Mapping[str, Type]) -> Theorem:
        with self.suggesting_names():
            return prove(term, stated, context, self._show_type)

    def _show_type(self, whole: Type) -> str:
        return self._naming_printer().show(whole)

    def _naming_printer(self) -> Printer:
        """People read types with the names that `type` statements have given."""
        names = {t: name for name, t in self.types.items() if t and type(t) is not Atom}
        return Printer(self.settings.unicode, SUMMARY_WIDTH, keep_definitions=True, names=names)
