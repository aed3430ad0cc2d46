"""A Chebyshev filter: a polynomial that sets the lowest eigenvalues of a matrix apart.

It stays within [-1, 1] on the rest of the spectrum, and rises steeply below a cut. Lanczos on a
filter of degree d needs about d times fewer steps. That pays, since on a sparse graph a step goes
mostly to keeping the vectors orthogonal.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import eigh_tridiagonal

from analytic.core.arrays import Real

#: The steps of the plain Lanczos run that outlines the spectrum.
STEPS = 60
#: The highest degree, and about the largest value, which sets the rounding at the cut. Heuristic.
DEGREE, GROWTH = 21, 1e3
#: The share of the spectrum's width that is left free at the cut and at the top.
ROOM = 2e-3


def _gauss_rule(matrix: sparse.csr_array, rng: np.random.Generator) -> tuple[Real, Real]:
    """Ascending points across the spectrum, and about how many eigenvalues each stands for."""
    now = rng.standard_normal(n := matrix.shape[0])
    now, before, diagonal, beside = now / np.linalg.norm(now), 0 * now, list[float](), [0.0]
    while len(diagonal) < STEPS and (not diagonal or beside[-1]):
        new = matrix @ now - beside[-1] * before
        diagonal.append(new @ now)
        new -= diagonal[-1] * now
        beside.append(float(np.linalg.norm(new)))
        now, before = new / (beside[-1] or 1), now
    points, vectors = eigh_tridiagonal(np.array(diagonal), np.array(beside[1:-1]))
    return points, n * vectors[0] ** 2


@dataclass(frozen=True, eq=False)
class Filter:
    """T_degree((centre - M)/radius). The degree is odd, so nothing beyond the top rises."""

    twice: sparse.csr_array
    centre: float
    radius: float
    degree: int
    #: A relative error in a value moves an eigenvalue by at most this many times that error.
    reach: float
    #: About the least modulus of the eigenvalues below the cut.
    least: float

    @classmethod
    def of(cls, matrix: sparse.csr_array, count: int, rng: np.random.Generator) -> "Filter | None":
        """With `count` eigenvalues well below its cut. None if it would have too low a degree."""
        points, counts = _gauss_rule(matrix, rng)
        last, room = np.searchsorted(np.cumsum(counts), 2 * count + 16), ROOM * np.ptp(points)
        if last + 1 >= len(points) or (cut := points[last + 1] + room) >= points[-1]:
            return None
        centre, radius = (points[-1] + room + cut) / 2, (points[-1] + room - cut) / 2
        angle = math.acosh((centre - points[0]) / radius)
        degree = min(DEGREE, 2 * int(math.acosh(GROWTH) / angle / 2) - 1)
        if degree < 3:
            return None
        twice = sparse.csr_array(2 / radius * (centre * sparse.eye_array(matrix.shape[0]) - matrix))
        reach = radius * math.sinh(angle) / (degree * math.tanh(degree * angle))
        return cls(twice, centre, radius, degree, reach, abs(np.clip(0, points[0], cut)))

    def __call__(self, vector: Real) -> Real:
        before, now = vector, self.twice @ vector / 2
        for _ in range(self.degree - 1):
            before, now = now, self.twice @ now - before
        return np.asarray(now)

    def eigenvalues(self, values: Real) -> Real:
        """Those of the matrix, for values of the filter above 1."""
        return np.asarray(self.centre - self.radius * np.cosh(np.arccosh(values) / self.degree))
