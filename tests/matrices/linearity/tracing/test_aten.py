"""Every row of PyTorch's table, on numbers, and the options that break it."""

import numpy as np
import pytest

from tests.matrices.linearity.tracing import frameworks

torch = pytest.importorskip("torch")
dispatching = pytest.importorskip("matrices.linearity.tracing.dispatching")
pytestmark = pytest.mark.filterwarnings("ignore")


def back(function, *shape):
    """The transpose of a function, by its rule for gradients."""

    def transposed(make):
        point = torch.zeros(shape, dtype=torch.float64, requires_grad=True)
        image = function(point)
        return torch.autograd.grad(image, point, make(*image.shape))

    return transposed


M = torch.tensor([[2.0, 1, 0], [1, 3, 1], [0, 1, 4]], dtype=torch.float64)
SCOPE = {name: getattr(torch, name) for name in dir(torch) if name[0] != "_"} | {
    "F": torch.nn.functional,
    "aten": torch.ops.aten,
    "M": M,
    "v": M[0] + 1,
    "i": torch.tensor([2, 0, 2]),
    "m": torch.tensor([True, False, True]),
    "back": back,
}
CALLS = """
    add(t(3), t(3), alpha=2); sub(t(3), t(3)); rsub(t(3), t(3)); t(3) * t(3); t(3) / (t(3) + 2)
    -t(3); t(3).sum(); t(3).cumsum(0); t(3, 3).trace(); t(3).mean(); t(3).deg2rad().rad2deg()
    ldexp(t(3), i); t(3) ** 1; t(3).nan_to_num(4).nansum(); lerp(t(3), t(3), t(3))
    v * t(3) * (~t(3).isnan() & ~t(3).isinf()); t(3) * (~t(3).isposinf() & ~t(3).isneginf())
    addcmul(t(3), t(3), t(3), value=2); addcdiv(t(3), t(3), v); complex(t(3), t(3))
    polar(t(3), t(3)); (t(3) * 1j).conj_physical(); (t(3) * 1j).conj_physical_()
    mm(t(3, 3), t(3, 3)); bmm(t(1, 3, 3), t(1, 3, 3)); mv(t(3, 3), t(3)); dot(t(3), t(3))
    vdot(t(3), t(3)); linalg.cross(t(3), t(3)); addmm(t(3), t(3, 3), t(3, 3), beta=2)
    sparse.addmm(t(3, 3), M.to_sparse(), t(3, 3)); addmv(t(3), t(3, 3), t(3))
    addr(t(3, 3), t(3), t(3)); baddbmm(t(1), t(1, 2, 2), t(1, 2, 2))
    addbmm(t(1), t(1, 2, 2), t(1, 2, 2)); F.bilinear(t(1, 2), t(1, 2), t(1, 2, 2))
    linalg.solve(M + t(3, 3) / 9, t(3)); linalg.solve_triangular(M, t(3, 1), upper=True)
    linalg.lu_solve(*linalg.lu_factor(M), t(3, 1)); cholesky_solve(t(3, 1), M)
    triangular_solve(t(3, 1), M)[0]; linalg.lstsq(M[:, :2], t(3, 1))[0]
    fft.irfft(fft.ifft(fft.rfft(t(8)), norm='ortho')); F.conv1d(t(1, 1, 5), t(1, 1, 2), t(1))
    aten._convolution(t(1, 1, 5), t(1, 1, 2), t(1), [1], [0], [1], False, [0], 1, *[False] * 4)
    F.batch_norm(t(2, 3), t(3), v, v, t(3)); F.batch_norm(t(2, 3), v * 0, v, t(3))
    aten._native_batch_norm_legit_no_training(t(2, 3), v, t(3), t(3), v, 0.1, 0.1)[0]
    F.avg_pool2d(t(1, 4, 4), 3, padding=1); F.avg_pool3d(t(1, 2, 2, 2), 2)
    F.adaptive_avg_pool2d(t(1, 4, 4), 3); F.adaptive_avg_pool3d(t(1, 3, 3, 3), 2)
    F.fold(F.unfold(t(1, 1, 3, 3), 2), 3, 2); F.interpolate(t(1, 1, 3), 5, mode='linear')
    F.interpolate(t(1, 1, 2, 2, 2), 3, mode='trilinear')
    F.grid_sample(t(1, 1, 3, 3), t(1, 2, 2, 2) / 2, 'bicubic')
    F.grid_sample(t(1, 1, 2, 2, 2), t(1, 1, 1, 2, 3) / 2)
    t(3, 3).clone().float().flip(0).rot90().roll(1).repeat(1, 2).tril(1).triu().diag_embed()
    t(3).gather(0, i)[i].index_select(0, i).take(i).masked_select(m)
    F.channel_shuffle(F.pixel_unshuffle(F.pixel_shuffle(t(1, 4, 2, 2), 2), 2), 2)
    F.max_unpool1d(t(1, 1, 3), arange(3).view(1, 1, 3), 2)
    diagonal_copy(permute_copy(view_copy(t(4), (2, 2)), (1, 0)))
    narrow_copy(expand_copy(t(3), (2, 3)), 1, 1, 2); rot90(t(2, 2), 3)
    F.max_unpool3d(t(1, 1, 1, 3), arange(3).view(1, 1, 1, 3), 2)
    sparse_coo_tensor(i[None], t(3), (3,)).coalesce().to_dense(); F.embedding(i, t(3, 2))
    cat([t(3), t(3)]); stack([t(3), t(3)]); block_diag(t(2, 2), t(2, 2)); where(m, t(3), t(3))
    t(3).copy_(t(3)); t(3).fill_(t()); t(3).zero_(); F.pad(t(3), (1, 2)); t(3).masked_fill(m, t())
    t(3).index_fill(0, i, t()); t(3).masked_scatter(m, t(3)); t(3).index_copy(0, i[:2], t(2))
    t(3).slice_scatter(t(2), 0, 1); t(3).select_scatter(t(), 0, 1); t(2, 2).diagonal_scatter(t(2))
    t(3).index_put_((m,), t(2)); t(3).index_put((i,), t(3), True); t(3).put(i, t(3), True)
    aten._index_put_impl_(t(3), [m], t(2)); aten._index_put_impl_(t(3), [i], t(3), True)
    t(3).scatter(0, i[:2], t(2)); t(3).scatter(0, i, t(3), reduce='add')
    t(3).scatter_add(0, i, t(3)); t(3).scatter_reduce(0, i, t(3), 'mean', include_self=False)
    t(3).index_add(0, i, t(3), alpha=2); t(3).index_reduce(0, i, t(3), 'mean')
    segment_reduce(t(4), 'sum', lengths=i); mul(t(3), t(3), out=t(3))
    zeros_like(t(3)) * ones_like(t(3)); t(3) * full_like(t(3), 2); empty_like(t(3)).copy_(t(3))
    t(3).new_zeros(3) + t(3); t(3).new_ones(3) * t(3).new_full((3,), 2) * t(3)
    t(3).new_empty(3).zero_(); t(3).new_empty_strided((3,), (1,)).zero_()
    F.scaled_dot_product_attention(M[None, None], M[None, None], t(1, 1, 3, 3), is_causal=True)
    F.embedding_bag(i[None], t(3, 2)); bincount(i, t(3), 4)
    F.embedding_bag(i[None], t(3, 2).requires_grad_(), mode='sum', per_sample_weights=t(1, 3))
    t(3) * t(3).is_same_size(v)
    (s := sparse_coo_tensor(i[None], t(3))) * s._nnz() * s.sparse_dim() * (s.dense_dim() + 1)
"""
_SIZES = ("1, 1, 3", "1, 1, 3, 3", "1, 1, 2, 2, 2")
_RESAMPLED = [
    *((f"F.pad(_, (1, 1) * {k}, '{mode}')", size)
      for k, size in enumerate(_SIZES, 1) for mode in ("reflect", "replicate")),
    *((f"F.interpolate(_, 4, mode='{mode}')", size)
      for size in _SIZES for mode in ("nearest", "nearest-exact")),
    *((f"F.interpolate(_, 2, mode='{mode}', antialias={smooth})", _SIZES[1])
      for mode in ("bilinear", "bicubic") for smooth in (False, True)),
]  # fmt: skip
_TRANSPOSED = [
    *_RESAMPLED,
    ("_[0, :, 1:].diagonal()", _SIZES[1]),
    ("F.gelu((_ + v).tanh().sigmoid().relu()).softmax(2)", _SIZES[0]),
    ("_.unfold(2, 2, 1)", _SIZES[0]),
    ("F.conv2d(_, M[None, None], padding=1)", _SIZES[1]),
    ("F.conv2d(M[None, None], _, padding=1)", _SIZES[1]),
    ("F.avg_pool2d(F.adaptive_avg_pool2d(_, 2), 2)", _SIZES[1]),
    ("F.avg_pool3d(_, 2)", _SIZES[2]),
    ("F.interpolate(_, 5, mode='linear')", _SIZES[0]),
]
BROKEN = """
    x + 1; 1 - x; div(x, 2, rounding_mode='floor'); 1 / x; x ** 2; x ** 0; 2 ** x; x * x; x % 2
    x.long(); x.sum(dtype=int64); x.bool(); x.view(int64); x.to(float8_e4m3fn).double()
    F.pad(x, (1, 1), value=2.0); x.masked_fill(x > 0, 0); x[:3].masked_fill(m, 1)
    where(m, x[:3], 1)
    x[:3].scatter(0, i, 2.0); x[:3].scatter(0, i, x[3:6], reduce='multiply')
    x[:3].scatter_reduce(0, i, x[3:6], 'amax'); x[:3].index_reduce(0, i, x[3:6], 'prod')
    segment_reduce(x[:4], 'max', lengths=i); segment_reduce(x[:4], 'sum', lengths=i, initial=1)
    F.batch_norm(x.view(-1, 3), None, None, training=True); F.batch_norm(x.view(-1, 3), v, v)
    F.embedding(i, x.view(-1, 3), max_norm=1.0); (x / 0).nan_to_num(1, 1, -1); x[x.argsort()]
    F.embedding_bag(i[None], x.view(3, -1), mode='max')
    linalg.lstsq(M[:, :2], x[:3, None], driver='gelsd')[1]; ones_like(x); x + rand_like(x)
"""


def test_every_row_is_linear_whichever_operands_vary(monkeypatch):
    used = frameworks.rows_used(monkeypatch, dispatching.Dispatcher)
    calls = frameworks.calls_in(CALLS) + [
        call.replace("_,", f"t({size}),") for call, size in _RESAMPLED
    ]
    calls += [f"back(lambda _: {call}, {size})(lambda *n: t(*n))" for call, size in _TRANSPOSED]
    for call in calls:
        frameworks.check_call(call, SCOPE, torch.tensor)
    assert not frameworks.untested(dispatching.FORMULAS, used)


@pytest.mark.parametrize("call", frameworks.calls_in(BROKEN))
def test_what_breaks_a_row_is_not_proved(call):
    def function(x):
        return eval(call, SCOPE | {"x": x})

    assert not frameworks.superposes(function, torch.tensor)
    assert frameworks.refusal(function, torch.zeros(frameworks.SIZE, dtype=torch.float64))


@pytest.mark.parametrize(
    "call",
    frameworks.calls_in("""
        x.conj(); x.real; x.imag; x.conj_physical(); vdot(x, x.new_ones(96)); x.double()
        fft.irfft(x); view_as_real(x); x.view(8, 12).mH @ x.new_ones(8, 2); fft.hfft(x)
    """),
)
def test_real_scalars_only(call):
    def function(x):
        return eval(call, SCOPE | {"x": x})

    assert not frameworks.superposes(function, torch.tensor, 1 + 2j)
    assert frameworks.refusal(function, torch.tensor(np.zeros(96, complex)))
    assert not frameworks.refusal(lambda x: function(x * (1 + 2j)), torch.zeros(96))


def test_an_option_that_the_table_does_not_know_ends_the_proof(monkeypatch):
    monkeypatch.setattr(dispatching, "_OPTIONS", dispatching._OPTIONS - {"alpha"})
    assert not frameworks.refusal(lambda x: x.add(x, alpha=1), torch.zeros(3))
    assert "with this alpha" in str(frameworks.refusal(lambda x: x.add(x, alpha=2), torch.zeros(3)))
