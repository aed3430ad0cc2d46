"""Exact moments of the true local spectrum at one degree: the closed walks from such a node.

In the terms of `tree_series`, z G is the sum over a of E S**a, where S adds the root's messages.
That is a sum over r of the Bell polynomial B(a, r) in the moments of a message, times the mean of
k (k - 1) ... (k - r + 1) for the root's k edges. For the walk matrix this is divided by k**a.
"""

from collections import defaultdict
from collections.abc import Sequence

import sympy
from flint import arb
from sympy import Expr, S
from sympy.functions.combinatorial.numbers import stirling

from analytic.core.aliases import RingElement
from analytic.core.balls import ball
from analytic.core.matrices import Matrix
from analytic.degrees import Degrees
from analytic.symbolic.moments import tree_moments
from analytic.symbolic.moments.expansion import from_degree_moments
from analytic.symbolic.moments.tree_series import Ring, message_moments


def _moments(
    root: Sequence[RingElement], means: Sequence[RingElement], matrix: Matrix, ring: Ring
) -> list[RingElement]:
    """From order 1 on, for the `edge_sums` of the root's degree and the means over the edges."""

    def factor(a: int, r: int) -> RingElement:
        if not matrix.normalised:
            return root[r - 1]
        terms = (int(stirling(r, j, kind=1, signed=True)) * root[1 + a - j] for j in range(r + 1))
        return sum(terms)  # root[1 + m] is the mean of 1/k**m.

    n = len(means) - matrix.normalised
    powers, series = message_moments(means, matrix, n, ring), []
    factors = {(a, r): factor(a, r) for a in range(1, n + 1) for r in range(1, a + 1)}
    bell: tree_moments.Bell = defaultdict(int, {(0, 0, 0): 1})
    for d in range(1, n + 1):
        tree_moments.add_order(bell, powers, d)
        series.append(sum(value * bell[a, r, d] for (a, r), value in factors.items() if a <= d))
    return tree_moments.spectral_moments(series, [1, *root[1:]], matrix)


def _of_root(degree: Expr, poisson: bool, matrix: Matrix, order: int) -> list[Expr]:
    more = 2 * matrix.normalised
    return tree_moments.edge_sums(Degrees.regular(degree), poisson, matrix, max(2, order) + more)


def moment(degrees: Degrees, poisson: bool, matrix: Matrix, degree: Expr, order: int) -> Expr:
    """One moment, which is `oo` where hubs make it diverge.

    >>> from analytic.core.matrices import ADJACENCY
    >>> from sympy.abc import c, d
    >>> moment(Degrees.poisson(c), False, ADJACENCY, d, 4)
    c*d + d**2
    """
    if not order or degree == 0 or (order % 2 and not matrix.semidefinite):
        return S.Zero if order else S.One
    root, last = _of_root(degree, poisson, matrix, order), order // matrix.period

    def expansion(root: Sequence[RingElement], means: Sequence[RingElement]) -> RingElement:
        return _moments(root, means, matrix, Ring(sympy.QQ))[order - 1]

    def from_moments(moments: Sequence[Expr]) -> Expr:
        sums = [*tree_moments.falling_moments(moments, poisson)[1:], S.Zero][:last]
        return tree_moments.expanded(expansion, root, sums, matrix, order)

    if matrix.normalised:
        sums = tree_moments.edge_sums(degrees, poisson, matrix, order)
        return tree_moments.expanded(expansion, root, sums, matrix, order)
    # In the Laplacian the last moment of the degrees does not count, and may be infinite.
    return from_degree_moments(degrees, max(1, last - matrix.edge), from_moments)


def in_balls(
    degrees: Degrees, poisson: bool, matrix: Matrix, degree: Expr, order: int
) -> list[arb]:
    """The moments from order 0 on, at the caller's precision, while they are finite."""
    sums = list(map(ball, tree_moments.edge_sums(degrees, poisson, matrix, order)))
    root, ring = _of_root(degree, poisson, matrix, order), Ring(lambda a, b: arb(a) / b)
    found = _moments(list(map(ball, root)), [total / sums[0] for total in sums], matrix, ring)
    return list(map(arb, [1, *found[:order]]))
