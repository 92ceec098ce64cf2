"""Checking an open document again after an edit, by running only what the edit can have changed.

A piece is run again when its text changes, or the interface of a name in it. So a definition may
keep a term that holds an old body of another. That is mended only when a value is needed.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable, Hashable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from itertools import chain, islice, repeat

from linlam.editor.buffers import Buffers, path_of
from linlam.editor.outcomes import TABLES, Binding, Mode, Outcome, PieceSession
from linlam.editor.pieces import Piece, pieces_of
from linlam.editor.positions import Text
from logic.kernel.systems import MEASURE
from logic.support.walks import fold
from logic.syntax.scope import ADJOINT

# For each piece. While a definition is typed, those below it go between two or three states.
_KEPT = 3
# Comparing a name with all the others is slow, so past this many pieces it gets no hint.
_HINTS = 3
_HINTS_IN_SHORT_FILES, _SHORT = 50, 200
_MEASURES_OR_ADJOINS = re.compile("measure|δ|†|dagger")


@dataclass(eq=False, slots=True)
class Step:
    """A piece in its place."""

    piece: Piece
    mode: Mode
    sources: list[tuple[Step, int]]  # for each name in it: who binds that, and as which binding
    known: tuple[int, ...]  # how many names each table has so far
    vocabulary: int  # a digest of those
    key: Hashable = None  # all that its outcome depends on, but for values, hints and files
    outcome: Outcome = field(init=False)
    exact: bool = False  # whether its terms hold the present bodies of all that they use

    @property
    def inputs(self) -> list[Binding]:
        return [step.outcome.bindings[k] for step, k in self.sources]

    @property
    def computes(self) -> bool:
        return any(report.statement in ("eval", "assert") for report in self.outcome.reports)


class Document:
    """`running` is entered around each run of a piece, and may stop it with a BaseException."""

    def __init__(
        self,
        text: Text,
        buffers: Buffers,
        running: Callable[[], AbstractContextManager[None]] = nullcontext,
    ) -> None:
        self.buffers, self.path, self._running = buffers, path_of(text.name), running
        self.pieces: dict[Piece, int] = {}
        self._outcomes: dict[Piece, dict[Hashable, Outcome]] = {}
        self._computed: dict[Piece, tuple[Hashable, Outcome]] = {}
        self._earlier: list[
            Step
        ] = []  # those of the last check, which stand up to the first change
        self.edit(text)

    def edit(self, text: Text) -> None:
        self.text = text
        self.pieces = pieces_of(text, self.pieces)
        self._outcomes = {piece: self._outcomes.get(piece, {}) for piece in self.pieces}
        self._computed = {p: found for p, found in self._computed.items() if p in self.pieces}
        self.steps: list[Step] = []
        self.checked = False

    @property
    def is_long(self) -> bool:
        return len(self.pieces) > _SHORT

    @property
    def is_current(self) -> bool:
        return self.checked and all(self._is_fresh(step.outcome) for step in self.steps)

    def check(self, meanwhile: Callable[[bool], None] = lambda ran: None) -> None:
        """All but the claims and the values of `eval`.

        `meanwhile` is called after each piece from the first change on, and told if it was run.
        """
        earlier, self.checked, self.steps = self._earlier, False, []
        self._names: dict[str, dict[str, None]] = {table: {} for table in TABLES}
        self._hints = _HINTS if self.is_long else _HINTS_IN_SHORT_FILES
        sources: dict[str, dict[str, tuple[Step, int]]] = {}
        mode, vocabulary, complex_names = Mode(), 0, set[str]()
        for piece, step in zip(self.pieces, chain(earlier, repeat(None)), strict=False):
            ran = False
            if not (earlier and step and step.piece is piece and self._is_fresh(step.outcome)):
                earlier, self._earlier = [], self.steps
                words = (*piece.words, ADJOINT, *sorted(mode.real))
                used = [
                    each for word in words if word in sources for each in sources[word].values()
                ]
                known = tuple(map(len, self._names.values()))
                step = Step(piece, mode, used, known, vocabulary)
                ran = self._settle(step)
            self.steps.append(step)
            outcome = step.outcome
            for k, binding in enumerate(outcome.bindings):
                meanings = sources.setdefault(binding.name, {})
                if (old := meanings.get(binding.table)) is None:
                    self._names[binding.table][binding.name] = None
                    vocabulary = hash((vocabulary, binding.table, binding.name))
                elif old[0].outcome.bindings[old[1]].own and not binding.own:
                    continue  # an import yields to the user's own definition
                meanings[binding.table] = step, k
            mode = outcome.mode
            complex_names.update(outcome.complex)
            if mode.real:
                mode = mode._replace(also_complex=mode.real & complex_names)
            if not mode.started and any(r.statement == "logic" for r in outcome.reports):
                break  # the rest is in a language that we do not know
            if not earlier:
                meanwhile(ran)
        self.checked = True

    def _settle(self, step: Step) -> bool:
        """Find the outcome of a step, and tell whether that took a run."""
        inputs, kept = step.inputs, self._outcomes[step.piece]
        step.key = step.mode, *[binding.interface for binding in inputs]
        outcome = kept.pop(step.key, None)
        if _looks_into_proofs(step.piece, inputs):
            inputs = self._exact_inputs(step)
            step.exact = True
        ran = False
        if (
            outcome is None
            or (step.exact and outcome.inputs != inputs)
            or (outcome.spelled and outcome.vocabulary != step.vocabulary)
            or not self._is_fresh(outcome)
        ):
            outcome, ran = self.run(step, step.piece), True
        kept[step.key] = step.outcome = outcome
        if len(kept) > _KEPT:
            del kept[next(iter(kept))]
        return ran

    def _is_fresh(self, outcome: Outcome) -> bool:
        """Whether the files that it read are as they were."""
        files = outcome.files
        return not files or all(self.buffers.stamp(path) == files[path] for path in files)

    def _exact_inputs(self, root: Step) -> list[Binding]:
        def behind(step: Step) -> list[Step]:
            return [source for source, _ in step.sources if not source.exact]

        def mend(step: Step, _: list[None]) -> None:
            if step is root:
                return
            if step.outcome.inputs != step.inputs:
                outcome = self.run(step, step.piece)
                # Its interface is as it was, so whatever was checked against that still stands.
                old = {(b.table, b.name): b for b in step.outcome.bindings}
                new = {(b.table, b.name): b for b in outcome.bindings}
                outcome.bindings = [new.get(name, binding) for name, binding in old.items()]
                for binding in outcome.bindings:
                    binding.interface = old[binding.table, binding.name].interface
                self._outcomes[step.piece][step.key] = step.outcome = outcome
            step.exact = True

        fold(root, mend, behind)
        return root.inputs

    def session(self, step: Step, *, computes: bool = False) -> PieceSession:
        """A session as it stands just before the step."""
        return PieceSession(step.mode, step.inputs, self.path, computes=computes)

    def run(self, step: Step, piece: Piece, *, computes: bool = False) -> Outcome:
        """What comes of a piece in the place of a step."""

        def names(table: str) -> list[str]:
            return self.names_above(step, table) if self._hints > 0 else []

        with self._running():
            outcome = self.session(step, computes=computes).outcome(piece, self.buffers, names)
        self._hints -= outcome.spelled
        outcome.vocabulary = step.vocabulary
        return outcome

    def names_above(self, step: Step, table: str) -> list[str]:
        return list(islice(self._names[table], step.known[TABLES.index(table)]))

    def compute(self, step: Step) -> None:
        """Decide the claims of a step and run its `eval`s, unless nothing that they use changed."""
        self._exact_inputs(step)
        if self.computed(step) is None:
            self._computed[step.piece] = step.key, self.run(step, step.piece, computes=True)

    def computed(self, step: Step) -> Outcome | None:
        key, outcome = self._computed.get(step.piece, (None, None))
        if outcome is None or key != step.key or not self._is_fresh(outcome):
            return None
        exact = all(source.exact for source, _ in step.sources) and outcome.inputs == step.inputs
        spelled_anew = outcome.spelled and outcome.vocabulary != step.vocabulary
        return outcome if exact and not spelled_anew else None

    def outcomes(self) -> Iterator[Outcome]:
        """During a check, a piece that has not been reached has the last outcome that it had."""
        steps, checked = list(self.steps), self.checked
        yield from (step.outcome for step in steps)
        if not checked:
            for kept in islice(self._outcomes.values(), len(steps), None):
                yield from list(kept.values())[-1:]

    def has_reached(self, offset: int) -> bool:
        if self.checked or not self.steps:
            return self.checked
        last = self.steps[-1].piece
        return offset < self.pieces[last] + len(last.text)

    def step_at(self, offset: int) -> tuple[Step, int] | None:
        """The step that an offset is in, and the offset within its piece."""
        starts = list(self.pieces.values())
        k = bisect_right(starts, offset) - 1
        return (self.steps[k], offset - starts[k]) if k < len(self.steps) else None


def _looks_into_proofs(piece: Piece, inputs: list[Binding]) -> bool:
    """A library's macro may evaluate its arguments, and a warning follows measurements."""
    if _MEASURES_OR_ADJOINS.search(piece.text):
        return True
    for binding in inputs:
        if binding.table == "macros":
            if binding.name in piece.words:
                return True
        elif binding.table == "terms" and binding.value is not None:  # noqa: SIM102
            # A family has no features, and may have either in a clause.
            if getattr(binding.value, "features", MEASURE) & MEASURE:
                return True
    return False
