"""Small inputs of kinds that trip other tools. The samples are made here from each answer's definition."""

import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from signals import worst_error
from sympy import I, Rational, cos, pi, sqrt

from exactprony import InconsistentSamples, NotEnoughSamples, PrecisionError, prony

x, y, z = sympy.symbols("x y z")
half = Rational(1, 2)

# formula, shape of the samples, Hilbert function
SUMS = {
    "one spare sample": (2**x + 3**x, (5,), (1, 2, 2)),
    "all zeros": (sympy.S.Zero, (6,), (0, 0)),
    "real and complex nodes": (Rational(1, 3) ** x + (half + I / 2) ** x + (half - I / 2) ** x, (8,), (1, 2, 3, 3)),
    "cosine": (6 * cos(pi * x / 3), (7,), (1, 2, 2)),
    "double node": (2**x + 3 * x, (8,), (1, 2, 3, 3)),
    "leading zeros": (sympy.Piecewise((3 ** (x - 3), x >= 3), (0, True)), (10,), (1, 2, 3, 4, 4)),
    "shared coordinates": (2**x * 3**y + 2 * 2**x * 5**y - 3 * 7**x * 3**y, (4, 4), (1, 3, 3)),
    "corners of a square": ((1 + 2**x) * (1 + 2**y) / 4, (5, 5), (1, 3, 4, 4)),
    "weak term": (1 + half**x / 10**8, (8,), (1, 2, 2)),
    "very different rates": (1 + 1000**x, (5,), (1, 2, 2)),
    "close nodes": (half**x + Rational(5001, 10000) ** x, (8,), (1, 2, 2)),
}


def value(formula, point):
    return formula.subs(dict(zip((x, y), point))).expand()


@pytest.mark.parametrize("method", ["auto", "hbasis"])
@pytest.mark.parametrize("name", SUMS)
def test_sums(name, method, backend):
    formula, shape, hilbert = SUMS[name]
    convert = float if backend == "numpy" else str
    samples = np.array([convert(value(formula, point)) for point in np.ndindex(shape)]).reshape(shape)
    result = prony(samples.tolist(), backend=backend, method=method)
    assert (result.status, result.hilbert_function) == ("checked", hilbert)
    for point in [(0,) * len(shape), (1,) * len(shape), shape]:
        true = value(formula, point)
        for found in (value(result.as_expr(), point), value(result.as_expr(real=True), point), result(*point)):
            assert found == true if backend == "exact" else abs(complex(found) - true) <= 1e-11 * (1 + abs(true))


def test_the_last_sample_refutes_the_sum():
    for values in ([2, 5, 13, 35, 98], [2.0, 5.0, 13.0, 35.0, 98.0]):
        with pytest.raises(NotEnoughSamples) as caught:
            prony(values)
        assert caught.value.missing == ((5,),)
        with pytest.raises(InconsistentSamples):
            prony(values, max_terms=2)
    with pytest.raises(InconsistentSamples, match=r"sample at 4"):
        prony([2, 5, 13, 35, 98], max_terms=2)


def test_no_sample_to_spare(backend):
    result = prony([2, 3, 5, 7, 11, 13], backend=backend)
    assert result.status == "unchecked"
    assert [float(node) for (node,) in result.nodes] == pytest.approx([-(3**0.5), 3**0.5, 2])
    assert backend != "exact" or result.nodes == ((-sqrt(3),), (sqrt(3),), (2,))


def test_order_above_half_the_length(backend):
    with pytest.raises(NotEnoughSamples):
        prony([0, 0, 0, 0, 1, 0, 0, 2], backend=backend)


@pytest.mark.parametrize("method", ["auto", "hbasis"])
def test_no_radicals(method):
    values = [0, 0, 0, 0, 1]
    while len(values) < 30:
        values.append(values[-1] + 3 * values[-5])
    result = prony(values[:12], method=method)
    assert {node for (node,) in result.nodes} == set(sympy.Poly(z**5 - z**4 - 3).all_roots())
    assert result.status == "checked" and result.as_expr().has(sympy.RootSum)
    formula = pickle.loads(pickle.dumps(result.as_expr()))
    assert [formula.subs(x, k) for k in (-1, 0, 14, 29)] == [Rational(1, 3), 0, values[14], values[29]]
    assert result(29) == values[29] and sympy.sympify(str(formula)) == formula.doit()
    balls = result.certify()
    assert all((c * (5 * node**4 - 4 * node**3)).contains(1) for (node,), c in zip(balls.nodes, balls.coefficients))


@pytest.mark.parametrize("as_callable", [False, True])
def test_three_close_tones(as_callable):
    def f(t):
        return sum(np.sin(2 * np.pi * tone * t) for tone in (5, 5.01, 5.02))

    result = prony(f if as_callable else f(np.arange(200) * 0.01), step=0.01)
    tones = sorted(w.imag / (2 * np.pi) for (w,) in result.frequencies)
    assert tones == pytest.approx([-5.02, -5.01, -5, 5, 5.01, 5.02], abs=1e-4 if as_callable else 1e-6)


def test_twelve_damped_modes():
    with mpmath.workdps(60):
        nodes = [mpmath.exp(-mpmath.mpc(2, 1) * j / 20) for j in range(1, 13)]
        samples = [sum(node**k for node in nodes) for k in range(40)]
        result = prony(samples)
        assert worst_error(result.nodes, result.coefficients, [[node] for node in nodes], [1] * 12) < 1e-30
    with pytest.raises(PrecisionError):
        prony(list(map(complex, samples)))
    try:
        assert prony(list(map(complex, samples)), terms=12).digits < 1
    except PrecisionError as error:
        assert "12 terms cannot be told apart" in str(error)


def test_badly_scaled_coefficients():
    result = prony([0.5**k + 1e-32 * 1.2**k for k in range(400)])
    assert result.coefficients == pytest.approx([1, 1e-32], rel=1e-10, abs=0)


def test_decimals_are_exact_only_if_they_fit_exactly():
    assert prony(["2", "0.7", "0.29", "0.133", "0.0641"]).nodes == ((Fraction(1, 5),), (Fraction(1, 2),))
    for text in ("{:.6f}", "{:.6g}", "{:.5e}", "{!r}", "{:.18e}"):
        result = prony([text.format(0.9**k + 2 * 0.4**k + k % 1) for k in range(60)])
        assert result.status == "checked" and [float(z) for (z,) in result.nodes] == pytest.approx([0.4, 0.9], 1e-4)
    faded = prony([f"{5 * 0.7**k:.3f}" for k in range(80)])  # ends in zeros, which deltas would fit exactly
    assert faded.nodes[0] == pytest.approx([0.7], 1e-3) and faded.multiplicities == (1,)
