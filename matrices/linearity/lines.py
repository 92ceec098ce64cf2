"""Finding the line that breaks a law by watching the variables, where the trace is lost.

The function is run on each input of a counter-example. From the result, the search goes back
through the variables that break the law too, until it comes to a statement that reads none.
"""

from __future__ import annotations

import ast
import dis
import linecache
import sys
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from types import CodeType, FrameType
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from logic.errors import Error
from matrices.linearity.libraries import Array, as_numpy, library_of
from matrices.linearity.tracing.places import Place, is_library
from matrices.linearity.tracing.standins import contents

_STEPS = 20_000
_ENTRIES = 2**25
_LEAVES = 4096

Key: TypeAlias = tuple[CodeType, int, int]  # a statement's code and line, and its turn


class Reading(NamedTuple):
    """The numbers in a variable or a result, and the step that put them there."""

    numbers: Array | None
    writer: Step | None


class Step:
    """One run of one statement. `sources` are its variables, and what its callees give back."""

    def __init__(self, key: Key | None, previous: Step | None, order: int) -> None:
        self.key, self.previous, self.order = key, previous, order
        self.following: int | None = None  # the next line in its frame
        self.sources: dict[object, Reading] = {}


class Found(NamedTuple):
    place: Place
    is_branch: bool


class Run:
    """The steps that one call takes in the user's code."""

    def __init__(self, call: Callable[[], object]) -> None:
        self.root = Step(None, None, 0)
        self.steps: dict[Key | None, Step] = {None: self.root}
        self.turns: Counter[tuple[CodeType, int]] = Counter()
        self.stack = [self.root]
        self.room = _ENTRIES
        self.statements = cache(_statements)
        self.names = cache(self._names)
        before = sys.gettrace()
        sys.settrace(self._entered)
        try:
            call()
        except Error:
            self.root.sources.clear()
        finally:
            sys.settrace(before)
        if self.exhausted:
            self.root.sources.clear()

    @property
    def exhausted(self) -> bool:
        return self.room < 0 or len(self.steps) > _STEPS

    def start(self, code: CodeType, line: int) -> int:
        return max(self.statements(code.co_filename).get(line, (line,))[0], code.co_firstlineno)

    def _names(self, code: CodeType) -> dict[int, tuple[dict[str, None], set[str]]]:
        """For each statement, the variables that it reads and those that it assigns."""
        found: dict[int, tuple[dict[str, None], set[str]]] = {}
        for step in dis.get_instructions(code):
            if (
                step.opcode in dis.haslocal + dis.hasfree
                and step.positions
                and step.positions.lineno
            ):
                read, assigned = found.setdefault(
                    self.start(code, step.positions.lineno), ({}, set())
                )
                names = step.argval if type(step.argval) is tuple else (step.argval,)
                verbs = [word for word in step.opname.split("_") if word in ("LOAD", "STORE")]
                for verb, name in zip(verbs, names, strict=False):
                    read.setdefault(name) if verb == "LOAD" else assigned.add(name)
        return found

    def _numbers(self, item: Any) -> Array | None:
        # Only the user's own objects are opened; a library's may keep numbers in any form.
        file = getattr(sys.modules.get(type(item).__module__), "__file__", None)
        held = getattr(item, "__dict__", None) if file and not is_library(file) else None
        leaves = contents(held if isinstance(held, dict) and not callable(item) else item)
        try:
            arrays = [as_numpy(leaf) for leaf in leaves[:_LEAVES] if library_of(leaf)]
            if not arrays and hasattr(item, "__array__"):
                arrays = [np.asarray(item)]
            numbers: Array = np.concatenate(
                [a for a in arrays if a.dtype.kind in "biufc"], axis=None
            )
        except Exception:  # whatever has no numbers to give, such as one of JAX's tracers
            return None
        self.room -= len(numbers)
        return numbers

    def _entered(self, frame: FrameType, *_: Any) -> Any:
        code, caller = frame.f_code, self.stack[-1]
        if self.exhausted or is_library(code.co_filename):
            return None
        known = {name: Reading(self._numbers(it), caller) for name, it in frame.f_locals.items()}
        arguments, step = list(known), None
        self.stack.append(caller)

        def traced(frame: FrameType, event: str, result: Any) -> Any:
            nonlocal step
            line = self.start(code, frame.f_lineno or code.co_firstlineno)
            if event == "return":
                self.stack.pop()
            if self.exhausted or event == "exception":
                return traced
            if step is not None and step.key is not None:
                if event == "line" and step.key[1] == line:
                    return traced
                read, assigned = self.names(code).get(step.key[1], ({}, set()))
                scope = frame.f_locals
                for name in {*read, *assigned}.intersection(scope):
                    now = self._numbers(scope[name])
                    if name in assigned or name not in known or not _same(now, known[name].numbers):
                        known[name] = Reading(now, step)
                step.following = line if event == "line" else None
            if event == "return":
                turn = len(caller.sources)
                caller.sources[turn] = Reading(self._numbers(result), step)
                caller.sources |= {(turn, name): known[name] for name in arguments if caller.key}
                return traced
            self.turns[code, line] += 1
            key = code, line, self.turns[code, line]
            step = self.stack[-1] = self.steps[key] = Step(key, step, len(self.steps))
            read, _ = self.names(code).get(line, ({}, set()))
            step.sources = {name: known[name] for name in read if name in known}
            return traced

        return traced


def _same(left: Array | None, right: Array | None) -> bool:
    if left is None or right is None:
        return left is right
    return np.array_equal(left, right, equal_nan=True)


def _statements(file: str) -> dict[int, tuple[int, int]]:
    """For each line of a simple statement, its first line and its last."""
    try:
        tree = ast.parse("".join(linecache.getlines(file)))
    except (SyntaxError, ValueError):
        return {}
    return {
        line: (node.lineno, node.end_lineno)
        for node in ast.walk(tree)
        if isinstance(node, ast.stmt) and node.end_lineno and not hasattr(node, "body")
        for line in range(node.lineno, node.end_lineno + 1)
    }


def line_that_breaks(
    runs: Sequence[Run],
    origin: Run | None,
    breaks: Callable[[list[Array], Array | None], bool],
    suspects: Sequence[Place] = (),
) -> Found | None:
    """`breaks` judges a variable by its numbers in the runs, and in the one on zeros. One that
    shows no numbers, such as a spline, is held to break the law if it was made at a suspect.
    """
    suspected = {(place.file, place.line) for place in suspects}
    key: Key | None = None
    seen = {key}
    while True:
        steps = [run.steps[key] for run in runs]
        at_zero = origin.steps[key].sources if origin and key in origin.steps else {}
        for name in steps[0].sources:
            readings = [step.sources.get(name, Reading(None, None)) for step in steps]
            numbers = [reading.numbers for reading in readings if reading.numbers is not None]
            writers = [reading.writer for reading in readings if reading.writer is not None]
            made = writers[0].key if writers else None
            if len(numbers) < len(runs):
                if not (made and (made[0].co_filename, made[1]) in suspected):
                    continue
            elif not writers:
                continue
            elif len({len(array) for array in numbers}) == 1:
                zero = at_zero[name].numbers if name in at_zero else None
                if not breaks(
                    numbers, None if zero is None or len(zero) != len(numbers[0]) else zero
                ):
                    continue
            latest = max(writers, key=lambda writer: writer.order)
            if len({writer.key for writer in writers}) > 1 and (fork := _fork(latest, runs)):
                return _found(runs[0], fork, is_branch=True)
            if latest.key not in seen and all(latest.key in run.steps for run in runs):
                seen.add(key := latest.key)
                break
        else:
            return key and _found(runs[0], key, is_branch=False)


def _fork(writer: Step, runs: Sequence[Run]) -> Key | None:
    """The branch that decides whether a statement is run, unless every run has it alike."""
    assert writer.key is not None
    if len({run.turns[writer.key[:2]] for run in runs}) == 1 and all(
        _line_before(run.steps[writer.key]) == _line_before(writer) for run in runs
    ):
        return None
    step = writer.previous
    while step is not None:
        others = [run.steps[step.key].following for run in runs if step.key in run.steps]
        if len(set(others)) > 1:
            return step.key
        step = step.previous
    return None


def _line_before(step: Step) -> int | None:
    return step.previous.key[1] if step.previous and step.previous.key else None


def _found(run: Run, key: Key, *, is_branch: bool) -> Found:
    file, line = key[0].co_filename, key[1]
    last = run.statements(file).get(line, (line, line))[1]
    return Found(Place(file, line, end_line=last), is_branch)
