"""The distribution function of a spectrum, its inverse, and integrated moments, in floats.

Everything is built on the mass of the half line from 0 to y. For an even spectrum that counts half
of any atom at 0.
"""

from math import comb

import numpy as np

from analytic.core.arrays import Complex, Mask, Real
from analytic.core.precision import in_floats, to_mpfr
from analytic.errors import NotConverged
from analytic.numeric import evaluate
from analytic.numeric.cells import RESOLUTION, HalfLineCells
from analytic.numeric.solvers import Solver, solver_of


class Contour:
    """Bands without end, through F(x) = 1/2 + (1/pi) integral of Re G(x + it) dt.

    In log t the integrand is analytic in a strip, so the trapezoid rule converges exponentially.
    It has the `mass` and the `position` of `Cells`.
    """

    #: The strip has the half width pi/2, so the error is about exp(-pi**2/STEP) = 6e-13.
    STEP = 0.35
    #: The integrand falls as t towards 0 and as 1/t far up, so it is cut at |log t| = 30, where
    #: 1e-13 is left. With a mean of 0 it falls as 1/t**2, and about half of that reach is enough.
    REACH, REACH_EVEN = 30, 16
    #: While the integrand is above the first, so many heights more are taken, down to the last.
    SETTLED, FURTHER, LOWEST = 1e-11, 12, 1e-55
    #: The mass at 0 is z G(z) at this height, if that is above the error of floats. A density rho
    #: adds only pi rho times the height.
    ATOM_HEIGHT = 1e-25
    #: From this x on the whole mass counts. Up to it, the heights stay below `arrays.LARGEST`.
    FAR = 1e30
    #: Points at once: with some 130 to 170 heights each, they make about one `evaluate.CHUNK`.
    BLOCK = 128
    #: A quantile's level is met to this, which is about the error of the rule.
    LEVEL_TOLERANCE = 1e-13
    #: The bracket of a quantile doubles at most so often, to 1e24 times the scale.
    MOST_DOUBLINGS = 80
    #: A quantile this close to an atom, as a share of its position, is on it: some 50 roundings.
    ON_ATOM = 1e-14

    def __init__(self, solver: Solver, reach: float) -> None:
        """No mass lies beyond `reach`."""
        equation, self.reach = solver.problem.equation(), min(reach, self.FAR)
        self.solver, self.sides = solver, 2 if solver.problem.even else 1
        self.scale = np.sqrt(equation.q.typical)
        top = self.REACH_EVEN if self.sides == 2 else self.REACH
        self.heights = np.exp(np.arange(-self.REACH, top, self.STEP))
        found = solver.atoms(evaluate.FLOAT_BITS) if self.sides == 2 else [self._at_zero()]
        self.atoms = [(float(position), float(mass)) for position, mass in found]
        self.rest = 1 - sum(mass for _, mass in self.atoms)

    def _at_zero(self) -> tuple[float, float]:
        z = np.array([1j * self.ATOM_HEIGHT])
        mass = (z * self.solver.with_floats("cauchy_transform", z)).real[0]
        return 0, mass if mass > evaluate.TOLERANCE else 0

    def _scaled(self, x: Real, heights: Real) -> Complex:
        """t G(x + it), less `atoms`. A Cauchy density is taken out too, to shorten the sum."""
        width = x[:, None] + self.scale
        z = x[:, None] + 1j * width * heights
        g = self.solver.with_floats("cauchy_transform", z.ravel()).reshape(z.shape)
        g -= sum(mass / (z - at) for at, mass in self.atoms) + self.rest / (z + 1j * width)
        return np.asarray(g * z.imag)

    def _integral(self, x: Real) -> Real:
        """pi times the mass up to x, less the Cauchy part. An atom at x itself shows as -i mass.

        Near an atom or a divergence the integrand has not fallen at the usual cut, so it goes on.
        """
        values = self._scaled(x, self.heights)
        total, last = self.STEP * values.real.sum(axis=1), values[:, 0].copy()
        going, heights = np.flatnonzero(abs(last) > self.SETTLED), self.heights[:1]
        while len(going):
            heights = heights[-1] * np.exp(-self.STEP * np.arange(1, self.FURTHER))
            if heights[-1] < self.LOWEST:
                raise NotConverged(f"the cdf did not settle at {x[going[0]]:g}", "use truncate")
            values = self._scaled(x[going], heights)
            total[going] += self.STEP * values.real.sum(axis=1)
            change, last[going] = values[:, -1] - 1j * values[:, 0].imag, values[:, -1]
            going = going[abs(change) > self.SETTLED]
        return np.asarray(total - np.pi / 2 * last.imag)

    def _smooth(self, y: Real) -> Real:
        """The mass in (0, y] without `atoms`, for y > 0."""
        parts = np.array_split(y, 1 + len(y) // self.BLOCK)
        result = np.concatenate([self._integral(part) if len(part) else part for part in parts])
        result += self.rest * np.arctan(y / (y + self.scale))
        below = self.rest * (1 / self.sides - 1 / 2)
        return np.clip(result / np.pi + below, 0, self.rest / self.sides)

    def mass(self, y: Real, closed: Mask | bool) -> Real:
        result, inside = (y > 0) * self.rest / self.sides, (y > 0) & (y < self.reach)
        result[inside] = self._smooth(y[inside])
        for at, mass in (atom for atom in self.atoms if atom[0] >= 0):
            result += np.where(closed, y >= at, y > at) * mass / (1 if at else self.sides)
        return np.where(y < self.FAR, result, 1 / self.sides)

    def position(self, share: Real, least: Mask) -> Real:
        from scipy.optimize.elementwise import bracket_root, find_root  # They are slow to import.

        y, inside = np.zeros(len(share)), share > self.mass(np.zeros(1), True)
        if (ends := share == 1 / self.sides).any():
            y[ends], inside = max(self._edge(1), *(at for at, _ in self.atoms), 0), inside & ~ends
        if self.sides == 1 and self.rest == 1 and not share.all():
            y[share == 0] = self._edge(-1)
        if inside.any():

            def miss(y: Real, target: Real) -> Real:
                return self.mass(y, True) - target

            target = (share[inside],)
            bracket = bracket_root(
                miss, 0.0, self.scale, xmin=0.0, args=target, maxiter=self.MOST_DOUBLINGS
            ).bracket
            found = find_root(
                miss, bracket, args=target, tolerances={"fatol": self.LEVEL_TOLERANCE}
            )
            if not found.success.all():
                raise NotConverged("a quantile lies too far in the tail for floats", "use truncate")
            y[inside] = found.x
        for at, _ in self.atoms:
            y[abs(y - at) <= self.ON_ATOM * at] = at
        return y

    def _edge(self, side: int) -> float:
        if side > 0 and not self.solver.measures.bounded:
            return np.inf
        return float(self.solver.outer_edge(side, evaluate.FLOAT_BITS))


class Cumulative:
    """`cdf`, `ppf` and `moment` of any spectrum."""

    @in_floats
    def __init__(self, whole: Solver) -> None:
        measures, solver = whole.measures, solver_of(whole.problem.measures)
        self.even = solver.problem.even
        self.centre, self.isolated_mass = (
            float(to_mpfr(v)) for v in (measures.centre, measures.isolated_mass)
        )
        reach = self.centre or np.inf  # A spectrum that is even about a centre above 0 starts at 0.
        self.half = HalfLineCells(solver) if solver.has_bands else Contour(solver, reach)

    def _inner(self, x: Real) -> Real:
        y = x - self.centre
        if not self.even:
            return np.where(y < 0, 0, self.half.mass(np.maximum(y, 0), y >= 0))
        return 0.5 + np.where(y < 0, -1, 1) * self.half.mass(abs(y), y >= 0)

    @in_floats
    def cdf(self, x: Real) -> Real:
        """The share of eigenvalues at or below each x."""
        return (1 - self.isolated_mass) * self._inner(x) + self.isolated_mass * (x >= 0)

    @in_floats
    def ppf(self, level: Real) -> Real:
        """The least x whose cdf reaches each level."""
        if not self.isolated_mass:
            return self._inverse(level)
        below, rest = self._inner(np.zeros(1)), 1 - self.isolated_mass
        after = np.where(level == 1, 1, np.maximum(level - self.isolated_mass, 0) / rest)
        x = self._inverse(np.where(level / rest < below, level / rest, after))
        return np.where((level / rest >= below) & (after <= below + RESOLUTION), 0.0, x)

    def _inverse(self, level: Real) -> Real:
        if not self.even:
            return self.half.position(level, level > 0)
        y = self.half.position(abs(level - 0.5), level > 0.5)
        return np.where(level > 0.5, y, -y) + self.centre

    @in_floats
    def moment(self, order: int) -> float:
        """The integral of x**order over bands and atoms. Nothing is normalised."""
        assert isinstance(self.half, HalfLineCells), "the caller has asked `has_bands`"
        if not self.even:
            return self.half.moment(order)
        orders = range(0, order + 1, 2) if self.centre else [order] * (order % 2 == 0)
        terms = (comb(order, j) * self.centre ** (order - j) * self.half.moment(j) for j in orders)
        return (1 - self.isolated_mass) * sum(terms) + self.isolated_mass * (order == 0)
