"""Carrying statements out: each is written into the circuit, with its loops and calls unrolled."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterable, Sequence

from logic.errors import Error, Label, ParseError, Span
from logic.limits import QUBITS
from logic.support.blocks import errors_at
from logic.support.words import counted
from quantum.circuits import words
from quantum.circuits.circuits import MEASURE, Condition, Instruction
from quantum.circuits.counting import Counter
from quantum.circuits.expanding import Call, Expander, Modifier
from quantum.circuits.recording import ALWAYS, NEVER, Recorder, all_of
from quantum.circuits.statements import (
    SET,
    Apply,
    Assign,
    Block,
    Branch,
    Declare,
    Expression,
    Invocation,
    Loop,
    Name,
    Operate,
    Retest,
    Return,
    Statement,
)
from quantum.circuits.values import (
    Evaluator,
    Places,
    Scope,
    Sized,
    Value,
    Variable,
    defined_twice,
)
from quantum.circuits.words import Word

_LONGEST_PHYSICAL = 20
_CALLER = "called from here"


class _Returned(Exception):
    def __init__(self, value: Value | None) -> None:
        self.value = value


class Unroller(Evaluator):
    """The reader notes in `assigned` and `bit_names` the names that it has seen used so."""

    def __init__(self, version: int) -> None:
        super().__init__(Recorder(), version)
        self.assigned: set[str] = set()
        self.bit_names: set[str] = set()
        self._globals = self.scope.maps[0]
        self._constants: dict[str, Variable] = {}
        self._expander = Expander(self.recorder)
        self._body: list[Call] | None = None  # of the gate that is being defined
        self._entry_guards = 0  # those that were open when the running subroutine was called
        self._is_physical = False

    def run(self, statement: Statement) -> None:
        """One that is in no block."""
        self._foresee([statement])
        self._statement(statement)

    def gate_body(self, block: Block, parameters: list[Name], wires: list[Name]) -> list[Call]:
        names = {x.text: Variable([k], x.span) for k, x in enumerate(parameters)}
        names |= {x.text: Variable(Places([k], True, False), x.span) for k, x in enumerate(wires)}
        self._foresee(block)
        self._body = calls = list[Call]()
        self._block(block, names, ChainMap(self._constants))
        self._body = None
        return calls

    def _foresee(self, block: Block) -> None:
        """Refuses at once what would pass the limit only after a long time."""
        recorder = self.recorder
        for statement in block:
            if self.version == 3 and not isinstance(statement, Apply | Operate):
                counter = Counter(self.scope, self.assigned, self.bit_names, recorder.room)
                if (least := counter.statement(statement)) > recorder.room:
                    recorder.span = statement.span
                    recorder.reserve(least)

    def variable(self, name: Name, wanted: str) -> Variable:
        if name.text[0] != "$" or self._body is not None:
            return super().variable(name, wanted)
        count, number = self.recorder.circuit.qubits, int(name.text[1:_LONGEST_PHYSICAL])
        self._require_one_kind(physical=True)
        self.recorder.qubits(max(number + 1 - count, 0))
        return Variable(Places([number], True, False), name.span)

    def _require_one_kind(self, *, physical: bool) -> None:
        if self.recorder.circuit.qubits and physical != self._is_physical:
            raise Error("physical qubits, such as $0, are not supported beside declared ones")
        self._is_physical = physical

    def unknown(self, name: Name, wanted: str) -> Error:
        if self._body is not None and wanted == "register":
            return ParseError(f"{name.text} is not one of this gate's qubits", (name.span, ""))
        error = super().unknown(name, wanted)
        if self.version == 3 and name.text in self._globals:
            error.notes.append("a definition sees only its own names, and those that are `const`")
        return error

    def _block(self, block: Block, names: dict[str, Variable], outer: Scope | None = None) -> None:
        saved = self.scope
        self.scope = (saved if outer is None else outer).new_child(names)
        self.recorder.reserve(not block)
        try:
            for statement in block:
                self._statement(statement)
        finally:
            self.scope = saved

    def _statement(self, statement: Statement, condition: Condition | None = None) -> None:
        recorder = self.recorder
        recorder.span = statement.span
        try:
            if isinstance(statement, Apply):
                self._apply(statement, condition)
            elif isinstance(statement, Operate):
                self._operate_on(statement, condition)
            elif isinstance(statement, Retest):
                bits = self.places(statement.register, quantum=False).numbers
                tested = range(bits[0], bits[-1] + 1) if bits else range(0)
                self._statement(statement.operation, Condition(tested, statement.value))
            else:
                recorder.reserve(self.version == 3)
                self._classical(statement)
        except Error as error:
            raise error.at(statement.span) from None

    def _classical(self, statement: Declare | Assign | Branch | Loop | Return) -> None:
        match statement:
            case Declare():
                self._declare(statement)
            case Assign():
                self._assign(statement)
            case Branch():
                self._branch(statement)
            case Loop():
                self._loop(statement)
            case Return(value=value):
                if any(self.recorder.guards[self._entry_guards :]):
                    raise Error("`return` under a condition on measured bits is not supported")
                raise _Returned(value and self.value(value))

    def _apply(self, statement: Apply, condition: Condition | None) -> None:
        span, gate, name = statement[:3]
        modifiers: tuple[Modifier, ...] = ()
        controls = 0
        if statement.modifiers:
            modifiers = tuple([self._modifier(*modifier) for modifier in statement.modifiers])
            controls = sum(len(modifier.controls) for modifier in modifiers)
        formulas = tuple(map(self.formula, statement.arguments))
        operands = [(self.places(x, quantum=True), x.span) for x in statement.operands]
        if not gate.qubits and not controls and gate.body is None:
            operands = []  # the phase is the same whichever qubits `gphase` names
        for needed, given, what in (
            (gate.parameters, len(formulas), "parameter"),
            (gate.qubits + controls, len(operands), "qubit"),
        ):
            if needed != given:
                name += f" with {counted(controls, 'control')}" * bool(controls)
                raise ParseError(f"{name} takes {counted(needed, what)}, but is given {given}")
        registers = [operand for operand in operands if operand[0].whole]
        count = _common_size(registers) if registers else 1
        if self.version == 3 and (not count or self._body is not None):
            self.recorder.reserve(1)
        for k in range(count):
            qubits = tuple([x.numbers[k if x.whole else 0] for x, _ in operands])
            if len(set(qubits)) < len(qubits):
                again = next(j for j, qubit in enumerate(qubits) if qubit in qubits[:j])
                raise ParseError(f"{name} is given the same qubit twice", (operands[again][1], ""))
            call = Call(gate, formulas, qubits, span, modifiers)
            if self._body is None:
                self.recorder.add(self._expander.steps(call), condition)
            else:
                self._body.append(call)

    def _modifier(self, keyword: str, argument: Expression | None) -> Modifier:
        if keyword in ("inv", "pow"):
            return Modifier(exponent=self.formula(argument) if argument else ("1", "~"))
        count = self.number(argument) if argument else 1
        if not 0 < count <= QUBITS:
            raise Error(f"the number of controls must be from 1 to {QUBITS:,}")
        return Modifier((int(keyword == "ctrl"),) * count)

    def _operate_on(self, statement: Operate, condition: Condition | None) -> None:
        _, name, operands, target = statement
        places = [self.places(operand, quantum=True) for operand in operands]
        if name is None:
            self.recorder.reserve(self.version == 3)
            return
        qubits = places[0].numbers
        bits: Iterable[int] = [-1] * len(qubits)
        if target:
            bits = (cells := self.places(target, quantum=False)).numbers
            _common_size([(places[0], operands[0].span), (cells, target.span)])
        elif name == MEASURE:
            bits = self.recorder.scratch(len(qubits))
        self.recorder.reserve(len(qubits) or 1)
        steps = [Instruction(name, (q,), None, bit=b) for q, b in zip(qubits, bits, strict=True)]
        self.recorder.add(steps, condition)

    def _declare(self, statement: Declare) -> None:
        _, declared, name, given, qualifier = statement
        recorder, names = self.recorder, self.scope.maps[0]
        if name.text in names:
            raise defined_twice(name.text, name.span, names[name.text].span)
        recorder.span, mark = name.span, recorder.mark()
        kind, value = declared and self.sized(declared), given and self.value(given)
        if kind is None:
            if not isinstance(value, Places):
                raise Error("`let` names qubits or bits, and nothing else")
            variable = Variable(value, name.span)
        elif qualifier == "input":
            if kind.keyword not in ("float", "angle"):
                raise Error(f"an `input` of type `{kind.keyword}` is not supported")
            variable = Variable([recorder.parameter(name.text)], name.span)
        elif kind.keyword == "qubit":
            self._require_one_kind(physical=False)
            qubits = recorder.qubits(1 if kind.size is None else kind.size)
            variable = Variable(Places(qubits, True, kind.size is not None), name.span)
        elif qualifier == "const" and value is not None:
            variable = Variable(fixed := self.converted(value, kind), name.span)
            if isinstance(fixed, Word) and any(fixed.bits):
                raise Error("a `const` cannot depend on a measurement")
        else:
            variable = self._new(name, kind, value, mark, is_global=names is self._globals)
        if given and kind and kind.keyword in ("float", "angle"):
            self.warn_if_truncated(given.span)
        names[name.text] = variable
        if qualifier and names is self._globals:
            self._constants[name.text] = variable

    def _new(
        self,
        name: Name,
        kind: Sized,
        value: Value | None,
        mark: tuple[int, int] | None = None,
        *,
        is_global: bool = False,
    ) -> Variable:
        recorder = self.recorder
        if kind.keyword != "bit":
            stored = self._kept(self.converted(0 if value is None else value, kind))
            return Variable(stored, name.span, kind, len(recorder.guards))
        size = 1 if kind.size is None else kind.size
        bits = recorder.register(size) if is_global else recorder.scratch(size)
        if value is not None:
            self._write(bits, value, mark)
        return Variable(Places(bits, False, kind.size is not None), name.span)

    def _kept(self, value: Value) -> Value:
        if isinstance(value, Word):
            return Word(tuple(map(self.recorder.kept, value.bits)), value.signed)
        return value

    def _write(self, bits: Sequence[int], value: Value, mark: tuple[int, int] | None) -> None:
        tests = words.word(self.word(self.converted(value, Sized("bit", len(bits))))).bits
        self.recorder.hand_over(bits, tests, mark or self.recorder.mark())

    def _assign(self, statement: Assign) -> None:
        _, target, given = statement
        if target is None:
            if isinstance(call := given.items[0], Invocation):
                self.invoke(call)
            return
        mark, name = self.recorder.mark(), target.items[0]
        assert isinstance(name, Name)
        value, variable = self.value(given), self.variable(name, "variable")
        if isinstance(variable.value, Places):
            self._write(self.places(target, quantum=False).numbers, value, mark)
            return
        if variable.type is None:
            raise Error(f"{name.text} cannot be assigned to", (name.span, ""))
        if len(target.items) > 1:
            raise Error(f"assigning to some bits of a `{variable.type.keyword}` is not supported")
        new = self.converted(value, variable.type)
        if isinstance(new, list):
            self.warn_if_truncated(given.span)
        if guard := all_of(self.recorder.guards[variable.guards :]):
            if isinstance(new, list):
                raise Error("a real number that depends on a measurement is not supported")
            new = words.either(self.recorder, guard, new, self.word(variable.value))
        if guard is not NEVER:
            variable.value = self._kept(new)

    def _branch(self, statement: Branch) -> None:
        recorder, open_guards = self.recorder, len(self.recorder.guards)
        for k, (condition, block) in enumerate(statement.arms, 1):
            with errors_at(condition and condition.span):
                value = True if condition is None else self.word(self.value(condition))
            if (test := words.truth(recorder, value)) is NEVER:
                recorder.reserve(k > 1)
            elif test == ALWAYS:
                self._block(block, {})
                break
            else:
                recorder.enter(test)
                self._block(block, {})
                if k < len(statement.arms):
                    recorder.enter(recorder.negation(recorder.leave()))
        while len(recorder.guards) > open_guards:
            recorder.leave()

    def _loop(self, loop: Loop) -> None:
        kind, chosen = self.sized(loop.type), loop.values
        values: Sequence[Value]
        if isinstance(chosen, Expression):
            if not isinstance(bits := self._kept(self.word(self.value(chosen))), Word):
                raise Error("a loop takes a range, a set or bits", (chosen.span, ""))
            values = [Word((bit,)) for bit in bits.bits]
        elif chosen.form == SET:
            values = [self._kept(self.value(part)) for part in chosen.parts if part]
        else:
            values = self.members(chosen)
        for value in self.recorder.passes(values):
            counter = Variable(self.converted(value, kind), loop.counter.span)
            self._block(loop.body, {loop.counter.text: counter})

    def invoke(self, invocation: Invocation) -> Value | None:
        (routine, arguments), recorder = invocation, self.recorder
        name, span, outer = routine.name.text, recorder.span, ChainMap(self._constants)
        if len(arguments) != len(routine.parameters):
            needed = counted(len(routine.parameters), "argument")
            raise ParseError(f"{name} takes {needed}, but is given {len(arguments)}")
        values = [self.value(argument) for argument in arguments]
        saved = self.scope, self._entry_guards
        self.scope, self._entry_guards = outer, len(recorder.guards)
        names: dict[str, Variable] = {}
        qubits: list[int] = []
        for (kind, own), value, given in zip(routine.parameters, values, arguments, strict=True):
            with errors_at(given.span):
                names[own.text] = self._argument(own, self.sized(kind), value, qubits)
        result = None
        try:
            self._block(routine.body, names)
        except _Returned as returned:
            result = returned.value
        except Error as error:
            error.labels[1:] = [x for x in error.labels[1:] if x.text != _CALLER]
            error.labels += [Label(span, _CALLER)] if span else []
            raise
        recorder.span = span
        if (result is None) != (routine.result is None):
            raise Error(
                f"{name} {'ends without' if result is None else 'has no type for'} a result"
            )
        if result is not None and routine.result:
            result = self.converted(result, self.sized(routine.result))
        self.scope, self._entry_guards = saved
        return result

    def _argument(self, name: Name, kind: Sized, value: Value, qubits: list[int]) -> Variable:
        if kind.keyword != "qubit":
            return self._new(name, kind, value)
        size = 1 if kind.size is None else kind.size
        if not (isinstance(value, Places) and value.quantum and len(value.numbers) == size):
            raise ParseError(f"expected {counted(size, 'qubit')} for {name.text}")
        if not set(qubits).isdisjoint(value.numbers):
            raise ParseError("the same qubit is given twice")
        qubits += value.numbers
        return Variable(value._replace(whole=kind.size is not None), name.span)


def _common_size(registers: list[tuple[Places, Span]]) -> int:
    sizes = [len(places.numbers) for places, _ in registers]
    for k, size in enumerate(sizes):
        if size != sizes[0]:
            labels = ((registers[j][1], f"this has size {sizes[j]}") for j in (k, 0))
            raise ParseError("the operands differ in size", *labels)
    return sizes[0]
