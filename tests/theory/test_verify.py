"""`verify` confirms the paper on good examples, and each claim is false on some bad one."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import sympy
from signals import sampled, signal, simplex
from sympy.abc import a, b

from exactprony import hankel_matrix, verify
from exactprony._public.request import Request
from exactprony._solvers import route
from exactprony._solvers.paper import claims
from exactprony._solvers.paper.verification import example_of

CONIC = {(t, t * t): k + 1 for k, t in enumerate([1, -1, Fraction(1, 2), Fraction(-1, 2), Fraction(3, 2), 0])}
LINE = {(2, 3): 1, (3, 4): 1, (4, 5): -3}
NEED_THE_HYPOTHESIS = [
    *("Hypothesis", "Theorem 1", "Theorem 2", "Theorem 3", "Lemma 2", "Lemma 3", "Theorem 4"),
    *("Lemma 4", "Lemma 5", "Theorem 5", "Coefficients", "Theorem 6"),
]


def failing(found):
    return [claim.name for claim in found if claim.holds is False]


def test_all_claims_hold(backend):
    terms = LINE if backend == "mpmath" else CONIC  # its decompositions are slow
    assert {claim.holds for claim in verify(sampled(terms, simplex(2, 2 * len(terms))), backend=backend)} == {True}


@pytest.mark.parametrize(
    ("f", "options"),
    [
        (lambda n: sympy.fibonacci(n) + n, {}),
        (lambda i, j: (i + j) * 2**i + 3**j, {}),
        (lambda i, j: 1 + sympy.I**i * 2**j, {}),
        (lambda i, j: a + b**i * 2**j, {}),
        (lambda i, j, k: 2**i + 3**j * 5**k, {"modulus": 101}),
        (lambda i, j: np.cos(i + 0.5 * j) + (i + 1) * 0.5**j, {}),
        (lambda i, j: 0, {}),
    ],
    ids=["irrational", "double", "complex", "symbols", "residues", "rounded", "zero"],
)
def test_claims_hold_beyond_simple_rational_nodes(f, options):
    assert {claim.holds for claim in verify(f, **options)} == {True}


def test_too_small_an_n_breaks_just_what_rests_on_it(backend):
    def f(i, j):  # its ranks repeat at 1, and all samples up to degree 2 are 1
        return 1 + i * (i - 1) * (i - 2) * Fraction(1, 2) ** i

    found = verify({index: f(*index) for index in simplex(2, 10)}, 1, backend=backend)
    assert set(failing(found)) >= set(NEED_THE_HYPOTHESIS) - {"Theorem 3"}
    assert all(claim.holds for claim in found if claim.name in ("Lemma 1", "Corollary 1", "Factorisation"))


def test_witnesses_are_counterexamples():
    terms = {(2, 3): 1, (3, 4): -2, (4, 5): 1}
    found = {claim.name: claim for claim in verify(signal(terms), 1, dim=2)}
    assert failing(found.values()) == NEED_THE_HYPOTHESIS
    p = found["Theorem 3"].witness
    column = sympy.Matrix([p.coeff_monomial(index) for index in [(0, 0), (1, 0), (0, 1)]])
    assert (hankel_matrix(signal(terms), 1, dim=2) * column).is_zero_matrix
    assert any(p(*node) != 0 and str(node) in found["Theorem 3"].detail for node in terms)
    miss = found["Theorem 6"].witness
    assert miss["sample"] == signal(terms)(*miss["point"]) != miss["reconstruction"]


def with_a_wrong_sample(example):
    values = example.samples.values.copy()
    values[0] += 1

    def kernel(places):
        return example.backend.kernel(values[places]), None

    return replace(example, samples=replace(example.samples, values=values, kernel=kernel))


def with_a_wrong_member(example):
    blocks = [block.copy() for block in example.basis.h_blocks]
    blocks[1][0, 0] += 1
    return replace(example, found=replace(example.basis, h_blocks=tuple(blocks)))


def with_a_wrong_form(example):
    blocks = [block.copy() for block in example.basis.n_blocks]
    blocks[1][0, 0] += 1
    return replace(example, found=replace(example.basis, n_blocks=tuple(blocks)))


def with_a_wrong_table(example):
    first, second = (table.copy() for table in example.block.tables)
    first[0, 1] += 1
    return replace(example, tables=replace(example.block, tables=[first, second]))


CORRUPTIONS = {
    with_a_wrong_sample: ["Lemma 1", "Corollary 1", "Corollary 2", "Factorisation", "Coefficients", "Theorem 6"],
    with_a_wrong_member: ["Theorem 1", "Theorem 2", "Theorem 4", "Remark 1"],
    with_a_wrong_form: ["Theorem 1", "Lemma 4", "Lemma 5", "Theorem 5"],
    with_a_wrong_table: ["Tables", "Theorem 5", "Theorem 6"],
}


@pytest.mark.parametrize("corrupt", CORRUPTIONS)
def test_claims_notice_a_corrupted_object(corrupt):
    request = Request.read(sampled(LINE, simplex(2, 7)))
    example = example_of(route.solve(request.source, request.options), 3)
    for name in CORRUPTIONS[corrupt]:
        claim = claims.tested(name, corrupt(example))
        assert claims.tested(name, example).holds and claim.holds is False and claim.witness is not None, name


def test_every_claim_is_false_in_some_test():
    assert set(NEED_THE_HYPOTHESIS).union(*CORRUPTIONS.values()) == set(claims.CLAIMS)


def test_given_samples_are_not_continued():
    found = {claim.name: claim for claim in verify([2, 5, 13, 35, 97], 3)}
    assert found["Corollary 2"].holds and not failing(found.values())
    assert found["Lemma 1"].holds is None and "degree 6" in found["Lemma 1"].detail  # F[3,1] says nothing of F[3,3]
    assert found["Theorem 6"].holds is None and "degree 5" in found["Theorem 6"].detail


@pytest.mark.parametrize("noise", [1e-10, 1e-5, 1e-2])
def test_noise_never_refutes_the_paper(noise):
    k = np.arange(40)
    found = verify(0.9**k + np.cos(k) + np.random.default_rng(0).normal(0, noise, 40), terms=3)
    assert not failing(found) and (noise > 1e-9 or sum(claim.holds is True for claim in found) >= 15)


def test_a_degenerate_inner_product_leaves_claims_untested():
    found = {claim.name: claim for claim in verify(lambda i, j: (1 + 4**i * 2**j) % 5, modulus=5)}
    assert found["Theorem 3"].holds and found["Theorem 4"].holds is None and not failing(found.values())


def test_claims_print_as_a_table():
    text = str(verify(signal(LINE), 1, dim=2))
    assert all(name in text for name in claims.CLAIMS) and "FAILS" in text
