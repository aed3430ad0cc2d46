"""The integral equation by a plain quadrature (Nyström's method), for many points at once.

    phi(t) = 1 - integral over s > 0 of sqrt(t/s) J_1(2 sqrt(t s)) psi(s).

The rule is the trapezoid rule in a variable that follows the waves: like log t where hubs and power
laws lie, like sqrt(t) for the kernel, and like t for exp(ixt). It needs some twenty times fewer
nodes than the grid in log t, and `hankel` takes its sums. It serves no weights, and no eps of 0.

There are two sets of nodes, each halfway between those of the other, and a step goes there and
back. Their leading errors are opposite, so the difference of their values of G shows those. A wave
that is aliased in s and in t alike has the same sign in both. It has the other sign in a step from
the first set to itself, so that step is taken once, as a second check.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from analytic.core.arrays import Complex, Real
from analytic.ensemble.equations.equation import IntegralEquation
from analytic.ensemble.solvers.anderson import Mixer
from analytic.ensemble.solvers.laguerre import clipped_to_disc

#: The shares of the nodes that are even in log t, in sqrt(t) and in t. Heuristic.
SHARES = np.array([0.15, 0.45, 0.4])
#: The iterates that are mixed, and the most steps. Heuristic.
DEPTH, STEPS = 8, 30


class Rule:
    """Two sets of `size` nodes from exp(-span) top to top, and the kernel between them."""

    def __init__(self, size: int, span: int, top: float) -> None:
        from analytic.ensemble.solvers import hankel  # SciPy is slow to import.

        wanted, u = (np.arange(size) + np.array([[0.25], [0.75]])) / size, np.zeros((2, size))
        for _ in range(span + 10):  # Newton's method, which falls by at least 1 while it is far.
            root = np.exp(u / 2)
            slope = SHARES[0] / span + SHARES[1] * root / 2 + SHARES[2] * root**2
            share = SHARES[0] * (1 + u / span) + SHARES[1] * root + SHARES[2] * root**2
            u -= (share - wanted) / slope
        self.t = top * np.exp(u)
        self.weights, self.hankel = self.t / (slope * size), hankel.sums(self.t)
        #: The weights of a residual of psi, which bound its effect on phi and on G.
        self.norm = self.weights[0] * (1 + 1 / (self.t[0] + 40 / top))

    def phi(self, source: int, target: int, psi: Complex) -> Complex:
        """At one set of nodes, from psi at another."""
        terms = psi * (self.weights[source] / self.t[source])
        return clipped_to_disc(1 - self.hankel(source, target, terms))


#: A rule is kept for other points and later calls. It takes 10 MB, or 700 bytes a node.
rule = lru_cache(maxsize=8)(Rule)


def solve(
    equation: IntegralEquation,
    z: Complex,
    g: Complex,
    rule: Rule,
    target: float,
    check: Callable[[int], None],
) -> tuple[Complex, Real, Real]:
    """G, the error of the quadrature and the residual, starting from the mean messages g.

    `check` is told the number of points before each step.
    """
    messages = [edge.message for edge in equation.edges]
    there, back = (equation.waves(z[:, None, None], t[None, None]) for t in rule.t[::-1])
    start = np.exp(-1j * g[:, None, None] * rule.t[0]).repeat(len(messages), axis=1)
    psi, rows = equation.psi(back, start), np.arange(len(z))
    mixer, found = Mixer(len(z), psi[0].size, DEPTH), np.full((3, len(z)), np.inf, complex)
    for step in range(1, STEPS + 1):
        check(len(rows))
        far = rule.phi(0, 1, psi)[:, messages]
        near = rule.phi(1, 0, equation.psi(there, far))[:, messages]
        image = equation.psi(back, near)
        residual = image - psi
        size = abs(residual) @ rule.norm @ equation.shares
        if (done := ~(size > target) | (step == STEPS)).any():
            one = equation.integrand(there.at(done), far[done])[:, 0] @ rule.weights[1]
            other, third = (
                equation.integrand(back.at(done), phi)[:, 0] @ rule.weights[0]
                for phi in (near[done], rule.phi(0, 0, image[done])[:, messages])
            )
            aliased = abs(one - other) + abs(third - other)
            found[:, rows[done]] = -0.5j * (one + other), aliased, size[done]
            if done.all():
                break
            rows, there, back = rows[~done], there.at(~done), back.at(~done)
            image, residual = image[~done], residual[~done]
            mixer.keep(~done)
        psi = mixer(image, residual * np.sqrt(rule.norm))
    return found[0], found[1].real, found[2].real
