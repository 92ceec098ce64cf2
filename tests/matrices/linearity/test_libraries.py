"""Functions of PyTorch, JAX and other libraries, unwrapped. Each skips if its library is absent."""

import subprocess
import sys

import numpy as np
import pytest

import logic
from matrices import assert_adjoint, check_adjoint, check_linear
from tests.matrices.linearity.libraries import TABLES

pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.mark.parametrize("library", TABLES)
def test_verdicts(library):
    pytest.importorskip(library)
    wrong = []
    for kind, cases in TABLES[library]().items():
        for name, (function, like, *options) in cases.items():
            verdict = check_linear(function, like=like, seed=0, examples=100, **dict(*options))
            wrong += [f"{name} is {kind}, but: {verdict}"] * (verdict.kind != kind)
    assert not wrong, "\n".join(wrong)


def test_no_library_is_imported_unasked():
    code = (
        "import sys, linlam; linlam.check_linear(abs, 3); "
        f"assert not sys.modules.keys() & {set(TABLES)}"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_module_is_left_as_it_was():
    torch = pytest.importorskip("torch")
    module = torch.nn.BatchNorm1d(3)
    verdict = check_linear(module, (4, 3), seed=0)
    assert isinstance(verdict.counterexample.x, torch.Tensor)
    assert module.training and module.num_batches_tracked == 0 and (module.running_var == 1).all()


def test_a_layer_compiles_to_its_weight_and_bias():
    layer = pytest.importorskip("torch").nn.Linear(5, 2)
    compiled = check_linear(layer, 5, seed=0).compile()
    np.testing.assert_allclose(compiled.matrix, layer.weight.detach(), atol=1e-6)
    np.testing.assert_array_equal(compiled.offset, layer.bias.detach())


def test_a_tensor_is_suggested():
    with pytest.raises(logic.Error, match="example tensor as like="):
        check_linear(pytest.importorskip("torch").relu, 3)


def test_adjoints_in_pytorch():
    torch = pytest.importorskip("torch")
    forward = torch.nn.Conv2d(2, 3, 3, padding=1, bias=False)
    backward = torch.nn.ConvTranspose2d(3, 2, 3, padding=1, bias=False)
    backward.weight = forward.weight
    assert_adjoint(forward, backward, like=torch.zeros(1, 2, 9, 9), seed=0)
    forward.padding_mode = "circular"
    assert check_adjoint(forward, backward, (1, 2, 9, 9), seed=0).mistake == "edges"


def test_adjoints_in_jax():
    jax = pytest.importorskip("jax")
    for dtype, mistake in (("float32", None), ("complex64", "conjugate")):
        like = jax.numpy.zeros(6, dtype)
        f = jax.numpy.fft.fft if mistake else jax.numpy.cumsum
        assert check_adjoint(f, jax.linear_transpose(f, like), like=like, seed=0).mistake == mistake


def test_adjoints_of_pylops():
    pylops = pytest.importorskip("pylops")
    operators = [case[0] for kind, cases in TABLES["pylops"]().items() for case in cases.values()]
    for operator in (*operators[:-1], pylops.signalprocessing.FFT(12, real=True)):
        assert_adjoint(operator, seed=0)


def test_adjoints_of_wavelets():
    pywt = pytest.importorskip("pywt")

    def pair(mode):
        return lambda x: pywt.wavedec(x, "db2", mode, 2), lambda c: pywt.waverec(c, "db2", mode)

    assert_adjoint(*pair("periodization"), 64, seed=0)
    assert check_adjoint(*pair("symmetric"), 64, seed=0).mistake == "edges"
