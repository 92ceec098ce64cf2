"""Reading scalars, and telling where one starts among terms."""

from __future__ import annotations

from collections.abc import Callable, Container, Mapping
from functools import partial
from operator import mul, truediv

from logic import limits
from logic.errors import Error, LimitError, ParseError, Span
from logic.scalars import (
    IMAGINARY,
    MINUS_ONE,
    ONE,
    Float,
    Rational,
    Scalar,
    decimal,
    parameter,
    sqrt,
)
from logic.scalars.functions import CONSTANTS, FUNCTIONS, power, total
from logic.scalars.printing import sketch
from logic.scalars.work import paid_by, scalar_budget
from logic.support.budget import Budget
from logic.support.cautions import Caution, warn
from logic.support.names import STATEMENTS
from logic.support.recursion import Recursion, run
from logic.syntax.scope import look_up
from logic.syntax.tokens import END, NUMBER, WORD, Tokens

_OPERATORS = {"*": mul, "/": truediv}
sketch_scalar = partial(sketch, width=60)  # short enough to be part of a name


class ScalarParser:
    """`bound` holds the proof variables in scope, which no scalar may mention.

    A parameter may have the name of one of the defined `proofs`, but gets a warning.
    """

    _budget: Budget  # of the scalar that is being read

    def __init__(
        self,
        tokens: Tokens,
        scalars: Mapping[str, Scalar | None],
        bound: Container[str] = (),
        proofs: Container[str] = (),
        noun: str = "proof",
    ) -> None:
        self.tokens = tokens
        self.scalars = scalars
        self.bound = bound
        self.proofs = proofs
        self.noun = noun
        # Where no term is written a.*, a dot multiplies too.
        self.times = ["*", "•"] if noun == "proof" else ["*", "•", "."]
        self._numerals: dict[str, Scalar] = {}
        # The parameters of the clause that is being read, and the variables of its loops.
        self.given: Mapping[str, Scalar] = {}
        # Whether they have no values yet. The text is then only followed, and nothing is computed.
        self.skimming = False
        self.spend: Callable[[int], None] | None = None  # is told what each scalar cost
        self._among_terms = False
        self._starred_names: set[str] | None = None

    def expression(self) -> Scalar:
        tokens = self.tokens
        if tokens.kinds[tokens.at] == NUMBER and tokens.kinds[tokens.at + 1] in (",", ";", ")"):
            return self._numeral()
        return self._bounded(self._sum())

    def coefficient(self) -> Scalar:
        """What may stand before `.*` or `*` without brackets: a sign, quotient or power."""
        tokens = self.tokens
        if tokens.kinds[tokens.at] == NUMBER and tokens.kinds[tokens.at + 1] in (".", "*"):
            return self._numeral()
        return self._bounded(self._product("/"))

    def operand(self) -> Scalar:
        """What follows `/` or `^` among terms, where a bracket after a name starts an argument."""
        self._among_terms = True
        try:
            return self._bounded(self._factor())
        finally:
            self._among_terms = False

    def _bounded(self, reading: Recursion[Scalar]) -> Scalar:
        first, self._budget = self.tokens.at, scalar_budget()
        try:
            with paid_by(self._budget.spend):
                value = run(reading)
            if self.spend:
                self.spend(self._budget.spent)
            return value
        except LimitError as error:
            raise error.at(self.tokens.span_from(first)) from None

    def after_coefficient(self, proofs: Container[str] = ()) -> str | None:
        """The kind of token that would follow a coefficient read here; None if there is none.

        A name among the `proofs` is the user's function, not the built-in one of that name.
        """
        tokens = self.tokens
        kinds, at = tokens.kinds, tokens.at
        while True:
            while kinds[at] == "-" or kinds[at] == "√":
                at += 1
            if kinds[at] == WORD and kinds[at + 1] == "(" and self._is_function(at):
                if at == tokens.at and tokens.text(at) in proofs:
                    return None
                at += 1
            if kinds[at] == "(":
                if (at := tokens.closers.get(at, -1)) < 0:
                    return None
            elif kinds[at] != NUMBER and kinds[at] != WORD:
                return None
            at += 1
            if kinds[at] == "/" or kinds[at] == "^":
                at += 1
            elif not self._juxtaposed(at):
                return kinds[at]

    def prefixes(self) -> list[tuple[int, Scalar]]:
        """The factors and signs in front of an operand, each with the token where it starts."""
        tokens, found = self.tokens, []
        while True:
            first = tokens.at
            # A long run of signs is not scanned again at each one.
            signs = tokens.kinds[first : first + 2] == ["-", "-"]
            if not signs and self.after_coefficient() in self.times:
                found.append((first, self.coefficient()))
            elif tokens.kind == "-":
                found.append((first, MINUS_ONE))
            else:
                return found
            tokens.at += 1

    def refuse_operator(self) -> None:
        tokens = self.tokens
        if (kind := tokens.kinds[tokens.at]) in self.times or kind in ("/", "^"):
            raise ParseError(
                f"`{tokens.text(tokens.at)}` needs a scalar on its left, not a {self.noun}",
                (tokens.span(tokens.at), ""),
                notes=["the scalar comes first, as in 1/2 * t; as an argument, write f (2 * t)"],
            )

    def _is_function(self, at: int) -> bool:
        name = self.tokens.text(at)
        return name in FUNCTIONS and not (
            name in self.bound or name in self.scalars or name in self.given
        )

    def _juxtaposed(self, at: int) -> bool:
        """`2√2` and `2π` are products."""
        tokens = self.tokens
        return (
            tokens.kinds[at - 1] == NUMBER
            and tokens.touching(at)
            and tokens.span(at).text in ("√", "π")
        )

    def _sum(self) -> Recursion[Scalar]:
        tokens = self.tokens
        first = tokens.at
        summands: list[Scalar] = [(yield self._product("*/"))]
        while (kind := tokens.kind) in ("+", "-"):
            tokens.at += 1
            summand = yield self._product("*/")
            summands.append(summand if kind == "+" else -summand)
        return summands[0] if len(summands) == 1 else self._compute(first, total, summands)

    def _product(self, operators: str) -> Recursion[Scalar]:
        tokens = self.tokens
        first = tokens.at
        value: Scalar = yield self._factor()
        while len(kind := tokens.kind) == 1 and kind in operators:
            tokens.at += 1
            value = self._compute(first, _OPERATORS[kind], value, (yield self._factor()))
        return value

    def _factor(self) -> Recursion[Scalar]:
        tokens = self.tokens
        first = tokens.at
        self._budget.allowance += limits.STEPS_PER_OPERAND
        if tokens.accept("-"):
            return -(yield self._factor())  # type: ignore[no-any-return]
        if tokens.accept("+"):
            return (yield self._factor())  # type: ignore[no-any-return]
        base: Scalar = self._numeral() if tokens.kind == NUMBER else (yield self._atom())
        if self._juxtaposed(tokens.at):
            return self._compute(first, mul, base, (yield self._factor()))
        if tokens.accept("^"):
            return self._compute(first, power, base, (yield self._factor()))
        return base

    def _atom(self) -> Recursion[Scalar]:
        tokens = self.tokens
        first = tokens.at
        if tokens.kind == NUMBER:
            return self._numeral()
        if tokens.accept("√"):
            return self._compute(first, sqrt, (yield self._atom()))
        if tokens.accept("("):
            value: Scalar = yield self._sum()
            tokens.close(")", first, "an operator or `)` in this scalar")
            return value
        name = tokens.name("a scalar")
        if name in self.bound:
            raise ParseError(
                f"{name} is a {self.noun}, so it cannot be part of a scalar",
                (tokens.span(first), "a scalar is needed here"),
                notes=[f"to multiply t by a proof of Top, write scale({name}, t)"]
                * (self.noun == "proof"),
            )
        if tokens.kind == "(":
            if self._is_function(first):
                return self._compute(first, FUNCTIONS[name], (yield self._atom()))
            if not self._among_terms or (tokens.touching(tokens.at) and name not in self.given):
                raise ParseError(
                    f"{name} is not a function of scalars",
                    (tokens.span(first), ""),
                    notes=[f"the functions are {', '.join(FUNCTIONS)}"],
                )
        if name in self.given:
            return self.given[name]
        if name not in self.scalars:
            if name in self.proofs and name not in CONSTANTS and name not in self._starred():
                warn(_not_the_proof(name, tokens.span(first)))
            return CONSTANTS.get(name) or parameter(name)
        return look_up(self.scalars, name, tokens.span(first))

    def _starred(self) -> set[str]:
        """The small names that the statement puts before `.*`, and so plainly means as scalars."""
        if self._starred_names is not None:
            return self._starred_names
        tokens = self.tokens
        names = self._starred_names = set[str]()
        kinds, at, covered = tokens.kinds, tokens.at, -1
        while at and kinds[at - 1] not in STATEMENTS:
            at -= 1
        while kinds[at] != END and kinds[at] not in STATEMENTS:
            last = tokens.closers.get(at, at)
            if kinds[last + 1] == "." and kinds[last + 2] in ("*", "star"):
                covered = max(covered, last)
            if at <= covered and not tokens.text(at)[0].isupper():
                names.add(tokens.text(at))
            at += 1
        return names

    def _numeral(self) -> Scalar:
        tokens = self.tokens
        text = tokens.text(tokens.at)
        tokens.at += 1
        if (value := self._numerals.get(text)) is None:
            value = self._numerals[text] = self._compute(tokens.at - 1, _numeral, text)
        return value

    def _compute(self, first: int, function: Callable[..., Scalar], *arguments: object) -> Scalar:
        if self.skimming and function is not _numeral:
            return ONE
        try:
            return function(*arguments)
        except Error as error:
            raise error.at(self.tokens.span_from(first)) from None


def as_whole(value: Scalar, what: str, span: Span | None = None) -> int:
    if not isinstance(value, Rational) or value.value.q != 1:
        raise Error(f"{what} must be a whole number, not {sketch_scalar(value)}", (span, ""))
    return int(value)


def _not_the_proof(name: str, span: Span) -> Caution:
    return Caution(
        f"{name} is read as a scalar parameter here, not as the proof of that name",
        (span, ""),
        notes=[
            f"`*` multiplies by a scalar; {name} after a function f is \\x. {name} (f x)",
            f"if a parameter is meant, rename it, or declare it: scalar {name} = {name}",
        ],
    )


def _numeral(text: str) -> Scalar:
    if text.endswith("i"):
        return _numeral(text[:-1]) * IMAGINARY
    return Float(float(text[:-1])) if text.endswith("f") else decimal(text)
