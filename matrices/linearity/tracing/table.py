"""The primitives of NumPy and the libraries on it: all that a proof about them takes on trust.

What has no row here is not known to be linear. A row is `names: parameters -> results; flags`,
under the module or class that has those names, and the first row that fits a call is used.
Every row is tested on numbers, in tests/matrices/linearity/tracing/test_table.py.

A call fits if it gives only the listed parameters, and only starred ones depend on the input.

    x*  y*    linear in x and y together, so a constant in either is an offset
    a*  b**   linear in either while the other is fixed
    ~a*       for real scalars only
    t[1]*     in that item of a tuple
    ...a      any number of arguments; with *** each is a factor of its own
    a!        overwritten in places with the starred argument
    m=u|v     only with these values (or NumPy's functions; `number` and `function` stand
              for any); with ==, it must also be given
    _         a position that must stay empty

`out` and `output` are written, `dtype` is a cast, and `overwrite_*` spoils what is starred. No
other option may be a function. Each result is linear (*), constant (c) or nonlinear (n); by
default all are linear. A real result is linear for real scalars only. The flags:

    moves     only rearranges entries
    exact     only adds and multiplies, so it does not round integers
    floats    makes floats of integers first, so they do not wrap around
    entrywise is a ufunc: it casts first, and with `where` leaves entries unwritten
    conjugates  does just that
    each      treats each of its arguments apart
    fresh     its result is new memory, even if no argument is traced
    object    its result is an object that is linear in the data, and is used by its methods
    finite    holds only where the entries are finite
    shape     looks at shapes and dtypes alone
    pure      is not linear; but it has no effect, and its shape does not depend on the values
"""

_MIRRORS = "edge|wrap|reflect|symmetric"
_PADDINGS = f"constant|{_MIRRORS}"
_EXTENSIONS = f"{_PADDINGS}|smooth|antisymmetric|antireflect|line"
_ENDS = "not-a-knot|natural|clamped|periodic|None"
_GRID_METHODS = "linear|nearest|slinear|cubic_legacy|quintic_legacy|splinef2d"
_UFUNC = "out where casting order dtype subok"
_SERIES = {
    "polynomial": "poly",
    "chebyshev": "cheb",
    "legendre": "leg",
    "hermite": "herm",
    "hermite_e": "herme",
    "laguerre": "lag",
}

TABLE = {
    "numpy": f"""
        add subtract: x1* x2* {_UFUNC}; exact entrywise
        multiply: x1* x2** {_UFUNC}; exact entrywise
        matmul matvec: x1* x2** out casting order dtype; exact
        vecdot vecmat: ~x1* x2** out axis dtype; exact
        divide ldexp: x1* x2 {_UFUNC}; entrywise
        power float_power: x1* x2==1 {_UFUNC}; exact entrywise
        negative positive: x* {_UFUNC}; exact entrywise
        conjugate: ~x* {_UFUNC}; exact entrywise conjugates
        deg2rad rad2deg radians degrees: x* {_UFUNC}; entrywise
        real imag: ~val*; moves
        isnan isinf isfinite: x* -> c; finite
        nan_to_num: x* copy=True nan posinf neginf; finite moves
        asarray_chkfinite: a* dtype order; finite moves
        nansum: a* axis dtype out keepdims initial* where; finite exact
        nancumsum: a* axis dtype out; finite exact
        nanmean: a* axis dtype out keepdims where; finite floats

        array: object* dtype copy order subok ndmin; moves fresh
        asarray asanyarray: a* dtype order device copy; moves
        ascontiguousarray asfortranarray: a* dtype; moves
        require: a* dtype requirements; moves
        astype: x* dtype copy; moves
        copy: a* order subok; moves fresh
        float64 float32 complex128 complex64: x*; moves
        zeros ones empty: shape dtype order device; shape fresh
        eye: N M k dtype order; shape fresh
        identity: n dtype; shape fresh
        zeros_like ones_like empty_like: a* dtype order subok shape device; shape fresh
        full: shape fill_value* dtype order; moves fresh
        shape ndim iscomplexobj isrealobj isscalar iterable isfortran: a*; shape
        size: a* axis; shape
        common_type result_type shares_memory may_share_memory: ...arrays*; shape
        diag_indices_from: arr*; shape
        tril_indices_from triu_indices_from: arr* k; shape

        reshape: a* shape order newshape copy; moves
        ravel: a* order; moves
        transpose: a* axes; moves
        matrix_transpose fliplr flipud: m*; moves
        swapaxes: a* axis1 axis2; moves
        moveaxis: a* source destination; moves
        rollaxis: a* axis start; moves
        squeeze expand_dims flip unstack: a* axis; moves
        atleast_1d atleast_2d atleast_3d broadcast_arrays: ...arrays*; moves each
        meshgrid: ...xi* copy sparse indexing; moves each
        broadcast_to: array* shape subok; moves
        rot90: m* k axes; moves
        roll: a* shift axis; moves
        repeat: a* repeats axis; moves
        tile: A* reps; moves fresh
        resize: a* new_shape; moves
        take: a* indices axis out mode; moves
        take_along_axis: arr* indices axis; moves
        compress: condition a* axis out; moves
        extract: condition arr*; moves
        delete: arr* obj axis; moves
        insert: arr* obj values* axis; moves
        append: arr* values* axis; moves
        concatenate stack: arrays* axis out dtype casting; moves
        vstack hstack dstack column_stack block: tup* dtype; moves
        split array_split: ary* indices_or_sections axis; moves
        hsplit vsplit dsplit: ary* indices_or_sections; moves
        diag diagflat tril triu: v* k; moves
        diagonal: a* offset axis1 axis2; moves
        where: condition x* y*; moves
        select: condlist choicelist* default*; moves
        choose: a choices* out mode; moves
        pad: array* pad_width mode={_PADDINGS} constant_values*; moves
        pad: array* pad_width mode=reflect|symmetric|mean|linear_ramp reflect_type stat_length
            end_values*
        copyto: dst! src* casting where; moves
        put: a! ind v* mode; moves
        place putmask: arr! mask values*; moves
        fill_diagonal: a! val* wrap; moves
        put_along_axis: arr! indices values* axis; moves

        sum: a* axis dtype out keepdims initial* where; exact
        cumsum cumulative_sum: a* axis dtype out include_initial; exact
        mean: a* axis dtype out keepdims where; floats
        average: a* axis weights returned=False keepdims; floats
        trace: a* offset axis1 axis2 dtype out; exact
        diff: a* n axis prepend* append*; exact
        ediff1d: ary* to_end* to_begin*; exact
        gradient: f* ...varargs axis edge_order; floats
        trapezoid trapz: y* x dx axis
        interp: x xp fp* left* right* period; floats
        linspace: start* stop* num endpoint retstep=False dtype axis
        bincount: x weights* minlength; floats
        histogram: a bins range density=None|False weights* -> *c
        histogram2d: x y bins range density=None|False weights* -> *cc
        histogramdd: sample bins range density=None|False weights* -> *c
        dot outer: a* b** out; exact
        inner kron: a* b**; exact
        vdot: ~a* b**; exact
        tensordot: a* b** axes; exact
        cross: a* b** axisa axisb axisc axis; exact
        einsum: ...operands*** out optimize dtype order casting; exact
        convolve: a* v** mode; exact
        correlate: a* ~v** mode; exact
        polyfit: x y* deg rcond full=False w cov=False; floats
        polyval: p* x; exact
        polyder: p* m; exact
        polyint: p* m k*
        polyadd polysub: a1* a2*; exact
        poly1d: c_or_r* r=False; object

        max min amax amin nanmax nanmin ptp any all argmax argmin: a axis out keepdims; pure
        std var nanstd nanvar prod: a axis dtype out ddof keepdims; pure
        median nanmedian: a axis out _ keepdims; pure
        percentile quantile: a q axis out _ method keepdims; pure
        count_nonzero: a axis keepdims; pure
        sort argsort: a axis kind; pure
        cumprod: a axis; pure
        clip: a a_min a_max out min max; pure
        round around: a decimals out; pure
        isclose allclose: a b rtol atol equal_nan; pure
        array_equal: a1 a2; pure
        angle sinc isreal iscomplex: z; pure
    """,
    "numpy.poly1d": "__call__: self* val \n deriv: self* m; object",
    "numpy.add": """
        reduce: array* axis dtype out keepdims initial* where; exact
        accumulate: array* axis dtype out; exact
        reduceat: array* indices axis dtype out; exact
        outer: a* b*; exact
        at: a! indices b*; exact
    """,
    "numpy.subtract": """
        reduce accumulate: array* axis; exact
        outer: a* b*; exact
        at: a! indices b*; exact
    """,
    "numpy.multiply": "outer: a* b**; exact",
    "numpy.ndarray": """
        __getitem__: self* index; moves
        __setitem__: self! index value*; moves
        fill: self! value*; moves
        put: self! indices values* mode; moves
        copy flatten: self* order; moves fresh
        astype: self* dtype order casting subok copy; moves fresh
        ravel: self* order; moves
        view: self* dtype; moves
        reshape: self* ...shape order copy; moves
        transpose swapaxes item: self* ...axes; moves
        tolist: self*; moves
        squeeze: self* axis; moves
        diagonal: self* offset axis1 axis2; moves
        repeat: self* repeats axis; moves
        take: self* indices axis out mode; moves
        compress: self* condition axis out; moves
        conj conjugate: ~self*; moves conjugates
        sum: self* axis dtype out keepdims initial* where; exact
        cumsum: self* axis dtype out; exact
        mean: self* axis dtype out keepdims where; floats
        trace: self* offset axis1 axis2 dtype out; exact
        dot: self* b** out; exact
        setflags: self* write; shape
        max min any all argmax argmin: self axis out keepdims; pure
        std var prod: self axis dtype out ddof keepdims; pure
        clip: self min max out; pure
        round: self decimals out; pure
        argsort cumprod: self axis; pure
    """,
    "numpy.lib.stride_tricks": """
        sliding_window_view: x* window_shape axis subok writeable; moves
        as_strided: x* shape strides subok writeable; moves
    """,
    "numpy.fft": """
        fft ifft: a* n axis norm out; floats
        rfft irfft hfft ihfft: ~a* n axis norm out; floats
        fft2 ifft2 fftn ifftn: a* s axes norm out; floats
        rfft2 irfft2 rfftn irfftn: ~a* s axes norm out; floats
        fftshift ifftshift: x* axes; moves
    """,
    "numpy.linalg": """
        solve: a b*; floats
        tensorsolve: a b* axes; floats
        lstsq: a b* rcond -> *ncc; floats
        multi_dot: arrays*** out; exact
        matmul outer: x1* x2**; exact
        tensordot: x1* x2** axes; exact
        cross: x1* x2** axis; exact
        vecdot: ~x1* x2** axis; exact
        trace: x* offset dtype; exact
        diagonal: x* offset; moves
        norm: x ord axis keepdims; pure
        det inv: a; pure
    """,
    **{
        f"numpy.polynomial.{module}": f"""
            {name}val: x c* tensor
            {name}val2d {name}grid2d: x y c*
            {name}fit: x y* deg rcond full=False w
            {name}der: c* m scl axis
        """
        for module, name in _SERIES.items()
    },
    "numpy.polynomial": """
        Polynomial Chebyshev Legendre Hermite HermiteE Laguerre: coef* domain window; object
    """,
    "numpy.polynomial.Polynomial": """
        fit: self x y* deg domain rcond full=False w window; object
        __call__: self* arg
        deriv: self* m; object
    """,
    "scipy._lib._array_api": "array_namespace: ...arrays* sparse_ok; shape",
    "scipy.fft": """
        fft ifft: x* n axis norm overwrite_x workers; floats
        rfft irfft hfft ihfft: ~x* n axis norm overwrite_x workers; floats
        fft2 ifft2 fftn ifftn: x* s axes norm overwrite_x workers; floats
        rfft2 irfft2 rfftn irfftn hfft2 ihfft2 hfftn ihfftn:
            ~x* s axes norm overwrite_x workers; floats
        dct idct dst idst: x* type n axis norm overwrite_x workers orthogonalize; floats
        dctn idctn dstn idstn: x* type s axes norm overwrite_x workers orthogonalize; floats
        fht ifht: ~a* dln mu offset bias
        fftshift ifftshift: x* axes; moves
    """,
    "scipy.fftpack": """
        fft ifft: x* n axis overwrite_x; floats
        rfft irfft: ~x* n axis overwrite_x; floats
        fft2 ifft2 fftn ifftn: x* shape axes overwrite_x; floats
        dct idct dst idst: x* type n axis norm overwrite_x; floats
        dctn idctn dstn idstn: x* type shape axes norm overwrite_x; floats
        diff: x* order period
        hilbert ihilbert: x*
        shift: x* a period
    """,
    "scipy.signal": f"""
        convolve: in1* in2** mode method
        correlate: in1* ~in2** mode method
        fftconvolve oaconvolve: in1* in2** mode axes
        convolve2d: in1* in2** mode boundary fillvalue=0
        correlate2d: in1* ~in2** mode boundary fillvalue=0
        sepfir2d: ~input* hrow hcol
        choose_conv_method: in1* in2* mode; shape
        lfilter: b a x* axis zi*
        lfilter: b* a x axis
        lfiltic: b a y* x*
        filtfilt: b a x* axis padtype padlen method irlen
        sosfilt: sos x* axis zi*
        sosfiltfilt: sos x* axis padtype padlen
        deconvolve: signal* divisor
        hilbert: ~x* N axis
        hilbert2: ~x* N axes
        decimate: x* q n ftype axis zero_phase
        detrend: data* axis type bp overwrite_data
        resample: x* num t=None axis window domain
        resample: x* num t axis window domain -> *c
        resample_poly: x* up down axis window padtype={_EXTENSIONS}|mean cval*
        upfirdn: h x* up down axis mode={_EXTENSIONS} cval*
        upfirdn: h* x up down axis
        savgol_filter: ~x* window_length polyorder deriv delta axis mode cval*
        stft: x* fs window nperseg noverlap nfft detrend return_onesided boundary padded axis
            scaling -> cc*
        istft: Zxx* fs window nperseg noverlap nfft input_onesided boundary time_axis freq_axis
            scaling -> c*
        spectrogram: x* fs window nperseg noverlap nfft detrend return_onesided scaling axis
            mode==complex -> cc*
        czt: x* m w a axis
        zoom_fft: x* fn m fs endpoint axis
        cspline1d qspline1d: ~signal* lamb=0
        cspline1d_eval qspline1d_eval: ~cj* newx dx x0
        freqz: b* a worN whole _ fs include_nyquist -> c*
        lsim: system ~U* T ~X0* interp -> c**
        dlsim: system ~u* t ~x0* -> c**
    """,
    "scipy.signal.ShortTimeFFT": """
        stft: self x* p0 p1 k_offset padding axis
        istft: self S* k0 k1 f_axis t_axis
    """,
    "scipy.signal.CZT": "__call__: self x* axis",
    "scipy.ndimage": """
        convolve correlate: input* weights output mode cval* origin axes
        convolve1d correlate1d: input* weights axis output mode cval* origin
        gaussian_filter: input* sigma order output mode cval* truncate radius axes
        gaussian_filter1d: input* sigma axis order output mode cval* truncate radius
        gaussian_laplace: input* sigma output mode cval* axes truncate
        laplace: input* output mode cval* axes
        prewitt sobel: input* axis output mode cval*
        uniform_filter: input* size output mode cval* origin axes
        uniform_filter1d: input* size axis output mode cval* origin
        fourier_gaussian: input* sigma n axis output
        fourier_shift: input* shift n axis output
        fourier_uniform fourier_ellipsoid: input* size n axis output
        affine_transform: input* matrix offset output_shape output order mode cval* prefilter
        map_coordinates: input* coordinates output order mode cval* prefilter
        rotate: input* angle axes reshape output order mode cval* prefilter
        shift: input* shift output order mode cval* prefilter
        zoom: input* zoom output order mode cval* prefilter grid_mode
        spline_filter: input* order output mode
        spline_filter1d: input* order axis output mode
        generic_filter: ~input* function=mean|sum size footprint output mode cval* origin
        sum sum_labels mean: input* labels index
    """,
    "scipy.linalg": """
        solve: a b* lower overwrite_a overwrite_b check_finite assume_a transposed
        solve_banded: l_and_u ab b* overwrite_ab overwrite_b check_finite
        solveh_banded: ab b* overwrite_ab overwrite_b lower check_finite
        solve_circulant: c b* singular tol caxis baxis outaxis
        solve_triangular: a b* trans lower unit_diagonal overwrite_b check_finite
        solve_toeplitz: c_or_cr b* check_finite
        matmul_toeplitz: c_or_cr x* check_finite workers
        lstsq: a b* cond overwrite_a overwrite_b check_finite lapack_driver -> *ncc
        lu_solve: lu_and_piv b* trans overwrite_b check_finite
        cho_solve cho_solve_banded: c_and_lower b* overwrite_b check_finite
        solve_sylvester: a b q*
        solve_continuous_lyapunov solve_discrete_lyapunov: a q* method
        expm_frechet: A E* method compute_expm==False check_finite
        expm_frechet: A E* method compute_expm=True check_finite -> c*
        toeplitz: ~c* r=None; moves
        toeplitz hankel: c* r*; moves
        circulant: c*; moves
        block_diag: ...arrs*; moves
        convolution_matrix: a* n mode; moves
        khatri_rao: a* b**
        norm: a ord axis keepdims; pure
    """,
    "scipy.linalg.blas": """
        dgemv zgemv: alpha a x*
        dgemm zgemm: alpha a* b**
        ddot: x* y**
    """,
    **{
        f"scipy.sparse.{kind}": """
            __matmul__ __rmatmul__ __mul__ __rmul__ dot: self other*
            __matmul__ dot: self* other**
            toarray todense: self*
            sum mean: self* axis
            diagonal: self* k
            tocsr tocsc: self*; object
        """
        for kind in ("csr_array", "csr_matrix", "coo_array", "dia_array", "dok_array")
    },
    "scipy.sparse": """
        coo_array coo_matrix csr_array csr_matrix csc_array csc_matrix: arg1[0]* shape; object
        diags diags_array: diagonals* offsets shape format; object
    """,
    "scipy.sparse.linalg": """
        spsolve: A b* permc_spec use_umfpack
        spsolve_triangular: A b* lower overwrite_A overwrite_b unit_diagonal
        expm_multiply: A B* start stop num endpoint traceA
    """,
    "scipy.sparse.linalg.SuperLU": "solve: self rhs* trans",
    "scipy.spatial.transform.Rotation": "apply: self ~vectors* inverse",
    "scipy.integrate": """
        trapezoid simpson: y* x dx axis
        cumulative_trapezoid cumulative_simpson: y* x dx axis initial*
        romb: y* dx axis
    """,
    "scipy.stats": "binned_statistic: x values* statistic=mean|sum bins range -> *cc",
    "scipy.interpolate": f"""
        interp1d: x y* kind axis copy bounds_error fill_value* assume_sorted; object
        CubicSpline: x y* axis bc_type={_ENDS} extrapolate; object
        CubicHermiteSpline: x y* dydx* axis extrapolate; object
        make_interp_spline: x y* k t bc_type={_ENDS} axis check_finite; object
        make_lsq_spline: x y* t k w axis check_finite method; object
        make_smoothing_spline: x ~y* w lam==number axis; object
        BSpline: t c* k extrapolate axis; object
        PPoly: c* x extrapolate axis; object
        UnivariateSpline: x ~y* w bbox k s==0 ext check_finite; object
        InterpolatedUnivariateSpline: x ~y* w bbox k ext check_finite; object
        LSQUnivariateSpline: x ~y* t w bbox k ext check_finite; object
        RectBivariateSpline: x y ~z* bbox kx ky s=0; object
        RegularGridInterpolator:
            points values* method={_GRID_METHODS} bounds_error fill_value*; object
        LinearNDInterpolator: points values* fill_value* rescale; object
        NearestNDInterpolator: x y* rescale; object
        RBFInterpolator: y d* neighbors smoothing kernel epsilon degree; object
        BarycentricInterpolator KroghInterpolator: xi yi* axis rng; object
        interpn: points values* xi method={_GRID_METHODS} bounds_error fill_value*
        griddata: points values* xi method=linear|nearest fill_value* rescale
        barycentric_interpolate: xi yi* x axis der rng
        krogh_interpolate: xi yi* x der axis
        splrep: x ~y* w=None xb xe k task=0 s=0|None t _ per -> c*c
        splev: x ~tck[1]* der ext
        splint: a b ~tck[1]*
    """,
    **{
        f"scipy.interpolate.{kind}": """
            __call__: self* x nu extrapolate
            derivative antiderivative: self* nu; object
            integrate: ~self* a b extrapolate
        """
        for kind in ("PPoly", "BSpline")
    },
    "scipy.interpolate.UnivariateSpline": """
        __call__: self* x nu ext
        derivative antiderivative: self* n; object
        integral: self* a b
        get_coeffs: self*
    """,
    "scipy.interpolate.RectBivariateSpline": """
        __call__: self* x y dx dy grid
        ev: self* xi yi dx dy
        integral: self* xa xb ya yb
    """,
    "scipy.interpolate.RegularGridInterpolator": f"__call__: self* xi method={_GRID_METHODS}",
    **{
        f"scipy.interpolate.{kind}": "__call__: self* ...x"
        for kind in (
            *("interp1d", "LinearNDInterpolator", "NearestNDInterpolator", "RBFInterpolator"),
            *("BarycentricInterpolator", "KroghInterpolator"),
        )
    },
    "pywt": """
        dwt: data* wavelet mode axis; floats
        idwt: cA* cD* wavelet mode axis; floats
        dwt2 dwtn: data* wavelet mode axes; floats
        idwt2 idwtn waverec2 waverecn: coeffs* wavelet mode axes; floats
        wavedec: data* wavelet mode level axis; floats
        waverec: coeffs* wavelet mode axis; floats
        wavedec2 wavedecn: data* wavelet mode level axes; floats
        swt: data* wavelet level start_level axis trim_approx norm; floats
        swt2 swtn: data* wavelet level start_level axes trim_approx norm; floats
        iswt: coeffs* wavelet norm axis; floats
        iswt2: coeffs* wavelet norm axes; floats
        iswtn: coeffs* wavelet axes norm; floats
        cwt: data* scales wavelet sampling_period method axis precision -> *c
        downcoef: part data* wavelet mode level; floats
        upcoef: part coeffs* wavelet level take; floats
    """,
    # The rest of scikit-image is followed down to SciPy. Clipping to the range of the input
    # changes nothing when each output is a mean of inputs.
    "skimage.transform": f"""
        radon: ~image* theta circle preserve_range
        iradon: ~radon_image* theta output_size filter_name interpolation circle preserve_range
        resize: ~image* output_shape order=None|0|1 mode={_MIRRORS} cval=0 clip preserve_range
            anti_aliasing anti_aliasing_sigma
        rotate: ~image* angle resize center order mode cval* clip==False preserve_range
        warp: ~image* inverse_map=function map_args output_shape order mode cval* clip==False
            preserve_range
        resize: ~image* output_shape order mode cval* clip==False preserve_range anti_aliasing
            anti_aliasing_sigma
    """,
}
