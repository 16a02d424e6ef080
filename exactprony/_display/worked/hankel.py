"""The start of a sum's worked solution: the samples, their Hankel matrix, and its ranks."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

import numpy as np

from ..._base.indices import Index, add, graded_order, simplex, simplex_size
from ..._base.values import Value
from ..._theory.perturbation import Spectrum
from ..answer import cut_decided
from ..document import Block, Inline, Table, counted, elided, leading, matrix, say, shown
from ..notation import DOTS, Math, bracketed, is_sum, joined, math, point, signed, spaced
from ..printers import latex_decimal
from .records import WorkedSum
from .scaling import ScaledBases
from .worksheet import Worksheet, label

_UNKNOWN, _BLANK = Math("?", "?"), Math("", "{}")
_MOST_SAMPLES, _LONGEST_SIDE = 20, 8  # in a list, and along an axis of a table
_MOST_ROWS, _MOST_COLUMNS = 10, 10  # of the Hankel matrix
_MOST_RANKS = 12


def sample(worked: WorkedSum, place: int) -> Value:
    """As given, or its residue in a prime field."""
    value, prime = worked.solved.samples.data[place], worked.solved.sum.modulus
    if prime and isinstance(value, (int, Fraction, Decimal)):
        top, bottom = value.as_integer_ratio()
        return top * pow(bottom, -1, prime) % prime
    return value


def coordinates(sheet: Worksheet, values: tuple[Value, ...]) -> Math:
    return point([sheet.notation.coordinate(x, as_decimal=not sheet.exact) for x in values])


def _place(worked: WorkedSum, index: Index) -> int:
    """Of the sample at this multi-index; negative if there is none."""
    return int(worked.solved.samples.points.find(np.array([index]))[0])


def samples(sheet: Worksheet, worked: WorkedSum) -> Iterator[Block]:
    given = worked.solved.samples
    count = counted(len(given), "sample")
    if sheet.dim == 1:
        yield say("We have %s, and look for nodes $z_k$ and weights $c_k$ with $f(α) = Σ c_k·z_k^α$.", count)
    else:
        yield say(
            "We have %s in %s variables, and look for a sum $f(α) = Σ c·z^α$ over a few nodes $z$, each with a "
            "weight $c$. A node has %s coordinates, and $z^α$ is the product of the powers $z_j^{α_j}$.",
            *(count, sheet.dim, sheet.dim),
        )
    if worked.solved.measured:
        yield say("The samples have errors, so the sum can only come close to them.")
    if any(given.origin) or any(h != 1 for h in given.step):
        yield say(
            "Here $α$ counts steps on the grid, and $f(α)$ is short for the sample there. The grid starts at "
            "%s = %s and has the step %s.",
            point(list(map(sheet.notation.expression, worked.solved.variables))),
            *(coordinates(sheet, values) for values in (given.origin, given.step)),
        )
    if sheet.modulus:
        yield say("All arithmetic is modulo %s.", sheet.notation.value(sheet.modulus))
    reach = worked.n + len(sheet.ranks) - 1  # of the Hankel matrix
    places = np.flatnonzero(given.indices.sum(axis=1) <= reach) if sheet.dim > 1 else np.arange(len(given))
    needed = len(places)
    if sheet.dim == 2:
        places = places[given.indices[places].max(axis=1) < _LONGEST_SIDE]
    else:
        places = places[graded_order(given.indices[places])[:_MOST_SAMPLES]]
    values = {tuple(given.indices[k].tolist()): sheet.notation.value(sample(worked, k)) for k in places.tolist()}
    if values:
        yield _square(values) if sheet.dim == 2 else _row(values)
    if len(values) < needed:
        yield say("These are the first %s.", len(values))
    elif needed < len(given):
        verb = "serves" if len(given) - needed == 1 else "serve"
        yield say(f"The other %s, of degree above %s, only {verb} to check the answer.", len(given) - needed, reach)


def _row(values: dict[Index, Math]) -> Table:
    return Table([math("α"), *map(label, values)], [[math("f(α)"), *values.values()]], matrix=True)


def _square(values: dict[Index, Math]) -> Table:
    rows, columns = (range(max(axis) + 1) for axis in zip(*values))
    labels = (lambda i: math(f"α_1 = {i}"), lambda j: math(f"α_2 = {j}"))
    return matrix(math("f"), rows, columns, labels, lambda i, j: values.get((i, j), _BLANK))


def _entry(sheet: Worksheet, worked: WorkedSum, row: int, column: int) -> Math:
    """A sample as it was given; or the value continued from the sum, in brackets."""
    if (place := _place(worked, add(sheet.index(row), sheet.index(column)))) >= 0:
        return sheet.notation.value(sample(worked, place))
    if not worked.steps:
        return _UNKNOWN
    value = sheet.notation.value(worked.steps[-1].hankel[row, column])
    return Math(f"[{value.text}]", rf"\left[{value.latex}\right]")


def _name(sheet: Worksheet, worked: WorkedSum) -> Math:
    return math(f"F_{{{worked.n},{len(sheet.ranks) - 1}}}")


def hankel(sheet: Worksheet, worked: WorkedSum) -> Iterator[Block]:
    n, k = worked.n, len(sheet.ranks) - 1
    height, width = simplex_size(sheet.dim, n), simplex_size(sheet.dim, k)
    yield say(
        "The matrix $F_{n,k}$ has a row for each monomial $z^α$ of degree up to $n$, a column for each $z^β$ "
        "of degree up to $k$, and the entries $f(α+β)$. Applied to the coefficients of a polynomial %s, it "
        "gives the sums %s. With enough rows these are all zero only if the polynomial vanishes at every node. "
        "Such polynomials form the ideal of the nodes, and the kernel holds its members of degree up to $k$.",
        p := sheet.letter("p", "u", "P"),
        math(f"Σ c·z^α·{p.text}(z)"),
    )
    is_cut = height > _MOST_ROWS or width > _MOST_COLUMNS
    yield say(
        "We take %s. The matrices for smaller $k$ are the first columns of %s"
        + (", which has the size %s and starts like this:" if is_cut else ":"),
        *(math(f"n = {n}"), _name(sheet, worked), math(f"{height} × {width}")),
    )
    rows, columns = leading(height, _MOST_ROWS), leading(width, _MOST_COLUMNS)
    labels = (sheet.monomial, sheet.monomial)
    yield matrix(_name(sheet, worked), rows, columns, labels, lambda i, j: _entry(sheet, worked, i, j))
    if worked.supplied:
        visible = {
            add(sheet.index(i), sheet.index(j)) for i in rows for j in columns if i is not None and j is not None
        }
        where = (
            "lie in the part that is left out" if visible.isdisjoint(worked.supplied) else "stand in square brackets"
        )
        yield say(
            "The samples determine the sum, but do not fill this matrix. So %s not sampled but continued "
            f"from the sum that was found. Such entries {where}, and are no evidence for it.",
            "1 value was" if len(worked.supplied) == 1 else f"{len(worked.supplied):,} values were",
        )
    elif not worked.steps and worked.solved.samples.points.simplex_degree() < n + k:
        yield say("The samples determine the sum, but do not fill this matrix; an entry ? was not sampled.")
    if worked.leaned:
        yield say(
            "So the paper's algorithm, which was asked for, could not stand alone: a faster route found the sum "
            "first, and the steps below do not confirm it independently. They would with all samples up to degree %s.",
            2 * sheet.m + 1,
        )


def rank_table(sheet: Worksheet, titles: tuple[str, str, str]) -> Table:
    """For each degree the number of monomials, the rank, and their difference."""

    def row(k: int) -> list[Inline]:
        columns = simplex_size(sheet.dim, k)
        return [str(k), f"{columns:,}", f"{sheet.ranks[k]:,}", f"{columns - sheet.ranks[k]:,}"]

    return Table([math("k"), *titles], list(elided(len(sheet.ranks), _MOST_RANKS, row)))


def rank_list(sheet: Worksheet) -> Math:
    return joined(DOTS if k is None else math(str(sheet.ranks[k])) for k in shown(len(sheet.ranks), _MOST_RANKS))


def ranks(sheet: Worksheet, worked: WorkedSum) -> Iterator[Block]:
    yield say(
        "The rank of $F_{n,k}$ counts the polynomials of degree up to $k$ that are independent on the nodes. "
        "This is the Hilbert function. It grows with $k$ until it reaches the number of nodes, and then "
        "repeats."
    )
    if not worked.steps:
        yield say("Here the ranks are those of the nodes that were found, and were not computed from the matrix.")
    yield rank_table(sheet, ("columns", "rank", "dimension of the kernel"))
    yield say(
        "The ranks are %s, so we expect %s, counted with multiplicity. A repeat can come too early if $n$ is "
        "small, which is why the answer is checked against every sample at the end.",
        *(rank_list(sheet), counted(sheet.rank, "node")),
    )
    if not sheet.exact:
        yield from _singular_values(sheet, worked)
    if worked.bases and not worked.steps:
        yield say(
            "With only %s, the errors hide the kernel of %s. So the solver took its nodes from the large matrix and "
            "fitted them to all samples. The next steps use the kernel that those nodes would give without errors.",
            *(counted(simplex_size(sheet.dim, len(sheet.ranks) - 1), "column"), _name(sheet, worked)),
        )


def too_few_rows(sheet: Worksheet, worked: WorkedSum) -> Iterator[Block]:
    found = worked.solved.sum
    yield say(
        "Here it did come too early: the samples need %s. With %s the matrix has too few rows, so its kernel also "
        "holds polynomials that do not vanish at the nodes, and the further steps would give a sum that misses "
        "samples. From %s on, the ranks are those of the nodes. The formula below was found with enough rows.",
        counted(sum(found.multiplicities), "node"),
        *(math(f"n = {n}") for n in (worked.n, found.hilbert_function.index(found.hilbert_function[-1]))),
    )


def kernel_check(sheet: Worksheet, worked: WorkedSum, scaled: ScaledBases) -> Iterator[Block]:
    """One row of F·h = 0 written out, if all its entries stand in the part of the matrix that was shown."""
    terms = scaled.h_member(0)
    places = {index: j for j, index in enumerate(simplex(sheet.dim, max(map(sum, terms))))}
    if not sheet.exact or max(map(places.__getitem__, terms)) >= _MOST_COLUMNS:
        return
    pieces = []
    for index in sorted(terms, key=lambda index: (sum(index), index), reverse=True):
        entry = _entry(sheet, worked, 0, places[index])
        entry = bracketed(entry) if is_sum(entry) or entry.text[0] in "-~" or entry.text == "1" else entry
        pieces.append(sheet.notation.multiple(terms[index], entry))
    check = spaced(signed(pieces)) + Math(" = 0", " = 0")
    yield say(
        "As a check, the first row of %s times the coefficients of %s is %s.", _name(sheet, worked), scaled.h[0], check
    )


def _power_of_ten(log: float) -> Math:
    exponent = int(log // 1)
    mantissa, _, carry = f"{10 ** (log - exponent):.1e}".partition("e")
    text = f"{mantissa}e{exponent + int(carry)}".removesuffix("e0")
    text = f"{10**log:.2g}" if -3 < log < 0 else text
    return Math(text, latex_decimal(text))


def _spectrum(spectrum: Spectrum, errors_known: bool = True) -> Iterator[Block]:
    logs, rank = spectrum.logs, spectrum.rank
    rows: list[list[Inline]] = [
        [DOTS, DOTS, ""] if k is None else [str(k + 1), _power_of_ten(logs[k] - logs[0]), "kept"]
        for k in shown(min(rank, len(logs)), 6)
    ]
    if cut_decided(spectrum):
        rows.append(["cut", _power_of_ten(spectrum.threshold - logs[0]), ""])
    rows += [[str(k + 1), _power_of_ten(logs[k] - logs[0]), "dropped"] for k in range(rank, len(logs))[:3]]
    yield Table([math("i"), math("σ_i/σ_1"), "decision"], rows)
    if not cut_decided(spectrum) and not errors_known:
        yield say("The size of the errors was not given, so no cut was known beforehand. The fit decided instead.")
    elif not cut_decided(spectrum):
        yield say(
            "The errors assumed would put the cut at %s and give another rank. So the bounds given, or the "
            "fit, decided instead.",
            _power_of_ten(spectrum.threshold - logs[0]),
        )


def _singular_values(sheet: Worksheet, worked: WorkedSum) -> Iterator[Block]:
    own, solver = worked.steps[-1].spectrum if worked.steps else None, worked.solved.outcome.spectrum
    reason = (
        "Errors in the samples give any matrix full rank, so the rank is a decision: we count the singular "
        "values $σ_i$ above a cut, and put the others down to the errors. "
    )
    if own and own.logs:
        yield say(
            reason + "These are those of %s, scaled so that its entries have similar errors.", _name(sheet, worked)
        )
        yield from _spectrum(own)
    if not solver or not solver.logs or (own and own.shape == solver.shape):
        return
    size = math(f"{solver.shape[0]} × {solver.shape[1]}")
    if not own:
        yield say(reason + "These are those of the solver's scaled Hankel matrix, of size %s.", size)
        yield from _spectrum(solver, worked.solved.outcome.status != "fitted")
    elif 0 < solver.rank < len(solver.logs):
        yield say(
            "The solver used a Hankel matrix of size %s, where the ratio falls from %s to %s after %s.",
            size,
            *(_power_of_ten(log - solver.logs[0]) for log in solver.logs[solver.rank - 1 : solver.rank + 1]),
            math(f"i = {solver.rank}"),
        )
