"""The mass of the true spectrum at 0, as a number to any precision.

For the adjacency matrix (Bordenave, Lelarge and Salez, 2011) it is the largest value on [0, 1] of

    F(s) = c s T(s) + G_0(1 - s) + G_0(1 - T(s)) - 1,    T(s) = G_1(1 - s).

T falls, and F' = -c T'(s) (T(T(s)) - s). So F has a maximum wherever T(T(s)) - s turns negative,
and there may be several. Each pairs with one of the same height at T(s), so s <= T(s) is enough.

For the Laplacians it is the number of finite components per node, G_0(u) - c u**2/2, where u is the
least root of u = G_1(u).
"""

from dataclasses import dataclass
from itertools import pairwise

import flint
import numpy as np
from flint import arb

from analytic.core import balls
from analytic.core.arrays import Real
from analytic.core.precision import GUARD_BITS, precisions
from analytic.ensemble.equations import generating
from analytic.ensemble.equations.generating import Generating
from analytic.ensemble.equations.series import Piece
from analytic.errors import NotConverged
from analytic.models import Model

#: The search in floats ends when this many intervals are left. F is then flat to within rounding.
MOST_INTERVALS = 4096
#: It also ends at this width, over which a smooth F moves from its maximum by about 2**-48.
LEAST_WIDTH = 2.0**-24
#: An interval is kept if it comes within this times 1 + c of the best, which is a hundred times the
#: error of the functions in floats.
SLACK = 1e-11
#: The mass is a difference of terms of the size of c, so the precision bounds how small it may be.
MOST_BITS = 2**17
#: The bits that the sums behind G_0 and G_1 may lose to rounding.
LOST_BITS = 24


def _candidate_intervals(functions: Generating) -> list[tuple[float, float]]:
    """Intervals outside which F stays below its maximum, by branch and bound.

    As T(T(s)) rises, F gains at most c (T(a) - T(b)) (T(T(b)) - a) within [a, b].
    """
    c = functions.mean

    def at(piece: Piece, s: Real) -> Real:
        return np.asarray(piece(1 - np.clip(s, 0, 1) + 0j).real)

    starts, width, best = np.zeros(1), 1.0, 0.0
    while width > LEAST_WIDTH and len(starts) < MOST_INTERVALS:
        width /= 8
        starts = np.add.outer(starts, width * np.arange(8)).ravel()
        left, right = at(functions.edges, starts), at(functions.edges, starts + width)
        left[starts == 0] = 1  # A long tail is cut short at s = 0 alone.
        value = c * starts * left + at(functions.nodes, starts) + at(functions.nodes, left) - 1
        gain = c * (left - right) * np.maximum(0, at(functions.edges, right) - starts)
        best = max(best, value.max())
        starts = starts[(value + gain >= best - SLACK * (1 + c)) & (starts <= left + 1e-9)]
    groups = np.split(starts, np.flatnonzero(np.diff(starts) > 1.5 * width) + 1)
    return [(max(0.0, g[0] - width), min(1.0, g[-1] + 2 * width)) for g in groups]


@dataclass(frozen=True)
class _Search:
    """Both functions at FLINT's precision, on single real numbers.

    Each mass is stationary at its root, so half of the bits are enough for that root.
    """

    functions: Generating

    def nodes(self, s: arb) -> arb:
        return self.functions.nodes(np.array([s.mid()], object))[0].mid()

    def edges(self, s: arb) -> arb:
        return self.functions.edges(np.array([s.mid()], object))[0].mid()

    def matching(self, intervals: list[tuple[float, float]]) -> tuple[arb, arb]:
        """The largest F and its place."""
        bits = flint.ctx.prec

        def slope(s: arb) -> arb:
            return (self.edges(1 - (self.edges(1 - s) if s > 0 else 1 + s)) - s).mid()

        def height(s: arb) -> arb:
            t = self.edges(1 - s)
            return (self.functions.mean * s * t + self.nodes(1 - s) + self.nodes(1 - t) - 1).mid()

        found = [(self.nodes(arb(0)), arb(0))]
        for a, b in (map(arb, interval) for interval in intervals):
            points = [a + (b - a) * j / 8 for j in range(9)]
            if a.is_zero():  # Hubs set scales far finer than floats can see.
                points[1:1] = [b / 2**j for j in range(bits - 20, 3, -max(4, bits // 24))]
            signs = [(s.mid(), slope(s) > 0) for s in points]
            for (left, rising), (right, still) in pairwise(signs):
                if rising and not still:
                    s = balls.bracketed(slope, left, right, bits // 2 + 8)
                    found.append((height(s), s))
            found += [(height(s), s) for s in (a, b) if s > 0]  # F may be flat.
        noise = (1 + self.functions.mean) / 2 ** (bits - 12)
        value, s = max(found, key=lambda pair: pair[0])
        return (value, s) if value > found[0][0] + noise else found[0]

    def components(self) -> tuple[arb, arb]:
        """The number of finite components per node, and u."""
        bits, u = flint.ctx.prec, arb(0)

        def rise(s: arb) -> arb:
            return (self.edges(s) - s).mid()

        if rise(u) > 0:  # G_1 is convex, so it dips below u before 1 if there is an earlier root.
            ends = (1 - arb(2) ** -j for j in range(1, bits - 16, 3))
            end = next((s for s in ends if rise(s) < 0), None)
            u = arb(1) if end is None else balls.bracketed(rise, u, end, bits // 2 + 8)
        return (self.nodes(u) - self.functions.mean * u * u / 2).mid(), u


def mass_and_root(model: Model, bits: int, positive: bool = True) -> tuple[arb, arb]:
    """The mass to `bits` bits and the s or u that gives it, as balls with no radius.

    The root is 0 if the isolated nodes are all that is found. A mass that is known to be
    `positive` is followed down however small it is.
    """
    given = model.degrees, model.poisson_edges
    floats = generating.in_floats(*given)
    intervals = [] if model.operator.semidefinite else _candidate_intervals(floats)
    needed = bits + LOST_BITS + int(floats.mean).bit_length()
    for precision in precisions(needed + GUARD_BITS, MOST_BITS // 2):
        with balls.working(precision):
            search = _Search(generating.in_balls(*given, real=True))
            mass, root = search.matching(intervals) if intervals else search.components()
            if mass * 2 ** (precision - needed) > 1 or (root.is_zero() and not positive):
                return mass, root
    raise NotConverged(
        f"the atom at 0 for {model.degrees} has a mass below 1e-9000, or needs more than "
        f"{MOST_BITS:,} bits",
        "ask for fewer digits, or take it to be 0",
    )
