"""Atoms from moments that are not flat, rules with prescribed nodes, and moments whose top degree is wrong."""

import math
import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import sympy
from signals import as_terms, rational_terms, sampled, simplex

from exactprony import InconsistentSamples, NotEnoughSamples, PronyError, prony


def lattice(*axes):
    return {node: Fraction(1 + k % 5, 3) for k, node in enumerate(product(*axes))}


# atoms, and a degree at which their Hankel matrices have no flat extension
NOT_FLAT = {
    "square": (lattice((-1, 2), (1, 3)), 4),
    "three by three": (lattice((-1, 0, 2), (-2, 1, 3)), 6),
    "cube": (lattice((-1, 1), (0, 2), (1, -2)), 4),
    "seven in the plane": (rational_terms(2, 7, 1, size=5), 6),
    "eight, whose cubics have a ninth zero": (rational_terms(2, 8, 3, size=5), 6),
    "five in space": (rational_terms(3, 5, 2, size=5), 4),
}


def moments(atoms, degree):
    return sampled(atoms, simplex(len(next(iter(atoms))), degree))


def disturbed(values, size, seed=0):
    rng = random.Random(seed)
    return {index: float(value) + rng.uniform(-size, size) for index, value in values.items()}


def distance(result, atoms):
    assert len(result.nodes) == len(atoms)
    found = np.array([[*node, c] for node, c in zip(result.nodes, result.coefficients)], dtype=complex)
    return max(np.abs(found - np.array([*node, c], dtype=float)).max(axis=1).min() for node, c in atoms.items())


@pytest.mark.parametrize("name", NOT_FLAT)
def test_exact_moments_that_are_not_flat(name):
    atoms, degree = NOT_FLAT[name]
    result = prony(moments(atoms, degree))
    assert as_terms(result) == atoms and result.status == "checked"


ERRORS = [(0, {}), (1e-8, {"noise": 1e-8}), (1e-8, {}), (1e-8, {"sigma": 6e-9})]


@pytest.mark.parametrize(("name", "errors"), list(zip([*NOT_FLAT] * 2, ERRORS * 3)), ids=str)
def test_rounded_moments_that_are_not_flat(name, errors):
    (atoms, degree), (size, options) = NOT_FLAT[name], errors
    assert distance(prony(disturbed(moments(atoms, degree), size), **options), atoms) < max(1e-8, 1e4 * size)


def test_the_same_to_many_digits():
    atoms, degree = NOT_FLAT["seven in the plane"]
    result = prony(moments(atoms, degree), digits=40)
    assert result.digits >= 40 and distance(result, atoms) < 1e-14


def test_irrational_atoms_of_a_product_rule():
    legendre = [Fraction(2, k + 1) if k % 2 == 0 else 0 for k in range(4)] + [Fraction(2, 9)]
    result = prony({(i, j): legendre[i] * legendre[j] for i, j in simplex(2, 4)})
    root = sympy.sqrt(3) / 3
    assert set(result.nodes) == set(product((-root, root), repeat=2)) and set(result.coefficients) == {1}


def test_a_measure_on_a_circle_has_no_atoms():
    def moment(i, j):
        odd = math.prod(range(1, i, 2)) * math.prod(range(1, j, 2))
        return 0 if i % 2 or j % 2 else Fraction(odd, math.prod(range(2, i + j + 1, 2)))

    with pytest.raises(NotEnoughSamples):
        prony({index: moment(*index) for index in simplex(2, 6)})


def test_a_bound_holds_for_moments_that_are_not_flat():
    atoms, degree = NOT_FLAT["three by three"]
    with pytest.raises(PronyError):
        prony(moments(atoms, degree), max_terms=8)


def on_the_interval(count):
    return [Fraction(2, k + 1) if k % 2 == 0 else 0 for k in range(count)]


@pytest.mark.parametrize("points", [2, 3, 4, 6])
@pytest.mark.parametrize("bounded", [False, True])
def test_radau_and_lobatto_rules(points, bounded):
    z = sympy.Symbol("z")
    legendre = [sympy.legendre_poly(k, z, polys=True) for k in (points - 1, points)]
    rules = [
        ([-1], legendre[0] + legendre[1], Fraction(2, points**2)),
        ([-1, 1], legendre[0].diff(z) * (z**2 - 1), Fraction(2, points * (points - 1))),
    ]
    for known, polynomial, end_weight in rules:
        result = prony(on_the_interval(2 * points - len(known)), known_nodes=known, terms=points if bounded else None)
        assert result.ideal.groebner_basis()[0].all_coeffs() == polynomial.monic().all_coeffs()
        assert (result.coefficients[0], result.status) == (end_weight, "proved" if bounded else "unchecked")


def test_known_nodes_save_samples_in_two_variables():
    atoms = rational_terms(2, 6, 5)
    values = moments(atoms, 4)
    with pytest.raises(NotEnoughSamples):
        prony(values)
    assert as_terms(prony(values, known_nodes=list(atoms)[:3])) == atoms


def test_known_nodes_may_be_irrational_or_residues():
    root = sympy.sqrt(2)
    assert prony([root**k + 3**k + 5**k for k in range(5)], known_nodes=[root]).nodes == ((root,), (3,), (5,))
    assert prony([2**k + 3**k + 5**k for k in range(5)], known_nodes=[3], modulus=101).nodes == ((2,), (3,), (5,))


def test_a_whole_float_is_an_exact_known_node():
    assert prony(on_the_interval(3), known_nodes=[-1.0]).nodes == ((-1,), (Fraction(1, 3),))


def test_a_known_node_that_the_sum_lacks_is_refused():
    with pytest.raises(InconsistentSamples, match="known node"):
        prony([2, 5, 13, 35, 97], known_nodes=[7])


TWO_ATOMS = {(Fraction(3, 2), -1): Fraction(1, 4), (Fraction(-1, 2), 2): Fraction(3, 4)}


@pytest.mark.parametrize(
    ("size", "options"), [(None, {}), (None, {"max_terms": 2}), (0, {}), (0, {"noise": 1e-7}), (1e-7, {"noise": 1e-7})]
)
@pytest.mark.parametrize(
    ("atoms", "excess", "good"),
    [
        (TWO_ATOMS, {(6, 0): 2}, 5),
        (TWO_ATOMS, {(6, 0): 7, (4, 2): 1, (2, 4): 1, (0, 6): 4}, 5),
        (TWO_ATOMS, {(6, 0): 90, (5, 0): 1}, 4),
        ({(2,): 1, (-1,): 3}, {(6,): 5}, 5),
    ],
)
def test_a_top_degree_that_is_too_large_is_named(atoms, excess, good, size, options):
    values = {index: value + excess.get(index, 0) for index, value in moments(atoms, 6).items()}
    values = values if size is None else disturbed(values, size)
    with pytest.raises(PronyError, match=f"up to degree {good} "):
        prony(values, **options)
    assert distance(prony({index: v for index, v in values.items() if sum(index) <= good}, **options), atoms) < 1e-5
