"""Worked solutions, and what an ideal hands over for one."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Protocol

import sympy

from .._display import latex, markdown, plain
from .._display.document import Block
from .._display.records import IdealOutline
from .._display.summaries import ideal_markdown
from .._display.worked.example import example
from .._display.worked.records import Bases, Reduction, WorkedIdeal
from .._display.worked.sizes import MOST_FOR_EIGENVECTORS, TOO_LARGE, is_brief, is_worth_computing
from .._display.worked.solution import ideal_solution
from .._ideals.records import ReductionStep
from ..errors import PronyError


class Explanation:
    """A worked solution, as ``result.explain()`` and ``ideal.explain()`` return it.

    Print it, show it in a notebook, or export it. Every number in it comes from the steps of the paper's algorithms,
    and every name that a step uses is defined in it. Large matrices are cut short, and past 20 terms the bases and
    tables are described but not computed.

    Examples
    --------
    >>> from exactprony import prony
    >>> explanation = prony([0, 1, 1, 2, 3, 5, 8]).explain()
    >>> "h1 = z**2 - z - 1" in str(explanation)
    True
    >>> print(explanation.to_latex().splitlines()[-1])
    \\end{document}
    """

    def __init__(self, blocks: Iterable[Block]) -> None:
        self._blocks = tuple(blocks)

    def __str__(self) -> str:
        return plain.render(self._blocks)

    def __repr__(self) -> str:
        return str(self)

    def to_markdown(self) -> str:
        """Markdown with mathematics between dollars, as Jupyter and GitHub show it."""
        return markdown.render(self._blocks)

    def to_latex(self) -> str:
        """A whole document for pdflatex. It needs only amsmath, amssymb, geometry and graphicx."""
        return latex.render(self._blocks)

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        return {"text/plain": str(self), "text/markdown": self.to_markdown()}


class _Ideal(Protocol):
    """The public members of a `PronyIdeal` that are shown. Its own module imports this one."""

    @property
    def variables(self) -> tuple[sympy.Symbol, ...]: ...
    @property
    def inner_product(self) -> str: ...
    @property
    def modulus(self) -> int | None: ...
    @property
    def generators(self) -> tuple[sympy.Poly, ...]: ...
    @property
    def hilbert_function(self) -> tuple[int, ...]: ...
    @property
    def zeros(self) -> tuple[tuple[sympy.Expr, ...], ...]: ...
    @property
    def multiplicities(self) -> tuple[int, ...]: ...
    @property
    def dual_basis(self) -> tuple[tuple[sympy.Poly, ...], ...]: ...
    @property
    def conditions(self) -> tuple[sympy.Expr, ...]: ...
    @property
    def h_basis(self) -> tuple[sympy.Poly, ...]: ...
    @property
    def minimal_h_basis(self) -> tuple[sympy.Poly, ...]: ...
    @property
    def inverse_system(self) -> tuple[sympy.Poly, ...]: ...
    @property
    def multiplication_tables(self) -> tuple[sympy.ImmutableMatrix, ...]: ...
    @property
    def characteristic_polynomials(self) -> tuple[sympy.Poly, ...]: ...
    @property
    def eigenvectors(self) -> sympy.ImmutableMatrix: ...
    def groebner_basis(self, order: str = ...) -> tuple[sympy.Poly, ...]: ...
    def reduction_steps(self, p: object) -> tuple[ReductionStep, ...]: ...


def _is_exact(ideal: _Ideal) -> bool:
    return all(isinstance(z, sympy.Expr) and not z.has(sympy.Float) for zero in ideal.zeros for z in zero)


def cause_of(error: PronyError) -> str:
    """An error's first sentence, without the remedy."""
    return str(error).split(". ")[0].removesuffix(".")


def bases_of(ideal: _Ideal, reduce: object) -> Bases:
    """The bases and tables, with the reduction of this polynomial or else of an example."""
    h_basis, inverse_system = ideal.h_basis, ideal.inverse_system
    if reduce is None:
        reduction = example(h_basis, inverse_system, ideal.reduction_steps)
    else:
        reduction = Reduction(ideal.reduction_steps(reduce))
    bases = Bases(ideal.variables, ideal.inner_product, h_basis, inverse_system, ideal.multiplication_tables, reduction)
    if not _is_exact(ideal) or len(inverse_system) > MOST_FOR_EIGENVECTORS:
        return bases
    must_be_matched = len(ideal.variables) > 1 and 1 < len(ideal.zeros) == len(inverse_system)
    eigenvectors = ideal.eigenvectors if must_be_matched else None
    return replace(bases, characteristic_polynomials=ideal.characteristic_polynomials, eigenvectors=eigenvectors)


def explain_ideal(ideal: _Ideal, reduce: object = None) -> Explanation:
    ranks, generators, exact = ideal.hilbert_function, ideal.generators, _is_exact(ideal)
    worked = WorkedIdeal(
        *(ideal.variables, ranks, ideal.zeros, ideal.multiplicities, exact, ideal.modulus or 0, generators),
        obstacle=TOO_LARGE,
    )
    if max(ideal.multiplicities, default=1) > 1:
        with suppress(PronyError):  # derivatives of high order vanish modulo a small prime
            worked = replace(worked, dual_basis=ideal.dual_basis)
    numbers = [c for p in generators for c in p.coeffs()] or [z for zero in ideal.zeros for z in zero]
    if ranks[-1] and (reduce is not None or is_worth_computing(ranks, len(ideal.variables), numbers)):
        worked = replace(worked, groebner_basis=ideal.groebner_basis() if generators and exact else ())
        try:
            worked = replace(worked, bases=bases_of(ideal, reduce), conditions=ideal.conditions)
        except PronyError as error:
            if reduce is not None:
                raise
            worked = replace(worked, obstacle=cause_of(error))
    return Explanation(ideal_solution(worked))


def ideal_bundle(ideal: _Ideal) -> dict[str, str]:
    outline = IdealOutline(ideal.variables, ideal.hilbert_function, ())
    if is_brief(ideal.hilbert_function, len(ideal.variables)):
        with suppress(PronyError):
            outline = replace(outline, members=ideal.minimal_h_basis)
    return {"text/plain": repr(ideal), "text/markdown": ideal_markdown(outline)}
