"""What pandas, NumPy, computer algebra systems, loggers and oscilloscopes write."""

import datetime
import io
import re
import warnings
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy

from exactprony import InvalidSamples, PronyError, prony, read_samples, read_signals, write_samples
from exactprony._files import read_scattered

T, Y = [1.0, 1.5, 2.0, 2.5, 3.0], [8.0, -4.0, 2.0, -1.0, 0.5]
ROWS, FRAME, SERIES = list(zip(T, Y)), pd.DataFrame({"t": T, "y": Y}), pd.Series(Y, index=T)


def read(text, **options):
    return read_samples(io.StringIO(text), **options)


def lines(form, rows=ROWS):
    return "".join(form.format(*row) + "\n" for row in rows)


def numbers(samples):
    return {point: complex(value) for point, value in samples.items()}


def saved(array):
    stream = io.StringIO()
    np.savetxt(stream, array)
    return stream.getvalue()


COUNTED = list(enumerate(Y))
TABLES = {
    "unknown name before y": "seconds,y\n" + lines("{},{}"),
    "a name for either before y": "sample,y\n" + lines("{},{}"),
    "a position before its time": "x,t\n" + lines("{1},{0}"),
    "unknown name after y": "y,seconds\n" + lines("{1},{0}"),
    "unknown name before x": "voltage,x\n" + lines("{1},{0}"),
    "unknown name after a position y": "y,voltage\n" + lines("{},{}"),
    **{f"error bars named {x}": f"t,U,{x}\n" + lines("{},{},0.1") for x in ("dU", "u_err", "sigma U")},
    "pandas index": FRAME.set_axis(["seconds", "y"], axis=1).to_csv(),
    "pandas index of a selection": FRAME.set_axis([2, 3, 5, 7, 11]).to_csv(),
    "units as dashes": "t,y\n-,-\n" + lines("{},{}"),
    "one unit as a dash": "t,y\n,-\n" + lines("{},{}"),
    **{f"frame as {x}": FRAME.to_json(orient=x) for x in ("columns", "index", "split", "table", "records", "values")},
    **{f"Series as {x}": SERIES.to_json(orient=x) for x in ("index", "split", "table")},
    **{f"indexed as {x}": SERIES.to_frame("u").to_json(orient=x) for x in ("columns", "index", "split", "table")},
    "unnamed column": SERIES.to_frame().to_json(),
    "Python": str(ROWS),
    "NumPy": str(np.array(ROWS)),
    "NumPy's repr": repr(np.array(ROWS, dtype=np.float32)),
    "NumPy's scalars": str(list(zip(np.array(T), np.array(Y)))),
    "complex rows": saved(np.array(ROWS, dtype=complex)),
    "SymPy": str(sympy.Matrix(ROWS)),
    "Mathematica": "Out[3]= {" + ", \n ".join(f"{{{t}`, {y}`20.}}" for t, y in ROWS) + "}",
    "MATLAB": "A = [" + "; ".join(f"{t} {y}" for t, y in ROWS) + "];",
    "MATLAB in lines": "[" + lines("{}, {}") + "]",
    "MATLAB's display": "A =\n\n   1.0e+02 *\n\n" + lines("  {:8.4f}  {:8.4f}", np.array(ROWS) / 100),
    "PARI": "%1 = [" + "; ".join(f"{t}, {10 * y} E-1" for t, y in ROWS) + "]",
    "PARI's display": "%2 = \n" + lines("[{} {} E1]\n", [(t, y / 10) for t, y in ROWS]),
    "settings below their names": "X,CH1,Start,Increment,\nSequence,Volt,1.0e+00,5.0e-01,\n" + lines("{},{},", COUNTED),
    "settings beside their names": "Y Increment,9\nX Origin,1.0\nX Increment,0.5\nCH1\n" + lines("{1}", COUNTED),
    "settings in the header": "CH1(V),t0 = 1.0e+00s, tInc = 5.0e-01s,\n" + lines("{1},,", COUNTED),
    "settings in comments": "# start: 1\n# sample interval: 500 ms\n" + lines("{1}", COUNTED),
    "settings with decimal commas": ("Start;1.0\nIncrement;0.5\nn;U\n" + lines("{};{}", COUNTED)).replace(".", ","),
    "an origin beside a first index": "Start: 0\nXInc: 5.0E-01\nXOrg: 1.0E+00\nData:\n" + lines("{1}", COUNTED),
    "settings left of the rows": "Record Length,5,,1,8,\nSource,CH1,,1.5,-4,\n" + lines(",,,{},{},", ROWS[2:]),
    "pandas' printed frame": str(FRAME.set_axis(["seconds", "volts"], axis=1)),
    "pandas' printed Series": str(SERIES.rename("u")),
    "MATLAB's prompts": ">> A\n\nA =\n\n" + lines("  {:8.4f}  {:8.4f}") + "\n>> ",
    "PARI's list": f"List({list(map(list, ROWS))})",
    "settings beside times": "Start,7\nIncrement,3\nt,y\n" + lines("{},{}"),
}


@pytest.mark.parametrize("form", TABLES)
def test_a_table(form):
    assert numbers(read(TABLES[form])) == {(t,): y for t, y in ROWS}


VECTORS = {
    "NumPy": str(np.array(Y)),
    "NumPy's column": str(np.array(Y)[:, None]),
    "pandas JSON": pd.Series(Y).to_json(),
    "pandas JSON of a frame": pd.DataFrame(Y).to_json(orient="split"),
    "PARI": "%1 = [8.000, -4.000, 2.000, -1.000, 5.000 E-1]~",
    "Mathematica": "{8.`, -4.`, 2.`, -1.0000\\\n000`, 5.`*^-1}",
    "MATLAB": "[8; -4; 2; -1; 0.5]",
    "MATLAB's blocks": "y =\n\n 1.0e+00 *\n\n Columns 1 through 4\n\n 8.0 -4.0 2.0 -1.0\n\n Column 5\n\n 0.5\n",
    "Octave": "y =\n\n Columns 1 through 3:\n\n  8.0  -4.0  2.0\n\n Columns 4 and 5:\n\n  -1.0  0.5\n",
    "R": "[1]  8.0 -4.0  2.0\n[4] -1.0  0.5\n",
}


@pytest.mark.parametrize("form", VECTORS)
def test_a_vector(form):
    assert numbers(read(VECTORS[form])) == {(k,): y for k, y in COUNTED}


@pytest.mark.parametrize("show", [str, repr, saved])
@pytest.mark.parametrize("node", [0.5 + 0.25j, -30 + 40j, 1j])
def test_a_complex_array(show, node):
    values = node ** np.arange(14)
    assert list(numbers(read(show(values))).values()) == pytest.approx(values, rel=1e-7, abs=1e-8)


@pytest.mark.parametrize(
    "text", ["[1 3 9; 2 6 18; 4 12 36]", "{{1, 3, 9}, {2, 6, 18}, {4, 12, 36}}", "[1 3 9]\n[2 6 18]\n[4 12 36]"]
)
def test_a_printed_matrix(text):
    assert read(text) == {(i, j): 2**i * 3**j for i in range(3) for j in range(3)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (str(np.arange(2000.0)), "leaves values out"),
        (pd.DataFrame(np.eye(3)).to_json(), "orient='split'"),
        ("time,y\n01/02/2025,1\n02/02/2025,2\n03/02/2025,4\n", "line 2: .* day or the month"),
        ("time,y\n23:59:59,1\n00:00:00,2\n00:00:01,4\n", "line 3: .* midnight"),
        ("time,y\n2025-02-28,1\n2025-02-29,2\n", "line 3: .* no time"),
        ("time,y\n2025-02-27T10:00Z,1\n2025-02-28T10:00,2\n", "line 3: .* another kind"),
    ],
)
def test_a_doubtful_export_is_refused(text, message):
    with pytest.raises(InvalidSamples, match=message):
        read(text)


def test_a_column_of_increments_is_no_setting():
    assert len(read("t,increment,note\n0,1.5,a\n1,2.5,b\n2,7,\n")) == 3


@pytest.mark.parametrize(
    ("values", "header"),
    [(pd.Series(np.exp(-np.arange(6) / 7)), "0"), (pd.Series(0.5j ** np.arange(6)), "0"), (pd.DataFrame(ROWS), "0,1")],
)
def test_the_numbers_that_pandas_heads_columns_with(values, header):
    text = values.to_csv(index=False)
    with pytest.raises(InvalidSamples, match=f"--columns {header} for a header, or --layout table for a sample"):
        read(text)
    assert (len(read(text, columns=header)), len(read(text, layout="table"))) == (len(values), len(values) + 1)


@pytest.mark.parametrize("columns", ["2,3", "0,1"])
def test_unnamed_columns_beside_an_index(columns):
    with pytest.raises(InvalidSamples, match="--columns 2,3"):
        read(pd.DataFrame(ROWS).to_csv())
    assert numbers(read(pd.DataFrame(ROWS).to_csv(), columns=columns)) == {(t,): y for t, y in ROWS}


PLANE = pd.DataFrame([(x, y / 2, 2**x * 3**y) for x in (1, 2, 3) for y in range(3)], columns=["x", "y", "f"])


@pytest.mark.parametrize(
    "text",
    [
        *(PLANE.set_index(["x", "y"]).to_json(orient=x) for x in ("split", "index", "columns", "table")),
        PLANE.pivot(index="x", columns="y", values="f").to_json(orient="split"),
    ],
)
def test_json_keeps_the_labels_of_two_variables(text):
    assert numbers(read(text)) == {(x, y): f for x, y, f in PLANE.to_numpy()}


@pytest.mark.parametrize("step", [0.1, 0.025, 1e-4])
def test_float32_times_that_json_cuts_to_ten_places(step):
    times = (np.arange(3, 43) * step).astype(np.float32)
    samples = read(pd.DataFrame({"t": times, "y": np.cos(np.arange(40))}).to_json())
    assert samples.step == (Fraction(str(step)),)


@pytest.mark.parametrize("array", [[T, Y], [Y, T], list(zip(Y, T))])
def test_an_array_that_is_no_sum_in_two_variables_names_the_options(array):
    text = str(np.array(array))
    with (
        warnings.catch_warnings(action="error"),
        pytest.raises((PronyError, UserWarning), match="as a matrix") as caught,
    ):
        prony(read(text))
    options = dict(re.findall(r"--(\w+) ([\w,]+)", str(caught.value)))
    assert numbers(read(text, **options)) == {(t,): y for t, y in ROWS}


def test_a_column_that_starts_smoothly_at_zero_has_no_header():
    assert len(read("".join(f"{np.sin(k / 3):g}\n" for k in range(9)))) == 9


START = datetime.datetime(2025, 12, 31, 12, 0, 59)
TIMES = [(START + datetime.timedelta(seconds=k / 2), y) for k, y in COUNTED]
STAMPED = pd.Series(Y, index=[time for time, _ in TIMES], name="u")


@pytest.mark.parametrize(
    ("text", "epoch"),
    [
        ("time,u\n" + lines("{:%Y-%m-%dT%H:%M:%S.%f},{}", TIMES), "2025-12-31T12:00:59"),
        ("u;when\n" + lines("{1};{0:%d.%m.%Y %H:%M:%S.%f}", TIMES), "2025-12-31T12:00:59"),
        ("Log of 2025-12-31\n" + lines("{:%Y/%m/%d %H:%M:%S.%f} {}", TIMES), "2025-12-31T12:00:59"),
        (lines("{:%m/%d/%Y %H:%M:%S.%f}\t{}", TIMES), "2025-12-31T12:00:59"),
        (lines("{:%d-Dec-%Y %H:%M:%S.%f},{}", TIMES), "2025-12-31T12:00:59"),
        (lines("{:01/02/%Y %H:%M:%S.%f},{}", TIMES), "12:00:59"),
        (lines("{:%m/%d/%Y %I:%M:%S.%f} PM,{}", TIMES), "2025-12-31T12:00:59"),
        (lines("{:%Y-%m-%d %H:%M:%S.%f}-05,{}", TIMES), "2025-12-31T17:00:59Z"),
        ("clock,u\n" + lines("{:%H:%M:%S.%f},{}", TIMES), "12:00:59"),
        (STAMPED.to_csv(), "2025-12-31T12:00:59"),
        (STAMPED.tz_localize("America/St_Johns").to_csv(), "2025-12-31T15:30:59Z"),
        (STAMPED.to_json(date_format="iso"), "2025-12-31T12:00:59"),
        (STAMPED.to_frame().to_json(date_format="iso", orient="split"), "2025-12-31T12:00:59"),
        (STAMPED.reset_index().to_json(date_format="iso", orient="values"), "2025-12-31T12:00:59"),
        (str(STAMPED.rename_axis("when").reset_index()), "2025-12-31T12:00:59"),
        (STAMPED.set_axis(STAMPED.index - START).to_csv(), None),
        (STAMPED.set_axis(STAMPED.index - START).to_json(date_format="iso"), None),
    ],
)
@pytest.mark.parametrize("suffix", [".csv", ".json"])
def test_times_count_seconds_also_when_written_again(text, epoch, suffix, tmp_path):
    write_samples(read(text), tmp_path / f"again{suffix}")
    for samples in (read(text), read_samples(tmp_path / f"again{suffix}")):
        assert numbers(samples) == {(Fraction(k, 2),): y for k, y in COUNTED}
        assert samples.epochs == ((epoch,) if epoch else ())


def test_open_files(tmp_path):
    path = tmp_path / "run.csv"
    path.write_text("Zeit (µs),y\n0,1\n1,2\n", encoding="utf-16")
    with open(path, "rb") as binary, open(path, encoding="utf-16") as text:
        assert read_samples(binary).names == read_samples(text).names == ("Zeit (µs)",)
    with open(path, encoding="utf-8") as text, pytest.raises(InvalidSamples, match=r"run\.csv: .* Give its path"):
        read_samples(text)
    with pytest.raises(PronyError, match="no file"):
        read_samples([1, 2])


CHANNELS = "0,1,5,7\n1,2,15,7\n2,4,45,7\n3,8,135,7\n"


@pytest.mark.parametrize(
    ("header", "options", "names"),
    [
        ("t,a,b,sigma\n", {}, ["a", "b"]),
        ("t,x,y,note\n", {}, ["x", "y"]),
        ("t,a,b,c\n", {"columns": "t,a,b"}, ["a", "b"]),
        ("t,a,b,c\n", {"columns": "t,value=a,value=b"}, ["a", "b"]),
        ("t,a,b,c\n", {"sigma": "c"}, ["a", "b"]),
        ("", {"columns": "1,value=2,value=3"}, ["2", "3"]),
    ],
)
def test_several_value_columns(header, options, names):
    expected = [{(k,): 2**k for k in range(4)}, {(k,): 5 * 3**k for k in range(4)}]
    assert read_signals(io.StringIO(header + CHANNELS), **options) == dict(zip(names, expected))


@pytest.mark.parametrize(
    "text", ["y,x\n5,0\n7,1\n", "x,y,f\n0,0,1\n0,1,3\n1,0,2\n1,1,6\n", "t,re,im\n0,1,2\n", "1,2,4"]
)
def test_one_signal_is_read_as_ever(text):
    assert list(read_signals(io.StringIO(text)).values()) == [read(text)]


def test_scattered_points_are_not_two_signals():
    body = "0.11,5\n0.57,4\n1.3,2\n4.01,1\n"
    assert list(read_signals(io.StringIO("ch1,ch2\n" + body))) == ["ch1", "ch2"]
    with pytest.raises(InvalidSamples, match="approximate"):
        read_signals(io.StringIO("Weg,Kraft\n" + body))


@pytest.mark.parametrize("text", ["x,y\n0.1,5\n7,\n1.3,2\n", "0.1 5\n1.3 2\n", "{{0.1, 5}, {1.3, 2}}"])
def test_scattered_points(text):
    assert read_scattered(io.StringIO(text)) == {Decimal("0.1"): 5, Decimal("1.3"): 2}
