"""Per-edge message passing in float64: feed values of z through the lanes of the kernel."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from analytic.core.arrays import LARGEST, Complex
from analytic.core.threads import Job
from analytic.core.vectors import LANES, WIDTH, slots
from analytic.network import sweeps
from analytic.network.convergence import most_sweeps, unsettled
from analytic.network.graph import Graph
from analytic.network.sweeps import STATE


def bytes_needed(graph: Graph) -> int:
    """The memory that each thread takes."""
    return 8 * WIDTH * len(graph.neighbour)


class Lanes:
    """The messages for four values of z. A lane that ends takes the next value at once.

    Lanes never affect each other and always start afresh, so a result does not depend on which
    other points were asked for, or on how they were shared out.
    """

    def __init__(self, graph: Graph, tolerance: float) -> None:
        degrees = graph.degrees()
        self.graph, self.tolerance = graph, tolerance
        self.g, self.scratch = slots(len(graph.neighbour)), slots(int(degrees.max()))
        self.parts = self.g.reshape(-1, 2, LANES)
        self.lanes = np.zeros((STATE + 1, LANES))
        self.lanes[sweeps.EPS] = 1
        self.edge = 2 * np.sqrt(degrees @ (degrees - 1) / max(1, degrees.sum()))

    def _start(self, lane: int, z: complex) -> None:
        """Begin from the message of a regular graph with the same mean excess degree."""
        guess = 2 / (z + np.sqrt(z - self.edge) * np.sqrt(z + self.edge))
        self.parts[:, 0, lane], self.parts[:, 1, lane] = guess.real, guess.imag
        self.lanes[:, lane] = 0
        rows = [sweeps.X, sweeps.EPS, sweeps.STEP, STATE]
        self.lanes[rows, lane] = z.real, z.imag, 1, sweeps.RUNNING

    def settle(self, job: Job, read: Callable[[int, complex], Any]) -> Iterator[tuple[int, Any]]:
        """Yield each of the job's numbers with what `read` finds in its lane once it converges."""
        graph, states = self.graph, self.lanes[STATE]
        held: dict[int, tuple[int, complex]] = {}
        while True:
            for lane in set(range(LANES)) - set(held):
                if (item := job.take()) is not None:
                    held[lane] = item
                    self._start(lane, item[1])
            if not held:
                return
            most = most_sweeps(min(z.imag for _, z in held.values()), -np.log(self.tolerance))
            arrays = graph.start, graph.reverse, self.g, self.scratch, self.lanes
            sweeps.advance(*arrays, self.tolerance, most)
            job.check()
            failed = []
            for lane in [lane for lane in held if states[lane] != sweeps.RUNNING]:
                number, z = held.pop(lane)
                value = read(lane, z)
                if states[lane] == sweeps.FAILED or not np.isfinite(value).all():
                    failed.append(z)
                else:
                    yield number, value
            if failed:
                raise unsettled(failed, most)


def cauchy_transforms(graph: Graph, tolerance: float, job: Job) -> Iterator[tuple[int, complex]]:
    """G(z) at each of the job's points, which lie in the upper half plane."""
    lanes = Lanes(graph, tolerance)
    return lanes.settle(job, lambda lane, z: sweeps.mean_resolvent(graph.start, lanes.g, lane, z))


def messages(graph: Graph, tolerance: float, z: complex) -> Complex:
    """h(z) in every slot, for Im z > 0."""
    if abs(z) >= LARGEST:
        return np.full(len(graph.neighbour), 1 / z / z)
    lanes = Lanes(graph, tolerance)

    def read(lane: int, z: complex) -> Complex:
        with np.errstate(all="ignore"):
            return (lanes.parts[:, 0, lane] + 1j * lanes.parts[:, 1, lane]) / z

    return next(lanes.settle(Job([z]), read))[1]
