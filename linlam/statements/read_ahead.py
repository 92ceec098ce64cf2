"""A fast path for long runs of definitions: read many, then elaborate them, then verify them.

Taking turns at the three would push each one's code out of the processor's cache. Only definitions
of new names with nothing to report are kept. Any other is undone, and left to the session.
"""

from contextlib import suppress
from dataclasses import dataclass
from typing import NoReturn

from linlam.statements.dialects.base import read_definition
from linlam.statements.dialects.proofs import ProofDialect
from linlam.statements.reports import Report
from logic.elaboration.elaborator import elaborate
from logic.elaboration.reading import Reader
from logic.errors import Error
from logic.kernel.core import Core
from logic.kernel.faults import Refusal
from logic.kernel.props import Prop
from logic.kernel.systems import MEASURE
from logic.kernel.terms import Term
from logic.kernel.theorems import verify
from logic.support.cautions import Caution, warnings_to
from logic.support.collector import without_collection
from logic.syntax.tokens import WORD, Tokens


@dataclass(slots=True)
class _Definition:
    name: str
    term: Term
    declared: Prop | None
    first: int  # its first token and its last
    last: int
    parameters: list[str]  # the complex ones that it made


@without_collection
def definitions_ahead(
    dialect: ProofDialect, tokens: Tokens, most: int, made: set[str]
) -> list[Report]:
    """Run up to `most` statements. The cursor is left after the last that has a report.

    `made` is the empty set that `declaring` fills. It ends with the parameters of those statements.
    """
    read: list[_Definition] = []
    cores: list[Core] = []
    reports: list[Report] = []
    start = tokens.at
    try:
        with suppress(Error):
            _read(dialect, tokens, most, made, read)
        with suppress(Error, Refusal):
            for each in read:
                cores.append(elaborate(each.term, each.declared, {}))
        with suppress(Error, Refusal):
            for each, core in zip(read, cores, strict=False):
                result = dialect.defined(each.name, verify(core, {}, dialect.logic))
                reports.append(Report("def", tokens.span(each.first, each.last), result, None, []))
    finally:
        for unchecked in read[len(reports) :]:
            del dialect.terms[unchecked.name]
        made.clear()
        made.update(name for kept in read[: len(reports)] for name in kept.parameters)
        tokens.at = read[len(reports) - 1].last + 1 if reports else start
    return reports


def _read(
    dialect: ProofDialect, tokens: Tokens, most: int, made: set[str], read: list[_Definition]
) -> None:
    kinds, terms = tokens.kinds, dialect.terms
    warnings: list[Caution] = []
    with warnings_to(warnings.append):
        while len(read) < most and kinds[first := tokens.at] == "def" and kinds[first + 1] == WORD:
            name, tokens.at = tokens.text(first + 1), first + 2
            reader = Reader(tokens, dialect.scope, _refuse_instance)
            declared, body = read_definition(reader)
            term = reader.definition(name, declared, body)
            # Only the session warns about measurements.
            if name in terms or warnings or not term.closed or term.features & MEASURE:
                return
            read.append(_Definition(name, term, declared, first, tokens.at - 1, list(made)))
            made.clear()
            terms[name] = term


def _refuse_instance(term: Term, prop: Prop | None) -> NoReturn:
    """A family keeps its instances, so the warnings of one would not be given a second time."""
    raise Error("a new instance is not made ahead")
