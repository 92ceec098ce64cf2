"""Cutting a derivation into trees that each fit the page of a paper.

Widths are estimates in points, for 10 pt Computer Modern, and err on the wide side.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from math import ceil

from linlam.render.trees import Node
from logic.syntax.latex import LATEX
from logic.syntax.latex_names import LONGEST_NAME
from logic.syntax.notation import UNICODE

TEXT_WIDTH = 345  # of the class `article`
# A tree of more lines of text than this would not fit the height of a page.
_MOST_LINES = 28
_BETWEEN_PREMISES, _OVERHANG, _NAME_WIDTH = 15, 9, 22
# A context that is wider than this is worth a name.
_SHORT_CONTEXT = 45

_WIDTHS = {
    **dict.fromkeys("()[]⟨⟩,.!'′", 4.0),
    **dict.fromkeys("0123456789/⋆•{}", 5.1),
    **dict.fromkeys("mwMW", 10.6),
    **dict.fromkeys("+-*⊗⊙⊤⊥√", 8.0),
    " ": 2.8,
    ":": 2.9,
    "⇒": 10.1,
}


def with_names_cut(text: str) -> str:
    """The text with each long name as short as LaTeX will show it."""
    return re.sub(rf"(\w{{{LONGEST_NAME}}})\w+", r"\1...", text)


def points(text: str) -> float:
    """The width of a sequent, from its text in the paper's notation."""
    # A letter that pdflatex lacks is written as its code point.
    return sum(
        _WIDTHS.get(c) or (32 if c.isalpha() and "ω" < c != "𝒬" else 8.6 if c.isupper() else 6.1)
        for c in with_names_cut(text)
    )


@dataclass
class Line:
    """A sequent in LaTeX, under its rule and premises; or under the name of a tree `apart`."""

    node: Node
    sequent: str
    width: float  # of the sequent
    rows: int = 1
    premises: list[Line] = field(default_factory=list)
    apart: Line | None = None
    number: int = 0  # of a tree that is set apart

    @property
    def span(self) -> float:
        """Of the tree, with the labels of its rules."""
        if self.apart:
            return self.width + _OVERHANG
        above = sum(p.span + _BETWEEN_PREMISES for p in self.premises) - _BETWEEN_PREMISES
        return max(above, self.width + _OVERHANG) + _label_width(self.node)

    @property
    def height(self) -> int:
        return self.rows + max((premise.height for premise in self.premises), default=1)


def _label_width(node: Node) -> float:
    return 4 + 0.8 * points(node.label(UNICODE))


def whole(node: Node) -> Line:
    """The tree as it is."""
    premises = [whole(premise) for premise in node.premises]
    return Line(node, f"${node.sequent(LATEX)}$", points(node.sequent(UNICODE)), 1, premises)


class Fitting:
    """`trees` has the main one first. `contexts` says what each name of a context stands for."""

    def __init__(self, root: Node, width: float) -> None:
        self.width = width
        self.contexts: dict[str, str] = {}
        self._abbreviates = whole(root).span > width
        self.trees = [self._cut(root)]
        for tree in self.trees:
            self._collect(tree)

    def _collect(self, line: Line) -> None:
        """Number the trees that were set apart, in the order in which they are met."""
        if line.apart:
            line.apart.number = len(self.trees)
            self.trees.append(line.apart)
        for premise in line.premises:
            self._collect(premise)

    def _sequent(self, node: Node, room: float) -> Line:
        """With its context named, or on several rows, if that is needed."""
        texts = [
            node.sequent(notation).partition(notation.turnstile) for notation in (LATEX, UNICODE)
        ]
        (context, *rest), (plain_context, *plain_rest) = texts
        if self._abbreviates and points(plain_context) > _SHORT_CONTEXT:
            name = rf"\Gamma_{{{len(self.contexts) + 1}}}"
            context, plain_context = self.contexts.setdefault(context.strip(), name) + " ", "G00"
        text, width = "".join([context, *rest]), points("".join([plain_context, *plain_rest]))
        if width <= room:
            return Line(node, f"${text}$", width)
        boxed = rf"\parbox{{{room:.0f}pt}}{{\centering ${breakable(text)}$}}"
        return Line(node, boxed, room, ceil(1.2 * width / room))

    def _cut(self, node: Node) -> Line:
        room = self.width - _label_width(node) - _OVERHANG
        line = self._sequent(node, max(room, self.width / 3))
        line.premises = [self._cut(premise) for premise in node.premises]
        while line.span > self.width or line.height > _MOST_LINES:
            too_wide = line.span > self.width
            movable = [premise for premise in line.premises if premise.sequent]
            if not movable:
                break
            premise = max(movable, key=lambda p: p.span if too_wide else p.height)
            at = next(k for k, other in enumerate(line.premises) if other is premise)
            line.premises[at] = _set_apart(premise)
        return line


def _set_apart(line: Line) -> Line:
    """First the premises go. If the sequent is still too wide, only the tree's name stays."""
    if line.apart:
        return Line(line.node, "", _NAME_WIDTH, apart=line.apart)
    return Line(line.node, line.sequent, line.width, line.rows, apart=line)


def breakable(mathematics: str) -> str:
    """TeX breaks a formula after relations and operators; this adds commas and spaces."""
    return re.sub(r", |\\[,;]", lambda found: found[0] + r"\allowbreak ", mathematics)
