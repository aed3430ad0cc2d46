"""The null models: what the random graphs, the ensemble and the approximation keep of a network.

Each has its own way to draw the edges. All shuffle the weights among the edges, and the energies
among the nodes, which in the limit makes them independent draws from the network's tables.
"""

from collections import Counter
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from analytic.core.arrays import Indices, Real
from analytic.core.caching import cached_property
from analytic.errors import InvalidInput, shown
from analytic.models import ConfigurationModel, Model
from analytic.models.structured import StructuredModel
from analytic.network import Network, sampling
from analytic.network.edge_list import EdgeList
from analytic.structure import Link, Nodes

#: The seconds to build one class or link, and for one entry of the equations at one point. A
#: message of one class costs as much as this many entries. All are measured.
PART_WORK, ENTRY_WORK, MESSAGE_ENTRIES = 3e-4, 1e-7, 4
#: Random graphs up to this size are drawn once, for their spectra and for their outliers.
KEPT_EDGES = 200_000


def _table(values: Real | None, default: int) -> Counter[float]:
    return Counter([default] if values is None else values.tolist())


@dataclass(frozen=True, eq=False)
class Null:
    """Every node keeps its degree."""

    network: Network
    _drawn: dict[int, Network] = field(default_factory=dict)
    name: ClassVar[str] = "degrees"
    kept: ClassVar[tuple[str, ...]] = ("degrees",)
    #: The null model that this one adds to.
    coarser: ClassVar["type[Null] | None"] = None

    def _edges(self, rng: np.random.Generator) -> tuple[Indices, Indices]:
        return sampling.configuration(self.network.degrees(), rng)

    def _kinds(self) -> Indices:
        """The kind of each node's stubs."""
        return np.zeros(self.network.n_nodes, np.int64)

    def _unweighted(self) -> StructuredModel:
        return StructuredModel.disordered(self.network.degrees())

    @cached_property
    def _pairs(self) -> Indices:
        return np.column_stack(self.network.graph.pairs()[:2])

    @cached_property
    def _values(self) -> dict[str, Real | None]:
        return {"weights": self.network.graph.pairs()[2], "energies": self.network.energies}

    @property
    def shuffled(self) -> tuple[str, ...]:
        """Those of "weights" and "energies" that the network has."""
        return tuple(name for name, values in self._values.items() if values is not None)

    @property
    def papers(self) -> bool:
        """Whether this is the paper's model, whose solvers are the fastest."""
        return not (self.coarser or self.shuffled)

    @classmethod
    def words(cls, shuffled: tuple[str, ...]) -> str:
        """What is kept, to follow "the" or "these"."""
        parts = [*cls.kept, *(f"shuffled {name}" for name in shuffled)]
        return " and ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))

    def graph(self, seed: int) -> Network:
        """The random graph of this seed, with the network's matrix. A small one is kept."""
        if seed in self._drawn:
            return self._drawn[seed]
        rng = np.random.default_rng(seed)
        edges = EdgeList(range(self.network.n_nodes), *self._edges(rng))
        edges.weights, edges.energies = (
            None if values is None else rng.permutation(values) for values in self._values.values()
        )
        found = Network(edges, self.network.matrix)
        if found.n_edges <= KEPT_EDGES:
            self._drawn[seed] = found
        return found

    def work(self, points: int) -> float:
        """About the seconds of one core to build `model`, and for its density at so many points."""
        kinds, values = self._kinds(), len(_table(self._values["weights"], 1))
        links = len(np.unique(np.sort(kinds[self._pairs]) @ [len(kinds), 1])) * values
        classes = len(np.unique(self.network.degrees())) * len(_table(self.network.energies, 0))
        # On the diagonal of a Laplacian, each weight makes a message of its own.
        messages = classes * (values if self.network.operator.semidefinite else 1)
        entries = len(np.unique(kinds)) ** 2 + links + MESSAGE_ENTRIES * messages
        return PART_WORK * (classes + links) + ENTRY_WORK * entries * points

    def model(self) -> Model | StructuredModel:
        """The limit of such graphs as they grow."""
        network = self.network
        if self.papers:
            return ConfigurationModel(network.degrees(), network.matrix)
        base, weights = self._unweighted(), _table(self._values["weights"], 1).items()
        energies = _table(network.energies, 0).items()
        return StructuredModel(
            [Nodes(dict(a.stubs), a.share * n, e) for a in base.nodes for e, n in energies],
            [Link(link.kinds, w, link.share * n) for link in base.links for w, n in weights],
            network.matrix,
        )


class Correlations(Null):
    """Every node keeps its degree, and every pair of degrees its number of edges."""

    name, kept, coarser = "correlations", ("degrees", "their correlations"), Null

    def _edges(self, rng: np.random.Generator) -> tuple[Indices, Indices]:
        """Swap ends of equal degree, starting from the network itself."""
        from analytic.network import swaps  # numba is slow to import.

        first, second = swaps.mixed(self._pairs, self._tries, rng, self._kinds()).T
        return first, second

    @cached_property
    def _tries(self) -> int:
        from analytic.network import swaps

        return swaps.mixing_time(self._pairs, self._kinds())

    def _kinds(self) -> Indices:
        return self.network.degrees()

    def _unweighted(self) -> StructuredModel:
        edges = EdgeList(range(self.network.n_nodes), self._pairs[:, 0], self._pairs[:, 1])
        return StructuredModel.correlated(Network(edges))


def named(name: object) -> type[Null]:
    """The null model of this name."""
    nulls = {null.name: null for null in (Null, Correlations)}
    if not isinstance(name, str) or name not in nulls:
        raise InvalidInput(f"null is {shown(name)}; choose {' or '.join(map(repr, nulls))}")
    return nulls[name]
