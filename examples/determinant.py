"""A symbolic determinant, recovered from determinants of integer matrices."""

import flint

from exactprony import sparse_interpolate


def toeplitz_determinant(*entries):
    """The determinant of the symmetric Toeplitz matrix with this first row. It takes numbers only."""
    size = len(entries)
    return flint.fmpz_mat([[entries[abs(i - j)] for j in range(size)] for i in range(size)]).det()


result = sparse_interpolate(toeplitz_determinant, "a b c d f")
print(f"{len(result.exponents)} terms from {result.evaluations} numeric determinants")
print(result.as_expr())
