"""Scalars and their parameters, as OpenQASM 3 spells them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from logic.errors import Error
from logic.scalars import PI, Float, Rational, Scalar, same
from logic.scalars.printing import show
from logic.support.walks import fold
from quantum.circuits import qelib
from quantum.circuits.tokens import is_reserved

_SIGNS = {"Add": " + ", "Mul": "*", "Pow": "**"}
_CONSTANTS = {"U", "gphase", "π", "tau", "τ", "euler", "ℇ", "sin", "cos", "exp", "sqrt"}


class Spelling:
    """`inputs` are the names that parameters have been given."""

    def __init__(self) -> None:
        self._names: dict[str, str] = {}

    @property
    def inputs(self) -> list[str]:
        return sorted(self._names.values())

    def unused(self, name: str) -> str:
        taken = {*self._names.values(), *_CONSTANTS, *qelib.LIBRARIES[qelib.STDGATES]}
        while name in taken or is_reserved(name):
            name += "_"
        return name

    def angle(self, angle: Scalar) -> str:
        if isinstance(angle, Float) and not complex(angle).imag:
            return repr(complex(angle).real)
        if isinstance(turns := angle / PI, Rational):
            top, bottom = turns.fraction.as_integer_ratio()
            text = {0: "0", 1: "pi", -1: "-pi"}.get(top, f"{top}*pi")
            return text if bottom == 1 else f"{text}/{bottom}"
        from logic.scalars.exchange import to_sympy  # SymPy loads on use

        if formula := self._formula(to_sympy(angle)):
            return formula[1:-1] if formula[0] == "(" else formula
        if not angle.names and same(angle, angle.conjugate()):
            return repr(complex(angle).real)
        raise Error(
            f"the angle {show(angle)[:60]} is not known to be real, as OpenQASM needs",
            notes=["a parameter is complex unless it is declared `real`"] * bool(angle.names),
        )

    def _formula(self, root: Any) -> str | None:
        """Of a SymPy expression, in brackets unless it is a name, a numeral or a call."""

        def written(node: Any, parts: Sequence[str | None]) -> str | None:
            kind, texts = type(node).__name__, [part for part in parts if part is not None]
            if len(texts) < len(parts):
                return None
            if kind == "re" and node.args[0].is_Symbol:  # which is what a real parameter is
                if (name := node.args[0].name) not in self._names:
                    self._names[name] = self.unused(re.sub(r"\W", "_", name))
                return self._names[name]
            if node.is_Rational or node.is_Float:  # whole numbers would be divided as such
                text = f"{node.p}.0" if node.is_Rational else repr(float(node))
                text += f"/{node.q}" if node.is_Rational and node.q != 1 else ""
                return f"({text})" if "/" in text or text[0] == "-" else text
            if kind in _SIGNS:
                return f"({_SIGNS[kind].join(texts)})"
            if kind in ("sin", "cos", "exp"):
                return f"{kind}({texts[0]})"
            return {"Pi": "pi", "Exp1": "euler"}.get(kind)

        return fold(root, written, lambda node: () if type(node).__name__ == "re" else node.args)
