"""The commands, called in this process."""

import inspect
import io
import json
import sys
from fractions import Fraction
from pathlib import Path

import flint
import mpmath
import pytest
import sympy

import exactprony
from exactprony._cli import main
from exactprony._cli.messages import in_flags

ROOT = Path(__file__).parents[2]
POWERS = "2,5,13,35,97"  # 2**x + 3**x


@pytest.fixture
def run(capsys):
    def run(*words, status=0):
        assert main(list(map(str, words))) == status
        captured = capsys.readouterr()
        return captured.err if status else captured.out

    return run


@pytest.fixture
def solve(run):
    return lambda *words: json.loads(run("solve", *words, "--json"))


def nodes(record):
    return [term["node"] for term in record["terms"]]


def test_json_is_format_1(solve):
    expected = {
        "format": 1,
        "status": "checked",
        "backend": "exact",
        "variables": ["x"],
        "expression": "2**x + 3**x",
        "terms": [{"node": [z], "frequency": [f"log({z})"], "coefficient": "1", "multiplicity": 1} for z in "23"],
    }
    assert solve("--values", POWERS).items() >= expected.items()


def test_a_zero_node_has_no_frequency(solve):
    assert solve("--values", "9,2,4,8,16")["terms"][0]["frequency"] == [None]


def test_the_example_file(run):
    text = run("solve", ROOT / "examples" / "two_variables.csv")
    assert "f(x, y) = 3*2**y - 2*2**x*(-1)**y + 3**x*3**y" in text


def test_lanczos_needs_no_flag(solve):
    path = ROOT.parent / "shared" / "data" / "Lanczos1.dat"
    if not path.exists():
        pytest.skip("NIST's Lanczos1.dat is not in ../shared/data")
    rates = [float(term["frequency"][0]) for term in solve(path)["terms"]]
    assert rates == pytest.approx([-5, -3, -1], abs=1e-6)


def test_standard_input_with_the_readers_flags(solve, monkeypatch):
    table = "температура;t;другое\n" + "".join(f"{2**k},5;{k};7\n" for k in range(6))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(table.encode("cp1251"))))
    flags = "--encoding", "cp1251", "--decimal", "comma", "--columns", "t,температура", "--layout", "table"
    assert sympy.sympify(solve("-", *flags)["expression"]) == sympy.sympify("2**t + 1/2")


def test_negative_values_and_fractions_as_flags(solve):
    record = solve("--values", "-1,2,-4,8", "--origin", "-1/30", "--step", "1/60", "--variables", "t")
    formula = sympy.sympify(record["expression"])
    assert [formula.subs("t", Fraction(k - 2, 60)) for k in range(4)] == [-1, 2, -4, 8]
    assert nodes(solve("--expr", "-2**x")) == [["2"]]


def test_a_step_for_each_axis(solve):
    assert nodes(solve("--expr", "2**x * 3**y", "--step", "2,-1")) == [["4", "1/3"]]


def test_six_thousand_digits_go_through(solve):
    c = flint.fmpz(7) ** 7200
    record = solve("--values", ",".join(str(c * 2**k + 3**k) for k in range(5)))
    assert record["terms"][0]["coefficient"] == str(c) and str(c) in record["expression"]


def test_long_floats_lose_no_digit(solve):
    record = solve("--values", "0,1,1,2,3,5,8", "--digits", "100")
    with mpmath.workdps(150):
        assert abs(mpmath.mpf(nodes(record)[1][0]) - mpmath.phi) < 1e-100
    assert abs(sympy.sympify(record["expression"]).subs("x", 10).evalf(120) - 55) < 1e-95


def test_implicit_roots_read_back(solve):
    z = sympy.Symbol("z")
    record = solve("--values", "3,0,2,3,2,5,5")
    assert {sympy.sympify(node) for (node,) in nodes(record)} == set(sympy.Poly(z**3 - z - 1).all_roots())


@pytest.mark.parametrize(
    ("flags", "key", "expected"),
    [
        ("--max-terms 2", "status", "proved"),
        ("--terms 2 --method hbasis --seed 3", "status", "proved"),
        ("--degree 1 --dim 1 --no-progress", "status", "proved"),
        ("--modulus 2**61-1", "modulus", str(2**61 - 1)),
        ("--noise 1e-6 --no-refine --backend numpy", "backend", "numpy"),
        ("--backend mpmath --precision 40", "backend", "mpmath"),
    ],
)
def test_options_reach_the_solver(solve, flags, key, expected):
    assert solve("--values", POWERS, *flags.split())[key] == expected


def test_every_option_of_prony_has_a_flag(run):
    names = set(inspect.signature(exactprony.prony).parameters) - {"samples", "executor"}
    text = run("solve", "--help")
    assert all(f"--{name.replace('_', '-')}" in text for name in names | {"workers"})


@pytest.mark.parametrize("known", ["2,3", "(2,3)", "(2,3),(7,1)", "2,3; 7,1", "[(2,3), (7,(3-1)/2)]"])
def test_known_nodes_in_two_variables(solve, known):
    assert len(nodes(solve("--expr", "2**x * 3**y - 7**x", "--known-nodes", known))) == 2


def test_a_wrong_known_node_is_noticed(run):
    assert "--known-nodes" in run("solve", "--values", POWERS, "--known-nodes", "2,5", status=1)


def test_real_and_latex(run):
    assert run("solve", "--values", POWERS, "--latex") == "f\\left(x\\right) = 2^{x} + 3^{x}\n"
    assert "cos(pi*x/2)" in run("solve", "--values", "1,0,-1,0,1", "--real")


def test_a_bare_formula_comes_with_a_warning_if_unchecked(capsys):
    assert main(["solve", "--values", "1,2", "--latex"]) == 0
    assert "unchecked" in capsys.readouterr().err


def test_explain_in_each_format(run):
    words = "explain", "--values", POWERS
    assert "h1 = z**2 - 5*z + 6" in run(*words)
    assert run(*words, "--latex").startswith(r"\documentclass")
    assert run(*words, "--markdown") == json.loads(run(*words, "--json"))["explanation"]


def test_compare(run):
    words = "compare", "--values", POWERS, "--precisions", "25"
    rows = json.loads(run(*words, "--json"))["rows"]
    assert [(row["backend"], row["precision"], row["terms"]) for row in rows] == [
        ("exact", None, 2),
        ("numpy", None, 2),
        ("mpmath", 25, 2),
        ("arb", 25, 2),
    ]
    assert "correct digits" in run(*words) and run(*words, "--latex").startswith(r"\begin{tabular}")


def test_measuring_on_the_grid_proves_the_sum(run, solve, tmp_path):
    points = [line.split(",") for line in run("grid", "--dim", 2, "--max-terms", 2).splitlines()]
    assert points == json.loads(run("grid", "--dim", 2, "--max-terms", 2, "--json"))["points"]
    path = tmp_path / "measured.csv"
    path.write_text("x,y,value\n" + "".join(f"{x},{y},{2 ** int(x) + 3 ** int(y)}\n" for x, y in points))
    assert solve(path, "--max-terms", 2)["status"] == "proved"


def test_plot(run, tmp_path):
    pytest.importorskip("matplotlib")
    run("solve", "--values", POWERS, "--plot", tmp_path / "out.png")
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")


def test_the_bar_leaves_the_output_clean(capsys):
    assert main(["solve", "--values", POWERS, "--json", "--progress"]) == 0
    captured = capsys.readouterr()
    assert json.loads(captured.out)["format"] == 1 and "steps" in captured.err


def test_the_bar_waits_a_second_and_needs_a_terminal(monkeypatch, capsys):
    import tqdm.auto

    delays, bar = [], tqdm.auto.tqdm
    monkeypatch.setattr(tqdm.auto, "tqdm", lambda **given: delays.append(given["delay"]) or bar(**given))
    assert main(["solve", "--values", POWERS]) == 0 and not delays
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert main(["solve", "--values", POWERS]) == 0 and delays == [1]


def test_version(run):
    assert run("--version") == f"exactprony {exactprony.__version__}\n"


@pytest.mark.parametrize(
    "words",
    [
        "",
        "solve",
        "solve a.csv --values 1,2",
        "solve --values 1,2 --json --latex",
        "solve --values 1,2 --step fast",
        "solve --values 1,2 --terms 1.5",
        "solve --values 1,2 --degree -1",
        "solve --values 1,2 --variables x,x",
        "solve --values 1,2 --limit nothing=3",
        "solve --values 1,2 --limit digits=0",
        "solve --values 1,2 --plot out.txt",
        "solve --values 1,2 --columns 1",
        "grid --dim 2",
    ],
)
def test_wrong_usage_has_status_2(run, words):
    assert "usage:" in run(*words.split(), status=2)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("solve absent.csv", "absent.csv: "),
        ("solve --values 1,nan,3", "InvalidSamples"),
        ("solve --values 1,2,3", "--noise"),
        ("solve --values 1,2,4,9 --max-terms 1", "--max-terms 1"),
        ("solve --expr 9**9**9**9", "use --limit "),
        ("solve --expr 2**x --limit evaluations=2", "use --limit evaluations=N."),
        ("solve --expr print(1)", "no known function"),
        ("grid --dim 10 --degree 10**6", "LimitExceeded"),
    ],
)
def test_failure_has_status_1_and_a_message(run, words, expected):
    assert expected in run(*words.split(), status=1)


def test_only_options_are_rewritten_as_flags():
    kept = "cannot read 'terms=3'; start the file with `# exactprony step=0.1`, or use --limit digits=N."
    assert in_flags(kept) == kept
    assert in_flags("above noise=1.5e-06.") == "above --noise 1.5e-06."
