"""What the methods for the true spectrum share: a model, a matrix, and value semantics."""

import copy
from typing import ClassVar, Self

import numpy as np

from analytic.core import arguments
from analytic.core.aliases import DegreesLike
from analytic.core.arrays import Indices, Real
from analytic.core.caching import cached_property
from analytic.core.spectrum import QUANTILE, Spectrum, with_margins
from analytic.degrees import Degrees
from analytic.ensemble.outline import AnyModel, ends, outline_of
from analytic.errors import InvalidInput
from analytic.models import Model, as_model, ranges
from analytic.models.structured import StructuredModel

#: About the mass that the extent of a structured ensemble leaves out, if it has no end.
OUTSIDE = 2e-4


class EnsembleMethod(Spectrum):
    """A way to the spectrum of one random-graph model. It is immutable and compares by value."""

    #: The name of the method.
    title: ClassVar[str]
    true_of = "the infinite ensemble"
    costly, most_points = True, 601

    def __init__(self, degrees: AnyModel | DegreesLike, matrix: str | None = None) -> None:
        source = degrees.model if isinstance(degrees, EnsembleMethod) else degrees
        model = source if isinstance(source, StructuredModel) else as_model(source)
        #: The model, which gives the approximation for the same ensemble and matrix.
        self.model: AnyModel = self._accepted(
            model if matrix is None else model.with_matrix(matrix)
        )

    def _accepted(self, model: AnyModel) -> AnyModel:
        if not isinstance(model, StructuredModel):
            model.require_graph()
        return model

    def _unstructured(self, purpose: str, remedy: str = "use the other methods") -> Model:
        """The model, for work that knows one kind of node and one kind of edge."""
        if isinstance(self.model, StructuredModel):
            raise InvalidInput(f"{purpose} takes no StructuredModel", remedy)
        return self.model

    def _require_numbers(self, purpose: str) -> None:
        model = self.model
        parts = model._structure if isinstance(model, StructuredModel) else model.degrees
        parts.require_numbers(purpose)

    @property
    def degrees(self) -> Degrees:
        """The degree distribution, unless the model is structured."""
        return self._unstructured(".degrees", "see model.nodes").degrees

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
        if isinstance(model := self.model, StructuredModel):
            kinds = len(model._structure.kinds)
            return self.title + f", {kinds} kinds of stub" * (kinds > 1) + model._degree
        return f"{self.title}, {'expected degrees ' * model.poisson_edges}{model.degrees}"

    def weight_scale(self) -> float:
        return self.model.weight_scale()

    def extent(self, mass: float = OUTSIDE) -> tuple[float, float] | None:
        if not isinstance(model := self.model, StructuredModel):
            return None
        self._require_numbers("a range")
        return model.extent() if model.exact else ends(model._structure, self.operator, mass)

    def span(self) -> tuple[float, float]:
        found = self.extent(1 - QUANTILE)
        return with_margins(*found) if found else super().span()

    def reach(self) -> float:
        return ranges.true_reach(self._unstructured("reach"))

    def edge_counts(self) -> tuple[Real, Real]:
        return self._unstructured("edge_counts").edge_counts()

    def _distinct(self, x: Real, eps: float) -> tuple[Real, Indices]:
        """The points to solve at, from the centre, and where each x finds its own."""
        outline = outline_of(self.model)
        x = x - float(outline.centre)
        return arguments.folded(x, eps) if outline.even else np.unique(x, return_inverse=True)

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
        if isinstance(self.model, StructuredModel):
            return rf"$\text{{{self.label}{matrix}}}$"
        model = ", Chung–Lu" if self.model.poisson_edges else ""
        return rf"$\text{{{self.title}{model}{matrix}: }} {self.degrees.latex()}$"
