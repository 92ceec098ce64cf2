"""Results to standard output and diagnostics to standard error, or both as one JSON document."""

import io
import json
import sys
from typing import Any

from linlam.render.drawings import Drawing
from linlam.statements.reports import Report, Result
from linlam.terminal import Screen
from logic.errors import Error

JSON_FORMAT = 1


class Console:
    def __init__(self, command: str, *, as_json: bool) -> None:
        self.as_json = as_json
        self.errors: list[Error] = []
        self.document: dict[str, Any] = {"format": JSON_FORMAT, "command": command}
        self.screen = Screen(sys.stdout)
        self._failed = False

    def say(self, text: str) -> None:
        """A line for people, which JSON leaves out."""
        if text and not self.as_json:
            print(self.screen.legible(text))

    def code(self, text: str) -> None:
        """Like `say`, for `.lin` text, which a terminal shows highlighted."""
        if not self.as_json:
            self.say(self.screen.code(self.screen.legible(text)))

    def verbatim(self, text: str) -> None:
        """A document for another program: UTF-8, whatever the terminal's encoding."""
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")
        sys.stdout.write(text)

    def result(self, result: Result) -> None:
        self._show(result)
        self.document.update(result.data)

    def report(self, report: Report) -> None:
        if self.as_json:
            self.document.setdefault("statements", []).append(report.as_json())
        if report.error:
            self.error(report.error)
        else:
            self._show(report.result)

    def _show(self, result: Result) -> None:
        (self.say if isinstance(result, Drawing) else self.code)(result.text)

    def error(self, error: Error) -> None:
        self.errors.append(error)
        if not self.as_json:
            sys.stdout.flush()
            print(f"{Screen(sys.stderr).diagnostic(error)}\n", file=sys.stderr)

    def fail(self) -> None:
        """The command worked, but its answer is no."""
        self._failed = True

    def finish(self) -> int:
        """Write the JSON document, if that was asked for, and give the exit status."""
        ok = not self.errors and not self._failed
        if self.as_json:
            errors = [error.as_json() for error in self.errors]
            print(json.dumps({**self.document, "ok": ok, "errors": errors}, indent=2))
        sys.stdout.flush()
        return 0 if ok else 1
