"""Roughly where the messages lie, as if there were one kind of stub. This places the bases.

Any placement is valid, and a good one saves work. So the factors here are heuristic.
"""

import numpy as np

from analytic.core.arrays import Complex, Real
from analytic.ensemble.equations.equation import Class, IntegralEquation
from analytic.ensemble.equations.generating import Generating
from analytic.ensemble.equations.mixture import Mixture
from analytic.structure.disorder import Cauchy

#: The damped steps of Eq. (19) that place a basis. They need not converge.
ROUGH_STEPS = 25
#: The mass of a continuous distribution that lies beyond what is taken as its largest value.
RARE = 1e-3


def _exponent(count: Generating) -> float:
    """The power of 1 - s with which G_1 leaves 1. A heavy tail brings it below 1."""
    near, far = 1 - count.edges(1 - np.array([1e-8, 1e-4], complex)).real
    return float(np.clip(np.log(far / near) / np.log(1e4), 0, 1)) if far > near > 1e-12 else 1


def _coarse(equation: IntegralEquation, classes: tuple[Class, ...]) -> Real:
    """Rows of excess degrees, energies and shares of the edges, for a few groups of these nodes."""
    columns, kinds = [], equation.stubs / equation.stubs.sum()
    for group in classes:
        degree = sum(count.generating.mean for count in group.counts)
        energies, shares = group.energies.coarse()
        for kind, count, share in group.counts:
            k, q = count.coarse
            both = np.outer(q, kinds[kind] * share * shares)
            parts = np.broadcast_arrays((k + (degree - count.mean))[:, None], energies, both)
            columns.append(np.reshape(parts, (3, -1)))
    return np.concatenate(columns, axis=1)


class Scales:
    """The sizes in one equation."""

    def __init__(self, equation: IntegralEquation) -> None:
        self.matrix, classes = equation.matrix, equation.classes
        self.excess, self.energies, self.shares = senders = _coarse(equation, classes)
        self.roots = _coarse(equation, equation.chosen) if equation.chosen else senders
        chosen = (sum(c.generating.mean for c in group.counts) for group in equation.chosen or ())
        self.degree = float(max([equation.stubs.sum(), *chosen]))
        self.exponent = min(_exponent(c.generating) for group in classes for c in group.counts)
        tables = [edge.weights for edge in equation.edges]
        moments = [w ** np.array([[1], [2], [4]]) @ p for w, p in map(Mixture.coarse, tables)]
        #: The means of w, w**2 and w**4.
        self.weight, self.square, self.fourth = equation.edge_shares @ moments
        self.heaviest = max(abs(end) for table in tables for end in table.ends(RARE))
        #: The least factor of z in a message. In the normalised Laplacian that is a weight.
        self.slope = min(table.atoms[0][0] for table in tables) if self.matrix.normalised else 1
        #: Whether the weights have no mean, as Cauchy's.
        self.heavy = any(isinstance(law, Cauchy) for table in tables for law, _ in table.laws)
        self.energy = float(abs(self.energies).max())
        #: The rate at which continuous energies damp psi, if every node has them.
        self.damping = min(
            0.0 if c.energies.atoms else min(law.damping for law, _ in c.energies.laws)
            for c in classes
        )

    def width(self, z: Complex, g: Complex) -> Real:
        """About the half-width of the narrowest peak that a rare degree adds, given the mean g."""
        fewest = max(1, self.excess.min() / 4)
        return np.clip(z.imag + self.damping + fewest * abs(g.imag), 1e-5, 1)

    def centres(self, z: Complex) -> tuple[Complex, Complex, Complex]:
        """Roughly where a lies for a message and for a node, and the mean of w**2 g.

        These come from the degree-based equation, Eq. (19), a little above z. A centre is the point
        that makes the mean cosh of the hyperbolic distance to the cloud least. It then leans
        towards -iD of the lowest degree, on whose side lie the rare messages that set the size of a
        basis.
        """
        k, q = self.excess, self.shares
        node, edge = (0 if d is None else d for d in self.matrix.terms(z[:, None]))

        def diagonal(excess: Real, energies: Real) -> Complex:
            return node + edge * self.weight * (excess + 1) - energies + 1j * self.damping

        lifted = diagonal(k, self.energies) + 0.01j * np.sqrt(1 + k @ q)
        g = np.full((len(z), 1), -1j / np.sqrt(1 + k @ q))
        for _ in range(ROUGH_STEPS):
            each = self.square / (lifted - k * g)
            g = (g + (each @ q)[:, None]) / 2
        uneven = max(0, self.fourth / (self.square**2 or 1) - 1)
        variance = ((abs(each - g) ** 2 + uneven * abs(each) ** 2) @ q)[:, None]

        def centre(k: Real, energies: Real, terms: Real, shares: Real) -> Complex:
            own = diagonal(k, energies)
            lowest = own[:, k == k.min()].real.mean(axis=1)
            a = -1j * (own - terms * g)
            a.real = np.maximum(a.real, 1e-9)
            weights = shares / a.real
            weights /= weights.sum(axis=1, keepdims=True)
            middle = (weights * a).sum(axis=1)
            spread = (weights * (abs(a - middle[:, None]) ** 2 + terms * variance)).sum(axis=1)
            height = np.sqrt(middle.real**2 + spread)
            most = np.minimum(0.6 * height, 2 * np.sqrt(spread))
            lean = np.clip(0.4 * (-lowest - middle.imag), -most, most)
            return height + 1j * (middle.imag + lean)

        sent, (k, energies, q) = centre(k, self.energies, k, q), self.roots
        return sent, centre(k, energies, k + 1, q / (k + 1)), g[:, 0]
