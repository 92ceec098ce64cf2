"""What `logic.prove` answers, how its proofs read, and the limits that it keeps."""

import gc
from functools import reduce
from itertools import combinations, count
from random import Random

import pytest

import logic
from logic.kernel.systems import SYSTEMS
from logic.search.clock import Clock
from logic.search.proving import answer

PROOFS = {
    "A -> A": r"\x. x",
    "Q 1000 -> Q 1000": r"\x. x",
    "Q 2 -> Q 1": r"\x. sup1(x, y. y)",
    "A * B -> B * A": r"\x. let (y, z) = x in (z, y)",
    "(A | B) * C -> C * (A | B)": r"\x. let (y, z) = x in (z, y)",
    "(A -> B) -> (B -> C) -> A -> C": r"\f g x. g (f x)",
    "A -> A -> (A -> A -> B) -> B": r"\x y f. f x y",
    "A * B -> C -> <>": r"\x y. <>",
    "A -> Bot -> B": r"\x y. absurd(y)",
    "!(A -> B) -> !A -> !B": r"\x y. let !f = x in let !z = y in !(f z)",
    "(forall X. X) -> A * B": r"\x. x {A * B}",
    "(forall X. X) -> A -> B": r"\x y. absurd(x {Bot})",
    "(forall X. X -> A) -> B -> C -> A": r"\x y z. x {<>} <>",
    "(forall X. X & A) -> forall X. X": r"\x. /\X. fst(x {X}, y. y)",
    "(forall X. (A -> B -> X) -> X) -> A * B": r"\x. x {A * B} (\y z. (y, z))",
}
REASONS = {
    "A -> A * A": "A is needed more often than it is given",
    "A -> B -> A": "B is given more often than it is needed",
    "!(!(A -> Bot) -> Bot) -> A": "a Kripke model of 2 worlds",
    "A * B & A * C -> A * (B & C)": "a finite model",
    "!(A | B) -> !A | !B": "a finite model (pairs of truth values)",
    "!(A * B) -> !A * !B": "adds modulo 2) at A = {1}, B = {1}",
    "forall X. X": "classical logic",
    "(forall X. X -> X) -> A": "at A = 0",
    "!(A -> B) -> !(B -> A) -> A -> A * B": "2 states",
    "!(A -> A * A * A) -> A -> A * A": "lead to the goal from 1 state",
}
# Unprovable, by counting modulo 35, in a way that no method sees.
ENDLESS = (
    f"!(Top -> {' * '.join('A' * 35)}) -> !({' * '.join('A' * 35)} -> Top) -> A"
    f" -> Top | {' * '.join('A' * 13)}"
)


def ask(goal, system="ILLSupS", steps=10**6):
    prop = logic.parse_prop(goal) if isinstance(goal, str) else goal
    return answer(prop, {}, SYSTEMS[system], Clock(steps=steps))


@pytest.mark.parametrize("goal", PROOFS)
def test_proofs_are_as_one_would_write_them(goal):
    theorem = logic.prove(goal, system="ILLSupS")
    assert (str(theorem.term), theorem.prop) == (PROOFS[goal], logic.parse_prop(goal))


@pytest.mark.parametrize("goal", REASONS)
def test_a_refutation_has_its_reason(goal):
    assert logic.prove(goal) is None
    assert REASONS[goal] in ask(goal).reason


def test_a_reusable_copy_of_the_goal_is_not_copied_for_ever():
    assert ask("!(A | B) -> !(C -> Top) -> C -> A | B", steps=5_000).status == "proved"


def test_the_context_and_the_logic_are_the_theorems():
    theorem = logic.prove("B", context={"x": "A", "f": "A -> A -> B"}, system="PL")
    assert (str(theorem), theorem.system) == ("x : A, f : A -> A -> B |- f x x : B", "PL")
    assert logic.prove("B", context={"x": "A", "f": "A -> A -> B"}, system="L") is None
    assert str(logic.prove("Top", system="L").term) == "star"


def test_a_connective_of_another_logic_is_refused():
    with pytest.raises(logic.TypingError, match="ILL"):
        logic.prove("A -> A * A", system="LS")


@pytest.mark.parametrize("timeout", [0, -1, float("nan"), "2", True])
def test_a_bad_timeout_is_refused(timeout):
    with pytest.raises(logic.Error, match="positive number of seconds"):
        logic.prove("A -> A", timeout=timeout)


def test_undecided_is_neither_answer():
    with pytest.raises(logic.LimitError, match=r"undecided.*0\.05 s"):
        logic.prove(ENDLESS, timeout=0.05)
    guessed = "(forall X. (X -> A) -> (X -> B) -> (C & B & A -> X) -> D) -> D"  # X is A & B
    assert ask(guessed).status != "unprovable"


def test_an_interrupt_leaves_the_process_as_it_was():
    readings, before = count(), (gc.isenabled(), gc.get_threshold())

    def now():
        if next(readings) > 50:
            raise KeyboardInterrupt
        return 0

    with pytest.raises(KeyboardInterrupt):
        answer(logic.parse_prop(ENDLESS), {}, SYSTEMS["ILL"], Clock(seconds=1, now=now))
    assert (gc.isenabled(), gc.get_threshold()) == before


def joined(connective, parts):
    return f" {connective} ".join(parts)


def shuffled(parts):
    return Random(0).sample(parts := list(parts), len(parts))


N = 3_000  # three times the interpreter's recursion limit
ATOMS = [f"A{k}" for k in range(200)]
# Each has a proof of linear size, and a natural way to miss it.
LARGE = {
    "arrows": "A -> " * N + "<>",
    "bangs": "!" * N + "A -> A",
    "left arrows": "(" * 1_001 + "A" + " -> A)" * 1_001,
    "permutation": f"{joined('*', ATOMS)} -> {joined('*', shuffled(ATOMS))}",
    "like tokens": f"{joined('->', 'A' * N)} -> {joined('*', 'A' * N)}",
    "chain": joined("->", [*shuffled(f"(A{k} -> A{k + 1})" for k in range(200)), "A0", "A200"]),
    "pairs": joined("->", [*(f"(A{k} & A{k} -> A{k + 1})" for k in range(50)), "A0", "A50"]),
    "doubling": joined(
        "->", [*(f"!(!A{k} -> !A{k} -> A{k + 1})" for k in range(40)), "!A0 -> A40"]
    ),
    "sums": joined("*", (f"(A{k} | B{k})" for k in range(30)))
    + " -> "
    + joined("*", (f"(B{k} | A{k})" for k in range(30))),
    "currying": joined("*", (f"(A{k} * B{k} -> C{k} * D{k})" for k in range(20)))
    + " -> "
    + joined("*", (f"(A{k} -> B{k} -> D{k} * C{k})" for k in range(20))),
    "vectors": "Q 100 -> Q 100 -> Q 300",
}


@pytest.mark.parametrize("name", LARGE)
@pytest.mark.campaign(every=11)
def test_large_goals_have_short_proofs(name):
    found = ask(LARGE[name])
    assert found.status == "proved", found.reason
    assert found.theorem.term.weight < 3 * len(LARGE[name]) + 500


@pytest.mark.parametrize("head", ["*", "|", "&", "->"])
@pytest.mark.campaign(every=2)
def test_a_shared_proposition_cannot_outrun_the_budget(head):
    def doubled(text):
        return reduce(lambda p, _: logic.Prop(head, p, p), range(60), logic.parse_prop(text))

    goal = logic.Prop("->", doubled("A & B"), doubled("B & A"))
    assert ask(goal, steps=30_000).status in ("proved", "undecided")


@pytest.mark.parametrize(("pigeons", "status"), [(5, "proved"), (4, "unprovable")])
def test_pigeons_in_four_holes(pigeons, status):
    places = [[f"P{k}_{hole}" for hole in range(4)] for k in range(pigeons)]
    clashes = (f"{a} & {b}" for x, y in combinations(places, 2) for a, b in zip(x, y, strict=True))
    goal = joined("->", [*(f"({joined('|', row)})" for row in places), joined("|", clashes)])
    assert ask(goal, "PL").status == status


def test_a_net_with_too_many_states_to_list():
    rules = [f"!(A{k} -> B{k}) -> !(B{k} -> A{k} * C)" for k in range(12)]
    start, idle = joined("*", ATOMS[:12]), joined("*", (f"B{k}" for k in range(12)))
    assert ask(joined("->", [*rules, start, idle + " * C" * 60]), steps=10**7).status == "proved"
