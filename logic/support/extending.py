"""Giving a class of plain data the methods that need the layers above it."""

from collections.abc import Callable
from typing import NoReturn, Self


class Immutable:
    __slots__ = ()

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} is immutable")

    __delattr__ = __setattr__

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self


def freeze(target: type) -> None:
    """Make a class immutable without inheriting from `Immutable`, which a compiled one cannot."""
    extends(target)(Immutable)


def extends(*targets: type) -> Callable[[type], None]:
    """Attach the methods of the decorated class to each target, which need not import them.

    Its docstring goes with them, since a compiled class has none of its own.
    """

    def attach(methods: type) -> None:
        for name, method in vars(methods).items():
            for target in targets if callable(method) else ():
                setattr(target, name, method)
        for target in targets if methods.__doc__ else ():
            target.__doc__ = methods.__doc__

    return attach
