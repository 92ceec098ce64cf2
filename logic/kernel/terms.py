"""Proof terms (sections 2 and 6.1).

Bound variables are de Bruijn indices and free variables are names. Every form has the same
layout: its subterms in `parts`, and its scalar, index, name or proposition in `label`.
"""

from __future__ import annotations

from typing import Any, ClassVar, NamedTuple

from logic import limits
from logic.api.protocols import TermProtocols
from logic.errors import Span
from logic.kernel.props import AND, TOP, Prop
from logic.kernel.systems import ATOMS, BARE, COMPUTES, FREE, MEASURE, SCALARS, SUP
from logic.scalars import Scalar
from logic.scalars.columns import Column

_HEAVIEST = 2**60


class Binder(NamedTuple):
    """What a bound variable was called, and where: for printing and errors only."""

    name: str
    span: Span | None = None


class Term(TermProtocols):
    """An immutable proof term.

    `reach` is how many enclosing binders it refers to, `weight` its number of nodes as a
    tree, and `features` the bits of `systems` for all that occurs in it.
    """

    __slots__ = ("_facts", "binders", "features", "label", "parts", "reach", "span", "weight")
    __slots__ += ("__weakref__",)
    __match_args__ = ("parts",)
    binds: ClassVar[tuple[int, ...]] = ()  # for each part, how many variables are bound in it
    feature: ClassVar[int] = COMPUTES

    parts: tuple[Term, ...]
    label: Any
    binders: tuple[Binder, ...]
    span: Span | None
    reach: int
    weight: int
    features: int
    _facts: dict[object, Any] | None

    def __init__(
        self,
        parts: tuple[Term, ...] = (),
        label: Any = None,
        binders: tuple[Binder, ...] = (),
        span: Span | None = None,
    ) -> None:
        reach, weight, features = 0, 1, self.feature
        if type(parts) is not tuple or len(parts) != len(self.binds):
            raise TypeError(f"{type(self).__name__} takes a tuple of {len(self.binds)} parts")
        for position, bound in enumerate(self.binds):
            part = parts[position]
            features |= part.features
            weight += part.weight
            if part.reach - bound > reach:
                reach = part.reach - bound
        if self.labelled:
            reach, features = self._with_label(label, reach, features)
        _set_parts(self, parts)
        _set_label(self, label)
        _set_binders(self, binders)
        _set_span(self, span)
        _set_reach(self, reach)
        _set_weight(self, weight if weight < _HEAVIEST else _HEAVIEST)
        _set_features(self, features)
        _set_facts(self, None)

    labelled: ClassVar[bool] = False

    def _with_label(self, label: Any, reach: int, features: int) -> tuple[int, int]:
        """Take account of an optional annotation."""
        return reach, features if label is None else features | label.features

    @property
    def closed(self) -> bool:
        return not self.reach and not self.features & FREE

    def with_parts(self, parts: tuple[Term, ...]) -> Term:
        return type(self)(parts, self.label, self.binders, self.span)

    def recall(self, question: object) -> Any:
        return None if self._facts is None else self._facts.get(question)

    def remember(self, question: object, answer: Any) -> None:
        """Keep something that follows from the term alone, so that it is worked out once.

        The kernel's questions are its own objects, so no other code answers them by accident.
        """
        _set_facts(self, {**(self._facts or {}), question: answer})


_set_facts, _set_binders, _set_features, _set_label, _set_parts = (
    vars(Term)[field].__set__ for field in Term.__slots__[:5]
)
_set_reach, _set_span, _set_weight = (vars(Term)[field].__set__ for field in Term.__slots__[5:8])


class Var(Term):
    """A bound variable; the label is its index."""

    __slots__ = ()
    labelled = True

    def _with_label(self, label: int, reach: int, features: int) -> tuple[int, int]:
        if label < 0:
            raise TypeError("an index cannot be negative")
        return label + 1, features


class Free(Term):
    """A hypothesis of the context; the label is its name."""

    __slots__ = ()
    feature = COMPUTES | FREE


class _WithScalar(Term):
    """The label is a scalar, or None in the logics without them."""

    __slots__ = ()
    labelled = True
    label: Scalar | None

    def _with_label(self, label: Scalar | None, reach: int, features: int) -> tuple[int, int]:
        return reach, features | (BARE | COMPUTES if label is None else SCALARS)


class Star(_WithScalar):
    """a.⋆"""

    __slots__ = ()
    feature = 0


class Prod(_WithScalar):
    """a • t"""

    __slots__ = ()
    binds = (0,)


class Sum(Term):
    """t + u"""

    __slots__ = ()
    binds = (0, 0)


class Scale(Term):
    """δ⊤(t, u)"""

    __slots__ = ()
    binds = (0, 0)


class Absurd(Term):
    """δ⊥(t)"""

    __slots__ = ()
    binds = (0,)


class Lam(Term):
    """λx.t; the label is the proposition of x, if it is given."""

    __slots__ = ()
    binds, labelled = (1,), True


class App(Term):
    """t u"""

    __slots__ = ()
    binds = (0, 0)


class Pair(Term):
    """⟨t, u⟩"""

    __slots__ = ()
    binds, feature = (0, 0), 0


class Fst(Term):
    """δ∧1(t, x.u)"""

    __slots__ = ()
    binds = (0, 1)


class Snd(Term):
    """δ∧2(t, x.u)"""

    __slots__ = ()
    binds = (0, 1)


class Inl(Term):
    __slots__ = ()
    binds = (0,)


class Inr(Term):
    __slots__ = ()
    binds = (0,)


class Case(Term):
    """δ∨(t, x.u, y.v)"""

    __slots__ = ()
    binds = (0, 1, 1)


class Sup(Term):
    """[t, u]"""

    __slots__ = ()
    binds, feature = (0, 0), SUP


class Sup1(Term):
    """δ⊙1(t, x.u)"""

    __slots__ = ()
    binds, feature = (0, 1), COMPUTES | SUP


class Sup2(Term):
    """δ⊙2(t, x.u)"""

    __slots__ = ()
    binds, feature = (0, 1), COMPUTES | SUP


class Measure(Term):
    """δ⊙(t, x.u, y.v)"""

    __slots__ = ()
    binds, feature = (0, 1, 1), COMPUTES | SUP | MEASURE


# The remaining three forms are not in the paper. Each stands for a term that is.


class Ann(Term):
    """(t : A), which stands for t; the label is A."""

    __slots__ = ()
    binds, labelled = (0,), True


class Def(Term):
    """A closed proof under the name in the label. Its atoms may be instantiated afresh."""

    __slots__ = ()
    binds, labelled = (0,), True

    def _with_label(self, label: str, reach: int, features: int) -> tuple[int, int]:
        if reach or features & FREE:
            raise TypeError("only a closed proof can be named")
        return reach, features & ~ATOMS


class Vector(Term):
    """The tree of pairs and stars of Definition 3.6, packed; the label is (shape, column)."""

    __slots__ = ()
    feature, labelled = SCALARS, True
    label: tuple[Prop, Column]

    def _with_label(self, label: tuple[Prop, Column], reach: int, features: int) -> tuple[int, int]:
        shape, column = label
        if not 2 <= shape.dimension == column.length <= limits.DIMENSION:
            raise TypeError("the column does not fit the shape")
        return reach, features | shape.features

    def unfolded(self) -> Term:
        shape, column = self.label
        left, right = shape.parts
        halves = (
            vector(left, column.part(0, left.dimension), self.span),
            vector(right, column.part(left.dimension, column.length), self.span),
        )
        return (Pair if shape.head == AND else Sup)(halves, span=self.span)


def vector(shape: Prop, column: Column, span: Span | None = None) -> Term:
    if shape is TOP:
        return Star((), column.entry(0), (), span)
    return Vector((), (shape, column), (), span)
