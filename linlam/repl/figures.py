"""A tree or a trace that the REPL has drawn, kept so that it can be saved in another format."""

from __future__ import annotations

from abc import ABC, abstractmethod

from linlam.render import latex, pages, trees
from linlam.render.drawings import Drawing
from linlam.render.reduction_text import reduction_lines
from linlam.render.reductions import reducer
from linlam.render.subjects import proof_in
from linlam.render.tree_text import tree_text
from linlam.statements.dialects.base import Dialect
from linlam.terminal import Screen
from logic.errors import Error
from logic.syntax.latex import LATEX
from logic.syntax.notation import UNICODE, Notation
from logic.syntax.tokens import Tokens

# A notebook shows a longer trace as text, since MathJax would be slow.
_TYPESET_STEPS = 60


class Figure(ABC):
    @abstractmethod
    def drawing(self, notation: Notation, screen: Screen) -> Drawing: ...

    @abstractmethod
    def latex(self) -> str: ...

    @abstractmethod
    def page(self) -> str: ...

    def document(self, suffix: str, notation: Notation) -> str:
        if suffix == ".txt":
            return self.drawing(notation, Screen()).text + "\n"
        if suffix not in (".tex", ".html"):
            raise Error("the name of the file must end in .tex, .html or .txt, or in .lin")
        return self.latex() if suffix == ".tex" else self.page()


class TreeFigure(Figure):
    def __init__(self, dialect: Dialect, tokens: Tokens) -> None:
        self.derivation = proof_in(dialect, tokens, "derivation trees").derivation()

    def drawing(self, notation: Notation, screen: Screen) -> Drawing:
        tree = trees.select(self.derivation, trees.View())
        text = tree_text(tree, notation, screen)
        return Drawing(text, tree.as_json(notation), html=lambda: pages.tree_fragment(tree))

    def latex(self) -> str:
        return latex.tree_latex(self.derivation, trees.View())

    def page(self) -> str:
        tree = trees.select(self.derivation, trees.View(pages.NODES))
        return pages.tree_page(tree, self.derivation.system)


class TraceFigure(Figure):
    def __init__(self, dialect: Dialect, tokens: Tokens) -> None:
        self.logic = dialect.logic
        self.reduce = reducer(dialect, tokens)

    def drawing(self, notation: Notation, screen: Screen) -> Drawing:
        reduction = self.reduce(notation, None)
        lines = list(reduction_lines(reduction, screen))
        if reduction.error:
            lines.append(screen.paint(f"stopped here: {reduction.error.message}", "error"))
        drawing = Drawing("\n".join(lines), reduction.as_json())
        if not reduction.error and len(reduction.states) <= _TYPESET_STEPS:
            drawing.latex = lambda: latex.reduction_array(self.reduce(LATEX, latex.TERM_WIDTH))
        return drawing

    def latex(self) -> str:
        return latex.reduction_latex(self.reduce(LATEX, latex.TERM_WIDTH))

    def page(self) -> str:
        return pages.reduction_page(self.reduce(UNICODE, None), self.logic)
