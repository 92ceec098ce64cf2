"""The symbols with which terms and propositions are printed."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from logic.kernel.props import AND, BANG, FORALL, IMPLIES, OR, SUP, TENSOR
from logic.kernel.terms import FORMERS, Term
from logic.scalars import Scalar
from logic.scalars.printing import show, show_operand

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class Notation(NamedTuple):
    forms: Mapping[type[Term], str]
    symbols: Mapping[str, str]  # the connectives, ⊤ and ⊥
    name: Callable[[str], str]
    scalar: Callable[[Scalar], str]
    operand: Callable[[Scalar], str]  # a scalar that is followed by a star or a product
    vec: Callable[[int], str]
    qubits: Callable[[int], str]
    abstraction: str
    dot: str  # after a binder
    space: str  # between a function and its argument, and between binders
    times: str
    star: str
    scaled_star: str
    pair: tuple[str, str]
    turnstile: str
    type_abstraction: str
    braces: tuple[str, str]
    let: tuple[str, str, str]


ASCII = Notation(
    forms={form: form.spelling[0] for form in FORMERS.values() if form.spelling},
    symbols={"⊤": "Top", "⊥": "Bot", IMPLIES: "->", OR: "|", AND: "&", SUP: "@"}
    | {TENSOR: "*", "<>": "<>", BANG: "!", FORALL: "forall "},
    name=str,
    scalar=show,
    operand=show_operand,
    vec="Vec {}".format,
    qubits="Q {}".format,
    abstraction="\\",
    dot=". ",
    space=" ",
    times=" * ",
    star="star",
    scaled_star=".*",
    pair=("<", ">"),
    turnstile="|-",
    type_abstraction="/\\",
    braces=("{", "}"),
    let=("let ", " = ", " in "),
)
UNICODE = ASCII._replace(
    forms={form: form.spelling[1] for form in ASCII.forms},
    symbols={"⊤": "⊤", "⊥": "⊥", IMPLIES: "⇒", OR: "∨", AND: "∧", SUP: "⊙"}
    | {TENSOR: "⊗", "<>": "⟨⟩", BANG: "!", FORALL: "∀"},
    scalar=partial(show, unicode=True),
    operand=partial(show_operand, unicode=True),
    qubits=lambda count: "𝒬" + str(count).translate(_SUBSCRIPTS),
    abstraction="λ",
    times=" • ",
    star="⋆",
    scaled_star=".⋆",
    pair=("⟨", "⟩"),
    turnstile="⊢",
    type_abstraction="Λ",
)


def text_notation(unicode: bool) -> Notation:
    return UNICODE if unicode else ASCII
