"""`waring` and `additive_decomposition`: a form as a sum of powers of linear forms."""

from __future__ import annotations

import sympy

from .._applications.powers.choice import powers_with_factors, simple_powers
from .._applications.powers.form import read_form
from .._base.progress import progress_bar
from .._formulas.unevaluated import plus, times
from .._solvers.options import Options
from .waring_decomposition import AdditiveDecomposition, WaringDecomposition

__all__ = ["AdditiveDecomposition", "WaringDecomposition", "additive_decomposition", "waring"]


def waring(
    form: object,
    variables: object = None,
    *,
    unique: bool = True,
    terms: int | None = None,
    max_terms: int | None = None,
    backend: str = "auto",
    precision: int | None = None,
    digits: int | None = None,
    noise: object = None,
    seed: int | None = 0,
    progress: bool | str = "auto",
) -> WaringDecomposition:
    """Write a homogeneous polynomial as a shortest sum of powers of linear forms, over the complex numbers.

    It succeeds when a flattening of the form determines the sum, which is then unique. For degree d in n variables
    the catalecticant (Hankel) matrices allow C(n − 1 + k, k) powers in general position, with k = (d − 1) // 2.
    Their kernels and Koszul flattenings allow some more, such as the 5 of a general quaternary cubic and the 7 of
    a general ternary quintic. The answer is checked against every coefficient.

    Parameters
    ----------
    form
        A SymPy expression or `Poly`, with rational, algebraic, symbolic or floating-point coefficients. Or a
        symmetric array T, which stands for Σ T[i, j, ...]·x_i·x_j···.
    variables
        Symbols or names; by default all symbols. Others are parameters, and the answer holds for their
        generic values.
    unique
        If False, return one shortest sum where there are many: for every binary form and every quadric, and for
        ternary cubics that are no limit of three cubes.
    terms, max_terms
        The number of powers, or a bound on it. In floating point, `terms` gives the least-squares fit of that
        length in the norm of the symmetric array. Otherwise it is an error if the form needs another number.
    backend : {"auto", "exact", "mpmath", "arb", "numpy"}
        By default the type of the coefficients decides, as in `prony`.
    precision, digits, noise
        A fixed working precision; correct digits wanted; a bound on the absolute error of each coefficient, or
        of each entry of an array.
    seed, progress
        As in `prony`.

    Returns
    -------
    WaringDecomposition
        The powers, and what is known of them.

    Raises
    ------
    NotEnoughSamples
        If no sum is determined, as for x*y**2 and most quadrics. The message says why, and no sum has fewer
        than ``least_terms`` powers.
    PronyError
        Another subclass, if the input is no form, an array is not symmetric, or the precision does not suffice.

    Examples
    --------
    >>> from sympy import expand
    >>> from sympy.abc import x, y, z
    >>> result = waring(expand((x + 2*y - z)**5 - 3*(y + z)**5))
    >>> result.coefficients, result.linear_forms
    ((1, -3), (x + 2*y - z, y + z))
    >>> waring(4*x*y, unique=False).as_expr()
    -(x - y)**2 + (x + y)**2
    """
    options = Options(
        terms=terms, max_terms=max_terms, backend=backend, precision=precision, digits=digits, noise=noise, seed=seed
    )
    parsed = read_form(form, variables, options.log_noise)
    with progress_bar(progress):
        found = simple_powers(parsed, options, unique)
    return WaringDecomposition(
        parsed.variables,
        parsed.degree,
        tuple(c for power in found.terms for c in power.factor.values()),
        tuple(power.vector for power in found.terms),
        found.status,
        found.backend,
        found.digits,
        found.unique,
        found.residual,
        found.moments,
    )


def additive_decomposition(
    form: object,
    variables: object = None,
    *,
    unique: bool = True,
    terms: int | None = None,
    max_terms: int | None = None,
    seed: int | None = 0,
    progress: bool | str = "auto",
) -> AdditiveDecomposition:
    """Write a form of degree d exactly as Σ q·ℓ**(d − deg q), with linear forms ℓ and polynomial factors q.

    This generalised additive decomposition is to `waring` what a multiple node is to a simple one: powers that merge
    leave one power with a polynomial factor. It has the least total multiplicity, and the same reach as `waring`.

    Parameters
    ----------
    form
        A SymPy expression, `Poly` or symmetric array, with rational, algebraic or symbolic coefficients.
    variables, unique, seed, progress
        As in `waring`.
    terms, max_terms
        The total multiplicity, or a bound on it.

    Returns
    -------
    AdditiveDecomposition
        The linear forms, their factors and their multiplicities.

    Raises
    ------
    NotEnoughSamples
        If no such sum is determined. None has a total multiplicity below ``least_terms``.
    PronyError
        Another subclass, if the input is no form or holds a float.

    Examples
    --------
    >>> from sympy import expand
    >>> from sympy.abc import x, y, z
    >>> result = additive_decomposition(expand((y - z)*(x + z)**4 + 2*(x - y)**5))
    >>> result.linear_forms, result.factors, result.multiplicities
    ((x - y, x + z), (2, y - z), (1, 2))
    """
    options = Options(terms=terms, max_terms=max_terms, seed=seed)
    parsed = read_form(form, variables)
    with progress_bar(progress):
        found = powers_with_factors(parsed, options, unique)
    factors = [
        plus(times(c, *map(sympy.Pow, parsed.variables, index)) for index, c in power.factor.items())
        for power in found.terms
    ]
    return AdditiveDecomposition(
        variables=parsed.variables,
        degree=parsed.degree,
        factors=tuple(factors),
        vectors=tuple(power.vector for power in found.terms),
        exponents=tuple(parsed.degree - max(map(sum, power.factor)) for power in found.terms),
        multiplicities=tuple(power.multiplicity for power in found.terms),
        status=found.status,
        unique=found.unique,
    )
