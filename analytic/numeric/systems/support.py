"""The bands and atoms of a system, and the quadrature that checks them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from itertools import zip_longest

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr

from analytic import limits
from analytic.core.arrays import Real
from analytic.core.precision import (
    DOUBLE_BITS,
    GUARD_BITS,
    agree,
    current_bits,
    in_floats,
    precisions,
    working,
)
from analytic.errors import NotConverged
from analytic.numeric.cells import MASS_TOLERANCE, Band, Cell, halved, total_mass
from analytic.numeric.systems.probes import Prober, power_of_two, unresolved
from analytic.numeric.systems.singularities import Point, Search
from analytic.numeric.systems.solver import SystemSolver

#: The last terms of the series of a piece. Its mass is right to far less, as they alternate.
PIECE_TOLERANCE = 1e-12
#: The error of one value in a piece, so that noise alone never exceeds PIECE_TOLERANCE.
NODE_TOLERANCE = PIECE_TOLERANCE / 4
#: A point is blurred for floats over so many octaves above the rounding of x. Heuristic.
ROUNDING_OCTAVES = 10
#: The piece at a point reaches so many octaves beyond its clearance, which its nodes still see,
#: and each further piece reaches GRADE_OCTAVES beyond the last. Heuristic.
SEEN_OCTAVES, GRADE_OCTAVES = 8, 4


@dataclass(frozen=True)
class Side(Band):
    """Half the way from one point to the next, as x = point + sign(t) width |t|**order.

    t runs from 0 to 1 if the point is `left`, and from -1 to 0 if it is `right`. The order of the
    point makes the density smooth in t.
    """

    order: int
    sign: int

    @property
    def point(self) -> mpfr:
        return self.left if self.sign > 0 else self.right

    def offset(self, t: Real) -> Real:
        return np.asarray(self.sign * self.width * abs(t) ** self.order)

    def at(self, t: Real) -> Real:
        return float(self.point) + self.offset(t)


class Support:
    """`bands` and `atoms` whose masses add up to 1, and on request `isolated`, all to `bits`."""

    @in_floats
    def __init__(self, solver: SystemSolver, bits: int, isolated: bool = False) -> None:
        what, remedy = "the number of kinds of stub", "use density, which has no such limit"
        limits.require_at_most(solver.floats.kinds, limits.KINDS_BANDS, what, remedy)
        self.prober = Prober(solver, isolated)
        #: Nearer than this to a point, the floats' own bound on their error is not trusted.
        self.blur = 2.0 ** (self.prober.top - DOUBLE_BITS + ROUNDING_OCTAVES)
        search = Search(self.prober, bits)
        self.bits, self.octaves, points = bits, search.octaves, search.points
        self.atoms = [(point.x, point.mass) for point in points if point.mass]
        self.bands: list[tuple[mpfr, mpfr]] = []
        #: The parts of the bands, each from one singular point to the next.
        self.stretches: list[tuple[Point, Point]] = []
        cells: list[Cell] = []
        for point, after in zip_longest(points, points[1:]):
            if point.mass:
                cells.append((float(point.x), float(point.mass)))
            if after and self._is_band(point.x, after.x):
                joined = self.bands and self.bands[-1][1] == point.x
                self.bands.append((self.bands.pop()[0] if joined else point.x, after.x))
                self.stretches.append((point, after))
                cells += self._between(point, after)
        self.isolated = [
            point.x
            for point in points
            if not point.mass and not any(left <= point.x <= right for left, right in self.bands)
            for _ in range(point.multiplicity)
        ]
        if not abs((total := total_mass(cells)) - 1) <= MASS_TOLERANCE:
            raise NotConverged(
                f"the bands and atoms that were found have the mass {total:.12g}, not 1",
                "use density with eps > 0",
            )

    def _densities(
        self, point: mpfr, offsets: Sequence[mpfr], octaves: int
    ) -> Iterator[tuple[mpfr, mpfr]]:
        """At point + offset, so many octaves below it in height, for offsets that fall in size.

        Each comes with the density that a linear step from there gives on the axis.
        Straight above the point one power law holds, so a path comes down there in a few steps.
        Each value branches off from it, at the height of its offset.
        """
        solver, trunk = self.prober.solver, None
        for offset in offsets:
            size = gmpy2.get_exp(offset)
            with working(self.prober.bits(size) + octaves):
                trunk = solver.descended(point, power_of_two(size), trunk)
                x, y = point + offset, power_of_two(size - octaves)
                if not (path := solver.descended(x, y, deepcopy(trunk))):
                    raise unresolved(x)
                z = np.array([mpc(x, y), mpc(x)], object)
                sigma = np.hstack([path.sigma, path.sigma - path.tangent])
                values = solver.precise(current_bits()).transform(z, sigma)
                above, on_axis = (-value.imag / gmpy2.const_pi() for value in values)
            yield above, on_axis

    def densities(self, point: mpfr, offsets: Iterable[mpfr], bits: int) -> dict[mpfr, mpfr]:
        """Those in a band at point + offset, each right to `bits` however small it is."""
        found, left = dict[mpfr, mpfr](), sorted(offsets, key=abs, reverse=True)
        for octaves in precisions(bits + GUARD_BITS, 2 * self.octaves):
            pairs = zip(left, self._densities(point, left, octaves), strict=True)
            found |= {offset: pair[1] for offset, pair in pairs if agree(*pair, bits)}
            if not (left := [offset for offset in left if offset not in found]):
                return found
        raise unresolved(point + left[0])

    def _is_band(self, left: mpfr, right: mpfr) -> bool:
        """In a gap the density at the height eta is at most eta/(pi distance**2)."""
        if not (half := (right - left) / 2):
            raise unresolved(left)
        ((density, _),) = self._densities(left, [half], self.octaves)
        return bool(density * half > power_of_two(-self.octaves))

    def _between(self, left: Point, right: Point) -> Iterator[Cell]:
        with working(max(left.x.precision, right.x.precision)):
            middle = (left.x + right.x) / 2
        for point, ends, sign in (left, (left.x, middle), 1), (right, (middle, right.x), -1):
            side = Side(*ends, max(2, point.order), sign)
            near = point.clearance + SEEN_OCTAVES - math.log2(side.width)
            cuts = 2 ** (np.arange(0, min(near, 0) - 1, -GRADE_OCTAVES) / side.order)
            cuts = np.sort(sign * np.append(cuts, 0))
            middles, halves = (cuts[1:] + cuts[:-1]) / 2, np.diff(cuts) / 2
            yield from halved(
                side, partial(self._integrand, side), middles, halves, PIECE_TOLERANCE
            )

    def _integrand(self, side: Side, t: Real, half: Real) -> Real:
        """rho dx/ds, in floats wherever their error does not count."""
        offset = side.offset(t)
        slope = half * side.order * offset / t
        value, error = self.prober.solver.rough(side.at(t).ravel().astype(complex))
        density = -value.imag.reshape(t.shape) / np.pi
        good = error.reshape(t.shape) * slope <= np.pi * NODE_TOLERANCE
        good &= abs(offset) > self.blur
        rest = np.flatnonzero(~good)[np.argsort(-abs(offset[~good]))]
        offsets = list(map(mpfr, offset.flat[rest]))
        density.flat[rest] = [pair[0] for pair in self._densities(side.point, offsets, DOUBLE_BITS)]
        return np.asarray(density * slope)
