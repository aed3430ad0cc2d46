"""Exact moments of the degree-based spectrum, from Eqs. (30) and (31) as series in 1/z."""

from collections.abc import Sequence
from math import comb

import sympy
from sympy import Expr, S

from analytic import limits
from analytic.core.aliases import RingElement
from analytic.degrees.measure import Measure, Measures
from analytic.symbolic.equation import mass, tidy
from analytic.symbolic.moments.expansion import (
    converging,
    expand,
    from_degree_moments,
    power_of_series,
)


def power_sums(measure: Measure, last: int) -> list[Expr]:
    """The sums of pole**j for j = 0, ..., last, with the weights k p_k by edge, or else p_k."""
    degrees, bias, (a, b, _, d) = measure.degrees, int(measure.by_edge), measure.coefficients
    law = degrees.law
    if measure.linear:
        moments = [converging(degrees.moment(j + bias)) for j in range(last + 1)]
    else:  # The pole is a + (b - a d)/(k + d).
        k, (a, b) = law.variable, (b - a * d, a)
        isolated = [
            law.isolated() / d**j if measure.counts_isolated else 0 for j in range(last + 1)
        ]
        moments = [law.mean_of(k**bias / (k + d) ** j) + isolated[j] for j in range(1, last + 1)]
        moments.insert(0, degrees.mean() if bias else mass(measure) / measure.scale)
    return moments if (a, b) == (1, 0) else moved(moments, a, b)


def moved(moments: Sequence[Expr], a: Expr | int, b: Expr | int) -> list[Expr]:
    """The moments of a k + b from those of k, both from order 0."""
    return [
        sympy.Add(*(comb(j, i) * a**i * b ** (j - i) * moments[i] for i in range(j + 1)))
        for j in range(len(moments))
    ]


def averages(measure: Measure, last: int) -> list[Expr]:
    """The means of pole**j for j = 0, ..., last, with the weights scaled to total 1.

    They are the Taylor coefficients of Eq. (29).
    """
    sums = power_sums(measure, last)
    return [tidy(total / sums[0]) for total in sums]


def lagrange(p: Sequence[RingElement], q: Sequence[RingElement]) -> RingElement:
    """m_2n = [t**n] mu_p(h) of Eq. (31), where h = t mu_q(h) is Eq. (30) with t = 1/z**2.

    By Lagrange inversion that is [h**(n - 1)] mu_p' mu_q**n/n.
    """
    n = len(q)
    power = power_of_series(q, n, n)
    return sum(j * p[j] * power[n - j] for j in range(1, n + 1)) / n


def _extend(
    powers: list[list[RingElement]], coefficient: RingElement, means: Sequence[RingElement]
) -> RingElement:
    """Give a series t its next coefficient, and return that of the sum of means[j] t**j.

    t has no constant term, and powers[j - 1] holds the coefficients of t**j from order j on.
    """
    powers.append([])
    first = powers[0]
    first.append(coefficient)
    for lower, power in zip(powers, powers[1:], strict=False):
        n = len(power)
        power.append(sum(first[i] * lower[n - i] for i in range(n + 1)))
    return sum(means[j] * power[-1] for j, power in enumerate(powers, 1))


def _laplacian(p: Sequence[RingElement], q: Sequence[RingElement]) -> RingElement:
    """[w**r] mu_p(w v) for w = 1/z, where v = 1 + s mu_q(s v) and s = w/(1 - w)."""
    r, v, mu = len(p) - 1, [q[0]], [q[0]]
    of_q: list[list[RingElement]] = []
    for n in range(1, r):
        v.append(sum(mu))
        if n < r - 1:
            mu.append(_extend(of_q, sum(v[:n]), q))
    of_p: list[list[RingElement]] = []
    return [_extend(of_p, coefficient, p) for coefficient in v][-1]


def _from_sums(measures: Measures, order: int) -> Expr:
    """The moment of this order or, for an even spectrum, of twice this order."""
    p, q = measures.p, measures.q
    of_q = order - 1 if measures.even else max(0, order - 2)

    def formula(_: Sequence[Expr]) -> Expr:
        over_p = averages(p, order) if p.by_edge else power_sums(p, order)
        if not measures.even:  # The last sum is not used, and may be infinite.
            return expand(_laplacian, over_p, [*power_sums(q, of_q), S.Zero][:order])
        return mass(q) ** order * expand(lagrange, over_p, power_sums(q, order - 1))

    needed = [(n * m.linear + m.by_edge, m.degrees) for n, m in ((order, p), (of_q, q))]
    last, degrees = max(needed, key=lambda pair: (not pair[1].is_finite, pair[0]))
    return from_degree_moments(degrees, last, formula)


def moment(measures: Measures, order: int) -> Expr:
    """The integral of x**order over bands and atoms. Heavy tails give `oo`."""
    if not order:
        return S.One
    if not measures.even:
        what = "the order of a moment of the Laplacian"
        limits.require_at_most(order, limits.LAPLACIAN_MOMENT_ORDER, what)
        return _from_sums(measures, order)
    if measures == measures.centred():
        return S.Zero if order % 2 else _from_sums(measures, order // 2)
    terms = (
        comb(order, j) * measures.centre ** (order - j) * moment(measures.centred(), j)
        for j in range(0, order + 1, 2)
    )
    return (1 - measures.isolated_mass) * sympy.Add(*terms)
