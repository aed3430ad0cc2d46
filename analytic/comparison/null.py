"""The null models: what the random graphs, the ensemble and the approximation keep of a network."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy import sparse

from analytic.core.arrays import Indices
from analytic.errors import InvalidInput, shown
from analytic.models import ConfigurationModel, Model
from analytic.models.structured import StructuredModel
from analytic.network import Network, sampling
from analytic.network.edge_list import EdgeList


@dataclass(frozen=True, eq=False)
class Null:
    """Every node keeps its degree."""

    network: Network
    name: ClassVar[str] = "degrees"
    kept: ClassVar[tuple[str, ...]] = ("degrees",)

    @classmethod
    def words(cls) -> str:
        """What is kept, to follow "the" or "these"."""
        return " and ".join(cls.kept)

    def _edges(self, rng: np.random.Generator) -> tuple[Indices, Indices]:
        return sampling.configuration(self.network.degrees(), rng)

    def graph(self, seed: int) -> Network:
        """The random graph of this seed, with the network's matrix."""
        edges = EdgeList(range(self.network.n_nodes), *self._edges(np.random.default_rng(seed)))
        return Network(edges, self.network.matrix)

    def model(self) -> Model | StructuredModel:
        """The limit of such graphs as they grow."""
        return ConfigurationModel(self.network.degrees(), self.network.matrix)


class Correlations(Null):
    """So does each pair of degrees its number of edges."""

    name, kept = "correlations", ("degrees", "their correlations")

    def _edges(self, rng: np.random.Generator) -> tuple[Indices, Indices]:
        from analytic.network import swaps  # numba is slow to import.

        pairs = np.transpose(sparse.triu(self.network.adjacency()).coords)
        tries = sampling.LEAST_TRIES + sampling.TRIES_PER_EDGE * len(pairs)
        first, second = swaps.mixed(pairs, tries, rng, self.network.degrees()).T
        return first, second

    def model(self) -> StructuredModel:
        return StructuredModel.correlated(self.network, self.network.matrix)


def named(name: object) -> type[Null]:
    """The null model of this name."""
    nulls = {null.name: null for null in (Null, Correlations)}
    if not isinstance(name, str) or name not in nulls:
        raise InvalidInput(f"null is {shown(name)}; choose {' or '.join(map(repr, nulls))}")
    return nulls[name]
