"""What is left to do while a part of a term is evaluated, for each former."""

from typing import Any, Final, Literal, TypeAlias, assert_never

from logic.kernel.terms import FORMERS, Rule, Term

# A place says what is still to be done with a value: anything; only what is linear in it, if the
# logic is linear; or nothing but to put it in injections. `&` gives the place of a part.
ANYWHERE, LINEAR, LAST = 0, 1, 3

# A frame says what to do with the value in hand: an action, its term, data, and the term's place.
Action: TypeAlias = (
    Literal["second", "left", "right", "inject", "multiply", "case", "measure", "refute"]
    | Literal["unpack", "unbox", "instantiate", "call", "apply", "enter", "add", "scale"]
    | Literal["couple", "tensor", "other summand", "keep", "forced", "unmeasured", "detour"]
)
Frame: TypeAlias = tuple[Action, Any, Any, int]


def _plan(rule: Rule) -> tuple[Action, Action | None, int] | None:
    """What is done with the value of the first part, and of the second; and the parts' place.

    None for a former that has a value at once.
    """
    match rule:
        case "⇒-e":
            return "second", "call", LINEAR
        case "⊤-e":
            return "second", "scale", LINEAR
        case "sum":
            return "second", "add", ANYWHERE
        case "∧-i" | "⊙-i":
            return "second", "couple", ANYWHERE
        case "∧-e1" | "⊙-e1":
            return "left", None, LINEAR
        case "∧-e2" | "⊙-e2":
            return "right", None, LINEAR
        case "∨-i1" | "∨-i2":
            return "inject", None, LAST
        case "prod":
            return "multiply", None, LINEAR
        case "∨-e":
            return "case", None, LINEAR
        case "⊙-e":
            return "measure", None, LINEAR
        case "⊥-e":
            return "refute", None, LINEAR
        case "⊗-i":
            return "second", "tensor", LINEAR
        case "⊗-e":
            return "unpack", None, LINEAR
        case "!-e":
            return "unbox", None, LINEAR
        case "∀-e":
            return "instantiate", None, LINEAR
        case "ax" | "hypothesis" | "⊤-i" | "⇒-i" | "⟨⟩-i" | "!-i" | "∀-i":
            return None
        case "ascription" | "definition" | "vector" | "hole":
            return None
        case _:
            assert_never(rule)


PLANS: Final[dict[type[Term], Any]] = {form: _plan(form.rule) for form in FORMERS.values()}
# These evaluate nothing further, so branches are not compared after them.
_NOTING = {"keep", "forced", "unmeasured"}
WRAPPING = {"inject", "multiply", "add", "scale", "couple", "tensor", *_NOTING}
