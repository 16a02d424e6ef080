"""Each error in reading names a remedy. Here every one is followed, and must lead to the right samples."""

import gzip
import io
import json
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import sympy
import xarray as xr

from exactprony import PronyError, approximate, joint_prony, prony, read_samples, read_signals
from exactprony._files import read_scattered
from exactprony._samples.inputs import as_samples

T, Y = [0, 1, 2, 3], [1, 2, 4, 8]
TABLE = "t,y\n0,1\n1,2\n2,4\n3,8\n"
CHANNELS = "t,a,b\n0,1,5\n1,2,7\n2,4,3\n3,8,1\n"
MONTHS = pd.date_range("2025-01-01", periods=4, freq="MS")


def read(content, **options):
    return read_samples(io.BytesIO(content.encode() if isinstance(content, str) else content), **options)


def written(save, *arguments):
    save(stream := io.BytesIO(), *arguments)
    return stream.getvalue()


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return written(book.save)


def zipped(stream):
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("run.csv", TABLE)


def stored(*entries, **fields):
    samples = [{"index": [k], "value": value} for k, value in entries]
    return json.dumps({"format": 1, "origin": [0], "step": [1], "samples": samples} | fields)


def is_right(samples):
    return [complex(getattr(x, "value", x)) for _, x in sorted(samples.items())] == Y  # a residue has a value


STORED, BOOK, ARRAY = stored(*enumerate(Y)), workbook(*zip(Y)), written(np.save, Y)

# The remedy, the faulty content, and the content or the options that follow it.
FILES = [
    ("Use one mark", "t;y\n0;1,0\n1;2.0\n2;4\n3;8\n", "t;y\n0;1,0\n1;2,0\n2;4\n3;8\n"),
    ("in two columns", "0 (1,0)\n1 (2,0)\n", "t re im\n0 1 0\n1 2 0\n2 4 0\n3 8 0\n"),
    ("Write it with its sign", "t,y\n(1),1\n0,2\n1,4\n2,8\n", "t,y\n-1,1\n0,2\n1,4\n2,8\n"),
    ("Fill it in", TABLE.replace("1,2", ",2"), TABLE),
    ("delete the row", TABLE + ",5\n", TABLE),
    ("leave the sample out", TABLE + "Total,15\n", TABLE),
    ("Keep one of them", TABLE + "3,9\n", TABLE),
    ("put # before a remark", TABLE.replace("y\n", "y\nwarm\n"), TABLE.replace("y\n", "y\n# warm\n")),
    ("Add the values", "t\n0\n1\n2\n3\n", TABLE),
    ("Rename one", "x,x,f\n0,0,1\n0,1,2\n1,0,4\n1,1,8\n", "x,y,f\n0,0,1\n0,1,2\n1,0,4\n1,1,8\n"),
    ("Remove the spaces", "1\n2\n4\n0 008\n", "1\n2\n4\n0008\n"),
    ("Use * for a product", "1\n2\n4\n2*two(4)\n", "1\n2\n4\n2*(4)\n"),
    ("Write sqrt(...)", "1\n1*sqrt\n4\n8\n", "1\n1*sqrt(4)\n4\n8\n"),
    ("Write (a/b)*i", "1\n2\n4\n-8/1i*i\n", "1\n2\n4\n-(8/1)*i*i\n"),
    ("or correct it", "1\n2\n4\n8/0\n", "1\n2\n4\n8/1\n"),
    ("Use type, symbols, origin or step", "# exactprony dt=2\n1\n2\n4\n8\n", "# exactprony step=2\n1\n2\n4\n8\n"),
    ("Use text, float16/32/64", "# exactprony type=real\n" + TABLE, "# exactprony type=float32\n" + TABLE),
    ("Give an integer", "# exactprony type=mod11\n1\n2.5\n", "# exactprony type=mod11\n1\n2\n4\n8\n"),
    (
        "Write it like 2024-03-01T",
        "t,y\n2024-03-01,1\nnoon,2\n2024-03-02,4\n",
        "2024-03-01T00:00,1\n2024-03-01T12:00,2\n2024-03-02T00:00,4\n2024-03-02T12:00,8\n",
    ),
    (
        "all with a time zone or none",
        "t,y\n2025-02-01T10:00Z,1\n2025-02-02T10:00,2\n",
        "".join(f"2025-02-0{k + 1}T10:00Z,{y}\n" for k, y in zip(T, Y)),
    ),
    ("or 12:00:02.5", "t,y\n9:00,1\n9:01,2\n", "t,y\n9:00:00,1\n9:01:00,2\n9:02:00,4\n9:03:00,8\n"),
    ("name only their column with --columns", pd.Series(Y, MONTHS, name="y").to_csv(), {"columns": "y"}),
    ("--columns, as in 1,3", "t,error\n0,1\n1,2\n2,4\n3,8\n", {"columns": "1,2"}),
    ("--columns, as in 1,3", "t,value,values\n0,5,1\n1,7,2\n2,3,4\n3,1,8\n", {"columns": "1,3"}),
    ("--layout matrix", "re,re,re,re\n1,2,4,8\n", {"layout": "matrix"}),
    ("--layout matrix if a sample is missing", ",1,2\n4,8,\n", {"layout": "matrix"}),
    ("--layout list", "1 002\n4 008\n", {"layout": "list"}),
    ("--encoding", ("время,值\n" + TABLE[4:]).encode("iso2022_jp_2"), {"encoding": "iso2022_jp_2"}),
    ("numpy.savetxt", "[1 2 ... 8]", written(np.savetxt, Y)),
    (
        "Copy the whole printout",
        "Columns 1 through 2\n1 2\n3 4\nColumn 3\n4\n",
        "Columns 1 through 2\n1 2\nColumns 3 through 4\n4 8\n",
    ),
    ("Give a list of values", "[1, true]", "[1, 2, 4, 8]"),
    ("a list of records", '{"values": 3}', json.dumps([{"t": t, "y": y} for t, y in zip(T, Y)])),
    ("an object of columns", '{"0": 1, "1,1": 2}', json.dumps({"t": T, "y": Y})),
    ("one entry for each sample", json.dumps({"t": T[1:], "y": Y}), json.dumps({"t": T, "y": Y})),
    ("a list of numbers or strings", '{"step": {}, "values": [1]}', '{"step": [2], "values": [1, 2, 4, 8]}'),
    ("Name the columns", pd.DataFrame(np.c_[T, Y]).to_json(), pd.DataFrame({"t": T, "y": Y}).to_json()),
    ("orient='split'", pd.DataFrame(np.c_[T, Y]).to_json(), pd.DataFrame(np.c_[T, Y]).to_json(orient="split")),
    ("Give the number 1", stored(*enumerate(Y), format="one"), STORED),
    ("Keep one of them", stored(*enumerate(Y), (3, 9)), STORED),
    ("Unpack it", gzip.compress(TABLE.encode()), TABLE),
    ("Unpack it", written(zipped), TABLE),
    ("Save an array of numbers", written(np.save, list(map(str, Y))), ARRAY),
    ("Save an array of numbers", written(np.save, np.array(Y, dtype=object)), ARRAY),
    ("Save it again", ARRAY[:-8], ARRAY),
    ("Save it again", BOOK[:-40], BOOK),
    ("no stored result", workbook([1], [2], [4], ["=A3*2"]), BOOK),
]


@pytest.mark.parametrize(("remedy", "faulty", "mended"), FILES, ids=[case[0] for case in FILES])
def test_a_file(remedy, faulty, mended):
    with pytest.raises(PronyError, match=re.escape(remedy)):
        read(faulty)
    assert is_right(read(faulty, **mended) if isinstance(mended, dict) else read(mended))


OPTIONS = [
    ("Correct it or --decimal", "1.0\n2.0\n4.0\n8.0\n", {"decimal": ","}, {"decimal": "."}),
    ("Give point or comma", TABLE, {"decimal": ";"}, {"decimal": "point"}),
    ("Name each once", TABLE, {"columns": "t,t"}, {"columns": "t,y"}),
    ("as in t,y", TABLE, {"columns": ""}, {"columns": "t,y"}),
    ("names from the header", CHANNELS, {"columns": "t,c"}, {"columns": "t,a"}),
    ("numbers from 1", CHANNELS, {"columns": "0,1"}, {"columns": "1,2"}),
    ("a name for every column", CHANNELS, {"columns": "x,u"}, {"columns": "x,u,-"}),
    ("Give its number from 1", CHANNELS.replace("b", "a"), {"columns": "t,a"}, {"columns": "t,2"}),
    ("Omit --columns", "1,2,4,8", {"columns": "1", "layout": "list"}, {"layout": "list"}),
    ("Give one of table", TABLE, {"layout": "long"}, {"layout": "table"}),
    ("such as cp1251", TABLE, {"encoding": "russian"}, {"encoding": "cp1251"}),
    ("Name its encoding", ("µ" + TABLE).encode("cp1252"), {"encoding": "utf-8"}, {"encoding": "cp1252"}),
    ("Omit --sheet", TABLE, {"sheet": 1}, {}),
    ("a number from 1", BOOK, {"sheet": "data"}, {"sheet": 1}),
    ("Name one of them", CHANNELS, {"sigma": "dy"}, {"sigma": "b"}),
]


@pytest.mark.parametrize(("remedy", "content", "faulty", "mended"), OPTIONS, ids=[case[0] for case in OPTIONS])
def test_an_option(remedy, content, faulty, mended):
    with pytest.raises(PronyError, match=re.escape(remedy)):
        read(content, **faulty)
    assert is_right(read(content, **mended))


n, MAPPING = sympy.Symbol("n"), dict(zip(T, Y))
DATASET = xr.Dataset({"u": ("t", Y), "v": ("t", Y)})
MATLAB = written(scipy.io.savemat, {"y": Y})
MASKED = np.ma.masked_equal([*T, 4], 4)

CALLS = [
    ("a list of values", lambda: as_samples(set(Y)), lambda: as_samples(Y)),
    ("Nest all values equally deep", lambda: as_samples([1, 2, [4, 8]]), lambda: as_samples([[1, 2], [4, 8]])),
    ("Omit at=", lambda: as_samples(MAPPING, at=T), lambda: as_samples(MAPPING)),
    ("give the values alone", lambda: as_samples(MAPPING, at=T), lambda: as_samples(MAPPING.values(), at=T)),
    ("their coordinates as at=", lambda: as_samples({"t": T, "y": Y}), lambda: as_samples(Y, at=T)),
    ("one point for each value", lambda: as_samples(Y, at=T[1:]), lambda: as_samples(Y, at=T)),
    (
        "Mask the values",
        lambda: as_samples([*Y, 0], at=MASKED),
        lambda: as_samples(np.ma.masked_equal([*Y, 0], 0), at=MASKED.data),
    ),
    ("Correct origin=", lambda: as_samples(MAPPING, origin=1), lambda: as_samples(MAPPING, origin=0)),
    ("Omit step=", lambda: as_samples(MAPPING, step=n), lambda: as_samples(MAPPING)),
    ("Correct dim", lambda: as_samples(Y, dim=3), lambda: as_samples(Y, dim=1)),
    (
        "sequence(f, (n, 0, 9))",
        lambda: as_samples(sympy.sequence(2**n)),
        lambda: as_samples(sympy.sequence(2**n, (n, 0, 3))),
    ),
    ("dataset[name]", lambda: as_samples(DATASET), lambda: as_samples(DATASET["u"])),
    ("joint_prony(dataset)", lambda: as_samples(DATASET), lambda: joint_prony(DATASET)[0].samples),
    ("give the values alone", lambda: as_samples(Y, at=MONTHS), lambda: as_samples(Y)),
    (
        "Give their numbers",
        lambda: as_samples(Y, at=np.arange(4).astype("m8[M]")),
        lambda: as_samples(Y, at=np.arange(4)),
    ),
    ("Leave that sample out", lambda: as_samples([*Y, np.nan]), lambda: as_samples([*Y, None])),
    ("scipy.io.loadmat", lambda: read(MATLAB), lambda: as_samples(scipy.io.loadmat(io.BytesIO(MATLAB))["y"])),
    (
        "--columns, as in 1,2",
        lambda: read_scattered(io.StringIO(CHANNELS)),
        lambda: read_scattered(io.StringIO(CHANNELS), columns="1,2"),
    ),
    (
        "Label each column",
        lambda: read(",0\n0,1,2\n1,4,8\n", layout="labelled"),
        lambda: read(",0,1\n0,1,2\n1,4,8\n", layout="labelled"),
    ),
    ("Give --sigma a number", lambda: read(ARRAY, sigma="dy"), lambda: prony(read(ARRAY), sigma=0.1).samples),
    (
        "one of each for every signal",
        lambda: read_signals(io.StringIO("t,re a,im a,re b\n0,1,0,1\n1,2,0,3\n")),
        lambda: read_signals(
            io.StringIO("t,re a,im a,re b,im b\n" + "".join(f"{t},{y},0,3,1\n" for t, y in zip(T, Y)))
        )["re a"],
    ),
]


@pytest.mark.parametrize(("remedy", "faulty", "mended"), CALLS, ids=[case[0] for case in CALLS])
def test_a_call(remedy, faulty, mended):
    with pytest.raises(PronyError, match=re.escape(remedy)):
        faulty()
    assert is_right(mended())


SERIES, SHUFFLED = pd.Series(Y, index=list("abcd")), "t,y\n1,2\n0,1\n3,8\n2,4\n"
ERRORS = pd.Series([0.1, 0.2, 0.4, 0.8], index=list("wxyz"))


@pytest.mark.parametrize(
    ("remedy", "samples", "faulty", "mended"),
    [
        (".to_numpy()", SERIES, ERRORS, ERRORS.to_numpy()),
        ("Give it the same", SERIES, ERRORS, ERRORS.set_axis(SERIES.index)),
        ("one for each sample", Y, ERRORS.tolist()[1:], ERRORS.tolist()),
        ("Give positive numbers", Y, [0.1, 0.2, 0.4, -0.8], ERRORS.tolist()),
        ("a mapping by point", read(SHUFFLED), ERRORS.tolist(), dict(zip(T, ERRORS))),
    ],
)
def test_an_error_for_each_sample(remedy, samples, faulty, mended):
    with pytest.raises(PronyError, match=re.escape(remedy)):
        prony(samples, sigma=faulty)
    assert complex(prony(samples, sigma=mended).nodes[0][0]) == pytest.approx(2)


def test_paths_and_open_files(tmp_path):
    (path := tmp_path / "run.csv").write_text(TABLE, "utf-16")
    with pytest.raises(PronyError, match=r"read_samples\(path\)"):
        prony(path)
    with path.open(encoding="utf-8") as stream, pytest.raises(PronyError, match="Give its path"):
        prony(stream)
    with path.open("rb") as stream:
        assert is_right(read_samples(path)) and is_right(prony(stream).samples)


def test_an_uneven_grid_names_the_step_that_fits_it():
    times = [0.25, 0.5, 1, 2, 3, 4, 6, 8, 12]
    values = np.exp(-np.array(times))
    with pytest.raises(PronyError, match=r"with step=0\.25 beside at=.* approximate\(\)"):
        prony(values, at=times)
    assert prony(values, at=times, step=0.25).frequencies[0][0] == pytest.approx(-1)
    assert approximate(dict(zip(times, values)), terms=1).error < 1e-9


def test_pairs_from_an_iterator_are_shown_the_right_call():
    times = np.arange(12) / 4
    with pytest.raises(PronyError, match=r"prony\(dict\(pairs\)\)"):
        prony(zip(times, np.exp(-times)))
    assert prony(dict(zip(times, np.exp(-times)))).frequencies[0][0] == pytest.approx(-1)


def test_counts_from_an_instrument_are_shown_the_way_to_a_fit():
    counts = np.rint(2000 * np.exp(-np.arange(1000) / 300) + np.random.default_rng(0).normal(0, 3, 1000)).astype(int)
    with pytest.raises(PronyError, match="give them as floats, or pass noise="):
        prony(counts)
    for result in (prony(counts.astype(float)), prony(counts, noise=15)):
        assert result.frequencies[0][0] == pytest.approx(-1 / 300, rel=0.01)
