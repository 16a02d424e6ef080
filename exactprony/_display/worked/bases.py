"""The middle of a worked solution: H-basis, inverse system, one reduction, and the multiplication tables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

import sympy

from ..._base.indices import simplex_size
from ..document import Block, Equations, counted, matrix, say
from ..notation import ZERO, Math, Terms, bracketed, joined, math, product, signed, spaced
from .example import listed
from .scaling import ScaledBases
from .worksheet import Worksheet

_MOST_TABLES, _MOST_ROWS = 6, 12
_MOST_STEPS = 30  # of a reduction
_SAME = Math("", "")  # the left side of an equation that continues the one above


def _places(count: int, first: int, needed: Iterable[int]) -> list[int]:
    return sorted({*range(min(first, count)), *needed})


def _the_rest(shown: int, count: int) -> Iterator[Block]:
    if shown < count:
        yield say("These are %s of the %s members, and the example below needs no other.", shown, count)


def _inner_product(scaled: ScaledBases) -> str:
    apolar = scaled.bases.inner_product == "apolar"
    weight = ", each times the factorials of the monomial's exponents (the apolar product)," * apolar
    return (
        f"Two polynomials are orthogonal if the products of their coefficients of like monomials{weight} add up to 0."
    )


def h_basis(sheet: Worksheet, scaled: ScaledBases) -> Iterator[Block]:
    members = scaled.bases.h_basis
    if sheet.dim == 1:
        yield say(
            "The first kernel that is not zero holds one vector, up to a factor. Read it as the coefficients "
            f"of a polynomial. Its roots are the {sheet.node}s, and it is an H-basis all by itself."
        )
    else:
        is_complex = any(c.has(sympy.I) for member in members for c in member.coeffs())
        yield say(
            "Read the vectors of each kernel as the coefficients of polynomials. Each kernel contains the one "
            "before, and from each we keep what is new: the polynomials that are orthogonal to those kept earlier. "
            + _inner_product(scaled)
            + " The coefficients of one of the two are conjugated first." * is_complex
        )
        yield say(
            "Together they form an H-basis: every polynomial of the ideal is a sum of multiples of them, none of "
            "higher degree than its own."
        )
    used = (place for step in scaled.bases.reduction.steps[:_MOST_STEPS] for place in scaled.step(step)[0])
    places = _places(len(members), listed(members), used)
    yield Equations([(scaled.h[k], sheet.polynomial(scaled.h_member(k))) for k in places])
    yield from _the_rest(len(places), len(members))
    if any(member.free_symbols_in_domain for member in members):
        yield say("Here and below, the symbols are taken to have values at which no denominator is 0.")


def inverse_system(sheet: Worksheet, scaled: ScaledBases) -> Iterator[Block]:
    if sheet.dim == 1:
        yield say(
            "The powers of lower degree than %s span the inverse system $N$, the space of possible remainders.",
            scaled.h[0],
        )
    else:
        yield say(
            "The leading form of a polynomial consists of its terms of highest degree. In each degree we take the "
            "homogeneous polynomials that are orthogonal to the leading forms of the H-basis. No reduction can "
            "remove them, so they span the space of possible remainders, the inverse system $N$. Its dimension "
            f"is the number of {sheet.node}s."
        )
    yield Equations([(name, sheet.polynomial(scaled.b_member(k))) for k, name in enumerate(scaled.b)])


def _multiple(sheet: Worksheet, quotient: Terms, name: Math) -> Math:
    (index, coefficient), *others = quotient.items()
    if others:
        return product([bracketed(spaced(sheet.polynomial(quotient))), name])
    return sheet.notation.multiple(coefficient, product([spaced(sheet.polynomial({index: sympy.S.One})), name]))


def _along_n(sheet: Worksheet, scaled: ScaledBases, coordinates: Mapping[int, sympy.Expr]) -> list[Math]:
    return [sheet.notation.multiple(coordinates[k], scaled.b[k]) for k in sorted(coordinates)]


def reduction(sheet: Worksheet, scaled: ScaledBases) -> Iterator[Block]:
    chosen = scaled.bases.reduction
    subject = sheet.letter("p", "u", "P")
    if chosen.product:
        subject = product([sheet.z[chosen.product[0]], scaled.b[chosen.product[1]]])
    yield say(
        "To reduce a polynomial, write its terms of highest degree as a combination of leading forms of the "
        "H-basis and members of $N$. Subtract that combination, with the whole H-basis polynomials. The rest has a "
        "lower degree, and is reduced in its turn until nothing is left. Take %s:",
        subject,
    )
    rests = iter(sheet.names(_MOST_STEPS, "r", "s", "t"))
    lines = [(subject, sheet.polynomial(scaled.subject()))]
    remainder: dict[int, sympy.Expr] = {}
    for number, step in enumerate(chosen.steps):
        quotients, coordinates, rest = scaled.step(step)
        remainder |= coordinates
        if number < _MOST_STEPS and (quotients or coordinates):
            pieces = [_multiple(sheet, quotient, scaled.h[k]) for k, quotient in quotients.items()]
            pieces += _along_n(sheet, scaled, coordinates)
            name = next(rests)
            lines.append((_SAME, signed(pieces + [name] * bool(rest))))
            lines += [(name, sheet.polynomial(rest))] if rest else []
    yield Equations(lines)
    has_rest = len(lines) > 2
    yield say(
        "The remaining steps go likewise. " * (len(chosen.steps) > _MOST_STEPS)
        + "Here %s is the rest after the first step. " * has_rest
        + f"The multiples of the H-basis vanish at the {sheet.node}s. The parts in $N$ add up to the remainder $ν$, "
        "the normal form, which therefore has the same values there:",
        *[lines[2][0]] if has_rest else (),
    )
    yield Equations([(math("ν(") + subject + math(")"), signed(_along_n(sheet, scaled, remainder)))])
    if not remainder:
        yield say("So %s lies in the ideal%s.", subject, "" if sheet.exact else ", as far as the numbers tell")


def tables(sheet: Worksheet, scaled: ScaledBases) -> Iterator[Block]:
    example = scaled.bases.reduction.product
    found = "The reduction above gave column %s of %s." if example else ""
    yield say(
        "Multiply each member of $N$ by %s and reduce. The remainders, written in the basis of $N$, are the "
        "columns of %s. " + found,
        sheet.z[0] if sheet.dim == 1 else "a variable",
        "the multiplication table" if sheet.dim == 1 else "that variable's multiplication table",
        *((example[1] + 1, sheet.tables[example[0]]) if example else ()),
    )
    axes = _places(sheet.dim, _MOST_TABLES, example[:1] if example else ())
    # A table that is cut keeps all rows, so that each column shown is a whole remainder.
    places = _places(sheet.rank, sheet.rank if sheet.rank <= _MOST_ROWS else 3, example[1:] if example else ())
    columns: list[int | None] = []
    for place, following in zip(places, [*places[1:], sheet.rank]):
        columns += [place, *[None] * (following > place + 1)]
    for axis in axes:
        yield _table(sheet, scaled, axis, columns)
    if len(axes) < sheet.dim:
        yield say("The other tables come the same way; there are %s in all.", sheet.dim)


def _table(sheet: Worksheet, scaled: ScaledBases, axis: int, columns: list[int | None]) -> Block:
    entries = {j: scaled.column(axis, j) for j in columns if j is not None}
    return matrix(
        sheet.tables[axis],
        range(sheet.rank),
        columns,
        (scaled.b.__getitem__, lambda j: product([sheet.z[axis], scaled.b[j]])),
        lambda i, j: sheet.notation.value(entries[j][i]) if i in entries[j] else ZERO,
    )


def outline(sheet: Worksheet, obstacle: str) -> Iterator[Block]:
    """In place of the four sections above, where the bases were not computed."""
    yield say(
        "The kernels give an H-basis of the ideal, here with %s. Reduction by it leaves remainders in the inverse "
        "system $N$, of dimension %s and degree %s. Multiplication by each variable, followed by reduction, is a "
        "linear map on $N$, written %s.",
        counted(simplex_size(sheet.dim, sheet.m + 1) - sheet.rank, "member"),
        *(sheet.rank, sheet.m, joined(sheet.tables) if sheet.dim <= _MOST_TABLES else math("M_j")),
    )
    yield say("These steps are not shown: %s.", obstacle)
