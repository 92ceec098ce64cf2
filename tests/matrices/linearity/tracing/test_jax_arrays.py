"""Proofs and blame for JAX, and the ways in which values could get out of sight."""

import random

import numpy as np
import pytest

from tests.matrices.linearity.tracing import frameworks
from tests.matrices.linearity.tracing.written_in_jax import LINEAR, OTHERS, SIGNAL, jax, jnp


@pytest.mark.parametrize("name", LINEAR)
def test_linear_functions_are_proved(name):
    assert frameworks.refusal(*LINEAR[name]) is None


@pytest.mark.parametrize("name", OTHERS)
def test_the_line_is_blamed(name):
    frameworks.check_blame(*OTHERS[name])


STATEMENTS = """
    A = B + C; A = B[::-1]; A = B * C; A = 2 * B; A = abs(B); A = B.at[:3].set(C[3:])
    A = B.at[3:].set(C[:3]); A = B.at[1].set(5); A = B.at[::2].set(0); A = B.at[:3].add(C[3:])
    A = where(mask, B, C); A = where(~mask, B, 0); A = concatenate([B[:3], C[3:]]); A = roll(B, 1)
    A, B = swap(A, B); A = running(B, C[0]); A = choose(True, B, C); A = choose(B[0] > 0, B, C)
"""


def test_generated_programs_against_their_matrices():
    lax = jax.lax
    scope = vars(jnp) | {
        "__name__": __name__,
        "mask": np.arange(6) % 2 == 0,
        "swap": jax.jit(lambda *pair: lax.fori_loop(0, 3, lambda k, p: (p[1] * k, p[0]), pair)),
        "running": jax.jit(lambda x, start: lax.scan(lambda s, e: (s + e, s), start, x)[1]),
        "choose": jax.jit(lambda test, x, y: lax.cond(test, lambda: x, lambda: y)),
    }
    statements = frameworks.calls_in(STATEMENTS)
    assert frameworks.check_programs(random.Random(0), statements, scope, jnp.asarray, 100) > 20


def through_a_callback(x):
    seen = []
    jax.debug.callback(seen.append, x)
    jax.effects_barrier()
    return x * seen[0]


def through_a_reference(x):
    cell = jax.new_ref(jnp.zeros(16))
    cell[...] = x
    return x * cell[...]


@pytest.mark.parametrize(
    "function",
    [
        through_a_callback,
        through_a_reference,
        lambda x: x * jnp.isnan(jnp.sqrt(x + 100)),
        lambda x: x * float(x[0]),
        lambda x: x * x[0].item(),
        lambda x: x * x.tolist()[0],
        lambda x: x * np.asarray(x),
        lambda x: x * np.sum(np.abs(x)),
        lambda x: x * len(str(x)),
        lambda x: x * len(x[x > 0]),
        lambda x: x * [1, 2][(x[0] > 0).astype(int)],
        jax.jit(lambda x: x if x[0] > 0 else -x),
    ],
)
def test_values_out_of_sight_end_the_proof_at_a_line(function):
    assert "test_jax_arrays.py:" in str(frameworks.refusal(function, SIGNAL))


def test_an_array_that_the_function_keeps_is_still_of_use():
    kept = []
    assert not frameworks.refusal(lambda x: kept.append(x * 0) or x, SIGNAL)
    assert float((kept[0] + 1).sum()) == 16
