"""The choices that decide how a matrix file is read. None leaves a choice to the reader."""

import logging
import shlex
from collections.abc import Collection
from dataclasses import dataclass
from typing import TypeVar

from matrices.matrix.entries import MatrixError

DELIMITERS = {"semicolon": ";", "tab": "\t", "comma": ",", "bar": "|", "space": " "}
DECIMALS = {"point": ".", "comma": ","}
NO_ROWS = "the matrix is empty: there is no row of numbers"
_LISTED_NAMES = 20

T = TypeVar("T")


@dataclass(frozen=True)
class Options:
    floats: bool = False
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    labels: bool | None = None
    skip: int = 0
    symbolic: bool = False
    key: str | None = None

    def trimmed(self, rows: list[list[T]]) -> list[list[T]]:
        """In a format that has no header or labels of its own, only a flag drops any."""
        rows = [row[1:] if self.labels else row for row in rows[bool(self.header) :]]
        if not rows or not rows[0]:
            raise MatrixError(NO_ROWS)
        return rows


def mark(given: str | None, names: dict[str, str], what: str) -> str | None:
    """The character that is given as itself or by its name."""
    if given is None or given in names.values():
        return given
    if given not in names:
        raise MatrixError(f"the {what} is one of {', '.join(names)}, not {given!r}")
    return names[given]


def flag(name: str, value: bool | int | str = True) -> str:
    """An option as both the command line and `load` spell it."""
    if isinstance(value, bool):
        return f"--{'' if value else 'no-'}{name} ({name}={value})"
    return f"--{name} {shlex.quote(str(value))} ({name}={value!r})"


SYMBOLIC = f"names are read as parameters with {flag('symbolic')}"
ONE_OR_TWO = "a space here may separate two numbers, or be inside one"
SPACE_ADVICE = f"for two, use {flag('delimiter', 'space')}; for one, remove the space"


def mention(note: str) -> None:
    """Say what was decided, where a file could have meant something else."""
    logging.getLogger("matrices").warning("note: %s", note)


def choose(
    names: Collection[str], key: str | None, file: str, what: str, others: Collection[str] = ()
) -> str:
    """The one to read of the things in a file. The `others` among them hold no numbers."""
    usable = [name for name in names if name not in others] or list(names)
    if key is None and len(usable) == 1:
        if len(names) > 1:
            mention(f"{usable[0]!r} is read, since no other {what} in {file} is a matrix")
        return usable[0]
    if key is not None and key in names:
        return key
    if not names:
        raise MatrixError(f"the matrix is empty: {file} has no {what} with numbers in it")
    plural = "matrices" if what == "matrix" else f"{what}s"
    fault = f"holds several {plural}" if key is None else f"has no {what} called {key!r}"
    listed = [*map(repr, names)][:_LISTED_NAMES] + ["…"] * (len(names) > _LISTED_NAMES)
    raise MatrixError(
        f"{file} {fault}: its {plural} are {', '.join(listed)}",
        notes=[f"choose one, as in {flag('key', usable[0])}"],
    )
