"""Arrays of floats or of gmpy2 numbers, with the few operations in which the two differ.

The last axis always runs over the points z. An array of objects has the working precision.
"""

from collections.abc import Mapping
from typing import Any, TypeAlias

import gmpy2
import numpy as np
from numpy.typing import NDArray

from analytic.core.aliases import Operand
from analytic.core.arrays import Real
from analytic.core.precision import current_bits

#: Floats, or objects that are gmpy2's numbers. NumPy's types cannot follow which.
Array: TypeAlias = NDArray[Any]

#: Up to this size, elimination across all points at once beats LAPACK, or refinement. Heuristic.
SMALL = 6
#: A matrix with at most this many entries for each that is not 0 is multiplied whole. Heuristic.
DENSE = 16
#: Refinement in floats must gain this many bits a step, or else the matrix is too near singular.
LEAST_GAIN = 16

_imag = np.frompyfunc(lambda value: value.imag, 1, 1)
_log2 = np.frompyfunc(lambda value: float(gmpy2.log2(abs(value))), 1, 1)
_exp2 = np.frompyfunc(gmpy2.exp2, 1, 1)


def imag(values: Array) -> Array:
    """The imaginary parts. NumPy's own gives 0 for any object."""
    return _imag(values) if values.dtype == object else values.imag


def log2(values: Array) -> Real:
    """Of the sizes, as floats."""
    return _log2(values).astype(float) if values.dtype == object else np.log2(abs(values))


def exp2(exponents: Real, like: Array) -> Array:
    """Powers of 2, in the kind of number of another array."""
    return _exp2(exponents) if like.dtype == object else np.exp2(exponents)


class Sparse:
    """A real matrix, given as {(row, column): entry}."""

    def __init__(
        self, entries: Mapping[tuple[int, int], Operand], shape: tuple[int, int], dtype: type
    ) -> None:
        places = sorted(entries)
        rows, self.columns = np.array(places, int).reshape(-1, 2).T
        self.values: Array = np.array([entries[place] for place in places], dtype)[:, None]
        self.rows, self.starts = np.unique(rows, return_index=True)
        self.shape, self.whole = shape, None
        if dtype is float and shape[0] * shape[1] <= DENSE * (len(places) + DENSE):
            self.whole = np.zeros(shape)
            self.whole[rows, self.columns] = self.values[:, 0]

    def __matmul__(self, vectors: Array) -> Array:
        if self.whole is not None:  # A complex column is two real ones.
            return (self.whole @ np.ascontiguousarray(vectors).view(float)).view(vectors.dtype)
        sums: Array = self.values * vectors[self.columns]
        if len(sums) > len(self.rows):
            sums = np.add.reduceat(sums, self.starts)
        if len(sums) == self.shape[0]:
            return sums
        result = np.zeros((self.shape[0], vectors.shape[1]), vectors.dtype)
        result[self.rows] = sums
        return result


def eliminated(matrix: Array, right: Array) -> Array:
    """Gaussian elimination without pivoting.

    No pivot is needed where a scaling makes the diagonal dominant, as it does for the Jacobian at
    the physical solution, or where the imaginary part is definite, as within a link.
    """
    matrix, x = matrix.copy(), right + 0 * matrix[0, 0]
    for j in range(len(x) - 1):
        below = j + 1 + np.flatnonzero((matrix[j + 1 :, j] != 0).any(axis=1))
        factors = matrix[below, j] / matrix[j, j]
        matrix[below, j + 1 :] -= factors[:, None] * matrix[j, j + 1 :]
        x[below] -= factors * x[j]
    for j in reversed(range(len(x))):
        x[j] /= matrix[j, j]
        x[:j] -= matrix[:j, j] * x[j]
    return x


def _refined(matrix: Array, right: Array) -> Array | None:
    """Iterative refinement for one system of gmpy2 numbers, or None if floats cannot lead it."""
    rows, columns = np.nonzero(matrix)
    entries, starts = matrix[rows, columns], np.unique(rows, return_index=True)[1]
    inverse, x, left = np.linalg.inv(matrix.astype(complex)), 0 * right, right
    size = first = max(abs(right))
    while size > first * gmpy2.exp2(LEAST_GAIN - current_bits()):
        step = (inverse @ (left / size).astype(complex)).astype(object) * size
        x, left = x + step, left - np.add.reduceat(entries * step[columns], starts)
        size, before = max(abs(left)), size
        if not size * 2**LEAST_GAIN < before:
            return None
    return x


def solved(matrix: Array, right: Array) -> Array:
    """x with matrix x = right at each point. Where the matrix is singular, x is not finite."""
    try:
        if len(right) > SMALL and right.dtype != object:
            return np.linalg.solve(matrix.transpose(2, 0, 1), right.T[:, :, None])[:, :, 0].T
        if len(right) > SMALL:
            found = [_refined(matrix[..., p], right[:, p]) for p in range(right.shape[1])]
            if all(x is not None for x in found):
                return np.array(found).T
    except np.linalg.LinAlgError:
        pass
    return eliminated(matrix, right)
