"""The null models: what the random graphs, the ensemble and the approximation keep of a network.

Each sorts the nodes into kinds, and keeps every degree and the number of edges between any two
kinds. Declared sides are always kinds. All shuffle the weights among the edges, and the energies
among the nodes of each side, which in the limit makes them independent draws from the network's
tables.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import ClassVar

import numpy as np

from analytic.core.arrays import Indices, Real
from analytic.core.caching import cached_property
from analytic.degrees import Degrees
from analytic.errors import InvalidInput, shown
from analytic.models import ConfigurationModel, Model
from analytic.models.structured import StructuredModel
from analytic.network import Network
from analytic.network.construction.edge_list import EdgeList
from analytic.network.sampling import graphs
from analytic.structure import Link, Nodes

#: The seconds to build one class or link, and for one entry of the equations at one point. A
#: message of one class costs as much as this many entries. All are measured.
PART_WORK, ENTRY_WORK, MESSAGE_ENTRIES = 3e-4, 1e-7, 4
#: The seconds to draw a graph, and more for each edge.
GRAPH_WORK, EDGE_WORK = 2e-3, 2e-6
#: The first so many random graphs, up to this size, are drawn once and kept for every use.
KEPT_GRAPHS, KEPT_EDGES = 38, 200_000


def _table(values: Real | None, default: int) -> Counter[float]:
    return Counter([default] if values is None else values.tolist())


@dataclass(frozen=True, eq=False)
class Null:
    """Every node keeps its degree, and its side if it has one."""

    network: Network
    _drawn: dict[int, Network] = field(default_factory=dict)
    name: ClassVar[str] = "degrees"
    kept: ClassVar[tuple[str, ...]] = ("degrees",)
    #: The null model that this one adds to.
    coarser: ClassVar["type[Null] | None"] = None

    @cached_property
    def _sides(self) -> Indices:
        sides = self.network.sides
        return np.zeros(self.network.n_nodes, np.int64) if sides is None else sides

    @cached_property
    def kinds(self) -> Indices:
        """The kind of each node."""
        return self._sides

    @property
    def _one_kind(self) -> bool:
        return self.network.sides is None and not self.coarser

    def _edges(self, rng: np.random.Generator) -> tuple[Indices, Indices]:
        """With kinds, swap ends of one kind, starting from the network itself."""
        if self._one_kind:
            return graphs.configuration(self.network.degrees(), rng)
        from analytic.network.sampling import swaps  # numba is slow to import.

        first, second = swaps.mixed(self._pairs, self._tries, rng, self.kinds).T
        return first, second

    @cached_property
    def _tries(self) -> int:
        from analytic.network.sampling import swaps

        return swaps.mixing_time(self._pairs, self.kinds)

    @cached_property
    def _links(self) -> tuple[Indices, Indices]:
        """The pairs of kinds that edges join, and the number of edges for each."""
        return np.unique(np.sort(self.kinds[self._pairs]), axis=0, return_counts=True)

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
        return self._one_kind and not self.shuffled

    @classmethod
    def words(cls, shuffled: tuple[str, ...], sided: bool) -> str:
        """What is kept, to follow "the" or "these"."""
        parts = [*cls.kept, *(f"shuffled {name}" for name in shuffled)]
        if sided:
            parts.insert(0, "sides")
        return " and ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))

    def __str__(self) -> str:
        return self.words(self.shuffled, self.network.sides is not None)

    def graph(self, seed: int) -> Network:
        """The random graph of this seed, with the network's matrix."""
        if seed in self._drawn:
            return self._drawn[seed]
        rng, (weights, energies) = np.random.default_rng(seed), self._values.values()
        edges = EdgeList(range(self.network.n_nodes), *self._edges(rng), sides=self.network.sides)
        if weights is not None:
            edges.weights = rng.permutation(weights)
        if energies is not None:
            edges.energies = np.empty_like(energies)
            for side in (self._sides == 0, self._sides == 1):
                edges.energies[side] = rng.permutation(energies[side])
        found = Network(edges, self.network.matrix)
        if found.n_edges <= KEPT_EDGES and len(self._drawn) < KEPT_GRAPHS:
            self._drawn[seed] = found
        return found

    @property
    def wait(self) -> float:
        """About the seconds to draw one graph."""
        return GRAPH_WORK + EDGE_WORK * self.network.n_edges

    def work(self, points: int) -> float:
        """About the seconds of one core to build `model`, and for its density at so many points."""
        values = len(_table(self._values["weights"], 1))
        links = len(self._links[0]) * values
        classes = len(np.unique(self.network.degrees())) * len(_table(self.network.energies, 0))
        # On the diagonal of a Laplacian, each weight makes a message of its own.
        messages = classes * (values if self.network.operator.semidefinite else 1)
        entries = len(np.unique(self.kinds)) ** 2 + links + MESSAGE_ENTRIES * messages
        return PART_WORK * (classes + links) + ENTRY_WORK * entries * points

    def _classes(self) -> Iterator[Nodes]:
        """One for each kind and each energy of its side."""
        degrees, energies = self.network.degrees(), self._values["energies"]
        for kind in np.unique(self.kinds).tolist():
            members = self.kinds == kind
            stubs = {kind: Degrees(degrees[members])} if degrees[members].any() else {}
            side = self._sides == self._sides[members][0]
            table = _table(None if energies is None else energies[side], 0)
            for energy, count in table.items():
                yield Nodes(stubs, Fraction(count * int(members.sum()), table.total()), energy)

    def model(self) -> Model | StructuredModel:
        """The limit of such graphs as they grow."""
        if self.papers:
            return ConfigurationModel(self.network.degrees(), self.network.matrix)
        (pairs, counts), weights = self._links, _table(self._values["weights"], 1)
        links = [
            Link(pair, weight, edges * count)
            for pair, edges in zip(pairs.tolist(), counts.tolist(), strict=True)
            for weight, count in weights.items()
        ]
        return StructuredModel(list(self._classes()), links, self.network.matrix)


class Correlations(Null):
    """Every pair of degrees also keeps its number of edges. Each side has degrees of its own."""

    name, kept, coarser = "correlations", ("degrees", "their correlations"), Null

    @cached_property
    def kinds(self) -> Indices:
        return np.unique(2 * self.network.degrees() + self._sides, return_inverse=True)[1]


def named(name: object) -> type[Null]:
    """The null model of this name."""
    nulls = {null.name: null for null in (Null, Correlations)}
    if not isinstance(name, str) or name not in nulls:
        raise InvalidInput(f"null is {shown(name)}", f"choose {' or '.join(map(repr, nulls))}")
    return nulls[name]
