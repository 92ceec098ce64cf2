"""What a method of search is, and how several take turns."""

from collections.abc import Generator, Iterable
from typing import NamedTuple, TypeAlias

from logic.errors import LimitError
from logic.search.clock import Clock
from logic.search.derivations import Derivation


class Refuted(NamedTuple):
    """Why there is no proof."""

    reason: str


Outcome: TypeAlias = Derivation | Refuted
# It pauses often, so that others get their turn, and gives None if it has nothing more to try.
Method: TypeAlias = Generator[None, None, Outcome | None]


def race(methods: Iterable[tuple[Method, int]], clock: Clock) -> Outcome | None:
    """The first outcome of any method. Each comes with the steps by which it is held back.

    Turns go by steps and not by time, so the winner does not depend on the machine.
    """
    spent = dict(methods)
    stopped = None
    try:
        while spent:
            method, before = min(spent, key=spent.__getitem__), clock.spent
            try:
                next(method)
                spent[method] += clock.spent - before + 1
            except StopIteration as ended:
                if ended.value is not None:
                    return ended.value  # type: ignore[no-any-return]
                del spent[method]
            except LimitError as error:
                stopped = error
                del spent[method]
                if clock.left < 0 or clock.spent > clock.allowance:
                    break
    finally:
        for method in spent:
            method.close()
    if stopped:
        raise stopped
    return None


def briefly(steps: int, method: Method, clock: Clock) -> Method:
    """The first steps of a method, which can go on afterwards."""
    try:
        while steps > 0:
            before = clock.spent
            next(method)
            steps -= clock.spent - before
            yield
    except StopIteration as ended:
        return ended.value  # type: ignore[no-any-return]
    return None
