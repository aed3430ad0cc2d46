"""The integral equation on a grid in log t, which holds hubs and leaves at once.

The Mellin transforms of psi and phi are Gamma(s) E a**-s and Gamma(s) E a**s. So in log t the
Hankel transform is a Fourier transform, a factor Gamma(-s)/Gamma(s), and another Fourier
transform. A hub costs only a longer range of log t, and a step takes N log N operations. The
frequencies that matter reach to about |x|/eps times the digits wanted.

With s = 1/2 + i omega the factor has size 1/|s|. Two known pairs, from a = 1 and from its
derivative in a, are taken out first, so that what is transformed vanishes at both ends of the grid.

A weight shifts log t, so a whole distribution of them is one more factor, E |w|**(2s). Where that
diverges at Re s = 1/2, as for Cauchy weights, the transforms are taken along another line.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from analytic.core.arrays import Complex, Real
from analytic.ensemble.equations.equation import Edges, IntegralEquation
from analytic.ensemble.equations.mixture import ONE, Mixture
from analytic.ensemble.solvers.anderson import PROGRESS, STALL_AT_ROUNDING, Mixer
from analytic.ensemble.solvers.laguerre import clipped_to_disc

#: The iterates that are mixed, and the steps allowed without progress, at effort 1. Heuristic.
DEPTH, STALL_STEPS = 10, 30
#: A residual below this may be rounding alone, so a stall there ends the iteration sooner.
NEAR_ROUNDING = 1e-12
#: The share of the frequencies that pass unchanged. The rest fade out, or they would ring.
PASSED = 0.7
#: Each grid is shifted by this share of its step. Nested grids would mistake a fast wave for the
#: same constant, and so agree while both were wrong. It is the golden section, which is far
#: from any simple fraction.
OFFSET = 0.382
#: Gamma(s) is below rounding beyond this Im s.
GAMMA_REACH = 28
#: The known pairs are averaged over the weights on a grid this many times as long, since they fall
#: more slowly at its ends than the rest.
LONGER = 4


def faded(share: NDArray[np.floating]) -> Real:
    """What is kept of a wave at this share of the highest frequency."""
    from scipy.special import erfc  # SciPy is slow to import.

    return np.asarray(erfc((abs(share) - (1 + PASSED) / 2) * 8 / (1 - PASSED)) / 2)


def _factor(s: Complex, share: NDArray[np.floating]) -> Complex:
    """Gamma(-s)/Gamma(s), where Im s is this share of the highest frequency."""
    from scipy.special import loggamma

    return -np.exp(loggamma(1 - s) - loggamma(s)) / s * faded(share)


class LogGrid:
    """`size` values of t, evenly spaced in log t over `span`, that end at exp(top).

    The transforms are along Re s = `line`, and lead to phi(w**2 t) for each of `edges`.
    """

    def __init__(
        self, size: int, span: int, top: float, line: float, edges: tuple[Edges, ...]
    ) -> None:
        step, share = span / size, np.fft.fftfreq(size, 0.5)
        self.first, s = (
            top - span + OFFSET * step,
            (line - 1j * np.pi / step * share).astype(complex),
        )
        self.span, self.line, self.t = span, line, np.exp(self.first + step * np.arange(size))
        self.root, self.unit = self.t**line, np.exp(-self.t)
        self.factor = _factor(s, share) * np.exp(2j * s.imag * self.first)
        self.slope = self.t * self.unit
        self.weights = step * self.t
        #: The weights of a residual of psi. Where psi lasts until t, it can fall as soon as 1/t.
        self.norm_weights = np.sqrt(step) * self.t / (self.t + 40 / self.t[-1])
        self.messages = [edge.message for edge in edges]
        #: For each of the edges, the factor of its weights, and the two known phi at w**2 t.
        self.shifts, self.units, self.slopes = None, self.unit, self.slope
        if (tables := {edge.weights for edge in edges}) != {ONE}:
            found = {w: (w.absolute_moment(2 * s), *self._known(w)) for w in tables}
            columns = zip(*(found[edge.weights] for edge in edges), strict=True)
            self.shifts, self.units, self.slopes = map(np.array, columns)

    def _known(self, weights: Mixture) -> tuple[Real, Real]:
        """The means of exp(-u) and u exp(-u) at u = w**2 t, from their Mellin transforms."""
        from scipy import fft
        from scipy.special import gamma

        period, size = LONGER * self.span, len(self.t)
        k = np.arange(-(most := int(GAMMA_REACH * period / (2 * np.pi))), most + 1)
        s = (self.line - 2j * np.pi * k / period).astype(complex)
        moments = weights.absolute_moment(2 * s)
        terms = gamma(-s) * np.exp(1j * s.imag * self.first) / period * [moments - 1, -s * moments]
        spectra = np.zeros((2, LONGER * size), complex)
        np.add.at(spectra.T, k % (LONGER * size), terms.T)
        change, slope = fft.fft(spectra, overwrite_x=True)[:, :size].real * self.root
        return self.unit + change, slope

    def integral(self, values: Complex) -> Complex:
        """Of each row from t = 0 to infinity, as a column."""
        pairs = values.view(float).reshape(len(values), -1, 2)
        return np.asarray(self.weights @ pairs).view(complex)

    def transformed(self, psi: Complex) -> tuple[Complex, Complex]:
        """The unknowns, which are the spectrum of phi and then E 1/a - 1; and that of psi."""
        from scipy import fft

        rest = psi - self.unit
        excess = self.integral(rest)
        rest -= excess * self.slope
        rest *= self.root
        spectrum = fft.fft(rest, norm="forward", overwrite_x=True)
        return np.hstack([spectrum * self.factor, excess]), spectrum

    def phi(self, unknowns: Complex) -> Complex:
        """The mean of phi(w**2 t) for each of the edges."""
        from scipy import fft

        if len(self.messages) > len(unknowns):
            unknowns = unknowns[self.messages]
        spectrum = unknowns[:, :-1] if self.shifts is None else unknowns[:, :-1] * self.shifts
        known = self.units - unknowns[:, -1:] * self.slopes
        return clipped_to_disc(fft.fft(spectrum) * self.root + known)

    def refined(self, unknowns: Complex) -> Complex:
        """The unknowns of a coarser grid of the same range, as a start on this one."""
        half = (unknowns.shape[1] - 1) // 2
        result = np.zeros((1 + self.messages[-1], len(self.t) + 1), complex)
        result[:, -1] = unknowns[:, -1]
        if half:
            shift = 2j * np.pi * OFFSET * (1 / (2 * half) - 1 / len(self.t))
            moved = unknowns[:, :-1] * np.exp(shift * np.fft.fftfreq(2 * half, 1 / (2 * half)))
            result[:, :half], result[:, -half - 1 : -1] = moved[:, :half], moved[:, half:]
        return result


_cached = lru_cache(maxsize=16)(LogGrid)


def grid(size: int, span: int, top: float, line: float, edges: tuple[Edges, ...]) -> LogGrid:
    """A small grid is kept for the next point."""
    return (_cached if size * len(edges) <= 2**16 else LogGrid)(size, span, top, line, edges)


@dataclass
class GridSolution:
    """What one grid found."""

    unknowns: Complex
    value: complex  #: G
    tail: float  #: the size of psi's highest frequencies
    unresolved: float  #: about what they, and the end of the grid, do to G
    residual: float


def _highest(spectrum: Complex, share: float) -> Real:
    """The largest amplitude in each row above this share of the highest frequency."""
    cut = int(spectrum.shape[1] * share / 2)
    return np.asarray(abs(spectrum[:, cut:-cut]).max(axis=1))


def _truncation_floor(tail: float) -> float:
    """A residual that is lost beside the error of the grid, which is of the order of tail**2."""
    return 1e-2 * min(0.1, tail) ** 2


def solve(
    equation: IntegralEquation,
    z: complex,
    grid: LogGrid,
    start: Complex,
    target: float,
    check: Callable[[], None],
    effort: int = 1,
) -> GridSolution:
    """Iterate until the residual is below its target, or below what the grid cannot hold.

    `effort` multiplies both the history of the mixing and the steps that may pass without progress.
    """
    from scipy import fft

    waves, norm = equation.waves(z, grid.t[None]), np.outer(equation.shares**0.5, grid.norm_weights)
    mixer = Mixer(1, norm.size, effort * DEPTH)
    psi, best = equation.psi(waves, grid.phi(start)), start
    least, tail, stalled = np.inf, 1.0, 0
    for _ in range(5 * effort**2 * STALL_STEPS):
        check()
        unknowns, spectrum = grid.transformed(psi)
        image = equation.psi(waves, grid.phi(unknowns))
        residual = (image - psi) * norm
        size = float(np.sqrt(np.vdot(residual, residual).real))
        stalled = 0 if size < PROGRESS * least else stalled + 1
        if size < least:
            best, least = unknowns, size
            tail = float(equation.shares @ _highest(spectrum, PASSED) ** 2) ** 0.5 * grid.span
        allowed = STALL_AT_ROUNDING if least < NEAR_ROUNDING else effort * STALL_STEPS
        if least <= max(target, _truncation_floor(tail)) or stalled > allowed:
            break
        psi = mixer(image[None], residual[None])[0]
    del mixer
    values = equation.integrand(waves, grid.phi(best))[0]
    terms = (values - values[0] * grid.unit) * grid.weights
    # The trapezoid rule errs by the spectrum of its terms at twice the highest frequency. An
    # unresolved frequency of psi spoils G only where it meets another, hence the square.
    aliased = float(_highest(fft.fft(terms)[None], 0.8)[0])
    unresolved = aliased + 10 * tail**2 + abs(terms[-1]) * len(terms) / grid.span
    return GridSolution(best, -1j * complex(values[0] + terms.sum()), tail, unresolved, least)
