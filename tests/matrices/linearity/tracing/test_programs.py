"""Generated programs with views, aliasing, updates, branches and casts, against their matrices."""

import linecache
import random

import numpy as np
import pytest
from scipy import ndimage

import logic
from matrices import prove_linear
from tests.matrices.linearity.tracing.calls import STRIDE

N = 6
COUNT = 800 if STRIDE == 1 else 60
VIEWS = [
    *("{a}", "{a}[::-1]", "np.asarray({a})", "{a}.reshape(2, 3).ravel()", "np.flip({a})"),
    *("{a}.reshape(2, 3).T.ravel()", "{a}.view()", "np.atleast_1d({a}, C)[0]", "{a}[...]"),
    *("{a}.astype({a}.dtype, copy=False)", "np.einsum('i->i', {a})", "np.split({a}, 1)[0]"),
]
LINEAR = [
    *(f"{{c}} = {view}" for view in VIEWS),
    *("{c} = {a} + {b}", "{c} = {a} - 2 * {b}", "{c} = C * {a}", "{c} = M @ {a}"),
    *("{c} = {a}.copy()", "{c} = np.zeros(N, x.dtype)", "{c} = np.roll({a}, 1)"),
    *("{c} = np.where(C > 0, {a}, {b})", "{c} = np.array([{a}[k] for k in P])"),
    *("{a}[{i}] = {b}[{j}]", "{a}[{i}:] = {b}[{i}:]", "{a}[:] = {b}", "{a}[{i}] = 0"),
    *("{a} += {b}", "{a}[::2] -= {b}[1::2]", "{a} *= C", "np.add({a}, {b}, out={c})"),
    *("np.add.at({a}, P // 2, {b})", "np.copyto({a}, {b}, where=C > 0)", "{a}.fill({b}[0])"),
    *("{a}[C > 0] = 0", "{a}.reshape(2, 3)[1] = {b}[:3]", "{a}.flat[{i}] = {b}.sum()"),
    *("np.negative({a}, out={c}, where=C < 0)", "{c} = ndimage.laplace({a})", "scale({a})"),
]
DOUBTFUL = [
    *("{c} = np.ones(N, x.dtype)", "{c} = np.empty_like({a})", "{c} = C.astype(x.dtype)"),
    *("{c} = KEPT", "{c} = np.zeros(N, int)", "{c} = np.zeros(N)", "{c} = hidden({a})"),
    *("{a}[{i}] = 20", "{a}[{i}:] = 1", "{a} += 1", "{a}[:2] = [{b}[0], 1]", "{a}.fill(2)"),
    *("{c} = {a} * {b}", "{c} = abs({a})", "{a}[{i}] *= {b}[{j}]", "np.abs({a}, out={c})"),
    *("{c} = {a}.astype(int).astype(x.dtype)", "{a}[:] = {b}.astype(bool)", "{a}.sort()"),
    *("{c} = {a}.conj()", "{c} = {a}.real", "{a}.real = {b}.real", "np.conj({a}, out={a})"),
    *("{a}[{b}.real > 150] = 0", "{a}[np.argmax({b})] = 0", "{a}[{i}] = float({b}[0].real)"),
    *("if {a}[{i}].real > 150: {c} = -{c}", "{a}[{i}] = max({a}[{i}].real, -150)"),
    *(
        "{c} = np.nan_to_num(np.log({a} + 150))",
        "hidden({a})[{i}] = 1",
        "{a}.view(int)[0] = 9",
    ),
    *("{c} = {a} * np.isnan(np.sqrt({b}.real + 150))", "{c} = {a}.clip(-150, 150, {b})"),
    "{c} = {a} * len({b}[{b}.real < 150])",
]


class Hiding:
    """Gives an array back by a way that the trace does not follow."""

    def __getitem__(self, array):
        return np.asarray(array)


def scale(array):
    array *= 3


def program(chance, doubts):
    lines = chance.choices(LINEAR, k=chance.randint(2, 9))
    for _ in range(doubts):
        lines.insert(chance.randint(0, len(lines)), chance.choice(DOUBTFUL))
    body = [
        line.format(
            **{name: chance.choice("xuv") for name in "abc"},
            **{name: chance.randrange(N) for name in "ij"},
        )
        for line in lines
    ]
    body = ["u, v = x.copy(), np.zeros_like(x)", *body, f"return {chance.choice('xuv')}"]
    return "def f(x):\n" + "".join(f"    {line}\n" for line in body)


def compiled(text, name, dtype):
    fixed = np.random.default_rng(6)
    scope = {"np": np, "ndimage": ndimage, "N": N, "scale": scale, "KEPT": np.zeros(N, dtype)}
    scope |= {"C": fixed.normal(size=N), "M": fixed.normal(size=(N, N)), "P": fixed.permutation(N)}
    scope["hidden"] = lambda array: Hiding()[array]
    exec(compile(text, name, "exec"), scope)
    return scope["f"]


def agrees_with_its_matrix(make, dtype):
    """Each call is of a new function, since a proof is of one call."""
    matrix = np.array([make()(column).copy() for column in np.eye(N, dtype=dtype)]).T
    draws = np.random.default_rng(7).normal(size=(8, 2, N)) * 300
    inputs = draws[:, 0] + 1j * draws[:, 1] if dtype is complex else draws[:, 0]
    return all(np.allclose(make()(x.copy()), matrix @ x, atol=1e-6) for x in inputs)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("has_source", [True, False])
def test_no_false_proof(has_source, dtype, monkeypatch, count=COUNT, seed=0):
    chance, proved = random.Random(f"{seed} {has_source} {dtype}"), 0
    for k in range(count):
        text, name = program(chance, doubts := k % 4), f"<program {seed} {k} {has_source} {dtype}>"
        if has_source:
            monkeypatch.setitem(linecache.cache, name, (0, None, text.splitlines(True), name))

        def make(text=text, name=name):
            return compiled(text, name, dtype)

        try:
            prove_linear(make(), N, dtype=dtype)
        except logic.LinearityError as error:
            assert doubts or not has_source, f"{text}{error}"
        else:
            proved += 1
            assert agrees_with_its_matrix(make, dtype), text
    assert count / 5 < proved < count * 0.9
