"""Exact moments on the infinite random tree: the true ones, and those of the two-step method."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate
from math import comb
from typing import Any

import sympy
from sympy import Expr
from sympy.functions.combinatorial.numbers import stirling

from analytic.degrees import Degrees
from analytic.symbolic.expansion import even_moment, expand

#: [t**d] B(a, r), under the key (a, r, d).
Bell = dict[tuple[int, int, int], Any]


def _add_order(bell: Bell, powers: dict[tuple[int, int], Any], d: int) -> None:
    """Extend the Bell polynomials B(a, r) of the series E H**j to order d."""
    for a in range(1, d + 1):
        for r in range(1, a + 1):
            bell[a, r, d] = sum(
                comb(a - 1, j - 1) * powers[j, e] * bell[a - j, r - 1, d - e]
                for j in range(1, a - r + 2)
                for e in range(j, d - a + j + 1)
            )


def _resolvent(falling: Sequence[Any], bell: Bell, d: int) -> Any:
    """[t**d] E 1/(1 - S), where the number of terms in S has these factorial moments."""
    return sum(falling[r] * bell[a, r, d] for a in range(1, d + 1) for r in range(1, a + 1))


def _random_tree(p: Sequence[Any], q: Sequence[Any]) -> Any:
    """[t**n] E 1/(1 - S) on the random tree, from the factorial moments of p and q.

    A message is H = t/(1 - S), where S adds independent copies of H. So E H**j needs every E S**a,
    and E S**a is the sum over r of the r-th factorial moment times the Bell polynomial
    B(a, r) in the E H**j. Each of these is a series in t, built here one order d at a time.
    """
    n = len(q)
    bell: Bell = defaultdict(int, {(0, 0, 0): q[0]})
    sums: dict[tuple[int, int], Any] = {(0, 0): q[0]}  # [t**d] E S**a
    powers: dict[tuple[int, int], Any] = {}  # [t**d] E H**j
    for d in range(1, n + 1):
        for j in range(1, d + 1):
            powers[j, d] = sum(
                comb(a + j - 1, a) * sums.get((a, d - j), 0) for a in range(d - j + 1)
            )
        _add_order(bell, powers, d)
        for a in range(1, d + 1) if d < n else ():
            sums[a, d] = sum(q[r] * bell[a, r, d] for r in range(1, a + 1))
    return _resolvent(p, bell, n)


def _two_step(p: Sequence[Any], q: Sequence[Any]) -> Any:
    """The same where a message is the mean of H given its sender's excess degree k.

    That mean is a series in t whose coefficients are polynomials in k.
    """
    n = len(q)
    ring, k = sympy.ring([sympy.Dummy()], getattr(q[0], "ring", sympy.QQ))
    falling = list(accumulate(range(n), lambda product, r: product * (k - r), initial=ring.one))
    plain = [sum(int(stirling(j, r)) * q[r] for r in range(j + 1)) for j in range(n)]
    bell: Bell = defaultdict(int, {(0, 0, 0): q[0]})
    message = {(1, 1): ring.one}  # [t**d] H_k**j
    powers: dict[tuple[int, int], Any] = {}
    for d in range(1, n + 1):
        if d > 1:
            message[1, d] = _resolvent(falling, bell, d - 1)
        for j in range(1, d + 1):
            if j > 1:
                message[j, d] = sum(
                    message[1, e] * message[j - 1, d - e] for e in range(1, d - j + 2)
                )
            powers[j, d] = sum(c * plain[power] for (power,), c in message[j, d].terms())
        _add_order(bell, powers, d)
    return _resolvent(p, bell, n)


def _falling(moments: Sequence[Expr], poisson: bool) -> list[Expr]:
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


def true_even_moment(moments: Sequence[Expr], poisson: bool) -> Expr:
    """m_2n of the infinite random graph, from the moments of p of orders 0 to n."""
    falling = _falling(moments, poisson)
    return expand(_random_tree, falling, falling[1:])


def true_moment(degrees: Degrees, poisson: bool, matrix: str, order: int) -> Expr:
    """A moment of the true spectrum. With `poisson`, the degrees are expected ones."""
    return even_moment(degrees, order, lambda moments: true_even_moment(moments, poisson))


def two_step_moment(degrees: Degrees, poisson: bool, order: int) -> Expr:
    """A moment of the two-step approximation."""

    def even(moments: Sequence[Expr]) -> Expr:
        falling = _falling(moments, poisson)
        return expand(_two_step, falling, falling[1:])

    return even_moment(degrees, order, even)
