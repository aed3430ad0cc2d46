"""The integral equation in a Laguerre basis, which is small where the messages form one cloud.

About a centre sigma, zeta = (a - sigma)/(a + conj sigma) is in the unit disc. If M_n = E zeta**n,

    psi(t) = exp(-sigma t) sum of (M_n - M_(n+1)) L_n(2t Re sigma).

Inverting a rotates the disc about its centre, so phi is the same series about 1/sigma, with M_n
times (-conj sigma/sigma)**n. The M_n are the unknowns, and how far they have fallen by the end of
the basis shows whether it is large enough.

All messages share one centre, and each weight takes a matrix of its own for phi(w**2 t). Arrays
have an axis for the points, one for the messages or edges, and one for n or t.
"""

from collections import defaultdict
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from functools import cache

import numpy as np

from analytic.core.arrays import Complex, Real
from analytic.ensemble.equations.equation import IntegralEquation
from analytic.ensemble.solvers.anderson import PROGRESS, STALL_AT_ROUNDING, Mixer

#: Past this, exp(-x/4) underflows among the nodes. The other basis is quicker well before.
MOST_FUNCTIONS = 512
#: The most different weights that are served.
MOST_WEIGHTS = 8
#: The iterates that Anderson mixing keeps, and the most steps in one basis. Heuristic.
DEPTH, STEPS = 10, 60
#: A residual below this may be rounding alone, so a stall there ends the iteration sooner.
NEAR_ROUNDING = 1e-13
#: A solution whose residual is above this is no start for a larger basis. The unknowns are below 1.
USABLE = 0.1
#: The error of G is taken to fall as the tail of the moments does, to within this heuristic factor.
FALL_MARGIN = 30
#: Nodes use the basis of the messages if their centres differ by less than this share of Re sigma.
SAME_CENTRE = 0.3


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


def real_product(values: Complex, matrix: Real) -> Complex:
    """values @ matrix, for one matrix or one for each point, without making it complex."""
    parts = np.concatenate([values.real, values.imag], axis=1)
    found = parts @ matrix if matrix.ndim == 3 else parts.reshape(-1, len(matrix)) @ matrix
    found = found.reshape(len(values), 2, *values.shape[1:])
    return found[:, 0] + 1j * found[:, 1]


def squared_weights(equation: IntegralEquation) -> dict[float, Real]:
    """Each w**2, with its share in each of the edges. It is empty if they are too many."""
    found = defaultdict[float, Real](lambda: np.zeros((len(equation.edges), 1)))
    for row, (_, weights) in enumerate(equation.edges):
        for w, share in weights.atoms:
            found[w * w][row] += share
        if weights.laws or len(found) > MOST_WEIGHTS:
            return {}
    return found


class Basis:
    """The nodes t about one centre, and the way to phi there from moments about `sigma`."""

    def __init__(
        self, equation: IntegralEquation, z: Complex, sigma: Complex, centre: Complex, size: int
    ) -> None:
        x, self.projection = gauss_rule(size)
        t, inverse = x / (2 * centre.real[:, None, None]), 1 / sigma[:, None, None]
        self.messages = [edge.message for edge in equation.edges]
        #: For each weight, a matrix and the factor that follows it.
        self.terms = []
        for square, shares in squared_weights(equation).items():
            matrix = _half_damped(size, (2 * square * t * inverse.real)[:, 0]).transpose(1, 0, 2)
            inward = np.exp(-1j * square * t * inverse.imag) * matrix[:, :1] * shares
            self.terms.append((matrix, inward))
        self.phases = phases(sigma, size + 1)
        self.outward = np.exp(1j * t * centre.imag[:, None, None])
        self.waves = equation.waves(z[:, None, None], t)

    def keep(self, rows: np.ndarray) -> None:
        """Drop the other points."""
        self.terms = [(matrix[rows], inward[rows]) for matrix, inward in self.terms]
        self.phases, self.outward = self.phases[rows], self.outward[rows]
        self.waves = self.waves.at(rows)

    def phi(self, moments: Complex) -> Complex:
        """phi at the nodes, from M_1 to M_N. The last is taken as 0, which makes phi(0) = 1."""
        rotated = np.repeat(self.phases, len(self.messages), axis=1)
        rotated[..., 1:] *= moments[:, self.messages]
        rotated[..., -1] = 0
        series = rotated[..., :-1] - rotated[..., 1:]
        first, *rest = (inward * real_product(series, matrix) for matrix, inward in self.terms)
        return clipped_to_disc(sum(rest, first))

    def coefficients(self, values: Complex) -> Complex:
        """The series about the centre of a function that is given at the nodes."""
        return real_product(values * self.outward, self.projection)


def phases(sigma: Complex, size: int) -> Complex:
    """(-conj sigma/sigma)**n for n < size."""
    return np.exp(1j * np.outer(np.angle(-sigma.conj() / sigma), np.arange(size)))[:, None]


def clipped_to_disc(phi: Complex) -> Complex:
    """A true phi lies in the unit disc. An early iterate may not, and is pulled back in place."""
    size = phi.real**2 + phi.imag**2
    if (over := size > 1).any():
        phi[over] /= np.sqrt(size[over])
    return phi


def _largest(values: Complex, shares: Real) -> Real:
    """The largest of each message, in the root mean square over the messages."""
    return np.asarray(np.sqrt(abs(values).max(axis=-1) ** 2 @ shares))


def _tail(moments: Complex, shares: Real) -> Real:
    """Of the last eighth, since any single one may be near 0."""
    return _largest(moments[..., -max(4, moments.shape[-1] // 8) :], shares)


@dataclass
class BasisSolution:
    """What one size of basis found at each point."""

    moments: Complex
    value: Complex  #: G
    tail: Real  #: the size of the last moments
    residual: Real

    def next_start(self) -> Complex:
        """The moments, or 0 where the iteration failed."""
        return np.where(self.residual[:, None, None] < USABLE, self.moments, 0)


def _truncation_floor(tail: Real) -> Real:
    """A residual that is lost beside the error from a tail of this size. The factors are heuristic.

    The moments decay geometrically, so twice the basis has about the square of the tail. A residual
    near that square makes as good a start for it as can be had.
    """
    return np.minimum(tail / 100, 10 * tail**2)


def _iterate(
    equation: IntegralEquation,
    basis: Basis,
    start: Complex,
    target: Real,
    check: Callable[[], None],
) -> tuple[Complex, Real]:
    """Iterate until each residual is below its target, or below what the basis cannot hold."""
    moments, residuals = start.copy(), np.full(len(start), np.inf)
    rows, x, mixer = np.arange(len(start)), start, Mixer(len(start), start[0].size, DEPTH)
    stalled = np.zeros(len(start))
    for _ in range(STEPS):
        check()
        image = 1 - np.cumsum(basis.coefficients(equation.psi(basis.waves, basis.phi(x))), axis=2)
        residual = image - x
        size = _largest(residual, equation.shares)
        better = size < residuals[rows]
        stalled[rows] = np.where(size < PROGRESS * residuals[rows], 0, stalled[rows] + 1)
        moments[rows[better]], residuals[rows[better]] = image[better], size[better]
        floor = _truncation_floor(_tail(image, equation.shares))
        active = residuals[rows] > np.maximum(target[rows], floor)
        allowed = np.where(residuals[rows] < NEAR_ROUNDING, STALL_AT_ROUNDING, DEPTH)
        active &= stalled[rows] < allowed
        if not active.any():
            break
        x = mixer(image, residual)
        if 2 * active.sum() <= len(rows):  # Dropping rows copies the matrices.
            rows, x = rows[active], x[active]
            basis.keep(active)
            mixer.keep(active)
    return moments, residuals


def solve(
    equation: IntegralEquation,
    z: Complex,
    centres: tuple[Complex, Complex],
    start: Complex,
    target: Real,
    check: Callable[[], None],
) -> BasisSolution:
    """Solve with as many moments as `start` has, about the centres of messages and of nodes."""
    (sigma, root), size = centres, start.shape[2]
    basis = Basis(equation, z, sigma, sigma, size)
    moments, residual = _iterate(equation, copy(basis), start, target, check)
    if (abs(root - sigma) < SAME_CENTRE * sigma.real).all():
        root = sigma
    else:
        basis = Basis(equation, z, sigma, root, size)
    series = basis.coefficients(equation.integrand(basis.waves, basis.phi(moments)))
    value = -1j / root * (series * phases(root, size)).sum(axis=(1, 2))
    series /= np.fmax(1, abs(value))[
        :, None, None
    ]  # Unlike the moments, these carry the size of G.
    tail = np.maximum(_tail(moments, equation.shares), _tail(series, np.ones(1)))
    return BasisSolution(moments, value, tail, residual)
