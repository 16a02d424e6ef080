"""Recurrences modulo a prime, and the way from residues back to fractions."""

import random

import flint
import pytest

from exactprony import LimitExceeded, limits
from exactprony._arithmetic.exact.euclid import short_fraction
from exactprony._arithmetic.exact.prime_field import PrimeField
from exactprony._arithmetic.exact.remaindering import guesses, quotient_modulo


@pytest.mark.parametrize("prime", [2, 3, 65537, 2**89 - 1])
@pytest.mark.parametrize("density", [0.02, 0.3, 1])
def test_the_recurrence_is_a_shortest_one(prime, density):
    rng, field = random.Random(prime), PrimeField(prime)
    for length in [*range(8), *rng.sample(range(40, 420), 25)]:
        values = [rng.randrange(prime) * (rng.random() < density) for _ in range(length)]
        charpoly = list(map(int, field.recurrence(list(map(field, values))).coeffs()))
        order = len(charpoly) - 1
        assert charpoly[-1] == 1 and order == flint.fmpz_mod_poly_ctx(prime).minpoly(values).degree()
        assert all(sum(c * v for c, v in zip(charpoly, values[k:])) % prime == 0 for k in range(length - order))


@pytest.mark.parametrize(("top", "bottom"), [(0, 5), (20, 20), (9000, 3), (3, 9000), (30_000, 30_000), (5000, 25_000)])
def test_a_fraction_returns_from_its_residue(top, bottom):
    rng, modulus = random.Random(top), flint.fmpz(2**61 - 1) ** (max(top, bottom) // 30 + 1)
    for sign in (1, -1):
        fraction = flint.fmpq(sign * rng.getrandbits(top), rng.getrandbits(bottom) + 1)
        assert short_fraction(fraction.p * pow(fraction.q, -1, modulus) % modulus, modulus) == fraction


def test_few_chance_residues_have_a_fraction():
    rng, modulus = random.Random(0), flint.fmpz(3) ** 9000
    assert sum(short_fraction(rng.randrange(int(modulus)), modulus) is not None for _ in range(60)) < 8


def random_polynomial(rng, degree, bits):
    return flint.fmpq_poly(
        [flint.fmpq(rng.getrandbits(bits) - 2 ** (bits - 1), rng.randint(1, 50)) for _ in range(degree + 1)]
    )


@pytest.mark.parametrize("bits", [3, 100, 3000])
def test_the_number_of_primes_follows_the_answer(bits):
    polynomial, digits = random_polynomial(random.Random(bits), 12, bits), [0]
    found = guesses(lambda field: list(map(field, polynomial.coeffs())), random.Random(0), digits.append)
    assert any(guess == polynomial for guess in found) and digits[-1] < 0.31 * bits + 20


def test_a_quotient_of_algebraic_numbers_stops_at_the_limit():
    rng = random.Random(1)
    top, bottom, modulus = (random_polynomial(rng, degree, 60) for degree in (9, 9, 10))
    assert quotient_modulo(top, bottom, modulus) == top * bottom.xgcd(modulus)[1] % modulus
    with limits(digits=100):
        assert quotient_modulo(top * bottom % modulus, bottom, modulus) == top
        with pytest.raises(LimitExceeded, match="degree 10"):
            quotient_modulo(top, bottom, modulus)
