"""What other programs print and save as text is read as they meant it, or refused."""
# ruff: noqa: E501

import ast
import json
import re
from pathlib import Path

import numpy as np
import pytest

import logic
import matrices

SAVED = Path(__file__).with_name("saved")
EXPECTED = json.loads((SAVED / "expected.json").read_text())


def scalars(text):
    return [[logic.scalar(cell) for cell in row.split()] for row in text.split(";")]


def octave(kind, body, name="A"):
    return f"# name: {name}\n# type: {kind}\n{body}\n\n\n"


def latex(body, before="", after=""):
    return rf"{before}\begin{{pmatrix}}{body}\end{{pmatrix}}{after}"


def harwell(kind, sizes, formats, *blocks):
    lengths = [block.count("\n") + 1 for block in blocks]
    counts = [sum(lengths), *lengths, 0][:4]
    numbers = ("".join(f"{n:14}" for n in line) for line in (counts, [*sizes, 0]))
    return "\n".join(["A title", next(numbers), f"{kind:14}{next(numbers)}", formats, *blocks])


@pytest.mark.parametrize("floats", [False, True])
@pytest.mark.parametrize("name", EXPECTED)
def test_saved_files(name, floats, caplog):
    rows, key = EXPECTED[name]["matrix"], EXPECTED[name].get("key")
    if rows is None or key:
        with pytest.raises(matrices.MatrixError, match="--key" if key else "left out"):
            matrices.load(SAVED / name)
    if rows is not None:
        found = matrices.load(SAVED / name, key=key, floats=floats).tolist()
        found, rows = ([list(map(complex, row)) for row in side] for side in (found, rows))
        np.testing.assert_allclose(found, rows, rtol=1e-14, strict=True)
    assert not caplog.text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        # Python
        ("import numpy as np\ns = 1 / np.sqrt(4)\nH = np.array([[s, s], [s, -s]])  # H", "1/2 1/2; 1/2 -1/2"),
        ("np.array([[1, 1], [1, -1]]) / math.sqrt(4)", "1/2 1/2; 1/2 -1/2"),
        ("0.5 * np.array([[2, 4]], dtype=np.int8).T", "1; 2"),
        ("np.array([1, 2, 3, 4]).reshape(2, -1)", "1 2; 3 4"),
        ("[[np.float64(1.5), np.e], [complex(0, 1), Decimal('0.1')]]", "3/2 exp(1); i 1/10"),
        ("((1, 2), (3, 4))", "1 2; 3 4"),
        ("[(1, 2),\n (3, 4),\n]", "1 2; 3 4"),
        ('[["1/3", "2"], [3, 4]]', "1/3 2; 3 4"),
        ("np.array([1, 2,\n  3, 4], float)", "1 2 3 4"),
        ("[1.  1.5\n 2. ]", "1 1.5 2"),
        ("[1, 2]\n[3, 4]", "1 2; 3 4"),
        ("[[ True False]\n [False  True]]", "1 0; 0 1"),
        ("[1. +2.j 3.5-1.j]", "1+2i 3.5-i"),
        (">>> A\narray([[1, 2]], shape=(1, 2))", "1 2"),
        ("Out[3]:\ntensor([[1., 2.]], device='cuda:0', grad_fn=<AddBackward0>)", "1 2"),
        ("Array([[1., 2.]], dtype=bfloat16, weak_type=True)", "1 2"),
        ("np.matrix('1 2; 3 4')", "1 2; 3 4"),
        ("     0  1\n0  1.5  2\n1  3.0  4", "3/2 2; 3 4"),
        ("   a  \\\n3  1   \n7  3   \n\n   b  \n3  2  \n7  4  \n\n[2 rows x 2 columns]", "1 2; 3 4"),
        ("0    1.5\n1    3.0\nName: x, dtype: float64", "3/2; 3"),
        ("<COOrdinate sparse array of dtype 'int64'\n\twith 1 stored elements and shape (2, 2)>\n  Coords\tValues\n  (0, 1)\t5", "0 5; 0 0"),
        # SymPy
        ("Matrix([1, E])", "1; exp(1)"),
        ("Matrix(2, 2, [1, Rational(1, 2), S(1)/3, 2**2])", "1 1/2; 1/3 4"),
        ("MutableDenseMatrix([[Mul(Integer(-1), Pow(Integer(2), Rational(1, 2)))]])", "-sqrt(2)"),
        ("⎡1   1/2    ⎤\n⎢           ⎥\n⎣√2  1 + 2⋅ⅈ⎦", "1 1/2; sqrt(2) 1+2i"),
        # MATLAB and Octave
        ("% Pauli\nY = [0 -1i; 1i 0];", "0 -i; i 0"),
        ("[1 - 2, 3]", "-1 3"),
        ("[1 -2\n 3 4]", "1 -2; 3 4"),
        ("A = [1, 2, ...\n 3; 4, 5, 6]", "1 2 3; 4 5 6"),
        ("1/sqrt(4) * [1i 2]'", "-i/2; 1"),
        ("[[1 2]; [3 4]]", "1 2; 3 4"),
        ("[5% 1e2]", "1/20 100"),
        ("A =\n\n[1, pi]\n[2, 3]", "1 pi; 2 3"),
        (">> A\nA =\n\n  2×2 int32 matrix\n\n   1   2\n   3   4\n\n>> ", "1 2; 3 4"),
        ("A =\n\nDiagonal Matrix\n\n   1   0\n   0   2\n", "1 0; 0 2"),
        ("A =\n 1.0e-03 *\n Columns 1 through 2\n 1 2\n Column 3\n 3", "0.001 0.002 0.003"),
        ("Compressed Column Sparse (rows = 2, cols = 2, nnz = 1 [25%])\n\n  (1, 2) -> 5", "0 5; 0 0"),
        ("x = 5", "5"),
        (octave("complex scalar", "(1,-2)"), "1-2i"),
        (octave("permutation matrix", "# size: 3\n# orient: r\n2\n3\n1"), "0 1 0; 0 0 1; 1 0 0"),
        (octave("diagonal matrix", "# rows: 1\n# columns: 2\n7"), "7 0"),
        (octave("range", "# base, limit, increment\n5 0 -2"), "5 3 1"),
        (octave("scalar struct", "# ndims: 2\n 1 1\n# length: 1", "s") + octave("scalar", "1", "field") + octave("scalar", "2"), "2"),
        # R
        ("  x y\na 1 2\nb 3 4", "1 2; 3 4"),
        ("     x y\n[1,] 1 2", "1 2"),
        ("[1] 1 2\n[3] 3", "1 2 3"),
        ("m <- matrix(c(1, 2, 3, 4), nrow = 2)", "1 3; 2 4"),
        ("matrix(1:4, 2, 2, byrow = TRUE)", "1 2; 3 4"),
        ('structure(c(1L, 2L), dim = 2:1, dimnames = list(c("a", "b"), NULL))', "1; 2"),
        ("cbind(c(1, 2), c(3, 4))", "1 3; 2 4"),
        ('2 x 2 sparse Matrix of class "dgCMatrix"\n        \n[1,] 1 .\n[2,] . 2', "1 0; 0 2"),
        ('"V1","V2"\nTRUE,FALSE', "1 0"),
        # Julia
        ("julia> v\n2-element Vector{Rational{Int64}}:\n 1//2\n 3", "1/2; 3"),
        ("2×2 Diagonal{Int64, Vector{Int64}}:\n 1  ⋅\n ⋅  2", "1 0; 0 2"),
        ("1×2 adjoint(::Vector{UInt8}) with eltype UInt8:\n 0x01  0x10", "1 16"),
        ("ComplexF32[1.0f0 + 2.0f-1im 3.0f0 - 1.0f0im]", "1+0.2i 3-i"),
        ("Complex{Rational{Int64}}[1//2 + 1//3*im 2]", "1/2+i/3 2"),
        ("1.0f-5\t2.0f0\n1//2\t3", "0.00001 2; 1/2 3"),
        # Mathematica
        ("(* Created with the Wolfram Language *)\n{{2 I, 1/2 Pi}, {E^(I Pi), 1.5`20*^2}}", "2i pi/2; -1 150"),
        ("Out[1]= 1/Sqrt[4] {{1, Complex[0,1]},\n {Rational[1,3], \\[Pi]}} // MatrixForm", "1/2 i/2; 1/6 pi/2"),
        ("{{2 Pi}, {3 Pi}}", "2*pi; 3*pi"),
        ("{{1 -2}, {3 4}}", "1 -2; 3 4"),
        ('"1/Sqrt[2]",Pi\nE,0', "1/sqrt(2) pi; exp(1) 0"),
        # Fortran
        (" (1.00000000,-2.00000000)  (  0.5    , 0.25-101)", "1-2i 0.5+0.25e-101*i"),
        (harwell("RSA", (2, 2, 2), "(3I1) (2I1) (1P,2D8.1)", "133", "12", "-1.5D+00-2.0D+00"), "-1.5 -2; -2 0"),
        (harwell("cha", (2, 2, 1), "(3I2) (1I2) (2E8.1)", " 1 2 2", " 2", " 1.0E+00 2.0E+00"), "0 1-2i; 1+2i 0"),
        (harwell("PRA", (1, 2, 1), "(3I2) (1I2)", " 1 1 2", " 1"), "0 1"),
        # LaTeX
        (latex(r"1 & 1 \\[2pt] 1 & -1 \\", r"Let $H = \frac1{\sqrt 4}", "$, a gate."), "1/2 1/2; 1/2 -1/2"),
        (latex(r"\cos\pi & e^{i\pi/2} & 2\sqrt[3]{8} & 1.5 \times 10^{-2}"), "-1 i 4 0.015"),
        (latex(r"\sin^2\frac{\pi}{4} & -\tfrac12 i % a remark" "\n", r"\[", r"^\dagger.\]"), "1/2; i/2"),
        (r"\left[\begin{array}{c|c} 1 & 0{,}5 \\ \hline 3 & 4 \end{array}\right]", "1 1/2; 3 4"),
        (r"\begin{tabular}{lrr}\toprule & a & b \\ \midrule x & $\frac{1}{2}$ & 2 \\ \bottomrule\end{tabular}", "1/2 2"),
    ],
)  # fmt: skip
def test_notations(read, text, expected):
    assert read(text) == scalars(expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[[a, 1], [b, 2]]", "row 1, column 1: `a` is not a number"),
        ("{{Foo[3], 1}, {2, 3}}", "call of Foo"),
        ("np.diag([1, 2])", "call of np.diag"),
        ("np.array([[1.5]], dtype=int)", "not a value of the type int"),
        ("np.array([[7 // 2]])", "rounds down"),
        ("np.array([[1, 2]], order='F', ndmin=3)", "not understood"),
        ("np.array([[1]]) + 1", "only be multiplied"),
        ("csr_matrix((3, 4))", "not understood"),
        ("[[0, 1]] * 2", "repeat"),
        ("[[[1, 2]], [[3, 4]]]", "2 dimensions"),
        ("[[1, 2], [3]]", "row 2, column 2 is missing"),
        ("[[1, 2], [3, 4]", "expected"),
        ("A = [\n1 2\n3 4", "expected"),
        ("[[1, 2] [3, 4]]", "blocks"),
        ("[1, , 2]", "missing"),
        ("[1 -2, 3]", "both commas and spaces"),
        ("[1:3; 4:6]", "found `:`"),
        ("[1 2; 3 4]\nA(1, 2) = 5", "expected"),
        ("[[1. nan]]", "NaN"),
        ("[0.5 0.25 ...\n 1.5 2.5]", "left out"),
        ("{{1, 2}, {3, 4}} // Inverse", "number"),
        ("[" * 1000, "limit"),
        ("⎡√2⎤\n⎢──⎥\n⎣2 ⎦", "expected a number"),
        ("⎡ 2⎤\n⎣3 ⎦", "several lines"),
        ("     0  ...  9\n0  1.5  ...  2\n\n[1 rows x 10 columns]", "left out"),
        ("9×9 Matrix{Int64}:\n 1  …  2\n ⋮  ⋱  ⋮", "left out"),
        ("3×2 Matrix{Int64}:\n 1  2\n 3  4", "claims 3 rows"),
        ('     [,1]\n[1,]    1\n [ reached getOption("max.print") -- omitted 2 rows ]', "left entries out"),
        ("ans(:,:,1) =\n 1 2\nans(:,:,2) =\n 3 4", "2 dimensions"),
        ("A =\n\nans(:,:,1) =\n 1 2\nans(:,:,2) =\n 3 4", "2 dimensions"),
        ("A =\n Columns 1 and 2:\n 1 2\n Column 4:\n 3", "do not follow"),
        ("A =\n   (1,1)   5\n   (2,2)   6", "not its size"),
        ("matrix(c(1, 2, 3), 2, 2)", "do not fill"),
        ("rbind(" + "1:99999, " * 9 + "1:99999)", "limit"),
        ("Matrix([[Symbol('A', commutative=False)]])", "not understood"),
        ("[1,000; 2,000]", "one number with a comma"),
        ("a,b,\n5,6,0\n7,8,1", "numbers of the rows"),
        ("3*0.00000000 1.0", "not a number"),
        (octave("quaternion", "1 2 3 4"), "`quaternion` is not that of a matrix"),
        (octave("matrix", "# rows: 2\n# columns: 2\n 1 2"), "claims 4 entries"),
        (octave("matrix", "# ndims: 3\n 1 1 2\n 1\n 2"), "2 dimensions"),
        (octave("range", "1 1e7 1"), "limit"),
        (octave("sparse matrix", "# nnz: 0\n# rows: 99999999999\n# columns: 1"), "limit"),
        (harwell("RUE", (1, 1, 1), "(2I2) (1I2) (1E8.1)", " 1 2", " 1", " 1.0"), "finite elements"),
        (harwell("RUA", (1, 1, 1), "(2I2) (1I2) (1E8.1)", " 1 2", " 2", " 1.0"), "outside"),
        (latex(r"1 & \cdots & 2"), "left out"),
        (latex(r"1 & \\ & 2"), "expected a number"),
        (latex(r"2\frac{1}{2}"), "may be a product"),
        (latex(r"1\,000"), "may be a product"),
        (latex("1", after="^{-1}"), "end of the formula"),
        (latex("1", before="2 +"), "expected the matrix"),
        (latex(r"\foo"), r"found `\\foo`"),
    ],
)  # fmt: skip
@pytest.mark.campaign(every=2)
def test_refusals(read, text, message):
    with pytest.raises(logic.Error, match=message):
        read(text)


def suggested(advice):
    """The options of `load` that one piece of advice names."""
    pairs = re.findall(r"\((\w+)=([^()]+)\)", advice)
    return {name: ast.literal_eval(value) for name, value in pairs}


@pytest.mark.parametrize(
    ("text", "about", "expected"),
    [
        ("# size\n\n2\n1 2 3\n4 5 6", "title", "1 2 3; 4 5 6"),
        ("0,1\n0,5,6\n1,7,8", "names the columns", "5 6; 7 8"),
        (",10,20\n1,5,6\n2,7,8", "corner", "5 6; 7 8"),
        ("My matrix\n\n[[1, 2],\n [3, 4]]", "title", "1 2; 3 4"),
        ("first,second\n1,a\n2,b", "parameters", "1 a; 2 b"),
        (",one,two\nx,1,a\ny,2,b", "parameters", "1 a; 2 b"),
        ("A title\nfirst,second\na,b\nc,d", "parameters", "a b; c d"),
        ("{{a, Pi}, {E, 0}}", "parameters", "a pi; exp(1) 0"),
        (latex(r"\cos\theta & a_1 b"), "parameters", "cos(theta) a1*b"),
        ("[[np.log(1), 2]]", "round", "0f 2f"),
        ("[1,5 2,5; 3 4]", "decimal", "1.5 2.5; 3 4"),
        ("[1, 2,\n 3, 4]", "one list", "1 2 3 4"),
        ("[1, 2,\n 3, 4]", "is a row", "1 2; 3 4"),
        ("[1.  1.5\n 2.  2.5]", "one list", "1 1.5 2 2.5"),
        ("[1.  1.5\n 2.  2.5]", "is a row", "1 1.5; 2 2.5"),
        ("A = [1 2]\nB = [3 4]", "choose", "1 2"),
        ("A =\n 1 2\nB =\n 3 4", "choose", "1 2"),
        (latex("1", "$A = ", "$") + latex("2", " and $B = ", "$"), "choose", "1"),
        (latex("1", "The matrix\n"), "title", "1"),
        ('[["", "a"], ["x", 1]]', "drop", "1"),
    ],
)
def test_a_suggested_flag_leads_to_the_matrix(read, text, about, expected):
    with pytest.raises(matrices.MatrixError) as refusal:
        read(text)
    [advice] = [note for note in refusal.value.notes if about in note]
    assert read(text, **suggested(advice)) == scalars(expected)


@pytest.mark.parametrize(
    ("text", "plain", "other"),
    [
        ("a,b\n1,2", "1 2", "a b; 1 2"),
        ("theta 1\nphi 2", "1; 2", "theta 1; phi 2"),
        ("A title\nx1,x2\n1,2", "1 2", "x1 x2; 1 2"),
        ("Pi,E\n1,2", "1 2", "pi exp(1); 1 2"),
        ("0,1,2\n5,6,7", "0 1 2; 5 6 7", "5 6 7"),
    ],
)
def test_what_may_have_been_data_is_mentioned(read, caplog, text, plain, other):
    assert read(text) == scalars(plain)
    [note] = caplog.messages
    assert read(text, **suggested(note)) == scalars(other)
    assert caplog.messages == [note]


@pytest.mark.parametrize("text", ["price,count\n1,2", ",a,b\nx,1,2", "one,1\ntwo,2", "0,1\n1,0"])
def test_what_is_plain_is_not_mentioned(read, caplog, text):
    assert read(text)
    assert not caplog.text
