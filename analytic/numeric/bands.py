"""Bands, atoms and the leading eigenvalue, from the real zeros of W'.

W'(u) = 1 - Phi(u), where Phi is the sum of k**2 q_k/(u - k)**2. A real u with W'(u) > 0 maps to a
point x = sqrt(W(u)) off the bands, so each stretch of such u is a gap and its ends are edges.
Results are gmpy2 numbers on x >= 0.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from itertools import pairwise
from typing import Any

import gmpy2
import numpy as np

from analytic import limits
from analytic.core.precision import current_bits, to_mpfr, working
from analytic.degrees.continuous import Continuous
from analytic.errors import NotConverged
from analytic.numeric import coincidences
from analytic.numeric.transforms import Law, Transform

Poles = list[tuple[Any, Any]]  # (k, k**2 q_k)


class _Undecided(Exception):
    """The peak of W' is too close to 0 for this precision."""


def _zero_beside(poles: Poles, index: int, direction: int) -> Any:
    """The first zero of W' on one side of a pole, or None if the next pole comes first.

    Phi**(-1/2) is concave between poles, and nearly straight beside one. So Newton's iteration
    for Phi**(-1/2) = 1 never overshoots, and passing the peak proves that there is no zero.
    """
    bits, (pole, weight) = current_bits(), poles[index]
    neighbour = poles[index + direction][0] if 0 <= index + direction < len(poles) else None
    u = pole + direction * gmpy2.sqrt(weight)
    while neighbour is None or direction * (neighbour - u) > 0:
        phi = bend = 0
        for k, w in poles:
            r = 1 / (u - k)
            term = w * r * r
            phi += term
            bend += term * r
        shortfall, slope = 1 - gmpy2.rec_sqrt(phi), bend / (phi * gmpy2.sqrt(phi))
        if shortfall < gmpy2.exp2(-bits // 2):
            if direction * slope * abs(u - pole) < gmpy2.exp2(-bits // 6):
                raise _Undecided
            return u + shortfall / slope
        if direction * slope <= 0:
            break
        u += shortfall / slope
    return None


def _weighted(q: Mapping[Any, Any]) -> Poles:
    return [(gmpy2.mpfr(k), gmpy2.mpfr(k * k * w)) for k, w in q.items() if k]


def _gap(q: Mapping[Any, Any], poles: Poles, index: int) -> list[Any]:
    """The two zeros of W' between one pole and the next, or none."""
    (left, left_weight), (right, right_weight) = poles[index : index + 2]
    if (gmpy2.cbrt(left_weight) + gmpy2.cbrt(right_weight)) ** 3 > 1.001 * (right - left) ** 2:
        return []  # These two poles alone keep Phi above 1.
    try:
        first = _zero_beside(poles, index, 1)
        return [] if first is None else [first, _zero_beside(poles, index + 1, -1)]
    except _Undecided:
        if coincidences.gap_just_closes(q, *[k for k in q if k][index : index + 2]):
            return []
        raise


def _lost_bits(q: Mapping[Any, Any]) -> int:
    """Bits that small weights and close or large degrees can cost."""
    degrees = sorted({0, *q})
    smallest = min(q.values()) * min([1, *(b - a for a, b in pairwise(degrees))])
    return 2 * int(gmpy2.log2((1 + degrees[-1]) / smallest))


def _finite_zeros(law: Law, bits: int, top_only: bool) -> tuple[list[Any], int]:
    q = law.table(bits)[0]
    if not top_only:
        limits.require_at_most(
            len(q), limits.DISTINCT_DEGREES_EXACT, "the number of distinct degrees", "merge some"
        )
    bits = 2 * (bits + _lost_bits(q))
    while True:
        with working(bits):
            poles = _weighted(q)
            try:
                zeros = []
                if poles and not top_only:
                    zeros.append(_zero_beside(poles, 0, -1) if law.has_leaves else gmpy2.mpfr(0))
                    zeros += [u for index in range(len(poles) - 1) for u in _gap(q, poles, index)]
                return zeros + ([_zero_beside(poles, len(poles) - 1, 1)] if poles else []), bits
            except _Undecided:
                bits *= 2


def _bisect(below: Callable[[Any], bool], low: Any, high: Any, steps: int) -> Any:
    for _ in range(steps):
        middle = (low + high) / 2
        low, high = (middle, high) if below(middle) else (low, middle)
    return high


def _slope(q: Transform, u: Any) -> Any:
    return q.inverse(gmpy2.mpc(u))[1].real


def _zero_towards(q: Transform, end: Any, inside: Any) -> Any:
    """The zero of W' between the end of a density and a point where W' > 0; or that end itself.

    W is flat at a zero of W', so half the bits of u give all the bits of the edge.
    """
    bits = current_bits()

    def at(power: Any) -> Any:
        return end + (inside - end) * gmpy2.exp2(power)

    return at(_bisect(lambda t: _slope(q, at(t)) < 0, gmpy2.mpfr(24 - bits), 0, bits // 2 + 16))


def _inside_gap(q: Transform, left: Any, right: Any) -> Any:
    """A point where W' > 0 in a hole of the density, by ternary search on the concave W'."""
    for _ in range(current_bits() // 2):
        thirds = (2 * left + right) / 3, (left + 2 * right) / 3
        first, second = (_slope(q, u) for u in thirds)
        if max(first, second) > 0:
            return thirds[second > first]
        left, right = (thirds[0], right) if first < second else (left, thirds[1])
    if max(first, second) > -gmpy2.exp2(-current_bits() // 4):
        raise NotConverged("a gap is too near closing to tell whether it is open; raise digits")
    return None


def _continuous_zeros(law: Law, source: Continuous, bits: int) -> tuple[list[Any], int]:
    bits += 32
    with working(bits):
        q, zeros = law.transforms(bits).q, [gmpy2.mpfr(0)]
        for (_, _, end), (_, start, _) in pairwise(source.pieces):
            left, right = to_mpfr(end), to_mpfr(start)
            if end != start and (inside := _inside_gap(q, left, right)) is not None:
                zeros += [_zero_towards(q, left, inside), _zero_towards(q, right, inside)]
        top = to_mpfr(source.top)
        return [*zeros, _zero_towards(q, top, 3 * top)], bits


def _zeros(law: Law, bits: int, top_only: bool = False) -> tuple[list[Any], int]:
    """The u of every edge in ascending order, and the precision that they were found at."""
    if isinstance(source := law.degrees.law, Continuous):
        return _continuous_zeros(law, source, bits)
    return _finite_zeros(law, bits, top_only)


@lru_cache(maxsize=8)
def bands(law: Law, bits: int) -> tuple[tuple[Any, Any], ...]:
    """The bands on x >= 0, with enough bits beyond `bits` to keep all their edges apart."""
    zeros, bits = _zeros(law, bits)
    with working(bits):
        q = law.transforms(bits).q
        edges = [gmpy2.sqrt(q.inverse(gmpy2.mpc(u))[0].real) if u else u for u in zeros]
    return tuple(zip(edges[::2], edges[1::2], strict=True))


def _poles_of_g(law: Law, bits: int) -> Iterator[tuple[Any, Any]]:
    """(x, residue) where u is a degree that is no pole of W, unless W' is well below 0 there."""
    if not law.degrees.is_finite or not law.shift:
        return  # Every degree above 0 is then a pole of W, or lies in a band.
    q, p = law.table(bits)
    poles, weights = np.array(_weighted(q), dtype=float).reshape(-1, 2).T
    for k, share in p.items():
        if k and k not in q and weights @ (float(k) - poles) ** -2 < 1.001:
            square, slope = coincidences.inverse(q, k)
            if square > 0:
                yield gmpy2.sqrt(square), gmpy2.mpfr(k * share * slope / (2 * square))


def atoms(law: Law, bits: int) -> list[tuple[Any, Any]]:
    """(position, mass) on x >= 0. Whether an atom exists is decided in exact arithmetic."""
    with working(bits):
        found = [(gmpy2.mpfr(0), to_mpfr(law.degrees.pmf(0)))] if law.has_isolated else []
        return found + [atom for atom in _poles_of_g(law, bits) if atom[1] > 0]


def resonances(law: Law, bits: int) -> list[Any]:
    """The x > 0 where an atom has only just dissolved in a band, and the density may diverge."""
    with working(bits):
        return [position for position, mass in _poles_of_g(law, bits) if mass <= 0]


def leading_eigenvalue(law: Law, bits: int) -> Any:
    """The z with W(z**2 - z) = z**2 beyond the top edge, or None.

    With z = sqrt(W(u)) the condition is u + z - W(u) = 0, and the left side rises with u. An
    eigenvalue that equals the edge to the working precision has not left the band.
    """
    if not law.bounded:
        return None
    zeros, working_bits = _zeros(law, bits + 32, top_only=True)
    if not zeros:
        return None
    with working(working_bits):
        q = law.transforms(working_bits).q

        def shortfall(u: Any) -> tuple[Any, Any, Any]:
            w, slope = (part.real for part in q.inverse(gmpy2.mpc(u)))
            z = gmpy2.sqrt(w)
            return w - u - z, 1 + slope / (2 * z) - slope, z

        low = high = zeros[-1]
        if shortfall(low)[0] <= gmpy2.exp2(-working_bits // 2) * low:
            return None
        while shortfall(high)[0] > 0:
            high *= 4
        u = high
        for _ in range(working_bits):
            miss, slope, z = shortfall(u)
            if abs(miss / slope) <= gmpy2.exp2(-bits) * u:
                return z
            low, high = (u, high) if miss > 0 else (low, u)
            u = u + miss / slope if low < u + miss / slope < high else (low + high) / 2
    raise NotConverged("the leading eigenvalue did not settle; ask for more digits")
