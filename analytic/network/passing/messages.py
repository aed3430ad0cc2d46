"""Message passing on one graph: check the arguments, and hand over to floats or to digits."""

from concurrent.futures import Executor
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from analytic.core import arguments, exact, threads
from analytic.core.aliases import NumberLike, Points, Values
from analytic.core.arrays import Complex, Indices
from analytic.core.caching import cached_property
from analytic.core.matrices import Matrix
from analytic.errors import InvalidInput, shown
from analytic.network.graph import Graph
from analytic.network.passing import precise
from analytic.network.passing.convergence import LABEL

if TYPE_CHECKING:
    from analytic.network.passing.layout import SweepLayout
    from analytic.network.passing.loops import Census

#: The default relative error of the messages in floats.
TOLERANCE = 1e-10


def checked_tolerance(tolerance: NumberLike) -> float:
    """A relative error that floats can meet."""
    if not 1e-13 <= (wanted := float(exact.real(tolerance, "tolerance"))) <= 1e-2:
        raise InvalidInput(f"tolerance is {shown(tolerance)}", "give 1e-13 to 1e-2, or digits")
    return wanted


class Messages:
    """What message passing keeps of a graph between calls. It serves any of its matrices."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph

    @cached_property
    def layout(self) -> "SweepLayout":
        from analytic.network.passing.layout import SweepLayout  # numba is slow to import.

        return SweepLayout.of(self.graph)

    @cached_property
    def census(self) -> "Census | None":
        from analytic.network.passing.loops import Census

        return Census.of(self.graph, self.layout)

    def at(self, matrix: Matrix, z: NumberLike, digits: int | None) -> Values:
        """Eq. (9) on every edge, both ways."""
        point = arguments.exact_point(z)
        if point[1].is_zero:
            raise InvalidInput(
                f"z is {shown(z)}, on the real axis", "add an imaginary part like 0.01j"
            )
        if digits is not None:
            digits = exact.digit_count(digits)
            values = precise.messages(self.graph, point, digits, matrix)
            return arguments.shaped(values, (len(values),))
        from analytic.network.passing import floats

        upper = complex(arguments.real_array(point[0]), arguments.float_broadening(abs(point[1])))
        h = floats.messages(self.graph, self.layout, matrix, TOLERANCE, upper)
        return h if point[1].is_positive else h.conj()

    def transforms(
        self,
        matrix: Matrix,
        z: Complex,
        executor: Executor | None,
        tolerance: NumberLike,
        nodes: Indices | None,
    ) -> Complex:
        """G in floats above the axis, as the mean of Eq. (12) over these nodes or else over all."""
        from analytic.network.passing import floats

        wanted = checked_tolerance(tolerance)
        equations = floats.Equations.of(self.graph, self.layout, matrix, nodes)
        return floats.transforms(equations, z, executor, wanted)

    def density(
        self,
        matrix: Matrix,
        x: Points,
        eps: NumberLike,
        digits: int | None,
        executor: Executor | None,
        tolerance: NumberLike,
        nodes: Indices | None = None,
    ) -> Values:
        """Eqs. (12) and (13), with the mean over these nodes or else over all."""
        graph, executor = self.graph, threads.checked(executor)
        if digits is None:
            array, eps = arguments.real_array(x), arguments.float_broadening(eps, positive=True)
            if graph.is_even(matrix):  # Each pair of points about the centre counts once.
                distinct, back = arguments.folded(array.ravel() - matrix.centre, eps)
                distinct = distinct + matrix.centre
            else:
                distinct, back = np.unique(array.ravel(), return_inverse=True)
            z = (distinct + 1j * eps).astype(complex)
            found = self.transforms(matrix, z, executor, tolerance, nodes)
            return arguments.shaped(abs(found.imag)[back] / np.pi, array.shape)
        digits, eps = exact.digit_count(digits), arguments.broadening(eps, positive=True)
        given, shape = arguments.exact_values(x, "x")
        if not matrix.semidefinite and graph.energies is None and graph.loops is None:
            given = list(map(abs, given))  # The density is even.
        points = [(value, eps) for value in dict.fromkeys(given)]
        worker = partial(precise.densities, graph, digits, matrix=matrix, nodes=nodes)
        values = threads.share(worker, points, LABEL, executor, threads=1)
        known = dict(zip(points, values, strict=True))
        return arguments.shaped([known[value, eps] for value in given], shape)
