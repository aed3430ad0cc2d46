"""The mean of |t|**p log|t|**m over t != 0, where t = (x - b)/unit, from G on the line z = b + iy.

At the heights y_n = q**n, -y G is the mean of (t y + i y**2)/(t**2 + y**2). By partial fractions,
a few neighbouring heights combine into the mean F_n of phi(t/y_n), with

    phi(s) = s**a / product over j of (s**2 + q**(2j)).

This filter passes |t| near y_n only. It removes an atom at b, and the powers of y that a gap at b
or the end of the spectrum would leave. The sum of y_n**p phi(t/y_n) over n is a constant times
|t|**p, to within about exp(-pi**2/log q), and logarithms are derivatives by p. So the mean is a sum
over the F_n, whose terms fall at both ends just if the mean is finite.

A density at b or a heavy tail makes F_n geometric, and it is continued so. An end is accepted when
dropping its last heights changes little. That is an estimate of the error, and no bound.
"""

import math
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from analytic.core.arrays import Real
from analytic.ensemble.cumulative import Transform
from analytic.errors import NotConverged

#: The poles of the filter.
POLES = 6
#: An end is judged by dropping up to this many heights. The margin is heuristic, and
#: allows for changes that fall only as a power of log y, as at Dyson's singularity.
DROPPED, MARGIN = 3, 10
#: F_n is continued only if the terms fall at least as this power of y, and by so many of them.
SLOWEST, CONTINUED = 0.2, 600
#: The share of the tolerance for the error that G brings in at each height.
SHARE = 0.01
#: The line rises to at most this many times the end of the spectrum.
HIGHEST = 1e6
#: Rounding in floats leaves about this much of a mean.
LEAST_TOLERANCE = 1e-13

CANCELLED = "its terms cancel by more digits than floats hold"
NEAR = (
    "too much of the spectrum lies near x = {:g}, as with long chains, Dyson's singularity or a "
    "dense set of atoms, and the mean may diverge there"
)
TAIL = "the tail of the spectrum is too heavy or too far out, and the mean may diverge"


@dataclass
class Line:
    """The values of G above b that have been found, which all terms of a function share."""

    transform: Transform
    b: float
    #: A typical weight, which is the unit of t and of the heights.
    unit: float
    #: The least height that is worth its cost, and a |t| that few eigenvalues pass.
    lowest: float
    end: float
    tolerance: float
    known: dict[int, tuple[complex, float]] = field(default_factory=dict)

    @property
    def step(self) -> float:
        """log q. The filter's many poles make the sum over n err by more than its exponential."""
        return math.pi**2 / (11 - math.log(self.tolerance))

    def value(self, n: int, error: float) -> complex:
        """-y G at the height y_n, to this error."""
        if n not in self.known or self.known[n][1] > error:
            y = self.unit * math.exp(n * self.step)
            g = self.transform(np.array([self.b + 1j * y]), error / y)[0]
            self.known[n] = -y * g, error
        return self.known[n][0]


def _filter(step: float, p: float, m: int, odd: bool) -> tuple[Real, Real]:
    """The weights of the heights in F_n, and the polynomial in log y_n that goes with y_n**p."""
    a = 2 * math.ceil((max(p, 0) + 2 - odd) / 2) + odd  # A larger one would need lower heights.
    poles, u = np.exp(step * np.arange(POLES)), step * np.arange(-300, 301)
    others = (poles**2 - poles[:, None] ** 2 + np.eye(POLES)).prod(axis=1)
    weights = (-1) ** (a // 2) * poles ** (a - 2.0) / others
    terms = np.exp((p - a) * u - np.logaddexp(-2 * u[:, None], 2 * np.log(poles)).sum(axis=1))
    # The sum for log(y)**k gives the binomial combination of the lower powers of log|t|.
    sums, orders = [terms @ u**k for k in range(m + 1)], range(m + 1)
    mixing = [[math.comb(k, j) * sums[abs(k - j)] for k in orders] for j in orders]
    return weights, np.linalg.solve(mixing, np.eye(m + 1)[m])[::-1]


def _total(terms: Real, u: Real, step: float, polynomial: Real) -> float:
    """The sum of the terms times the polynomial in u, continued at each end where they fall."""
    total, further = terms @ np.polyval(polynomial, u), np.arange(1, CONTINUED)
    for end, inner, sign in (0, 1, -1), (-1, -2, 1):
        if terms[inner] and 0 < (ratio := terms[end] / terms[inner]) < math.exp(-SLOWEST * step):
            factors = np.polyval(polynomial, u[end] + sign * step * further)
            total += terms[end] * ratio**further @ factors
    return float(total)


def _error(totals: list[float], terms: Real) -> float:
    """That of the first total. Each lacks one more of the terms, which are counted from the end.

    The changes are taken to go on falling only if they and the terms all halve at each step.
    """
    changes = np.diff(totals)
    with np.errstate(all="ignore"):
        rates = np.append(changes[:-1] / changes[1:], terms[0] / terms[1])
    if ((rates > 0) & (rates < 1 / 2)).all():
        return float(abs(changes[-1]) * rates[:-1].max() ** (DROPPED - 1))
    return float(MARGIN * np.ptp(totals))


def mean(line: Line, p: float, m: int = 0, odd: bool = False) -> tuple[float, float]:
    """The mean over t != 0, with the sign of t if `odd`, and its error."""
    if line.tolerance < LEAST_TOLERANCE:
        raise NotConverged(CANCELLED)
    step, total = line.step, 0.0
    weights, polynomial = _filter(step, p, m, odd)
    low, high = (round(math.log(y) / step) for y in (1 / 20, 4 * line.end))
    high, values = max(high, low + POLES + 2 * DROPPED), dict[int, complex]()
    while True:
        allowed = line.tolerance * max(1, abs(total))
        for n in sorted(set(range(low, high + 1)) - set(values)):
            gain = math.exp(p * n * step) * (1 + abs(n * step)) ** max(0, m - 1)
            values[n] = line.value(n, min(SHARE * allowed / gain, line.tolerance))
        row = np.array([values[n] for n in sorted(values)])
        filtered = np.correlate(row.real if odd else row.imag, weights)
        u, drops = step * (low + np.arange(len(filtered), dtype=float)), range(DROPPED + 1)
        terms = filtered * np.exp(p * u)
        add = partial(_total, step=step, polynomial=polynomial)
        total = add(terms, u)
        near = _error([add(terms[k:], u[k:]) for k in drops], terms)
        far = _error([add(terms[: -k or None], u[: -k or None]) for k in drops], terms[::-1])
        # What is continued could hide a finer scale, so it is made as small as the heights allow.
        bottom = math.exp(u[0] - step) < line.lowest
        last = terms[0] * np.polyval(polynomial, u[0])
        if not far <= allowed / 3:
            high += 1
            if math.exp(high * step) > HIGHEST * line.end:
                raise NotConverged(TAIL)
        elif near <= allowed / 3 and (bottom or abs(last) <= allowed):
            return total, near + far + allowed / 3
        elif bottom:
            raise NotConverged(NEAR.format(line.b))
        else:
            low -= 1
