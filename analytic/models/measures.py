"""The two measures of each model and matrix."""

from sympy import S

from analytic.degrees import Degrees
from analytic.degrees.measure import Measure, Measures


def adjacency(degrees: Degrees, shift: int) -> Measures:
    """q and p of Eqs. (18) and (29), if a node of degree k has the excess degree k - shift."""
    return Measures(Measure(degrees, lambda k: k - shift, by_edge=True), Measure(degrees))


def laplacian(degrees: Degrees) -> Measures:
    """The same two in the configuration model, with each node's degree on the diagonal."""
    both = adjacency(degrees, 1)
    return Measures(both.q, both.p, laplacian=True)


def normalized_laplacian(degrees: Degrees, shift: int) -> Measures:
    """One minus the walk matrix, whose equation is the paper's with the poles (k - shift)/k.

    The weight of a pole is q/k, which is p_k/c. G has a single pole, at 1. Isolated nodes are no
    part of the walk, and have the eigenvalue 0.
    """
    one, mean, isolated = Degrees(1), degrees.mean(), degrees.law.isolated()
    if shift:
        q = Measure(degrees, lambda k: (k - shift) / k, scale=1 / mean)
    else:
        q = Measure(one, scale=(1 - isolated) / mean)
    return Measures(q, Measure(one), centre=S.One, apart=isolated)
