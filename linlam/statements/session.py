"""Running the statements of `.lin` text, one after another."""

from __future__ import annotations

from collections.abc import Container, Generator, Iterator
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import cast

from linlam.statements.dialects.base import Dialect, end_of_statement
from linlam.statements.dialects.proofs import ProofDialect
from linlam.statements.logics import DEFAULT, dialect_for
from linlam.statements.misprints import doubt_claim, doubt_rejection, suggest_exp
from linlam.statements.read_ahead import definitions_ahead
from linlam.statements.reports import ClaimError, Report, Result, Settings
from linlam.statements.transcripts import Transcript
from logic import limits
from logic.diagnostics.wording import Unfinished
from logic.errors import BuiltIn, Error, LimitError, LinearityError, ParseError, Source, TypingError
from logic.kernel.systems import HOLES
from logic.scalars import UndecidedError, parameter
from logic.scalars.reals import declaring
from logic.support.cautions import Caution, warn, warnings_to
from logic.support.collector import fewer_full_collections, keep_unexamined
from logic.support.files import read_source
from logic.support.names import STATEMENTS
from logic.syntax.families import Family
from logic.syntax.scalar_parser import ScalarParser
from logic.syntax.tokens import END, STRING, WORD, Tokens

_TABLES = {"def": "terms", "type": "types", "scalar": "scalars"}
_DECLARATIONS = {*_TABLES, "logic", "import", "real"}
_LONG = 20_000  # tokens
_YOUNG = 500_000  # objects
# So many definitions in a row leave much that lasts, and no cycles to collect.
_LASTING = 2_000
_FEWEST_AHEAD, _MOST_AHEAD = 32, 200


class Session:
    """The definitions made so far. A `logic` given here overrides the `logic` statement.

    With `interactive`, a definition that fails leaves the earlier one of its name in place, and
    the logic may change at any time; each calculus keeps its own definitions.
    """

    def __init__(
        self,
        logic: str | None = None,
        settings: Settings | None = None,
        *,
        interactive: bool = False,
    ) -> None:
        self.settings = settings or Settings()
        self.dialect = dialect_for(logic or DEFAULT, self.settings)
        self.interactive = interactive
        self._fixed_logic = logic is not None
        # The names of the terms that are defined here or in imported files, and not by a library.
        self.written: dict[str, None] = {}
        self.transcript = Transcript()
        self._started = False
        self._dialects: dict[type[Dialect], Dialect] = {}
        self._own: set[tuple[str, str]] = set()
        self._rejected: set[tuple[str, str]] = set()
        self._real: set[str] = set()
        self._complex: set[str] = set()  # the complex parameters of the definitions
        self._importers: tuple[Path, ...] = ()
        self._imported: dict[tuple[Path, str], Session | Error] = {}

    @property
    def _folder(self) -> Path:
        return self._importers[-1].parent if self._importers else Path()

    def showing_reals(self, *, defining: bool = False) -> AbstractContextManager[None]:
        """Within this, a t that is declared real is shown as t. JSON has no declarations."""
        return declaring(self._is_plain_real, self._complex if defining else None)

    def _is_plain_real(self, name: str) -> bool:
        """Whether the name reads back as a real parameter, and no complex parameter shares it."""
        declared = name in self._real and name in self.dialect.scalars
        return declared and name not in self._complex and not self.settings.json

    def run_file(self, path: str | Path, *, declarations_only: bool = False) -> Generator[Report]:
        source = read_source(path)
        if path != "-":
            self._importers = (*self._importers, Path(path).resolve())
        try:
            yield from self.run(source, declarations_only=declarations_only)
        finally:
            if path != "-":
                self._importers = self._importers[:-1]

    def run(self, source: Source | Tokens, *, declarations_only: bool = False) -> Generator[Report]:
        """A report for each statement. A faulty one does not stop the others."""
        tokens = source if isinstance(source, Tokens) else Tokens(source)
        with fewer_full_collections(_YOUNG) if len(tokens.kinds) > _LONG else nullcontext():
            yield from self._reports(tokens, declarations_only)

    def _reports(self, tokens: Tokens, declarations_only: bool) -> Iterator[Report]:
        streak = 0  # of definitions with nothing to report
        while (keyword := tokens.kind) != END:
            if streak >= _FEWEST_AHEAD and keyword == "def":
                most = min(streak, _MOST_AHEAD)
                reports = self._definitions_ahead(tokens, most)
                # What is undone is never more than what was kept before it.
                streak = streak + most if len(reports) == most else 0
                if streak > _LASTING and streak % _LASTING < most:
                    keep_unexamined()
                yield from reports
                continue
            first, declares = tokens.at, keyword in _DECLARATIONS
            if declarations_only and keyword in STATEMENTS and not declares:
                self._started = True
                _skip_statement(tokens, first)
                continue
            warnings: list[Caution] = []
            try:
                with warnings_to(warnings.append), self.showing_reals(defining=declares):
                    result, fault = self._statement(tokens), None
            except Error as error:
                # A traceback would keep all of the checker's state, for each of many errors.
                error.__traceback__ = error.__context__ = None
                result, fault = Result(), error
                _skip_statement(tokens, first)
            statement = keyword if keyword in STATEMENTS else "unknown"
            report = Report(statement, tokens.span_from(first), result, fault, warnings)
            if self.interactive and declares:
                self.transcript.note(report, self.dialect, self._folder)
            is_plain = keyword == "def" and not fault and not warnings and not self.interactive
            streak = streak + 1 if is_plain else 0
            yield report.located()
            if report.error and keyword == "logic" and not self._started and not self.interactive:
                return  # the rest is in a language that we do not know

    def _definitions_ahead(self, tokens: Tokens, most: int) -> list[Report]:
        if not isinstance(self.dialect, ProofDialect):
            return []
        made: set[str] = set()
        with declaring(self._is_plain_real, made):
            reports = definitions_ahead(self.dialect, tokens, most, made)
        self._complex |= made
        for report in reports:
            self._own.add(("terms", name := report.result.data["name"]))
            self.written[name] = None
        return reports

    def load(self, library_or_path: str) -> None:
        """Bring in the definitions of a library, or of a file, whose logic is then adopted."""
        if library_or_path.isidentifier() and not Path(library_or_path).is_file():
            self._import(self._library(library_or_path))
            self.transcript.add(f"import {library_or_path}", self.dialect)
        else:
            self.load_file(library_or_path)

    def load_file(self, path: str | Path) -> None:
        _require_all(self.run_file(path, declarations_only=True))

    def _statement(self, tokens: Tokens) -> Result:
        keyword = tokens.kind
        if keyword not in STATEMENTS:
            raise tokens.unexpected("a statement, such as def, check, eval or assert")
        tokens.at += 1
        if keyword == "logic":
            return self._logic(tokens)
        self._started = True
        match keyword:
            case "import":
                return self._import_statement(tokens)
            case "real":
                return self._declare_real(tokens)
            case "check":
                return self.dialect.check(tokens)
            case "reject":
                return self._reject(tokens)
            case "eval":
                return self.dialect.evaluate(tokens)
            case "assert":
                return self._claim(tokens)
        return self._definition(tokens, keyword)

    def _claim(self, tokens: Tokens) -> Result:
        first = tokens.at
        try:
            result = self.dialect.claim(tokens)
        except (ClaimError, UndecidedError) as error:
            suggest_exp(self.dialect, tokens, first, error)
            raise
        doubt_claim(self.dialect, tokens, first)
        return result

    def _logic(self, tokens: Tokens) -> Result:
        if self._started and not self.interactive:
            raise ParseError("`logic` must be the first statement of a file")
        name = tokens.name("the name of a logic")
        end_of_statement(tokens)
        chosen = dialect_for(name, self.settings)
        if self.interactive:
            self._dialects[type(self.dialect)] = self.dialect
            self.dialect = self._dialects.get(type(chosen), chosen)
            self.dialect.logic = name
        elif not self._fixed_logic:
            self.dialect = chosen
        self._started = True
        return Result(data={"logic": self.dialect.logic})

    def _declare_real(self, tokens: Tokens) -> Result:
        names = [tokens.name("the name of a parameter")]
        while tokens.accept(",") or tokens.kind == WORD:
            names.append(tokens.name("the name of a parameter"))
        end_of_statement(tokens)
        for name in names:
            self.dialect.scalars[name] = parameter(name, real=True)
            self._own.add(("scalars", name))
            self._real.add(name)
        return Result(data={"names": names})

    def _definition(self, tokens: Tokens, keyword: str) -> Result:
        name = tokens.name()
        table = getattr(self.dialect, _TABLES[keyword])
        try:
            if tokens.kind == "(" and keyword != "scalar":
                result = self._clause(tokens, keyword, name)
            elif keyword == "def":
                result = self.dialect.define(tokens, name)
            else:
                tokens.expect("=")
                # `scalar a = a` is how to say that the parameter is meant, and not the proof a.
                declares = tokens.text(tokens.at) == name
                proofs = () if declares else self.dialect.terms
                scalars = ScalarParser(tokens, self.dialect.scalars, proofs=proofs)
                value = (
                    self.dialect.read_type(tokens) if keyword == "type" else scalars.expression()
                )
                end_of_statement(tokens)
                table[name] = value
                result = Result(data={"name": name}, value=value)
        except Error as error:
            stand_in = error.stand_in if isinstance(error, Unfinished) else None
            finished = name in table and not getattr(table[name], "features", 0) & HOLES
            if stand_in is not None and not (self.interactive and finished):
                table[name] = stand_in
                self._own.add((_TABLES[keyword], name))
            elif not self.interactive:
                table[name] = None
                self._rejected.add((_TABLES[keyword], name))
            raise
        self._own.add((_TABLES[keyword], name))
        if keyword == "def":
            self.written[name] = None
        elif keyword == "scalar":
            self._real.discard(name)
        return result

    def _clause(self, tokens: Tokens, keyword: str, name: str) -> Result:
        """A clause adds to the user's own family of its name, and hides anything else."""
        family = self.dialect.read_family(tokens, keyword, name)
        table, key = getattr(self.dialect, _TABLES[keyword]), (_TABLES[keyword], name)
        if isinstance(earlier := table.get(name), Family) and key in self._own:
            family = earlier.followed_by(family)
        # Without a clause that was rejected, the others would give wrong instances.
        table[name] = None if earlier is None and key in self._rejected else family
        return Result(data={"name": name, "parameters": family.arity}, value=family)

    def _reject(self, tokens: Tokens) -> Result:
        first = tokens.at
        try:
            accepted = self.dialect.check(tokens)
        except (TypingError, LinearityError) as error:
            _skip_statement(tokens, first - 1)
            doubt_rejection(self.dialect, tokens, first, error)
            return Result(data={"reason": error.as_json()}, value=error)
        proves = accepted.data.get("prop")
        raise ClaimError(
            f"this should be rejected, but the logic {self.dialect.logic} accepts it",
            (tokens.span_from(first), f"this proves {proves}" if proves else ""),
        )

    def _import_statement(self, tokens: Tokens) -> Result:
        is_path = tokens.accept(STRING)
        name = (
            tokens.text(tokens.at - 1)[1:-1] if is_path else tokens.name("a name or a quoted path")
        )
        end_of_statement(tokens)
        if is_path:
            session = self._imported_file(self._folder / name)
            self._import(session.dialect, session._real)
            self._complex |= session._complex
            self.written |= session.written
        else:
            self._import(self._library(name))
        return Result(data={"name": name})

    def _library(self, name: str) -> Dialect:
        library = self.dialect.library(name)
        if isinstance(library, Dialect):
            return library
        if (key := (library, self.dialect.logic)) not in self._imported:
            self._imported[key] = session = Session(self.dialect.logic, replace(self.settings))
            _require_all(session.run(BuiltIn(read_source(library).text, name)))
        return cast(Session, self._imported[key]).dialect

    def _import(self, library: Dialect, private: Container[str] = ()) -> None:
        if type(library) is not type(self.dialect):
            raise Error(f"a file in {library.logic} cannot be imported into {self.dialect.logic}")
        for table in (*_TABLES.values(), "macros"):
            for name, value in getattr(library, table).items():
                if (table, name) not in self._own and not (table == "scalars" and name in private):
                    getattr(self.dialect, table)[name] = value

    def _imported_file(self, path: Path) -> Session:
        try:
            resolved = path.resolve()
        except (OSError, ValueError, RuntimeError) as failure:
            raise Error(f"cannot read {path}: {failure}") from None
        if resolved in self._importers:
            cycle = [*self._importers[self._importers.index(resolved) :], resolved]
            raise Error(f"the imports form a cycle: {' -> '.join(file.name for file in cycle)}")
        if len(self._importers) > limits.IMPORT_DEPTH:
            raise LimitError(f"imports are nested past the limit of {limits.IMPORT_DEPTH} files")
        key = (resolved, self.dialect.logic)
        if key not in self._imported or (self.interactive and not self._importers):
            session = Session(self.dialect.logic, replace(self.settings))
            session._fixed_logic = False
            session._importers = self._importers
            session._imported = {} if self.interactive else self._imported
            try:
                session.load_file(_shortest(resolved))
                self._imported[key] = session
            except Error as error:
                self._imported[key] = error
        if isinstance(found := self._imported[key], Error):
            raise found
        return found


def _require_all(reports: Generator[Report]) -> None:
    """Pass on the warnings of statements that nobody is shown, and raise their first error."""
    with closing(reports):
        for report in reports:
            for caution in report.warnings:
                warn(caution)
            if report.error:
                raise report.error


def _shortest(path: Path) -> Path:
    try:
        return path.relative_to(Path.cwd())
    except (ValueError, OSError):
        return path


def _skip_statement(tokens: Tokens, first: int) -> None:
    """Move to the next statement. A keyword misused as a name, within a line, starts none."""
    stumbled, at = tokens.at, first + 1
    while (kind := tokens.kinds[at]) != END:
        if kind in STATEMENTS:
            within_line = not tokens.follows_line_break(at)
            misused = at == stumbled and within_line and _wants_name(tokens.kinds[at - 1])
            if not misused:
                break
        at += 1
    tokens.at = at


def _wants_name(kind: str) -> bool:
    return kind in STATEMENTS or kind in ("\\", ",", "(", "let")
