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
from gmpy2 import mpfr
from sympy import S

from analytic.core.arrays import Real
from analytic.core.exact import binary_value
from analytic.errors import InvalidInput, NotConverged, shown
from analytic.numeric.distribution.measure import SpectralMeasure
from analytic.numeric.means import terms
from analytic.numeric.means.accuracy import CANCELLED, Accuracy, Estimate
from analytic.numeric.means.integrand import SymbolicFunction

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


@dataclass
class Line:
    """The values of G above b that have been found, which all powers in a term share."""

    measure: SpectralMeasure
    b: float
    tolerance: float
    known: dict[int, tuple[complex, float]] = field(default_factory=dict)

    @property
    def central(self) -> bool:
        """Whether the spectrum is even about b."""
        return self.measure.centre is not None and self.b == float(self.measure.centre)

    @property
    def lowest(self) -> float:
        """The least height that is worth its cost. Like t, it is in units of a typical weight."""
        return self.measure.lowest_at(self.b) / self.measure.unit

    @property
    def end(self) -> float:
        """A |t| that few eigenvalues pass."""
        pairs = zip(self.measure.ends, self.measure.bulk, strict=True)
        ends = (end if math.isfinite(end) else rough for end, rough in pairs)
        return max(abs(end - self.b) for end in ends) / self.measure.unit

    @property
    def step(self) -> float:
        """log q. The filter's many poles make the sum over n err by more than its exponential."""
        return math.pi**2 / (11 - math.log(self.tolerance))

    def value(self, n: int, error: float) -> complex:
        """-y G at the height y_n, to this error."""
        if n not in self.known or self.known[n][1] > error:
            y = self.measure.unit * math.exp(n * self.step)
            (g,), _ = self.measure.in_floats(np.array([self.b + 1j * y]), np.array([error / y]))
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


def _mean(line: Line, p: float, m: int = 0, odd: bool = False) -> tuple[float, float]:
    """The mean over t != 0, with the sign of t if `odd`, and its error."""
    if line.tolerance < LEAST_TOLERANCE:
        raise NotConverged(CANCELLED)
    if odd and line.central and p == m == 0:
        return 0, 0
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
                doubt = ", and the mean may diverge" if p >= line.measure.tail else ""
                raise NotConverged(f"the tail of the spectrum reaches too far{doubt}")
        elif near <= allowed / 3 and (bottom or abs(last) <= allowed):
            return total, near + far + allowed / 3
        elif bottom:
            doubt = ", and the mean may diverge there" if p < 0 or (m and not p) else ""
            raise NotConverged(
                f"too much of the spectrum lies near x = {line.b:g}, as with long chains, Dyson's "
                f"singularity or a dense set of atoms{doubt}"
            )
        else:
            low -= 1


def mass_near(measure: SpectralMeasure, b: float, tolerance: float) -> tuple[float, float]:
    """The mass that lies at b, or nearer to it than any height can tell, and its error."""
    rest, error = _mean(Line(measure, b, tolerance), 0)
    return 1 - rest, error


def _atom(line: Line, bounded: bool) -> float:
    """The mass at b. What the heights leave over must be that atom.

    That is not needed for a `bounded` function if symmetry, or the end, tells where the rest lies.
    """
    measure, b, tolerance = line.measure, line.b, line.tolerance
    sides_known = bounded and (line.central or b == measure.ends[0])
    if sides_known and (known := measure.known_mass(b, tolerance)) is not None:
        return known
    atoms = measure.atoms_near(np.array([b]), tolerance)
    mass = sum(float(atom.mass) for atom in atoms if atom.position == b)
    if (left := abs(1 - _mean(line, 0)[0] - mass)) > tolerance:
        raise NotConverged(
            f"a mass of {left:.2g} lies too near x = {b:g} to tell on which side, or how near"
        )
    return mass


def by_powers(measure: SpectralMeasure, f: SymbolicFunction, accuracy: Accuracy) -> Estimate | None:
    """The mean of a function that is made of powers and logarithms on each side of one break."""
    if not (found := terms.broken(f.expression, *measure.ends, binary_value(measure.unit))):
        return None
    b, at_break, parts = found
    line = Line(measure, b, 2**-accuracy.bits)
    bounded = all(p > 0 or (p, m) == (0, 0) for p, m, _ in parts)
    atom = _atom(line, bounded) if at_break is None or any(p <= 0 for p, _, _ in parts) else 0
    if atom and at_break is None:
        raise InvalidInput(
            f"{shown(f.expression)} has no finite value at the atom at x = {b:g}, and so no mean",
            f"leave that out, as with Piecewise((f, x > {b:g}), (0, True))",
        )
    value, error = terms.number(at_break or S.Zero), mpfr(0)
    for (p, m, odd), c in parts.items():
        # An odd part converges only if its even part does, so that is found even if it cancels.
        if c or not odd:
            mean, missed = (1 - atom, 0) if (p, m, odd) == (0, 0, False) else _mean(line, p, m, odd)
            value, error = (
                value + terms.number(S(c)) * mean,
                error + abs(terms.number(S(c))) * missed,
            )
    return Estimate(value, error)
