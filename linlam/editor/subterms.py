"""The subterm under the cursor: what it proves, and which variables are in scope there."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from linlam.editor.documents import Document, Step
from linlam.editor.pieces import Piece
from linlam.statements.dialects.base import read_definition
from linlam.statements.dialects.proofs import Judgement, ProofDialect
from logic.diagnostics.hole_reports import Hole
from logic.elaboration.elaborator import elaborate
from logic.elaboration.holes import described
from logic.errors import Error, Span
from logic.kernel import terms
from logic.kernel.core import Core
from logic.kernel.faults import Refusal
from logic.kernel.props import Prop
from logic.kernel.systems import SYSTEMS, System
from logic.kernel.verifier import Verifier
from logic.syntax.tokens import Tokens

_RELATION = ("==", "!=", "~", "!", "≈", "≉")


class Variable(NamedTuple):
    binder: terms.Binder
    sort: terms.Sort
    prop: Prop | None  # None if the term has a fault that leaves it unknown
    outer: Variable | None


@dataclass
class Subterm:
    """`variable` is set if the cursor is on a binder, and `core` if the statement is well typed."""

    judgement: Judgement
    system: System
    span: Span
    term: terms.Term
    innermost: Variable | None
    variable: Variable | None
    core: Core | None
    root: Core | None

    @property
    def scope(self) -> list[Variable]:
        """By level."""
        found, variable = [], self.innermost
        while variable:
            found.append(variable)
            variable = variable.outer
        return found[::-1]

    def hole(self) -> Hole | None:
        if self.root is None or self.variable or type(self.term) is not terms.Hole:
            return None
        return described(self.root, self.judgement.context, self.system, self.core)[0][0]


def subterm_at(document: Document, step: Step, offset: int) -> Subterm | None:
    """The smallest one that holds the offset, if the statement can be read."""
    dialect, piece = document.session(step).dialect, step.piece
    if not isinstance(dialect, ProofDialect) or (at := piece.token_at(offset)) is None:
        return None
    offset = min(offset, piece.tokens.ends[at] - 1)
    tokens = Tokens(piece)
    tokens.at = next((statement[0] for statement in piece.statements if at in statement), at)
    with suppress(Error):
        for judgement in _judgements(dialect, tokens):
            if found := _smallest(judgement, SYSTEMS[dialect.logic], piece, offset):
                return found
    return None


def _judgements(dialect: ProofDialect, tokens: Tokens) -> Iterator[Judgement]:
    """The terms of the statement at the cursor, read but not checked."""
    keyword, tokens.at = tokens.kind, tokens.at + 1
    if keyword in ("check", "reject", "eval"):
        yield dialect.judgement(tokens)
    elif keyword == "def":
        tokens.name()
        parser = dialect._reader(tokens)
        declared, body = read_definition(parser)
        yield Judgement({}, parser.complete(body, declared, {}), declared)
    elif keyword == "assert":
        parser, context = dialect.open_statement(tokens)
        if tokens.text(tokens.at) in ("unitary", "isometry"):
            tokens.at += tokens.text(tokens.at) not in dialect.terms
        sides, prop = [parser.term()], None
        with suppress(Error):  # a distribution is no term
            while tokens.kind in _RELATION:
                tokens.at += 1
            if tokens.kind != ":":
                sides.append(parser.term())
            prop = parser.annotation()
        for side in sides:
            yield Judgement(context, parser.complete(side, prop, context), prop)


def _elaborated(judgement: Judgement, system: System) -> Core | None:
    try:
        root = elaborate(judgement.term, judgement.prop, judgement.context)
        # It notes what each rule assumes, and only keeps a fault of linearity for later.
        Verifier(judgement.context, linear=system.linear).run(root)
    except Refusal:
        return None
    return root


def _smallest(judgement: Judgement, system: System, piece: Piece, offset: int) -> Subterm | None:
    best: Subterm | None = None

    def improves(span: Span) -> bool:
        holds = span.source is piece and span.start <= offset < span.end
        return holds and (not best or span.end - span.start < best.span.end - best.span.start)

    root = _elaborated(judgement, system)
    pending: list[tuple[terms.Term, Core | None, Variable | None]] = [(judgement.term, root, None)]
    seen: set[int] = set()
    while pending:
        term, core, scope = pending.pop()
        if id(term) in seen:
            continue
        seen.add(id(term))
        if term.span and improves(term.span):
            best = Subterm(judgement, system, term.span, term, scope, None, core, root)
        # A name stands for a term that is written elsewhere; a macro keeps its arguments inside.
        if type(term) is terms.Def and type(term.label) is str and term.label in piece.words:
            continue
        while core and core.lemma is not None and type(term) is not terms.Def:
            core = core.lemma.core
        for k, part in enumerate(term.parts):
            inner = scope
            below = core and (core.parts[k] if core.parts else core.lemma and core.lemma.core)
            if below and below.term is not part:
                below = core  # the lemma of a named proof is about a term further in
            for j, binder in enumerate(term.bound_in(k)):
                inner = Variable(binder, term.sort, below.assumed[j] if below else None, inner)
                if binder.span and (improves(binder.span) or (best and best.span == binder.span)):
                    best = Subterm(judgement, system, binder.span, term, scope, inner, core, root)
            pending.append((part, below, inner))
    return best
