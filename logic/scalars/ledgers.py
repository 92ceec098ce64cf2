"""Long sums that take another term in constant time, though the shorter sum stays as it was."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Generic, TypeVar

from logic import limits
from logic.errors import LimitError
from logic.scalars.work import charge

K = TypeVar("K")

# A sum of fewer terms is copied.
LONG_SUM = 32


class Ledger(Generic[K]):
    """Coefficients by key, as the start of a log to which later sums append their changes.

    The dictionary in `_spare` goes to the first sum that is made from this one. Taking it is
    atomic, so one thread alone appends. Any other sum starts a log of its own.
    """

    __slots__ = ("_length", "_log", "_spare", "cancelled", "count")

    def __init__(
        self, terms: dict[K, Any], log: list[tuple[K, Any]] | None = None, cancelled: bool = False
    ) -> None:
        self._log = list(terms.items()) if log is None else log
        self._length, self._spare = len(self._log), [terms]
        self.count, self.cancelled = len(terms), cancelled

    def terms(self) -> dict[K, Any]:
        charge(self._length // 2)
        return {key: c for key, c in dict(self._log[: self._length]).items() if c}

    def plus(self, more: Mapping[K, Any]) -> Ledger[K]:
        """The sum. Its `cancelled` says whether a term has gone."""
        charge(2 + len(more))
        try:
            terms, log = self._spare.pop(), self._log
        except IndexError:
            terms, log = self.terms(), None
        if log is None or len(log) > 4 * len(terms):
            log = list(terms.items())
        cancelled = False
        for key, c in more.items():
            total = terms.pop(key) + c if key in terms else c
            log.append((key, total))
            if total:
                terms[key] = total
            else:
                cancelled = True
        _check_size(len(terms))
        return Ledger(terms, log, cancelled)


def include(total: dict[K, Any], more: Iterable[tuple[K, Any]]) -> None:
    """Add terms to a sum in place. One whose coefficient becomes zero is left out."""
    for key, c in more:
        if (earlier := total.pop(key, None)) is not None:
            c += earlier
        if c:
            total[key] = c
    _check_size(len(total))


def _check_size(terms: int) -> None:
    if terms > limits.SCALAR_TERMS:
        raise LimitError(f"a scalar has more than the limit of {limits.SCALAR_TERMS:,} terms")
