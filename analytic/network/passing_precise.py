"""Per-edge message passing to any number of digits. It shares no code with the float kernel.

The message from v to u is g = 1/(D_v - sum of the other messages into v), where D_v is z, z - d or
(z - 1) d for the three matrices. Changes are measured against Im g, so the density keeps its
digits even where it is tiny.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import gmpy2

from analytic.core.arguments import Point
from analytic.core.digits import showing
from analytic.core.matrices import ADJACENCY, Matrix
from analytic.core.precision import bits_for, to_mpfr, to_mpmath, working
from analytic.core.threads import Job
from analytic.network.convergence import most_sweeps, unsettled
from analytic.network.graph import Graph

#: Sweeps between two measurements of the change.
STRIDE = 4


def _rows(graph: Graph, z: Any, matrix: Matrix) -> list[tuple[int, int, int, Any]]:
    """Each node's first slot, its stop, its slope and its diagonal."""
    slopes, origins = (part(graph.degrees()).tolist() for part in (matrix.scale, matrix.entry))
    nodes = zip(pairwise(graph.start.tolist()), slopes, origins, strict=True)
    return [(first, stop, slope, slope * (z - origin)) for (first, stop), slope, origin in nodes]


def _sweep(rows: list[Any], reverse: list[int], g: list[Any], damped: bool) -> None:
    for first, stop, _, own in rows:
        rest = own - sum(g[first:stop])
        for slot in range(first, stop):
            new, target = 1 / (rest + g[slot]), reverse[slot]
            g[target] = new + (g[target] - new) / 4 if damped else new


def _working_bits(graph: Graph, point: Point, bits: int) -> int:
    """Im g can be as small as eps/(|D| + k/eps)**2, beside a message as large as 1/eps."""
    with working(53):
        x, eps = map(to_mpfr, point)
        top = 1 + int(graph.degrees().max())
        ratio = top * (abs(x) + eps + 1 + 1 / eps) / eps
        return bits + 64 + 2 * int(gmpy2.log2(ratio))


def _solve(graph: Graph, z: Any, bits: int, check: Callable[[], None], matrix: Matrix) -> list[Any]:
    """Sweep until the changes still to come, at the rate seen of late, add up to 2**-bits."""
    rows, reverse = _rows(graph, z, matrix), graph.reverse.tolist()
    g, changes = [1 / z] * len(reverse), []
    most = most_sweeps(float(z.imag), 0.7 * bits)
    for done in range(0, most, STRIDE):
        before = g.copy()
        for turn in range(STRIDE):
            check()
            # Alternating directions settle a tree quickly. Short steps calm a loop.
            _sweep(rows[::-1] if turn % 2 else rows, reverse, g, damped=done >= 32)
        change = max((abs(a - b) / -a.imag for a, b in zip(g, before, strict=True)), default=0)
        changes.append(change)
        if change <= gmpy2.exp2(-bits - 48):
            return g
        back = len(changes) // 2
        if back and change <= gmpy2.exp2(-bits) * (1 - (change / changes[-1 - back]) ** (1 / back)):
            return g
    raise unsettled([complex(z)], most, matrix)


def messages(graph: Graph, point: Point, digits: int, matrix: Matrix = ADJACENCY) -> list[Any]:
    """h(z) in every slot, for z off the real axis."""
    bits, upper = bits_for(digits), (point[0], abs(point[1]))
    with working(_working_bits(graph, upper, bits)):
        z = gmpy2.mpc(*map(to_mpfr, upper))
        h = [g / matrix.divisor(z) for g in _solve(graph, z, bits, lambda: None, matrix)]
        sign = 1 if upper == point else -1
        h = [gmpy2.mpc(value.real, sign * value.imag) for value in h]
        return [showing(to_mpmath(value, bits), digits) for value in h]


def densities(
    graph: Graph, digits: int, job: Job, matrix: Matrix = ADJACENCY
) -> Iterator[tuple[int, Any]]:
    """The density at each of the job's points (x, eps), with eps > 0."""
    bits = bits_for(digits)
    for number, point in iter(job.take, None):
        with working(_working_bits(graph, point, bits)):
            z = gmpy2.mpc(*map(to_mpfr, point))
            g = _solve(graph, z, bits, job.check, matrix)
            total = sum(slope / (own - sum(g[a:b])) for a, b, slope, own in _rows(graph, z, matrix))
            density = to_mpmath(-total.imag / (graph.n * gmpy2.const_pi()), bits)
        yield number, showing(density, digits)
