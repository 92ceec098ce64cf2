"""The deduction rules, checked on a core term in one pass and with no search."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeAlias, assert_never

from logic.kernel import contexts
from logic.kernel.contexts import Usage
from logic.kernel.core import Core
from logic.kernel.faults import Escaped, Fault, Malformed, Mismatch, Refusal, Unbound
from logic.kernel.props import (
    AND,
    BANG,
    BOT,
    FORALL,
    IMPLIES,
    OR,
    SUP,
    TENSOR,
    TOP,
    TRUTH,
    Prop,
    instantiate,
    is_instance,
    with_indices,
)
from logic.kernel.systems import ATOMS, QUANTIFIED, SCHEMATIC
from logic.kernel.terms import Def, Sort, Term
from logic.support.extending import freeze

# What one part must prove, and then the propositions of the variables that are bound in it.
Premise: TypeAlias = tuple[Prop, ...]


class Verifier:
    """A fault of propositions ends the pass. The first fault of linearity is kept in `misuse`."""

    def __init__(self, context: Mapping[str, Prop], *, linear: bool) -> None:
        self.context = context
        self.linear = linear
        self.misuse: Fault | None = None
        # By level: the proposition of each bound variable, or for a Λ its eigenvariable.
        self.bound: list[Prop] = []
        self.sorts: list[Sort] = []
        self._path: list[Core] = []  # from the root to the node in hand
        self._levels: dict[str, int] = {}  # where each eigenvariable was last bound

    def premises(self, core: Core, depth: int) -> tuple[Premise, ...]:
        """One arm for each rule. The conclusion is known; an elimination adds its major premise."""
        term, rule = core.term, core.term.row.rule
        goal: Prop = core.prop
        match rule:
            case "ax":
                index: int = term.label
                if index >= depth or self.sorts[level := depth - 1 - index] == "type":
                    raise Refusal(Unbound(term, ()))
                return () if goal is self.bound[level] else _concludes(core, self.bound[level])
            case "⇒-e":
                a, b = self._major(core, depth, IMPLIES)
                return _concludes(core, b, (core.parts[0].prop,), (a,))
            case "sum":
                return (goal,), (goal,)
            case "⊤-i":
                return _concludes(core, TOP)
            case "⊤-e":
                return (TOP,), (goal,)
            case "∧-e1" | "∧-e2" | "⊙-e1" | "⊙-e2":
                a, b = self._major(core, depth, AND if rule[0] == "∧" else SUP)
                return (core.parts[0].prop,), (goal, a if rule[-1] == "1" else b)
            case "∧-i" | "⊙-i":
                a, b = _operands(core, AND if rule == "∧-i" else SUP)
                return (a,), (b,)
            case "⇒-i":
                a, b = _operands(core, IMPLIES)
                if term.label is not None and (stated := self._stated(term, depth)) is not a:
                    raise Refusal(Mismatch(term, goal, Prop(IMPLIES, stated, b)))
                return ((b, a),)
            case "vector":  # ⊤-i, ∧-i and ⊙-i throughout
                return _concludes(core, term.label[0])
            case "prod":
                return ((goal,),)
            case "∨-i1" | "∨-i2":
                a, b = _operands(core, OR)
                return ((a if rule == "∨-i1" else b,),)
            case "∨-e" | "⊙-e":
                a, b = self._major(core, depth, OR if rule == "∨-e" else SUP)
                return (core.parts[0].prop,), (goal, a), (goal, b)
            case "⊥-e":
                return ((BOT,),)
            case "⊗-i":
                a, b = _operands(core, TENSOR)
                return (a,), (b,)
            case "⊗-e":
                a, b = self._major(core, depth, TENSOR)
                return (core.parts[0].prop,), (goal, a, b)
            case "⟨⟩-i":
                return _concludes(core, TRUTH)
            case "!-i":
                return (_operands(core, BANG),)
            case "!-e":
                [a] = self._major(core, depth, BANG)
                return (core.parts[0].prop,), (goal, a)
            case "∀-i":  # X is in no hypothesis, since those have only the eigenvariables in scope
                [b], x = _operands(core, FORALL), _witness(core)
                if x.variables != {x.head} or self._in_scope(x.head, depth):
                    raise Refusal(Malformed(term))
                self._levels[x.head] = depth
                return ((instantiate(b, x), x),)
            case "∀-e":
                [b] = self._major(core, depth, FORALL)
                a = _witness(core) if term.label is None else self._stated(term, depth)
                return _concludes(core, instantiate(b, a), (core.parts[0].prop,))
            case "hypothesis":
                if term.label not in self.context or self.context[term.label].variables:
                    raise Refusal(Unbound(term, self.context))
                return _concludes(core, self.context[term.label])
            case "ascription":
                return _concludes(core, self._stated(term, depth), (goal,))
            case "definition":  # only a lemma proves it
                raise Refusal(Malformed(term))
            case "hole":  # it proves anything, and `verify` makes no theorem of it
                return ()
            case _:
                assert_never(rule)

    def run(self, root: Core) -> Usage:
        """What the term needs of a linear context; of no meaning if there is a `misuse`."""
        found: list[Usage] = []
        path, sorts, linear = self._path, self.sorts, self.linear
        self._require_scope(root, 0)
        # An entry with no premise marks a node whose parts are done.
        pending: list[tuple[Core, int, Premise]] = [(root, 0, (root.prop,))]
        while pending:
            core, depth, premise = pending.pop()
            while premise:  # down through the first parts
                if len(premise) > 1:
                    core.assumed = premise[1:]
                    for assumption in core.assumed:
                        self._bind(depth, assumption, path[-1].term.row.sort)
                        depth += 1
                if core.prop is not premise[0]:
                    raise Refusal(Mismatch(core.term, premise[0], core.prop))
                path.append(core)
                if core.lemma is not None:
                    break
                parts, subterms = core.parts, core.term.parts
                if (k := len(parts)) != len(subterms):
                    raise Refusal(Malformed(core.term))
                premises = self.premises(core, depth)
                if not k:
                    break
                pending.append((core, depth, ()))
                while k:
                    k -= 1
                    core, premise = parts[k], premises[k]
                    if core.term is not subterms[k]:
                        raise Refusal(Malformed(path[-1].term))
                    if k:
                        pending.append((core, depth, premise))
            if core.lemma is not None:
                found.append(self._by_lemma(core))
                linear = linear and self.misuse is None
            elif linear:
                try:
                    found.append(usage := contexts.usage(path, depth, found, sorts))
                    core.absorbs = usage.absorbs
                except Refusal as refusal:
                    self.misuse, linear = refusal.fault, False
            path.pop()
        return found[-1] if linear else Usage({}, False)

    def _bind(self, level: int, prop: Prop, sort: Sort) -> None:
        if level < len(self.bound):
            self.bound[level], self.sorts[level] = prop, sort
        else:
            self.bound.append(prop)
            self.sorts.append(sort)

    def _major(self, core: Core, depth: int, connective: str) -> tuple[Prop, ...]:
        major = core.parts[0]
        if type(major.prop) is not Prop or major.prop.features & QUANTIFIED:
            self._require_scope(major, depth)
        return _operands(major, connective)

    def _require_scope(self, core: Core, depth: int) -> None:
        """For the root and each major premise: every other proposition is a part of theirs."""
        if type(core.prop) is not Prop or core.prop.reach:
            raise Refusal(Malformed(core.term))
        for variable in core.prop.variables:
            if not self._in_scope(variable, depth):
                raise Refusal(Escaped([*self._path, core], variable))

    def _in_scope(self, variable: str, depth: int) -> bool:
        level = self._levels.get(variable, depth)
        return level < depth and self.sorts[level] == "type" and self.bound[level].head == variable

    def _stated(self, term: Term, depth: int) -> Prop:
        """The proposition in a term's label, with the eigenvariable of each Λ that it mentions."""

        def eigenvariable(index: int) -> Prop:
            if index >= depth or self.sorts[depth - 1 - index] != "type":
                raise Refusal(Unbound(term, ()))
            return self.bound[depth - 1 - index]

        return with_indices(term.label, eigenvariable)

    def _by_lemma(self, core: Core) -> Usage:
        """A closed proof of a proposition proves its instances."""
        lemma, term = core.lemma, core.term
        while type(lemma) is not Lemma or lemma.term is not term:
            if type(term) is not Def:
                raise Refusal(Malformed(core.term))
            term = term.parts[0]
        # Outside a definition, the atoms that its annotations mention keep their meaning.
        if not is_instance(core.prop, lemma.prop, SCHEMATIC if term is core.term else ATOMS):
            raise Refusal(Mismatch(core.term, core.prop, lemma.prop))
        self.misuse = self.misuse or lemma.misuse
        core.absorbs = lemma.absorbs
        return Usage({}, lemma.absorbs)


def _concludes(core: Core, prop: Prop, *premises: Premise) -> tuple[Premise, ...]:
    if core.prop is not prop:
        raise Refusal(Mismatch(core.term, core.prop, prop))
    return premises


def _operands(core: Core, connective: str) -> tuple[Prop, ...]:
    prop: Prop = core.prop
    if prop.head != connective:
        raise Refusal(Malformed(core.term))
    return prop.parts


def _witness(core: Core) -> Prop:
    if type(core.witness) is not Prop or core.witness.reach:
        raise Refusal(Malformed(core.term))
    return core.witness


class Lemma:
    """`⊢ term : prop`, verified once for all its uses; linearly too, unless it has a `misuse`."""

    __slots__ = ("absorbs", "core", "misuse", "prop", "term")
    term: Term
    prop: Prop
    absorbs: bool
    misuse: Fault | None
    core: Core

    def __new__(cls, core: Core) -> Lemma:
        verifier = Verifier({}, linear=True)
        absorbs = verifier.run(core).absorbs
        lemma = object.__new__(cls)
        object.__setattr__(lemma, "term", core.term)
        object.__setattr__(lemma, "prop", core.prop)
        object.__setattr__(lemma, "absorbs", absorbs)
        object.__setattr__(lemma, "misuse", verifier.misuse)
        object.__setattr__(lemma, "core", core)
        return lemma


freeze(Lemma)
