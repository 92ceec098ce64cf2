"""A JAX loop whose body is made in the call is not compiled for every input."""

import numpy as np
import pytest

from matrices import check_linear
from matrices.linearity.inputs import Space
from matrices.linearity.layouts import Layout
from matrices.linearity.recompiling import avoid_recompiling
from matrices.linearity.subjects import Subject

jax = pytest.importorskip("jax")


def test_a_scan_outside_jit_is_run_eagerly():
    compiled = []

    def smooth(x):
        compiled.append(not jax.config.jax_disable_jit)
        return jax.lax.scan(lambda carry, v: (0.9 * carry + v, carry), 0.0, x)[1]

    verdict = check_linear(smooth, like=jax.numpy.zeros(3), examples=10, seed=0)
    assert verdict.kind == "linear" and verdict.theorem is not None
    assert sum(compiled) < 8 < len(compiled) and not jax.config.jax_disable_jit


def test_jit_stays_where_it_changes_the_numbers():
    random = np.random.default_rng(0)
    weighted = jax.jit(lambda x: x * random.normal(size=3))  # drawn once, when it is traced

    def function(x):
        return jax.lax.fori_loop(0, 1, lambda _, v: -v, weighted(x))

    subject = Subject(function, "f", Space(Layout(jax.numpy.zeros(3))))
    avoid_recompiling(subject, 0)
    assert np.array_equal(subject(np.ones(3)), subject(np.ones(3)))
