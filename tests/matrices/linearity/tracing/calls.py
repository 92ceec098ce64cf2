"""A call for each row of the table, and values for the options, harmless and harmful.

A call is `names: arguments`, in terms of the traced `v`, `w` (8 entries) and `m` (8 by 8), the
constants `t`, `c` (8) and `a` (8 by 8), and `b`, a buffer. A method's first argument is its object.
"""

import numpy as np

from tests.conftest import FRACTION, THOROUGH

# A quick run takes every so many of the cases.
STRIDE = 1 if THOROUGH else FRACTION

SERIES = "polynomial:poly chebyshev:cheb legendre:leg hermite:herm hermite_e:herme laguerre:lag"
SPLINE = "interpolate.InterpolatedUnivariateSpline(t, v)"
SURFACE = "interpolate.RectBivariateSpline(t, t, m)"

CALLS = {
    "numpy": """
        add subtract append polyadd polysub linspace: v, w
        multiply matmul vecdot dot outer inner kron vdot convolve correlate: c, v
        multiply matmul vecdot dot outer inner kron vdot convolve correlate divide polyval: v, c
        matvec tensordot: m, c, *[1] * (f is np.tensordot)
        vecmat: c, m
        ldexp roll repeat tile resize take delete split array_split hsplit pad: v, 2
        power float_power: v, 1
        vsplit: m, 2
        dsplit: m.reshape(4, 4, 4), 2
        negative positive conjugate deg2rad rad2deg radians degrees real imag nan_to_num: v
        asarray_chkfinite nansum nancumsum nanmean array asarray asanyarray require copy: m
        ascontiguousarray asfortranarray ravel transpose matrix_transpose fliplr flipud: m
        squeeze flip unstack rot90 diag diagflat tril triu diagonal sum cumsum mean average: m
        trace diff ediff1d gradient trapezoid trapz: m
        cumulative_sum polyder polyint poly1d atleast_1d: v
        float64 float32 complex128 complex64: v[0]
        astype: v, complex
        full: 3, v[0]
        reshape: v, (2, 4)
        swapaxes moveaxis: m, 0, 1
        rollaxis expand_dims: m, 1
        atleast_2d atleast_3d broadcast_arrays meshgrid: v, w
        broadcast_to: v, (2, 8)
        take_along_axis: v, np.argsort(c), 0
        compress extract: c > 0, v
        insert: v, 2, w[0]
        concatenate stack vstack hstack dstack column_stack block: [v, w],
        where: c > 0, v, w
        select: [c > 0], [v]
        choose: 1 * (c > 0), [v, w]
        pad: v, 2, "linear_ramp"
        copyto: b, m
        put: b, [1, 5], v[:2]
        place putmask: b, a > 0, v
        fill_diagonal: b, v
        put_along_axis: b, np.argsort(a), m, 0
        interp: c, t, v
        bincount: [0, 1, 1, 2, 0, 1, 5, 5], v
        histogram: c, 3, None, None, v
        histogram2d: c, t, 2, None, None, v
        histogramdd: a[:, :2], 2, None, None, v
        cross: v[:3], c[:3]
        einsum: "ij,j", m, c
        polyfit: t, v, 2
    """,
    "numpy.poly1d": "__call__: np.poly1d(v), t \n deriv: np.poly1d(v),",
    "numpy.add": "reduce accumulate: m \n reduceat: v, [0, 3] \n outer: v, w \n at: b, [1, 1], v",
    "numpy.subtract": "reduce accumulate: m \n outer: v, w \n at: b, [1, 1], v",
    "numpy.multiply": "outer: v, c",
    "numpy.ndarray": """
        __getitem__ take: m, [1, 3]
        __setitem__: b, [1, 3], v
        fill: b, v[0]
        put: b, [1, 2], v[:2]
        copy flatten ravel view transpose tolist squeeze diagonal conj conjugate: m
        sum cumsum mean trace: m
        astype: m, complex
        reshape: m, 4, 16
        swapaxes item: m, 0, 1
        repeat: m, 2
        compress: v, c > 0
        dot: m, c
    """,
    "numpy.lib.stride_tricks": "sliding_window_view: v, 3 \n as_strided: v, (3,), (0,)",
    "numpy.fft": "*: m",
    "numpy.linalg": """
        solve tensorsolve lstsq: a, v
        multi_dot: [a, m, a],
        matmul outer vecdot: c, v
        tensordot: a, m
        cross: c[:3], v[:3]
        trace diagonal: m
    """,
    **{
        f"numpy.polynomial.{module}": f"""
            {name}val: t, v
            {name}val2d {name}grid2d: t, t, m
            {name}fit: t, v, 2
            {name}der: v
        """
        for module, name in (pair.split(":") for pair in SERIES.split())
    },
    "numpy.polynomial": "*: v",
    "numpy.polynomial.Polynomial": """
        fit: np.polynomial.Legendre, t, v, 2
        __call__: np.polynomial.Chebyshev(v), t
        deriv: np.polynomial.Polynomial(v),
    """,
    "scipy.fft": "fht ifht: v, 0.1, 0.5 \n *: m",
    "scipy.fftpack": "shift: v, 0.3 \n diff hilbert ihilbert: v \n *: m",
    "scipy.signal": """
        convolve correlate fftconvolve oaconvolve convolve2d correlate2d: m, a[:3, :3]
        convolve correlate fftconvolve oaconvolve convolve2d correlate2d: a, m[:3, :3]
        sepfir2d: m, c[:3], c[:3]
        lfilter filtfilt: [1, 2], [1, 0.5], v
        lfilter: v, [1, 0.5], c
        lfiltic: [1, 2], [1, 0.5], v
        sosfilt sosfiltfilt: signal.butter(2, 0.3, output="sos"), m.ravel()
        deconvolve: v, [2, 1]
        hilbert hilbert2 detrend czt: m
        decimate resample: m.ravel(), 2
        resample: v, 4, t
        resample_poly savgol_filter: v, 3, 2
        upfirdn: c, v
        upfirdn: v, c
        stft: m.ravel(), 1, "hann", 8
        istft: m[:5],
        spectrogram: m.ravel(), 1, "hann", 8, 4, 8, "constant", True, "density", -1, "complex"
        zoom_fft: v, 0.5
        cspline1d qspline1d: v
        cspline1d_eval qspline1d_eval: v, 3 * c
        freqz: v, 1, 8
        lsim: signal.lti([1], [1, 1]), v, t
        dlsim: ([1], [1, 0.5], 1), v
    """,
    "scipy.signal.ShortTimeFFT": """
        stft: signal.ShortTimeFFT(np.hanning(8), 4, 1), m.ravel()
        istft: signal.ShortTimeFFT(np.hanning(8), 4, 1), m[:5]
    """,
    "scipy.signal.CZT": "__call__: signal.CZT(8), v",
    "scipy.ndimage": """
        convolve correlate: m, a[:3, :3]
        convolve1d correlate1d: m, c[:3]
        laplace prewitt sobel spline_filter spline_filter1d: m
        generic_filter: m, np.mean, 3
        affine_transform: m, a[:2, :2]
        map_coordinates: m, 4 * a[:2]
        sum sum_labels mean: m, 1 + (a > 0), [1, 2]
        *: m, 2
    """,
    "scipy.linalg": """
        solve_banded: (1, 1), a[:3], v
        solveh_banded: np.array([t, 9 + t]), v
        solve_circulant solve_toeplitz matmul_toeplitz: c, v
        lu_solve: linalg.lu_factor(a), v
        cho_solve: linalg.cho_factor(a @ a.T), v
        cho_solve_banded: (np.array([t, 9 + t]), False), v
        solve_sylvester: a, a, m
        expm_frechet: a / 9, m, None, False
        expm_frechet: a / 9, m
        toeplitz hankel circulant: v
        toeplitz hankel block_diag: v, w
        convolution_matrix: v, 3
        *: a, m
    """,
    "scipy.linalg.blas": "dgemv zgemv: 2, a, v \n dgemm zgemm: 2, a, m \n ddot: c, v",
    **{
        f"scipy.sparse.{kind}": f"""
            __matmul__ __rmatmul__ dot: sparse.{kind}(a), v
            __mul__ __rmul__: sparse.csr_matrix(a), v
            __matmul__ dot: sparse.diags_array(v, format="{kind[:3]}"), c
            toarray todense tocsr tocsc: sparse.diags_array(v, format="{kind[:3]}"),
            sum mean diagonal: sparse.diags_array(v, format="{kind[:3]}"),
        """
        for kind in ("csr_array", "csr_matrix", "coo_array", "dia_array", "dok_array")
    },
    "scipy.sparse": "diags diags_array: v \n *: (v[:3], ([0, 1, 1], [1, 0, 0])),",
    "scipy.sparse.linalg": "*: sparse.csr_array(np.tril(a)), v",
    "scipy.sparse.linalg.SuperLU": "solve: sparse.linalg.splu(sparse.csc_array(a)), v",
    "scipy.spatial.transform.Rotation": "apply: Rotation.from_rotvec(c[:3]), v[:3]",
    "scipy.integrate": "romb: v[:5] \n *: m",
    "scipy.stats": "binned_statistic: t, v, 'mean', 2",
    "scipy.interpolate": """
        CubicHermiteSpline: t, v, w
        make_lsq_spline: t, v, [0] * 4 + [1] * 4
        make_smoothing_spline: t, v, None, 0.1
        BSpline: np.linspace(-1, 2, 11), v, 2
        PPoly: m[:, :7], t
        UnivariateSpline: t, v, None, [None, None], 3, 0
        LSQUnivariateSpline: t, v, [0.5]
        RectBivariateSpline: t, t, m
        RegularGridInterpolator: (t,), v
        LinearNDInterpolator NearestNDInterpolator RBFInterpolator: 9 * a[:, :2], v
        interpn: (t,), v, t / 2
        griddata barycentric_interpolate krogh_interpolate: t, v, t / 2
        splev: t / 2, interpolate.splrep(t, v)
        splint: 0, 0.5, interpolate.splrep(t, v)
        *: t, v
    """,
    **{
        f"scipy.interpolate.{kind}": f"""
            __call__: interpolate.{maker}(t, v), c
            integrate: interpolate.{maker}(t, v), 0, 0.7
            *: interpolate.{maker}(t, v),
        """
        for kind, maker in (("PPoly", "CubicSpline"), ("BSpline", "make_interp_spline"))
    },
    "scipy.interpolate.UnivariateSpline": f"""
        __call__: {SPLINE}, c
        integral: {SPLINE}, 0, 0.7
        *: {SPLINE},
    """,
    "scipy.interpolate.RectBivariateSpline": f"""
        integral: {SURFACE}, 0, 1, 0, 0.5
        *: {SURFACE}, t / 2, t
    """,
    **{
        f"scipy.interpolate.{kind}": f"__call__: interpolate.{kind}({given}), {points}"
        for kind, given, points in (
            ("RegularGridInterpolator", "(t,), v", "t / 2"),
            ("interp1d", "t, v", "t / 2"),
            ("BarycentricInterpolator", "t, v", "t / 2"),
            ("KroghInterpolator", "t, v", "t / 2"),
            ("LinearNDInterpolator", "a[:, :2], v", "a[:, :2].mean(0)"),
            ("NearestNDInterpolator", "a[:, :2], v", "a[:, 2:4]"),
            ("RBFInterpolator", "a[:, :2], v", "a[:, 2:4]"),
        )
    },
    "pywt": """
        idwt: v, w, "db2"
        idwt2: (m, (m, None, m)), "db2"
        idwtn: {"a": v, "d": w}, "db2"
        waverec: [v, w], "db2"
        waverec2: [m, (m, m, m)], "db2"
        waverecn: [v, {"d": w}], "db2"
        swt swt2 swtn: m, "db2", 1
        iswt: [(v, w)], "db2"
        iswt2: [(m, (m, m, m))], "db2"
        iswtn: [{"a": v, "d": w}], "db2"
        cwt: v, [1, 2], "cmor1-1"
        downcoef upcoef: "a", v, "db2"
        *: m, "db2"
    """,
    "skimage.transform": """
        radon iradon: m
        resize: m, (5, 11)
        resize: m, (5, 11), 3, "constant", 0, False
        rotate: m, 20, False, None, 3, "constant", 0, False
        warp: m, a[:3, :3] / 9 + np.eye(3), {}, None, 1, "constant", 0, False
    """,
}

MODES = "constant edge wrap reflect symmetric nearest mirror grid-constant same valid full clip "
MODES += "mean median maximum minimum linear_ramp empty smooth antireflect line psd magnitude"
OFFSETS = "cval initial constant_values end_values prepend append to_end to_begin left right "
OFFSETS += "fill_value fillvalue default k X0 x0 offset bias nan"
OPTIONS = {
    **{name: [0, 1] for name in OFFSETS.split()},
    **{name: [0] for name in ("axis", "axisa", "time_axis")},
    **{
        name: [1, 3] for name in ("n", "N", "m", "nu", "der", "deriv", "level", "dx", "stat_length")
    },
    **{
        name: [False, True]
        for name in (
            *("keepdims", "density", "returned", "retstep", "full", "cov", "clip", "circle", "r"),
            *("overwrite_x", "overwrite_b", "overwrite_data", "copy", "include_initial", "per"),
            *("prefilter", "zero_phase", "return_onesided", "input_onesided", "transposed"),
            *("extrapolate", "inverse", "preserve_range", "anti_aliasing", "trim_approx", "lower"),
        )
    },
    "zi": [np.zeros(1), np.ones(1), np.ones((1, 2))],
    "dtype": [int, bool, np.float64, complex],
    "output": [int, np.float64, complex],
    "where": [np.arange(8) < 4],
    "mode": [*MODES.split(), lambda vector, *_: np.abs(vector, out=vector)],
    "padtype": [*MODES.split(), "odd", "even", None],
    "boundary": ["fill", "symm", "even", "odd", "constant", None],
    "reflect_type": ["odd"],
    "method": [
        "fft",
        "direct",
        "gust",
        "linear",
        "nearest",
        "slinear",
        "cubic",
        "pchip",
        "quintic",
        "cubic_legacy",
    ],
    "kind": ["nearest", "previous", "quadratic", "cubic"],
    "interpolation": ["nearest", "cubic"],
    "statistic": ["sum", "median", "std", "count", np.max],
    "bc_type": ["natural", "clamped", ((1, 1.0), (1, 0.0)), ([(1, 1.0)], [(1, 0.0)])],
    "detrend": ["linear", np.abs],
    "norm": ["ortho"],
    "order": [0, 1, 3, "F"],
    "type": [1, "constant"],
    "trans": [1, 2, "H"],
    "ftype": ["fir"],
    "s": [0, 0.5, None],
    "w": [np.linspace(1, 2, 8)],
    "weights": [np.linspace(1, 2, 8)],
    "lam": [None, 0.1],
    "lamb": [0, 1.0],
    "smoothing": [1.0],
    "ext": [1, 3],
    "period": [0.7],
    "rcond": [0.5],
}
