"""The server's end of a worker: starting it, talking to it, and replacing one that is stuck."""

from __future__ import annotations

import asyncio
import json
import os
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import count
from typing import Any

from linlam.editor.positions import Json

# In seconds. Compiled code and long arithmetic ignore an interrupt, so then the process is ended.
_GRACE = {"check": 5.0, "compute": 1.5}
_LONGEST_LINE = 2**30


class Supervisor:
    """`texts` gives all the open documents, for a new process. `heard` gets its findings, or None
    if it has died.
    """

    def __init__(
        self,
        job: str,
        encoding: str,
        texts: Callable[[], Mapping[str, str]],
        heard: Callable[[Json | None], None],
    ) -> None:
        self._job, self._encoding, self._texts, self._heard = job, encoding, texts, heard
        self._task: asyncio.Task[None] | None = None
        self._process: Process | None = None
        self._unsent: list[Json] = []
        self._answers: dict[int, asyncio.Future[Any]] = {}
        self._ids = count()
        self._edit = self._taken = 0
        self._deadline: asyncio.TimerHandle | None = None

    @property
    def started(self) -> bool:
        return self._task is not None

    def edit(self, number: int, texts: Mapping[str, str | None]) -> None:
        """None is the text of a document that was closed."""
        self._edit = number
        if not self.started:
            self._start()
            return
        self._send({"edit": number, "texts": texts})
        if self._taken and not self._deadline:
            self._set_deadline()

    async def ask(self, question: str, uri: str, position: Json) -> Any:
        if not self.started:
            return None
        number = next(self._ids)
        self._answers[number] = asyncio.get_running_loop().create_future()
        about = {"uri": uri, "position": position, "after": self._edit}
        self._send({"id": number, "ask": question, **about})
        try:
            return await self._answers[number]
        finally:
            del self._answers[number]

    def stop(self) -> None:
        if self._task:
            self._task.cancel()
        self._forget()

    def _forget(self) -> None:
        if self._deadline:
            self._deadline.cancel()
        self._task = self._process = self._deadline = None
        for answer in self._answers.values():
            if not answer.done():
                answer.set_result(None)

    def _start(self) -> None:
        self._taken, self._unsent = 0, [{"edit": self._edit, "texts": dict(self._texts())}]
        self._task = asyncio.ensure_future(self._run())

    def _set_deadline(self) -> None:
        self._deadline = asyncio.get_running_loop().call_later(_GRACE[self._job], self._restart)

    def _restart(self) -> None:
        self.stop()
        self._start()

    def _send(self, message: Json) -> None:
        if self._process and self._process.stdin:
            self._process.stdin.write(json.dumps(message).encode() + b"\n")
        else:
            self._unsent.append(message)

    async def _run(self) -> None:
        # With -P and this path it imports what we did, and nothing from the user's folder.
        command = ("-P", "-m", "linlam.editor.worker", self._encoding, self._job)
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
        process = self._process = await asyncio.create_subprocess_exec(
            sys.executable, *command, stdin=PIPE, stdout=PIPE, env=environment, limit=_LONGEST_LINE
        )
        assert process.stdout
        for message in self._unsent:
            self._send(message)
        try:
            while (line := await process.stdout.readline()).endswith(b"\n"):
                self._receive(json.loads(line))
            self._forget()
            self._heard(None)
        finally:
            if not process.stdout.at_eof():
                with suppress(ProcessLookupError):
                    process.kill()
            await process.communicate()

    def _receive(self, message: Json) -> None:
        if "taken" in message:
            self._taken = message["taken"]
            if self._deadline:
                self._deadline.cancel()
                self._deadline = None
            if self._taken < self._edit:
                self._set_deadline()
        elif "id" not in message:
            self._heard(message)
        elif (answer := self._answers.get(message["id"])) and not answer.done():
            answer.set_result(message["answer"])
