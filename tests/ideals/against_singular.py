"""Compares Gröbner bases and multiplicities with Singular on random systems. It needs `Singular` on the path.

Run it as `python tests/ideals/against_singular.py [seed]`.
"""

import random
import subprocess
import sys
from itertools import count, islice

import mpmath
import sympy

from exactprony import PronyError, polynomial_ideal

ORDERS = {"lex": "lp", "grlex": "Dp", "grevlex": "dp"}


def random_polynomial(variables, degree, rng):
    monomials = sorted(sympy.itermonomials(variables, degree), key=sympy.default_sort_key)
    return sum(rng.randint(-5, 5) * m for m in rng.sample(monomials, min(len(monomials), 5)))


def random_system(number, rng):
    """In turn: generic, with a squared factor, tangent at the origin, and a product of two ideals."""
    variables = sympy.symbols("x y z")[: rng.choice([2, 2, 3])]
    system = [random_polynomial(variables, rng.randint(1, 5 - len(variables)), rng) for _ in variables]
    if number % 4 == 1:
        system[0] *= random_polynomial(variables, 1, rng) ** 2
    elif number % 4 == 2:
        system = [p * rng.choice(variables) + rng.choice(variables) ** 2 for p in system]
    elif number % 4 == 3:
        lower = [random_polynomial(variables, 1, rng) for _ in variables[1:]] + system[:1]
        system = [p * q for p in lower for q in lower]
    return [sympy.expand(p) for p in system], variables


def by_singular(system, variables):
    """The dimension; if it is 0, the reduced bases, and for each primary component its multiplicity and basis."""
    names, generators = ",".join(map(str, variables)), ",".join(map(str, system)).replace("**", "^")
    script = 'LIB "primdec.lib"; option(redSB);'
    script += f"ring r=0,({names}),dp; ideal i=std(ideal({generators})); dim(i); if (dim(i) != 0) {{ quit; }}"
    for order in ORDERS.values():
        script += f"ring r{order}=0,({names}),{order}; short=0; string(simplify(fglm(r,i),1));"
    script += "setring r; short=0; list l=primdecGTZ(i); for (int k=1; k<=size(l); k++) {"
    script += 'string(vdim(std(l[k][1])) div vdim(std(l[k][2])))+";"+string(l[k][2]); } quit;'
    run = subprocess.run(["Singular", "-q"], input=script, text=True, capture_output=True, check=True)
    dimension, *lines = run.stdout.splitlines()
    bases = [set(sympy.sympify(f"[{line}]")) for line in lines[: len(ORDERS)]]
    components = [(int(line.split(";")[0]), sympy.sympify(f"[{line.split(';')[1]}]")) for line in lines[len(ORDERS) :]]
    return int(dimension), bases, components


def compared(system, variables):
    """The largest multiplicity, or None if there are not finitely many zeros."""
    dimension, bases, components = by_singular(system, variables)
    try:
        ideal = polynomial_ideal(system, variables)
    except PronyError as error:
        assert f"a set of dimension {dimension}," in str(error), system
        return None
    if dimension < 0:
        assert 1 in ideal, system
        return None
    for order, basis in zip(ORDERS, bases, strict=True):
        assert {g.as_expr() for g in ideal.groebner_basis(order)} == basis, (system, order)
    rounded = polynomial_ideal(system, variables, precision=60)
    assert rounded.multiplicities == ideal.multiplicities == tuple(map(len, ideal.dual_basis)), system
    for zero, multiplicity in zip(rounded.zeros, ideal.multiplicities):
        with mpmath.workdps(60):
            misfits = [max(map(abs, sympy.lambdify(variables, prime, "mpmath")(*zero))) for _, prime in components]
        assert components[misfits.index(min(misfits))][0] == multiplicity, system
    return max(ideal.multiplicities)


if __name__ == "__main__":
    wanted, rng = 50, random.Random(int(sys.argv[1]) if sys.argv[1:] else 0)
    largest = list(islice(filter(None, (compared(*random_system(number, rng)) for number in count())), wanted))
    multiple = sum(multiplicity > 1 for multiplicity in largest)
    print(f"{wanted} systems agree with Singular; {multiple} have multiple zeros, of multiplicity up to {max(largest)}")
