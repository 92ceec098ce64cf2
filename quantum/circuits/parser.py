"""Reading the statements of OpenQASM 2, and refusing those that have no meaning."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple, TypeVar

from logic import limits as logic_limits
from logic.errors import LimitError, ParseError, Source, Span
from logic.support.words import counted
from quantum import limits
from quantum.circuits import qelib
from quantum.circuits.angles import Formula, read_formula
from quantum.circuits.circuits import MEASURE, RESET, Circuit, Condition, Instruction
from quantum.circuits.expanding import Call, Expander, Gate
from quantum.circuits.includes import Includes, library_named
from quantum.circuits.recording import Recorder
from quantum.circuits.tokens import END, NAME, REAL, STRING, WHOLE, Tokens

T = TypeVar("T")
_KINDS = {"qreg": ("quantum", "qubit"), "creg": ("classical", "bit")}


class _Register(NamedTuple):
    keyword: str
    places: range
    span: Span


class _Operand(NamedTuple):
    places: range
    is_whole: bool
    span: Span


def read_circuit(source: Source, folder: Path | None) -> Circuit:
    """`folder` is where included files are; with None, only a library can be included."""
    parser = _Parser(Tokens(source), Includes(folder))
    if parser.tokens.kind == END:
        raise ParseError(f"{source.name} has no statements")
    parser.program(None)
    return parser.recorder.finished()


class _Parser:
    def __init__(self, tokens: Tokens, includes: Includes) -> None:
        self.tokens, self.includes = tokens, includes
        self.recorder = Recorder()
        self.circuit, self.expander = self.recorder.circuit, Expander(self.recorder)
        self.gates = {name: _primitive(name) for name in qelib.BUILT_IN}
        self.registers: dict[str, _Register] = {}
        self.libraries: set[str] = set()
        # The gates that come from no file and cannot be defined again, with where they come from.
        self.reserved = dict.fromkeys(qelib.BUILT_IN, "the language")

    def program(self, library: str | None) -> None:
        """The statements of a file, which may be a copy of a built-in library."""
        tokens = self.tokens
        if tokens.accept("OPENQASM"):
            if tokens.kind in (WHOLE, REAL) and float(tokens.text) != 2:
                message = f"only OpenQASM 2.0 is read, but this is version {tokens.text[:20]}"
                raise ParseError(message, (tokens.here, ""))
            tokens.expect(WHOLE if tokens.kind == WHOLE else REAL, "the version, 2.0")
            tokens.expect(";")
        while tokens.kind != END:
            match tokens.kind:
                case "qreg" | "creg":
                    self._register()
                case "gate" | "opaque":
                    self._definition(library)
                    continue
                case "include":
                    self._include()
                case "barrier":
                    tokens.take()
                    self._listed(lambda: self._operand("qreg"), ";")
                case "if":
                    self._operation(self._condition(), "a gate, `measure` or `reset`")
                case "OPENQASM":
                    raise ParseError("the version must come first", (tokens.here, ""))
                case kind if kind != ";":
                    self._operation(None, "a statement")
            tokens.expect(";")

    def _listed(self, item: Callable[[], T], closing: str) -> list[T]:
        items = []
        while self.tokens.kind != closing:
            items.append(item())
            if not self.tokens.accept(","):
                break
        return items

    def _bracketed(self, item: Callable[[], T]) -> list[T]:
        if not self.tokens.accept("("):
            return []
        items = self._listed(item, ")")
        self.tokens.expect(")", "`,` or `)`")
        return items

    def _name(self, wanted: str = "a name") -> tuple[str, Span]:
        span = self.tokens.here
        return self.tokens.expect(NAME, wanted), span

    def _include(self) -> None:
        tokens = self.tokens
        tokens.take()
        span = tokens.here
        name = tokens.expect(STRING, "a file's name in quotes")[1:-1]
        library = library_named(name)
        if library:
            # A copy that is older than the tool which wrote the program may lack some gates.
            self.libraries.add(library)
            for gate in qelib.LIBRARIES[library].keys() - self.gates.keys():
                self.gates[gate] = _primitive(gate)
        if path := self.includes.find(name, span):
            with self.includes.opened(path, span) as source:
                self.tokens = Tokens(source)
                self.program(library)
            self.tokens = tokens
        elif library == qelib.QELIB:
            for gate in qelib.STANDARD:
                if gate in self.gates and (own := self.gates[gate].span):
                    raise _defined_twice(gate, span, own)
                self.reserved[gate] = library

    def _register(self) -> None:
        tokens, circuit = self.tokens, self.circuit
        keyword = tokens.take()
        name, span = self._name()
        if name in self.registers:
            raise _defined_twice(name, span, self.registers[name].span)
        tokens.expect("[")
        start = circuit.qubits if keyword == "qreg" else circuit.bits
        end = start + tokens.whole("the size of the register")
        tokens.expect("]")
        if keyword == "creg":
            if end > limits.CLASSICAL_BITS:
                message = (
                    f"there are more than the limit of {limits.CLASSICAL_BITS:,} classical bits"
                )
                raise LimitError(message, (span, ""))
            circuit.bits = end
            circuit.classical.append(range(start, end))
        elif end > logic_limits.QUBITS:
            raise LimitError(
                f"{end:,} qubits would need 2^{end + 4} bytes of memory; "
                f"the limit is {logic_limits.QUBITS:,} qubits, few of them in superposition",
                (span, ""),
            )
        else:
            circuit.qubits = end
        self.registers[name] = _Register(keyword, range(start, end), span)

    def _definition(self, library: str | None) -> None:
        tokens = self.tokens
        opaque = tokens.take() == "opaque"
        name, span = self._name()
        if name in self.gates and (first := self.gates[name].span):
            raise _defined_twice(name, span, first)
        # Quantinuum's library builds U and CX from its own gates, which it declares opaque.
        native = library == qelib.HQSLIB
        if name in self.reserved and not (native and name in qelib.BUILT_IN):
            raise ParseError(f"{name} is already defined by {self.reserved[name]}", (span, ""))
        named = self._bracketed(self._name)
        wires = self._listed(lambda: self._name("the name of a qubit"), ";" if opaque else "{")
        if not wires:
            raise tokens.unexpected("the name of a qubit")
        seen: dict[str, Span] = {}
        for argument, place in named + wires:
            if seen.setdefault(argument, place) is not place:
                raise _defined_twice(argument, place, seen[argument])
        gate = Gate(name, len(named), len(wires), span=span)
        if opaque:
            tokens.expect(";")
            # Qiskit writes its delay as an opaque gate.
            known = name == "delay" or (native and name in qelib.QUANTINUUM)
            gate.opaque = not known or qelib.PRIMITIVES[name][:2] != (gate.parameters, gate.qubits)
        else:
            gate.body = self._body(
                *({x: k for k, (x, _) in enumerate(xs)} for xs in (named, wires))
            )
            gate.size = min(1 + sum(call.gate.size for call in gate.body), limits.GATES + 1)
        if library and name not in qelib.STANDARD:
            gate.span = None  # like a built-in extra, it yields to the program's own
        self.gates[name] = gate

    def _body(self, parameters: Mapping[str, int], wires: Mapping[str, int]) -> list[Call]:
        tokens = self.tokens

        def wire() -> _Operand:
            name, span = self._name("the name of a qubit")
            if name not in wires:
                raise ParseError(f"{name} is not one of this gate's qubits", (span, ""))
            if tokens.kind == "[":
                raise ParseError(f"{name} is one qubit, so it has no index", (tokens.here, ""))
            return _Operand(range(wires[name], wires[name] + 1), False, span)

        calls = []
        tokens.expect("{")
        while not tokens.accept("}"):
            if tokens.accept("barrier"):
                self._listed(wire, ";")
            elif tokens.kind in (MEASURE, RESET, "if"):
                raise ParseError(f"a gate's body cannot hold `{tokens.kind}`", (tokens.here, ""))
            elif tokens.kind != ";":
                calls += self._calls(parameters, wire, "a gate or `}`")
            tokens.expect(";")
        return calls

    def _condition(self) -> Condition:
        tokens = self.tokens
        tokens.take()
        tokens.expect("(")
        register = self._operand("creg")
        if not register.is_whole and qelib.HQSLIB not in self.libraries:
            raise ParseError("`if` compares a whole register, not one bit", (register.span, ""))
        tokens.expect("==")
        value = tokens.whole("a whole number")
        tokens.expect(")")
        return Condition(register.places, value)

    def _operation(self, condition: Condition | None, wanted: str) -> None:
        tokens, circuit = self.tokens, self.circuit
        start = tokens.start
        if tokens.kind not in (MEASURE, RESET):
            for call in self._calls({}, lambda: self._operand("qreg"), wanted):
                self.recorder.span = call.span
                self.recorder.add(self.expander.steps(call), condition)
            return
        name, qubits = tokens.take(), self._operand("qreg")
        bits: Iterable[int] = [-1] * len(qubits.places)
        if name == MEASURE:
            tokens.expect("->")
            target = self._operand("creg")
            _require_same_size(qubits, target)
            bits = target.places
        self.recorder.span = tokens.since(start)
        self.recorder.reserve(len(qubits.places))
        for qubit, bit in zip(qubits.places, bits, strict=True):
            circuit.instructions.append(Instruction(name, (qubit,), condition, bit=bit))

    def _calls(
        self, parameters: Mapping[str, int], operand: Callable[[], _Operand], wanted: str
    ) -> list[Call]:
        """One call, or one for each place of the whole registers among its operands."""
        tokens = self.tokens
        name, span = self._name(wanted)
        if (gate := self.gates.get(name)) is None:
            notes = [f"did you mean {x}?" for x in get_close_matches(name.lower(), self.gates, 1)]
            if name in qelib.PRIMITIVES:
                library = qelib.HQSLIB if name in qelib.QUANTINUUM else qelib.QELIB
                notes = [f'it comes with include "{library}";']
            raise ParseError(f"there is no gate called {name}", (span, ""), notes=notes)
        formulas: list[Formula] = self._bracketed(lambda: read_formula(tokens, parameters))
        operands = self._listed(operand, ";")
        if tokens.kind != ";":
            raise tokens.unexpected("`,`" if len(operands) < gate.qubits else "`;`")
        span = tokens.since(span.start)
        for needed, given, what in (
            (gate.parameters, len(formulas), "parameter"),
            (gate.qubits, len(operands), "qubit"),
        ):
            if needed != given:
                message = f"{name} takes {counted(needed, what)}, but is given {given}"
                raise ParseError(message, (span, ""))
        whole = [x for x in operands if x.is_whole]
        for other in whole[1:]:
            _require_same_size(whole[0], other)
        calls = []
        for k in range(len(whole[0].places) if whole else 1):
            qubits = tuple([x.places[k if x.is_whole else 0] for x in operands])
            if len(set(qubits)) < len(qubits):
                again = next(j for j, qubit in enumerate(qubits) if qubit in qubits[:j])
                raise ParseError(
                    f"{name} is given the same qubit twice", (operands[again].span, "")
                )
            calls.append(Call(gate, tuple(formulas), qubits, span))
        return calls

    def _operand(self, keyword: str) -> _Operand:
        tokens, (kind, unit) = self.tokens, _KINDS[keyword]
        name, span = self._name(f"a {kind} register")
        if (register := self.registers.get(name)) is None:
            raise ParseError(f"there is no register called {name}", (span, ""))
        if register.keyword != keyword:
            message = f"{name} is not a {kind} register"
            raise ParseError(message, (span, ""), (register.span, "declared here"))
        if not tokens.accept("["):
            return _Operand(register.places, True, span)
        index = tokens.whole("an index")
        tokens.expect("]")
        span = tokens.since(span.start)
        if index >= len(register.places):
            size = counted(len(register.places), unit)
            raise ParseError(f"the index is out of range: {name} has {size}", (span, ""))
        return _Operand(register.places[index : index + 1], False, span)


def _primitive(name: str) -> Gate:
    return Gate(name, qelib.PRIMITIVES[name].parameters, qelib.PRIMITIVES[name].qubits)


def _defined_twice(name: str, span: Span, first: Span) -> ParseError:
    notes = ["its file is included twice"] * (span == first)
    labels = [(span, ""), (first, "defined here")][: 2 - len(notes)]
    return ParseError(f"{name} is already defined", *labels, notes=notes)


def _require_same_size(one: _Operand, other: _Operand) -> None:
    if len(one.places) != len(other.places):
        labels = ((x.span, f"this has size {len(x.places)}") for x in (other, one))
        raise ParseError("the operands differ in size", *labels)
