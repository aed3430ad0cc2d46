"""Sums of w_k/(u - k) over infinitely many integers k, with the tail accounted for."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import count
from math import prod

import gmpy2
import numpy as np
import sympy
from gmpy2 import mpfr, mpq

from analytic import limits
from analytic.core import balls
from analytic.core.aliases import Operand
from analytic.core.arrays import Complex, Real
from analytic.core.precision import current_bits, from_mpmath, precisions, to_mpfr, to_mpq, working
from analytic.degrees.families import Family
from analytic.errors import InvalidInput, NotConverged
from analytic.numeric.arithmetic import EXTRA_BITS, Arithmetic, Pair, Summand, precise_function

#: A weight is judged times this power of its degree. W weighs q_k by k**2, q_k is k p_k/c, and one
#: more power allows for the terms that follow it. That last power is heuristic.
WEIGHT_POWER = 4


def _horner(coefficients: Sequence[float | mpfr], t: Operand) -> Pair:
    """A polynomial, constant first, and its derivative."""
    value = slope = 0 * t
    for coefficient in reversed(coefficients):
        slope = slope * t + value
        value = value * t + coefficient
    return value, slope


@lru_cache(maxsize=4096)  # The measures q and p need nearly the same ones.
def _hurwitz(order: mpq, start: int, wanted: int) -> mpfr:
    """zeta(order, start) for a rational order, to full relative precision; its finite part at 1."""
    for bits in precisions(wanted + EXTRA_BITS):
        with balls.working(bits):
            s, a = balls.ball(balls.fraction(order)), balls.ball(start)
            value = -a.digamma() if order == 1 else s.zeta(a)
            if value.rel_accuracy_bits() >= wanted:
                return from_mpmath(value.mid())
    raise NotConverged(f"zeta({order}, {start}) did not settle", "use degrees.truncate(kmax)")


class PowerTail:
    """The sum over k >= start of f(k)/(v - k), where f(k) = sum of c_j/k**(beta + j).

    For |v| <= 2 start, the terms up to k = 4 start are added one by one, and
    the rest is a power series in v whose coefficients are Hurwitz zeta values. Further out, the
    Mellin transform gives

        sum over n >= 1 of v**-n sum of c_j zeta(beta + j + 1 - n, start) + f(v) (pi cot(pi v) + L),

    where L = -pi cot(pi beta), or log v for whole beta. Terms of both series halve or better, and
    the second is off by exp(-2 pi |v|), which `start` keeps below rounding.
    """

    def __init__(
        self,
        ops: Arithmetic,
        beta: mpq,
        series: Sequence[mpfr],
        start: int,
        f: Callable[[int], mpfr],
    ) -> None:
        self.ops, self.start = ops, start
        terms, stop = ops.bits + int(beta), 4 * start
        middle = range(start, stop)
        self.middle = ops.poles(middle, [f(k) for k in middle])

        def moments(orders: range, cut: int) -> list[float | mpfr]:
            """The sums of f(k) (k/cut)**n/cut over k >= cut, continued analytically in n."""
            span = range(-max(orders), len(series) - min(orders))
            zeta = {i: _hurwitz(beta + i, cut, current_bits()) for i in span}
            sums = [sum(c * zeta[j - n] for j, c in enumerate(series)) for n in orders]
            return [ops.number(s / mpfr(cut) ** (n + 1)) for n, s in zip(orders, sums, strict=True)]

        self.inner = moments(range(-1, -terms, -1), stop)
        self.outer = moments(range(terms), start)
        self.series = [ops.number(c) for c in series]
        self.beta = ops.number(beta)
        self.whole = beta.denominator == 1
        self.offset = (
            0 if self.whole else ops.number(-gmpy2.const_pi() * gmpy2.cot(gmpy2.const_pi() * beta))
        )

    def _near(self, u: Operand) -> Pair:
        stop = 4 * self.start
        head, head_slope = self.middle(u)
        rest, rest_slope = _horner(self.inner, u / stop)
        return head - rest, head_slope - rest_slope / stop

    def _lattice(self, v: Operand) -> Pair:
        """pi cot(pi v) and its derivative."""
        pi = self.ops.pi
        cot = self.ops.cot(pi * (v - self.ops.rint(v.real)))
        return pi * cot, -pi * pi * (1 + cot * cot)

    def _far(self, v: Operand) -> Pair:
        ops = self.ops
        t, log = self.start / v, ops.log(v)
        smooth, smooth_slope = _horner([0, *self.outer], t)
        series, series_slope = _horner(self.series, 1 / v)
        power = ops.exp(-self.beta * log)
        f, f_slope = power * series, -power * (self.beta * series + series_slope / v) / v
        # To the left there are no poles, and the cotangent is replaced by its limit -i.
        factor, factor_slope = ops.where(
            v.real > 0, v, self._lattice, lambda v: (0 * v - 1j * ops.pi, 0 * v)
        )
        if self.whole:
            factor, factor_slope = factor + log, factor_slope + 1 / v
        factor = factor + self.offset
        return smooth + f * factor, -smooth_slope * t / v + f_slope * factor + f * factor_slope

    def __call__(self, u: Operand) -> Pair:
        return self.ops.where(abs(u) <= 2 * self.start, u, self._near, self._far)

    def size(self, u: Complex) -> Real:
        value, slope = self(u)
        reach = np.maximum(abs(u), 2 * self.start)
        cancelled = abs(self.series[0] * self.offset) * reach**-self.beta * np.log(reach)
        return 4 * (abs(value) + cancelled) + abs(u * slope)


def _significant(
    weight: Callable[[int], mpfr], degrees: Iterator[int], floor: mpfr
) -> dict[int, mpfr]:
    """Walk away from the peak until the weights have fallen below the floor."""
    found = {}
    for k in degrees:
        found[k] = weight(k)
        if found[k] * (k + 1) ** WEIGHT_POWER < floor:
            break
    return found


def _too_many(family: Family) -> InvalidInput:
    return InvalidInput(
        f"{family.name} with these parameters needs over {limits.SERIES_TERMS:,} terms here",
        "its tail is too long for this precision, so use degrees.truncate(kmax)",
    )


def _light_head(family: Family, weight: Callable[[int], mpfr], floor: mpfr) -> dict[int, mpfr]:
    """Every term that matters of a tail that falls exponentially or faster."""
    first, peak = int(family.first), max(1, int(family.moment(1)))
    beyond = peak + limits.SERIES_TERMS
    if weight(beyond) * beyond**WEIGHT_POWER >= floor:
        raise _too_many(family)
    head = _significant(weight, iter(range(peak, first - 1, -1)), floor)
    head |= _significant(weight, count(peak + 1), floor)
    return dict(sorted(head.items()))


class Terms:
    """A family at the working precision: p_k for the leading degrees as `head`, and its `tail`.

    A light tail is dropped below 2**(-2 bits): a pole of that weight moves nothing that lies
    further from it than rounding. A power tail is summed analytically.
    """

    def __init__(self, family: Family, ops: Arithmetic) -> None:
        k = sympy.Symbol("k", positive=True)
        self.ops, self.shape = ops, precise_function(k, family.shape(k))
        self.total, self.mean = to_mpfr(family.total()), to_mpfr(family.moment(1))
        self.series: list[mpfr] = []
        if (tail := family.power_tail(ops.bits // 3)) is None:
            floor = gmpy2.exp2(-2 * ops.bits) * min(self.mean, 1) ** 2
            self.head = _light_head(family, self._weight, floor)
            return
        self.alpha = to_mpq(tail[0], 2 * ops.bits)
        self.start = max(int(family.first), ops.bits // 4 + int(self.alpha))
        if 4 * self.start > limits.SERIES_TERMS:
            raise _too_many(family)
        self.series = [to_mpfr(c) / self.total for c in tail[1]]
        self.head = {k: self._weight(k) for k in range(int(family.first), self.start)}

    def _weight(self, degree: int) -> mpfr:
        with working(current_bits() + EXTRA_BITS):  # Powers and factorials magnify rounding.
            return self.shape(mpfr(degree)) / self.total

    def tail(self, scale: mpfr, offsets: Sequence[mpfr]) -> list[Summand]:
        """The rest of the sum of scale p_k (k + d_1)(k + d_2).../(v - k), for the `offsets` d."""
        if not self.series:
            return []
        series = [scale * c for c in self.series]
        for d in filter(None, offsets):
            series = [a + d * b for a, b in zip([*series, 0], [0, *series], strict=True)]

        def f(k: int) -> mpfr:
            return prod(k + d for d in offsets) * scale * self._weight(k)

        return [PowerTail(self.ops, self.alpha - len(offsets), series, self.start, f)]
