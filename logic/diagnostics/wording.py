"""The wording of the checker's faults. The kernel decides; this only explains."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import get_close_matches
from typing import assert_never

from logic.errors import Error, LinearityError, TypingError
from logic.kernel import faults, systems, terms
from logic.kernel.core import Core
from logic.kernel.props import AND, BANG, SUP, TENSOR, TOP, Prop
from logic.kernel.terms import Binder, Term
from logic.support.walks import nodes
from logic.syntax.printer import sketch_term
from logic.syntax.prop_printer import sketch_prop
from logic.syntax.scope import ContextName
from logic.terms.atoms import fresh_atoms, lettered, written_name
from logic.terms.places import binders_around
from logic.terms.sizes import qubit_levels

# What the premises of a rule are called, where they split their context, and where they share it.
_SPLITTERS = {
    "⇒-e": "a function and its argument",
    "⊤-e": "the two sides of scale",
    "⊗-i": "the two sides of (t, u)",
    "⊗-e": "the subject and the body of let",
    "!-e": "the subject and the body of let",
    "∨-e": "the subject and the branches of case",
    "⊙-e": "the subject and the branches of measure",
}
_SHARERS = {
    "sum": ("summand", "both sides of +"),
    "∧-i": ("component", "both components of a pair"),
    "⊙-i": ("component", "both components of [t, u]"),
    "∨-e": ("branch", "both branches of case"),
    "⊙-e": ("branch", "both branches of measure"),
}
_NAMED_DEFINITIONS = 10


class Unfinished(Error):
    """The proof has a hole: it is neither a theorem nor refuted."""

    # For a definition: what later statements may use in its place.
    stand_in: Term | None = None


def worded(fault: faults.Fault) -> Error:
    match fault:
        case faults.Foreign():
            return _foreign(*fault)
        case faults.Unbound():
            return _unbound(*fault)
        case faults.Mismatch():
            return _mismatch(*fault)
        case faults.Circular(term):
            return TypingError(
                "no proposition fits: it would have to contain itself",
                (term.span, "the proposition of this term would be infinite"),
                notes=_place(term),
            )
        case faults.Escaped():
            return _escaped(*fault)
        case faults.Unannotated(term):
            return TypingError(
                "this term is instantiated, but nothing says which forall it proves",
                (term.span, "its proposition is needed here"),
                notes=[*_place(term), "give it, as in \\(f : forall X. X -> X). f {A}"],
            )
        case faults.Malformed(term):
            return TypingError(
                "the verifier refuses the derivation that was found for this term",
                (term.span, ""),
                notes=[*_place(term), "this is a fault of linlam: please report it"],
            )
        case faults.Unfinished(core):
            return _unfinished(core.term)
        case faults.Unused():
            return _unused(*fault)
        case faults.UnusedHypothesis(term, name):
            return LinearityError(
                f"{name} is never used",
                (term.span, f"this proof drops the hypothesis {name}"),
                (name.span if isinstance(name, ContextName) else None, "assumed here"),
                notes=_why_used(name, term),
            )
        case faults.UsedTwice():
            return _used_twice(*fault)
        case faults.Dropped():
            return _dropped(*fault)
        case faults.Promoted(path, hypothesis, use):
            binder, term = _binder(path, hypothesis), path[-1].term
            return LinearityError(
                f"{binder.name} is used under !, but it is not reusable",
                (use.span, "used here"),
                (binder.span, "bound here, for exactly one use"),
                (term.span, "this may be copied or dropped"),
                notes=[*_place(term), "under ! (!-i), only what `let !x = …` binds can be used"],
            )
        case _:
            assert_never(fault)


def _unfinished(root: Term) -> Unfinished:
    def parts(term: Term) -> tuple[Term, ...]:
        return term.parts[::-1] if type(term) is not terms.Def else ()

    places = [
        term for term in nodes(root, parts) if term.features & systems.HOLES and not parts(term)
    ]
    if hole := next((term for term in places if type(term) is terms.Hole), None):
        return Unfinished(f"the proof is unfinished: it has the hole {hole.label}", (hole.span, ""))
    uses = list({term.label: term for term in places}.values())[:_NAMED_DEFINITIONS]
    return Unfinished(
        f"the proof is unfinished: it depends on {', '.join(use.label for use in uses)}",
        *((use.span, "this is unfinished") for use in uses),
    )


def _unbound(variable: Term, known: Iterable[str]) -> TypingError:
    if type(variable) is not terms.Free:
        return TypingError("the term was taken from under a binder, so it has a nameless variable")
    name = variable.label
    return TypingError(
        f"{name} is not defined",
        (variable.span, "no binder, hypothesis or definition has this name"),
        notes=[f"did you mean {close}?" for close in get_close_matches(name, list(known), 1)],
    )


def _mismatch(term: Term, expected: Prop, found: Prop) -> TypingError:
    names: dict[Prop, Prop] = {}
    props = lettered([expected, found], fresh_atoms((), "?"), names)
    wanted, given = (sketch_prop(prop) for prop in props)
    notes = _place(term)
    (needed, rest), (has, leaf) = map(qubit_levels, props)
    if needed > has and leaf is TOP and rest.head.startswith("?"):
        wanted = f"at least {needed} qubit{'s' * (needed > 1)}"
    if {prop.head for prop in props} == {AND, SUP}:
        notes.append("<t, u>, fst and snd are for &; [t, u], sup1 and sup2 are for @")
    if {prop.head for prop in props} == {AND, TENSOR}:
        notes.append("<t, u>, fst and snd are for &; (t, u) and let (x, y) are for *")
    if props[1].head == BANG != props[0].head:
        notes.append("to use a proof t of !A, write let !x = t in …")
    if type(term) is terms.Def and found.features & expected.features & systems.QUANTIFIED:
        notes.append(f"if a part should depend on a /\\, state it: def {term.label} : A = …")
    for variable, name in names.items():
        if variable.variables:
            notes.append(
                f"{name.head} is the variable of /\\{written_name(variable.head)}: it stands for "
                "any proposition, so it is none that a hypothesis from outside has (∀-i)"
            )
    return TypingError(
        f"expected {wanted}, found {given}", (term.span, f"this proves {given}"), notes=notes
    )


def _escaped(path: list[Core], variable: str) -> TypingError:
    name, core = written_name(variable), path[-1]
    witnessed = (node for node in nodes(path[0]) if type(node.term) is terms.TypeLam)
    binder = next((node.term for node in witnessed if node.witness.head == variable), None)
    [prop] = lettered([core.prop], fresh_atoms((), "?"))
    return TypingError(
        f"{name} escapes from the /\\{name} that binds it",
        (core.term.span, f"this would prove {sketch_prop(prop)}"),
        (binder.bound_in(0)[0].span if binder else None, "bound here"),
        notes=[
            *_place(core.term),
            f"{name} must be free in no hypothesis of that /\\{name} (∀-i)",
            "a variable whose proposition holds a forall may need an annotation",
        ],
    )


def _foreign(written: Term | Prop, system: systems.System) -> TypingError:
    lacking = written.features & system.lacks
    if lacking & systems.FULL:
        bit, what, other = systems.FULL, "⊗, <>, ! or ∀", system._replace(linear=True, full=True)
    elif lacking & systems.SUP:
        bit, what, other = systems.SUP, "⊙", system._replace(sup=True)
    elif lacking & systems.SCALARS:
        bit, what, other = systems.SCALARS, "scalars", system._replace(scalars=True)
    else:
        bit, what, other = systems.BARE, "bare star or prod", system._replace(scalars=False)
    name = next(s.name for s in systems.SYSTEMS.values() if s[1:] == other[1:])
    notes = [f"the logic {name} has {'it' if bit == systems.SUP else 'them'}: write `logic {name}`"]
    if bit in (systems.SCALARS, systems.BARE):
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


def _used_twice(
    path: list[Core], hypothesis: faults.Hypothesis, uses: tuple[Term, Term]
) -> LinearityError:
    term, first, again = path[-1].term, uses[0].span, uses[1].span
    if first and again and first.start > again.start:
        first, again = again, first
    sides = _SPLITTERS.get(term.rule) or f"the pair and the body of {term.spelling[0]}"
    return LinearityError(
        f"{_binder(path, hypothesis).name} is used twice",
        (again, "used again here"),
        (first, "first used here"),
        notes=[
            *_place(term),
            f"{sides} ({term.rule}) split their hypotheses; only +, pairs and branches share them",
        ],
    )


def _unused(term: Term, part: int, number: int) -> LinearityError:
    binder, body = term.bound_in(part)[number], term.parts[part]
    halves = ["both halves of a tensor are used (⊗-e); only & lets one be chosen"] * (
        term.rule == "⊗-e"
    )
    where = "branch" if len(term.parts) == 3 else "body"
    return LinearityError(
        f"{binder.name} is never used",
        (binder.span or term.span, "bound here"),
        (body.span, f"this {where} drops it"),
        notes=[*_place(term), *halves, *_why_used(binder.name, body)],
    )


def _dropped(
    path: list[Core], side: int, hypothesis: faults.Hypothesis, use: Term
) -> LinearityError:
    term, binder = path[-1].term, _binder(path, hypothesis)
    part, sharers = _SHARERS[term.rule]
    notes = [*_place(term), f"{sharers} ({term.rule}) must use the same hypotheses"]
    if _is_zero(term.parts[side]):
        notes.append(f"a zero that uses {binder.name} is written 0 * {binder.name}")
    return LinearityError(
        f"{binder.name} is not used in every {part}",
        (term.parts[side].span, f"this {part} drops {binder.name}"),
        (binder.span, "bound here"),
        (use.span, f"the other {part} uses it"),
        notes=notes,
    )


def _binder(path: list[Core], hypothesis: faults.Hypothesis) -> Binder:
    return Binder(hypothesis) if isinstance(hypothesis, str) else binders_around(path)[hypothesis]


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
    return [] if term.span else [f"in {sketch_term(term)}"]
