"""Whole solutions of sparse linear equations, near a given point.

Euclid's algorithm brings the columns to echelon form, cheap ones first. That gives one solution,
and a basis of the changes that keep it a solution. Coordinate descent along those lowers its cost.
"""

from itertools import pairwise
from math import isqrt

import numpy as np
from flint import fmpz_mat
from scipy.sparse import csc_array

from analytic.core.arrays import Indices, Real

#: The descent ends once a sweep saves no more than 1/PATIENCE of the cost. Heuristic.
PATIENCE = 10
#: A kernel with at most this many vectors is shortened first, at a cost that grows as their cube.
MOST_SHORTENED = 250
#: A sum of columns: {row: entry}, and after the rows {rows + j: how often it holds column j}.
Vector = dict[int, int]


def _reduced(vector: Vector, pivot: Vector, row: int) -> Vector:
    """Less the multiple of the pivot that leaves least in this row."""
    times, found = (2 * vector.get(row, 0) + pivot[row]) // (2 * pivot[row]), dict(vector)
    for key, entry in pivot.items():
        found[key] = found.get(key, 0) - times * entry
    return {key: entry for key, entry in found.items() if entry}


def _echelon(rules: csc_array, order: Indices) -> tuple[dict[int, Vector], list[Vector]]:
    """The vector that leads at each row, and a basis of the kernel."""
    rows, spans = rules.shape[0], list(pairwise(rules.indptr.tolist()))
    entries = list(zip(rules.indices.tolist(), rules.data.tolist(), strict=True))
    pivots: dict[int, Vector] = {}
    kernel = []
    for j in order.tolist():
        vector = {row: entry for row, entry in entries[slice(*spans[j])] if entry} | {rows + j: 1}
        while (row := min(vector)) in pivots:
            if row in (vector := _reduced(vector, pivots[row], row)):
                pivots[row], vector = vector, pivots[row]
        if row < rows:
            pivots[row] = vector
        else:
            kernel.append({key - rows: entry for key, entry in vector.items()})
    return pivots, kernel


def _shortened(kernel: list[Vector], weight: list[int]) -> list[Vector]:
    """The LLL basis for this weighted norm. Descent stalls along nearly parallel vectors."""
    scale = [isqrt(w) for w in weight]
    basis = fmpz_mat([[step.get(j, 0) * s for j, s in enumerate(scale)] for step in kernel]).lll()
    return [{j: int(v) // scale[j] for j, v in enumerate(row) if v} for row in basis.tolist()]


def nearest(rules: csc_array, total: int, start: Indices, cost: Real) -> list[int]:
    """A whole x with a small sum of cost (x - start)**2, at which all rules but the last give 0.

    The last gives the positive number nearest to `total` that it can.

    >>> nearest(csc_array([[3, -4], [1, 1]]), 100, np.array([57, 43]), np.ones(2))
    [56, 42]
    """
    rows, (pivots, kernel) = rules.shape[0], _echelon(rules, np.argsort(cost, stable=True))
    unit = abs(pivots[rows - 1][rows - 1]) if rows - 1 in pivots else 0
    vector = dict(enumerate((rules @ start).tolist()))
    vector[rows - 1] -= unit and unit * max(1, (2 * total + unit) // (2 * unit))
    for row in sorted(pivots):
        vector = _reduced(vector, pivots[row], row)
    change = [vector.get(rows + j, 0) for j in range(len(start))]
    weight = [int(c) for c in np.rint(1000 * cost / cost.min())]
    if 0 < len(kernel) <= MOST_SHORTENED:
        kernel = _shortened(kernel, weight)
    lengths = [sum(weight[j] * entry**2 for j, entry in step.items()) for step in kernel]
    costs: list[int] = []
    while len(costs) < 2 or PATIENCE * (costs[-2] - costs[-1]) > costs[-1]:
        for step, length in zip(kernel, lengths, strict=True):
            slope = sum(weight[j] * change[j] * entry for j, entry in step.items())
            if times := (2 * slope + length) // (2 * length):
                for j, entry in step.items():
                    change[j] -= times * entry
        costs.append(sum(w * more**2 for w, more in zip(weight, change, strict=True)))
    return [first + more for first, more in zip(start.tolist(), change, strict=True)]
