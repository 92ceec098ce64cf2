"""What may be typed at the cursor: a symbol by its name after a backslash, a keyword or a name."""

import re

from linlam.editor.documents import Document, Step
from linlam.editor.outcomes import TABLES
from linlam.editor.positions import Json, Text
from linlam.repl.symbols import SYMBOLS
from linlam.statements.logics import LOGICS
from logic.support.names import ABBREVIATIONS, KEYWORDS

# The protocol's numbers for kinds of item.
_KINDS = {"terms": 3, "macros": 3, "types": 7, "scalars": 21}
_VARIABLE, _MODULE, _KEYWORD, _OPERATOR = 6, 9, 14, 24
_SYMBOL = re.compile(r"(?<!/)\\([A-Za-z]*)$")
_LOGIC = re.compile(r"\s*logic\s+\w*")


def fixed_choices(text: Text, offset: int) -> list[Json] | None:
    """For a place where no name of the file can stand."""
    line, column = text.locate(offset)
    before = text.line(line)[: column - 1]
    if _LOGIC.fullmatch(before):
        return [{"label": name, "kind": _MODULE} for name in LOGICS]
    if not (typed := _SYMBOL.search(before)):
        return None
    replaced = text.range(offset - len(typed[0]), offset)
    return [
        {
            "label": f"\\{name}",
            "detail": symbol,
            "kind": _OPERATOR,
            "textEdit": {"range": replaced, "newText": symbol},
        }
        for name, symbol in SYMBOLS.items()
        if name.startswith(typed[1])
    ]


def keywords() -> list[Json]:
    words = (*sorted(KEYWORDS), *ABBREVIATIONS, "Top", "Bot", "Vec")
    return [{"label": word, "kind": _KEYWORD} for word in words]


def names(document: Document, step: Step, offset: int) -> list[Json]:
    """Those defined above, and the other words of this statement, which is seldom whole yet."""
    piece = step.piece
    at = piece.token_at(max(offset - 1, 0))
    typed = "" if at is None else piece.tokens.text(at)
    kinds = {word: _VARIABLE for word in piece.words if word != typed}
    for table in TABLES:
        kinds |= dict.fromkeys(document.names_above(step, table), _KINDS[table])
    return [{"label": name, "kind": kind} for name, kind in kinds.items()]
