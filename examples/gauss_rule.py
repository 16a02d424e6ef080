"""The 20-point Gauss–Legendre rule from 40 moments, to 50 digits.

The rule is exact up to degree 39, so the moments Σ w·x^k are an exponential sum in k.
"""

from fractions import Fraction

import mpmath

from exactprony import prony

moments = [Fraction(2, k + 1) if k % 2 == 0 else 0 for k in range(40)]  # of dx on [−1, 1]
rule = prony(moments, terms=20, digits=50)

print("node, weight")
for (node,), weight in zip(rule.nodes, rule.coefficients):
    print(f"{mpmath.nstr(node, 50)}, {mpmath.nstr(weight, 50)}")
