"""Every form of a seeded recurrence must predict unseen values. As a script, it takes the number of recurrences."""

import random
import sys
from fractions import Fraction

import mpmath
import sympy

from exactprony import prony

UNSEEN = 20
n, t, z = sympy.symbols("n t z")
F = sympy.Function("F")
ROOTS_OF_UNITY = [z + 1, z**2 + 1, z**2 + z + 1, z**2 - z + 1, z**4 + z**3 + z**2 + z + 1]
DEGENERATE = [z**2 - 2, z**2 + 3, z**3 - 2, z**2 - 2 * z + 2, z**4 - z**2 - 1, z**4 + z**3 + 2 * z**2 - z + 1]


def draw_factor(rng):
    kind = rng.randrange(6)
    if kind == 0:
        return rng.randint(1, 3) * z - rng.randint(-4, 4)
    if kind < 3:
        return z ** (kind + 1) + sum(rng.randint(-3, 3) * z**k for k in range(kind + 1))
    return [z, rng.choice(ROOTS_OF_UNITY), rng.choice(DEGENERATE)][kind - 3]


def draw(seed):
    """Values straight from a recurrence, and how many of them to show."""
    rng, polynomial = random.Random(seed), sympy.Poly(1, z)
    for _ in range(rng.randint(1, 3)):
        longer = polynomial * sympy.Poly(draw_factor(rng), z) ** rng.choice([1, 1, 2, 3])
        polynomial = longer if longer.degree() <= 8 or not polynomial.degree() else polynomial
    leading, *lower = map(int, polynomial.all_coeffs())
    values = [Fraction(rng.randint(-9, 9)) for _ in lower]
    while len(values) < 2 * len(lower) + 1 + UNSEEN:
        values.append(-sum(c * v for c, v in zip(lower, reversed(values))) / leading)
    return values, len(values) - UNSEEN


def numerically(formula, variable):
    """A function on mpmath numbers. Roots come from SymPy's own isolation, so they check the package's numbering."""

    def written_out(total):
        return sum(total.fun(root) for root in total.poly.nroots(n=60, maxsteps=500))

    formula = formula.xreplace({root: root.eval_approx(60) for root in formula.atoms(sympy.CRootOf)})
    formula = formula.xreplace({total: written_out(total) for total in formula.atoms(sympy.RootSum)})
    function = sympy.lambdify(variable, formula, [{"KroneckerDelta": lambda a, b: int(a == b)}, "mpmath"])
    return lambda x: function(mpmath.mpf(x))


def series(fraction, length):
    top, bottom = (sympy.Poly(part, t).all_coeffs()[::-1] for part in sympy.fraction(sympy.together(fraction)))
    terms = []
    for k in range(length):
        known = sum(c * v for c, v in zip(bottom[1:], reversed(terms)))
        terms.append(((top[k] if k < len(top) else 0) - known) / bottom[0])
    return terms


def check(seed):
    values, shown = draw(seed)
    origin, step = [(0, 1), (0, 1), (3, 1), (-4, 2), (1, 2)][seed % 5]
    result = prony(values[:shown], origin=origin, step=step)
    points = [origin + step * k for k in range(len(values))]
    assert [result(x) for x in points] == values
    assert series(result.generating_function(t), len(values)) == values

    [rule] = result.recurrences(F, n)
    known = {F(x): sympy.Rational(v) for x, v in zip(points[:shown], values)}
    for x in points[shown:]:
        known[F(x)] = rule.rhs.subs(n, x - (rule.lhs.args[0] - n)).xreplace(known)
    assert list(known.values()) == values

    real, rounded = result.as_expr(n, real=True), result.evalf(50)
    assert not real.has(sympy.I)
    forms = [result.as_expr(n), real, result.as_piecewise(n), rounded.as_expr(n), rounded.as_expr(n, real=True)]
    with mpmath.workdps(50):
        for place, function in enumerate([*(numerically(form, n) for form in forms), rounded]):
            for x, value in zip(points, values):
                error = abs(function(x) - mpmath.mpf(value.numerator) / value.denominator)
                assert error < 1e-25 * (1 + abs(value)), (place, x)


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 200
    for seed in range(count):
        check(seed)
    print(f"Every form of {count} recurrences predicts {UNSEEN} unseen values.")
