"""How large each basis must be for a given tolerance, and the error of what it finds.

A Laguerre basis or a grid doubles until two successive sizes agree and the tail of the larger is
small as well, since a rare leaf or hub can be missed by both sizes alike.

The errors are estimates, and no bounds. Where a rule is derived below, that fixes its form; its
numerical factors are heuristic margins.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from analytic.core.arrays import Complex, Indices, Mask, Real
from analytic.ensemble.solvers import laguerre, mellin, nystrom
from analytic.ensemble.solvers.problem import CUT_SHARE, EnsembleProblem

#: For each point, G and its error, and what else a method says.
Rows = list[tuple[complex, ...]]

#: The smallest grid.
FIRST_GRID = 256
#: The smallest Laguerre basis, and the first whose tail is trusted to show the rate of decay.
FIRST_BASIS, ASYMPTOTIC_BASIS = 16, 64
#: A thread holds this many bytes of Laguerre matrices.
BATCH_BYTES = 2**23
#: A Laguerre basis costs as much as a quadrature with this many nodes for each of its terms.
NODES_PER_TERM = 3
#: No residual is asked to fall below this, which is about ten roundings of a number near 1.
LEAST_RESIDUAL = 2e-15
#: The share of the tolerance that is left to the iteration, in each basis. Heuristic.
LAGUERRE_SHARE, GRID_SHARE, RULE_SHARE = 5e-3, 1e-4, 2e-2
#: An iteration of rate r ends residual/(1 - r) from its fixed point. This allows for r = 0.9.
ERROR_PER_RESIDUAL = 10
#: Continuation in eps starts from the first value, and is tried only below the second. Heuristic.
CONTINUE_FROM, CONTINUE_BELOW = 0.3, 0.1
#: A point is given up once more grids than this have failed for another reason than their size.
MOST_FUTILE_GRIDS = 3
#: About the seconds of one step, for each entry of a Laguerre matrix and each point of a grid.
LAGUERRE_STEP, GRID_STEP = 3e-9, 4e-7
#: The same for each node of a quadrature.
NODE_STEP = 3e-7
#: Each further kind of edge takes about the time and memory of so many rows of a Laguerre matrix.
LAGUERRE_ROW = 64

#: The unknowns of a = 1, for a grid of any size.
NO_START = np.zeros((1, 1), complex)


def _may_converge(tail: Real, fall: Real, size: int, limit: Indices, tolerance: float) -> Mask:
    """Whether a basis of `limit` functions can be expected to come near the tolerance.

    If the moments decay as r**n, then doubling the basis to `size` multiplied its tail by
    fall = r**(size/2). Going on to `limit` multiplies it by r**(limit - size), which is
    fall**(2 limit/size - 2). A point gets the benefit of a factor of 10, and of a small basis.
    """
    return (tail * fall ** (2 * limit / size - 2) < 10 * tolerance) | (size < ASYMPTOTIC_BASIS)


def _laguerre_error(found: laguerre.BasisSolution, before: Complex, fall: Real, gain: Real) -> Real:
    """The error in G, given its value in the basis before, and the `gain` from the moments to G.

    The change in G is the error of the smaller basis, and that falls as the tail does. To this are
    added the moments that were cut off, and what the iteration left.
    """
    change = abs(found.value - before) * np.minimum(1, laguerre.FALL_MARGIN * fall)
    error = change + (found.tail + ERROR_PER_RESIDUAL * found.residual) * gain
    return np.nan_to_num(error, nan=np.inf)


def in_laguerre(problem: EnsembleProblem, z: Complex, check: Callable[[], None]) -> Rows:
    """G, its error and the mean message at each point."""
    equation, tolerance, most = problem.equation, problem.tolerance, laguerre.MOST_FUNCTIONS
    sigma, root, g = problem.scales.centres(z)
    width, weights = problem.scales.width(z, g), len(laguerre.squared_weights(equation))
    messages, edges = len(equation.kinds), len(equation.edges)
    # A step costs size**2, so the largest basis is skipped where a small grid will do.
    cheap = [problem.least_grid(*pair) <= 2 * most for pair in zip(z, g, strict=True)]
    limit = np.where(cheap, most // 2, most)
    limit = np.minimum(limit, np.fmax(ASYMPTOTIC_BASIS, problem.rule_sizes(z) / NODES_PER_TERM))
    value, error = np.zeros(len(z), complex), np.full(len(z), np.inf)
    tail, moments = np.ones(len(z)), np.zeros((len(z), messages, most), complex)
    active, size = np.arange(len(z) if weights else 0), FIRST_BASIS
    while len(active):
        unfinished, entries = [], size * (weights * size + (edges - 1) * LAGUERRE_ROW)
        batches = min(len(active), math.ceil(len(active) * 8 * entries / BATCH_BYTES))
        for rows in np.array_split(active, batches):
            # An error in the moments moves G by this much more.
            gain = problem.gain(z[rows].imag) * np.fmax(1 / width[rows], abs(value[rows]))
            target = np.maximum(LAGUERRE_SHARE * tolerance / gain, LEAST_RESIDUAL)
            centres, start = (sigma[rows], root[rows]), moments[rows, :, :size]
            step = problem.charging(len(rows) * entries * LAGUERRE_STEP, check)
            found = laguerre.solve(equation, z[rows], centres, start, target, step)
            fall = np.minimum(1, found.tail / tail[rows])
            if size > FIRST_BASIS:
                error[rows] = _laguerre_error(found, value[rows], fall, gain)
            moments[rows, :, :size] = found.next_start()
            value[rows], tail[rows] = found.value, found.tail + 1e-300
            may_converge = _may_converge(found.tail, fall, size, limit[rows], tolerance)
            unfinished += [
                rows[(error[rows] > tolerance) & (2 * size <= limit[rows]) & may_converge]
            ]
        active, size = np.concatenate(unfinished), 2 * size
    return list(zip(value, error, g, strict=True))


def by_quadrature(
    problem: EnsembleProblem, size: int, z: Complex, g: Complex, check: Callable[[], None]
) -> Rows:
    """G and its error at points that share a rule, from their mean messages."""
    rule = nystrom.rule(size, *problem.rule_range(z[0].imag))
    seconds = size * NODE_STEP * len(problem.equation.edges)
    gain = problem.gain(z[0].imag)
    target = RULE_SHARE * problem.tolerance / gain
    value, aliased, residual = nystrom.solve(
        problem.equation, z, g, rule, target, lambda rows: problem.charging(rows * seconds, check)()
    )
    error = aliased + ERROR_PER_RESIDUAL * gain * residual + CUT_SHARE * problem.tolerance
    return list(zip(value, np.nan_to_num(error, nan=np.inf), strict=True))


def _stalled(found: mellin.GridSolution, floor: float) -> bool:
    """Whether the residual is above a floor, and above the tail**2 that the grid accounts for."""
    return found.residual > max(found.tail**2, floor)


def _on_one_grid(
    problem: EnsembleProblem, z: complex, size: int, start: Complex, check: Callable[[], None]
) -> mellin.GridSolution:
    """From the start if that converges. If not, with a longer history, and then from a larger eps.

    Long chains of degree 2 have many slow modes, and an atom's messages start far from their place.
    """
    grid, points = problem.grid(z, size), (size + FIRST_GRID) * len(problem.equation.edges)
    target = max(GRID_SHARE * problem.tolerance / problem.gain(z.imag), LEAST_RESIDUAL)
    step = problem.charging(points * GRID_STEP, check)
    solve = partial(mellin.solve, problem.equation, grid=grid, target=target, check=step)
    found = solve(z, start=grid.refined(start))
    effort = max(1, min(6, problem.limits[0] // size))  # The history then fits a shared grid's.
    if z.imag and effort > 1 and _stalled(found, max(100 * target, 1e-11)):
        found = solve(z, start=found.unknowns, effort=effort)
    near_solution = found.residual < max(1e-6, found.tail)
    if near_solution or not 0 < z.imag < CONTINUE_BELOW:
        return found
    start = grid.refined(NO_START)
    halvings = int(math.log2(CONTINUE_FROM / max(z.imag, 1e-9)))
    for eps in np.geomspace(CONTINUE_FROM, z.imag, 2 + halvings):
        found = solve(complex(z.real, eps), start=start, effort=effort)
        start = found.unknowns
    return found


def _grid_error(found: mellin.GridSolution, before: complex, gain: float) -> float:
    """The error in G: its change from the grid before, what is unresolved, and the residual.

    The higher a peak, the more slowly its iteration converges, and the more a residual hides.
    """
    of_iteration = ERROR_PER_RESIDUAL * gain * found.residual * max(1, abs(found.value))
    return abs(found.value - before) + found.unresolved + of_iteration


def _finer_is_futile(found: mellin.GridSolution, tolerance: float) -> bool:
    """Whether the grid does not limit G: its tail**2 is below rounding, or the residual is more."""
    return found.tail < 1e-8 or _stalled(found, tolerance)


def on_grids(
    problem: EnsembleProblem, z: complex, size: int, limit: int, check: Callable[[], None]
) -> tuple[complex, float, bool]:
    """G and its error, from the first size that will do or the last; and if more is futile."""
    start, value, error, futile = NO_START, complex(np.inf), np.inf, 0
    while size <= limit and not error <= problem.tolerance and futile <= MOST_FUTILE_GRIDS:
        found = _on_one_grid(problem, z, size, start, check)
        error = _grid_error(found, value, problem.gain(z.imag))
        futile += _finer_is_futile(found, problem.tolerance)
        start = found.unknowns if found.residual < laguerre.USABLE else NO_START
        value, size = found.value, 2 * size
    return value, error, futile > MOST_FUTILE_GRIDS
