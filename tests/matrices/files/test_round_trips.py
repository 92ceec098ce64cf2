"""Written by a program and read back, a matrix is equal or refused."""

import bz2
import gzip
import io
import json
import lzma
import pprint

import numpy as np
import openpyxl
import pytest
import scipy.io
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import logic
import matrices
from linlam.render.matrix_formats import format_matrix
from matrices.matrix.intake import as_matrix


def saved(save):
    def write(array):
        file = io.BytesIO()
        save(file, array)
        return file.getvalue()

    return write


def workbook(file, array):
    book = openpyxl.Workbook()
    for row in array.tolist():
        book.active.append([str(x) if isinstance(x, complex) else x for x in row])
    book.save(file)


def harwell_boeing(array):
    file = io.StringIO()
    scipy.io.hb_write(file, sparse.csc_array(array))
    return file.getvalue()


def frame(array):
    return pytest.importorskip("pandas").DataFrame(array)


def exact(array):
    return sympy.Matrix(array.tolist()).applyfunc(lambda x: sympy.nsimplify(x, rational=True))


savetxt = saved(np.savetxt)
WRITERS = {
    "print": str,
    "repr": repr,
    "list": lambda array: pprint.pformat(array.tolist()),
    "list of rows": lambda array: repr(list(array)),
    "json": lambda array: json.dumps(array.tolist(), indent=1, default=str),
    "gzip": lambda array: gzip.compress(savetxt(array)),
    "bzip2": lambda array: bz2.compress(savetxt(array)),
    "xz": lambda array: lzma.compress(savetxt(array)),
    "mat 4": saved(lambda file, array: scipy.io.savemat(file, {"A": array}, format="4")),
    "mat 7": saved(lambda file, array: scipy.io.savemat(file, {"A": array}, do_compression=True)),
    "sparse mat": saved(lambda file, array: scipy.io.savemat(file, {"A": sparse.csc_array(array)})),
    "xlsx": saved(workbook),
    "harwell-boeing": harwell_boeing,
    "sparse print": lambda array: str(sparse.csr_array(array)),
    "pandas print": lambda array: frame(array).to_string(line_width=60),
    "pandas index": lambda array: frame(array).rename_axis("k").to_string(line_width=60),
    "pandas axes": lambda array: frame(array).rename_axis(index="k", columns="n").to_string(),
    "pandas xlsx": saved(lambda file, array: frame(array).to_excel(file)),
    "pandas csv": lambda array: frame(array).to_csv(),
    "sympy repr": lambda array: repr(exact(array)),
    "sympy latex": lambda array: sympy.latex(exact(array)),
    "sympy pretty": lambda array: sympy.pretty(exact(array), use_unicode=True, wrap_line=False),
    "mathematica": lambda array: sympy.mathematica_code(exact(array)),
    "octave": lambda array: sympy.octave_code(exact(array)),
    "julia": lambda array: sympy.julia_code(exact(array)),
    "latex": lambda array: format_matrix(as_matrix(array), "latex"),
}
MAY_BE_REFUSED = {"sympy pretty", "sparse print", "julia"}
NUMBERS = [
    st.integers(-120, 120),
    st.integers(-9000, 9000).map(lambda n: n / 8),
    st.sampled_from([0.0, 1.0, -2.5e-9, 3e12]),
    st.builds(complex, st.integers(-20, 20), st.integers(-9, 9).map(lambda n: n / 2)),
]


@st.composite
def arrays(draw):
    height, width = draw(st.integers(1, 4)), draw(st.sampled_from([1, 2, 3, 14]))
    pool = draw(st.lists(draw(st.sampled_from(NUMBERS)), min_size=1, max_size=5))
    return np.random.default_rng(draw(st.integers(0, 99))).choice(pool, (height, width))


@pytest.mark.parametrize("writer", WRITERS)
@settings(max_examples=25)
@given(array=arrays())
@pytest.mark.campaign(every=5)
def test_matrices(read, writer, array):
    if writer == "harwell-boeing":
        array = np.where(array.real, array.real, 1)
    if writer == "julia" and array.shape[1] == 1:
        array = array.repeat(2, axis=1)  # Its column is a plain list, which is read as a row.
    try:
        found = read(WRITERS[writer](array))
    except matrices.MatrixError:
        assert writer in MAY_BE_REFUSED
    else:
        found = [list(map(complex, row)) for row in found]
        np.testing.assert_allclose(found, array + 0j, rtol=1e-12, strict=True)


@pytest.mark.parametrize("write", [str, repr, lambda x: np.array2string(x, separator=", ")])
@pytest.mark.parametrize("unit", [1, -1000, 0.125, 1e-9, 1 - 0.5j])
@pytest.mark.campaign(every=8)
def test_a_wrapped_vector_is_one_row(read, write, unit):
    for length in range(1, 60):
        vector = np.arange(length) * unit
        [found] = read(write(vector))
        np.testing.assert_allclose(list(map(complex, found)), vector)


@pytest.mark.parametrize("form", ["latex", "csv", "table"])
def test_our_own_formats(read, form):
    rows = [
        ["1/sqrt(2)", "exp(i*pi/4)", "1e-30", "-2^(1/3)*3", "cos(pi/7)", "exp(1)"],
        ["conj(a)*b", "abs(a)", "a^b", "theta1*foo_bar'", "(a + 1)/(b - e)", "sin(2*a)^2"],
        ["0.1f", "1e-30f", "1.5f - 2f*i", "-1e300f", "é", "re(a)*sqrt(b + 1)"],
    ]
    matrix = as_matrix([row * 2 for row in rows[: 2 if form == "csv" else 3]])
    text = format_matrix(matrix, form)
    assert read(text, symbolic=True) == matrix.tolist()


@pytest.mark.parametrize("write", [repr, sympy.srepr, sympy.latex])
def test_formulas_of_sympy(read, write):
    a, theta = sympy.symbols("a1 theta")
    root = sympy.sqrt(2) * sympy.cos(theta) ** 2 / 2
    matrix = sympy.Matrix([[root, sympy.exp(-sympy.I * a), abs(a)], [a**-2, sympy.tanh(1), -a / 3]])
    assert read(write(matrix), symbolic=True) == as_matrix(matrix).tolist()


PIECES = [
    *"\n\n,,;  []{}()'\"-*/^.&0112ai",
    *["A =", "c(", "Matrix(", "matrix(", "dim=", ".reshape(", "1:2"],
    *[ "[1,]", "[,1]", "[1]", "[1, 2]"],
    *["2×2 Matrix{Int64}:\n", "Columns 1 and 2:\n", "(1,1) ", "1e3 *\n", "dtype: int64", "\\\\"],
    *["# name: A\n# type: ", "matrix\n", "range\n", "# ndims: 2\n", "# rows: 1\n# columns: 1\n"],
    *[r"\frac", r"\sqrt", r"\cos", r"\left(", "$", "_"],
]  # fmt: skip


@settings(max_examples=500)
@given(
    st.sampled_from(["%s", "[%s]", "A =\n%s", r"\begin{matrix}%s\end{matrix}", "array(%s)"]),
    st.lists(st.sampled_from(PIECES), max_size=10).map("".join),
    st.fixed_dictionaries({}, optional=dict.fromkeys(["labels", "symbolic"], st.booleans())),
)
def test_any_text_is_a_rectangle_or_an_error(read, frame, text, options):
    try:
        rows = read(frame % text, **options)
    except logic.Error as error:
        assert str(error)
    else:
        assert {len(row) for row in rows} == {len(rows[0])} != {0}
