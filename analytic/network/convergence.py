"""What both kinds of message passing share: the diagonal, how long to try, and the error."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from analytic.core import matrices
from analytic.core.arrays import Indices
from analytic.errors import NotConverged

#: No point gets more sweeps than this for each factor of e in accuracy.
CEILING = 10_000
LABEL = "passing messages"


def diagonal(matrix: str, degrees: Indices) -> tuple[Indices, Indices]:
    """(slope, origin), such that a node of each degree has the diagonal slope * (z - origin).

    Its resolvent is slope/(diagonal - sum of its messages). An isolated node always has 1/z.
    """
    one = np.ones_like(degrees)
    return {
        matrices.ADJACENCY: (one, 0 * one),
        matrices.LAPLACIAN: (one, degrees),
        matrices.NORMALIZED: (np.maximum(1, degrees), np.sign(degrees)),
    }[matrix]


def divisor(matrix: str, z: Any) -> Any:
    """The message h is g over this: z as in the paper, 1 for the Laplacian, and else z - 1."""
    return {matrices.ADJACENCY: z, matrices.LAPLACIAN: 1, matrices.NORMALIZED: z - 1}[matrix]


def most_sweeps(eps: float, folds: float) -> int:
    """The sweeps allowed for `folds` factors of e. The slowest graph, a ring, needs about 1/eps."""
    return int((folds + 10) * (50 + 10 / max(eps, 10 / CEILING)))


def unsettled(points: Iterable[complex], sweeps: int, matrix: str) -> NotConverged:
    """The error for points that ran out of sweeps, or overflowed."""
    points = sorted(points, key=abs)
    places = ", ".join(
        f"{abs(z.real) if matrix == matrices.ADJACENCY else z.real:.10g}" for z in points
    )
    name = "|x|" if matrix == matrices.ADJACENCY else "x"
    return NotConverged(
        f"message passing did not converge within {sweeps:,} sweeps at {name} = {places}, "
        f"eps = {points[0].imag:g}, and stopped there; raise eps"
    )
