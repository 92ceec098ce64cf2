"""Functions as people write them in PyTorch. A line that loses linearity ends with `# lost`."""

import logging

import numpy as np
import pytest
import scipy.ndimage

torch = pytest.importorskip("torch")
nn, F = torch.nn, torch.nn.functional
torch.manual_seed(0)

LINEAR, OTHERS = {}, {}
SIGNAL, IMAGE, BATCH = torch.zeros(16), torch.zeros(8, 8), torch.zeros(2, 3, 8, 8)
COMPLEX, ARRAY = torch.zeros(16, dtype=torch.complex64), np.zeros(16)
A, KERNEL = torch.randn(16, 16), torch.randn(3, 1, 3, 3)
EDGES = torch.randint(8, (2, 20))
ADJACENCY = torch.sparse_coo_tensor(EDGES, torch.rand(20), (8, 8), check_invariants=True)


def case(table, like):
    def add(function):
        made = function() if isinstance(function, type) else function
        table[function.__name__] = made, like
        return function

    return add


def _without_bias(layer):
    nn.init.zeros_(layer.bias)
    return layer


LINEAR |= {
    name: (function, like)
    for like, functions in [
        (
            SIGNAL,
            {
                "layer": nn.Linear(16, 4, bias=False),
                "zero_bias": _without_bias(nn.Linear(16, 4)),
                "dropout_at_rest": nn.Dropout().eval(),
                "lowpass": lambda x: torch.fft.irfft(torch.fft.rfft(x) * (torch.arange(9) < 4)),
                "stft": lambda x: torch.stft(
                    x, 8, window=torch.hann_window(8), return_complex=True
                ),
                "derivative": lambda x: torch.gradient(x, spacing=0.1)[0] + torch.trapezoid(x),
                "differences": lambda x: torch.diff(x, prepend=x.new_zeros(1)).cumsum(0),
                "solve": lambda x: torch.linalg.solve(A, x),
                "fit": lambda x: torch.linalg.lstsq(A[:, :3], x[:, None]).solution,
                "windows": lambda x: x.unfold(0, 4, 2).mean(-1),
                "listed": lambda x: torch.tensor([x[0] + x[1], 2 * x[2], 0.0]),
                "masked": lambda x: x.masked_fill(A[0] > 0, 0)[A[1] > 0],
                "kron": lambda x: torch.kron(x, A[0]) + torch.outer(x, A[1]).flatten(),
                "mapped": lambda x: torch.vmap(lambda row: row @ x)(A),
                "interleaved": lambda x: x.repeat_interleave(2).double().to(x.dtype),
                "switch": lambda x: torch.where(torch.tensor(True), x, x * x),
            },
        ),
        (
            IMAGE,
            {
                "graph": lambda x: torch.sparse.mm(ADJACENCY, x) - ADJACENCY.to_sparse_csr() @ x,
                "einsum": lambda x: torch.einsum("ij,jk,kl->il", A[:8, :8], x, A[8:, 8:]),
                "spectrum": lambda x: torch.fft.fftshift(torch.fft.fft2(x)).real,
                "symmetric": lambda x: (x + x.T).triu() / 2 - torch.diag(x.diag()) + x.rot90(),
                "weights": lambda x: torch.sparse_coo_tensor(EDGES[:, :8], x[0], (8, 8)) @ A[:8],
            },
        ),
        (
            BATCH,
            {
                "stack_of_layers": nn.Sequential(
                    nn.Conv2d(3, 4, 3, padding=1, padding_mode="circular", bias=False),
                    nn.BatchNorm2d(4),
                    nn.AvgPool2d(2),
                    nn.ConvTranspose2d(4, 4, 2, bias=False),
                    nn.PixelShuffle(2),
                    nn.AdaptiveAvgPool2d(3),
                    nn.Flatten(),
                ).eval(),
                "blur": lambda x: F.conv2d(F.pad(x, (1,) * 4, mode="reflect"), KERNEL, groups=3),
                "resize": lambda x: F.interpolate(x, (5, 5), mode="bicubic", antialias=True),
                "patches": lambda x: F.fold(F.unfold(x, 3), 8, 3),
                "warp": lambda x: F.grid_sample(
                    x, F.affine_grid(A[:4, :3].view(2, 2, 3), x.shape, False), align_corners=False
                ),
            },
        ),
        (COMPLEX, {"unitary": lambda x: torch.fft.ifft(torch.fft.fft(x) * (1j * A[0]).exp())}),
        (COMPLEX, {"taps": lambda x: F.conv1d(x[None], 1j * A[:1, None, :3])}),
        (ARRAY, {"converted": lambda x: (A @ torch.tensor(x, dtype=torch.float32)).numpy()}),
        ((SIGNAL, ARRAY), {"mixed": lambda p: p[0] - torch.as_tensor(p[1] * 2)}),
    ]
    for name, function in functions.items()
}


@case(LINEAR, IMAGE)
def heat(u):
    u = u.clone()
    for _ in range(3):
        lap = torch.zeros_like(u)
        lap[1:-1, 1:-1] = u[2:, 1:-1] + u[:-2, 1:-1] + u[1:-1, 2:] + u[1:-1, :-2]
        u.add_(lap - 4 * u, alpha=0.1)
        u[0] = u[-1] = 0
    return u


@case(LINEAR, SIGNAL)
def smoothed(x):
    out = torch.empty(len(x))
    out[0] = x[0]
    for k in range(1, len(x)):
        out[k] = 0.9 * out[k - 1] + 0.1 * x[k]
    return out


@case(LINEAR, IMAGE)
def messages(x):
    source, target = EDGES
    degree = torch.bincount(target, minlength=8).clamp(min=1)
    return torch.zeros(8, 8).index_add_(0, target, x[source]) / degree[:, None]


@case(LINEAR, BATCH)
def new_layer(x):
    layer = nn.Conv2d(3, 3, 3, groups=3, bias=False)
    with torch.no_grad():
        layer.weight.copy_(KERNEL)
    return layer(x)


@case(LINEAR, BATCH)
@torch.inference_mode()
def inferred(x):
    return F.linear(F.conv2d(x, KERNEL, groups=3).reshape(2, -1)[:, :16].contiguous(), A)


@case(LINEAR, SIGNAL)
class Logged(nn.Module):
    def __init__(self):
        super().__init__()
        self.register_buffer("window", torch.hann_window(16))

    def forward(self, x):
        assert torch.isfinite(x).all()
        logging.getLogger(__name__).debug("norm %s %s", x.norm().item(), f"{x.max():.2f}")
        self.latest = x.abs().mean()
        return x * self.window


class Reversal(torch.autograd.Function):
    @staticmethod
    def forward(context, x):
        return x.view_as(x)

    @staticmethod
    def backward(context, gradient):
        return -gradient


@case(LINEAR, SIGNAL)
def force(x):
    x = x.detach().requires_grad_()
    energy = (Reversal.apply(x).diff() ** 2).sum() / 2
    return torch.autograd.grad(energy, x)[0]


@case(LINEAR, IMAGE)
def through_scipy(x):
    return torch.from_numpy(scipy.ndimage.gaussian_filter(x.detach().cpu().numpy(), 1.0)) - x


@case(LINEAR, ARRAY)
def from_numpy_and_back(x):
    taps = np.array([1.0, 2.0, 1.0]) / 4
    t = torch.from_numpy(np.ascontiguousarray(x)).float()[None, None]
    with torch.no_grad():
        y = F.conv1d(t, torch.from_numpy(taps).float().view(1, 1, -1), padding="same")
    return y.squeeze()[np.array([3, 1, 2])].numpy() * 2


@case(LINEAR, ARRAY)
def written_on_both_sides(x):
    t = torch.from_numpy(x.copy())
    t[0] = 0
    y = t.cumsum(0).numpy()
    y[-1] *= 2
    return y


@case(LINEAR, SIGNAL)
def seeded(x):
    with torch.no_grad():
        x.abs().max()
    return torch.randn(4, 16, generator=torch.Generator().manual_seed(0)) @ x


def _normalised(x):
    return x / x.norm()  # lost


@case(OTHERS, SIGNAL)
def in_a_helper(x):
    return A @ _normalised(x + x.flip(0))


@case(OTHERS, SIGNAL)
class Biased(nn.Module):
    def __init__(self):
        super().__init__()
        self.first, self.second = nn.Linear(16, 8, bias=False), nn.Linear(8, 8)

    def forward(self, x):
        x = self.first(x)
        return self.second(x)  # lost


@case(OTHERS, BATCH)
class Training(nn.Module):
    def __init__(self):
        super().__init__()
        self.norm = nn.BatchNorm2d(3)

    def forward(self, x):
        x = self.norm(x)  # lost
        return x.mean(1)


@case(OTHERS, SIGNAL)
def dropped(x):
    y = F.dropout(x, 0.5)  # lost
    return y.flip(0)


@case(OTHERS, SIGNAL)
def branching(x):
    if x.abs().max() > 1e4:  # lost
        return x / 2
    return x


@case(OTHERS, SIGNAL)
def far_clamp(x):
    y = x.clamp(-1e30, 1e30)  # lost
    return y.flip(0)


@case(OTHERS, SIGNAL)
def rectified_view(x):
    y = x.clone()
    part = y[4:8]
    part.relu_()  # lost
    return y


@case(OTHERS, IMAGE)
def boundary(u):
    u = u.roll(1, 0)
    u[0] = 20.0  # lost
    return u * 2


@case(OTHERS, SIGNAL)
def quantised(x):
    y = (x * 100).to(torch.int32)  # lost
    return y.float() / 100


@case(OTHERS, COMPLEX)
def conjugated(x):
    y = x.conj()  # lost
    return y * 2


@case(OTHERS, SIGNAL)
def scaled_by_item(x):
    history = [x.std().item()]
    y = torch.tanh(x)  # lost
    return y * len(history)


@case(OTHERS, ARRAY)
def squashed_inside(x):
    t = torch.from_numpy(x)
    t = F.max_pool1d(t[None], 2)  # lost
    return t.numpy()
