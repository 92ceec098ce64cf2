"""The outside computing device of section 2.2, and its simplest instance."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

from logic.scalars import ONE, Scalar
from quantum.global_state.terms import CONSTANT, Term


class Effect(NamedTuple):
    """One way in which an action may end.

    Without a `result` the action returns its own argument. `work` counts against the run's steps.
    """

    state: Any
    result: Term | None = None
    probability: Scalar = ONE
    work: int = 1


class Device(ABC):
    """A global state and the actions on it. A state is never changed in place: runs share it.

    `actions` gives the parameters of each action: `int` for a location, which `act` receives as
    its address, and `Term` for any value. Addresses count from 0 in the order of allocation.
    """

    actions: ClassVar[Mapping[str, tuple[type, ...]]] = {}
    empty: Any = ()

    @abstractmethod
    def allocate(self, state: Any) -> Any:
        """The state with one more resource, which has the default value."""

    @abstractmethod
    def act(self, action: str, arguments: Sequence[Any], state: Any) -> Sequence[Effect]:
        """The effects whose probability is not 0; none if the action does not apply."""


class Memory(Device):
    """Cells that hold values, at first the bit 0. The state is the tuple of their contents.

    `Get(l)` returns the content of a cell. `Set(<l, v>)` replaces it, and returns the old one.
    """

    actions: ClassVar[Mapping[str, tuple[type, ...]]] = {"Get": (int,), "Set": (int, Term)}

    def allocate(self, state: tuple[Term, ...]) -> tuple[Term, ...]:
        return (*state, Term(CONSTANT, (), 0))

    def act(self, action: str, arguments: Sequence[Any], state: Any) -> Sequence[Effect]:
        cell = arguments[0]
        after = state if action == "Get" else (*state[:cell], arguments[1], *state[cell + 1 :])
        return [Effect(after, state[cell])]
