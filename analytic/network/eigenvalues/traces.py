"""Exact traces of a graph's matrix: of its powers, and of its resolvent.

The matrix is scaled to whole numbers. The trace of a power is found modulo 2**64 and several
primes, by sparse products, and put together by the Chinese remainder theorem. That of the resolvent
is the logarithmic derivative of the characteristic polynomial.
"""

import math
from itertools import chain

import mpmath
import numpy as np
import sympy
from flint import acb, arb, fmpz_mat
from numpy.typing import NDArray
from scipy import sparse

from analytic import limits
from analytic.core import balls
from analytic.core.arrays import Indices
from analytic.core.digits import showing
from analytic.core.matrices import Matrix
from analytic.core.precision import bits_for, precisions
from analytic.errors import InvalidInput, NotConverged, shown
from analytic.network.graph import Graph

#: The rows of a power are formed in blocks of about this many entries.
BLOCK = 2**22
#: A product of sparse matrices costs at least as much as this many multiplications.
OVERHEAD = 20_000
#: Unsigned integers wrap round at this, so it is a modulus that costs nothing.
WORD = 2**64
REMEDY = "lower the order, or use estimate_mean(x**r)"


def _common_multiple(numbers: set[int], r: int, remedy: str) -> int:
    multiple = 1
    for number in numbers:
        multiple = math.lcm(multiple, number)
        bits = r * multiple.bit_length()
        limits.require_at_most(bits, limits.TRACE_BITS, "the bits in the denominator", remedy)
    return multiple


def _whole_entries(
    graph: Graph, matrix: Matrix, r: int, remedy: str
) -> tuple[NDArray[np.object_], tuple[Indices, Indices], int]:
    """The numerators that are not 0, their places, and their denominator, for products of r.

    The normalised Laplacian gives way to the similar matrix 1 - A/D, which has no roots.
    """
    parts, nodes = graph.exact_values(), np.arange(graph.n)
    distinct = set(chain(*parts))
    for value in distinct:
        if not value.is_Rational:
            raise InvalidInput(
                f"the weight or energy {shown(value)} is not rational, as an exact trace needs",
                f"round it, or {remedy}",
            )
    unit = _common_multiple({value.q for value in distinct}, r, remedy)
    whole = {value: value.p * (unit // value.q) for value in distinct}
    w, e, loops = (np.array([whole[value] for value in part], object) for part in parts)
    strengths = np.zeros(graph.n, object)
    np.add.at(strengths, graph.owner(), w)
    entries = np.append(matrix.sign * w, (strengths if matrix.semidefinite else loops) + e)
    rows, columns = np.append(graph.owner(), nodes), np.append(graph.neighbour, nodes)
    if matrix.normalised:
        divisors = np.maximum(strengths + loops, 1)
        unit = _common_multiple(set(divisors), r, remedy)
        entries *= (unit // divisors)[rows]
    kept = entries != 0
    return entries[kept], (rows[kept], columns[kept]), unit


def _plan(pattern: sparse.csr_array, r: int, nodes: Indices) -> tuple[list[Indices], int]:
    """The rows of these nodes in blocks, and a bound on the multiplications for one modulus.

    A row of a power has no more entries than there are walks of that length from its node.
    """
    n, work = pattern.shape[0], 0.0
    walks = np.ones(n)
    for step in range((r + 1) // 2):
        walks = np.minimum(pattern @ walks, pattern.nnz)
        work += walks[nodes].sum() * (1 + (step < r // 2))
    blocks = np.cumsum(np.minimum(walks[nodes], n)) // BLOCK
    cuts = np.unique(blocks, return_index=True)[1]
    return np.split(nodes, cuts[1:]), int(work) + r * (OVERHEAD + n) * len(cuts)


def _residue(
    whole: sparse.csr_array, r: int, modulus: int, blocks: list[Indices], symmetric: bool
) -> int:
    """Tr M^r modulo a number: the sum of the entries of M^a times those of the transpose of M^b."""

    def reduced(rows: sparse.csr_array) -> sparse.csr_array:
        if modulus != WORD:
            rows.data %= modulus
        return rows

    def times(rows: sparse.csr_array, factor: sparse.csr_array, count: int) -> sparse.csr_array:
        for _ in range(count):
            rows = reduced(rows @ factor)
        return rows

    total, transpose = 0, whole.T.tocsr()
    identity = sparse.eye_array(whole.shape[0], dtype=np.uint64, format="csr")
    for block in blocks:
        first = times(identity[block], whole, r // 2)
        second = first if symmetric else times(identity[block], transpose, r // 2)
        total += int(reduced(times(first, whole, r % 2).multiply(second)).data.sum())
    return total % modulus


def trace(graph: Graph, matrix: Matrix, r: int, nodes: Indices) -> sympy.Rational:
    """The part of Tr M^r that these nodes have on the diagonal."""
    entries, places, unit = _whole_entries(graph, matrix, r, REMEDY)
    shape, row_sums = (graph.n, graph.n), np.zeros(graph.n, object)
    np.add.at(row_sums, places[0], abs(entries))
    bits = math.ceil(math.log2(4 * graph.n) + r * math.log2(row_sums.max() or 1))
    limits.require_at_most(bits, limits.TRACE_BITS, "the bits in the trace", REMEDY)
    moduli, modulus, prime = [WORD], WORD, math.isqrt(2**62 // graph.n)  # n products must fit.
    while modulus.bit_length() <= bits:
        moduli.append(prime := sympy.prevprime(prime))
        modulus *= prime
    blocks, work = _plan(sparse.csr_array((np.ones(len(entries)), places), shape), r, nodes)
    what = "the number of multiplications for this moment"
    limits.require_at_most(work * len(moduli), limits.TRACE_PRODUCTS, what, REMEDY)
    total = 0
    for part in moduli:
        whole = sparse.csr_array(((entries % part).astype(np.uint64), places), shape)
        residue, others = _residue(whole, r, part, blocks, not matrix.normalised), modulus // part
        total += residue * others * pow(others, -1, part)
    return sympy.Rational((total + modulus // 2) % modulus - modulus // 2, unit**r)


def densities(
    graph: Graph, matrix: Matrix, x: list[sympy.Expr], eps: sympy.Expr, digits: int, remedy: str
) -> list[mpmath.mpf]:
    """Eq. (4) at each x + i eps, in balls whose precision is raised until the digits are proved."""
    what = "the number of nodes for digits on a graph with loops"
    limits.require_at_most(graph.n, limits.DIGITS_NODES, what, remedy)
    entries, places, unit = _whole_entries(graph, matrix, graph.n, remedy)
    bits = graph.n * int(abs(entries).max(initial=1)).bit_length()
    limits.require_at_most(bits, limits.TRACE_BITS, "the bits in the determinant", remedy)
    dense = np.zeros((graph.n, graph.n), object)
    dense[places] = entries
    polynomial = fmpz_mat(dense.tolist()).charpoly()

    def at(point: sympy.Expr) -> mpmath.mpf:
        for bits in precisions(bits_for(digits) + 2 * graph.n):
            with balls.working(bits):
                z = unit * acb(*(balls.ball(part, proved=False) for part in (point, eps)))
                transform = unit * polynomial.derivative()(z) / polynomial(z) / graph.n
                density = -transform.imag / arb.pi()
                if density.rel_accuracy_bits() >= bits_for(digits):
                    return showing(balls.to_mpmath(density), digits)
        raise NotConverged(f"the density at x = {shown(point)} did not reach {digits} digits")

    return list(map(at, x))
