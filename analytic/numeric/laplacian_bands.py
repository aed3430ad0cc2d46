"""Bands and atoms of the degree-based Laplacian spectrum.

With v = 1 + h and u = (x - 1)/v the equation reads v (v - 1) = S(u). Two roots meet where also
v**2 = T(u), the sum of k q_k/(u - k)**2, so the edges are the zeros of

    T - S - sqrt(T)  and  T - S + sqrt(T),     with v = T - S and x = 1 + u v.

Times u, either function turns only where T = 1/4, or where the sum of k**2 q_k/(u - k)**3 changes
sign. Between two poles T is convex and that sum falls, so there are three such places at most, and
cutting there brackets every edge.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import pairwise

import gmpy2
from gmpy2 import mpc, mpfr, mpq

from analytic import limits
from analytic.core.exact import binary_value
from analytic.core.precision import current_bits, to_mpfr, working
from analytic.errors import NotConverged
from analytic.numeric import bands, coincidences, evaluate
from analytic.numeric.arithmetic import EXTRA_BITS
from analytic.numeric.equations import SpectralProblem
from analytic.numeric.roots import bracketed

#: An edge as (x, v).
Edge = tuple[mpfr, mpfr]

#: At an edge beyond u = 1, T <= |S| + sqrt(T) <= 1 + 2 sqrt(T), so T <= (1 + sqrt(2))**2 < 6.
MOST_T_AT_EDGE = 6
#: A root is bracketed to all but these last bits, since the tolerance must stay above rounding.
NOISY_BITS = 16


class _Interval:
    """The u between two neighbouring poles, or beyond an outer one, as a function of t.

    t is the logarithm of the distance from a pole. In it, the logarithm of each sum is nearly
    straight, however small the weights are. |t| runs up to `reach`, where the distance from a pole
    still keeps two thirds of the bits.
    """

    def __init__(
        self, poles: list[tuple[mpfr, mpfr]], zero: mpfr, left: mpfr | None, right: mpfr | None
    ) -> None:
        self.poles, self.zero, self.left, self.right = poles, zero, left, right
        self.reach = mpfr(current_bits()) * gmpy2.const_log2() / 3
        self.sums = lru_cache(maxsize=None)(self._sums)

    def at(self, t: mpfr) -> mpfr:
        if self.left is None:
            return self.right - gmpy2.exp(-t)
        if self.right is None:
            return self.left + gmpy2.exp(t)
        return self.left + (self.right - self.left) / (1 + gmpy2.exp(-t))

    def _sums(self, t: mpfr) -> tuple[mpfr, ...]:
        """S, T, -T'/2, and the sum whose sign is that of the curvature of mu_q."""
        u = self.at(t)
        first, second, fall, curvature = self.zero / u if self.zero else 0, 0, 0, 0
        for k, weight in self.poles:
            r = 1 / (u - k)
            term = weight * r
            first += term
            term *= k * r
            second += term
            term *= r
            fall += term
            curvature += k * term
        return first, second, fall, curvature

    def _zeros(self, f: Callable[..., mpfr], cuts: list[mpfr], bits: int) -> list[mpfr]:
        """The zero of f(*sums) between each two cuts of opposite sign. Noise has no sign."""

        def compressed(t: mpfr) -> mpfr:
            return gmpy2.asinh(f(*self.sums(t)))

        def has_sign(t: mpfr) -> bool:
            size = abs(self.sums(t)[0]) + self.sums(t)[1]
            return bool(abs(t) == self.reach or abs(compressed(t)) > size * noise)

        noise = gmpy2.exp2(-current_bits() // 2)
        signed = [t for t in sorted(cuts) if abs(compressed(t)) > 1 or has_sign(t)]
        changes = [
            (a, b) for a, b in pairwise(signed) if (compressed(a) > 0) != (compressed(b) > 0)
        ]
        return [bracketed(compressed, a, b, gmpy2.exp2(-bits)) for a, b in changes]

    def edges(self) -> Iterator[Edge]:
        ends, bits = [-self.reach, self.reach], current_bits()
        rough = bits // 4 + 16  # The functions are flat at the cuts.
        lowest = self._zeros(lambda s, t, fall, curvature: fall, ends, rough)
        cuts = [*ends, *self._zeros(lambda s, t, fall, curvature: curvature, ends, rough)]
        cuts += self._zeros(lambda s, t, *_: gmpy2.log(4 * t), ends + lowest, 2 * rough)
        if self.left is None and self.right:  # The factor u changes sign as well.
            cuts.append(-gmpy2.log(self.right))
        for sign in (1, -1):
            condition = lambda s, t, *_: (t - s) / gmpy2.sqrt(t) - sign  # noqa: B023, E731
            for place in self._zeros(condition, cuts, 3 * bits // 4):
                first, second, *_ = self.sums(place)
                yield 1 + self.at(place) * (second - first), second - first


def _without_gap(left: tuple[mpfr, mpfr], right: tuple[mpfr, mpfr]) -> bool:
    """Whether two neighbouring poles alone keep T too high for an edge between them."""
    (a, p), (b, q) = left, right
    return bool(a >= 1 and bands.two_pole_minimum(a * p, b * q) > MOST_T_AT_EDGE * (b - a) ** 2)


@lru_cache(maxsize=8)
def _edges(problem: SpectralProblem, bits: int) -> tuple[Edge, ...]:
    """Every edge, ascending."""
    q = problem.table(bits)[0]
    what = "the number of distinct degrees for the bands of the Laplacian"
    limits.require_at_most(len(q), limits.DISTINCT_DEGREES_LAPLACIAN, what, "merge some")
    with working(53):
        surplus = abs(sum(k * w for k, w in q.items()) - 1)
        lost = bands.lost_bits(q) + (max(0, -2 * int(gmpy2.log2(surplus))) if surplus else 0)
    with working(2 * (bits + lost) + EXTRA_BITS):
        poles = [(mpfr(k), mpfr(w)) for k, w in q.items() if k]
        if not poles:
            return ()
        zero = mpfr(q.get(0, 0))
        outer = [None, *[mpfr(0)] * bool(zero), poles[0][0]]
        spans = [*pairwise(outer), (poles[-1][0], None)]
        spans += [(a[0], b[0]) for a, b in pairwise(poles) if not _without_gap(a, b)]
        found = [edge for span in spans for edge in _Interval(poles, zero, *span).edges()]
        found += [(mpfr(0), mpfr(0))] * (not surplus)  # There u is infinite.
    if len(found) % 2:
        raise NotConverged(*bands.TOO_NEAR_CLOSING)
    return tuple(sorted(found))


def all_bands(problem: SpectralProblem, bits: int) -> list[tuple[mpfr, mpfr]]:
    """The bands, with enough bits beyond `bits` to keep all their edges apart."""
    ends = [x for x, _ in _edges(problem, bits)]
    return list(zip(ends[::2], ends[1::2], strict=True))


def lowest_edge(problem: SpectralProblem, bits: int) -> mpfr:
    """For unbounded degrees: where the real root that comes from x = -oo ends.

    With no giant component, that root reaches v = 0 at x = 0, and bands crowd towards that point.
    """
    surplus = coincidences.branching_surplus(problem.measures.q)
    if surplus <= 0:
        return mpfr(0)
    with working(53):
        bits += EXTRA_BITS + (max(0, -4 * int(gmpy2.log2(to_mpfr(surplus)))) if surplus < 1 else 0)
    with working(bits):
        q = problem.equation(bits).q

        def root(u: mpfr) -> tuple[mpfr, mpfr]:
            """v and T."""
            value, slope = (part.real for part in q(mpc(u)))
            second = -value - u * slope
            return second - value - (q.zero / u if q.zero else 0), second

        degrees = problem.measures.q.degrees
        end = to_mpfr(problem.measures.q.pole(max(1, degrees.law.bottom)))

        def condition(t: mpfr) -> mpfr:
            v, second = root(end - gmpy2.exp(t))
            return gmpy2.asinh(v / gmpy2.sqrt(second) - 1)

        reach = mpfr(bits) / 4
        if not condition(reach) < 0 < condition(-reach):
            raise NotConverged(
                "the lowest edge could not be bracketed", "use degrees.truncate(kmax)"
            )
        u = end - gmpy2.exp(bracketed(condition, -reach, reach, gmpy2.exp2(NOISY_BITS - bits)))
        return 1 + u * root(u)[0]


def _real_root(problem: SpectralProblem, x: mpfr | float) -> mpfr:
    """v at a point in a gap."""
    point = binary_value(x), binary_value(0.0)
    return 1 + evaluate.with_bits(problem, "message", [point], current_bits())[0].real


def _atom(
    problem: SpectralProblem, degree: mpq, low: Edge, high: Edge, bits: int
) -> tuple[mpfr, mpfr]:
    """The pole of p_d/(x - d v) in a gap, where x - d v rises through 0, and its residue."""
    q, p = problem.table(bits)
    known = {low[0]: low[1], high[0]: high[1]}

    def miss(x: mpfr) -> mpfr:
        return gmpy2.atan(x - degree * (known[x] if x in known else _real_root(problem, x)))

    x = bracketed(miss, low[0], high[0], gmpy2.exp2(NOISY_BITS - current_bits()) * high[0])
    squares = [(k, w / (x - 1 - k * x / degree) ** 2) for k, w in q.items()]
    fall = sum(w for _, w in squares) / (1 - sum(k * w for k, w in squares))  # -dv/dx
    return x, p[degree] / (1 + degree * fall)


@lru_cache(maxsize=8)
def atoms(problem: SpectralProblem, bits: int) -> tuple[tuple[mpfr, mpfr], ...]:
    """(position, mass), ascending. A pole that lies on an edge to the precision is no atom."""
    edges, (q, p) = _edges(problem, bits), problem.table(bits)
    with working(edges[0][0].precision if edges else 2 * bits):
        noise, surplus = gmpy2.exp2(-current_bits() // 2), sum(k * w for k, w in q.items()) - 1
        # With no giant component, v = 0 at x = 0, and every degree has a pole there.
        at_zero = sum(w / (1 - d / surplus) for d, w in p.items()) if surplus < 0 else p.get(0, 0)
        found = [(mpfr(0), mpfr(at_zero))] * bool(at_zero)
        beyond = mpfr(4 * max(*p, 1 + max(q)) + 4)
        start = mpfr(0), _real_root(problem, 0.0) if surplus > 0 else mpfr(0)
        ends = [start, *edges, (beyond, _real_root(problem, beyond))]
        if problem.has_leaves:  # v jumps from -oo to oo at x = 1.
            ends += [(mpfr(1), -gmpy2.inf()), (mpfr(1), gmpy2.inf())]
        ends.sort()
        for low, high in zip(ends[::2], ends[1::2], strict=True):
            found += [
                _atom(problem, d, low, high, bits)
                for d in p
                if d and low[0] - d * low[1] < -noise * d and high[0] - d * high[1] > noise * d
            ]
    return tuple(sorted(found))
