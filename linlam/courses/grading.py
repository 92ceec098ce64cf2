"""Marking many solutions, each in a process of its own, so that none holds up the others."""

from __future__ import annotations

import json
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

from linlam.courses import marking
from linlam.courses.marking import Mark, is_marked, mark_of
from linlam.courses.sheets import CLAIMS, Statement
from logic.support.names import STATEMENTS


class Grade(NamedTuple):
    """`problem` says why the marking did not reach the end, if it did not."""

    path: Path
    marks: list[Mark]
    problem: str | None

    @property
    def score(self) -> int:
        return sum(mark.status == "passed" for mark in self.marks)

    @property
    def passed(self) -> bool:
        return self.problem is None and self.score == len(self.marks)

    def as_json(self) -> dict[str, Any]:
        summary = {"file": str(self.path), "passed": self.passed, "score": self.score}
        return {**summary, "problem": self.problem, "marks": [m._asdict() for m in self.marks]}


def grades(
    sheet_path: Path, sheet: list[Statement], paths: Sequence[Path], timeout: float
) -> Iterator[Grade]:
    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        yield from pool.map(lambda path: _grade(sheet_path.resolve(), sheet, path, timeout), paths)
    finally:
        pool.shutdown(cancel_futures=True)


def _grade(sheet_path: Path, sheet: list[Statement], path: Path, timeout: float) -> Grade:
    # -P keeps a logic.py beside the sheet from being imported.
    command = [sys.executable, "-P", "-m", marking.__name__, str(sheet_path), str(path.resolve())]
    problem = None
    try:
        done = subprocess.run(
            command,
            cwd=sheet_path.parent,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=timeout,
        )
        output = done.stdout
        if done.returncode:
            problem = f"the marking stopped, with status {done.returncode}"
    except subprocess.TimeoutExpired as late:
        output, problem = late.stdout or b"", f"it took more than {timeout:g} s"
    marks = []
    for line in output.split(b"\n")[:-1]:
        if isinstance(found := json.loads(line), str):
            problem = found
        else:
            marks.append(Mark(*found))
    # A changed statement that earns no mark is named by its keyword.
    reached = sum(mark.name in CLAIMS or mark.name not in STATEMENTS for mark in marks)
    unreached = [statement for statement in sheet if is_marked(statement)][reached:]
    return Grade(path, [*marks, *(mark_of(s, "not marked") for s in unreached)], problem)
