"""The eigenvalues of a graph that lie outside the bands and atoms of its universal cover.

An eigenvector of the graph, copied to every sheet, is one of each lift. The other eigenvalues of a
large random lift come close to the bands and atoms, so these are all the isolated ones.

Householder's reflections make the matrix tridiagonal, and Sturm's count finds the eigenvalues by
bisection. Both are backward stable, so equal and close eigenvalues need no care.
"""

from collections.abc import Iterator
from functools import cache

import gmpy2
import numpy as np
from gmpy2 import mpfr

from analytic.core.matrices import Matrix
from analytic.core.precision import STEP_BITS, current_bits, to_mpfr, working
from analytic.numeric.systems.arrays import Array
from analytic.numeric.systems.probes import power_of_two
from analytic.numeric.systems.support import Support
from analytic.structure.ensembles import BaseGraph
from analytic.structure.structure import Structure

#: Each row's entry on the diagonal, and the square of the entry to the left of that.
Tridiagonal = list[tuple[mpfr, mpfr]]


def _entries(structure: Structure, base: BaseGraph, matrix: Matrix) -> Array:
    """The matrix of the graph, at the working precision."""
    number, n = cache(to_mpfr), len(base.classes)
    found = np.full((n, n), mpfr(0), object)
    for u, v, link in base.edges:
        found[u, v] = found[v, u] = found[u, v] + number(structure.links[link].weight[0][1])
    strengths = found.sum(axis=1)
    if matrix.semidefinite:
        found = np.diag(strengths) - found
    if matrix.normalised:
        roots = np.array([gmpy2.sqrt(strength or 1) for strength in strengths])
        found = found / np.outer(roots, roots)
    return np.asarray(found + np.diag([number(structure.nodes[a].energy) for a in base.classes]))


def _tridiagonal(entries: Array) -> Tridiagonal:
    """A matrix with the same eigenvalues."""
    found, square = [], mpfr(0)
    while len(entries):
        found.append((entries[0, 0], square))
        v, entries = entries[0, 1:].copy(), entries[1:, 1:]
        if square := v @ v:
            v[0] += gmpy2.copy_sign(gmpy2.sqrt(square), v[0])
            half = v @ v / 2
            p = entries @ v / half
            change = np.outer(v, p - v * (v @ p / (2 * half)))
            entries = entries - change - change.T
    return found


def _below(rows: Tridiagonal, x: mpfr) -> int:
    """The number of eigenvalues below x, which is that of the negative pivots."""
    count, pivot, tiny = 0, mpfr(1), power_of_two(-4 * current_bits())
    for diagonal, square in rows:
        pivot = (diagonal - x - square / pivot) or tiny
        count += pivot < 0
    return count


def _between(rows: Tridiagonal, left: mpfr, right: mpfr, bits: int, zero: mpfr) -> Iterator[mpfr]:
    """The eigenvalues in an interval, ascending and right to `bits`. Below `zero` they are 0."""
    waiting = [(left, _below(rows, left), right, _below(rows, right))]
    while waiting:
        left, first, right, stop = waiting.pop()
        if first >= stop:
            continue
        middle = (left + right) / 2
        if max(-left, right) < zero:
            yield from [mpfr(0)] * (stop - first)
        elif right - left < abs(middle) * power_of_two(-bits):
            yield from [middle] * (stop - first)
        else:
            count = _below(rows, middle)
            waiting += [(middle, count, right, stop), (left, first, middle, count)]


def isolated(structure: Structure, base: BaseGraph, matrix: Matrix, support: Support) -> list[mpfr]:
    """Ascending, with multiplicity. Points count as one, or as 0, as in the `support`."""
    top, octaves, bits = support.prober.top, support.octaves, support.bits
    with working(2 * octaves + bits + STEP_BITS):
        rows, found = _tridiagonal(_entries(structure, base, matrix)), list[mpfr]()
        margin, zero = power_of_two(top - octaves + 1), power_of_two(top - 2 * octaves)
        start, end = -power_of_two(top + 1), power_of_two(top + 1)
        taken = sorted(support.bands + [(x, x) for x, _ in support.atoms])
        for left, right in [*taken, (end, end)]:
            found += _between(rows, start + margin, left - margin, bits, zero)
            start = max(start, right)
    return found
