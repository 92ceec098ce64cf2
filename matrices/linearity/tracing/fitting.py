"""Whether one call fits a row of the table: its options, its operands and its dtypes."""

import numbers
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from matrices.linearity.tracing.rows import EACH_A_FACTOR, Parameter, Row
from matrices.linearity.tracing.standins import KINDS, bare, contents, is_live

OUTPUTS = ("out", "output")
WRAPS = ", which may wrap around in integers so narrow,"
_NO_OPERAND = (str, type(None), type(Ellipsis), type(np._NoValue))
_NUMBERS = (np.ndarray, np.matrix, np.memmap, bool, int, float, complex, range)


class Misfit(Exception):
    """Says which argument the row does not allow."""


class Fit(NamedTuple):
    """`factors` has the operands of each factor that depends on the input."""

    row: Row
    bound: dict[str, Any]
    factors: list[list[Any]]
    conjugated: bool
    target: Any  # the array that is written, if any

    @property
    def live(self) -> list[Any]:
        return [operand._data for factor in self.factors for operand in factor if is_live(operand)]


def is_numeric(item: Any) -> bool:
    """Of NumPy's or Python's own numbers. Other classes may give operations other meanings."""
    kind = type(item)
    if kind in _NUMBERS or issubclass(kind, np.generic):
        return not hasattr(item, "dtype") or item.dtype.kind in "biufc"
    return issubclass(kind, numbers.Rational)


def is_inert(item: Any) -> bool:
    return isinstance(item, str | type | np.dtype | slice | None)


def fit(row: Row, given: tuple[Any, ...], named: dict[str, Any]) -> Fit:
    if (bound := row.bind(given, named)) is None:
        unknown = sorted(named.keys() - row.parameters.keys())
        raise Misfit(f" with the option {unknown[0]}" if unknown else " with these arguments")
    factors: dict[object, list[Any]] = {}
    conjugated, target = False, None
    for name, parameter in row.parameters.items():
        if name not in bound:
            if parameter.required:
                raise Misfit(f" without the option {name}")
            continue
        argument = bound[name]
        if parameter.written or name in OUTPUTS:
            argument = argument[0] if type(argument) is tuple else argument
            target = argument if isinstance(argument, np.ndarray) else target
        elif parameter.factor:
            for key, part in _factors(parameter, argument):
                operands = [item for item in contents(part) if type(item) not in _NO_OPERAND]
                factors.setdefault(key, []).extend(operands)
                conjugated |= parameter.conjugated and any(map(is_live, operands))
        elif "pure" not in row.flags:
            _check_option(parameter, argument)
        else:
            factors.setdefault("pure", []).extend(
                it for it in contents(argument) if not is_inert(it)
            )
    for operand in chain(*factors.values()):
        if type(operand) not in KINDS and not is_numeric(operand) and type(operand) is not slice:
            raise Misfit(f" with a {type(operand).__name__}")
    live = [factor for factor in factors.values() if any(map(is_live, factor))]
    return Fit(row, bound, live, conjugated, target)


def _factors(parameter: Parameter, argument: Any) -> list[tuple[object, Any]]:
    if parameter.factor == EACH_A_FACTOR:
        return list(enumerate(argument))
    if parameter.item is not None:
        if type(argument) not in (tuple, list):
            raise Misfit(f" with this {parameter.name}")
        for position, item in enumerate(argument):
            if position != parameter.item:
                _check_option(parameter, item)
        argument = argument[parameter.item]
    return [(parameter.factor, argument)]


def _check_option(parameter: Parameter, argument: Any) -> None:
    if any(map(is_live, contents(argument))):
        raise Misfit(f", whose {parameter.name} depends on the input,")
    if parameter.name != "self" and not parameter.allows(bare(argument)):
        shown = getattr(argument, "__name__", None) or repr(argument)[:40]
        raise Misfit(f" with {parameter.name}={shown}")


def dtypes_of(items: list[Any]) -> set[np.dtype[Any]]:
    return {
        item.dtype if hasattr(item, "dtype") else np.dtype(type(item))
        for item in items
        if is_numeric(item)
    }


def rounding(found: Fit, results: set[np.dtype[Any]]) -> str | None:
    """How integers make the call nonlinear, if they do."""
    sources, flags = dtypes_of(found.live), found.row.flags
    if all(dtype.kind in "fc" for dtype in sources | results):
        return None
    whole = [dtype for dtype in results if dtype.kind not in "fc"]
    if whole:
        # A fraction among the arguments may be a weight, which a cast would cut off.
        given = dtypes_of(contents(bare([v for k, v in found.bound.items() if k not in OUTPUTS])))
        keeps = all(np.can_cast(source, dtype) for source in sources for dtype in whole)
        inexact = "moves" not in flags and any(dtype.kind in "fc" for dtype in given)
        if not keeps or inexact or not flags & {"moves", "exact"}:
            return ", which rounds to integers,"
    narrow = any(d.kind in "ub" or (d.kind == "i" and d.itemsize < 4) for d in sources)
    casts_first = "entrywise" in flags and found.target is None
    in_floats = not whole and (casts_first or "floats" in flags)
    if narrow and not in_floats and "moves" not in flags:
        return WRAPS
    return None
