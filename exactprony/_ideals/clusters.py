"""The zeros of rounded tables. Errors split a multiple zero into a cluster of eigenvalues, whose mean is accurate."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .._algebra.quotient import Block
from .._arithmetic.inexact.arb import Arb
from .._arithmetic.inexact.floating import Floating
from .._arithmetic.protocol import Matrix, adjoint, identity, objects
from .._base.indices import Index, graded_key, shifted
from .dual import DualSpace
from .zeros import PlainZeros


def _clusters(combination: Matrix, error: float, wide: Arb, rng: np.random.Generator) -> list[Matrix]:
    """For each group of eigenvalues that errors of this size could merge, an orthonormal basis of its left space.

    Errors of just that size are added first. Then condition number times error is, up to the multiplicity, the
    distance by which an eigenvalue has moved, also in a Jordan block.
    """
    size = len(combination)
    noisy = combination + wide.cast(rng.uniform(-1, 1, (size, size))) * wide.exp2(np.array([error]))
    right = wide.eigenvectors(noisy)
    left = wide.solve(right, identity(size, wide))
    values = wide.diagonal_of_product(left, wide.matmul(noisy, right))
    radii = wide.log2abs(left).max(axis=1) + wide.log2abs(right).max(axis=0) + error + math.log2(8 * size)
    linked = wide.log2abs(values[:, None] - values) <= np.maximum.outer(radii, radii)
    for _ in range(size.bit_length()):
        linked = linked @ linked
    return [wide.normalise(left[members].T).T for members in np.unique(linked, axis=0)]


def _dual_space(local: Block, node: Matrix, scales: Matrix, error: float, wide: Arb) -> DualSpace:
    """The columns (M − z)^γ·e of a block with one zero are the coefficients of its functionals."""
    size = len(local.one)
    nilpotents = [table - identity(size, wide) * z for table, z in zip(local.tables, node)]
    least, logs = wide.log2abs(local.one).max() + error / 2, wide.log2abs(scales)
    columns: dict[Index, Matrix] = {}
    layer = {(0,) * len(node): local.one}
    for _ in range(size):
        columns.update(layer)
        raised = {shifted(order, j): wide.matmul(N, v) for order, v in layer.items() for j, N in enumerate(nilpotents)}
        layer = {order: v for order, v in raised.items() if wide.log2abs(v).max() + logs @ order > least}
    orders = sorted(columns, key=graded_key)
    return DualSpace.spanned_by(orders, np.hstack([columns[order] for order in orders]), wide, error, size)


def clustered_zeros(block: Block, backend: Floating, error: float) -> PlainZeros:
    """Zeros that the tables' relative error, 2**error, cannot tell apart count as one multiple zero."""
    dim, rng = len(block.tables), np.random.default_rng(0)
    wide = Arb(2 * backend.bits + 32)  # a cluster's eigenvectors are dependent to almost all of the tables' digits

    def narrowed(matrix: Matrix) -> Matrix:
        return backend.cast(objects(map(wide.public, matrix.flat)).reshape(matrix.shape))

    with wide.context():
        one, *tables = (wide.cast(matrix) for matrix in (block.one, *block.tables))
        logs = np.array([wide.log2abs(table).max(initial=-np.inf) for table in tables])
        # A table may be zero but for its errors, which are in proportion to the largest.
        logs = np.maximum(logs, logs.max() + error / 2) if np.isfinite(logs.max()) else np.zeros(dim)
        scales = wide.exp2(-logs)
        factors = scales * wide.cast(np.exp(2j * np.pi * rng.random(dim)))
        combination = np.sum([table * factor for table, factor in zip(tables, factors)], axis=0)
        parts = [
            Block(
                [wide.matmul(wide.matmul(rows, t), adjoint(rows, wide)) for t in tables], wide.matmul(rows, one), one.T
            )
            for rows in (_clusters(combination, error, wide, rng) if len(one) else ())
        ]
        nodes = objects(np.trace(t) / len(t) for part in parts for t in part.tables).reshape(-1, dim)
        real = not any(map(wide.is_complex, tables))
        nodes = _cleaned(nodes, logs + error + math.log2(8 * max(len(one), 1)), real, wide)
        order = _rising(wide.machine(nodes * scales), error)

    def dual_space(place: int) -> DualSpace:
        with wide.context():
            space = _dual_space(parts[order[place]], nodes[order[place]], scales, error, wide)
        return DualSpace(space.orders, narrowed(space.functionals), space.pivots)

    return PlainZeros(backend, narrowed(nodes[order]), [len(parts[k].one) for k in order], dual_space)


def _cleaned(nodes: Matrix, dust: Matrix, real: bool, wide: Arb) -> Matrix:
    """Coordinates within the errors are zero. A zero of real tables that has no conjugate but itself is real."""
    if real and len(nodes):
        distances = (wide.log2abs(nodes[:, None] - wide.conjugate(nodes)) - dust).max(axis=2)
        own = distances.argmin(axis=1) == np.arange(len(nodes))
        nodes[own] = wide.real(nodes[own])
    nodes[wide.log2abs(nodes) < dust] = wide.number(0)
    return nodes


def _rising(nodes: Matrix, error: float) -> Sequence[int]:
    """By real and imaginary parts, to half the digits, so that equal parts compare equal."""
    parts = np.stack([nodes.real, nodes.imag], axis=2).reshape(len(nodes), 2 * nodes.shape[1])
    keys = np.round(parts * 2 ** min(-error / 2, 26)).tolist()
    return sorted(range(len(nodes)), key=keys.__getitem__)
