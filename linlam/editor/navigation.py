"""Where a name is defined, and the outline of a file. Neither needs the statements to check."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from linlam.editor.buffers import Buffers
from linlam.editor.documents import Document, Step
from linlam.editor.findings import location
from linlam.editor.pieces import TABLES, Piece, pieces_of
from linlam.editor.positions import Json, Text
from linlam.editor.subterms import Subterm, subterm_at
from logic.errors import Error, Span
from logic.kernel.terms import Def, Free, Var
from logic.syntax.tokens import STRING, WORD

# The protocol's numbers for a function, a class and a constant.
_SYMBOL_KINDS = {"terms": 12, "types": 5, "scalars": 14}


def outline(text: Text, pieces: dict[Piece, int]) -> list[Json]:
    return [
        {
            "name": name,
            "detail": keyword,
            "kind": _SYMBOL_KINDS[TABLES[keyword]],
            "range": text.range(start + whole.start, start + whole.end),
            "selectionRange": text.range(start + place.start, start + place.end),
        }
        for piece, start in pieces.items()
        for keyword, name, place, whole in piece.declarations
    ]


def definition(document: Document, step: Step, offset: int) -> Json | None:
    piece, tokens = step.piece, step.piece.tokens
    if (at := piece.token_at(offset)) is None:
        return None
    folder = document.path.parent if document.path else Path()
    if tokens.kinds[at] == STRING and tokens.kinds[at - 1] == "import":
        with suppress(Error, ValueError):
            return document.buffers.read(_imported(folder, tokens.text(at))).location(0, 0)
    if tokens.kinds[at] != WORD:
        return None
    name, span = tokens.text(at), tokens.span(at)
    found = subterm_at(document, step, offset)
    if found and found.span != span:
        found = None
    if binder := found and _binder(found):
        return location(document, binder)
    if any(declared.place == span for declared in piece.declarations):
        return location(document, span)
    # A word that is not a proof, where the term can be read, is first a type or a scalar.
    is_proof = found is not None and type(found.term) is Def
    tables = ["terms"] if is_proof else ["types", "scalars", "terms"]
    for table in tables:
        for declared in reversed(piece.declarations):
            if (declared.name, TABLES[declared.keyword]) == (name, table):  # noqa: SIM102
                if declared.whole.end <= span.start:
                    return location(document, declared.place)
        for source, k in step.sources:
            binding = source.outcome.bindings[k]
            if (binding.name, binding.table) == (name, table):
                pieces = {source.piece: document.pieces[source.piece]}
                return _declared(document.buffers, document.text, pieces, folder, table, name)
    # A family that calls itself, or an import that failed.
    above = {p: start for p, start in document.pieces.items() if start <= document.pieces[piece]}
    places = (_declared(document.buffers, document.text, above, folder, t, name) for t in tables)
    return next(filter(None, places), None)


def _binder(found: Subterm) -> Span | None:
    if found.variable:
        return found.span
    if type(found.term) is Var:
        return found.scope[-1 - int(found.term.label)].binder.span
    if type(found.term) is Free:
        names = (name for name in found.judgement.context if name == found.term.label)
        return getattr(next(names, None), "span", None)
    return None


def _imported(folder: Path, quoted: str) -> Path:
    return Path(os.path.realpath(folder / quoted[1:-1]))


def _declared(
    buffers: Buffers, text: Text, pieces: dict[Piece, int], folder: Path, table: str, name: str
) -> Json | None:
    """As in a session: a file's own last definition, or else that of its last import with one."""
    pending: list[Path] = []
    seen: set[Path] = set()
    while True:
        for piece, start in reversed(pieces.items()):
            for declared in reversed(piece.declarations):
                if (declared.name, TABLES[declared.keyword]) == (name, table):
                    return text.location(start + declared.place.start, start + declared.place.end)
        pending += _imports(pieces, folder)
        pieces = {}
        while not pieces:
            if not pending:
                return None
            if (path := pending.pop()) not in seen:
                seen.add(path)
                with suppress(Error):
                    text = buffers.read(path)
                    pieces, folder = pieces_of(text), path.parent


def _imports(pieces: dict[Piece, int], folder: Path) -> Iterator[Path]:
    for piece in pieces:
        for first, *_ in piece.statements:
            if piece.tokens.kinds[first : first + 2] == ["import", STRING]:
                with suppress(ValueError):
                    yield _imported(folder, piece.tokens.text(first + 1))
