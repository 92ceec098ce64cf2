"""The three standard streams, any of which may be closed, full or unable to show a character."""

import io
import os
import sys
from contextlib import suppress
from typing import TextIO

from logic.support.files import cause_of


class OutputLost(BaseException):
    """Standard output takes no more. Like an interrupt, this ends the command wherever it is."""


def prepare() -> None:
    # A closed stream gets a stand-in that fails when it is used, and that keeps any file that is
    # opened later from taking its descriptor.
    for name, mode, access in [
        ("stdin", "r", os.O_WRONLY),
        ("stdout", "w", os.O_RDONLY),
        ("stderr", "w", os.O_WRONLY),
    ]:
        if getattr(sys, name) is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, access), mode))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def write_utf8() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")


def write(text: str) -> None:
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as failure:
        _abandon(sys.stdout)
        # A reader that has gone, as `head` does, is no news.
        if not isinstance(failure, BrokenPipeError):
            complain(f"error: cannot write to standard output: {cause_of(failure)}")
        raise OutputLost from None


def complain(line: str) -> None:
    """If standard error fails too, the exit status is all that is left."""
    try:
        print(line, file=sys.stderr, flush=True)
    except OSError:
        _abandon(sys.stderr)


def _abandon(stream: TextIO) -> None:
    """Without this, Python's own last flush would fail in the same way."""
    with suppress(OSError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
