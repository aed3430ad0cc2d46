"""Two methods that come closer to the true spectrum than the degree-based approximation."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from sympy import Expr

from analytic import limits
from analytic.core import arguments, exact, threads
from analytic.core.aliases import DegreesLike, NumberLike, Points, Seed, Values
from analytic.core.arrays import LARGEST, Complex, Indices, Real
from analytic.ensemble.approximations import two_step
from analytic.ensemble.base import EnsembleMethod
from analytic.ensemble.equations import edge_counts
from analytic.ensemble.equations.assembly import equation_of
from analytic.ensemble.outline import AnyModel, outline_of
from analytic.ensemble.solvers.scales import Scales
from analytic.errors import InvalidInput
from analytic.models import as_model
from analytic.models.structured import StructuredModel
from analytic.symbolic.moments import tree_moments

if TYPE_CHECKING:
    from analytic.ensemble.approximations.population import BasePopulation


class _PointByPoint(EnsembleMethod):
    """A method that needs eps > 0, and a first guess at each point."""

    def _table(self) -> tuple[Indices, Real]:
        model = self._unstructured(name := type(self).__name__, "use Ensemble")
        return edge_counts.whole_degrees(model.degrees, model.poisson_edges, name)

    def _solve(
        self,
        x: Points,
        eps: NumberLike | None,
        solver: Callable[[Complex, Complex], ArrayLike],
        columns: int,
        isolated: bool,
    ) -> list[Values]:
        """Fill columns for each distinct point, with the density first. Far out, G is 1/z.

        `isolated` says whether the isolated nodes are to be added to what the solver gives.
        """
        self._require_numbers(type(self).__name__)
        array = arguments.real_array(x)
        eps = arguments.float_broadening(self.chosen_eps(eps), positive=True)
        (distinct, back), outline = self._distinct(array.ravel(), eps), outline_of(self.model)
        z = (distinct + float(outline.centre - self.operator.centre) + 1j * eps).astype(complex)
        result, near = np.zeros((len(z), columns)), abs(z) < LARGEST
        result[:, 0] = abs((1 / z).imag) / np.pi
        result[near] = np.reshape(solver(z[near], self._guess(z[near])), (-1, columns))
        result = result[back]
        if isolated:
            alone = outline.isolated.cauchy_transform((array.ravel() + 1j * eps).astype(complex))
            result[:, 0] -= alone.imag / np.pi * near[back]
        return [arguments.shaped(column, array.shape) for column in result.T]

    def _guess(self, z: Complex) -> Complex:
        """The mean message, roughly: z h, with h from Eq. (19), or its like for a Laplacian."""
        if isinstance(self.model, StructuredModel):
            return np.full(len(z), -1j * float(outline_of(self.model).unit))
        if not self.operator.semidefinite:
            return z * self.model.message(z)
        return Scales(equation_of(self.model)).centres(z)[2]


class TwoStep(_PointByPoint):
    """An approximation one step beyond the paper's. It takes degrees or a model.

    The paper replaces every incoming message by the overall mean. This replaces it by the mean for
    the degree of its sender, and averages over those degrees.

    It is deterministic and exact for regular graphs. Its moments are exact through order 10. It
    is for the adjacency matrix only; `Ensemble` gives the true spectrum of all three matrices.
    A power law must be truncated.

    >>> round(TwoStep("2,3,4").density(1, eps=0.05), 6)
    0.166018
    """

    title = "Two-step approximation"
    true_of, accuracy = "the two-step approximation", 1e-8

    def _accepted(self, model: AnyModel) -> AnyModel:
        if isinstance(model, StructuredModel):
            raise InvalidInput("TwoStep takes no StructuredModel", "use Ensemble")
        if model.operator.semidefinite:
            raise InvalidInput(
                "the two-step equations here are those of the adjacency matrix, not of the "
                f"{model.operator.title}",
                "use Ensemble, which gives its true spectrum",
            )
        return super()._accepted(model)

    def density(self, x: Points, eps: NumberLike | None = None) -> Values:
        """The spectrum at x, broadened by eps > 0, with the equations solved to about 1e-8.

        x is a number or an array, and the result has its shape. eps is 0.01 by default.

        >>> TwoStep("2,3,4").density([-1, 1], eps=0.05).round(6)
        array([0.166018, 0.166018])
        """
        degrees, p = self._table()
        what = "the number of distinct degrees for TwoStep"
        limits.require_at_most(len(p), limits.TWO_STEP_DEGREES, what, "use Ensemble")
        worker = partial(two_step.densities, two_step.TwoStepEquations(degrees, p))

        def solver(z: Complex, guess: Complex) -> list[float]:
            return threads.share(worker, list(zip(z, guess, strict=True)), "two-step", threads=1)

        return self._solve(x, eps, solver, 1, isolated=False)[0]

    def moment(self, r: int) -> Expr:
        """The exact r-th moment of this approximation, for symbolic parameters too.

        >>> TwoStep("2,3").moment(8)
        13813/50
        """
        r = exact.whole(r, "the order of the moment", 0, limits.MOMENT_ORDER_SYMBOLIC)
        return tree_moments.two_step_moment(self.degrees, as_model(self.model).poisson_edges, r)


class PopulationDynamics(_PointByPoint):
    """The true spectrum at infinite size, by Monte Carlo. It takes degrees or a model.

    A population of `size` messages is renewed by equation (9), with random neighbours. Its bias
    falls as `1/size`, and the standard error as `1/sqrt(size)`. A power law must be truncated.
    `Ensemble` gives the same curve without noise and far sooner; this is a check on it.

    It takes every `StructuredModel` too, whose kinds share the population, with no fewer than 1,000
    members each, or `size` if that is less. `matrix` is by default the model's.

    >>> density, error = PopulationDynamics("2,3,4", size=10_000, seed=1).estimate(1, eps=0.05)
    >>> round(density, 3), error < 1e-4
    (0.166, True)
    """

    title = "Population dynamics"
    most_points, options = 161, ("errors", "seed", "size")

    def __init__(
        self,
        degrees: AnyModel | DegreesLike,
        size: int = 100_000,
        seed: Seed = None,
        matrix: str | None = None,
    ) -> None:
        super().__init__(degrees, matrix)
        self.size = exact.whole(size, "the size of the population", 100, limits.POPULATION)
        self._entropy = int(arguments.generator(seed).integers(2**63))
        self._require_numbers("PopulationDynamics")
        if not isinstance(self.model, StructuredModel):
            self._table()  # Degrees that have none are refused at once.

    def _population(self) -> "Callable[[], BasePopulation]":
        """What makes one for each thread."""
        from analytic.ensemble.approximations import (  # numba is slow to import.
            population,
            structured_population,
        )

        if not isinstance(self.model, StructuredModel):
            return partial(population.Population, *self._table(), self.size, self.operator)
        tables, unseen = structured_population.tabulated(self.model._structure, self.size)
        return partial(structured_population.StructuredPopulation, tables, unseen, self.operator)

    def estimate(self, x: Points, eps: NumberLike | None = None) -> tuple[Values, Values]:
        """(density, standard error) at eps > 0. The same call always gives the same numbers.

        eps is by default 0.01 times the root mean square of the weights.

        The error allows for the correlation between sweeps, and for degrees too rare to be drawn.
        Neighbouring points share their random draws in groups of four, so their errors are not
        independent.

        >>> population = PopulationDynamics("5,10", size=2000, seed=1, matrix="laplacian")
        >>> density, error = population.estimate(5, eps=0.1)
        >>> round(density, 2), error < 0.001
        (0.1, True)
        """
        from analytic.ensemble.approximations import population  # numba is slow to import.

        worker = partial(population.estimates, self._population())
        memory = 8 * population.WIDTH * self.size

        def solver(z: Complex, guess: Complex) -> list[tuple[float, float]]:
            parts = [slice(i, i + population.LANES) for i in range(0, len(z), population.LANES)]
            groups = [(z[part], guess[part], (self._entropy, part.start)) for part in parts]
            found = threads.share(worker, groups, "population dynamics", memory=memory)
            return [pair for group in found for pair in group]

        density, error = self._solve(x, eps, solver, 2, isolated=True)
        return density, error

    def density(self, x: Points, eps: NumberLike | None = None) -> Values:
        """`estimate` without the standard error.

        >>> round(PopulationDynamics("5,10", size=1000, seed=1).density(0, eps=0.05), 3)
        0.121
        """
        return self.estimate(x, eps)[0]

    def _identity(self) -> tuple[object, ...]:
        return *super()._identity(), self.size, self._entropy

    def _arguments(self) -> str:
        return f"{self.model!r}, size={self.size}"
