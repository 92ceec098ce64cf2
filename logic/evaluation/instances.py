"""The value of a variable that a Λ binds: a proposition with no loose index."""

from logic.evaluation.values import Environment, look_up
from logic.kernel.props import FORALL, Prop, bound, with_indices
from logic.kernel.systems import SCHEMATIC
from logic.support.walks import fold

# The instance of `t {_}`. A label that needs it is left out.
_UNSTATED = Prop("?")


def instance(label: Prop | None, env: Environment, depth: int = 0) -> Prop:
    """A label with the values of its variables, except those of the nearest `depth` binders."""
    if label is None:
        return _UNSTATED
    return with_indices(label, lambda k: bound(k) if k < depth else look_up(env, k - depth))


def unknown(level: int) -> Prop:
    """The variable of a Λ that is being read back, under so many other binders."""
    return Prop(f"${level}")


def as_label(value: Prop, depth: int) -> Prop | None:
    """The value as it is written under `depth` binders."""

    def parts(place: tuple[Prop, int]) -> list[tuple[Prop, int]]:
        prop, binders = place
        return [(part, binders + (prop.head == FORALL)) for part in prop.parts if prop.variables]

    def build(place: tuple[Prop, int], new: list[Prop]) -> Prop:
        prop, binders = place
        if new:
            return Prop(prop.head, *new)
        return bound(binders - 1 - int(prop.head[1:])) if prop.variables else prop

    if value.features & SCHEMATIC:
        return None
    return fold((value, depth), build, parts, key=lambda place: place)
