"""Finds a field that holds given exact values, and their elements in it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import reduce
from itertools import chain, combinations
from operator import add, mul

import flint
import sympy
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import InverseTrigonometricFunction, TrigonometricFunction

from ..._base.limits import enforce
from ..._base.values import Residue, Value, to_sympy
from ...errors import InvalidSamples
from ..protocol import Element, Matrix, objects
from .field import Field
from .functions import FunctionField
from .number_field import NumberField, Tower, minimal_polynomial
from .powers import bounded_expansion, bounded_power, symbol_degree
from .prime_field import PrimeField
from .rationals import RATIONALS
from .relations import known_relations
from .root_field import RootField
from .roots import quick_factors

_HALF = sympy.S.Half
_HALF_TURN = sympy.I * sympy.pi
Power = tuple[sympy.Expr, sympy.Expr, sympy.Rational]  # base ** (unit * rational)


def field_of(values: Sequence[Value], modulus: int | None = None) -> tuple[Field, Matrix]:
    """The smallest supported field with these values, and the values in it."""
    host = Host(values, modulus)
    return host.field, host.elements


class Host:
    """A field with given values as `elements`, which takes in further values as long as it holds them."""

    def __init__(self, values: Sequence[Value], modulus: int | None = None) -> None:
        self._builder: _Builder | None = None
        self.field: Field = RATIONALS if modulus is None else PrimeField(modulus)
        elements = self.convert(values)
        if elements is None:
            self._builder = _Builder([to_sympy(value) for value in values])
            self.field = self._builder.field
            elements = self._elements(self._builder, self._builder.expressions)
        self.elements = elements

    def convert(self, values: Sequence[Value]) -> Matrix | None:
        """The values in this field, or None if they may need a larger one."""
        if isinstance(self.field, PrimeField):
            return objects(_residue(value, self.field) for value in values)
        if self._builder is None:
            rational = all(isinstance(value, (int, Fraction)) or to_sympy(value).is_Rational for value in values)
            return (
                RATIONALS.array(x if isinstance(x, (int, Fraction)) else to_sympy(x) for x in values)
                if rational
                else None
            )
        expressions = self._builder.rewritten([to_sympy(value) for value in values])
        return self._elements(self._builder, expressions) if self._builder.holds(expressions) else None

    @staticmethod
    def _elements(builder: _Builder, expressions: Sequence[sympy.Expr]) -> Matrix:
        try:
            return objects(map(builder.element, expressions))
        except ZeroDivisionError:
            raise InvalidSamples("a sample has a denominator that is zero. Correct that sample.") from None


def _residue(value: Value, field: PrimeField) -> flint.nmod | flint.fmpz_mod:
    prime = field.characteristic
    if isinstance(value, Residue) and value.modulus == prime:
        return field(value.value)
    if isinstance(value, int) or (isinstance(value, Fraction) and value.denominator % prime):
        return field(RATIONALS(value))
    raise InvalidSamples(
        f"the sample {value} is no residue modulo {prime}. "
        "With modulus=, give integers, or fractions whose denominator the prime does not divide."
    )


def _in_exponentials(expression: sympy.Expr) -> sympy.Expr:
    if expression.has(InverseTrigonometricFunction):  # cos(3·acos(a)) is a polynomial in a
        waves = [wave for wave in expression.atoms(TrigonometricFunction) if wave.has(InverseTrigonometricFunction)]
        for angle in (angle for wave in waves for angle in sympy.Add.make_args(wave.args[0])):
            multiple = int(angle.as_coeff_Mul(rational=True)[0])
            enforce("digits", multiple**2, "multiplied out, a multiple angle would have {} digits")
        expression = expression.xreplace({wave: sympy.expand_trig(wave) for wave in waves})
    if expression.has(TrigonometricFunction, HyperbolicFunction):
        waves = expression.atoms(TrigonometricFunction, HyperbolicFunction)
        expression = expression.xreplace({wave: wave.rewrite(sympy.exp, deep=False) for wave in waves})
    if expression.has(sympy.log):
        expression = sympy.expand_log(expression)
        of_integers = (log for log in expression.atoms(sympy.log) if log.args[0].is_Integer)
        expression = expression.xreplace({log: _by_primes(int(log.args[0])) for log in of_integers})
    if expression.has(sympy.GoldenRatio, sympy.TribonacciConstant):
        expression = expression.rewrite(sympy.sqrt)
    numbers = expression.atoms(sympy.AlgebraicNumber)
    return expression.xreplace({number: number.as_expr() for number in numbers}) if numbers else expression


def _by_primes(number: int) -> sympy.Expr:
    return sympy.Add(*(k * sympy.log(p) for p, k in quick_factors(number)))


def _fold(expression: sympy.Expr, field: Field, leaf: Callable[[sympy.Expr], Element]) -> Element:
    """Evaluate the sums, products and integer powers in an expression; `leaf` does the rest."""
    if expression.is_Rational:
        return field(expression)
    if expression.is_Add or expression.is_Mul:
        return reduce(add if expression.is_Add else mul, (_fold(x, field, leaf) for x in expression.args))
    if expression.is_Pow and expression.exp.is_Integer:
        return _raised(_fold(expression.base, field, leaf), int(expression.exp))
    return leaf(expression)


def _raised(element: Element, exponent: int) -> Element:
    enforce("symbol_degree", symbol_degree(element) * abs(exponent), "a sample has degree {} in a symbol or constant")
    return bounded_power(element, exponent)


def _leaves(expression: sympy.Expr) -> Iterator[sympy.Expr]:
    if expression.is_Add or expression.is_Mul:
        for argument in expression.args:
            yield from _leaves(argument)
    elif expression.is_Pow and expression.exp.is_Integer:
        yield from _leaves(expression.base)
    elif not expression.is_Rational:
        yield expression


def _powers(leaf: sympy.Expr) -> list[Power]:
    """Split a leaf so that exp(1/5) and exp(1/2), or 2**a and 4**a, are powers of one generator."""
    if leaf is sympy.I:
        return [(sympy.E, _HALF_TURN, sympy.S.Half)]
    base, exponent = leaf.as_base_exp()
    powers = []
    for term in sympy.Add.make_args(bounded_expansion(exponent)):
        rational, unit = term.as_coeff_Mul(rational=True)
        if base == -1 and unit == 1:
            powers.append((sympy.E, _HALF_TURN, rational))
        elif unit != 1 and base.is_Rational and 0 < base.p < 2**64 > base.q:
            powers += [(sympy.Integer(p), unit, rational * k) for p, k in sympy.factorrat(base).items()]
        else:
            powers.append((base, unit, rational))
    return powers


def _is_algebraic(base: sympy.Expr, unit: sympy.Expr) -> bool:
    if (base, unit) == (sympy.E, _HALF_TURN):
        return True
    if unit != 1 or not base.is_number:
        return False
    if isinstance(base, sympy.CRootOf):
        return True
    inner = base.args[0] if isinstance(base, sympy.conjugate) else base
    if list(_leaves(inner)) == [inner] and _powers(inner) == [(base, 1, 1)]:
        return False
    return all(_is_algebraic(b, u) for leaf in _leaves(inner) for b, u, _ in _powers(leaf))


def _subsets(items: Sequence[sympy.Expr]) -> Iterator[tuple[sympy.Expr, ...]]:
    return chain.from_iterable(combinations(items, size) for size in range(len(items) + 1))


def _enforce_degree(radicals: set[tuple[sympy.Expr, int]]) -> None:
    """Count independent square roots, which shows most hopeless fields before they are built."""
    classes = [1]
    for radicand in (int(base) for base, order in radicals if base.is_Integer and order % 2 == 0):
        if not any(flint.fmpz(radicand * other).is_square() for other in classes):
            classes += [radicand * other for other in classes]
            enforce("field_degree", len(classes), "the samples need a number field of degree {} or more")


class _Builder:
    """The number field of the algebraic leaves, over the rational functions in all the others."""

    def __init__(self, given: Sequence[sympy.Expr]) -> None:
        self.relations = known_relations(given)
        self.expressions = self.rewritten(given)
        self.root_orders: dict[sympy.Expr, int] = {}  # for radicands such as a + 1, the inner ones first
        leaves = self._collect(self.expressions)
        self.denominators: dict[tuple[sympy.Expr, sympy.Expr], int] = {}
        radicals = []
        for leaf in sorted(leaves, key=sympy.default_sort_key):
            for base, unit, rational in _powers(leaf):
                if unit == 1 and _is_algebraic(base, unit):
                    radicals.append((base, unit, rational))
                elif unit != 1 or base not in self.root_orders:
                    self.denominators[base, unit] = math.lcm(self.denominators.get((base, unit), 1), rational.q)

        self.tower, self.radicals = Tower(), {(base, rational.q) for base, _, rational in radicals}
        _enforce_degree(self.radicals)
        self.order = self.denominators.pop((sympy.E, _HALF_TURN), 1)
        self._root_of_unity(sympy.Rational(1, self.order))
        for radical in radicals:
            self._algebraic_power(radical)
        for name in list(self.tower.known):  # the inner product conjugates
            self._algebraic(_conjugate(name))

        enforce("variables", len(self.denominators), "the samples hold {} independent symbols and constants")
        generators = [base ** (unit / q) for (base, unit), q in self.denominators.items()]
        self.functions = FunctionField(generators)
        self.field: Field = self.functions if generators else RATIONALS
        if self.tower.field.degree > 1:
            self.field = self._number_field(given)
        self.numbers = self.field
        self.roots: dict[sympy.Expr, Element] = {}
        for radicand, order in self.root_orders.items():
            self.field = RootField.of(self.field, self.element(radicand), radicand, order)
            self.roots[radicand] = self.field.generator

    def rewritten(self, given: Sequence[sympy.Expr]) -> list[sympy.Expr]:
        return [_in_exponentials(expression.xreplace(self.relations)) for expression in given]

    def _collect(self, expressions: Iterable[sympy.Expr]) -> set[sympy.Expr]:
        """All leaves, also those under a root that is no number."""
        leaves = {leaf for expression in expressions for leaf in _leaves(expression)}
        for leaf in sorted(leaves, key=sympy.default_sort_key):
            for base, unit, rational in _powers(leaf):
                if unit == 1 and (base.is_Add or base.is_Mul) and not _is_algebraic(base, unit):
                    leaves |= self._collect([base])
                    self.root_orders[base] = math.lcm(self.root_orders.get(base, 1), rational.q)
        return leaves

    def holds(self, expressions: Sequence[sympy.Expr]) -> bool:
        denominators = {**self.denominators, (sympy.E, _HALF_TURN): self.order}
        denominators.update({(base, sympy.S.One): order for base, order in self.root_orders.items()})
        return all(
            (unit == 1 and (base, rational.q) in self.radicals) or denominators.get((base, unit), 0.5) % rational.q == 0
            for leaf in {leaf for expression in expressions for leaf in _leaves(expression)}
            for base, unit, rational in _powers(leaf)
        )

    def _number_field(self, given: Sequence[sympy.Expr]) -> NumberField:
        waves = {wave for expression in given for wave in expression.atoms(sympy.cos, sympy.sin)}
        names = [wave for wave in waves if (wave.args[0] / sympy.pi).is_Rational]
        names = sorted(names, key=sympy.default_sort_key) + list(reversed(self.tower.known))
        names.sort(key=lambda name: isinstance(name, sympy.conjugate))  # the samples' own names come first
        mirror = sympy.Add(*(c * _conjugate(name) for name, c in self.tower.primitive.as_coefficients_dict().items()))
        coordinates = [self._coordinates(self._algebraic(_in_exponentials(x))) for x in (mirror, *names)]
        modulus = self.tower.field.modulus.coeffs()
        return NumberField(self.field, modulus, self.tower.primitive, list(zip(names, coordinates[1:])), coordinates[0])

    def _coordinates(self, number: Element) -> list[Element]:
        return self.tower.field(number).residue.coeffs()

    def _root_of_unity(self, half_turns: sympy.Expr) -> Element:
        for name, element in self.tower.known.items():
            [(base, unit, known), *_] = _powers(name)
            if (base, unit) == (sympy.E, _HALF_TURN) and (half_turns / known).is_Integer:
                return element ** int(half_turns / known)
        if half_turns.is_Integer:
            return self.tower.field(-1) ** int(half_turns)
        enforce("field_degree", math.isqrt(half_turns.q), "a root of unity has degree {} or more")
        name = sympy.exp(_HALF_TURN / half_turns.q)
        self.tower.adjoin(name, flint.fmpz_poly.cyclotomic(2 * half_turns.q).coeffs())
        return self.tower.known[name] ** int(half_turns.p)

    def _algebraic_power(self, power: Power) -> Element:
        base, unit, rational = power
        if unit == _HALF_TURN:
            return self._root_of_unity(rational)
        if rational.q > 1:
            name = sympy.Pow(base, sympy.Rational(1, rational.q), evaluate=False)
            if name not in self.tower.known and (known := self._known_square_root(base, rational.q)) is not None:
                return _raised(known, rational.p)
            if name not in self.tower.known:
                enforce("field_degree", rational.q, "a radical has degree {}")
                radicand = self._algebraic(base)
                if radicand == 0:
                    return radicand
                self.tower.adjoin(name, [-radicand, *[0] * (rational.q - 1), 1])
        elif isinstance(name := base, sympy.CRootOf):
            if name not in self.tower.known:
                self.tower.adjoin(name, name.poly.monic().all_coeffs()[::-1])
        elif isinstance(name, sympy.conjugate):
            if name not in self.tower.known:
                polynomial: flint.fmpq_poly = minimal_polynomial(self._algebraic(name.args[0]))
                self.tower.adjoin(name, polynomial.coeffs())
        else:
            return _raised(self._algebraic(base), rational.p)
        return _raised(self.tower.known[name], rational.p)

    def _known_square_root(self, base: sympy.Expr, order: int) -> Element | None:
        """√6 from √2 and √3, which spares the tower its costliest step."""
        if order != 2 or not (base.is_Integer and base > 0):
            return None
        known = [name for name in self.tower.known if name.is_Pow and name.exp == _HALF and name.base.is_Integer]
        for chosen in _subsets([name for name in known if name.base > 0]):
            product = math.prod(int(name.base) for name in chosen)
            if (root := math.isqrt(product * int(base))) ** 2 == product * int(base):
                start = self.tower.field(flint.fmpq(root, product))
                return math.prod((self.tower.known[name] for name in chosen), start=start)
        return None

    def _algebraic(self, expression: sympy.Expr) -> Element:
        for leaf in _leaves(expression):  # first let the field grow, then compute in it
            for power in _powers(leaf):
                self._algebraic_power(power)
        return _fold(expression, self.tower.field, lambda leaf: reduce(mul, map(self._algebraic_power, _powers(leaf))))

    def _power(self, power: Power) -> Element:
        base, unit, rational = power
        if (base, unit) in self.denominators:
            generator = self.functions.generator(list(self.denominators).index((base, unit)))
            return self.field(_raised(generator, int(rational * self.denominators[base, unit])))
        if unit == 1 and base in self.roots:
            return self.field(_raised(self.roots[base], int(rational * self.root_orders[base])))
        number = self._algebraic_power(power)
        if isinstance(self.numbers, NumberField):
            return self.field(self.numbers.element(self._coordinates(number)))
        return self.field(self.tower.field.coordinates(number)[0])

    def element(self, expression: sympy.Expr) -> Element:
        return _fold(expression, self.field, lambda leaf: reduce(mul, map(self._power, _powers(leaf))))


def _conjugate(name: sympy.Expr) -> sympy.Expr:
    [(base, unit, rational), *_] = _powers(name)
    if unit == _HALF_TURN:
        return sympy.exp(-unit * rational)
    if name.is_Pow and base.is_positive:
        return name
    return sympy.conjugate(name, evaluate=False)
