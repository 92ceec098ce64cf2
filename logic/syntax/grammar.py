"""The grammar that the calculi share: variables, contexts, λ, `let` and linear combinations."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, ClassVar, Final, Generic, TypeVar, cast

from logic.errors import ParseError, Span
from logic.scalars import MINUS_ONE, Scalar
from logic.support.compiling import mypyc_attr
from logic.support.recursion import Recursion, require_depth, run
from logic.syntax.scalar_parser import ScalarParser
from logic.syntax.scope import ContextName
from logic.syntax.tokens import Tokens

T = TypeVar("T")
P = TypeVar("P")
R = TypeVar("R")

# Only one in this many levels of brackets and binders goes through `run`, since that is slower.
_LEVELS_ON_STACK: Final = 8


class Variables:
    """For each name in scope, the levels of its binders. A hypothesis has its name instead."""

    def __init__(self) -> None:
        self._levels: dict[str, list[int | str]] = {}
        self.depth = 0

    def __contains__(self, name: object) -> bool:
        return name in self._levels

    def __len__(self) -> int:
        return len(self._levels)

    def assume(self, names: Iterable[str]) -> None:
        self._levels.update({name: [name] for name in names})

    def meaning(self, name: str) -> int | str:
        """The de Bruijn index of a name in scope, or the hypothesis."""
        level = self._levels[name][-1]
        return level if isinstance(level, str) else self.depth - 1 - level

    def under(self, names: Sequence[str], body: Recursion[T], named: bool = False) -> Recursion[T]:
        """Read with the names bound; if `named`, they are like hypotheses and have no index."""
        depth = self.depth
        for name in names:
            self._levels.setdefault(name, []).append(name if named else self.depth)
            self.depth += not named
        found = yield from body
        self.depth = depth
        for name in names:
            self._levels[name].pop()
            if not self._levels[name]:
                del self._levels[name]
        return found


class Declared:
    def __init__(self, name: str, span: Span, prop: Any) -> None:
        self.name, self.span, self.prop = name, span, prop


@mypyc_attr(allow_interpreted_subclasses=True)
class Grammar(Generic[T, P]):
    """Reads terms `T` and propositions `P` at the cursor of `tokens`."""

    free_names: ClassVar[bool] = False  # whether a term may use names that nothing declares

    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens
        self.bound = Variables()
        self.hypotheses: dict[str, P] = {}
        self._nesting = 0

    def subterm(self) -> Recursion[T]:
        raise NotImplementedError

    def prop(self) -> P:
        raise NotImplementedError

    def prop_of_variable(self, *, before_dot: bool = False) -> P:
        return self.prop()

    def term(self) -> T:
        return self.whole(self.subterm())

    def annotation(self) -> P | None:
        """`: A`, if that is next."""
        return self.prop() if self.tokens.accept(":") else None

    def declaration(self) -> Recursion[tuple[P | None, T]]:
        """`: A = t` or `= t`, as they follow the name in a definition."""
        declared = self.annotation()
        self.tokens.expect("=", "`=`" if declared else "`:` or `=`")
        return declared, (yield from self.subterm())

    def whole(self, reading: Recursion[R]) -> R:
        return run(reading)

    def assume(self, names: Iterable[str]) -> None:
        self.bound.assume(names)

    def context(self) -> dict[str, P]:
        """`x : A, y : B |-`, with the turnstile; the names are in scope from here on."""
        while not self.tokens.accept("|-"):
            if self.hypotheses:
                self.tokens.expect(",", "`,` or `|-`")
            self.hypothesis()
        return self.hypotheses

    def hypothesis(self) -> str:
        tokens = self.tokens
        name = ContextName(tokens.name("the name of a hypothesis"))
        name.span = tokens.span(tokens.at - 1)
        if name in self.hypotheses:
            raise ParseError(f"the context has two hypotheses called {name}", (name.span, ""))
        tokens.expect(":")
        self.hypotheses[name] = self.prop_of_variable()
        self.assume([name])
        return name

    def binder(self, wanted: str = "the name of a variable", before_dot: bool = True) -> Declared:
        """`x`, `x : A` or `(x : A)`."""
        tokens, prop = self.tokens, None
        opening, bracketed = tokens.at, tokens.accept("(")
        name = tokens.name("the name of a variable" if bracketed else wanted)
        span = tokens.span(tokens.at - 1)
        if tokens.kind == ":" or (bracketed and not self.free_names):
            tokens.expect(":")
            prop = self.prop_of_variable(before_dot=before_dot and not bracketed)
        if bracketed:
            tokens.close(")", opening)
        return Declared(name, span, prop)


class Operators:
    """The kinds of token that go on with a term."""

    def __init__(
        self, operands: Iterable[str], infixes: str, suffixes: str = "", extensions: str = ""
    ) -> None:
        self.operands = set(operands)  # those that start an argument
        self.extensions = set(extensions)  # and those that may, on a closer look
        self.suffixes = set(suffixes)  # operators that bind tighter than application
        self.infixes = set(infixes)  # and those just looser, which group to the right


@mypyc_attr(allow_interpreted_subclasses=True)
class LinearGrammar(Grammar[T, P]):
    """For a calculus with sums and multiples. A subclass reads operands and builds terms."""

    scalars: ScalarParser

    def __init__(self, tokens: Tokens, operators: Operators) -> None:
        super().__init__(tokens)
        self.operators = operators

    def applied(self, function: T, argument: T, span: Span) -> T:
        raise NotImplementedError

    def scaled(self, factor: Scalar | None, operand: T, span: Span) -> T:
        raise NotImplementedError

    def prefixes(self) -> Sequence[tuple[int, Scalar | None]]:
        return self.scalars.prefixes()

    def leaf(self, is_argument: bool) -> T | None:
        """An operand with no term inside it, if one is next."""
        raise NotImplementedError

    def applied_to_next(self, function: T, start: int) -> Recursion[T | None]:
        """For the tokens of `extensions`: the operand so far with what follows, if it goes on."""
        raise NotImplementedError

    def suffixed(self, operand: T, start: int) -> T:
        """The operand with the `suffixes` that follow it."""
        raise NotImplementedError

    def compound(self) -> Recursion[T]:
        raise NotImplementedError

    def tensor(self, span: Span) -> T:
        """The function that `⊗` applies."""
        raise NotImplementedError

    def joined(self, left: T, operator: int, right: T, span: Span) -> T:
        """For the token of one of the `infixes`."""
        return self.applied(self.applied(self.tensor(span), left, span), right, span)

    def summed(self, summands: list[tuple[T, Span]]) -> T:
        """Each summand comes with the span of the sum so far."""
        raise NotImplementedError

    def abstraction(self, binder: Declared, body: T, span: Span) -> T:
        raise NotImplementedError

    def ascribed(self, term: T, prop: P) -> T:
        """The term, if its meaning depends on what it is said to prove."""
        return term

    def subterm(self) -> Recursion[T]:
        """Sums, tensors, products and applications; only brackets and binders recurse."""
        tokens, kinds, operators = self.tokens, self.tokens.kinds, self.operators
        first = tokens.at
        summands: list[tuple[T, Span]] = []
        # Operators that still wait for their right operand: a scalar, or the left of an infix.
        waiting: list[tuple[int, Scalar | T | None]] = []
        infixes: list[int] = []
        while True:
            waiting += self.prefixes()
            start = tokens.at
            operand: T | None = None
            while True:
                at = tokens.at
                if (piece := self.leaf(operand is not None)) is None:
                    self._nesting += 1
                    if self._nesting % _LEVELS_ON_STACK:
                        piece = yield from self.compound()
                    else:
                        require_depth(self._nesting)
                        piece = cast(T, (yield self.compound()))
                    self._nesting -= 1
                if kinds[tokens.at] in operators.suffixes:
                    piece = self.suffixed(piece, at)
                if operand is not None:
                    piece = self.applied(operand, piece, tokens.span_from(start))
                operand = piece
                while (kind := kinds[tokens.at]) in operators.extensions:
                    if (longer := (yield from self.applied_to_next(operand, start))) is None:
                        break
                    operand = longer
                if kind not in operators.operands:
                    break
            if kind in operators.infixes:
                waiting.append((start, operand))
                infixes.append(tokens.at)
                tokens.at += 1
                continue
            while waiting:
                start, left = waiting.pop()
                span = tokens.span_from(start)
                if left is None or isinstance(left, Scalar):
                    operand = self.scaled(left, operand, span)
                else:
                    operand = self.joined(left, infixes.pop(), operand, span)
            if (sign := kinds[tokens.at]) != "+" and sign != "-":
                self.scalars.refuse_operator()
                if not summands:
                    return operand
                return self.summed([*summands, (operand, tokens.span_from(first))])
            summands.append((operand, tokens.span_from(first)))
            if sign == "-":
                waiting.append((tokens.at, MINUS_ONE))
            tokens.at += 1

    def function(self) -> Recursion[T]:
        """`λx y. t`."""
        tokens = self.tokens
        binders: list[tuple[int, Declared]] = tokens.binders(
            self._next_binder, free_names=self.free_names
        )
        self.bound.depth -= len(binders)
        term: T = yield from self.bound.under([x.name for _, x in binders], self.subterm())
        while binders:
            start, binder = binders.pop()
            term = self.abstraction(binder, term, tokens.span_from(start))
        return term

    def _next_binder(self) -> Declared:
        binder = self.binder()
        self.bound.depth += 1  # the next annotation is under this binder
        return binder

    def let(self) -> Recursion[T]:
        tokens = self.tokens
        first = tokens.at
        tokens.at += 1
        binder = self.binder(before_dot=False)
        if binder.prop is None and tokens.accept(":"):
            binder.prop = self.prop_of_variable()
        tokens.expect("=")
        value = yield from self.subterm()
        tokens.close("in", first)
        body = yield from self.bound.under([binder.name], self.subterm())
        span = tokens.span_from(first)
        value = value if binder.prop is None else self.ascribed(value, binder.prop)
        return self.applied(self.abstraction(binder, body, span), value, span)
