"""The integral equation on a grid in log t, which holds hubs and leaves at once.

The Mellin transforms of psi and phi are Gamma(s) E a**-s and Gamma(s) E a**s. So in log t the
Hankel transform is a Fourier transform, a factor Gamma(-s)/Gamma(s), and another Fourier
transform. A hub costs only a longer range of log t, and a step takes N log N operations. The
frequencies that matter reach to about |x|/eps times the digits wanted.

With s = 1/2 + i omega the factor has size 1/|s|. Two known pairs, from a = 1 and from its
derivative in a, are taken out first, so that what is transformed vanishes at both ends of the grid.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from analytic.core.arrays import Complex
from analytic.ensemble.anderson import PROGRESS, STALL_AT_ROUNDING, Mixer
from analytic.ensemble.equation import IntegralEquation
from analytic.ensemble.laguerre import clipped_to_disc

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


def _factor(share: NDArray[np.floating], highest: float) -> Complex:
    """Gamma(-s)/Gamma(s), at these shares of the highest frequency."""
    from scipy.special import erfc, loggamma  # SciPy is slow to import.

    s = 0.5 - 1j * share * highest
    fade = erfc((abs(share) - (1 + PASSED) / 2) * 8 / (1 - PASSED)) / 2
    return -np.exp(-2j * loggamma(s).imag) / s * fade


class LogGrid:
    """`size` values of t, evenly spaced in log t over `span`, that end at exp(top)."""

    def __init__(self, size: int, span: int, top: float) -> None:
        step, share = span / size, np.fft.fftfreq(size, 0.5)
        first = top - span + OFFSET * step
        self.span, self.t = span, np.exp(first + step * np.arange(size))
        self.root, self.unit = np.sqrt(self.t), np.exp(-self.t)
        self.factor = _factor(share, np.pi / step) * np.exp(-2j * np.pi * share * first / step)
        self.slope = self.t * self.unit
        self.weights = step * self.t
        #: The weights of a residual of psi. Where psi lasts until t, it can fall as soon as 1/t.
        self.norm_weights = np.sqrt(step) * self.t / (self.t + 40 / self.t[-1])

    def integral(self, values: Complex) -> complex:
        """From t = 0 to infinity."""
        return complex(*np.einsum("i,ij->j", self.weights, values.view(float).reshape(-1, 2)))

    def transformed(self, psi: Complex) -> tuple[Complex, Complex]:
        """The unknowns, which are the spectrum of phi and then E 1/a - 1; and that of psi."""
        from scipy import fft

        rest = psi - self.unit
        excess = self.integral(rest)
        rest -= excess * self.slope
        rest *= self.root
        spectrum = fft.fft(rest, norm="forward", overwrite_x=True)
        return np.append(spectrum * self.factor, excess), spectrum

    def phi(self, unknowns: Complex) -> Complex:
        """phi on the grid."""
        from scipy import fft

        return clipped_to_disc(
            fft.fft(unknowns[:-1]) * self.root + (self.unit - unknowns[-1] * self.slope)
        )

    def refined(self, unknowns: Complex) -> Complex:
        """The unknowns of a coarser grid of the same range, as a start on this one."""
        half, result = (len(unknowns) - 1) // 2, np.zeros(len(self.t) + 1, complex)
        result[-1] = unknowns[-1]
        if half:
            shift = 2j * np.pi * OFFSET * (1 / (2 * half) - 1 / len(self.t))
            moved = unknowns[:-1] * np.exp(shift * np.fft.fftfreq(2 * half, 1 / (2 * half)))
            result[:half], result[-half - 1 : -1] = moved[:half], moved[half:]
        return result


_cached = lru_cache(maxsize=16)(LogGrid)


def grid(size: int, span: int, top: float) -> LogGrid:
    """A small grid is kept for the next point."""
    return (_cached if size <= 2**16 else LogGrid)(size, span, top)


@dataclass
class GridSolution:
    """What one grid found."""

    unknowns: Complex
    value: complex  #: G
    tail: float  #: the size of psi's highest frequencies
    unresolved: float  #: about what they, and the end of the grid, do to G
    residual: float


def _highest(spectrum: Complex, share: float) -> float:
    """The largest amplitude above this share of the highest frequency."""
    cut = int(len(spectrum) * share / 2)
    return float(abs(spectrum[cut:-cut]).max())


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

    waves, mixer = equation.waves(z, grid.t), Mixer(1, len(grid.t), effort * DEPTH)
    psi, best = equation.psi(waves, grid.phi(start)), start
    least, tail, stalled = np.inf, 1.0, 0
    for _ in range(5 * effort**2 * STALL_STEPS):
        check()
        unknowns, spectrum = grid.transformed(psi)
        image = equation.psi(waves, grid.phi(unknowns))
        residual = (image - psi) * grid.norm_weights
        size = float(np.sqrt(np.einsum("i,i", *[residual.view(float)] * 2)))
        stalled = 0 if size < PROGRESS * least else stalled + 1
        if size < least:
            best, least, tail = unknowns, size, _highest(spectrum, PASSED) * grid.span
        allowed = STALL_AT_ROUNDING if least < NEAR_ROUNDING else effort * STALL_STEPS
        if least <= max(target, _truncation_floor(tail)) or stalled > allowed:
            break
        psi = mixer(image[None], residual[None])[0]
    del mixer
    values = equation.integrand(waves, grid.phi(best))
    terms = (values - values[0] * grid.unit) * grid.weights
    # The trapezoid rule errs by the spectrum of its terms at twice the highest frequency. An
    # unresolved frequency of psi spoils G only where it meets another, hence the square.
    unresolved = (
        _highest(fft.fft(terms), 0.8) + 10 * tail**2 + abs(terms[-1]) * len(terms) / grid.span
    )
    return GridSolution(best, -1j * complex(values[0] + terms.sum()), tail, unresolved, least)
