"""Ideals from points, from generators, and as annihilators."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from functools import partial
from typing import TypedDict, Unpack

import sympy

from .._base.limits import enforce
from .._base.values import to_value
from .._ideals.constructions import Arithmetic, Given, of_annihilator, of_generators, of_points
from .._ideals.ideal import Ideal
from .._ideals.reading import as_expression, symbols_in, terms_of
from .._ideals.scheme import Scheme
from .._samples.blackbox import as_symbols
from .._solvers.options import Options, as_points, whole_number
from .._solvers.paper.numbers import arithmetic_for
from ..errors import PronyError
from .ideal import PronyIdeal


class ArithmeticOptions(TypedDict, total=False):
    backend: str
    precision: int | None
    noise: object
    modulus: int | None


def vanishing_ideal(
    points: object,
    orders: Iterable[int] | int | None = None,
    variables: object = None,
    *,
    dim: int | None = None,
    backend: str = "auto",
    precision: int | None = None,
    noise: object = None,
    modulus: int | None = None,
) -> PronyIdeal:
    """Return the ideal of the polynomials that vanish at distinct points.

    Parameters
    ----------
    points
        Tuples of coordinates, or numbers in one variable. Zeros and Lagrange basis keep their order.
    orders
        One for each point, or one for all: order k asks all derivatives below k to vanish there. By default 1.
    variables
        The symbols, by default z1, ..., zs.
    dim, backend, precision, modulus
        As for `prony`. Decimals in text are exact.
    noise
        A bound on the error of each coordinate, so that points that near a curve count as on it.

    Examples
    --------
    >>> ideal = vanishing_ideal([(1, 2), (3, 4), (5, 6)])
    >>> ideal.hilbert_function
    (1, 2, 3, 3)
    >>> [p.as_expr() for p in ideal.groebner_basis()]
    [z2**3 - 12*z2**2 + 44*z2 - 48, z1 - z2 + 1]
    >>> vanishing_ideal([(0, 0), (1, 2)], orders=[2, 1]).multiplicities
    (3, 1)
    """
    options = Options(dim=dim, backend=backend, precision=precision, noise=noise, modulus=modulus)
    symbols = None if variables is None else as_symbols(variables)
    if symbols and dim not in (None, len(symbols)):
        raise PronyError(f"dim is {dim}, but there are {len(symbols)} variables. Omit dim.")
    dim = len(symbols) if symbols else options.dim
    nodes = as_points(points, dim, "points")
    dim = len(nodes[0]) if nodes else dim or 1
    if isinstance(orders, (Mapping, Set)):
        raise PronyError(f"orders is a {type(orders).__name__}. Give a list, in the order of the points.")
    listed = orders if isinstance(orders, Iterable) else [1 if orders is None else orders] * len(nodes)
    checked = [whole_number("an order", order, 1) for order in listed]
    if len(checked) != len(nodes):
        raise PronyError(f"{len(checked)} orders for {len(nodes)} points. Give one for each, or one number for all.")
    arithmetic, values = arithmetic_for([z for node in nodes for z in node], options)
    nodes = [tuple(values[start : start + dim]) for start in range(0, len(values), dim)]
    return PronyIdeal(Ideal(partial(arithmetic.compute, of_points, nodes, checked, dim), symbols))


def polynomial_ideal(generators: object, variables: object = None, **options: Unpack[ArithmeticOptions]) -> PronyIdeal:
    """Return the ideal that these polynomials generate, if it has finitely many zeros.

    Parameters
    ----------
    generators
        SymPy expressions, equations or ``Poly``. They need not be an H-basis.
    variables
        The symbols; any others are parameters, see `PronyIdeal.conditions`. By default all, sorted by name.
    **options
        ``backend``, ``precision`` and ``modulus`` as for `prony`. For exact generators the Hilbert function and the
        multiplicities are exact even then, and only the bases and zeros are rounded. Floats count as rounded, and
        ``noise`` bounds each coefficient's error. A cluster that such errors explain counts as one multiple zero.

    Raises
    ------
    PronyError
        If there are infinitely many zeros. The message gives the dimension of their set.

    Examples
    --------
    >>> from sympy.abc import x, y
    >>> polynomial_ideal([x**2 + y**2 - 5, x*y - 2]).zeros
    ((-2, -1), (-1, -2), (1, 2), (2, 1))
    >>> tangent = polynomial_ideal([y - x**2, y])
    >>> tangent.multiplicities, [q.as_expr() for q in tangent.dual_basis[0]]
    ((2,), [1, x])
    """
    listed = _listed(generators)
    return PronyIdeal(_of_polynomials(of_generators, listed, variables, options), tuple(map(as_expression, listed)))


def annihilator(polynomials: object, variables: object = None, **options: Unpack[ArithmeticOptions]) -> PronyIdeal:
    """Return the ideal of all p with p(∂)·f = 0, for one polynomial f or several.

    Its only zero is the origin, whose dual space is spanned by the f and their derivatives. `variables` and the
    options are as for `polynomial_ideal`.

    Examples
    --------
    >>> from sympy.abc import x, y
    >>> ideal = annihilator(x**2 * y)
    >>> [p.as_expr() for p in ideal.groebner_basis()], ideal.multiplicities
    ([x**3, y**2], (6,))
    """
    return PronyIdeal(_of_polynomials(of_annihilator, _listed(polynomials), variables, options))


def _listed(polynomials: object) -> list[object]:
    if isinstance(polynomials, (Iterable, sympy.MatrixBase)) and not isinstance(polynomials, str):
        return list(polynomials)
    return [polynomials]


def _of_polynomials(
    construction: Callable[[Sequence[Given], int, Arithmetic], Scheme],
    polynomials: Sequence[object],
    variables: object,
    keywords: ArithmeticOptions,
) -> Ideal:
    if unknown := sorted(keywords.keys() - ArithmeticOptions.__annotations__.keys()):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}. Give backend, precision, noise or modulus.")
    primes = {p.domain.characteristic() for p in polynomials if isinstance(p, sympy.Poly) and p.domain.is_FiniteField}
    if len(primes := primes | {keywords.get("modulus")} - {None}) > 1:
        raise PronyError(f"the polynomials are modulo different primes, {sorted(primes)}. Give all modulo one.")
    keywords["modulus"] = next(iter(primes), None)
    options = Options(**keywords)
    if not (symbols := symbols_in(polynomials) if variables is None else as_symbols(variables)):
        raise PronyError("the polynomials hold no symbol. Pass variables=.")
    enforce("variables", len(symbols), "the polynomials have {} variables")
    read = [terms_of(as_expression(p), symbols) for p in polynomials]
    arithmetic, values = arithmetic_for([to_value(c) for terms in read for c in terms.values()], options)
    remaining = iter(values)
    given = [{index: next(remaining) for index in terms} for terms in read]
    return Ideal(partial(arithmetic.compute, construction, given, len(symbols)), symbols)
