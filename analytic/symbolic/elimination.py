"""Polynomials in FLINT, with every parameter and irrational number as a variable."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import flint
import sympy
from sympy import Expr, Poly

from analytic.core import exact


class Ring:
    """The rational functions of some expressions, each as a numerator and a denominator."""

    def __init__(self, variables: Sequence[sympy.Symbol], values: Sequence[Expr]) -> None:
        halves = [half for value in values for half in value.as_numer_denom()]
        ring, found = sympy.sring([*variables, *halves], field=True)
        self.symbols = ring.symbols
        self.context = flint.fmpq_mpoly_ctx.get(("v", len(self.symbols)))
        elements = [
            self.context.from_dict(
                {n: flint.fmpq(int(c.numerator), int(c.denominator)) for n, c in element.items()}
            )
            for element in found
        ]
        self.variables, rest = elements[: len(variables)], elements[len(variables) :]
        self.fractions = dict(zip(values, zip(rest[::2], rest[1::2], strict=True), strict=True))

    def place(self, variable: sympy.Symbol) -> int:
        """FLINT's number for a variable."""
        return int(self.symbols.index(variable))

    def added(self, fractions: Sequence[tuple[Any, Any]]) -> tuple[Any, Any]:
        """A sum of fractions in its lowest terms."""
        top, bottom = self.context.constant(0), self.context.constant(1)
        for above, below in fractions:
            shared = bottom.gcd(below)
            top, bottom = (
                top * (below / shared) + above * (bottom / shared),
                bottom * below / shared,
            )
        shared = top.gcd(bottom)
        return top / shared, bottom / shared

    def factors(self, element: Any, variable: sympy.Symbol) -> list[tuple[Any, int]]:
        """The irreducible factors that hold a variable, with their multiplicities."""
        return [(f, n) for f, n in element.factor()[1] if f.degrees()[self.place(variable)]]

    def primitive(self, element: Any, variable: sympy.Symbol) -> Any:
        """An element with whole coefficients, and without the factors that lack a variable."""
        place, content, rest = self.place(variable), self.context.constant(0), element
        while rest:
            content, rest = content.gcd(rest.subs({place: 0})), rest.derivative(place)
        element /= content
        return element / reduce(flint.fmpq.gcd, element.coeffs())

    def poly(self, element: Any, variable: sympy.Symbol) -> Poly:
        """An element that holds this variable, without denominators, as a polynomial in it."""
        if not all(symbol.is_Symbol for symbol in self.symbols):
            return Poly(self._sympy(element).as_expr(), variable)
        whole = self._sympy(element).exclude()
        others = [gen for gen in whole.gens if gen != variable]
        return whole.reorder(variable, *others).eject(*others) if others else whole

    def _sympy(self, element: Any) -> Poly:
        scale = math.lcm(*(int(c.q) for c in element.coeffs()))
        table = {tuple(map(int, n)): int((c * scale).p) for n, c in element.to_dict().items()}
        return Poly.from_dict(table, *self.symbols, domain=sympy.ZZ)

    def univariate(self, element: Any, variable: sympy.Symbol) -> Any:
        """An element that holds just this variable, as an `fmpq_poly`."""
        table = {int(n[self.place(variable)]): c for n, c in element.to_dict().items()}
        return flint.fmpq_poly([table.get(n, 0) for n in range(max(table, default=0) + 1)])


@dataclass(frozen=True)
class RealRoot:
    """A real root of an irreducible `fmpq_poly`, counted from below."""

    polynomial: Any
    index: int

    def ball(self, bits: int) -> Any:
        """A ball that holds it."""
        return _real_balls(self.polynomial, bits)[self.index]

    def exact(self) -> Expr:
        """A fraction, radicals or a `CRootOf`."""
        coefficients = [int(c) for c in self.polynomial.numer().coeffs()[::-1]]
        with exact.PRECISION_LOCK:
            return sympy.rootof(Poly(coefficients, _ROOT), self.index, radicals=True)


_ROOT = sympy.Dummy("s")


def _real_balls(polynomial: Any, bits: int) -> list[Any]:
    with exact.PRECISION_LOCK, flint.ctx.workprec(bits):
        found = polynomial.numer().complex_roots()
        return sorted((r.real for r, _ in found if r.imag.is_zero()), key=lambda r: r.mid())


def real_roots(polynomial: Any, bits: int) -> Iterator[tuple[RealRoot, Any]]:
    """Each distinct real root of an `fmpq_poly`, with a ball that holds it."""
    for factor, _ in polynomial.factor()[1]:
        for index, found in enumerate(_real_balls(factor, bits)):
            yield RealRoot(factor, index), found
