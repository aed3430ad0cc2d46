"""The bands and the atoms of a system of fractions, as exact algebraic numbers.

The roots in G are real or not throughout each interval between the real zeros of the discriminant
and of the leading coefficient. An interval lies in a band if the physical root is not real there.
An atom lies at a zero of the leading coefficient, and its mass is the limit of (z - x) G.
"""

from collections.abc import Iterator

import flint
from flint import acb, fmpq, fmpq_poly
from sympy import CRootOf, Expr, S, sqrt, sqrtdenest

from analytic import limits
from analytic.core import balls
from analytic.core.caching import cached_property
from analytic.errors import NotConverged
from analytic.symbolic.polynomials.elimination import RealRoot, real_roots
from analytic.symbolic.polynomials.univariate import ascending, composed, ends
from analytic.symbolic.systems.arithmetic import Budget, coefficients
from analytic.symbolic.systems.continuation import FIRST_BITS, Branch, shifted
from analytic.symbolic.systems.equations import Centred
from analytic.symbolic.systems.polynomial import Curve
from analytic.symbolic.systems.series import central_moments
from analytic.symbols import z

#: The order of the last moment used at infinity. Any even one will do; a higher one saves steps.
LAST_MOMENT = 24
#: Beyond this degree, nested square roots are no easier to read than a `CRootOf`.
MOST_RADICAL_DEGREE = 8
NUMERIC = "use the numeric methods bands, atoms and density"


def exactly(root: RealRoot) -> Expr:
    """Square roots, where the roots lie symmetrically about their mean, or else a `CRootOf`."""
    polynomial, n = root.polynomial, root.polynomial.degree()
    mean = -polynomial[n - 1] / polynomial[n] / n
    about = polynomial(fmpq_poly([mean, 1])).coeffs()
    if 2 < n <= MOST_RADICAL_DEGREE and not any(about[1::2]):
        squares = list(real_roots(fmpq_poly(about[::2]), FIRST_BITS))
        positive = [square for square, ball in squares if ball > 0]
        if len(positive) + sum(ball < 0 for _, ball in squares) == len(squares):
            place = root.index - len(positive)
            square = exactly(positive[place if place >= 0 else -1 - place])
            if not square.has(CRootOf):
                reach = sqrtdenest(sqrt(square)) if n == 4 else sqrt(square)
                return balls.rational(mean) + reach * (1 if place >= 0 else -1)
    return root.exact()


def _order(polynomial: fmpq_poly, factor: fmpq_poly) -> int:
    """How often a factor divides a polynomial that is not 0."""
    return 0 if polynomial % factor else 1 + _order(polynomial // factor, factor)


class Support:
    """Each interval and each pole is decided when it is first asked for."""

    def __init__(self, curve: Curve, system: Centred[Expr], centre: int) -> None:
        self.curve, self.system, self.centre = curve, system, centre
        self.rows = [curve.ring.univariate(c, z) for c in coefficients(curve.element, 0)[::-1]]
        self.degree = len(self.rows) - 1
        self._decided: dict[int, bool] = {}

    @cached_property
    def branch(self) -> Branch:
        system, budget = self.system.mapped(balls.fraction), Budget("the series of G", NUMERIC)
        moments = central_moments(system, fmpq(0), LAST_MOMENT + 1, budget)
        return Branch(self.rows, moments, self.centre)

    @cached_property
    def discriminant(self) -> fmpq_poly:
        """That of the polynomial in G."""
        size = max(row.degree() for row in self.rows) * max(
            r.numer().height_bits() for r in self.rows
        )
        bound, what = (2 * self.degree - 2) ** 2 * size, "the size of the discriminant in bits"
        limits.require_at_most(bound, limits.SYSTEM_DISCRIMINANT, what, NUMERIC)
        return self.curve.ring.univariate(self.curve.element.discriminant(0), z)

    @cached_property
    def cuts(self) -> tuple[list[RealRoot], list[fmpq]]:
        """The possible edges, and a point of each interval into which they cut the axis."""
        return ascending(self.discriminant * self.rows[-1])

    def at(self, x: fmpq) -> fmpq_poly:
        """The polynomial in G at one point."""
        return fmpq_poly([row(x) for row in self.rows])

    def roots(self, x: fmpq) -> list[acb]:
        """Disjoint balls about all roots at a point that is no cut. A real root's ball is real."""
        with balls.working(FIRST_BITS):
            return [root for root, _ in self.at(x).complex_roots()]

    def physical(self, x: fmpq) -> acb:
        """The limit of G from above at such a point."""
        return self.branch.limit(RealRoot(fmpq_poly([-x, 1]), 0), self.at(x))

    def in_band(self, n: int) -> bool:
        """Whether the interval that ends at the n-th cut lies in a band. No band is unbounded."""
        if not 0 < n < len(self.cuts[0]):
            return False
        if n not in self._decided:
            x = self.cuts[1][n]
            real = {root.imag.is_zero() for root in self.roots(x)}
            self._decided[n] = not (self.physical(x).imag.is_zero() if len(real) > 1 else any(real))
        return self._decided[n]

    def edge(self, side: int) -> Expr:
        """The top edge for the side 1 and the bottom one for -1; 0 if there is no band."""
        if self.degree == 1:
            return S.Zero
        roots, points = self.cuts
        first = next(filter(self.in_band, range(len(points))[::-side]))
        return exactly(roots[first - (side < 0)])

    def ends(self) -> list[RealRoot]:
        """Both ends of each band, ascending. Bands that touch are one band."""
        if self.degree == 1:
            return []
        roots, points = self.cuts
        return ends(roots, [self.in_band(n) for n in range(len(points))])

    def edges(self) -> list[Expr]:
        """The same in SymPy."""
        return [exactly(end) for end in self.ends()]

    def atoms(self) -> list[tuple[Expr, Expr]]:
        """Each (position, mass), ascending."""
        places = ascending(self.rows[-1])[0]
        return [(exactly(x), exactly(mass)) for x in places for mass in self.mass_at(x)]

    def mass_at(self, x: RealRoot) -> Iterator[RealRoot]:
        """The mass at a zero of the leading coefficient, if there is any."""
        factor = x.polynomial
        lowest = min(_order(row, factor) - n for n, row in enumerate(self.rows) if row)
        orders = [lowest + n for n in range(len(self.rows))]
        # The polynomial of (z - x) G at z = x, and its norm over the conjugates of x.
        mass, place = flint.fmpq_mpoly_ctx.get(("v", 2)).gens()

        total = 0 * mass
        for n, (row, order) in enumerate(zip(self.rows, orders, strict=True)):
            if order >= 0:
                taylor = row // factor**order * factor.derivative() ** order
                total += composed(taylor % factor, place) * mass**n
        ring = self.curve.ring
        norm = ring.univariate(total.resultant(composed(factor, place), 1), ring.symbols[0])
        masses = [(m, b) for m, b in real_roots(norm, FIRST_BITS) if not (b < 0 or b > 1)]
        if len(masses) > 1:
            value = self._residue(x) if self.degree == 1 else self.branch.limit(x, norm, orders)
            masses = [(m, ball) for m, ball in masses if ball.overlaps(value.real)]
        if len(masses) != 1:
            raise NotConverged(f"two possible masses agree to {FIRST_BITS} bits", NUMERIC)
        if masses[0][0].polynomial(0):
            yield masses[0][0]

    def _residue(self, x: RealRoot) -> acb:
        """That of a rational G, whose poles are simple."""
        with balls.working(FIRST_BITS):
            numer, denom = (shifted(row, x.ball(FIRST_BITS)) for row in self.rows)
            return -numer[0] / denom[1]
