"""Writing a proof that is built from the library as OpenQASM 3."""

from __future__ import annotations

import cmath
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from logic.elaboration.checking import principal
from logic.errors import Error, LimitError
from logic.evaluation.packing import literal_vector
from logic.kernel.props import IMPLIES, OR
from logic.kernel.systems import MEASURE
from logic.kernel.terms import Ann, App, Def, Prod, Term
from logic.scalars import IMAGINARY, PI, Float, Scalar, decide_equal, exp, rational, same
from logic.support.recursion import Recursion, run
from logic.support.walks import fold
from logic.support.words import counted
from logic.syntax.prop_printer import sketch_prop
from quantum import gates, limits
from quantum.circuits.spelling import Spelling
from quantum.gates.building import Call, closed, levels, steps_of, whole
from quantum.gates.unfolding import applied_functions
from quantum.gates.wiring import Proof
from quantum.kets import listed_vector, qubits_of

# The library's gates: how many qubits control each, what then acts, and on how many.
_FIXED = {name: (0, name.lower(), 1) for name in (*"XYZHST", "Sdg", "Tdg", "SX")}
_FIXED |= {"I": (0, "id", 1), "SXdg": (0, "inv @ sx", 1), "swap": (0, "swap", 2)}
_FIXED |= {"CNOT": (1, "x", 1), "CZ": (1, "z", 1), "Toffoli": (2, "x", 1)}
_TURNS = {"rx": "rx", "ry": "ry", "rz": "rz", "phase": "p"}
_CONTROLLED = {"cx", "cy", "cz", "ch", "cp", "crx", "cry", "crz", "cswap", "ccx"}
_CONSTANTS = {id(getattr(gates, x)): x for x in (*_FIXED, "pi", "reset", "bit", "forget")}
_FUNCTIONALS = {id(gates.lift): "lift", id(gates.under): "under"}
_BUILDERS = {*_TURNS, "u3", "circuit", "on", "gate", "gather", "scatter", "controlled"}
_BUILDERS |= {"multiplex", "pi_n", "bit_of", "observe", "select", "beneath", "readout"}
_MOST_STEPS, _DEEPEST_INDENT = 4 * limits.GATES, 40
_ROUNDING, _SIMPLE = 1e-12, 48

# Each control is a qubit, with the value that it must have.
Controls = tuple[tuple[int, int], ...]


class _Data(NamedTuple):
    """What a function is given: the numbers of its bits, outermost first, and of its qubits."""

    bits: list[int]
    wires: list[int]


def to_qasm(proof: Proof, qubits: int | None = None) -> str:
    """A function that is built from `quantum.gates`, or one applied to a ket, as OpenQASM 3.

    Qubit k is `q[k]`. There are as many as the proof needs, or `qubits`. The bits that it returns
    are `c[0]`, `c[1]`, ..., from the outermost. A qubit that it drops stays in the register.
    """
    term = closed(proof, "to_qasm")
    prop, functions, start = principal(term), [term], ""
    if prop.head != IMPLIES:
        functions, start = _on_a_ket(term)
    elif prop.parts[0].head in (OR, IMPLIES):
        message = f"a circuit starts from qubits alone, but this proves {sketch_prop(prop)}"
        raise Error(message, (term.span, ""))
    needed = levels(prop.parts[0]) if prop.head == IMPLIES else len(start)
    count = max(needed, 1) if qubits is None else whole(qubits, "the number of qubits")
    if count < needed:
        raise Error(f"the proof needs {counted(needed, 'qubit')}, not {count}")
    if sum(fold(f, lambda _, sizes: 1 + sum(sizes), _inner) for f in functions) > _MOST_STEPS:
        raise LimitError(f"the circuit has more than the limit of {_MOST_STEPS:,} steps")
    writer, data = _Writer(), _Data([], list(range(count)))
    for wire, sign in enumerate(start):
        for name in {"0": "", "1": "x", "+": "h", "-": "xh"}[sign]:
            writer.gate(name, (), [wire], ())
    data = run(writer.each(functions, data, ()))
    writer.move(data.wires, sorted(data.wires), ())
    return writer.text(count, data.bits)


def _unnamed(term: Term) -> Term:
    while type(term) in (Ann, Def) and id(term) not in _CONSTANTS and id(term) not in _FUNCTIONALS:
        if isinstance(term.label, Call) and term.label.name in _BUILDERS:
            break
        term = term.parts[0]
    return term


def _recipe(given: Term) -> tuple[str, Sequence[Any]]:
    """The name in the library, and the arguments, that build the function."""
    term = _unnamed(given)
    if id(term) in _CONSTANTS:
        return _CONSTANTS[id(term)], ()
    if isinstance(term.label, Call):
        return term.label.name, term.label.arguments
    if type(term) is App and (name := _FUNCTIONALS.get(id(_unnamed(term.parts[0])))):
        return name, term.parts[1:]
    if type(term) is Prod and term.label is not None:
        return "times", (term.label, *term.parts)
    if (steps := steps_of(term)) is not None:
        return "circuit", steps
    raise _not_from_library(given, "is not built from the library's gates")


def _inner(term: Term) -> list[Term]:
    return [argument for argument in _recipe(term)[1] if isinstance(argument, Term)]


def _not_from_library(term: Term, fault: str) -> Error:
    name = term.label if type(term) is Def else "this term"
    name = name if len(name) <= 60 else f"{name[:57]}..."
    return Error(f"{name} {fault}, so it cannot be written as OpenQASM", (term.span, ""))


def _on_a_ket(term: Term) -> tuple[list[Term], str]:
    """For `g (f |0+>)`: f and g, and the signs of the ket."""
    term, functions = applied_functions(term)
    if (vector := listed_vector(term)) and (count := qubits_of(vector[0])):
        entries = {index: entry for index, entry in vector[1].items() if entry}
        first, signs = min(entries, default=0), ""
        for place in (1 << k for k in reversed(range(count))):
            if first ^ place not in entries:
                signs += "1" if first & place else "0"
            else:
                signs += "+" if same(entries[first], entries[first ^ place]) else "-"
        expected = {k: x for k, x in literal_vector(gates.ket(signs))[1].items() if x}
        if entries == expected:
            return functions, signs
    raise _not_from_library(term, "is not a ket")


class _Writer:
    """Until the end, a line says `#k` for bit k, and `#` for the register of qubits."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self._spelling, self._bits, self._indent = Spelling(), 0, ""
        self._merged: dict[int, int] = {}

    def each(self, functions: Sequence[Term], data: _Data, controls: Controls) -> Recursion[_Data]:
        for function in functions:
            data = yield self._apply(function, data, controls)
        return data

    def _apply(self, term: Term, data: _Data, controls: Controls) -> Recursion[_Data]:
        (name, arguments), (bits, wires) = _recipe(term), data
        match name:
            case "circuit" | "gate":
                data = yield self.each(arguments, data, controls)
            case "times":
                self.gate("gphase", [_argument(arguments[0], term)], [], controls)
                data = yield self._apply(arguments[1], data, controls)
            case "on":
                order = _gathered(arguments[1:], len(wires))
                data = yield self._apply(arguments[0], _Data([], _taken(wires, order)), controls)
                data = _Data([], _put_back(data.wires, order))
            case "gather" | "scatter":
                order = _gathered(arguments, len(wires))
                data = _Data([], (_taken if name == "gather" else _put_back)(wires, order))
            case "controlled" | "multiplex":
                for value, gate in enumerate(arguments, name == "controlled"):
                    inside = (*controls, (wires[0], value))
                    after = yield self._apply(gate, _Data([], wires[1:]), inside)
                    self.move(after.wires, wires[1:], inside)
            case "lift":
                if arguments[0].features & MEASURE:
                    raise _not_from_library(term, "measures each half of a state apart")
                after = yield self._apply(arguments[0], _Data([], wires[1:]), controls)
                data = _Data([], wires[:1] + after.wires)
            case "under" | "beneath":
                depth = 1 if name == "under" else arguments[0]
                after = yield self._apply(arguments[-1], _Data(bits[depth:], wires), controls)
                data = _Data(bits[:depth] + after.bits, after.wires)
            case "select":
                data = yield self._select(arguments, data)
            case _:
                data = self._plain(name, arguments, data, controls)
        return data

    def _plain(self, name: str, arguments: Sequence[Any], data: _Data, controls: Controls) -> _Data:
        bits, wires = data
        if name in _FIXED:
            count, gate, width = _FIXED[name]
            own = tuple((wire, 1) for wire in wires[:count])
            self.gate(gate, (), wires[count : count + width], controls + own)
        elif name in _TURNS or (name == "u3" and not controls):
            self.gate(_TURNS.get(name, "U"), arguments, wires[:1], controls)
        elif name == "u3":  # tools disagree on the phase of U, which a control would show
            for gate, k in (("p", 2), ("ry", 0), ("p", 1)):
                self.gate(gate, arguments[k : k + 1], wires[:1], controls)
        elif name == "reset":
            self._say(f"reset #[{wires[0]}];")
        elif name in ("pi", "pi_n"):
            self._measure(wires[0])
        elif name == "forget":
            return _Data(bits[1:], wires)
        elif name == "readout":
            return _Data([self._measure(wire) for wire in wires[: arguments[0]]], [])
        else:
            wire = wires[arguments[0] if arguments else 0]
            return _Data(
                [self._measure(wire)], [x for x in wires if x != wire or name == "observe"]
            )
        return data

    def _select(self, arms: Sequence[Term], data: _Data) -> Recursion[_Data]:
        """Both arms must leave their bits and qubits in the same places."""
        (tested, *bits), outer, indent, first_new = data.bits, self.lines, self._indent, self._bits
        self._indent = indent + "  " * (len(indent) < _DEEPEST_INDENT)
        blocks: list[list[str]] = [[], []]
        ends: list[_Data] = []
        for self.lines, arm in zip(blocks, arms, strict=True):
            ends.append((yield self._apply(arm, _Data(bits, data.wires), ())))
        self.move(ends[1].wires, ends[0].wires, ())
        results = [tested]
        for pair in zip(ends[0].bits, ends[1].bits, strict=True):
            results.append(pair[0] if pair[0] == pair[1] else self._new_bit())
            for self.lines, bit in zip(blocks, pair, strict=True):
                if bit >= first_new:
                    self._merged[bit] = results[-1]
                elif bit != results[-1]:
                    self._say(f"#{results[-1]} = #{bit};")
        self.lines, self._indent = outer, indent
        if blocks[0] or blocks[1]:
            self._say(f"if ({'' if blocks[1] else '!'}#{tested}) {{")
            self.lines += blocks[1] + [f"{indent}}} else {{"] * all(blocks) + blocks[0]
            self._say("}")
        return _Data(results, ends[0].wires)

    def _new_bit(self) -> int:
        self._bits += 1
        return self._bits - 1

    def _measure(self, wire: int) -> int:
        self._say(f"#{(bit := self._new_bit())} = measure #[{wire}];")
        return bit

    def _say(self, line: str) -> None:
        self.lines.append(self._indent + line)

    def gate(
        self, name: str, angles: Sequence[Scalar], wires: Sequence[int], controls: Controls
    ) -> None:
        if name == "id":
            return
        values = [value for _, value in controls]
        if all(values) and "c" * len(values) + name in _CONTROLLED:
            name = "c" * len(values) + name
        else:
            name = "".join("ctrl @ " if value else "negctrl @ " for value in values) + name
        name += f"({', '.join(map(self._spelling.angle, angles))})" * bool(angles)
        operands = ", ".join(f"#[{wire}]" for wire in [*(wire for wire, _ in controls), *wires])
        self._say(f"{name} {operands}".rstrip() + ";")

    def move(self, wires: Sequence[int], places: Sequence[int], controls: Controls) -> None:
        """Swaps bring what is on each wire to its place."""
        now = list(wires)
        for k, place in enumerate(places):
            if (wire := now[k]) != place:
                self.gate("swap", (), [wire, place], controls)
                now = [place if x == wire else wire if x == place else x for x in now]

    def text(self, qubits: int, results: list[int]) -> str:
        q, c, dropped = map(self._spelling.unused, ("q", "c", "dropped"))
        others = sorted(set(range(self._bits)) - {*results, *self._merged})
        names = {"#": q} | {f"#{bit}": f"{c}[{k}]" for k, bit in enumerate(results)}
        names |= {f"#{bit}": f"{dropped}[{k}]" for k, bit in enumerate(others)}
        for bit in sorted(self._merged, reverse=True):
            names[f"#{bit}"] = names[f"#{self._merged[bit]}"]
        body = [re.sub(r"#\d*", lambda found: names[found[0]], line) for line in self.lines]
        if others:  # bits that are declared in a block are no part of the outcome
            body = ["{", f"  bit[{len(others)}] {dropped};", *(f"  {line}" for line in body), "}"]
        head = ["OPENQASM 3.0;", 'include "stdgates.inc";']
        head += [f"input float[64] {name};" for name in self._spelling.inputs]
        head += [f"qubit[{qubits}] {q};"] + [f"bit[{len(results)}] {c};"] * bool(results)
        return "\n".join([*head, *body, ""])


def _gathered(places: Sequence[int], count: int) -> list[int]:
    return [*places, *(k for k in range(count) if k not in places)]


def _taken(wires: list[int], order: list[int]) -> list[int]:
    return [wires[k] for k in order]


def _put_back(wires: list[int], order: list[int]) -> list[int]:
    return [wire for _, wire in sorted(zip(order, wires, strict=True))]


def _argument(factor: Scalar, term: Term) -> Scalar:
    """The angle of a factor of modulus 1: exact if it is a simple multiple of π."""
    if factor.names or abs(abs(complex(factor)) - 1) > _ROUNDING:
        raise _not_from_library(term, "has a factor that is not a number of modulus 1")
    angle = cmath.phase(complex(factor))
    simple = PI * rational(round(angle / cmath.pi * _SIMPLE), _SIMPLE)
    is_simple = not factor.has_floats and decide_equal(exp(IMAGINARY * simple), factor)
    return simple if is_simple else Float(angle)
