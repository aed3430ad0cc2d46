"""How far the spectrum of a model reaches, for a picture or a grid. These are rough by design."""

import math
from typing import Protocol

import numpy as np

from analytic import limits
from analytic.core.aliases import Operand, Points, Values
from analytic.core.arrays import Real
from analytic.core.matrices import Matrix
from analytic.core.spectrum import QUANTILE
from analytic.degrees import Degrees
from analytic.models.edges import EdgeBounds
from analytic.models.state import Defined

#: The tails of the true spectrum reach about this much further than the approximation.
TAIL_ROOM = 1.1
#: The bands of the Laplacian are worked out for a picture up to this many degrees.
FEW_DEGREES = 12


class Solved(Defined, Protocol):
    """A model with the results that place its spectrum."""

    @property
    def shift(self) -> int | None: ...
    def bands(self) -> list[tuple[float, float]]: ...
    def atoms(self) -> list[tuple[float, float]]: ...
    def ppf(self, q: Points) -> Values: ...
    def edge_bounds(self, method: str) -> EdgeBounds: ...


def far_quantile(model: Solved) -> float:
    """A far quantile of the nodes that have edges."""
    isolated = sum(mass for position, mass in model.atoms() if not position)
    return float(model.ppf(1 - (1 - QUANTILE) * (1 - isolated)))


def beyond_degree(degree: float) -> float:
    """In the Laplacian, each node puts an eigenvalue near its degree, and below this."""
    return float(max(2, degree + 2 * np.sqrt(degree)))


def _table(model: Solved) -> tuple[Real, Real]:
    model.degrees.require_numbers("a plot")
    return model.degrees.law.float_table(limits.SERIES_TERMS)


def true_reach(model: Solved) -> float:
    """The distance from the centre that shows the true spectrum."""
    if model.operator.even:
        return 1.0 if model.operator.normalised else TAIL_ROOM * reach(model)
    degrees, weights = _table(model)
    degree = degrees[np.searchsorted(np.cumsum(weights), QUANTILE * weights.sum())]
    return beyond_degree(degree + 3 * np.sqrt(degree) * (model.shift == 0))


def reach(model: Solved) -> float:
    """The same for the approximation."""
    if not model.operator.even:
        if len(_table(model)[0]) > FEW_DEGREES:
            return true_reach(model)
        return max(x for pair in (*model.bands(), *model.atoms()) for x in pair)
    if model.operator.normalised:
        return 1.0
    if not model.measures().listable:
        bounded = model.degrees.bounded
        return float(model.edge_bounds("moments").upper) if bounded else far_quantile(model)
    left, right = [(0.0, 0.0), *model.bands()][-1]
    if (
        right > 4 * np.sqrt(float(model.degrees.mean()))
        and left < (tail := far_quantile(model)) / 2
    ):
        right = min(right, 2 * tail)  # Hubs have drawn the last band out into a long, low tail.
    return float(max([right, *(position for position, _ in model.atoms())]))


def of_hub(degree: float, reach: float, matrix: Matrix) -> float:
    """The same for the eigenvalues on one node, in a spectrum of this reach."""
    if matrix.normalised:
        return 1.0
    return TAIL_ROOM * math.sqrt(degree + reach**2 / 4) if matrix.even else beyond_degree(degree)


def most_edges(degree: Operand, poisson: bool) -> Operand:
    """An expected degree is raised by five standard deviations."""
    return degree + poisson * (5 * np.sqrt(degree) + 5)


def edge_counts(degrees: Degrees, poisson: bool) -> tuple[Real, Real]:
    """The `most_edges` of each degree, and its share."""
    degrees.require_numbers("distance()")
    stop = 100_000 + 60 * int(degrees.mean())
    if not degrees.is_finite:
        limits.require_at_most(stop, limits.GRID_POINTS, "the range of the degrees", "use truncate")
    values, weights = degrees.law.float_table(stop)
    return most_edges(values, poisson), weights / weights.sum()
