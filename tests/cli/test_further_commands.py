"""The flags for measured data and for further forms, and the commands on the paper's objects."""

import json
import math
import re
import shlex

import numpy as np
import pytest
import sympy
from sympy.abc import t, x, y

from exactprony._cli import main
from exactprony._cli.commands import COMMANDS

FIBONACCI = "--values 0,1,1,2,3,5,8"
TRAP = '--expr "2**x*3**y - 2*3**x*4**y + 4**x*5**y"'  # three nodes on a line need n = 2


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """What a command prints. If it succeeds, standard error must be empty."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        assert main(shlex.split(line)) == status
        captured = capsys.readouterr()
        assert status or not captured.err
        return captured.err if status else captured.out

    return run


@pytest.fixture
def record(run):
    return lambda line: json.loads(run(f"{line} --json"))


def write(name, header, rows):
    with open(name, "w") as file:
        file.writelines(",".join(map(str, row)) + "\n" for row in [header.split(), *rows])


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(run, command):
    assert f"usage: exactprony {command}" in run(f"{command} --help") and command in run("--help")


@pytest.mark.parametrize("sigma", ["e", "column=3", "0.01", ",".join(["0.01"] * 30)])
def test_sigma_is_a_column_a_number_or_a_list(record, sigma):
    values = 0.8 ** np.arange(30) + np.random.default_rng(0).normal(0, 0.01, 30)
    write("decay.csv", "t y e", [(k, value, 0.01) for k, value in enumerate(values)])
    columns = "" if sigma[0].isalpha() else "--columns t,y"
    found = record(f"solve decay.csv --sigma {sigma} {columns}")
    ((deviation,),), (mode,) = found["uncertainties"]["nodes"], found["modes"]
    assert float(found["sigma"]) == pytest.approx(0.01) and 0 < float(deviation) < 0.01
    assert abs(float(mode["decay"]) + math.log(0.8)) < 4 * float(found["uncertainties"]["modes"][0]["decay"])


def test_several_value_columns_share_their_nodes(run, record):
    write("two.csv", "t left right", [(k, 2**k + 3**k, 5**k - 2**k) for k in range(7)])
    signals = record("solve two.csv --columns t,left,right")["signals"]
    assert {s["name"]: [term["coefficient"] for term in s["terms"]] for s in signals} == {
        "left": ["1", "1", "0"],
        "right": ["-1", "0", "1"],
    }
    assert re.findall(r"^(\w+)\n-+$", run("solve two.csv"), re.MULTILINE) == ["left", "right"]
    assert "--columns" in run("explain two.csv", status=1)
    assert "h1 = z**2 - 7*z + 10" in run("explain two.csv --columns t,right")


def test_timestamps_say_where_they_count_from(run, record):
    write("log.csv", "time y", [(f"2024-05-01T12:00:{2 * k:02}", 4**k) for k in range(4)])
    assert "time counts seconds from 2024-05-01T12:00:00" in run("solve log.csv")
    assert record("solve log.csv")["epochs"] == ["2024-05-01T12:00:00"]


def test_values_at_their_coordinates(record):
    assert sympy.sympify(record("solve --values 8,1,2,4 --at 4,1,2,3")["expression"]).subs(x, 5) == 16
    found = record('solve --values 1,2,3,4,6,9 --at "(0,0),(1,0),(0,1),(2,0),(1,1),(0,2)"')
    assert found["terms"][0]["node"] == ["2", "3"]


def test_further_forms_read_back(record):
    found = record("solve --values 0,0,1,2,4,6,9,12,16,20 --recurrences --generating-function --piecewise")
    (rule,), series, cases = (sympy.sympify(found[key]) for key in ("recurrences", "generating_function", "piecewise"))
    expected = [k * k // 4 for k in range(14)]
    assert [cases.subs(x, k) for k in range(14)] == expected
    assert sympy.Poly(series.series(t, 0, 14).removeO()).all_coeffs()[::-1] == expected
    assert rule.subs(x, 9).replace(sympy.Function("f"), lambda k: expected[k]) == sympy.true


def test_further_forms_in_text_and_latex(run):
    assert "f(x) = 1 if x mod 2 = 0" in run("solve --values 1,5,1,5,1 --piecewise")
    assert run(f"solve {FIBONACCI} --recurrences --latex").splitlines()[1].startswith(r"f{\left(x + 2 \right)} = ")


def test_evalf_and_modes(run, record):
    found = record(f"solve {FIBONACCI} --evalf 40 --recurrences")
    assert abs(sympy.Float(found["terms"][1]["node"][0], 50) - sympy.GoldenRatio) < 1e-39
    assert "." not in found["recurrences"][0]
    assert "1.6180339887" in run(f"solve {FIBONACCI} --evalf")
    (mode,) = record("solve --values 2,0,-2,0,2 --modes")["modes"]
    assert (float(mode["frequency"]), float(mode["amplitude"])) == pytest.approx((0.25, 2))
    assert re.search(r"1 +0.25 +0 +0 +2.0 +0", run("solve --values 2,0,-2,0,2 --modes"))


def test_a_long_sum_in_json_gives_the_samples(record):
    prime, terms = 1_000_003, [(z * z % 1000 + 1, z) for z in range(2, 212)]
    values = [sum(c * pow(z, k, prime) for c, z in terms) % prime for k in range(421)]
    text = record(f"solve --values {','.join(map(str, values))} --modulus {prime}")["expression"]
    assert [tuple(map(int, pair)) for pair in re.findall(r"(\d+)\*(\d+)\*\*x", text)] == terms


def test_a_warning_names_a_flag_that_mends_it(run, capsys):
    assert main(["solve", "--expr", "cos(7*x)", "--json"]) == 0
    captured = capsys.readouterr()
    (warning,) = json.loads(captured.out)["warnings"]
    assert captured.err == f"exactprony: warning: {warning}\n"
    assert "cos(7*x)" in run(f'solve --expr "cos(7*x)" --real {re.search(r"--step [0-9/]+", warning)[0]}')


def test_a_teacher_steers_from_the_command_line(run):
    text = run('explain --expr "1 + 2**x * 3**y" --reduce "z1^2*z2" --rows 3 --inner-product apolar')
    assert "p = z1**2*z2" in text and "F[3,2]" in text and "apolar" in text
    assert "F[3,2]" in run('explain --expr "1 + 2**x * 3**y" --degree 3')


def test_one_panel_and_a_figure_for_each_signal(run, tmp_path):
    pytest.importorskip("matplotlib")
    write("two.csv", "t left right", [(k, 2**k, 3**k) for k in range(5)])
    run("solve two.csv --plot out.svg --panel nodes")
    assert sorted(path.name for path in tmp_path.glob("*.svg")) == ["out-1.svg", "out-2.svg"]


def test_steps_go_wrong_with_too_small_a_degree(run, record):
    assert [step["rank"] for step in record(f"steps {TRAP} --degree 2")["steps"]] == [1, 2, 3, 3]
    assert record(f"steps {TRAP} --degree 1")["steps"][-1]["rank"] < 3
    assert "h1 = z1**2 - z1 - 1" in run(f"steps {FIBONACCI} --degree 2")


def test_verify_prints_one_table_and_its_counterexamples(run, record):
    claims = record(f"verify {TRAP} --degree 1")["claims"]
    text = run(f"verify {TRAP} --degree 1")
    failed = [claim["name"] for claim in claims if claim["holds"] is False]
    assert failed and re.findall(r"^  (\S.*?) +FAILS ", text, re.MULTILINE) == failed
    assert text.count("verdict") == 1 and "does not contradict the paper" in " ".join(text.split())
    assert max(map(len, text.splitlines())) <= 80
    assert run(f"verify {FIBONACCI} --latex").isascii() and "U+" not in run(f"verify {FIBONACCI} --latex")


def test_an_ideal_from_equations(run, record):
    found = record('ideal --generators "x^2 + y^2 = 5; x*y = 2" --groebner lex --reduce "x^3"')
    zeros = [tuple(map(int, zero["point"])) for zero in found["zeros"]]
    assert set(zeros) == {(1, 2), (2, 1), (-1, -2), (-2, -1)}
    assert sympy.sympify(found["groebner_basis"][-1]) == y**4 - 5 * y**2 + 4
    assert all(sympy.sympify(found["normal_form"]).subs({x: u, y: v}) == u**3 for u, v in zeros)
    assert "Inverse system" in run('ideal --generators "x^2 - 1, y - x" --explain')


def test_ideals_from_points_and_forms(record):
    assert record('ideal --points "(0,0),(1,2)" --orders 2,1')["hilbert_function"] == [1, 3, 4, 4]
    assert record('ideal --points "(1,2)"')["zeros"][0]["point"] == ["1", "2"]
    assert record("ideal --points 1,2")["hilbert_function"] == [1, 2, 2]
    assert record('ideal --annihilator "x*y"')["minimal_h_basis"] == ["x**2", "y**2"]


@pytest.mark.parametrize(
    ("form", "flags"), [("2*x**3 + 6*x*y**2", ""), ("x*y**2", "--no-unique"), ("x*y**4 + (x + y)**5", "--additive")]
)
def test_a_sum_of_powers_expands_to_its_form(run, record, form, flags):
    line = f'waring --expr "{form}" {flags}'
    for text in (record(line)["expression"], re.search(r"f = (.*?)\n\n", run(line), re.DOTALL)[1]):
        assert sympy.expand(f"{' '.join(text.split())} - ({form})") == 0


def test_waring_reads_an_array_and_names_its_flag(run, record):
    vectors = np.array([[1.0, 2, 3], [1, -1, 0.5]])
    np.save("cubic.npy", np.einsum("ri,rj,rk->ijk", vectors, vectors, vectors))
    assert [float(term["coefficient"]) for term in record("waring cubic.npy")["terms"]] == pytest.approx([1, 1])
    assert "--no-unique" in run("waring --expr x*y**2", status=1)


@pytest.mark.parametrize(
    "line",
    [
        "solve --values 1,2,4 --sigma dy",
        "solve --expr 2**x --at 1,2",
        "solve --values 1,2,4 --evalf 0",
        "solve --values 1,2,4 --panel nodes",
        "solve --values 1,2,4 --plot a.png --panel everything",
        "steps --values 1,2,4",
        "ideal --generators x --orders 2",
        "ideal",
        "waring --expr x*y --additive --digits 30",
    ],
)
def test_wrong_usage(run, line):
    assert "usage:" in run(line, status=2)
