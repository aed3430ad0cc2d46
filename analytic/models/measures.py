"""The two measures of each model and matrix."""

from dataclasses import replace

from sympy import S

from analytic.core.matrices import Matrix
from analytic.degrees import Degrees
from analytic.degrees.measure import Measure, Measures
from analytic.errors import InvalidInput


def adjacency(degrees: Degrees, shift: int) -> Measures:
    """q and p of Eqs. (18) and (29), if a node of degree k has the excess degree k - shift."""
    return Measures(Measure(degrees, lambda k: k - shift, by_edge=True), Measure(degrees))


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


def exist(shift: int, matrix: Matrix) -> bool:
    """Whether the approximation has an equation: a degree on the diagonal must be a fixed one."""
    return bool(shift) or matrix.even


def of_graph(degrees: Degrees, shift: int, matrix: Matrix) -> Measures:
    """The measures of the configuration model (shift 1) or the Chung–Lu model (shift 0)."""
    if not exist(shift, matrix):
        raise InvalidInput(
            "the Chung–Lu model has no degree-based equation for the combinatorial Laplacian, "
            "since a degree scatters as widely as the band; use Ensemble(model), or --method "
            "ensemble"
        )
    if matrix.normalised:
        return normalized_laplacian(degrees, shift)
    return replace(adjacency(degrees, shift), laplacian=not matrix.even)
