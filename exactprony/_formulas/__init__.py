"""Numbers, polynomials and sums as SymPy objects."""
