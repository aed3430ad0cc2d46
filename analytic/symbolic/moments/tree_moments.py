"""Exact moments on the infinite random tree: the true ones, and those of the two-step method."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, takewhile
from math import comb

import flint
import sympy
from sympy import Expr
from sympy.functions.combinatorial.numbers import stirling

from analytic import limits
from analytic.core import balls
from analytic.core.aliases import RingElement
from analytic.core.matrices import ADJACENCY, Matrix
from analytic.degrees import Degrees
from analytic.degrees.continuous import diverges
from analytic.symbolic.moments.expansion import Expansion, even_moment, expand, from_degree_moments
from analytic.symbolic.moments.tree_series import Ring, edge_series, exact_edge_series

#: [t**d] B(a, r), under the key (a, r, d).
Bell = dict[tuple[int, int, int], RingElement]


def add_order(bell: Bell, powers: dict[tuple[int, int], RingElement], d: int) -> None:
    """Extend the Bell polynomials B(a, r) of the series E H**j to order d."""
    for a in range(1, d + 1):
        for r in range(1, a + 1):
            bell[a, r, d] = sum(
                comb(a - 1, j - 1) * powers[j, e] * bell[a - j, r - 1, d - e]
                for j in range(1, a - r + 2)
                for e in range(j, d - a + j + 1)
            )


def _resolvent(falling: Sequence[RingElement], bell: Bell, d: int) -> RingElement:
    """[t**d] E 1/(1 - S), where the number of terms in S has these factorial moments."""
    return sum(falling[r] * bell[a, r, d] for a in range(1, d + 1) for r in range(1, a + 1))


def _two_step(p: Sequence[RingElement], q: Sequence[RingElement]) -> RingElement:
    """[t**n] E 1/(1 - S), where S adds messages that depend only on their sender's degree.

    A message is the mean of H = t/(1 - S) given the excess degree k: a series in t whose
    coefficients are polynomials in k. E S**a is the sum over r of the r-th factorial moment of the
    number of terms times the Bell polynomial B(a, r) in the E H**j.
    """
    n = len(q)
    ring, k = sympy.ring([sympy.Dummy()], getattr(q[0], "ring", sympy.QQ))
    falling = list(accumulate(range(n), lambda product, r: product * (k - r), initial=ring.one))
    plain = [sum(int(stirling(j, r)) * q[r] for r in range(j + 1)) for j in range(n)]
    bell: Bell = defaultdict(int, {(0, 0, 0): q[0]})
    message = {(1, 1): ring.one}  # [t**d] H_k**j
    powers: dict[tuple[int, int], RingElement] = {}
    for d in range(1, n + 1):
        if d > 1:
            message[1, d] = _resolvent(falling, bell, d - 1)
        for j in range(1, d + 1):
            if j > 1:
                message[j, d] = sum(
                    message[1, e] * message[j - 1, d - e] for e in range(1, d - j + 2)
                )
            powers[j, d] = sum(c * plain[power] for (power,), c in message[j, d].terms())
        add_order(bell, powers, d)
    return _resolvent(p, bell, n)


def falling_moments(moments: Sequence[Expr], poisson: bool) -> list[Expr]:
    """The factorial moments of the number of edges at a node.

    A Chung–Lu node has a Poisson number of edges, so these are the plain moments of its expected
    degree.
    """
    if poisson:
        return list(moments)
    return [
        sympy.Add(*(stirling(r, j, kind=1, signed=True) * moments[j] for j in range(r + 1)))
        for r in range(len(moments))
    ]


def _reciprocal_sums(degrees: Degrees, poisson: bool, last: int) -> list[Expr]:
    """c times the mean of d**-m at an edge's end, for m = 0 to `last`."""
    c, k = degrees.mean(), degrees.law.variable
    if not degrees.is_finite and not poisson and degrees == Degrees.poisson(c):
        return _reciprocal_sums(Degrees({c: 1}), True, last)

    def term(m: int) -> Expr:
        if not poisson:
            return k ** (1 - m)
        return 1 - sympy.exp(-k) if m == 1 else k * sympy.exp(-k) * sympy.hyper([1] * m, [2] * m, k)

    return [c, *(degrees.law.mean_of(term(m)) for m in range(1, last + 1))]


def edge_sums(degrees: Degrees, poisson: bool, matrix: Matrix, order: int) -> list[Expr]:
    """c times the means that `edge_series` needs up to this order, while they are finite."""
    last = max(1, order // matrix.period)
    if matrix.normalised:
        return _reciprocal_sums(degrees, poisson, last)
    moments = takewhile(lambda moment: not diverges(moment), map(degrees.moment, range(1 + last)))
    return falling_moments(list(moments), poisson)[1:]


def spectral_moments(
    series: Sequence[RingElement], sums: Sequence[RingElement], matrix: Matrix
) -> list[RingElement]:
    """The moments from order 1 on, from `edge_series` and the sums behind it."""
    moments = [sums[0] * term for term in series]
    if not matrix.even:
        return moments
    if not matrix.centre:
        return [*(value for moment in moments for value in (0, moment)), 0]
    even = [sums[1], *moments]  # of the walk matrix, which leaves out the isolated nodes
    return [
        sum(comb(r, 2 * j) * even[j] for j in range(r // 2 + 1)) for r in range(1, 2 * len(even))
    ]


def rational_moments(sums: Sequence[Expr], matrix: Matrix) -> list[flint.fmpq | int]:
    """The moments from order 1 on as FLINT's fractions, for `edge_sums` that are rational."""
    sums = list(map(balls.fraction, sums))
    means, n = [total / sums[0] for total in sums], len(sums) - matrix.normalised
    # A moment is at most 4**n E d**n, and those of the walk matrix are at most 1.
    largest = 1
    if not matrix.normalised:
        largest = 4**n * sum(int(stirling(n, r + 1)) * int(m.ceil()) for r, m in enumerate(means))
    return spectral_moments(exact_edge_series(means, matrix, n, largest), sums, matrix)


def expanded(
    expansion: Expansion, over_p: Sequence[Expr], sums: Sequence[Expr], matrix: Matrix, order: int
) -> Expr:
    """`expand`, with each sum of special functions kept whole, or its powers would fill pages."""
    if not all(value.is_Rational for value in (*over_p, *sums)):
        most = limits.MOMENT_ORDER_SYMBOLIC // (2 if matrix.semidefinite else 1)
        limits.require_at_most(order, most, "the order of a moment that is no fraction")
    special = (v for v in (*over_p[1:], *sums[1:]) if matrix.normalised and v.atoms(sympy.Function))
    names = {value: sympy.Dummy() for value in special}
    named = ([names.get(value, value) for value in part] for part in (over_p, sums))
    return expand(expansion, *named).xreplace({name: v for v, name in names.items()})


def _last_moment(sums: Sequence[Expr], matrix: Matrix, order: int) -> Expr:
    if all(value.is_Rational for value in sums):
        return balls.rational(flint.fmpq(rational_moments(sums, matrix)[order - 1]))

    def expansion(over_p: Sequence[RingElement], means: Sequence[RingElement]) -> RingElement:
        series = edge_series(means, matrix, len(means) - matrix.normalised, Ring(sympy.QQ))
        return spectral_moments(series, over_p, matrix)[order - 1]

    return expanded(expansion, sums, sums, matrix, order)


def true_even_moment(moments: Sequence[Expr], poisson: bool) -> Expr:
    """m_2n of the adjacency matrix, from the moments of p of orders 0 to n."""
    return _last_moment(falling_moments(moments, poisson)[1:], ADJACENCY, 2 * len(moments) - 2)


def true_moment(degrees: Degrees, poisson: bool, matrix: Matrix, order: int) -> Expr:
    """A moment of the true spectrum. With `poisson`, the degrees are expected ones.

    >>> from analytic.core.matrices import LAPLACIAN
    >>> true_moment(Degrees.poisson(sympy.Symbol("c")), False, LAPLACIAN, 3)
    c**3 + 6*c**2 + 4*c
    """
    if not (matrix.semidefinite and order):
        return even_moment(degrees, order, lambda moments: true_even_moment(moments, poisson))
    if matrix.normalised:
        return _last_moment(edge_sums(degrees, poisson, matrix, order), matrix, order)
    return from_degree_moments(
        degrees,
        order,
        lambda moments: _last_moment(falling_moments(moments, poisson)[1:], matrix, order),
    )


def two_step_moment(degrees: Degrees, poisson: bool, order: int) -> Expr:
    """A moment of the two-step approximation."""

    def even(moments: Sequence[Expr]) -> Expr:
        falling = falling_moments(moments, poisson)
        return expand(_two_step, falling, falling[1:])

    return even_moment(degrees, order, even)
