"""The error for points that the solver cannot reach, with a remedy that serves the whole array.

`solver.without_isolated` gives it. A caller that leaves out some of the user's points, as those
outside the support at eps = 0, must name them there as `skipped`: at another eps they count too.
"""

import math
from collections.abc import Callable

import numpy as np

from analytic import limits
from analytic.core.arrays import Complex
from analytic.ensemble.moments import outside
from analytic.ensemble.outline import AnyModel, outline_of
from analytic.ensemble.solvers.problem import EnsembleProblem
from analytic.errors import NotConverged

#: Rounding leaves an error of about (ATOM_ROUNDING/eps)**2 in G at an atom. Heuristic.
ATOM_ROUNDING = 2e-7
#: No looser tolerance is suggested, where the weights are 1.
LOOSEST = 1e-2

TOO_FINE = f"the messages need a grid of more than {limits.ENSEMBLE_BASIS:,} points"
ROUNDING = "rounding in floats leaves a larger error"
ON_AXIS = (
    "the messages reach the real axis, as they do at an atom, at an edge, in a thin tail or under "
    "strong disorder"
)
LEAVES = "nodes of degree 1 give the spectrum a dense set of atoms, so it has no density"


class Failed(Exception):
    """Holds the point, the error that was reached, and the reason."""


def _rounded_up(value: float) -> float:
    unit = 10.0 ** math.floor(math.log10(value))
    return float(f"{math.ceil(value / unit) * unit:.1g}")


def _eps(model: AnyModel, problem: EnsembleProblem, z: Complex, least: float) -> float:
    """What the grid needs at the furthest point that the moments do not serve."""
    outline = outline_of(model)
    unit, centre = float(outline.unit), float(outline.centre)
    for x in sorted(np.unique(z.real).tolist(), key=abs, reverse=True):
        if (needed := problem.sufficient_eps(complex(x, least / 4))) <= least:
            break
        point = complex(x, least) * unit + centre
        if outside.in_floats(model, point, problem.tolerance / unit) is None:
            return needed
    return least


def explained(
    failed: Failed,
    model: AnyModel,
    problem: EnsembleProblem,
    z: Complex,
    factor: float,
    retry: Callable[[float], object],
) -> NotConverged:
    """The error, in the user's terms. A tolerance is suggested only once `retry` has met it.

    z holds every point, and the user's tolerance times `factor` is that of the problem.
    """
    (point, error, reason), outline = failed.args, outline_of(model)
    least = problem.sufficient_eps(point)
    if reason == ROUNDING or problem.has_leaves:
        least = max(least, ATOM_ROUNDING / math.sqrt(problem.tolerance))
    eps = _rounded_up(_eps(model, problem, z, least) * float(outline.unit))
    remedy = f"use eps = {eps:.1g} or more"
    while 10 * error < LOOSEST * factor / float(outline.unit) and not problem.budget:
        try:
            retry(tolerance := _rounded_up(10 * error / factor))
        except Failed as again:
            error = again.args[1]
        else:
            remedy += f", or tolerance = {tolerance:.1g}"
            break
    return NotConverged(
        f"the true spectrum did not reach the tolerance {problem.tolerance / factor:.2g} at "
        f"{outline.spelled(point)}: "
        f"{(LEAVES if problem.has_leaves and (not point.imag) else reason)}",
        remedy,
    )
