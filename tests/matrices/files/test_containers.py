"""MATLAB files, workbooks and compressed files: choosing a part, damage, and the limits."""

import bz2
import datetime
import io
import struct
import zipfile
import zlib

import numpy as np
import openpyxl
import pytest
import scipy.io
from scipy import sparse

import logic
import matrices


def mat(compressed=False, **variables):
    file = io.BytesIO()
    scipy.io.savemat(file, variables, do_compression=compressed)
    return file.getvalue()


def xlsx(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def test_the_only_matrix_among_other_variables(read, caplog):
    data = mat(title="text", A=[[1, 2]], options={"a": 1})
    assert read(data) == [[1, 2]]
    assert "'A' is read" in caplog.text
    with pytest.raises(matrices.MatrixError, match="struct"):
        read(data, key="options")


def test_a_key_chooses_a_sheet(read):
    data = xlsx(first=[[1]], second=[["Costs"], [], [None, "a", "b"], ["x", 0.1, "1/3"]])
    assert read(data, key="second") == [[logic.scalar("1/10"), logic.scalar("1/3")]]
    with pytest.raises(matrices.MatrixError, match="sheets are 'first', 'second'"):
        read(data)


def test_a_sheet_of_prose_needs_no_key(read, caplog):
    assert read(xlsx(about=[["Some words"]], data=[[1, 2]])) == [[1, 2]]
    assert "'data' is read" in caplog.text


def test_numbers_in_a_sheet_have_no_decimal_mark(read):
    for options in ({}, {"decimal": "comma"}):
        assert read(xlsx(a=[[1.125, "2,5"]]), **options) == [[1.125, 2.5]]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(400), "v7.3.*HDF5"),
        (b"\x89HDF\r\n", "HDF5"),
        (b"\xd0\xcf\x11\xe0\xa1", "Excel"),
        (mat(A=np.ones((2, 2, 2))), "2 dimensions"),
        (mat(A=[[np.nan]]), "row 1, column 1 is nan"),
        (xlsx(a=[[1, "=A1*2"], [2, "=A2*2"]]), "row 1, column 2 .* no saved value"),
        (xlsx(a=[[1, 2], [3, None]]), "row 2, column 2: the cell is empty"),
        (xlsx(a=[[1, 2], [3, datetime.date(2020, 1, 2)]]), "row 2, column 2"),
        (xlsx(a=[]), "empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(read, data, message):
    with pytest.raises(matrices.MatrixError, match=message):
        read(data)


def test_limits_hold_once_unpacked(read, monkeypatch):
    claim = zlib.compress(struct.pack("<2I", 14, 2**30))
    book = io.BytesIO(xlsx(a=[[1]]))
    with zipfile.ZipFile(book, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings2.xml", " " * 10**6)
    monkeypatch.setattr(logic.limits, "INPUT_BYTES", 10**5)
    monkeypatch.setattr(matrices.limits, "TABLE_ENTRIES", 1000)
    for data in (
        mat() + struct.pack("<2I", 15, len(claim)) + claim,
        mat(A=sparse.csc_array((2**25, 1))),
        bz2.compress(b"1\n" * 10**5),
        book.getvalue(),
        xlsx(a=[{"XFD": 1}]),
    ):
        with pytest.raises(logic.LimitError):
            read(data)


@pytest.mark.parametrize(
    "data",
    [
        mat(A=[[1.5, 2j]]),
        mat(A=sparse.eye_array(2).tocsc()),
        mat(True, A=[[1]]),
        bz2.compress(b"1"),
    ],
    ids=["dense", "sparse", "compressed", "bzip2"],
)
@pytest.mark.campaign(every=2)
def test_damage_is_never_a_crash(read, tmp_path, data):
    for at in range(128 * (len(data) > 128), len(data)):
        with pytest.raises(logic.Error):
            read(data[:at])
        for byte in (b"\0", b"\x0b", b"\xff"):
            (tmp_path / "a").write_bytes(data[:at] + byte + data[at + 1 :])
            try:
                assert min(matrices.load(tmp_path / "a").shape) > 0
            except logic.Error as error:
                assert str(error)
