"""Choosing how much of a derivation to show. Every format draws what is chosen here."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from logic.elaboration.derivations import Derivation
from logic.kernel.props import BANG, Prop
from logic.kernel.substitution import exposed
from logic.kernel.terms import Ann, Def, Star, Term
from logic.scalars import Scalar
from logic.support.walks import nodes
from logic.syntax.abridging import ELLIPSIS, abridge_prop, abridge_term
from logic.syntax.notation import Notation
from logic.syntax.printer import Printer

NODES = 200
DEPTH = 100
WIDTH = 200
HYPOTHESES = 20
# Finding a node's premises may visit its whole term; this many visits are allowed for each node.
WORK_PER_NODE = 1_000

_AXIOMS = ("ax", "⊤-i", "⟨⟩-i")
# Their premises are read off the conclusion.
_SHARING = ("sum", "prod", "∧-i", "⊙-i", "∨-i1", "∨-i2")


class View(NamedTuple):
    """What the reader asked to see."""

    max_nodes: int = NODES
    depth: int = DEPTH
    width: int = WIDTH
    terms: bool = True
    keep_definitions: bool = False


@dataclass
class Node:
    """A sequent, abridged. `rule` is None for a definition that is taken as proved."""

    context: dict[str, Prop]
    more_hypotheses: bool
    term: Term | None
    prop: Prop
    rule: str | None
    scalar: Term | None  # a.⋆, for the rules ⊤-i(a) and prod(a)
    premises: list[Node] = field(default_factory=list)
    elided: bool = False
    assumes: int = 0  # how many of its last hypotheses the rule below it brings in
    reusable: frozenset[str] = frozenset()

    @property
    def size(self) -> int:
        return 1 + sum(premise.size for premise in self.premises)

    def parts(self, notation: Notation) -> tuple[list[tuple[str, str]], str | None, str]:
        """The name and proposition of each hypothesis, the term, and the proposition."""
        printer = Printer(notation, keep_definitions=True)
        context = [
            (notation.symbols[BANG] * (x in self.reusable) + notation.name(x), printer.prop(prop))
            for x, prop in self.context.items()
        ]
        term = None if self.term is None else printer.show(self.term)
        return context, term, printer.prop(self.prop)

    def sequent(self, notation: Notation) -> str:
        context, term, prop = self.parts(notation)
        typed = "{} : {}" if term is not None else "{1}"
        hypotheses = [typed.format(*hypothesis) for hypothesis in context]
        if term is None:  # without its name, a reusable hypothesis is written as Girard does
            written = (Prop(BANG, p) if x in self.reusable else p for x, p in self.context.items())
            hypotheses = [Printer(notation).prop(prop) for prop in written]
        hypotheses += [notation.name(ELLIPSIS)] * self.more_hypotheses
        return f"{', '.join(hypotheses)} {notation.turnstile} {typed.format(term, prop)}".lstrip()

    def argument(self, notation: Notation) -> str:
        """The `(a)` after the name of a rule that has a scalar."""
        if self.scalar is None:
            return ""
        if not isinstance(self.scalar.label, Scalar):
            return f"({notation.name(ELLIPSIS)})"
        return f"({notation.scalar(self.scalar.label)})"

    def label(self, notation: Notation) -> str:
        return "def" if self.rule is None else self.rule + self.argument(notation)

    def as_json(self, notation: Notation) -> dict[str, Any]:
        context, term, prop = self.parts(notation)
        return {
            "rule": self.rule or "def",
            "scalar": self.argument(notation)[1:-1] or None,
            "context": dict(context),
            "term": term,
            "prop": prop,
            "elided": self.elided,
            "premises": [premise.as_json(notation) for premise in self.premises],
        }


class Tree(NamedTuple):
    root: Node
    size: int
    notes: list[str]

    def as_json(self, notation: Notation) -> dict[str, Any]:
        return {"tree": self.root.as_json(notation), "notes": self.notes}


def select(derivation: Derivation, view: View) -> Tree:
    """The nodes nearest the conclusion, as many as the view allows."""
    chooser = _Chooser(view)
    root = chooser.node(derivation, is_root=True)
    pending = deque([(root, derivation, 1)])
    size, elided, work = 1, False, WORK_PER_NODE * max(view.max_nodes, NODES)
    while pending:
        node, derivation, depth = pending.popleft()
        if node.rule is None or derivation.rule in _AXIOMS:
            continue
        fits = size < view.max_nodes and depth < min(view.depth, DEPTH) and work > 0
        if not fits or size + len(derivation.premises) > view.max_nodes:
            node.elided = elided = True
            continue
        if derivation.rule not in _SHARING:
            work -= sum(1 for _ in nodes(derivation.term))
        size += len(derivation.premises)
        form = exposed(derivation.term)
        for premise, binds in zip(derivation.premises, form.binds, strict=True):
            node.premises.append(above := chooser.node(premise))
            above.assumes = 0 if above.more_hypotheses or form.sort == "type" else binds
            pending.append((above, premise, depth + 1))
    notes = []
    if elided:
        notes.append(f"The tree is elided: it shows {size:,} of its nodes, and dots for the rest.")
    if chooser.abridged:
        notes.append("Dots in a sequent stand for parts that are too long to show.")
    return Tree(root, size, notes)


class _Chooser:
    def __init__(self, view: View) -> None:
        self.view = view
        self.abridged = False

    def node(self, derivation: Derivation, *, is_root: bool = False) -> Node:
        term = derivation.term
        while type(term) is Ann:
            term = term.parts[0]
        is_lemma = self.view.keep_definitions and type(term) is Def and not is_root
        more = len(derivation.context) > HYPOTHESES
        self.abridged |= more
        scalar = derivation.scalar
        return Node(
            {x: self.prop(p) for x, p in islice(derivation.context.items(), HYPOTHESES)},
            more,
            self.term(term) if self.view.terms else None,
            self.prop(derivation.prop),
            None if is_lemma else derivation.rule,
            None if scalar is None else self.term(Star((), scalar)),
            reusable=derivation.reusable,
        )

    def term(self, term: Term) -> Term:
        shorter = abridge_term(term, self.view.width)
        self.abridged |= shorter is not term
        return shorter

    def prop(self, prop: Prop) -> Prop:
        shorter = abridge_prop(prop, self.view.width)
        self.abridged |= shorter is not prop
        return shorter
