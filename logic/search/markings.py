"""Searching the states of a Petri net from both ends, until they meet or one side runs out."""

from __future__ import annotations

from collections import Counter, defaultdict
from heapq import heappop, heappush

from logic.search.clock import MEMORY, too_large
from logic.search.nets import Marking, Net
from logic.search.outcomes import Method, Refuted
from logic.support.words import counted

_SPARE_BITS = 22  # beyond a place's largest count; memory ends before so many firings


class Frontier:
    """The states reached from one end. A state is a number with a field of bits for each place.

    Breadth first, the firings are as few as can be. A `guided` search goes much deeper: it prefers
    states near the other end, among those that mark a place, or two together, for the first time
    at their distance.
    """

    def __init__(self, net: Net, *, backward: bool, guided: bool) -> None:
        self.clock, self.guided, places = net.clock, guided, net.places
        ends = (net.target, net.start) if backward else (net.start, net.target)
        moves = [(t.gives, t.takes) if backward else (t.takes, t.gives) for t in net.transitions]
        most = max(max(m.values(), default=0) for pair in (ends, *moves) for m in pair)
        self.width = width = most.bit_length() + _SPARE_BITS
        self.bytes = 250 + len(places) * width // 7
        if self.bytes * len(moves) > MEMORY // 8:
            raise too_large()

        def packed(marking: Marking) -> int:
            self.clock.spend(1 + len(marking) * self.bytes // 4_000)
            return sum(count << width * places[place] for place, count in marking.items())

        def marked(marking: Marking) -> int:
            return sum(1 << places[place] for place in marking)

        # Each rule is listed under the one of its inputs that the fewest rules take.
        demand = Counter(place for takes, _ in moves for place in takes)
        self.waiting: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        self.takes = [packed(takes) for takes, _ in moves]
        self.effects = [
            packed(gives) - taken for (_, gives), taken in zip(moves, self.takes, strict=True)
        ]
        self.changes = []
        for k, (takes, gives) in enumerate(moves):
            rarest = places[min(takes, key=demand.__getitem__)] if takes else -1
            self.waiting[rarest].append((k, marked(takes)))
            changed = [place for place in takes | gives if takes[place] != gives[place]]
            self.changes.append([(places[p], gives[p] - takes[p], ends[1][p]) for p in changed])
        self.guards = packed(Counter(dict.fromkeys(places, 1 << width - 1)))
        self.first = packed(ends[0]) | self.guards
        self.reached: dict[int, int | None] = {self.first: None}
        distance = (ends[0] - ends[1]).total() + (ends[1] - ends[0]).total()
        self.queue = [(0, 0, self.first, marked(ends[0]), distance)]
        self.together: defaultdict[int, dict[int, int]] = defaultdict(dict)
        self.work = 0

    def advance(self, others: dict[int, int | None]) -> int | None:
        """Fire every rule that can in the next state. Gives a state that both ends reach."""
        _, _, state, marked, distance = heappop(self.queue)
        guards, reached, width, work = self.guards, self.reached, self.width, 2
        field, unmarked, rest = (1 << width - 1) - 1, ~marked, marked
        while True:
            place = rest.bit_length() - 1
            work += 1
            for k, needed in self.waiting.get(place, ()):
                if needed & unmarked or (state - self.takes[k]) & guards != guards:
                    continue
                work += 2
                if (new := state + self.effects[k]) in reached:
                    continue
                reached[new] = k
                if new in others:
                    return new
                now, far = marked, distance
                for changed, change, wanted in self.changes[k]:
                    count = new >> width * changed & field
                    far += abs(count - wanted) - abs(count - change - wanted)
                    now = now | 1 << changed if count else now ^ 1 << changed
                rank = self._rank(k, now, far) if self.guided else 0
                work += 6 + self.bytes // 500
                heappush(self.queue, (rank, len(reached), new, now, far))
            if not rest:
                break
            rest ^= 1 << place
        self.work += work
        self.clock.spend(work // 3)
        if len(reached) * self.bytes > MEMORY // 3:
            raise too_large()
        return None

    def _rank(self, rule: int, marked: int, distance: int) -> int:
        together, staleness = self.together[distance], 2
        for place, change, _ in self.changes[rule]:
            if change > 0 and marked & ~(before := together.get(place, 0)):
                staleness = min(staleness, 1 if before else 0)
                together[place] = before | marked
        return staleness << 32 | distance

    def firings(self, state: int) -> list[int]:
        """Those that lead to the state, the last first."""
        firings = []
        while (k := self.reached[state]) is not None:
            firings.append(k)
            state -= self.effects[k]
        return firings


def explore(net: Net, *, guided: bool = False) -> Method:
    ahead, behind = (Frontier(net, backward=way, guided=guided) for way in (False, True))
    meeting = ahead.first if ahead.first == behind.first else None
    while meeting is None:
        yield
        ours, theirs = (behind, ahead) if behind.work < ahead.work else (ahead, behind)
        meeting = ours.advance(theirs.reached)
        if meeting is None and not ours.queue:
            states = counted(len(ours.reached), "state")
            if ours is behind:
                return Refuted(f"the rules lead to the goal from {states}, not from the hypotheses")
            return Refuted(f"the rules lead from the hypotheses to {states}, and not to the goal")
    return net.derivation(ahead.firings(meeting)[::-1] + behind.firings(meeting))
