"""From the multiplication tables to the nodes."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import sympy

from ..document import Block, Equations, Inline, Table, elided, matrix, say
from ..notation import Math, bracketed, math, point, product, spaced
from .scaling import ScaledBases
from .worksheet import Worksheet

MOST_NODES = 12  # rows of a table
_MOST_COORDINATES = 6  # that are named in its head


def principle(sheet: Worksheet, scaled: ScaledBases | None, simple: bool) -> Iterator[Block]:
    node = sheet.node
    if not simple:
        yield say(
            f"Multiplication by a variable scales the value at each {node} by that coordinate. So the eigenvalues of "
            f"a table are the coordinates of the {node}s, each as often as its {node} counts. "
            + "Those of one eigenvector that all tables share belong together. "
            * (sheet.dim > 1)
            + f"A {node} that counts several times is a multiple {node}: it has too few eigenvectors, and some "
            "derivatives of the H-basis vanish there as well."
        )
    elif sheet.dim == 1:
        yield say(
            f"Take the polynomial in $N$ that is 1 at one {node} and 0 at the others. Multiplying it by %s only "
            f"scales its values, by that {node}. So the {node}s are the eigenvalues of %s.",
            *(sheet.z[0], sheet.tables[0]),
        )
    else:
        yield say(
            f"Take the polynomial $ℓ$ in $N$ that is 1 at one {node} and 0 at the others. Multiplying it by a "
            f"variable only scales its values, by that coordinate of the {node}. So it is an eigenvector of "
            f"every table, and its eigenvalues are the {node}'s coordinates."
        )
    if scaled and scaled.bases.characteristic_polynomials:
        pairs = zip(sheet.tables, scaled.bases.characteristic_polynomials)
        yield Equations([line for pair in pairs for line in _characteristic(sheet, *pair)])


def _characteristic(sheet: Worksheet, table: Math, polynomial: sympy.Poly) -> Iterator[tuple[Math, list[Math]]]:
    """Expanded, and in factors if it has several."""

    def spelled(part: sympy.Poly) -> list[Math]:
        return sheet.notation.polynomial(sheet.terms(part), [sheet.eigenvalue])

    yield math(f"det({sheet.eigenvalue.text} - ") + table + math(")"), spelled(polynomial)
    domain = polynomial.domain
    if polynomial.degree() > 1 and (domain.is_QQ or domain.is_ZZ or domain.is_FiniteField):
        factors = []
        for part, power in reversed(polynomial.factor_list()[1]):
            base = spaced(spelled(part.monic()))
            base = bracketed(base) if part.length() > 1 else base
            factors.append(base + Math(f"**{power}", f"^{{{power}}}") if power > 1 else base)
        if not polynomial.is_irreducible and polynomial.length() > 1:
            yield Math("", ""), [product(factors)]


def node_table(
    sheet: Worksheet,
    scaled: ScaledBases | None,
    multiplicities: Sequence[int],
    node: Callable[[int], Sequence[Math]],
    eigenvalues: Sequence[Math] = (),
) -> Iterator[Block]:
    """`eigenvalues` are those of floating tables, which differ a little from the nodes."""
    simple = max(multiplicities) == 1
    vectors = scaled.bases.eigenvectors if scaled else None
    names = [math(f"ℓ_{{{k + 1}}}") for k in range(sheet.rank)] if vectors else []
    if scaled and vectors:
        yield say(
            "The shared eigenvectors tell which eigenvalues belong together: %s times a column below is that column "
            f"times the {sheet.node}'s %s, and so on. In the basis of $N$ they are",
            *(sheet.tables[0], sheet.z[0]),
        )
        labels = (scaled.b.__getitem__, names.__getitem__)
        places = range(sheet.rank)
        yield matrix(math("ℓ"), places, places, labels, lambda i, j: sheet.notation.value(vectors[i, j]))

    def row(k: int) -> list[Inline]:
        cells: list[Inline] = [str(k + 1), *names[k : k + 1], *eigenvalues[k : k + 1], point(node(k))]
        return cells + [str(multiplicities[k])] * (not simple)

    head: list[Inline] = [sheet.node, *["eigenvector"] * bool(names)]
    if eigenvalues:
        head += ["eigenvalue" + "s" * (sheet.dim > 1), "the solver's node"]
    else:
        head.append(point(sheet.z) if sheet.dim <= _MOST_COORDINATES else "coordinates")
    yield Table(head + ["multiplicity"] * (not simple), list(elided(len(multiplicities), MOST_NODES, row)))
