"""The criterion of Abou-Chacra, Anderson and Thouless, as an eigenvalue on the grid in log t.

On the real axis, give the messages g a tiny imaginary part. Each generation multiplies its square
root by a factor lambda, and the states at x are localised if that is below 1. With phi as in
`equation`, chi for the energies, and F(t) the mean of sqrt(Im g) exp(-itg),

    H(s) = exp(ixs) chi(s) G_1'(phi(s)) F(s),
    lambda F(t) = integral over s > 0 of -Y_0(2 sqrt(st)) H(s) + (2/pi) K_0(2 sqrt(st)) conj H(s).

For sqrt(t) F the kernel depends on log s + log t alone, so the integral is two Fourier transforms
and a factor of size 1. A weight w shifts log t, which is one more factor, E |w|**(2i omega). Where
a heavy tail makes G_1' diverge at t = 0, a lower power of t takes the place of the root.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from analytic import limits
from analytic.core import blas
from analytic.core.aliases import Operand
from analytic.core.arrays import Complex
from analytic.ensemble.equations.equation import IntegralEquation, Waves
from analytic.ensemble.equations.mixture import Mixture
from analytic.ensemble.equations.scales import Scales
from analytic.ensemble.equations.series import Array
from analytic.ensemble.solvers import mellin
from analytic.ensemble.solvers.problem import HEAVY_LINE, LINE
from analytic.ensemble.solvers.refinement import ERROR_PER_RESIDUAL, LEAST_RESIDUAL, NO_START

#: The first grid, and that from which a value counts although H is still large at its end.
FIRST_GRID, LONG_GRID = 2**10, 2**15
#: H has ended once it is below this share of lambda. Until then lambda may stay put from grid to
#: grid and move later, by up to the second share. Both are heuristic.
ENDED, UNENDED_ERROR = 0.1, 0.05
#: The grid reaches this many factors of e below the tolerance, since F grows as log t there.
MARGIN = 12
#: The transform sends log t to about -log t, and its fastest waves up to this much further.
REACH = 24
#: Below this, 1 - phi has lost its digits, and is continued in proportion to t.
LEAST_DEFICIT = 1e-9
#: The most steps of Arnoldi's method.
STEPS = 48
#: Two eigenvalues that are this close, as a share of their size, are one that rounding has split.
SPLIT = 3e-6


@dataclass(frozen=True, eq=False)
class _OnAxis(IntegralEquation):
    """With the energies times `factor`, and with psi faded out before t = `top`.

    That smooths the energies on the scale 1/top, by a kernel whose first seven moments are 0. So no
    wave that the grid cannot follow is aliased, and the error falls fast as top grows.
    """

    factor: float = 1
    top: float = 1

    def factors(self, x: Operand, t: Array) -> tuple[Complex, Complex]:
        """exp(ixt) as it fades, and chi."""
        wave = np.exp(t * (1j * x) - 36 * (t / self.top) ** 8)
        return wave, self.classes[0].energies.characteristic(self.factor * t)

    def waves(self, z: Operand, t: Array) -> Waves:
        wave, chi = self.factors(z, t)
        return Waves(wave, None, [chi])


class Estimate(NamedTuple):
    """lambda, and its error."""

    value: float
    error: float


def _kernel(grid: mellin.LogGrid, weights: Mixture, power: float) -> tuple[Complex, int]:
    """The factors for the real and the imaginary part, on a grid that is padded to this length.

    They lead from t**(1 - power) H to t**power F. With q = power - i omega, they are
    Gamma(q)**2 (cos(pi q) +- 1)/pi. Without the padding the ends would wrap round, and give false
    eigenvalues near the mean excess degree.
    """
    from scipy import fft  # SciPy is slow to import.
    from scipy.special import loggamma

    step = grid.span / len(grid.t)
    length = fft.next_fast_len(int(max(2 * grid.span, REACH - 2 * grid.first) / step), real=True)
    omega = 2 * np.pi * fft.rfftfreq(length, step)
    q, one = power - 1j * omega, np.exp(-np.pi * omega)  # Both terms are scaled by `one`.
    cosine = (np.exp(1j * np.pi * power) + np.exp(-1j * np.pi * power) * one**2) / 2
    common = np.exp(2 * loggamma(q) + np.pi * omega + 2j * omega * grid.first) / np.pi
    common *= weights.absolute_moment(1 - 2 * q) * mellin.faded(omega / omega[-1])
    return common * [cosine + one, cosine - one], length


def _largest(
    kernel: Complex, length: int, factor: Complex, start: Complex, goal: float
) -> Estimate:
    """By Arnoldi's method on real vectors, since conj H makes the operator linear only over those.

    Where the density vanishes, F and F log t have one eigenvalue. Any error splits that by its
    square root, but hardly moves the mean of the two.
    """
    from scipy import fft

    basis, hessenberg = np.empty((STEPS + 1, 2 * len(start))), np.zeros((STEPS + 1, STEPS))
    basis[0], found = start.view(float) / np.linalg.norm(start), [np.inf, np.inf]
    for n in range(1, STEPS + 1):
        parts = (factor * basis[n - 1].view(complex)).view(float).reshape(-1, 2).T
        image = fft.irfft(fft.rfft(parts, length).conj() * kernel, length)[
            :, : len(start)
        ].T.ravel()
        for _ in range(2):
            hessenberg[:n, n - 1] += (overlaps := basis[:n] @ image)
            image -= overlaps @ basis[:n]
        hessenberg[n, n - 1] = size = np.linalg.norm(image)
        if not np.isfinite(size):
            return Estimate(np.nan, np.inf)
        *rest, top = np.sort(np.linalg.eigvals(hessenberg[:n, :n])).tolist()
        split = rest and abs(top - rest[-1]) <= 2 * SPLIT * abs(top)
        found.append((top + rest[-1]) / 2 if split else top)
        change = max(abs(found[-1] - before) for before in found[-3:-1]) if size else 0
        if change <= goal:
            break
        basis[n] = image / size
    return Estimate(found[-1].real, change + abs(found[-1].imag))


class Stability:
    """lambda for an equation with one class of nodes, in its units, to about this tolerance."""

    def __init__(self, equation: IntegralEquation, tolerance: float) -> None:
        self.equation, self.scales, self.tolerance = equation, Scales(equation), tolerance
        self.count = equation.classes[0].counts[0].generating
        #: The power of t with which the terms of lambda vanish at 0.
        self.decay = min(self.scales.exponent, 0.5 - HEAVY_LINE if self.scales.heavy else 1)
        #: The grid with which the next point starts.
        self.size = FIRST_GRID
        self._prepared = lru_cache(maxsize=8)(self._prepare)

    def _prepare(self, size: int, frequency: float) -> tuple[mellin.LogGrid, Complex, int]:
        """A grid that ends where it can no longer follow this wave, and its kernel."""
        span = math.ceil((MARGIN - math.log(self.tolerance)) / self.decay + math.log(size / 10))
        top = math.log(np.pi * size / span / frequency)
        line, edges = HEAVY_LINE if self.scales.heavy else LINE, self.equation.edges
        grid = mellin.LogGrid(size, span, top, line, edges)
        return grid, *_kernel(grid, edges[0].weights, self.decay / 2)

    def _on_grid(self, x: float, factor: float, size: int) -> tuple[Estimate, bool]:
        """lambda with the error of its iterations, and whether H has ended."""
        scales, given = self.scales, self.equation
        fastest = abs(x) + factor * scales.energy + 2 * math.sqrt(scales.square * scales.degree)
        grid, kernel, length = self._prepared(size, 2 ** (math.ceil(4 * math.log2(fastest)) / 4))
        t, target = grid.t, max(self.tolerance / 1e4, LEAST_RESIDUAL)
        equation = _OnAxis(given.matrix, given.classes, edges=given.edges, factor=factor, top=t[-1])
        found = mellin.solve(equation, x, grid, grid.refined(NO_START), target, lambda: None, 2)
        phi, (wave, chi) = grid.phi(found.unknowns)[0], equation.factors(x, t)
        known = np.argmax(abs(deficit := 1 - phi) > LEAST_DEFICIT)
        deficit[:known] = deficit[known] * t[:known] / t[known]
        slope = self.count.edges.slope(deficit)
        inward, start = (
            wave * chi * slope * t ** (1 - self.decay),
            t ** (self.decay / 2) * phi * wave,
        )
        value, error = _largest(kernel, length, inward, start, self.tolerance / 20)
        envelope = np.minimum(1, abs(chi) * (1 + factor * scales.energy * t))
        ended = abs(envelope * slope * phi)[t > 0.7 * t[-1]].max(initial=0) <= ENDED * value
        return Estimate(value, error + ERROR_PER_RESIDUAL * found.residual * value), bool(ended)

    def at(self, x: float, factor: float, allowed: float, share: float = 0) -> Estimate:
        """From the first grid whose error is `allowed`, or this share of its distance from 1.

        If there is none it is the best, with a larger error.
        """
        size, before, best = self.size, np.inf, Estimate(np.nan, np.inf)
        while size <= limits.STABILITY_GRID:
            with np.errstate(all="ignore"), blas.one_thread():
                (value, error), ended = self._on_grid(x, factor, size)
            error += abs(value - before)
            if not ended:
                error += UNENDED_ERROR * value if size >= LONG_GRID else np.inf
            if error <= (goal := max(allowed, share * abs(value - 1))):
                self.size = max(FIRST_GRID, size // 4)
                return Estimate(value, error)
            # The error may yet fall twice as fast, in digits, as it has just done.
            left, fall = math.log2(limits.STABILITY_GRID / size), min(1, error / best.error)
            best = Estimate(value, error) if error < best.error else best
            if ended and size > LONG_GRID and error * fall ** (2 * left) > goal:
                break
            size, before = 2 * size, value
        return best
