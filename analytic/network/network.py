"""One concrete network, and its true spectrum."""

import copy
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence, ValuesView
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array
from sympy import Expr

from analytic import limits
from analytic.core import arguments, exact, matrices, threads
from analytic.core.aliases import DegreesLike, NumberLike, Points, Seed, Values
from analytic.core.arrays import Indices, Real
from analytic.core.caching import cached_property
from analytic.core.local import Selection
from analytic.core.progress import with_progress
from analytic.core.spectrum import QUANTILE, Spectrum
from analytic.degrees import refuse_graph
from analytic.errors import InvalidInput, NotConverged, shown, warn
from analytic.models import Model, as_model, ranges
from analytic.models.structured import StructuredModel
from analytic.network.construction import repeats
from analytic.network.construction.edge_list import WEIGHTS, EdgeList, require_size
from analytic.network.construction.sources import Energy, GraphLike, Weight, as_edge_list
from analytic.network.eigenvalues import chebyshev, means, stochastic, traces
from analytic.network.eigenvalues.eigensolver import Components, End
from analytic.network.graph import (
    Graph,
    broadened,
    eigenvectors,
    rounding_error,
    spectral_bounds,
    spectrum,
    transitivity,
)
from analytic.network.local import LocalNetwork
from analytic.network.passing.messages import TOLERANCE, Messages, checked_tolerance
from analytic.network.sampling import graphs
from analytic.network.views import Estimate
from analytic.numeric.means.integrand import integrand_of
from analytic.structure.graphs import node_labels

if TYPE_CHECKING:
    import networkx

#: The error of a computed eigenvalue, as a share of the largest.
EIGENVALUE_ERROR = 1e-15
#: A picture reaches this much further than the model of the degrees, since loops widen a spectrum.
#: It leaves out the far tail, so degrees above MERGED_HUBS may count as one.
LOOP_ROOM, MERGED_HUBS = 1.2, 1000
#: The degrees say little about where a graph's outermost eigenvalues lie, up to this many of them.
FEW_EIGENVALUES = 20
#: Bounds within this relative distance hold a single point, which a picture needs room around.
POINT = 1e-14
WITHOUT_LOOPS = "use MessagePassing (--method messages), which misses the loops"


class Network(Spectrum):
    """An undirected graph, and the true spectrum of one of its matrices.

    The matrix is the one that NetworkX or SciPy gives: weights and self-loops are kept, and
    parallel edges add up. A directed graph, or a matrix, must be symmetric up to rounding. In a
    plain list, an edge that comes again is one edge.

    graph: a NetworkX or igraph graph, a square matrix, or a list, array or pandas table of edges.
    matrix: "adjacency", "laplacian" or "normalized_laplacian", defined as in NetworkX.
    weight: by default the entries of a matrix, or the attribute or column called weight. Give
        another name, or True for the third item of each edge, or False to drop the weights.
    energy: what each node adds to the diagonal. It is a mapping, a list, an attribute's name, or
        True for the diagonal of a matrix or NetworkX's "energy".
    simple: whether to drop self-loops and directions, and merge repeats. Weights go too, unless
        `weight` is given. A warning says what was lost.

    Rounding may leave a matrix asymmetric by 4e-11 of its largest entry, or 2e-5 in single
    precision, and its symmetric part is then taken. In the "laplacian", the diagonal sums the
    weights with their signs.

    >>> Network([(0, 1), (1, 2)])
    <Network of 3 nodes and 2 edges>
    >>> Network([(0, 1, -2.5)], weight=True).eigenvalues()
    array([-2.5,  2.5])
    """

    true_of, of_graph = "one graph", True
    most_points, options = 4001, ("digits", "tolerance")
    _matrix = "adjacency"  # Older pickles name no matrix.
    #: The name of its file or its NetworkX graph.
    name = ""
    #: What was dropped or merged in reading it.
    notes: tuple[str, ...] = ()
    #: The labels of the nodes, in the order of every result.
    nodes: Sequence[Any] | NDArray[Any]
    #: For a sample of a structured model, the position in `model.nodes` of each node's class.
    classes: Indices | None = None
    #: The side of each node, 0 or 1, if the source declares two and every edge joins them, and
    #: else None. A two-mode file declares sides, and so do NetworkX's node attribute "bipartite"
    #: and a model whose edges all join two kinds of node. `compare` keeps them.
    sides: Indices | None = None

    def __init__(
        self,
        graph: GraphLike,
        matrix: str = "adjacency",
        weight: Weight = None,
        energy: Energy = None,
        simple: bool = False,
    ) -> None:
        if simple not in (True, False):
            raise InvalidInput(f"simple is {shown(simple)}", "give True or False")
        self._matrix = matrices.checked(matrix)
        edges = as_edge_list(graph, False if simple and weight is None else weight, energy)
        require_size(len(edges.nodes), len(edges.first))
        if not len(edges.nodes):
            raise InvalidInput("the network has no nodes", "give at least one edge or node")
        self.nodes, self.classes = edges.nodes, edges.classes
        self._graph, notes = repeats.as_simple(edges) if simple else repeats.as_declared(edges)
        self._require_defined()
        if edges.sides is not None and self._all_edges_join(edges.sides):
            self.sides = edges.sides.astype(np.int64)
        name = getattr(graph, "name", "")
        self.name = edges.name or (name if isinstance(name, str) else "")
        asked = [WEIGHTS] if weight is False else []
        self.notes = tuple(note for note in (*notes, *edges.notes) if note not in asked)
        if self.notes:
            purpose = "to make a simple graph" if simple else "in reading the network"
            warn(f"{purpose}: {', '.join(self.notes)}")

    @staticmethod
    @with_progress
    def sample(
        model: Model | StructuredModel | DegreesLike, n: int, seed: Seed = None
    ) -> "Network":
        r"""A random simple graph of n nodes, of which $n p_k$, rounded at random, have degree k.

        `model` is a model, whose matrix the network inherits, or whatever `Degrees` takes. In the
        configuration model every node keeps its degree, as in `from_degree_sequence`. In the
        Chung–Lu model each pair is joined with probability $\min(1, k_i k_j/\sum k)$, and a warning
        says if that cap costs a node more than 1% of its expected degree. An odd sum of fixed
        degrees moves one node to the nearest degree of the other parity, and is refused if there is
        none.

        A `StructuredModel` gives a graph with its weights and energies, whose `classes` say which
        of `model.nodes` each node belongs to. A `cover` gives a random lift. If the counts do not
        allow n nodes, the sample has the nearest size that they do, with a warning. Where all edges
        join two kinds of node, as in `StructuredModel.bipartite`, the sample has `sides`.

        >>> Network.sample("2,3,4", 300, seed=1)
        <Network of 300 nodes and 450 edges>
        """
        n = exact.whole(n, "the number of nodes", 1, limits.NODES)
        return Network(*graphs.sample(model, n, arguments.generator(seed)))

    @staticmethod
    def from_degree_sequence(
        ks: Iterable[int] | Indices, seed: Seed = None, matrix: str = "adjacency"
    ) -> "Network":
        """A random simple graph in which node i has exactly the degree `ks[i]`.

        Edges swap ends until every such graph is about equally likely, in time linear in the edges.

        >>> Network.from_degree_sequence([3, 1, 2, 2], seed=1).degrees()
        array([3, 1, 2, 2])
        """
        refuse_graph(ks)
        array = np.asarray(list(ks) if isinstance(ks, (Iterator, ValuesView)) else ks)
        if array.ndim != 1 or array.dtype.kind not in "iuf" or not array.size:
            raise InvalidInput(
                f"{shown(ks)} is not a sequence of degrees", "give one like [2, 1, 1]"
            )
        for degree in np.unique(array):
            exact.whole(degree, "a degree", 0, limits.NODES)
        matrix, rng = matrices.checked(matrix), arguments.generator(seed)
        return Network(EdgeList(range(len(array)), *graphs.configuration(array, rng)), matrix)

    @property
    def matrix(self) -> str:
        """The name of the matrix whose spectrum every method gives."""
        return self._matrix

    def with_matrix(self, name: str) -> "Network":
        """The same graph, with the spectrum of another matrix. No edge is copied.

        >>> Network([(0, 1)]).with_matrix("laplacian").eigenvalues().round(9)
        array([0., 2.])
        """
        other = copy.copy(self)
        other._matrix = matrices.checked(name)
        if other._matrix != self._matrix:
            other._require_defined()
            for cached in ("_eigenvalues", "_bounds", "_eigenvectors"):
                vars(other).pop(cached, None)
        return other

    @property
    def n_nodes(self) -> int:
        """The number of nodes, isolated ones included."""
        return self._graph.n

    @property
    def n_edges(self) -> int:
        """The number of `edges`. Parallel ones count as one, and so does a self-loop."""
        loops = self._graph.loops
        return len(self._graph.neighbour) // 2 + (0 if loops is None else len(loops.nonzero()[0]))

    @property
    def graph(self) -> Graph:
        """The edges in compressed rows, as the solvers take them. It is not to be changed."""
        return self._graph

    @property
    def weighted(self) -> bool:
        """Whether the edges have weights."""
        return self._graph.weights is not None

    @property
    def energies(self) -> NDArray[np.float64] | None:
        """A copy of what each node adds to the diagonal, or None."""
        return copy.copy(self._graph.energies)

    def edges(self) -> list[tuple[Any, ...]]:
        """Each edge once, and then each self-loop: (u, v), or (u, v, weight) with a float.

        >>> Network([("a", "b", 2)], weight=True).edges()
        [('a', 'b', 2.0)]
        """
        labels, (*ends, values) = node_labels(self), self._graph.pairs()
        loops = self._graph.loop_weights()
        looped = np.flatnonzero(loops)
        columns = [[labels[i] for i in np.append(end, looped).tolist()] for end in ends]
        if values is not None:
            columns.append(np.append(values, loops[looped]).tolist())
        return list(zip(*columns, strict=True))

    def to_networkx(self) -> "networkx.Graph":
        """A NetworkX graph, with any "weight", "energy", "class" and "bipartite" (the `sides`).

        >>> Network([(0, 1)], energy=[3, 4]).to_networkx().nodes[1]
        {'energy': 4.0}
        """
        import networkx

        graph, labels = networkx.Graph(name=self.name), node_labels(self)
        graph.add_nodes_from(labels)
        (graph.add_weighted_edges_from if self.weighted else graph.add_edges_from)(self.edges())
        attributes = {"energy": self.energies, "class": self.classes, "bipartite": self.sides}
        for name, values in attributes.items():
            if values is not None:
                by_node = dict(zip(labels, values.tolist(), strict=True))
                networkx.set_node_attributes(graph, by_node, name)
        return graph

    def degrees(self) -> NDArray[np.int64]:
        """The number of other neighbours of each node. `Degrees` and the models take this array.

        >>> Network([(0, 1), (1, 2)]).degrees()
        array([1, 2, 1])
        """
        return self._graph.degrees()

    def adjacency(self) -> csr_array:
        """A copy of the adjacency matrix, as a SciPy `csr_array`, whatever `matrix` is.

        It holds the weights, one of 0 as a stored entry, and the self-loops, but no energies.

        >>> Network([(0, 1)]).adjacency().toarray().tolist()
        [[0.0, 1.0], [1.0, 0.0]]
        """
        whole = self._graph.adjacency()
        if self._graph.loops is None:
            return whole
        return csr_array(whole + diags_array(self._graph.loop_weights()))

    def clustering(self) -> float:
        """The transitivity: the share of two-edge paths that are closed into triangles.

        >>> Network([(0, 1), (1, 2), (2, 0), (2, 3)]).clustering()
        0.6
        """
        return transitivity(self._graph)

    def eigenvalues(self) -> NDArray[np.float64]:
        """All eigenvalues in ascending order, by diagonalising, up to `limits.DENSE_NODES` nodes.

        The error of each is about 1e-15 times the largest. A Laplacian has an exact 0 for each
        component without energies, and if no weight or energy is negative, all else is positive.
        In any other matrix, what is within rounding of 0 is given as 0.

        >>> Network([(0, 1)]).eigenvalues()
        array([-1.,  1.])
        """
        return self._eigenvalues.copy()

    def eigenvectors(self) -> NDArray[np.float64]:
        """Orthonormal columns in the order of `eigenvalues`, with rows in the order of `nodes`.

        The largest entry of each is positive. For a repeated eigenvalue they are any basis of its
        eigenspace, so take means over that, as `local` does. It takes up to `limits.DENSE_NODES`
        nodes, and 40 bytes for each pair of them.

        >>> Network([(0, 1), (1, 2)]).eigenvectors()[:, -1] ** 2
        array([0.25, 0.5 , 0.25])
        """
        what = "the number of nodes for dense diagonalisation"
        limits.require_at_most(self.n_nodes, limits.DENSE_NODES, what, "use local")
        return eigenvectors(self._graph, self.operator)[1]

    def local(
        self, degree: NumberLike | None = None, group: int | None = None, node: Hashable = None
    ) -> LocalNetwork:
        """The spectrum as some of the nodes see it, as a `.LocalNetwork`. Give one of:

        degree: a number of other neighbours, as in `degrees`.
        group: one of the `classes` of a sample of a structured model.
        node: one of the labels in `nodes`.

        >>> Network([("Ann", "Bo"), ("Bo", "Cy")]).local(node="Bo").moment(2)
        2
        """
        return LocalNetwork(self, Selection.of(degree, group, node))

    def extremes(self, count: int = 1) -> tuple[Real, Real]:
        """The `count` lowest eigenvalues and the `count` highest, each ascending, at any size.

        A repeated eigenvalue comes as often as it occurs, and zeros are as in `eigenvalues`. The
        error is below about 1e-10 times the largest eigenvalue. Where they crowd too closely, as in
        a wheel of 5,000 nodes, `NotConverged` is raised.

        >>> Network([(0, 1), (1, 2), (2, 3), (3, 0)], "laplacian").extremes(2)
        (array([0., 2.]), array([2., 4.]))
        """
        count = exact.whole(count, "count", 1, min(self.n_nodes, limits.EXTREMES))
        parts = Components(self._graph, self.operator, np.random.default_rng(0))
        low, high = (parts.outermost(end, count) for end in End.both(self._graph, self.operator))
        return low, high[::-1]

    def expect(self, f: Expr | Callable[[float], Values]) -> float | complex:
        r"""$\mathrm{Tr} f(M)/n$, the mean of f over `eigenvalues`. f is as for `.Model.expect`.

        A mean that is infinite or undefined is refused, as is one that hangs on rounding.

        >>> round(Network([(0, 1), (1, 2), (2, 0)]).expect(abs), 9)
        1.333333333
        """
        error = rounding_error(self._graph, self.operator)
        integrand = integrand_of(f, False)
        return means.mean(means.share(integrand, self._eigenvalues, error, 1 / self.n_nodes))

    def cdf(self, x: Points) -> Values:
        """The share of `eigenvalues` at or below x. One within rounding of x counts as equal to it.

        >>> Network([(0, 1), (1, 2), (2, 3), (3, 0)]).cdf([-1, 0, 2])
        array([0.25, 0.75, 1.  ])
        """
        array = arguments.real_array(x, infinite=True)
        room = np.minimum(rounding_error(self._graph, self.operator), abs(array) / 2)  # 0 is exact.
        counts = np.searchsorted(self._eigenvalues, np.ravel(array + room), "right")
        return arguments.shaped(counts / self.n_nodes, array.shape)

    def moment(self, r: int) -> Expr:
        r"""$\mathrm{Tr} M^r/n$ as an exact fraction, without diagonalising.

        Weights and energies must be rational, and a float means its decimal. The work grows with
        the number of walks of $r/2$ steps.

        >>> Network([(0, 1), (1, 2), (2, 0), (2, 3)]).moment(3)
        3/2
        """
        r = exact.whole(r, "the order of the moment", 0, limits.MOMENT_ORDER)
        return traces.trace(self._graph, self.operator, r, np.arange(self.n_nodes)) / self.n_nodes

    def estimate_mean(
        self, f: Expr | Callable[[float], Values], vectors: int | None = None, seed: Seed = None
    ) -> tuple[float | complex, float]:
        """(mean, standard error): an estimate of `expect` at any size, from random vectors.

        The error includes a bound on the bias, and falls as `1/sqrt(vectors)`; the default is 32.
        Small graphs are diagonalised as in `estimate`, and the error is then 0. `NotConverged` is
        raised where f jumps or diverges amid many eigenvalues. A `seed` fixes the result. A Python
        function is only sampled, and could hide a narrow peak.

        >>> mean, error = Network.sample("5,10", 5000, seed=1).estimate_mean(abs, seed=1)
        >>> round(mean, 1), error < 0.01
        (2.3, True)
        """
        rng, count = arguments.generator(seed), stochastic.VECTORS if vectors is None else vectors
        count = chebyshev.checked_vectors(count)
        small = chebyshev.ALWAYS_EXACT if vectors is None else min(count, limits.DENSE_NODES)
        if self.n_nodes <= small:
            return self.expect(f), 0.0
        return stochastic.estimate(self._graph, self.operator, integrand_of(f, False), count, rng)

    def spectral_bounds(self) -> tuple[float, float]:
        """(low, high), between which every eigenvalue is proved to lie, in time linear in the size.

        For the adjacency matrix, high is just above the largest eigenvalue, and low is -high.
        Negative weights count by their size, which makes the bounds looser.

        >>> Network([(0, 1), (1, 2), (2, 0)], "normalized_laplacian").spectral_bounds()
        (0.0, 2.0)
        """
        return self._bounds

    def density(
        self,
        x: Points,
        eps: NumberLike | None = None,
        digits: int | None = None,
        executor: Executor | None = None,
        tolerance: NumberLike | None = None,
    ) -> Values:
        """The true density, equation (1), with each eigenvalue broadened to half-width eps > 0.

        It is right to rounding for a forest of any size, and wherever diagonalising is quick, as
        it is up to 3,000 nodes. Otherwise it is `estimate` with the seed 0, which has the error.

        eps: by default 0.01, times the root mean square of any weights that scale the matrix.
        digits: that many are right. Unless the graph is a forest, this needs rational weights and
            at most `limits.DIGITS_NODES` nodes.
        executor: takes the work of a forest or of an estimate, in place of this machine's cores.
        tolerance: a relative error, which rules an estimate out. It is met, or else refused.

        >>> round(Network([(0, 1), (1, 2), (2, 0)]).density(-1, eps=0.1), 6)
        2.123244
        """
        eps, executor = self.chosen_eps(eps), threads.checked(executor)
        wanted = TOLERANCE if tolerance is None else checked_tolerance(tolerance)
        if self._is_forest:  # There, messages are exact.
            return self._messages.density(self.operator, x, eps, digits, executor, wanted)
        if digits is not None:
            digits, eps = exact.digit_count(digits), arguments.broadening(eps, positive=True)
            given, shape = arguments.exact_values(x, "x")
            remedy = f"leave out digits, or {WITHOUT_LOOPS}"
            found = traces.densities(self._graph, self.operator, given, eps, digits, remedy)
            return arguments.shaped(found, shape)
        if tolerance is not None:
            self._require_within(wanted, eps)
        if tolerance is not None or self.n_nodes <= chebyshev.QUICK_NODES:
            return self.dense_density(x, eps)
        return self.estimate(x, eps, seed=0, executor=executor)[0]

    def dense_density(self, x: Points, eps: NumberLike | None = None) -> Values:
        """`density` from `eigenvalues`, and so right to rounding, up to their limit on size.

        >>> round(Network([(0, 1), (1, 2), (2, 0)]).dense_density(-1, eps=0.1), 6)
        2.123244
        """
        array, eps = arguments.real_array(x), self._broadening(eps)
        return arguments.shaped(broadened(self._eigenvalues, array.ravel(), eps), array.shape)

    def estimate(
        self,
        x: Points,
        eps: NumberLike | None = None,
        vectors: int | None = None,
        seed: Seed = None,
        executor: Executor | None = None,
    ) -> tuple[Values, Values]:
        """(density, standard error) of this graph's true spectrum, with eps as in `density`.

        This estimates `dense_density` by a Chebyshev series with random vectors, in time linear in
        the edges, in `vectors` and in `1/eps`. The error falls as `1/sqrt(nodes * vectors * eps)`,
        and the default `vectors` bring it below 0.01 in $L^1$ at eps = 0.05, times the typical size
        of any weights and energies. By default a small graph is diagonalised instead, as is any
        with no more nodes than `vectors`, and the error is then 0.

        A `seed` fixes the result. An `executor` takes the vectors in place of this machine's cores.

        >>> density, error = Network.sample("5,10", 5000, seed=1).estimate(1, eps=0.1, seed=1)
        >>> round(density, 2), error < 0.001
        (0.12, True)
        """
        array, eps = arguments.real_array(x), self._broadening(eps)
        graph, rng, executor = self._graph, arguments.generator(seed), threads.checked(executor)
        if vectors is None:
            count = chebyshev.default_vectors(graph, self.operator)
        else:
            count = chebyshev.checked_vectors(vectors)
        series = chebyshev.Series.plan(graph.n, self._bounds, eps, count)
        if chebyshev.is_better_exact(graph, series, forced=vectors is not None):
            found = self.dense_density(array.ravel(), eps), np.zeros(array.size)
        else:
            found = chebyshev.estimate(graph, self.operator, series, array.ravel(), rng, executor)
        return arguments.shaped(found[0], array.shape), arguments.shaped(found[1], array.shape)

    def messages(self, z: NumberLike, digits: int | None = None) -> Values:
        """The message $h^{uv}(z)$ from v to u, for each edge both ways, in order of (u, v).

        z is one point off the real axis. With $s$ the sum of $g^{vw}$ over v's other neighbours w:

        - adjacency, equation (9): $g = 1/(z - s)$ and $h = g/z$;
        - combinatorial Laplacian: $g = 1/(z - d_v - s)$ and $h = g$;
        - normalised Laplacian: $g = 1/((z - 1) d_v - s)$ and $h = g/(z - 1)$.

        With weights, $d_v$ is their sum at v, and each term of $s$ is multiplied by its weight
        squared. An energy or a self-loop at v changes the diagonal entry in $g$. A self-loop has no
        message, and an edge of weight 0 has two. For any other graph, `adjacency().nonzero()` lists
        the (u, v).

        Floats have a relative error of about 1e-10, and `digits` gives that many correct ones.

        >>> Network([(0, 1)]).messages(2j).real
        array([-0.25, -0.25])
        """
        return self._messages.at(self.operator, z, digits)

    @property
    def label(self) -> str:  # type: ignore[override]
        return Estimate(self).label

    def weight_scale(self) -> float:
        return self._graph.weight_scale(self.operator)

    def require_no_self_loops(self, purpose: str) -> None:
        """Refuse a diagonal, for work that cannot serve one."""
        if self._graph.loops is not None:
            node = shown(self.nodes[self._graph.loops.nonzero()[0][0]])
            raise InvalidInput(
                f"{purpose} takes no self-loops, and the node {node} has one",
                f"read the network with {repeats.SIMPLE} to drop them, and weight=True (--weight) "
                "to keep any weights, or give a matrix with energy=True to keep its diagonal",
            )

    def extent(self) -> tuple[float, float] | None:
        return None if self._graph.plain else self._range

    @property
    def _range(self) -> tuple[float, float]:
        low, high = self._bounds
        room = 0 if high - low > POINT * abs(low) else abs(low) or 1
        return low - room, high + room

    def reach(self) -> float:
        if ends := self.extent():
            return max(abs(end - self.operator.centre) for end in ends)
        if not self.operator.even:
            return ranges.beyond_degree(np.quantile(self.degrees(), QUANTILE, method="higher"))
        if self.operator.normalised or not self.n_edges:
            return 1.0
        return LOOP_ROOM * ranges.far_quantile(as_model(np.minimum(self.degrees(), MERGED_HUBS)))

    def edge_counts(self) -> tuple[Real, Real]:
        distinct, counts = np.unique(self.degrees(), return_counts=True)
        return distinct.astype(float), counts / counts.sum()

    def refined_top(self, estimate: float, mass: float) -> float:
        last = self._bounds[1]
        return min(estimate, last) if mass * self.n_nodes > FEW_EIGENVALUES else last

    def measured(self) -> Spectrum:
        return Estimate(self)

    def _all_edges_join(self, sides: Indices) -> bool:
        graph = self._graph
        return graph.loops is None and bool((sides[graph.owner()] != sides[graph.neighbour]).all())

    def _require_defined(self) -> None:
        graph, remedy = self._graph, "use the matrix 'laplacian' or 'adjacency'"
        if not self.operator.normalised:
            return
        if graph.energies is not None and graph.energies.any():
            node = np.flatnonzero(graph.energies)[0]
            raise InvalidInput(
                f"the node {shown(self.nodes[node])} has the energy {graph.energies[node]:g}, but "
                f"the {self.operator.title} takes no energies",
                remedy,
            )
        if graph.weights is not None and (np.append(graph.weights, graph.loop_weights()) < 0).any():
            u, v, weight = min(self.edges(), key=lambda edge: edge[2])
            raise InvalidInput(
                f"the edge {shown((u, v))} has the weight {weight:g}, but the "
                f"{self.operator.title} takes no negative weights",
                remedy,
            )

    def _broadening(self, eps: NumberLike | None) -> float:
        return arguments.float_broadening(self.chosen_eps(eps), positive=True)

    def _require_within(self, tolerance: float, eps: NumberLike) -> None:
        """Refuse a relative error that diagonalising cannot meet."""
        what = "the number of nodes for a tolerance on a graph with loops"
        remedy = f"use estimate (--method chebyshev), which has an error bar, or {WITHOUT_LOOPS}"
        limits.require_at_most(self.n_nodes, limits.DENSE_NODES, what, remedy)
        error = EIGENVALUE_ERROR * max(map(abs, self._bounds)) / self._broadening(eps)
        if error > tolerance:
            raise NotConverged(
                f"tolerance is {tolerance:g}, but at this eps the rounding of the eigenvalues "
                f"leaves about {error:.2g}",
                "raise tolerance or eps, or give digits",
            )

    @cached_property
    def _eigenvalues(self) -> NDArray[np.float64]:
        what = "the number of nodes for dense diagonalisation"
        remedy = "use estimate, estimate_mean or extremes, or --method chebyshev"
        limits.require_at_most(self.n_nodes, limits.DENSE_NODES, what, remedy)
        return spectrum(self._graph, self.operator)

    @cached_property
    def _eigenvectors(self) -> tuple[Real, Real]:
        """For the local spectra of a small graph, with the eigenvalues."""
        return eigenvectors(self._graph, self.operator)

    @cached_property
    def _bounds(self) -> tuple[float, float]:
        return spectral_bounds(self._graph, self.operator)

    @cached_property
    def _is_forest(self) -> bool:
        return self._graph.is_forest()

    @cached_property
    def _messages(self) -> Messages:
        return Messages(self._graph)

    def __getstate__(self) -> dict[str, object]:
        """What is large, and quick to find again, stays out of a pickle."""
        left_out = "_messages", "_eigenvectors"
        return {key: value for key, value in vars(self).items() if key not in left_out}

    def __repr__(self) -> str:
        size = f"{self.n_nodes:,} nodes and {self.n_edges:,} edges{self._graph.remarks}"
        return f"<Network of {size}{self.operator.argument}>"
