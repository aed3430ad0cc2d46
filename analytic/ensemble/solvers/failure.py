"""The error for points that the solver cannot reach, with a remedy that serves the whole array.

`solver.without_isolated` gives it. A caller that leaves out some of the user's points, as those
outside the support at eps = 0, must name them there as `skipped`: at another eps they count too.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

import numpy as np

from analytic import limits
from analytic.core.arrays import Complex, Real
from analytic.ensemble.description import Description
from analytic.ensemble.moments import outside
from analytic.ensemble.solvers.budget import Budget, OverBudget
from analytic.ensemble.solvers.problem import EnsembleProblem
from analytic.errors import NotConverged

#: Rounding leaves an error of about (ATOM_ROUNDING/eps)**2 in G at an atom. Heuristic.
ATOM_ROUNDING = 2e-7
#: No looser tolerance is suggested, where the weights are 1.
LOOSEST = 1e-2
#: Where the real axis fails, these heights are tried, each for about so many seconds.
LOW_HEIGHTS, TRIAL = (1e-9, 1e-6), 0.5

TOO_FINE = f"the messages need a grid of more than {limits.ENSEMBLE_BASIS:,} points"
ROUNDING = "rounding in floats leaves a larger error"
ON_AXIS = (
    "the messages reach the real axis, as they do at an atom, at an edge, in a thin tail or under "
    "strong disorder"
)
LEAVES = "nodes of degree 1 give the spectrum a dense set of atoms, so it has no density"


@dataclass(eq=False)
class Failed(Exception):
    """A point that the solver gave up, in its own units. `explained` makes the user's error."""

    point: complex
    #: The error in G that was reached.
    error: float
    reason: str


class ToleranceNotReached(NotConverged):
    """G or the density is out of reach at some point. The remedy is made from the fields."""

    def __init__(self, cause: str, eps: float, tolerance: float | None = None) -> None:
        remedy = f"use eps = {eps:.1g} or more"
        if tolerance is not None:
            remedy += f", or tolerance = {tolerance:.1g}"
        super().__init__(cause, remedy)
        #: A height above the axis that would do for all of the points.
        self.eps = eps
        #: A tolerance that they have met where they are, if there is one.
        self.tolerance = tolerance

    def at(self, place: str) -> Self:
        return type(self)(f"{place}: {self.cause}", self.eps, self.tolerance)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.cause, self.eps, self.tolerance), vars(self)


def _spelled(description: Description, w: complex) -> str:
    """A point of the solvers, as the user knows it."""
    centre, z = float(description.centre), w * float(description.unit)
    if not description.even:
        return f"x = {z.real + centre:g}, eps = {z.imag:g}"
    sign = "-" if centre > 0 else "+"
    shifted = f"x {sign} {abs(centre):g}" if centre else "x"
    return f"|{shifted}| = {z.real:g}, eps = {z.imag:g}"


def _rounded_up(value: float) -> float:
    unit = 10.0 ** math.floor(math.log10(value))
    return float(f"{math.ceil(value / unit) * unit:.1g}")


def _eps(description: Description, problem: EnsembleProblem, z: Complex, least: float) -> float:
    """What the grid needs at the furthest point that the moments do not serve."""
    unit, centre = float(description.unit), float(description.centre)
    for x in sorted(np.unique(z.real).tolist(), key=abs, reverse=True):
        if (needed := problem.sufficient_eps(complex(x, least / 4))) <= least:
            break
        point = complex(x, least) * unit + centre
        if outside.in_floats(description, point, problem.tolerance / unit) is None:
            return needed
    return least


def _low_eps(retry: Callable[..., object], tolerance: float, x: Real, unit: float) -> float | None:
    """A height just above the axis at which every x is solved, as it is if leaves are very rare."""
    for eps in LOW_HEIGHTS:
        with suppress(Failed, OverBudget):
            retry(tolerance, x * unit + 1j * (height := _rounded_up(eps * unit)), Budget(TRIAL))
            return height
    return None


def explained(
    failed: Failed,
    description: Description,
    problem: EnsembleProblem,
    z: Complex,
    factor: float,
    retry: Callable[..., object],
) -> ToleranceNotReached:
    """The error, in the user's terms. A tolerance is suggested only once `retry` has met it.

    z holds every point, and the user's tolerance times `factor` is that of the problem. `retry`
    takes a tolerance, and may take other points and a budget.
    """
    point, error, reason = failed.point, failed.error, failed.reason
    least = problem.sufficient_eps(point)
    if reason == ROUNDING or problem.has_leaves:
        least = max(least, ATOM_ROUNDING / math.sqrt(problem.tolerance))
    unit, met = float(description.unit), None
    eps = _rounded_up(_eps(description, problem, z, least) * unit)
    if not (point.imag or problem.budget):
        eps = _low_eps(retry, problem.tolerance / factor, z.real, unit) or eps
    while 10 * error < LOOSEST * factor / unit and not problem.budget:
        try:
            retry(tolerance := _rounded_up(10 * error / factor))
        except Failed as again:
            error = again.error
        else:
            met = tolerance
            break
    if problem.has_leaves and not point.imag:
        reason = LEAVES
    cause = (
        f"the true spectrum did not reach the tolerance {problem.tolerance / factor:.2g} at "
        f"{_spelled(description, point)}: {reason}"
    )
    return ToleranceNotReached(cause, eps, met)
