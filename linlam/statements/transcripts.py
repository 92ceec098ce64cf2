"""The declarations of an interactive session, kept so that they can be saved as a file."""

import os
from pathlib import Path

from linlam.statements.dialects.base import Dialect
from linlam.statements.reports import Report
from logic.diagnostics.wording import Unfinished
from logic.errors import Error


class Transcript:
    """Each calculus has its own. An imported file is kept as its path."""

    def __init__(self) -> None:
        self._statements: dict[type[Dialect], list[str | Path]] = {}

    def add(self, statement: str | Path, dialect: Dialect) -> None:
        self._statements.setdefault(type(dialect), []).append(statement)

    def note(self, report: Report, dialect: Dialect, folder: Path) -> None:
        """Keep a declaration, if it took effect."""
        error, text = report.error, report.span.text
        stand_in = error.stand_in if isinstance(error, Unfinished) else None
        took_effect = stand_in is not None and dialect.terms.get(stand_in.label) is stand_in
        if report.statement == "logic" or (error and not took_effect):
            return
        is_path = report.statement == "import" and text.endswith('"')
        self.add((folder / report.result.data["name"]).resolve() if is_path else text, dialect)

    def as_file(self, dialect: Dialect, folder: Path) -> str:
        if not (statements := self._statements.get(type(dialect))):
            raise Error("there is nothing to save", notes=["nothing has been defined"])
        lines = [line if isinstance(line, str) else _import(line, folder) for line in statements]
        return "\n".join([f"logic {dialect.logic}", "", *lines, ""])


def _import(path: Path, folder: Path) -> str:
    on_one_drive = path.drive == folder.resolve().drive
    found = Path(os.path.relpath(path, folder.resolve())) if on_one_drive else path
    return f'import "{found.as_posix()}"'
