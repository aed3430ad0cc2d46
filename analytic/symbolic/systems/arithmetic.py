"""Quotients and resultants of FLINT's polynomials, with the work counted before it is done.

A call into FLINT cannot be interrupted, and the degrees alone bound the size of a resultant too
loosely. So a resultant is taken one product at a time, each of a cost that is known beforehand.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import dropwhile, zip_longest

from flint import fmpq_mpoly
from sympy import Expr, Poly, Symbol

from analytic import limits
from analytic.core import balls
from analytic.errors import InvalidInput
from analytic.symbolic.polynomials.elimination import PolynomialRing

# Work is counted in products of two terms with small coefficients. These rates are measured.
#: One operation in Python takes as long as this many.
CALL_WORK = 500
#: A product costs one more for each so many in the product of its coefficients' bit lengths.
SQUARE_BITS = 200**2
#: Factoring costs about this much for each term and each degree, and a gcd this for each term.
FACTOR_WORK, GCD_WORK = 100, 300


class Ring(PolynomialRing):
    """A ring in which the variables come first, in their given order, and then the parameters."""

    def __init__(self, variables: Sequence[Symbol], values: Sequence[Expr]) -> None:
        super().__init__(variables, values)
        order = [*variables, *(symbol for symbol in self.symbols if symbol not in variables)]
        moved = [self.context.gen(order.index(symbol)) for symbol in self.symbols]
        self.symbols, self.variables = order, list(self.context.gens()[: len(variables)])
        self.fractions = {
            value: (numer.compose(*moved), denom.compose(*moved))
            for value, (numer, denom) in self.fractions.items()
        }

    def fraction(self, value: Expr, budget: "Budget") -> "Fraction":
        """One of the values from which the ring was made."""
        numer, denom = self.fractions[value]
        return Fraction(numer, denom, budget)

    def expression(self, element: fmpq_mpoly) -> Expr:
        """An element in SymPy."""
        table = {tuple(map(int, n)): balls.rational(c) for n, c in element.terms()}
        return Poly.from_dict(table, *self.symbols).as_expr()


def _bits(element: fmpq_mpoly) -> int:
    """The length of a typical coefficient."""
    return int(element.coefficient(len(element) // 2).height_bits()) if element else 0


def _product_work(first: fmpq_mpoly, second: fmpq_mpoly) -> int:
    return len(first) * len(second) * (1 + _bits(first) * _bits(second) // SQUARE_BITS)


@dataclass
class Budget:
    """The work done so far on one result. `refusal` names that result, and `remedy` another way."""

    refusal: str
    remedy: str
    spent: int = 0

    def spend(self, work: int) -> None:
        """Refuse a step that would pass the limit."""
        self.spent += work + CALL_WORK
        if self.spent > limits.SYSTEM_WORK:
            raise InvalidInput(
                f"{self.refusal} needs more than the limit of {limits.SYSTEM_WORK:,} products of "
                "terms",
                self.remedy,
            )

    def product(self, first: fmpq_mpoly, *others: fmpq_mpoly) -> fmpq_mpoly:
        """The product, if it can be paid for."""
        for other in others:
            self.spend(_product_work(first, other))
            first = first * other
        return first

    def divided(self, multiple: fmpq_mpoly, divisor: fmpq_mpoly) -> fmpq_mpoly:
        """An exact quotient, which seldom has more terms than the multiple."""
        self.spend(_product_work(multiple, divisor) // 2)
        return multiple / divisor

    def factors(self, element: fmpq_mpoly) -> list[fmpq_mpoly]:
        """The distinct irreducible factors."""
        size = len(element) * int(element.total_degree())
        self.spend(FACTOR_WORK * size * (1 + _bits(element) ** 2 // SQUARE_BITS))
        return [factor for factor, _ in element.factor()[1]]


@dataclass(frozen=True)
class Fraction:
    """A quotient of polynomials. Arithmetic leaves it in lowest terms, with a monic denominator."""

    numer: fmpq_mpoly
    denom: fmpq_mpoly
    budget: Budget

    def _reduced(self, numer: fmpq_mpoly, denom: fmpq_mpoly) -> "Fraction":
        if not denom.is_constant():
            self.budget.spend(GCD_WORK * (len(numer) + len(denom)))
        shared = numer.gcd(denom) * denom.leading_coefficient()
        return Fraction(numer / shared, denom / shared, self.budget)

    def __add__(self, other: "Fraction") -> "Fraction":
        times, shared = self.budget.product, self.denom.gcd(other.denom)
        mine, theirs = self.denom / shared, other.denom / shared
        numer = times(self.numer, theirs) + times(other.numer, mine)
        return self._reduced(numer, times(self.denom, theirs))

    def __sub__(self, other: "Fraction") -> "Fraction":
        return self + Fraction(-other.numer, other.denom, self.budget)

    def __mul__(self, other: "Fraction") -> "Fraction":
        times = self.budget.product
        return self._reduced(times(self.numer, other.numer), times(self.denom, other.denom))

    def __truediv__(self, other: "Fraction") -> "Fraction":
        return self * Fraction(other.denom, other.numer, self.budget)


def coefficients(element: fmpq_mpoly, index: int) -> list[fmpq_mpoly]:
    """Those of the powers of one variable, the highest first."""
    found, variable = [], element.context().gen(index)
    while element:
        element, rest = divmod(element, variable)
        found.append(rest)
    return found[::-1]


def resultant(first: fmpq_mpoly, second: fmpq_mpoly, index: int, budget: Budget) -> fmpq_mpoly:
    """The resultant in one variable up to its sign, by Ducos's form of the subresultants."""
    b, a = sorted((coefficients(first, index), coefficients(second, index)), key=len, reverse=True)
    times, over, zero = budget.product, budget.divided, 0 * first
    scale = times(zero + 1, *[a[0]] * (len(b) - len(a)))
    while len(b) >= len(a):  # The pseudo-remainder.
        pairs = zip_longest(b[1:], a[1:], fillvalue=zero)
        b = [times(a[0], p) - times(b[0], q) for p, q in pairs]
    while b := list(dropwhile(fmpq_mpoly.is_zero, b)):
        c = b
        for _ in range(len(a) - len(b) - 1):
            c = [over(times(b[0], p), scale) for p in c]
        if len(c) == 1:
            return c[0]
        # `power` is c[0] v**n modulo b, and `total` is c[0] (a less its first term) modulo b.
        power, total = [-p for p in c[1:]], [times(c[0], p) for p in a[1 - len(b) :]]
        for n, factor in enumerate(a[-len(b) : 0 : -1]):
            if n:
                pairs = zip_longest(power[1:], b[1:], fillvalue=zero)
                power = [p - over(times(power[0], q), b[0]) for p, q in pairs]
            total = [p + times(factor, q) for p, q in zip(total, power, strict=True)]
        rows = zip_longest(total, power[1:], b[1:], fillvalue=zero)
        b = [over(times(b[0], p + over(t, a[0])) - times(power[0], q), scale) for t, p, q in rows]
        a, scale = c, c[0]
    return zero
