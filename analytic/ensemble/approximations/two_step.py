"""The two-step approximation: one message for each excess degree.

    g_k = F_k(g) = E 1/(z - sum of k messages drawn from q),    G(z) = sum of p_k F_k(g).

This averages the paper's Eq. (9), for g = z h, one step later than Eq. (17) does.

F maps Im g < 0 into itself, so it has one fixed point there, and Newton's iteration only has to
stay on that side. The mean is a sum over the neighbours' degrees where that sum is short, and
otherwise the integral

    F_k = -i integral over t > 0 of exp(itz) phi(t)**k,    phi(t) = sum of q_j exp(-it g_j).
"""

from collections.abc import Callable, Iterator
from itertools import combinations, count
from math import comb

import numpy as np
from numpy.polynomial import legendre
from scipy.special import gammaln

from analytic.core.arrays import Complex, Indices, Real
from analytic.core.threads import Job
from analytic.errors import NotConverged

#: The error allowed in G. Quadrature, the cut in t and Newton's method each get a tenth at most.
TOLERANCE = 1e-9
#: A degree is enumerated if its neighbours' degrees combine in no more ways than this.
MOST_TERMS = 2_500
#: The most panels in one octave of t, and the most Newton steps from one start.
MOST_PANELS, NEWTON_STEPS = 2**14, 20
#: Continuation divides eps by the first ratio. Each failure takes its root, down to the second.
FIRST_RATIO, LEAST_RATIO = 3.0, 1.02

_NODES, _WEIGHTS = legendre.leggauss(48)
#: From values at the nodes to their last two Legendre coefficients.
_LAST = np.linalg.inv(legendre.legvander(_NODES, len(_NODES) - 1))[-2:].T


class _Enumeration:
    """Every way for k neighbours to have the m excess degrees, with its multinomial weight."""

    def __init__(self, k: int, q: Real) -> None:
        places = k + len(q) - 1
        bars = np.array([(-1, *c, places) for c in combinations(range(places), len(q) - 1)])
        self.counts = np.diff(bars) - 1.0
        logs = self.counts @ np.log(q) - gammaln(self.counts + 1).sum(axis=1)
        self.weights = np.exp(logs - logs.max())
        self.weights /= self.weights.sum()

    def __call__(self, z: complex, g: Complex) -> tuple[complex, Complex]:
        """F_k and its gradient."""
        r = 1 / (z - self.counts @ g.real - 1j * (self.counts @ g.imag))
        slope = self.weights * r * r
        return self.weights @ r, slope.real @ self.counts + 1j * (slope.imag @ self.counts)


class _Integral:
    """F_k for ascending k, over octaves of t that are each cut into as many panels as they need."""

    def __init__(self, ks: Indices, q: Real) -> None:
        self.ks, self.q = ks, q
        self.panels: dict[int, int] = {}  # What sufficed last time is the first try next time.

    def _panels(
        self, z: complex, g: Complex, ks: Indices, starts: Real, width: float
    ) -> tuple[Complex, Complex, Real]:
        """The integrals over equal panels, their gradients, and a bound on their errors."""
        offsets = width * (_NODES + 1) / 2
        outer, inner = (np.exp(-1j * np.outer(t, g)) for t in (starts, offsets))
        outer *= self.q
        phi = outer @ inner.T
        term = np.outer(np.exp(1j * z * starts), np.exp(1j * z * offsets))
        lower = np.empty((len(ks), *phi.shape), complex)  # exp(itz) phi**(k - 1)
        for row, rise in enumerate(np.diff(ks, prepend=1)):
            term = np.multiply(term, phi if rise == 1 else phi**rise, out=lower[row])
        values, weights = (lower * phi).reshape(-1, len(_NODES)), _WEIGHTS * width / 2
        # The rule is exact to twice the degree at which the series is inspected.
        tails = abs(values @ _LAST).max(axis=1)
        errors = width * tails * np.minimum(1, 30 * tails / (abs(values[:, 0]) + 1e-300))
        lower *= (starts[:, None] + offsets) * weights
        gradient = lower.reshape(len(ks), -1) @ (outer[:, None, :] * inner).reshape(-1, len(g))
        integrals, errors = (
            part.reshape(len(ks), -1).sum(axis=1) for part in (values @ weights, errors)
        )
        return -1j * integrals, -ks[:, None] * gradient, errors

    def _octave(
        self, z: complex, g: Complex, ks: Indices, octave: int, span: tuple[float, float]
    ) -> tuple[Complex, Complex]:
        panels = self.panels.get(octave, 1)
        while panels <= MOST_PANELS:
            starts, width = np.linspace(*span, panels, endpoint=False, retstep=True)
            blocks = np.array_split(starts, -(-panels // 32))
            parts = [self._panels(z, g, ks, block, width) for block in blocks]
            value, gradient, error = (np.sum(part, axis=0) for part in zip(*parts, strict=True))
            if error.max() < TOLERANCE / 10:
                self.panels[octave] = panels
                return value, gradient
            panels += (panels + 1) // 2
        raise NotConverged("the two-step integral oscillates too fast to resolve", "raise eps")

    def __call__(self, z: complex, g: Complex) -> tuple[Complex, Complex]:
        """Every F_k and its gradient. Far outside the spectrum, turning the path damps it."""
        turn = np.sqrt(1j) if self.ks[-1] * g.real.max() < z.real / 2 else 1
        z, g = turn * z, turn * g
        values = np.zeros(len(self.ks), complex)
        gradients = np.zeros((len(self.ks), len(g)), complex)
        rates = z.imag - self.ks * g.imag.max()
        start, stop = 0.0, 16 / (abs(z) + self.ks[-1] * abs(g).max())
        for octave in count():
            # A bound on the integrand at `start`, over its slowest rate of decay from there on.
            tails = np.exp(-z.imag * start) * (self.q @ np.exp(start * g.imag)) ** self.ks / rates
            active = tails > TOLERANCE / 10 * min(1, 1 / abs(z))
            if not active.any():
                break
            value, gradient = self._octave(z, g, self.ks[active], octave, (start, stop))
            values[active] += value
            gradients[active] += gradient
            start, stop = stop, 2 * stop
        return turn * values, turn**2 * gradients


class TwoStepEquations:
    """The two-step equations of a table of whole degrees and probabilities."""

    def __init__(self, degrees: Indices, p: Real, most_terms: int = MOST_TERMS) -> None:
        excess, weights = degrees[degrees > 0] - 1, (degrees * p)[degrees > 0]
        self.p, self.q, self.excess = p, weights / weights.sum(), excess
        self.ks = np.union1d(degrees, excess)
        self.of_p, self.of_q = np.searchsorted(self.ks, degrees), np.searchsorted(self.ks, excess)
        ways = (comb(k + len(excess) - 1, len(excess) - 1) for k in self.ks.tolist())
        self.sums = [
            _Enumeration(k, self.q)
            for k, n in zip(self.ks.tolist(), ways, strict=True)
            if n <= most_terms
        ]

    def _means(self, integral: _Integral, z: complex, g: Complex) -> tuple[Complex, Complex]:
        values = np.empty(len(self.ks), complex)
        gradients = np.empty((len(self.ks), len(g)), complex)
        for row, mean in enumerate(self.sums):
            values[row], gradients[row] = mean(z, g)
        if len(integral.ks):
            values[len(self.sums) :], gradients[len(self.sums) :] = integral(z, g)
        return values, gradients

    def _newton(
        self, z: complex, g: Complex, check: Callable[[], None]
    ) -> tuple[complex, Complex] | None:
        """G and the messages, or None if the iteration does not converge from this start."""
        integral = _Integral(self.ks[len(self.sums) :], self.q)
        for _ in range(NEWTON_STEPS):
            check()
            values, gradients = self._means(integral, z, g)
            step = np.linalg.solve(np.eye(len(g)) - gradients[self.of_q], values[self.of_q] - g)
            if not np.isfinite(step).all():
                return None
            # The error left after this step is of the order of its square.
            noise = 1e-13 * abs(g) + TOLERANCE / 10 * bool(len(integral.ks))
            if (abs(step) <= np.sqrt(TOLERANCE) / 10 * -g.imag + noise).all():
                return complex(self.p @ (values + gradients @ step)[self.of_p]), g + step
            new = g + step  # It may go only part of the way to the real axis.
            g = new.real + 1j * np.minimum(new.imag, np.maximum(g.imag, values[self.of_q].imag) / 4)
            g.imag = np.minimum(g.imag, -1e-300)
        return None

    def cauchy_transform(self, z: complex, mean: complex, check: Callable[[], None]) -> complex:
        """Start from the degree-based mean message. Failing that, come down from a larger eps."""
        found = self._newton(z, (1 / (z - self.excess * mean)).astype(complex), check)
        if found is not None:
            return found[0]
        height, ratio = z.imag + 2 * np.sqrt(1 + self.excess[-1]), FIRST_RATIO
        g = np.full(len(self.q), 1 / complex(z.real, height))
        while ratio > LEAST_RATIO:
            lower = max(z.imag, height / ratio)
            if (found := self._newton(complex(z.real, lower), g, check)) is None:
                ratio **= 0.5
            elif lower == z.imag:
                return found[0]
            else:
                height, g = lower, found[1]
        raise NotConverged(
            f"the two-step equations did not settle at |x| = {z.real:g}, eps = {z.imag:g}",
            "raise eps",
        )


def densities(equations: TwoStepEquations, job: Job) -> Iterator[tuple[int, float]]:
    """The density at each of the job's pairs of z and a first guess at the mean of g."""
    for number, (z, mean) in iter(job.take, None):
        with np.errstate(all="ignore"):
            value = equations.cauchy_transform(z, mean, job.check)
        yield number, max(0.0, -value.imag / np.pi)
