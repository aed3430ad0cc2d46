"""The density in real radicals, for a system of fractions whose polynomial has degree 2 to 4 in G.

It is |Im G|/pi for the one complex pair of roots. The imaginary part comes from the discriminant,
and common factors are cancelled first. So nothing is 0/0 where another branch has a pole.
"""

import math
from itertools import groupby

import sympy
from flint import fmpq_poly
from sympy import Expr, S, Symbol, sqrt
from sympy.logic.boolalg import Boolean

from analytic.core import balls
from analytic.core.named import Names
from analytic.errors import NoClosedForm
from analytic.symbolic.radicals import real_cubic_root
from analytic.symbolic.real_formulas import Abs
from analytic.symbolic.systems.stable import Polynomial, written
from analytic.symbolic.systems.support import NUMERIC, Support

ONE = fmpq_poly([1])


def _common(*pairs: tuple[fmpq_poly, int]) -> fmpq_poly:
    """The greatest h such that h**n divides f, for each (f, n)."""
    shared, found = fmpq_poly(), ONE
    for f, _ in pairs:
        shared = shared.gcd(f)
    for factor, _ in shared.factor()[1]:
        while not any(f % (found * factor) ** n for f, n in pairs):
            found *= factor
    return found


class Density:
    """`named` is the density in x where `condition` holds."""

    def __init__(self, support: Support, x: Symbol) -> None:
        self.support, self.x, self.names = support, x, Names([x])
        #: Scaled so that their powers stay within the range of floats.
        self.rows = [row / support.rows[-1].leading_coefficient() for row in support.rows]
        self.square = _common((support.discriminant, 2))
        #: The discriminant without its square factors. It is negative where there is one pair.
        self.odd = support.discriminant / self.square**2
        self.bands = list(map(support.in_band, range(len(support.cuts[1]))))
        if any(b and self.odd(p) > 0 for b, p in zip(self.bands, support.cuts[1], strict=True)):
            raise NoClosedForm(
                "in part of a band the quartic has two complex pairs of roots, so no one formula "
                f"in real radicals holds; {NUMERIC}"
            )
        #: Its zeros are the points inside a band at which the formula is 0/0.
        self.singular = ONE
        value = (self._quadratic, self._cubic, self._quartic)[support.degree - 2]()
        self.named = self.names.close(value / sympy.pi)

    def _written(self, polynomial: fmpq_poly) -> Expr:
        """Beyond a quadratic in G, a long polynomial is given a name."""
        found = written(polynomial, self.x)
        if self.support.degree == 2 or not isinstance(found, Polynomial):
            return found
        count = sum(isinstance(value, Polynomial) for _, value in self.names.definitions)
        return self.names(f"P_{count + 1}", found)

    def _size(self, numer: fmpq_poly, denom: fmpq_poly) -> Expr:
        """|numer/denom| in its lowest terms."""
        shared = numer.gcd(denom)
        return Abs(self._written(numer / shared)) / Abs(self._written(denom / shared))

    def _quadratic(self) -> Expr:
        return self._size(self.square, 2 * self.support.rows[2]) * sqrt(self._written(-self.odd))

    def _real_root(self, p: fmpq_poly, q: fmpq_poly) -> tuple[fmpq_poly, Expr, fmpq_poly, Expr]:
        """(h, t, k, y): the roots of v**3 + p v + q are h t and h (-t/2 +- i k y)."""
        h = _common((p, 2), (q, 3))
        p, q = p / h**2, q / h**3
        size, self.singular = 4 * p**3 + 27 * q**2, p.gcd(q)
        k = _common((size, 2))
        linear, constant, rest = map(self._written, (p, q, size / k**2))
        whole = self._written(k) ** 2 * Abs(rest)
        t = self.names("t", real_cubic_root(linear, constant, whole, self.names))
        return h, t, k, self.names("y", sqrt(Abs(rest)) / (2 * (3 * t**2 + linear)))

    def _cubic(self) -> Expr:
        """3 a G + b solves a cubic without its second term."""
        d, c, b, a = self.rows
        h, _, k, y = self._real_root(9 * a * c - 3 * b**2, 2 * b**3 - 9 * a * b * c + 27 * a**2 * d)
        return self._size(h * k, 3 * a) * y

    def _quartic(self) -> Expr:
        """4 a G + b is a sum of the square roots of (4 a v + 3 b**2 - 8 a c)/3, over the roots v
        of the resolvent v**3 - 3 i v + j. Here i and j are the invariants of the quartic."""
        e, d, c, b, a = self.rows
        i = 12 * a * e - 3 * b * d + c**2
        j = 72 * a * c * e + 9 * b * c * d - 27 * a * d**2 - 27 * b**2 * e - 2 * c**3
        h, t, k, y = self._real_root(-3 * i, j)
        slope, offset = 4 * a * h / 3, b**2 - 8 * a * c / 3
        scale = _common((slope, 2), (offset, 2))
        slope, offset = slope / scale**2, offset / scale**2
        if self._meets_a_band(self.singular * slope.gcd(offset)):
            raise NoClosedForm(f"the quartic's formula is 0/0 at a point inside a band; {NUMERIC}")
        real = self.names("u", self._written(offset) - self._written(slope) * t / 2)
        total = sqrt(2 * (sqrt(real**2 + (self._written(slope * k) * y) ** 2) + Abs(real)))
        # Two forms of the imaginary part of a square root, each without cancellation on its side.
        right = self._size(2 * h * k, 3 * scale) * y / total
        return sympy.Piecewise((right, real > 0), (self._size(scale, 4 * a) * total, True))

    def _meets_a_band(self, polynomial: fmpq_poly) -> bool:
        """Whether a factor of the discriminant or of the leading coefficient is 0 inside a band."""
        rows = zip(self.support.cuts[0][1:], self.bands, self.bands[1:], strict=False)
        return any(a and b and not polynomial % root.polynomial for root, a, b in rows)

    @property
    def condition(self) -> Boolean:
        """There is a complex pair, and x is not in an interval where it is of other branches."""
        points = self.support.cuts[1]
        cusps = [f for f, _ in self.singular.factor()[1] if self._meets_a_band(f)]
        sign = -self.odd / abs(self.odd.leading_coefficient())
        test = written(math.prod((f**2 for f in cusps), start=sign), self.x) > 0
        if self.bands == [self.odd(point) < 0 for point in points]:
            return test
        ranges = S.false
        for inside, run in groupby(range(len(points)), self.bands.__getitem__):
            numbers, within = list(run), S.true
            for n, side in ((numbers[0] - 1, 1), (numbers[-1] + 1, -1)) if inside else ():
                if n in range(len(points)):
                    if self.odd(points[n]) < 0:
                        raise NoClosedForm(f"the discriminant keeps its sign at an edge; {NUMERIC}")
                    within &= side * self.x > side * balls.rational(points[n])
            ranges |= within & inside
        return test & ranges
