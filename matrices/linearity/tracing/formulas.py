"""The rows of the tables for PyTorch and JAX, and what a row makes of its operands.

A row is `names: formula; words`, and the first row of a name that fits a call is used. The
formula says how a result is made of the operands, which alone may depend on the input:

    a + b*c   linear in a and the product together; a list stands for the sum of its items
    f, g      a formula for each result; the last one serves for the rest
    0         a result that does not depend on the operands
    ?         a result that is not linear in them

An option that a table does not know must be left at its default. The words:

    m=u|v     the option m is known, and must have one of these values
    _a        only the shape and dtype of a are used
    (a,*b)    the names of positional operands, by default (x,y); b takes the rest
    moves     only rearranges entries, so the same call tells where constants end up
    exact     only adds and multiplies, so it does not round integers
    real      linear for real scalars only, as is any real result of complex numbers
    finite    holds only where the entries are finite, on every input
"""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple

from matrices.linearity.tracing.places import Place
from matrices.linearity.tracing.record import Record, Value

_INEXACT = {"float16", "bfloat16", "float32", "float64", "complex64", "complex128"}
_WIDE = ("int8", "uint8", "int16", "int32", "int64")


class Formula(NamedTuple):
    results: list[list[list[str]]]  # for each result its terms, and for each term its factors
    operands: frozenset[str]
    positions: list[str]
    conditions: dict[str, list[str]]
    flags: frozenset[str]

    def misfit(
        self, varying: Collection[str], options: Mapping[str, Any], known: Collection[str]
    ) -> str | None:
        """Why a call does not fit, as words to follow its name. `options` are those it sets."""
        for key in varying:
            if key not in self.operands and f"_{key}" not in self.flags:
                return f", where its {key} depends on the input,"
        for key, allowed in self.conditions.items():
            if str(options.get(key)) not in allowed:
                return f" with this {key}"
        for key in options:
            listed = key in known or key in self.operands or key in self.conditions
            if not listed and key not in self.positions and f"_{key}" not in self.flags:
                return f" with this {key}"
        return None

    def terms(self, result: int) -> list[list[str]]:
        return self.results[min(result, len(self.results) - 1)]


def formulas_of(table: str) -> dict[str, list[Formula]]:
    rows: dict[str, list[Formula]] = {}
    # The names of a row may begin on the lines before its colon.
    for names, text in re.findall(r"([^:]+):(.*)", table):
        formula, _, rest = text.partition(";")
        results = [
            [term.strip().split("*") for term in result.split("+")] for result in formula.split(",")
        ]
        operands = frozenset(re.findall(r"[a-zA-Z]\w*", formula))
        words = rest.split()
        positions = next((word[1:-1] for word in words if word[0] == "("), "x,y").split(",")
        settings = (word.split("=") for word in words if "=" in word)
        conditions = {key: values.split("|") for key, values in settings}
        for name in names.split():
            row = Formula(results, operands, positions, conditions, frozenset(words))
            rows.setdefault(name, []).append(row)
    return rows


class Operands(NamedTuple):
    """Those of one call, and how its front end looks at them."""

    items: Mapping[str, Sequence[Any]]
    is_live: Callable[[Any], bool]
    read: Callable[[Any], Value]


def combined(
    record: Record, name: str, terms: list[list[str]], operands: Operands, place: Place | None
) -> Value:
    """The value of one result."""
    items, is_live, read = operands
    if terms == [["?"]]:
        live = [read(item) for part in items.values() for item in part if is_live(item)]
        return record.nonlinear(f"this result of {name}", *live, place=place)
    values: list[Value] = []
    for term in terms:
        factors = [item for key in term for item in items.get(key, ())]
        if len(term) == 1:
            values += map(read, factors)
        else:
            chosen = list(filter(is_live, factors)) or factors
            values.append(record.product(name, *map(read, chosen), place=place))
    if len(terms) == 1 and len(terms[0]) > 1:
        return values[0]
    if name.endswith(".add") and len(values) > 1:
        return record.add(*values, place=place)
    return record.linear(name, *values, place=place)


def in_dtype(
    record: Record,
    name: str,
    value: Value,
    flags: Collection[str],
    dtypes: tuple[Collection[str], str],
    place: Place | None,
) -> Value:
    """The value once it is stored. `dtypes` are those of the live operands, and of the result."""
    sources, target = dtypes
    if not value.live:
        return value
    if target not in _INEXACT:
        kept = "moves" in flags and set(sources) <= {target}
        roomy = target in _WIDE[-2:] and set(sources) <= set(_WIDE[: _WIDE.index(target) + 1])
        if not kept and not (roomy and ("moves" in flags or "exact" in flags)):
            return record.nonlinear(f"{name} into {target}", value, place=place)
    to_real = "complex" not in target and any("complex" in dtype for dtype in sources)
    if not record.real and (to_real or "real" in flags):
        return record.real_linear(name, value, place=place)
    return value
