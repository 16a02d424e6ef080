"""Sauer's paper, a file for each part of its section 2, on any arithmetic.

Polynomials are columns of coefficients, with the monomials in graded order.
"""
