"""Hypothesis strategies for scalars, propositions, vectors and proofs.

A proof is built from its conclusion upwards, by rules whose premises are known to have proofs,
so no example is ever filtered out. Wherever a proposition is expected, its text will do.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar

from hypothesis import strategies as st

from logic.elaboration.coercion import as_context, as_prop, as_scalar, as_system
from logic.errors import Error, TypingError
from logic.kernel.props import TOP, Prop
from logic.kernel.systems import MEASURE, System
from logic.kernel.terms import Binder, Free, Measure, Sup, Term, Var
from logic.scalars import Scalar
from logic.search.proving import require_expressible
from logic.strategies import moves, numbers
from logic.strategies.building import Builder
from logic.strategies.choosing import Chooser
from logic.strategies.drafts import Context, Fact, Goal
from logic.syntax.linear_maps import require_vector
from logic.syntax.printer import show_sequent
from logic.syntax.prop_printer import sketch_prop

__all__ = ["Judgement", "judgements", "proofs", "props", "scalars", "vectors"]

T = TypeVar("T")

_MAX_DEPTH = 8
_MAX_SIZE = 200


class Judgement(NamedTuple):
    """`context ⊢ term : prop`, as it was generated: the kernel has not checked it."""

    context: Mapping[str, Prop]
    term: Term
    prop: Prop

    def __str__(self) -> str:
        return show_sequent(*self)


def scalars(kind: str = "exact") -> st.SearchStrategy[Scalar]:
    """Scalars of one kind: `"exact"`, `"rational"`, `"symbolic"` or `"float"`."""
    if not isinstance(kind, str) or kind not in numbers.KINDS:
        raise Error(
            f"there is no kind of scalar called {kind}",
            notes=[f"choose from {', '.join(numbers.KINDS)}"],
        )
    return numbers.KINDS[kind]


def props(
    *,
    system: str = "LSupS",
    provable: bool = True,
    vector: bool = False,
    atoms: bool = True,
    max_depth: int = 3,
) -> st.SearchStrategy[Prop]:
    """Propositions of the logic. Each has a closed proof, unless `provable` is false.

    `vector` gives vector propositions only, and `atoms=False` leaves out atoms and `Bot`.
    """
    logic = as_system(system)
    _require_count("max_depth", max_depth, _MAX_DEPTH)

    def build(draw: st.DrawFn) -> Prop:
        chooser = Chooser(draw, logic)
        if vector:
            return chooser.prop(max_depth, [TOP], chooser.products * (4 // len(chooser.products)))
        leaves = chooser.leaves(atoms=atoms)
        if provable:
            return chooser.consequence((), max_depth, leaves)
        return chooser.prop(max_depth, leaves)

    return _drawn(build)


def vectors(
    prop: Prop | str | None = None,
    *,
    system: str = "LSupS",
    scalars: st.SearchStrategy[object] | str | None = None,
) -> st.SearchStrategy[Term]:
    """Closed irreducible proofs of a vector proposition, or of any if none is given."""
    logic, entries = as_system(system), _scalars_from(scalars)
    shapes = props(system=system, vector=True)
    if prop is not None:
        shape = as_prop(prop)
        require_expressible([shape], logic)
        require_vector(shape)
        shapes = st.just(shape)

    def build(draw: st.DrawFn) -> Term:
        return Builder(Chooser(draw, logic), entries).vector(draw(shapes))

    return _drawn(build)


def proofs(
    prop: Prop | str | None = None,
    *,
    context: Mapping[str, Prop | str] | None = None,
    system: str = "LSupS",
    measure: bool = False,
    scalars: st.SearchStrategy[object] | str | None = None,
    abbreviations: bool = False,
    max_size: int = 16,
) -> st.SearchStrategy[Term]:
    """Proofs of `prop`, or of any proposition; closed unless a `context` is given.

    With `measure` every proof measures, and without it none does. `scalars` is a kind of scalar
    or a strategy for numbers. `abbreviations` adds ascriptions, definitions, packed vectors and
    shared subterms. `max_size` is how many rules are chosen freely, beside those that finish
    the proof. Raises TypingError if there is no such proof.
    """
    return judgements(
        prop,
        context={} if context is None else context,
        system=system,
        measure=measure,
        scalars=scalars,
        abbreviations=abbreviations,
        max_size=max_size,
    ).map(_term_of)


def judgements(
    prop: Prop | str | None = None,
    *,
    context: Mapping[str, Prop | str] | None = None,
    system: str = "LSupS",
    measure: bool = False,
    scalars: st.SearchStrategy[object] | str | None = None,
    abbreviations: bool = False,
    max_size: int = 16,
) -> st.SearchStrategy[Judgement]:
    """As `proofs`, with the context and the proposition beside each term.

    If neither `prop` nor `context` is given, the context is generated too.
    """
    logic, entries = as_system(system), _scalars_from(scalars)
    wanted, given = None if prop is None else as_prop(prop), as_context(context)
    _require_count("max_size", max_size, _MAX_SIZE)
    require_expressible([*given.values(), wanted or TOP], logic)
    if measure and not logic.sup:
        raise TypingError(f"the logic {logic.name} has no ⊙, so none of its proofs measures")
    if wanted is not None:
        _require_proof(given, wanted, logic)

    def build(draw: st.DrawFn) -> Judgement:
        chooser = Chooser(draw, logic, measure=measure)
        hypotheses, goal = dict(given), wanted
        if goal is None:
            leaves = chooser.leaves(atoms=True)
            if context is None:
                names = "xyz"[: chooser.pick((0, 0, 1, 1, 2, 3))]
                hypotheses = {name: chooser.prop(2, leaves) for name in names}
            goal = chooser.consequence(_facts(hypotheses), 2, leaves)
        builder = Builder(chooser, entries, abbreviations=abbreviations)
        term = builder.proof(Goal(_facts(hypotheses), goal), max_size)
        if measure and not term.features & MEASURE:
            other = builder.proof(Goal(_facts(hypotheses), goal), 0)
            term = Measure((Sup((term, other)), Var((), 0), Var((), 0)), None, (Binder("x"),) * 2)
        return Judgement(hypotheses, term, goal)

    return _drawn(build)


@st.composite
def _drawn(draw: st.DrawFn, build: Callable[[st.DrawFn], T]) -> T:
    """One composite for all the strategies, since defining one costs as much as a proof."""
    return build(draw)


def _term_of(judgement: Judgement) -> Term:
    return judgement.term


def _facts(context: Mapping[str, Prop]) -> Context:
    return tuple(Fact(prop, Free((), name)) for name, prop in context.items())


def _scalars_from(given: st.SearchStrategy[object] | str | None) -> st.SearchStrategy[Scalar]:
    if isinstance(given, st.SearchStrategy):
        return given.map(as_scalar)
    return numbers.FOR_PROOFS if given is None else scalars(given)


def _require_count(name: str, value: object, most: int) -> None:
    if not isinstance(value, int) or not 0 <= value <= most:
        raise Error(f"{name} must be a whole number from 0 to {most}, not {value!r}")


def _require_proof(context: Mapping[str, Prop], prop: Prop, system: System) -> None:
    goal = Goal(_facts(context), prop)
    if moves.provable(goal, linear=system.linear):
        return
    notes = []
    if system.linear and not system.full and moves.provable(goal, linear=False):
        other = system.name[1:] if system.sup else f"P{system.name}"
        notes.append(f"it has one in {other}, where a hypothesis may be dropped or copied")
    assumed = ", ".join(f"{name} : {sketch_prop(p)}" for name, p in context.items())
    proof = f"proof from {assumed}" if context else "closed proof"
    raise TypingError(f"{sketch_prop(prop)} has no {proof} in the logic {system.name}", notes=notes)
