"""The share of a broadened spectrum below x, from G on the line that rises from x + i eps.

    cdf(x) = 1 - Im L(x + i eps)/pi,    L(z) = mean of log(z - eigenvalue),    L' = G.

In log y the integrand y G(x + iy) is bounded within pi/2 of the real line, and in x it is analytic
within y of it. So the rates of Gauss's rule and of Chebyshev's interpolation are known beforehand.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev, legendre

from analytic.core.arrays import Complex, Real
from analytic.errors import NotConverged

#: G at some points, to an absolute error or as near to that as floats go.
Transform = Callable[[Complex, float], Complex]

#: A panel spans this much of log y, and a cell 2 y of x. The pole of G that is nearest to either
#: then lies outside Bernstein's ellipse of this parameter.
PANEL, ELLIPSE = 3, 1 + math.sqrt(2)
#: The share of the tolerance for each value of y G, and for each rule. It allows for several
#: panels, and for the growth of errors in interpolation.
SHARE = 0.03
#: An x beyond this many eps counts as infinite, and the line rises no more than its square.
FAR = 1e50


def _at_height(transform: Transform, x: Real, y: float, error: float) -> Complex:
    """G(x + iy) to error/y, for ascending x. Those that crowd a cell are interpolated."""
    nodes = chebyshev.chebpts1(math.ceil(-math.log(error) / math.log(ELLIPSE)))
    cells, cell, counts = np.unique(np.floor(x / (2 * y)), return_inverse=True, return_counts=True)
    crowded = counts > len(nodes)
    middles, alone = (2 * cells[crowded] + 1) * y, ~crowded[cell]
    points = np.concatenate([x[alone], np.add.outer(middles, y * nodes).ravel()])
    direct, tables = np.split(transform(points + 1j * y, error / y), [alone.sum()])
    found, ends = np.empty(len(x), complex), np.cumsum(counts)[crowded]
    found[alone] = direct
    rows = zip(middles, ends, counts[crowded], tables.reshape(-1, len(nodes)), strict=True)
    for middle, end, count, table in rows:
        series = chebyshev.chebfit(nodes, table, len(nodes) - 1)
        found[end - count : end] = chebyshev.chebval((x[end - count : end] - middle) / y, series)
    return found


def cdf(transform: Transform, points: Real, eps: float, tolerance: float) -> Real:
    """For eps > 0. The line ends where L = -log G, to within the relative variance of 1/(z - x)."""
    x, back = np.unique(points, return_inverse=True)
    found, active = (x > 0).astype(float), np.flatnonzero(abs(x) < FAR * max(1, eps))
    found[active], y, error = 1, eps, SHARE * tolerance
    nodes, weights = legendre.leggauss(math.ceil(-math.log(error) / math.log(ELLIPSE) / 2))
    while len(active):
        if y > FAR**2:
            raise NotConverged(
                f"the cdf did not reach the tolerance {tolerance:.2g} at x = {x[active[0]]:g}: "
                "rounding in floats hides the far tails",
                "raise tolerance",
            )
        for height, weight in zip(y * np.exp(PANEL * (nodes + 1) / 2), weights, strict=True):
            g = _at_height(transform, x[active], height, error)
            found[active] += PANEL / 2 * weight * height * g.real / np.pi
        y *= math.exp(PANEL)
        high = active[abs(x[active]) <= y]
        g = _at_height(transform, x[high], y, error)
        done = abs((1 / g).imag / y - 1) < 10 * error
        found[high[done]] += np.angle(g[done]) / np.pi
        active = np.setdiff1d(active, high[done])
    return np.maximum.accumulate(found.clip(0, 1))[back]
