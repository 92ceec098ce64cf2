"""The rules of Definition 5, and every way of applying one of them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

from logic.errors import LimitError
from logic.scalars import ONE, Scalar
from quantum.global_state import limits, terms
from quantum.global_state.devices import Device
from quantum.global_state.equivalences import extruded, location_names, names_in, under_rho
from quantum.global_state.limits import Budget
from quantum.global_state.terms import Term, substitute

# A parent, which of its parts was entered, and the path to that parent.
Path: TypeAlias = "tuple[Term, int, Path] | None"
# Copying this many links, or cells of a state, is worth one step.
_LINKS_PER_STEP = 256


class World(NamedTuple):
    """The state S of a device, and the linking function K from locations to its addresses.

    `taken` has the names that no new location may have.
    """

    device: Device
    state: Any
    links: dict[str, int]
    taken: frozenset[str]

    def allocated(self, name: str) -> World:
        if len(self.links) >= limits.LOCATIONS:
            raise LimitError(
                f"the run allocates more than the limit of {limits.LOCATIONS:,} qubits or cells"
            )
        links = self.links | {name: len(self.links)}
        return World(self.device, self.device.allocate(self.state), links, self.taken)


class Contraction(NamedTuple):
    rule: str
    term: Term
    world: World
    probability: Scalar = ONE


class Step(NamedTuple):
    """`term` is the whole term after `rule` is applied at `position`, with this `probability`.

    A position lists which part to enter, from 0; ρ, annotations and names of definitions take
    no place in it. `state` is the device's, `links` maps locations to its addresses, and `depth`
    counts the steps from the start, this one included.
    """

    rule: str
    position: tuple[int, ...]
    term: Term
    probability: Scalar
    state: Any
    links: Mapping[str, int]
    depth: int


def started(term: Term, device: Device) -> tuple[Term, World]:
    """The term without its ρ, and a world in which each of its locations has the default value."""
    body, locations = extruded(term)
    world = World(device, device.empty, {}, frozenset(names_in(body)))
    for name in locations:
        world = world.allocated(name)
    return body, world


def resumed(step: Step, device: Device) -> tuple[Term, World]:
    body, _ = extruded(step.term)
    return body, World(device, step.state, dict(step.links), frozenset(names_in(body)))


def contract(term: Term, world: World, budget: Budget) -> list[Contraction]:
    """What the term becomes if it is itself a redex: one result, or several by chance."""
    first = term.parts[0].exposed if term.parts else term
    match term.form, first.form:
        case terms.APPLY, terms.LAMBDA if not _still_acts(term.parts[1], world, budget):
            return [Contraction("beta", substitute(first.parts[0], term.parts[1:], budget), world)]
        case terms.LET, _ if first.is_value:
            return [Contraction("let", substitute(term.parts[1], [first], budget), world)]
        case terms.SPLIT, terms.PAIR if first.is_value:
            return [Contraction("let", substitute(term.parts[1], first.parts, budget), world)]
        case terms.REALISE, terms.NU:
            budget.spend(len(world.links) // _LINKS_PER_STEP)
            names = location_names(world.taken, len(world.links) + 1)
            name = next(name for name in names if name not in world.links)
            body = substitute(first.parts[0], [Term(terms.NAME, (), name)], budget)
            return [Contraction("realisation", body, world.allocated(name))]
        case terms.ACTION, _ if (arguments := _arguments(term, world)) is not None:
            effects = world.device.act(term.label, arguments, world.state)
            budget.spend(sum(e.work for e in effects) + len(world.links) // _LINKS_PER_STEP)
            return [
                Contraction(term.label, result or first, world._replace(state=state), probability)
                for state, result, probability, _ in effects
            ]
    return []


def _still_acts(argument: Term, world: World, budget: Budget) -> bool:
    """Whether it has yet to finish with a location. To copy it would then copy the location."""
    if argument.is_value or not argument.has_names:
        return False
    budget.spend(min(argument.weight, 10_000) // 2)
    return any(name in world.links for name in names_in(argument))


def _arguments(action: Term, world: World) -> list[int | Term] | None:
    """The action's tuple as its device wants it, or None if it is not yet of that shape."""
    kinds, rest = world.device.actions.get(action.label), action.parts[0].exposed
    if kinds is None or not rest.is_value:
        return None
    arguments: list[int | Term] = []
    for place, kind in enumerate(kinds, 1):
        value = rest
        if place < len(kinds):
            if rest.form != terms.PAIR:
                return None
            value, rest = (part.exposed for part in rest.parts)
        if kind is int and not (value.form == terms.NAME and value.label in world.links):
            return None
        arguments.append(world.links[value.label] if kind is int else value)
    return arguments


def step_at(path: Path, contraction: Contraction, depth: int, budget: Budget) -> Step:
    """The step that puts a contraction back where its redex was."""
    rule, term, world, probability = contraction
    position = []
    while path is not None:
        parent, place, path = path
        term = parent.with_part(place, term)
        position.append(place)
    budget.spend(len(position) + (min(term.weight, 10_000) if term.has_names else 0) // 2)
    whole, links = under_rho(term, world.links), world.links
    return Step(rule, tuple(reversed(position)), whole, probability, world.state, links, depth)


def all_steps(root: Term, world: World, depth: int) -> Iterator[Step]:
    """Every step from a term without ρ, leftmost-outermost first.

    Nothing acts on the device from under a binder, where the code may run twice or never.
    """
    budget = Budget("listing the reducts", root.weight)
    pending: list[tuple[Term, Path, bool]] = [(root.exposed, None, False)]
    while pending:
        term, path, guarded = pending.pop()
        budget.spend()
        if not (guarded and term.form in (terms.REALISE, terms.ACTION)):
            for contraction in contract(term, world, budget):
                yield step_at(path, contraction, depth, budget)
        for place in reversed(range(len(term.parts))):
            inside = guarded or term.binds[place] > 0
            pending.append((term.parts[place].exposed, (term, place, path), inside))
