"""The grammar of values and expressions, and its limits."""

from decimal import Decimal
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import I, pi, sqrt

from exactprony._base.limits import limits
from exactprony._base.parser import parse_expression, parse_value
from exactprony._base.spelling import spell_briefly, spell_value
from exactprony._base.values import ComplexDecimal
from exactprony.errors import InvalidSamples, LimitExceeded

x, y = sympy.symbols("x y")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (" +12 ", 12),
        ("−7", -7),
        ("１２", 12),
        ("-6/8", Fraction(-3, 4)),
        ("6/3", 2),
        ("1.500", Decimal("1.500")),
        (".5", Decimal("0.5")),
        ("1.5D-3", Decimal("0.0015")),
        ("1.5*^-3", Decimal("0.0015")),
        ("1.5×10⁻³", Decimal("0.0015")),
        ("1e400", Decimal("1e400")),
        ("2+3i", 2 + 3 * I),
        ("(2-3j)", 2 - 3 * I),
        ("-i", -I),
        ("1/2 + 3/4*I", sympy.Rational(1, 2) + 3 * I / 4),
        ("1.0-2.50j", ComplexDecimal(Decimal("1.0"), Decimal("-2.50"))),
        ("(1+sqrt(5))/2", (1 + sqrt(5)) / 2),
        ("Sqrt[8]", 2 * sqrt(2)),
        ("-2**2", -4),
        ("2^3^2", 512),
        ("2**-2", Fraction(1, 4)),
        ("1-2-3", -4),
        ("12/2/3", 2),
        ("0.1*3", Fraction(3, 10)),
        ("exp(i*π)", -1),
        ("2*pi", 2 * pi),
    ],
)
def test_a_value(text, expected):
    value = parse_value(text)
    assert (value, type(value), str(value)) == (expected, type(expected), str(expected))


def test_numbers_pass_pythons_limit_on_digits():
    assert parse_value("9" * 6000) == 10**6000 - 1
    assert parse_value("1/1" + "0" * 6000) == Fraction(1, 10**6000)
    assert spell_value(10**6000) == "1" + "0" * 6000
    assert len(spell_briefly(10**6000)) == 40


def test_an_expression():
    assert parse_expression("2**x*3^y - 0.5*x") == 2**x * 3**y - x / 2
    assert parse_expression("e**(i*x)") == sympy.exp(I * x)
    assert parse_expression("2**i", ["i"]) == 2 ** sympy.Symbol("i")


@pytest.mark.parametrize(
    "text",
    [
        *("", "abc", "nan", "-Infinity", "1/0", "0**-1", "log(0)", "tan(pi/2)", "1 2", "(1", "1+", "1_000"),
        *("0x10", "sqrt", "2(3)", "1/2i+1", "print(1)", "(1).real", "lambda: 1", "__import__('os')"),
    ],
)
def test_what_is_no_value_is_refused(text):
    with pytest.raises(InvalidSamples):
        parse_value(text)


@pytest.mark.parametrize("parse", [parse_value, parse_expression])
@pytest.mark.parametrize(
    "text",
    [
        "9**9**9**9",
        "1e999999999999",
        "1e-999999999999",
        "(1+sqrt(2))**(10**9)",
        "(a+b+c+d)**9999",
        "exp(exp(exp(9)))",
        "exp(10**9*log(2))",
        "2**(1/10**9)",
        "sqrt(10**9999+1)",
        "(" * 5000 + "1" + ")" * 5000,
        "sin(" * 50 + "1" + ")" * 50,
        "9" * 1_000_001,
        "atan(cosh(sqrt(asin(e))))",
        "tan(tanh(log(acos(1e30)))**acos(1e30))",
        "sinh(tan(tanh(tanh(2i-10**6))))",
        "cos(tanh(2e-30**(1e-30-y)))",
        "1/(1-sinh(y**99))",
        "asin(tanh(cbrt(x+1)**(99+pi)))",
    ],
    ids=lambda text: text[:24],
)
def test_a_runaway_value_meets_a_limit(parse, text):
    with pytest.raises(LimitExceeded, match="To raise it"):
        parse(text)


def test_a_limit_can_be_raised():
    with limits(exponent=10**7):
        assert parse_value("1e2000000") == Decimal("1e2000000")


def joined(left, operator, right):
    (a, first), (b, second) = left, right
    if operator == "/" and not second:
        return left
    results = {"+": first + second, "-": first - second, "*": first * second, "/": first / (second or 1)}
    return f"({a}){operator}({b})", results[operator]


@settings(derandomize=True, database=None, deadline=None)
@given(
    st.recursive(
        st.fractions().map(lambda q: (str(q), q)),
        lambda inner: st.builds(joined, inner, st.sampled_from("+-*/"), inner),
        max_leaves=8,
    )
)
def test_arithmetic_is_that_of_fractions(case):
    text, expected = case
    assert parse_value(text) == expected
