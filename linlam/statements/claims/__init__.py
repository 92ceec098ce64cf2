"""The forms of `assert` in the eight logics.

A claim is a function `(dialect, parser, context) -> Result` that reads its own text, or for a
relation `(dialect, parser, context, left)`, which starts after the symbol. Where forms share a
function, their rows in the tables end with one more argument, which says what is claimed.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

from linlam.statements.dialects.base import kinds_ahead
from linlam.statements.dialects.proofs import ProofDialect
from linlam.statements.reports import Result
from logic.syntax.tokens import WORD, Tokens

# The modules are imported on use, because most of them need NumPy.
_RELATIONS: dict[tuple[str, ...], tuple[Any, ...]] = {
    ("==",): ("equality", "equal", True),
    ("!=",): ("equality", "equal", False),
    ("~", ">"): ("distributions", "distributed"),
    **dict.fromkeys([("~", "~"), ("≈",)], ("operations", "same", True)),
    **dict.fromkeys([("!", "~", "~"), ("!", "≈"), ("≉",)], ("operations", "same", False)),
    ("~",): ("operators", "equivalent", True),
    ("!", "~"): ("operators", "equivalent", False),
}
_SIGNS = {"==", "!=", "~", "≈", "≉"}
_PREDICATES = {
    "unitary": ("operators", "keeps_norms", True),
    "isometry": ("operators", "keeps_norms", False),
    "provable": ("provability", "provability", "proved"),
    "unprovable": ("provability", "provability", "unprovable"),
}


class ClaimingDialect(ProofDialect):
    def claim(self, tokens: Tokens) -> Result:
        parser, context = self.open_statement(tokens)
        # With a relation in the claim, its first word is the user's own, so no name is reserved.
        word = tokens.text(tokens.at) if tokens.kind == WORD else ""
        if word in _PREDICATES and not _SIGNS.intersection(kinds_ahead(tokens)):
            tokens.at += 1
            return _call(_PREDICATES[word], self, parser, context)
        left = parser.term()
        for symbols, claim in _RELATIONS.items():
            if tuple(tokens.kinds[tokens.at : tokens.at + len(symbols)]) == symbols:
                tokens.at += len(symbols)
                return _call(claim, self, parser, context, left)
        raise tokens.unexpected("`==`, `!=`, `~`, `!~`, `~~`, `!~~` or `~>`")


def _call(claim: tuple[Any, ...], *arguments: Any) -> Result:
    module, function, *claimed = claim
    result: Result = getattr(import_module(f"{__name__}.{module}"), function)(*arguments, *claimed)
    return result
