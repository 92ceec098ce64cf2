"""Finding the proposition of every subterm, by unification. The verifier checks the result."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Final, NoReturn, assert_never

from logic import limits
from logic.elaboration.unification import (
    Meta,
    Settler,
    Type,
    Unifier,
    eigenvariable,
    find,
    generalised,
    instance,
    is_known,
    opened,
)
from logic.errors import Error, LimitError
from logic.kernel.core import Core
from logic.kernel.faults import Circular, Mismatch, Refusal, Unannotated, Unbound
from logic.kernel.props import (
    AND,
    BANG,
    BOT,
    FORALL,
    IMPLIES,
    OR,
    SUP,
    TENSOR,
    TOP,
    TRUTH,
    Prop,
    is_instance,
)
from logic.kernel.systems import ATOMS, COMPUTES, FREE, HOLES, QUANTIFIED, SCHEMATIC
from logic.kernel.terms import Ann, Def, Term, Var
from logic.kernel.verifier import Lemma
from logic.support.budget import Budget, too_long
from logic.support.memo import Memo
from logic.support.walks import nodes
from logic.terms.atoms import fresh_atoms, relettered
from logic.terms.places import path_to
from logic.terms.sizes import earned_steps

# The heaviest closed term, and the heaviest written vector, that a mismatch shows whole.
_SHOWN_TERM, _SHOWN_VECTOR = 100, 2**16
# In place of a depth: the parts of this node are solved.
_AFTER_PARTS: Final = -1
_TOO_LONG: Final = too_long("checking")

# For each definition and closed ascription, the lemma about the term inside it.
_lemmas: Final[Memo[Lemma]] = Memo()


class _Problem:
    """One term that is solved on its own: the whole, or a closed part that becomes a lemma."""

    def __init__(
        self, term: Term, goal: Type, owner: Term | None = None, use: Prop | None = None
    ) -> None:
        self.root = Core(term, goal)
        self.owner = owner
        self.use = use  # the goal, if the lemma is only for the uses that have it
        self.pending = [(self.root, 0)]
        self.unifier = Unifier()
        self.bound: list[Type] = []  # by level
        self.seen: set[int] = set()
        self.unsettled: list[Core] = []
        self.witnessed: list[Core] = []
        self.postponed: list[Core] = []  # each t {A} that waits for more of what t proves
        self.open_uses: list[tuple[Core, Lemma]] = []  # of definitions with a ∀ and unknown parts
        self.guessed: Term | None = None  # a t that was taken to prove a ∀ of nothing


class Elaborator:
    """Finds the most general way in which a term proves a goal; a Refusal if there is none."""

    def __init__(self, term: Term, goal: Type, context: Mapping[str, Type]) -> None:
        self.context = context
        self.problem = _Problem(term, goal)
        self.holes: list[Core] = []
        self.restates = True
        self._shared: dict[int, Lemma] = {}
        self._by_use: dict[tuple[int, Prop], Lemma] = {}
        self._budget = Budget(limits.CHECK_STEPS, _TOO_LONG, earned=lambda: earned_steps(term, 10))

    def parts(self, core: Core, depth: int) -> tuple[Core, ...]:
        """One arm for each rule: what the parts of a term must prove if it is to prove its goal."""
        term, parts = core.term, core.term.parts
        goal: Type = core.prop
        rule = term.row.rule
        match rule:
            case "ax":
                index: int = term.label
                self.require(core, self.problem.bound[depth - 1 - index])
            case "⇒-e":
                function = self._guess(parts[0], depth)
                if function.head != IMPLIES or find(goal) is not find(function.parts[1]):
                    function = Meta(IMPLIES, (Meta(), goal))
                return Core(parts[0], function), Core(parts[1], function.parts[0])
            case "sum":
                return Core(parts[0], goal), Core(parts[1], goal)
            case "⊤-i":
                self.require(core, TOP)
            case "⊤-e":
                return Core(parts[0], TOP), Core(parts[1], goal)
            case "∧-e1" | "∧-e2" | "⊙-e1" | "⊙-e2":
                major = _with_head(AND if rule[0] == "∧" else SUP, self._guess(parts[0], depth))
                chosen = major.parts[0 if rule[-1] == "1" else 1]
                return Core(parts[0], major), Core(parts[1], goal, (chosen,))
            case "∧-i" | "⊙-i":
                a, b = self.operands(core, AND if rule == "∧-i" else SUP)
                return Core(parts[0], a), Core(parts[1], b)
            case "⇒-i":
                a, b = self.operands(core, IMPLIES)
                if term.label is not None and term.label is not a:
                    self.require(core, Meta(IMPLIES, (self._stated(term, depth), b)))
                return (Core(parts[0], b, (a,)),)
            case "vector":
                self.require(core, term.label[0])
            case "prod":
                return (Core(parts[0], goal),)
            case "∨-i1" | "∨-i2":
                return (Core(parts[0], self.operands(core, OR)[rule == "∨-i2"]),)
            case "∨-e" | "⊙-e":
                major = _with_head(OR if rule == "∨-e" else SUP, self._guess(parts[0], depth))
                a, b = major.parts
                return Core(parts[0], major), Core(parts[1], goal, (a,)), Core(parts[2], goal, (b,))
            case "⊥-e":
                return (Core(parts[0], BOT),)
            case "⊗-i":
                a, b = self.operands(core, TENSOR)
                return Core(parts[0], a), Core(parts[1], b)
            case "⊗-e" | "!-e":
                major = _with_head(TENSOR if rule == "⊗-e" else BANG, self._guess(parts[0], depth))
                return Core(parts[0], major), Core(parts[1], goal, major.parts)
            case "⟨⟩-i":
                self.require(core, TRUTH)
            case "!-i":
                return (Core(parts[0], self.operands(core, BANG)[0]),)
            case "∀-i":
                core.witness = x = eigenvariable(term.bound_in(0)[0].name)
                self.problem.witnessed.append(core)
                if (forall := find(goal)).head == FORALL and is_known(forall):
                    return (Core(parts[0], self._instantiated(forall, x), (x,)),)
                self.require(core, Meta(FORALL, (x, body := Meta())))
                return (Core(parts[0], body, (x,)),)
            case "∀-e":
                core.witness = Meta() if term.label is None else self._stated(term, depth)
                self.problem.witnessed.append(core)
                self.problem.pending.append((core, _AFTER_PARTS))
                return (Core(parts[0], Meta()),)
            case "hypothesis":
                if term.label not in self.context:
                    raise Refusal(Unbound(term, self.context))
                self.require(core, self.context[term.label])
            case "ascription":
                self.require(core, stated := self._stated(term, depth))
                return (Core(parts[0], stated),)
            case "hole":
                self.holes.append(core)
            case "definition":
                raise TypeError("a definition is solved apart")
            case _:
                assert_never(rule)
        return ()

    def _stated(self, term: Term, depth: int) -> Type:
        return opened(term.label, lambda index: self.problem.bound[depth - 1 - index])

    def _eliminate_forall(self, core: Core, *, now: bool = False) -> bool:
        """Conclude `t {A}` if all that t proves is known, or `now` from as much as is."""
        major = core.parts[0]
        forall = find(major.prop)
        if not now and forall.head in (None, FORALL) and not is_known(forall):
            return False
        if forall.head != FORALL:
            self.problem.guessed = major.term if forall.head is None else None
            self.equate(major, Meta(FORALL, (eigenvariable(), Meta())), forall)
        self.require(core, self._instantiated(find(forall), core.witness))
        return True

    def _instantiated(self, forall: Type, value: Type) -> Type:
        if type(forall) is Meta:
            self.refuse_circular()
        done: dict[Hashable, tuple[Type, Type]] = {}
        found = instance(forall, value, done)
        self._budget.spend(len(done))
        return found

    def _resume(self, postponed: list[Core]) -> None:
        """Guess only when nothing more can be learnt, and first where the ∀ itself is known."""
        while postponed:
            self._budget.spend(len(postponed))
            left = [core for core in postponed if not self._eliminate_forall(core)]
            if len(left) == len(postponed):
                # In order, inner before outer: each may bring the ∀ of the next to light.
                left = []
                for core in postponed:
                    if find(core.parts[0].prop).head is None:
                        left.append(core)
                    else:
                        self._eliminate_forall(core, now=True)
            if len(left) == len(postponed):
                self._eliminate_forall(left.pop(0), now=True)
            postponed = left

    def _guess(self, term: Term, depth: int) -> Type:
        """What a term proves, if that is plain to see. It saves work, and is checked later."""
        if type(term) is not Var:
            return TOP
        index: int = term.label
        return find(self.problem.bound[depth - 1 - index])

    def operands(self, core: Core, connective: str) -> tuple[Type, ...]:
        goal = find(core.prop)
        if goal.head == connective:
            return goal.parts
        shape = _with_head(connective, TOP)
        if type(goal) is Meta and goal.head is None:
            goal.head, goal.parts = connective, shape.parts
        else:
            self._refuse(core, core.prop, shape)
        return shape.parts

    def require(self, core: Core, found: Type) -> None:
        goal = core.prop
        if goal is not found and not self.problem.unifier.unify(goal, found, core.term):
            self._refuse(core, goal, found)

    def equate(self, core: Core, expected: Type, found: Type) -> None:
        if not self.problem.unifier.unify(expected, found, core.term):
            self._refuse(core, expected, found)

    def refuse_circular(self) -> None:
        if (cause := self.problem.unifier.circular()) is not None:
            raise Refusal(Circular(cause))

    def solve(self) -> Core:
        """Apply the rules until every premise is met. The core term still has its metas, which
        may form a cycle.
        """
        waiting: list[_Problem] = []
        while True:
            problem = self.problem
            if (apart := self._advance(problem)) is None and problem.postponed:
                self._resume(problem.postponed)
                problem.postponed = []
            if apart is None and problem.open_uses:
                apart = self._fit_uses(problem.open_uses)
            if apart is not None:
                waiting.append(problem)
                self.problem = apart
                continue
            if not waiting:
                return problem.root
            lemma = Lemma(self.finished())
            if problem.use is not None:
                self._by_use[id(lemma.term), problem.use] = lemma
            elif problem.owner is None:
                self._shared[id(lemma.term)] = lemma
            else:
                _lemmas.put(problem.owner, lemma)
            self.problem = waiting.pop()

    def _advance(self, problem: _Problem) -> _Problem | None:
        """Work on a problem until it is solved, or needs the one that is returned."""
        pending, bound, unsettled = problem.pending, problem.bound, problem.unsettled
        budget = self._budget
        while pending:
            core, depth = pending.pop()
            if depth == _AFTER_PARTS:
                problem.postponed += [] if self._eliminate_forall(core) else [core]
                continue
            while True:  # down through the first parts
                term, outside = core.term, depth
                for assumption in core.assumed:
                    if depth < len(bound):
                        bound[depth] = assumption
                    else:
                        bound.append(assumption)
                    depth += 1
                if type(core.prop) is not Prop:
                    unsettled.append(core)
                if not term.reach and term.parts and not term.features & FREE:
                    if (apart := self._by_lemma(core)) is not None:
                        pending.append((core, outside))
                        return apart
                    if core.parts or core.lemma is not None:
                        break
                if not (parts := self.parts(core, depth)):
                    break
                core.parts, k = parts, len(parts)
                budget.spent += k
                if budget.spent > budget.allowance:
                    budget.spend(0)
                while k := k - 1:
                    pending.append((parts[k], depth))
                core = parts[0]
        return None

    def _by_lemma(self, core: Core) -> _Problem | None:
        """Solve a closed term that is named, ascribed or met again by its lemma.

        If there is none yet, give the problem that will make it.
        """
        term = core.term
        if type(term) is Def:
            term = _owner(term)
            if (lemma := _lemmas.get(term)) is None:
                return _Problem(term.parts[0], Meta(), term)
            self._use(core, lemma, ATOMS)
            if lemma.prop.features & QUANTIFIED and lemma.prop.features & SCHEMATIC:
                self.problem.open_uses.append((core, lemma))
        elif term.features & HOLES:
            return None
        elif type(term) is Ann:
            self.require(core, term.label)
            if (lemma := _lemmas.get(term)) is None:
                if type(term.parts[0]) is not Def:
                    return _Problem(term.parts[0], term.label, term)
            else:
                core.parts = (Core(lemma.term, term.label),)
                core.parts[0].lemma = lemma
        elif term.features & QUANTIFIED:
            return None  # it may have no most general proposition
        elif self._shared and id(term) in self._shared:
            self._use(core, self._shared[id(term)], SCHEMATIC)
        elif id(term) in self.problem.seen:
            return _Problem(term, Meta())
        else:
            self.problem.seen.add(id(term))
        return None

    def _fit_uses(self, uses: list[tuple[Core, Lemma]]) -> _Problem | None:
        """What a definition leaves open under ΛX may have to mention X, which no instance does.

        Then its body is solved again, for the goal of that use.
        """
        while uses:
            core, lemma = uses[-1]
            goal = find(core.prop)
            if type(goal) is Prop and not is_instance(goal, lemma.prop, ATOMS):
                if (id(lemma.term), goal) not in self._by_use:
                    return _Problem(lemma.term, goal, use=goal)
                core.lemma = self._by_use[id(lemma.term), goal]
            uses.pop()
        return None

    def _use(self, core: Core, lemma: Lemma, flexible: int) -> None:
        core.lemma = lemma
        goal = find(core.prop)
        if not lemma.prop.features & flexible:
            self.require(core, lemma.prop)
        elif type(goal) is not Prop or not is_instance(goal, lemma.prop, flexible):
            self.require(core, self._generalised(lemma, flexible))

    def _generalised(self, lemma: Lemma, flexible: int) -> Type:
        """The lemma's proposition, with a new meta for each atom that may vary."""
        found, size = generalised(lemma.prop, flexible)
        # Definitions can double the distinct parts of a proposition at each line.
        if size > limits.PROPOSITION_PARTS:
            allowed = limits.PROPOSITION_PARTS + 4 * sum(1 for _ in nodes(lemma.term))
            if size > allowed:
                raise LimitError(f"the proposition has more than the limit of {allowed:,} parts")
        self._budget.spent += size // 8
        return found

    def finished(self) -> Core:
        """The solved core term, with a schematic atom for each meta that is still unknown."""
        settler = Settler()
        # Parts come after their wholes, and mostly have the smaller propositions.
        for core in reversed(self.problem.unsettled):
            known = find(core.prop)
            core.prop = known if type(known) is Prop else self.settled(known, settler)
        for core in self.problem.witnessed:
            core.witness = self.settled(core.witness, settler)
        return self.problem.root

    def settled(self, known: Type, settler: Settler) -> Prop:
        if (prop := settler.settled(known)) is None:
            raise Refusal(Circular(self.problem.unifier.circular() or self.problem.root.term))
        return prop

    def _refuse(self, core: Core, expected: Type, found: Type) -> NoReturn:
        """Unification stops at the outermost difference; a whole proposition says more."""
        self.refuse_circular()
        if self.problem.guessed is not None:
            raise Refusal(Unannotated(self.problem.guessed))
        if expected is core.prop and self.restates:
            for outer, _ in path_to(self.problem.root, core):
                if not outer.term.features & COMPUTES and outer.term.weight <= _SHOWN_VECTOR:
                    core, expected = outer, outer.prop
                    break
            heaviest = _SHOWN_TERM if core.term.features & COMPUTES else _SHOWN_VECTOR
            if core.term.closed and core.term.weight <= heaviest:
                found = _own_proposition(core.term) or found
        settler = Settler()
        props = self.settled(expected, settler), self.settled(found, settler)
        raise Refusal(Mismatch(core.term, *props))


def _own_proposition(term: Term) -> Type | None:
    elaborator = Elaborator(term, Meta(), {})
    elaborator.restates = False
    try:
        own: Type = elaborator.solve().prop
        elaborator.refuse_circular()
    except (Refusal, Error):
        return None
    return own


def _with_head(connective: str, guess: Type) -> Type:
    """A proposition with this connective: the guess if it is one, else the most general."""
    if type(guess) is Meta:
        guess = find(guess)
    if guess.head == connective:
        return guess
    return Meta(connective, (Meta(),) if connective == BANG else (Meta(), Meta()))


def elaborate(term: Term, prop: Prop | None, context: Mapping[str, Prop]) -> Core:
    """The core term that claims `prop`, or the principal proposition if that is None."""
    if term.reach:
        raise Refusal(Unbound(term, ()))
    if type(term) is Def and prop is None and not context and not term.features & HOLES:
        return _definition(term)
    elaborator = Elaborator(term, Meta() if prop is None else prop, context)
    root = elaborator.solve()
    if prop is None and not term.features & HOLES:
        letters = fresh_atoms([root.prop, *context.values(), term])
        elaborator.settled(root.prop, Settler(letters))
    return elaborator.finished()


def _definition(term: Term) -> Core:
    """The commonest claim of a file, that a definition proves something, by its lemma alone."""
    owner = _owner(term)
    if (lemma := _lemmas.get(owner)) is None:
        elaborator = Elaborator(owner.parts[0], Meta(), {})
        elaborator.solve()
        lemma = _lemmas.put(owner, Lemma(elaborator.finished()))
    core = Core(term, relettered(lemma.prop))
    core.lemma = lemma
    return core


def _owner(definition: Term) -> Term:
    """A use of a definition is one too, with a place of its own; they share a lemma."""
    return definition.parts[0] if type(definition.parts[0]) is Def else definition
