"""Delimited text is read as it is meant, or refused with its place and the deciding flag."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import logic
import matrices


def scalars(text):
    return [[logic.scalar(cell) for cell in row.split()] for row in text.split(";")]


@pytest.mark.parametrize(
    "text",
    [
        "1.5,-2\n3,4",
        "1.5;-2\r\n3;4\r\n",
        "1,5;−2\n3;4",
        "1,5\t-2\r3\t4",
        " 1,5  -2\n 3,0   4\n\n",
        '"1,5","-2"\n"3","4"',
        "sep=;\n1,5;-2\n3;4",
        "3/2, -2,\n3, 400%,",
        "1.5d0 -2E+00\n.3e1 4.",
        "# a comment\n1.5,-2  # another\n\n% a third\n3,4",
        "a,b\n1.5,-2\n3,4",
        "a,b\nx,1.5,-2\ny,3,4",
        "x,1.5,-2\ny,3,4",
        ",0,1\n0,1.5,-2\n1,3,4",
        '"","V1","V2"\n"1",1.5,-2\n"2",3,4',
        "Costs, by région\n\n,first one,second\nx,1.5,-2\ny,3,4\n,,",
        "Table 1;;\n;a;b\nx;1,5;-2\ny;3;4",
        '"two\nlines",b\n1.5,-2\n3,4',
        "| a | b |\n|---|--:|\n| 1.5 | -2 |\n| 3 | 4 |",
        "[1.5 -2; 3 4]",
        "[[ 1.5 -2. ]\n [ 3.   4. ]]",
        "A = np.array([[1.5, -2],\n  [3, 4]])",
        "{{3/2, -2}, {3, 4}}",
    ],
)
def test_layouts(read, text):
    assert read(text) == scalars("3/2 -2; 3 4")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(read, encoding):
    assert read("é;ü\r\n1,5;–2\r\n", encoding) == scalars("3/2 -2")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("5", "5"),
        ("1+2i,1-2j\n(1+2j),i", "1+2i 1-2i; 1+2i i"),
        ("1 + 2i  3", "1+2i 3"),
        (" (1+2j), (3-4j)\n (5+0j), (0+1j)", "1+2i 3-4i; 5 i"),
        ("100 002\n001 020", "100 2; 1 20"),
        ("x, 1\ny, 2", "1; 2"),
        ("Re(z),log(x)\n1,2", "1 2"),
        ("i,0\n0,-i", "i 0; 0 -i"),
        ("sqrt(2),√3,exp(i*pi/4),½", "sqrt(2) sqrt(3) (1+i)/sqrt(2) 1/2"),
        ('"1,234.5",2', "1234.5 2"),
        ("1.234,5;2", "1234.5 2"),
        ("0.1,123456789012345678901234567890", "1/10 123456789012345678901234567890"),
    ],
)
def test_numbers_are_exact(read, text, expected):
    rows = read(text)
    assert rows == scalars(expected)
    assert {entry.kind for row in rows for entry in row} == {"exact"}


@pytest.mark.parametrize("delimiter", " ,;\t")
@pytest.mark.parametrize("unit", [1, 1 - 2j])
@pytest.mark.parametrize("shape", [(1, 1), (1, 3), (3, 1), (2, 2), (40, 3)])
@pytest.mark.campaign(every=3)
def test_savetxt(tmp_path, delimiter, unit, shape):
    array = np.random.default_rng(0).normal(size=shape) * unit
    np.savetxt(tmp_path / "a.txt", array, delimiter=delimiter, header="a b", footer="end")
    for floats in (False, True):
        assert np.array_equal(matrices.load(tmp_path / "a.txt", floats=floats), array)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("1,234;2", {"decimal": "comma"}, "1.234 2"),
        ("1,234;2", {"decimal": "point"}, "1234 2"),
        ("1.000;2", {"decimal": "comma"}, "1000 2"),
        ("1,2;3,4", {"decimal": "comma"}, "1.2 3.4"),
        ("1,000\n2,000", {"delimiter": "comma"}, "1 0; 2 0"),
        ("1,5\n2\n3,25", {"decimal": "comma"}, "1.5; 2; 3.25"),
        ("1,000.5\n2,500.5", {"delimiter": "comma"}, "1 0.5; 2 500.5"),
        ("1 000,5\n2 250,5", {"delimiter": "space"}, "1 0.5; 2 250.5"),
        ("12 500 000", {"delimiter": "space"}, "12 500 0"),
        ("a 1,5\nb 2,5", {"delimiter": "space"}, "1.5; 2.5"),
        ("id,a\n1,2", {"labels": True}, "2"),
        ("id,a\n1,2", {"labels": False}, "1 2"),
        ("a,b\n7,1,2\n9,3,4", {"labels": True}, "1 2; 3 4"),
        ("x,1,2\nTotal,1,2", {"labels": True}, "1 2; 1 2"),
        ("a,b,Total\n1,2,3", {"header": True}, "1 2 3"),
        ("2019,2020\n1,2", {"header": True}, "1 2"),
        ("2019,2020\n1,2", {"header": False}, "2019 2020; 1 2"),
        ("name,1,2\nx,3,4", {"header": True}, "3 4"),
        ("2\n1 2\n3 4", {"skip": 1}, "1 2; 3 4"),
        ("a,-b\nb,a", {"symbolic": True}, "a -b; b a"),
    ],
)
def test_a_doubt_names_the_flag_that_decides(read, text, options, expected):
    with pytest.raises(matrices.MatrixError, match=f"--{next(iter(options))}"):
        read(text)
    assert read(text, **options) == scalars(expected)


@pytest.mark.parametrize(
    ("text", "options", "expected", "noted"),
    [
        ("1,5\n2,5", {}, "1 5; 2 5", False),
        ("price\n-1,5\n2,5e-3", {}, "-1 5; 2 0.005", True),
        ("1.000,5\n2,5%", {}, "1 5; 2 0.05", True),
        ("1,250,500", {}, "1 250 500", True),
        ("1,5\n2,5", {"delimiter": "comma"}, "1 5; 2 5", False),
        ("1,5\n2,5", {"decimal": "comma"}, "1.5; 2.5", False),
        ("1,250", {"delimiter": "space", "decimal": "point"}, "1250", False),
        ("a,b\n1,5\n2,5", {}, "1 5; 2 5", False),
        ("1, 5\n2, 5", {}, "1 5; 2 5", False),
        ("1,5\n2,-5", {}, "1 5; 2 -5", False),
        ("1,2,3", {}, "1 2 3", False),
        ("1\n2", {}, "1; 2", False),
    ],
)
def test_rows_that_could_each_be_one_number_get_a_note(
    read, caplog, text, options, expected, noted
):
    assert read(text, **options) == scalars(expected)
    assert ("--decimal comma" in caplog.text) == noted


def test_two_columns_get_that_note_unless_the_file_is_called_csv(tmp_path, caplog):
    (tmp_path / "table.txt").write_text("1,5\n2,5")
    assert matrices.load(tmp_path / "table.txt").tolist() == scalars("1 5; 2 5")
    assert "--decimal comma" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("a,b\n", "empty"),
        ("1,2\n3\n5,6", "row 2, column 2 is missing"),
        ("1,2\n3,4,5\n6,7", "row 2, column 3 is one too many"),
        ("1,2\n3,", "row 2, column 2: the cell is empty"),
        ('1\n""\n2', "row 2, column 1: the cell is empty"),
        ("a,b\n1,\n2,", "row 1, column 2: the cell is empty"),
        ("a\tb\n1.5\t\n2\t", "the header names 2 columns"),
        ("a,b\n1,5,2,5", "the header names 2 columns, but row 1 has 4 cells"),
        ("NaN,NaN\n1,2", "row 1, column 1: `NaN` is NaN"),
        ("1,2\n#N/A,4", "row 2, column 1"),
        ("1,2\n3,-inf", "row 2, column 2: `-inf` is not a finite number"),
        ("1,2\n3,4x", "row 2, column 2"),
        ("1,2\n3,4\nSource: a survey", "row 3"),
        ("Sqrt[2],SQRT(3)\n1,2", "row 1, column 1"),
        ("ln(2),1\nln(3),2", "row 1, column 1"),
        ("% mine\n%%MatrixMarket matrix coordinate real general\n2 2 1\n1 1 3", "not start with"),
        ("1,2-3", "row 1, column 2"),
        ("1,01/02", "row 1, column 2"),
        ("1,(2)", "in accounts"),
        ("1,1/2i", "above the bar or below"),
        ("1,1/0", "row 1, column 2: division by zero"),
        ("1,1e999999999", "row 1, column 2: .*limit"),
        ("1,5;2.5", "decimal comma, but row 1, column 2 has a decimal point"),
        ('"a,b\n1,2', "not closed"),
    ],
)
def test_faults(read, text, message):
    with pytest.raises(logic.Error, match=message):
        read(text)


@settings(max_examples=200)
@given(st.data(), st.integers(2, 4), st.sampled_from(",;\t "), st.booleans(), st.booleans())
def test_a_written_table_is_never_misread(read, data, width, delimiter, header, labels):
    numeral = st.sampled_from(["0", "1", "-3", "12", "0.5", "1.234", "-2.50", "1000", "1e-3"])
    rows = data.draw(st.lists(st.lists(numeral, min_size=width, max_size=width), min_size=1))
    mark = "." if delimiter == "," else data.draw(st.sampled_from(".,"))
    lines = [["r"] * labels + [text.replace(".", mark) for text in row] for row in rows]
    lines = [["c"] * len(lines[0])] * header + lines
    try:
        found = read("\n".join(map(delimiter.join, lines)))
    except matrices.MatrixError as doubt:
        assert "choose with" in str(doubt) or "--decimal" in str(doubt)
    else:
        assert found == [[logic.scalar(text) for text in row] for row in rows]


@settings(max_examples=400)
@given(
    st.lists(st.sampled_from([*"\n\n,,;\t |\"'[]()#%.-/=012ai", "ab", "1,2\n", '""'])).map("".join),
    st.fixed_dictionaries(
        {}, optional=dict.fromkeys(["header", "labels", "symbolic", "floats"], st.booleans())
    ),
)
def test_any_text_is_a_rectangle_or_an_error(read, text, options):
    try:
        rows = read(text, **options)
    except logic.Error as error:
        assert str(error)
    else:
        assert {len(row) for row in rows} == {len(rows[0])} != {0}


@pytest.mark.parametrize("options", [{}, {"labels": True}])
def test_a_short_first_row_is_named_though_another_has_only_its_label(read, options):
    with pytest.raises(matrices.MatrixError, match="row 1, column 2 is missing"):
        read("a,1\nb,1,2\nc,1,2\ne,1,2\nd\n", **options)
