"""Polynomials in FLINT, with every parameter and irrational number as a variable."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce

import flint
import sympy
from flint import arb, fmpq_mpoly, fmpq_poly
from sympy import Expr, Poly

from analytic.core import balls
from analytic.core.lock import PRECISION_LOCK
from analytic.core.sympy_private import ComplexRootOf

#: Up to this degree, substituting into the generic discriminant is far quicker than eliminating.
MOST_GENERIC_DEGREE = 4

#: A rational function, as its numerator and its denominator.
Quotient = tuple[fmpq_mpoly, fmpq_mpoly]


class PolynomialRing:
    """The rational functions of some expressions, each as a numerator and a denominator."""

    def __init__(self, variables: Sequence[sympy.Symbol], values: Sequence[Expr]) -> None:
        parts = [part for value in values for part in value.as_numer_denom()]
        ring, found = sympy.sring([*variables, *parts], field=True)
        self.symbols = ring.symbols
        self.context = flint.fmpq_mpoly_ctx.get(("v", len(self.symbols)))
        elements = [
            self.context.from_dict({n: balls.fraction(c) for n, c in element.items()})
            for element in found
        ]
        self.variables, rest = elements[: len(variables)], elements[len(variables) :]
        self.fractions = dict(zip(values, zip(rest[::2], rest[1::2], strict=True), strict=True))

    def index(self, variable: sympy.Symbol) -> int:
        """FLINT's number for a variable."""
        return int(self.symbols.index(variable))

    def sum_of(self, fractions: Sequence[Quotient]) -> Quotient:
        """A sum of fractions in its lowest terms."""
        numer, denom = self.context.constant(0), self.context.constant(1)
        for a, b in fractions:
            shared = denom.gcd(b)
            numer, denom = numer * (b / shared) + a * (denom / shared), denom * b / shared
        shared = numer.gcd(denom)
        return numer / shared, denom / shared

    def factors(self, element: fmpq_mpoly, variable: sympy.Symbol) -> list[tuple[fmpq_mpoly, int]]:
        """The irreducible factors that hold a variable, with their multiplicities."""
        return [(f, n) for f, n in element.factor()[1] if f.degrees()[self.index(variable)]]

    def primitive(self, element: fmpq_mpoly, variable: sympy.Symbol) -> fmpq_mpoly:
        """An element with integer coefficients, and without the factors that lack a variable."""
        index, content, rest = self.index(variable), self.context.constant(0), element
        while rest:
            content, rest = content.gcd(rest.subs({index: 0})), rest.derivative(index)
        element /= content
        return element / reduce(flint.fmpq.gcd, element.coeffs())

    def poly(self, element: fmpq_mpoly, variable: sympy.Symbol) -> Poly:
        """An element without its denominators, as a polynomial in one variable.

        It may have tens of thousands of terms, so it becomes an expression only if it must.
        """
        scale, index = math.lcm(*(int(c.q) for c in element.coeffs())), self.index(variable)
        table = {tuple(map(int, n)): int((c * scale).p) for n, c in element.to_dict().items()}
        others = [i for i, degree in enumerate(element.degrees()) if degree > 0 and i != index]
        if not others or not all(self.symbols[i].is_Symbol for i in others):  # Powers collapse.
            return Poly(Poly.from_dict(table, *self.symbols).as_expr(), variable)
        domain = sympy.ZZ.poly_ring(*(self.symbols[i] for i in others))
        by_power: dict[tuple[int], dict[tuple[int, ...], int]] = defaultdict(dict)
        for powers, c in table.items():
            by_power[powers[index],][tuple(powers[i] for i in others)] = c
        elements = {power: domain.ring.from_dict(part) for power, part in by_power.items()}
        return Poly.from_dict(elements, variable, domain=domain)

    def univariate(self, element: fmpq_mpoly, variable: sympy.Symbol) -> fmpq_poly:
        """An element that holds just this variable, as an `fmpq_poly`."""
        table = {int(n[self.index(variable)]): c for n, c in element.to_dict().items()}
        return flint.fmpq_poly([table.get(n, 0) for n in range(max(table, default=0) + 1)])


def leading_positive(polynomial: Poly) -> Poly:
    """The polynomial or its negative, whichever has no minus sign on its leading coefficient."""
    return -polynomial if polynomial.LC().could_extract_minus_sign() else polynomial


def eliminated(coefficients: list[Expr], kept: sympy.Symbol) -> Poly:
    """The factors that hold `kept` in the discriminant of a polynomial, highest power first."""
    ring, n = PolynomialRing([variable := sympy.Dummy(), kept], coefficients), len(coefficients)
    fractions = [ring.fractions[c] for c in reversed(coefficients)]
    common = ring.context.constant(1)
    for _, denom in fractions:
        common *= denom / common.gcd(denom)
    parts = [numer * (common / denom) for numer, denom in fractions]
    if n > MOST_GENERIC_DEGREE + 1:
        whole = sum((c * ring.variables[0] ** j for j, c in enumerate(parts)), 0 * common)
        found = whole.discriminant(ring.index(variable))
    else:
        *names, unknown = flint.fmpq_mpoly_ctx.get(("v", n + 1)).gens()
        generic = sum((c * unknown**j for j, c in enumerate(names)), 0 * unknown).discriminant(n)
        found = generic.compose(*parts, ring.context.constant(0))
    factors = (f**times for f, times in ring.factors(found, kept))
    return ring.poly(math.prod(factors, start=ring.context.constant(1)), kept)


@dataclass(frozen=True)
class RealRoot:
    """A real root of an irreducible `fmpq_poly`, counted from below."""

    polynomial: fmpq_poly
    index: int

    def ball(self, bits: int) -> arb:
        """A ball that holds it."""
        return _real_balls(self.polynomial, bits)[self.index]

    def exact(self) -> Expr:
        """A fraction, radicals or a `CRootOf`."""
        coefficients = [int(c) for c in self.polynomial.numer().coeffs()[::-1]]
        with PRECISION_LOCK:
            return ComplexRootOf(Poly(coefficients, _ROOT), self.index, radicals=True)


_ROOT = sympy.Dummy("s")


def _real_balls(polynomial: fmpq_poly, bits: int) -> list[arb]:
    with balls.working(bits):
        found = polynomial.numer().complex_roots()
        return sorted((r.real for r, _ in found if r.imag.is_zero()), key=lambda r: r.mid())


def real_roots(polynomial: fmpq_poly, bits: int) -> Iterator[tuple[RealRoot, arb]]:
    """Each distinct real root of an `fmpq_poly`, with a ball that holds it."""
    for factor, _ in polynomial.factor()[1]:
        for index, found in enumerate(_real_balls(factor, bits)):
            yield RealRoot(factor, index), found
