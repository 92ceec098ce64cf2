"""The value of a variable that a Λ binds: a proposition with no loose index."""

from logic.evaluation.values import Environment, look_up
from logic.kernel.props import Prop, bound, with_indices
from logic.kernel.systems import SCHEMATIC
from logic.terms.atoms import with_bound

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
    if value.features & SCHEMATIC:
        return None
    return with_bound(value, {Prop(head): depth - 1 - int(head[1:]) for head in value.variables})
