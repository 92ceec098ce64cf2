"""What names stand for, and the values of expressions."""

from __future__ import annotations

import math
from collections import ChainMap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from logic.errors import Error, LimitError, ParseError, Span
from logic.support.blocks import errors_at
from logic.support.cautions import Caution, warn
from logic.support.words import counted
from quantum import limits
from quantum.circuits import words
from quantum.circuits.angles import Angle, Formula
from quantum.circuits.expressions import FUNCTIONS, INFIXES, PREFIXES
from quantum.circuits.recording import Recorder
from quantum.circuits.statements import ONE, RANGE, Expression, Invocation, Name, Selection, Type
from quantum.circuits.words import Word

_CONSTANTS: dict[str, Formula] = {
    "π": ("pi",),
    **dict.fromkeys(("tau", "τ"), ("2", "pi", "*")),
    **dict.fromkeys(("euler", "ℇ"), ("1", "exp")),
}
_ON_REALS = {"+": "+", "-": "-", "*": "*", "/": "/", "**": "^"}
_USUAL_WIDTH = 64


class Places(NamedTuple):
    """Qubits or classical bits: a register, or if it is not `whole`, a single one."""

    numbers: Sequence[int]
    quantum: bool
    whole: bool = True


# A list is the formula of a real number, which the operators extend in place.
Value: TypeAlias = Places | Word | int | list[Any]


class Sized(NamedTuple):
    keyword: str
    size: int | None


@dataclass
class Variable:
    """It was declared inside so many `guards`."""

    value: Value
    span: Span
    type: Sized | None = None  # if it can be assigned
    guards: int = 0


Scope: TypeAlias = ChainMap[str, Variable]


class Evaluator:
    def __init__(self, recorder: Recorder, version: int) -> None:
        self.recorder, self.version = recorder, version
        self.scope: Scope = ChainMap()
        self._truncations: dict[Span, bool] = {}

    def invoke(self, invocation: Invocation) -> Value | None:
        raise NotImplementedError

    def variable(self, name: Name, wanted: str) -> Variable:
        for names in self.scope.maps:
            if name.text in names:
                return names[name.text]
        if name.text in _CONSTANTS and self.version == 3:
            return Variable(list(_CONSTANTS[name.text]), name.span)
        raise self.unknown(name, wanted)

    def unknown(self, name: Name, wanted: str) -> Error:
        return ParseError(f"there is no {wanted} called {name.text}", (name.span, ""))

    def value(self, expression: Expression, wanted: str = "variable") -> Value:
        items, stack = expression.items, list[Value]()
        if self.version == 3 and len(items) >= limits.BITS_PER_OPERATION:
            self.recorder.reserve(len(items) // limits.BITS_PER_OPERATION)
        try:
            for item in items:
                if isinstance(item, Name):
                    found = self.variable(item, wanted).value
                    stack.append(found.copy() if isinstance(found, list) else found)
                elif isinstance(item, str):
                    self._operate(item, stack, expression.span)
                elif isinstance(item, Selection):
                    stack[-1] = self.selected(stack[-1], item, expression)
                elif isinstance(item, Type):
                    stack[-1] = self.converted(stack[-1], self.sized(item))
                elif not isinstance(item, Invocation):
                    stack.append(item)
                elif (result := self.invoke(item)) is None:
                    raise Error(f"{item.subroutine.name.text} returns no value")
                else:
                    stack.append(result)
        except Error as error:
            raise error.at(expression.span) from None
        return stack[0]

    def _operate(self, item: str, stack: list[Value], span: Span) -> None:
        if item in INFIXES:
            right = stack.pop()
            stack[-1] = self._binary(item, stack[-1], right, span)
        elif item in PREFIXES:
            if isinstance(stack[-1], list) and PREFIXES[item] == "-":
                stack[-1].append("~")
            else:
                stack[-1] = words.unary(self.recorder, PREFIXES[item], self.word(stack[-1]))
        elif item in ("floor", "ceiling"):
            stack[-1] = [str((math.floor if item == "floor" else math.ceil)(self.float(stack[-1])))]
        elif item in FUNCTIONS:
            stack[-1] = self.real(stack[-1])
            self.real(stack[-1]).append(item)
        else:
            stack.append([item])

    def _binary(self, sign: str, left: Value, right: Value, span: Span) -> Value:
        if sign == "++":
            if isinstance(left, Places) and isinstance(right, Places):
                numbers = (*left.numbers, *right.numbers)
                if left.quantum == right.quantum and len(set(numbers)) == len(numbers):
                    return Places(numbers, left.quantum)
            raise Error("`++` joins two registers of one kind that do not overlap")
        is_real = isinstance(left, list) or isinstance(right, list)
        if is_real and sign in words.COMPARISONS:
            return words.COMPARISONS[sign](self.float(left), self.float(right))
        if (is_real and sign in _ON_REALS) or (sign == "**" and self.whole(right) < 0):
            formula = self.real(left)
            formula += [*self.real(right), _ON_REALS[sign]]
            return formula
        x, y = self.word(left), self.word(right)
        result = words.binary(self.recorder, sign, x, y)
        if sign == "/" and self.whole(x) % self.whole(y):
            self._truncations.setdefault(span, False)
        return result

    def word(self, value: Value) -> Word | int:
        if isinstance(value, list):
            raise Error("expected a whole number or bits, but this is a real number")
        if not isinstance(value, Places):
            return value
        if value.quantum:
            raise Error("expected a number or bits, but these are qubits")
        self.recorder.reserve(len(value.numbers) // limits.BITS_PER_OPERATION)
        return Word(tuple(map(self.recorder.read, value.numbers)))

    def whole(self, value: Value) -> int:
        if (number := words.known(self.word(value))) is None:
            raise Error("a number that depends on a measurement is not supported here")
        return int(number)

    def real(self, value: Value) -> list[Any]:
        return value if isinstance(value, list) else [str(self.whole(value))]

    def angle(self, value: Value) -> Angle:
        if any(isinstance(item, int) for item in self.real(value)):
            raise Error("a gate's parameter can only be used in the parameters of gates")
        return Angle(tuple(self.real(value)), (), self.recorder.span)

    def float(self, value: Value) -> float:
        if math.isnan(number := self.angle(value).value):
            raise Error("an `input` has no value, so it can only be used in the angles of gates")
        return number

    def number(self, expression: Expression) -> int:
        if len(expression.items) == 1 and type(only := expression.items[0]) is int:
            return only
        with errors_at(expression.span):
            return self.whole(self.value(expression))

    def formula(self, expression: Expression) -> Formula:
        with errors_at(expression.span):
            formula = tuple(self.real(self.value(expression, "parameter")))
        self.warn_if_truncated(expression.span)
        return formula

    def warn_if_truncated(self, span: Span) -> None:
        if self._truncations and self._truncations.get(span) is False:
            self._truncations[span] = True
            message = "in OpenQASM 3, `/` between whole numbers drops the remainder"
            warn(Caution(message, (span, ""), notes=["write 1.0/2 for a half"]))

    def places(self, expression: Expression, *, quantum: bool) -> Places:
        found = self.value(expression, "register")
        if isinstance(found, Places) and found.quantum == quantum:
            return found
        labels = [(expression.span, "")]
        if isinstance(name := expression.items[0], Name) and name.text in self.scope:
            labels.append((self.scope[name.text].span, "declared here"))
        text = name.text if isinstance(name, Name) else "this"
        raise ParseError(
            f"{text} is not a {'quantum' if quantum else 'classical'} register", *labels
        )

    def sized(self, declared: Type) -> Sized:
        if declared.size is None:
            return Sized(declared.keyword, None)
        if (size := self.number(declared.size)) < 0:
            raise ParseError("a size cannot be negative", (declared.size.span, ""))
        if size > limits.CLASSICAL_BITS and declared.keyword != "qubit":
            message = f"there are more than the limit of {limits.CLASSICAL_BITS:,} classical bits"
            raise LimitError(message, (declared.size.span, ""))
        return Sized(declared.keyword, size)

    def converted(self, value: Value, into: Sized) -> Word | int | list[Any]:
        keyword, size = into
        if keyword in ("float", "angle"):
            angle = self.angle(value)
            if keyword == "angle" and (turns := math.floor(self.float(value) / math.tau)):
                angle = self.angle([angle, str(2 * turns), "pi", "*", "-"])
            return [angle]
        if isinstance(value, list) and keyword != "bit":
            value = self.float(value) != 0 if keyword == "bool" else int(self.float(value))
        number = self.word(value)
        if keyword == "bool":
            return Word((words.truth(self.recorder, number),))
        if keyword == "bit":
            size = 1 if size is None else size
            if isinstance(number, int) and not -(1 << size) <= 2 * number < 2 << size:
                raise Error(f"this number does not fit in {counted(size, 'bit')}")
            if isinstance(number, Word) and not number.signed and len(number.bits) != size:
                raise Error(f"expected {counted(size, 'bit')}, but is given {len(number.bits)}")
        if size is None:
            fixed = words.known(number)
            if fixed is not None:
                return int(fixed) % 2**_USUAL_WIDTH if keyword == "uint" and fixed < 0 else fixed
            if keyword == "int" or not words.word(number).signed:
                return number
            size = _USUAL_WIDTH
        self.recorder.reserve(size // limits.BITS_PER_OPERATION)
        return Word(words.word(number).resized(size), keyword == "int")

    def members(self, selection: Selection, length: int | None = None) -> Sequence[int]:
        """With a `length`, they are indices: an end may be left out, or be counted backwards."""
        numbers = [part and self.number(part) for part in selection.parts]
        if length is not None:
            ends = (0, 2) if selection.form == RANGE else range(len(numbers))
            for k in ends:
                if (index := numbers[k]) is not None:
                    if not -length <= index < length:
                        raise IndexError
                    numbers[k] = index % length
        if selection.form != RANGE:
            return [number for number in numbers if number is not None]
        start, step, end = numbers
        if step == 0:
            raise Error("the step of a range cannot be 0")
        step = step or 1
        if length is not None:
            first, last = (0, length - 1)[:: 1 if step > 0 else -1]
            start, end = first if start is None else start, last if end is None else end
        if start is None or end is None:
            raise Error("the range of a loop needs both of its ends")
        return range(start, end + (1 if step > 0 else -1), step)

    def selected(self, value: Value, selection: Selection, whole: Expression) -> Value:
        if isinstance(value, Places) and value.whole and selection.form == ONE:  # the usual case
            index = self.number(selection.parts[0] or whole)
            if 0 <= index < len(value.numbers):
                return Places((value.numbers[index],), value.quantum, False)
            selection = Selection(ONE, (Expression((index,), whole.span),))
        first = whole.items[0]
        name = first.text if isinstance(first, Name) and len(whole.items) == 2 else "the register"
        if isinstance(value, Places):
            unit = "qubit" if value.quantum else "bit"
            if not value.whole:
                raise ParseError(f"{name} is one {unit}, so it has no index")
            size = len(value.numbers)
        else:
            number, unit = self.word(value), "bit"
            bits = number.bits if isinstance(number, Word) else ()
            bits = bits or words.word(number).resized(_USUAL_WIDTH)
            size = len(bits)
        try:
            indices = self.members(selection, size)
        except IndexError:
            message = f"the index is out of range: {name} has {counted(size, unit)}"
            raise ParseError(message) from None
        if selection.form != ONE:
            self.recorder.reserve(len(indices) // limits.BITS_PER_OPERATION)
            if not indices:
                raise ParseError("the slice is empty")
        if not isinstance(value, Places):
            return Word(tuple([bits[k] for k in indices]))
        if len(set(indices)) < len(indices):
            raise ParseError(f"the same {unit} is chosen twice")
        return Places([value.numbers[k] for k in indices], value.quantum, selection.form != ONE)


def defined_twice(name: str, span: Span, first: Span) -> ParseError:
    notes = ["its file is included twice"] * (span == first)
    labels = [(span, ""), (first, "defined here")][: 2 - len(notes)]
    return ParseError(f"{name} is already defined", *labels, notes=notes)
