"""The statements and expressions of OpenQASM, as they are read."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from logic.errors import Span
from quantum.circuits.expanding import Gate
from quantum.circuits.words import Word


class Name(NamedTuple):
    text: str
    span: Span


class Expression(NamedTuple):
    """In postfix order. An int is a whole number; a str is a real numeral, or an operator."""

    items: tuple[Item, ...]
    span: Span


class Type(NamedTuple):
    keyword: str
    size: Expression | None = None


class Selection(NamedTuple):
    """One index; a set of them; or a range, with a start, a step and an end that it includes."""

    form: str
    parts: tuple[Expression | None, ...]


ONE, SET, RANGE = "one", "set", "range"


@dataclass(eq=False)
class Subroutine:
    """`depth` is how far its blocks and calls nest."""

    name: Name
    parameters: list[tuple[Type, Name]]
    result: Type | None
    body: Block
    depth: int


class Invocation(NamedTuple):
    subroutine: Subroutine
    arguments: list[Expression]


# A Type is a cast.
Item: TypeAlias = int | str | Word | Name | Type | Selection | Invocation


class Apply(NamedTuple):
    span: Span
    gate: Gate
    name: str
    modifiers: list[tuple[str, Expression | None]]
    arguments: list[Expression]
    operands: list[Expression]


class Operate(NamedTuple):
    """A measurement, a reset, or with no `name` something that only names qubits."""

    span: Span
    name: str | None
    operands: list[Expression]
    target: Expression | None = None


class Declare(NamedTuple):
    """`qualifier` is `const`, `input` or nothing. An alias has no `type`."""

    span: Span
    type: Type | None
    name: Name
    value: Expression | None = None
    qualifier: str = ""


class Assign(NamedTuple):
    """Without a target, the value is dropped."""

    span: Span
    target: Expression | None
    value: Expression


class Branch(NamedTuple):
    """The first arm whose condition holds, or that has none, is taken."""

    span: Span
    arms: list[tuple[Expression | None, Block]]


class Retest(NamedTuple):
    """The `if` of OpenQASM 2, which is tested anew for each place of a whole register."""

    span: Span
    register: Expression
    value: int
    operation: Apply | Operate


class Loop(NamedTuple):
    span: Span
    type: Type
    counter: Name
    values: Selection | Expression
    body: Block


class Return(NamedTuple):
    span: Span
    value: Expression | None


Statement: TypeAlias = Apply | Operate | Declare | Assign | Branch | Retest | Loop | Return
Block: TypeAlias = list[Statement]
