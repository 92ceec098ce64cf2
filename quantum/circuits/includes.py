"""Finding the files that a program includes. Each `include` inserts the text again."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from logic.errors import Error, LimitError, ParseError, Source, Span
from logic.limits import IMPORT_DEPTH
from logic.support.blocks import errors_at
from logic.support.cautions import Caution, warn
from logic.support.files import read_source
from quantum import limits
from quantum.circuits.qelib import LIBRARIES, QELIB, STDGATES

# What an inclusion counts for at least, so that empty files cannot be repeated for ever.
_LEAST_CHARACTERS = 50


def library_named(name: str) -> str | None:
    """The built-in library that has the last part of this path as its name."""
    last = name.replace("\\", "/").rpartition("/")[2]
    return last if last in LIBRARIES else None


class Includes:
    """`folder` is the program's; with None, it was not read from a file, and can open none."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self._open: list[Path] = []
        self._sources: dict[Path, Source] = {}
        self._found: dict[tuple[str, Path | None], Path | None] = {}
        self._repeated = 0

    def find(self, name: str, span: Span, version: int) -> Path | None:
        """The file to read, or None where a built-in library stands in."""
        key = name, self._open[-1] if self._open else None
        if key not in self._found:
            is_built_in = name == QELIB or (name == STDGATES and version == 3)
            self._found[key] = None if is_built_in else self._search(name, span)
        return self._found[key]

    def _search(self, name: str, span: Span) -> Path | None:
        if self._folder is None:
            if library_named(name):
                return None
            names = " and ".join(", ".join(LIBRARIES).rsplit(", ", 1))
            message = f"only {names} can be included in a program that is not read from a file"
            raise Error(message, (span, ""))
        places = [path.parent / name for path in self._open[-1:]] + [self._folder / name]
        found = next(filter(os.path.lexists, places), None if library_named(name) else places[0])
        if found is None and name not in LIBRARIES:
            warn(Caution(f"{name} is not found, so the built-in library is used", (span, "")))
        return found and Path(os.path.realpath(found) if os.path.exists(found) else found)

    @contextmanager
    def opened(self, path: Path, span: Span) -> Iterator[Source]:
        if path in self._open:
            raise ParseError(f"{path.name} is included twice, once inside itself", (span, ""))
        if len(self._open) >= IMPORT_DEPTH:
            message = f"files are included past the limit of {IMPORT_DEPTH} levels"
            raise LimitError(message, (span, ""))
        if path in self._sources:
            self._repeated += max(len(self._sources[path].text), _LEAST_CHARACTERS)
            if self._repeated > limits.REPEATED_TEXT:
                raise LimitError(
                    "files that are included again come to more than the limit of "
                    f"{limits.REPEATED_TEXT:,} characters",
                    (span, ""),
                    notes=["a `gate` can be called any number of times"],
                )
        else:
            with errors_at(span):
                self._sources[path] = read_source(path.absolute())
        self._open.append(path)
        yield self._sources[path]
        self._open.pop()
