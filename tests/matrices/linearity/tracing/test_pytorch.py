"""Proofs and blame for PyTorch, and the ways in which values could get out of sight."""

import copy
import random
import subprocess
import sys
import threading

import numpy as np
import pytest

from tests.matrices.linearity.tracing import frameworks
from tests.matrices.linearity.tracing.written_in_torch import LINEAR, OTHERS, SIGNAL, torch

pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.mark.parametrize("name", LINEAR)
def test_linear_functions_are_proved(name):
    assert frameworks.refusal(*LINEAR[name]) is None


@pytest.mark.parametrize("name", OTHERS)
def test_the_line_is_blamed(name):
    frameworks.check_blame(*OTHERS[name])


STATEMENTS = """
    A = B + C; A = B.flip(0); A = B; A = B.view(2, 3).T.reshape(6); A = B.detach(); A = B.clone()
    A += B.clone(); A *= 2; A *= B.clone(); A[:3] = B[3:].clone(); A[3:] = B[:3].clone()
    A[::2] = 0; A[1] = 5; A[1] = B[2]; A.zero_(); A.fill_(1); A.copy_(B.roll(1)); A[2:].relu_()
    A.data.mul_(B.data.clone()); A[mask] = B[~mask]; A = where(mask, B, C); A = cat([B[:3], C[3:]])
    A.masked_fill_(mask, 0); add(B.clone(), C.clone(), out=A); A.view(2, 3)[0].add_(1)
    A = empty(6); A = B.abs(); A.numpy()[0] = 1; A = from_numpy(B.numpy()); A = B * C[0].item()
    A.data = B.cumsum(0); A[:3].uniform_(); view_as_complex(A.view(3, 2)).mul_(1j)
    neg(B[:3].clone(), out=A[3:]); A[3:] = 0; A[:3] = 0
"""


def test_generated_programs_against_their_matrices():
    scope = vars(torch) | {"mask": torch.arange(6) % 2 == 0, "__name__": __name__}
    statements, make = frameworks.calls_in(STATEMENTS), torch.Tensor
    assert frameworks.check_programs(random.Random(0), statements, scope, make, 200) > 40


@pytest.mark.parametrize(
    ("part", "dtype", "is_linear"),
    [
        (lambda y: y.imag, torch.complex64, False),
        (lambda y: y.real[:1], torch.complex64, False),
        (lambda y: y.view(torch.uint8)[2::4], torch.float32, False),
        (lambda y: y.conj()[:1], torch.complex64, True),
    ],
)
def test_zeros_written_to_a_part_of_each_entry(part, dtype, is_linear):
    def clears(x):
        y = x.clone()
        part(y).zero_()
        return y

    assert (frameworks.refusal(clears, torch.ones(4, dtype=dtype)) is None) == is_linear


def through_an_array(x):
    array = np.zeros(16, np.float32)
    torch.from_numpy(array).add_(x)
    return x * torch.tensor(array)


def through_an_earlier_view(x):
    buffer = torch.zeros(16)
    array = buffer.numpy()
    buffer += x
    return x * torch.tensor(array)


def under_a_tensor(x):
    y = x.clone()
    y.numpy()[0] = 1
    return y


def under_an_array(x):
    array = (x * 1).numpy()
    torch.from_numpy(array).relu_()
    return array


def shared_twice(x):
    array = (x * 1).numpy()
    first, second = torch.from_numpy(array), torch.from_numpy(array)
    first.relu_()
    return second


def lent_twice(x):
    y = x * 1
    first, second = y.numpy(), y.numpy()
    first[0] = 1
    return second


def in_a_thread(x):
    y = x.clone()
    worker = threading.Thread(target=y.relu_)
    worker.start()
    worker.join()
    return y


def caught(x):
    try:
        torch.linalg.cholesky(x[:1, None].abs() - 100)
    except RuntimeError:
        return x
    return -x


class Peeking(torch.autograd.Function):
    @staticmethod
    def forward(context, x):
        return x.clone()

    @staticmethod
    def backward(context, gradient):
        return gradient * gradient.tolist()[0]


def in_a_gradient(x):
    point = torch.zeros(16, requires_grad=True)
    return torch.autograd.grad(Peeking.apply(point), point, x)[0]


def hooked(x):
    layer = torch.nn.Identity()
    layer.register_forward_hook(lambda *given: given[-1].relu())
    return layer(x)


@pytest.mark.parametrize(
    "function",
    [
        *(through_an_array, through_an_earlier_view, under_a_tensor, in_a_thread, caught),
        *(in_a_gradient, hooked, under_an_array, shared_twice, lent_twice),
        lambda x: x * (x + 100).sqrt().isnan(),
        lambda x: x * (x + 100).log().isfinite(),
        lambda x: x * x[0].item(),
        lambda x: x * x.tolist()[0],
        lambda x: x * float(np.sum(np.asarray(x))),
        lambda x: x * (x.data_ptr() > 0),
        lambda x: x * x.untyped_storage()[0],
        lambda x: x * len(str(x)),
        lambda x: x * len(x.nonzero()),
        lambda x: x * len(x[x > 0]),
        lambda x: x * torch.equal(x, x.flip(0)),
        lambda x: x * torch.tensor([x[0]]),
        lambda x: x * torch.Tensor([x[0]]),
        lambda x: x * torch.full((1,), x[0]),
        lambda x: x * copy.deepcopy(x),
        lambda x: x * torch.from_dlpack(torch.utils.dlpack.to_dlpack(x)),
        lambda x: x * len(x.tensor_split(x[:1].long())[0]),
        lambda x: x.clone().apply_(abs),
        lambda x: x.clone().resize_(32),
        lambda x: x + torch.empty(16),
        lambda x: x * torch.rand(16),
    ],
)
def test_values_out_of_sight_end_the_proof_at_a_line(function):
    assert "test_pytorch.py:" in str(frameworks.refusal(function, SIGNAL))


def test_integers_are_added_but_not_rounded():
    like = torch.zeros(4, dtype=torch.int64)
    assert not frameworks.refusal(lambda x: 2 * x.cumsum(0) - x, like)
    assert frameworks.refusal(lambda x: (x / 2).long(), like)
    assert frameworks.refusal(lambda x: x.to(torch.int8), like)


def test_the_modes_are_left_after_a_failure():
    assert frameworks.refusal(lambda x: x.view(5), SIGNAL)
    assert not torch._C._len_torch_dispatch_stack()
    assert not torch._C._len_torch_function_stack()


def test_a_proof_about_numpy_imports_neither_library():
    script = (
        "import sys, matrices; matrices.prove_linear(lambda x: 2 * x, 3);"
        "assert not {'torch', 'jax'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
