"""A record as a term of ILLS, for the kernel to accept or refuse.

Every array has the proposition A, and each primitive is a hypothesis under `!`. A value that is
used more than once becomes a reusable function of the input, `let !v = !(\\x. ...)`, so the term
is as long as the record, however many values are alive at once.
"""

import re
from collections import Counter

from logic.kernel.core import Core
from logic.kernel.faults import Dropped, Fault, Promoted, Refusal, Unused, UsedTwice
from logic.kernel.props import AND, BANG, IMPLIES, Prop
from logic.kernel.terms import (
    App,
    Bang,
    Binder,
    Free,
    Fst,
    Lam,
    LetBang,
    Pair,
    Prod,
    Snd,
    Sum,
    Term,
    Var,
)
from logic.kernel.theorems import Theorem, verify
from logic.scalars import ZERO
from logic.support.collector import without_collection
from logic.support.names import KEYWORDS
from logic.support.walks import nodes
from logic.terms.shapes import balanced
from matrices.linearity.tracing.record import Record, Value

_ARRAY = Prop("A")
_REUSABLE = Prop(BANG, _ARRAY)
_X = (Binder("x"),)


class Refused(Exception):
    """The kernel refuses the term at this value; None if the output does not use the input."""

    def __init__(self, value: Value | None) -> None:
        self.value = value


def used_values(record: Record) -> list[Value]:
    """Those that the outputs are made from, in the order in which they were made."""
    root = Value(-1, "linear", "", record.outputs, None)
    return sorted(nodes(root, lambda value: value.operands), key=lambda value: value.number)[1:]


@without_collection
def theorem_of(record: Record) -> Theorem:
    """`primitives ⊢ term : inputs -> outputs`, or else `Refused`."""
    writer = _Writer(record)
    try:
        return verify(writer.whole(), writer.context, "ILLS")
    except Refusal as refusal:
        raise Refused(writer.culprit(refusal.fault)) from None


class _Writer:
    """Writes the core term itself: every proposition is known, so there is nothing to infer."""

    def __init__(self, record: Record) -> None:
        self.record = record
        self.values = [value for value in used_values(record) if value.sort not in _LEAVES]
        self.domain = _conjunction(len(record.inputs))
        self.function = Prop(IMPLIES, self.domain, _ARRAY)
        self.positions = {value: k for k, value in enumerate(record.inputs)}
        self.context: dict[str, Prop] = {}
        self.hypotheses: dict[tuple[str, str, int], tuple[int, Prop]] = {}  # with their levels
        self.levels: dict[Value, int] = {}  # of the shared values
        self.inline: dict[Value, Core] = {}
        self.makers: dict[Core, Value] = {}

    def whole(self) -> Core:
        stops, outputs = self.record.stops[:1], self.record.outputs or [self.record.zero]
        results = _conjunction(len(outputs))
        for value in [*self.values, *outputs, *stops]:
            self._assume(value, results)
        uses = Counter([*outputs, *(part for value in self.values for part in value.operands)])
        shared = [value for value in self.values if uses[value] > 1 and value.operands]
        self.levels = {value: level for level, value in enumerate(shared, len(self.context))}
        # The level of the x that each value is written under.
        last = len(self.context) + len(shared)
        under = dict.fromkeys(outputs, last)
        for value in reversed(self.values):
            under[value] = self.levels.get(value, under[value])
            under.update(dict.fromkeys(value.operands, under[value]))
        for value in self.values:
            if value.operands:
                self.inline[value] = self._operation(value, under[value])
        body = balanced([self._use(value, last) for value in outputs], _pair)
        for stop in stops:
            looked_at = _bang(_variable(0, self.domain))
            body = _applied(_applied(self._primitive(stop, last), body), looked_at)
            self.makers[body] = stop
        core = self._of_input(body)
        for value in reversed(shared):
            definition = _bang(self._of_input(self.inline[value]))
            core = _let(f"v{self.levels[value] - len(self.context) + 1}", definition, core)
        for name, prop in reversed(self.context.items()):
            core = _let(name, Core(Free((), name), prop), core)
        return core

    def culprit(self, fault: Fault) -> Value | None:
        if isinstance(fault, Unused):
            return None
        assert isinstance(fault, UsedTwice | Dropped | Promoted), fault
        return next((self.makers[c] for c in reversed(fault.path) if c in self.makers), None)

    def _assume(self, value: Value, results: Prop) -> None:
        if value.sort in (*_LEAVES, "sum") or _key(value) in self.hypotheses:
            return
        count, prop = len(value.operands), _ARRAY
        if value.sort == "stop":
            prop = Prop(IMPLIES, results, Prop(IMPLIES, Prop(BANG, self.domain), results))
        elif value.sort == "linear":
            prop = Prop(IMPLIES, _conjunction(count), prop)
        else:
            for _ in range(count):
                prop = Prop(IMPLIES, _ARRAY if value.sort == "product" else _REUSABLE, prop)
        self.hypotheses[_key(value)] = len(self.context), prop
        self.context[self._fresh(value.name)] = Prop(BANG, prop)

    def _fresh(self, primitive: str) -> str:
        stem = "_".join(re.findall("[A-Za-z0-9]+", primitive.rpartition(".")[2]))
        if not re.match("[A-Za-z]", stem) or re.fullmatch(r"x|v\d+", stem):
            stem = f"f_{stem}"
        name, number = stem + "_" * (stem in KEYWORDS), 1
        while name in self.context:
            name = f"{stem}_{(number := number + 1)}"
        return name

    def _operation(self, value: Value, level: int) -> Core:
        operands = [self._use(operand, level) for operand in value.operands]
        if value.sort == "sum":
            core = balanced(operands, lambda left, right: _node(Sum, _ARRAY, left, right))
        elif value.sort == "linear":
            core = _applied(self._primitive(value, level), balanced(operands, _pair))
        else:
            core = self._primitive(value, level)
            for operand in operands:
                core = _applied(core, operand if value.sort == "product" else _bang(operand))
        self.makers[core] = value
        return core

    def _primitive(self, value: Value, level: int) -> Core:
        bound_at, prop = self.hypotheses[_key(value)]
        return _variable(level - bound_at, prop)

    def _use(self, value: Value, level: int) -> Core:
        if value.sort == "input":
            return self._input(self.positions[value])
        if value.sort == "zero":
            return _node(Prod, _ARRAY, self._input(0), label=ZERO)
        if value.sort == "constant":
            return self._primitive(value, level)
        if value in self.levels:
            shared = _variable(level - self.levels[value], self.function)
            return _applied(shared, _variable(0, self.domain))
        return self.inline.pop(value)

    def _input(self, position: int) -> Core:
        core, count = _variable(0, self.domain), len(self.positions)
        while count > 1:
            half = (count + 1) // 2
            side = int(position >= half)
            prop = core.prop.parts[side]
            core = _node((Fst, Snd)[side], prop, core, _variable(0, prop), binders=_X)
            position, count = (position - half, count - half) if side else (position, half)
        return core

    def _of_input(self, body: Core) -> Core:
        prop = Prop(IMPLIES, self.domain, body.prop)
        return _node(Lam, prop, body, binders=_X)


_LEAVES = ("input", "zero")


def _key(value: Value) -> tuple[str, str, int]:
    return value.name, value.sort, len(value.operands)


def _conjunction(count: int) -> Prop:
    return balanced([_ARRAY] * count, lambda left, right: Prop(AND, left, right))


def _node(
    former: type[Term],
    prop: Prop,
    *parts: Core,
    label: object = None,
    binders: tuple[Binder, ...] = (),
) -> Core:
    core = Core(former(tuple([part.term for part in parts]), label, binders), prop)
    core.parts = parts
    return core


def _variable(index: int, prop: Prop) -> Core:
    return Core(Var((), index), prop)


def _applied(function: Core, argument: Core) -> Core:
    return _node(App, function.prop.parts[1], function, argument)


def _pair(left: Core, right: Core) -> Core:
    return _node(Pair, Prop(AND, left.prop, right.prop), left, right)


def _bang(core: Core) -> Core:
    return _node(Bang, Prop(BANG, core.prop), core)


def _let(name: str, definition: Core, body: Core) -> Core:
    return _node(LetBang, body.prop, definition, body, binders=(Binder(name),))
