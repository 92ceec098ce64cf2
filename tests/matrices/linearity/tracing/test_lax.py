"""Every row of JAX's table, on numbers, and the options that break it."""

import numpy as np
import pytest

from tests.matrices.linearity.tracing import frameworks

jax = pytest.importorskip("jax")
jaxpr = pytest.importorskip("matrices.linearity.tracing.jaxpr")
sparse = pytest.importorskip("jax.experimental.sparse")
pytestmark = pytest.mark.filterwarnings("ignore")

jnp = jax.numpy
M = jnp.array([[2.0, 1, 0], [1, 3, 1], [0, 1, 4]])
SCOPE = {name: getattr(jax.lax, name) for name in dir(jax.lax) if name[0] != "_"} | {
    "jax": jax,
    "jnp": jnp,
    "M": M,
    "v": M[0] + 1,
    "i": np.array([2, 0, 2]),
    "m": np.array([True, False, True]),
    "coo": sparse.BCOO.fromdense(M),
    "csr": sparse.BCSR.fromdense(M),
    "BCOO": sparse.BCOO,
    "named": pytest.importorskip("jax.ad_checkpoint").checkpoint_name,
    "here": jax.sharding.SingleDeviceSharding(jax.devices()[0]),
}
CALLS = """
    t(3) + t(3); t(3) - t(3); t(3) * t(3); t(3) @ t(3); jnp.convolve(t(3), t(3)); t(3) / (t(3) + 2)
    jax.vjp(lambda u: u + u[::-1], v)[1](t(3)); -t(3).cumsum().sum(); t(3) ** 1.0
    integer_pow_p.bind(t(3), y=1); reduce_window(t(3), 0.0, add, (2,), (1,), 'SAME')
    complex(t(3), t(3)); jnp.fft.fft(t(3)).conj().real; jnp.fft.rfft(t(3)).imag
    jax.scipy.linalg.solve_triangular(M + t(3) / 9, t(3))
    linalg.tridiagonal_solve(v.at[0].set(0), v + 9, v.at[2].set(0), t(3, 1))
    stop_gradient(named(t(3).copy(), 'a'))
    jax.jit(lambda u: with_sharding_constraint(u, here))(t(3))
    jnp.split(jnp.tile(t(1, 3).T.squeeze(), 2), 2); jnp.unstack(broadcast(rev(t(3), [0]), [2]))
    jnp.concatenate([t(3), t(3)]); jnp.stack([t(3), t(3)]); pad(t(3), t(), [(1, -1, 1)])
    select(m, t(3), t(3)); select_n(i, t(3), v * 0, t(3)); dynamic_slice(t(3), [5], [2])
    dynamic_update_slice(t(3), t(2), [1]); jnp.take(t(3), i); t(3)[i + 9]
    t(3).at[i + 1].get(mode='fill', fill_value=0); t(3).at[i[:2]].set(t(2)); t(3).at[i].add(t(3))
    t(3).at[i].subtract(t(3)); t(3).at[i].multiply(t(3)); coo @ t(3); csr @ t(3)
    jax.jit(lambda u, w=t(3): jnp.asarray(u) + jnp.asarray(w) + jnp.array(w))(t(3))
    BCOO((t(3), i[:, None]), shape=(3,)).todense(); optimization_barrier(jax.device_put(t(3)))
"""
BROKEN = """
    x + 1; 1 / x; x ** 2; x ** 0; x ** 2.0; x * x; x % 2; x.astype(int); x.astype(bool); x // 2
    bitcast_convert_type(x, jnp.int32); reduce_precision(x, 5, 1); jnp.sum(x, initial=1)
    jnp.pad(x, 1, constant_values=2); jnp.pad(x, 1, 'maximum'); jnp.where(m, x[:3], 1)
    x.at[i].set(1); x.at[i].apply(jnp.sin); x.at[i].max(0); x.at[i].multiply(x[:3])
    x.at[i + 95].get(mode='fill', fill_value=1); jnp.take(x, i + 95); x[jnp.argsort(x)]
    reduce_window(x, 1.0, add, (2,), (1,), 'SAME'); jnp.nan_to_num(x / 0, posinf=1, neginf=-1)
    cond(x[0] > x[1], jnp.flip, jnp.negative, x); jnp.ones_like(x).at[1:].set(x[1:])
    while_loop(lambda u: abs(u).max() > 1, lambda u: u / 2, x)
    scan(lambda s, e: (s + e, s), 1.0, x)[1]; scan(lambda s, e: (s * e, s), x[0], x[:3])[1]
    scan(lambda s, e: ((s[1], e * e), s[0]), (x[0], x[1]), x)[1]
    scan(lambda s, e: ((s[0] + 1, s[1] + e + (s[0] > 90)), None), (0, 0.0), x)[0][1]
    jax.pure_callback(jnp.sin, x, x); jax.scipy.sparse.linalg.cg(M, x[:3], maxiter=1)[0]
"""


def test_every_row_is_linear_whichever_operands_vary(monkeypatch):
    used = frameworks.rows_used(monkeypatch, jaxpr.Interpreter)
    for call in frameworks.calls_in(CALLS):
        frameworks.check_call(call, SCOPE, jnp.asarray)
    assert not frameworks.untested(jaxpr.FORMULAS, used)


@pytest.mark.parametrize("call", frameworks.calls_in(BROKEN))
def test_what_breaks_a_row_is_not_proved(call):
    def function(x):
        return eval(call, SCOPE | {"x": x})

    assert not frameworks.superposes(function, jnp.asarray)
    assert frameworks.refusal(function, jnp.zeros(frameworks.SIZE))
    assert frameworks.refusal(jax.jit(function), jnp.zeros(frameworks.SIZE))


@pytest.mark.parametrize("function", [jnp.conj, jnp.real, jnp.imag, jnp.fft.irfft])
def test_real_scalars_only(function):
    assert not frameworks.superposes(function, jnp.asarray, 1 + 2j)
    assert frameworks.refusal(function, jnp.zeros(96, complex))
    assert not frameworks.refusal(lambda x: function(x * (1 + 2j)), jnp.zeros(96))


def test_a_primitive_does_not_get_a_row_by_its_name():
    impostor = jax.extend.core.Primitive("neg")
    impostor.def_impl(jnp.abs)
    assert "not JAX's own" in str(frameworks.refusal(lambda x: impostor.bind(x), jnp.zeros(3)))
