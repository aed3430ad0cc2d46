"""Exact moments of the degree-based spectrum, by Lagrange inversion of its equation."""

from collections.abc import Sequence
from math import comb
from typing import Any

import sympy
from sympy import Expr

from analytic.degrees import Degrees
from analytic.symbolic.equation import tidy
from analytic.symbolic.expansion import converging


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


def lagrange(p: Sequence[Any], q: Sequence[Any]) -> Any:
    """[t**n] mu_p(h) where h = t mu_q(h), which is [h**(n - 1)] mu_p' mu_q**n/n."""
    n, power = len(q), [q[0]]
    for j in range(1, n):  # Miller's recurrence for the power of a series
        power.append(sum(((n + 1) * i - j) * q[i] * power[j - i] for i in range(1, j + 1)) / j)
    return sum(j * p[j] * power[n - j] for j in range(1, n + 1)) / n
