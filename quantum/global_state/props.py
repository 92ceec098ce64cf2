"""The types of Definition 6, and their text."""

from __future__ import annotations

import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any

from logic.errors import ParseError
from logic.support.recursion import Recursion, run
from logic.syntax.output import write
from logic.syntax.scope import look_up
from logic.syntax.tokens import WORD, Tokens
from quantum.global_state.trees import HEAVIEST, Tree

BIT, QUBIT, ARROW, PRODUCT, DIAMOND = "B", "Q", "->", "*", "<>"
_TIGHTNESS = {ARROW: 1, PRODUCT: 2, DIAMOND: 3}
_UNICODE = {ARROW: "→", PRODUCT: "×", DIAMOND: "◇"}


class Prop(Tree):
    """An immutable type. `form` is `B`, `Q`, `->`, `*`, `<>` or the name of an atom.

    `is_data` says that it has no `->` and no `<>`.
    """

    __slots__ = ("is_data",)
    is_data: bool

    def __init__(self, form: str, parts: tuple[Prop, ...] = ()) -> None:
        fields = {
            "form": form,
            "label": None,
            "parts": parts,
            "weight": min(1 + sum(part.weight for part in parts), HEAVIEST),
            "is_data": form not in (ARROW, DIAMOND) and all(part.is_data for part in parts),
            "_hash": hash((form, *parts)),
        }
        for field, value in fields.items():
            object.__setattr__(self, field, value)

    def __str__(self) -> str:
        return show_prop(self)

    def __repr__(self) -> str:
        return f"global_state.parse_prop({show_prop(self, width=2000)!r})"


def show_prop(prop: Prop, *, unicode: bool = False, width: int | None = None) -> str:
    def expand(item: tuple[Prop, int]) -> Sequence[Any]:
        node, context = item
        if not node.parts:
            return [node.form]
        tightness = _TIGHTNESS[node.form]
        symbol = _UNICODE[node.form] if unicode else node.form
        last = (node.parts[-1], tightness)
        if node.form == DIAMOND:
            return [symbol, last]
        pieces = [(node.parts[0], tightness + 1), f" {symbol} ", last]
        return ["(", *pieces, ")"] if tightness < context else pieces

    prop.require_printable(width)
    return write((prop, 0), expand, width)


def read_prop(tokens: Tokens, defined: Mapping[str, Prop | None]) -> Prop:
    def chain(connective: str) -> Recursion[Prop]:
        left: Prop = yield (chain(PRODUCT) if connective == ARROW else operand())
        if tokens.accept(connective):
            return Prop(connective, (left, (yield chain(connective))))
        return left

    def operand() -> Recursion[Prop]:
        first = tokens.at
        if _accept_diamond(tokens):
            return Prop(DIAMOND, ((yield operand()),))
        if not tokens.accept("("):
            return _named(tokens, defined)
        inner: Prop = yield chain(ARROW)
        tokens.close(")", first, "`->`, `*` or `)`")
        return inner

    return run(chain(ARROW))


def _accept_diamond(tokens: Tokens) -> bool:
    if tokens.kind == "<" and tokens.kinds[tokens.at + 1] == ">":
        tokens.at += 2
        return True
    return tokens.accept("◇")


def _named(tokens: Tokens, defined: Mapping[str, Prop | None]) -> Prop:
    span, name = tokens.span(tokens.at), tokens.text(tokens.at)
    tokens.expect(WORD, "a type")
    if name in defined:
        return look_up(defined, name, span)
    # The paper sets B and Q in bold.
    if (plain := unicodedata.normalize("NFKC", name)) in (BIT, QUBIT):
        return Prop(plain)
    if not name[0].isupper():
        raise ParseError(
            f"{name} is not a type",
            (span, ""),
            notes=["B is a bit, Q a qubit, and any other capitalised name an atom"],
        )
    return Prop(name)
