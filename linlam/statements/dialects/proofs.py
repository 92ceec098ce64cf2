"""Statements in the eight logics of Figure 1."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import logic
from linlam.statements.dialects.base import (
    SUMMARY_WIDTH,
    Dialect,
    end_of_statement,
    read_context,
    read_definition,
    stated_prop,
)
from linlam.statements.halves import doubt_measurements
from linlam.statements.reports import Result, Settings
from logic.diagnostics.hole_reports import UnfinishedProof
from logic.diagnostics.wording import Unfinished
from logic.elaboration.reading import Reader
from logic.elaboration.unfinished import stand_in
from logic.evaluation.quoting import WIDE_QUBITS, normal_form
from logic.kernel.props import Prop
from logic.kernel.systems import MEASURE
from logic.kernel.terms import Def, Term
from logic.kernel.theorems import Theorem
from logic.scalars import Scalar
from logic.support.cautions import Caution, warn
from logic.syntax.families import Family, read_clause
from logic.syntax.printer import show_sequent, show_term
from logic.syntax.prop_parser import read_type_clause
from logic.syntax.prop_printer import show_prop
from logic.syntax.scope import Scope
from logic.syntax.tokens import Tokens
from logic.terms.sizes import qubit_levels


class Judgement(NamedTuple):
    context: Mapping[str, Prop]
    term: Term
    prop: Prop | None


class ProofDialect(Dialect):
    """All but `assert`, whose forms stand on this class and are added in `claims`."""

    def __init__(self, logic: str, settings: Settings) -> None:
        super().__init__(logic, settings)
        self.scope = Scope(self.terms, self.types, self.scalars, self.macros)

    def library(self, name: str) -> Path | Dialect:
        if name != "gates":
            return super().library(name)
        from quantum.gates.library import scope

        library, found = type(self)(self.logic, self.settings), scope()
        library.terms, library.types, library.macros = found.proofs, found.props, found.macros
        return library

    def read_type(self, tokens: Tokens) -> Prop:
        return self._reader(tokens).prop()

    def define(self, tokens: Tokens, name: str) -> Result:
        parser = self._reader(tokens)
        declared, body = read_definition(parser)
        definition = parser.definition(name, declared, body)
        try:
            theorem = self.prove_closed(definition, declared)
        except Unfinished as error:
            if declared is not None:
                error.stand_in = stand_in(name, declared)
            elif not isinstance(error, UnfinishedProof):  # its holes are in other definitions
                error.stand_in = Def((definition,), name)
            raise
        self.terms[name] = definition
        return self.defined(name, theorem)

    def defined(self, name: str, theorem: Theorem) -> Result:
        return Result("", {"name": name, "prop": self._summary(theorem.prop)}, theorem)

    def read_family(self, tokens: Tokens, keyword: str, name: str) -> Family:
        clause = read_clause(tokens, self.scope)
        family, parser = Family(name, [clause]), self._reader(tokens)
        if keyword == "type":
            parser.whole(read_type_clause(family, parser.expansion, clause, tokens, None))
            end_of_statement(tokens)
        else:
            with self.suggesting_names():
                read_definition(parser.for_clause(family, clause, tokens, None))
        return family

    def _reader(self, tokens: Tokens) -> Reader:
        return Reader(tokens, self.scope, self.prove_closed)

    def prove_closed(self, term: Term, prop: Prop | None) -> Theorem:
        return self.prove(Judgement({}, term, prop))

    def check(self, tokens: Tokens) -> Result:
        theorem = self.prove(self.judgement(tokens))
        text = show_sequent(
            theorem.context,
            theorem.term,
            theorem.prop,
            unicode=self.settings.unicode,
            keep_definitions=True,
            width=SUMMARY_WIDTH,
        )
        shown = text if theorem.context else text.split(" ", 1)[1]
        return Result(shown, {"prop": self._summary(theorem.prop)}, theorem)

    def evaluate(self, tokens: Tokens) -> Result:
        theorem = self.prove(self.judgement(tokens))
        data = {"prop": self._summary(theorem.prop)}
        if not self.settings.evaluate:
            return Result(data=data)
        if theorem.term.features & MEASURE:
            from linlam.statements.outcomes import measured

            result = measured(theorem, self.settings)
            result.data.update(data)
            return result
        normal = self.result_of(theorem)
        if self.settings.kets:
            from quantum.kets import show_outcome

            text = show_outcome(normal, unicode=self.settings.unicode, library=False)
            return Result(text, {"normal": text, **data})
        text = show_term(normal, unicode=self.settings.unicode)
        return Result(text, {"normal": text, **data}, normal)

    def open_statement(self, tokens: Tokens) -> tuple[Reader, dict[str, Prop]]:
        """A parser for the statement, which has read its context if there is one."""
        parser = self._reader(tokens)
        return parser, read_context(parser)

    def judgement(self, tokens: Tokens) -> Judgement:
        """The rest of the statement as `context |- term : prop`; only the term is required."""
        parser, context = self.open_statement(tokens)
        term = parser.term()
        prop = stated_prop(parser)
        return Judgement(context, parser.complete(term, prop, context), prop)

    def prove(self, judgement: Judgement) -> Theorem:
        context, term, prop = judgement
        with self.suggesting_names():
            theorem = logic.check(term, prop, context=context, system=self.logic)
        doubt_measurements(term)
        return theorem

    def result_of(self, theorem: Theorem) -> Term:
        """The normal form as `eval` shows it: with norm 1, if the settings ask for that."""
        normal = self.normal_form(theorem)
        if not self.settings.normalize:
            return normal
        from quantum.kets import rescaled

        if (unit := rescaled(normal)) is normal:
            warn(Caution("--normalize has no effect: the result is zero, or not a closed vector"))
        return unit

    def normal_form(self, theorem: Theorem) -> Term:
        if qubit_levels(theorem.prop)[0] >= WIDE_QUBITS:
            from quantum.running import wide_state

            if (state := wide_state(theorem, self.settings.max_steps)) is not None:
                return state
        return normal_form(theorem, self.settings.max_steps)

    def distribution(self, theorem: Theorem) -> Mapping[Term, Scalar]:
        from quantum.running import distribution

        return distribution(theorem, max_steps=self.settings.max_steps)

    def show(self, term: Term) -> str:
        return show_term(term, unicode=self.settings.unicode, keep_definitions=True)

    def _summary(self, prop: Prop) -> str:
        return _summary(prop, self.settings.unicode)


@lru_cache(maxsize=256)
def _summary(prop: Prop, unicode: bool) -> str:
    return show_prop(prop, unicode=unicode, width=SUMMARY_WIDTH)
