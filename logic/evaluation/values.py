"""Values: what terms evaluate to. A `Scalar` is itself the value of `a.*`."""

from __future__ import annotations

from typing import Any, ClassVar, Final, TypeAlias

from logic.kernel.props import AND, TOP, Prop
from logic.kernel.terms import Bang, Pair, Star, Sup, Tensor, Term, Unit
from logic.scalars.columns import Column

Value: TypeAlias = Any

# A linked list (value, rest, shortcut, length) of the values of the bound variables. The
# shortcuts are those of a skew-binary list, which reach any entry in logarithmic time.
Environment: TypeAlias = tuple[Any, ...]
_BOTTOM: Environment = (None, None, None, -1 << 40)
EMPTY: Final[Environment] = (None, None, (None, None, _BOTTOM, -1 << 20), 0)
_NEAR: Final = 4  # the shortcuts gain nothing within this distance


def extend(env: Environment, value: Value) -> Environment:
    jump: Environment = env[2]
    further: Environment = jump[2]
    length: int = env[3]
    near: int = jump[3]
    far: int = further[3]
    return value, env, further if length - near == near - far else env, length + 1


def look_up(env: Environment, index: int) -> Value:
    while index > _NEAR:
        jump: Environment = env[2]
        skipped: int = env[3] - jump[3]
        env = jump if skipped <= index else env[1]
        index -= skipped if skipped <= index else 1
    while index:
        env = env[1]
        index -= 1
    return env[0]


class Constant:
    """A value that each of its sums and products reduces to."""

    __slots__ = ("form",)

    def __init__(self, form: type[Term]) -> None:
        self.form = form


# ⋆ of the logics without scalars, which as a factor stands for their •; and ⟨⟩.
UNIT: Final = Constant(Star)
EMPTY_PAIR: Final = Constant(Unit)


class Closure:
    """A λ or a Λ."""

    __slots__ = ("env", "term")

    def __init__(self, term: Term, env: Environment) -> None:
        self.term, self.env = term, env


class Couple:
    """⟨t, u⟩ or [t, u], as `form` says."""

    __slots__ = ("form", "left", "right")

    def __init__(self, form: type[Term], left: Value, right: Value) -> None:
        self.form, self.left, self.right = form, left, right


class Packed:
    """A closed vector of two or more entries."""

    __slots__ = ("column", "shape")

    def __init__(self, shape: Prop, column: Column) -> None:
        self.shape, self.column = shape, column

    def half(self, second: bool) -> Value:
        left, right = self.shape.parts
        shape, start = (right, left.dimension) if second else (left, 0)
        if shape is TOP:
            return self.column.entry(start)
        return Packed(shape, self.column.part(start, start + shape.dimension))

    def halves(self) -> Couple:
        return Couple(Pair if self.shape.head == AND else Sup, self.half(False), self.half(True))


class Injection:
    __slots__ = ("form", "inner")

    def __init__(self, form: type[Term], inner: Value) -> None:
        self.form, self.inner = form, inner


class Both:
    """(t, u). Sums and products do not enter it."""

    __slots__ = ("left", "right")
    form: ClassVar[type[Term]] = Tensor

    def __init__(self, left: Value, right: Value) -> None:
        self.left, self.right = left, right


class Delayed:
    """What a reusable variable stands for: a term that each use runs.

    `value` is kept once a run has reached it without measuring, since every run then would.
    """

    __slots__ = ("env", "term", "value")

    def __init__(self, term: Term, env: Environment) -> None:
        self.term, self.env = term, env
        self.value: Value = None


class Boxed:
    """!t"""

    __slots__ = ("inner",)
    form: ClassVar[type[Term]] = Bang

    def __init__(self, inner: Delayed) -> None:
        self.inner = inner


class Added:
    """A sum that no rule reduces."""

    __slots__ = ("left", "right")

    def __init__(self, left: Value, right: Value) -> None:
        self.left, self.right = left, right


class Scaled:
    """A product that no rule reduces."""

    __slots__ = ("factor", "inner")

    def __init__(self, factor: Value, inner: Value) -> None:
        self.factor, self.inner = factor, inner


class AddedFunctions(Added):
    """λx.(t + u), kept as its two functions until it is applied."""

    __slots__ = ()


class ScaledFunction(Scaled):
    """λx.(a • t), kept as its factor and function until it is applied."""

    __slots__ = ()


FUNCTIONS: Final = (Closure, AddedFunctions, ScaledFunction)


class Variable:
    """A variable with no value: a free one by its name, or a bound one by its level."""

    __slots__ = ("name",)

    def __init__(self, name: str | int) -> None:
        self.name = name


class Stuck:
    """The elimination `term`, whose first part has the value `subject` and is no introduction.

    `other` is the value of its second part or instance, or the environment of its branches.
    """

    __slots__ = ("other", "subject", "term")

    def __init__(self, term: Term, subject: Value, other: Any) -> None:
        self.term, self.subject, self.other = term, subject, other


# What a value of a conjunction or a superposition is, if it is no pair.
NEUTRAL: Final = frozenset({Variable, Stuck, Added, Scaled})


def half(value: Value, second: bool) -> Value:
    """Of a pair, or of any kind of vector."""
    if type(value) is Couple:
        return value.right if second else value.left
    return value.half(second)


def couple_parts(value: Value) -> tuple[Value, ...]:
    return (value.left, value.right) if type(value) is Couple else ()
