"""The middle of a worked solution: H-basis, inverse system, one reduction, and the multiplication tables."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from .._arithmetic.protocol import Matrix
from .._base.indices import simplex_size
from .._theory.algorithm import Steps
from .._theory.hbasis import leading_forms, multiplied, padded
from .._theory.reduction import split_forms
from .decimals import magnitude
from .document import Block, Equations, counted, matrix, say
from .notation import Math, joined, math, product
from .worksheet import Worksheet

_MOST_MEMBERS, _MOST_TABLES, _MOST_STEPS = 8, 4, 6


def _in_full(steps: Steps, form: Matrix, degree: int) -> Matrix:
    """A homogeneous column, with zeros for the lower degrees."""
    below = steps.basis.backend.zeros(simplex_size(steps.basis.dim, degree - 1), 1)[:, 0]
    return np.concatenate([below, form])


def _the_rest(count: int) -> Iterator[Block]:
    if count > _MOST_MEMBERS:
        yield say("These are the first %s of %s.", _MOST_MEMBERS, count)


def h_basis(sheet: Worksheet, steps: Steps) -> Iterator[Block]:
    if sheet.dim == 1:
        yield say(
            "The first kernel that is not zero holds one vector, up to a factor. Read it as the coefficients "
            "of a polynomial. Its roots are the nodes, and it is an H-basis all by itself."
        )
    else:
        yield say(
            "Each kernel contains the one before. From each we keep what is new: the polynomials whose "
            "coefficients are orthogonal to those kept earlier. Together they form an H-basis: any "
            "polynomial that vanishes at the nodes is a sum of multiples of them, none of higher degree "
            "than its own."
        )
    members = sheet.members(steps.basis.h_blocks, _MOST_MEMBERS)
    yield Equations([(name, sheet.polynomial(column, k)) for name, (k, column) in zip(sheet.h, members)])
    yield from _the_rest(len(sheet.h))


def inverse_system(sheet: Worksheet, steps: Steps) -> Iterator[Block]:
    if sheet.dim == 1:
        yield say("The powers of lower degree than %s span the space $N$ of possible remainders.", sheet.h[0])
    else:
        yield say(
            "In each degree we take the homogeneous polynomials that are orthogonal to the leading forms of "
            "the H-basis, its terms of highest degree. No reduction can remove them, so they span the space "
            "$N$ of possible remainders. Its dimension is the number of nodes."
        )
    members = sheet.members(steps.basis.n_blocks, _MOST_MEMBERS)
    yield Equations(
        [(name, sheet.polynomial(_in_full(steps, form, k), k)) for name, (k, form) in zip(sheet.b, members)]
    )
    yield from _the_rest(sheet.rank)


def reduction(sheet: Worksheet, steps: Steps) -> Iterator[Block]:
    basis, backend, top = steps.basis, steps.basis.backend, sheet.m + 1
    subject = product([sheet.z[0], sheet.b[-1]])
    yield say(
        "To reduce a polynomial, write its terms of highest degree as a combination of leading forms of the "
        "H-basis and members of $N$. Subtract that combination, with the whole H-basis polynomials, and the "
        "degree falls. Repeat until nothing is left. Take %s:",
        subject,
    )
    shifted = multiplied(basis.n_blocks[sheet.m][:, -1:], 0, sheet.dim, sheet.m, backend)
    rest = padded(_in_full(steps, shifted[:, 0], top)[:, None], simplex_size(sheet.dim, top), backend)
    scale = None if sheet.exact else max(map(magnitude, sheet.numbers(rest[:, 0])))
    names = sheet.names(top, "r", "s", "q")
    lines = [(subject, sheet.polynomial(rest[:, 0], top))]
    along_n: list[tuple[Any, Math]] = []
    for k in reversed(range(top + 1)):
        c, d = split_forms(basis, k, leading_forms(rest, sheet.dim, k))
        lower = simplex_size(sheet.dim, k - 1)
        rest = rest[:lower] - backend.matmul(basis.h_blocks[k][:lower], c)
        before = sheet.ranks[k - 1] if k else 0
        of_h = list(zip(sheet.numbers(c[:, 0], scale), sheet.h[lower - before :]))
        of_n = list(zip(sheet.numbers(d[:, 0], scale), sheet.b[before:]))
        along_n = of_n + along_n
        if len(lines) > 2 * _MOST_STEPS or all(x == 0 for x, _ in of_h + of_n):
            continue
        pieces, remaining = sheet.notation.combination(of_h + of_n), sheet.numbers(rest[:, 0], scale)
        if any(x != 0 for x in remaining):
            name = names[len(lines) // 2]
            lines.append((Math("", ""), [*pieces, Math("+ ", "+ ") + name]))
            lines.append((name, sheet.polynomial(rest[:, 0], k - 1, scale)))
        else:
            lines.append((Math("", ""), pieces))
    yield Equations(lines)
    yield say(
        ("The remaining steps go likewise. " if len(lines) > 2 * _MOST_STEPS else "")
        + "The multiples of the H-basis vanish at the nodes. What lies in $N$ is the remainder $ν$, the "
        "normal form, and has the same values there:"
    )
    yield Equations([(Math(f"ν({subject.text})", rf"\nu({subject.latex})"), sheet.notation.combination(along_n))])


def tables(sheet: Worksheet, steps: Steps) -> Iterator[Block]:
    yield say(
        "Multiply each member of $N$ by %s and reduce. The remainders, written in the basis of $N$, are the "
        "columns of %s. The reduction above gave the last column of %s.",
        sheet.z[0] if sheet.dim == 1 else "a variable",
        "the multiplication table" if sheet.dim == 1 else "that variable's multiplication table",
        sheet.tables[0],
    )
    for name, z, table in list(zip(sheet.tables, sheet.z, steps.block.tables))[:_MOST_TABLES]:
        columns = [sheet.numbers(column) for column in table.T]
        yield matrix(
            name,
            (sheet.rank, sheet.rank),
            sheet.b.__getitem__,
            partial(lambda z, j: product([z, sheet.b[j]]), z),
            partial(lambda columns, i, j: sheet.notation.value(columns[j][i]), columns),
        )
    if sheet.dim > _MOST_TABLES:
        yield say("There are %s.", counted(sheet.dim - _MOST_TABLES, "more table"))


def outline(sheet: Worksheet) -> Iterator[Block]:
    """In place of the four sections above, where the steps were not run."""
    yield say(
        "The kernels give an H-basis of the polynomials that vanish at the nodes, here with %s. Reduction by "
        "it leaves remainders in the inverse system $N$, of dimension %s and degree %s. Multiplication by "
        "each variable, followed by reduction, is a linear map on $N$, written %s.",
        counted(simplex_size(sheet.dim, sheet.m + 1) - sheet.rank, "member"),
        *(sheet.rank, sheet.m, joined(sheet.tables) if sheet.dim < 5 else math("M_j")),
    )
    yield say("These steps are not shown: %s. The answer below did not need them written out.", sheet.obstacle)
