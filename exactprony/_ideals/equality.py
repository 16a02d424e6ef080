"""Whether two exact ideals hold the same polynomials, whatever fields and bases they were computed in."""

from __future__ import annotations

import sympy

from .._algebra.groebner import groebner_basis
from .._arithmetic.exact.construction import field_of
from .._arithmetic.exact.field import Field
from .ideal import Ideal
from .ring import LONE_VARIABLE


def _names(ideal: Ideal) -> list[str]:
    """In one variable, z and z1 are the same."""
    names = [symbol.name for symbol in ideal.variables]
    return [LONE_VARIABLE] if names == [f"{LONE_VARIABLE}1"] else names


def invariants(ideal: Ideal) -> tuple[object, ...]:
    """What equal ideals share, and is cheap to know."""
    if not isinstance(ideal.backend, Field):
        return (id(ideal.scheme),)
    return ideal.ring.modulus, frozenset(_names(ideal)), ideal.scheme.quotient.size


def _reduced_basis(ideal: Ideal) -> dict[tuple[int, tuple[int, ...]], sympy.Expr]:
    """The coefficients of the Gröbner basis, with the variables in the order of their names."""
    field, names = ideal.backend, _names(ideal)
    assert isinstance(field, Field)
    axes = sorted(range(ideal.dim), key=names.__getitem__)
    members = groebner_basis(ideal.scheme.quotient, field, lambda index: (sum(index), *(index[j] for j in axes)))
    return {
        (place, tuple(index[j] for j in axes)): field.to_sympy(c)
        for place, terms in enumerate(members.terms())
        for index, c in terms.items()
    }


def are_equal(first: Ideal, second: Ideal) -> bool:
    """Rounded ideals have no sharp members, so each equals only itself."""
    if first.scheme is second.scheme or invariants(first) != invariants(second):
        return first.scheme is second.scheme
    ours, theirs = _reduced_basis(first), _reduced_basis(second)
    if ours.keys() != theirs.keys():
        return False
    unlike = [c for key in ours if ours[key] != theirs[key] for c in (ours[key], theirs[key])]
    elements = field_of(unlike)[1]
    return bool((elements[::2] == elements[1::2]).all())
