"""The density as a real formula, for a system of fractions of degree 2 to 4 in G.

It is |Im G|/pi for the physical pair of complex roots. One pair takes real radicals, and two take
cosines. Common factors are cancelled first, so nothing is 0/0 where another branch has a pole.
"""

import math
from functools import partial
from itertools import accumulate

import sympy
from flint import fmpq, fmpq_poly
from sympy import Expr, S, Symbol, sqrt
from sympy.logic.boolalg import Boolean

from analytic.core import balls
from analytic.core.named import Names
from analytic.core.real_variable import Abs
from analytic.errors import NotConverged
from analytic.symbolic.closed_forms.radicals import real_cubic_root
from analytic.symbolic.closed_forms.real_formulas import sign
from analytic.symbolic.closed_forms.square_root import SquareRoot
from analytic.symbolic.polynomials.stable import Polynomial, written
from analytic.symbolic.polynomials.univariate import (
    ascending,
)
from analytic.symbolic.systems.conditions import union
from analytic.symbolic.systems.continuation import FIRST_BITS
from analytic.symbolic.systems.limits import height_at
from analytic.symbolic.systems.support import NUMERIC, Support

ONE = fmpq_poly([1])
#: A third of a turn.
THIRD = 2 * sympy.pi / 3


def _common(*pairs: tuple[fmpq_poly, int]) -> fmpq_poly:
    """The greatest h such that h**n divides f, for each (f, n)."""
    shared, found = fmpq_poly(), ONE
    for f, _ in pairs:
        shared = shared.gcd(f)
    for factor, _ in shared.factor()[1]:
        while not any(f % (found * factor) ** n for f, n in pairs):
            found *= factor
    return found


def quadratic(support: Support, x: Symbol) -> tuple[Expr, Boolean]:
    """The density for a polynomial of degree 2, and the condition for a band."""
    square = _common((support.discriminant, 2))
    parts = square, 2 * support.rows[2], -support.discriminant / square**2
    numer, denom, radicand = (written(part, x).doit() for part in parts)
    root = SquareRoot(
        radicand, x, S(support.centre), lambda number: int(sympy.sign(number)), guard=True
    )
    return root.density(numer / denom)


class Density:
    """`named` is the density in x where `condition` holds."""

    def __init__(self, support: Support, x: Symbol) -> None:
        self.support, self.x, self.names = support, x, Names([x])
        #: Scaled so that their powers stay within the range of floats.
        self.rows = [row / support.rows[-1].leading_coefficient() for row in support.rows]
        self.square = _common((support.discriminant, 2))
        #: The discriminant without its square factors. It is negative where there is one pair.
        self.odd = support.discriminant / self.square**2
        self.negative = -self.odd / abs(self.odd.leading_coefficient())
        #: For each interval, the number of complex pairs of roots if it is in a band, and else 0.
        self.pairs = [
            support.in_band(n) * (1 + (self.odd(point) > 0))
            for n, point in enumerate(support.cuts[1])
        ]
        #: Its zeros are the points inside a band at which the formula is 0/0.
        self.singular = ONE
        #: The conditions for such points as have a case of their own.
        self.points: list[Boolean] = []
        #: What gives the sum of two terms of a quartic's root, if both vanish at such a point.
        self.vanishing: tuple[fmpq_poly, fmpq_poly] | None = None
        value = self._cubic() if support.degree == 3 else self._quartic()
        self.named = self.names.close(value / sympy.pi)

    def _written(self, polynomial: fmpq_poly) -> Expr:
        """A long polynomial is given a name."""
        found = written(polynomial, self.x)
        if not isinstance(found, Polynomial):
            return found
        count = sum(isinstance(value, Polynomial) for _, value in self.names.definitions)
        return self.names(f"P_{count + 1}", found)

    def _sign(self, polynomial: fmpq_poly, pairs: int) -> int:
        """1 or -1 if it keeps that sign in the bands with so many complex pairs, and else 0."""
        cuts = self.support.discriminant * self.support.rows[-1]
        roots, points = ascending(cuts * (polynomial or ONE))
        intervals = accumulate((int(not cuts % root.polynomial) for root in roots), initial=0)
        inside = (x for x, n in zip(points, intervals, strict=True) if self.pairs[n] == pairs)
        signs = {polynomial(x) > 0 for x in inside}
        return 0 if len(signs) != 1 else 1 if signs.pop() else -1

    def _size(self, numer: fmpq_poly, denom: fmpq_poly = ONE, pairs: int = 1) -> Expr:
        """|numer/denom| in lowest terms, with only the factors that change sign between bars."""
        if not numer:
            return S.Zero
        shared, found = numer.gcd(denom), S.One
        for part, power in (numer / shared, 1), (denom / shared, -1):
            content, factors = part.factor()
            sure, unsure = ONE, ONE
            for factor, n in factors:
                if turn := self._sign(factor**n, pairs):
                    sure *= turn * factor**n
                else:
                    unsure *= factor**n
            size = balls.rational(abs(content)) * self._written(sure) * Abs(self._written(unsure))
            found *= size**power
        return found

    def _root(self, polynomial: fmpq_poly, pairs: int) -> Expr:
        """That of one that is positive in those bands, with its squares and its number in front."""
        square = _common((polynomial, 2))
        rest = polynomial / square**2
        content = fmpq(rest.numer().content(), rest.denom())
        outside = self._size(square, pairs=pairs) * sqrt(balls.rational(content))
        return outside * sqrt(self._written(rest / content))

    def _reduced(self, p: fmpq_poly, q: fmpq_poly) -> tuple[fmpq_poly, fmpq_poly, fmpq_poly]:
        """(h, p, q) such that v = h t turns v**3 + p v + q into the same cubic in t."""
        h = _common((p, 2), (q, 3))
        p, q = p / h**2, q / h**3
        self.singular = p.gcd(q)
        return h, p, q

    def _real_root(self, p: fmpq_poly, q: fmpq_poly) -> tuple[Expr, fmpq_poly, Expr]:
        """(t, k, y): the roots of t**3 + p t + q are t and -t/2 +- i k y."""
        size = 4 * p**3 + 27 * q**2
        k = _common((size, 2))
        linear, constant, rest = self._written(p), self._written(q), self._root(size / k**2, 1)
        t = real_cubic_root(linear, constant, self._size(k) * rest, self.names, self._sign(q, 1))
        t = self.names("t", t)
        return t, k, self.names("y", rest / (2 * (3 * t**2 + linear)))

    def _cubic(self) -> Expr:
        """3 a G + b solves a cubic without its second term."""
        d, c, b, a = self.rows
        h, p, q = self._reduced(9 * a * c - 3 * b**2, 2 * b**3 - 9 * a * b * c + 27 * a**2 * d)
        _, k, y = self._real_root(p, q)
        return self._size(h * k, 3 * a) * y

    def _quartic(self) -> Expr:
        """(4 a G + b)/scale is a sum of the square roots of offset + slope t, over the roots h t
        of the resolvent v**3 - 3 i v + j. Here i and j are the invariants of the quartic."""
        e, d, c, b, a = self.rows
        i = 12 * a * e - 3 * b * d + c**2
        j = 72 * a * c * e + 9 * b * c * d - 27 * a * d**2 - 27 * b**2 * e - 2 * c**3
        h, p, q = self._reduced(-3 * i, j)
        slope, offset = 4 * a * h / 3, b**2 - 8 * a * c / 3
        scale = _common((slope, 2), (offset, 2))
        slope, offset = slope / scale**2, offset / scale**2
        product = (b**3 - 4 * a * b * c + 8 * a**2 * d) / scale**3
        # At these poles, two of the three square roots vanish with the denominator.
        mixed = 3 * offset**2 + p * slope**2  # The sum of the products of two of the three.
        poles = (a / a.gcd(scale)).gcd(product).gcd(mixed)
        self.vanishing = (mixed, product) if self._meets_a_band(poles) else None
        poles *= scale / scale.gcd(h) if 2 in self.pairs else ONE
        cases = self._limits(self.singular * slope.gcd(offset) * poles)
        if 2 in self.pairs:
            total, gap = self._two_pairs(p, q, slope, offset, product)
            two = self._written(self.negative) < 0 if 1 in self.pairs else S.true
            cases += [(self._size(scale, 4 * a, 2) * total, two & self._higher(product))]
            cases += [(self._size(h, 3 * scale, 2) * gap / total, two)]
        if 1 in self.pairs:
            t, k, y = self._real_root(p, q)
            centre, moved = self._written(offset), self._written(slope) * t
            real = self.names("u", self._others(centre + moved, centre - moved / 2))
            total = sqrt(2 * (sqrt(real**2 + (self._written(slope * k) * y) ** 2) + Abs(real)))
            # Two forms of the imaginary part of a square root, each without cancellation.
            cases += [(self._size(2 * h * k, 3 * scale) * y / total, real > 0)]
            cases += [(self._size(scale, 4 * a) * total, S.true)]
        return sympy.Piecewise(*cases)

    def _others(self, one: Expr, mean: Expr) -> Expr:
        """The mean of the two values of offset + slope t besides this one.

        Where both vanish it would cancel, so their symmetric functions give it.
        """
        if self.vanishing is None:
            return mean
        mixed, product = map(self._written, self.vanishing)
        one = one if one.is_Symbol else self.names("v", one)
        return sympy.Piecewise(
            ((mixed - product**2 / one) / (2 * one), one > Abs(mean)), (mean, True)
        )

    def _two_pairs(
        self, p: fmpq_poly, q: fmpq_poly, slope: fmpq_poly, offset: fmpq_poly, product: fmpq_poly
    ) -> tuple[Expr, Expr]:
        """(A + B, (A**2 - B**2)/|slope|), where offset + slope t is C**2, -B**2 and -A**2.

        The two pairs have the imaginary parts A + B and A - B, and A B C is |product|. The three
        roots t are real, so they take Viete's cosines.
        """
        centre, rate = self._written(offset), self._size(slope, pairs=2)
        turn = self._sign(slope, 2) or sign(self._written(slope))
        height = self._root((-4 * p**3 - 27 * q**2) / 27, 2)
        angle = self.names("phi", sympy.atan2(height, -turn * self._written(q)) / 3)
        radius = self.names("r", 2 * self._root(-p / 3, 2))
        top, middle, low = (
            self.names(f"theta_{n + 1}", centre + rate * radius * sympy.cos(angle - n * THIRD))
            for n in range(3)
        )
        # The root of a small difference would lose half its digits, so the product stands in.
        near = sqrt(
            -2 * self._others(top, (middle + low) / 2)
            + 2 * self._size(product, pairs=2) / sqrt(top)
        )
        far = sqrt(Abs(middle)) + sqrt(-low)  # B may be 0, and then rounding sets its sign.
        total = self.names("S", sympy.Piecewise((near, top > -middle), (far, True)))
        return total, sqrt(3) * radius * sympy.sin(angle)

    def _higher(self, product: fmpq_poly) -> Boolean:
        """Of two complex pairs, the physical one is no nearer to the real axis than the other.

        They change places only where B = 0, and so at a zero of the product. If that is always 0,
        the pairs agree in their real or their imaginary parts, so balls that overlap prove a tie.
        """
        support = self.support

        def decided(x: fmpq) -> bool | None:
            if any(root.imag.is_zero() for root in support.roots(x)):
                return None
            with balls.working(FIRST_BITS):
                first, second = (root.imag for root in support.roots(x) if root.imag > 0)
                ours = -support.physical(x).imag
                if not product and first.overlaps(second):
                    return None
                if ours.overlaps(middle := (first + second) / 2):
                    raise NotConverged(f"two pairs of roots agree to {FIRST_BITS} bits", NUMERIC)
                return bool(ours > middle)

        cuts = ascending(support.discriminant * self.rows[-1] * (product or ONE))
        wanted = [None, *map(decided, cuts[1][1:-1]), None]
        return union(cuts, wanted, self.x, self._written) if False in wanted else S.true

    def _limits(self, polynomial: fmpq_poly) -> list[tuple[Expr, Boolean]]:
        """A case for each zero of it inside a band, where the formula is 0/0."""
        roots, points = self.support.cuts
        found = []
        for n, root in enumerate(roots):
            if self.pairs[n] and self.pairs[n + 1] and not polynomial % root.polynomial:
                there = sympy.Eq(self.x, root.exact())
                if root.polynomial.degree() > 1:
                    low, high = map(balls.rational, points[n : n + 2])
                    there = sympy.Eq(written(root.polynomial, self.x), 0)
                    there &= (self.x > low) & (self.x < high)
                self.points.append(there)
                found.append((height_at(self.support, root), there))
        return found

    def _meets_a_band(self, polynomial: fmpq_poly) -> bool:
        """Whether a factor of the discriminant or of the leading coefficient is 0 inside a band."""
        rows = zip(self.support.cuts[0], self.pairs, self.pairs[1:], strict=False)
        return any(a and b and not polynomial % root.polynomial for root, a, b in rows)

    @property
    def condition(self) -> Boolean:
        """x is in a band."""
        return sympy.Or(self._open_bands(), *self.points)

    def _open_bands(self) -> Boolean:
        """Without the points at which the formula fails. If it can, the discriminant tells."""
        cuts, write = self.support.cuts, partial(written, x=self.x)
        if 2 in self.pairs:
            return union(cuts, list(map(bool, self.pairs)), self.x, write)
        cusps = [f for f, _ in self.singular.factor()[1] if self._meets_a_band(f)]
        test = write(math.prod((f**2 for f in cusps), start=self.negative)) > 0
        wanted = [self.pairs[n] > 0 if self.odd(x) < 0 else None for n, x in enumerate(cuts[1])]
        return test & union(cuts, wanted, self.x, write)
