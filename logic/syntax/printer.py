"""Printing terms, with few brackets, as text that parses back."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, assert_never

from logic import limits
from logic.kernel.props import AND, BANG, Prop
from logic.kernel.systems import ATOMS
from logic.kernel.terms import (
    Ann,
    App,
    Def,
    Free,
    Hole,
    Lam,
    Pair,
    Prod,
    Star,
    Term,
    Var,
    Vector,
)
from logic.scalars import MINUS_ONE, ZERO, Scalar, same
from logic.scalars.columns import Column
from logic.scalars.functions import FUNCTIONS
from logic.support.names import ABBREVIATIONS, unused_names
from logic.support.recursion import Recursion, run
from logic.syntax.naming import FENCE, Around, NamingPrinter
from logic.syntax.notation import ASCII, Notation, text_notation
from logic.syntax.output import too_long
from logic.syntax.prop_printer import write_prop
from logic.terms.atoms import atom_names
from logic.terms.equality import bare
from logic.terms.shapes import is_balanced

# Where a term stands, from loosest to tightest.
SUM, PRODUCT, FUNCTION, ARGUMENT = range(4)
_LEVELS = {"sum": SUM, "prod": PRODUCT, "⇒-e": FUNCTION}
_RESERVED = ("Top", "Bot", "Q", "Vec", "forall", "_")

_SMALLEST_ABBREVIATED_ZERO = 5


class _Place(NamedTuple):
    term: Term
    level: int = SUM
    last: bool = True  # nothing follows that a λ would swallow
    defined: bool = False  # inside a definition that is written out, where atoms are not rigid


class Printer(NamingPrinter):
    """`keep_definitions` prints a definition by its name instead of writing it out."""

    def __init__(
        self,
        notation: Notation = ASCII,
        *,
        keep_definitions: bool = False,
        width: int | None = None,
    ) -> None:
        super().__init__(notation.operand, notation.name)
        self.notation = notation
        self.keep_definitions = keep_definitions
        self.width = width
        self._flat_lengths: list[dict[int, tuple[int, Term]]] = [{}, {}]  # outside, under a binder
        self._props: dict[Prop, str] = {}

    def show(self, term: Term) -> str:
        if (
            self.width is None
            and least_length(term, self.keep_definitions) > limits.PRINTED_CHARACTERS
        ):
            raise too_long()
        return self.write(_Place(term), self.width)

    def around(self, term: Term, position: Sequence[int]) -> Around:
        """The text, split at the subterm at a `Step`'s position.

        A definition that is printed by its name stands for any subterm inside it.
        """
        path = []
        steps = list(reversed(position))
        while type(term) is not Def or not self.keep_definitions:
            if type(term) not in (Ann, Def) and not (steps and term.parts):
                break
            k = 0 if type(term) in (Ann, Def) else steps.pop()
            path.append((term, k))
            term = term.parts[k]
        return self.split_at(term, path)

    def sequent(self, context: Mapping[str, Prop], term: Term, prop: Prop) -> str:
        name = self.notation.name
        hypotheses = ", ".join(f"{name(x)} : {self.prop(p)}" for x, p in context.items())
        turnstile = self.notation.turnstile
        return f"{hypotheses} {turnstile} {self.show(term)} : {self.prop(prop)}".lstrip()

    def expand(self, item: _Place) -> Sequence[Any]:
        term, level, last, defined = item
        parts = term.parts
        match term.rule:
            case "⊤-i":
                text = self.star(term.label)
                return [f"({text})" if level == ARGUMENT and text[0] == "-" else text]
            case "ax":
                return [self.variable(term.label)]
            case "∧-i" | "⊙-i":
                return self.pair(term, defined)
            case "⇒-e" | "sum" | "prod" as rule:
                if rule == "prod" and term.label is None:
                    return self.named_form(term, defined)
                bracketed = level > _LEVELS[rule]
                return _bracketed(self.operator(term, last or bracketed, defined), bracketed)
            case "⇒-i":
                return _bracketed(self.abstraction(term, defined), level > PRODUCT or not last)
            case (
                "⊤-e" | "⊥-e" | "∧-e1" | "∧-e2" | "∨-i1" | "∨-i2" | "∨-e" | "⊙-e1" | "⊙-e2" | "⊙-e"
            ):
                return self.named_form(term, defined)
            case "hypothesis" | "hole":
                name = self.word(term.label)
                built_in = term.label in ABBREVIATIONS or term.label in FUNCTIONS
                return _bracketed([name], built_in and level >= FUNCTION)
            case "vector":
                return self.vector(term, *term.label)
            case "definition":
                if self.keep_definitions:
                    return [self.word(term.label)]
                return [_Place(parts[0], level, last, True)]
            case "ascription":
                if (stated := self.stated(term, defined)) is None:
                    return [_Place(parts[0], level, last, defined)]
                return ["(", _Place(parts[0], SUM, True, defined), f" : {stated})"]
            case "⊗-i":
                left, right = (_Place(part, SUM, True, defined) for part in parts)
                return ["(", left, ", ", right, ")"]
            case "⊗-e" | "!-e":
                return _bracketed(self.let(term, defined), level > PRODUCT or not last)
            case "⟨⟩-i":
                return [self.notation.symbols["<>"]]
            case "!-i":
                inner = _Place(parts[0], ARGUMENT, False, defined)
                pieces = [
                    self.notation.symbols[BANG],
                    *_bracketed([inner], type(bare(parts[0])) is Star),
                ]
                return _bracketed(pieces, level >= FUNCTION and not last)
            case "∀-i":
                return _bracketed(self.type_abstraction(term, defined), level > PRODUCT or not last)
            case "∀-e":
                opening, closing = self.notation.braces
                instance = self.stated(term, defined) or self.notation.name("_")
                function = _Place(parts[0], FUNCTION, False, defined)
                pieces = [function, self.notation.space + opening + instance + closing]
                return _bracketed(pieces, level > FUNCTION)
            case _:
                assert_never(term.rule)

    def stated(self, term: Term, defined: bool, unscoped: int = 0) -> str | None:
        """The proposition in a label, unless it has atoms that only its definition may vary."""
        if term.label is None or (defined and term.label.features & ATOMS):
            return None
        if term.label.reach:
            return write_prop(
                term.label, self.notation, self.width, self._type_variables() + [""] * unscoped
            )
        return self.prop(term.label)

    def _type_variables(self) -> list[str]:
        return [name.proposition for name in self.scope]

    def let(self, term: Term, defined: bool) -> list[Any]:
        names = [self.binder(binder.name) for binder in term.bound_in(1)]
        if len(names) == 1:
            pattern = [self.notation.symbols[BANG], names[0]]
        else:
            pattern = ["(", names[0], ", ", names[1], ")"]
        let, equals, within = self.notation.let
        value, body = (_Place(part, SUM, True, defined) for part in term.parts)
        return [let, *pattern, equals, value, within, *self.scoped(names, body, apart=True)]

    def type_abstraction(self, term: Term, defined: bool) -> list[Any]:
        """Its variable is written inside propositions, so it is named at once and for good."""
        taken = atom_names([term]).union(_RESERVED, self._type_variables())
        hint = term.binders[0].name if term.binders else "X"
        name = next(unused_names([hint], taken))
        first = term.parts[0]
        while first.rule in ("sum", "⇒-e", "∀-e", "ascription", "definition"):
            first = first.parts[0]
        # `ΛX. ⋆` would be the star of the scalar ΛX.
        misread = (
            self.notation.type_abstraction == "Λ" and type(first) is Star and first.label is None
        )
        variable = self.binder("")
        variable.proposition = name
        opening, body, closing = self.scoped([variable], _Place(term.parts[0], SUM, True, defined))
        head = self.notation.type_abstraction + self.notation.name(name) + self.notation.dot
        return [head, opening, *_bracketed([body], misread), closing]

    def operator(self, term: Term, last: bool, defined: bool) -> list[Any]:
        left, right = term.parts[0], term.parts[-1]
        if type(term) is App:
            return [
                _Place(left, FUNCTION, False, defined),
                self.notation.space,
                _Place(right, ARGUMENT, False, defined),
            ]
        if type(term) is Prod and term.label is not None:
            if _negates(term) and type(right) in (Var, Free, Hole):
                return ["-", _Place(right, PRODUCT, last, defined)]
            times = self.notation.times
            return [self.scalar(term.label) + times, _Place(right, PRODUCT, last, defined)]
        first = _Place(left, SUM, False, defined)
        if not _negates(right):
            return [first, " + ", _Place(right, PRODUCT, last, defined)]
        fence = FENCE if id(right) in self.marked else ""
        return [first, " ", fence, "- ", _Place(right.parts[0], PRODUCT, last, defined), fence]

    def abstraction(self, term: Term, defined: bool) -> list[Any]:
        pieces: list[Any] = []
        names = []
        while type(term) is Lam:
            pieces.append(self.notation.space if pieces else self.notation.abstraction)
            names.append(binder := self.binder(term.binders[0].name if term.binders else "x"))
            stated = self.stated(term, defined, len(names) - 1)
            pieces += [binder] if stated is None else ["(", binder, f" : {stated})"]
            term = term.parts[0]
        return [*pieces, self.notation.dot, *self.scoped(names, _Place(term, SUM, True, defined))]

    def named_form(self, term: Term, defined: bool) -> list[Any]:
        name = self.notation.forms[type(term)]
        pieces: list[Any] = [f"{name}(", _Place(term.parts[0], SUM, True, defined)]
        for k, part in enumerate(term.parts[1:], 1):
            names = [self.binder(binder.name) for binder in term.bound_in(k)]
            pieces.append(", ")
            for binder in names:
                pieces += [
                    binder,
                    self.notation.dot if binder is names[-1] else self.notation.space,
                ]
            pieces += self.scoped(names, _Place(part, SUM, True, defined), apart=True)
        return [*pieces, ")"]

    def pair(self, term: Term, defined: bool) -> list[Any]:
        """One that splits as `Vec n` does is flat, whichever of its parts are packed."""
        is_pair = type(term) is Pair
        if not 2 < self._flat_length(term) <= (self.width or limits.LISTED_ENTRIES):
            return self.tuple(is_pair, [_Place(part, SUM, True, defined) for part in term.parts])
        stars, pending = [], [term]
        while pending:
            if type(part := pending.pop()) is Star:
                stars.append(self.star(part.label))
            elif type(part) is Vector:
                stars += map(self.star, part.label[1].entries())
            else:
                pending += reversed(part.parts)
        return self.tuple(is_pair, stars)

    def _flat_length(self, root: Term) -> int:
        """How many stars a pair has if it splits as `Vec n` does; otherwise 0."""
        form, known = type(root), self._flat_lengths[bool(self.scope)]

        def of_leaf(term: Term) -> int:
            if type(term) is not Vector:
                return int(type(term) is Star)
            shape, column = term.label
            listed = is_balanced(shape) and not (self.scope and _is_sparse(column))
            return column.length if listed and (shape.head == AND) == (form is Pair) else 0

        def of_pair(term: Term) -> Recursion[int]:
            if id(term) not in known:
                first, second = term.parts
                left = (yield of_pair(first)) if type(first) is form else of_leaf(first)
                right = (yield of_pair(second)) if type(second) is form else of_leaf(second)
                # Keeping the term keeps its id from being used again.
                known[id(term)] = (left + right if right and 0 <= left - right <= 1 else 0, term)
            return known[id(term)][0]

        if type(root.parts[0]) not in (form, Vector):
            return 0
        return run(of_pair(root))

    def tuple(self, is_pair: bool, items: Sequence[Any]) -> list[Any]:
        opening, closing = self.notation.pair if is_pair else ("[", "]")
        pieces: list[Any] = [", "] * (2 * len(items) + 1)
        pieces[0], pieces[1::2], pieces[-1] = opening, items, closing
        return pieces

    def vector(self, term: Any, shape: Prop, column: Column) -> Sequence[Any]:
        # A vector that is a result shows every entry. In a function, zeros are abbreviated,
        # so that a sparse matrix prints in proportion to its non-zeros.
        if self.scope and _is_sparse(column):
            if column.is_blank:
                return [f"{self.word('zero')}({self.prop(shape)})"]
        elif is_balanced(shape) and column.length <= (self.width or 2**62):
            return self.tuple(shape.head == AND, [self.star(x) for x in column.entries()])
        return self.tuple(shape.head == AND, [_Place(half) for half in term.unfolded().parts])

    def star(self, scalar: Scalar | None) -> str:
        if scalar is None:
            return self.notation.star
        return self.scalar(scalar) + self.notation.scaled_star

    def prop(self, prop: Prop) -> str:
        if prop not in self._props:
            self._props[prop] = write_prop(prop, self.notation, self.width)
        return self._props[prop]


def _bracketed(pieces: list[Any], needed: bool) -> list[Any]:
    return ["(", *pieces, ")"] if needed else pieces


def _negates(term: Term) -> bool:
    return type(term) is Prod and term.label is not None and same(term.label, MINUS_ONE)


def _is_sparse(column: Column) -> bool:
    long = column.length >= _SMALLEST_ABBREVIATED_ZERO
    return long and 4 * column.stored < column.length and same(column.blank, ZERO)


def least_length(root: Term, keep_definitions: bool) -> int:
    """A lower bound on the length of the text, found without writing out what is shared."""
    known: dict[tuple[int, bool], int] = {}

    def leaf(term: Term, bound: bool) -> int:
        if type(term) is not Vector:
            return 3 if type(term) is Star else 1
        column: Column = term.label[1]
        return 5 * (column.stored + 1 if bound and _is_sparse(column) else column.length)

    def visit(term: Term, bound: bool) -> Recursion[int]:
        if keep_definitions and type(term) is Def:
            return 1
        if (key := (id(term), bound)) not in known:
            length = 0 if type(term) in (Def, Ann) else 1 if type(term) is App else 2
            for part, binds in zip(term.parts, term.binds, strict=True):
                inside = bound or bool(binds)
                length += (yield visit(part, inside)) if part.parts else leaf(part, inside)
            known[key] = min(length, 2 * limits.PRINTED_CHARACTERS)
        return known[key]

    return run(visit(root, False)) if root.parts else leaf(root, False)


def show_term(term: Term, *, unicode: bool = False, keep_definitions: bool = False) -> str:
    return Printer(text_notation(unicode), keep_definitions=keep_definitions).show(term)


def sketch_term(term: Term, width: int = 200) -> str:
    """For messages: never too long, so perhaps cut short."""
    return Printer(width=width).show(term)


def show_sequent(
    context: Mapping[str, Prop],
    term: Term,
    prop: Prop,
    *,
    unicode: bool = False,
    keep_definitions: bool = False,
    width: int | None = None,
) -> str:
    printer = Printer(text_notation(unicode), keep_definitions=keep_definitions, width=width)
    return printer.sequent(context, term, prop)
