"""What the methods for the true spectrum share: a model, a matrix, and value semantics."""

import copy
from typing import ClassVar, Self

import numpy as np

from analytic.core import arguments
from analytic.core.aliases import DegreesLike
from analytic.core.arrays import Indices, Real
from analytic.core.caching import cached_property
from analytic.core.spectrum import Spectrum
from analytic.degrees import Degrees
from analytic.models import Model, as_model, ranges


class EnsembleMethod(Spectrum):
    """A way to the spectrum of one random-graph model. It is immutable and compares by value."""

    title: ClassVar[str]
    true_of = "the infinite ensemble"
    costly, most_points = True, 601

    def __init__(self, degrees: DegreesLike, matrix: str | None = None) -> None:
        model = degrees.model if isinstance(degrees, EnsembleMethod) else as_model(degrees)
        #: The same ensemble and matrix in the degree-based approximation.
        self.model: Model = self._accepted(model if matrix is None else model.with_matrix(matrix))

    def _accepted(self, model: Model) -> Model:
        model.require_graph()
        return model

    @property
    def degrees(self) -> Degrees:
        """The degree distribution."""
        return self.model.degrees

    @property
    def matrix(self) -> str:
        return self.model.matrix

    def with_matrix(self, name: str) -> Self:
        """The same for "adjacency", "laplacian" or "normalized_laplacian".

        >>> from analytic import Ensemble
        >>> Ensemble(3).with_matrix("laplacian")
        Ensemble(ConfigurationModel('3', matrix='laplacian'))
        """
        other = copy.copy(self)
        other.model = self._accepted(self.model.with_matrix(name))
        return other

    @cached_property
    def label(self) -> str:
        return f"{self.title}, {'expected degrees ' * self.model.poisson_edges}{self.degrees}"

    def reach(self) -> float:
        return ranges.true_reach(self.model)

    def edge_counts(self) -> tuple[Real, Real]:
        return self.model.edge_counts()

    def _distinct(self, x: Real, eps: float) -> tuple[Real, Indices]:
        """The points to solve at, and where each x finds its own.

        Leaving out the isolated nodes, a spectrum is even about 0, or about 1 for the normalised
        Laplacian, and the points are distances from there. The Laplacian has no such symmetry.
        """
        if not self.operator.even:
            return np.unique(x, return_inverse=True)
        return arguments.folded(x - self.operator.centre, eps)

    def _arguments(self) -> str:
        return repr(self.model)

    def _identity(self) -> tuple[object, ...]:
        return type(self), self.model

    def __eq__(self, other: object) -> bool:
        return isinstance(other, EnsembleMethod) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._arguments()})"

    def _repr_latex_(self) -> str:
        matrix = self.operator.mention(", {title}")
        model = ", Chung–Lu" if self.model.poisson_edges else ""
        return rf"$\text{{{self.title}{model}{matrix}: }} {self.degrees.latex()}$"
