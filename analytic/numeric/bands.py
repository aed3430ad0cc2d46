"""Bands, atoms and the leading eigenvalue, from the real zeros of W'.

z**2 = W(u) is Eq. (37) with u = 1/h, so a zero of W' is a double root of Eq. (32).
With q scaled to total 1, W'(u) = 1 - Phi(u), where Phi is the sum of k**2 q_k/(u - k)**2.
A real u with W'(u) > 0 maps to a point x = sqrt(W(u)) off the bands, so each stretch of such u is a
gap and its ends are edges. Results are gmpy2 numbers on x >= 0.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache, partial
from itertools import pairwise

import gmpy2
import numpy as np
from gmpy2 import mpfr

from analytic import limits
from analytic.core.precision import current_bits, precisions, to_mpfr, working
from analytic.errors import InvalidInput, NotConverged
from analytic.numeric import coincidences, roots
from analytic.numeric.arithmetic import EXTRA_BITS
from analytic.numeric.equations import SpectralProblem
from analytic.numeric.transforms import Table, Transform, table

Poles = list[tuple[mpfr, mpfr]]  # (k, k**2 q_k)

TOO_NEAR_CLOSING = "a gap is too near closing to tell whether it is open", "raise digits"
#: A cheap test of Phi against 1 decides only beyond this, which is far outside its rounding.
CLEARLY_ABOVE_ONE = 1.001


class _Undecided(Exception):
    """The peak of W' is too close to 0 for this precision."""


def _zero_beside(poles: Poles, index: int, direction: int) -> mpfr | None:
    """The first zero of W' on one side of a pole, or None if the next pole comes first.

    Phi**(-1/2) is concave between poles, and nearly straight beside one. So Newton's iteration
    for Phi**(-1/2) = 1 never overshoots, and passing the peak proves that there is no zero.

    The last step leaves an error of about shortfall**2/slope**3. So it is taken once the shortfall
    has half of the bits, and keeps that half if the slope has lost no more than a sixth of them.
    """
    bits, (pole, weight) = current_bits(), poles[index]
    neighbour = poles[index + direction][0] if 0 <= index + direction < len(poles) else None
    u = pole + direction * gmpy2.sqrt(weight)
    while neighbour is None or direction * (neighbour - u) > 0:
        phi = third = 0
        for k, w in poles:
            r = 1 / (u - k)
            term = w * r * r
            phi += term
            third += term * r
        shortfall, slope = 1 - gmpy2.rec_sqrt(phi), third / (phi * gmpy2.sqrt(phi))
        if shortfall < gmpy2.exp2(-bits // 2):
            if direction * slope * abs(u - pole) < gmpy2.exp2(-bits // 6):
                raise _Undecided
            return u + shortfall / slope
        if direction * slope <= 0:
            break
        u += shortfall / slope
    return None


def _weighted(q: Table) -> Poles:
    mass = sum(q.values())
    return [(mpfr(k), mpfr(k * k * w / mass)) for k, w in q.items() if k]


def two_pole_minimum(left: mpfr, right: mpfr) -> mpfr:
    """The least value of left/t**2 + right/(1 - t)**2 between its poles."""
    return (gmpy2.cbrt(left) + gmpy2.cbrt(right)) ** 3


def _gap(q: Table, poles: Poles, index: int) -> list[mpfr]:
    """The two zeros of W' between one pole and the next, or none."""
    (left, left_weight), (right, right_weight) = poles[index : index + 2]
    if two_pole_minimum(left_weight, right_weight) > CLEARLY_ABOVE_ONE * (right - left) ** 2:
        return []  # These two poles alone keep Phi above 1.
    try:
        first = _zero_beside(poles, index, 1)
        return [] if first is None else [first, _zero_beside(poles, index + 1, -1)]
    except _Undecided:
        if coincidences.gap_just_closes(q, *[k for k in q if k][index : index + 2]):
            return []
        raise


def lost_bits(q: Table) -> int:
    """Bits that small weights and close or large degrees can cost."""
    degrees = sorted({0, *q})
    smallest = min(q.values()) * min([1, *(b - a for a, b in pairwise(degrees))])
    with working(53):
        return 2 * max(0, int(gmpy2.log2((1 + degrees[-1]) / smallest)))


def _finite_zeros(problem: SpectralProblem, bits: int, top_only: bool) -> tuple[list[mpfr], int]:
    q = table(problem.measures.q, bits)
    if not top_only:
        limits.require_at_most(
            len(q), limits.DISTINCT_DEGREES_EXACT, "the number of distinct degrees", "merge some"
        )
    for precision in precisions(2 * (bits + lost_bits(q))):
        with working(precision), suppress(_Undecided):
            poles, zeros = _weighted(q), []
            if poles and not top_only:
                zeros.append(_zero_beside(poles, 0, -1) if problem.has_leaves else mpfr(0))
                zeros += [u for index in range(len(poles) - 1) for u in _gap(q, poles, index)]
            return zeros + ([_zero_beside(poles, len(poles) - 1, 1)] if poles else []), precision
    raise NotConverged(*TOO_NEAR_CLOSING)


def _slope(q: Transform, u: mpfr) -> mpfr:
    return q.real_inverse(u)[1]


def _zero_towards(q: Transform, end: mpfr, inside: mpfr) -> mpfr:
    """The zero of W' between the end of a density and a point where W' > 0; or that end itself.

    W is flat at a zero of W', so half the bits of u give all the bits of the edge.
    """
    return roots.zero_beside(partial(_slope, q), end, inside - end, current_bits() // 2 + 4)


def _inside_gap(q: Transform, left: mpfr, right: mpfr) -> mpfr | None:
    """A point where W' > 0 in a hole of the density, by ternary search on the concave W'.

    Each step keeps 2/3 of the range, so the search finds the place of the peak to over a quarter of
    the bits. A peak within that many bits of 0 is left undecided.
    """
    for _ in range(current_bits() // 2):
        thirds = (2 * left + right) / 3, (left + 2 * right) / 3
        first, second = (_slope(q, u) for u in thirds)
        if max(first, second) > 0:
            return thirds[second > first]
        left, right = (thirds[0], right) if first < second else (left, thirds[1])
    if max(first, second) > -gmpy2.exp2(-current_bits() // 4):
        raise NotConverged(*TOO_NEAR_CLOSING)
    return None


def _infinite_zeros(problem: SpectralProblem, bits: int, top_only: bool) -> tuple[list[mpfr], int]:
    bits, measure = bits + EXTRA_BITS, problem.measures.q
    with working(bits):
        q, zeros = problem.equation(bits).q, [mpfr(0)]
        for (_, end), (start, _) in () if top_only else pairwise(measure.degrees.law.ranges()):
            left, right = to_mpfr(measure.pole(end)), to_mpfr(measure.pole(start))
            if end != start and (inside := _inside_gap(q, left, right)) is not None:
                zeros += [_zero_towards(q, left, inside), _zero_towards(q, right, inside)]
        top = to_mpfr(measure.top)
        return [*zeros, _zero_towards(q, top, 3 * top)], bits


def _zeros(problem: SpectralProblem, bits: int, top_only: bool = False) -> tuple[list[mpfr], int]:
    """The u of every edge in ascending order, and the precision that they were found at."""
    find = _finite_zeros if problem.measures.q.degrees.is_finite else _infinite_zeros
    return find(problem, bits, top_only)


def _edges(problem: SpectralProblem, bits: int, top_only: bool) -> list[mpfr]:
    zeros, bits = _zeros(problem, bits, top_only)
    with working(bits):
        q = problem.equation(bits).q
        return [gmpy2.sqrt(q.real_inverse(u)[0]) if u else u for u in zeros]


def top_edge(problem: SpectralProblem, bits: int) -> mpfr:
    """The last edge alone, which exists too where infinitely many poles crowd towards a limit."""
    return _edges(problem, bits, True)[-1]


@lru_cache(maxsize=8)
def bands(problem: SpectralProblem, bits: int) -> tuple[tuple[mpfr, mpfr], ...]:
    """The bands on x >= 0, with enough bits beyond `bits` to keep all their edges apart."""
    edges = _edges(problem, bits, False)
    return tuple(zip(edges[::2], edges[1::2], strict=True))


def _poles_of_infinite(problem: SpectralProblem) -> Iterator[tuple[mpfr, mpfr]]:
    """G has no pole if those of p are among those of q. At their limit, W is a sum of moments."""
    q, p = problem.measures.q, problem.measures.p
    (a, b, c, _), other = q.coefficients, p.coefficients
    steps = (other[1] - b) / a
    among = steps == 0 or (q.degrees.law.discrete and steps.is_Integer and steps > 0)
    if q.degrees == p.degrees and q.linear and p.linear and a == other[0] and among or q.covers(p):
        return
    if not (c and p.degrees.is_finite and {*map(p.pole, p.degrees.weights())} == {a}):
        raise InvalidInput(
            "these measures may have infinitely many atoms", "use degrees.truncate(kmax)"
        )
    first = coincidences.polynomial_sum(q, lambda k: a / (a - q.pole(k)))
    second = coincidences.polynomial_sum(q, lambda k: (a / (a - q.pole(k))) ** 2)
    if second.is_finite:
        square, slope = to_mpfr(a * first), to_mpfr(2 * first - second)
        yield gmpy2.sqrt(square), to_mpfr(a) * slope / (2 * square)


def _poles_of_g(problem: SpectralProblem, bits: int) -> Iterator[tuple[mpfr, mpfr]]:
    """(x, residue) where u is a pole of p and none of W, unless W' is well below 0 there."""
    if not problem.finite:
        yield from _poles_of_infinite(problem)
        return
    q, p = problem.table(bits)
    poles, weights = np.array(_weighted(q), dtype=float).reshape(-1, 2).T
    for k, share in p.items():
        if k and k not in q and weights @ (float(k) - poles) ** -2 < CLEARLY_ABOVE_ONE:
            square, slope = coincidences.inverse(q, k)
            if square > 0:
                yield gmpy2.sqrt(square), mpfr(k * share * slope / (2 * square))


def atoms(problem: SpectralProblem, bits: int) -> list[tuple[mpfr, mpfr]]:
    """(position, mass) on x >= 0. Whether an atom exists is decided in exact arithmetic."""
    with working(bits):
        found = [(mpfr(0), to_mpfr(problem.measures.p.at_origin()))] if problem.has_isolated else []
        return found + [atom for atom in _poles_of_g(problem, bits) if atom[1] > 0]


def resonances(problem: SpectralProblem, bits: int) -> list[mpfr]:
    """The x > 0 where an atom has only just dissolved in a band, and the density may diverge."""
    with working(bits):
        return [position for position, mass in _poles_of_g(problem, bits) if mass <= 0]


def leading_eigenvalue(problem: SpectralProblem, bits: int) -> mpfr | None:
    """The z with W(z**2 - z) = z**2 beyond the top edge, or None.

    With z = sqrt(W(u)) the condition is u + z - W(u) = 0, and the left side rises with u. An
    eigenvalue that equals the edge to the working precision has not left the band.
    """
    if not problem.measures.bounded:
        return None
    zeros, working_bits = _zeros(problem, bits + EXTRA_BITS, top_only=True)
    if not zeros:
        return None
    with working(working_bits):
        q = problem.equation(working_bits).q

        def height(u: mpfr) -> mpfr:
            return q.real_inverse(u)[0]

        def shortfall(u: mpfr) -> mpfr:
            return (square := height(u)) - u - gmpy2.sqrt(square)

        low = zeros[-1]
        if shortfall(low) <= gmpy2.exp2(-working_bits // 2) * low:
            return None
        while shortfall(4 * low) > 0:
            low *= 4
        return gmpy2.sqrt(height(roots.bracketed(shortfall, low, 4 * low, gmpy2.exp2(-bits) * low)))
