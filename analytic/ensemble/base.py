"""What the methods for the true spectrum share: a model, a matrix, and value semantics."""

import copy
from typing import Any, ClassVar, Self

import numpy as np

from analytic.core import arguments
from analytic.core.aliases import DegreesLike
from analytic.core.arrays import Indices, Real
from analytic.core.caching import cached_property
from analytic.core.spectrum import QUANTILE, Spectrum, with_margins
from analytic.degrees import Degrees
from analytic.ensemble.description import AnyModel, Description, describe
from analytic.models import as_model, ranges

#: About the mass that the extent of a structured ensemble leaves out, if it has no end.
OUTSIDE = 2e-4


class Described(Spectrum):
    """A spectrum of an infinite random graph, which sees its model through a `Description`."""

    model: Any
    true_of = "the infinite ensemble"
    costly, most_points = True, 601

    @cached_property
    def _description(self) -> Description:
        return describe(self.model)

    def extent(self, mass: float = OUTSIDE) -> tuple[float, float] | None:
        return self._description.extent(mass)

    def span(self) -> tuple[float, float]:
        found = self.extent(1 - QUANTILE)
        return with_margins(*found) if found else super().span()

    def _distinct(self, x: Real, eps: float) -> tuple[Real, Indices]:
        """The points to solve at, from the centre, and where each x finds its own."""
        x = x - float(self._description.centre)
        if self._description.even:
            return arguments.folded(x, eps)
        return np.unique(x, return_inverse=True)


class EnsembleMethod(Described):
    """A way to the spectrum of one random-graph model. It is immutable and compares by value."""

    #: The name of the method.
    title: ClassVar[str]

    def __init__(self, degrees: AnyModel | DegreesLike, matrix: str | None = None) -> None:
        source = degrees.model if isinstance(degrees, Described) else degrees
        model = source if isinstance(source, AnyModel) else as_model(source)
        #: The model, which gives the approximation for the same ensemble and matrix.
        self.model: AnyModel = model if matrix is None else model.with_matrix(matrix)
        self._accept(self._description)

    def __getstate__(self) -> dict[str, object]:
        """A pickle or a copy derives its own description."""
        return {name: value for name, value in vars(self).items() if name != "_description"}

    def _accept(self, description: Description) -> None:
        """Refuse a model that this method does not serve."""

    @property
    def degrees(self) -> Degrees:
        """The degree distribution, unless the model is structured."""
        return self._description.unstructured(".degrees", "see model.nodes").degrees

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
        other.model = self.model.with_matrix(name)
        other._accept(other._description)
        return other

    @cached_property
    def label(self) -> str:
        return self._description.label(self.title)

    def weight_scale(self) -> float:
        return self.model.weight_scale()

    def reach(self) -> float:
        return ranges.true_reach(self._description.unstructured("reach"))

    def edge_counts(self) -> tuple[Real, Real]:
        return self._description.unstructured("edge_counts").edge_counts()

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
        return self._description.latex(self.title)
