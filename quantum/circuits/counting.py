"""How many operations a statement comes to at least, found without writing it out."""

from __future__ import annotations

from collections.abc import Set
from contextlib import suppress

from logic.errors import Error
from quantum.circuits.recording import Recorder
from quantum.circuits.statements import (
    Apply,
    Assign,
    Block,
    Branch,
    Declare,
    Expression,
    Invocation,
    Loop,
    Name,
    Return,
    Selection,
    Statement,
    Subroutine,
    Type,
)
from quantum.circuits.values import Evaluator, Places, Scope, Value, Variable

# So many passes and calls are looked at one by one. The others are counted all alike.
_EFFORT = 20_000


class Counter(Evaluator):
    """It knows the values of the names that nothing assigns to. `bits` name classical bits."""

    def __init__(self, scope: Scope, assigned: Set[str], bits: Set[str], room: int) -> None:
        super().__init__(Recorder(), 3)
        self.scope, self._outermost = scope.new_child(), scope
        self._assigned, self._bits, self._room = assigned, bits, room
        self._effort, self._doubts = _EFFORT, 0
        self._calls: dict[Subroutine, tuple[int, bool]] = {}

    def invoke(self, invocation: Invocation) -> Value | None:
        raise Error("not known yet")

    def variable(self, name: Name, wanted: str) -> Variable:
        found = super().variable(name, wanted)
        if name.text in self._assigned or isinstance(found.value, Places):
            raise Error("not known yet")
        return found

    def _bind(self, name: Name, kind: Type | None, given: Expression | int | None) -> Variable:
        """A name whose value is not known stands for no bits."""
        if kind and given is not None:
            with suppress(Error):
                value = given if isinstance(given, int) else self.value(given)
                return Variable(self.converted(value, self.sized(kind)), name.span)
        return Variable(Places((), False), name.span)

    def block(self, block: Block, names: dict[str, Variable], outer: Scope | None = None) -> int:
        saved = self.scope
        self.scope = (saved if outer is None else outer).new_child(names)
        total = sum(map(self.statement, block))
        self.scope = saved
        return max(total, 1)

    def statement(self, statement: Statement) -> int:
        match statement:
            case Apply():
                return statement.gate.size
            case Loop():
                return 1 + self._loop(statement)
            case Branch():
                return 1 + self._branch(statement)
            case Declare(name=name):
                self.scope[name.text] = self._bind(name, statement.type, statement.value)
        value = statement.value if isinstance(statement, Declare | Assign | Return) else None
        calls = [item for item in value.items if isinstance(item, Invocation)] if value else []
        return 1 + sum(map(self._call, calls))

    def _branch(self, branch: Branch) -> int:
        """Under a condition on bits alone, every arm is written out."""
        counts = [self.block(block, {}) for _, block in branch.arms]
        tests = [test for test, _ in branch.arms if test]
        names = [{x.text for x in test.items if isinstance(x, Name)} for test in tests]
        if all(used and used <= self._bits for used in names):
            return sum(counts)
        return min(counts) if len(tests) < len(counts) else 0

    def _loop(self, loop: Loop) -> int:
        name, kind, chosen = loop.counter, loop.type, loop.values
        try:
            values = self.members(chosen) if isinstance(chosen, Selection) else ()
        except Error:
            self._doubts += 1
            return 0
        doubts = self._doubts
        each = self.block(loop.body, {name.text: self._bind(name, None, None)})
        total = len(values[: self._room + 1]) * each
        for value in values if self._doubts > doubts else ():
            if total > self._room or not self._can_look_closer():
                break
            counter = self._bind(name, kind, value)
            total += max(self.block(loop.body, {name.text: counter}) - each, 0)
        return total

    def _call(self, call: Invocation) -> int:
        routine, outer = call.subroutine, self._outermost
        if routine not in self._calls:
            doubts = self._doubts
            unknown = {name.text: self._bind(name, None, None) for _, name in routine.parameters}
            self._calls[routine] = self.block(routine.body, unknown, outer), self._doubts > doubts
        least, varies = self._calls[routine]
        self._doubts += varies
        if not varies or least > self._room or not self._can_look_closer():
            return least
        pairs = zip(routine.parameters, call.arguments, strict=False)
        names = {name.text: self._bind(name, kind, given) for (kind, name), given in pairs}
        return self.block(routine.body, names, outer)

    def _can_look_closer(self) -> bool:
        self._effort -= 1
        return self._effort > 0
