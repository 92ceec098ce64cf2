"""Where one entry ends and the next begins: a statement, a bare term or a `:command`."""

from __future__ import annotations

import re
from collections.abc import Iterator

from linlam.repl.commands import COMMANDS, full_name
from logic.errors import Source
from logic.support.names import STATEMENTS
from logic.syntax.tokens import END, FOR, KET, Tokens

_COMMAND = re.compile(r":[a-z?]")
_DEPTH = {**dict.fromkeys([*"(<[{", "let"], 1), **dict.fromkeys([*")>]}", "in"], -1)}
_INFIX = {*"+*/^&|@=,.:;⊗∘~≈≉", "->", "==", "!=", "|-", "in"}
_WANTS_MORE = {*_INFIX, *STATEMENTS, "-", "\\", "•"}
_DEFINITIONS = ("def", "type", "scalar")


def is_command(tokens: Tokens, at: int) -> bool:
    return _COMMAND.match(tokens.source.text, tokens.starts[at]) is not None


class _Entry:
    """Follows an entry token by token, to tell whether it could end here."""

    def __init__(self, tokens: Tokens, first: int) -> None:
        self.tokens = tokens
        self.first = first
        self.is_command = is_command(tokens, first)
        name = self.is_command and full_name(tokens.text(first + 1))
        self.takes_path = bool(name and COMMANDS[name].argument == "FILE")
        self._depth = 0
        self._wants_more = self._wants_body = False
        self._ket_end = 0

    def take(self, at: int) -> None:
        tokens, kind = self.tokens, self.tokens.kinds[at]
        if ket := KET.match(tokens.source.text, tokens.starts[at]):
            self._ket_end = ket.end()
        if tokens.starts[at] < self._ket_end or (self.is_command and at < self.first + 2):
            self._wants_more = False
            return
        is_arrow = kind == ">" and tokens.kinds[at - 1] == "~"
        if not is_arrow and not (kind == "in" and tokens.loops and tokens.kinds[at - 2] == FOR):
            self._depth = max(0, self._depth + _DEPTH.get(kind, 0))
        is_star = kind == "*" and tokens.kinds[at - 1] == "."
        self._wants_more = is_arrow or (kind in _WANTS_MORE and not is_star)
        self._wants_body = kind in _DEFINITIONS or (self._wants_body and kind != "=")

    @property
    def complete(self) -> bool:
        return self.takes_path or not (self._depth > 0 or self._wants_more or self._wants_body)


def is_complete(text: str) -> bool:
    """Whether Enter should run the text, rather than start another line of it."""
    return all(entry.complete for entry, _ in [*_split(Tokens(Source(text)))][-1:])


def entries(source: Source) -> Iterator[Tokens]:
    """The tokens of each entry.

    A line goes on with the entry before it if that is unfinished, if it is indented further, or
    if it starts with an operator; but never if it starts with a keyword or a command.
    """
    tokens = Tokens(source)
    for entry, stop in _split(tokens):
        yield tokens.part(entry.first, stop)


def _split(tokens: Tokens) -> Iterator[tuple[_Entry, int]]:
    count = tokens.kinds.index(END)
    entry = _Entry(tokens, 0)
    for at in range(count):
        if at and _starts_entry(tokens, at, entry):
            yield entry, at
            entry = _Entry(tokens, at)
        entry.take(at)
    if count:
        yield entry, count


def _starts_entry(tokens: Tokens, at: int, entry: _Entry) -> bool:
    text, start, kind = tokens.source.text, tokens.starts[at], tokens.kinds[at]
    line_breaks = text.count("\n", tokens.ends[at - 1], start)
    if not line_breaks:
        return False
    if kind in STATEMENTS or is_command(tokens, at) or entry.takes_path:
        return True
    if tokens.span(at).column > tokens.span(entry.first).column:
        return False
    if (kind in _INFIX and kind != "|-") or _DEPTH.get(kind) == -1:
        return bool(KET.match(text, start)) and entry.complete
    after_blank_line = re.search(r"\n\s*\n", text[tokens.ends[at - 1] : start])
    return entry.complete or bool(after_blank_line)
