"""Charging arithmetic to whoever asked for it, in steps of about a microsecond.

One operation on scalars may take a nanosecond or a second, and only the operation knows which.
So long numbers, polynomials and high precision are charged from within. Short numbers are free.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from math import isqrt
from threading import RLock

from flint import ctx

from logic import limits
from logic.support.blocks import setting
from logic.support.budget import Budget, too_long

SHORT_BITS = 512
_TOO_LONG = too_long("computing this scalar")

_payer: ContextVar[Callable[[int], None] | None] = ContextVar("payer", default=None)
_precision_lock = RLock()


def paid_by(spend: Callable[[int], None]) -> AbstractContextManager[None]:
    """Within this, `spend` is told of costly arithmetic, and may stop it with an error."""
    return setting(_payer, spend)


def scalar_budget() -> Budget:
    """The work that computing one scalar may take, outside any evaluation."""
    return Budget(limits.SCALAR_STEPS, _TOO_LONG)


def bounded() -> AbstractContextManager[None]:
    """For work that may be long, and that nobody may be paying for."""
    return nullcontext() if _payer.get() else paid_by(scalar_budget().spend)


def charge(steps: int) -> None:
    if spend := _payer.get():
        spend(steps)


def words_of(bits: int) -> int:
    """The length of a number in machine words, or 0 if it is short."""
    return bits >> 6 if bits > SHORT_BITS else 0


def charge_long(*words: int, whole: bool = False, adding: bool = False) -> None:
    """For an operation whose operands and result have these lengths.

    It passes over the longest. Lowest terms take most of the time, unless one of them is short.
    """
    shortest = 0 if whole and adding else isqrt(min(words))
    charge(max(words) * (1 + shortest if whole else 10 + 20 * shortest) // 300)


def charge_balls(products: int, functions: int = 0) -> None:
    """For arithmetic on enclosures at the current precision."""
    words = ctx.prec >> 6
    product = words * isqrt(words) >> 8
    charge(products * (4 + product) + functions * (15 + 40 * product))


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """FLINT has one precision for the whole process, so threads take turns to change it."""
    with _precision_lock, ctx.workprec(bits):
        yield
