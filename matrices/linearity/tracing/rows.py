"""Reading the table of primitives, finding a function's rows, and fitting a call to a row."""

import numbers
import re
import sys
from functools import cache
from types import BuiltinMethodType, MethodType
from typing import Any, NamedTuple

import numpy as np

from matrices.linearity.tracing.places import package_of
from matrices.linearity.tracing.table import TABLE

_PARAMETER = re.compile(r"(\.\.\.)?(~)?(\w+)(?:\[(\d)\])?(\**)(!)?(?:(==?)(.+))?")
_LIBRARIES = {package_of(owner) for owner in TABLE}
EACH_A_FACTOR = 3


class Parameter(NamedTuple):
    name: str
    many: bool
    conjugated: bool
    item: int | None
    factor: int  # 0 for an option
    written: bool
    required: bool
    values: tuple[str, ...]

    def allows(self, value: Any) -> bool:
        if callable(value) and not isinstance(value, type):
            named = (getattr(np, word, None) for word in self.values)
            return "function" in self.values or value in named
        if not self.values or "function" in self.values:
            return True
        if isinstance(value, numbers.Real) and not isinstance(value, bool):
            return "number" in self.values or any(
                word.isdigit() and value == int(word) for word in self.values
            )
        return (value is None or isinstance(value, str | bool)) and str(value) in self.values


class Row(NamedTuple):
    name: str
    parameters: dict[str, Parameter]
    results: str
    flags: frozenset[str]

    def bind(self, given: tuple[Any, ...], named: dict[str, Any]) -> dict[str, Any] | None:
        """The arguments by name; None if the row does not list one of them."""
        bound, rest = {}, given
        for parameter in self.parameters.values():
            if not rest:
                break
            bound[parameter.name], rest = (rest, ()) if parameter.many else (rest[0], rest[1:])
        if rest or "_" in bound or not named.keys() <= self.parameters.keys() - bound.keys():
            return None
        return bound | named

    def unbind(
        self, bound: dict[str, Any], named: dict[str, Any]
    ) -> tuple[list[Any], dict[str, Any]]:
        """The arguments of a call like the one that had these keywords."""
        given: list[Any] = []
        for name, value in bound.items():
            if name not in named:
                given += value if self.parameters[name].many else [value]
        return given, {name: bound[name] for name in named}


def parse_row(name: str, text: str) -> Row:
    text, _, flags = text.partition(";")
    text, _, results = text.partition("->")
    parameters = {}
    for word in text.split():
        found = _PARAMETER.fullmatch(word)
        assert found, word
        many, tilde, key, item, stars, bang, equals, values = found.groups()
        parameters[key] = Parameter(
            key,
            many=bool(many),
            conjugated=bool(tilde),
            item=item and int(item),  # type: ignore[arg-type]
            factor=len(stars),
            written=bool(bang),
            required=equals == "==",
            values=tuple(values.split("|")) if values else (),
        )
    return Row(name, parameters, results.strip(), frozenset(flags.split()))


@cache
def rows_under(owner: str) -> dict[str, list[Row]]:
    rows: dict[str, list[Row]] = {}
    # A row goes on over the lines that have no colon.
    for names, text in re.findall(r"^(.*):(.*(?:\n[^:\n]*$)*)", TABLE[owner], re.MULTILINE):
        for name in names.split():
            rows.setdefault(name, []).append(parse_row(f"{owner}.{name}", text))
    return rows


class Index:
    """The rows of each function of the libraries that are loaded. It loads none itself."""

    def __init__(self) -> None:
        self._known: dict[int, tuple[list[Row], Any]] = {}
        self._waiting = tuple(TABLE)
        self._modules = 0

    def rows_of(self, function: Any) -> list[Row]:
        """For a bound method, the rows take its object as their first argument."""
        if len(sys.modules) != self._modules:
            self._modules = len(sys.modules)
            self._waiting = tuple(owner for owner in self._waiting if not self._add(owner))
        if (known := self._known.get(id(function))) is not None:
            return known[0]
        if type(function) not in (MethodType, BuiltinMethodType):
            return []
        holder: Any = function.__self__
        if type(holder) is np.ufunc:
            owner = f"numpy.{holder.__name__}"
            is_listed = owner in TABLE and getattr(np, holder.__name__) is holder
            return rows_under(owner).get(function.__name__, []) if is_listed else []
        # A user's subclass may have overridden what the method relies on.
        kind = holder if isinstance(holder, type) else type(holder)
        if package_of(kind.__module__) not in (*_LIBRARIES, "builtins"):
            return []
        plain = getattr(function, "__func__", None) or getattr(type(holder), function.__name__, 0)
        return self._known.get(id(plain), ([],))[0]

    def _add(self, owner: str) -> bool:
        module, _, name = owner.rpartition(".")
        holder: object = sys.modules.get(owner)
        if holder is None and module in sys.modules:
            holder = vars(sys.modules[module]).get(name)
        if holder is None or getattr(getattr(holder, "__spec__", None), "_initializing", False):
            return False
        if type(holder) is not np.ufunc:
            for name, rows in rows_under(owner).items():
                function = getattr(holder, name, None)
                function = function.__func__ if type(function) is MethodType else function
                # Something that a user has put in a library's place has no row.
                if function is not None and _is_original(function):
                    self._known.setdefault(id(function), (rows, function))
        return True


def _is_original(function: Any) -> bool:
    scope = getattr(function, "__globals__", None)
    home = scope.get("__name__") if scope else getattr(function, "__module__", None)
    if home is None:
        home = getattr(function, "__objclass__", type(function)).__module__
    return package_of(home) in (*_LIBRARIES, "builtins", "contextlib")
