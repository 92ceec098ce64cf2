"""The call-by-value machine, left to right, for any device."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from numbers import Integral
from typing import Any, NamedTuple

from logic.errors import Error, LimitError, TypingError
from logic.scalars import ONE, Scalar
from quantum.evaluation.followers import Follower, Runs
from quantum.global_state import limits, terms
from quantum.global_state.devices import Device
from quantum.global_state.equivalences import names_in, under_rho
from quantum.global_state.limits import Budget
from quantum.global_state.printer import show_term
from quantum.global_state.rules import Contraction, Path, Step, World, contract, started, step_at
from quantum.global_state.terms import Term
from quantum.limits import TooMany

_STUCK = {
    terms.APPLY: "only a λ can be applied",
    terms.SPLIT: "only a pair can be split",
    terms.REALISE: "only a ν can be realised",
    terms.ACTION: "the device has no such action on this argument",
}


class Ending(NamedTuple):
    """How a run ends: its value, the device's `state`, and the address of each location."""

    term: Term
    probability: Any
    state: Any
    links: Mapping[str, int]


def endings(
    term: Term, device: Device, follower: Follower, max_steps: int | None = None
) -> Iterator[Ending]:
    """Every way in which the run ends. When runs are sampled, `probability` is their count."""
    body, world = _closed_start(term, device)
    budget = _budget(body, max_steps)
    pending: list[tuple[Term, Path, World, Any]] = [(body, None, world, follower.start)]
    branches = 1
    while pending:
        focus, path, world, weight = pending.pop()
        focus, path, choices = _next_redex(focus, path, world, budget)
        if not choices:
            if isinstance(follower, Runs) and not max_steps:
                budget.allowance += limits.STEPS_PER_SAMPLED_RUN
            yield Ending(under_rho(focus, world.links), weight, world.state, world.links)
            continue
        shares = list(_shared_out(weight, choices, follower))
        if branches == 1 < len(shares) and not isinstance(follower, Runs):
            budget.notes += TooMany("").notes
        if (branches := branches + len(shares) - 1) > limits.BRANCHES:
            message = f"the run has more than the limit of {limits.BRANCHES:,} branches"
            if isinstance(follower, Runs):
                raise LimitError(message, notes=["fewer shots take fewer branches"])
            raise TooMany(message)
        pending += [(choice.term, path, choice.world, share) for choice, share in reversed(shares)]


def steps(term: Term, device: Device, max_steps: int | None) -> Iterator[Step]:
    """The steps of every branch, depth first."""
    body, world = _closed_start(term, device)
    most = _checked(max_steps) or limits.TRACE_STEPS
    budget = _budget(body, limits.STEPS * max(1, most // limits.TRACE_STEPS))
    _, path, choices = _next_redex(body, None, world, budget)
    pending = [(1, path, choice) for choice in reversed(choices)]
    taken = 0
    while pending:
        if (taken := taken + 1) > most:
            raise LimitError(f"the reduction is longer than the limit of {most:,} steps")
        depth, path, choice = pending.pop()
        yield step_at(path, choice, depth, budget)
        _, path, choices = _next_redex(choice.term, path, choice.world, budget)
        pending += [(depth + 1, path, choice) for choice in reversed(choices)]


def _next_redex(
    focus: Term, path: Path, world: World, budget: Budget
) -> tuple[Term, Path, list[Contraction]]:
    """Move to the next redex and contract it. At the end, the value and no contractions."""
    while True:
        budget.spend()
        if focus.is_value:
            if path is None:
                return focus, None, []
            parent, place, path = path
            focus = parent.with_part(place, focus)
            continue
        focus = focus.exposed
        for place, part in enumerate(focus.parts):
            if not part.is_value and not focus.binds[place]:
                focus, path = part, (focus, place, path)
                break
        else:
            if choices := contract(focus, world, budget):
                return focus, path, choices
            raise TypingError(
                f"the run is stuck at {show_term(focus, width=200)}",
                (focus.span, _STUCK[focus.form]),
            )


def _shared_out(
    weight: Any, choices: list[Contraction], follower: Follower
) -> Iterator[tuple[Contraction, Any]]:
    """A follower splits a weight in two, so the choices are set apart one by one."""
    remaining: Scalar = ONE
    for choice in choices[:-1]:
        remaining -= choice.probability
        sides = dict(follower.split(weight, choice.probability, remaining))
        if 0 in sides:
            yield choice, sides[0]
        if 1 not in sides:
            return
        weight = sides[1]
    yield choices[-1], weight


def _closed_start(term: Term, device: Device) -> tuple[Term, World]:
    body, world = started(term, device)
    for name, occurrence in names_in(body).items():
        if name not in world.links:
            raise TypingError(
                f"only a closed term can be run, but {name} is free",
                (occurrence.span, "this has no value"),
                notes=[f"!nu {name}. … allocates it"],
            )
    return body, world


def _budget(body: Term, max_steps: int | None) -> Budget:
    hint = "--max-steps, or `max_steps`, sets the limit; a term without a type may never end"
    return Budget("the run", body.weight, _checked(max_steps), hint)


def _checked(max_steps: int | None) -> int | None:
    if max_steps is not None and not (isinstance(max_steps, Integral) and max_steps > 0):
        raise Error(f"max_steps is a positive whole number, not {max_steps!r}")
    return max_steps
