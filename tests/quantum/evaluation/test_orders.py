"""An order that is kept as runs does what the list of its qubits does."""

import random

import pytest

from logic.scalars import ONE
from quantum.evaluation.arrays.actions import Action, Matrix, Operation, in_sequence
from quantum.evaluation.arrays.orders import UNMOVED, order_of

WIDTH = 12


def listed(chance):
    """Scrambled or turned, on some of the first qubits."""
    start, middle, end = sorted(chance.choices(range(WIDTH + 1), k=3))
    inner = [*range(middle, end), *range(start, middle)]
    if chance.random() < 0.3:
        chance.shuffle(inner)
    return [*range(start), *inner, *range(end, WIDTH)]


@pytest.mark.parametrize("seed", range(10))
def test_as_lists(seed):
    chance = random.Random(seed)
    for _ in range(50):
        first, second = listed(chance), listed(chance)
        order = order_of(first)
        assert [order[k] for k in range(WIDTH + 1)] == [*first, WIDTH]
        assert order.then(order_of(second)) == order_of(first[k] for k in second)
        assert order.then(order_of(map(first.index, range(WIDTH)))) is UNMOVED
        assert order.lifted() == order_of([0, *(k + 1 for k in first)])
        assert list(order.applied(bytes(range(WIDTH)))) == first
        held = list(range(WIDTH))
        for j, k in order.swaps():
            held[j], held[k] = held[k], held[j]
        assert held == first


@pytest.mark.parametrize("count", [0, 1, 5, 33, 1100])
def test_a_long_sequence_is_its_steps_in_turn(count):
    chance, flip = random.Random(count), Matrix([{1: ONE}, {0: ONE}])
    actions, expected, held = [], [], list(range(WIDTH))
    for _ in range(count):
        step, (target, control) = listed(chance), chance.sample(range(WIDTH), 2)
        actions.append(Action((Operation(flip, (target,), ((control, 1),)),), order_of(step)))
        expected.append(Operation(flip, (held[target],), ((held[control], 1),)))
        held = [held[k] for k in step]
    assert in_sequence(actions) == Action(tuple(expected), order_of(held))


def test_moving_a_qubit_far_takes_no_more_room():
    swap = far = order_of([1, 0])
    for _ in range(998):
        far = far.lifted().then(swap)
    assert far == order_of([999, *range(999)])
    assert len(far.ends) == 3
