"""An integral equation with a tolerance, and the grids and quadratures that this calls for."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analytic import limits
from analytic.core.aliases import Operand
from analytic.core.arrays import Complex, Real
from analytic.core.caching import cached_property
from analytic.ensemble.equations.equation import IntegralEquation
from analytic.ensemble.equations.mixture import ONE
from analytic.ensemble.equations.scales import Scales
from analytic.ensemble.solvers import mellin
from analytic.ensemble.solvers.budget import Budget

#: Grids of up to this many points, all messages together, run on every core. It is also the limit
#: on the real axis.
SHARED_GRID = 2**17
#: The line Re s of the Mellin transforms, and that for Cauchy weights, which need 0 < Re s < 1/2.
LINE, HEAVY_LINE = 1 / 2, 1 / 8
#: A share of leaves below this is lost in rounding.
NO_LEAVES = 1e-15
#: The fewest and the most nodes of a quadrature.
FEWEST_NODES, MOST_NODES = 128, 2**17
#: No quadrature is tried below this eps.
LEAST_EPS = 1e-6
#: The nodes for each unit of t that the kernel needs, and those for each radian of exp(ixt).
#: They are measured, for the `SHARES` of the rule.
NODES_PER_TIME, NODES_PER_RADIAN = 0.6, 0.23
#: The share of the tolerance that is left to the two ends of a quadrature.
CUT_SHARE = 0.25


@dataclass(frozen=True)
class EnsembleProblem:
    """An equation, and the error that is allowed in G."""

    equation: IntegralEquation
    tolerance: float
    budget: Budget | None = None

    @property
    def has_leaves(self) -> bool:
        """Whether some messages are atoms."""
        return self.equation.leaves > NO_LEAVES

    @cached_property
    def scales(self) -> Scales:
        return Scales(self.equation)

    def gain(self, eps: Operand) -> Operand:
        """How much more an error in the messages moves a local G, whose nodes may be hubs.

        It comes by each edge, times |G|**2, which is at most 1/eps**2.
        """
        ratio = self.scales.degree / float(self.equation.stubs.sum())
        return np.maximum(1, ratio / np.maximum(1, eps) ** 2)

    @property
    def limits(self) -> tuple[int, int]:
        """The largest grid that runs on every core, and the largest of all."""
        rows = 2 ** (len(self.equation.edges) - 1).bit_length()
        return SHARED_GRID // rows, limits.ENSEMBLE_BASIS // rows

    def charging(self, seconds: float, check: Callable[[], None]) -> Callable[[], None]:
        """The check before each step of an iteration, with the cost of that step."""

        def charged() -> None:
            check()
            if self.budget:
                self.budget.spend(seconds)

        return charged

    def span(self, z: complex) -> tuple[int, float]:
        """The range of log t, and its top. What wraps round the grid stays below the tolerance.

        At large t, psi falls at least as exp(-eps t), which sets the top. On the real axis a small
        rate stands in for eps. At small t, what `mellin` transforms falls as t**(1/2 + exponent),
        which sets the range. To that are added the scales that a can take: from eps to 1/eps, the
        mean degree, the largest weight and |z|. With Cauchy weights, Phi leaves 1 only as t**(1/2).
        The range is rounded up to an even number, so that points share grids.
        """
        scales, e_folds = self.scales, max(14, -math.log(self.tolerance))
        slowest = scales.slope * min(1, max(z.imag, 1e-4 if z.real or not z.imag else 1e-9))
        sizes = (1 + scales.degree) ** 2 * max(1, scales.heaviest) ** 3 / slowest**2
        decay = max(0.8, 1 / (0.5 + scales.exponent), scales.heavy / (0.5 - HEAVY_LINE))
        span = e_folds * decay + math.log(sizes * max(1, abs(z) + scales.energy))
        return 2 * math.ceil(span / 2 + 2), math.log((e_folds + 20) / slowest)

    def grid(self, z: complex, size: int) -> mellin.LogGrid:
        """That of this size for the point z."""
        line = HEAVY_LINE if self.scales.heavy else LINE
        return mellin.grid(size, *self.span(z), line, self.equation.edges)

    def highest_frequency(self, z: complex) -> float:
        """The fastest oscillation in t that is damped by eps alone."""
        scales = self.scales
        return abs(z.real) + scales.energy + scales.matrix.edge * scales.degree * scales.square**0.5

    def least_grid(self, z: complex, g: complex) -> float:
        """A size that is rather too small, given the mean message g.

        In log t, exp((ix - damping) t) has the frequency x t, which is x/damping by the time that
        it decays. The size is that times the range. A leaf is damped by eps alone, and any other
        node by its incoming messages too. What a grid leaves unresolved enters G squared, so
        leaves may be ignored if the square of their share is near the tolerance.
        """
        rare = self.equation.leaves**2 < 100 * self.tolerance
        damping = z.imag + self.scales.damping + (abs(g.imag) / 4 if rare else 0)
        frequency = max(abs(z.real), self.highest_frequency(z) / 3, 1e-4)
        return self.span(z)[0] * frequency / (damping + 1e-300)

    def rule_range(self, eps: float) -> tuple[int, float]:
        """The range of log t for a quadrature, and the top of t.

        The integrand is below exp(-eps t), so beyond the top it holds exp(-eps top)/eps. Below the
        bottom it holds that bottom. A leaf passes on the same error in phi as t/eps at most. High
        above the axis G is small, and what is cut off shrinks with it.
        """
        allowed = CUT_SHARE * self.tolerance / self.gain(eps) / max(1, eps)
        top = math.log(2 + 2 / (allowed * eps)) / eps
        top = 2 ** (math.ceil(8 * math.log2(top)) / 8)  # Rounded, so that calls share rules.
        return math.ceil(max(10, math.log(20 * top / (allowed * min(1, eps) ** 2)))), top

    @staticmethod
    def rule_above(nodes: Real | float) -> Real:
        """The next size of quadrature. They grow by the root of 2."""
        return np.floor(2 ** (np.ceil(2 * np.log2(np.fmax(nodes, FEWEST_NODES))) / 2))

    def rule_sizes(self, z: Complex) -> Real:
        """The first quadrature to try at each point; inf if weights or eps allow none."""
        sizes = np.full(len(z), np.inf)
        if {edge.weights for edge in self.equation.edges} == {ONE}:
            for eps in np.unique(z.imag[z.imag > LEAST_EPS]).tolist():
                (span, top), at = self.rule_range(eps), z.imag == eps
                frequency = abs(z.real[at]) + self.scales.energy + 0.5
                sizes[at] = (
                    top * np.maximum(NODES_PER_TIME, NODES_PER_RADIAN * frequency) + 4 * span
                )
        return self.rule_above(sizes)

    def sufficient_eps(self, z: complex) -> float:
        """An eps to suggest where z failed, which is well above its own.

        To follow every oscillation until it is below the tolerance takes a grid of about
        span * e_folds * frequency/eps points. This eps makes that half of the largest grid.
        """
        e_folds = max(5, -math.log(self.tolerance))
        span = self.span(complex(z.real, max(z.imag, 1e-4)))[0]
        resolved = 2 * span * e_folds * self.highest_frequency(z) / self.limits[1]
        return max(4 * z.imag, 1e-3, resolved)
