"""The moments of either model as formulas in the moments of its degrees."""

from collections.abc import Sequence
from math import comb

import sympy
from sympy import Expr

from analytic.symbolic.expansion import expand
from analytic.symbolic.paper_moments import lagrange
from analytic.symbolic.tree_moments import true_even_moment


def _edge_sums(moments: Sequence[Expr], shift: int) -> list[Expr]:
    """c <k**j>_q for each j, which is the mean over p of k (k - shift)**j."""
    return [
        sympy.Add(*(comb(j, i) * (-shift) ** (j - i) * moments[i + 1] for i in range(j + 1)))
        for j in range(len(moments) - 1)
    ]


def approximate_moment(moments: Sequence[Expr], shift: int) -> Expr:
    """m_2n of the degree-based approximation, from the moments of p of orders 0 to n."""
    return expand(lagrange, moments, _edge_sums(moments, shift))


def true_moment(moments: Sequence[Expr], shift: int) -> Expr:
    """m_2n of the infinite random graph, from the moments of p of orders 0 to n."""
    return true_even_moment(moments, poisson=not shift)
