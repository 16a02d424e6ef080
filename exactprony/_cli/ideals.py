"""The work of ``exactprony ideal``."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator

import sympy

from .._display import algebra
from .._display.document import Block, Equations, counted, say, with_definitions
from .._display.notation import Notation, joined, math
from .._display.remarks import assumptions
from .._public.ideal import PronyIdeal
from .._public.ideals import annihilator, polynomial_ideal, vanishing_ideal
from . import flags, records
from .arguments import UsageError
from .output import print_blocks, print_explanation

_DIGITS = 10  # of floats, and of exact numbers without a short name, unless --precision says more


def read_ideal(arguments: Namespace) -> PronyIdeal:
    options = flags.options(arguments)
    names = options.get("variables", ())
    if arguments.orders is not None and arguments.points is None:
        raise UsageError("argument --orders: only --points have orders.")
    if arguments.points is not None:
        if arguments.orders is not None:
            orders = [flags.whole("orders", entry, 1) for entry in flags.split(arguments.orders)]
            options["orders"] = orders if len(orders) > 1 else orders[0]
        ideal = vanishing_ideal(
            flags.points("points", arguments.points, len(names) or None, any_symbol=True), **options
        )
    elif arguments.generators is not None:
        ideal = polynomial_ideal(flags.polynomials(arguments.generators, names), **options)
    else:
        ideal = annihilator(flags.polynomials(arguments.annihilator, names), **options)
    return ideal.with_inner_product(arguments.inner_product) if arguments.inner_product else ideal


def print_ideal(ideal: PronyIdeal, arguments: Namespace) -> None:
    reduce = flags.polynomial_to_reduce(arguments, ideal.variables)
    if arguments.format == "json":
        record = records.ideal_record(ideal, arguments.groebner, reduce)
        more = {"explanation": ideal.explain(reduce=reduce).to_markdown()} if arguments.explain else {}
        print(records.dumps(record | more))
    elif arguments.explain:
        print_explanation(ideal.explain(reduce=reduce), arguments.format)
    else:
        notation = Notation(flags.options(arguments).get("precision", _DIGITS))
        blocks = _summary(ideal, arguments.groebner, reduce, notation)
        print_blocks(with_definitions(blocks, notation.glossary), arguments.format)


def _summary(ideal: PronyIdeal, order: str | None, reduce: sympy.Expr | None, notation: Notation) -> Iterator[Block]:
    yield from algebra.zeros_blocks(ideal.variables, ideal.zeros, ideal.multiplicities, notation)
    yield say("The Hilbert function is %s.", joined(math(str(rank)) for rank in ideal.hilbert_function))
    members = ideal.groebner_basis(order) if order else ideal.minimal_h_basis
    kind = f"The reduced Groebner basis for {order}" if order else "A minimal H-basis"
    yield say(f"{kind} has {counted(len(members), 'member')}:")
    yield algebra.polynomials(members, "g" if order else "h", notation, order=order or "grlex")
    if reduce is not None:
        variables, remainder = list(map(notation.expression, ideal.variables)), ideal.normal_form(reduce)
        yield say("The normal form of %s is", notation.expression(reduce))
        yield Equations([(math("r"), notation.polynomial(dict(remainder.terms()), variables))])
    yield from assumptions(ideal.conditions, notation.glossary)
