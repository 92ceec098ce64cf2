"""A derivation or a reduction, ready to be drawn in any format by a command or by the REPL."""

from collections.abc import Callable

from linlam.render import latex, pages, trees
from linlam.render.drawings import Drawing
from linlam.render.fitting import TEXT_WIDTH
from linlam.render.reduction_text import reduction_lines
from linlam.render.reductions import reducer
from linlam.render.subjects import proof_in
from linlam.render.tree_text import tree_text
from linlam.statements.dialects.base import Dialect
from linlam.terminal import Screen
from logic.syntax.latex import LATEX
from logic.syntax.notation import UNICODE, Notation
from logic.syntax.tokens import Tokens

# The format is text, html, latex or fragment.
Figure = Callable[[str, Notation, Screen], Drawing]

# A notebook shows a longer trace as text, since MathJax would be slow.
_TYPESET_STEPS = 60


def tree_figure(
    dialect: Dialect, tokens: Tokens, asked: trees.View, text_width: int = TEXT_WIDTH
) -> Figure:
    """With no `max_nodes`, it shows as many as suit the format."""
    derivation = proof_in(dialect, tokens, "derivation trees").derivation()

    def draw(form: str, notation: Notation, screen: Screen) -> Drawing:
        usual = pages.NODES if form == "html" else trees.NODES
        view = asked._replace(max_nodes=asked.max_nodes or usual)
        tree = trees.select(derivation, view)
        data = tree.as_json(notation) if dialect.settings.json else {}
        if form == "fragment":
            return Drawing(latex.tree_fragment(derivation, view, text_width), data)
        if form == "latex":
            return Drawing(latex.tree_latex(derivation, view), data)
        if form == "html":
            return Drawing(pages.tree_page(tree, derivation.system), data)
        text = tree_text(tree, notation, screen)
        return Drawing(text, data, html=lambda: pages.tree_fragment(tree))

    return draw


def trace_figure(dialect: Dialect, tokens: Tokens) -> Figure:
    reduce, logic = reducer(dialect, tokens), dialect.logic

    def draw(form: str, notation: Notation, screen: Screen) -> Drawing:
        if form == "text":
            reduction = reduce(notation, None)
            text = "\n".join(reduction_lines(reduction, screen))
        elif form == "html":
            reduction = reduce(UNICODE, None)
            text = pages.reduction_page(reduction, logic)
        else:
            reduction = reduce(LATEX, latex.TERM_WIDTH)
            text = latex.reduction_latex(reduction, fragment=form == "fragment")
        drawing = Drawing(text, reduction.as_json(), stopped=reduction.error)
        if not reduction.error and len(reduction.states) <= _TYPESET_STEPS:
            drawing.latex = lambda: latex.reduction_array(reduce(LATEX, latex.TERM_WIDTH))
        return drawing

    return draw
