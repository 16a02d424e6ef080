"""The start of a worked solution: the samples, their Hankel matrix, and its ranks."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .._base.indices import add, graded_order, simplex_size
from .._solvers.sums import Spectrum
from . import plain
from .answer import cut_decided
from .document import Block, Inline, Table, counted, elided, matrix, say, shown
from .notation import DOTS, Math, joined, math, point
from .printers import latex_decimal
from .worksheet import Worksheet

_UNKNOWN = Math("?", "?")


def _sample(sheet: Worksheet, index: tuple[int, ...]) -> Math:
    """As given; or as continued from the sum, in brackets."""
    samples, query = sheet.result.samples, np.array([index])
    if (place := samples.points.find(query)[0]) >= 0:
        return sheet.notation.value(sheet.sample(place))
    if sheet.steps is None or (place := sheet.steps.points.find(query)[0]) < 0:
        return _UNKNOWN
    value = sheet.notation.value(sheet.numbers(sheet.steps.values[place : place + 1])[0])
    return Math(f"[{value.text}]", rf"\left[{value.latex}\right]")


def samples(sheet: Worksheet) -> Iterator[Block]:
    given, notation = sheet.result.samples, sheet.notation
    count, indices = counted(len(given), "sample"), given.indices
    if sheet.dim == 1:
        yield say("We have %s, and look for nodes $z_k$ and weights $c_k$ with $f(α) = Σ c_k·z_k^α$.", count)
    else:
        yield say(
            "We have %s in %s variables, and look for a sum $f(α) = Σ c·z^α$ over a few nodes $z$. Each node "
            "has %s coordinates, and $z^α$ is the product of the powers $z_j^{α_j}$.",
            *(count, sheet.dim, sheet.dim),
        )
    if any(given.origin) or any(h != 1 for h in given.step):
        yield say(
            "Here $α$ counts steps on the grid, and $f(α)$ is short for the sample there. The grid starts at "
            "%s = %s and has the step %s.",
            point(sheet.answer.variables),
            *map(sheet.coordinates, (given.origin, given.step)),
        )
    if prime := sheet.result.modulus:
        yield say("All arithmetic is modulo %s.", notation.value(prime))
    if sheet.dim == 2:
        sides = np.minimum(indices.max(axis=0) + 1, 6).tolist()
        sampled = {index for index in np.ndindex(*sides) if given.points.find(np.array([index]))[0] >= 0}
        yield matrix(
            Math("f", "f"),
            (sides[0], sides[1]),
            lambda i: math(f"α_1 = {i}"),
            lambda j: math(f"α_2 = {j}"),
            lambda i, j: _sample(sheet, (i, j)) if (i, j) in sampled else Math("", "{}"),
        )
        notes = ["A blank was not sampled."] * (len(sampled) < sides[0] * sides[1])
        if rest := len(given) - len(sampled):
            notes.append(f"The table leaves out {counted(rest, 'sample')} further from the origin.")
        if notes:
            yield say(" ".join(notes))
        return
    order = graded_order(indices)
    for most in (12, 9, 7, 6, 5, 10):  # in one row if they fit, else in a column
        points = [None if k is None else tuple(indices[order[k]].tolist()) for k in shown(len(given), most)]
        values = [DOTS if index is None else _sample(sheet, index) for index in points]
        labels = [DOTS if index is None else sheet.label(index) for index in points]
        if plain.fits(table := Table([math("α"), *labels], [[math("f(α)"), *values]], matrix=True)):
            yield table
            return
    yield Table([math("α"), math("f(α)")], list(zip(labels, values)), matrix=True)


def hankel(sheet: Worksheet) -> Iterator[Block]:
    n, k = sheet.n, sheet.m + 1
    yield say(
        "The matrix $F_{n,k}$ has a row for each monomial $z^α$ of degree up to $n$, a column for each $z^β$ "
        "of degree up to $k$, and the entries $f(α+β)$. Applied to the coefficients of a polynomial $p$, it "
        "gives the sums $Σ c·z^α·p(z)$. With enough rows these are all zero only if $p$ vanishes at every "
        "node, so the kernel gives equations for the nodes."
    )
    yield say("We take %s. The matrices for smaller $k$ are the first columns of this one.", math(f"n = {n}"))
    yield matrix(
        math(f"F_{{{n},{k}}}"),
        (simplex_size(sheet.dim, n), simplex_size(sheet.dim, k)),
        lambda i: sheet.monomial(sheet.index(i)),
        lambda j: sheet.monomial(sheet.index(j)),
        lambda i, j: _sample(sheet, add(sheet.index(i), sheet.index(j))),
    )
    if sheet.steps and sheet.steps.supplied:
        yield say(
            "The samples determine the sum, but do not fill this matrix. So %s not sampled but continued "
            "from the sum that was found. Such entries stand in square brackets, and are no evidence for it.",
            "1 value was" if sheet.steps.supplied == 1 else f"{sheet.steps.supplied:,} values were",
        )
    elif not sheet.steps and sheet.result.samples.points.simplex_degree() < n + k:
        yield say(
            "The samples determine the sum, but do not fill this matrix; an entry ? was not sampled. The "
            "ranks below are those of the sum that was found."
        )


def ranks(sheet: Worksheet) -> Iterator[Block]:
    yield say(
        "The rank of $F_{n,k}$ counts the polynomials of degree up to $k$ that are independent on the nodes. "
        "This is the Hilbert function. It grows with $k$ until it reaches the number of nodes, and then "
        "repeats."
    )

    def row(k: int) -> list[Inline]:
        columns = simplex_size(sheet.dim, k)
        return [str(k), f"{columns:,}", f"{sheet.ranks[k]:,}", f"{columns - sheet.ranks[k]:,}"]

    yield Table([math("k"), "columns", "rank", "dimension of the kernel"], list(elided(sheet.m + 2, 10, row)))
    listed = joined(DOTS if k is None else math(str(sheet.ranks[k])) for k in shown(len(sheet.ranks), 10))
    yield say(
        "The ranks are %s, so we expect %s, counted with multiplicity. A repeat can come too early if $n$ is "
        "small, which is why the answer is checked against every sample at the end.",
        *(listed, counted(sheet.rank, "node")),
    )
    if not sheet.exact:
        yield from _singular_values(sheet)


def _power_of_ten(log: float) -> Math:
    exponent = int(log // 1)
    mantissa, _, carry = f"{10 ** (log - exponent):.1e}".partition("e")
    text = f"{mantissa}e{exponent + int(carry)}".removesuffix("e0")
    text = f"{10**log:.2g}" if -3 < log < 0 else text
    return Math(text, latex_decimal(text))


def _spectrum(spectrum: Spectrum) -> Iterator[Block]:
    logs, rank = spectrum.logs, spectrum.rank
    rows: list[list[Inline]] = [
        [DOTS, DOTS, ""] if k is None else [str(k + 1), _power_of_ten(logs[k] - logs[0]), "kept"]
        for k in shown(min(rank, len(logs)), 6)
    ]
    if cut_decided(spectrum):
        rows.append(["cut", _power_of_ten(spectrum.threshold - logs[0]), ""])
    rows += [[str(k + 1), _power_of_ten(logs[k] - logs[0]), "dropped"] for k in range(rank, len(logs))[:3]]
    yield Table([math("i"), math("σ_i/σ_1"), "decision"], rows)
    if not cut_decided(spectrum):
        yield say(
            "The errors assumed would put the cut at %s and give another rank. So the bounds given, or the "
            "fit, decided instead.",
            _power_of_ten(spectrum.threshold - logs[0]),
        )


def _singular_values(sheet: Worksheet) -> Iterator[Block]:
    own = sheet.steps.spectra[-1] if sheet.steps and sheet.steps.spectra else None
    solver = sheet.result.outcome.spectrum
    reason = (
        "Errors in the samples give any matrix full rank, so the rank is a decision: we count the singular "
        "values above a cut, and put the others down to the errors. "
    )
    if own and own.logs:
        name = math(f"F_{{{sheet.n},{sheet.m + 1}}}")
        yield say(reason + "These are those of %s, scaled so that its entries have similar errors.", name)
        yield from _spectrum(own)
    if not solver or not solver.logs or (own and own.shape == solver.shape):
        return
    size = math(f"{solver.shape[0]} × {solver.shape[1]}")
    if not own:
        yield say(reason + "These are those of the solver's scaled Hankel matrix, of size %s.", size)
        yield from _spectrum(solver)
    elif 0 < solver.rank < len(solver.logs):
        yield say(
            "The solver used a Hankel matrix of size %s, where the ratio falls from %s to %s after %s.",
            size,
            *(_power_of_ten(log - solver.logs[0]) for log in solver.logs[solver.rank - 1 : solver.rank + 1]),
            math(f"i = {solver.rank}"),
        )
