"""What can be written in place of a hole. A text is offered only if the statement then checks."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain

from linlam.editor.documents import Document, Step
from linlam.editor.findings import location
from linlam.editor.pieces import Piece
from linlam.editor.positions import Json
from linlam.editor.subterms import subterm_at
from logic.diagnostics.hole_reports import Hole, UnfinishedProof
from logic.diagnostics.wording import Unfinished
from logic.errors import Span
from logic.kernel.props import AND, BANG, BOT, FORALL, IMPLIES, OR, SUP, TENSOR, TOP, TRUTH
from logic.kernel.systems import System
from logic.search.holes import suggest_proofs
from logic.support.names import NAME, STATEMENTS, unused_names
from logic.syntax.tokens import END, HOLE

# By connective. {x}, {y} and {X} are new variables, {a} and {b} new holes, {h} the hypothesis.
_INTRODUCTIONS = {
    IMPLIES: ["\\{x}. {a}"],
    AND: ["<{a}, {b}>"],
    SUP: ["[{a}, {b}]"],
    OR: ["inl({a})", "inr({a})"],
    TENSOR: ["({a}, {b})"],
    BANG: ["!{a}"],
    FORALL: ["/\\{X}. {a}"],
    TOP.head: ["{star}"],
    TRUTH.head: ["<>"],
}
_ELIMINATIONS = {
    IMPLIES: ["let {x} = {h} {b} in {a}"],
    AND: ["fst({h}, {x}. {a})", "snd({h}, {x}. {a})"],
    SUP: ["sup1({h}, {x}. {a})", "sup2({h}, {x}. {a})", "measure({h}, {x}. {a}, {y}. {b})"],
    OR: ["case({h}, {x}. {a}, {y}. {b})"],
    TENSOR: ["let ({x}, {y}) = {h} in {a}"],
    BANG: ["let !{x} = {h} in {a}"],
    FORALL: ["let {x} = {h} {{_}} in {a}"],
    TOP.head: ["scale({h}, {a})"],
    BOT.head: ["absurd({h})"],
}
# Between these a term needs no brackets; nor does a name or a form such as fst(…), anywhere.
_OPENERS = {"=", ".", "(", ",", "<", "[", "in", "|-", *STATEMENTS}
_CLOSERS = {",", ")", ">", "]", "in", ":", END, *STATEMENTS}
_HYPOTHESES = 20  # the innermost


def actions(document: Document, step: Step, offset: int) -> list[Json]:
    piece = step.piece
    tokens, at = piece.tokens, piece.token_at(offset)
    if at and tokens.kinds[at] != HOLE and tokens.ends[at - 1] == offset:
        at -= 1
    if at is None or tokens.kinds[at] != HOLE:
        return []
    span = tokens.span(at)
    found = subterm_at(document, step, span.start)
    if not (found and (hole := found.hole()) and (place := location(document, span))):
        return []
    bare = tokens.kinds[at - 1] in _OPENERS and tokens.kinds[at + 1] in _CLOSERS
    offered = []
    for verb, text in chain(_filled(step, hole, found.system), _steps(piece, hole, found.system)):
        written = text if bare or _is_operand(text) else f"({text})"
        if tokens.touching(at) and not bare:
            written = f" {written}"
        if _checks(document, step, span, written):
            edit = {document.text.name: [{"range": place["range"], "newText": written}]}
            offered.append(
                {"title": f"{verb}: {text}", "kind": "quickfix", "edit": {"changes": edit}}
            )
    return offered


def _filled(step: Step, hole: Hole, system: System) -> Iterator[tuple[str, str]]:
    """The proof from the statement's report, if there is one, fits those of its other holes."""
    errors = [r.error for r in step.outcome.reports if isinstance(r.error, UnfinishedProof)]
    reported = [other for error in errors for other in error.holes if other.span == hole.span]
    if not reported:
        report = UnfinishedProof("")
        report.holes = [hole]
        suggest_proofs(report, system)
        reported = list(report.holes)
    if reported[0].proof:
        yield "Fill by search", reported[0].proof


def _steps(piece: Piece, hole: Hole, system: System) -> Iterator[tuple[str, str]]:
    tokens = piece.tokens
    taken = {*piece.words, *(tokens.text(k) for k, kind in enumerate(tokens.kinds) if kind == HOLE)}
    variables = unused_names("xyzuvw", taken)
    names = {
        "x": next(variables),
        "y": next(variables),
        "X": next(unused_names("XYZ", taken)),
        "a": hole.name,
        "b": hole.name if hole.name == "?" else next(unused_names([hole.name], taken)),
        "star": "1.*" if system.scalars else "star",
    }
    for form in _INTRODUCTIONS.get(hole.goal.head, ()):
        yield "Introduce", form.format(**names)
    for h in [h for h in hole.hypotheses if not h.hidden][-_HYPOTHESES:]:
        verb = f"Apply {h.name}" if h.prop.head in (IMPLIES, FORALL) else f"Take {h.name} apart"
        for form in _ELIMINATIONS.get(h.prop.head, ()):
            yield verb, form.format(h=h.name, **names)


def _is_operand(text: str) -> bool:
    return re.fullmatch(rf"{NAME}|(?:{NAME})?\([^()]*\)|<[^<>]*>|\[[^][]*\]", text) is not None


def _checks(document: Document, step: Step, hole: Span, text: str) -> bool:
    old = step.piece.text
    edited = Piece(old[: hole.start] + text + old[hole.end :], step.piece.name)
    reports = document.run(step, edited).reports
    error = next((r.error for r in reversed(reports) if r.span.start <= hole.start), None)
    return error is None or isinstance(error, Unfinished)
