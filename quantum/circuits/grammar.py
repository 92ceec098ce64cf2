"""Reading the statements that may stand in a block, in either version of OpenQASM."""

from __future__ import annotations

from difflib import get_close_matches

from logic.errors import ParseError
from quantum.circuits import qelib
from quantum.circuits.circuits import MEASURE, RESET
from quantum.circuits.expanding import Gate
from quantum.circuits.expressions import ExpressionReader
from quantum.circuits.statements import (
    ONE,
    Apply,
    Assign,
    Block,
    Branch,
    Declare,
    Expression,
    Item,
    Loop,
    Name,
    Operate,
    Retest,
    Return,
    Selection,
    Type,
)
from quantum.circuits.tokens import NAME, TYPES, Tokens
from quantum.circuits.unrolling import Unroller

_MODIFIERS = ("ctrl", "negctrl", "inv", "pow")
_ASSIGNMENTS = {f"{sign}=" for sign in ("", "+", "-", "*", "/", "%", "**", *"&|^", "<<", ">>")}
_OUTERMOST = ("qubit", "qreg", "input", "gate", "opaque", "def", "include")
_IN_GATES = (NAME, *_MODIFIERS, "barrier", "for", ";", "{")
_UNITS = ("dt", "ns", "us", "µs", "μs", "ms", "s")


class StatementReader(ExpressionReader):
    def __init__(self, tokens: Tokens) -> None:
        super().__init__(tokens)
        self.unroller = Unroller(self.version)
        self.gates: dict[str, Gate] = {}
        self.libraries: set[str] = set()
        self.in_gate = False
        self.routine: Type | bool = False  # inside a subroutine: its result's type, or True

    def block(self) -> Block:
        """Statements in braces, or a single one."""
        with self.nested():
            if not self.tokens.accept("{"):
                return self.statement()
            block: Block = []
            while not self.tokens.accept("}"):
                block += self.statement()
            return block

    def statement(self) -> Block:
        tokens, kind, here = self.tokens, self.tokens.kind, self.tokens.here
        if self.in_gate and kind not in _IN_GATES and kind == tokens.text and kind.isalpha():
            raise ParseError(f"a gate's body cannot hold `{kind}`", (here, ""))
        if self.depth and kind in _OUTERMOST:
            raise ParseError(f"`{kind}` cannot be inside a block", (here, ""))
        if self.version == 3 and (compound := self._compound()):
            return compound
        block: Block = []
        if kind in ("qreg", "creg"):
            block = [self._register()]
        elif kind in TYPES or kind in ("const", "input", "let"):
            block = self._declaration()
        elif kind in ("barrier", "delay"):
            if tokens.take() == "delay":
                self._duration()
            block = [Operate(here, None, self.listed(self.operand, ";"))]
        elif kind == "return":
            block = self._return()
        elif kind == "if":
            block = [self._retest()]
        elif kind != ";":
            block = [self._operation("a gate or `}`" if self.in_gate else "a statement")]
        tokens.expect(";")
        return block

    def _compound(self) -> Block | None:
        tokens, here = self.tokens, self.tokens.here
        arms: list[tuple[Expression | None, Block]] = []
        match tokens.kind:
            case "if":
                while tokens.accept("if"):
                    arms.append((self.enclosed(), self.block()))
                    if not tokens.accept("else"):
                        return [Branch(here, arms)]
            case "for":
                return [self._loop()]
            case "switch":
                return self._switch()
            case "box":
                tokens.take()
                if tokens.text == "[":
                    self._duration()
            case kind if kind != "{":
                return None
        return [Branch(here, [*arms, (None, self.block())])]

    def _loop(self) -> Loop:
        tokens, start = self.tokens, self.tokens.start
        tokens.take()
        kind, counter = self.type() if tokens.kind != NAME else Type("int"), self.name()
        tokens.expect("in")
        values: Selection | Expression
        if tokens.accept("["):
            if (values := self.selection()).form == ONE:
                raise tokens.unexpected("`:`")
            tokens.expect("]")
        else:
            values = self.selection() if tokens.kind == "{" else self.expression()
        if kind.keyword == "qubit":
            raise ParseError("a loop over qubits is not supported", (counter.span, ""))
        return Loop(tokens.since(start), kind, counter, values, self.block())

    def _switch(self) -> Block:
        tokens, here = self.tokens, self.tokens.here
        tokens.take()
        chosen = Name("switch", here)  # which no variable can be called
        setting = Declare(here, Type("int"), chosen, self.enclosed())
        arms: list[tuple[Expression | None, Block]] = []
        tokens.expect("{")
        while tokens.accept("case"):
            start, items = tokens.start, list[Item]([0])
            for label in self.listed(self.expression, "{"):
                items += [chosen, *label.items, "==", "||"]
            arms.append((Expression(tuple(items), tokens.since(start)), self.block()))
        if tokens.accept("default"):
            arms.append((None, self.block()))
        tokens.expect("}", "`case`, `default` or `}`")
        return [Branch(here, [(None, [setting, *[Branch(here, arms)] * bool(arms)])])]

    def _duration(self) -> None:
        """Time has no effect."""
        self.tokens.expect("[")
        self.expression()
        if self.tokens.text not in _UNITS:
            raise self.tokens.unexpected("a unit of time")
        self.tokens.take()
        self.tokens.expect("]")

    def _register(self) -> Declare:
        tokens, start = self.tokens, self.tokens.start
        keyword, name, size = tokens.take(), self.name(), None
        if self.version == 2:
            tokens.expect("[")
            size = self.whole("the size of the register")
            tokens.expect("]")
        elif tokens.kind == "[":
            size = self.enclosed("[", "]")
        if keyword == "creg":
            self.unroller.bit_names.add(name.text)
        return Declare(
            tokens.since(start), Type("qubit" if keyword == "qreg" else "bit", size), name
        )

    def typed_name(self) -> tuple[Type, Name]:
        kind, name = self.type(), self.name()
        if kind.keyword == "bit":
            self.unroller.bit_names.add(name.text)
        return kind, name

    def _declaration(self) -> Block:
        tokens, start = self.tokens, self.tokens.start
        qualifier = tokens.take() if tokens.kind not in TYPES else ""
        if qualifier == "let":
            name = self.name()
            tokens.expect("=")
            value = self.expression()
            return [Declare(tokens.since(start), None, name, value)]
        if qualifier and tokens.kind == "qubit":
            raise tokens.unexpected("a classical type")
        kind, name = self.typed_name()
        plain = Declare(tokens.since(start), kind, name, None, qualifier)
        if qualifier == "input" or kind.keyword == "qubit":
            return [plain]
        if not qualifier and tokens.kind != "=":
            return [plain]
        tokens.expect("=")
        if tokens.kind == MEASURE and not qualifier:
            return [plain, self._measurement(Expression((name,), name.span))]
        return [plain._replace(value=self.expression(), span=tokens.since(start))]

    def _return(self) -> Block:
        tokens, here = self.tokens, self.tokens.here
        if not self.routine:
            raise ParseError("`return` can only be inside a `def`", (here, ""))
        tokens.take()
        if tokens.kind != MEASURE or not isinstance(self.routine, Type):
            return [Return(here, None if tokens.kind == ";" else self.expression())]
        result = Expression((name := Name("return", here),), here)
        bits = Declare(here, Type("bit", self.routine.size), name)
        return [bits, self._measurement(result), Return(here, result)]

    def _retest(self) -> Retest:
        tokens, here = self.tokens, self.tokens.here
        tokens.take()
        tokens.expect("(")
        register = self.operand("a classical register")
        if len(register.items) > 1 and qelib.HQSLIB not in self.libraries:
            raise ParseError("`if` compares a whole register, not one bit", (register.span, ""))
        tokens.expect("==")
        value = tokens.whole("a whole number")
        tokens.expect(")")
        operation = self._operation("a gate, `measure` or `reset`")
        assert not isinstance(operation, Assign)
        return Retest(here, register, value, operation)

    def _measurement(self, target: Expression | None = None) -> Operate:
        tokens, start = self.tokens, self.tokens.start
        tokens.take()
        qubits = self.operand()
        if target is None and (self.version == 2 or tokens.kind != ";"):
            tokens.expect("->")
            target = self.operand("a classical register")
        return Operate(tokens.since(start), MEASURE, [qubits], target)

    def _operation(self, wanted: str) -> Apply | Operate | Assign:
        tokens, start = self.tokens, self.tokens.start
        if tokens.kind == MEASURE:
            return self._measurement()
        if tokens.accept(RESET):
            qubits = self.operand()
            return Operate(tokens.since(start), RESET, [qubits])
        modifiers = []
        while tokens.kind in _MODIFIERS:
            keyword = tokens.take()
            has_argument = keyword == "pow" or (keyword != "inv" and tokens.kind == "(")
            modifiers.append((keyword, self.enclosed() if has_argument else None))
            tokens.expect("@")
        name = self.name("a gate" if modifiers else wanted)
        if self.version == 3 and not modifiers and not self.in_gate:
            if tokens.kind == "[" or tokens.kind in _ASSIGNMENTS:
                return self._assignment(name)
            if name.text in self.subroutines and tokens.kind == "(":
                call = Expression((self.invocation(name),), tokens.since(start))
                return Assign(call.span, None, call)
        gate = self._gate(name)
        arguments, operands = self.bracketed(self.expression), self.listed(self.operand, ";")
        if tokens.kind != ";":
            raise tokens.unexpected("`,`" if len(operands) < gate.qubits else "`;`")
        return Apply(tokens.since(start), gate, name.text, modifiers, arguments, operands)

    def _assignment(self, name: Name) -> Operate | Assign:
        tokens, start = self.tokens, name.span.start
        target = Expression((name, *self.subscripts()), tokens.since(start))
        if tokens.kind not in _ASSIGNMENTS:
            raise tokens.unexpected("`=`")
        sign = tokens.take()[:-1]
        if tokens.kind == MEASURE and not sign:
            return self._measurement(target)
        self.unroller.assigned.add(name.text)
        value = self.expression()
        if sign:
            value = Expression((*target.items, *value.items, sign), tokens.since(start))
        return Assign(tokens.since(start), target, value)

    def _gate(self, name: Name) -> Gate:
        text = name.text
        if text in self.subroutines:
            message = f"{text} is a subroutine, not a gate"
            raise ParseError(message, (name.span, ""), notes=[f"it is called as {text}(...);"])
        if text in self.gates:
            return self.gates[text]
        notes = [f"did you mean {x}?" for x in get_close_matches(text.lower(), self.gates, 1)]
        for library in (qelib.STDGATES,) * (self.version == 3) + (qelib.QELIB, qelib.HQSLIB):
            if text in qelib.LIBRARIES[library]:
                notes = [f'it comes with include "{library}";']
                break
        raise ParseError(f"there is no gate called {text}", (name.span, ""), notes=notes)
