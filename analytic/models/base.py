"""What a model is: degrees, a matrix, and the two measures that follow from them."""

from typing import Any, ClassVar, Self

from analytic.core import matrices
from analytic.core.caching import cached_property
from analytic.degrees import Degrees
from analytic.degrees.measure import Measures
from analytic.errors import InvalidInput
from analytic.models import measures
from analytic.numeric.spectra import Spectrum, spectrum_of


class Definition:
    """The part of `Model` that says which spectrum is meant."""

    #: The name in headings and legends.
    title: ClassVar[str]
    #: A node of degree k, reached along an edge, has the excess degree k - shift. A model that
    #: gives its own `measures` leaves this as None, and has no random graph to sample or solve.
    shift: ClassVar[int | None] = None

    def __init__(self, degrees: Any, matrix: str = matrices.ADJACENCY) -> None:
        self._degrees, self._matrix = Degrees(degrees), matrices.checked(matrix)
        if self.shift:
            self._degrees.require_whole()
        elif self.shift is None and self.matrix != matrices.ADJACENCY:
            raise InvalidInput(
                f"{type(self).__name__} has only an adjacency matrix; leave out matrix"
            )

    @property
    def degrees(self) -> Degrees:
        """The degree distribution."""
        return self._degrees

    @property
    def matrix(self) -> str:
        """The matrix whose spectrum this is: "adjacency", "laplacian" or "normalized_laplacian"."""
        return self._matrix

    @property
    def bounded(self) -> bool:
        """Whether there is a largest degree, and so a last band."""
        return self.degrees.bounded

    @property
    def poisson_edges(self) -> bool:
        """Whether a node has a Poisson number of edges about its degree, or exactly that many."""
        if self.shift is None:
            raise InvalidInput(
                f"{type(self).__name__} gives two measures but no random graph; "
                "use ConfigurationModel or ChungLu"
            )
        return not self.shift

    def measures(self) -> Measures:
        """The poles and weights of mu_q and mu_p, Eqs. (29) to (31): all that the solvers see.

        A new model overrides this method.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel("5,10").measures().q.top
        9
        """
        shift = int(not self.poisson_edges)
        if self.matrix == matrices.ADJACENCY:
            return measures.adjacency(self.degrees, shift)
        if self.matrix == matrices.NORMALIZED:
            return measures.normalized_laplacian(self.degrees, shift)
        if not shift:
            raise InvalidInput(
                "the Chung–Lu model has no degree-based equation for the plain Laplacian, since a "
                "degree scatters as widely as the band; use Ensemble(model), or --method ensemble"
            )
        return measures.laplacian(self.degrees)

    @cached_property
    def _measures(self) -> Measures:
        return self.measures()

    @cached_property
    def _spectrum(self) -> Spectrum:
        self.degrees.require_numbers("a numeric method")
        return spectrum_of(self._measures)

    def _require_adjacency(self, purpose: str, instead: str) -> None:
        if self.matrix != matrices.ADJACENCY:
            raise InvalidInput(
                f"{purpose} belongs to the adjacency matrix, not to the "
                f"{matrices.TITLES[self.matrix]}; {instead}"
            )

    def _with(self, degrees: Degrees, matrix: str) -> Self:
        return type(self)(*_arguments(degrees, matrix))

    def with_matrix(self, name: str) -> Self:
        """The same model for the matrix of this name.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel(3).with_matrix("laplacian")
        ConfigurationModel('3', matrix='laplacian')
        """
        return self._with(self.degrees, matrices.checked(name))

    def subs(self, values: Any, value: Any = None) -> Self:
        """The same model with values in place of symbolic parameters.

        As in SymPy, give a mapping, a list of pairs, or one parameter and its value.

        >>> from sympy.abc import c
        >>> from analytic import ChungLu
        >>> ChungLu(c).subs(c, 3)
        ChungLu('3')
        """
        return self._with(self.degrees.subs(values, value), self.matrix)

    def _identity(self) -> tuple[Any, ...]:
        return type(self) if self.shift is None else self.shift, self.degrees, self.matrix

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Definition):
            return NotImplemented
        return self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), _arguments(self.degrees, self.matrix)

    def __repr__(self) -> str:
        given = repr(self.degrees).removeprefix("Degrees").removesuffix(")")
        return f"{type(self).__name__}{given}{matrices.argument(self.matrix)})"

    def _repr_latex_(self) -> str:
        matrix = "" if self.matrix == matrices.ADJACENCY else f", {matrices.TITLES[self.matrix]}"
        return rf"$\text{{{self.title}{matrix}: }} {self.degrees.latex()}$"


def _arguments(degrees: Degrees, matrix: str) -> tuple[Any, ...]:
    """A subclass need not take a matrix."""
    return (degrees,) if matrix == matrices.ADJACENCY else (degrees, matrix)
