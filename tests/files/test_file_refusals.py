"""A file that is wrong or ambiguous is refused with its line, or with the option that settles it."""

import gzip
import re
from decimal import Decimal

import pytest

from exactprony._base.limits import limits
from exactprony._files import read_bytes, read_samples, read_values
from exactprony.errors import InvalidSamples, LimitExceeded, PronyError


def read(text, **options):
    return read_bytes(text.encode(), **options)


BAD_CELLS = ["NaN", "-inf", "n/a", "NA", "#N/A", "#DIV/0!", "1O", "1.2.3", "2024-01-05", "1/2/2024", "0.5-100"]


@pytest.mark.parametrize("cell", [*BAD_CELLS, "1/0", "12 V", "50%", "-", "<0.1", "(1.5)"])
@pytest.mark.parametrize("place", [0, 2, 4])
@pytest.mark.parametrize("header", ["", "title\n"])
@pytest.mark.parametrize("template", ["{1}", "{0},{1}", "{0}\t{1}"])
def test_a_bad_cell_names_its_line(cell, place, header, template):
    rows = [template.format(k, cell if k == place else f"{2**k}.5") for k in range(5)]
    with pytest.raises(InvalidSamples, match=rf"^standard input: line {place + 1 + bool(header)}: "):
        read(header + "\n".join(rows))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,value\n0,abc\n1,2\n2,4\n", "line 2: 'abc' is text"),
        ("0,abc\n1,2\n2,4\n", "line 1: 'abc' is text"),
        ("value\nabc\n1\n2\n", "line 2: 'abc' is text"),
        ("x,value\noops\n0,1\n1,2\n", "line 2: 'oops' is text"),
        ("1\n2\nabc\n8\n", "line 3: 'abc' is text"),
        ("1,2,abc,8", "line 1: 'abc' is text"),
        ("x,value\n0,1\n1,2\nTotal,3\n", "line 4: 'Total' is text"),
        ("x,value\n0,1\n1,a+b\n", r"line 3: .* symbols=a\|b"),
        ("x,value\n0,1\n1,2\n1,3\n", "line 4: two values .* at line 3"),
        ("0,1\n1,2\n1,3\n2,4\n", "line 3: .*two values"),
        ("x,value\n0,1\n1,2\n2,4\n3.3,8\n4,16\n", "line 5: the grid is uneven"),
        ("x,value\n0,1\n,2\n", "line 3: a coordinate is empty"),
        ("x,value\n0,1,5\n1,2,5\n", "line 2: .* 3 cells, against 2 in the header"),
        ("Weg,Spannung\n0,5,1,25\n1,5,2,5\n2,5,7,5\n", "line 2: .* 4 cells"),
        ("x y value\n0 0 1\n0 5\n1 0 2\n1 1 3\n", "line 3: .* 2 cells"),
        ("k,re,im\n0,1,2\n1,,3\n", "line 3: one part"),
        ("x;value\n0;1,5\n1;2.5\n", "line 3: .* another decimal mark"),
        ("0 (1,2)\n1 (3,4)\n", "line 1: .* is a pair"),
        ("", "no samples"),
        ("x,value\n", "no samples"),
        ("x,value\n0,\n1,\n", "no samples"),
        ("1\n2\x00\n", "line 2: .* not text"),
        ("[1, NaN]", "entry 2: NaN"),
        ("[1, true]", "entry 2: true or false"),
        ('{"0": 1, "0": 1}', "occurs twice"),
        ('{"x": [0, 1], "y": [1]}', "differ in length"),
        ('{"values": [1, 2', "line 1, column 17: this is not JSON"),
        ("1\n__import__('os').getcwd()\n", "line 2: "),
    ],
)
def test_an_error_gives_line_and_cause(text, message):
    with pytest.raises(InvalidSamples, match=message):
        read(text)


def decimals(*texts):
    return dict(enumerate(map(Decimal, texts)))


CHANNELS = "t,ch1,ch2\n0,1,5\n1,2,25\n2,4,125\n"


@pytest.mark.parametrize(
    ("text", "option", "setting", "expected"),
    [
        ("2,5\n1,25\n1,5\n", "decimal", ",", decimals("2.5", "1.25", "1.5")),
        ("x\tvalue\n0\t1,000\n1\t2,500\n", "decimal", "comma", decimals("1", "2.5")),
        ("x\tvalue\n0\t1,000\n1\t2,500\n", "decimal", "point", {0: 1000, 1: 2500}),
        ("x;value\n0;512\n1;1.024\n", "decimal", ",", {0: 512, 1: 1024}),
        ("1\n2\n\n8\n", "layout", "table", {0: 1, 1: 2, 3: 8}),
        ("1\n2\n\n8\n", "layout", "list", {0: 1, 1: 2, 2: 8}),
        ("1 2 4\n8 16\n", "layout", "list", {k: 2**k for k in range(5)}),
        ("0 1 2 3\n1 2 4 8\n", "layout", "rows", {k: 2**k for k in range(4)}),
        ("1 2\n3 6\n91 180\n", "layout", "table", {1: 2, 3: 6, 91: 180}),
        ("1 2\n3 6\n90 5\n", "layout", "matrix", {(0, 1): 2, (2, 0): 90}),
        (",2,5\n3,6,7\n90,5,1\n", "layout", "labelled", {(3, 2): 6, (90, 5): 1}),
        ("[[0, 1], [1, 2], [2, 4]]", "layout", "table", {0: 1, 1: 2, 2: 4}),
        ("[[0, 1], [1, 2], [2, 4]]", "layout", "matrix", {(0, 0): 0, (2, 1): 4}),
        (CHANNELS, "columns", "t,ch2", {0: 5, 1: 25, 2: 125}),
        (CHANNELS, "columns", "T, CH1", {0: 1, 1: 2, 2: 4}),
        (CHANNELS, "columns", [1, 3], {0: 5, 1: 25, 2: 125}),
        (CHANNELS, "columns", "ch1", {0: 1, 1: 2, 2: 4}),
        (CHANNELS, "columns", "x,-,value", {0: 5, 1: 25, 2: 125}),
        ("1 0\n3 1\n9 2\n27 3\n81 4\n", "columns", "y,x", {k: 3**k for k in range(5)}),
        ("1 0\n3 1\n9 2\n27 3\n81 4\n", "columns", "2,1", {k: 3**k for k in range(5)}),
        ("0,1,0\n1,2,0\n2,5,0\n", "columns", "x,re,im", {0: 1, 1: 2, 2: 5}),
        ("0,1,0\n1,2,0\n2,5,0\n", "columns", "1,im=3,re=2", {0: 1, 1: 2, 2: 5}),
        ("time\n0\n1\n2\n", "columns", "1", {0: 0, 1: 1, 2: 2}),
        ("U\n2,402\n3,142\n4,101\n", "decimal", ",", decimals("2.402", "3.142", "4.101")),
        ("6,5\n8,2\n10,8\n14,5\n", "decimal", ",", decimals("6.5", "8.2", "10.8", "14.5")),
        ("-7;0\n-5;10\n-1;20\n7;30\n", "columns", "value,x", {0: -7, 10: -5, 20: -1, 30: 7}),
        ("4,6,9\n2,3,5\n1,2,3\n1,1,2\n0,1,1\n0,0,1\n", "layout", "matrix", {(0, 0): 4, (5, 2): 1}),
        ("1 024\n2 048\n3 096\n", "layout", "table", {1: 24, 2: 48, 3: 96}),
        ("# run 2, probe 3\n6,5\n8,2\n14,5\n", "decimal", ",", decimals("6.5", "8.2", "14.5")),
        ("I\n1\n2\n", "columns", "I", {0: 1, 1: 2}),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(text, option, setting, expected):
    with pytest.raises(InvalidSamples, match=f"--{option}"):
        read(text)
    samples = read(text, **{option: setting})
    assert {point: samples[point] for point in expected} == expected


@pytest.mark.parametrize(
    "options",
    [
        {"columns": "t,ch3"},
        {"columns": "t,ch1,ch3"},
        {"columns": "1,4"},
        {"columns": "1,1"},
        {"columns": ""},
        {"columns": "1,2", "layout": "list"},
        {"layout": "wide"},
        {"decimal": ";"},
        {"encoding": "no-such"},
        {"encoding": "hex"},
        {"sheet": 1},
    ],
)
def test_a_wrong_option_is_named(options):
    with pytest.raises(PronyError, match=f"--{next(iter(options))}"):
        read(CHANNELS, **options)


def test_a_long_complex_coordinate_is_quoted_briefly():
    with pytest.raises(InvalidSamples, match=r"line 3: .{,80} is not real"):
        read(f"x,value\n0,1\n{'9' * 5000}i+0.5,2\n")


def test_turned_rows_may_start_with_empty_cells():
    assert dict(read("x,value\n,4\n", layout="rows")) == {(0,): 4}


def test_a_float_grid_may_not_overflow():
    with pytest.raises(InvalidSamples, match="than a float holds"):
        read('{"origin": 1e999, "step": "float64:0.5", "values": [1, null, 2]}')


def test_an_error_starts_with_the_file(tmp_path):
    path = tmp_path / "run.csv.gz"
    path.write_bytes(gzip.compress(b"1\n2\n"))
    with pytest.raises(InvalidSamples, match=r"run\.csv\.gz: this file is compressed"):
        read_samples(path)
    with pytest.raises(FileNotFoundError):
        read_samples(tmp_path / "absent.csv")


@pytest.mark.parametrize(("text", "message"), [("1,2,x", "value 3: "), ("1,nan", "value 2: "), ("", "no samples")])
def test_a_bad_argument_names_its_value(text, message):
    with pytest.raises(InvalidSamples, match=message):
        read_values(text)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("1\n9**9**9**9\n", "digits"),
        ("1\n1e999999999999\n", "exponent"),
        ("x,value\n0,1\n1,2\n1000000000000,3\n", "samples"),
        ("[" * 100_000, "nesting"),
        ("[" * 100 + "1" + "]" * 100, "variables"),
        ('{"format": 1, "origin": [0], "step": [1], "samples": [{"index": [99999999999], "value": 1}]}', "samples"),
    ],
    ids=lambda text: text[:24],
)
def test_a_runaway_file_meets_a_limit(text, name):
    with pytest.raises(LimitExceeded, match=f"--limit {name}=N"):
        read(text)


def test_the_size_of_a_file_is_limited(tmp_path):
    path = tmp_path / "long.txt"
    path.write_text("1\n" * 100)
    with limits(file_bytes=199), pytest.raises(LimitExceeded, match="200 bytes"):
        read_samples(path)
    with limits(file_bytes=200):
        assert len(read_samples(path)) == 100


def test_short_cells_cannot_grow_without_bound():
    with limits(file_bytes=10_000), pytest.raises(LimitExceeded, match="written out"):
        read("10**999\n" * 100)


UNEVEN = "t,y\n0,1\n0.2,4\n0.5,32\n0.7,128\n1.0,1024\n"


@pytest.mark.parametrize(
    ("text", "remedy", "mended", "expected"),
    [
        (UNEVEN, "# exactprony step=0.1", "# exactprony step=0.1\n" + UNEVEN, ["1", "4", "32", "128", "1024"]),
        ("1\na+b\n", "# exactprony symbols=a|b", "# exactprony symbols=a|b\n1\na+b\n", ["1", "a + b"]),
        ("0,1\n1,n/a\n2,4\n", "Leave the cell empty", "0,1\n1,\n2,4\n", ["1", "4"]),
        ("0,1\n1,nan\n2,4\n3,8\n", "Leave that sample out", "0,1\n2,4\n3,8\n", ["1", "4", "8"]),
        ("1\n5-3\n", "in brackets if it is arithmetic", "1\n(5-3)\n", ["1", "2"]),
        ("I\n1\n2\n", "write the value as 1*I", "1*I\n1\n2\n", ["I", "1", "2"]),
        ("0 (1,2)\n1 (3,4)\n", "as 2+3i", "0 1+2i\n1 3+4i\n", ["1 + 2*I", "3 + 4*I"]),
        ("k,re,im\n0,1,2\n1,,3\n", "Write 0 there", "k,re,im\n0,1,2\n1,0,3\n", ["1 + 2*I", "3*I"]),
        ("x,value\n0,1,5\n1,2,5\n", "quote decimal commas", 'x,value\n0,"1,5"\n1,"2,5"\n', ["1.5", "2.5"]),
        ("t,y\n1/2/2025,1\n2/2/2025,3\n", "like 2024-03-01", "t,y\n2025-02-01,1\n2025-02-02,3\n", ["1", "3"]),
        (
            "t,y\n23:59:59,1\n0:00:00,3\n",
            "Add the dates",
            "t,y\n2025-02-01 23:59:59,1\n2025-02-02 0:00:00,3",
            ["1", "3"],
        ),
    ],
)
def test_a_file_mended_as_the_error_says_opens(text, remedy, mended, expected):
    with pytest.raises(InvalidSamples, match=re.escape(remedy)):
        read(text)
    assert list(map(str, read(mended).values())) == expected


@pytest.mark.parametrize(
    ("text", "name"), [("1\n" * 50, "file_bytes"), ("1,2,4,8,16", "samples"), ("1e99", "exponent")]
)
def test_raising_the_limit_that_an_error_names_helps(text, name):
    with limits(**{name: 4}):
        with pytest.raises(LimitExceeded, match=rf"limits\({name}=N\)"):
            read(text)
        with limits(**{name: 100}):
            assert read(text)[0] > 0
