"""Semantic highlighting, from the Pygments lexer."""

from functools import lru_cache

from pygments.token import Comment, Keyword, Name, Number, Operator, String

from linlam.editor.pieces import cut
from linlam.editor.positions import Text
from linlam.highlight import LinLexer

# The first that fits.
_TYPES = (
    (Comment, "comment"),
    (Keyword.Type, "type"),
    (Keyword, "keyword"),
    (Name.Builtin, "macro"),
    (Name.Class, "type"),
    (Name.Constant, "number"),
    (Name.Decorator, "decorator"),
    (Name.Function, "function"),
    (Name.Namespace, "namespace"),
    (Name, "variable"),
    (Number, "number"),
    (String, "string"),
    (Operator, "operator"),
)
LEGEND = list(dict.fromkeys(name for _, name in _TYPES))
_LEXER = LinLexer()


def semantic_tokens(text: Text) -> list[int]:
    """Five numbers for each, with its line and column counted from those of the one before."""
    data: list[int] = []
    line = last_line = last_column = 0
    for _, piece in cut(text.text):
        for down, column, length, kind in _coloured(piece, text.encoding):
            if line + down > last_line:
                last_column = 0
            data += (line + down - last_line, column - last_column, length, kind, 0)
            last_line, last_column = line + down, column
        line += piece.count("\n")
    return data


@lru_cache(maxsize=20_000)
def _coloured(piece: str, encoding: str) -> list[tuple[int, int, int, int]]:
    units = Text("", "", encoding).units
    found, line, column = [], 0, 0
    for _, token, value in _LEXER.get_tokens_unprocessed(piece):
        name = next((name for general, name in _TYPES if general in token.split()), None)
        for k, part in enumerate(value.split("\n")):
            if k:
                line, column = line + 1, 0
            if name and part:
                found.append((line, column, units(part), LEGEND.index(name)))
            column += units(part)
    return found
