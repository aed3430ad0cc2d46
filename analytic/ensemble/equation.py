"""The integral equation for the distribution of the messages (Rodgers and Bray), for each matrix.

A message is g = 1/(D - sum of the incoming messages), where D depends on z and on the degree d of
its sender. For the adjacency matrix D = z, and this is the paper's Eq. (9) for g = z h.
Write g = -i/a, so that Re a > 0, and

    psi(t) = E exp(-t a),    phi(t) = E exp(-t/a).

Incoming messages are independent, so psi is the mean over degrees of exp(iDt) phi**(d - 1). That
is this file. The way back from psi to phi is a Hankel transform, which `laguerre` and `mellin`
each carry out.
"""

from dataclasses import dataclass

import numpy as np
from flint import arb

from analytic.core.aliases import Operand
from analytic.core.arrays import Complex, Real
from analytic.core.caching import cached_property
from analytic.core.matrices import Matrix
from analytic.ensemble.generating import Generating, in_floats
from analytic.ensemble.series import Array
from analytic.models import Model

#: exp(iDt) for degree 0, and its factor for each edge. None stands for 1.
Waves = tuple[Operand, Operand]
#: The damped steps of Eq. (19) that place a basis. They need not converge.
ROUGH_STEPS = 25


@dataclass(frozen=True)
class IntegralEquation:
    """One ensemble and one matrix. Isolated nodes are left out of it.

    For the normalised Laplacian, z is measured from 1, about which the rest is even.
    """

    generating: Generating
    matrix: Matrix

    @cached_property
    def isolated(self) -> float | arb:
        """The share of nodes with no edge."""
        zero = np.array([0 * self.generating.mean])
        return self.generating.nodes(zero if zero.dtype == object else zero + 0j)[0].real

    @cached_property
    def leaves(self) -> float:
        """The share of the ends of edges that are at a node of degree 1."""
        return float(self.generating.edges(np.zeros(1, complex))[0].real)

    @cached_property
    def exponent(self) -> float:
        """The power of 1 - s with which G_1 leaves 1. A heavy tail brings it below 1."""
        near, far = 1 - self.generating.edges(1 - np.array([1e-8, 1e-4], complex)).real
        return float(np.clip(np.log(far / near) / np.log(1e4), 0, 1)) if far > near > 1e-12 else 1

    def waves(self, z: Operand, t: Array) -> Waves:
        """The factors of exp(iDt), which stay the same throughout an iteration."""
        node, edge = (None if d is None else np.exp(t * (1j * d)) for d in self.matrix.terms(z))
        return node, edge

    def psi(self, waves: Waves, phi: Array) -> Array:
        """E exp(-t a) for a message, from phi at the same t: Eq. (9), in distribution."""
        node, edge = waves
        if edge is None:
            return node * self.generating.edges(phi)
        psi = edge * self.generating.edges(edge * phi)
        return psi if node is None else node * psi

    def integrand(self, waves: Waves, phi: Array) -> Array:
        """The function of t whose integral from 0 to infinity is i G(z), as in Eq. (13)."""
        node, edge = waves
        if node is None:  # The resolvent of a node is d/(D - sum), and d p_d = c q_(d-1).
            return self.psi(waves, phi) * phi * self.generating.mean
        return node * (self.generating.nodes(phi if edge is None else edge * phi) - self.isolated)

    def width(self, z: Complex, g: Complex) -> Real:
        """About the half-width of the narrowest peak that a rare degree adds, given the mean g."""
        fewest = max(1, self.generating.coarse[0][0] / 4)
        return np.clip(z.imag + fewest * abs(g.imag), 1e-5, 1)

    def _diagonal(self, z: Complex, degrees: Real) -> Array:
        """D for each point and each degree."""
        node, edge = (0 if d is None else d for d in self.matrix.terms(z[:, None]))
        return node + edge * degrees

    def centres(self, z: Complex) -> tuple[Complex, Complex, Complex]:
        """Roughly where a lies for a message and for a node, and the mean message.

        These come from the degree-based equation, Eq. (19), a little above z. A centre is the point
        that makes the mean cosh of the hyperbolic distance to the cloud least. It then leans
        towards -iD of the lowest degree, on whose side lie the rare messages that set the size of a
        basis. The factors here are heuristic: any centre is valid, and a good one saves work.
        """
        k, q = self.generating.coarse
        own = self._diagonal(z, k + 1)
        lifted = own + 0.01j * np.sqrt(1 + k @ q)
        g = np.full((len(z), 1), -1j / np.sqrt(1 + k @ q))
        for _ in range(ROUGH_STEPS):
            each = 1 / (lifted - k * g)
            g = (g + (each @ q)[:, None]) / 2
        variance = (abs(each - g) ** 2 @ q)[:, None]

        def centre(terms: Real, shares: Real) -> Complex:
            a = -1j * (own - terms * g)
            a.real = np.maximum(a.real, 1e-9)
            weights = shares / a.real
            weights /= weights.sum(axis=1, keepdims=True)
            middle = (weights * a).sum(axis=1)
            spread = (weights * (abs(a - middle[:, None]) ** 2 + terms * variance)).sum(axis=1)
            height = np.sqrt(middle.real**2 + spread)
            most = np.minimum(0.6 * height, 2 * np.sqrt(spread))
            lean = np.clip(0.4 * (-own[:, 0].real - middle.imag), -most, most)
            return height + 1j * (middle.imag + lean)

        return centre(k, q), centre(k + 1, q / (k + 1)), g[:, 0]


def equation_of(model: Model) -> IntegralEquation:
    """The equation of a model, in floats."""
    return IntegralEquation(in_floats(model.degrees, model.poisson_edges), model.operator)
