"""Where in the user's code an operation takes place."""

import dis
import linecache
import os
import sys
import sysconfig
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from types import CodeType, FrameType
from typing import Any, NamedTuple

from logic.errors import Source, Span

_OURS = os.path.dirname(os.path.dirname(__file__)) + os.sep
_STANDARD = sysconfig.get_path("stdlib") + os.sep


class Place(NamedTuple):
    """Lines count from 1, and columns are offsets in UTF-8, as in Python's own positions."""

    file: str
    line: int
    column: int | None = None
    end_line: int | None = None
    end_column: int | None = None

    def span(self) -> Span | None:
        """None if the source cannot be found."""
        lines = linecache.getlines(self.file)
        if not 1 <= self.line <= len(lines):
            return None
        text = lines[self.line - 1].rstrip()
        start, end = len(text) - len(text.lstrip()), len(text)
        if self.column is not None:
            start = len(text.encode()[: self.column].decode(errors="ignore"))
            if self.end_line == self.line:
                end = len(text.encode()[: self.end_column].decode(errors="ignore"))
        before = sum(map(len, lines[: self.line - 1]))
        return Span(Source("".join(lines), self.file), before + start, before + end)


def package_of(module: object) -> str:
    """The top-level package in the name of a module."""
    return str(module).partition(".")[0]


def is_ours(file: str) -> bool:
    return file.startswith(_OURS)


@lru_cache(maxsize=4096)
def is_library(file: str) -> bool:
    """Whether a file is installed code, which the user cannot be asked to change."""
    installed = "site-packages" in file or "dist-packages" in file
    return installed or file.startswith((_STANDARD, _OURS, "<frozen "))


def place_of(code: CodeType, offset: int) -> Place:
    """Of the instruction at this offset, such as a frame's `f_lasti`."""
    line, end_line, column, end_column = next(islice(code.co_positions(), offset // 2, None))
    return Place(code.co_filename, line or code.co_firstlineno, column, end_line, end_column)


class Locator:
    """Finds the running line of the call that `root`, a frame, has made."""

    def __init__(self) -> None:
        self.root: FrameType | None = None
        # Each entry holds its code, so that the id is not used again.
        self._known: dict[tuple[int, int], tuple[Place, CodeType]] = {}

    def frames(self) -> Iterator[FrameType]:
        """Those of the call, from the inside out, and without the tracer's own."""
        frame: FrameType | None = sys._getframe(1)
        while frame is not None and frame is not self.root:
            if not is_ours(frame.f_code.co_filename):
                yield frame
            frame = frame.f_back

    def here(self) -> Place | None:
        """The innermost line of the user's; or, if all is library code, the innermost of the
        package that was called.
        """
        passed = []
        for frame in self.frames():
            if not is_library(frame.f_code.co_filename):
                return self._place(frame)
            passed.append((frame, package_of(frame.f_globals.get("__name__"))))
        own = (frame for frame, package in passed if package == passed[-1][1])
        return next(map(self._place, own), None)

    def is_guarded(self) -> bool:
        """Whether the user's code is in a `try` or `with` block, which may catch an exception."""
        return any(
            start <= frame.f_lasti < end
            for frame in self.frames()
            if frame.f_code.co_exceptiontable and not is_library(frame.f_code.co_filename)
            for start, end in _guarded(frame.f_code)
        )

    def _place(self, frame: FrameType) -> Place:
        code, offset = frame.f_code, frame.f_lasti
        if (known := self._known.get((id(code), offset))) is None:
            known = self._known[id(code), offset] = place_of(code, offset), code
        return known[0]


@lru_cache(maxsize=256)
def _guarded(code: CodeType) -> list[tuple[int, int]]:
    bytecode: Any = dis.Bytecode(code)
    if all(step.opname != "PUSH_EXC_INFO" for step in bytecode):
        return []  # generators and comprehensions have entries that only tidy up
    return [(entry.start, entry.end) for entry in bytecode.exception_entries]
