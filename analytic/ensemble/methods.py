"""Two methods that come closer to the true spectrum than the degree-based approximation."""

from functools import partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray
from sympy import Expr

from analytic import limits
from analytic.core import arguments, exact, threads
from analytic.core.arrays import LARGEST
from analytic.ensemble import edge_counts, two_step
from analytic.models import as_model
from analytic.symbolic import tree_moments


class _Method:
    title: ClassVar[str]

    def __init__(self, degrees: Any) -> None:
        #: The degree-based model of the same ensemble, which gives the first guess.
        self.model = as_model(degrees)

    def _table(self) -> tuple[NDArray[Any], NDArray[Any]]:
        return edge_counts.whole_degrees(
            self.model.degrees, self.model.poisson_edges, type(self).__name__
        )

    def _solve(self, x: Any, eps: Any, solver: Any, columns: int) -> list[Any]:
        """Fill columns for each distinct |x|, with the density first. Far out, G is 1/z."""
        array, eps = arguments.real_array(x), arguments.float_broadening(eps, positive=True)
        distinct, back = arguments.folded(array.ravel(), eps)
        z = distinct + 1j * eps
        result, near = np.zeros((len(z), columns)), abs(z) < LARGEST
        result[:, 0] = abs((1 / z).imag) / np.pi
        found = solver(z[near], z[near] * self.model.message(z[near]))
        result[near] = np.reshape(found, (-1, columns))
        return [arguments.shaped(column[back], array.shape) for column in result.T]

    def _arguments(self) -> str:
        return repr(self.model)

    def _identity(self) -> tuple[Any, ...]:
        return type(self), self.model

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Method) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._arguments()})"

    def _repr_latex_(self) -> str:
        return rf"$\text{{{self.title}: }} {self.model.degrees.latex()}$"


class TwoStep(_Method):
    """The approximation that keeps one message for each degree. It takes degrees or a model.

    It is deterministic and exact for regular graphs. Its moments are exact through order 10.

    >>> round(TwoStep("2,3,4").density(1, eps=0.05), 6)
    0.166018
    """

    title = "Two-step approximation"

    def density(self, x: Any, eps: Any = 0.01) -> Any:
        """The spectrum broadened by eps > 0, with the equations solved to about 1e-8."""
        degrees, p = self._table()
        what = "the number of distinct degrees for TwoStep"
        limits.require_at_most(len(p), limits.TWO_STEP_DEGREES, what, "use PopulationDynamics")
        worker = partial(two_step.densities, two_step.Equations(degrees, p))

        def solver(z: Any, guess: Any) -> Any:
            return threads.share(worker, list(zip(z, guess, strict=True)), "two-step", threads=1)

        return self._solve(x, eps, solver, 1)[0]

    def moment(self, r: Any) -> Expr:
        """The exact r-th moment of this approximation, for symbolic parameters too."""
        r = exact.whole(r, "the order of the moment", 0, limits.MOMENT_ORDER_SYMBOLIC)
        return tree_moments.two_step_moment(self.model.degrees, self.model.poisson_edges, r)


class PopulationDynamics(_Method):
    """The true spectrum at infinite size, by Monte Carlo. It takes degrees or a model.

    The bias of a finite population falls as 1/size, and the standard error as 1/sqrt(size).

    >>> density, error = PopulationDynamics("2,3,4", size=10_000, seed=1).estimate(1, eps=0.05)
    >>> round(density, 3), error < 1e-4
    (0.166, True)
    """

    title = "Population dynamics"

    def __init__(self, degrees: Any, size: Any = 100_000, seed: Any = None) -> None:
        super().__init__(degrees)
        self.size = exact.whole(size, "the size of the population", 100, limits.POPULATION)
        self._entropy = int(arguments.generator(seed).integers(2**63))
        self._degrees, self._p = self._table()

    def estimate(self, x: Any, eps: Any = 0.01) -> tuple[Any, Any]:
        """(density, standard error) at eps > 0. The same call always gives the same numbers.

        The error allows for the correlation between sweeps, and for degrees too rare to be drawn.
        Neighbouring points share their random draws in groups of four, so their errors are not
        independent.
        """
        from analytic.ensemble import population  # numba is slow to import.

        worker = partial(population.estimates, self._degrees, self._p, self.size)
        memory = 8 * population.WIDTH * self.size

        def solver(z: Any, guess: Any) -> Any:
            parts = [slice(i, i + population.LANES) for i in range(0, len(z), population.LANES)]
            groups = [(z[part], guess[part], (self._entropy, part.start)) for part in parts]
            found = threads.share(worker, groups, "population dynamics", memory=memory)
            return [pair for group in found for pair in group]

        density, error = self._solve(x, eps, solver, 2)
        return density, error

    def density(self, x: Any, eps: Any = 0.01) -> Any:
        """`estimate` without the standard error."""
        return self.estimate(x, eps)[0]

    def _identity(self) -> tuple[Any, ...]:
        return *super()._identity(), self.size, self._entropy

    def _arguments(self) -> str:
        return f"{self.model!r}, size={self.size}"
