"""Focused search in the sequent calculus: complete without ! and ∀, and bounded with them.

No context is split by guessing. A premise is offered all that is available, and says what it used
and whether a ⊥-e or a <> in it could take up more. Every sequent is remembered. With reusable
hypotheses the search goes in rounds, each allowing more copies on a branch. A round that never
meets that bound and learns nothing new has seen every proof there could be.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Sequence
from functools import reduce

from logic.kernel import props
from logic.kernel.props import BOT, TOP, Prop
from logic.search.clock import MEMORY, too_large
from logic.search.contexts import Contexts, forward_atoms
from logic.search.counting import Counts
from logic.search.derivations import (
    ABSURD,
    CASE,
    INTRODUCE,
    OPEN,
    REUSE,
    USE,
    Derivation,
    Path,
    abstraction,
    curried,
)
from logic.search.formulas import (
    ATOM,
    BANG,
    FORALL,
    IMPLIES,
    ONE,
    PLUS,
    TENSOR,
    TRUTH,
    WITH,
    Formula,
    Sequent,
    occurrences,
    opening,
)
from logic.search.outcomes import Method, Refuted
from logic.search.streams import Producer, Stream, Way

_STREAM_BYTES = 1_500
_TURN = 500
_MOST_COUNTED = 60


class Focusing:
    """In each rule `stored` is the set of reusable hypotheses, `available` the multiset of linear
    ones, and `strict` the part of it that nothing later will use. Outside the linear logics every
    hypothesis is stored.

    A `lazy` search is not complete. It puts off the cases of a sum until a goal that is no tensor
    has an atom of it, so that the cases of independent sums are not multiplied.
    """

    def __init__(self, sequent: Sequent, *, lazy: bool = False) -> None:
        self.lazy = lazy
        self.sequent, self.linear = sequent, sequent.linear
        self.formulas, self.clock = sequent.formulas, sequent.formulas.clock
        self.counts = Counts(self.clock)
        self.table: dict[tuple[bool, int, int, int, Formula], Stream] = {}
        self.floor = 1  # the value of `copies` at which this round stops
        self.bounded = self.looped = self.learned = self.guessed = False
        self.held = 0

    def search(self) -> Method:
        sequent = self.sequent
        contexts = self.contexts = Contexts(forward_atoms(sequent), self.clock)
        stored = contexts.joined(0, dict.fromkeys(sequent.reusable.values()))
        optional = contexts.joined(0, sequent.may.values())
        given, bound, stride, effort = list(sequent.must.values()), 1, 1, 0
        try:
            while True:
                self.bounded = self.looped = self.learned = False
                before, copies = self.clock.spent, self.floor + bound
                root = self.assume(stored, optional, 0, given, sequent.goal, copies)
                if way := (yield from self._first(root)):
                    return way[2]
                if not self.bounded and not (self.looped and self.learned):
                    return (
                        None
                        if self.guessed or self.lazy
                        else Refuted("every cut-free derivation fails")
                    )
                # Rounds that hardly grow are taken in longer strides.
                work = self.clock.spent - before
                stride = 2 * stride if bound > 3 and work < 1.5 * effort else max(1, stride // 2)
                self.floor, effort = copies + 1, work
                bound += stride * self.bounded
        finally:
            self.table.clear()

    def _first(self, stream: Stream) -> Generator[None, None, Way | None]:
        """Run the producers until the stream has a way, or has ended."""
        waiting: list[tuple[Stream, int]] = []
        answer: Way | None = None
        steps, size = 0, self.contexts.bytes
        while True:
            steps += 1
            if steps * (size + 2_000) > _TURN * 2_000:
                self.clock.spend(_TURN)
                steps, size = 0, self.contexts.bytes
                self._make_room(len(waiting))
                yield
            assert stream.producer is not None
            try:
                message = stream.producer.send(answer)
            except StopIteration:
                stream.producer = None
            else:
                answer = None
                if len(message) == 2:
                    asked, k = message
                    if k < len(asked.ways):
                        answer = asked.ways[k]
                    elif asked.running:
                        self.looped = True
                    elif asked.producer is not None:
                        waiting.append((stream, k))
                        stream, asked.running = asked, True
                    continue
                if not stream.add(message):
                    continue
                self.held += 1
                self.learned |= stream.copies > 0
            stream.running = False
            if not waiting:
                return stream.ways[0] if stream.ways else None
            ways = stream.ways
            stream, k = waiting.pop()
            answer = ways[k] if k < len(ways) else None

    def _make_room(self, depth: int) -> None:
        each = _STREAM_BYTES + 4 * self.contexts.bytes
        if depth * each > MEMORY:
            raise too_large()
        if (len(self.table) + self.held // 3) * each > MEMORY:
            self.table = {key: stream for key, stream in self.table.items() if stream.running}
            self.held = sum(len(stream.ways) for stream in self.table.values())
            if self.held * each > MEMORY:
                raise too_large()
            self.learned = True  # what is forgotten cannot show that nothing is new

    def prove(
        self, stored: int, available: int, strict: int, goal: Formula, copies: int, focus: bool
    ) -> Stream:
        """Under `focus`, a positive goal must be introduced at once."""
        focus = focus and (goal.kind < ATOM or goal in self.contexts.forward)
        focus = focus and not (self.lazy and goal.kind == PLUS)
        key = (focus, stored, available, strict, goal)
        stream = self.table.get(key)
        if stream is not None and (stream.copies >= copies or stream.settled or stream.running):
            return stream
        rule = self._introduce if focus or goal.kind > ATOM else self._choose
        producer = rule(stored, available, strict, goal, copies)
        if stream is None:
            stream = self.table[key] = Stream(producer, available, strict, copies)
        else:
            stream.producer, stream.copies = producer, copies
        return stream

    def assume(
        self,
        stored: int,
        available: int,
        strict: int,
        given: Sequence[Formula],
        goal: Formula,
        copies: int,
    ) -> Stream:
        def ways(stored: int, available: int, strict: int) -> Producer:
            if goal.kind == TRUTH:
                yield strict, True, Derivation(INTRODUCE, goal)
                return
            opened, reusable, kept, sums, absurd = opening(given, self.linear, self.clock)
            if self.lazy:
                kept += [formula for formula in sums if not self._concerns(formula, goal)]
                sums = [formula for formula in sums if self._concerns(formula, goal)]
            if absurd:
                yield strict, True, Derivation(OPEN, goal, (Derivation(ABSURD, absurd),), opened)
                return
            for formula in reusable:
                stored |= self.contexts.unit(formula)
            local = self.contexts.joined(0, kept)
            available, strict = self.contexts.counted(available + local), strict + local
            if sums:

                def branch(side: int, available: int, strict: int) -> Stream:
                    assumed = [sums[0].parts[side], *sums[1:]]
                    return self.assume(stored, available, strict, assumed, goal, copies)

                rest = Stream(_both(CASE, sums[0], available, strict, branch), available, strict)
            else:
                rest = self.prove(stored, available, strict, goal, copies, False)
            k = 0
            while way := (yield rest, k):
                k += 1
                proof = Derivation(OPEN, goal, (way[2],), opened) if opened else way[2]
                yield way[0] - local, way[1], proof

        return Stream(ways(stored, available, strict), available, strict)

    def _concerns(self, hypothesis: Formula, goal: Formula) -> bool:
        if goal.kind == TENSOR:
            return False
        ours, theirs = (occurrences(formula, (), self.clock) for formula in (hypothesis, goal))
        return any(formula.kind == ATOM for formula, _ in ours.keys() & theirs.keys())

    def _introduce(
        self, stored: int, available: int, strict: int, goal: Formula, copies: int
    ) -> Producer:
        kind, parts = goal.kind, goal.parts
        premises: list[tuple[Stream, Prop | int]] = []
        if kind == ATOM:
            unit = self.contexts.unit(goal)
            if stored & unit and not strict:
                yield 0, False, Derivation(REUSE, goal, (), Path(goal))
            if strict in (0, unit) and self.contexts.copies(available, goal):
                yield unit, False, Derivation(USE, goal, (), Path(goal))
        elif kind == TRUTH or (kind == ONE and not strict):
            yield strict, kind == TRUTH, Derivation(INTRODUCE, goal)
        elif kind == TENSOR:
            rule = Derivation(INTRODUCE, goal)
            yield from self._split(rule, 0, stored, available, strict, parts, None, copies)
        elif kind == WITH:

            def half(side: int, available: int, strict: int) -> Stream:
                return self.prove(stored, available, strict, parts[side], copies, False)

            yield from _both(INTRODUCE, goal, available, strict, half)
        elif kind == BANG and not strict:
            if way := (yield self.prove(stored, 0, 0, parts[0], copies, False), 0):
                yield 0, False, Derivation(INTRODUCE, goal, (way[2],))
        elif kind == PLUS:
            for side, part in enumerate(parts):
                premises.append((self.prove(stored, available, strict, part, copies, True), side))
        elif kind == IMPLIES:
            functions = curried(goal, self.clock)
            given, result = [function.parts[0] for function in functions], functions[-1].parts[1]
            body, k = self.assume(stored, available, strict, given, result, copies), 0
            while way := (yield body, k):
                k += 1
                self.clock.spend(len(functions) // 4)
                yield way[0], way[1], abstraction(functions, way[2])
        elif kind == FORALL:
            atom = self.formulas.new_atom([goal, *self.contexts.members(stored | available)])
            general = self.formulas.instance(goal, atom)
            premises.append((self.prove(stored, available, strict, general, copies, False), atom))
        for premise, detail in premises:
            k = 0
            while way := (yield premise, k):
                k += 1
                yield way[0], way[1], Derivation(INTRODUCE, goal, (way[2],), detail)

    def _choose(
        self, stored: int, available: int, strict: int, goal: Formula, copies: int
    ) -> Producer:
        """Nothing is left that needs no choice: introduce the goal, or use a hypothesis."""
        contexts = self.contexts
        if not stored and strict & strict - 1 and self._uneven(available, strict, goal):
            return
        if goal.kind != ATOM or goal in contexts.forward:
            yield from self._introduce(stored, available, strict, goal, copies)
        for served in (goal, None):
            mask = contexts.serving.get(served, 0)
            for rule, context in ((USE, available), (REUSE, stored)):
                usable = list(contexts.members(context & mask))
                if len(usable) > 1 and served in usable:
                    usable.sort(key=lambda formula: formula is not served)
                for formula in usable:
                    if self.lazy and formula.kind == PLUS and not self._concerns(formula, goal):
                        continue
                    own = contexts.units[formula] if rule == USE else 0
                    allowed = copies - (rule == REUSE and formula is not served)
                    for start in contexts.paths[formula][served]:
                        for path, left in self._instances(start, stored, available, goal, allowed):
                            use = Derivation(rule, formula, (), path)
                            onward = None if path.end is goal and served else goal
                            arguments = path.arguments()
                            self.clock.spend(len(arguments) // 4)
                            yield from self._split(
                                use, own, stored, available, strict, arguments, onward, left
                            )

    def _uneven(self, available: int, strict: int, goal: Formula) -> bool:
        contexts = self.contexts
        if available.bit_count() > _MOST_COUNTED:
            return False
        members = contexts.members(available)
        uses = ((f, contexts.copies(strict, f), contexts.copies(available, f)) for f in members)
        return self.counts.imbalance(goal, uses) is not None

    def _instances(
        self, start: Path, stored: int, available: int, goal: Formula, copies: int
    ) -> Iterator[tuple[Path, int]]:
        """The path if it can help, or its continuations past each ∀; and the copies then left."""
        pending = [(start, copies)]
        witnesses: list[Prop] = []
        while pending:
            path, left = pending.pop()
            end = path.end
            if end.kind == ATOM and end is not goal and end not in self.contexts.forward:
                continue
            if not available and self._adds_nothing(end, stored):
                continue
            if left < self.floor:
                self.bounded = True
            elif end.kind != FORALL:
                yield path, left
            else:
                self.guessed = True
                witnesses = witnesses or self._witnesses(stored, available, goal, copies)
                for witness in reversed(witnesses):
                    instance = Path(self.formulas.instance(end, witness), path, witness)
                    pending += [(p, left - 1) for p in self.contexts.paths_from(instance)]

    def _adds_nothing(self, end: Formula, stored: int) -> bool:
        if end.kind == (BANG if self.linear else PLUS):
            return any(stored & self.contexts.units.get(part, 0) for part in end.parts)
        return end.kind == ONE

    def _witnesses(self, stored: int, available: int, goal: Formula, copies: int) -> list[Prop]:
        """What a ∀ may be tried on: parts of the sequent, more of them in each round."""
        contexts, most = self.contexts, 2 + 2 * (copies - self.floor)
        found = occurrences(goal, contexts.members(stored | available), self.clock)
        parts = list(dict.fromkeys(formula for formula, _ in found))
        atoms = [formula.prop for formula in parts if formula.kind == ATOM]
        others = [formula.prop for formula in parts if formula.kind != ATOM]
        self.bounded |= max(len(atoms), len(others)) > most
        witnesses = [*atoms[:most], goal.prop, *others[:most], TOP, BOT, props.TRUTH]
        plain = [f for f in contexts.members(available) if not f.quantified][::-1]
        if sum(contexts.copies(available, formula) for formula in plain) in range(2, _MOST_COUNTED):
            factors = [f.prop for f in plain for _ in range(contexts.copies(available, f))]
            witnesses.append(reduce(lambda a, b: Prop(props.TENSOR, a, b), factors))
        return list(dict.fromkeys(witnesses))

    def _split(
        self,
        rule: Derivation,
        own: int,
        stored: int,
        available: int,
        strict: int,
        goals: Sequence[Formula],
        onward: Formula | None,
        copies: int,
    ) -> Producer:
        """A rule that uses `own` and divides the rest among its goals.

        If there is an `onward` goal, a last premise proves it from the end of the rule's path.
        """
        less, count = self.contexts.less, len(goals) + (onward is not None)
        frames: list[tuple[Stream, int, int, bool]] = []
        proofs: list[Derivation] = []
        tried: set[tuple[int, int, bool]] = set()
        used, slack = own, False
        while True:
            if (at := len(frames)) < count:
                rest = available - used
                needed = 0 if slack or at < count - 1 else less(strict, used)
                if onward is not None and at == len(goals):
                    premise = self.assume(stored, rest, needed, [rule.detail.end], onward, copies)
                else:
                    premise = self.prove(stored, rest, needed, goals[at], copies, True)
                frames.append((premise, 0, used, slack))
            elif not (unused := less(strict, used)) or slack:
                proof = Derivation(rule.rule, rule.formula, tuple(proofs), rule.detail)
                yield used + unused, slack, proof
            while frames:
                premise, k, used, slack = frames.pop()
                if way := (yield premise, k):
                    proofs[len(frames) :] = [way[2]]
                    frames.append((premise, k + 1, used, slack))
                    used, slack = used + way[0], slack or way[1]
                    if (reached := (len(frames), used, slack)) not in tried:
                        tried.add(reached)
                        self.held += 1
                        break
            else:
                return


def _both(
    rule: int,
    formula: Formula,
    available: int,
    strict: int,
    premise: Callable[[int, int, int], Stream],
) -> Producer:
    """A rule whose two premises have the same context."""
    first, j = premise(0, available, strict), 0
    while left := (yield first, j):
        j += 1
        second, k = premise(1, available if left[1] else left[0], left[0]), 0
        while right := (yield second, k):
            k += 1
            yield right[0], left[1] and right[1], Derivation(rule, formula, (left[2], right[2]))
