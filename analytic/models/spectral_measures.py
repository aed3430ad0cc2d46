"""The spectrum of each kind of model, as `cdf`, `ppf`, `rvs` and `expect` see it."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import numpy as np
from gmpy2 import mpc, mpfr
from sympy import Expr, S

from analytic import limits
from analytic.core.aliases import GmpNumber
from analytic.core.arrays import Complex, Real
from analytic.core.exact import binary_value
from analytic.core.lock import guarded
from analytic.core.matrices import Matrix
from analytic.core.precision import DOUBLE_DIGITS, bits_for, working
from analytic.degrees import Degrees
from analytic.errors import InvalidInput, NotConverged
from analytic.numeric.distribution.measure import ATOM_BITS, SpectralMeasure
from analytic.numeric.evaluate import FLOAT_BITS
from analytic.numeric.means import systems
from analytic.numeric.means.accuracy import Accuracy
from analytic.numeric.means.axis import along_the_axis
from analytic.numeric.means.contour import by_contour
from analytic.numeric.means.integrand import Integrand, SymbolicFunction
from analytic.numeric.means.panels import Integrals
from analytic.numeric.means.routes import PRECISION, tidied
from analytic.numeric.means.settle import settled
from analytic.numeric.means.truncation import by_truncation
from analytic.numeric.solvers import Pairs, Solver
from analytic.numeric.systems.solver import SystemSolver

#: A bound on the spectrum is moved out by this share, which covers its rounding.
ROOM = 1e-12
#: The error of G in floats is estimated to first order, and so trusted up to this share. Beyond
#: it, all that is known is that |G| <= 1/Im z.
FIRST_ORDER = 1e-3


def tail_order(degrees: Degrees, matrix: Matrix, local: bool = False) -> float:
    """The order from which moments are infinite. A hub of degree k lies near sqrt(k), or near k.

    local: for nodes of one degree. They have the hub as a neighbour k times as often, and hold a
        share 1/k of its eigenvectors, or in the Laplacian 1/k**2.
    """
    if matrix.normalised or not (tail := degrees.law.power_tail(1)):
        return math.inf
    return float(tail[0] - 1) * matrix.period + (local and not matrix.even)


class _Solved(SpectralMeasure):
    """One whose G can be had to any precision, however near to the axis."""

    solver: Solver | SystemSolver
    exact_moment: Callable[[int], Expr]

    def in_floats(self, z: Complex, wanted: Real) -> tuple[Complex, Real]:
        values, errors = self.solver.rough(z)
        good = errors <= FIRST_ORDER * np.maximum(abs(values), 1 / self.width)
        return np.where(good, values, 0), np.where(good, errors, 1 / z.imag)

    def to_bits(self, z: Sequence[mpc], bits: int) -> list[mpc]:
        points = [(binary_value(v.real), binary_value(v.imag)) for v in z]
        return self.solver.with_bits("cauchy_transform", points, bits)

    def moment(self, order: int) -> Expr | None:
        try:
            found = self.exact_moment(order)
        except InvalidInput:  # It is too much work.
            return None
        return None if found.has(S.Infinity, S.NaN) else found


def _ends_of(bands: Pairs, atoms: Pairs) -> list[float]:
    return sorted(map(float, [*(end for band in bands for end in band), *(x for x, _ in atoms)]))


class OfEquation(_Solved):
    """That of the paper's equation. `truncated` gives the solver for the degrees up to some k."""

    solver: Solver

    @guarded
    def __init__(
        self,
        solver: Solver,
        matrix: Matrix,
        moment: Callable[[int], Expr],
        truncated: Callable[[int], Solver],
    ) -> None:
        self.solver, self.exact_moment, self.truncated = solver, moment, truncated
        self.matrix, measures = matrix, solver.measures
        q, p, centre = measures.q, measures.p, float(measures.centre)
        self.has_bands = solver.has_bands and measures.listable
        if measures.even and not (centre and measures.isolated_mass):
            self.centre = measures.centre
        if not q.degrees.law.discrete:  # Its moments can take SymPy minutes.
            self.most_moments = 0
        if measures.bounded:
            top = self._radius(float(q.top), float(p.top), float(q.scale)) * (1 + ROOM)
        else:
            self.tail = tail_order(q.degrees, matrix, local=p.degrees.is_finite)
            typical = solver.problem.equation().q.typical
            top = self._radius(typical, max(typical, float(p.top) if p.degrees.bounded else 0), 1)
        low = centre - top if measures.even else 0
        if measures.isolated_mass:
            low = min(low, 0)
        self.bulk = max(low, matrix.lowest), min(centre + top, matrix.highest)
        self.ends = self.bulk if measures.bounded else (-math.inf if measures.even else 0, math.inf)

    def _radius(self, of_q: float, of_p: float, scale: float) -> float:
        """A bound on the spectrum from the last poles: Eq. (33), and room for an atom beyond it."""
        if self.solver.measures.even:
            u = max(2 * of_q, of_p) or 1
            return u * math.sqrt(scale / (u - of_q))
        degree = max(of_q + 1, of_p)
        return degree + 2 * math.sqrt(scale * degree)

    def band_ends(self) -> list[float]:
        solver, measures = self.solver, self.solver.measures
        if solver.has_bands:
            return _ends_of(solver.bands(FLOAT_BITS), solver.atoms(FLOAT_BITS))
        if measures.bounded:
            edges = solver.outer_edge(-1, FLOAT_BITS), solver.outer_edge(1, FLOAT_BITS)
            return _ends_of([edges], solver.atoms(FLOAT_BITS))
        if measures.even:
            return [-math.inf, math.inf]
        at_zero = self.atom_at(mpfr(0), ATOM_BITS)
        return [0 if at_zero else float(solver.outer_edge(-1, FLOAT_BITS)), math.inf]

    def _up_to(self, kmax: int, f: Integrand, bits: int) -> Integrals:
        """The mean for the degrees up to kmax, whose spectrum a contour can go round."""
        cut = OfEquation(self.truncated(kmax), self.matrix, self.exact_moment, self.truncated)
        cut.has_bands = False  # They are many, so a contour may well lose more bits.
        if isinstance(f, SymbolicFunction):
            with suppress(NotConverged), working(PRECISION * bits):
                if found := by_contour(cut, f, Accuracy(bits)):
                    return Integrals(tidied(found), abs(found.value))
        return along_the_axis(cut.solver, f, bits)

    def along_bands(self, f: Integrand, bits: float, cause: str) -> GmpNumber:
        def route(bits: int) -> Integrals:
            if self.solver.has_bands:
                return along_the_axis(self.solver, f, bits)
            return by_truncation(self.solver, f, bits, lambda k: self._up_to(k, f, bits), cause)

        return settled(route, f, math.ceil(bits))


class OfSystem(_Solved):
    """That of a system whose counts have a largest value. `extent` holds its bands and atoms."""

    solver: SystemSolver

    def __init__(
        self,
        solver: SystemSolver,
        matrix: Matrix,
        moment: Callable[[int], Expr],
        extent: tuple[float, float],
        supports: systems.Supports,
    ) -> None:
        self.solver, self.exact_moment, self.supports = solver, moment, supports
        self.centre = S.Zero if solver.even else None
        self.has_bands = not self.blur and solver.floats.kinds <= limits.KINDS_BANDS
        signs = [group.energy for group in solver.system.classes]
        signs += [-entry for corner in solver.system.corners for entry in corner.column]
        positive = matrix.semidefinite and all(sign >= 0 for sign in signs)
        #: No graph with such weights and energies has an eigenvalue outside this range.
        self.possible = (0 if positive else -math.inf), matrix.highest
        self.ends = max(extent[0], self.possible[0]), min(extent[1], self.possible[1])
        self.bulk = self.ends[0], max(self.ends[1], self.ends[0] + solver.scale)

    def band_ends(self) -> list[float]:
        support = self.supports(bits_for(DOUBLE_DIGITS))
        return _ends_of(support.bands, support.atoms)

    def along_bands(self, f: Integrand, bits: float, cause: str) -> GmpNumber:
        return settled(partial(systems.over_system, self.supports, f), f, math.ceil(bits))


class OfTruncatedSystem(OfSystem):
    """That of Poisson or geometric counts, without those that are too rare for floats."""

    blur = float(np.finfo(float).eps) / 4

    def band_ends(self) -> list[float]:
        return []

    def along_bands(self, f: Integrand, bits: float, cause: str) -> GmpNumber:
        if f.expression is None:
            raise InvalidInput(
                "counts without a largest value give a mean only of an expression",
                "give one in x, or use their truncate(kmax)",
            )
        raise NotConverged(
            f"the mean cannot be had: {cause}",
            "use the counts' truncate(kmax), and keep the stubs in balance",
        )

    def require_whole_mean(self, f: Integrand, allowed: mpfr) -> None:
        if systems.neglected(self.solver, f, self.ends, self.possible) > allowed:
            raise NotConverged("it may hang on counts that are too rare for floats")
