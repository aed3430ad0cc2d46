"""The cdf at many points, and its inverse, by Chebyshev series on ranges of x.

F is found at the Chebyshev points of a range. If its series has died away there, that answers
every question about the range. If not, the points part it, and only those parts are looked at
again about which something is asked. So a singular point costs nothing unless it is needed.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from analytic.core.arrays import Indices, Real
from analytic.errors import InvalidInput
from analytic.numeric.distribution.lines import Cumulative

#: The points in a range, and the last terms that estimate the error of its series: more than one,
#: since symmetry can make every other term 0. Heuristic.
POINTS, LAST_TERMS = 17, 3
#: The cdf in a range is interpolated only if it is asked for at more points than this. Heuristic.
CROWD = 4 * POINTS
#: The range of a spectrum without end grows by this factor until it holds every quantile.
GROWTH = 4
#: A quantile that has closed in on a singular point lies on an edge within this share of the width.
BESIDE_EDGE = 1e-6

_NODES = chebyshev.chebpts2(POINTS)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, POINTS - 1))


class _Range(NamedTuple):
    """Ascending points, F at each, and the questions that concern the range between them."""

    x: Real
    shares: Real
    asked: Indices

    def series(self, tolerance: float) -> Real | None:
        """That of F on [-1, 1], if it has died away."""
        found = _TO_SERIES @ self.shares
        return found if abs(found[-LAST_TERMS:]).sum() <= tolerance else None

    def parts(self, places: Indices) -> Iterator["_Range"]:
        """The two ends of each part in which a question lies, given the index of its upper end."""
        places = places.clip(1, len(self.x) - 1)
        for n in np.unique(places):
            yield _Range(self.x[n - 1 : n + 1], self.shares[n - 1 : n + 1], self.asked[places == n])


def _filled(cdf: Cumulative, ranges: Sequence[_Range]) -> Iterator[_Range]:
    """Each range with its Chebyshev points. All of them go to the solver together."""
    x = np.array([part.x[0] + np.ptp(part.x) * (1 + _NODES[1:-1]) / 2 for part in ranges])
    for part, inner, shares in zip(ranges, x, cdf(x.ravel()).reshape(x.shape), strict=True):
        yield _Range(np.insert(part.x, 1, inner), np.insert(part.shares, 1, shares), part.asked)


def cdf_at(cdf: Cumulative, points: Real) -> Real:
    """F at each point, which never falls from one to the next."""
    x, back = np.unique(points, return_inverse=True)
    found, inside = np.full(len(x), np.nan), np.flatnonzero((cdf.ends[0] < x) & (x < cdf.ends[1]))
    ranges = []
    if len(inside) > POINTS**2:  # The whole range will be parted, and each part costs its POINTS.
        ranges.append(_Range(ends := x[inside[[0, -1]]], cdf(ends), inside))
    while ranges:
        finer: list[_Range] = []
        for part in _filled(cdf, ranges):
            if (series := part.series(cdf.tolerance)) is None:
                finer += part.parts(np.searchsorted(part.x, x[part.asked]))
            else:
                s = 2 * (x[part.asked] - part.x[0]) / np.ptp(part.x) - 1
                found[part.asked] = chebyshev.chebval(s, series)
        ranges = [part for part in finer if len(part.asked) > CROWD]
    found[np.isnan(found)] = cdf(x[np.isnan(found)])
    return np.maximum.accumulate(found.clip(0, 1))[back]


def _whole(cdf: Cumulative, levels: Real) -> _Range:
    """A few points between which all of these levels are reached. 0 is one, as atoms like it."""
    (low, high), (least, most) = cdf.measure.bulk, cdf.ends
    x = np.unique(np.clip([low, 0.0, high], least, most))
    shares, reach = cdf(x), cdf.measure.width + cdf.eps
    while shares[0] >= max(levels.min(), cdf.tolerance):
        end = max(low - reach, least) if x[0] > least else np.nextafter(least, -np.inf)
        x, shares, reach = (
            np.append(end, x),
            np.append(cdf(np.array([end])), shares),
            GROWTH * reach,
        )
    reach = cdf.measure.width + cdf.eps
    while shares[-1] < min(levels.max(), 1 - cdf.tolerance):
        end = min(high + reach, most)
        x, shares, reach = (
            np.append(x, end),
            np.append(shares, cdf(np.array([end]))),
            GROWTH * reach,
        )
    return _Range(x, shares, np.arange(len(levels)))


def _inverted(part: _Range, levels: Real, tolerance: float) -> Real | None:
    """Where its series meets each level. That is nearly straight between the points of a grid."""
    if (series := part.series(tolerance)) is None:
        return None
    grid = np.linspace(-1, 1, 1025)
    shares = np.maximum.accumulate(chebyshev.chebval(grid, series))
    aim = levels = levels.clip(shares[0], shares[-1])
    for _ in range(POINTS):  # Each step gains about three digits.
        s = np.interp(aim, shares, grid)
        if abs(miss := levels - chebyshev.chebval(s, series)).max() <= tolerance / 100:
            return np.asarray(part.x[0] + np.ptp(part.x) * (1 + s) / 2)
        aim = aim + miss
    return None


def _closed_in(cdf: Cumulative, levels: Real) -> tuple[Real, Indices]:
    """The least x at which F reaches each level, and which of them lie at a singular point."""
    found, singular = np.full(len(levels), np.nan), [np.empty(0, int)]
    # A level within rounding of that of a gap is reached at its lower edge.
    slack, seen = levels - cdf.tolerance / 2, set[float]()
    unresolved = [_whole(cdf, slack)]
    while unresolved:
        for position in sorted(set(cdf.atoms) - seen):
            (top,), mass = cdf(np.array([position])), float(cdf.atoms[position].mass)
            found[(top - mass < slack) & (slack <= top)] = position
            seen.add(position)
        ranges = []
        for whole in unresolved:
            whole = whole._replace(asked=whole.asked[np.isnan(found[whole.asked])])
            rising = np.maximum.accumulate(whole.shares)
            for part in whole.parts(np.searchsorted(rising, slack[whole.asked])):
                narrow = np.ptp(part.x) <= np.spacing(abs(part.x).max())
                if narrow or np.ptp(part.shares) <= cdf.tolerance:
                    found[part.asked] = part.x[1]
                    singular.append(part.asked)
                else:
                    ranges.append(part)
        unresolved = []
        for part in _filled(cdf, ranges) if ranges else ():
            if (x := _inverted(part, levels[part.asked], cdf.tolerance)) is None:
                unresolved.append(part)
            else:
                found[part.asked] = x
    return found, np.concatenate(singular)


def quantiles(cdf: Cumulative, levels: Real) -> Real:
    """The least x at which F reaches each level. Where the bands are listed, an edge is exact."""
    measure, inner = cdf.measure, np.flatnonzero((levels > 0) & (levels < 1))
    found = np.empty(len(levels))
    if len(inner) < len(levels):
        if cdf.eps:
            bottom, top = -np.inf, np.inf
        elif ends := measure.band_ends():
            bottom, top = ends[0], ends[-1]
        else:
            raise InvalidInput(
                "the ends of this spectrum are not known, and it may have none",
                "give q above 0 and below 1"
                + ("" if measure.lowest else ", or truncate the counts"),
            )
        found[levels == 0], found[levels == 1] = bottom, top
    if len(inner):
        found[inner], singular = _closed_in(cdf, levels[inner])
        if len(singular) and measure.has_bands:
            chosen, edges = inner[singular], np.array(measure.band_ends())
            nearest = edges[abs(found[chosen, None] - edges).argmin(axis=1)]
            beside = abs(nearest - found[chosen]) <= BESIDE_EDGE * measure.width
            on_edge = beside & (abs(cdf(nearest) - levels[chosen]) <= 2 * cdf.tolerance)
            found[chosen[on_edge]] = nearest[on_edge]
    return found
