"""G in floats to a given tolerance: which method serves each point.

Every point first tries Laguerre bases, all together. Those that would need too large a one go to
the moments if they lie far out. Points at one height then share a quadrature, and the rest take the
grid in log t, one by one.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from functools import partial
from itertools import islice

import numpy as np

from analytic.core import arguments, blas, threads
from analytic.core.arrays import LARGEST, Complex, Indices, Real
from analytic.ensemble.description import Description
from analytic.ensemble.moments import outside
from analytic.ensemble.solvers import failure, refinement
from analytic.ensemble.solvers.budget import Budget
from analytic.ensemble.solvers.failure import ON_AXIS, ROUNDING, TOO_FINE, Failed
from analytic.ensemble.solvers.problem import MOST_NODES, SHARED_GRID, EnsembleProblem
from analytic.ensemble.solvers.refinement import BATCH_BYTES, FIRST_GRID, Rows

LABEL = "true spectrum"
#: Rounding in floats leaves about this error in G, where the weights are 1.
LEAST_TOLERANCE = 1e-13
#: The bytes that each point of a grid takes, or each node of a quadrature.
GRID_BYTES = 700
#: A grid that starts at this size costs about as much as 40 exact moments.
CHEAP_GRID = 2**14
#: A thread takes this many messages at a time in a Laguerre basis, and nodes in a quadrature.
BATCH, RULE_BATCH = 256, 2**15
#: Near x = 0 nothing oscillates, and a grid is cheaper than a quadrature that has more nodes than
#: this, and more than so many for each point of the least grid. Measured.
CHEAP_RULE, NODES_PER_POINT = 2**11, 4
#: The sizes of quadrature that a point may try.
RULE_TRIES = 3
#: The estimates are for small errors, so no more is allowed in G, at any tolerance and weights.
MOST_ERROR = 0.04
#: The points on half a circle whose radius is half the distance to the spectrum. The trapezoid
#: rule on the whole circle then errs by about 2**-48.
HALF_CIRCLE = 24


def _in_batches(
    solve: Callable[..., Rows], size: int, job: threads.Job
) -> Iterator[tuple[int, tuple[complex, ...]]]:
    """Hand the columns of so many of the job's rows at a time to a method."""
    while batch := list(islice(iter(job.take, None), size)):
        numbers, rows = zip(*batch, strict=True)
        with np.errstate(all="ignore"), blas.one_thread():
            found = solve(*np.transpose(rows), job.check)
        yield from zip(numbers, found, strict=True)


def _on_grids(
    problem: EnsembleProblem, limit: int, strict: bool, job: threads.Job
) -> Iterator[tuple[int, tuple[complex, float, bool]]]:
    """For each pair of a point and a first size: G, its error, and whether to go on."""
    for number, (z, size) in iter(job.take, None):
        with np.errstate(all="ignore"), blas.one_thread():
            value, error, futile = refinement.on_grids(problem, z, size, limit, job.check)
        last = futile or limit == problem.limits[1] or not z.imag
        if strict and last and not error <= problem.tolerance:
            raise Failed(z, error, ON_AXIS if not z.imag else ROUNDING if futile else TOO_FINE)
        yield number, (value, error, not last)


class _Solution:
    """G and its error at some points, in the units of the equation.

    If it is `strict`, the first point that cannot be reached raises `Failed`.
    """

    def __init__(
        self,
        description: Description,
        problem: EnsembleProblem,
        z: Complex,
        executor: Executor | None,
        strict: bool,
    ) -> None:
        self.description, self.problem, self.z = description, problem, z
        self.executor, self.strict = executor, strict
        self.value, self.error = np.zeros(len(z), complex), np.full(len(z), np.inf)
        self.g = np.zeros(len(z), complex)
        # The equation has no solution among dense atoms, and overflows far out.
        self.solvable = ~((z.imag == 0) & problem.has_leaves | (abs(z) > LARGEST))
        if len(rows := np.flatnonzero(self.solvable)):
            solve = partial(refinement.in_laguerre, problem)
            self.g[rows] = self._share(solve, rows, [z], BATCH, 6 * BATCH_BYTES)[2]
        least = {row: size for row in self._left() if (size := self._unless_outside(row))}
        rows = np.array(list(least), int)
        most = np.fmax(CHEAP_RULE, NODES_PER_POINT * np.array(list(least.values())))
        rows = rows[problem.rule_sizes(z[rows]) <= most]
        for eps in np.unique(z.imag[rows]):
            self._by_quadrature(rows[z.imag[rows] == eps])
        self._by_grids({row: least[row] for row in self._left() if row in least})

    def _left(self) -> list[int]:
        return list(np.flatnonzero(~(self.error <= self.problem.tolerance)))

    def _keep(self, rows: Sequence[int] | Indices, value: Complex, error: Real) -> None:
        better = error < self.error[rows]
        self.value[rows] = np.where(better, value, self.value[rows])
        self.error[rows] = np.where(better, error, self.error[rows])

    def _share(
        self,
        solve: Callable[..., Rows],
        rows: Indices,
        columns: list[Complex],
        most: int,
        memory: int,
    ) -> Complex:
        size = 1 + (most - 1) // len(self.problem.equation.kinds)
        worker, tasks = partial(_in_batches, solve, size), np.transpose(columns)[rows].tolist()
        found = np.transpose(threads.share(worker, tasks, LABEL, self.executor, size, memory))
        self._keep(rows, found[0], found[1].real)
        return found

    def _unless_outside(self, row: int) -> float:
        """Settle a point that lies outside the spectrum, and give 0; or else its least grid."""
        problem, description, point = self.problem, self.description, complex(self.z[row])
        unit = float(description.unit)
        given, allowed = point * unit + float(description.centre), problem.tolerance / unit
        least = problem.least_grid(point, self.g[row]) if self.solvable[row] else np.inf
        costly = least > CHEAP_GRID or not point.imag
        if costly and (far := outside.in_floats(description, given, allowed)) is not None:
            self.value[row], self.error[row] = far * unit, problem.tolerance
        elif not point.imag and (gap := float(description.gap(given.real)) / unit):
            # G is analytic here, so it is the mean over a circle, whose halves are conjugate.
            phases = 1j * np.pi * (np.arange(HALF_CIRCLE) + 0.5) / HALF_CIRCLE
            circle = (point + gap / 2 * np.exp(phases)).astype(complex)
            around = _Solution(description, problem, circle, self.executor, self.strict)
            self.value[row], self.error[row] = around.value.real.mean(), around.error.max()
        else:
            return least
        return 0

    def _by_quadrature(self, rows: Indices) -> None:
        """For points of one height. A point that one size fails goes on to the next."""
        sizes, tries = self.problem.rule_sizes(self.z[rows]), np.zeros(len(rows))
        while (open_ := (sizes <= MOST_NODES) & (tries < RULE_TRIES)).any():
            now = open_ & (sizes == (size := int(sizes[open_].min())))
            solve = partial(refinement.by_quadrature, self.problem, size)
            memory = GRID_BYTES * max(RULE_BATCH, size * len(self.problem.equation.edges))
            self._share(solve, rows[now], [self.z, self.g], 1 + RULE_BATCH // size, memory)
            sizes[now], tries[now] = self.problem.rule_above(size + 1), tries[now] + 1
            sizes[self.error[rows] <= self.problem.tolerance] = np.inf

    def _by_grids(self, least: dict[int, float]) -> None:
        problem, z, largest, sizes = self.problem, self.z, self.problem.limits[1], {}
        for row, size in least.items():
            if size <= largest:
                sizes[row] = 2 ** int(math.log2(max(FIRST_GRID, min(size, largest / 2))))
            elif self.strict:
                raise Failed(complex(z[row]), self.error[row], TOO_FINE if z[row].imag else ON_AXIS)
        for limit in problem.limits:
            rows = [row for row, size in sizes.items() if size < limit or not z[row].imag]
            if tasks := [(complex(z[row]), sizes.pop(row)) for row in rows]:
                worker = partial(_on_grids, problem, limit, self.strict)
                memory = GRID_BYTES * limit * len(problem.equation.edges)
                found = np.transpose(threads.share(worker, tasks, LABEL, self.executor, 1, memory))
                self._keep(rows, found[0], found[1].real)
                again = set(self._left()).intersection(np.compress(found[2] != 0, rows))
                sizes |= dict.fromkeys(sorted(again), max(FIRST_GRID, limit))


def _posed(
    description: Description, allowed: float, budget: Budget | None = None
) -> tuple[EnsembleProblem, float]:
    """The problem for this error in G, and the unit of its equation."""
    unit = float(description.unit)
    allowed = min(allowed * unit, MOST_ERROR)
    return EnsembleProblem(description.equation, allowed, budget), unit


def without_isolated(
    description: Description,
    z: Complex,
    tolerance: float,
    factor: float,
    executor: Executor | None = None,
    budget: Budget | None = None,
    skipped: Sequence[complex] | Complex = (),
) -> Complex:
    """G less the part of the isolated nodes, to within tolerance * factor.

    Each z has Im z >= 0 and is measured from the centre of the description. So are the
    `skipped` points, which are not solved for, but for which a remedy must work too: a caller
    that leaves out the points beyond the support at eps = 0 names them here.
    """

    def solved(tolerance: float, z: Complex = z, budget: Budget | None = budget) -> Complex:
        problem, unit = _posed(description, tolerance * factor, budget)
        workers = None if budget else executor  # A budget is kept in this process.
        found = _Solution(description, problem, z / unit, workers, strict=True)
        return np.asarray(found.value / unit)

    try:
        return solved(tolerance)
    except Failed as failed:
        problem, unit = _posed(description, tolerance * factor, budget)
        every = np.append(z, skipped) / unit
        raise failure.explained(
            failed, description, problem, every, factor * unit, solved
        ) from None


def cauchy_transform(description: Description, z: Complex, tolerance: float) -> Complex:
    """The whole of G at any points. Those that symmetry relates are solved once."""
    w = z - float(description.centre)
    below, left = w.imag < 0, (w.real < 0) & description.even
    x, height = w.real, abs(w.imag)
    if description.even:
        x = np.take(*arguments.folded(x, height.min(initial=float(description.unit))))
    distinct, back = np.unique(x + 1j * height, return_inverse=True)
    found = without_isolated(description, distinct, tolerance, 1)[back]
    found = np.where(left, -found.conj(), found)
    return np.asarray(
        np.where(below, found.conj(), found) + description.isolated.cauchy_transform(z)
    )


def where_reached(description: Description, z: Complex, tolerance: float, factor: float) -> Complex:
    """The same, with NaN at each point that does not reach the tolerance."""
    problem, unit = _posed(description, tolerance * factor)
    found = _Solution(description, problem, z / unit, None, strict=False)
    return np.where(found.error <= problem.tolerance, found.value / unit, complex(np.nan, np.nan))


def in_each_basis(description: Description, z: complex, tolerance: float) -> list[complex]:
    """G at one point well above the axis, from each method that reaches the tolerance there."""
    unit = float(description.unit)
    alone = complex(description.isolated.cauchy_transform(np.array(z)))
    problem = EnsembleProblem(description.equation, tolerance * unit)
    w = np.array([z - float(description.centre)]) / unit
    with np.errstate(all="ignore"), blas.one_thread():
        (first,) = refinement.in_laguerre(problem, w, lambda: None)
        found = [first, refinement.on_grids(problem, w[0], FIRST_GRID, SHARED_GRID, lambda: None)]
        if (size := problem.rule_sizes(w)[0]) <= MOST_NODES:
            g = np.array(first[2:])
            found += refinement.by_quadrature(problem, int(size), w, g, lambda: None)
    return [row[0] / unit + alone for row in found if row[1].real <= problem.tolerance]
