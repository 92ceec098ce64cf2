"""A process that keeps the open documents checked. It reads and writes lines of JSON.

The server starts two. One checks, and answers questions about a place. The other also decides
claims and runs `eval`, so that nothing waits for those.
"""

from __future__ import annotations

import json
import os
import sys
import time
from collections import deque
from contextlib import suppress
from contextvars import Context
from queue import SimpleQueue
from threading import Event, Lock, Thread
from typing import Any

from linlam.editor import actions, completion, findings, hover, navigation
from linlam.editor.buffers import Buffers
from linlam.editor.documents import Document, Step
from linlam.editor.interrupts import Interrupts, Overdue, Superseded
from linlam.editor.positions import Json, Text
from logic.errors import Error
from logic.support.collector import fewer_full_collections

_QUESTIONS = {
    "hover": hover.hover,
    "actions": actions.actions,
    "definition": navigation.definition,
    "names": completion.names,
}
# In seconds: how often the watch looks, when it first tells of unfinished work, and the first turn.
_TICK, _PROGRESS, _TURN = 0.01, 0.1, 0.15


class Worker:
    def __init__(self, encoding: str, *, computes: bool) -> None:
        self.computes = computes
        self.buffers = Buffers(encoding)
        self.documents: dict[str, Document] = {}  # the last one edited comes last
        self._inbox: SimpleQueue[Json] = SimpleQueue()
        self._questions: deque[Json] = deque()
        self._received = self._taken = 0  # the numbers of edits
        self._edited: dict[str, int] = {}
        self._interrupts = Interrupts(lambda: self._received > self._taken)
        self._busy, self._lock = Event(), Lock()
        self._under_way: Document | None = None
        self._tell_at = self._interval = 0.0
        self._told_fault = False
        self._told: dict[str, list[Step]] = {}  # the check of each that the server has heard of

    def serve(self) -> None:
        Thread(target=self._listen, daemon=True).start()
        Thread(target=self._watch, daemon=True).start()
        while True:
            message = self._inbox.get()
            if "edit" in message:
                self._take(message)
            if self._inbox.empty():
                self._busy.set()
                # In a context of its own, since an interrupt may leave a variable set.
                with suppress(Superseded):
                    Context().run(self._work)
                self._busy.clear()

    def _listen(self) -> None:
        for line in sys.stdin.buffer:
            message = json.loads(line)
            if "ask" in message:
                self._questions.append(message)
            self._inbox.put(message)
            self._received = message.get("edit", self._received)
        os._exit(0)  # the server has gone

    def _watch(self) -> None:
        while self._busy.wait():
            time.sleep(_TICK)
            self._interrupts.poll()
            if time.monotonic() > self._tell_at:
                self._tell_progress()

    def _take(self, message: Json) -> None:
        self._taken = message["edit"]
        self._send({"taken": self._taken})
        for uri, content in message["texts"].items():
            document = self.documents.pop(uri, None)
            if content is None:
                self._told.pop(uri, None)
                self.buffers.close(uri)
                continue
            text = self.buffers.put(uri, content)
            document = document or Document(Text("", uri), self.buffers, self._interrupts.running)
            document.edit(text)
            self.documents[uri], self._edited[uri] = document, self._taken

    def _work(self) -> None:
        documents = list(reversed(self.documents.values()))
        self._interrupts.turn = float("inf")
        try:
            for document in documents:
                if not document.is_current:
                    self._attend(document)
                    document.check(self._meanwhile)
                self._attend(None)
                if not self.computes and self._told.get(document.text.name) is not document.steps:
                    self._told[document.text.name] = document.steps
                    with self._lock:
                        self._tell(document, done=True)
            self._answer_those_reached()
            if self.computes:
                self._compute(documents)
        finally:
            self._attend(None)

    def _compute(self, documents: list[Document]) -> None:
        """In turns that grow, so that a long computation holds up no short one below it."""
        left = {doc: [step for step in doc.steps if step.computes] for doc in documents}
        self._interrupts.turn = _TURN
        while left:
            if sum(map(len, left.values())) == 1:
                self._interrupts.turn = float("inf")
            for document, steps in list(left.items()):
                self._attend(document)
                for step in list(steps):
                    with suppress(Overdue):
                        Context().run(document.compute, step)
                        steps.remove(step)
                with self._lock:
                    self._under_way = None
                    self._tell(document, done=not steps)
                if not steps:
                    del left[document]
            self._interrupts.turn *= 4

    def _meanwhile(self, ran: bool) -> None:
        """In a long file, a new fault is told before the statements that it affects are run."""
        document = self._under_way
        if ran and document and document.is_long and not self.computes:
            faulty = any(report.error for report in document.steps[-1].outcome.reports)
            if faulty and not self._told_fault:
                self._told_fault = True
                self._tell_progress()
        if self._questions:
            self._answer_those_reached()

    def _tell_progress(self) -> None:
        with self._lock:
            if self._under_way:
                self._tell(self._under_way, done=False)
                self._interval = min(4 * self._interval, 1.0)
                self._tell_at = time.monotonic() + self._interval

    def _attend(self, document: Document | None) -> None:
        with self._lock:
            self._under_way, self._interval, self._told_fault = document, _PROGRESS, False
            self._tell_at = time.monotonic() + _PROGRESS

    def _tell(self, document: Document, *, done: bool) -> None:
        if self.computes:
            diagnostics, results = findings.computed(document)
        else:
            diagnostics, results = findings.checked(document), []
        about = {"uri": document.text.name, "edit": self._taken, "done": done}
        self._send({**about, "diagnostics": diagnostics, "results": results})

    def _answer_those_reached(self) -> None:
        """A question need not wait for the statements below its place."""
        while self._questions and (question := self._questions[0])["after"] <= self._taken:
            answer, document = None, self.documents.get(question["uri"])
            # After a later edit, the position of a question may mean nothing.
            if document and question["after"] >= self._edited[question["uri"]]:
                offset = document.text.offset(question["position"])
                if not document.has_reached(offset):
                    return
                answer = _answer(question["ask"], document, offset)
            self._questions.popleft()
            with self._lock:
                self._send({"id": question["id"], "answer": answer})

    def _send(self, message: Json) -> None:
        sys.stdout.buffer.write(json.dumps(message).encode() + b"\n")
        sys.stdout.buffer.flush()


def _answer(question: str, document: Document, offset: int) -> Any:
    try:
        return (found := document.step_at(offset)) and _QUESTIONS[question](document, *found)
    except Error:
        return None
    except Exception as failure:  # no reason to lose all that has been checked
        print(f"linlam: {question} fails: {failure!r}", file=sys.stderr)
        return None


if __name__ == "__main__":
    with fewer_full_collections():
        Worker(sys.argv[1], computes=sys.argv[2] == "compute").serve()
