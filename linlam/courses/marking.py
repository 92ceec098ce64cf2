"""Marking one solution. Run as a program, it writes one line of JSON for each mark.

Only the solution's proofs are taken from it. They are put into the sheet, and checked there against
the sheet's own propositions, logic and claims. So nothing else in a solution can earn a mark.
"""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Literal, NamedTuple, cast

from linlam.courses.sheets import CLAIMS, Statement, counterparts, foreign, statements
from linlam.statements.dialects.proofs import ProofDialect
from linlam.statements.reports import Report, Settings
from linlam.statements.session import Session
from logic.diagnostics.wording import Unfinished
from logic.errors import Error
from logic.kernel.terms import Ann, Def, Term
from logic.support.files import read_source
from logic.terms.equality import scalars_in

MEMORY_BYTES = 2**32

Status = Literal["passed", "unfinished", "wrong", "changed", "not marked"]


class Mark(NamedTuple):
    """`line` is that of the exercise or claim in the sheet."""

    line: int
    name: str
    status: Status
    reason: str | None = None


def mark_of(statement: Statement, status: Status, reason: str | None = None) -> Mark:
    name = statement.words[1] if statement.has_holes else statement.keyword
    return Mark(statement.span.line, name, status, reason)


def is_marked(statement: Statement) -> bool:
    return statement.has_holes or statement.keyword in CLAIMS


def marks(sheet_path: Path, solution_path: Path) -> Iterator[Mark]:
    """One for each exercise and claim, and for any other statement that was changed."""
    source = read_source(solution_path)
    sheet, solution = statements(read_source(sheet_path)), statements(source)
    if (setting := foreign(sheet, solution)) is not None:
        raise Error(f"it and the sheet differ in `{' '.join(setting.words)[:100]}`")
    # Its relative imports are those of the sheet, so it runs from the sheet's folder.
    answers = Session().run(source, declarations_only=True)
    answered: dict[int, Report] = {}
    session = Session(settings=Settings(evaluate=False))
    reports = session.run_file(sheet_path)
    # A claim holds for all values of its parameters, so a proof that names one knows its input.
    hidden = {word for s in sheet if s.keyword in CLAIMS for word in s.words}
    for statement, own, report in zip(sheet, counterparts(sheet, solution), reports, strict=True):
        error = report.error
        hidden -= _offered(statement, report)
        if own is None:
            yield mark_of(statement, "changed", "the statement is changed or missing")
        elif statement.has_holes:
            while own.span.start not in answered and (answer := next(answers, None)):
                answered[answer.span.start] = answer
            error = _adopted(answered.get(own.span.start), report, session, hidden)
        if own is not None and is_marked(statement):
            status: Status = "unfinished" if isinstance(error, Unfinished) else "wrong"
            yield (
                mark_of(statement, status, error.message) if error else mark_of(statement, "passed")
            )


def _parameters(term: Term) -> set[str]:
    return {name for scalar in scalars_in(term) for name in scalar.names}


def _offered(statement: Statement, report: Report) -> set[str]:
    """The names that a statement of the sheet lets later proofs have as parameters."""
    if statement.keyword not in ("real", "scalar", "def"):
        return set()
    term = getattr(report.result.value, "term", None)
    if statement.keyword == "def" and term is not None:
        return _parameters(term)
    bound = {name for name, after in pairwise(statement.words) if after == "."}
    return set(statement.words) - bound


def _adopted(
    answer: Report | None, exercise: Report, session: Session, hidden: set[str]
) -> Error | None:
    """Put the answer in the exercise's place if it proves its proposition; else say why not."""
    stand_in = cast(Unfinished, exercise.error).stand_in
    if answer is None or stand_in is None:
        return Error("the definition was not reached")
    if answer.error:
        return answer.error
    if names := hidden & _parameters(answer.result.value.term):
        return Error(f"the proof uses the parameter {min(names)}, which only the claims may name")
    prop = stand_in.parts[0].label
    proof = Def((Ann((answer.result.value.term,), prop),), stand_in.label)
    try:
        cast(ProofDialect, session.dialect).prove_closed(proof, prop)
    except Error as error:
        return error
    session.dialect.terms[stand_in.label] = proof
    return None


def main(sheet: str, solution: str) -> None:
    with suppress(ImportError, OSError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
    try:
        for mark in marks(Path(sheet), Path(solution)):
            print(json.dumps(mark), flush=True)
    except Error as error:
        print(json.dumps(error.message))
    except MemoryError:
        print(json.dumps("it needs too much memory"))


if __name__ == "__main__":
    main(*sys.argv[1:])
