"""The derivation behind a theorem: the rule, context and proposition at each node."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any, assert_never

from logic.kernel.core import Core
from logic.kernel.props import Prop, matched
from logic.kernel.substitution import exposed, substitute, substitute_prop
from logic.kernel.systems import SCHEMATIC, SYSTEMS
from logic.kernel.terms import FORMERS, Ann, Def, Free, Prod, Star, Term, Var
from logic.kernel.theorems import Theorem
from logic.scalars import Scalar
from logic.support.extending import Immutable
from logic.support.walks import nodes
from logic.syntax.printer import show_sequent
from logic.terms.atoms import atom_names, fresh_atoms, lettered, primed
from logic.terms.places import used_by

_UNSHOWN = ("hypothesis", "ascription", "definition", "vector", "hole")
# The formers that a derivation can have at a node, and their rules.
RULES: dict[type[Term], str] = {
    Free if form is Var else form: form.rule
    for form in FORMERS.values()
    if form.rule not in _UNSHOWN
}


class Derivation(Immutable):
    """`context ⊢ term : prop`, by `rule` from `premises`.

    Premises are read off the core term when they are asked for, so the top of a huge proof is
    cheap. In a premise, a variable that was bound is a hypothesis of the context; `reusable`
    names those that `let !x` bound, which every premise keeps.
    """

    term: Term
    prop: Prop
    context: Mapping[str, Prop]
    reusable: frozenset[str]
    system: str
    _core: Core
    _atoms: dict[Prop, Prop]  # what the atoms of the core term stand for here
    _origin: Theorem | tuple[Derivation, int]

    def __init__(self, **fields: Any) -> None:
        vars(self).update(fields, context=MappingProxyType(dict(fields["context"])))

    @cached_property
    def _form(self) -> Term:
        return exposed(self.term)

    @property
    def rule(self) -> str:
        """The rule's name in Figure 2 or 4, without its scalar."""
        return RULES[type(self._form)]

    @property
    def scalar(self) -> Scalar | None:
        """The a of the rules ⊤-i(a) and prod(a); None for other rules, or without scalars."""
        return self._form.label if type(self._form) in (Star, Prod) else None

    @cached_property
    def premises(self) -> tuple[Derivation, ...]:
        form = self._form
        cores, atoms = self._inside()
        letters = fresh_atoms([self.prop, *self.context.values()])
        premises = []
        for k, share in enumerate(self._shares(cores)):
            term, core, context = form.parts[k], cores[k], dict(share)
            if form.sort == "type" and form.binds[k]:
                taken = atom_names([self.prop, *context.values(), term])
                atoms[core.assumed[0]] = variable = Prop(primed(form.bound_in(k)[0].name, taken))
                term = substitute_prop(term, variable)
            prop, *assumed = lettered([core.prop, *core.assumed], letters, atoms)
            names = []
            for binder, assumption in zip(form.bound_in(k), assumed, strict=True):
                if form.sort != "type":
                    names.append(_unused_name(binder.name, term, context))
                    context[names[-1]] = assumption
            for name in reversed(names):
                term = substitute(term, Free((), name))
            reusable = self.reusable.union(names if form.sort == "reusable" else ())
            sequent = {"term": term, "prop": prop, "context": context, "reusable": reusable}
            hidden = {"_core": core, "_atoms": atoms, "_origin": (self, k)}
            premises.append(Derivation(**sequent, system=self.system, **hidden))
        return tuple(premises)

    def _inside(self) -> tuple[tuple[Core, ...], dict[Prop, Prop]]:
        """The core terms of the premises, past lemmas and ascriptions, and their atoms."""
        core, atoms = self._core, dict(self._atoms)
        while core.lemma is not None or type(core.term) is Ann:
            if core.lemma is None:
                core = core.parts[0]
                continue
            outer = {} if type(core.term) is Def else atoms
            atoms = {atom: prop for atom, prop in outer.items() if not atom.features & SCHEMATIC}
            atoms |= matched(self.prop, core.lemma.prop) or {}
            core = core.lemma.core
        # A packed vector is one node of the core term.
        return core.parts or tuple(map(Core, self._form.parts, self.prop.parts)), atoms

    def _shares(self, cores: tuple[Core, ...]) -> list[Mapping[str, Prop]]:
        """The part of the context that each premise gets."""
        form, context = self._form, self.context
        if not SYSTEMS[self.system].linear or not cores or not context:
            return [context] * len(cores)
        match form.division:
            case "share" | "axiom" | "empty" | "promote":
                return [context] * len(cores)
            case "split" | "absorb":
                first = used_by(form.parts[0])
            case _:
                assert_never(form.division)
        if cores[0].absorbs and form.division == "split":
            # What nothing uses goes to a side that can take it.
            first |= set(context).difference(*map(used_by, form.parts[1:]))
        first, linear = first | self.reusable, first - self.reusable
        major = {name: prop for name, prop in context.items() if name in first}
        rest = {name: prop for name, prop in context.items() if name not in linear}
        return [major, *[rest] * (len(cores) - 1)]

    def __str__(self) -> str:
        context = {"!" * (name in self.reusable) + name: p for name, p in self.context.items()}
        return f"{show_sequent(context, self.term, self.prop, width=2000)}  ({self.rule})"

    def __repr__(self) -> str:
        return f"<Derivation {self}>"

    def __reduce__(self) -> tuple[Any, ...]:
        origin, position = self._origin, []
        while isinstance(origin, tuple):
            position.append(origin[1])
            origin = origin[0]._origin
        return derive, (origin, position[::-1])


def _unused_name(name: str, body: Term, hypotheses: Iterable[str]) -> str:
    """The name, with primes if a hypothesis has it, or a definition that the body mentions."""
    return primed(name, {*hypotheses, *(node.label for node in nodes(body) if type(node) is Def)})


def derive(theorem: Theorem, position: Iterable[int] = ()) -> Derivation:
    """The theorem's derivation, or the one that a list of premise numbers leads to."""
    sequent = {name: getattr(theorem, name) for name in ("term", "prop", "context", "system")}
    derivation = Derivation(
        **sequent, reusable=frozenset(), _core=theorem._core, _atoms={}, _origin=theorem
    )
    for k in position:
        derivation = derivation.premises[k]
    return derivation
