"""Exact moments of the spectrum: of the approximation, and of the true random graph.

Both come from expanding the message in t = 1/z**2, and both are functions of the moments of p.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import accumulate
from math import comb
from typing import Any

import sympy
from sympy import Expr, S
from sympy.functions.combinatorial.numbers import stirling

from analytic import limits
from analytic.degrees import Degrees
from analytic.symbolic.equation import tidy

#: Takes means over p and over q, each from order 0, as elements of one ring.
Expansion = Callable[[Sequence[Any], Sequence[Any]], Any]
#: [t**d] B(a, r), under the key (a, r, d).
Bell = dict[tuple[int, int, int], Any]


def converging(moment: Expr) -> Expr:
    """The formula for a moment that is infinite for some values of a symbolic exponent."""
    diverges = moment.is_Piecewise and moment.args[-1].expr is S.Infinity
    return moment.args[0].expr if diverges else moment


def _edge_sums(moments: Sequence[Expr], shift: int) -> list[Expr]:
    """c <k**j>_q for each j, which is the mean over p of k (k - shift)**j."""
    return [
        sympy.Add(*(comb(j, i) * (-shift) ** (j - i) * moments[i + 1] for i in range(j + 1)))
        for j in range(len(moments) - 1)
    ]


def excess_moments(degrees: Degrees, shift: int, order: int) -> list[Expr]:
    """<k**j>_q for j = 0, ..., order."""
    moments = [converging(degrees.moment(j)) for j in range(order + 2)]
    return [tidy(total / moments[1]) for total in _edge_sums(moments, shift)]


def _expand(expansion: Expansion, over_p: Sequence[Expr], edge_sums: Sequence[Expr]) -> Expr:
    """Run an expansion on fractions, or else on polynomials in which 1/c is one more variable."""
    if all(value.is_Rational for value in over_p):
        p, sums = ([sympy.QQ.from_sympy(v) for v in part] for part in (over_p, edge_sums))
        return sympy.QQ.to_sympy(expansion(p, [total / sums[0] for total in sums]))
    limits.require_at_most(
        2 * len(edge_sums),
        limits.MOMENT_ORDER_SYMBOLIC,
        "the order of a moment that is no fraction",
    )
    opaque = {
        part: sympy.Dummy() for v in over_p for part in v.atoms(sympy.Piecewise, sympy.Integral)
    }
    reciprocal = sympy.Dummy()
    values = sympy.Tuple(reciprocal, *over_p, *edge_sums).xreplace(opaque)
    ring, (inverse, *elements) = sympy.sring(list(values), domain=sympy.QQ)
    p, sums = elements[: len(over_p)], elements[len(over_p) :]
    mean = sums[0]
    result = expansion(p, [total * inverse if total % mean else total // mean for total in sums])
    power = max(0, result.degree(inverse))
    top = sum(
        (result.coeff_wrt(inverse, j) * mean ** (power - j) for j in range(power + 1)), ring(0)
    )
    while power and not top % mean:
        top, power = top // mean, power - 1
    answer = top.as_expr() / mean.as_expr() ** power
    return answer.xreplace({symbol: part for part, symbol in opaque.items()})


def _lagrange(p: Sequence[Any], q: Sequence[Any]) -> Any:
    """[t**n] mu_p(h) where h = t mu_q(h), which is [h**(n - 1)] mu_p' mu_q**n/n."""
    n, power = len(q), [q[0]]
    for j in range(1, n):  # Miller's recurrence for the power of a series
        power.append(sum(((n + 1) * i - j) * q[i] * power[j - i] for i in range(1, j + 1)) / j)
    return sum(j * p[j] * power[n - j] for j in range(1, n + 1)) / n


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


def approximate_moment(moments: Sequence[Expr], shift: int) -> Expr:
    """m_2n of the degree-based approximation, from the moments of p of orders 0 to n."""
    return _expand(_lagrange, moments, _edge_sums(moments, shift))


def _falling(moments: Sequence[Expr], shift: int) -> list[Expr]:
    """The factorial moments of the number of edges at a node.

    A Chung–Lu node has a Poisson number of edges, so these are the plain moments of its expected
    degree.
    """
    if not shift:
        return list(moments)
    return [
        sympy.Add(*(stirling(r, j, kind=1, signed=True) * moments[j] for j in range(r + 1)))
        for r in range(len(moments))
    ]


def true_moment(moments: Sequence[Expr], shift: int) -> Expr:
    """m_2n of the infinite random graph, from the moments of p of orders 0 to n."""
    falling = _falling(moments, shift)
    return _expand(_random_tree, falling, falling[1:])


def two_step_moment(moments: Sequence[Expr], shift: int) -> Expr:
    """m_2n of the two-step approximation, from the moments of p of orders 0 to n."""
    falling = _falling(moments, shift)
    return _expand(_two_step, falling, falling[1:])


def spectral_moment(
    degrees: Degrees, shift: int, order: int, even: Callable[[Sequence[Expr], int], Expr]
) -> Expr:
    """The moment of any order. Odd ones vanish by symmetry, and heavy tails give `oo`."""
    if order % 2 or not order:
        return S.Zero if order else S.One
    if degrees.moment(order // 2) is S.Infinity:
        return S.Infinity
    moments = [degrees.moment(j) for j in range(order // 2 + 1)]
    last = moments[-1]
    if converging(last) != last:
        finite = list(map(converging, moments))
        return sympy.Piecewise((even(finite, shift), last.args[0].cond), (S.Infinity, True))
    return even(moments, shift)
