"""What is left to do while a part of a term is evaluated, for each former."""

from typing import Any, Final, Literal, TypeAlias, assert_never

from logic.kernel.terms import FORMERS, Rule

# A place says what is still to be done with a value: anything; only what is linear in it, if the
# logic is linear; or nothing but to put it in injections. `&` gives the place of a part.
ANYWHERE: Final = 0
LINEAR: Final = 1
LAST: Final = 3

# A frame says what to do with the value in hand: an action, its term, data, and the term's place.
Action: TypeAlias = (
    Literal["second", "left", "right", "inject", "multiply", "case", "measure", "refute"]
    | Literal["unpack", "unbox", "instantiate", "call", "apply", "enter", "add", "scale"]
    | Literal["couple", "tensor", "other summand", "keep", "forced", "unmeasured"]
    | Literal["evaluate", "resume"]
)
Frame: TypeAlias = tuple[Action, Any, Any, int]


class Plan:
    """What is done with the value of the first part, and of a second; and the parts' place."""

    __slots__ = ("first", "place", "second")

    def __init__(self, place: int, first: Action, second: Action = "resume") -> None:
        self.place, self.first, self.second = place, first, second


def _plan(rule: Rule) -> Plan | None:
    """None for a former that has a value at once."""
    match rule:
        case "⇒-e":
            return Plan(LINEAR, "second", "call")
        case "⊤-e":
            return Plan(LINEAR, "second", "scale")
        case "sum":
            return Plan(ANYWHERE, "second", "add")
        case "∧-i" | "⊙-i":
            return Plan(ANYWHERE, "second", "couple")
        case "∧-e1" | "⊙-e1":
            return Plan(LINEAR, "left")
        case "∧-e2" | "⊙-e2":
            return Plan(LINEAR, "right")
        case "∨-i1" | "∨-i2":
            return Plan(LAST, "inject")
        case "prod":
            return Plan(LINEAR, "multiply")
        case "∨-e":
            return Plan(LINEAR, "case")
        case "⊙-e":
            return Plan(LINEAR, "measure")
        case "⊥-e":
            return Plan(LINEAR, "refute")
        case "⊗-i":
            return Plan(LINEAR, "second", "tensor")
        case "⊗-e":
            return Plan(LINEAR, "unpack")
        case "!-e":
            return Plan(LINEAR, "unbox")
        case "∀-e":
            return Plan(LINEAR, "instantiate")
        case "ax" | "hypothesis" | "⊤-i" | "⇒-i" | "⟨⟩-i" | "!-i" | "∀-i":
            return None
        case "ascription" | "definition" | "vector" | "hole":
            return None
        case _:
            assert_never(rule)


PLANS: Final[dict[object, Plan | None]] = {form: _plan(form.rule) for form in FORMERS.values()}
# These evaluate nothing further, so branches are not compared after them.
_NOTING = {"keep", "forced", "unmeasured"}
WRAPPING = {"inject", "multiply", "add", "scale", "couple", "tensor", *_NOTING}
