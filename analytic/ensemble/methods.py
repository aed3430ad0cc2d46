"""Two methods that come closer to the true spectrum than the degree-based approximation."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from sympy import Expr

from analytic import limits
from analytic.core import arguments, exact, threads
from analytic.core.aliases import DegreesLike, NumberLike, Points, Seed, Values
from analytic.core.arrays import LARGEST, Complex
from analytic.ensemble.approximations import two_step
from analytic.ensemble.base import EnsembleMethod
from analytic.ensemble.description import AnyModel, Description
from analytic.ensemble.equations import edge_counts
from analytic.errors import InvalidInput
from analytic.symbolic.moments import tree_moments


class _PointByPoint(EnsembleMethod):
    """A method that needs eps > 0, and a first guess at each point."""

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
        description = self._description
        description.require_numbers(type(self).__name__)
        array = arguments.real_array(x)
        eps = arguments.float_broadening(self.chosen_eps(eps), positive=True)
        distinct, back = self._distinct(array.ravel(), eps)
        z = (distinct + float(description.centre - self.operator.centre) + 1j * eps).astype(complex)
        result, near = np.zeros((len(z), columns)), abs(z) < LARGEST
        result[:, 0] = abs((1 / z).imag) / np.pi
        guess = description.rough_message(z[near])
        result[near] = np.reshape(solver(z[near], guess), (-1, columns))
        result = result[back]
        if isolated:
            alone = description.isolated.cauchy_transform(
                (array.ravel() + 1j * eps).astype(complex)
            )
            result[:, 0] -= alone.imag / np.pi * near[back]
        return [arguments.shaped(column, array.shape) for column in result.T]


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

    def _accept(self, description: Description) -> None:
        description.unstructured("TwoStep", "use Ensemble")
        if description.matrix.semidefinite:
            raise InvalidInput(
                "the two-step equations here are those of the adjacency matrix, not of the "
                f"{description.matrix.title}",
                "use Ensemble, which gives its true spectrum",
            )

    def density(self, x: Points, eps: NumberLike | None = None) -> Values:
        """The spectrum at x, broadened by eps > 0, with the equations solved to about 1e-8.

        x is a number or an array, and the result has its shape. eps is 0.01 by default.

        >>> TwoStep("2,3,4").density([-1, 1], eps=0.05).round(6)
        array([0.166018, 0.166018])
        """
        model = self._description.unstructured("TwoStep")
        degrees, p = edge_counts.whole_degrees(model.degrees, model.poisson_edges, "TwoStep")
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
        model = self._description.unstructured("TwoStep")
        return tree_moments.two_step_moment(model.degrees, model.poisson_edges, r)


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
        self._description.require_population()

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

        worker = partial(population.estimates, self._description.population(self.size))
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
