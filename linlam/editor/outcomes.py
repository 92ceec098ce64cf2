"""Running one piece in a session that knows only the names in it, and noting what came of that."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable, Reversible
from copy import copy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from linlam.editor.buffers import Buffers
from linlam.editor.pieces import Piece
from linlam.statements.logics import DEFAULT
from linlam.statements.reports import Report, Result, Settings
from linlam.statements.session import Session
from linlam.statements.spelling import Speller
from logic.errors import Error, LimitError, Span
from logic.kernel.props import Prop
from logic.kernel.systems import COMPUTES, HOLES, MEASURE, QUANTIFIED
from logic.kernel.terms import Ann, Term
from logic.kernel.theorems import Theorem
from logic.support.files import preferring
from logic.syntax.tokens import Tokens

TABLES = ("terms", "types", "scalars", "macros")
# The other features only say whether a term is in the language, and a definition that checks is.
_TELLING = COMPUTES | MEASURE | QUANTIFIED


class Mode(NamedTuple):
    """All that earlier statements leave behind, other than the meanings of names."""

    logic: str = DEFAULT
    started: bool = False
    real: frozenset[str] = frozenset()
    also_complex: frozenset[str] = frozenset()


@dataclass(eq=False, slots=True)
class Binding:
    """What a name means in one table. Checking cannot tell apart two with equal `interface`."""

    table: str
    name: str
    value: Any
    own: bool  # defined here, so that no import replaces it
    rejected: bool
    interface: Hashable


@dataclass(eq=False, slots=True)
class Outcome:
    inputs: list[Binding]
    reports: list[Report]
    mode: Mode
    bindings: list[Binding] = field(default_factory=list)
    complex: Iterable[str] = ()
    files: dict[Path, Hashable] = field(default_factory=dict)  # those read, with their stamps
    spelled: bool = False  # whether a hint drew on all the names above
    vocabulary: int = 0  # which names those were


class PieceSession(Session):
    """Unless it `computes`, claims are passed over and an `eval` is only checked."""

    def __init__(
        self, mode: Mode, inputs: list[Binding], path: Path | None, *, computes: bool = False
    ) -> None:
        super().__init__(mode.logic, Settings(evaluate=computes))
        self._fixed_logic, self._started = False, mode.started
        self._real, self._complex = set(mode.real), set(mode.also_complex)
        self._importers = (path,) if path else ()
        self._inputs = inputs
        for binding in inputs:
            getattr(self.dialect, binding.table)[binding.name] = binding.value
            if binding.own:
                self._own.add((binding.table, binding.name))
            if binding.rejected:
                self._rejected.add((binding.table, binding.name))

    def _claim(self, tokens: Tokens) -> Result:
        if self.settings.evaluate:
            return super()._claim(tokens)
        raise PassedOver("a claim is decided apart")

    def outcome(
        self, piece: Piece, buffers: Buffers, names: Callable[[str], Reversible[str]]
    ) -> Outcome:
        """`names` gives all the names of a table, for the hint about a misspelt one."""
        files: dict[Path, Hashable] = {}

        def unsaved(name: str) -> str | None:
            path = Path(os.path.realpath(name))
            files[path] = buffers.stamp(path)
            return text.text if (text := buffers.unsaved(path)) else None

        speller = self.dialect.speller = _WideSpeller(self, names)
        with preferring(unsaved):
            reports = self._reports_on(piece)
        real = frozenset(self._real)
        mode = Mode(self.dialect.logic, self._started, real, real & self._complex)
        bindings = self._bindings(reports)
        for report in reports:
            report.result.value = None  # a theorem holds its whole derivation
        return Outcome(self._inputs, reports, mode, bindings, self._complex, files, speller.asked)

    def _reports_on(self, piece: Piece) -> list[Report]:
        reports: list[Report] = []
        try:
            tokens = copy(piece.tokens)
            tokens.kinds = list(tokens.kinds)  # reading a loop rewrites them
            reports.extend(self.run(tokens))
        except MemoryError:
            fault: Error = LimitError("there is not enough memory for this statement")
        except Exception as failure:  # the rest of the file is still worth checking
            fault = Error(f"this is a fault of linlam, please report it: {failure!r}")
        else:
            return reports
        whole = Span(piece, 0, len(piece.text.rstrip()))
        return [*reports, Report("unknown", whole, error=fault).located()]

    def _bindings(self, reports: list[Report]) -> list[Binding]:
        """The meanings that are new."""
        before = {(old.table, old.name): (old.value, old.own, old.rejected) for old in self._inputs}
        theorems = [r.result.value for r in reports if isinstance(r.result.value, Theorem)]
        found = []
        for table in TABLES:
            for name, value in getattr(self.dialect, table).items():
                own, rejected = (table, name) in self._own, (table, name) in self._rejected
                old = before.get((table, name))
                if old is None or old[0] is not value or old[1:] != (own, rejected):
                    interface = table, name, own, rejected, _interface(value, theorems)
                    found.append(Binding(table, name, value, own, rejected, interface))
        return found


class PassedOver(Error):
    """In place of the verdict on a claim."""


def _interface(value: Any, theorems: list[Theorem]) -> Hashable:
    if value is None or isinstance(value, Prop):
        return value
    if isinstance(value, Term):
        for theorem in theorems:
            if theorem.term is value:
                return theorem.prop, value.features & _TELLING, theorem._core.absorbs
        if value.features & HOLES and type(inner := value.parts[0]) is Ann and not inner.span:
            return "unfinished", inner.label
    return object()


class _WideSpeller(Speller):
    """Looks among all the names above, though the session holds only a few."""

    def __init__(self, session: Session, names: Callable[[str], Reversible[str]]) -> None:
        super().__init__()
        self._tables = {id(getattr(session.dialect, table)): table for table in TABLES}
        self._names = names
        self.asked = False

    def closest(self, name: str, *tables: Reversible[str]) -> str | None:
        self.asked = True
        known = self._tables
        wide = [[*self._names(known[id(t)]), *t] if id(t) in known else t for t in tables]
        return super().closest(name, *wide)
