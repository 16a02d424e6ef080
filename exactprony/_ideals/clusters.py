"""The zeros of rounded generators. Errors split a multiple zero into a cluster, whose mean is accurate.

All is computed with twice the generators' digits, since a cluster's eigenvectors are dependent to nearly all of
those. Sizes and errors are binary logarithms.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._algebra.quotient import Block
from .._algebra.vandermonde import Monomials, power_products
from .._arithmetic.inexact.arb import Arb
from .._arithmetic.inexact.floating import Floating
from .._arithmetic.protocol import Logs, Matrix, identity, objects
from .._base.indices import Index, as_array, graded_key, shifted
from ..errors import PrecisionError
from .dual import DualSpace
from .tables import Tables, Terms
from .zeros import PlainZeros

_STEP = 4  # bits by which the estimate of the tables' error is lowered where it merges zeros that are distinct


@dataclass(frozen=True)
class _Zero:
    node: Matrix
    space: DualSpace


def converted(matrix: Matrix, source: Floating, target: Floating) -> Matrix:
    return target.cast(objects(map(source.public, matrix.flat)).reshape(matrix.shape))


def _clusters(block: Block, sizes: Logs, error: float, wide: Arb) -> list[Block]:
    """The tables on each group of eigenvalues that errors of this size could merge.

    Errors of just that size are added first. Then condition number times error is, up to the multiplicity, the
    distance by which an eigenvalue has moved, also in a Jordan block.
    """
    size, rng = len(block.one), np.random.default_rng(0)
    factors = wide.exp2(-sizes) * wide.cast(np.exp(2j * np.pi * rng.random(len(sizes))))
    combination = np.sum([table * factor for table, factor in zip(block.tables, factors)], axis=0)
    noise = wide.cast(rng.uniform(-1, 1, (size, size)))

    def eigensystem(level: float) -> tuple[Matrix, Matrix, Matrix]:
        noisy = combination + noise * wide.exp2(np.array([level]))
        right = wide.eigenvectors(noisy)
        left = wide.solve(right, identity(size, wide))
        return left, wide.diagonal_of_product(left, wide.matmul(noisy, right)), right

    left, moved, right = eigensystem(error)
    radii = wide.log2abs(left).max(axis=1) + wide.log2abs(right).max(axis=0) + error + math.log2(8 * size)
    linked = wide.log2abs(moved[:, None] - moved) <= np.maximum.outer(radii, radii)
    for _ in range(size.bit_length()):
        linked = linked @ linked
    # The groups are known. Their spaces are taken with no more noise than it needs to give a Jordan block a basis.
    left, values, right = eigensystem(-0.6 * wide.bits)
    nearest = wide.log2abs(values[:, None] - moved).argmin(axis=1)
    parts = []
    for members in np.unique(linked[np.ix_(nearest, nearest)], axis=0):
        columns = wide.normalise(right[:, members])
        rows = wide.solve(wide.matmul(left[members], columns), left[members])
        tables = [wide.matmul(wide.matmul(rows, table), columns) for table in block.tables]
        parts.append(Block(tables, one := wide.matmul(rows, block.one), one.T))
    return parts


def _is_nilpotent(matrix: Matrix, error: float, wide: Arb) -> bool:
    """Whether the power sums of the eigenvalues vanish. An error E moves the k-th by k·trace(E·matrix^(k − 1))."""
    power = matrix
    for k in range(2, len(matrix) + 1):
        allowed = error + wide.log2abs(power).max() + math.log2(k * matrix.size)
        power = wide.matmul(power, matrix)
        if wide.log2abs(objects([np.trace(power)]))[0] > allowed:
            return False
    return True


def _zero_of(local: Block, sizes: Logs, error: float, doubt: float, wide: Arb) -> _Zero | None:
    """The columns (M − z)^γ·e of a block with one zero are the coefficients of its functionals.

    None if the block has several zeros, further apart than the tables' relative error `doubt` explains.
    """
    size = len(local.one)
    node = objects(np.trace(table) / size for table in local.tables)
    nilpotents = [table - identity(size, wide) * z for table, z in zip(local.tables, node)]
    if not all(_is_nilpotent(matrix, scale + doubt, wide) for matrix, scale in zip(nilpotents, sizes)):
        return None
    norms = [wide.log2abs(nilpotent).max() for nilpotent in nilpotents]
    layer = {(0,) * len(node): (local.one, -np.inf)}  # each column, and what the tables' relative error is scaled by
    columns: dict[Index, tuple[Matrix, float]] = {}
    for _ in range(size):
        columns.update(layer)
        raised = {
            shifted(order, j): (wide.matmul(nilpotent, v), max(sizes[j] + wide.log2abs(v).max(), norms[j] + scale))
            for order, (v, scale) in layer.items()
            for j, nilpotent in enumerate(nilpotents)
        }
        layer = {k: (v, scale) for k, (v, scale) in raised.items() if wide.log2abs(v).max() > scale + error}
    clear = [k for k, (v, scale) in columns.items() if wide.log2abs(v).max() > scale + 3 * error / 4]
    orders = sorted(clear if len(clear) >= size else columns, key=graded_key)  # faint ones only if they are needed
    rows = np.hstack([columns[order][0] for order in orders])
    return _Zero(node, DualSpace.spanned_by(orders, rows, wide, error, min(size, len(orders))))


def _is_killed(terms: Terms, zero: _Zero, sizes: Logs, error: float, wide: Arb) -> bool:
    """Whether the zero's functionals vanish on a generator, to three quarters of its digits."""
    dim, orders = len(sizes), zero.space.orders
    monomials, coefficients = Monomials(as_array(terms, dim)), wide.array(terms.values())[None]

    def taylor(node: Matrix, factors: Matrix) -> Matrix:
        return wide.matmul(factors, monomials.confluent(np.repeat(node[None], len(orders), 0), as_array(orders, dim)))

    # No coordinate is known better than to the error of the largest that its table holds.
    moduli = wide.exp2(np.maximum(wide.log2abs(zero.node), sizes + error / 4))
    scales = wide.log2abs(taylor(moduli, np.abs(coefficients))) + wide.log2abs(zero.space.functionals)
    misfits = wide.log2abs(wide.matmul(zero.space.functionals, taylor(zero.node, coefficients).T))[:, 0]
    return bool(
        (misfits <= np.maximum(scales.max(axis=1), wide.log2abs(coefficients).max() + error / 4) + 3 * error / 4).all()
    )


def _fits_as_well(node: Matrix, other: Matrix, terms: Terms, error: float, wide: Arb) -> bool:
    powers = power_products(np.vstack([node, other]), as_array(terms, len(node)))
    summands = powers * wide.array(terms.values())[:, None]
    misfit, other_misfit = wide.log2abs(summands.sum(axis=0))
    return bool(misfit <= _STEP + max(other_misfit, wide.log2abs(summands).max() + error))


def _cleaned(zero: _Zero, generators: Sequence[Terms], sizes: Logs, error: float, real: bool, wide: Arb) -> _Zero:
    """Real and imaginary parts within the errors are zero, unless the generators show that they are just small."""
    parts = wide.real(zero.node), wide.real(zero.node * wide.number(-1j))
    for scales in (sizes, wide.log2abs(zero.node)):
        dust = scales + min(error, -_STEP) - 1
        first, second = (np.where(wide.log2abs(part) < dust, wide.number(0), part) for part in parts)
        if all(_fits_as_well(first + second * wide.number(1j), zero.node, terms, error, wide) for terms in generators):
            break
    if any(x != 0 for x in second):
        return replace(zero, node=first + second * wide.number(1j))
    return _Zero(first, replace(zero.space, functionals=wide.real(zero.space.functionals)) if real else zero.space)


def _unscaled(zero: _Zero, units: Matrix) -> _Zero:
    space = zero.space
    factors = power_products(units[None], as_array(space.orders, len(units)))
    return _Zero(zero.node * units, replace(space, functionals=space.functionals * factors.T / factors[space.pivots]))


def clustered_zeros(
    found: Tables, generators: Sequence[Terms], units: Matrix, error: float, wide: Arb, backend: Floating
) -> PlainZeros:
    """A cluster counts as one multiple zero if the tables' errors could cause it, and the generators bear it out.

    The tables and the generators measure the variables in these `units`.
    """
    block, dim, zeros = found.block(), len(found.tables), []
    with wide.context():
        sizes = np.array([wide.log2abs(table).max(initial=-np.inf) for table in block.tables])
        # A table may be zero but for its errors, which are in proportion to the largest.
        sizes = np.maximum(sizes, sizes.max() + error / 2) if np.isfinite(sizes.max()) else np.zeros(dim)
        for assumed in np.arange(found.error, 2 * error - _STEP, -_STEP) if found.basis else ():
            parts = _clusters(block, sizes, assumed, wide)
            zeros = [zero for part in parts if (zero := _zero_of(part, sizes, error, found.error, wide))]
            complete = sum(len(zero.space.functionals) for zero in zeros) == len(found.basis)
            if complete and all(_is_killed(terms, zero, sizes, error, wide) for zero in zeros for terms in generators):
                break
        else:
            if found.basis:
                raise PrecisionError(
                    "the generators are too uncertain to locate their zeros. Give more digits, or exact coefficients."
                )
        real = not any(map(wide.is_complex, block.tables))
        zeros = [_cleaned(zero, generators, sizes, error, real, wide) for zero in zeros]
        # By real and imaginary parts, to half the digits, so that equal parts compare equal.
        rough = (wide.machine(zero.node * wide.exp2(-sizes)) * 2 ** min(-error / 2, 26) for zero in zeros)
        keys = [[round(x) for z in node for x in (z.real, z.imag)] for node in rough]
        zeros = [_unscaled(zeros[k], units) for k in sorted(range(len(zeros)), key=keys.__getitem__)]
    nodes = converted(objects(z for zero in zeros for z in zero.node).reshape(-1, dim), wide, backend)
    spaces = [replace(zero.space, functionals=converted(zero.space.functionals, wide, backend)) for zero in zeros]
    return PlainZeros(backend, nodes, [len(space.functionals) for space in spaces], spaces.__getitem__)
