"""G in floats to a given tolerance: which basis serves each point, and how large it must be.

Every point first tries Laguerre bases of doubling size, all together. Those that would need too
large a one go to the moments if they lie far out, and otherwise to the grid in log t. A value is
accepted when two successive sizes agree and the tail of the larger is small as well, since a rare
leaf or hub can be missed by both sizes alike.

The errors are estimates, and no bounds. Where a rule is derived below, that fixes its form; its
numerical factors are heuristic margins.
"""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import suppress
from functools import partial
from itertools import islice

import numpy as np

from analytic import limits
from analytic.core import threads
from analytic.core.arrays import LARGEST, Complex, Indices, Mask, Real
from analytic.ensemble import blas, laguerre, mellin, outside
from analytic.ensemble.assembly import equation_of
from analytic.ensemble.budget import Budget
from analytic.ensemble.outline import AnyModel, Outline, outline_of
from analytic.ensemble.problem import SHARED_GRID, EnsembleProblem
from analytic.errors import NotConverged

#: The bytes that each point of a grid takes.
GRID_BYTES = 700
#: The smallest grid.
FIRST_GRID = 256
#: A grid that starts at this size costs about as much as 40 exact moments.
CHEAP_GRID = 2**14
#: The smallest Laguerre basis, and the first whose tail is trusted to show the rate of decay.
FIRST_BASIS, ASYMPTOTIC_BASIS = 16, 64
#: A thread takes this many points at a time, and holds this many bytes of Laguerre matrices.
BATCH, BATCH_BYTES = 256, 2**23
#: A share of leaves below this is lost in rounding.
NO_LEAVES = 1e-15
#: The estimates are for small errors, so no more is allowed in G, at any tolerance and weights.
MOST_ERROR = 0.04
#: No residual is asked to fall below this, which is about ten roundings of a number near 1.
LEAST_RESIDUAL = 2e-15
#: The share of the tolerance that is left to the iteration, in each basis. Heuristic.
LAGUERRE_SHARE, GRID_SHARE = 5e-3, 1e-4
#: An iteration of rate r ends residual/(1 - r) from its fixed point. This allows for r = 0.9.
ERROR_PER_RESIDUAL = 10
#: Continuation in eps starts from the first value, and is tried only below the second. Heuristic.
CONTINUE_FROM, CONTINUE_BELOW = 0.3, 0.1
#: A point is given up once more grids than this have failed for another reason than their size.
MOST_FUTILE_GRIDS = 3
#: Rounding leaves an error of about (ATOM_ROUNDING/eps)**2 in G at an atom. Heuristic.
ATOM_ROUNDING = 2e-7
#: The points on half a circle whose radius is half the distance to the spectrum. The trapezoid
#: rule on the whole circle then errs by about 2**-48.
HALF_CIRCLE = 24
#: About the seconds of one step, for each entry of a Laguerre matrix and each point of a grid.
LAGUERRE_STEP, GRID_STEP = 3e-9, 4e-7
#: Each further kind of edge takes about the time and memory of so many rows of a Laguerre matrix.
LAGUERRE_ROW = 64

#: The unknowns of a = 1, for a grid of any size.
NO_START = np.zeros((1, 1), complex)

TOO_FINE = f"the messages need a grid of more than {limits.ENSEMBLE_BASIS:,} points"
ROUNDING = "rounding in floats leaves a larger error"
ON_AXIS = (
    "the messages reach the real axis, as they do at an atom, at an edge, in a thin tail or under "
    "strong disorder"
)
LEAVES = "nodes of degree 1 give the spectrum a dense set of atoms, so it has no density"


class _Failed(Exception):
    """Holds the point, the error that was reached, and the reason."""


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


def _in_laguerre(
    problem: EnsembleProblem, z: Complex, check: Callable[[], None]
) -> list[tuple[complex, float, complex]]:
    """(G, error, mean message) at each point."""
    equation, tolerance, most = problem.equation, problem.tolerance, laguerre.MOST_FUNCTIONS
    sigma, root, g = problem.scales.centres(z)
    width, weights = problem.scales.width(z, g), len(laguerre.squared_weights(equation))
    messages, edges = len(equation.kinds), len(equation.edges)
    # A step costs size**2, so the largest basis is skipped where a small grid will do.
    cheap = [problem.least_grid(*pair) <= 2 * most for pair in zip(z, g, strict=True)]
    limit = np.where(cheap, most // 2, most)
    value, error = np.zeros(len(z), complex), np.full(len(z), np.inf)
    tail, moments = np.ones(len(z)), np.zeros((len(z), messages, most), complex)
    active, size = np.arange(len(z) if weights else 0), FIRST_BASIS
    while len(active):
        unfinished, entries = [], size * (weights * size + (edges - 1) * LAGUERRE_ROW)
        batches = min(len(active), math.ceil(len(active) * 8 * entries / BATCH_BYTES))
        for rows in np.array_split(active, batches):
            # An error in the moments moves G by this much more.
            gain = np.fmax(1 / width[rows], abs(value[rows]))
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
            unfinished += [rows[(error[rows] > tolerance) & (size < limit[rows]) & may_converge]]
        active, size = np.concatenate(unfinished), 2 * size
    return list(zip(value, error, g, strict=True))


def laguerre_worker(
    problem: EnsembleProblem, job: threads.Job
) -> Iterator[tuple[int, tuple[complex, float, complex]]]:
    """Take the job's points in batches."""
    while batch := list(
        islice(iter(job.take, None), 1 + (BATCH - 1) // len(problem.equation.kinds))
    ):
        numbers, points = zip(*batch, strict=True)
        with np.errstate(all="ignore"), blas.one_thread():
            found = _in_laguerre(problem, np.array(points), job.check)
        yield from zip(numbers, found, strict=True)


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
    target = max(GRID_SHARE * problem.tolerance, LEAST_RESIDUAL)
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


def _grid_error(found: mellin.GridSolution, before: complex) -> float:
    """The error in G: its change from the grid before, what is unresolved, and the residual.

    The higher a peak, the more slowly its iteration converges, and the more a residual hides.
    """
    of_iteration = ERROR_PER_RESIDUAL * found.residual * max(1, abs(found.value))
    return abs(found.value - before) + found.unresolved + of_iteration


def _finer_is_futile(found: mellin.GridSolution, tolerance: float) -> bool:
    """Whether the grid does not limit G: its tail**2 is below rounding, or the residual is more."""
    return found.tail < 1e-8 or _stalled(found, tolerance)


def _on_grids(
    problem: EnsembleProblem, z: complex, size: int, limit: int, check: Callable[[], None]
) -> tuple[complex, float]:
    """G and its error, from the first size that is good enough or else from the last."""
    start, value, error, futile = NO_START, complex(np.inf), np.inf, 0
    while size <= limit and not error <= problem.tolerance:
        found = _on_one_grid(problem, z, size, start, check)
        error = _grid_error(found, value)
        futile += _finer_is_futile(found, problem.tolerance)
        if futile > MOST_FUTILE_GRIDS and not error <= problem.tolerance:
            raise _Failed(z, error, ROUNDING if z.imag else ON_AXIS)
        start = found.unknowns if found.residual < laguerre.USABLE else NO_START
        value, size = found.value, 2 * size
    return value, error


def grid_worker(
    problem: EnsembleProblem, limit: int, job: threads.Job
) -> Iterator[tuple[int, tuple[complex, float]]]:
    """Take the job's pairs of a point and a first size, one by one."""
    for number, (z, size) in iter(job.take, None):
        with np.errstate(all="ignore"), blas.one_thread():
            value, error = _on_grids(problem, z, size, limit, job.check)
        if not error <= problem.tolerance and (limit == problem.limits[1] or not z.imag):
            raise _Failed(z, error, TOO_FINE if z.imag else ON_AXIS)
        yield number, (value, error)


def _explained(
    failed: _Failed, problem: EnsembleProblem, outline: Outline, factor: float
) -> NotConverged:
    """The user's tolerance times `factor` is that of the problem."""
    z, error, reason = failed.args
    if not z.imag and problem.equation.leaves > NO_LEAVES:
        reason = LEAVES
    eps = problem.sufficient_eps(z)
    if reason == ROUNDING:
        eps = max(eps, ATOM_ROUNDING / math.sqrt(problem.tolerance))
    remedy = f"use eps = {_rounded_up(eps * float(outline.unit))} or more"
    if error < 1e-3 * factor:
        remedy += f", or tolerance = {_rounded_up(10 * error / factor)}"
    return NotConverged(
        f"the true spectrum did not reach the tolerance {problem.tolerance / factor:.2g} at "
        f"{outline.spelled(z)}: {reason}; {remedy}"
    )


def _rounded_up(value: float) -> str:
    unit = 10.0 ** math.floor(math.log10(value))
    return f"{math.ceil(value / unit) * unit:.1g}"


def without_isolated(
    model: AnyModel,
    z: Complex,
    tolerance: float,
    factor: float,
    executor: Executor | None = None,
    budget: Budget | None = None,
) -> Complex:
    """G less the part of the isolated nodes, to within tolerance * factor.

    Each z has Im z >= 0 and is measured from the centre of the model's `Outline`.
    """
    outline = outline_of(model)
    unit = float(outline.unit)
    allowed = min(tolerance * factor * unit, MOST_ERROR)
    problem = EnsembleProblem(equation_of(model), allowed, budget)
    try:
        return _solved(model, problem, z / unit, executor) / unit
    except _Failed as failed:
        raise _explained(failed, problem, outline, factor * unit) from None


def _solved(
    model: AnyModel, problem: EnsembleProblem, z: Complex, executor: Executor | None
) -> Complex:
    """The same in the units of the equation."""
    outline, largest = outline_of(model), problem.limits[1]
    unit, centre = float(outline.unit), float(outline.centre)
    equation, label = problem.equation, "true spectrum"
    value, error = np.zeros(len(z), complex), np.full(len(z), np.inf)
    g = np.zeros(len(z), complex)
    # The equation has no solution among dense atoms, and overflows far out.
    unsolvable = (z.imag == 0) & (equation.leaves > NO_LEAVES) | (abs(z) > LARGEST)
    if rows := np.flatnonzero(~unsolvable).tolist():
        worker, memory = partial(laguerre_worker, problem), 6 * BATCH_BYTES
        found = threads.share(worker, z[rows].tolist(), label, executor, BATCH, memory)
        value[rows], errors, g[rows] = np.transpose(found)
        error[rows] = errors.real
    sizes = {}
    for row in np.flatnonzero(error > problem.tolerance).tolist():
        point, given = complex(z[row]), complex(z[row]) * unit + centre
        least = np.inf if unsolvable[row] else problem.least_grid(point, g[row])
        costly = least > CHEAP_GRID or not point.imag
        if (
            costly
            and (far := outside.in_floats(model, given, problem.tolerance / unit)) is not None
        ):
            value[row] = far * unit
        elif not point.imag and (gap := float(outside.gap(model, given.real)) / unit):
            # G is analytic here, so it is the mean over a circle, whose halves are conjugate.
            phases = 1j * np.pi * (np.arange(HALF_CIRCLE) + 0.5) / HALF_CIRCLE
            circle = (point + gap / 2 * np.exp(phases)).astype(complex)
            value[row] = _solved(model, problem, circle, executor).real.mean()
        elif least > largest:
            raise _Failed(point, error[row], TOO_FINE if point.imag else ON_AXIS)
        else:
            sizes[row] = 2 ** int(math.log2(max(FIRST_GRID, min(least, largest / 2))))
    for limit in problem.limits:
        rows = [row for row, size in sizes.items() if size < limit or not z[row].imag]
        tasks = [(complex(z[row]), sizes.pop(row)) for row in rows]
        on_grids = partial(grid_worker, problem, limit)
        memory = GRID_BYTES * limit * len(equation.edges)
        solved = threads.share(on_grids, tasks, label, executor, 1, memory) if tasks else []
        for row, (value[row], error[row]) in zip(rows, solved, strict=True):
            if not error[row] <= problem.tolerance:
                sizes[row] = max(FIRST_GRID, limit)
    return value


def in_each_basis(model: AnyModel, z: complex, tolerance: float) -> list[complex]:
    """G at one point well above the axis, from each basis that reaches the tolerance there."""
    outline = outline_of(model)
    unit, alone = float(outline.unit), complex(outline.isolated.cauchy_transform(np.array(z)))
    problem = EnsembleProblem(equation_of(model), tolerance * unit)
    w = (z - float(outline.centre)) / unit
    with suppress(_Failed), np.errstate(all="ignore"), blas.one_thread():
        found = [_in_laguerre(problem, np.array([w]), lambda: None)[0][:2]]
        found.append(_on_grids(problem, w, FIRST_GRID, SHARED_GRID, lambda: None))
    return [value / unit + alone for value, error in found if error <= problem.tolerance]
