"""Samples from sequences, arrays, matrices and mappings, and the grids inferred for them."""

import itertools
import pickle
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from exactprony._base.limits import limits
from exactprony._samples.inputs import as_samples
from exactprony.errors import InvalidSamples, LimitExceeded

ROWS = [[1, 3, 9], [2, 6, 18]]
BOX = {(x, y): 2**x * 3**y for x in range(2) for y in range(3)}


@pytest.mark.parametrize("build", [list, np.array, sympy.Matrix, sympy.Array, mpmath.matrix, flint.fmpz_mat, iter])
def test_each_axis_is_a_variable(build):
    assert dict(as_samples(build(ROWS))) == BOX


@pytest.mark.parametrize(
    "given", [(1, 2, 4), ["1", "2", "8/2"], sympy.Matrix([1, 2, 4]), {2: 4, 0: 1, (1,): 2}, np.array([1, 2, 4], "u1")]
)
def test_exact_values_become_integers(given):
    samples = as_samples(given)
    assert dict(samples) == {(0,): 1, (1,): 2, (2,): 4}
    assert set(map(type, samples.values())) == {int}


def test_floats_stay_floats():
    assert [type(x) for x in as_samples([1, 0.5, Decimal("0.25")]).values()] == [int, float, Decimal]


def test_rows_may_shorten():
    assert dict(as_samples([[1, 3], [2]])) == {(0, 0): 1, (0, 1): 3, (1, 0): 2}


@pytest.mark.parametrize("given", [[1, None, 4], np.ma.masked_invalid([1, np.nan, 4]), {0: 1, 1: None, 2: 4}])
def test_none_and_masks_are_missing(given):
    samples = as_samples(given, origin=0, step=1)
    assert (dict(samples), samples.missing) == ({(0,): 1, (2,): 4}, ((1,),))


def test_samples_do_not_follow_their_array_and_pickle():
    array = np.array([1.0, 2.0])
    samples = as_samples(array, origin=1, step=Fraction(1, 2))
    array[0] = 7
    assert dict(pickle.loads(pickle.dumps(samples))) == {(1,): 1.0, (Fraction(3, 2),): 2.0}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([], "no samples"),
        ({}, "no samples"),
        ([1, float("nan")], r"point 1"),
        ([1, "two"], r"point 1"),
        ([1, [2]], "equally deep"),
        ({1, 2}, "no order"),
        ("1,2", "read_samples"),
        (3, "not samples"),
        ({(0, 0): 1, (1,): 2}, "coordinates"),
        ({1: 1, (1,): 2}, "two values"),
        ({1j: 1, 0: 2}, "not real"),
        ({0: 1, 1: 1, 2: 1, 3.1: 1}, "uneven"),
    ],
)
def test_what_is_not_samples_is_refused(given, message):
    with pytest.raises(InvalidSamples, match=message):
        as_samples(given)


def test_runaway_inputs_meet_a_limit():
    with pytest.raises(LimitExceeded):
        as_samples({0: 1, 1: 2, 10**12: 3})
    with pytest.raises(LimitExceeded):
        as_samples(range(10**12))
    with limits(samples=1000), pytest.raises(LimitExceeded):
        as_samples(itertools.count())


STEPS = st.builds(Fraction, st.integers(1, 30), st.sampled_from([1, 2, 3, 4, 7, 10, 12]))
SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=60)


@SEEDED
@given(origin=st.fractions(-50, 50, max_denominator=9), step=STEPS, order=st.permutations(range(6)))
def test_exact_keys_give_their_grid(origin, step, order):
    samples = as_samples({origin + k * step: k for k in order})
    assert (samples.origin, samples.step) == ((origin,), (step,))
    assert all(samples[origin + k * step] == k for k in order)


@SEEDED
@given(start=st.integers(-5, 5), step=STEPS, count=st.integers(12, 30), places=st.integers(4, 9))
def test_keys_rounded_in_print_give_their_grid(start, step, count, places):
    samples = as_samples({f"{float((start + k) * step):.{places}f}": k for k in range(count)})
    assert dict(samples) == {((start + k) * step,): k for k in range(count)}


@pytest.mark.parametrize("step", [0.1, 0.256e-3, np.pi, 1e20])
def test_float_keys_may_drift(step):
    keys = list(itertools.accumulate([step] * 200, initial=0.0))
    samples = as_samples({key: k for k, key in enumerate(keys)})
    assert samples.step[0] == pytest.approx(step, rel=1e-13)
    assert [samples[key] for key in keys] == list(range(201))


def test_symbolic_keys_give_their_grid():
    assert as_samples({k * sympy.pi / 4: k for k in range(5)}).step == (sympy.pi / 4,)


def test_a_float_step_fits_short_decimal_keys():
    assert list(as_samples({"0.0": 1, "0.05": 2, "0.1": 4}, step=0.05)) == [(0.0,), (0.05,), (0.1,)]
