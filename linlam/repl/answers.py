"""The wording of the REPL's answers."""

from __future__ import annotations

from collections.abc import Mapping
from textwrap import shorten
from typing import Any

from linlam.render.drawings import Drawing
from linlam.statements.dialects.base import Dialect
from linlam.statements.dialects.proofs import Judgement, ProofDialect
from linlam.statements.reports import Report, Result
from linlam.terminal import Screen
from logic.errors import Error, printable
from logic.kernel.props import Prop
from logic.kernel.terms import Term
from logic.kernel.theorems import Theorem
from logic.scalars import parameter
from logic.support.words import counted
from logic.syntax.abridging import abridge_prop, abridge_term
from logic.syntax.families import Family
from logic.syntax.latex import LATEX
from logic.syntax.notation import Notation
from logic.syntax.printer import Printer

# An answer shows about this many characters of a term or a proposition.
WIDTH = 1_500
_LISTED_WIDTH = 300


def _typed(term: Term, prop: Prop, notation: Notation) -> str:
    printer = Printer(notation, keep_definitions=True)
    return f"{printer.show(term)} : {printer.prop(abridge_prop(prop, WIDTH))}"


def evaluated(theorem: Theorem, normal: Term, notation: Notation, screen: Screen) -> Result:
    shown = abridge_term(normal, WIDTH, keep_definitions=False)
    text = screen.code(_typed(shown, theorem.prop, notation))
    if shown is not normal:
        text += "\n" + screen.paint("  abridged; eval prints all of it", "faint")
    printer = Printer(notation)
    data = {
        "normal": printer.show(shown),
        "prop": printer.prop(abridge_prop(theorem.prop, WIDTH)),
        "abridged": shown is not normal,
    }
    return Drawing(text, data, theorem, latex=lambda: _typed(shown, theorem.prop, LATEX))


def confirmation(report: Report, notation: Notation, screen: Screen) -> Result:
    """The answer to a statement that prints nothing when it is in a file."""
    result = report.result
    if report.statement == "def" and isinstance(theorem := result.value, Theorem):
        text = screen.code(_typed(theorem.term, theorem.prop, notation))
        return Drawing(
            text, result.data, theorem, latex=lambda: _typed(theorem.term, theorem.prop, LATEX)
        )
    if isinstance(result.value, Family):
        clauses = counted(len(result.value.clauses), "clause")
        return Drawing(screen.paint(f"{result.value.name} has {clauses}", "faint"), result.data)
    if report.statement == "def" and result.data.get("prop"):
        return Result(f"{result.data['name']} : {result.data['prop']}", result.data)
    if report.statement == "reject":
        return Drawing(
            screen.paint(f"rejected: {printable(result.value.message)}", "faint"), result.data
        )
    if report.statement == "assert":
        return Drawing(screen.paint("holds", "faint"), result.data)
    return Result(data=result.data)


def loaded(source: str, before: Mapping[str, Any], dialect: Dialect) -> Result:
    new = [name for name, term in dialect.terms.items() if before.get(name) is not term]
    listed = shorten(", ".join(new), _LISTED_WIDTH, placeholder=" ...")
    return Drawing(
        f"loaded {printable(source)}{listed and ': '}{listed}", {"name": source, "names": new}
    )


def names(dialect: Dialect, notation: Notation) -> Result:
    printer = Printer(notation, width=_LISTED_WIDTH)
    lines = [
        f"type {prop if isinstance(prop, Family) else name}"
        + (f" = {printer.prop(prop)}" if isinstance(prop, Prop) else "")
        for name, prop in dialect.types.items()
    ]
    lines += [
        f"real {name}"
        if value == parameter(name, real=True)
        else f"scalar {name} = {notation.scalar(value)}"
        for name, value in dialect.scalars.items()
        if value is not None
    ]
    lines += [
        str(term) if isinstance(term, Family) else f"{name}{_proves(dialect, term, printer)}"
        for name, term in dialect.terms.items()
    ]
    lines += [f"{name}(...)" for name in dialect.macros]
    data = {"names": [*dialect.types, *dialect.scalars, *dialect.terms, *dialect.macros]}
    return Result("\n".join(lines) or "# nothing is defined yet", data)


def _proves(dialect: Dialect, term: Any, printer: Printer) -> str:
    if not isinstance(dialect, ProofDialect):
        return ""
    try:
        return f" : {printer.prop(dialect.prove(Judgement({}, term, None)).prop)}"
    except Error:
        return f"  # not a proof in {dialect.logic}"
