"""NumPy arrays and Excel workbooks."""

import datetime
import io
import sys
from decimal import Decimal

import numpy as np
import pytest

from exactprony._base.limits import limits
from exactprony._files import read_bytes
from exactprony.errors import InvalidSamples, LimitExceeded, PronyError


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


def xlsx(**sheets):
    book = pytest.importorskip("openpyxl").Workbook()  # its first sheet stays empty
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize("dtype", ["<f8", ">f8", "f4", "c16", "i8", "u1"])
@pytest.mark.parametrize("order", "CF")
def test_an_array_has_one_axis_for_each_variable(dtype, order):
    array = np.array([[2**x * 3**y for y in range(3)] for x in range(4)], dtype=dtype, order=order)
    assert dict(read_bytes(npy(array))) == {(x, y): 2**x * 3**y for x in range(4) for y in range(3)}


@pytest.mark.parametrize("unit", [1, 1j])
def test_stacked_columns_need_a_layout_and_stay_floats(unit):
    times = np.arange(5) * 0.1
    data = npy(np.column_stack([times, unit * np.exp(-times)]))
    with pytest.raises(InvalidSamples, match="--layout table"):
        read_bytes(data)
    samples = read_bytes(data, layout="table")
    assert list(samples.values()) == (unit * np.exp(-times)).tolist()
    assert float(samples.step[0]) == 0.1
    assert read_bytes(data, layout="matrix").dim == 2


def test_fields_are_a_header():
    samples = read_bytes(npy(np.array([(0.1, 1), (0.3, 2)], dtype=[("value", "f8"), ("n", "i4")])))
    assert (dict(samples), samples.names) == ({(1,): 0.1, (2,): 0.3}, ("n",))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (npy(np.array([1, None])), "pickled"),
        (npy(np.arange(9.0))[:-8], "too short"),
        (npy(np.arange(9.0)).replace(b"(9,), }" + b" " * 12, b"(9000000000000,), }"), "too short"),
        (npy(np.arange(9.0))[:20], "damaged"),
        (npy(np.array([1, np.nan])), r"point 1: nan"),
        (b"PK\x03\x04 and no more", "damaged"),
        (npy(np.array(["1", "2"]))[:-1] + b"\xb6", "not numeric"),
    ],
    ids=range(7),
)
def test_a_bad_file_is_refused(data, message):
    with pytest.raises(InvalidSamples, match=message):
        read_bytes(data)


def test_a_workbook_reads_as_its_csv_twin():
    rows = [["Decay"], [], [None, "t", "Signal"], [None, 0, 2.5], [None, 0.1, "1/3"], [], [None, 0.2, None]]
    samples = read_bytes(xlsx(notes=[["by us"]], data=[*rows, [None, 0.3, 7]]))
    twin = read_bytes(b"t,Signal\n0,2.5\n0.1,1/3\n0.2,\n0.3,7\n")
    assert (dict(samples), samples.names, samples.missing) == (dict(twin), ("t",), twin.missing)
    assert type(samples[0]) is Decimal


def test_an_empty_cell_of_one_column_is_missing():
    samples = read_bytes(xlsx(data=[[], ["value"], [1], [], [4]]))
    assert (dict(samples), samples.missing) == ({(0,): 1, (2,): 4}, ((1,),))


def test_a_rounded_integer_is_not_exact():
    assert type(read_bytes(xlsx(data=[[3**34], [1]]))[0]) is Decimal


def test_several_sheets_need_a_choice():
    data = xlsx(first=[[1], [2]], second=[[3], [9]])
    for sheet in (None, "third"):
        with pytest.raises(InvalidSamples, match="--sheet"):
            read_bytes(data, sheet=sheet)
    for sheet in ("Second", 3, "3"):
        assert list(read_bytes(data, sheet=sheet).values()) == [3, 9]


@pytest.mark.parametrize("cell", ["=A1*2", datetime.date(2024, 1, 2), True, "#DIV/0!"])
def test_a_cell_without_a_number_names_its_row(cell):
    with pytest.raises(InvalidSamples, match="row 2: "):
        read_bytes(xlsx(data=[[1], [cell], [4]]))


def test_a_workbook_is_measured_unpacked():
    data = xlsx(data=[[1]] * 2000)
    with limits(file_bytes=len(data)), pytest.raises(LimitExceeded, match="unpacked"):
        read_bytes(data)


def test_without_openpyxl_the_extra_is_named(monkeypatch):
    data = xlsx(data=[[1]])
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(PronyError, match="the extra xlsx"):
        read_bytes(data)
