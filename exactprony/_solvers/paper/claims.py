"""The paper's results as tests of an example. Each returns a counterexample, or None if it finds none."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from ..._algebra.quotient import Quotient
from ..._algebra.vandermonde import power_products
from ..._arithmetic.breakdown import Breakdown
from ..._arithmetic.inexact.floating import Floating
from ..._arithmetic.protocol import Matrix, adjoint, identity
from ..._base.indices import as_array, as_tuples, graded_order, homogeneous, shifted, simplex, simplex_size
from ..._base.progress import report
from ..._ideals.records import Claim
from ..._theory.interpolation import leading_forms
from ...errors import LimitExceeded
from .example import Example, Untestable


@dataclass(frozen=True)
class Counterexample:
    witness: object
    detail: str


Test = Callable[[Example], Counterexample | None]
CLAIMS: dict[str, tuple[str, Test]] = {}


def claim(name: str, statement: str) -> Callable[[Test], Test]:
    def register(test: Test) -> Test:
        CLAIMS[name] = statement, test
        return test

    return register


def _among(example: Example, polynomials: Matrix, place: int | None, detail: str) -> Counterexample | None:
    return None if place is None else Counterexample(example.polynomial(polynomials[:, place]), detail)


def _not_killed(example: Example, matrix: Matrix, polynomials: Matrix, detail: str) -> Counterexample | None:
    return _among(example, polynomials, example.survivor(matrix, polynomials), detail)


def _unequal(counts: dict[str, int], detail: str, **where: int) -> Counterexample | None:
    return Counterexample({**where, **counts}, detail) if len(set(counts.values())) > 1 else None


def _monomials(example: Example) -> Matrix:
    return identity(simplex_size(example.dim, example.top), example.backend)


def _outside_the_ideal(example: Example, polynomials: Matrix, degree: int, role: str) -> Counterexample | None:
    if (place := example.survivor(example.vandermonde(degree), polynomials)) is None:
        return None
    column = polynomials[:, place]
    return Counterexample(example.polynomial(column), f"This {role}, but does not vanish at {example.where(column)}.")


def _kernel_outside_the_ideal(example: Example, n: int, k: int) -> Counterexample | None:
    return _outside_the_ideal(example, example.hankel_kernel(n, k), k, f"is in the kernel of F[{n},{k}]")


def _ideal_outside_the_kernel(example: Example, n: int, k: int) -> Counterexample | None:
    detail = f"This polynomial vanishes at the nodes, but is not in the kernel of F[{n},{k}]."
    return _not_killed(example, example.hankel(n, k), example.members(k), detail)


@claim("Hypothesis", "n ≥ deg N: polynomials of degree n interpolate any values at the nodes.")
def n_is_large_enough(example: Example) -> Counterexample | None:
    if example.hilbert(example.n) == example.size:
        return None
    return Counterexample(
        {"n": example.n, "deg N": example.degree}, "The results that rest on it need not hold here, and some do not."
    )


@claim("Lemma 1", "A polynomial of degree n that vanishes at the nodes is in the kernel of F[n,n].")
def ideal_is_in_the_kernel(example: Example) -> Counterexample | None:
    return _ideal_outside_the_kernel(example, example.n, example.n)


@claim("Corollary 1", "The kernel of F[n,n] is at least as large as the ideal's part of degree n.")
def kernel_is_no_smaller(example: Example) -> Counterexample | None:
    n = example.n
    kernel, ideal = example.hankel_kernel(n, n).shape[1], example.members(n).shape[1]
    return (
        _unequal({"kernel": kernel, "ideal": ideal}, "The kernel has the lower dimension.") if kernel < ideal else None
    )


@claim("Theorem 1", "The remainder is the same for every H-basis of the ideal, and zero just on the ideal.")
def remainder_is_a_normal_form(example: Example) -> Counterexample | None:
    # Another H-basis: from the nodes, in reverse order, and with the members of lower degree mixed in.
    other, monomials = example.ideal.basis, _monomials(example)
    blocks = [
        block[:, ::-1] + example.raised(other.h_basis(k - 1), k).sum(axis=1, keepdims=True) if k else block
        for k, block in enumerate(other.h_blocks)
    ]
    remainders = example.remainders(replace(other, h_blocks=tuple(blocks)))
    place = example.difference((monomials, example.normal_form), (monomials, remainders))
    return _among(
        example,
        monomials,
        place,
        "Reduced by the blocks P_k, this leaves another remainder than by an H-basis of the nodes.",
    ) or _not_killed(
        example, example.normal_form, example.members(example.top), "This member of the ideal leaves a remainder."
    )


@claim("Theorem 2", "N interpolates at the nodes without raising the degree, and Π_k = (N ∩ Π_k) ⊕ (I ∩ Π_k).")
def inverse_system_interpolates(example: Example) -> Counterexample | None:
    values, monomials, remainders = example.vandermonde(example.top), _monomials(example), example.normal_form
    place = example.difference((values, monomials), (values, remainders))
    if wrong := _among(example, monomials, place, "This polynomial and its remainder differ at a node."):
        return wrong
    inverse_system = example.raised(example.basis.inverse_system(), example.top)
    for k, count in enumerate(example.basis.ranks):
        size = simplex_size(example.dim, k)
        place = example.survivor(monomials[size:], np.vstack([monomials[:size, :size], remainders[size:, :size]]))
        both = np.hstack([inverse_system[:size, :count], example.members(k)])
        counts = {"dim Π_k": size, "sum of dimensions": both.shape[1], "dimension of the sum": example.rank(both)}
        if wrong := _among(example, monomials, place, "Its remainder has a higher degree.") or _unequal(
            counts, "N and the ideal do not split this degree.", k=k
        ):
            return wrong
    return None


@claim("Theorem 3", "The kernel of F[n,n] holds nothing but polynomials that vanish at the nodes.")
def kernel_is_the_ideal(example: Example) -> Counterexample | None:
    return _kernel_outside_the_ideal(example, example.n, example.n)


@claim("Corollary 2", "For r nodes, the kernel of F[r,r] is the ideal's part of degree r.")
def number_of_nodes_is_safe(example: Example) -> Counterexample | None:
    r = example.size
    return _ideal_outside_the_kernel(example, r, r) or _kernel_outside_the_ideal(example, r, r)


@claim("Lemma 2", "The Hilbert function rises strictly up to deg N, and is constant from there.")
def hilbert_function_has_no_gap(example: Example) -> Counterexample | None:
    for k in range(example.top):
        here, after = example.hilbert(k), example.hilbert(k + 1)
        if (here < after) != (k < example.basis.degree):
            witness = {"deg N": example.basis.degree, f"h({k})": here, f"h({k + 1})": after}
            return Counterexample(witness, "The N of Algorithm 2 does not end where the Hilbert function does.")
    return None


@claim("Lemma 3", "The rank of F[n,k] is the value h(k) of the Hilbert function.")
def ranks_are_the_hilbert_function(example: Example) -> Counterexample | None:
    for k in range(example.degree + 2):
        rank = simplex_size(example.dim, k) - example.hankel_kernel(example.n, k).shape[1]
        if wrong := _unequal(
            {"rank": rank, "h(k)": example.hilbert(k)}, "The rank and the Hilbert function differ at this degree.", k=k
        ):
            return wrong
    return None


def _times_variables(example: Example, polynomials: Matrix, degree: int) -> Matrix:
    """Polynomials of the degree before, times each variable."""
    place = {index: k for k, index in enumerate(simplex(example.dim, degree))}
    products = [
        example.backend.zeros(len(place), polynomials.shape[1]).astype(polynomials.dtype) for _ in range(example.dim)
    ]
    for axis, product in enumerate(products):
        product[[place[shifted(index, axis)] for index in simplex(example.dim, degree - 1)]] = polynomials
    return np.hstack(products)


@claim("Theorem 4", "The blocks P_k are an H-basis: they lie in the ideal, and give all its leading forms.")
def blocks_are_an_h_basis(example: Example) -> Counterexample | None:
    basis, dim = example.basis, example.dim
    if wrong := _outside_the_ideal(example, basis.h_basis(basis.degree + 1), basis.degree + 1, "is in a block"):
        return wrong
    for k in range(basis.degree + 3):
        block = basis.h_blocks[k] if k < len(basis.h_blocks) else _times_variables(example, basis.h_blocks[-1], k)
        wanted = len(homogeneous(dim, k)) - example.hilbert(k) + example.hilbert(k - 1)
        counts = {"from the blocks": example.rank(leading_forms(block, dim, k)), "in the ideal": wanted}
        if wrong := _unequal(counts, "The leading forms of this degree differ in number.", k=k):
            return wrong
    return None


@claim("Remark 1", "That basis is redundant: a variable times a member of P_k is a combination of P_0, ..., P_{k+1}.")
def blocks_hold_their_multiples(example: Example) -> Counterexample | None:
    basis, backend = example.basis, example.backend
    for k in range(1, basis.degree + 2):
        conditions = adjoint(backend.complement(basis.h_basis(k)), backend)
        multiples = _times_variables(example, basis.h_blocks[k - 1], k)
        if wrong := _not_killed(example, conditions, multiples, "This multiple is no combination of the blocks."):
            return wrong
    return None


@claim("Lemma 4", "The polynomials that reduction leaves unchanged are just those of N.")
def reduced_means_in_the_inverse_system(example: Example) -> Counterexample | None:
    remainders, monomials = example.normal_form, _monomials(example)
    members = example.raised(example.ideal.basis.inverse_system(), example.top)
    place = example.difference((remainders, members), (monomials, members))
    counts = {"unchanged": example.rank(remainders), "dim N": example.size}
    return _among(example, members, place, "Reduction changes this member of the nodes' N.") or _unequal(
        counts, "The two spaces differ in dimension."
    )


@claim("Lemma 5", "N is the direct sum of the N_k: they hold all forms orthogonal to the ideal's leading forms.")
def inverse_system_is_graded(example: Example) -> Counterexample | None:
    dim, backend = example.dim, example.backend
    for k, block in enumerate(example.basis.n_blocks):
        members = example.members(k)
        forms = np.vstack([backend.zeros(simplex_size(dim, k - 1), block.shape[1]), block])
        counts = {"dim N_k": example.rank(block), "h(k) - h(k-1)": example.hilbert(k) - example.hilbert(k - 1)}
        detail = "This member of N_k is not orthogonal to the ideal's leading forms."
        if wrong := _not_killed(example, adjoint(members, backend), forms, detail) or _unequal(
            counts, "N_k lacks forms, or has too many.", k=k
        ):
            return wrong
    return None


@claim("Tables", "The multiplication tables commute.")
def tables_commute(example: Example) -> Counterexample | None:
    for (i, first), (j, second) in combinations(enumerate(example.block.tables, 1), 2):
        place = example.difference((first, second), (second, first))
        detail = f"M{i}·M{j} and M{j}·M{i} differ on this member of N."
        if wrong := _among(example, example.basis.inverse_system(), place, detail):
            return wrong
    return None


@claim(
    "Theorem 5", "The tables' eigenvalues are the nodes' coordinates, and their eigenvectors the Lagrange polynomials."
)
def eigenvalues_are_the_nodes(example: Example) -> Counterexample | None:
    # The values of N at the nodes are the inverse of the matrix of the Lagrange polynomials.
    inverse_system, quotient = example.basis.inverse_system(), example.ideal.scheme.quotient
    values = example.backend.matmul(example.vandermonde(example.basis.degree), inverse_system)
    counts = {
        "nodes": example.size,
        "size of the tables": values.shape[1],
        "Lagrange polynomials": example.rank(values),
    }
    if wrong := _unequal(counts, "There is not one eigenvector for each node."):
        return wrong
    for axis, table in enumerate(example.block.tables):
        diagonal = quotient.times(axis, identity(example.size, example.backend))
        place = example.difference((values, table), (diagonal, values))
        detail = f"M{axis + 1} does not multiply this polynomial's values by the nodes' coordinates."
        if wrong := _among(example, inverse_system, place, detail):
            return wrong
    return None


def _weighted_rows(example: Example, k: int) -> Matrix:
    """V_kᵀ·C."""
    quotient: Quotient = example.ideal.scheme.quotient
    indices = as_array(simplex(example.dim, k), example.dim)
    others = (block.transposed().images(indices, example.backend).T for block in quotient.blocks)
    return np.hstack([power_products(quotient.nodes, indices) * quotient.weights, *others])


@claim("Factorisation", "F[n,k] = V[n]ᵀ·C·V[k], with the coefficients in C.")
def hankel_matrix_factors(example: Example) -> Counterexample | None:
    n, k = example.n, example.degree + 1
    monomials = identity(simplex_size(example.dim, k), example.backend)
    place = example.difference((example.hankel(n, k), monomials), (_weighted_rows(example, n), example.vandermonde(k)))
    return _among(example, monomials, place, f"F[{n},{k}] and the product differ in the column of this monomial.")


@claim("Coefficients", "The Vandermonde system of degree deg N has one solution, the coefficients.")
def vandermonde_system_is_regular(example: Example) -> Counterexample | None:
    m = max(example.basis.degree, 0)
    if wrong := _unequal({"rank": example.hilbert(m), "nodes": example.size}, f"V[{m}] leaves coefficients open."):
        return wrong
    monomials = identity(simplex_size(example.dim, m), example.backend)
    place = example.difference((example.hankel(0, m), monomials), (_weighted_rows(example, 0), example.vandermonde(m)))
    return _among(example, monomials, place, "The coefficients miss the equation of this monomial.")


@claim("Theorem 6", "Algorithm 2 reconstructs the sum: its answer has every sample.")
def algorithm_reconstructs(example: Example) -> Counterexample | None:
    samples, backend, block = example.samples, example.backend, example.block
    order = graded_order(samples.points.indices)
    indices, values = samples.points.indices[order], samples.values[order][None]
    images = block.images(indices, backend)
    place = example.difference((identity(1, backend), values), (block.functional, images))
    if place is None:
        return _unequal({"terms found": len(block.one), "nodes": example.size}, "The sums differ in length.")
    both = values[0, place], backend.matmul(block.functional, images[:, [place]])[0, 0]
    witness = dict(zip(("sample", "reconstruction"), map(backend.to_sympy, both)))
    return Counterexample({"point": example.grid.point(as_tuples(indices)[place]), **witness}, "It misses this sample.")


def tested(name: str, example: Example) -> Claim:
    report("verifying")
    statement, test = CLAIMS[name]
    try:
        found = test(example)
    except (Untestable, LimitExceeded) as obstacle:
        reason = str(obstacle)
    except Breakdown as failure:
        reason = f"{failure}."
    else:
        if found is None:
            return Claim(name, statement, True)
        if not isinstance(example.backend, Floating) or example.n < example.degree:
            return Claim(name, statement, False, found.witness, found.detail)
        reason = "n is large enough, so the misfit is the errors' doing. Give more digits."
    return Claim(name, statement, None, reason, reason)
