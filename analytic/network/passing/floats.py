"""Per-edge message passing in float64: feed values of z through the lanes of the kernel."""

import cmath
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np

from analytic.core import threads
from analytic.core.arrays import LARGEST, Complex, Indices, Real
from analytic.core.matrices import Matrix
from analytic.core.threads import Job
from analytic.core.vectors import LANES, native_lanes, slots
from analytic.network.graph import Graph
from analytic.network.passing import sweeps
from analytic.network.passing.convergence import LABEL, most_sweeps, not_converged
from analytic.network.passing.layout import Subgraph, SweepLayout
from analytic.network.passing.sweeps import STATE


@dataclass(frozen=True, eq=False)
class Equations:
    """A matrix on a layout. It is divided by `unit`, so that its scale makes no difference."""

    layout: SweepLayout
    #: SCALE and ENTRY for each `row` of the layout.
    table: Real
    unit: float
    #: Whether the density is even about 0.
    folded: bool
    #: SCALE, ENTRY and the band edge of a regular graph like the core, which gives the first guess.
    regular: tuple[float, float, float]
    #: G is the mean over so many nodes. Unless they are all, `shares` marks them in the layout.
    count: int
    shares: tuple[Real, Real] | tuple[None, None]

    @classmethod
    def of(
        cls, graph: Graph, layout: SweepLayout, matrix: Matrix, nodes: Indices | None = None
    ) -> "Equations":
        """A plain graph needs a row for each degree, and no number for each edge."""
        unit = graph.unit(matrix)
        if graph.plain:
            degrees = np.arange(graph.degrees().max() + 1)
            table = np.column_stack([matrix.scale(degrees), matrix.entry(degrees)]).astype(float)
        else:
            table = np.column_stack([np.ones(graph.n), graph.diagonal(matrix) / unit])
            layout = layout.with_squares((graph.off_diagonal(matrix).data / unit) ** 2)
        ends, degree, squares = np.diff(layout.core.start), layout.core.degree, layout.core.squares
        ends = ends / max(1, ends.sum())
        square = 1 if squares is None else squares.sum() / max(1, len(squares))
        band_edge = 2 * float(np.sqrt(square * np.sum(ends * (degree - 1.0))))
        scale, entry = (ends[:, None] * table[layout.core.row]).sum(axis=0).tolist()
        folded = graph.is_even(matrix) and not matrix.centre
        parts = layout, table, unit, folded, (scale, entry, band_edge)
        if nodes is None:
            return cls(*parts, graph.n, (None, None))
        outer, inner = (np.isin(part, nodes).astype(float) for part in layout.nodes)
        return cls(*parts, len(nodes), (outer, inner))


def bytes_needed(layout: SweepLayout, width: int) -> int:
    """The memory that each thread takes."""
    fields = layout.core.fields() + layout.trees.fields()
    return 16 * width * (len(layout.slots) + fields)


class Lanes:
    """The messages for `width` values of z. Lanes that end take the next values.

    Lanes never affect each other and always start afresh, so a result does not depend on which
    other points were asked for, or on how they were shared out.
    """

    def __init__(self, equations: Equations, tolerance: float, width: int) -> None:
        def allocated(part: Subgraph, roots: Indices) -> sweeps.Messages:
            g, field = slots(int(part.start[-1]), 2 * width), slots(part.fields(), 2 * width)
            return sweeps.Messages(part, g, field, roots)

        self.equations, layout, self.table = equations, equations.layout, equations.table
        count = len(layout.trees.degree)
        self.trees = allocated(layout.trees, np.arange(count - len(layout.roots), count))
        self.core = allocated(layout.core, layout.roots)
        top = int(max(part.degree.max(initial=0) for part in (layout.trees, layout.core)))
        self.scratch, self.shape, self.tolerance = slots(top, 2 * width), (0.0,) * width, tolerance
        self.lanes = np.zeros((STATE + 1, width))
        self.lanes[sweeps.Z + 1] = 1

    def _start(self, lane: int, z: complex) -> None:
        """Begin from the message of a regular graph with the same mean excess degree, Eq. (25)."""
        scale, entry, edge = self.equations.regular
        d = scale * (z - entry)
        guess = 2 / (d + cmath.sqrt(d - edge) * cmath.sqrt(d + edge)) if d else 0j
        self.lanes[:, lane] = 0
        self.lanes[: sweeps.TRACE, lane] = z.real, z.imag, guess.real, guess.imag
        self.lanes[[sweeps.STEP, sweeps.FRESH, STATE], lane] = 1, 1, sweeps.RUNNING

    def solve(self, job: Job) -> Iterator[tuple[int, complex]]:
        """Yield each of the job's numbers with G(z) once its lane converges."""
        states, held = self.lanes[STATE], dict[int, tuple[int, complex]]()
        unit = self.equations.unit
        arrays = self.trees, self.core, self.table, self.scratch, self.lanes, self.shape
        while True:
            self.lanes[sweeps.FRESH] = 0
            for lane in range(len(states)):
                if lane not in held and (item := job.take()) is not None:
                    held[lane] = item
                    self._start(lane, item[1] / unit)
            if not held:
                return
            if self.lanes[sweeps.FRESH].any():
                sweeps.begin(*arrays)
            eps = min(z.imag for _, z in held.values()) / unit
            most = most_sweeps(eps, -np.log(self.tolerance))
            rule = self.tolerance, most, self.shape
            while not sweeps.advance(self.core, self.scratch, self.lanes, *rule):
                job.check()
            job.check()
            sweeps.finish(*arrays, self.equations.shares)
            failed = []
            for lane in [lane for lane in held if states[lane] != sweeps.RUNNING]:
                number, z = held.pop(lane)
                trace = complex(*self.lanes[sweeps.TRACE : sweeps.TRACE + 2, lane])
                value = trace / self.equations.count / unit
                if states[lane] == sweeps.FAILED or not cmath.isfinite(value):
                    failed.append(z)
                else:
                    yield number, value
                states[lane] = sweeps.IDLE
            if failed:
                raise not_converged(failed, most, self.equations.folded)


def cauchy_transforms(
    equations: Equations, tolerance: float, width: int, job: Job
) -> Iterator[tuple[int, complex]]:
    """G(z) at each of the job's points, which lie in the upper half plane."""
    return Lanes(equations, tolerance, width).solve(job)


def transforms(
    equations: Equations, z: Complex, executor: Executor | None, tolerance: float
) -> Complex:
    """G at each z above the axis."""
    with np.errstate(all="ignore"):
        near, result = abs(z) < LARGEST * equations.unit, 1 / z
    # Wide lanes pay only if they leave no core without work or memory.
    width, cores, layout = native_lanes(), threads.cores(), equations.layout
    if threads.count(len(z) // width, bytes_needed(layout, width)) < min(cores, len(z) / LANES):
        width = LANES
    worker = partial(cauchy_transforms, equations, tolerance, width)
    memory = bytes_needed(layout, width)
    result[near] = threads.share(worker, z[near].tolist(), LABEL, executor, width, memory)
    return result


def _cavities(equations: Equations, tolerance: float, z: complex) -> Complex:
    lanes, layout = Lanes(equations, tolerance, LANES), equations.layout
    next(lanes.solve(Job([z])))
    g = np.empty(len(layout.slots), complex)
    for part, first in [(g.real, 0), (g.imag, LANES)]:
        trees, core = (side.g[first :: 2 * LANES] for side in (lanes.trees, lanes.core))
        part[layout.slots] = np.append(trees, core)
    g /= equations.unit
    return g


def messages(
    graph: Graph, layout: SweepLayout, matrix: Matrix, tolerance: float, z: complex
) -> Complex:
    """h(z) of Eq. (9) in every slot of the graph, for Im z > 0."""
    equations = Equations.of(graph, layout, matrix)
    with np.errstate(all="ignore"):
        far = abs(z) >= LARGEST * equations.unit
        g = np.full(len(layout.slots), 1 / z) if far else _cavities(equations, tolerance, z)
        if far or not graph.plain:  # These belong to the matrix once it is normalised.
            g /= graph.scales(matrix)[graph.neighbour]
        h = g / matrix.divisor(z)
    if not np.isfinite(h).all():
        raise not_converged([z], 1, equations.folded)
    return h
