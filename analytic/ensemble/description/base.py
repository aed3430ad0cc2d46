"""What is known of a true spectrum before it is solved, and the equation that it obeys."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import numpy as np
from flint import arb
from sympy import Expr, S

from analytic.core.arrays import Complex
from analytic.core.caching import cached_property
from analytic.core.lock import guarded
from analytic.core.matrices import Matrix
from analytic.degrees import Degrees
from analytic.ensemble.equations.equation import IntegralEquation
from analytic.ensemble.equations.generating import in_floats
from analytic.ensemble.equations.mixture import Mixture
from analytic.errors import InvalidInput
from analytic.models import Model
from analytic.models.of_system import SystemSpectrum
from analytic.models.structured import StructuredModel

if TYPE_CHECKING:
    from analytic.ensemble.approximations.population import BasePopulation

AnyModel = Model | StructuredModel
_Value = TypeVar("_Value")


def shared_property(function: Callable[[Any], _Value]) -> cached_property[_Value]:
    """A property that is worked out under the lock, and once for all equal descriptions."""
    return cached_property(lru_cache(maxsize=32)(guarded(function)))


def no_edge(count: Degrees, poisson: bool = False) -> float:
    """The probability that a node with this count has no edge."""
    return float(in_floats(count, poisson).nodes(np.zeros(1, complex))[0].real)


@dataclass(frozen=True)
class Description(ABC):
    """All that the solvers and methods need of a model. Its properties need a model with numbers.

    The solvers work with (z - centre)/unit, in which a typical weight is near 1.
    """

    model: Model | SystemSpectrum

    #: The highest order that `moment` takes.
    moment_limit: ClassVar[int]
    #: Whether an `exact` model still goes to the solver, which it then checks.
    checks_solver: ClassVar[bool]

    @property
    def matrix(self) -> Matrix:
        return self.model.operator

    @cached_property
    def centre(self) -> Expr:
        """The point from which the solvers measure z."""
        return S(self.matrix.centre)

    @cached_property
    def even(self) -> bool:
        """Whether the spectrum is even about the centre, isolated nodes aside."""
        return self.matrix.even

    @cached_property
    def unit(self) -> Expr:
        """A power of 2 that is near a typical weight."""
        return S.One

    @cached_property
    def isolated(self) -> Mixture:
        """The eigenvalues of the isolated nodes, with their shares of all nodes."""
        raise NotImplementedError

    @cached_property
    def support(self) -> tuple[Expr, Expr]:
        """An interval that holds the rest of the spectrum. Its ends are exact, or infinite."""
        raise NotImplementedError

    @cached_property
    def equation(self) -> IntegralEquation:
        """In floats, for a model that has passed `require_equation`."""
        raise NotImplementedError

    def equation_in_balls(self) -> IntegralEquation:
        """The same at the precision that the caller has set, for one kind of node and of edge."""
        raise InvalidInput("digits take no StructuredModel", "give a tolerance")

    @cached_property
    def useful_order(self) -> int:
        """The highest order of the moments that is worth trying as a way to G. It may be 0."""
        raise NotImplementedError

    @cached_property
    def tail(self) -> float:
        """The order from which the moments of the spectrum are infinite, or else infinity."""
        raise NotImplementedError

    @property
    def tail_is_bound(self) -> bool:
        """Whether moments beyond `tail` may be finite too."""
        return False

    @property
    def has_atoms(self) -> bool:
        """Whether it may have any."""
        return True

    def has_one_scale(self) -> bool:
        """Whether no small weight or energy can put eigenvalues far nearer to 0 than all others."""
        return True

    @shared_property
    def bounds(self) -> tuple[float, float]:
        """An interval that holds the whole spectrum, with the isolated nodes."""
        ends = [*map(float, self.support), *(position for position, _ in self.isolated.atoms)]
        return min(ends), max(ends)

    def gap(self, x: Expr | float) -> Expr:
        """How far x lies outside the `support`."""
        low, high = self.support
        return max(low - x, x - high, S.Zero)

    def extent(self, mass: float) -> tuple[float, float] | None:
        """A range that holds all but about this mass. With None, the degrees tell."""
        return None

    @abstractmethod
    def moment(self, r: int) -> Expr:
        """The exact r-th moment, which may be `oo`. One that is out of reach is refused."""

    @abstractmethod
    def moment_balls(self, order: int) -> list[arb]:
        """From order 0 on, at the caller's precision. They end where the rest are infinite."""

    @abstractmethod
    def leading_moment(self) -> arb:
        """A bound on the mean of x for a Laplacian, and otherwise on that of x**2."""

    def nullity(self) -> Expr | None:
        """The exact mass at 0, where it is known."""
        return None

    @abstractmethod
    def rough_message(self, z: Complex) -> Complex:
        """A first guess at the mean message, for z measured from the centre of the matrix."""

    @abstractmethod
    def population(self, size: int) -> "Callable[[], BasePopulation]":
        """What makes a population of messages, for each thread."""

    @abstractmethod
    def label(self, title: str) -> str:
        """The name in a legend, for the method of this title."""

    @abstractmethod
    def latex(self, title: str) -> str:
        """The same for Jupyter, with the matrix."""

    @abstractmethod
    def require_numbers(self, purpose: str) -> None:
        """Refuse symbolic parameters."""

    @abstractmethod
    def require_equation(self) -> None:
        """Refuse a model whose messages obey no `IntegralEquation`."""

    def require_population(self) -> None:
        """Refuse a model from which no population can be drawn."""
        self.require_numbers("PopulationDynamics")

    def unstructured(self, purpose: str, remedy: str = "use the other methods") -> Model:
        """The model, for work that knows one kind of node and one kind of edge."""
        raise InvalidInput(f"{purpose} takes no StructuredModel", remedy)
