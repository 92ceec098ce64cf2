"""Functions of other libraries as people write them, by verdict (model-labelled).

Each table is built on request, as its library may be absent. A case is (function, like), or with
more options for `check_linear` after those.
"""

import numpy as np

fixed = np.random.default_rng(0)


def pytorch():
    import torch
    from torch import nn
    from torch.nn import functional as F

    torch.manual_seed(0)
    v, m, image, z = (
        torch.zeros(16),
        torch.zeros(4, 8),
        torch.zeros(1, 2, 8, 8),
        torch.zeros(8) + 0j,
    )
    w, kernel = torch.randn(5, 16), torch.randn(3, 2, 3, 3)
    grid, square = torch.rand(1, 4, 4, 2) * 2 - 1, torch.randn(16, 16) + 6 * torch.eye(16)
    window = torch.hann_window(8)

    def pulled_back(y):
        point = torch.ones(16, requires_grad=True)
        return torch.autograd.grad(torch.sin(w @ point), point, y)[0]

    return {
        "linear": {
            "Linear": (nn.Linear(16, 4, bias=False), v),
            "Linear in doubles": (nn.Linear(16, 4, bias=False).double(), None, {"shape": 16}),
            "deep": (nn.Sequential(*(nn.Linear(16, 16, bias=False) for _ in range(6))), v),
            "Conv2d": (nn.Conv2d(2, 3, 3, padding=1, bias=False, padding_mode="reflect"), image),
            "ConvTranspose2d": (nn.ConvTranspose2d(2, 2, 3, 2, bias=False), image),
            "AvgPool2d": (nn.AvgPool2d(2), image),
            "Dropout in eval": (nn.Dropout().eval(), v),
            "fresh BatchNorm in eval": (nn.BatchNorm2d(2).eval(), image),
            "bicubic": (lambda x: F.interpolate(x, scale_factor=1.5, mode="bicubic"), image),
            "grid_sample": (lambda x: F.grid_sample(x, grid, align_corners=True), image),
            "conv2d in its kernel": (F.conv2d, (image + 1, kernel), {"wrt": 1}),
            "fft": (torch.fft.fft, z),
            "round trip": (lambda x: torch.fft.irfft(torch.fft.rfft(x) * 0.3) - 0.3 * x, v),
            "stft": (lambda x: torch.stft(x, 8, window=window, return_complex=True), v),
            "solve": (lambda x: torch.linalg.solve(square, x), v),
            "sparse": (lambda x: torch.sparse.mm(w.to_sparse(), x[:, None]), v),
            "sparse output": (lambda x: x.to_sparse(), m),
            "in place": (lambda x: x.mul_(2).cumsum_(0), v),
            "needs gradients": (lambda x: w @ x, torch.zeros(16, requires_grad=True)),
            "through tiny numbers": (lambda x: x * 1e-30 * 1e30, v),
            "through huge numbers": (lambda x: x * 1e30 * 1e-30, v),
            "vjp": (pulled_back, torch.zeros(5)),
            "half": (lambda x: x.cumsum(0) / 3, v.half()),
            "bfloat16": (nn.Linear(16, 4, bias=False).bfloat16(), v.bfloat16()),
            "integers": (lambda x: x.flip(0) - 3 * x, v.long()),
            "dict": (lambda d: {"s": d["a"].sum() + d["b"]}, {"a": m, "b": v}),
            "add": (torch.add, (v, v)),
            "matmul in each": (torch.matmul, (w, v + 1), {"wrt": "each"}),
            "gather": (lambda x, k: x[k], (v, torch.tensor([3, 1])), {"wrt": "x"}),
            "dtype": (lambda x: x.roll(1), None, {"shape": 4, "dtype": torch.float64}),
        },
        "affine": {
            "Linear with bias": (nn.Linear(16, 4), v),
            "two layers": (
                nn.Sequential(nn.Conv2d(2, 4, 3), nn.Flatten(), nn.Linear(144, 3)),
                image,
            ),
            "pad with ones": (lambda x: F.pad(x, (1, 1), value=1.0), v),
            "normalise": (lambda x: (x - 0.485) / 0.229, image),
            "half with bias": (nn.Linear(16, 4).half(), v.half()),
            "bfloat16 with bias": (nn.Linear(16, 4).bfloat16(), v.bfloat16()),
        },
        "antilinear": {"conj": (torch.conj, z), "mH": (lambda x: x.mH, m + 0j)},
        "real-linear": {"view_as_real": (torch.view_as_real, z), "irfft": (torch.fft.irfft, z)},
        "nonlinear": {
            "MLP": (nn.Sequential(nn.Linear(16, 8), nn.ReLU(), nn.Linear(8, 2)), v),
            "nearly the identity": (nn.LeakyReLU(0.999), v),
            "MaxPool2d": (nn.MaxPool2d(2), image),
            "LayerNorm": (nn.LayerNorm(8), m),
            "BatchNorm in training": (nn.BatchNorm1d(8), m),
            "LSTM": (nn.LSTM(8, 3), m),
            "attention": (nn.MultiheadAttention(8, 2), (m, m, m)),
            "Bilinear": (nn.Bilinear(8, 8, 2, bias=False), (m, m)),
            "softmax": (lambda x: x.softmax(0), v),
            "clamp": (lambda x: x.clamp(-1e6, 1e6), v),
            "sort": (torch.sort, v),
            "relu in bfloat16": (torch.relu, v.bfloat16()),
            "tanh in half": (torch.tanh, v.half()),
        },
        "nondeterministic": {
            "Dropout": (nn.Dropout(0.1), v),
            "noise": (lambda x: x + 1e-3 * torch.randn_like(x), v),
        },
    }


def jax():
    import jax
    import jax.numpy as jnp

    v, image, z = jnp.zeros(16), jnp.zeros((8, 8)), jnp.zeros(8, "complex64")
    w, key = jnp.asarray(fixed.normal(size=(5, 16))), jax.random.key(0)

    def smoothed(x):
        return jax.lax.scan(lambda s, u: (0.9 * s + u,) * 2, 0.0, x)

    def dropped(x, key):
        return x * jax.random.bernoulli(key, 0.5, x.shape)

    return {
        "linear": {
            "matmul": (lambda x: w @ x, v),
            "scan": (jax.jit(smoothed), v),
            "update": (lambda x: x.at[3].add(x[0]).at[0].set(0), v),
            "resize": (lambda x: jax.image.resize(x, (5, 11), "lanczos3"), image),
            "vmap": (jax.vmap(jnp.cumsum), image),
            "fft": (jnp.fft.fft, z),
            "jvp": (jax.jit(lambda t: jax.jvp(jnp.sin, (v + 1,), (t,))[1]), v),
            "gradient of a square": (jax.jit(jax.grad(lambda x: jnp.sum((w @ x) ** 2))), v),
            "pytree": (lambda p: jax.tree.map(jnp.negative, p), {"w": w, "b": [v, None]}),
            "fixed key": (jax.jit(dropped), (v, key)),
            "tiny gain": (lambda x: 1e-30 * x, v),
            "bfloat16": (jnp.cumsum, v.astype(jnp.bfloat16)),
            "integers": (jnp.diff, v.astype(int)),
            "on NumPy's doubles": (jax.jit(lambda x: w @ x), np.zeros(16)),
            "donated": (jax.jit(lambda x: 2 * x, donate_argnums=0), v),
        },
        "affine": {
            "bias": (lambda x: w @ x + 0.1, v),
            "set": (lambda x: x.at[0].set(1.0), v),
            "layer": (lambda p, x: p["w"] @ x + p["b"], ({"w": w, "b": w[:, 0]}, v), {"wrt": "x"}),
        },
        "antilinear": {"vdot": (lambda x: jnp.vdot(x, z + 1j), z)},
        "real-linear": {"real": (jnp.real, z)},
        "nonlinear": {
            "gelu": (jax.nn.gelu, v),
            "clip": (jax.jit(lambda x: jnp.clip(x, -1e9, 1e9)), v),
            "cond": (jax.jit(lambda x: jax.lax.cond(x[0] > 50, jnp.negative, jnp.positive, x)), v),
            "dot": (jnp.dot, (v, v)),
        },
    }


def pylops():
    import pylops

    wavelet = fixed.normal(size=5)
    return {
        "linear": {
            "FirstDerivative": (pylops.FirstDerivative(12, edge=True), None),
            "Laplacian": (pylops.Laplacian((6, 7)), np.zeros((6, 7))),
            "Convolve1D": (pylops.signalprocessing.Convolve1D(20, wavelet, 2, method="fft"), None),
            "FFT": (pylops.signalprocessing.FFT(12), None),
            "stack": (pylops.VStack([pylops.Identity(6), pylops.Smoothing1D(3, 6)]), None),
            "Restriction": (pylops.Restriction(9, [1, 4], dtype="float32"), None),
            "integration": (pylops.CausalIntegration(10).H, None),
        },
        "antilinear": {"Conj": (pylops.Conj(5), None)},
        "real-linear": {"Real": (pylops.Real(5), None)},
        "nonlinear": {"FunctionOperator": (pylops.FunctionOperator(np.abs, np.abs, 4), None)},
    }


def pywt():
    import pywt

    v, image = np.zeros(32), np.zeros((16, 16))

    def denoised(x):
        coarse, *details = pywt.wavedec(x, "db2")
        return pywt.waverec([coarse, *(pywt.threshold(d, 0.1, "hard") for d in details)], "db2")

    return {
        "linear": {
            "wavedec": (lambda x: pywt.wavedec(x, "db4", "smooth"), v),
            "waverec2": (lambda c: pywt.waverec2(c, "sym2"), pywt.wavedec2(image, "sym2")),
            "dwtn": (lambda x: pywt.dwtn(x, "haar"), image.astype("f4")),
            "idwt": (lambda a, d: pywt.idwt(a, d, "db2"), (v, v)),
            "swt": (lambda x: pywt.swt(x, "bior2.2", 2), v),
            "round trip": (lambda x: pywt.waverec(pywt.wavedec(x, "sym4"), "sym4") - x, v),
        },
        "affine": {"cwt and its frequencies": (lambda x: pywt.cwt(x, [1, 2], "morl"), v)},
        "nonlinear": {"denoised": (denoised, v)},
    }


def skimage():
    from skimage import color, exposure, filters, morphology, transform

    image, rgb = np.zeros((12, 12)), np.zeros((4, 4, 3))
    return {
        "linear": {
            "gaussian": (filters.gaussian, image),
            "sobel_h": (filters.sobel_h, image),
            "laplace": (filters.laplace, image.astype("f4")),
            "butterworth": (filters.butterworth, image),
            "rgb2gray": (color.rgb2gray, rgb),
            "resize": (lambda x: transform.resize(x, (7, 9)), image),
            "rotate": (lambda x: transform.rotate(x, 20, clip=False), image),
            "radon": (lambda x: transform.radon(x, [0, 30, 75], circle=False), image),
            "iradon": (transform.iradon, image),
            "integral_image": (transform.integral_image, image),
            "gaussian of bytes": (filters.gaussian, image.astype("u1")),
            "gamma of 1": (exposure.adjust_gamma, image, {"domain": "nonnegative"}),
        },
        "affine": {"rgb2ycbcr": (color.rgb2ycbcr, rgb)},
        "nonlinear": {
            "sobel": (filters.sobel, image),
            "median": (filters.median, image),
            "erosion": (morphology.erosion, image),
            "unsharp_mask clips": (filters.unsharp_mask, image),
            "cubic resize clips": (lambda x: transform.resize(x, (20, 20), order=3), image),
            "gamma": (lambda x: exposure.adjust_gamma(x, 2.2), image, {"domain": (0, 1)}),
            "rescale_intensity": (exposure.rescale_intensity, image),
        },
    }


def pandas():
    from pandas import Series

    v = np.zeros(12)
    return {
        "linear": {"rolling mean": (lambda x: Series(x).rolling(3).mean(), v)},
        "nonlinear": {"rolling max": (lambda x: Series(x).rolling(3).max(), v)},
    }


TABLES = {
    "torch": pytorch,
    "jax": jax,
    "pylops": pylops,
    "pywt": pywt,
    "skimage": skimage,
    "pandas": pandas,
}
