"""Results to standard output and diagnostics to standard error, or both as one JSON document."""

import json
import sys
from typing import Any

from linlam import streams
from linlam.render.drawings import Drawing
from linlam.statements.reports import Report, Result
from linlam.terminal import Screen
from logic.errors import Error, printable
from logic.support.cautions import Caution

JSON_FORMAT = 1


class Console:
    def __init__(self, command: str, *, as_json: bool) -> None:
        self.as_json = as_json
        self.errors: list[Error] = []
        self.document: dict[str, Any] = {"format": JSON_FORMAT, "command": command}
        self.screen = Screen(sys.stdout)
        self._error_screen = Screen(sys.stderr)
        self._failed = False
        if not self.screen.is_terminal:
            self._use_unicode()

    def _use_unicode(self) -> None:
        """What is redirected is data, so no name in it may turn into an escape."""
        if not self.screen.encoding.lower().startswith("utf"):
            streams.write_utf8()
            self.screen.encoding = "utf-8"

    def say(self, text: str) -> None:
        """A line for people, which JSON leaves out."""
        self.draw(printable(text))

    def draw(self, text: str) -> None:
        """Like `say`, for text that was laid out and coloured for `screen`."""
        if text and not self.as_json:
            streams.write(self.screen.legible(text) + "\n")

    def code(self, text: str) -> None:
        """Like `say`, for `.lin` text, which a terminal shows highlighted."""
        if text and not self.as_json:
            # ⊗ has no spelling in ASCII that would be read back.
            pieces = [text] if self.screen.is_terminal else text.split("⊗")
            shown = "⊗".join(map(self.screen.legible, pieces))
            streams.write(self.screen.code(printable(shown)) + "\n")

    def verbatim(self, text: str) -> None:
        """A document for another program: UTF-8, whatever the terminal's encoding."""
        streams.write_utf8()
        streams.write(text)

    def result(self, result: Result) -> None:
        self._show(result)
        self.document.update(result.data)

    def report(self, report: Report) -> None:
        if self.as_json:
            self.document.setdefault("statements", []).append(report.as_json())
        for caution in report.warnings:
            self.warn(caution)
        if report.error:
            self.error(report.error)
        else:
            self._show(report.result)

    def _show(self, result: Result) -> None:
        (self.draw if isinstance(result, Drawing) else self.code)(result.text)

    def warn(self, caution: Caution) -> None:
        if self.as_json:
            self.document.setdefault("warnings", []).append(caution.as_json())
        else:
            streams.complain(self._error_screen.diagnostic(caution) + "\n")

    def error(self, error: Error) -> None:
        self.errors.append(error)
        if not self.as_json:
            streams.complain(self._error_screen.diagnostic(error) + "\n")

    def fail(self) -> None:
        """The command worked, but its answer is no."""
        self._failed = True

    def finish(self) -> int:
        """Write the JSON document, if that was asked for, and give the exit status."""
        ok = not self.errors and not self._failed
        if self.as_json:
            errors = [error.as_json() for error in self.errors]
            document = {**self.document, "ok": ok, "errors": errors}
            streams.write(json.dumps(document, indent=2) + "\n")
        return 0 if ok else 1
