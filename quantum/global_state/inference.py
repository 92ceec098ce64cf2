"""The typing rules of Figure 1.

Unification finds the principal type, and one count of each variable's uses replaces the rules
that split, weaken, exchange and contract contexts. `copying` then judges the repeated ones.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import TypeAlias

from logic.elaboration.unification import Unifier
from logic.errors import LinearityError, Span, TypingError
from logic.support.recursion import Recursion, run
from logic.support.walks import fold
from quantum.global_state import terms
from quantum.global_state.copying import AFFINE_HYPOTHESIS, Copy, Copying, Held, Scheme, positions
from quantum.global_state.equivalences import extruded
from quantum.global_state.limits import Budget
from quantum.global_state.parser import Hypothesis
from quantum.global_state.props import ARROW, BIT, DIAMOND, PRODUCT, QUBIT, Prop, show_prop
from quantum.global_state.terms import Definition, Term, without_annotations
from quantum.global_state.unknowns import Namer, Node, new_parameter, resolved, type_of


@dataclass(frozen=True)
class Theorem:
    """`term` has the type `prop` in `context`.

    `classical` lists the inputs and atoms of that type which the term copies, and which
    therefore must hold no qubit.
    """

    term: Term
    prop: Prop
    context: Mapping[str, Prop]
    classical: tuple[Prop, ...]


@dataclass(eq=False)
class _Variable:
    name: str
    node: Node
    classical: bool | None = None
    located: bool = False
    uses: list[Span | None] = field(default_factory=list)


# The variables that a term uses, each as a closure around the term would hold it.
_Uses: TypeAlias = dict[_Variable, Held]
_MAKES = {terms.LAMBDA: ARROW, terms.PAIR: PRODUCT, terms.NU: DIAMOND}
# Each node of a definition's type is copied, unified, searched for cycles and named.
_WORK_PER_INSTANCE_NODE = 4


def prove(term: Term, prop: Prop | None, context: Mapping[str, Hypothesis]) -> Theorem:
    return _Inference(term, prop, context).theorem()


def define(name: str, term: Term, prop: Prop | None) -> tuple[Term, Theorem]:
    """Check a closed term, and give what its name stands for from now on."""
    inference = _Inference(term, prop, {})
    theorem = inference.theorem()
    if inference.locations:
        # Each use is a use of the same qubits, so the checker has to see inside.
        return without_annotations(term), theorem
    definition = Definition(name, inference.copying.scheme(inference.root, inference.namer))
    return Term(terms.DEFINED, (without_annotations(inference.body),), definition), theorem


class _Inference:
    def __init__(self, term: Term, prop: Prop | None, context: Mapping[str, Hypothesis]) -> None:
        self.term, self.context = term, context
        self.body, self.locations = extruded(term)
        self.budget = Budget("checking the term", term.weight)
        self.copying = Copying(self.budget)
        self._unifier = Unifier()
        self._atoms: dict[str, Node] = {}
        self._bound: list[_Variable] = []
        qubit = self._atom(QUBIT)
        self._named = {name: _Variable(name, qubit, located=True) for name in self.locations}  # ρI
        self.namer = Namer(self._atoms)
        for name, hypothesis in context.items():
            self._assume(name, hypothesis)
        self.root = Node() if prop is None else self._declared(prop)
        run(self._check(self.body, self.root))
        self._require_finite()
        self.copying.solve(self.namer)

    def theorem(self) -> Theorem:
        prop = self.namer.prop(self.root)
        places = [(self.root, False), *((self._named[name].node, True) for name in self.context)]
        copied = dict.fromkeys(
            self.namer.prop(node)
            for root, is_input in places
            for node, gives in positions(root, self.budget)
            if node in self.copying.classical
            and (node.head is None or (node.head in (ARROW, DIAMOND) and gives == is_input))
        )
        context = {name: hypothesis.prop for name, hypothesis in self.context.items()}
        return Theorem(self.term, prop, context, tuple(copied))

    def _check(self, term: Term, expected: Node) -> Recursion[_Uses]:
        self.budget.spend()
        first = term.parts[0] if term.parts else term
        uses: _Uses = {}
        match term.form:
            case form if form in _MAKES and resolved(expected).head not in (None, _MAKES[form]):
                # It cannot fit, but the message should give its whole type.
                yield self._check(term, found := Node())
                self._unify(term, expected, found)
            case terms.CONSTANT:  # CST0, CST1
                self._unify(term, expected, self._atom(BIT))
            case terms.VARIABLE | terms.NAME:  # AxC, AxL, CTN
                variable = self._variable(term)
                self._unify(term, expected, type_of(variable.node))
                uses = {variable: self._use(variable, term.span)}
            case terms.LAMBDA:  # →IC, →IL
                parameter, result = new_parameter(self._annotation(term)), Node()
                self._unify(term, expected, Node(ARROW, (parameter, result)))
                uses = yield self._under(term, [parameter], result)
                self._close(expected, uses)
            case terms.APPLY if first.form == terms.LAMBDA:  # the same, but never copied
                domain = self._annotation(first)
                parameter = new_parameter(domain)
                uses = self._pass(parameter, (yield self._check(term.parts[1], domain)))
                uses = _merged(uses, (yield self._under(first, [parameter], expected)))
            case terms.APPLY:  # →E
                domain, result = Node(), Node()
                parameter = new_parameter(domain)
                uses = yield self._check(first, Node(ARROW, (parameter, result)))
                passed = self._pass(parameter, (yield self._check(term.parts[1], domain)))
                uses = _merged(uses, passed)
                self._unify(term, expected, result)
            case terms.PAIR:  # ×I
                left, right = Node(), Node()
                self._unify(term, expected, Node(PRODUCT, (left, right)))
                uses = yield self._check(first, left)
                uses = _merged(uses, (yield self._check(term.parts[1], right)))
            case terms.LET:  # ×EC and ×EL for one variable
                subject = self._annotation(term)
                uses = yield self._check(first, subject)
                uses = _merged(uses, (yield self._under(term, [subject], expected)))
            case terms.SPLIT:  # ×EC, ×EL
                left, right = Node(), Node()
                uses = yield self._check(first, Node(PRODUCT, (left, right)))
                uses = _merged(uses, (yield self._under(term, [left, right], expected)))
            case terms.NU:  # νI
                result = Node()
                self._unify(term, expected, Node(DIAMOND, (self._atom(QUBIT), result)))
                uses = yield self._under(term, [self._atom(QUBIT)], result)
                self._close(expected, uses)
            case terms.REALISE:  # νE
                uses = yield self._check(first, Node(DIAMOND, (self._atom(QUBIT), expected)))
            case terms.ACTION:
                parameter, result = self._signature(term)
                uses = yield self._check(first, parameter)
                self._unify(term, expected, result)
            case terms.DEFINED if term.label.scheme is not None:
                self._unify(term, expected, self._instance(term.label.scheme, term.span))
            case _:  # an ascription, or a definition that was pickled without its scheme
                stated = self._declared(term.label) if term.form == terms.ASCRIBED else Node()
                uses = yield self._check(first, stated)
                self._unify(term, expected, stated)
        return uses

    def _under(self, term: Term, nodes: list[Node], expected: Node) -> Recursion[_Uses]:
        """Check the body of a binder, whose variables have these types."""
        variables = [_Variable(b.name, node) for b, node in zip(term.binders, nodes, strict=True)]
        self._bound += variables
        uses: _Uses = yield self._check(term.parts[-1], expected)
        del self._bound[-len(variables) :]
        for variable in variables:
            uses.pop(variable, None)
        return uses

    def _close(self, closure: Node, uses: _Uses) -> None:
        if uses:
            self.budget.spend(len(uses) // 8)
            self.copying.closures.append((closure, list(uses.values())))

    def _pass(self, parameter: Node, uses: _Uses) -> _Uses:
        """Locations are exempt, because β waits until an argument has finished with them."""
        passed = {v: held._replace(in_argument=True) for v, held in uses.items() if not v.located}
        self._close(parameter, passed)
        return uses

    def _use(self, variable: _Variable, span: Span | None) -> Held:
        name, node, uses = variable.name, variable.node, variable.uses
        uses.append(span)
        if variable.classical is False:
            if len(uses) == 2:
                raise LinearityError(
                    f"{name} is used twice",
                    (span, "used again here"),
                    (uses[0], "first used here"),
                    notes=["the hypotheses after `;` are affine"],
                )
            node = self._atom(AFFINE_HYPOTHESIS)
        elif len(uses) == (1 if variable.classical else 2):
            self.copying.copies.append((node, Copy(name, tuple(uses))))
        return Held(node, name, span)

    def _variable(self, term: Term) -> _Variable:
        if term.form == terms.VARIABLE:
            return self._bound[-1 - int(term.label)]
        if term.label not in self._named:
            known = [variable.name for variable in (*self._bound, *self._named.values())]
            raise TypingError(
                f"{term.label} is not defined",
                (term.span, "no binder, hypothesis or definition has this name"),
                notes=[f"did you mean {n}?" for n in get_close_matches(term.label, known, 1)],
            )
        return self._named[term.label]

    def _assume(self, name: str, hypothesis: Hypothesis) -> None:
        if name in self._named:
            raise TypingError(f"{name} is both a hypothesis and a location bound by ρ")
        root = self._declared(hypothesis.prop)
        self._named[name] = _Variable(name, root, hypothesis.classical)
        if hypothesis.classical is False:
            # Any closure that comes out of an affine hypothesis may hold part of it.
            held = [Held(self._atom(AFFINE_HYPOTHESIS), name, None)]
            for node, gives in positions(root, self.budget):
                if gives and node.head in (ARROW, DIAMOND):
                    self.copying.closures.append((node, held))

    def _annotation(self, binding: Term) -> Node:
        prop = binding.binders[0].prop
        return Node() if prop is None else self._declared(prop)

    def _signature(self, action: Term) -> tuple[Node, Node]:
        qubit = self._atom(QUBIT)
        match action.label:
            case "H" | "T":
                return qubit, qubit
            case "Cnot":
                return Node(PRODUCT, (qubit, qubit)), Node(PRODUCT, (qubit, qubit))
            case "M":
                return qubit, self._atom(BIT)
        raise TypingError(
            f"the action {action.label} has no type",
            (action.span, ""),
            notes=["types are for the quantum device, whose actions are H, T, Cnot and M"],
        )

    def _atom(self, name: str) -> Node:
        if name not in self._atoms:
            self._atoms[name] = Node(name)
        return self._atoms[name]

    def _declared(self, root: Prop) -> Node:
        """Each `->` and `<>` gets a node of its own, as one may be copied and another not."""
        shared: dict[int, Node] = {}

        def convert(prop: Prop) -> Recursion[Node]:
            if not prop.parts:
                return self._atom(prop.form)
            if not (prop.is_data and id(prop) in shared):
                self.budget.spend()
                parts = [self._atom(QUBIT)] if prop.form == DIAMOND else []
                for part in prop.parts:
                    parts.append((yield convert(part)))
                if prop.form == ARROW:
                    parts[0] = new_parameter(parts[0])
                shared[id(prop)] = Node(prop.form, tuple(parts))
            return shared[id(prop)]

        return run(convert(root))

    def _instance(self, scheme: Scheme, span: Span | None) -> Node:
        """A definition's type afresh, and its atoms as new unknowns."""
        fresh: dict[Hashable, tuple[Node, Node]] = {}

        def build(node: Node, parts: list[Node]) -> Node:
            if node.head in (BIT, QUBIT):
                return self._atom(str(node.head))
            self.budget.spend(_WORK_PER_INSTANCE_NODE)
            return Node(node.head, tuple(parts)) if parts else Node()

        def convert(root: Node) -> Node:
            return fold(resolved(root), build, lambda n: [*map(resolved, n.parts)], done=fresh)

        for node, copy in scheme.copies:
            self.copying.copies.append((convert(node), copy._replace(through=span)))
        for node, held in scheme.closures:
            self.budget.spend(len(held))
            inside = [each._replace(node=convert(each.node)) for each in held]
            self.copying.closures.append((convert(node), inside))
        return convert(scheme.node)

    def _unify(self, term: Term, expected: Node, found: Node) -> None:
        if not self._unifier.unify(expected, found, term):
            self._require_finite()
            wanted, given = (show_prop(self.namer.prop(n), width=200) for n in (expected, found))
            realisable = resolved(found).head == DIAMOND != resolved(expected).head
            raise TypingError(
                f"expected {wanted}, found {given}",
                (term.span, f"this has type {given}"),
                notes=["! realises it"] if realisable else [],
            )

    def _require_finite(self) -> None:
        if (cause := self._unifier.circular()) is not None:
            raise TypingError(
                "no type fits: it would have to contain itself",
                (cause.span, "the type of this term would be infinite"),
            )


def _merged(left: _Uses, right: _Uses) -> _Uses:
    smaller, larger = sorted((left, right), key=len)
    larger.update(smaller)
    return larger
