"""Reading text as people save it, and writing it."""

import codecs
import errno
import os
import re
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from pathlib import Path

from logic import limits
from logic.errors import Error, LimitError, ParseError, Source
from logic.support.blocks import setting

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")
# Paths that name an open stream, whatever file is behind it.
_STREAMS = ("/dev/std", "/dev/fd/", "/proc/")
_inputs: ContextVar[set[Path] | None] = ContextVar("inputs", default=None)
_unsaved: ContextVar[Callable[[str], str | None] | None] = ContextVar("unsaved", default=None)


def read_source(path: str | os.PathLike[str]) -> Source:
    """The text of a file, or of standard input for `-`."""
    name = "<stdin>" if path == "-" else os.fspath(path)
    text = unsaved(name) if (unsaved := _unsaved.get()) else None
    return Source(decode(read_bytes(path), name) if text is None else text, name)


def preferring(unsaved: Callable[[str], str | None]) -> AbstractContextManager[None]:
    """Within this, `read_source` first asks for the text that an editor has of the file."""
    return setting(_unsaved, unsaved)


def read_bytes(path: str | os.PathLike[str], limit: int = limits.INPUT_BYTES) -> bytes:
    with reading(path):
        if path == "-":
            data = sys.stdin.buffer.read(limit + 1)
        else:
            with Path(path).open("rb") as file:
                data = file.read(limit + 1)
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


@contextmanager
def reading(path: str | os.PathLike[str]) -> Iterator[None]:
    """Note that a file is an input, and word any failure to read it."""
    try:
        if path == "-" and sys.stdin is None:
            raise OSError(errno.EBADF, "")
        yield
        if (inputs := _inputs.get()) is not None:
            inputs.add(Path("/dev/stdin" if path == "-" else path).absolute())
    except (OSError, ValueError) as failure:
        name = "standard input" if path == "-" else path
        raise Error(f"cannot read {name}: {cause_of(failure)}") from None


def keeping_inputs(inputs: set[Path]) -> AbstractContextManager[None]:
    """Each file that the block reads joins `inputs`, and `write_output` replaces none of them."""
    return setting(_inputs, inputs)


def write_output(text: str, target: Path) -> None:
    """Replace the file with the whole text, or else leave it as it was."""
    try:
        is_file = target.is_file()
        if is_file and any(path.exists() and target.samefile(path) for path in _inputs.get() or ()):
            raise Error(f"{target} is an input, and writing to it would lose it")
        if str(target).startswith(_STREAMS) or (target.exists() and not is_file):
            with target.open("a", encoding="utf-8") as stream:
                stream.write(text)
        else:
            _replace(Path(os.path.realpath(target)), text)
    except (OSError, ValueError) as failure:
        raise Error(f"cannot write {target}: {cause_of(failure)}") from None


def _replace(target: Path, text: str) -> None:
    try:
        # Renaming would pass over the old file's permissions, so they are tried first.
        os.close(os.open(target, os.O_WRONLY))
        mode = stat.S_IMODE(target.stat().st_mode)
    except FileNotFoundError:
        mode = None
    beside = target.with_name(f".linlam-{os.urandom(6).hex()}.tmp")
    try:
        file = beside.open("x", encoding="utf-8")
    except PermissionError:
        if mode is None:
            raise
        _overwrite(target, text)
        return
    try:
        with file:
            if mode is not None:
                beside.chmod(mode)
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        beside.replace(target)
    finally:
        beside.unlink(missing_ok=True)


def _overwrite(target: Path, text: str) -> None:
    """In a folder that takes no new file: write in place, and put the old bytes back on failure."""
    old = target.read_bytes()
    try:
        target.write_text(text, encoding="utf-8")
    except (OSError, ValueError):
        target.write_bytes(old)
        raise


def cause_of(failure: Exception) -> str:
    if getattr(failure, "errno", None) == errno.EBADF:
        return "it is closed"
    return (getattr(failure, "strerror", None) or str(failure)).lower()
