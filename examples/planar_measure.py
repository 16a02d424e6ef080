"""The atoms of a planar measure from its moments ∫ x^i·y^j dμ, which are an exponential sum in (i, j).

These 21 moments, up to degree 5, are those of the product of two 2-point Gauss rules. They are rational,
and the four atoms come out as exact square roots.
"""

from fractions import Fraction

from exactprony import prony

on_axis = [2, 0, Fraction(2, 3), 0, Fraction(2, 9), 0]
moments = {(i, j): on_axis[i] * on_axis[j] for i in range(6) for j in range(6 - i)}
measure = prony(moments)

print("x, y, mass")
for (x, y), mass in zip(measure.nodes, measure.coefficients):
    print(f"{x}, {y}, {mass}")
