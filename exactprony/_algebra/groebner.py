"""Reduced Gröbner bases, by linear algebra in the quotient."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .._arithmetic.exact.field import Element, Field
from .._base.indices import Index, as_array, border, shifted
from .quotient import Quotient


def groebner_basis(quotient: Quotient, field: Field, key: Callable[[Index], Any]) -> list[dict[Index, Element]]:
    """The monic members for the term order `key`, by falling leading monomial.

    The standard monomials are the first independent ones in that order. Each round adds the border of the
    present choice and chooses again, until the choice stands.
    """
    dim = quotient.dim
    standard: list[Index] = []
    while True:
        monomials = sorted(standard + border(standard, dim), key=key)
        rows, pivots = field.echelon(quotient.images(as_array(monomials, dim)))
        chosen = [monomials[k] for k in pivots]
        if chosen == standard:
            break
        standard = chosen
    inside, members = set(standard), []
    for column, monomial in enumerate(monomials):
        divisors = (shifted(monomial, axis, -1) for axis in range(dim) if monomial[axis])
        if monomial not in inside and inside.issuperset(divisors):
            members.append({monomial: field.one, **dict(zip(standard, -rows[:, column]))})
    return members[::-1]
