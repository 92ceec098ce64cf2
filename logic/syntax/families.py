"""Definitions with parameters: their clauses, and the expansion of one use.

A clause keeps its text. Each use reads that text again with values for the parameters, so an
instance is an ordinary term or proposition, and the kernel knows nothing of families.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from copy import copy
from itertools import takewhile
from typing import Any, NamedTuple

from logic import limits
from logic.errors import BuiltIn, Error, Label, LimitError, ParseError, Span
from logic.scalars import ONE, Scalar, UndecidedError, decide_equal, paid_by
from logic.support.budget import Budget, too_long
from logic.support.cautions import Caution, warn
from logic.support.names import STATEMENTS
from logic.support.recursion import Recursion
from logic.support.words import counted
from logic.syntax.scalar_parser import ScalarParser, sketch_scalar
from logic.syntax.scope import ADJOINT, Scope
from logic.syntax.tokens import END, WORD, Tokens

# A parameter's name, or the value that the argument must have.
Pattern = str | Scalar
# In steps of about one token read: what any instance costs besides its text.
_INSTANCE_STEPS = 50
_SHOWN_USERS = 3
_TOO_LONG = too_long("expanding definitions and loops")
_ENDS = {END, *STATEMENTS}


class Clause(NamedTuple):
    patterns: tuple[Pattern, ...]
    span: Span  # of the name and the patterns
    body: Tokens  # with the cursor just after them
    length: int  # in tokens
    scope: Scope  # what the names in the body meant when it was written

    def covers(self, other: Clause) -> bool:
        pairs = zip(self.patterns, other.patterns, strict=True)
        return all(isinstance(mine, str) or mine == theirs for mine, theirs in pairs)

    def given(self, arguments: Sequence[Scalar]) -> dict[str, Scalar]:
        pairs = zip(self.patterns, arguments, strict=True)
        return {name: value for name, value in pairs if isinstance(name, str)}


class Family:
    """A further clause makes a new family, so a definition never changes its meaning."""

    def __init__(self, name: str, clauses: Sequence[Clause]) -> None:
        self.name = name
        self.clauses = tuple(clauses)
        self.arity = len(clauses[0].patterns)
        self.instances: dict[Hashable, Any] = {}

    def __str__(self) -> str:
        patterns = self.clauses[-1].patterns
        return f"{self.name}({', '.join(map(str, patterns))})"

    def followed_by(self, later: Family) -> Family:
        """With the clause of `later` last, unless it takes the place of one with its patterns."""
        (new,) = later.clauses
        if later.arity != self.arity:
            return later
        clauses = list(self.clauses)
        covered = [k for k, old in enumerate(clauses) if new.covers(old)]
        if repeated := [k for k in covered if clauses[k].covers(new)]:
            clauses.insert(covered[-1] + 1, new)
            del clauses[repeated[0]]
            return Family(self.name, clauses)
        if hiding := next((old for old in clauses if old.covers(new)), None):
            message = "this clause is never used, since clauses are tried in order"
            warn(Caution(message, (new.span, ""), (hiding.span, "this one fits first")))
        return Family(self.name, [*clauses, new])

    def clause_for(self, arguments: Sequence[Scalar]) -> Clause:
        for clause in self.clauses:
            verdicts = list(map(_fits, clause.patterns, arguments))
            if all(verdicts):
                return clause
            if False not in verdicts:
                raise UndecidedError(
                    f"whether this clause fits {instance_name(self.name, arguments)} is undecided",
                    (clause.span, "it needs a number"),
                )
        heads = ", ".join(clause.span.text for clause in self.clauses[:10])
        raise Error(
            f"no clause fits {instance_name(self.name, arguments)}",
            notes=[f"the clauses are {heads}{', ...' * (len(self.clauses) > 10)}"],
        )

    def require_arity(self, count: int, span: Span | None) -> None:
        if count != self.arity:
            message = f"{self} takes {counted(self.arity, 'argument')}, not {count}"
            raise ParseError(message, (span, ""))

    def without_arguments(self, span: Span) -> ParseError:
        return ParseError(f"{self.name} takes its arguments in brackets: {self}", (span, ""))


def _fits(pattern: Pattern, argument: Scalar) -> bool | None:
    if isinstance(pattern, str) or pattern == argument:
        return True
    if argument.names:
        return None
    return False if argument.has_floats or pattern.has_floats else decide_equal(pattern, argument)


def instance_name(name: str, arguments: Sequence[Scalar]) -> str:
    return f"{name}({', '.join(map(sketch_scalar, arguments))})"


def read_clause(tokens: Tokens, scope: Scope) -> Clause:
    """From the `(` after the name that a statement defines. The cursor stops at the body."""
    opening, scalars = tokens.at, ScalarParser(tokens, scope.scalars)
    patterns: list[Pattern] = []
    while not patterns or tokens.kind == ",":
        first = tokens.at = tokens.at + 1
        if tokens.kind == WORD and tokens.kinds[first + 1] in (",", ")"):
            name = tokens.name()
            if name != "_" and name in patterns:
                raise ParseError(f"two parameters are called {name}", (tokens.span(first), ""))
            patterns.append(name)
            continue
        if tokens.kind in (",", ")") or tokens.kinds[first + 1] == ":":
            tokens.accept(WORD)
            raise tokens.unexpected("the name of a parameter, or a number")
        patterns.append(value := scalars.expression())
        if value.names:
            raise ParseError(
                "a parameter is a name, or a number that the argument must equal",
                (tokens.span_from(first), ""),
                notes=["in place of f(n+1) = ... f(n), write f(n) = ... f(n-1)"],
            )
    tokens.close(")", opening, "`,` or `)`")
    rest = range(tokens.at, len(tokens.kinds))
    body = list(takewhile(lambda at: tokens.kinds[at] not in _ENDS, rest))
    names = {ADJOINT, *(tokens.text(at) for at in body if tokens.kinds[at] == WORD)}
    tokens.closers, tokens.loops  # noqa: B018  (found once, for all the copies)
    span = tokens.span_from(opening - 1)
    return Clause(tuple(patterns), span, copy(tokens), len(body), scope.restricted(names))


def read_arguments(scalars: ScalarParser) -> list[Scalar]:
    """From `(` to `)`."""
    tokens, opening = scalars.tokens, scalars.tokens.at
    tokens.expect("(")
    arguments = [scalars.expression()]
    while tokens.accept(","):
        arguments.append(scalars.expression())
    tokens.close(")", opening, "`,` or `)`")
    return arguments


class _Use(NamedTuple):
    family: Family
    arguments: Sequence[Scalar]
    span: Span | None
    loops: list[tuple[str, Scalar]]  # those that were running where it is used

    def __str__(self) -> str:
        return instance_name(self.family.name, self.arguments)


class Expansion:
    """The instances and loops that are being read for one statement, and their limits."""

    def __init__(self) -> None:
        self.budget = Budget(limits.EXPANSION_STEPS, _TOO_LONG)
        self.loops: list[tuple[str, Scalar]] = []  # of the innermost instance
        self._uses: dict[Hashable, _Use] = {}

    @property
    def under_way(self) -> bool:
        return bool(self._uses or self.loops)

    def paying(self, steps: int) -> AbstractContextManager[None]:
        """For work that only a loop or a recursion can ask for more often than the text does."""
        if not self.under_way:
            return nullcontext()
        self.budget.spend(steps)
        return paid_by(self.budget.spend)

    def enter(
        self, scalars: ScalarParser, clause: Clause, given: Mapping[str, Scalar] | None
    ) -> None:
        """Give a clause's parameters their values; with None the clause is only skimmed."""
        scalars.skimming, scalars.spend = given is None, self.budget.spend
        scalars.given = clause.given([ONE] * len(clause.patterns)) if given is None else given
        if given is not None:
            scalars.proofs = ()  # any warning was given when it was skimmed

    def instance(
        self,
        family: Family,
        arguments: Sequence[Scalar],
        span: Span | None,
        read: Callable[[Clause, Tokens, Mapping[str, Scalar]], Recursion[Any]],
    ) -> Recursion[Any]:
        """What `read` makes of the clause that fits, from a cursor of its own."""
        key = tuple((value.has_floats, value) for value in arguments)
        if (known := family.instances.get(key)) is not None:
            return known
        use = _Use(family, arguments, span, self.loops)
        try:
            if (family, key) in self._uses:
                raise LimitError(f"{use} needs itself, so its expansion would pass any limit")
            if len(self._uses) > limits.RECURSION_DEPTH:
                raise LimitError(
                    f"the recursion is deeper than the limit of {limits.RECURSION_DEPTH:,} uses",
                    notes=[f"a clause that ends it, such as {family.name}(0), must come first"],
                )
            clause = family.clause_for(arguments)
            self.budget.spend(clause.length + _INSTANCE_STEPS)
        except Error as error:
            raise error.at(span) from None
        self._uses[family, key], self.loops = use, []
        found = family.instances[key] = yield read(
            clause, copy(clause.body), clause.given(arguments)
        )
        self.loops = self._uses.pop((family, key)).loops
        return found

    def name_uses(self, error: Error) -> None:
        """After a whole recursion, since an error ends that without passing through its calls."""
        if self.under_way:
            self._name(error, list(self._uses.values()))
            self._uses, self.loops = {}, []

    def _name(self, error: Error, uses: list[_Use]) -> None:
        places = [f"in {uses[-1]}"] if uses else []
        places += [f"{name} = {sketch_scalar(value)}" for name, value in self.loops]
        where = ", ".join(places) if uses else f"for {', '.join(places)}"
        error.message = f"{where}: {error.message}"
        error.args = (error.message,)
        if uses and uses[0].span and all(uses[0].span != span for span, _ in error.labels):
            error.labels.append(Label(uses[0].span, f"{uses[0]} is used here"))
        error.labels = [x for x in error.labels if not isinstance(x.span.source, BuiltIn)]
        if users := uses[-2::-1]:
            hidden = len(users) - _SHOWN_USERS - 1
            chain = users if hidden < 2 else [*users[:_SHOWN_USERS], f"{hidden:,} more", users[-1]]
            error.notes.append(f"{uses[-1]} is needed by {', then by '.join(map(str, chain))}")
