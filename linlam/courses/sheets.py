"""A sheet, and whether a solution has left its statements as they were."""

from __future__ import annotations

from collections import defaultdict, deque
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from linlam.statements.reports import Settings
from linlam.statements.session import Session
from logic.diagnostics.hole_reports import UnfinishedProof
from logic.diagnostics.wording import Unfinished
from logic.errors import Error, Source, Span
from logic.support.names import STATEMENTS
from logic.syntax.tokens import END, HOLE, NUMBER, STRING, WORD, Tokens

CLAIMS = ("assert", "reject", "check")


class Statement(NamedTuple):
    """`words` are its tokens, without spaces, comments or the choice between two notations."""

    span: Span
    words: tuple[str, ...]
    has_holes: bool

    @property
    def keyword(self) -> str:
        return self.words[0]

    @property
    def heading(self) -> tuple[str, ...]:
        """Of a definition: its name and proposition."""
        return self.words[: self.words.index("=")] if "=" in self.words else self.words


def statements(source: Source) -> list[Statement]:
    tokens = Tokens(source)
    kinds, end = tokens.kinds, tokens.kinds.index(END)
    starts = [at for at in range(end) if not at or kinds[at] in STATEMENTS]
    spelt = (WORD, NUMBER, STRING)
    return [
        Statement(
            tokens.span(first, last - 1),
            tuple(
                tokens.text(at) if kinds[at] in spelt else kinds[at] for at in range(first, last)
            ),
            HOLE in kinds[first:last],
        )
        for first, last in pairwise([*starts, end])
    ]


def read_sheet(path: Path) -> list[Statement]:
    """Its statements. Its only faults may be holes, in definitions that state their goal."""
    reports = list(Session(settings=Settings(evaluate=False)).run_file(path))
    for report in reports:
        if report.error and not isinstance(report.error, Unfinished):
            report.error.notes.append("the sheet itself has to check, but for its holes")
            raise report.error
    found = statements(reports[0].span.source) if reports else []
    for statement, report in zip(found, reports, strict=True):
        stated = isinstance(report.error, UnfinishedProof) and report.error.stand_in is not None
        if statement.has_holes and not stated:
            raise Error(
                "an exercise is a definition that states its proposition",
                (statement.span, ""),
                notes=["as in: def swap : A & B -> B & A = ?"],
            )
    if not any(statement.has_holes for statement in found):
        raise Error(f"{path} has no exercise", notes=["an exercise is a definition with a hole"])
    return found


def counterparts(sheet: list[Statement], solution: list[Statement]) -> list[Statement | None]:
    """For each statement of the sheet, the same one in the solution; an exercise has any body."""
    same: defaultdict[tuple[str, ...], deque[Statement]] = defaultdict(deque)
    exercises = {statement.heading for statement in sheet if statement.has_holes}

    def key(statement: Statement) -> tuple[str, ...]:
        return statement.heading if statement.heading in exercises else statement.words

    for statement in solution:
        same[key(statement)].append(statement)
    return [same[given].popleft() if same[given] else None for given in map(key, sheet)]


def foreign(sheet: list[Statement], solution: list[Statement]) -> Statement | None:
    """A `logic` or an import of a file that only one of the two has."""

    def settings(found: list[Statement]) -> dict[tuple[str, ...], Statement]:
        files = (s for s in found if s.keyword == "import" and s.words[-1].startswith('"'))
        return {s.words: s for s in [*(s for s in found if s.keyword == "logic"), *files]}

    given, used = settings(sheet), settings(solution)
    added = [used[key] for key in used if key not in given]
    return next(iter(added or [given[key] for key in given if key not in used]), None)
