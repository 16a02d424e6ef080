"""`certify` holds every sum that the samples and their bounds allow, or refuses."""

import pickle
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
import sympy
from flint import acb, arb
from sympy.abc import a, x

from exactprony import PrecisionError, PronyError, joint_prony, prony


@pytest.fixture(autouse=True)
def long_balls():
    with flint.ctx.workprec(400):
        yield


def holds(balls, *terms):
    """Whether each (node, coefficient) in one variable meets the balls of some term."""
    pairs = list(zip(balls.nodes, balls.coefficients))
    return all(any(z.overlaps(acb(node)) and c.overlaps(acb(weight)) for (z,), c in pairs) for node, weight in terms)


def test_a_tiny_node_has_a_ball_of_its_own():
    values = [Fraction(1, 10**9) ** k + Fraction(3, 4) ** k for k in range(12)]
    balls = prony(values, origin=2, noise=1e-25, precision=40).certify()
    assert holds(balls, (arb("1e-9"), arb("1e18")), (0.75, arb(16) / 9))
    assert not balls.nodes[0][0].contains(0)


def test_a_node_within_the_noise_of_zero_is_not_snapped():
    values = [1e-13**k + 0.75**k for k in range(12)]
    assert holds(prony(values, noise=1e-10).certify(), (1e-13, 1), (0.75, 1))
    with pytest.raises(PrecisionError, match="cannot be told from zero"):
        prony(values, noise=1e-10, origin=3).certify()


@pytest.mark.parametrize("corner", [1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])
def test_both_radii_of_a_ball_count(corner):
    real, imag = 2.0**-40, 2.0**-20
    balls = prony([acb(arb(3 * 0.5**k, real), arb(0, imag)) for k in range(7)], terms=1).certify()
    assert holds(balls, (0.5, acb(3 + real * corner.real, imag * corner.imag)))


@pytest.mark.parametrize("kind", [str, Decimal])
@pytest.mark.parametrize("first", ["6.951", "7.049"])
def test_a_short_decimal_keeps_its_wide_bound(kind, first):
    balls = prony([kind("7.0"), kind("3.141593")], terms=1).certify()
    assert holds(balls, (arb("3.141593") / arb(first), arb(first)))


def test_text_beside_balls_has_half_a_unit():
    balls = prony([arb(1, 1e-30), "0.40"], terms=1).certify()
    assert holds(balls, (arb("0.4049"), 1)) and holds(balls, (arb("0.3951"), 1))


def test_a_higher_working_precision_does_not_lengthen_floats():
    values = [sympy.Float(sympy.Rational(2, 3) ** k / 7, 25) for k in range(6)]
    with mpmath.workdps(120):
        balls = prony(values).certify()
    assert holds(balls, (arb(2) / 3, arb(1) / 7)) and 1e-27 < balls.nodes[0][0].rad() < 1e-22


@pytest.mark.parametrize("origin, step", [(0.25, 1), (0.1, 0.3), (-1.5, 0.5)])
def test_exact_values_at_float_coordinates(origin, step):
    result = prony([4 * 5**k - 7**k for k in range(5)], origin=origin, step=step)
    balls, shift = result.certify(), -arb(origin) / arb(step)
    assert holds(balls, (5, 4 * arb(5) ** shift), (7, -(arb(7) ** shift)))
    assert all(ball.contains(acb(float(c))) for ball, c in zip(balls.coefficients, result.coefficients))


@pytest.mark.parametrize(
    "constant, truth",
    [
        (sympy.gamma(sympy.Rational(1, 10**30) - 2), lambda: (arb(10) ** -30 - 2).gamma()),
        (sympy.erf(12) - 1, lambda: -arb(12).erfc()),
        (sympy.besselj(0, sympy.Rational(2404825557695773, 10**15)), lambda: arb("2.404825557695773").bessel_j(0)),
    ],
    ids=["near a pole", "cancellation", "near a zero"],
)
def test_constants_are_enclosed_by_arb(constant, truth):
    balls = prony([constant * 3**k for k in range(4)]).certify()
    assert holds(balls, (3, truth())) and balls.coefficients[0].rel_accuracy_bits() > 100


@pytest.mark.parametrize(
    "samples, options, error",
    [
        ([sympy.stieltjes(2) * 2**k for k in range(4)], {}, PrecisionError),
        (
            0.5 ** np.arange(30) + np.random.default_rng(1).normal(0, 1e-4, 30),
            {"sigma": 1e-4, "terms": 1},
            PrecisionError,
        ),
        ([(1 + k) * 0.5**k for k in range(10)], {}, PronyError),
        ([a**k for k in range(4)], {}, PronyError),
        ([1, 3, 2, 6], {"modulus": 7}, PronyError),
    ],
    ids=["not in Arb", "statistics", "multiple node", "symbol", "residue"],
)
def test_what_cannot_be_enclosed_is_refused(samples, options, error):
    result = prony(samples, **options)
    with pytest.raises(error):
        result.certify()


def test_an_exact_multiple_node_has_a_ball_for_each_monomial():
    [parts] = prony([(sympy.pi * k + 1) * 2**k for k in range(6)]).certify().coefficients
    assert parts.keys() == {1, x} and parts[1] == 1 and parts[x].overlaps(acb.pi())


@pytest.mark.parametrize("digits", [5, 15, 40])
def test_a_result_of_evalf_lies_in_its_balls(digits):
    result = prony([3, 0, 2, 3, 2, 5, 5]).evalf(digits)
    for (z,), (ball,) in zip(result.nodes, result.certify().nodes):
        assert ball.contains(acb(z)) and (ball**3 - ball - 1).contains(0)


@pytest.mark.parametrize("samples", [[0.9**k + (-0.3) ** k for k in range(9)], [k * 3**k for k in range(6)]])
def test_pickled_balls_are_no_narrower(samples):
    def listed(balls):
        parts = (c.values() if isinstance(c, dict) else [c] for c in balls.coefficients)
        return [ball for group in (*balls.nodes, *parts) for ball in group]

    balls = prony(samples).certify()
    pairs = list(zip(listed(pickle.loads(pickle.dumps(balls))), listed(balls), strict=True))
    assert pairs and all(copy.contains(ball) and copy.rad() <= 1.01 * ball.rad() for copy, ball in pairs)


def off_by(value, bound, place):
    return value + bound * (-1) ** (place * place // 3)


def two_terms(k):
    return 0.9**k - 3 * 0.4**k


BOUNDS = [1e-5 if k % 4 == 1 else 1e-9 for k in range(16)]
EVEN, UNEVEN = ([off_by(two_terms(k), bounds[k], k) for k in range(16)] for bounds in ([1e-7] * 16, BOUNDS))
SHUFFLED = [5 * k % 16 for k in range(16)]
ROUTES = {
    "paper": lambda: prony(EVEN, noise=1e-7, method="hbasis"),
    "mpmath": lambda: prony(EVEN, noise=1e-7, backend="mpmath"),
    "unrefined": lambda: prony(EVEN, noise=1e-7, refine=False),
    "known node": lambda: prony(EVEN, noise=1e-7, known_nodes=[0.9]),
    "callable": lambda: prony(lambda k: off_by(two_terms(k), 1e-7, k), noise=1e-7),
    "joint": lambda: joint_prony([[0.9**k + 0.4**k for k in range(16)], EVEN], noise=1e-7)[1],
    "hole": lambda: prony({k: value for k, value in enumerate(EVEN) if k != 12}, noise=1e-7),
    "shuffled": lambda: prony([UNEVEN[k] for k in SHUFFLED], at=SHUFFLED, noise=[BOUNDS[k] for k in SHUFFLED]),
    "mapping": lambda: prony({k: UNEVEN[k] for k in SHUFFLED}, noise=dict(enumerate(BOUNDS))),
    "pickled": lambda: pickle.loads(pickle.dumps(prony(UNEVEN, noise=BOUNDS))),
    "evalf": lambda: prony(UNEVEN, noise=BOUNDS, precision=30).evalf(),
}


@pytest.mark.filterwarnings("ignore:the shortest sum")  # the errors are periodic
@pytest.mark.parametrize("solve", ROUTES.values(), ids=ROUTES)
def test_every_route_hands_on_the_bounds(solve):
    balls = solve().certify()
    assert holds(balls, (0.9, 1), (0.4, -3)) and all(1e-10 < z.rad() < 1e-2 for (z,) in balls.nodes)
