"""The wording of the checker's errors. The kernel decides; this only explains."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import TYPE_CHECKING

from logic.errors import Error, LinearityError, Span, TypingError
from logic.kernel import systems, terms
from logic.kernel.props import AND, SUP, TOP, Prop
from logic.kernel.terms import Binder, Term
from logic.support.walks import nodes
from logic.terms.sizes import qubit_levels

if TYPE_CHECKING:
    from logic.kernel.unification import Type

_SPLITTERS = {
    terms.App: "a function and its argument (⇒-e)",
    terms.Scale: "the two sides of scale (⊤-e)",
    terms.Fst: "the pair and the body of fst (∧-e1)",
    terms.Snd: "the pair and the body of snd (∧-e2)",
    terms.Sup1: "the pair and the body of sup1 (⊙-e1)",
    terms.Sup2: "the pair and the body of sup2 (⊙-e2)",
    terms.Case: "the subject and the branches of case (∨-e)",
    terms.Measure: "the subject and the branches of measure (⊙-e)",
}
_SHARERS = {
    terms.Sum: ("summand", "both sides of + (sum)"),
    terms.Pair: ("component", "both components of a pair (∧-i)"),
    terms.Sup: ("component", "both components of [t, u] (⊙-i)"),
    terms.Case: ("branch", "both branches of case (∨-e)"),
    terms.Measure: ("branch", "both branches of measure (⊙-e)"),
}


class Unfinished(Error):
    """The proof has a hole: it is neither a theorem nor refuted."""


def unbound(variable: Term, known: Iterable[str]) -> Error:
    name = variable.label
    if name.startswith("?"):
        return Unfinished(f"the proof is unfinished: it has the hole {name}", (variable.span, ""))
    return TypingError(
        f"{name} is not defined",
        (variable.span, "no binder, hypothesis or definition has this name"),
        notes=[f"did you mean {close}?" for close in get_close_matches(name, list(known), 1)],
    )


def dangling() -> TypingError:
    return TypingError("the term was taken from under a binder, so it has a nameless variable")


def mismatch(term: Term, expected: Type, found: Type) -> TypingError:
    from logic.kernel.theorems import name_unknowns
    from logic.syntax.prop_printer import sketch_prop

    props = name_unknowns([expected, _own_proposition(term) or found], prefix="?")
    wanted, given = (sketch_prop(prop) for prop in props)
    notes = _place(term)
    (needed, rest), (has, leaf) = map(qubit_levels, props)
    if needed > has and leaf is TOP and rest.head.startswith("?"):
        wanted = f"at least {needed} qubit{'s' * (needed > 1)}"
    if {prop.head for prop in props} == {AND, SUP}:
        notes.append("<t, u>, fst and snd are for &; [t, u], sup1 and sup2 are for @")
    return TypingError(
        f"expected {wanted}, found {given}", (term.span, f"this proves {given}"), notes=notes
    )


def _own_proposition(term: Term) -> Type | None:
    """The checker stops at the outermost connective; a small closed proof can be shown whole."""
    from logic.kernel.inference import Inference
    from logic.kernel.unification import Unknown

    if not term.closed or term.weight > 100:
        return None
    own = Unknown()
    try:
        Inference({}).solve(term, own)
    except Error:
        return None
    return own


def circular(term: Term) -> TypingError:
    return TypingError(
        "no proposition fits: it would have to contain itself",
        (term.span, "the proposition of this term would be infinite"),
        notes=_place(term),
    )


def foreign(written: Term | Prop, system: systems.System) -> TypingError:
    lacking = written.features & system.lacks
    if lacking & systems.SUP:
        bit, what, other = systems.SUP, "⊙", system._replace(sup=True)
    elif lacking & systems.SCALARS:
        bit, what, other = systems.SCALARS, "scalars", system._replace(scalars=True)
    else:
        bit, what, other = systems.BARE, "bare star or prod", system._replace(scalars=False)
    name = next(s.name for s in systems.SYSTEMS.values() if s[1:] == other[1:])
    notes = [f"the logic {name} has {'it' if bit == systems.SUP else 'them'}: write `logic {name}`"]
    if bit != systems.SUP:
        instead = "1.* and a * t" if system.scalars else "star and prod(t)"
        notes.append(f"{system.name} writes {instead} instead")
    span = None
    while isinstance(written, Term):
        span = written.span or span
        is_name = type(written) is terms.Def and type(written.parts[0]) is terms.Def
        own = written.feature & bit or is_name
        inner = [part for part in written.parts if part.features & bit]
        if own or not inner:
            break
        written = inner[0]
    return TypingError(f"the logic {system.name} has no {what}", (span, "used here"), notes=notes)


def used_twice(
    root: Term,
    term: Term,
    hypothesis: str | int,
    left: Mapping[str | int, Term],
    right: Mapping[str | int, Term],
) -> LinearityError:
    uses = [left[hypothesis].span, right[hypothesis].span]
    if uses[0] and uses[1] and uses[0].start > uses[1].start:
        uses.reverse()
    return LinearityError(
        f"{_binder(root, term, hypothesis).name} is used twice",
        (uses[1], "used again here"),
        (uses[0], "first used here"),
        notes=[
            *_place(term),
            f"{_SPLITTERS[type(term)]} split their hypotheses; "
            "only +, pairs and branches share them",
        ],
    )


def unused(term: Term, part: int) -> LinearityError:
    binder = _own_binder(term, part)
    body = term.parts[part]
    where = "branch" if len(term.parts) == 3 else "body"
    return LinearityError(
        f"{binder.name} is never used",
        (binder.span or term.span, "bound here"),
        (body.span, f"this {where} drops it"),
        notes=[*_place(term), *_why_used(binder.name, body)],
    )


def unused_hypothesis(term: Term, name: str) -> LinearityError:
    return LinearityError(
        f"{name} is never used",
        (term.span, f"this proof drops the hypothesis {name}"),
        (_context_span(name), "assumed here"),
        notes=_why_used(name, term),
    )


def dropped(root: Term, term: Term, side: int, hypothesis: str | int, use: Term) -> LinearityError:
    binder = _binder(root, term, hypothesis)
    part, sharers = _SHARERS[type(term)]
    notes = [*_place(term), f"{sharers} must use the same hypotheses"]
    if _is_zero(term.parts[side]):
        notes.append(f"a zero that uses {binder.name} is written 0 * {binder.name}")
    return LinearityError(
        f"{binder.name} is not used in every {part}",
        (term.parts[side].span, f"this {part} drops {binder.name}"),
        (binder.span, "bound here"),
        (use.span, f"the other {part} uses it"),
        notes=notes,
    )


class ContextName(str):
    """A hypothesis's name that knows where it was assumed."""

    span: Span

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return str, (str(self),)


def _context_span(name: str) -> Span | None:
    return name.span if isinstance(name, ContextName) else None


def _why_used(name: str, body: Term) -> list[str]:
    notes = ["a linear proof uses each hypothesis exactly once"]
    if _is_zero(body):
        notes.append(f"a zero that uses {name} is written 0 * {name}")
    return notes


def _is_zero(term: Term) -> bool:
    for node in nodes(term):
        if type(node) is terms.Vector:
            if any(value for _, value in node.label[1].items()):
                return False
        elif type(node) is terms.Star:
            if node.label is None or node.label:
                return False
        elif type(node) not in (terms.Pair, terms.Sup, terms.Ann, terms.Def):
            return False
    return True


def _place(term: Term) -> list[str]:
    """For a term that was built rather than read, its text stands in for an excerpt."""
    from logic.syntax.printer import sketch_term

    return [] if term.span else [f"in {sketch_term(term)}"]


def _own_binder(term: Term, part: int) -> Binder:
    return term.binders[part] if len(term.binders) >= -part else Binder("x")


def _binder(root: Term, inside: Term, hypothesis: str | int) -> Binder:
    """The binder of a hypothesis that is in scope at the subterm `inside`."""
    if isinstance(hypothesis, str):
        return Binder(hypothesis)
    pending, seen = [(root, 0, Binder("x"))], set()
    while pending:
        term, depth, binder = pending.pop()
        if term is inside and depth > hypothesis:
            return binder
        if (key := (id(term), depth)) not in seen:
            seen.add(key)
            for part in range(-1, -len(term.parts) - 1, -1):
                here = term.binds[part] and depth == hypothesis
                found = _own_binder(term, part) if here else binder
                pending.append((term.parts[part], depth + term.binds[part], found))
    return Binder("x")
