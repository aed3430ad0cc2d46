"""Every point of the real axis at which G is not analytic: edges, atoms, cusps and divergences.

The axis is covered by intervals, each probed at a height equal to its length. An interval in which
some exponent of `probes` is large is halved, and the others are dropped. Once one point x0 explains
all exponents of a run of intervals, Newton's method closes in on it, at heights that fall ever
faster. Should the exponents change on the way, x0 was a cluster, and the halving goes on there.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr

from analytic.core.arrays import Real
from analytic.core.precision import agree, current_bits, working
from analytic.numeric.systems.probes import Probe, Prober, power_of_two, unresolved

#: An interval is kept if a denominator has a larger exponent, or the determinant has the second.
#: Above the edge of a semicircle the larger of the two never falls below 0.25. Heuristic.
LEAST_EXPONENT, LEAST_OF_DETERMINANT = 0.25, 0.1
#: For so many octaves all intervals are kept, since the exponents of many points may cancel there.
WHOLE_OCTAVES = 6
#: Exponents that differ by less are the same: it tells 0, 1/3, 1/2, 2/3 and 1 apart.
SAME_EXPONENT = 0.08
#: Exponents are taken for fractions with at most this denominator. Heuristic.
MOST_DENOMINATOR = 24
#: Newton's height falls by this many octaves at first and at least, and each success multiplies
#: that by GROWTH: just below 3/2, the order of convergence at an edge.
LEAST_DROP, GROWTH = 3, 1.4
#: A cluster is searched over this many heights to each side. An edge further off would have
#: changed its exponent by more than SAME_EXPONENT.
CLUSTER_WIDTH = 4
#: A pole of a message alone is followed for so many octaves, more those of the parameters. A band
#: or an atom that it then still hides has a mass below about 2**-40 = 1e-12.
POLE_OCTAVES = 40
#: A peak that fades within this many octaves is wide enough for any quadrature to see.
WIDE_OCTAVES = 10
#: The search ends at this many times the octaves that a position needs. The mass of an atom on a
#: divergence converges only as a root of the height.
MOST_DEPTH = 12


class Point(NamedTuple):
    """A singular point, or the place of a sharp peak whose singularity lies below the axis."""

    x: mpfr
    #: That of an atom, or 0.
    mass: mpfr
    #: G is a series in the root of this order of z - x.
    order: int
    #: One power law holds up to the height 2**clearance.
    clearance: int
    #: The order of the zero of det(1 - M), if the prober watches that.
    multiplicity: int = 0


def _centre(probe: Probe, row: int) -> tuple[mpfr, complex]:
    """x0 as one exponent gives it, and (z - x0)/(i eta)."""
    inverse = 1 / mpc(probe.exponents[row])
    offset = inverse.imag / inverse.real
    return probe.x + offset * power_of_two(probe.height), complex(1, float(offset))


def _explains(x: mpfr, powers: Real, probe: Probe) -> bool:
    """Whether functions that go as these powers of z - x have the exponents of a probe."""
    offset = float((x - probe.x) / power_of_two(probe.height))
    return bool(abs(probe.rounded * complex(1, offset) - powers).max() < SAME_EXPONENT)


def _strength(probe: Probe) -> float:
    return float(abs(probe.rounded).max())


def _kept(probe: Probe) -> bool:
    return _strength(probe) > LEAST_EXPONENT or abs(probe.rounded[0]) > LEAST_OF_DETERMINANT


def _runs(probes: list[Probe]) -> Iterator[list[Probe]]:
    """The groups of adjacent intervals: the next but one lies two heights away."""
    run: list[Probe] = []
    for probe in sorted(probes, key=lambda probe: probe.x):
        if run and probe.x - run[-1].x > 1.5 * power_of_two(probe.height):
            yield run
            run = []
        run.append(probe)
    if run:
        yield run


class Search:
    """`points`, ascending. Positions and masses are right to `bits`."""

    def __init__(self, prober: Prober, bits: int) -> None:
        self.prober, self.bits = prober, bits
        #: Points are told apart down to so many octaves below the size of the spectrum.
        #: Parameters of n bits seldom put two within 2**(-2 n) of each other.
        self.octaves = bits + 2 * prober.solver.written
        self.lowest = prober.top - MOST_DEPTH * self.octaves
        self.points: list[Point] = []
        #: Whether the points below 0 are left to symmetry, which isolated eigenvalues lack.
        self.mirrored = prober.solver.even and not prober.isolated
        #: For each height, the middles of its intervals, each with the probe that starts it.
        self.waiting: dict[int, list[tuple[mpfr, Probe]]] = defaultdict(list)
        height, count = prober.top - WHOLE_OCTAVES, 2**WHOLE_OCTAVES
        xs = [n * power_of_two(height) for n in range(-count, count + 1)]
        for probe in prober(xs, height, ()):
            self._cover(probe, probe.x, 1)
        while self.waiting:
            height = max(self.waiting)
            with working(prober.bits(height)):
                self._examine(height, *zip(*self.waiting.pop(height), strict=True))
        if self.mirrored:
            self.points = [point for point in self.points if point.x >= 0]
            for point in [point for point in self.points if point.x]:
                with working(point.x.precision):
                    self.points.append(point._replace(x=-point.x))
        self.points.sort()

    def _cover(self, probe: Probe, x: mpfr, count: int) -> None:
        """Queue so many intervals to each side of x, at half the height of a probe."""
        half = power_of_two(probe.height - 2)
        middles = (x + n * half for n in range(1 - 2 * count, 2 * count, 2))
        self.waiting[probe.height - 1] += [(middle, probe) for middle in middles]

    def _examine(self, height: int, xs: tuple[mpfr, ...], starts: tuple[Probe, ...]) -> None:
        if height < self.lowest:
            raise unresolved(xs[0])
        probes = self.prober(xs, height, starts)
        if height < self.prober.top - WIDE_OCTAVES:
            for run in _runs(probes):
                if not any(map(_kept, run)):
                    self.points.append(Point(max(run, key=_strength).x, mpfr(0), 1, height))
        for run in _runs(list(filter(_kept, probes))):
            if self.mirrored and run[-1].x < -power_of_two(height):
                continue
            if not self._close_in(run):
                for probe in run:
                    self._cover(probe, probe.x, 1)

    def _close_in(self, run: list[Probe]) -> bool:
        """Deal with a run as one point or one cluster, unless it is too wide for that."""
        probe = first = max(run, key=_strength)
        row = int(abs(probe.rounded).argmax())
        x, factor = _centre(probe, row)
        powers, drop = (probe.rounded * factor).real, float(LEAST_DROP)
        reach = power_of_two(probe.height - 1)
        own = run[0].x - reach <= x <= run[-1].x + reach  # Or else another run finds it too.
        if not (own and all(_explains(x, powers, other) for other in run)):
            return False
        mass, classes = mpfr(0), len(probe.nodes)
        hidden = self.prober.top - POLE_OCTAVES - self.prober.solver.written
        while drop >= LEAST_DROP:
            if (height := probe.height - int(drop)) < self.lowest:
                raise unresolved(x)
            with working(self.prober.bits(height)):
                (lower,) = self.prober([x], height, [probe])
                better, factor = _centre(lower, row)
                if not (abs(factor.imag) < 1 and _explains(better, powers, lower)):
                    drop /= 2
                    continue
                probe, x, drop, before = lower, better, GROWTH * drop, mass
                found = (probe.rounded * factor).real
                if height <= hidden and max(*found[: 1 + classes], found[-1]) < SAME_EXPONENT:
                    return True
                fractions = [Fraction(p).limit_denominator(MOST_DENOMINATOR) for p in found]
                mass = self._mass(probe, [p == 1 for p in fractions[1 : 1 + classes]])
                if height <= self._floor(x) and agree(before, mass, self.bits):
                    x = x if abs(x) > power_of_two(height) else mpfr(0)
                    order = math.lcm(*(p.denominator for p in fractions))
                    self.points.append(Point(x, mass, order, first.height, round(found[-1])))
                    return True
        if probe is first:
            return False
        with working(self.prober.bits(probe.height)):
            self._cover(probe, x, 2 * CLUSTER_WIDTH)
        return True

    def _floor(self, x: mpfr) -> float:
        """The height at which x has its bits. Within twice the octaves of 0, it is 0."""
        floor = self.prober.top - self.octaves
        return max(min(floor, float(gmpy2.log2(abs(x))) - self.bits), floor - self.octaves)

    def _mass(self, probe: Probe, poles: list[bool]) -> mpfr:
        """The residue of G: share_a/(dD_a/dz), over the classes whose D_a has a simple zero."""
        shares = self.prober.solver.precise(current_bits()).shares[:, 0]
        terms = (shares[a] * probe.nodes[a] / probe.exponents[1 + a] for a in np.flatnonzero(poles))
        return -sum(terms, mpc(0)).imag * power_of_two(probe.height)
