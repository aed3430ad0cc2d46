"""A local spectrum: each eigenvalue weighs as much as its eigenvector does on some of the nodes.

Its G is the mean of the resolvent's diagonal over those nodes. The messages are those of the whole
spectrum, so every solver serves it, and changes only its last mean.
"""

from collections.abc import Hashable
from typing import Any, NamedTuple, Self

import sympy

from analytic.core import exact
from analytic.core.aliases import NumberLike
from analytic.core.spectrum import Spectrum
from analytic.errors import InvalidInput, shown


class Selection(NamedTuple):
    """Which nodes: the name of an argument of `local`, and its value."""

    by: str
    value: Any

    @classmethod
    def of(cls, degree: NumberLike | None, group: int | None, node: Hashable) -> "Selection":
        """From the arguments of `local`."""
        if (given := sum(value is not None for value in (degree, group, node))) != 1:
            raise InvalidInput(
                f"local() got {given} of degree, group and node", "give one, as in local(degree=3)"
            )
        if degree is not None:
            return cls("degree", exact.expression(degree, "the degree"))
        if group is not None:
            return cls("group", exact.whole(group, "group"))
        if not isinstance(node, Hashable):
            raise InvalidInput(f"node is {shown(node)}", "give the label of one node")
        return cls("node", node)

    def absent(self, remedy: str) -> InvalidInput:
        """The error for nodes that are not there."""
        return InvalidInput(f"there is no {self.nodes}", remedy)

    @property
    def nodes(self) -> str:
        """One of them, in a sentence."""
        start = {"degree": "node of degree", "group": "node in group", "node": "node"}[self.by]
        return f"{start} {shown(self.value)}"


class Local(Spectrum):
    """What all local spectra share. Each is immutable, and compares by value."""

    def __init__(self, whole: Any, selection: Selection) -> None:
        #: The spectrum whose `local` made this one.
        self.whole = whole
        self._selection = selection

    @property
    def matrix(self) -> str:
        """The matrix whose spectrum this is."""
        return str(self.whole.matrix)

    def with_matrix(self, name: str) -> Self:
        """The same nodes' spectrum of "adjacency", "laplacian" or "normalized_laplacian"."""
        return type(self)(self.whole.with_matrix(name), self._selection)

    @property
    def label(self) -> str:  # type: ignore[override]
        return f"{self.whole.label}, at {self._selection.by} {shown(self._selection.value)}"

    @property
    def true_of(self) -> str:  # type: ignore[override]
        """What its results are true of."""
        chosen = "a random " * (self._selection.by != "node") + self._selection.nodes
        return f"{self.whole.true_of}, at {chosen}"

    def weight_scale(self) -> float:
        return float(self.whole.weight_scale())

    def _identity(self) -> tuple[object, ...]:
        return self.whole, self._selection

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Local) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.whole, self._selection)

    def __repr__(self) -> str:
        return f"{self.whole!r}.local({self._selection.by}={shown(self._selection.value)})"

    def _repr_latex_(self) -> str | None:
        """The label of a node is the user's text, so there Jupyter shows the repr."""
        by, value = self._selection
        if by == "node" or self.of_graph:
            return None
        return rf"{self.whole._repr_latex_()} $\text{{at {by} }} {sympy.latex(value)}$"
