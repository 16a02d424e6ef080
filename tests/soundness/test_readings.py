"""No input is taken for something else in silence."""

import math
import re
import warnings

import pandas
import pytest
import sympy
from sympy.abc import t, w, z

from exactprony import PronyError, polynomial_ideal, prony, vanishing_ideal

VALUES = [3 * 2**k for k in range(5)]


@pytest.mark.parametrize(
    "index, options, point",
    [
        ([10, 12, 14, 16, 18], {}, 20),
        ([0.5, 0.75, 1.0, 1.25, 1.5], {}, 1.75),
        ([10, 12, 14, 16, 18], {"origin": 1}, 6),
        ([10, 12, 14, 16, 18], {"step": 3}, 15),
        (list("abcde"), {}, 5),
    ],
)
def test_the_index_of_a_series(index, options, point):
    assert prony(pandas.Series(VALUES, index=index), **options)(point) == 96


def test_a_polynomial_in_foreign_symbols_is_an_error():
    ideal = prony(lambda i, j: 2**i + 3**j).ideal
    z1, z2 = ideal.variables
    assert (z1 - 1) * (z2 - 1) in ideal and z1 - 1 not in ideal
    with pytest.raises(PronyError, match="w"):
        _ = (w - 1) * (z2 - 1) in ideal


def test_one_variable_may_be_called_z():
    ideal = prony([2, 5, 13, 35, 97]).ideal
    assert (z - 2) * (z - 3) in ideal and z - 2 not in ideal


def test_ideals_are_equal_by_their_members():
    ideal = prony(lambda i, j: 2**i * 7**j + 3**i).ideal
    x, y = ideal.variables
    others = [vanishing_ideal([(3, 1), (2, 7)]), polynomial_ideal([(x - 2) * (x - 3), y + 6 * x - 19], (x, y))]
    assert all(ideal == other and hash(ideal) == hash(other) for other in others)
    assert ideal != vanishing_ideal([(3, 1), (2, 8)])


@pytest.mark.parametrize(
    "f, options",
    [
        (sympy.cos(7 * t), {}),
        (sympy.cos(2 * t) ** 2, {}),
        (sympy.sin(2 * sympy.pi * t) + 2**t, {}),
        (sympy.exp(-t) * sympy.sin(t), {"step": 4}),
        (sympy.cos(4.5 * t), {}),
    ],
    ids=str,
)
def test_an_aliased_expression_is_told_a_step_that_does(f, options):
    with pytest.warns(UserWarning, match="step=") as caught:
        prony(f, variables=t, **options)
    [step] = re.findall(r"step='?([\d/]+)", str(caught[0].message))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        result = prony(f, variables=t, step=step)
    point = sympy.Rational(3, 17)
    assert math.isclose(complex(result(point)).real, f.subs(t, point), abs_tol=1e-9)
