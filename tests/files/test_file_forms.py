"""Each way of saving a table gives the samples of its clean twin."""

from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

from exactprony._base.values import ComplexDecimal
from exactprony._files import read_bytes, read_samples, read_values

CLEAN = "t,value\n0,2.50\n0.5,-1.25\n1,0.625\n1.5,1250.5\n"
DECAY = {(0,): "2.50", (Fraction(1, 2),): "-1.25", (1,): "0.625", (Fraction(3, 2),): "1250.5"}
HEADER, *ROWS = CLEAN.splitlines()
BODY = CLEAN.partition("\n")[2]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def read(text, **options):
    return read_bytes(text.encode() if isinstance(text, str) else text, **options)


def each_line(template, header=None):
    lines = [template.format(*line.split(",")) for line in (HEADER, *ROWS)]
    return "\n".join([header or lines[0], *lines[1:]]) + "\n"


FORMS = {
    "clean": CLEAN,
    "no header": BODY,
    "no last line end": CLEAN.rstrip(),
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "mark before a number": BODY.encode("utf-8-sig"),
    "cp1252": ("Messung bei 20 °C\n" + CLEAN.replace("-", "–")).encode("cp1252"),
    "cp1251": ("Измерение\n" + CLEAN).encode("cp1251"),
    **{f"line end {end!r}": CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\u2028")},
    "end-of-file mark": CLEAN + "\x1a",
    "tabs": each_line("{}\t{}"),
    "aligned by tabs": each_line("{},\t{}"),
    "spaces": each_line("  {}   {} "),
    "tabs and spaces": "t value\n0 2.50\n0.5\t-1.25\n1\t0.625\n1.5 \t1250.5\n",
    "no-break spaces": each_line("{}\xa0{}"),
    "padded": each_line(" {} , {} "),
    "semicolons": each_line("{};{}"),
    "markdown": each_line("| {} | {} |", "| t | value |\n|---|---:|"),
    "decimal commas": GERMAN,
    "decimal commas and tabs": GERMAN.replace(";", "\t"),
    "decimal commas and spaces": GERMAN.replace(";", " "),
    "quoted decimal commas": each_line('"{}";"{}"').replace(".", ",").replace(";", ","),
    "separator hint": "sep=;\n" + GERMAN,
    "thousands": CLEAN.replace("1250.5", '"1,250.5"'),
    "german thousands": GERMAN.replace("1250", "1.250"),
    "french thousands": GERMAN.replace("1250", "1\u202f250"),
    "swiss thousands": CLEAN.replace("1250", "1'250"),
    "quoted": each_line('"{}","{}"'),
    "quoted and padded": each_line('"{}" , "{}" '),
    "quoted between spaces": each_line('"{}" "{}"'),
    "line end in a name": each_line("{},{}", '"t","value\n(V)"'),
    "upper case": CLEAN.upper(),
    "comments": "# made today, by us\n% 3 runs\n" + CLEAN.replace("1,0.6", "// note\n1,0.6") + "# end\n",
    "remarks": each_line("{},{}  # checked", HEADER),
    "titles": 'Decay, second run\n2024\nStep,0.5\n"5" disk\n\n' + CLEAN,
    "title with separators": "Decay,\n,\n" + CLEAN,
    "title without header": "Decay of the probe\n" + BODY,
    "units": each_line("{},{}", "t,value\ns,V"),
    "units with a dash": each_line("{},{}", "t,value\ns,-"),
    "code fence": f"```csv\n{CLEAN}```\n",
    "units between spaces": each_line("{} {}", "t (s)  value [V]"),
    "commented header": each_line("{1} {0}", "# y x"),
    "empty rows": "\n\n" + CLEAN.replace("\n", "\n\n,\n"),
    "trailing separators": each_line("{},{},,"),
    "trailing separators under the header": each_line("{},{},", HEADER),
    "margin": each_line(",,{},{}"),
    "shuffled": "\n".join([HEADER, ROWS[2], ROWS[0], ROWS[3], ROWS[1]]),
    "repeated row": CLEAN + ROWS[1],
    "value first": each_line("{1},{0}"),
    "y before x": each_line("{1} {0}", "Data:  y  x"),
    "unknown value first": each_line("{1},{0}", "voltage,time"),
    "unknown names": each_line("{},{}", "Weg,Spannung"),
    "real time": each_line("{},{}", "real time,Spannung im Leiter"),
    "function name": each_line("{1},{0}", "f(t),t"),
    "error bars": each_line("{},{},0.1", "t,value,sigma"),
    "notes": each_line('{},{},"fine, so far"', "t,value,note"),
    "one note": CLEAN.replace("value", "value,comment").replace("2.50", "2.50,first"),
    "pandas index": ",t,value\n" + "".join(f"{k},{row}\n" for k, row in enumerate(ROWS)),
    "R index": '"t" "value"\n' + "".join(f'"{k}" {row}\n' for k, row in enumerate(ROWS, 1)).replace(",", " "),
    "unicode minus": CLEAN.replace("-", "−"),
    "turned": "t,0,0.5,1,1.5\nvalue,2.50,-1.25,0.625,1250.5\n",
    "json records": "[" + each_line('{{"t": {}, "value": {}}},').partition("\n")[2].rstrip(",\n") + "]",
    "json lines": each_line('{{"t": {}, "value": {}}}').partition("\n")[2],
    "json columns": '{"y": [2.50, -1.25, 0.625, 1250.5], "x": [0, 0.5, 1, 1.5]}',
    "json by point": '{"0": 2.50, "0.5": "-1.25", "(1,)": 0.625, "3/2": 1250.5}',
    "json with a step": '{"title": "decay", "step": 0.5, "values": [2.50, -1.25, 0.625, 1250.5]}',
}


@pytest.mark.parametrize("form", FORMS)
def test_a_form_reads_as_its_clean_twin(form):
    samples = read(FORMS[form])
    assert [(point, str(value)) for point, value in samples.items()] == list(DECAY.items())
    assert all(type(value) is Decimal for value in samples.values())
    assert (samples.origin, samples.step, samples.missing) == ((0,), (Fraction(1, 2),), ())


@pytest.mark.parametrize(
    "text",
    [
        "0\n1\n1\n2\n3\n5\n",
        "Fibonacci numbers\n\n0\n1\n1\n2\n3\n5\n\n\n",
        "0\n\n1\n\n1\n\n2\n\n3\n\n5\n",
        "value,\n0,\n1,\n1,\n2,\n3,\n5,\n",
        "0,1,1,2,3,5",
        "0, 1, 1, 2, 3, 5, ...",
        "0, 1, 1,\n2, 3, 5\n",
        "0, 1, 1, 2,\n3, 5\n",
        "0 1 1 2 3 5",
        "These six words are a title\n0 1 1 2 3 5",
        "[0 1 1 2\n 3 5]",
        "0;1;1;2;3;5;",
        "[0, 1, 1, 2, 3, 5]",
        "{0, 1, 1,\n 2, 3, 5}",
        "(0, 1, 1, 2, 3, 10/2)",
        "# A000045: Fibonacci numbers\n# Table of n, a(n) for n = 0..5\n0 0\n1 1\n2 1\n3 2\n4 3\n5 5\n\n",
        "n,a(n)\n0,0\n1,1\n2,1\n3,2\n4,3\n5,5\n",
        "0,0\n1,1\n2,1\n3,2\n4,3\n5,5\n",
        ",0\n0,0\n1,1\n2,1\n3,2\n4,3\n5,5\n",
    ],
)
def test_a_sequence(text):
    assert dict(read(text)) == {(n,): a for n, a in enumerate([0, 1, 1, 2, 3, 5])}


def f(x, y):
    return 2**x * 3**y - 5 * 7**x


BOX = {(x, y): f(x, y) for x in range(4) for y in range(3)}
POINTS = "".join(f"{x},{y},{value}\n" for (x, y), value in BOX.items())
MATRIX = [",".join(str(f(x, y)) for y in range(3)) for x in range(4)]
LABELLED = "".join(f"{x},{row}\n" for x, row in enumerate(MATRIX))


@pytest.mark.parametrize(
    "text",
    [
        POINTS,
        *(header + "\n" + POINTS for header in ("x,y,z", "i,j,value", "x,y,f(x,y)", "a,b,c", "X1,X2,F")),
        "z,x,y\n" + "".join(f"{value},{x},{y}\n" for (x, y), value in BOX.items()),
        "value,y,x\n" + "".join(f"{value},{y},{x}\n" for (x, y), value in BOX.items()),
        "\n".join(MATRIX),
        ",\n".join(MATRIX) + ",\n",
        "\n".join(MATRIX).replace(",", "  "),
        ",0,1,2\n" + LABELLED,
        "x\\y,0,1,2\n" + LABELLED,
        ("0,1,2\n" + LABELLED).replace(",", " "),
        "[[" + "], [".join(MATRIX) + "]]",
    ],
)
def test_two_variables(text):
    assert dict(read(text)) == BOX


def test_a_triangle_of_values():
    text = "\n".join(" ".join(str(f(x, y)) for y in range(4 - x)) for x in range(4))
    assert dict(read(text)) == {(x, y): f(x, y) for x in range(4) for y in range(4 - x)}


@pytest.mark.parametrize(
    "text",
    [
        "k,re,im\n0,1.5,-2.0\n1,0.5,3\n",
        "Imag,Real\n-2.0,1.5\n3,0.5\n",
        "k;Re(f);Im(f)\n0;1,5;-2,0\n1;0,5;3\n",
        "k real part imaginary part\n0 1.5 -2.0\n1 0.5 3\n",
        "1.5-2.0i\n0.5+3j\n",
        "0 1.5 - 2.0i\n1 0.5 + 3i\n",
        " (1.5-2.0j)\n (0.5+3j)\n",
    ],
)
def test_complex_values(text):
    expected = [ComplexDecimal(Decimal("1.5"), Decimal("-2.0")), ComplexDecimal(Decimal("0.5"), 3)]
    assert dict(read(text)) == {(0,): expected[0], (1,): expected[1]}


@pytest.mark.parametrize("text", ["value\n2,5\n1,25\n1,05\n", "2,5\n1,25\n1,05\n", '"2,5"\n"1,25"\n"1,05"'])
def test_one_column_with_decimal_commas(text):
    assert list(map(str, read(text).values())) == ["2.5", "1.25", "1.05"]


def test_coordinates_rounded_in_print():
    samples = read("x,value\n0.000,1\n0.333,2\n0.667,4\n1.000,8\n1.333,16\n")
    assert dict(samples) == {(Fraction(k, 3),): 2**k for k in range(5)}


@pytest.mark.parametrize(
    "text",
    ["x,value\n0,1\n1,\n2,4\n", "0,1\n1,\n2,4\n", "0\t1\n1\t\n2\t4\n", "1,,4", 'value\n1\n""\n4\n', "[1, null, 4]"],
)
def test_an_empty_cell_is_a_missing_sample(text):
    samples = read(text)
    assert (dict(samples), samples.missing) == ({(0,): 1, (2,): 4}, ((1,),))


def test_names_come_from_the_header():
    assert read("time (µs),signal\n0,1\n1,2\n".encode("cp1252")).names == ("time (µs)",)
    assert read("время,f\n0,1\n1,2\n".encode("cp1251"), encoding="cp1251").names == ("время",)
    assert read("u\\v,0,1,2\n" + LABELLED).names == ("u", "v")
    assert read(BODY).names is None


@pytest.mark.parametrize("quote", ["", '"'])
def test_a_long_cell_keeps_every_digit(quote):
    samples = read(f"n,value\n0,{quote}1{'0' * 200_000}{quote}\n1,0.{'3' * 6000}\n")
    assert samples[0] == 10**200_000
    assert samples[1].as_tuple().digits == (3,) * 6000


def test_declared_symbols():
    assert list(map(str, read("# exactprony symbols=a|b\na\na*b\n").values())) == ["a", "a*b"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0,1,1,2", ["0", "1", "1", "2"]),
        ("1,234", ["1", "234"]),
        (" [1, 1/2, 0.250] ", ["1", "1/2", "0.250"]),
        ("1 -2 (1 + sqrt(5))/2", ["1", "-2", "1/2 + sqrt(5)/2"]),
        ("2,5; 1,25", ["2.5", "1.25"]),
        ("a, a*b, a*b^2, ...", ["a", "a*b", "a*b**2"]),
        ("7", ["7"]),
    ],
)
def test_values_from_an_argument(text, expected):
    assert list(map(str, read_values(text).values())) == expected


def published(name):
    path = Path(__file__).resolve().parents[3] / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"the reference data {name} is not in ../shared/data")
    return read_samples(path)


@pytest.mark.parametrize(
    ("name", "count", "step", "first"),
    [
        ("Lanczos1.dat", 24, Fraction(1, 20), "2.513400000000"),
        ("Lanczos2.dat", 24, Fraction(1, 20), "2.51340"),
        ("MGH17.dat", 33, 10, "0.8440000"),
    ],
)
def test_nist_files_read_as_published(name, count, step, first):
    samples = published(name)
    assert list(samples) == [(k * step,) for k in range(count)]
    assert (str(samples[0]), samples.names) == (first, ("x",))


def test_the_resonance_signal_reads_as_published():
    samples = published("mrs_press_fid.csv")
    assert list(samples) == [(k,) for k in range(1024)]
    assert samples[0] == ComplexDecimal(Decimal("2830.747916846539"), Decimal("137.39224584667977"))
