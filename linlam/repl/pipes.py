"""Piped input, in batches, so that a program which waits for each answer gets one."""

import select
import sys
from collections.abc import Iterator
from io import BufferedReader
from typing import cast

from linlam.repl.entries import is_complete
from logic import limits
from logic.errors import LimitError, Source
from logic.support.files import decode, reading

_NAME = "<stdin>"
_CHUNK = 2**16
# After this many seconds of silence, the next line is taken not to continue the last.
_PATIENCE = 0.25


def batches() -> Iterator[Source]:
    """Each keeps its line numbers. A file, or a pipe that is written at once, is one batch."""
    data, lines_before = bytearray(), 0
    while chunk := _chunk():
        data += chunk
        if len(data) > limits.INPUT_BYTES:
            raise LimitError(f"{_NAME} is larger than the limit of {limits.INPUT_BYTES:,} bytes")
        # A zero byte means UTF-16 or UTF-32, which cannot be cut at any line feed.
        if data.endswith(b"\n") and _is_silent() and 0 not in data:
            text = decode(bytes(data), _NAME)
            if is_complete(text):
                yield Source("\n" * lines_before + text, _NAME)
                data, lines_before = bytearray(), lines_before + text.count("\n")
    yield Source("\n" * lines_before + decode(bytes(data), _NAME), _NAME)


def _chunk() -> bytes:
    with reading("-"):
        return cast(BufferedReader, sys.stdin.buffer).read1(_CHUNK)


def _is_silent() -> bool:
    try:
        return not select.select([sys.stdin], [], [], _PATIENCE)[0]
    except (OSError, ValueError):
        return False  # Windows cannot wait on a pipe, so there all of it is one batch
