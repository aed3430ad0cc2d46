"""The integral equation in a Laguerre basis, which is small where the messages form one cloud.

About a centre sigma, zeta = (a - sigma)/(a + conj sigma) is in the unit disc. If M_n = E zeta**n,

    psi(t) = exp(-sigma t) sum of (M_n - M_(n+1)) L_n(2t Re sigma).

Inverting a turns the disc about its centre, so phi is the same series about 1/sigma, with M_n
times (-conj sigma/sigma)**n. The M_n are the unknowns, and how far they have fallen by the end of
the basis shows whether it is large enough.
"""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from functools import cache

import numpy as np

from analytic.core.arrays import Complex, Real
from analytic.ensemble.anderson import Mixer
from analytic.ensemble.equation import IntegralEquation

#: Past this, exp(-x/4) underflows among the nodes. The other basis is quicker well before.
LARGEST = 512
DEPTH, STEPS = 10, 60


def _half_damped(size: int, x: Real) -> Real:
    """exp(-x/4) L_n(x), which neither underflows at n = 0 nor overflows at the last n."""
    values = np.empty((size, *x.shape), x.dtype)
    last = values[0] = np.exp(-x / 4)
    rise = np.zeros_like(x)  # n (L_n - L_(n-1)), which keeps the digits of a small x
    for n, row in enumerate(values[1:], 1):
        rise -= np.multiply(x, last, out=row)
        last = np.add(last, np.divide(rise, n, out=row), out=row)
    return values


def functions(size: int, x: Real) -> Real:
    """exp(-x/2) L_n(x) for n < size, along a new first axis."""
    values = _half_damped(size, x)
    values *= values[0].copy()
    return values


def rough_nodes(size: int) -> Real:
    """The zeros of L_size to about ten digits, which Newton's method then polishes."""
    n = np.arange(size)
    return np.linalg.eigvalsh(np.diag(2.0 * n + 1) + np.diag(n[1:], -1))


@cache
def gauss_rule(size: int) -> tuple[Real, Real]:
    """The nodes, and the matrix from values there to coefficients of exp(-x/2) L_n(x)."""
    x = rough_nodes(size)
    before, last = functions(size + 1, x)[-2:]
    x = x - x * last / (size * (last - before))
    values = functions(size, x)
    return x, (values / (values**2).sum(axis=0)).T.copy()


def _real_product(values: Complex, matrix: Real) -> Complex:
    """values @ matrix, for one matrix or one for each row, without making it complex."""
    parts = np.stack([values.real, values.imag], axis=1)
    found = parts @ matrix if matrix.ndim == 3 else parts.reshape(-1, len(matrix)) @ matrix
    found = found.reshape(len(values), 2, -1)
    return found[:, 0] + 1j * found[:, 1]


class Frame:
    """The nodes t about one centre, and the way to phi there from moments about `sigma`."""

    def __init__(
        self, equation: IntegralEquation, z: Complex, sigma: Complex, centre: Complex, size: int
    ) -> None:
        x, self.projection = gauss_rule(size)
        t = x / (2 * centre.real[:, None])
        inverse = 1 / sigma[:, None]
        self.evaluation = _half_damped(size, 2 * t * inverse.real).transpose(1, 0, 2)
        self.turns = turns(sigma, size + 1)
        self.inward = np.exp(-1j * t * inverse.imag) * self.evaluation[:, 0]
        self.outward = np.exp(1j * t * centre.imag[:, None])
        self.waves = equation.waves(z[:, None], t)

    def keep(self, rows: np.ndarray) -> None:
        """Drop the other points."""
        for name in ("evaluation", "turns", "inward", "outward"):
            setattr(self, name, getattr(self, name)[rows])
        node, edge = (w[rows] if w is not None and len(w) > 1 else w for w in self.waves)
        self.waves = node, edge

    def phi(self, moments: Complex) -> Complex:
        """phi at the nodes, from M_1 to M_N. The last is taken as 0, which makes phi(0) = 1."""
        turned = self.turns.copy()
        turned[:, 1:] *= moments
        turned[:, -1] = 0
        return inside(self.inward * _real_product(turned[:, :-1] - turned[:, 1:], self.evaluation))

    def coefficients(self, values: Complex) -> Complex:
        """The series about the centre of a function that is given at the nodes."""
        return _real_product(values * self.outward, self.projection)


def turns(sigma: Complex, size: int) -> Complex:
    """(-conj sigma/sigma)**n for n < size."""
    return np.exp(1j * np.outer(np.angle(-sigma.conj() / sigma), np.arange(size)))


def inside(phi: Complex) -> Complex:
    """A true phi lies in the unit disc. An early iterate may not, and is pulled back in place."""
    size = phi.real**2 + phi.imag**2
    if (over := size > 1).any():
        phi[over] /= np.sqrt(size[over])
    return phi


def _tail(moments: Complex) -> Real:
    return abs(moments[:, -max(4, moments.shape[1] // 8) :]).max(axis=1)


@dataclass
class Level:
    """What one size of basis found at each point."""

    moments: Complex
    value: Complex  #: G
    tail: Real  #: the size of the last moments
    residual: Real


def settle(
    equation: IntegralEquation, frame: Frame, start: Complex, aim: Real, check: Callable[[], None]
) -> tuple[Complex, Real]:
    """Iterate until each residual is below its aim, or below what the basis cannot hold."""
    moments, residuals = start.copy(), np.full(len(start), np.inf)
    rows, x, mixer = np.arange(len(start)), start, Mixer(len(start), start.shape[1], DEPTH)
    idle = np.zeros(len(start))
    for _ in range(STEPS):
        check()
        image = 1 - np.cumsum(frame.coefficients(equation.psi(frame.waves, frame.phi(x))), axis=1)
        residual = image - x
        size = abs(residual).max(axis=1)
        better = size < residuals[rows]
        idle[rows] = np.where(size < 0.7 * residuals[rows], 0, idle[rows] + 1)
        moments[rows[better]], residuals[rows[better]] = image[better], size[better]
        tail = _tail(image)
        going = residuals[rows] > np.maximum(aim[rows], np.minimum(tail / 100, 10 * tail**2))
        going &= idle[rows] < np.where(residuals[rows] < 1e-13, 3, DEPTH)
        if not going.any():
            break
        x = mixer(image, residual)
        if 2 * going.sum() <= len(rows):
            rows, x = rows[going], x[going]
            frame.keep(going)
            mixer.keep(going)
    return moments, residuals


def level(
    equation: IntegralEquation,
    z: Complex,
    centres: tuple[Complex, Complex],
    start: Complex,
    aim: Real,
    check: Callable[[], None],
) -> Level:
    """Solve with as many moments as `start` has, about the centres of messages and of nodes."""
    (sigma, root), size = centres, start.shape[1]
    frame = Frame(equation, z, sigma, sigma, size)
    moments, residual = settle(equation, copy(frame), start, aim, check)
    if (abs(root - sigma) < 0.3 * sigma.real).all():
        root = sigma
    else:
        frame = Frame(equation, z, sigma, root, size)
    series = frame.coefficients(equation.integrand(frame.waves, frame.phi(moments)))
    value = -1j / root * (series * turns(root, size)).sum(axis=1)
    series /= np.fmax(1, abs(value))[:, None]  # Unlike the moments, these carry the size of G.
    return Level(moments, value, np.maximum(_tail(moments), _tail(series)), residual)
