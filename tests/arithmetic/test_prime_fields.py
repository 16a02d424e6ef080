"""Roots and packed matrices, against their definitions."""

import random

import flint
import numpy as np
import pytest
import sympy

from exactprony._arithmetic.breakdown import Impossible, Undecided
from exactprony._arithmetic.exact import modular_roots
from exactprony._arithmetic.exact.construction import field_of
from exactprony._arithmetic.exact.prime_field import PrimeField
from exactprony._arithmetic.exact.rationals import RATIONALS
from exactprony._solvers.exact.splitting import LIFTING_PRIMES

# p − 1: a power of two, one times a small number, smooth, twice a prime, and beyond a machine word.
PRIMES = [2, 3, 257, 65537, 998244353, 29 * 2**57 + 1, 2**61 - 1, 2**62 - 10565, 2**64 - 2**32 + 1, 3 * 2**66 + 1]


@pytest.mark.parametrize("prime", PRIMES)
@pytest.mark.parametrize("count", [0, 2, 60, 250])
def test_roots_with_multiplicities_among_other_factors(prime, count):
    rng, field = random.Random(count), PrimeField(prime)
    roots = {z: rng.choice([1] * 20 + [2, 3]) for z in [0, *(rng.randrange(prime) for _ in range(count))]}
    quadratics = (field.polynomial([rng.randrange(prime), 1, 1]) for _ in range(100))
    irreducible = next(q for q in quadratics if not q.roots())
    polynomial = field.product([irreducible, *(field.polynomial([-z, 1]) ** m for z, m in roots.items())])
    assert sorted((int(-f[0]), m) for f, m in field.linear_factors(polynomial)) == sorted(roots.items())
    assert [(f, m) for f, m in field.factor(polynomial) if f.degree() > 1] == [(irreducible, 1)]


@pytest.mark.parametrize(("prime", "order"), [(65537, 64), (65537, 4096), (257, 256), (29 * 2**57 + 1, 29 * 128)])
def test_roots_that_fill_a_subgroup(prime, order):
    field = PrimeField(prime)
    roots = {int(-f[0]) for f, _ in field.linear_factors(field.polynomial([-1, *[0] * (order - 1), 1]))}
    assert len(roots) == order and all(pow(z, order, prime) == 1 for z in roots)


@pytest.mark.parametrize("prime", [2**62 - 10565, 2**89 - 1])
def test_powers_that_can_be_interrupted(prime, monkeypatch):
    monkeypatch.setattr(modular_roots, "_LONG", 5)
    field = PrimeField(prime)
    polynomial = field.product([field.polynomial([-z, 1]) for z in range(20)])
    assert sorted(int(-f[0]) for f, _ in field.linear_factors(polynomial)) == list(range(20))


def test_many_points_in_a_large_field():
    field = PrimeField(2**127 - 1)
    values = field.evaluate(field.polynomial([1] * 300), [field(z) for z in range(2, 302)])
    assert values == [field((z**300 - 1) // (z - 1)) for z in range(2, 302)]


def test_the_fixed_primes_are_primes():
    assert all(flint.fmpz(field.characteristic).is_probable_prime() for field in LIFTING_PRIMES)


@pytest.mark.parametrize("field", [PrimeField(101), PrimeField(2**89 - 1), RATIONALS, field_of([sympy.sqrt(2)])[0]])
def test_packed_matrices_compute_like_integers(field):
    def packed(integers):
        return field.pack(field.array(integers.ravel().tolist()).reshape(integers.shape))

    a, b = np.array([[0, 2, 1], [1, 1, 0], [3, 0, 5]]), np.array([[1, 2, 3], [2, 4, 6], [1, 2, 4]])
    assert packed(a) @ packed(b).T - packed(b) * 3 == packed(a @ b.T - 3 * b) != packed(a)
    assert packed(a).solve(packed(a @ b)) == packed(b)
    form, pivots = packed(b).echelon()
    assert pivots == [0, 2] and form.unpack([1], 2).tolist() == [[field(2)], [field(0)]]
    assert field.determinant(packed(a).unpack()) == field(-13)
    with pytest.raises(Impossible):
        packed(b).solve(packed(a))


def test_a_sparse_matrix_packs_whole():
    field = PrimeField(101)
    matrix = field.array((np.eye(80, k=-1, dtype=int) * np.arange(80)).ravel().tolist()).reshape(80, 80)
    assert (field.pack(matrix).unpack() == matrix).all()


@pytest.mark.parametrize("prime", [7, 2**89 - 1])
def test_a_prime_in_a_denominator_decides_nothing(prime):
    with pytest.raises(Undecided):
        PrimeField(prime)(flint.fmpq(1, prime))
