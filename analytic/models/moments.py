"""The moments of either model as formulas in the moments of its degrees."""

from collections.abc import Sequence

from sympy import Expr

from analytic.symbolic.moments.expansion import expand
from analytic.symbolic.moments.paper_moments import lagrange, moved
from analytic.symbolic.moments.tree_moments import true_even_moment


def approximate_moment(moments: Sequence[Expr], shift: int) -> Expr:
    """m_2n of the degree-based approximation, from the moments of p of orders 0 to n."""
    return expand(lagrange, moments, moved(moments[1:], 1, -shift))


def true_moment(moments: Sequence[Expr], shift: int) -> Expr:
    """m_2n of the infinite random graph, from the moments of p of orders 0 to n."""
    return true_even_moment(moments, poisson=not shift)
