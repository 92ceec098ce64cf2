"""A result that is already laid out for its screen, and what a notebook shows in its place."""

from collections.abc import Callable
from dataclasses import dataclass

from linlam.statements.reports import Result
from logic.errors import Error


@dataclass
class Drawing(Result):
    """`text` is printed as it is. The other forms are made only if they are asked for."""

    latex: Callable[[], str] | None = None
    html: Callable[[], str] | None = None
    stopped: Error | None = None  # the limit that cut it short
