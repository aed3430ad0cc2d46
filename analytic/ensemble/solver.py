"""G in floats to a given tolerance: which basis serves each point, and how large it must be.

Every point first tries Laguerre bases of doubling size, all together. Those that would need too
large a one go to the moments if they lie far out, and otherwise to the grid in log t. A value is
accepted when two successive sizes agree and the tail of the larger is small as well, since a rare
leaf or hub can be missed by both sizes alike.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from analytic import limits
from analytic.core import threads
from analytic.core.arrays import LARGEST, Complex
from analytic.ensemble import blas, laguerre, mellin, outside
from analytic.ensemble.equation import IntegralEquation, equation_of
from analytic.errors import NotConverged
from analytic.models import Model

#: The bytes that each point of a grid takes.
GRID_BYTES = 700
#: Grids up to this size run on every core. It is also the limit on the real axis.
SHARED_GRID = 2**17
#: A grid that starts at this size costs about as much as 40 exact moments.
CHEAP_GRID = 2**14
#: A thread takes this many points at a time, and holds this many bytes of Laguerre matrices.
BATCH, BATCH_BYTES = 256, 2**23
#: A share of leaves below this is lost in rounding.
NO_LEAVES = 1e-15

TOO_FINE = f"the messages need a grid of more than {limits.ENSEMBLE_BASIS:,} points"
ROUNDING = "rounding in floats leaves a larger error"
ON_AXIS = "the messages reach the real axis, as they do at an atom, at an edge or in a thin tail"
LEAVES = "nodes of degree 1 give the spectrum a dense set of atoms, so it has no density"


@dataclass(frozen=True)
class Problem:
    """An equation, and the error that is allowed in G."""

    equation: IntegralEquation
    tolerance: float

    def span(self, z: complex) -> tuple[int, float]:
        """The range of log t, and its top. What wraps round the grid stays below the tolerance."""
        functions, digits = self.equation.generating, max(14, -math.log(self.tolerance))
        slowest = min(1, max(z.imag, 1e-4 if z.real or not z.imag else 1e-9))
        scales = 2 * math.log(1 / slowest) + 2 * math.log(1 + functions.mean)
        span = (
            digits * max(0.8, 1 / (0.5 + self.equation.exponent))
            + scales
            + max(0, math.log(abs(z) + 1e-9))
        )
        return 2 * math.ceil(span / 2 + 2), math.log((digits + 20) / slowest)

    def reach(self, z: complex) -> float:
        """The fastest oscillation in t that is damped by eps alone."""
        return abs(z.real) + self.equation.matrix.edge * self.equation.generating.mean

    def least_grid(self, z: complex, g: complex) -> float:
        """A size that is rather too small. Leaves, unless rare, have to be resolved in full."""
        rare = self.equation.leaves**2 < 100 * self.tolerance
        damping = z.imag + (abs(g.imag) / 4 if rare else 0)
        frequency = max(abs(z.real), self.reach(z) / 3, 1e-4)
        return self.span(z)[0] * frequency / (damping + 1e-300)


def _in_laguerre(problem: Problem, z: Complex, check: Callable[[], None]) -> list[Any]:
    """(G, error, mean message) at each point."""
    equation, tolerance = problem.equation, problem.tolerance
    sigma, root, g = equation.centres(z)
    width = equation.width(z, g)
    cheap = [problem.least_grid(*pair) <= 2 * laguerre.LARGEST for pair in zip(z, g, strict=True)]
    limit = np.where(cheap, laguerre.LARGEST // 2, laguerre.LARGEST)
    value, error = np.zeros(len(z), complex), np.full(len(z), np.inf)
    tail, moments = np.ones(len(z)), np.zeros((len(z), laguerre.LARGEST), complex)
    live, size = np.arange(len(z)), 16
    while len(live):
        going = []
        for rows in np.array_split(live, math.ceil(len(live) * 8 * size**2 / BATCH_BYTES)):
            # An error in the moments moves G by this much more.
            gain = np.fmax(1 / width[rows], abs(value[rows]))
            aim = np.maximum(5e-3 * tolerance / gain, 2e-15)
            centres, start = (sigma[rows], root[rows]), moments[rows, :size]
            found = laguerre.level(equation, z[rows], centres, start, aim, check)
            fall = np.minimum(1, found.tail / tail[rows])
            # The error falls at least as fast as the tail does.
            change = abs(found.value - value[rows]) * np.minimum(1, 30 * fall)
            estimate = change + (found.tail + 10 * found.residual) * gain
            error[rows] = np.nan_to_num(estimate, nan=np.inf) if size > 16 else np.inf
            moments[rows, :size] = np.where(found.residual[:, None] < 0.1, found.moments, 0)
            value[rows], tail[rows] = found.value, found.tail + 1e-300
            hopeful = found.tail * fall ** (2 * limit[rows] / size - 2) < 10 * tolerance
            going += [
                rows[(error[rows] > tolerance) & (size < limit[rows]) & (hopeful | (size < 64))]
            ]
        live, size = np.concatenate(going), 2 * size
    return list(zip(value, error, g, strict=True))


def laguerre_worker(problem: Problem, job: threads.Job) -> Iterator[tuple[int, Any]]:
    """Take the job's points in batches."""
    while batch := list(islice(iter(job.take, None), BATCH)):
        numbers, points = zip(*batch, strict=True)
        with np.errstate(all="ignore"), blas.one_thread():
            found = _in_laguerre(problem, np.array(points), job.check)
        yield from zip(numbers, found, strict=True)


def _on_one_grid(
    problem: Problem, z: complex, size: int, start: Complex, check: Callable[[], None]
) -> mellin.Level:
    """From the start if that settles. If not, with more memory, and then from a larger eps.

    Long chains of degree 2 have many slow modes, and an atom's messages start far from their place.
    """
    grid, aim = mellin.grid(size, *problem.span(z)), max(1e-4 * problem.tolerance, 2e-15)
    solve = partial(mellin.level, problem.equation, grid=grid, aim=aim, check=check)
    found = solve(z, start=grid.refined(start))
    effort = max(1, min(6, SHARED_GRID // size))
    if z.imag and found.residual > max(100 * aim, found.tail**2, 1e-11) and effort > 1:
        found = solve(z, start=found.unknowns, effort=effort)
    if found.residual < max(1e-6, found.tail) or not 0 < z.imag < 0.1:
        return found
    start = grid.refined(np.zeros(1, complex))
    for eps in np.geomspace(0.3, z.imag, 2 + int(math.log2(0.3 / max(z.imag, 1e-9)))):
        found = solve(complex(z.real, eps), start=start, effort=effort)
        start = found.unknowns
    return found


def _on_grids(
    problem: Problem, z: complex, size: int, limit: int, check: Callable[[], None]
) -> tuple[complex, float]:
    """G and its error, from the first size that is good enough or else from the last."""
    start, value, error, resolved = np.zeros(1, complex), complex(np.inf), np.inf, 0
    while size <= limit and not error <= problem.tolerance:
        found = _on_one_grid(problem, z, size, start, check)
        # The higher a peak, the more slowly its iteration settles, and the more a residual hides.
        unsettled = 10 * found.residual * max(1, abs(found.value))
        error = abs(found.value - value) + found.unresolved + unsettled
        resolved += found.tail < 1e-8 or found.residual > max(found.tail**2, problem.tolerance)
        if resolved > 3 and not error <= problem.tolerance:
            raise _Failed(z, error, ROUNDING if z.imag else ON_AXIS)
        start = found.unknowns if found.residual < 0.1 else np.zeros(1, complex)
        value, size = found.value, 2 * size
    return value, error


def grid_worker(problem: Problem, limit: int, job: threads.Job) -> Iterator[tuple[int, Any]]:
    """Take the job's pairs of a point and a first size, one by one."""
    for number, (z, size) in iter(job.take, None):
        with np.errstate(all="ignore"), blas.one_thread():
            value, error = _on_grids(problem, z, size, limit, job.check)
        if not error <= problem.tolerance and (limit == limits.ENSEMBLE_BASIS or not z.imag):
            raise _Failed(z, error, TOO_FINE if z.imag else ON_AXIS)
        yield number, (value, error)


class _Failed(Exception):
    """Holds the point, the error that was reached, and the reason."""


def _explained(failed: _Failed, problem: Problem, unit: float) -> NotConverged:
    z, error, reason = failed.args
    if not z.imag and problem.equation.leaves > NO_LEAVES:
        reason = LEAVES
    digits = max(5, -math.log(problem.tolerance))
    span = problem.span(complex(z.real, max(z.imag, 1e-4)))[0]
    eps = max(4 * z.imag, 1e-3, 2 * span * digits * problem.reach(z) / limits.ENSEMBLE_BASIS)
    if reason == ROUNDING:  # It grows as 1/eps**2 at an atom.
        eps = max(eps, 2e-7 / math.sqrt(problem.tolerance))
    remedy = f"use eps = {_rounded_up(eps)} or more"
    if error < 1e-3 * unit:
        remedy += f", or tolerance = {_rounded_up(10 * error / unit)}"
    return NotConverged(
        f"the true spectrum did not reach the tolerance {problem.tolerance / unit:.2g} at "
        f"{problem.equation.matrix.variable} = {z.real:g}, eps = {z.imag:g}: {reason}; {remedy}"
    )


def _rounded_up(value: float) -> str:
    unit = 10.0 ** math.floor(math.log10(value))
    return f"{math.ceil(value / unit) * unit:.1g}"


def without_isolated(
    model: Model, z: Complex, tolerance: float, unit: float, executor: Any = None
) -> Complex:
    """G less the atom of the isolated nodes, to within tolerance * unit.

    Each z has Im z >= 0 and is measured from the matrix's centre.
    """
    problem, label = Problem(equation_of(model), tolerance * unit), "true spectrum"
    equation = problem.equation
    value, error = np.zeros(len(z), complex), np.full(len(z), np.inf)
    g = np.zeros(len(z), complex)
    hopeless = (z.imag == 0) & (equation.leaves > NO_LEAVES) | (abs(z) > LARGEST)
    if rows := np.flatnonzero(~hopeless).tolist():
        worker, memory = partial(laguerre_worker, problem), 6 * BATCH_BYTES
        found = threads.share(worker, z[rows].tolist(), label, executor, BATCH, memory)
        value[rows], errors, g[rows] = np.transpose(found)
        error[rows] = errors.real
    sizes = {}
    try:
        for row in np.flatnonzero(error > problem.tolerance).tolist():
            point, shifted = complex(z[row]), complex(z[row]) + model.operator.centre
            least = np.inf if hopeless[row] else problem.least_grid(point, g[row])
            costly = least > CHEAP_GRID or not point.imag
            if costly and (far := outside.in_floats(model, shifted, problem.tolerance)) is not None:
                value[row] = far - (equation.isolated / shifted if equation.isolated else 0)
            elif not point.imag and (gap := float(outside.gap(model, shifted.real))):
                # G is analytic here, so it is the mean over a circle, whose halves are conjugate.
                circle: Any = point + gap / 2 * np.exp(1j * np.pi * (np.arange(24) + 0.5) / 24)
                value[row] = without_isolated(model, circle, tolerance, unit, executor).real.mean()
            elif least > limits.ENSEMBLE_BASIS:
                raise _Failed(point, error[row], TOO_FINE if point.imag else ON_AXIS)
            else:
                sizes[row] = 2 ** int(math.log2(max(256, min(least, limits.ENSEMBLE_BASIS / 2))))
        for limit in (SHARED_GRID, limits.ENSEMBLE_BASIS):
            rows = [row for row, size in sizes.items() if size < limit or not z[row].imag]
            tasks = [(complex(z[row]), sizes.pop(row)) for row in rows]
            worker, memory = partial(grid_worker, problem, limit), GRID_BYTES * limit
            found = threads.share(worker, tasks, label, executor, 1, memory) if tasks else []
            for row, (value[row], error[row]) in zip(rows, found, strict=True):
                if not error[row] <= problem.tolerance:
                    sizes[row] = limit
    except _Failed as failed:
        raise _explained(failed, problem, unit) from None
    return value


def in_each_basis(model: Model, z: complex, tolerance: float) -> list[complex]:
    """G at one point well above the axis, from each basis that reaches the tolerance there."""
    problem, w = Problem(equation_of(model), tolerance), z - model.operator.centre
    with suppress(_Failed), np.errstate(all="ignore"), blas.one_thread():
        found = [_in_laguerre(problem, np.array([w]), lambda: None)[0][:2]]
        found.append(_on_grids(problem, w, 256, SHARED_GRID, lambda: None))
    return [value + problem.equation.isolated / z for value, error in found if error <= tolerance]
