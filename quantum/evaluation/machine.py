"""The evaluator that measures, and that keeps wide vectors in arrays."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable
from functools import cached_property, lru_cache
from typing import Any, TypeAlias

from logic import limits as logic_limits
from logic.evaluation.evaluator import Branches, Evaluator
from logic.evaluation.frames import LAST, LINEAR
from logic.evaluation.quoting import budget_for, read_back
from logic.evaluation.values import Couple, Injection, Packed, Value, half
from logic.kernel.systems import SYSTEMS
from logic.kernel.terms import Case, Inl, Sup, Term
from logic.kernel.theorems import Theorem
from logic.scalars import ZERO, Float, Scalar
from logic.support.recursion import Recursion
from logic.support.walks import nodes
from logic.terms import born
from quantum import limits
from quantum.evaluation.arrays.planning import AXIS
from quantum.evaluation.arrays.registers import Register, register_of
from quantum.evaluation.diagrams import DEEP, Diagrams, tree_size
from quantum.evaluation.followers import Follower, Runs
from quantum.evaluation.recognition import Multiplier, erases
from quantum.evaluation.tables import Table, tabulate
from quantum.kets import listed_vector, qubits_of
from quantum.limits import SAFE_SQUARES

# Is told now and then how many operations and how many measurements are done.
Progress: TypeAlias = Callable[[int, int], None]

# Arrays pay for importing NumPy on this many qubits, or once a run has taken this many steps.
FEWEST_QUBITS = 5
PATIENCE = 5_000
# A tree of pairs on this many qubits is too long to be listed into an array.
DIAGRAM_QUBITS = 21
_BRANCH_BYTES = 1_000
_FAIR_SAMPLE = 64
_FAINT = 1e-60


class Machine(Evaluator):
    """With `rescales`, a state may be replaced by a multiple, where that changes no probability.

    `rescaled` then says whether one was, in which case outcomes are right only up to a factor.
    """

    watched = frozenset({Injection, Couple, Packed, Register})
    keeps_all = True

    def __init__(
        self,
        theorem: Theorem,
        follower: Follower,
        max_steps: int | None,
        progress: Progress | None,
        *,
        rescales: bool,
    ) -> None:
        super().__init__(budget_for(theorem.term, max_steps, "running", self._earned))
        self.theorem, self.follower, self.progress = theorem, follower, progress
        self.rescales, self.rescaled = rescales, False
        self.shapes, self.diagrams = Multiplier(self), Diagrams(self.budget)
        self.forks = self.operations = 0
        self._effort = 1
        # Many branches meet the same constants. Values compare by identity.
        self._as_register = lru_cache(4)(self._listed)
        self._plain_odds = lru_cache(256)(self._born_odds)

    def _earned(self) -> int:
        most = limits.MEASUREMENTS_PER_BRANCH * limits.BRANCHES
        most += limits.MEASUREMENTS_PER_RUN * min(self.follower.runs, self.forks)
        return limits.STEPS_PER_MEASUREMENT * self._effort * min(self.measurements, most)

    def _meter(self, operations: int, steps: int) -> None:
        self.operations += operations
        self.budget.spend(steps)
        if self.progress:
            self.progress(self.operations, self.measurements)

    @cached_property
    def _may_rescale(self) -> bool:
        """Only a proof that multiplies by zero somewhere is likely to end without its state."""
        linear = SYSTEMS[self.theorem.system].linear
        return self.rescales and linear and any(map(erases, nodes(self.theorem.term)))

    def term(self, value: Value) -> Term:
        return read_back(value, self.budget)

    def _register(self, value: Value) -> Register | None:
        return value if type(value) is Register else self._as_register(value)

    def _listed(self, value: Value) -> Register | None:
        if type(value) is Packed:
            shape, column = value.shape, value.column
        elif _qubits(value, 1) and (found := listed_vector(self.term(value))):
            shape, column = found
        else:
            return None
        self.budget.spend(4 + column.stored // 2)
        return register_of(column, self._meter) if qubits_of(shape) else None

    def _is_wide(self, value: Value) -> bool:
        fewest = min(2, FEWEST_QUBITS) if self.budget.spent > PATIENCE else FEWEST_QUBITS
        return type(value) is Register or _qubits(value, fewest) >= fewest

    def _diagram(self, value: Value) -> Value:
        if not _depth(value) or tree_size(value) <= 2**DIAGRAM_QUBITS:
            return None
        if self.follower.runs:
            # Reaching a qubit of a diagram takes steps for each qubit before it.
            self._effort = max(self._effort, _qubits(value, logic_limits.QUBITS))
        return self.diagrams.of(value)

    def add(self, left: Value, right: Value, depth: int = 0) -> Value:
        left = left.packed() if type(left) is Register else left
        right = right.packed() if type(right) is Register else right
        return super().add(left, right, depth or _depth(left))

    def scale(self, factor: Value, value: Value, depth: int = 0) -> Value:
        if type(value) is Register:
            return value.times(factor) or super().scale(factor, value.packed(), depth)
        return super().scale(factor, value, depth or _depth(value))

    def couple(self, form: type[Term], left: Value, right: Value) -> Value:
        if form is Sup and type(left) is Register is type(right):
            alike = (left.qubits, left.inexact) == (right.qubits, right.inexact)
            if alike and (right.is_blank or left.is_blank):
                return left.behind(0) if right.is_blank else right.behind(1)
        return Couple(form, left, right)

    def shortcut(
        self, function: Value, argument: Value, weight: Any, place: int
    ) -> Recursion[Branches] | None:
        if type(argument) is Injection and self.shapes.arms(function, Case):
            return self._under_bits(function, argument, weight, place)
        if self._is_wide(argument):
            return self._on_array(function, argument, weight, place)
        return None

    def _under_bits(
        self, function: Value, argument: Value, weight: Any, place: int
    ) -> Recursion[Branches]:
        forms = []
        while type(argument) is Injection and (arms := self.shapes.arms(function, Case)):
            forms.append(argument.form)
            function, argument = arms[argument.form is not Inl], argument.inner
        self.budget.spend(1 + len(forms) // 4)
        branches = []
        for value, share in (yield self.apply(function, argument, weight, place)):
            for form in reversed(forms):
                value = Injection(form, value)
            branches.append((value, share))
        return branches

    def _on_array(
        self, function: Value, argument: Value, weight: Any, place: int
    ) -> Recursion[Branches]:
        if action := (yield self.shapes.action(function)):
            self.budget.spend(len(action.operations) // 16)
            if diagram := self._diagram(argument):
                return (yield self.diagrams.apply(function, diagram, weight, place))  # type: ignore[no-any-return]
            register = self._register(argument)
            if result := register and register.after(action):
                return [(result, weight)]
        elif place == LAST and self.follower.merges:
            count, erase = self.shapes.readout(function) or (0, None)
            runs = self.follower if isinstance(self.follower, Runs) else None
            # A tree whose halves are shared is far shorter than its array, and a run is one path.
            listed = count and not (runs and type(argument) is Couple)
            if listed and (register := self._register(argument)):
                rest = register.blank(register.qubits - count)
                nothing = rest if rest.qubits else Float(0.0) if rest.inexact else ZERO
                [(leaf, _)] = yield self.enter(erase, nothing)
                if table := tabulate(register, count, leaf, weight, runs):
                    self.measurements += count
                    return [(table, weight)]
        branches: Branches = yield self.enter(function, argument, weight, place)
        return branches

    def sides(self, value: Value, weight: Any, place: int) -> list[tuple[int, Value, Any]]:
        value = self._diagram(value) or value
        halves = [half(value, False), half(value, True)]
        odds = _odds_of(value) or self._plain_odds(value)
        total = odds[0] + odds[1]
        faint = type(total) is Float and abs(total.value) < _FAINT
        if faint and place >= LINEAR and self._may_rescale:
            self.rescaled = True
            halves = [self.scale(Float(_FAINT**-0.5), side) for side in halves]
        shares = self.follower.split(weight, *odds)
        self.forks += len(shares) > 1
        self._meter(0, 0)
        return [(side, halves[side], share) for side, share in shares]

    def _born_odds(self, value: Value) -> tuple[Scalar, Scalar]:
        return born.odds(*(self.term(half(value, second)) for second in (False, True)))

    def admit(self, branches: Branches, done: int, total: int) -> None:
        if len(branches) < 2:
            return
        last = split_value(branches[-1][0])[1]
        each = _BRANCH_BYTES + (last.bytes if isinstance(last, Register | Table) else 0)
        expected = len(branches) * total // done
        # A single run can be the only one on its branch, so `Runs` has no limit but memory.
        counted = expected if done >= _FAIR_SAMPLE else len(branches)
        crowded = not self.follower.runs and counted > limits.BRANCHES
        if crowded or counted * each > limits.MEMORY_BYTES:
            raise limits.too_many_branches(expected, expected * each)

    def merged(self, branches: Branches, place: int) -> Branches:
        if not self.follower.merges:
            return branches
        by_bits: defaultdict[str, list[tuple[Value, Value, Any]]] = defaultdict(list)
        for value, weight in branches:
            digits, inner = split_value(value)
            by_bits[digits].append((value, inner, weight))
        if len(by_bits) == len(branches):
            return branches
        loosely = place >= LINEAR and self._may_rescale
        return [branch for group in by_bits.values() for branch in self._distinct(group, loosely)]

    def _distinct(self, group: list[tuple[Value, Value, Any]], loosely: bool) -> Branches:
        """Merges the equal states among those of a group, or with `loosely` the multiples."""
        if len(group) == 1:
            return [(group[0][0], group[0][2])]
        kept: Branches = []
        found: defaultdict[Hashable, list[tuple[int, Any]]] = defaultdict(list)
        for value, inner, weight in group:
            state = None
            if register := self._register(inner) if loosely or type(inner) is Register else None:
                state, bits = register.settled()
                candidates = found[type(state), bits, state.direction()]
            else:
                candidates = [] if type(inner) is Table else found[self.term(inner)]
            for k, other in candidates:
                if state is None or state.is_multiple(other, equal=not loosely):
                    self.rescaled |= loosely and state is not None
                    kept[k] = (kept[k][0], kept[k][1] + weight)
                    break
            else:
                candidates.append((len(kept), state))
                kept.append((value, weight))
        return kept


def split_value(value: Value) -> tuple[str, Value]:
    """The injections around a value, as digits from the outermost, and what they enclose."""
    digits = []
    while type(value) is Injection:
        digits.append("0" if value.form is Inl else "1")
        value = value.inner
    return "".join(digits), value


def _qubits(value: Value, most: int) -> int:
    """How many qubits the way to the first entry passes. It is followed for `most` pairs."""
    qubits = 0
    while type(value) is Couple and value.form is Sup and qubits < most:
        qubits, value = qubits + 1, value.left
    return qubits + (value.shape.dimension.bit_length() - 1 if type(value) is Packed else 0)


def _depth(value: Value) -> int:
    wide = type(value) is Couple and _qubits(value, DIAGRAM_QUBITS) >= DIAGRAM_QUBITS
    return DEEP if wide else 0


def _odds_of(value: Value) -> tuple[Scalar, Scalar] | None:
    """The squared norms of the halves of a register, unless it is zero or out of range."""
    if type(value) is not Register:
        return None
    amplitudes, bits = value.settled()
    squares = amplitudes.squared_norms(int(bits[0] == AXIS)).tolist()
    if bits[0] != AXIS:
        squares.insert(1 - bits[0], ZERO)
    if not value.inexact:
        return (squares[0], squares[1]) if any(squares) else None
    left, right = map(float, squares)
    return (Float(left), Float(right)) if SAFE_SQUARES[0] < left + right < SAFE_SQUARES[1] else None
