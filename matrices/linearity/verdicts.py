"""What a check concludes, and how it is reported."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

from logic.errors import Error
from matrices.linearity.showing import as_data, digits_to_tell, index_text, show

if TYPE_CHECKING:
    from logic.kernel.theorems import Theorem
    from matrices.linearity.compiling import Compiled
    from matrices.linearity.tracing.faults import Blame

Kind: TypeAlias = Literal[
    "linear", "affine", "antilinear", "real-linear", "nonlinear", "nondeterministic"
]
Evidence: TypeAlias = Literal["proved", "observational", "symbolic", "tested"]
Law: TypeAlias = Literal["zero", "additivity", "homogeneity", "determinism"]

_HEADLINES = {
    "linear": "is linear",
    "affine": "is affine, not linear: a linear map plus a constant",
    "antilinear": "is antilinear, not linear: f(a*x) = conj(a)*f(x)",
    "real-linear": "is real-linear: linear for real scalars, but not for complex ones",
    "nonlinear": "is nonlinear",
    "nondeterministic": "is nondeterministic: the same input gives different outputs",
}
_SIDES = {
    "zero": ("f(0)", "0"),
    "additivity": ("f(x + y)", "f(x) + f(y)"),
    "homogeneity": ("f(a*x)", "a*f(x)"),
    "determinism": ("f(x)", "f(x) again"),
}


@dataclass(frozen=True, eq=False, repr=False)
class Counterexample:
    """Inputs that break a law, and the two sides of the law on them.

    They are arrays for a function and terms for a proof. `index` is where two arrays differ
    most. If `centred`, the sides are those of g(x) = f(x) - f(0).
    """

    law: Law
    x: Any
    left: Any
    right: Any
    y: Any = None
    scalar: Any = None
    index: tuple[int, ...] | None = None
    centred: bool = False

    @property
    def _sides(self) -> list[str]:
        return [side.replace("f", "g") if self.centred else side for side in _SIDES[self.law]]

    @property
    def equation(self) -> str:
        return " = ".join(self._sides) + ", where g(x) = f(x) - f(0)" * self.centred

    def __str__(self) -> str:
        given = {"x": self.x, "y": self.y, "a": self.scalar}
        rows = [(name, show(value)) for name, value in given.items() if value is not None]
        digits = 17
        if self.index is not None:
            digits = digits_to_tell(self.left[self.index], self.right[self.index])
        for name, side in zip(self._sides, (self.left, self.right), strict=True):
            text = show(side, digits)
            if self.index is not None and "..." in text:
                place = index_text(np.ravel_multi_index(self.index, side.shape), side.shape)
                text = f"{show(side[self.index], digits)} at {place}, among others"
            rows += [(name, text)] * (name != "0")
        width = max(len(name) for name, _ in rows)
        lines = [f"  {name:<{width}} = {text}" for name, text in rows]
        return "\n".join([f"{self.law} fails: {self.equation} does not hold for", *lines])

    def __repr__(self) -> str:
        return f"<Counterexample to {self.law} at x = {show(self.x)}>"

    def as_json(self) -> dict[str, Any]:
        values = ("x", "y", "scalar", "left", "right", "index")
        return {
            "law": self.law,
            "equation": self.equation,
            **{name: as_data(getattr(self, name)) for name in values},
        }


def _left_behind() -> Compiled:
    raise Error("a copied or pickled verdict does not hold its function; check the function again")


@dataclass(frozen=True, eq=False, repr=False)
class Verdict:
    """The answer of `check_linear`. It is true only when `kind` is `"linear"`.

    `evidence` says how it is known, `inputs` on how many different ones it was run, and `seed`
    repeats the test. A linear function may have a `theorem`, which covers every input of its
    shape; any other may have a `blame`, the line where linearity is lost.
    `str(verdict)` is the whole report.
    """

    kind: Kind
    evidence: Evidence
    name: str
    counterexample: Counterexample | None = None
    inputs: int = 0
    seed: int | None = None
    notes: tuple[str, ...] = ()
    theorem: Theorem | None = field(default=None, kw_only=True)
    blame: Blame | None = field(default=None, kw_only=True)
    _compile: Callable[[], Compiled] | None = field(default=None, kw_only=True)

    def __bool__(self) -> bool:
        return self.kind == "linear"

    def __getstate__(self) -> dict[str, Any]:
        # A verdict can come back from another process, though the function that it holds cannot.
        return {**vars(self), "_compile": self._compile and _left_behind}

    def compile(self) -> Compiled:
        """Extract the matrix, compile it to a checked proof, and test that on new inputs."""
        if not self and self._compile is None:
            raise Error(f"{self.name} is {self.kind}, so it has no matrix")
        if self._compile is None:
            raise Error(f"{self.name} has no matrix: it is not a map between vectors of scalars")
        return self._compile()

    def __str__(self) -> str:
        lines = [*str(self.counterexample or "").splitlines(), *str(self.blame or "").splitlines()]
        lines += self.notes
        if self.seed is not None:
            lines.append(f"repeat with seed={self.seed}")
        return "\n  ".join([f"{self.name} {_HEADLINES[self.kind]}", *lines])

    def __repr__(self) -> str:
        fault = f", {self.counterexample.law} fails" if self.counterexample else ""
        seed = "" if self.seed is None else f", seed={self.seed}"
        return f"<Verdict {self.kind}: {self.evidence}{fault}{seed}>"

    def as_json(self) -> dict[str, Any]:
        return {
            **{key: getattr(self, key) for key in ("name", "kind", "evidence", "inputs", "seed")},
            "counterexample": self.counterexample and self.counterexample.as_json(),
            "notes": list(self.notes),
            **({"blame": self.blame.as_json()} if self.blame else {}),
            **({"assumptions": list(self.theorem.context)} if self.theorem else {}),
        }
