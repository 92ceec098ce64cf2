"""Unknown unit types, and equations between types that contain them.

Unknowns and fresh variables carry the time of their birth. An unknown may only mention variables
that are no younger, which is how the side condition of ∀I is kept.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from logic.lineal import limits
from logic.lineal.limits import Budget
from logic.lineal.nodes import FREE, INEXACT, UNKNOWN
from logic.lineal.types import Atom, Superposition, Type, components, units
from logic.lineal.vectorial.guessing import Guess, Guesses
from logic.scalars import ZERO, Scalar, Tolerance
from logic.support.recursion import Recursion
from logic.support.walks import fold


@dataclass(eq=False, slots=True)
class Variable:
    """The label of an unknown or of a fresh atom."""

    name: str
    birth: int
    value: Type | None = None

    def __str__(self) -> str:
        return self.name


class Unknown(Type):
    __slots__ = ()
    label: Variable
    feature = UNKNOWN


def variable_names() -> Iterator[str]:
    yield from "XYZ"
    yield from (f"X{k}" for k in count(1))


class Solver:
    def __init__(self, budget: Budget, guesses: Guesses) -> None:
        self.budget = budget
        self.guesses = guesses
        self.clock = 0
        self._trail: list[tuple[Variable, int]] = []
        self._matchings = 0

    def tick(self) -> int:
        self.clock += 1
        return self.clock

    def unknown(self, birth: int | None = None) -> Type:
        self.budget.spend()
        return Unknown((), Variable("", self.clock if birth is None else birth))

    def snapshot(self) -> int:
        return len(self._trail)

    def restore(self, snapshot: int) -> None:
        while len(self._trail) > snapshot:
            variable, birth = self._trail.pop()
            variable.birth, variable.value = birth, None

    def assign(self, unknown: Type, value: Type) -> None:
        self._trail.append((unknown.label, unknown.label.birth))
        unknown.label.value = value

    def head(self, whole: Type) -> Type:
        while type(whole) is Unknown and whole.label.value is not None:
            self.budget.spend()
            whole = whole.label.value
        return whole

    def solved(
        self,
        whole: Type,
        default: Callable[[Type], Type] = lambda unknown: unknown,
        known: dict[Hashable, tuple[Type, Type]] | None = None,
    ) -> Type:
        """The type with the values of its unknowns, or their `default`, in their places."""

        def parts(node: Type) -> Sequence[Type]:
            if not node.features & UNKNOWN:
                return ()
            self.budget.spend(1 + len(node.parts))
            return node.parts or ([] if node.label.value is None else [node.label.value])

        def build(node: Type, new: list[Type]) -> Type:
            if type(node) is Unknown:
                return new[0] if new else default(node)
            return node.with_parts(tuple(new)) if new else node

        return fold(whole, build, parts, done=known) if whole.features & UNKNOWN else whole

    def leaves(self, whole: Type, features: int = UNKNOWN) -> Iterator[Type]:
        """The open unknowns, from the left; with FREE among the features, the atoms too."""
        pending, seen = [whole], set()
        while pending:
            node = self.head(pending.pop())
            if node.features & features and id(node) not in seen:
                seen.add(id(node))
                self.budget.spend(1 + len(node.parts))
                pending += node.parts[::-1]
                if not node.parts:
                    yield node

    def age(self, whole: Type, birth: int) -> None:
        """Make the unknowns of a type at least this old."""
        for unknown in self.leaves(whole):
            if unknown.label.birth > birth:
                self._trail.append((unknown.label, unknown.label.birth))
                unknown.label.birth = birth

    def generalise(self, whole: Type, since: int) -> list[Atom]:
        """Turn into variables the unknowns that nothing older mentions."""
        young = [unknown for unknown in self.leaves(whole) if unknown.label.birth >= since]
        variables = []
        for unknown, name in zip(young, variable_names(), strict=False):
            variables.append(Atom((), Variable(name, since)))
            self.assign(unknown, variables[-1])
        return variables

    def unify(self, left: Type, right: Type) -> Recursion[bool]:
        pending, seen = [(left, right)], set()
        while pending:
            left, right = map(self.head, pending.pop())
            self.budget.spend()
            if left is right or (id(left), id(right)) in seen:
                continue
            seen.add((id(left), id(right)))
            if not (left.features | right.features) & (UNKNOWN | INEXACT):
                agreed = left == right
            elif type(left) is Superposition or type(right) is Superposition:
                agreed = yield self._unify_sums(self.solved(left), self.solved(right))
            elif type(left) is Unknown or type(right) is Unknown:
                agreed = self._bind(*((left, right) if type(left) is Unknown else (right, left)))
            else:
                agreed = type(left) is type(right)
                pending += zip(left.parts[::-1], right.parts[::-1], strict=False)
            if not agreed:
                return False
        return True

    def _bind(self, unknown: Type, value: Type) -> bool:
        if value.reach:  # it mentions a quantifier that both sides are under
            return False
        birth = unknown.label.birth
        for leaf in self.leaves(value, UNKNOWN | FREE):
            younger = type(leaf.label) is Variable and leaf.label.birth > birth
            if leaf is unknown or (younger and type(leaf) is Atom):
                return False
            if younger:
                self.age(leaf, birth)
        self.assign(unknown, value)
        return True

    def _unify_sums(self, left: Type, right: Type) -> Recursion[bool]:
        longer, shorter = sorted((left, right), key=lambda whole: -len(units(whole)))
        ours, theirs = units(longer), units(shorter)
        matching = Matching(self, components(longer), shorter)
        return (yield matching.search(lambda j, k: self.unify(ours[j], theirs[k])))  # type: ignore[no-any-return]

    def rematches(self) -> bool:
        self._matchings += 1
        return self.guesses.says(Guess.REMATCH, self._matchings)


class Matching:
    """Sends each of some weighted terms to a unit type of the goal, so that the weights add up
    to its coefficients. A term comes with its type, if that is known.
    """

    def __init__(
        self,
        solver: Solver,
        terms: Sequence[tuple[Scalar, Type | None]],
        goal: Type,
        *,
        onto: bool = True,
    ) -> None:
        self.solver, self.terms, self.goal, self.onto = solver, terms, goal, onto
        self.owed = [a for a, _ in components(goal)]
        self.uses = [0] * len(self.owed)
        self.longest: list[int] = []  # the first choices that went furthest
        self._tolerance = Tolerance.of_sum([*self.owed, *(a for a, _ in terms)])
        self._places = {unit: k for k, unit in enumerate(units(goal))} if self.owed[1:] else {}

    def search(self, fits: Callable[[int, int], Recursion[bool]]) -> Recursion[bool]:
        solver, budget = self.solver, self.solver.budget
        start, give_up = solver.snapshot(), None
        chosen: list[tuple[int, Scalar]] = []
        choices = [(self._options(0), start)]
        while choices and (give_up is None or budget.spent < give_up):
            options, snapshot = choices[-1]
            j = len(choices) - 1
            if len(chosen) > j:
                k, self.owed[k] = chosen.pop()
                self.uses[k] -= 1
            solver.restore(snapshot)
            if j == len(self.terms) and self._balanced():
                return True
            if j == len(self.terms) or (k := next(options, -1)) < 0:
                if give_up is None:
                    self.longest = [k for k, _ in chosen]
                    give_up = budget.spent + limits.BACKTRACKING_STEPS
                choices.pop()
            elif (yield fits(j, k)):
                chosen.append((k, self.owed[k]))
                self.owed[k] = budget.pay_for(self.owed[k] - self.terms[j][0])
                self.uses[k] += 1
                choices.append((self._options(j + 1), solver.snapshot()))
        solver.restore(start)
        return False

    def _balanced(self) -> bool:
        self.solver.budget.spend(len(self.owed))
        if self.onto and 0 in self.uses:
            return False
        if (verdicts := {self._tolerance.equal(a, ZERO) for a in self.owed}) - {True}:
            self.solver.guesses.doubted |= False not in verdicts
            return False
        known = [self.goal, *(unit for _, unit in self.terms if unit)]
        open_ended = self.owed[1:] and any(whole.features & UNKNOWN for whole in known)
        return not (open_ended and self.solver.rematches())

    def _options(self, j: int) -> Iterator[int]:
        """The likeliest first: the term's own type, then those that are owed just its weight."""
        weight, unit = self.terms[j]
        own = self._places.get(unit, -1) if unit and self._places else -1
        first = own if own >= 0 and (self.owed[own] or not self.uses[own]) else -1
        if first >= 0:
            yield first
        self.solver.budget.spend(1 + len(self.owed) // 2)
        yield from sorted(
            (k for k in range(len(self.owed)) if k != first),
            key=lambda k: (self.owed[k] != weight, not self.owed[k], self.uses[k]),
        )
