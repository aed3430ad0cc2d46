"""The cdf of a system whose bands are too many to list, from G above the axis:

    F(x) = 1/2 + (1/pi) integral of Re G(x + it) dt + half the mass of an atom at x.

In log t the integrand is analytic in a strip, so the trapezoid rule converges exponentially.
"""

from collections.abc import Callable
from functools import lru_cache

import gmpy2
import numpy as np
from gmpy2 import mpfr

from analytic.core.arrays import Mask, Real
from analytic.core.exact import binary_value
from analytic.core.precision import DOUBLE_BITS, STEP_BITS, in_floats, rounded_up, working
from analytic.errors import InvalidInput
from analytic.numeric.systems.probes import BITS_PER_OCTAVE, unresolved
from analytic.numeric.systems.solver import SystemSolver

#: The strip has nearly the half width pi/2, so the error is about exp(-pi**2/STEP) = 1e-13.
STEP = 1 / 3
#: The nodes are at t = size exp(s + exp(s - BEND)), for s from TOP down; in floats, to BOTTOM.
#: The bend shortens the tail above the spectrum, which falls as 1/t.
BEND, TOP, BOTTOM = 3, 6.5, -40
#: For rounding, for the rest of the integral, and for the level of a quantile: each is far enough
#: below the 1e-10 that is promised.
TOLERANCE = 1e-11
#: An atom is what lies within 2**-ATOM_OCTAVES of x, as a share of x or, at 0, of the size.
ATOM_OCTAVES = 160
#: Truncation may move an atom off a round number. One within this share of x counts as at x.
ROUNDING = 2.0 ** -(DOUBLE_BITS + 1)
#: Seen from these multiples of that distance, an atom's mass differs by less than this ratio, and
#: that of a divergence by more, unless it has an order above 50.
VIEWS, SAME_MASS = (16, 256), 1.05
#: A quantile on an atom is bracketed by so many halvings, which floats can still follow.
HALVINGS = 46
#: Points at once, each of which has 140 heights.
BLOCK = 256


def _nodes(size: float, bottom: float) -> tuple[Real, Real]:
    """Falling log t, and the weights of t Re G."""
    s = TOP - STEP * np.arange((TOP - bottom) // STEP)
    return np.log(size) + s + np.exp(s - BEND), STEP * (1 + np.exp(s - BEND)) / np.pi


def atom_beside(solver: SystemSolver, x: mpfr, mass: float) -> bool:
    """Whether there is an atom within rounding of x, besides the mass at x itself."""
    heights = [view * ROUNDING * abs(x) for view in VIEWS if x]
    points = [(binary_value(x), binary_value(t)) for t in heights]
    values = solver.with_bits("cauchy_transform", points, DOUBLE_BITS)
    seen = [-t * value.imag - mass for t, value in zip(heights, values, strict=True)]
    return bool(x and TOLERANCE < seen[1] < SAME_MASS * seen[0])


def _root(
    cdf: Callable[[Real], Real], level: Real, low: Real, high: Real, step: float
) -> tuple[Real, Mask]:
    """Where the cdf meets each level or, where it does not, at most a step above its jump."""
    from scipy.optimize.elementwise import find_root  # It is slow to import.

    tolerances = {"fatol": TOLERANCE, "xatol": 1.5 * step}
    found = find_root(lambda x, q: cdf(x) - q, (low, high), args=(level,), tolerances=tolerances)
    met = abs(found.f_x) <= TOLERANCE
    return np.where(met, found.x, found.bracket[1]), met


class VerticalCumulative:
    """`cdf` and `ppf` to 1e-10 in probability, for a spectrum that lies between two ends."""

    def __init__(self, solver: SystemSolver, ends: tuple[float, float]) -> None:
        self.solver, self.ends, self.size = solver, ends, ends[1] - ends[0]
        self._precise = lru_cache(maxsize=1024)(self._descend)

    def _descend(self, x: float) -> float:
        """F(x) where an atom or a divergence is too near for floats."""
        octaves = ATOM_OCTAVES + max(0, int(np.log2(self.size) - np.log2(abs(x) or self.size)))
        total, path = 0.5, None
        with working(bits := rounded_up(BITS_PER_OCTAVE * octaves + STEP_BITS)):
            at = mpfr(x)

            def scaled(t: mpfr) -> complex:
                nonlocal path
                if not (path := self.solver.descended(at, t, path)):
                    raise unresolved(mpfr(x))
                z = np.array([at + 1j * t], object)
                return complex(t * self.solver.precise(bits).transform(z, path.sigma)[0])

            mass, path = -scaled(self.size * gmpy2.exp2(-octaves)).imag, None
            if atom_beside(self.solver, at, mass):
                at, mass = at + abs(at) * ROUNDING, 0
            # This stops well above that height, so that a divergence cannot pass for an atom.
            logs, weights = _nodes(self.size, (STEP_BITS // 2 - octaves) * np.log(2))
            heights = np.exp(logs[logs > np.log(self.size) + BOTTOM])
            values, errors = (heights * part for part in self.solver.rough(x + 1j * heights))
            trusted = np.count_nonzero(np.cumsum(errors * weights[: len(errors)]) <= TOLERANCE)
            for n, (log, weight) in enumerate(zip(logs, weights, strict=True)):
                value = values[n] if n < trusted else scaled(gmpy2.exp(log))
                total += weight * value.real
                if log < np.log(self.size) and abs(value + 1j * mass) <= TOLERANCE:
                    return total + mass / 2
        raise unresolved(mpfr(x))

    def _in_floats(self, given: Real) -> tuple[Real, Mask]:
        """F, and where it is right."""
        x, back = np.unique(given, return_inverse=True)
        total, good = (x > self.ends[1]).astype(float), np.ones(len(x), bool)
        inside = np.flatnonzero((self.ends[0] <= x) & (x <= self.ends[1]))
        logs, weights = _nodes(self.size, BOTTOM)
        for part in np.array_split(inside, 1 + len(inside) // BLOCK):
            z = x[part, None] + 1j * np.exp(logs)
            values, errors = (z.imag * v.reshape(z.shape) for v in self.solver.rough(z.ravel()))
            total[part] = 0.5 + np.where(errors < 1, values.real, 0) @ weights
            good[part] = errors @ weights + abs(values[:, -1]) <= TOLERANCE
        return total[back], good[back]

    @in_floats
    def cdf(self, x: Real) -> Real:
        """The share of eigenvalues at or below each x."""
        total, good = self._in_floats(x)
        total[~good] = list(map(self._precise, x[~good].tolist()))
        return np.clip(total, 0, 1)

    @in_floats
    def ppf(self, level: Real) -> Real:
        """An x at which the cdf reaches each level. Floats alone propose it, and `cdf` decides."""
        if not (level * (1 - level)).all():
            raise InvalidInput(
                "counts without a largest value may give a spectrum without end",
                "give q above 0 and below 1, or use their truncate(kmax)",
            )
        top = 2.0 ** (np.log2(max(map(abs, self.ends))) // 1 + 1)
        low, high = np.full(len(level), -top), np.full(len(level), top)
        for _ in range(HALVINGS):  # Levels that share a bracket, as on an atom, share this work.
            middle = (low + high) / 2
            _, back, counts = np.unique(middle, return_inverse=True, return_counts=True)
            shared = np.flatnonzero(counts[back] > 1)
            reached = self._in_floats(middle[shared])[0] >= level[shared]
            above, below = shared[reached], shared[~reached]
            high[above], low[below] = middle[above], middle[below]
        step = top * 2.0 ** (1 - HALVINGS)
        x, met = _root(lambda x: self._in_floats(x)[0], level, low, high, step / 4)
        met[met] = abs(self.cdf(x[met]) - level[met]) <= 2 * TOLERANCE
        near, level = step * np.round(x[~met] / step), level[~met]
        low = np.where(self.cdf(near - step) < level, near - step, -top)
        high = np.where(self.cdf(near + step) >= level, near + step, top)
        x[~met] = _root(self.cdf, level, low, high, step)[0]
        return x
