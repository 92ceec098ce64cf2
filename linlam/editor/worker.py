"""A process that keeps the open documents checked. It reads and writes lines of JSON.

The server starts two. One checks, and answers questions about a place. The other also decides
claims and runs `eval`, so that nothing waits for those.
"""

from __future__ import annotations

import json
import os
import sys
import time
from contextlib import suppress
from contextvars import Context
from queue import SimpleQueue
from threading import Event, Lock, Thread
from typing import Any

from linlam.editor import actions, completion, findings, hover, navigation
from linlam.editor.buffers import Buffers
from linlam.editor.documents import Document
from linlam.editor.interrupts import Interrupts, Overdue, Superseded
from linlam.editor.positions import Json, Text
from logic.errors import Error
from logic.support.recursion import fewer_full_collections

_QUESTIONS = {
    "hover": hover.hover,
    "actions": actions.actions,
    "definition": navigation.definition,
    "names": completion.names,
}
# In seconds: how often the watch looks, when it first tells of unfinished work, and the first turn.
_TICK, _PROGRESS, _TURN = 0.01, 0.06, 0.15


class Worker:
    def __init__(self, encoding: str, *, computes: bool) -> None:
        self.computes = computes
        self.buffers = Buffers(encoding)
        self.documents: dict[str, Document] = {}  # the last one edited comes last
        self._inbox: SimpleQueue[Json] = SimpleQueue()
        self._received = self._taken = 0  # the numbers of edits
        self._interrupts = Interrupts(lambda: self._received > self._taken)
        self._busy, self._lock = Event(), Lock()
        self._under_way: Document | None = None
        self._tell_at = self._interval = 0.0

    def serve(self) -> None:
        Thread(target=self._listen, daemon=True).start()
        Thread(target=self._watch, daemon=True).start()
        questions: list[Json] = []
        while True:
            message = self._inbox.get()
            if "edit" in message:
                self._take(message)
            else:
                questions.append(message)
            if self._inbox.empty():
                self._busy.set()
                # In a context of its own, since an interrupt may leave a variable set.
                with suppress(Superseded):
                    Context().run(self._work, questions)
                self._busy.clear()

    def _listen(self) -> None:
        for line in sys.stdin.buffer:
            message = json.loads(line)
            self._inbox.put(message)
            self._received = message.get("edit", self._received)
        os._exit(0)  # the server has gone

    def _watch(self) -> None:
        while self._busy.wait():
            time.sleep(_TICK)
            self._interrupts.poll()
            with self._lock:
                if self._under_way and time.monotonic() > self._tell_at:
                    self._tell(self._under_way, done=False)
                    self._interval = min(4 * self._interval, 1.0)
                    self._tell_at = time.monotonic() + self._interval

    def _take(self, message: Json) -> None:
        self._taken = message["edit"]
        self._send({"taken": self._taken})
        for uri, content in message["texts"].items():
            document = self.documents.pop(uri, None)
            if content is None:
                self.buffers.close(uri)
                continue
            text = self.buffers.put(uri, content)
            document = document or Document(Text("", uri), self.buffers, self._interrupts.running)
            document.edit(text)
            self.documents[uri] = document

    def _work(self, questions: list[Json]) -> None:
        documents = list(reversed(self.documents.values()))
        self._interrupts.turn = float("inf")
        try:
            for document in documents:
                if not document.is_current:
                    self._attend(document)
                    document.check()
                self._attend(None)
                if not self.computes:
                    with self._lock:
                        self._tell(document, done=True)
            while questions:
                self._answer(questions[0])
                del questions[0]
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

    def _attend(self, document: Document | None) -> None:
        with self._lock:
            self._under_way, self._interval = document, _PROGRESS
            self._tell_at = time.monotonic() + _PROGRESS

    def _tell(self, document: Document, *, done: bool) -> None:
        if self.computes:
            diagnostics, results = findings.computed(document)
        else:
            diagnostics, results = findings.checked(document), []
        about = {"uri": document.text.name, "edit": self._taken, "done": done}
        self._send({**about, "diagnostics": diagnostics, "results": results})

    def _answer(self, question: Json) -> None:
        answer: Any = None
        document = self.documents.get(question["uri"])
        # After a later edit, the position of a question means nothing.
        if document and question["after"] == self._taken:
            found = document.step_at(document.text.offset(question["position"]))
            try:
                answer = found and _QUESTIONS[question["ask"]](document, *found)
            except Error:
                answer = None
            except Exception as failure:  # no reason to lose all that has been checked
                print(f"linlam: {question['ask']} fails: {failure!r}", file=sys.stderr)
        with self._lock:
            self._send({"id": question["id"], "answer": answer})

    def _send(self, message: Json) -> None:
        sys.stdout.buffer.write(json.dumps(message).encode() + b"\n")
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    with fewer_full_collections():
        Worker(sys.argv[1], computes=sys.argv[2] == "compute").serve()
