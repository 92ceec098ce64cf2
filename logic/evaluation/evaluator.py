"""Evaluating a well-typed term by value, with closures and no substitution."""

from __future__ import annotations

from typing import Any, ClassVar, Final, TypeAlias, assert_never

from logic.diagnostics.measuring import warn_of_summands
from logic.evaluation.arithmetic import Arithmetic
from logic.evaluation.frames import ANYWHERE, PLANS, WRAPPING, Action, Frame
from logic.evaluation.instances import instance
from logic.evaluation.packing import packed_literal
from logic.evaluation.values import (
    EMPTY,
    EMPTY_PAIR,
    NEUTRAL,
    UNIT,
    Added,
    AddedFunctions,
    Both,
    Boxed,
    Closure,
    Couple,
    Delayed,
    Environment,
    Injection,
    Packed,
    Scaled,
    ScaledFunction,
    Stuck,
    Value,
    Variable,
    extend,
    look_up,
)
from logic.kernel.substitution import without_atoms
from logic.kernel.systems import COMPUTES, QUANTIFIED
from logic.kernel.terms import (
    Ann,
    App,
    Bang,
    Def,
    Free,
    Inl,
    Lam,
    Star,
    Term,
    TypeLam,
    Unit,
    Var,
    Vector,
)
from logic.scalars import Scalar
from logic.scalars.columns import Sparse
from logic.support.budget import Budget
from logic.support.compiling import mypyc_attr, take_signals
from logic.support.memo import Memo
from logic.support.recursion import Recursion

# Each value that was reached, with its weight: a probability, a count of runs, or a tree's node.
Branches: TypeAlias = list[tuple[Value, Any]]

# A closed subterm of this weight that is met a second time has its value kept from then on.
_HEAVY: Final = 8
_TURNS: Final = 10_000
_APPLICATION: Final = App((Var((), 0), Var((), 0)))

_bodies: Memo[Term] = Memo()


@mypyc_attr(allow_interpreted_subclasses=True)
class Evaluator(Arithmetic):
    """Whatever is not under a binder is evaluated, from left to right.

    A method that can measure takes the weight of its branch, and returns `Branches`. Subclasses
    say what a measurement does, and may bring kinds of vector and shortcuts of their own.
    """

    # The kinds of argument that `shortcut` is asked about.
    watched: ClassVar[frozenset[type]] = frozenset({Packed})
    # Whether even a light closed subterm keeps one value, for shortcuts that know it by identity.
    keeps_all: ClassVar[bool] = False

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget)
        self.measurements = 0
        # Terms are held so that their ids are not reused.
        self._met: dict[object, Term] = {}
        self._kept: dict[int, Value] = {}

    def sides(self, value: Value, weight: Any, place: int) -> list[tuple[int, Value, Any]]:
        """The sides of a measured value that are to be followed: 0 or 1, half, and weight."""
        raise TypeError("this evaluator does not measure")

    def merged(self, branches: Branches, place: int) -> Branches:
        return branches

    def admit(self, branches: Branches, done: int, total: int) -> None:
        """Is told of the branches that have come of the first `done` of `total` earlier ones."""

    def shortcut(
        self, function: Value, argument: Value, weight: Any, place: int
    ) -> Recursion[Branches] | None:
        """Another way to do an application, if there is one."""
        return None

    def couple(self, form: type[Term], left: Value, right: Value) -> Value:
        return Couple(form, left, right)

    def stuck(self, elimination: Term, subject: Value, other: Any) -> Value:
        return Stuck(elimination, subject, other)

    def evaluate(
        self, term: Term, env: Environment = EMPTY, weight: Any = None, place: int = ANYWHERE
    ) -> Recursion[Branches]:
        return self._run([("evaluate", term, env, place)], weight)

    def apply(
        self, function: Value, argument: Value, weight: Any = None, place: int = ANYWHERE
    ) -> Recursion[Branches]:
        return self._resume(function, weight, [("apply", _APPLICATION, argument, place)])

    def enter(
        self, function: Value, argument: Value, weight: Any = None, place: int = ANYWHERE
    ) -> Recursion[Branches]:
        """As `apply`, without asking for a shortcut."""
        return self._resume(function, weight, [("enter", _APPLICATION, argument, place)])

    def known(self, term: Term) -> Value:
        """The value of a term without bound variables, or None if it must be evaluated."""
        if (value := self._kept.get(id(term))) is not None:
            return value
        if type(term) is Lam or type(term) is TypeLam:
            return self._kept.setdefault(id(term), Closure(term, EMPTY))
        return None if term.features & COMPUTES else packed_literal(term)

    def _resume(self, value: Value, weight: Any, stack: list[Frame]) -> Recursion[Branches]:
        self.budget.spend()
        stack.append(("resume", None, value, ANYWHERE))
        return self._run(stack, weight)

    def _run(self, stack: list[Frame], weight: Any) -> Recursion[Branches]:
        """A value is held by the stack alone, since a state can be large."""
        while (detour := self._advance(stack, weight)) is not None:
            branches: Branches = yield detour
            while len(branches) != 1 and stack:
                branches = yield self._each(branches, stack)
            if len(branches) != 1:
                return branches
            weight = branches[0][1]
            stack.append(("resume", None, branches.pop()[0], ANYWHERE))
        return [(stack.pop()[2], weight)]

    def _advance(self, stack: list[Frame], weight: Any) -> Recursion[Branches] | None:
        """Work until a detour is needed, or until the stack has only the value to resume with.

        One loop, for speed: hand `value` up until a frame gives a `term`, then descend into that.
        """
        budget, met, watched, keeps_all = self.budget, self._met, self.watched, self.keeps_all
        turns: int = _TURNS
        value: Value = None
        term: Term
        env: Environment
        in_hand = False
        while True:
            while True:
                if in_hand:
                    in_hand = False
                elif stack:
                    action, node, data, place = stack.pop()
                else:
                    stack.append(("resume", None, value, ANYWHERE))
                    return None
                match action:
                    case "second":
                        term = node
                        plan = PLANS[type(term)]
                        assert plan is not None
                        stack.append((plan.second, term, value, place))
                        term, env, place = term.parts[1], data, place & plan.place
                        break
                    case "call":
                        if type(data) is Closure and type(value) not in watched:
                            term, env = data.term.parts[0], extend(data.env, value)
                            break
                        stack.append(("apply", node, value, place))
                        value = data
                    case "multiply":
                        term = node
                        value = self.scale(UNIT if term.label is None else term.label, value)
                    case "left" | "right":
                        if type(value) is Couple:
                            value = value.left if action == "left" else value.right
                        elif type(value) in NEUTRAL:
                            value = self.stuck(node, value, data)
                            continue
                        else:
                            value = value.half(action == "right")
                        term = node
                        term, env = term.parts[1], extend(data, value)
                        break
                    case "add":
                        value = self.add(data, value)
                    case "case" if type(value) is Injection:
                        term = node
                        term = term.parts[1 if value.form is Inl else 2]
                        env = extend(data, value.inner)
                        break
                    case "inject":
                        value = Injection(type(node), value)
                    case "couple":
                        value = self.couple(type(node), data, value)
                    case "other summand":
                        stack.append(("add", None, value, ANYWHERE))
                        stack.append(node)
                        value = data
                    case "apply" | "enter":
                        asks = action == "apply" and type(data) in watched
                        if asks and (detour := self.shortcut(value, data, weight, place)):
                            return detour
                        if type(value) is AddedFunctions or type(value) is ScaledFunction:
                            value = self._distribute("apply", node, data, value, stack)
                        elif type(value) is not Closure:
                            value = self.stuck(node, value, data)
                        elif type(data) is Packed and (result := self._as_matrix(value, data)):
                            value = result
                        else:
                            term, env = value.term.parts[0], extend(value.env, data)
                            break
                    case "unpack" if type(value) is Both:
                        term, env = node.parts[1], extend(extend(data, value.left), value.right)
                        break
                    case "unbox" if type(value) is Boxed:
                        term, env = node.parts[1], extend(data, value.inner)
                        break
                    case "case" | "unpack" | "unbox":
                        if type(value) is Added and action == "unpack":
                            stack.append(("unmeasured", node, self.measurements, place))
                        if type(value) is Added or type(value) is Scaled:
                            value = self._distribute(action, node, data, value, stack)
                        else:
                            value = self.stuck(node, value, data)
                    case "scale":
                        if isinstance(data, Scalar) or data is UNIT:
                            value = self.scale(data, value)
                        else:
                            value = self.stuck(node, data, value)
                    case "evaluate":
                        term, env = node, data
                        break
                    case "resume":
                        value = data
                    case "keep":
                        if data == self.measurements:
                            self._kept[id(node)] = value
                    case "forced":
                        if data == self.measurements:
                            node.value = value
                    case "unmeasured":
                        if data != self.measurements:
                            warn_of_summands(node.span)
                    case "tensor":
                        value = Both(data, value)
                    case "instantiate":
                        stack.append(("enter", node, instance(node.label, data), place))
                    case "measure":
                        return self._measure(node, data, value, weight, place)
                    case "refute":
                        value = self.stuck(node, value, data)
                    case _:
                        assert_never(action)

            steps = 1
            while True:
                form = type(term)
                if form is Var:
                    index: int = term.label
                    value = look_up(env, index) if index else env[0]
                    if type(value) is Delayed:
                        if value.value is None:
                            stack.append(("forced", value, self.measurements, place))
                            term, env = value.term, value.env
                            steps += 1
                            continue
                        value = value.value
                elif (plan := PLANS[form]) is not None:
                    if not term.reach and (keeps_all or term.weight >= _HEAVY):
                        key: object = id(term)
                        again = key in met
                        may_be_known = again or not term.features & COMPUTES
                        if may_be_known and (value := self.known(term)) is not None:
                            break
                        if again:
                            stack.append(("keep", term, self.measurements, place))
                        met[key] = term
                    steps += 1
                    first = term.parts[0]
                    if type(first) is Var:  # its frame is wanted at once, so it stays off the stack
                        index = first.label
                        value = look_up(env, index) if index else env[0]
                        if type(value) is not Delayed:
                            action, node, data, in_hand = plan.first, term, env, True
                            break
                    stack.append((plan.first, term, env, place))
                    term, place = first, place & plan.place
                    continue
                elif form is Lam or form is TypeLam:
                    value = self.known(term) if keeps_all and not term.reach else Closure(term, env)
                elif form is Star:
                    value = UNIT if term.label is None else term.label
                elif form is Def or form is Ann:
                    term = _inside(term) if term.features & QUANTIFIED else term.parts[0]
                    continue
                elif form is Vector:
                    value = Packed(*term.label)
                elif form is Bang:
                    value = Boxed(Delayed(term.parts[0], env))
                elif form is Unit:
                    value = EMPTY_PAIR
                elif form is Free:
                    value = Variable(term.label)
                else:
                    raise TypeError(f"there is no rule to evaluate {form.__name__}")
                break
            budget.spent += steps
            if not (turns := turns - 1):
                turns = _TURNS
                take_signals()
            if budget.spent > budget.allowance:
                budget.spend(0)

    def _distribute(
        self, action: Action, node: Term, data: Any, value: Value, stack: list[Frame]
    ) -> Value:
        """Push an elimination into a sum or product; return the operand to do first."""
        self.budget.spent += 2
        elimination: Any = action, node, data, ANYWHERE
        if isinstance(value, Added):
            stack.append(("other summand", elimination, value.right, ANYWHERE))
            stack.append(elimination)
            return value.left
        stack.append(("scale", None, value.factor, ANYWHERE))
        stack.append(elimination)
        return value.inner

    def _as_matrix(self, function: Closure, argument: Packed) -> Packed | None:
        if type(argument.column) is Sparse:
            return None
        from logic.evaluation.products import product

        if result := product(function, argument):
            self.budget.spend(10 + argument.column.length * result.column.length // 4096)
        return result

    def _measure(
        self, term: Term, env: Environment, subject: Value, weight: Any, place: int
    ) -> Recursion[Branches]:
        self.measurements += 1
        branches: Branches = []
        sides = self.sides(subject, weight, place)
        for done, (side, half, share) in enumerate(sides, 1):
            branches += yield self.evaluate(term.parts[1 + side], extend(env, half), share, place)
            self.admit(branches, done, len(sides))
        return self.merged(branches, place) if len(sides) > 1 else branches

    def _each(self, earlier: Branches, stack: list[Frame]) -> Recursion[Branches]:
        """Take every branch through the next frames. The list is used up, to free its states."""
        start = len(stack) - 1
        while start and stack[start][0] in WRAPPING:
            start -= 1
        frames, stack[start:] = stack[start:], []
        action, _, _, place = frames[0]
        branches: Branches = []
        total = len(earlier)
        earlier.reverse()
        while earlier:
            branches += yield self._resume(*earlier.pop(), frames.copy())
            self.admit(branches, total - len(earlier), total)
        return branches if action in WRAPPING else self.merged(branches, place)


def _inside(term: Term) -> Term:
    """What a name or an ascription stands for. A definition's atoms mean nothing outside it."""
    if type(term) is Ann:
        return term.parts[0]
    return _bodies.get(term) or _bodies.put(term, without_atoms(term.parts[0]))
