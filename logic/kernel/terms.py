"""Proof terms (sections 2 and 6.1), and the one table of their formers.

Bound variables are de Bruijn indices and free variables are names. Every former has the same
layout: its subterms in `parts`, and its scalar, index, name or proposition in `label`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ClassVar, Final, Literal, NamedTuple, Protocol, TypeAlias

from logic import limits
from logic.kernel.props import AND, TOP, Prop
from logic.kernel.systems import (
    ATOMS,
    BARE,
    COMPUTES,
    FREE,
    FULL,
    HOLES,
    MEASURE,
    QUANTIFIED,
    SCALARS,
    SUP,
)
from logic.spans import Span
from logic.support.compiling import mypyc_attr
from logic.support.extending import freeze

_HEAVIEST: Final = 2**60

# The rule that concludes with a former. Those of the last two lines are not the paper's.
Rule: TypeAlias = (
    Literal["ax", "hypothesis", "sum", "prod", "⊤-i", "⊤-e", "⊥-e", "⇒-i", "⇒-e"]
    | Literal["∧-i", "∧-e1", "∧-e2", "∨-i1", "∨-i2", "∨-e", "⊙-i", "⊙-e1", "⊙-e2", "⊙-e"]
    | Literal["⊗-i", "⊗-e", "⟨⟩-i", "!-i", "!-e", "∀-i", "∀-e"]
    | Literal["ascription", "definition", "vector", "hole"]
)
# How that rule divides a linear context among its premises; `contexts` says what each means.
Division: TypeAlias = Literal["axiom", "empty", "share", "split", "absorb", "promote"]
# What a bound variable is: a hypothesis for one use, one for any number, or a proposition.
Sort: TypeAlias = Literal["linear", "reusable", "type"]
# From a label, and the reach and features of the parts, to those of the term.
_Labelling: TypeAlias = Callable[[Any, int, int], tuple[int, int]]


class Entries(Protocol):
    """All that the kernel asks of a column of scalars. Of a scalar it asks only + and *."""

    length: int

    def entry(self, index: int) -> Any: ...
    def part(self, start: int, stop: int) -> Entries: ...


class Binder(NamedTuple):
    """What a bound variable was called, and where: for printing and errors only."""

    name: str
    span: Span | None = None


class Row:
    """What making and checking a term ask of its former, in a shape that is quick to read."""

    __slots__ = ("binds", "discharges", "division", "feature", "labelling", "rule", "sort")

    def __init__(self, form: type[Term], labelling: _Labelling | None) -> None:
        self.rule, self.division, self.sort = form.rule, form.division, form.sort
        self.binds, self.feature, self.labelling = form.binds, form.feature, labelling
        counts = enumerate(form.binds if form.sort == "linear" else (), -len(form.binds))
        # Each linear variable that it binds: the part, counted from the end, and its number there.
        self.discharges = tuple([(part, k) for part, count in counts for k in range(count)])


@mypyc_attr(allow_interpreted_subclasses=True, weakrefs=True)
class Term:
    """An immutable proof term.

    `reach` is how many enclosing binders it refers to, `weight` its number of nodes as a
    tree, and `features` the bits of `systems` for all that occurs in it.
    """

    __slots__ = (
        *("__weakref__", "row", "parts", "label", "binders"),
        *("span", "reach", "weight", "features"),
    )
    # Makes `numpy.float64(2) * t` ask the term instead of building an array.
    __array_ufunc__: ClassVar[None] = None

    rule: ClassVar[Rule]
    division: ClassVar[Division]
    binds: ClassVar[tuple[int, ...]]  # for each part, how many variables are bound in it
    sort: ClassVar[Sort]  # of those variables
    feature: ClassVar[int]
    spelling: ClassVar[tuple[str, ...]]  # in ASCII and in the paper, if it is written name(…)

    row: Row
    parts: tuple[Term, ...]
    label: Any
    binders: tuple[Binder, ...]
    span: Span | None
    reach: int
    weight: int
    features: int

    def __init__(
        self,
        parts: tuple[Term, ...] = (),
        label: Any = None,
        binders: tuple[Binder, ...] = (),
        span: Span | None = None,
    ) -> None:
        row = _ROWS[type(self)]
        binds, labelling = row.binds, row.labelling
        reach, weight, features = 0, 1, row.feature
        if type(parts) is not tuple or len(parts) != len(binds):
            raise TypeError(f"{type(self).__name__} takes a tuple of {len(binds)} parts")
        for position, bound in enumerate(binds):
            part = parts[position]
            features |= part.features
            weight += part.weight
            if part.reach - bound > reach:
                reach = part.reach - bound
        if labelling is not None:
            reach, features = labelling(label, reach, features)
        object.__setattr__(self, "row", row)
        object.__setattr__(self, "parts", parts)
        object.__setattr__(self, "label", label)
        object.__setattr__(self, "binders", binders)
        object.__setattr__(self, "span", span)
        object.__setattr__(self, "reach", reach)
        object.__setattr__(self, "weight", weight if weight < _HEAVIEST else _HEAVIEST)
        object.__setattr__(self, "features", features)

    @property
    def closed(self) -> bool:
        return not self.reach and not self.features & (FREE | HOLES)

    def with_parts(self, parts: tuple[Term, ...]) -> Term:
        return type(self)(parts, self.label, self.binders, self.span)

    def bound_in(self, part: int) -> tuple[Binder, ...]:
        """The binders of one part, outermost first."""
        start = sum(self.binds[:part])
        return (self.binders or _UNNAMED)[start : start + self.binds[part]]

    def unfolded(self) -> Term:
        """A packed vector as the pair of its halves."""
        shape, column = self.label
        left, right = shape.parts
        halves = (
            vector(left, column.part(0, left.dimension), self.span),
            vector(right, column.part(left.dimension, column.length), self.span),
        )
        return (Pair if shape.head == AND else Sup)(halves, span=self.span)

    # logic.api.operators attaches these.
    __call__: ClassVar[Callable[..., Term]]
    __add__: ClassVar[Callable[[Any, Any], Term]]
    __radd__: ClassVar[Callable[[Any, Any], Term]]
    __sub__: ClassVar[Callable[[Any, Any], Term]]
    __rmul__: ClassVar[Callable[[Any, Any], Term]]
    __neg__: ClassVar[Callable[[Any], Term]]


freeze(Term)
_UNNAMED = (Binder("x"), Binder("y"))


def _index(index: int, reach: int, features: int) -> tuple[int, int]:
    if index < 0:
        raise TypeError("an index cannot be negative")
    return index + 1, features


def _scalar(scalar: object, reach: int, features: int) -> tuple[int, int]:
    """It is None in the logics without scalars."""
    return reach, features | (BARE | COMPUTES if scalar is None else SCALARS)


def _annotation(prop: Prop | None, reach: int, features: int) -> tuple[int, int]:
    return (reach, features) if prop is None else (max(reach, prop.reach), features | prop.features)


def _name(name: str, reach: int, features: int) -> tuple[int, int]:
    if reach or features & FREE:
        raise TypeError("only a closed proof can be named")
    return reach, features & ~ATOMS


def _packing(label: tuple[Prop, Entries], reach: int, features: int) -> tuple[int, int]:
    shape, column = label
    if not 2 <= shape.dimension == column.length <= limits.DIMENSION:
        raise TypeError("the column does not fit the shape")
    return reach, features | shape.features


FORMERS: dict[str, type[Term]] = {}
_ROWS: Final[dict[object, Row]] = {}


def _former(
    name: str,
    rule: Rule,
    division: Division,
    binds: tuple[int, ...],
    spelling: str = "",
    feature: int = COMPUTES,
    label: _Labelling | None = None,
    sort: Sort = "linear",
) -> type[Term]:
    row = {"rule": rule, "division": division, "binds": binds, "sort": sort, "feature": feature}
    form = type(name, (Term,), {**row, "spelling": tuple(spelling.split()), "__slots__": ()})
    FORMERS[name], _ROWS[form] = form, Row(form, label)
    return form


Var: Final = _former("Var", "ax", "axiom", (), label=_index)
Free: Final = _former("Free", "hypothesis", "axiom", (), feature=COMPUTES | FREE)  # by its name
Sum: Final = _former("Sum", "sum", "share", (0, 0))
Prod: Final = _former("Prod", "prod", "share", (0,), "prod prod", label=_scalar)  # a • t
Star: Final = _former("Star", "⊤-i", "empty", (), feature=0, label=_scalar)  # a.⋆
Scale: Final = _former("Scale", "⊤-e", "split", (0, 0), "scale δ⊤")
Absurd: Final = _former("Absurd", "⊥-e", "absorb", (0,), "absurd δ⊥")
Lam: Final = _former("Lam", "⇒-i", "share", (1,), label=_annotation)
App: Final = _former("App", "⇒-e", "split", (0, 0))
Pair: Final = _former("Pair", "∧-i", "share", (0, 0), feature=0)  # ⟨t, u⟩
Fst: Final = _former("Fst", "∧-e1", "split", (0, 1), "fst δ∧1")
Snd: Final = _former("Snd", "∧-e2", "split", (0, 1), "snd δ∧2")
Inl: Final = _former("Inl", "∨-i1", "share", (0,), "inl inl")
Inr: Final = _former("Inr", "∨-i2", "share", (0,), "inr inr")
Case: Final = _former("Case", "∨-e", "split", (0, 1, 1), "case δ∨")
_SUP = COMPUTES | SUP
Sup: Final = _former("Sup", "⊙-i", "share", (0, 0), feature=SUP)  # [t, u]
Sup1: Final = _former("Sup1", "⊙-e1", "split", (0, 1), "sup1 δ⊙1", _SUP)
Sup2: Final = _former("Sup2", "⊙-e2", "split", (0, 1), "sup2 δ⊙2", _SUP)
Measure: Final = _former("Measure", "⊙-e", "split", (0, 1, 1), "measure δ⊙", _SUP | MEASURE)

# The rest of linear logic. A Λ takes an index among the variables, by which the propositions in
# labels refer to it. The instance of `t {_}` is None: the elaborator finds it.
_FULL, _ALL = COMPUTES | FULL, COMPUTES | FULL | QUANTIFIED
Tensor: Final = _former("Tensor", "⊗-i", "split", (0, 0), feature=_FULL)  # (t, u)
LetTensor: Final = _former("LetTensor", "⊗-e", "split", (0, 2), feature=_FULL)  # let (x, y) = …
Unit: Final = _former("Unit", "⟨⟩-i", "absorb", (), feature=_FULL)  # ⟨⟩
Bang: Final = _former("Bang", "!-i", "promote", (0,), feature=_FULL)  # !t
LetBang: Final = _former("LetBang", "!-e", "split", (0, 1), feature=_FULL, sort="reusable")
TypeLam: Final = _former("TypeLam", "∀-i", "share", (1,), feature=_ALL, sort="type")  # ΛX.t
TypeApp: Final = _former("TypeApp", "∀-e", "share", (0,), feature=_ALL, label=_annotation)  # t {A}

# Each of these stands for a term of the paper: (t : A) for t; a name for a closed proof, whose
# atoms each use instantiates afresh; and a shape with a column for a tree of pairs and stars.
Ann: Final = _former("Ann", "ascription", "share", (0,), label=_annotation)
Def: Final = _former("Def", "definition", "share", (0,), label=_name)
Vector: Final = _former("Vector", "vector", "empty", (), feature=SCALARS, label=_packing)
# And this for one that is not written yet, so it is in no theorem.
Hole: Final = _former("Hole", "hole", "absorb", (), feature=COMPUTES | HOLES)
freeze(Row)


def vector(shape: Prop, column: Entries, span: Span | None = None) -> Term:
    if shape is TOP:
        return Star((), column.entry(0), (), span)
    return Vector((), (shape, column), (), span)
