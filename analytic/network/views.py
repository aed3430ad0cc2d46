"""Two ways to the true spectrum of a network, each as a spectrum that can be drawn or measured."""

from dataclasses import dataclass, field
from typing import Protocol

from analytic.core.aliases import NumberLike, Points, Values
from analytic.core.arrays import Real
from analytic.core.spectrum import Spectrum
from analytic.errors import InvalidInput, shown
from analytic.network.graph import Graph


class _Network(Protocol):
    """What is asked here of a `Network`, whose module imports this one."""

    @property
    def matrix(self) -> str: ...
    @property
    def n_nodes(self) -> int: ...
    @property
    def graph(self) -> Graph: ...
    def extent(self) -> tuple[float, float] | None: ...
    def eigenvalues(self) -> Real: ...
    def reach(self) -> float: ...
    def weight_scale(self) -> float: ...
    def edge_counts(self) -> tuple[Real, Real]: ...
    def refined_top(self, estimate: float, mass: float) -> float: ...
    def dense_density(self, x: Points, eps: NumberLike | None) -> Values: ...
    def estimate(
        self, x: Points, eps: NumberLike | None, vectors: int | None, seed: int
    ) -> tuple[Values, Values]: ...


@dataclass(frozen=True)
class View(Spectrum):
    """The spectrum of a network by one method. Its range and its scale are the network's."""

    network: _Network
    true_of, of_graph = "one graph", True

    def __post_init__(self) -> None:
        if not hasattr(self.network, "n_nodes"):
            name = type(self).__name__
            raise InvalidInput(
                f"{name} takes a Network, and not {shown(self.network)}",
                "give an.Network(graph), or plot a local spectrum as it is",
            )

    @property
    def matrix(self) -> str:
        return self.network.matrix

    def extent(self) -> tuple[float, float] | None:
        return self.network.extent()

    def weight_scale(self) -> float:
        return self.network.weight_scale()

    def reach(self) -> float:
        return self.network.reach()

    def edge_counts(self) -> tuple[Real, Real]:
        return self.network.edge_counts()

    def refined_top(self, estimate: float, mass: float) -> float:
        return self.network.refined_top(estimate, mass)


@dataclass(frozen=True)
class Eigenvalues(View):
    """Stands for the histogram of a network's eigenvalues, by dense diagonalisation."""

    histogram, accuracy = True, 1e-12

    @property
    def label(self) -> str:  # type: ignore[override]
        return f"eigenvalues{self.network.graph.remarks}"

    def density(self, x: Points, eps: NumberLike | None = None) -> Values:
        """`Network.dense_density`."""
        return self.network.dense_density(x, eps)


@dataclass(frozen=True)
class Estimate(View):
    """Stands for a network's true spectrum, loops and all: `Network.estimate` with this seed."""

    seed: int = 0
    vectors: int | None = field(default=None, repr=False)
    options, owner = ("errors", "seed", "vectors"), "this network's "

    @property
    def label(self) -> str:  # type: ignore[override]
        return f"true spectrum, {self.network.n_nodes:,} nodes{self.network.graph.remarks}"

    def estimate(self, x: Points, eps: NumberLike | None = None) -> tuple[Values, Values]:
        """(density, standard error)."""
        return self.network.estimate(x, eps, self.vectors, self.seed)

    def density(self, x: Points, eps: NumberLike | None = None) -> Values:
        """`estimate` without the standard error."""
        return self.estimate(x, eps)[0]
