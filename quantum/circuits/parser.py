"""Reading a program in OpenQASM 2 or 3: its version, included files and definitions."""

from __future__ import annotations

from pathlib import Path

from logic.errors import ParseError, Source
from quantum import limits
from quantum.circuits import qelib
from quantum.circuits.circuits import Circuit
from quantum.circuits.expanding import Gate
from quantum.circuits.grammar import StatementReader
from quantum.circuits.includes import Includes, library_named
from quantum.circuits.repeats import Repeats
from quantum.circuits.statements import Block, Name, Subroutine
from quantum.circuits.tokens import END, REAL, STRING, WHOLE, Tokens, version_of
from quantum.circuits.values import defined_twice


def read_circuit(source: Source, folder: Path | None) -> Circuit:
    """`folder` is where included files are; with None, only a library can be included."""
    parser = _Parser(Tokens(source, version_of(source.text)), Includes(folder))
    if parser.tokens.kind == END:
        raise ParseError(f"{source.name} has no statements")
    parser.program(None)
    return parser.unroller.recorder.finished()


class _Parser(StatementReader):
    def __init__(self, tokens: Tokens, includes: Includes) -> None:
        super().__init__(tokens)
        self.includes = includes
        built_in = qelib.BUILT_IN if self.version == 2 else ("U", qelib.GLOBAL_PHASE)
        self.gates |= {name: _primitive(name) for name in built_in}
        # The gates that come from no file and cannot be defined again, with where they come from.
        self.reserved = dict.fromkeys(built_in, "the language")
        self._repeats = Repeats(self.unroller)

    def program(self, library: str | None) -> None:
        """The statements of a file, which may be a copy of a built-in library."""
        tokens = self.tokens
        if tokens.accept("OPENQASM"):
            self._version()
        while tokens.kind != END:
            match tokens.kind:
                case "gate" | "opaque":
                    self._definition(library)
                case "def":
                    self._subroutine()
                case "include":
                    self._include()
                case "OPENQASM":
                    raise ParseError("the version must come first", (tokens.here, ""))
                case "name" | "measure" if self.version == 2 and self._is_primitive(tokens.text):
                    self._repeats.read(tokens, self._run)
                case _:
                    self._run()

    def _run(self) -> None:
        for statement in self.statement():
            self.unroller.run(statement)

    def _is_primitive(self, name: str) -> bool:
        return name == "measure" or (name in self.gates and self.gates[name].body is None)

    def _version(self) -> None:
        tokens = self.tokens
        if tokens.kind not in (WHOLE, REAL):
            raise tokens.unexpected("the version, 2.0 or 3.0")
        major, _, minor = tokens.text.partition(".")
        version = {("2", ""): 2, ("3", ""): 3, ("3", "1"): 3}.get((major, minor.rstrip("0")))
        if version != self.version:
            read = f"the program is in OpenQASM {self.version}"
            read = read if version else "only OpenQASM 2.0, 3.0 and 3.1 are read"
            raise ParseError(f"{read}, but this is version {tokens.text[:20]}", (tokens.here, ""))
        tokens.take()
        tokens.expect(";")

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
        if path := self.includes.find(name, span, self.version):
            with self.includes.opened(path, span) as source:
                self.tokens = Tokens(source, self.version)
                self.program(library)
            self.tokens = tokens
        elif library == qelib.QELIB:
            for gate in qelib.STANDARD:
                if gate in self.gates and (own := self.gates[gate].span):
                    raise defined_twice(gate, span, own)
                self.reserved[gate] = library
        tokens.expect(";")

    def _new_name(self, *, replaces_built_in: bool = False) -> Name:
        text, span = name = self.name()
        if text in self.gates and (first := self.gates[text].span):
            raise defined_twice(text, span, first)
        if text in self.subroutines:
            raise defined_twice(text, span, self.subroutines[text].name.span)
        if text in self.reserved and not (replaces_built_in and text in qelib.BUILT_IN):
            raise ParseError(f"{text} is already defined by {self.reserved[text]}", (span, ""))
        return name

    def _definition(self, library: str | None) -> None:
        tokens = self.tokens
        opaque = tokens.take() == "opaque"
        # Quantinuum's library builds U and CX from its own gates, which it declares opaque.
        native = library == qelib.HQSLIB
        name, span = self._new_name(replaces_built_in=native)
        named = self.bracketed(self.name)
        wires = self.listed(lambda: self.name("the name of a qubit"), ";" if opaque else "{")
        if not wires and self.version == 2:  # Qiskit writes a global phase as a gate on none
            raise tokens.unexpected("the name of a qubit")
        _require_distinct(named + wires)
        gate = Gate(name, len(named), len(wires), span=span)
        if opaque:
            tokens.expect(";")
            # Qiskit writes its delay as an opaque gate.
            known = name == "delay" or (native and name in qelib.QUANTINUUM)
            gate.opaque = not known or qelib.PRIMITIVES[name][:2] != (gate.parameters, gate.qubits)
        else:
            self.in_gate = True
            gate.body = self.unroller.gate_body(self._braced(), named, wires)
            gate.size = min(1 + sum(call.gate.size for call in gate.body), limits.GATES + 1)
            self.in_gate = False
        if library and name not in qelib.STANDARD:
            gate.span = None  # like a built-in extra, it yields to the program's own
        self.gates[name] = gate
        self._repeats.forget()

    def _subroutine(self) -> None:
        self.tokens.take()
        name = self._new_name()
        if self.tokens.kind != "(":
            raise self.tokens.unexpected("`(`")
        self.deepest = 0
        parameters = self.bracketed(self.typed_name)
        _require_distinct([own for _, own in parameters])
        result = self.type() if self.tokens.accept("->") else None
        if result and result.keyword == "qubit":
            raise ParseError("a subroutine cannot return qubits", (name.span, ""))
        self.subroutines[name.text] = routine = Subroutine(name, parameters, result, [], 0)
        self.routine = result or True
        routine.body = self._braced()
        routine.depth, self.routine = self.deepest, False

    def _braced(self) -> Block:
        if self.tokens.kind != "{":
            raise self.tokens.unexpected("`{`")
        return self.block()


def _primitive(name: str) -> Gate:
    own = qelib.ALIASES.get(name, name)
    if own == qelib.GLOBAL_PHASE:
        return Gate(own, 1, 0)
    return Gate(own, qelib.PRIMITIVES[own].parameters, qelib.PRIMITIVES[own].qubits)


def _require_distinct(names: list[Name]) -> None:
    seen: dict[str, Name] = {}
    for name in names:
        if seen.setdefault(name.text, name) is not name:
            raise defined_twice(name.text, name.span, seen[name.text].span)
