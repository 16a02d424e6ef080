"""The sections of a worked solution, in order."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain

import numpy as np
import sympy

from ..._algebra.eigenvalues import joint_eigenvalues
from ..._arithmetic.inexact.floating import Floating
from ..._base.values import to_value
from ..answer import Answer
from ..document import Block, Heading, say, with_definitions
from ..notation import Math, decimal, point
from ..remarks import assumptions, minimal_polynomials
from . import bases, hankel, ideals, nodes, weights
from .records import WorkedIdeal, WorkedSum
from .scaling import ScaledBases
from .worksheet import LONGEST_ENTRY, ROUNDED_DIGITS, Worksheet

Sections = Iterator[tuple[str, Iterable[Block]]]

_IDEAL_ERROR = -15.0  # an ideal in numbers is printed as if it had the digits of float64


def _document(title: str, sheet: Worksheet, sections: Sections) -> list[Block]:
    blocks: list[Block] = [Heading(title, 1)]
    for number, (heading, section) in enumerate(sections, 1):
        blocks += [Heading(f"{number}. {heading}"), *with_definitions(section, sheet.glossary)]
    return blocks


def _rounding_note() -> Block:
    return say("All steps were exact. Long numbers are shown rounded, after the sign %s.", Math("~", r"\approx"))


def _middle(sheet: Worksheet, scaled: ScaledBases | None, obstacle: str, check: Iterable[Block] = ()) -> Sections:
    if scaled is None:
        yield "H-basis, inverse system and multiplication tables", bases.outline(sheet, obstacle)
        return
    yield "H-basis", chain(bases.h_basis(sheet, scaled), check)
    yield "Inverse system", bases.inverse_system(sheet, scaled)
    yield "One reduction", bases.reduction(sheet, scaled)
    yield "Multiplication table" + "s" * (sheet.dim > 1), bases.tables(sheet, scaled)


def _node_variables(worked: WorkedSum, taken: set[str]) -> tuple[sympy.Symbol, ...]:
    """The ideal's own; but in one variable, z has no need of an index."""
    dim = worked.solved.samples.dim
    if dim == 1 and "z" not in taken:
        return (sympy.Symbol("z"),)
    if worked.bases:
        return worked.bases.variables
    stem = "Z" if "z1" in taken else "z"
    return tuple(sympy.Symbol(f"{stem}{axis + 1}") for axis in range(dim))


def sum_solution(worked: WorkedSum, real: bool) -> list[Block]:
    """With `real`, the final formula is in cosines and sines."""
    solved, found = worked.solved, worked.solved.sum
    taken = {x.name for x in (*solved.variables, *found.parameters)}
    ranks = [step.rank for step in worked.steps] or found.hilbert_function
    error = -math.inf if found.exact else max(found.node_error * math.log10(2), -1e6)
    sheet = Worksheet(ranks, _node_variables(worked, taken), taken, found.modulus, error)
    answer = Answer(solved, 10 if sheet.dim == 1 else 6, LONGEST_ENTRY + 12, sheet.glossary)
    blocks = _document("Prony's method, step by step", sheet, _sum_sections(sheet, worked, answer, real))
    return blocks + [_rounding_note()] * (sheet.exact and (sheet.notation.rounded or answer.notation.rounded))


def _sum_sections(sheet: Worksheet, worked: WorkedSum, answer: Answer, real: bool) -> Sections:
    yield "Samples", hankel.samples(sheet, worked)
    if not worked.solved.sum.multiplicities:
        cause = "Every sample is zero" if sheet.exact else "Nothing in the samples stands out from their errors"
        yield "Ranks", [say(f"{cause}. So every Hankel matrix has rank 0, and there are no nodes.")]
    else:
        yield "Hankel matrix", hankel.hankel(sheet, worked)
        yield "Ranks and Hilbert function", hankel.ranks(sheet, worked)
        if worked.steps and not worked.bases:
            yield "Too few rows", hankel.too_few_rows(sheet, worked)
        else:
            scaled = ScaledBases(worked.bases, sheet) if worked.bases else None
            yield from _middle(
                sheet, scaled, worked.obstacle, hankel.kernel_check(sheet, worked, scaled) if scaled else ()
            )
            yield "Eigenvalues", _eigenvalues(sheet, scaled, answer, bool(worked.steps))
            yield "Vandermonde system", weights.vandermonde(sheet, worked, answer)
    yield "Formula and check", weights.formula(sheet, worked, answer, real)


def _eigenvalues(sheet: Worksheet, scaled: ScaledBases | None, answer: Answer, from_samples: bool) -> Iterator[Block]:
    multiplicities = answer.found.multiplicities
    simple = max(multiplicities) == 1
    yield from nodes.principle(sheet, scaled, simple)
    unpolished = _table_eigenvalues(scaled, answer) if scaled and from_samples and simple and not sheet.exact else []
    if unpolished:
        yield say(
            "The eigenvalues carry the samples' errors. The solver's nodes, which it finds from all samples "
            "and by default polishes by least squares, stand beside them and are used from here on."
        )
    yield from nodes.node_table(sheet, scaled, multiplicities, answer.node, unpolished)
    yield from minimal_polynomials(answer.found.nodes)


def _table_eigenvalues(scaled: ScaledBases, answer: Answer) -> list[Math]:
    """Those of floating tables, in the order of the nodes that they are nearest to."""
    from scipy.optimize import linear_sum_assignment

    backend = answer.found.backend
    assert isinstance(backend, Floating)
    with suppress(ArithmeticError, ValueError), np.errstate(all="ignore"), backend.context():
        tables = [backend.array(backend.number(to_value(x)) for x in t).reshape(t.shape) for t in scaled.bases.tables]
        found = joint_eigenvalues(tables, backend, np.random.default_rng(0))
        points = np.array([list(map(complex, node)) for node in answer.found.nodes])
        distances = np.abs(points[:, None] - backend.machine(found)[None]).sum(axis=2)
        digits = int(np.clip(answer.node_digits, ROUNDED_DIGITS, 8))
        nearest = linear_sum_assignment(distances)[1]
        return [point([decimal(backend.public(z), digits, True) for z in found[k]]) for k in nearest]
    return []


def ideal_solution(ideal: WorkedIdeal) -> list[Block]:
    numbers = chain((z for zero in ideal.zeros for z in zero), ideal.generators, ideal.conditions)
    taken = {symbol.name for x in numbers for symbol in getattr(x, "free_symbols", ())}
    error = -math.inf if ideal.exact else _IDEAL_ERROR
    sheet = Worksheet(ideal.hilbert_function, ideal.variables, taken, ideal.modulus, error, node="zero")
    blocks = _document("An ideal and its zeros, step by step", sheet, _ideal_sections(sheet, ideal))
    return blocks + [_rounding_note()] * (sheet.exact and sheet.notation.rounded)


def _ideal_sections(sheet: Worksheet, ideal: WorkedIdeal) -> Sections:
    if not sheet.rank:
        nothing = say("It has no zeros, so it holds 1 and with that every polynomial. Its inverse system is empty.")
        yield "The ideal", chain(ideals.given(sheet, ideal), [nothing])
        return
    yield "The ideal", ideals.given(sheet, ideal)
    yield "Hilbert function", ideals.hilbert_function(sheet, ideal)
    scaled = ScaledBases(ideal.bases, sheet) if ideal.bases else None
    yield from _middle(sheet, scaled, ideal.obstacle)
    yield "Eigenvalues and zeros", _zeros(sheet, scaled, ideal)


def _zeros(sheet: Worksheet, scaled: ScaledBases | None, ideal: WorkedIdeal) -> Iterator[Block]:
    simple = max(ideal.multiplicities) == 1
    yield from nodes.principle(sheet, scaled, simple)
    yield from nodes.node_table(sheet, scaled, ideal.multiplicities, lambda place: ideals.zero(sheet, ideal, place))
    yield from minimal_polynomials(ideal.zeros, "zeros")
    if ideal.generators and not simple:
        yield from ideals.dual_spaces(sheet, ideal)
    yield from assumptions(ideal.conditions, sheet.glossary)
