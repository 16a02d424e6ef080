"""Waring decomposition. Expected values are the powers that a form was built from."""

import pickle

import flint
import mpmath
import pytest
import sympy
from applications.forms import form_of, powers_of, random_powers
from sympy import I, Rational, expand, sqrt
from sympy.abc import a, x, y, z

from exactprony import InconsistentSamples, InvalidSamples, NotEnoughSamples, PrecisionError, waring

QUINTIC = {x + 2 * y - z: 1, x - y: 2, x + y / 2 + 3 * z: Rational(1, 7), y + z: -3}


def assert_close(rounded, exact, digits):
    assert (rounded.rank, rounded.status) == (exact.rank, "checked") and rounded.digits >= digits
    with mpmath.workdps(120):
        for k in range(exact.rank):
            for found, true in (
                (rounded.vectors[k], exact.vectors[k]),
                (rounded.coefficients[k : k + 1], exact.coefficients[k : k + 1]),
            ):
                true = [mpmath.mpmathify(entry.evalf(120)) for entry in true]
                error = max(abs(p - q) for p, q in zip(found, true))
                assert error <= max(map(abs, true)) * mpmath.mpf(10) ** -rounded.digits


def test_ternary_quintic_with_a_form_at_infinity():
    result = waring(form_of(QUINTIC, 5))
    assert powers_of(result) == QUINTIC
    assert (result.status, result.rank, result.degree) == ("proved", 4, 5)
    assert expand(result.as_expr()) == form_of(QUINTIC, 5)


@pytest.mark.parametrize(
    ("dim", "degree", "rank"),
    [(2, 3, 2), (2, 9, 5), (2, 8, 4), (3, 3, 3), (3, 4, 4), (3, 5, 6), (3, 6, 8), (4, 3, 4), (4, 4, 7)],
)
def test_round_trip_at_the_largest_rank(dim, degree, rank):
    powers = random_powers(degree, dim, rank)
    form = form_of(powers, degree)
    exact = waring(form)
    assert powers_of(exact) == powers
    assert_close(waring(form.evalf()), exact, 4)


@pytest.mark.parametrize(
    ("powers", "degree"),
    [
        ({x: 3}, 7),
        ({x + 2 * y: 5}, 1),
        ({x + y: -1}, 2),
        ({x: 1, y: 1, z: 1}, 3),
        ({x + I * y: Rational(1, 2), x - I * y: Rational(1, 2)}, 3),
        ({x + sqrt(2) * y: 1, x - y: I, y + sqrt(3) * z: sqrt(2)}, 5),
        ({x: 10**20, x + y / 10**4: 10**20, y: 1}, 5),
    ],
)
def test_special_forms(powers, degree):
    exact = waring(form_of(powers, degree))
    assert powers_of(exact) == powers
    assert_close(waring(form_of(powers, degree), backend="numpy"), exact, 8)


def test_parameters():
    assert powers_of(waring(a * x**3 + (x + a * y) ** 3, variables="x y")) == {x: a, x + a * y: 1}


def test_zero():
    assert waring(0).rank == waring(0, digits=30).rank == 0


def test_a_high_degree_costs_few_digits():
    assert_close(waring(1.0 * x**100 + y**100), waring(x**100 + y**100), 12)
    assert waring(x**100 + y**100, digits=30).vectors == ((1, 0), (0, 1))


def test_generic_binary_quintic_needs_the_roots_of_a_cubic():
    form = x**5 + 3 * x**4 * y - x**2 * y**3 + 7 * y**5
    result = waring(form)
    assert result.rank == 3
    numeric = sum(c.evalf(25) * (x + v[1].evalf(25) * y) ** 5 for c, v in zip(result.coefficients, result.vectors))
    assert all(abs(c) < 1e-18 for c in sympy.Poly(expand(numeric - form), x, y).coeffs())


@pytest.mark.parametrize(
    ("options", "backend", "digits"),
    [({"backend": "numpy"}, "numpy", 9), ({"backend": "mpmath"}, "mpmath", 22), ({"digits": 60}, "arb", 60)],
)
def test_every_back_end(options, backend, digits):
    before = mpmath.mp.prec, flint.ctx.prec
    form = form_of({x + 2 * y: 1, x - y / 3: 2, y: -3}, 5)
    result = waring(form, **options)
    assert (mpmath.mp.prec, flint.ctx.prec) == before
    assert result.backend == backend and pickle.loads(pickle.dumps(result)) == result
    assert_close(result, waring(form), digits)


def test_long_floats_and_noise():
    form = form_of(QUINTIC, 5)
    assert_close(waring(form.evalf(50)), waring(form), 40)
    noisy = form.evalf() + 1e-9 * x**3 * y * z
    assert_close(waring(noisy, noise=2e-9), waring(form), 4)
    with pytest.raises((PrecisionError, NotEnoughSamples), match="noise="):
        waring(noisy)
    with pytest.raises(PrecisionError, match="30 digits"):
        waring(form.evalf(), digits=30)


@pytest.mark.parametrize("backend", ["exact", "numpy"])
@pytest.mark.parametrize(
    ("form", "reason", "least"),
    [
        (x * y**2, "merge", 3),  # a binary monomial has rank 1 + its larger exponent
        (x**2 * y**5, "merge", 6),
        (x**2 * y**2, "infinitely many", 3),
        (x**4 * y + z**5, "merge", 4),
        (x * y * z, "do not single out", 4),  # its rank
        (x**4 + y**4 + (x + y) ** 4 + z**4, "do not single out", 4),
        (x**2 + y**2 + z**2, "quadric", 3),
        (x * y, "quadric", 2),
    ],
)
def test_forms_that_are_not_determined(form, reason, least, backend):
    with pytest.raises(NotEnoughSamples, match=reason) as caught:
        waring(form, backend=backend)
    assert caught.value.least_terms == least


@pytest.mark.parametrize(
    ("form", "options", "message"),
    [
        (x**3 + y, {}, "homogeneous"),
        (x / y, {}, "no polynomial"),
        (sympy.Integer(3), {}, "constant"),
        (sympy.nan * x**3, {}, "undefined"),
        (x**3 + sympy.Symbol("x", positive=True) ** 3, {}, "one name"),
        ("x**3", {}, "SymPy expression"),
        (sympy.Poly(x**3, modulus=5), {}, "complex numbers"),
        (0.5 * x**3, {"backend": "exact"}, "has a float"),
        (a * x**3, {"variables": [x], "digits": 20}, "parameters"),
    ],
)
def test_input_that_is_no_form(form, options, message):
    with pytest.raises(InvalidSamples, match=message):
        waring(form, **options)


def test_bounds():
    assert waring(x**3 + y**3, terms=2).rank == 2
    for form, bound in [(x**3 + y**3, {"max_terms": 1}), (x**3 + y**3, {"terms": 3}), (x * y**2, {"terms": 2})]:
        with pytest.raises(InconsistentSamples):
            waring(form, **bound)


def test_result_is_immutable_and_picklable():
    result = waring(sympy.Poly(x**3 - 2 * (x + y) ** 3))
    assert pickle.loads(pickle.dumps(result)) == result
    assert result._repr_latex_() == r"$x^{3} - 2 \left(x + y\right)^{3}$"
    with pytest.raises(AttributeError):
        result.degree = 4
