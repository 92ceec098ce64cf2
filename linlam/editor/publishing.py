"""Handing edits to the two workers, and publishing what they find as one list of diagnostics."""

from __future__ import annotations

import asyncio
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from linlam.editor.pieces import Piece
from linlam.editor.positions import Json, Text
from linlam.editor.supervising import Supervisor
from logic import limits

_COMPUTES = re.compile(r"eval|assert")
_START = {"line": 0, "character": 0}
# In seconds: how long findings wait for the rest, so that the list does not flicker.
_AFTER_OPENING, _AFTER_EDIT = 3.0, 0.06


@dataclass
class Open:
    """A document, and the latest word of each worker on it."""

    text: Text
    version: int
    edit: int
    patience: float
    pieces: dict[Piece, int]
    findings: dict[str, Json] = field(default_factory=dict)
    finished: asyncio.Event = field(default_factory=asyncio.Event)
    timer: asyncio.TimerHandle | None = None
    published: tuple[list[Json], list[Json]] | None = None

    @property
    def results(self) -> list[Json]:
        return list(self.findings.get("compute", {}).get("results", ()))

    async def results_within(self, seconds: float) -> list[Json]:
        with suppress(TimeoutError):
            await asyncio.wait_for(self.finished.wait(), seconds)
        return self.results


class Publisher:
    def __init__(self, encoding: str, publish: Callable[[Open, list[Json]], None]) -> None:
        self.documents: dict[str, Open] = {}
        self._encoding, self._publish, self._edit = encoding, publish, 0
        self.checker, self._computer = (
            Supervisor(job, encoding, self._texts, partial(self._heard, job))
            for job in ("check", "compute")
        )

    def _texts(self) -> dict[str, str]:
        return {uri: document.text.text for uri, document in self.documents.items()}

    def change(self, uri: str, content: str, version: int) -> None:
        too_long = len(content) > limits.INPUT_BYTES
        text = Text("" if too_long else content, uri, self._encoding)
        old = self._remove(uri)
        patience, pieces = (_AFTER_EDIT, old.pieces) if old else (_AFTER_OPENING, {})
        document = self.documents[uri] = Open(text, version, self._edit + 1, patience, pieces)
        if too_long:
            message = f"the text is longer than the limit of {limits.INPUT_BYTES:,} characters"
            document.findings["size"] = _failure(message)
        self.look_again({uri: text.text})

    def close(self, uri: str) -> None:
        if document := self._remove(uri):
            document.findings = {}
            self._publish(document, [])
            self.look_again({uri: None})

    def _remove(self, uri: str) -> Open | None:
        if document := self.documents.pop(uri, None):
            document.finished.set()
            if document.timer:
                document.timer.cancel()
        return document

    def look_again(self, texts: dict[str, str | None]) -> None:
        """With no texts, it is the files on the disk that may have changed."""
        self._edit += 1
        self.checker.edit(self._edit, texts)
        if self._computer.started or any(map(_COMPUTES.search, self._texts().values())):
            self._computer.edit(self._edit, texts)

    def stop(self) -> None:
        self.checker.stop()
        self._computer.stop()

    def _heard(self, job: str, message: Json | None) -> None:
        if message is None:
            for document in self.documents.values():
                if not document.findings.get(job, {}).get("done"):
                    text = f"the process to {job} this file has ended, perhaps for lack of memory"
                    self._note(document, job, _failure(f"{text}; an edit starts it again"))
        elif (about := self.documents.get(message["uri"])) and message["edit"] >= about.edit:
            self._note(about, job, message)

    def _note(self, document: Open, job: str, findings: Json) -> None:
        document.findings[job] = findings
        jobs = ("check", "compute") if _COMPUTES.search(document.text.text) else ("check",)
        if all(document.findings.get(job, {}).get("done") for job in jobs):
            document.finished.set()
            self._flush(document)
        elif "check" in document.findings and not document.timer:
            # A check that is not done has kept the user waiting already, unless it is the first.
            late = not document.findings["check"]["done"] and document.patience == _AFTER_EDIT
            wait = 0 if late else document.patience
            document.timer = asyncio.get_running_loop().call_later(wait, self._flush, document)

    def _flush(self, document: Open) -> None:
        if document.timer:
            document.timer.cancel()
        document.timer, document.patience = None, 0
        found = [
            each for findings in document.findings.values() for each in findings["diagnostics"]
        ]
        # Both workers give the warnings of an `eval`.
        distinct = {(*each["range"]["start"].values(), each["message"]): each for each in found}
        diagnostics = [distinct[key] for key in sorted(distinct)]
        if document.published != (diagnostics, document.results):
            document.published = diagnostics, document.results
            self._publish(document, diagnostics)


def _failure(message: str) -> Json:
    where = {"start": _START, "end": _START}
    diagnostic = {"range": where, "message": message, "severity": 1, "source": "linlam"}
    return {"done": True, "diagnostics": [diagnostic]}
