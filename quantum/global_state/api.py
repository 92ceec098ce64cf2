"""The public functions of `quantum.global_state`. Each accepts text in place of a term or type."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from logic.elaboration.coercion import by_read_names
from logic.errors import Error, Source
from logic.scalars import Scalar
from logic.support.extending import extends
from logic.support.names import is_name
from logic.syntax.tokens import END, Tokens
from quantum.evaluation.followers import Probabilities, Runs
from quantum.global_state import equivalences, machine, rules
from quantum.global_state.devices import Device
from quantum.global_state.inference import Theorem, prove
from quantum.global_state.machine import Ending
from quantum.global_state.observations import totals
from quantum.global_state.parser import Hypothesis, Parser
from quantum.global_state.printer import show_term
from quantum.global_state.props import Prop, read_prop, show_prop
from quantum.global_state.qubits import Qubits
from quantum.global_state.rules import Step
from quantum.global_state.terms import APPLY, Term

QUBITS = Qubits()
LIBRARY = Path(__file__).with_name("gates.lin")


def parse(text: str, *, device: Device = QUBITS) -> Term:
    """The term that the text spells, with the actions of the device. It is not checked."""
    return as_term(text, device)


def parse_prop(text: str) -> Prop:
    """The type that the text spells."""
    return as_prop(text)


def show(value: Term | Prop | str, *, unicode: bool = False) -> str:
    """A term or a type as text: ASCII, or with `unicode` as in the paper."""
    if isinstance(value, Prop):
        return show_prop(value, unicode=unicode)
    return show_term(as_term(value), unicode=unicode)


def check(
    term: Term | Theorem | str,
    prop: Prop | str | None = None,
    *,
    context: Mapping[str, Prop | str] | None = None,
    classical: Mapping[str, Prop | str] | None = None,
    affine: Mapping[str, Prop | str] | None = None,
) -> Theorem:
    """The theorem that `term` has the type `prop`, or its principal type if none is given.

    `classical` and `affine` are the paper's Γ and Δ. The checker puts each hypothesis of
    `context` in whichever suits. Raises TypingError or LinearityError if there is no theorem.
    """
    hypotheses: dict[str, Hypothesis] = {}
    for given, kind in ((context, None), (classical, True), (affine, False)):
        if not isinstance(given, Mapping | None):
            raise Error(f"a context maps names to types; this is a {type(given).__name__}")
        for name, stated in by_read_names(given or {}).items():
            if not (isinstance(name, str) and is_name(name)):
                raise Error(f"{name!r} cannot be the name of a hypothesis")
            if name in hypotheses:
                raise Error(f"there are two hypotheses called {name}")
            hypotheses[name] = Hypothesis(as_prop(stated), kind)
    goal = None if prop is None else as_prop(prop)
    return prove(as_term(term, QUBITS, hypotheses), goal, hypotheses)


def standard_form(term: Term | str) -> Term:
    """The term of Fact 1, which is the same for all terms that Definition 3 makes equivalent."""
    return equivalences.standard_form(as_term(term))


def equivalent(left: Term | str, right: Term | str) -> bool:
    """Whether the terms are related by α, ξ, σ and γ."""
    return standard_form(left) == standard_form(right)


def reducts(start: Term | Step | str, *, device: Device = QUBITS) -> list[Step]:
    """Every one-step reduct under no strategy, leftmost-outermost first. No type is needed.

    Given a step, it goes on from the state in which that step left the device.
    """
    if isinstance(start, Step):
        return list(rules.all_steps(*rules.resumed(start, device), start.depth + 1))
    return list(rules.all_steps(*rules.started(as_term(start, device), device), 1))


def trace(
    term: Term | Theorem | str, *, device: Device = QUBITS, max_steps: int | None = None
) -> list[Step]:
    """The call-by-value steps of every branch, depth first. No type is needed."""
    return list(machine.steps(as_term(term, device), device, max_steps))


def run(
    term: Term | Theorem | str, *, device: Device = QUBITS, max_steps: int | None = None
) -> list[Ending]:
    """The end of every branch of the call-by-value run on a device. No type is needed."""
    return list(machine.endings(as_term(term, device), device, Probabilities(), max_steps))


def distribution(
    term: Term | Theorem | str, *, max_steps: int | None = None
) -> Mapping[Term, Scalar]:
    """Check a closed term and give the exact probability of each of its values."""
    return totals(machine.endings(check(term).term, QUBITS, Probabilities(), max_steps))


def sample(
    term: Term | Theorem | str, shots: int, *, seed: int | None = None, max_steps: int | None = None
) -> Mapping[Term, int]:
    """Check a closed term and count the values of `shots` runs."""
    return totals(machine.endings(check(term).term, QUBITS, Runs(shots, seed), max_steps))


def as_term(
    term: Term | Theorem | str,
    device: Device = QUBITS,
    context: Mapping[str, Hypothesis] | None = None,
) -> Term:
    if not isinstance(device, Device):
        raise Error(f"a device is an instance of Device, such as Memory(), not {device!r}")
    if isinstance(term, Term | Theorem):
        return term if isinstance(term, Term) else term.term
    parser = Parser(_tokens(term, "a term"), device.actions)
    parser.assume(context or ())
    parsed = parser.term()
    parser.tokens.expect(END, "the end of the term")
    return parsed


def as_prop(prop: Prop | str) -> Prop:
    if isinstance(prop, Prop):
        return prop
    tokens = _tokens(prop, "a type")
    parsed = read_prop(tokens, {})
    tokens.expect(END, "`->`, `*` or the end of the type")
    return parsed


@extends(Term)
class _TermMethods:
    __str__ = show_term

    def __repr__(self: Any) -> str:
        return f"global_state.parse({show_term(self, width=2000)!r})"

    def __call__(self: Any, argument: Term | str) -> Term:
        return Term(APPLY, (self, as_term(argument)))


def _tokens(text: object, wanted: str) -> Tokens:
    if not isinstance(text, str):
        kind = f"{type(text).__module__}.{type(text).__name__}".removeprefix("builtins.")
        raise Error(f"expected {wanted} of λ_GS or its text, not a value of type {kind}")
    return Tokens(Source(text))
