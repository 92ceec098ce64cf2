"""Operators, tensors and SymPy's matrices compile to the right entries, or are refused."""

import subprocess
import sys

import numpy as np
import pytest
import sympy
from scipy.sparse.linalg import LinearOperator

import logic
import matrices

ROWS = [[0.5, 0.0], [-2.0, 3.0]]
TENTH = logic.parse("matrix(1/10, 2)")


def entries(value):
    return matrices.to_numpy(matrices.compile(value)).tolist()


@pytest.mark.parametrize(
    "function", [np.sqrt, lambda x: 100 * x + 1, lambda x: np.clip(x, -50, 50), np.round]
)
def test_an_operator_is_judged_as_check_linear_judges(function):
    with pytest.raises(matrices.MatrixError, match="not linear"):
        matrices.compile(LinearOperator((2, 2), matvec=function, dtype=float))


def test_the_advice_for_an_approximate_operator_works():
    operator = LinearOperator((2, 2), matvec=lambda x: x + 1e-7 * abs(x), dtype=float)
    with pytest.raises(matrices.MatrixError, match="rtol=1e-4"):
        matrices.compile(operator)
    proof = matrices.check_linear(operator, rtol=1e-4).compile().proof
    assert np.allclose(matrices.to_numpy(proof), np.eye(2))


def test_pylops():
    pylops = pytest.importorskip("pylops")
    for operator in (
        pylops.FirstDerivative((3, 2), axis=0),
        pylops.MatrixMult(np.float32(ROWS), dtype="float32").H,
        pylops.signalprocessing.FFT(4),
        pylops.Restriction(4, [0, 2]),
    ):
        assert np.allclose(entries(operator), operator.todense())


@pytest.mark.filterwarnings("ignore")
def test_torch():
    torch = pytest.importorskip("torch")
    dense = torch.tensor(ROWS)
    tracked = torch.nn.Parameter(dense) * 1
    for tensor in (
        *(tracked, list(tracked), [list(row) for row in tracked], tracked.bfloat16()),
        *(dense.to(torch.float8_e4m3fn), dense.to(torch.complex32), dense.cfloat().conj()),
        *(
            dense.to_sparse(),
            dense.to_sparse(1),
            dense.to_sparse_csr(),
            dense.to_sparse_bsc((1, 1)),
        ),
        *(dense.half().to_sparse(), tracked.bfloat16().to_sparse()),
        torch.quantize_per_tensor(dense, 0.5, 0, torch.qint8),
    ):
        assert entries(tensor) == ROWS
    assert matrices.vector(tracked[0]) == matrices.vector(ROWS[0])
    assert matrices.vector(dense[1].to_sparse()) == matrices.vector(ROWS[1])
    for dtype in (torch.bfloat16, torch.float16, torch.float32):
        tenth = torch.tensor([[0.1, 2]], dtype=dtype)
        assert matrices.compile(tenth, exact=True) == TENTH
        assert matrices.compile(tenth.to_sparse(), exact=True) == TENTH
    wide = torch.sparse_coo_tensor([[0], [0]], [1.0], (10**6, 10**6))
    assert str(logic.check(matrices.compile(wide)).prop) == "Vec 1000000 -> Vec 1000000"
    with pytest.raises(matrices.MatrixError, match="cannot be read"):
        matrices.compile(dense.to("meta"))


def test_jax():
    jax = pytest.importorskip("jax")
    from jax.experimental import sparse

    dense = jax.numpy.array(ROWS)
    narrow = dense.astype("bfloat16")
    for array in (
        *(dense, narrow, np.asarray(narrow), list(narrow), [list(row) for row in narrow]),
        *(sparse.BCOO.fromdense(narrow, nse=4), sparse.BCSR.fromdense(dense)),
    ):
        assert entries(array) == ROWS
    assert matrices.compile(jax.numpy.array([[0.1, 2]], "bfloat16"), exact=True) == TENTH
    with pytest.raises(matrices.MatrixError, match="cannot be read"):
        jax.eval_shape(matrices.compile, dense)


def test_those_libraries_are_not_imported():
    code = (
        "import sys, matrices; matrices.compile([[1, '1/2']]);"
        "assert not {'torch', 'jax', 'pylops', 'openpyxl', 'hypothesis'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_symbols_that_are_not_parameters():
    A, B = sympy.symbols("A B", commutative=False)
    x, positive = sympy.Symbol("x"), sympy.Symbol("x", positive=True)
    for rows, message in [
        ([[A * B - B * A]], "does not commute"),
        ([[x - positive]], "two different symbols"),
        ([[x, positive]], "row 1, column 2: two different symbols"),
    ]:
        for given in (rows, sympy.Matrix(rows)):
            with pytest.raises(logic.ScalarError, match=message):
                matrices.compile(given)


@pytest.mark.parametrize(
    "text", ["0.1", "-0.123456789012345678901234567891", "1e400", "2.5e-400", "0"]
)
def test_floats_of_sympy_keep_their_digits(text):
    rows = [[sympy.Float(text, 30), sympy.Float(text, 30) * sympy.Symbol("a")]]
    assert matrices.compile(rows, exact=True) == logic.parse(f"matrix({text}, {text}*a)")


@pytest.mark.parametrize("text", ["1e400", "1e-400"])
def test_a_float_of_sympy_that_is_no_double(text):
    with pytest.raises(logic.ScalarError, match="exact=True"):
        matrices.compile([[sympy.Float(text)]])
