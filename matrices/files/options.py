"""The choices that decide how a matrix file is read. None leaves a choice to the reader."""

from dataclasses import dataclass

from matrices.matrix.entries import MatrixError

DELIMITERS = {"semicolon": ";", "tab": "\t", "comma": ",", "bar": "|", "space": " "}
DECIMALS = {"point": ".", "comma": ","}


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
    return f"--{name} {value} ({name}={value!r})"
