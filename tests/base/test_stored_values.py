"""A caller's number is stored with every digit and with its own bound."""

import itertools
import pickle
from decimal import Decimal
from fractions import Fraction

import flint
import gmpy2
import mpmath
import numpy as np
import pytest
import sympy

from exactprony import InvalidSamples, LimitExceeded, read_samples, write_samples
from exactprony._base.binary import make_real
from exactprony._base.parser import parse_expression, parse_value
from exactprony._base.printed import PrintedColumn
from exactprony._base.values import bits_of, error_box, to_fraction, to_value

LONG = Fraction(2**90 + 1, 2**91)


@pytest.mark.parametrize(
    ("number", "exactly", "bits"),
    [
        (gmpy2.mpz(3) ** 70, 3**70, None),
        (gmpy2.mpq(2, 6), Fraction(1, 3), None),
        (gmpy2.mpfr(gmpy2.mpq(LONG), 200), LONG, 200),
        (gmpy2.mpfr(0, 100), 0, 100),
        (gmpy2.mpfr(0.1), Fraction(0.1), 53),
        (sympy.Float(sympy.Rational(LONG), precision=120), LONG, 120),
        (sympy.Float(2, 30), 2, 103),
        (np.float32(0.1), Fraction(float(np.float32(0.1))), 24),
        (np.longdouble(3) / 4, Fraction(3, 4), np.finfo(np.longdouble).nmant + 1),
        (make_real(2**90 + 1, -91), LONG, None),
    ],
    ids=str,
)
def test_value_and_precision_survive_conversion_and_pickling(number, exactly, bits):
    with mpmath.workdps(5):
        value = pickle.loads(pickle.dumps(to_value(number)))
    assert (to_fraction(value), bits_of(value)) == (exactly, bits)


def test_complex_numbers_keep_both_parts():
    for number in (
        gmpy2.mpc(gmpy2.mpq(LONG), 2, precision=120),
        sympy.Float(sympy.Rational(LONG), precision=120) + 2 * sympy.I,
    ):
        value = pickle.loads(pickle.dumps(to_value(number)))
        assert (to_fraction(value.real), value.imag, bits_of(value)) == (LONG, 2, 120)


@pytest.mark.parametrize("suffix", [".json", ".csv"])
def test_a_complex_ball_keeps_both_radii(tmp_path, suffix):
    given = flint.acb(flint.arb(1, 2**-30), flint.arb(0, 2**-10))
    ball = to_value(given)
    real, imag = map(to_fraction, error_box(ball))
    assert [flint.arb(float(x)) for x in (real, imag)] == [given.real.rad(), given.imag.rad()]
    assert to_fraction(ball.radius) ** 2 >= real**2 + imag**2
    write_samples([given], tmp_path / f"ball{suffix}")
    assert read_samples(tmp_path / f"ball{suffix}")[0] == ball


@pytest.mark.parametrize(
    ("text", "halves"), [("2.5", ["0.05", 0]), ("2.500e3", ["0.5", 0]), ("1.25-3i", ["0.005", 0]), ("1/3", [0, 0])]
)
def test_a_decimal_is_bounded_by_its_own_last_digit(text, halves):
    for bound, half in zip(map(to_fraction, error_box(to_value(text))), map(Fraction, halves)):
        assert half <= bound <= half * (1 + Fraction(1, 2**50))


@pytest.mark.parametrize("number", [gmpy2.mpfr("inf"), gmpy2.mpc(1, gmpy2.nan()), flint.arb(0, "inf")], ids=str)
def test_what_is_not_finite_is_refused(number):
    with pytest.raises(InvalidSamples, match="not a finite number"):
        to_value(number)


@pytest.mark.parametrize(
    "build",
    [
        lambda: flint.arb(2) ** 10**15,
        lambda: flint.acb(1, flint.arb(0, flint.arb(2) ** -(10**15))),
        lambda: mpmath.mpc(1, mpmath.ldexp(1, -(10**15))),
        lambda: gmpy2.mpfr(2) ** 10**9,
        lambda: sympy.Float(2) ** 10**15,
        lambda: (1 + sympy.sqrt(2)) ** 10**15,
        lambda: sympy.Pow(3, 10**15, evaluate=False),
        lambda: "1.5`999999999",
        lambda: parse_expression("gamma(10**15)"),
    ],
)
def test_a_number_that_no_fraction_could_hold_meets_a_limit(build):
    with pytest.raises(LimitExceeded):
        to_value(build())


@pytest.mark.parametrize(
    ("text", "expected"),
    [("1.50 E-9", "1.50E-9"), ("2.5`", "2.5"), ("3`", "3"), ("0.333333333`4.2*^3", "333.3"), ("1.5``3", "1.500")],
)
def test_numbers_of_pari_and_mathematica(text, expected):
    assert parse_value(text).as_tuple() == Decimal(expected).as_tuple()


def test_a_special_function_is_one_only_before_a_bracket():
    x, gamma = sympy.symbols("x gamma")
    assert parse_expression("gamma*besselj(0, x) + gamma(x)") == gamma * sympy.besselj(0, x) + sympy.gamma(x)


def test_a_printed_column_agrees_with_the_parser():
    mantissas = ["0", "007", "120", "0.", "0.00", ".050", "0.0310", "12.", "100.25", "9" * 22, "1." + "3" * 25]
    texts = list(map("".join, itertools.product(["", "+", "-"], mantissas, ["", "e0", "E+05", "e-17"])))
    column, values = PrintedColumn.of(np.array(texts, dtype="S")), list(map(parse_value, texts))
    assert list(map(repr, column)) == list(map(repr, values))
    assert column.floats.tolist() == list(map(float, values))
    assert column.is_integer.tolist() == [type(value) is int for value in values]
    shapes = [Decimal(value).as_tuple() for value in values]
    assert list(zip(column.lengths, column.exponents)) == [(len(x.digits), x.exponent) for x in shapes]
