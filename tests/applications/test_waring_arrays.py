"""Symmetric arrays: exact ones, and least squares for noisy ones."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from applications.forms import symmetric_noise, tensor_of
from numpy.linalg import norm
from scipy.optimize import least_squares
from sympy.abc import a, x, y

from exactprony import InconsistentSamples, InvalidSamples, NotEnoughSamples, waring


def noisy(seed, dim, degree, rank, sigma):
    rng = np.random.default_rng(seed)
    vectors = rng.normal(size=(rank, dim))
    return vectors, tensor_of(vectors, degree) + symmetric_noise(rng, dim, degree, sigma)


def optimum_near(vectors, tensor):
    """The misfit that SciPy reaches from the true vectors."""

    def misfits(flat):
        return (tensor_of(flat.reshape(vectors.shape), tensor.ndim) - tensor).ravel()

    return norm(least_squares(misfits, vectors.ravel(), method="lm").fun)


@pytest.mark.parametrize(
    ("dim", "degree", "rank", "sigma"),
    [
        (5, 3, 3, 1e-2),
        (5, 3, 5, 1e-2),
        (6, 3, 4, 0.3),
        (5, 3, 6, 1e-3),
        (3, 4, 4, 1e-3),
        (3, 5, 6, 1e-4),
        (2, 6, 2, 0.01),
    ],
)
def test_terms_gives_the_least_squares_fit(dim, degree, rank, sigma):
    vectors, tensor = noisy(dim, dim, degree, rank, sigma)
    result = waring(tensor, terms=rank)
    fitted = result.as_array()
    assert (result.rank, result.status, fitted.dtype) == (rank, "fitted", np.float64)
    assert norm(fitted - tensor) <= optimum_near(vectors, tensor) * (1 + 1e-6)
    assert result.residual == pytest.approx(norm(fitted - tensor))
    assert norm(tensor_of(np.array(result.vectors), degree, result.coefficients) - fitted) < 1e-10 * norm(tensor)


def test_a_larger_array_is_fitted_to_its_noise():
    vectors, tensor = noisy(0, 14, 3, 10, 1e-2)
    assert norm(waring(tensor, terms=10).as_array() - tensor) < norm(tensor_of(vectors, 3) - tensor)


def test_the_best_single_power_of_a_random_array():
    tensor = symmetric_noise(np.random.default_rng(3), 2, 3, 1.0)
    angles = np.linspace(0, np.pi, 20001)
    circle = np.array([np.cos(angles), np.sin(angles)])
    largest = abs(np.einsum("ijk,it,jt,kt->t", tensor, circle, circle, circle)).max()
    assert waring(tensor, terms=1).residual ** 2 == pytest.approx(norm(tensor) ** 2 - largest**2, rel=1e-6)


def test_complex_arrays_and_conjugate_pairs():
    rng = np.random.default_rng(2)
    vectors = rng.normal(size=(3, 4)) + 1j * rng.normal(size=(3, 4))
    pair = np.array([vectors[0], vectors[0].conj(), vectors[1].real])
    for clean in (tensor_of(vectors, 3), tensor_of(pair, 3).real):
        tensor = clean + symmetric_noise(rng, 4, 3, 1e-3)
        fitted = waring(tensor, terms=3).as_array()
        assert fitted.dtype == tensor.dtype and norm(fitted - tensor) < norm(clean - tensor)


def test_a_noisy_polynomial_is_fitted_as_its_array_is():
    _, tensor = noisy(1, 3, 3, 2, 1e-2)
    symbols = np.array(sympy.symbols("x y z"))
    of_array, of_form = waring(tensor, terms=2), waring(sympy.expand(tensor @ symbols @ symbols @ symbols), terms=2)
    assert of_form.variables == of_array.variables and np.allclose(of_form.as_array(), of_array.as_array(), atol=1e-7)


def test_a_bound_on_the_noise_finds_the_number_of_powers():
    vectors, tensor = noisy(4, 6, 3, 4, 1e-4)
    bound = abs(tensor - tensor_of(vectors, 3)).max()
    for options in ({}, {"terms": 4}, {"max_terms": 5}):
        result = waring(tensor, noise=bound, **options)
        assert (result.rank, result.status, result.unique) == (4, "checked", True)
        true = sorted(vectors[:, 0] ** 3)
        assert np.allclose(sorted(result.coefficients), true, rtol=10**-result.digits, atol=0)
    for terms in (3, 5):
        with pytest.raises(InconsistentSamples):
            waring(tensor, noise=bound, terms=terms)
    with pytest.raises(NotEnoughSamples, match="terms="):
        waring(tensor)


def test_the_nearest_quadric_of_low_rank():
    _, matrix = noisy(5, 6, 2, 3, 0.1)
    with pytest.raises(NotEnoughSamples, match="unique=False"):
        waring(matrix, terms=3)
    result = waring(matrix, terms=3, unique=False)
    assert norm(result.as_array() - matrix) == pytest.approx(norm(np.linalg.svd(matrix)[1][3:]))


@pytest.mark.parametrize("scale", [1e-250, 1.0, 1e250])
def test_clean_arrays_at_any_scale(scale):
    vectors = np.array([[1, 0, -2.0], [1, 3, 1], [0, 1, 0.5]])
    result = waring(tensor_of(vectors, 3) * scale)
    assert result.status == "checked" and np.allclose(result.vectors, vectors, rtol=1e-12, atol=0)
    assert np.allclose(result.coefficients, scale, rtol=1e-12, atol=0)


def test_entries_of_every_kind():
    cube = tensor_of(np.array([[1, -1], [1, 2]]), 3, [2, 1])
    powers = 2 * (x - y) ** 3 + (x + 2 * y) ** 3
    for given in (cube, cube.tolist(), sympy.Array(cube.tolist())):
        result = waring(given)
        assert (result.as_expr(), result.status) == (powers, "proved") and np.array_equal(result.as_array(), cube)
    thirds = waring(cube * Fraction(1, 3))
    assert (thirds.as_array() == cube * Fraction(1, 3)).all() and np.allclose(thirds.as_array(float), cube / 3)
    assert waring(sympy.Matrix([[a, a], [a, a]])).as_expr() == a * (x + y) ** 2
    assert 3 < waring((cube / 3).astype(np.float32)).digits < 8
    with mpmath.workdps(50):
        result = waring(cube * mpmath.pi)
        assert result.digits > 40 and abs(result.coefficients[1] - mpmath.pi) < 1e-45


def test_an_array_that_is_not_symmetric():
    _, tensor = noisy(0, 3, 3, 2, 0)
    tensor[1, 0, 2] += 0.25
    with pytest.raises(InvalidSamples, match=r"\[0, 1, 2\] and \[1, 0, 2\] differ by 0.25"):
        waring(tensor, terms=2)
    with pytest.raises(InvalidSamples, match="differ by 1"):
        waring([[1, 10**60], [10**60 + 1, 1]])
    tensor[1, 0, 2] -= 0.25 - 1e-6
    assert waring(tensor, noise=1e-6).rank == 2


@pytest.mark.parametrize(
    ("array", "options", "message"),
    [
        (np.ones((2, 3)), {}, "shape"),
        (np.ones((0, 0)), {}, "shape"),
        ([[1, 2], [3]], {}, "not a number"),
        (np.array([[1, np.nan], [np.nan, 1]]), {}, "finite"),
        (np.ma.masked_equal(np.eye(2), 0), {}, "masked"),
        (np.ones((2, 2)), {"variables": "x y z"}, "3 variables"),
        ([[x, 0], [0, 0]], {}, "other variables="),
    ],
)
def test_arrays_that_are_no_forms(array, options, message):
    with pytest.raises(InvalidSamples, match=message):
        waring(array, **options)


def test_more_parameters_than_entries():
    with pytest.raises(NotEnoughSamples, match="fewer terms="):
        waring(symmetric_noise(np.random.default_rng(0), 3, 4, 1.0), terms=7)


def test_a_large_array_in_strong_noise_is_fitted_to_the_noise():
    vectors, tensor = noisy(0, 20, 3, 8, 1.0)
    assert waring(tensor, terms=8).residual < norm(tensor_of(vectors, 3) - tensor)


def test_conjugate_pairs_of_a_real_array_are_found_in_noise():
    rng = np.random.default_rng(0)
    vectors = rng.normal(size=(2, 12)) + 1j * rng.normal(size=(2, 12))
    clean = 2 * tensor_of(vectors, 3).real + tensor_of(rng.normal(size=(2, 12)), 3)
    noise = symmetric_noise(rng, 12, 3, 0.3)
    assert waring(clean + noise, terms=6).residual < norm(noise)
