"""Per-edge message passing to any number of digits. It shares no code with the float kernel.

The message from v to u is g = 1/(D_v - sum of the other messages into v), where D_v is z, z - d or
(z - 1) d for the three matrices. With weights, d is their sum at v, and each message in the sum is
multiplied by the square of its weight. An energy or a self-loop moves D. Changes are measured
against Im g, so the density keeps its digits even where it is tiny.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise
from operator import mul

import gmpy2
import mpmath
from gmpy2 import mpc, mpfr

from analytic.core.arguments import Point
from analytic.core.arrays import Indices
from analytic.core.digits import showing
from analytic.core.matrices import ADJACENCY, Matrix
from analytic.core.precision import bits_for, to_mpfr, to_mpmath, working
from analytic.core.threads import Job
from analytic.network.graph import Graph
from analytic.network.passing.convergence import most_sweeps, not_converged

#: Sweeps between two measurements of the change.
STRIDE = 4
#: After this many sweeps each message keeps a quarter of its old value. Heuristic.
UNDAMPED_SWEEPS = 32
#: The bits beyond those asked for, and how many of them show that only rounding still changes.
EXTRA_BITS, ROUNDING_BITS = 64, 48

#: A node's first slot, its stop, the scale of its resolvent, its diagonal D and squared weights.
Row = tuple[int, int, int | mpfr, mpc, list[mpfr] | None]


def _rows(graph: Graph, z: mpc, matrix: Matrix) -> list[Row]:
    weights, energies, loops = graph.exact_values()
    rows = []
    for node, (first, stop) in enumerate(pairwise(graph.start.tolist())):
        strength, squares = stop - first, None
        if graph.weights is not None:
            own = list(map(to_mpfr, weights[first:stop]))
            strength, squares = sum(own), [weight**2 for weight in own]
        loop, energy = (to_mpfr(part[node]) if part[node] else 0 for part in (loops, energies))
        scale = (strength + loop if matrix.normalised else 0) or 1
        entry = (mpfr(strength) / scale if matrix.semidefinite else loop) + energy
        rows.append((first, stop, scale, scale * (z - entry), squares))
    return rows


def _incoming(g: list[mpc], squares: list[mpfr] | None) -> list[mpc]:
    return g if squares is None else list(map(mul, g, squares))


def _sweep(rows: list[Row], reverse: list[int], g: list[mpc], damped: bool) -> None:
    """Apply Eq. (9), for g = z h, to every message in place."""
    for first, stop, _, own, squares in rows:
        incoming = _incoming(g[first:stop], squares)
        rest = own - sum(incoming)
        for slot, message in enumerate(incoming, first):
            new, target = 1 / (rest + message), reverse[slot]
            g[target] = new + (g[target] - new) / 4 if damped else new


def _working_bits(graph: Graph, matrix: Matrix, point: Point, bits: int) -> int:
    """Im g can be as small as eps/(|D| + k/eps)**2, beside a message as large as 1/eps."""
    with working(53):
        x, eps = (to_mpfr(part) / graph.unit(matrix) for part in point)
        top = 1 + int(graph.degrees().max())
        ratio = top * (abs(x) + eps + 1 + 1 / eps) / eps
        return bits + EXTRA_BITS + 2 * int(gmpy2.log2(ratio))


def _solve(graph: Graph, z: mpc, bits: int, check: Callable[[], None], matrix: Matrix) -> list[mpc]:
    """Sweep until the changes still to come, at the rate seen of late, add up to 2**-bits."""
    rows, reverse = _rows(graph, z, matrix), graph.reverse.tolist()
    starts = [1 / (scale * z) for _, _, scale, _, _ in rows]
    g, changes = [starts[v] for v in graph.neighbour.tolist()], []
    eps = float(z.imag) / graph.unit(matrix)
    most = most_sweeps(eps, 0.7 * bits)  # A bit is log 2 factors of e.
    for done in range(0, most, STRIDE):
        before = g.copy()
        for turn in range(STRIDE):
            check()
            # Alternating directions solve a tree quickly. Damping stops a loop oscillating.
            _sweep(rows[::-1] if turn % 2 else rows, reverse, g, damped=done >= UNDAMPED_SWEEPS)
        change = max((abs(a - b) / -a.imag for a, b in zip(g, before, strict=True)), default=0)
        changes.append(change)
        if change <= gmpy2.exp2(-bits - ROUNDING_BITS):
            return g
        back = len(changes) // 2
        if back and change <= gmpy2.exp2(-bits) * (1 - (change / changes[-1 - back]) ** (1 / back)):
            return g
    raise not_converged([complex(z)], most, graph.is_even(matrix) and not matrix.centre)


def messages(
    graph: Graph, point: Point, digits: int, matrix: Matrix = ADJACENCY
) -> list[mpmath.mpc]:
    """h(z) of Eq. (9) in every slot, for z off the real axis."""
    bits, upper = bits_for(digits), (point[0], abs(point[1]))
    with working(_working_bits(graph, matrix, upper, bits)):
        z = mpc(*map(to_mpfr, upper))
        h = [g / matrix.divisor(z) for g in _solve(graph, z, bits, lambda: None, matrix)]
        sign = 1 if upper == point else -1
        h = [mpc(value.real, sign * value.imag) for value in h]
        return [showing(to_mpmath(value, bits), digits) for value in h]


def densities(
    graph: Graph, digits: int, job: Job, matrix: Matrix = ADJACENCY, nodes: Indices | None = None
) -> Iterator[tuple[int, mpmath.mpf]]:
    """The density, Eqs. (12) and (13), at each of the job's points (x, eps), with eps > 0."""
    bits = bits_for(digits)
    for number, point in iter(job.take, None):
        with working(_working_bits(graph, matrix, point, bits)):
            z = mpc(*map(to_mpfr, point))
            g = _solve(graph, z, bits, job.check, matrix)
            rows = _rows(graph, z, matrix)
            rows = rows if nodes is None else [rows[u] for u in nodes]
            total = sum(
                scale / (own - sum(_incoming(g[a:b], squares)))
                for a, b, scale, own, squares in rows
            )
            density = to_mpmath(-total.imag / (len(rows) * gmpy2.const_pi()), bits)
        yield number, showing(density, digits)
