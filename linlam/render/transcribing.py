"""LaTeX for a term of which only the printed text is known, as in the other calculi."""

import re

from logic.support.names import NAME
from logic.syntax.latex_names import escape, name_latex

# TeX puts its own space around these.
_SPACED = {
    **{symbol: symbol for symbol in "+-=:,"},
    **dict.fromkeys("*·", r"\cdot "),
    **dict.fromkeys(("->", "→"), r"\to "),
    "×": r"\times ",
    "⊗": r"\otimes ",
}
_SYMBOLS = {
    **dict.fromkeys("\\λ", r"\lambda "),
    **dict.fromkeys("<⟨", r"\langle "),
    **dict.fromkeys(">⟩", r"\rangle "),
    "ν": r"\nu ",
    "ρ": r"\rho ",
    "∀": r"\forall ",
    "◇": r"{\diamond}",
    "√": r"\surd ",
    "...": r"{\ldots}",
    "# ": r"\text{where }",
    ". ": r".\,",
    " ": r"\;",
}
_PIECE = re.compile(
    r" ?(?P<spaced>->|[-+=:,*·→×⊗]) ?"
    r"|(?:√|sqrt(?=\())(?:(?P<radicand>\w+)|\((?P<bracketed>[^()]*)\))"
    rf"|(?P<symbol>{'|'.join(map(re.escape, _SYMBOLS))})"
    rf"|(?P<name>{NAME})|.",
    re.DOTALL,
)


def transcribed(text: str) -> str:
    return _PIECE.sub(_piece, text)


def _piece(found: re.Match[str]) -> str:
    if root := found["radicand"] or found["bracketed"]:
        return rf"\sqrt{{{transcribed(root)}}}"
    if found["name"]:
        return name_latex(found["name"])
    return _SPACED.get(found["spaced"]) or _SYMBOLS.get(found["symbol"]) or escape(found[0])
