"""Derivations and reductions for a paper, as LaTeX that pdflatex compiles."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate

from linlam.render.fitting import TEXT_WIDTH, Fitting, Line, breakable, whole, with_names_cut
from linlam.render.reductions import Reduction
from linlam.render.transcribing import transcribed
from linlam.render.trees import Node, View, select
from linlam.statements.dialects.base import TraceLine
from logic.elaboration.derivations import Derivation
from logic.errors import LimitError
from logic.syntax.latex import LATEX
from logic.syntax.latex_names import escape, for_pdflatex
from logic.syntax.notation import UNICODE

# TeX measures nothing longer than 16,383 points, holds a whole page in a fixed memory, and has
# registers for only so many finished subtrees at once.
WIDEST = 1_400
TERM_WIDTH = 600
MOST_ROWS = 400
MOST_CHARACTERS = 150_000
MOST_WAITING = 30

_INFERENCES = ("UnaryInfC", "UnaryInfC", "BinaryInfC", "TrinaryInfC")
_SYMBOLS = {UNICODE.symbols[head]: symbol for head, symbol in LATEX.symbols.items()}

# The page is cut to the size of its contents, since a proof is seldom as narrow as a sheet.
_DOCUMENT = r"""\documentclass{article}
\usepackage{%(package)s}
\newsavebox{\contents}
\pagestyle{empty}
\begin{document}
\begin{lrbox}{\contents}
%(body)s
\end{lrbox}
\sbox{\contents}{\vbox{\hbox{\usebox{\contents}}%(notes)s}}
\pdfpagewidth=\dimexpr\wd\contents+1cm\relax
\pdfpageheight=\dimexpr\ht\contents+\dp\contents+1cm\relax
\hoffset=\dimexpr5mm-1in\relax
\voffset=\hoffset
\shipout\hbox{\usebox{\contents}}
\end{document}
"""


def tree_fragment(derivation: Derivation, view: View, text_width: int = TEXT_WIDTH) -> str:
    """For a paper: one tree or several, none wider than the text."""
    tree = select(derivation, view)
    fitting, lines = Fitting(tree.root, text_width), []
    for part in fitting.trees:
        if part.number:
            lines.append(rf"\noindent where $\mathcal{{D}}_{{{part.number}}}$ is\nopagebreak")
        lines += [r"\begin{prooftree}", *_inferences(part), r"\end{prooftree}"]
    if fitting.contexts:
        named = (rf"${name} = {breakable(context)}$" for context, name in fitting.contexts.items())
        lines += [r"\begin{flushleft}", "with " + ";\\\\\n".join(named), r"\end{flushleft}"]
    return _fragment("bussproofs", lines, tree.notes)


def tree_latex(derivation: Derivation, view: View) -> str:
    """A document whose one page is as large as the tree."""
    tree = select(derivation, view)
    while _width(tree.root) > WIDEST or _waiting(tree.root) > MOST_WAITING:
        if tree.size > 1:
            view = view._replace(max_nodes=tree.size * 4 // 5)
        elif view.width > 20:
            view = view._replace(width=view.width // 2)
        else:
            raise LimitError("the conclusion alone is wider than TeX can measure")
        tree = select(derivation, view)
    lines = _inferences(whole(tree.root))
    return _document("bussproofs", [*lines, r"\DisplayProof"], tree.notes)


def _inferences(line: Line, indent: str = "") -> Iterator[str]:
    node, sequent = line.node, line.sequent
    if line.apart:
        yield rf"{indent}\AxiomC{{$\mathcal{{D}}_{{{line.apart.number}}}$}}"
        yield from [rf"{indent}\noLine\UnaryInfC{{{sequent}}}"] * bool(sequent)
        return
    if not node.premises:
        yield indent + (r"\AxiomC{$\vdots$}" if node.elided else r"\AxiomC{}")
    for premise in line.premises:
        yield from _inferences(premise, indent + "  ")
    name = re.sub("|".join(_SYMBOLS), lambda s: f"${_SYMBOLS[s[0]]}$", node.rule or "def")
    argument = node.argument(LATEX)
    yield rf"{indent}\RightLabel{{\scriptsize {name}{argument and f'${argument}$'}}}"
    yield rf"{indent}\{_INFERENCES[len(node.premises)]}{{{sequent}}}"


def _width(node: Node) -> int:
    """At most how many characters wide the tree is."""
    above = sum(_width(premise) + 3 for premise in node.premises)
    return max(_characters(node.sequent(UNICODE)), above) + _characters(node.label(UNICODE))


def _characters(text: str) -> int:
    # A long name is cut short, and a letter that pdflatex lacks is written as its code point.
    text = with_names_cut(text)
    return len(text) + 3 * sum(c.isalpha() and c > "ω" for c in text)


def _waiting(node: Node) -> int:
    return max((k + _waiting(premise) for k, premise in enumerate(node.premises)), default=1)


def reduction_latex(reduction: Reduction, *, fragment: bool = False) -> str:
    notes = []
    if (hidden := len(reduction.states) - len(_fitting(reduction))) > 0:
        notes.append(f"The reduction is elided: {hidden:,} more steps are not shown.")
    elif reduction.error:
        notes.append("The reduction is elided: it goes on past a limit.")
    if fragment:
        return _fragment("amsmath", [rf"\[{reduction_array(reduction)}\]"], notes)
    return _document("amsmath", [f"${reduction_array(reduction)}$"], notes)


def reduction_array(reduction: Reduction) -> str:
    """One term a row, its redex underlined. A term that is measured gets a number."""
    rows = []
    numbers: dict[int, int] = {}
    for at, state in enumerate(_fitting(reduction)):
        arrow = ""
        if state.rule:
            label = _rule(state.rule)
            if state.probability is not None:
                label += rf",\ p \,=\, {LATEX.scalar(state.probability)}"
            source = f"({numbers[state.source]})" if state.source in numbers else ""
            arrow = rf"{source}\xrightarrow{{{label}}}"
        before, redex, after = state.parts
        if not reduction.typeset:
            fits = max(len(state.text), _characters(state.text)) <= WIDEST
            parts = (before, redex, after) if fits else (state.text[: WIDEST // 4], "", "...")
            before, redex, after = map(transcribed, parts)
        term = before + (rf"\underline{{{redex}}}" if redex else "") + after
        if len(state.next) > 1:
            numbers[at] = len(numbers) + 1
            term += rf" \qquad ({numbers[at]})"
        rows.append(f"{arrow} & {{{term}}}")
    return "\n".join([r"\begin{array}{rl}", " \\\\[6pt]\n".join(rows), r"\end{array}"])


def _fitting(reduction: Reduction) -> list[TraceLine]:
    states = reduction.states[:MOST_ROWS]
    totals = list(accumulate(len(state.text) for state in states))
    return states[: max(1, bisect_right(totals, MOST_CHARACTERS))]


def _rule(name: str) -> str:
    words = (rf"\mathrm{{{escape(word)}}}" for word in name.split("-"))
    return r"\text{-}".join(words)


def _fragment(package: str, lines: list[str], notes: list[str]) -> str:
    comments = [rf"% Needs \usepackage{{{package}}}.", *(f"% {note}" for note in notes)]
    return for_pdflatex("\n".join([*comments, *lines, ""]))


def _document(package: str, lines: list[str], notes: list[str]) -> str:
    remarks = "".join(rf"\medskip\hbox{{\footnotesize\itshape {note}}}" for note in notes)
    fields = {"package": package, "body": "\n".join(lines), "notes": remarks}
    return for_pdflatex(_DOCUMENT % fields)
