"""What is shown for the place under the cursor."""

from collections.abc import Iterator

from linlam.editor.documents import Document, Step
from linlam.editor.findings import location, shortened
from linlam.editor.positions import Json
from linlam.editor.subterms import Subterm, subterm_at
from linlam.statements.dialects.base import SUMMARY_WIDTH
from logic.diagnostics.hole_reports import Hole
from logic.elaboration.checking import principal
from logic.errors import Error
from logic.kernel.props import Prop
from logic.kernel.terms import Term
from logic.scalars import Scalar
from logic.syntax.prop_printer import show_prop
from logic.syntax.scalar_parser import sketch_scalar
from logic.syntax.tokens import WORD
from logic.terms.atoms import fresh_atoms, lettered
from logic.terms.places import used_by

_QUOTED = 60


def hover(document: Document, step: Step, offset: int) -> Json | None:
    if (at := step.piece.token_at(offset)) is None:
        return None
    tokens = step.piece.tokens
    span, found = tokens.span(at), subterm_at(document, step, offset)
    lines = list(_meanings(step, at)) if tokens.kinds[at] == WORD else []
    # A type or a scalar inside a term is shown as its name; a name that starts a term, as the term.
    if found and found.core and (not lines or found.span.start == span.start):
        span = found.span
        lines = list(_goal(hole) if (hole := found.hole()) else _judged(found))
    elif found and found.span == span and (found.variable or not found.term.closed):
        lines = []  # a variable hides the definition of its name
    place = location(document, span)
    return {"text": "\n".join(lines), "range": place["range"]} if lines and place else None


def _shown(prop: Prop) -> str:
    return show_prop(prop, width=SUMMARY_WIDTH)


def _goal(hole: Hole) -> Iterator[str]:
    yield f"{hole.name} : {_shown(hole.goal)}"
    for verb, required in (("must", True), ("may", False)):
        for h in hole.listed(required):
            notes = " (reusable)" * h.reusable + f" (hidden by a later {h.name})" * h.hidden
            yield f"{verb} use {h.name} : {_shown(h.prop)}{notes}"


def _judged(found: Subterm) -> Iterator[str]:
    assert found.core and found.root
    scope, context = found.scope, found.judgement.context
    # The root comes first, so that an unknown has the same letter wherever the cursor is.
    letters, names = fresh_atoms((), "?"), dict[Prop, Prop]()
    lettered([found.root.prop], letters, names)

    def typed(name: str, prop: Prop | None) -> str:
        return f"{name} : {_shown(lettered([prop], letters, names)[0])}" if prop else name

    if variable := found.variable:
        name = variable.binder.name
        yield (
            f"{name} is any proposition" if variable.sort == "type" else typed(name, variable.prop)
        )
        return
    yield typed(shortened(" ".join(found.span.text.split()), _QUOTED), found.core.prop)
    used = used_by(found.term, len(scope))
    verb = "consumes" if found.system.linear else "uses"
    lines = [f"{verb} {typed(name, prop)}" for name, prop in context.items() if name in used]
    for level, (binder, sort, prop, _) in enumerate(scope):
        if level in used:
            shown = typed(binder.name, prop)
            lines.append(f"uses {shown} (reusable)" if sort == "reusable" else f"{verb} {shown}")
    yield from lines or [f"{verb} no hypothesis"]
    if found.core.absorbs and found.system.linear:
        yield "and can take up any others"


def _meanings(step: Step, at: int) -> Iterator[str]:
    """What the statements above have made of a word, or this one if it defines the word there."""
    tokens = step.piece.tokens
    name = tokens.text(at)
    defined_here = any(d.place == tokens.span(at) for d in step.piece.declarations)
    own = [(step, k) for k in range(len(step.outcome.bindings))]
    for source, k in dict.fromkeys(own if defined_here else step.sources):
        binding = source.outcome.bindings[k]
        if binding.name != name or (value := binding.value) is None:
            continue
        results = [r.result.data for r in source.outcome.reports if r.statement == "def"]
        stated = [data["prop"] for data in results if data.get("name") == name and "prop" in data]
        if binding.table == "terms" and stated:
            yield f"{name} : {stated[-1]}"
        elif isinstance(value, Term):
            try:
                yield f"{name} : {_shown(principal(value))}"
            except Error:
                yield f"{name} is unfinished"
        elif isinstance(value, Prop):
            yield f"type {name} = {_shown(value)}"
        elif isinstance(value, Scalar):
            yield f"scalar {name} = {sketch_scalar(value)}"
        elif binding.table == "macros":
            yield f"{name}({', '.join(value.arguments)}{', ...' * value.repeats})"
        else:
            yield from (clause.span.text for clause in getattr(value, "clauses", ()))
