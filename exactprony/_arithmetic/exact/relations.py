"""Relations between the constants of the samples, which a field of rational functions takes as independent.

Those that shift an argument by a whole number are applied before the field is built. Any others can only make
a nonzero element vanish, so whatever a proof needs to be nonzero is shown to be so by a ball.
"""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress

import flint
import sympy
from sympy.core.assumptions import check_assumptions
from sympy.core.function import AppliedUndef

from ..._base.precision import working_bits
from ...errors import PrecisionError
from ..protocol import Element
from .extension import Extension
from .field import Field
from .functions import FunctionField
from .powers import bounded_expansion
from .roots import ball

_GAMMA_QUOTIENTS = (
    sympy.gamma,
    sympy.factorial,
    sympy.binomial,
    sympy.RisingFactorial,
    sympy.FallingFactorial,
    sympy.beta,
    sympy.catalan,
)
_WITH_RECURRENCE = (sympy.harmonic, sympy.polygamma, sympy.besselj, sympy.bessely, sympy.besseli, sympy.besselk)
_UNEVALUATED = (sympy.Sum, sympy.Product, sympy.Integral)
_LONGEST_SHIFT = 500  # a shift by n brings n factors, whose product SymPy builds in about a second at this length
_ZERO_TESTS = (128, 128, 128, 1024, 8192)  # bits, each at other values of the symbols

Replacements = dict[sympy.Expr, sympy.Expr]


def known_relations(expressions: Iterable[sympy.Expr]) -> Replacements:
    """Writes functions at shifted arguments in terms of one of them, and carries out sums and integrals.

    A function that stands alone keeps its name.
    """
    kinds = (*_GAMMA_QUOTIENTS, *_WITH_RECURRENCE, *_UNEVALUATED)
    found = {call for expression in expressions for call in expression.atoms(*kinds)}
    calls = sorted(found, key=lambda call: (sympy.count_ops(call), sympy.default_sort_key(call)))
    replacements = _among_gammas([call for call in calls if isinstance(call, _GAMMA_QUOTIENTS)])
    counts = Counter(call.func for call in calls)
    for call in (call for call in calls if counts[call.func] > 1):
        if isinstance(call, _WITH_RECURRENCE) and _is_near(call.args):
            replacements[call] = sympy.expand_func(call)
        elif isinstance(call, _UNEVALUATED) and _is_near([x for _, *ends in call.limits for x in ends]):
            replacements[call] = call.doit()
    return {call: value for call, value in replacements.items() if value != call}


def _shift(argument: sympy.Expr) -> sympy.Rational:
    return bounded_expansion(argument).as_coeff_Add(rational=True)[0]


def _is_near(arguments: Iterable[sympy.Expr]) -> bool:
    return all(abs(_shift(x)) <= _LONGEST_SHIFT for x in arguments)


def _among_gammas(calls: list[sympy.Expr]) -> Replacements:
    forms = {call: call.rewrite(sympy.gamma, piecewise=False, deep=False) for call in calls}
    gammas = {gamma for form in forms.values() for gamma in form.atoms(sympy.gamma)}
    arguments = {gamma: bounded_expansion(gamma.args[0]) for gamma in gammas}
    # Of the arguments that differ by modest integers, the one nearest to zero stands for all.
    anchors: dict[sympy.Expr, list[sympy.Expr]] = {}
    reduced: Replacements = {}
    for gamma, argument in sorted(arguments.items(), key=lambda item: (abs(_shift(item[1])), _shift(item[1]))):
        like = anchors.setdefault(argument - sympy.floor(_shift(argument)), [])
        if (anchor := next((other for other in like if _is_near([argument - other])), None)) is None:
            like.append(anchor := argument)
        reduced[gamma] = sympy.RisingFactorial(anchor, argument - anchor) * sympy.gamma(anchor)
    split = {call: form.xreplace(reduced).as_independent(sympy.gamma, as_Add=False) for call, form in forms.items()}
    uses = Counter(gamma for core in {core for _, core in split.values()} for gamma in core.atoms(sympy.gamma))
    replacements: Replacements = {}
    names: Replacements = {}
    for call, (factor, core) in split.items():
        if factor.has(sympy.nan, sympy.zoo) or core.has(sympy.Piecewise):
            continue
        if core != 1 and all(uses[gamma] == 1 for gamma in core.atoms(sympy.gamma)):
            core = names.setdefault(core, call / factor)
        replacements[call] = factor * core
    return replacements


def may_be_related(field: Field) -> bool:
    """Whether the field rests on constants or functions that are only assumed to be independent."""
    return not all(map(_is_free, _generators(field)))


def require_nonzero(field: Field, element: Element, proof: bool = True) -> None:
    """Raise PrecisionError unless a nonzero element of the samples' field is nonzero whatever relates its constants.

    Without `proof`, an estimate will do for a function that Arb lacks.
    """
    if not may_be_related(field):
        return
    factors = sympy.Mul.make_args(field.to_sympy(element))
    expression = sympy.Mul(*(factor for factor in factors if not isinstance(factor, sympy.exp)))  # never zero
    for seed, bits in enumerate(_ZERO_TESTS):
        with working_bits(bits):
            try:
                if not (value := ball(expression, estimate=not proof, unknowns=GenericPoint(seed))).contains(0):
                    return
            except PrecisionError:
                if not proof:
                    return
                raise
    if not (proof or value.is_finite()):
        return
    constants = [g for g in _generators(field) if not _is_free(g)]
    doubtful = ", ".join(map(str, [g for g in constants if expression.has(g)] or constants))
    cause = "seem to be related" if value.is_finite() else "Arb finds no finite bound that would show it"
    raise PrecisionError(
        f"the constants in the samples ({doubtful[:200]}) are taken as independent, but {cause}. "
        "Simplify the samples, or pass digits= to work numerically."
    )


def _generators(field: Field) -> tuple[sympy.Expr, ...]:
    if isinstance(field, Extension):
        return _generators(field.base)
    return field.generators if isinstance(field, FunctionField) else ()


def _is_free(generator: sympy.Expr) -> bool:
    if isinstance(generator, sympy.Derivative):
        return _is_free(generator.expr)
    if isinstance(generator, (AppliedUndef, sympy.Indexed)):
        return all(x.is_Rational or x.is_Symbol or isinstance(x, sympy.IndexedBase) for x in generator.args)
    return bool(generator.is_Symbol and not generator.is_zero)


class GenericPoint:
    """Values for symbols and undefined functions that meet their assumptions, and by chance nothing else."""

    def __init__(self, seed: int) -> None:
        self._rng, self._negative_first = random.Random(seed), seed % 2 == 1
        self._values: dict[object, sympy.Expr] = {}

    def __call__(self, unknown: sympy.Expr, arguments: list[flint.acb]) -> flint.acb:
        name = unknown.func if isinstance(unknown, AppliedUndef) else getattr(unknown, "base", unknown)
        if name not in self._values:
            self._values[name] = self._draw(unknown)
        value = ball(self._values[name])
        for argument in arguments:  # an entire function that obeys no recurrence
            value += (value * argument * (argument + 1) + value).sin()
        return value

    def _draw(self, unknown: sympy.Expr) -> sympy.Expr:
        prime = sympy.Integer(sympy.nextprime(self._rng.randrange(20, 200)))
        fraction = sympy.Rational(self._rng.randrange(2**29, 2**31), 2**30 + 3)
        sizes = (fraction, prime, 2 * prime, fraction * sympy.sqrt(2), fraction * sympy.pi / 3, sympy.S.Zero)
        for unit in (*((-1, 1) if self._negative_first else (1, -1)), sympy.I):
            for size in sizes:
                with suppress(TypeError):
                    if check_assumptions(unit * size, **unknown.assumptions0):
                        return unit * size
        raise PrecisionError(f"no value was found that meets the assumptions on {unknown}. Use a plain symbol.")
