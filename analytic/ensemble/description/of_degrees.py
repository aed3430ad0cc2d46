"""The description of the paper's model: one kind of node, no weights and no energies."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import TYPE_CHECKING

import sympy
from flint import arb, fmpq
from sympy import Expr, S

from analytic import limits
from analytic.core import exact
from analytic.core.arrays import Complex, Indices, Real
from analytic.core.balls import ball
from analytic.core.caching import cached_property
from analytic.degrees import Degrees
from analytic.ensemble.description.base import Description, no_edge, shared_property
from analytic.ensemble.equations import edge_counts, generating
from analytic.ensemble.equations.equation import Class, IntegralEquation
from analytic.ensemble.equations.generating import Generating
from analytic.ensemble.equations.mixture import Mixture
from analytic.ensemble.equations.scales import Scales
from analytic.ensemble.nullity import nullity
from analytic.models import Model
from analytic.models.local import LocalModel
from analytic.models.spectral_measures import tail_order
from analytic.symbolic.moments import local_moments, tree_moments
from analytic.symbolic.moments.tree_series import Ring, edge_series

if TYPE_CHECKING:
    from analytic.ensemble.approximations.population import BasePopulation

#: The normalised Laplacian needs a mean of 1/d**j for each order. Where those are infinite sums,
#: the order stops here.
MOST_SUMMED_ORDER = 16
#: Local moments cost more than the solver beyond this order.
USEFUL_LOCAL_ORDER = 20


@lru_cache(maxsize=16)
def _edge_sums(model: Model, order: int) -> tuple[list[Expr], list[fmpq] | None]:
    """The means over the degrees that the moments need, and those moments if they are rational."""
    sums = tree_moments.edge_sums(model.degrees, model.poisson_edges, model.operator, order)
    rational = all(value.is_Rational for value in sums)
    return sums, tree_moments.rational_moments(sums, model.operator) if rational else None


@dataclass(frozen=True)
class OfDegrees(Description):
    """A node has as many edges as its degree, or with `poisson` a Poisson number of that mean."""

    model: Model

    moment_limit, checks_solver = limits.ENSEMBLE_MOMENT_ORDER, True

    def __post_init__(self) -> None:
        self.model.require_graph()

    @property
    def degrees(self) -> Degrees:
        return self.model.degrees

    @property
    def poisson(self) -> bool:
        return self.model.poisson_edges

    @shared_property
    def isolated(self) -> Mixture:
        return Mixture.of([(S.Zero, no_edge(self.degrees, self.poisson))])

    @shared_property
    def support(self) -> tuple[Expr, Expr]:
        """Give each edge of a tree the weight w at its child and 1/w at its parent.

        Then the adjacency matrix lies within w + (d - 1)/w of 0, node by node, and the extreme
        degrees set the best w.
        """
        least, most = S.One, S.Infinity
        if not self.poisson:
            law = self.degrees.law
            degrees = self.degrees.weights() if self.degrees.is_finite else [law.bottom]
            least, most = min((k for k in degrees if k), default=S.One), law.top
        inner, outer = (2 * sympy.sqrt(d - 1) if d > 1 else S.One for d in (least, most))
        if not self.even:
            return least - inner, most + outer
        reach = inner / least if self.matrix.normalised else outer
        return self.centre - reach, self.centre + reach

    def _equation(self, functions: Callable[[Degrees, bool], Generating]) -> IntegralEquation:
        nodes = Class.of_degrees(functions(self.degrees, self.poisson))
        return IntegralEquation(self.matrix, (nodes,))

    @shared_property
    def equation(self) -> IntegralEquation:
        return self._equation(generating.in_floats)

    def equation_in_balls(self) -> IntegralEquation:
        return self._equation(generating.in_balls)

    @cached_property
    def useful_order(self) -> int:
        """The moments of a density can take SymPy minutes, and so are not tried."""
        if not self.degrees.law.discrete:
            return 0
        if self.matrix.normalised and (self.poisson or not self.degrees.law.finite):
            return MOST_SUMMED_ORDER
        return self.moment_limit

    @cached_property
    def tail(self) -> float:
        return tail_order(self.degrees, self.matrix)

    def moment(self, r: int) -> Expr:
        return self.model.ensemble_moment(r)

    def moment_balls(self, order: int) -> list[arb]:
        sums, moments = _edge_sums(self.model, order)
        if moments is None:
            sums, n = list(map(ball, sums)), len(sums) - self.matrix.normalised
            means = [total / sums[0] for total in sums]
            series = edge_series(means, self.matrix, n, Ring(lambda top, bottom: arb(top) / bottom))
            moments = tree_moments.spectral_moments(series, sums, self.matrix)
        return list(map(arb, [1, *moments[:order]]))

    def leading_moment(self) -> arb:
        return ball(self.degrees.mean(), proved=False)

    def nullity(self) -> Expr | None:
        return nullity(self.model)

    def rough_message(self, z: Complex) -> Complex:
        """z h, with h from Eq. (19), or its like for a Laplacian."""
        if self.matrix.semidefinite:
            return Scales(self.equation).centres(z)[2]
        return z * self.model.message(z)

    def _edge_table(self) -> tuple[Indices, Real]:
        """The numbers of edges at a node, and their probabilities."""
        return edge_counts.whole_degrees(self.degrees, self.poisson, "PopulationDynamics")

    def population(self, size: int) -> "Callable[[], BasePopulation]":
        from analytic.ensemble.approximations import population  # numba is slow to import.

        return partial(population.Population, *self._edge_table(), size, self.matrix)

    def label(self, title: str) -> str:
        expected = "expected degrees " if self.poisson else ""
        return f"{title}, {expected}{self.degrees}"

    def latex(self, title: str) -> str:
        model, matrix = ", Chung–Lu" if self.poisson else "", self.matrix.mention(", {title}")
        return rf"$\text{{{title}{model}{matrix}: }} {self.degrees.latex()}$"

    def require_numbers(self, purpose: str) -> None:
        self.degrees.require_numbers(purpose)

    def require_equation(self) -> None:
        """Any degrees have one."""

    def require_population(self) -> None:
        self._edge_table()

    def unstructured(self, purpose: str, remedy: str = "") -> Model:
        return self.model


@dataclass(frozen=True)
class AtDegree(OfDegrees):
    """The local spectrum of the nodes of one degree, which with `poisson` is the expected one.

    That of the degree 0 is `exact`, and so never reaches the solvers.
    """

    local: LocalModel

    moment_limit, checks_solver = limits.LOCAL_MOMENT_ORDER, False

    @property
    def degree(self) -> Expr:
        return self.local.degree

    @shared_property
    def isolated(self) -> Mixture:
        return Mixture.of([(S.Zero, no_edge(Degrees.regular(self.degree), self.poisson))])

    def _equation(self, functions: Callable[[Degrees, bool], Generating]) -> IntegralEquation:
        root = Class.of_degrees(functions(Degrees.regular(self.degree), self.poisson))
        return replace(super()._equation(functions), chosen=(root,))

    @cached_property
    def useful_order(self) -> int:
        return min(super().useful_order, USEFUL_LOCAL_ORDER)

    @cached_property
    def tail(self) -> float:
        return tail_order(self.degrees, self.matrix, local=True)

    def moment(self, r: int) -> Expr:
        r = exact.whole(r, "the order of the moment", 0, self.moment_limit)
        return local_moments.moment(self.degrees, self.poisson, self.matrix, self.degree, r)

    def moment_balls(self, order: int) -> list[arb]:
        return local_moments.in_balls(self.degrees, self.poisson, self.matrix, self.degree, order)

    def leading_moment(self) -> arb:
        return ball(self.degree, proved=False)

    def nullity(self) -> Expr | None:
        return S.Zero if super().nullity() == 0 else None

    def require_numbers(self, purpose: str) -> None:
        self.local._require_numbers(purpose)
