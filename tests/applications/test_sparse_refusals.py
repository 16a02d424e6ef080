"""A black box that is no sparse polynomial gets an error, never an answer."""

import cmath
import math
import random

import numpy as np
import pytest
import sympy
from applications.polynomials import Recorded
from sympy.abc import x, y

from exactprony import (
    InconsistentSamples,
    InvalidSamples,
    LimitExceeded,
    PrecisionError,
    PronyError,
    limits,
    sparse_interpolate,
)


def in_int64(*point):
    x, y, z = map(np.int64, point)
    return 3 * x**5 * y - 7 * y**2 * z**3 + 2


@pytest.mark.parametrize("scheme", ["line", "grid"])
@pytest.mark.parametrize(
    "f",
    [
        lambda x, y: 1 / (x + y + 3),
        lambda x: sympy.exp(x),
        lambda x: sympy.log(x),
        lambda x: sympy.sqrt(x),
        lambda x: abs(x),
        lambda x, y: abs(x * y),
        lambda x, y: max(x, y),
        lambda x: x // 2,
        lambda x, y: y % 2,
        lambda x: 2**x,
        lambda x, y: (x**5 * y + 2) % 2**64,
    ],
)
def test_exact_values_of_no_polynomial(f, scheme):
    with limits(terms=40, digits=20_000, field_degree=20), pytest.raises(PronyError):
        sparse_interpolate(f, scheme=scheme)


def test_the_budget_on_the_line():
    box = Recorded(lambda x: sympy.Rational(1, x + 1))
    with pytest.raises(LimitExceeded, match="at most 256 terms") as caught:
        sparse_interpolate(box, 1)
    assert len(box.points) == len(caught.value.samples) == 513


@pytest.mark.parametrize(("dim", "budget"), [(1, 1056), (2, 1275), (3, 2600), (4, 3876)])
def test_the_budget_in_floating_point(dim, budget):
    rng = random.Random(0)
    box = Recorded(lambda *point: rng.random())
    with pytest.raises(PronyError, match="polynomial"):
        sparse_interpolate(box, dim, backend="numpy")
    assert len(box.points) <= budget


def test_a_bound_whose_proof_is_past_the_limit():
    with pytest.raises(LimitExceeded, match="evaluated 1,000,001 times"):
        sparse_interpolate(x**3, max_terms=10**6)


def test_int64_overflow():
    with pytest.raises(InvalidSamples, match="Python ints"):
        sparse_interpolate(in_int64, 3)


def test_int64_arrays_that_wrap_in_silence():
    with pytest.raises(InvalidSamples, match="Python ints"):
        sparse_interpolate(lambda *p: (np.array(p, dtype=np.int64) ** [5, 3]).sum(), 2)


@pytest.mark.parametrize(
    "f",
    [
        lambda x: cmath.exp(x),
        lambda x: cmath.exp(x / 100),
        lambda x: cmath.exp(1 / x),
        lambda x, y: cmath.sin(x) + y**100,
        lambda x: 1.0 / (x + 30),
        lambda x, y: 1.0 / (x + y + 3),
        lambda x: x**0.5,
        lambda x: 1.0 * abs(x),
        lambda x: 1.0 * x.conjugate(),
        lambda x: 1.0 * x.real,
        lambda x: 1.0 * x**2004,
    ],
)
def test_rounded_values_of_no_polynomial(f):
    with pytest.raises((InconsistentSamples, PrecisionError, LimitExceeded), match="polynomial"):
        sparse_interpolate(f, max_terms=40)


@pytest.mark.parametrize("options", [{"max_degree": 5}, {"matrix": [[2j * math.pi / 11]]}])
def test_aliased_exponents(options):
    with pytest.raises(InconsistentSamples, match="no exponent beyond"):
        sparse_interpolate(lambda x: 1.0 * x**14 + 2, **options)


def test_noise_that_is_not_stated():
    rng = random.Random(0)
    with pytest.raises(PronyError, match="noise="):
        sparse_interpolate(lambda x, y: x**3 + y + rng.gauss(0, 1e-6), max_terms=10)


def test_rounding_in_doubt():
    with pytest.raises(PrecisionError, match="in doubt"):
        sparse_interpolate(lambda x: x**2.5 + 1, matrix=[[0.1]])


def test_digits_that_float64_values_lack():
    with pytest.raises(PrecisionError, match="40 digits"):
        sparse_interpolate(lambda x: complex(x) ** 3 / 3, digits=40)


def test_a_real_function_is_told_about_matrix():
    with pytest.raises(InvalidSamples, match="real matrix="):
        sparse_interpolate(lambda x: math.pow(x, 3))


@pytest.mark.parametrize("options", [{}, {"scheme": "grid"}, {"backend": "numpy"}, {"modulus": 65537}])
@pytest.mark.parametrize("promise", [{"max_terms": 2}, {"terms": 4}, {"max_degree": 4}])
def test_broken_promises(promise, options):
    with pytest.raises(InconsistentSamples):
        sparse_interpolate(x**5 + x * y + 1, **promise, **options)


def test_a_degree_that_the_prime_hides():
    with pytest.raises(InconsistentSamples, match="modulus − 1"):
        sparse_interpolate(x**12 + y, modulus=13)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scheme": "spiral"}, "'line' or 'grid'"),
        ({"matrix": [[1, 2], [2, 4]]}, "singular"),
        ({"matrix": [1, 2]}, "2 rows"),
        ({"matrix": [[x, 0], [0, 1]]}, "no complex number"),
        ({"matrix": np.eye(2), "scheme": "line"}, "grid scheme"),
        ({"matrix": np.eye(2), "backend": "exact"}, "has a float"),
        ({"max_degree": [1, 2, 3]}, "3 entries"),
        ({"max_degree": -1}, "at least 0"),
        ({"modulus": 15}, "not prime"),
        ({"modulus": 2}, "larger prime"),
        ({"modulus": 7, "max_degree": 6}, "below 6"),
        ({"modulus": 101, "max_degree": 20, "scheme": "line"}, "scheme='grid'"),
        ({"backend": "numpy", "scheme": "line", "max_degree": 10**8}, "53 bits"),
        ({"variables": 3}, "Give the symbols"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(PronyError, match=message):
        sparse_interpolate(x + y, **options)


def test_bad_black_boxes():
    with pytest.raises(InvalidSamples, match="callable"):
        sparse_interpolate("x + y", 2)
    with pytest.raises(InvalidSamples, match="variables="):
        sparse_interpolate(lambda *point: 0)
    with pytest.raises(InvalidSamples, match="one argument for each"):
        sparse_interpolate(lambda point: point[0], 2)
    with pytest.raises(InvalidSamples, match="no floating-point value"):
        sparse_interpolate(x * y, [x], backend="numpy")
    with pytest.raises(PronyError, match="Omit modulus="):
        sparse_interpolate(sympy.Poly(x, modulus=5), modulus=7)
    with pytest.raises(InvalidSamples, match="rounded value"):
        sparse_interpolate(lambda x: 0.5 * x, backend="exact")
    with pytest.raises(InvalidSamples, match="not a finite number"):
        sparse_interpolate(lambda x: math.nan)
