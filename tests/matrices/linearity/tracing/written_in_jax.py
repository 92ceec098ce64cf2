"""Functions as people write them in JAX. A line that loses linearity ends with `# lost`."""

from functools import partial

import numpy as np
import pytest

jax = pytest.importorskip("jax")
sparse = pytest.importorskip("jax.experimental.sparse")
jnp, lax = jax.numpy, jax.lax

LINEAR, OTHERS = {}, {}
SIGNAL, IMAGE, ARRAY = jnp.zeros(16), jnp.zeros((8, 8)), np.zeros(16)
A = np.random.default_rng(0).normal(size=(16, 16)).astype(np.float32)
INDEX = np.array([0, 3, 3, 7, 15, 2])


def case(table, like):
    def add(function):
        table[function.__name__] = function, like
        return function

    return add


LINEAR |= {
    name: (function, like)
    for like, functions in [
        (
            SIGNAL,
            {
                "lowpass": lambda x: jnp.fft.irfft(jnp.fft.rfft(x) * (np.arange(9) < 4)),
                "smooth": lambda x: jnp.convolve(x, np.hanning(5), "same") * np.ones(16),
                "resample": lambda x: jnp.interp(jnp.linspace(0, 15, 9), jnp.arange(16.0), x),
                "solve": lambda x: jnp.linalg.solve(A, x),
                "segments": lambda x: jax.ops.segment_sum(jnp.take(x, INDEX), INDEX, 16),
                "mapped": jax.vmap(lambda entry: entry * A[0]),
                "force": jax.grad(lambda x: jnp.sum(jnp.diff(x) ** 2)),
                "graph": lambda x: sparse.BCOO.fromdense(A * (A > 1)) @ x,
                "switch": jax.jit(lambda x: lax.cond(A[0, 0] > 0, jnp.flip, jnp.abs, x)),
                "filled": lambda x: jnp.ones(16).at[:8].set(x[8:]).at[8:].set(x[:8]),
                "cleaned": jnp.nan_to_num,
                "checkpointed": jax.checkpoint(lambda x: jnp.tile(x, 2).cumsum()),
            },
        ),
        (
            IMAGE,
            {
                "einsum": lambda x: jnp.einsum("ij,kj->ik", x, A[:, :8]) + jnp.trace(x),
                "pool": lambda x: lax.reduce_window(x, 0.0, lax.add, (2, 2), (2, 2), "VALID"),
                "padded": lambda x: jnp.pad(jnp.pad(x, 1), 1, mode="reflect").T,
            },
        ),
        (ARRAY, {"taken": lambda x: jnp.roll(x, 1) - x, "applied": lambda x: jnp.array(A) @ x}),
    ]
    for name, function in functions.items()
}


@case(LINEAR, IMAGE)
@partial(jax.jit, static_argnames="steps")
def heat(u, steps=5):
    def step(_, u):
        u = u.at[1:-1].add(0.1 * (u[2:] - 2 * u[1:-1] + u[:-2]))
        return u.at[0].set(0.0)

    return lax.fori_loop(0, steps, step, u)


@case(LINEAR, jnp.zeros(100_000))
def smoothed(x):
    def step(state, entry):
        state = 0.9 * state + 0.1 * entry
        return state, state

    return lax.scan(step, 0.0, x)[1]


@case(LINEAR, SIGNAL)
def iterated(b):
    def step(state):
        k, x = state
        return k + 1, x + 0.01 * (b - A @ x)

    return lax.while_loop(lambda state: state[0] < 4, step, (0, jnp.zeros(16)))[1]


@jax.custom_jvp
def _doubled(x):
    return 2 * x


_doubled.defjvp(lambda primals, tangents: (_doubled(*primals), jnp.tanh(*tangents)))


@case(LINEAR, SIGNAL)
def logged(x):
    print(f"norm {float(jnp.linalg.norm(x)):.2f}", end="")
    return _doubled(x) + jax.jit(_doubled)(x).block_until_ready()


@case(LINEAR, ARRAY)
def from_numpy_and_back(x):
    y = jax.jit(lambda v: jnp.cumsum(v))(jnp.asarray(x - x.mean())) + np.zeros(16)
    return np.asarray(y * np.linspace(0, 1, 16))[::2]


@jax.jit
def _limited(x):
    return jnp.clip(x, -1e30, 1e30)  # lost


@case(OTHERS, SIGNAL)
@jax.jit
def in_a_helper(x):
    return jnp.flip(_limited(x))


@case(OTHERS, SIGNAL)
@jax.jit
def in_a_scan(x):
    def step(state, entry):
        state = state / 2 + entry
        out = jax.nn.relu(state)  # lost
        return state, out

    return lax.scan(step, 0.0, x)[1]


@case(OTHERS, SIGNAL)
@jax.jit
def rectified_again(x):
    y = jax.nn.relu(x)  # lost
    return jnp.flip(y)


@case(OTHERS, SIGNAL)
def branching(x):
    if x.sum() > 0:  # lost
        return x
    return -x


@case(OTHERS, IMAGE)
@jax.jit
def boundary(u):
    u = jnp.roll(u, 1, 0)
    u = u.at[0].set(20.0)  # lost
    return u * 2


@case(OTHERS, SIGNAL)
@jax.jit
def padded_with_ones(x):
    y = jnp.pad(x, 1, constant_values=1.0)  # lost
    return y[2:] - y[:-2]


@case(OTHERS, SIGNAL)
@jax.jit
def filled_outside(x):
    y = x.at[np.array([1, 99])].get(mode="fill", fill_value=3.0)  # lost
    return y * 2


@case(OTHERS, ARRAY)
def squared_inside(x):
    y = jnp.asarray(x)
    y = y * y  # lost
    return np.asarray(y)
