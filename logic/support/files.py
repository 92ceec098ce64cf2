"""Reading text as people save it, and writing it."""

import codecs
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from logic import limits
from logic.errors import Error, LimitError, ParseError, Source

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")


def read_source(path: str | os.PathLike[str]) -> Source:
    """The text of a file, or of standard input for `-`."""
    name = "<stdin>" if path == "-" else os.fspath(path)
    return Source(decode(read_bytes(path), name), name)


def read_bytes(path: str | os.PathLike[str], limit: int = limits.INPUT_BYTES) -> bytes:
    try:
        if path == "-":
            data = sys.stdin.buffer.read(limit + 1)
        else:
            with Path(path).open("rb") as file:
                data = file.read(limit + 1)
    except (OSError, ValueError) as failure:
        cause = getattr(failure, "strerror", None) or str(failure)
        raise Error(f"cannot read {path}: {cause.lower()}") from None
    if len(data) > limit:
        raise LimitError(f"{path} is larger than the limit of {limit:,} bytes")
    return data


def decode(data: bytes, name: str) -> str:
    """Unicode in any form, or else Windows-1252, with every line ending made `\\n`."""
    encoding = _unicode_form(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as failure:
        if encoding:
            raise ParseError(f"{name} is not valid {encoding} at byte {failure.start}") from None
        # Each stray byte is judged alone, so one pasted accent does not garble the UTF-8 around it.
        text = re.sub(
            "[\udc80-\udcff]",
            lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"),
            data.decode("utf-8", "surrogateescape"),
        )
    if _BINARY.search(text):
        raise ParseError(f"{name} is a binary file, not text")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _unicode_form(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte of its ASCII characters.
    sample = data[:4096]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if len(data) % 2 == 0 and max(even, odd) > len(sample) / 5 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def write_output(text: str, target: Path, inputs: Sequence[str] = ()) -> None:
    try:
        if target.exists() and any(Path(x).exists() and target.samefile(x) for x in inputs):
            raise Error(f"{target} is an input, and writing to it would lose it")
        target.write_text(text, encoding="utf-8")
    except (OSError, ValueError) as failure:
        cause = getattr(failure, "strerror", None) or str(failure)
        raise Error(f"cannot write {target}: {cause.lower()}") from None
