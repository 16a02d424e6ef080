"""Worked solutions: what they state is true, and every rendering is usable."""

import math
import pickle
import random
import re
import shutil
import subprocess
from functools import cache

import pytest
import sympy

from exactprony import joint_prony, prony
from exactprony._display import plain
from exactprony._display.worked import hankel
from exactprony._files import read_bytes
from exactprony._public.reconstruction import solved

NODES = [(1, 1), (2, 1), (1, 3), (4, 5)]
NAME = r"\input{x} $a_1$ <b>50%</b> & [l](u) *é* μs 时间"
a, b, x = sympy.symbols("a b x")


def noisy():
    rng = random.Random(0)
    return prony([0.9**k * math.cos(k) + 0.5**k + rng.uniform(-1e-5, 1e-5) for k in range(30)], noise=1e-5)


CASES = {
    "fibonacci": lambda: prony([0, 1, 1, 2, 3, 5, 8]),
    "plane": lambda: prony(lambda x, y: sum(u**x * v**y for u, v in NODES)),
    "box": lambda: prony([[sum(u**i * v**j for u, v in NODES) for j in range(5)] for i in range(5)]),
    "noisy": noisy,
    "arb": lambda: prony(lambda x, y: 2**x * 3**y - 5 * 7**x, digits=40),
    "multiple": lambda: prony([1, 5, 10, 17, 28, 47, 82, 149], origin=1),
    "multiple in floats": lambda: prony([1.0, 5, 10, 17, 28, 47, 82, 149]),
    "zero": lambda: prony([0, 0, 0]),
    "zero node": lambda: prony([5, 7, 4, 8, 16, 32, 64]),
    "symbols": lambda: prony(a * b**x + 1, variables=[x]),
    "prime": lambda: prony([2, 5, 13, 35, 97], modulus=11),
    "degenerate prime": lambda: prony(lambda x, y: 1 + 2**x * 3**y, modulus=5),
    "cubic": lambda: prony([3, 0, 2, 3, 2, 5, 5]),
    "long": lambda: prony([10**5000 * 2**k + 3**k for k in range(5)]),
    "elided": lambda: prony([sum(z**k for z in range(1, 15)) for k in range(29)]),
    "large": lambda: prony([sum(z**k for z in range(1, 41)) for k in range(81)]),
    "header": lambda: prony(read_bytes(f"{NAME},value\n0,1\n1,2\n2,4\n".encode())),
    "extension": lambda: prony([0, 1, 1, 2, 3, 5, 1], modulus=7),
    "generic moments": lambda: prony(sympy.symbols("m0:4"), terms=2),
    "deviations": lambda: prony([0.5**k + 1e-4 * math.sin(k * k) for k in range(12)], sigma=1e-4),
    "decorated": lambda: prony([sum(sympy.symbols(r"beth xscr xabs \hat{a}_{1\,2}")) * 2**k for k in range(3)]),
    "odd variable": lambda: prony([1, 2, 4], variables=[sympy.Symbol(r"\bad_{$")]),
}


@cache
def explained(case):
    return CASES[case]().explain()


def equations(case):
    """Each left side with all that it is said to equal."""
    found, left = {}, None
    text = re.sub(r"\n {6,}(?=[+-] )", " ", str(explained(case)))
    for name, right in re.findall(r"^  +([\w*()]*) ?= ([^|\n]*)$", text, re.MULTILINE):
        left = name or left
        found.setdefault(left, []).append(sympy.sympify(right))
    return found


@pytest.mark.parametrize("case", CASES)
def test_every_kind_of_result_is_explained_in_80_columns(case):
    text = str(explained(case))
    longest = 400 if case == "elided" else 330  # its long entries get names, which are defined below them
    assert max(map(len, text.splitlines())) <= 80 and text.count("\n") < longest
    assert "Formula and check" in text and "Status: " in text
    assert explained(case)._repr_mimebundle_()["text/markdown"] == explained(case).to_markdown()
    assert str(pickle.loads(pickle.dumps(explained(case)))) == text


def test_the_steps_come_in_order():
    titles = re.findall(r"^\d+\. (\S+)", str(explained("plane")), re.MULTILINE)
    steps = "Samples Hankel Ranks H-basis Inverse One Multiplication Eigenvalues Vandermonde Formula"
    assert " ".join(titles) == steps


def test_the_printed_h_basis_vanishes_at_the_nodes():
    members = [right for left, (right, *_) in equations("plane").items() if re.fullmatch(r"h\d", left)]
    assert len(members) == math.comb(5, 2) - len(NODES)
    assert all(h.subs({"z1": u, "z2": v}) == 0 for h in members for u, v in NODES)


def test_each_line_of_the_printed_reduction_is_an_identity():
    found = equations("plane")
    names = {left: rights[0] for left, rights in found.items() if re.fullmatch(r"[hbr]\d", left)}
    chains = {left: rights for left, rights in found.items() if re.fullmatch(r"r\d|z1\*b4", left)}
    assert len(chains) >= 3
    for left, rights in chains.items():
        assert all((sympy.sympify(left) - right).subs(names).expand() == 0 for right in rights)
    error = (sympy.sympify("z1*b4") - found["ν(z1*b4)"][0]).subs(names)
    assert all(error.subs({"z1": u, "z2": v}) == 0 for u, v in NODES)


def test_the_characteristic_polynomials_have_the_coordinates_as_roots():
    t = sympy.Symbol("λ")
    printed = re.findall(r"det\(λ - M\d\) = (.*)", str(explained("plane")))
    expected = [math.prod(t - z for z in axis).expand() for axis in zip(*NODES)]
    assert list(map(sympy.sympify, printed)) == expected


def test_values_that_were_not_sampled_are_marked():
    text = " ".join(str(explained("box")).split())
    assert "2 values were not sampled" in text and f"[{sum(u**5 for u, _ in NODES)}]" in text
    assert "not sampled" not in str(explained("fibonacci"))


def test_the_papers_route_says_when_it_could_not_stand_alone():
    def confession(samples, **options):
        return "could not stand alone" in " ".join(str(prony(samples, **options).explain()).split())

    box = [[sum(u**i * v**j for u, v in NODES) for j in range(5)] for i in range(5)]
    assert confession(box, method="hbasis") and not confession(box)
    assert not confession([0, 1, 1, 2, 3, 5], method="hbasis")


def test_nodes_of_other_signals_are_not_put_down_to_this_ones_matrix():
    first, _ = joint_prony([[2**k for k in range(6)], [3**k for k in range(6)]])
    text = " ".join(str(first.explain()).split())
    assert "belong only to the other signals" in text and "not computed from the matrix" in text


def test_nodes_outside_the_prime_field_are_named_with_their_polynomial():
    text = " ".join(str(explained("extension")).split())
    assert text.count("theta1, theta2 are the roots of z**2 + 6*z + 6") == 1 and "ModularRoot" not in text


def test_named_nodes_and_weights_give_the_moments():
    found = equations("generic moments")
    values = dict(zip(sympy.symbols("m0:4"), (2, 5, 13, 35)))
    for name in sorted((name for name in found if re.fullmatch(r"A\d+", name)), key=lambda name: int(name[1:])):
        values[sympy.Symbol(name)] = found[name][0].subs(values)
    assert [found[name][0].subs(values) for name in ("c1", "c2")] == [1, 1]


def test_singular_values_are_shown_with_their_cut():
    table = re.search(r"decision\n.*?\n(.*?)\n\n", str(explained("noisy")), re.DOTALL)[1]
    rows = [line.split() for line in table.splitlines()]
    assert [row[0] for row in rows] == ["1", "2", "3", "cut", "4"]
    assert float(rows[2][1]) > float(rows[3][1]) > float(rows[4][1])
    assert "singular" not in str(explained("fibonacci"))


def test_a_rounded_prony_polynomial_is_monic():
    z = sympy.Symbol("z")
    printed = sympy.Poly(equations("noisy")["h1"][0], z).all_coeffs()
    expected = sympy.Poly((z - 0.5) * (z**2 - 1.8 * math.cos(1) * z + 0.81)).all_coeffs()
    assert list(map(float, printed)) == pytest.approx(list(map(float, expected)), abs=1e-3)


def test_a_rank_that_the_caller_imposed_is_not_put_down_to_the_cut():
    rng = random.Random(0)
    result = prony([0.9**k + 0.5**k + rng.uniform(-1e-3, 1e-3) for k in range(30)], terms=2)
    blocks = hankel._spectrum(solved(result).outcome.spectrum)
    text = " ".join(plain.render(blocks).split())
    assert "decided instead" in text and "kept cut" not in text


def test_a_prime_field_shows_residues():
    assert "it gives 9 and the sample is 9." in " ".join(str(explained("prime")).split())
    assert "degenerates" in str(explained("degenerate prime"))


def test_large_bases_are_not_computed(monkeypatch):
    monkeypatch.setattr("exactprony._public.explanation_of_sum.retraced", lambda *_: pytest.fail("computed"))
    assert "not shown" in str(CASES["large"]().explain())


def test_a_header_stays_text():
    assert NAME in " ".join(str(explained("header")).split())
    line = next(line for line in explained("header").to_markdown().splitlines() if "the column '" in line)
    assert "<b>" not in line and "[l](u)" not in line and "$a" not in line
    assert r"\input" not in explained("header").to_latex()
    assert r"\bad" not in explained("odd variable").to_latex() + explained("odd variable").to_markdown()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_latex_compiles_and_fits_the_page(tmp_path):
    """All cases in one run, under the preamble that they share."""
    parts = [re.split(r"\\(?:begin|end)\{document\}", explained(case).to_latex()) for case in CASES]
    bodies = "".join(body for _, body, _ in parts)
    (tmp_path / "all.tex").write_text(rf"{parts[0][0]}\begin{{document}}{bodies}\end{{document}}", "ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace", timeout=100)
    assert run.returncode == 0, run.stdout[-1500:]
    assert "Overfull" not in run.stdout
