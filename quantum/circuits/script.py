"""Named proofs that are built by the library, and the `.lin` text that builds the same."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from logic.errors import LimitError
from logic.kernel.props import IMPLIES, OR, TOP, Prop
from logic.kernel.terms import Ann, App, Term
from logic.syntax.parser import template
from logic.syntax.printer import show_term
from logic.terms import shapes
from quantum import gates
from quantum.gates.building import named

_HELPERS = {"keep": "\\s. s", "with_zero": "\\q. inl(q)", "with_one": "\\q. inr(q)"}
_LONGEST_LINE = 100


class Script:
    """A definition is polymorphic unless it is `stated`, and then costs as much to check as its
    proposition is deep. So those that reach far into the qubits or the bits are stated.
    """

    def __init__(self, qubits: int, parameters: Sequence[str] = ()) -> None:
        self.qubits, self._parameters = qubits, parameters
        self._made: dict[tuple[object, ...], Term] = {}
        self._helpers: dict[str, Term] = {}
        self._definitions: list[tuple[str, Prop | None, str, tuple[object, ...]]] = []
        self._register = shapes.qubits(qubits)
        # The register and Top, each inside more and more bits; and where each proposition is.
        self._props = {"State": [self._register], "Bits": [TOP]}
        self._places = {self._register: ("State", 0), TOP: ("Bits", 0)}

    def state(self, bits: int) -> Prop:
        return self.inside(self._register, bits)

    def outcome(self, bits: int) -> Prop:
        return self.inside(TOP, bits)

    def inside(self, prop: Prop, bits: int) -> Prop:
        """A `state` or an `outcome`, inside so many more bits."""
        stem, depth = self._places[prop]
        props = self._props[stem]
        while len(props) <= depth + bits:
            props.append(Prop(OR, props[-1], props[-1]))
            self._places[props[-1]] = stem, len(props) - 1
        return props[depth + bits]

    def define(
        self, stem: str, function: Callable[..., Term], *arguments: object, prop: Prop | None = None
    ) -> Term:
        """What is defined again is the same object, and so is checked once."""
        key = (function, prop, *(x if isinstance(x, int) else (id(x),) for x in arguments))
        if key not in self._made:
            name, proof = f"{stem}{len(self._definitions) + 1}", function(*arguments)
            self._definitions.append((name, prop, function.__name__, arguments))
            self._made[key] = named(name, proof if prop is None else Ann(proof.parts, prop))
        return self._made[key]

    def applied(self, function: Term, argument: Term) -> Term:
        if (key := (id(function), id(argument))) not in self._made:
            self._made[key] = App((function, argument))
        return self._made[key]

    def circuit(self, stem: str, steps: Sequence[Term]) -> Term:
        return steps[0] if len(steps) == 1 else self.define(stem, gates.circuit, *steps)

    def stated(self, stem: str, steps: Sequence[Term], domain: Prop, codomain: Prop) -> Term:
        """The steps in turn, as a proof of one proposition."""
        return self.define(stem, gates.circuit, *steps, prop=Prop(IMPLIES, domain, codomain))

    def helper(self, name: str) -> Term:
        if name not in self._helpers:
            self._helpers[name] = named(name, template(_HELPERS[name]))
        return self._helpers[name]

    def _name(self, prop: Prop) -> str:
        if prop.head == IMPLIES:
            sides = ((self._name(side), side.head == IMPLIES) for side in prop.parts)
            return " -> ".join(f"({text})" if is_map else text for text, is_map in sides)
        stem, bits = self._places[prop]
        return f"{stem}{bits}" if bits else "Top" if prop is TOP else f"Q {self.qubits}"

    def lines(self) -> Iterator[str]:
        yield from ("import gates", *(f"real {name}" for name in self._parameters), "")
        if any(prop and set(prop.parts) != {self._register} for _, prop, _, _ in self._definitions):
            for prop in self._places:
                if prop.head == OR:
                    half = self._name(prop.parts[0])
                    yield f"type {self._name(prop)} = {half} | {half}"
        yield from (f"def {name} = {_HELPERS[name]}" for name in self._helpers)
        for name, stated, function, arguments in self._definitions:
            start, texts = f"def {name}", [_written(argument) for argument in arguments]
            if stated is not None:
                start += f" : {self._name(stated)}"
            line = f"{start} = {function}({', '.join(texts)})"
            if len(line) > _LONGEST_LINE:
                line = f"{start} = {function}(\n  " + ",\n  ".join(texts) + "\n)"
            yield line


def _written(argument: object) -> str:
    if not isinstance(argument, Term):
        return str(argument)
    if (text := show_term(argument, keep_definitions=True)).endswith("..."):
        raise LimitError(f"the angles of {text[:20]}... are too long to be written out")
    return text
