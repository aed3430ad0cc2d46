"""One concrete network: its true spectrum, and the paper's message passing on its edges."""

import copy
from collections.abc import Callable, Iterable, Iterator, Sequence, ValuesView
from concurrent.futures import Executor
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from sympy import Expr

from analytic import limits
from analytic.core import arguments, exact, matrices, threads
from analytic.core.aliases import DegreesLike, NumberLike, Points, Seed, Values
from analytic.core.arrays import Indices, Real
from analytic.core.caching import cached_property
from analytic.core.spectrum import QUANTILE, Spectrum
from analytic.degrees import refuse_graph
from analytic.errors import InvalidInput, shown, warn
from analytic.models import Model, as_model, ranges
from analytic.models.integrals import integrand_of
from analytic.models.structured import StructuredModel
from analytic.network import (
    chebyshev,
    means,
    passing_precise,
    sampling,
    stochastic,
    traces,
    weights,
)
from analytic.network.convergence import LABEL
from analytic.network.edge_list import (
    EdgeList,
    Energy,
    GraphLike,
    Weight,
    as_edge_list,
    require_size,
)
from analytic.network.eigensolver import Components, End
from analytic.network.graph import (
    Graph,
    broadened,
    rounding_error,
    spectral_bounds,
    spectrum,
    transitivity,
)
from analytic.network.views import Estimate

if TYPE_CHECKING:
    import networkx

    from analytic.network.layout import SweepLayout
    from analytic.network.loops import Census


#: The default relative error of the messages in floats.
TOLERANCE = 1e-10
#: A picture reaches this much further than the model of the degrees, since loops widen a spectrum.
#: It leaves out the far tail, so degrees above MERGED_HUBS may count as one.
LOOP_ROOM, MERGED_HUBS = 1.2, 1000
#: The degrees say little about where a graph's outermost eigenvalues lie, up to this many of them.
FEW_EIGENVALUES = 20
#: Bounds within this relative distance hold a single point, which a picture needs room around.
POINT = 1e-14


class Network(Spectrum):
    """A simple, undirected graph, and the spectrum of one of its matrices.

    `graph` is a NetworkX graph, a SciPy sparse matrix, or a list or array of edges. One warning
    says what had to be dropped or merged. `matrix` is "adjacency", "laplacian" or
    "normalized_laplacian", defined as in NetworkX.

    `weight` and `energy` each name an attribute, or are True for the values given: the entries and
    the diagonal of a matrix, the third item of each edge, or NetworkX's "weight" and "energy".
    Energies, which add to the diagonal, may also be a mapping or a list. If every pair is given
    both ways with equal weights it counts once, and otherwise the weights of repeats are added.

    `estimate` and `dense_density` give the true spectrum. `density` passes messages, and so misses
    the effect of loops.

    >>> Network([(0, 1), (1, 2)])
    <Network of 3 nodes and 2 edges>
    >>> Network([(0, 1, -2.5)], weight=True).eigenvalues()
    array([-2.5,  2.5])
    """

    true_of, of_graph = "one graph, without the effect of its loops", True
    accuracy, most_points, options = TOLERANCE, 1201, ("digits", "tolerance")
    _matrix = "adjacency"  # Older pickles name no matrix.
    #: The name of its file or its NetworkX graph.
    name = ""
    #: What was dropped or merged to make it simple.
    notes: tuple[str, ...] = ()
    #: The labels of the nodes, in the order of every result.
    nodes: Sequence[Any] | NDArray[Any]
    #: For a sample of a structured model, the position in `model.nodes` of each node's class.
    classes: Indices | None = None

    def __init__(
        self,
        graph: GraphLike,
        matrix: str = "adjacency",
        weight: Weight = None,
        energy: Energy = None,
    ) -> None:
        self._matrix, edges = matrices.checked(matrix), as_edge_list(graph, weight, energy)
        require_size(len(edges.nodes), len(edges.first))
        if not len(edges.nodes):
            raise InvalidInput("the network has no nodes; give at least one edge or node")
        self.nodes, self.classes, n = edges.nodes, edges.classes, len(edges.nodes)
        self._graph, values = Graph.from_pairs(n, edges.first, edges.second), edges.weights
        loops = np.count_nonzero(edges.first == edges.second)
        dropped = f"dropped {loops} self-loop{'s' * int(loops > 1)}"
        if values is None:
            repeats = len(edges.first) - loops - self.n_edges
            notes = [f"merged {repeats} repeated edge{'s' * int(repeats > 1)}"] * bool(repeats)
        else:
            values, notes = weights.merged(n, edges.first, edges.second, values)
            dropped += " (weight and all: only energies go on the diagonal)"
        notes = [dropped] * bool(loops) + notes
        self._graph = self._graph.with_values(values, edges.energies)
        self._require_defined()
        self.name = edges.name or str(getattr(graph, "name", ""))
        self.notes = (*notes, *edges.notes)
        if self.notes:
            warn(f"to make a simple graph: {', '.join(self.notes)}")

    @staticmethod
    def sample(
        model: Model | StructuredModel | DegreesLike, n: int, seed: Seed = None
    ) -> "Network":
        r"""A random simple graph of n nodes, of which $n p_k$, rounded at random, have degree k.

        `model` is a model, whose matrix the network inherits, or whatever `Degrees` takes. In the
        configuration model every node keeps its degree, as in `from_degree_sequence`. In the
        Chung–Lu model each pair is joined with probability $\min(1, k_i k_j/\sum k)$, and a warning
        says if that cap costs a node more than 1% of its expected degree.

        A `StructuredModel` gives a graph with its weights and energies, whose `classes` say which
        of `model.nodes` each node belongs to. A `cover` gives a random lift. If the counts do not
        allow n nodes, the sample has the nearest size that they do, with a warning.

        >>> Network.sample("2,3,4", 300, seed=1)
        <Network of 300 nodes and 450 edges>
        """
        n = exact.whole(n, "the number of nodes", 1, limits.NODES)
        return Network(*sampling.sample(model, n, arguments.generator(seed)))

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
            raise InvalidInput(f"{shown(ks)} is not a sequence of degrees; give one like [2, 1, 1]")
        for degree in np.unique(array):
            exact.whole(degree, "a degree", 0, limits.NODES)
        matrix, rng = matrices.checked(matrix), arguments.generator(seed)
        return Network(EdgeList(range(len(array)), *sampling.configuration(array, rng)), matrix)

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
            for cached in ("_eigenvalues", "_bounds"):
                vars(other).pop(cached, None)
        return other

    @property
    def n_nodes(self) -> int:
        """The number of nodes, isolated ones included."""
        return self._graph.n

    @property
    def n_edges(self) -> int:
        """The number of edges, each counted once."""
        return len(self._graph.neighbour) // 2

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
        """Each edge once, as the labels (u, v), or as (u, v, weight) with a float.

        >>> Network([("a", "b", 2)], weight=True).edges()
        [('a', 'b', 2.0)]
        """
        labels, (*ends, values) = self._labels(), self._graph.pairs()
        columns = [[labels[i] for i in end.tolist()] for end in ends]
        return list(zip(*columns, *([] if values is None else [values.tolist()]), strict=True))

    def to_networkx(self) -> "networkx.Graph":
        """A NetworkX graph, with the attributes "weight", "energy" and "class" where there are any.

        >>> Network([(0, 1)], energy=[3, 4]).to_networkx().nodes[1]
        {'energy': 4.0}
        """
        import networkx

        graph, labels = networkx.Graph(name=self.name), self._labels()
        graph.add_nodes_from(labels)
        (graph.add_weighted_edges_from if self.weighted else graph.add_edges_from)(self.edges())
        for name, values in [("energy", self.energies), ("class", self.classes)]:
            if values is not None:
                by_node = dict(zip(labels, values.tolist(), strict=True))
                networkx.set_node_attributes(graph, by_node, name)
        return graph

    def degrees(self) -> NDArray[np.int64]:
        """The number of edges at each node. `Degrees` and the models take this array as it is.

        >>> Network([(0, 1), (1, 2)]).degrees()
        array([1, 2, 1])
        """
        return self._graph.degrees()

    def adjacency(self) -> csr_array:
        """A copy of the adjacency matrix, as a SciPy `csr_array`, whatever `matrix` is.

        It holds the weights, one of 0 as a stored entry, and no energies.

        >>> Network([(0, 1)]).adjacency().toarray().tolist()
        [[0.0, 1.0], [1.0, 0.0]]
        """
        return self._graph.adjacency()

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

    def extremes(self, count: int = 1) -> tuple[Real, Real]:
        """The `count` lowest eigenvalues and the `count` highest, each ascending, at any size.

        A repeated eigenvalue comes as often as it occurs, and zeros are as in `eigenvalues`. The
        error is below about 1e-10 times the largest eigenvalue.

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
        return means.mean(integrand_of(f, False), self._eigenvalues, error)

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
        return traces.trace(self._graph, self.operator, r) / self.n_nodes

    def estimate_mean(
        self, f: Expr | Callable[[float], Values], vectors: int | None = None, seed: Seed = None
    ) -> tuple[float | complex, float]:
        """(mean, standard error): an estimate of `expect` at any size, from random vectors.

        The error includes a bound on the bias, and falls as `1/sqrt(vectors)`; the default is 32.
        Small graphs are diagonalised as in `estimate`, and the error is then 0. `NotConverged` is
        raised where f jumps or diverges amid many eigenvalues. A `seed` fixes the result.

        >>> mean, error = Network.sample("5,10", 5000, seed=1).estimate_mean(abs, seed=1)
        >>> round(mean, 1), error < 0.01
        (2.3, True)
        """
        rng, count = arguments.generator(seed), stochastic.VECTORS if vectors is None else vectors
        count = exact.whole(count, "the number of vectors", 2, limits.CHEBYSHEV_VECTORS)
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

    def dense_density(self, x: Points, eps: NumberLike = 0.01) -> Values:
        """The true spectrum, loops and all: equation (1), with `eigenvalues` broadened by eps > 0.

        >>> round(Network([(0, 1), (1, 2), (2, 0)]).dense_density(-1, eps=0.1), 6)
        2.123244
        """
        array, eps = arguments.real_array(x), arguments.float_broadening(eps, positive=True)
        return arguments.shaped(broadened(self._eigenvalues, array.ravel(), eps), array.shape)

    def estimate(
        self,
        x: Points,
        eps: NumberLike = 0.01,
        vectors: int | None = None,
        seed: Seed = None,
        executor: Executor | None = None,
    ) -> tuple[Values, Values]:
        """(density, standard error) of this graph's true spectrum, loops and all, broadened by eps.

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
        array, eps = arguments.real_array(x), arguments.float_broadening(eps, positive=True)
        graph, rng, executor = self._graph, arguments.generator(seed), threads.checked(executor)
        if vectors is None:
            count = chebyshev.default_vectors(graph, self.operator)
        else:
            count = exact.whole(vectors, "the number of vectors", 2, limits.CHEBYSHEV_VECTORS)
        series = chebyshev.Series.plan(graph.n, self._bounds, eps, count)
        if chebyshev.is_better_exact(graph, series, forced=vectors is not None):
            found = self.dense_density(array.ravel(), eps), np.zeros(array.size)
        else:
            found = chebyshev.estimate(graph, self.operator, series, array.ravel(), rng, executor)
        return arguments.shaped(found[0], array.shape), arguments.shaped(found[1], array.shape)

    def messages(self, z: NumberLike, digits: int | None = None) -> Values:
        """The message $h^{uv}(z)$ from v to u, for each (u, v) of `adjacency().nonzero()`.

        z is one point off the real axis. With $s$ the sum of $g^{vw}$ over v's other neighbours w:

        - adjacency, equation (9): $g = 1/(z - s)$ and $h = g/z$;
        - combinatorial Laplacian: $g = 1/(z - d_v - s)$ and $h = g$;
        - normalised Laplacian: $g = 1/((z - 1) d_v - s)$ and $h = g/(z - 1)$.

        With weights, $d_v$ is their sum at v, each term of $s$ is multiplied by its weight squared,
        and v's energy is taken from $z$ in $g$. An edge of weight 0 has messages too:
        `adjacency().tocoo()` lists every (u, v).

        Floats have a relative error of about 1e-10, and `digits` gives that many correct ones.

        >>> Network([(0, 1)]).messages(2j).real
        array([-0.25, -0.25])
        """
        point = arguments.exact_point(z)
        if point[1].is_zero:
            raise InvalidInput(
                f"z is {shown(z)}, on the real axis; add an imaginary part like 0.01j"
            )
        if digits is not None:
            digits = exact.digit_count(digits)
            values = passing_precise.messages(self._graph, point, digits, self.operator)
            return arguments.shaped(values, (len(values),))
        from analytic.network import passing  # numba is slow to import.

        upper = complex(arguments.real_array(point[0]), arguments.float_broadening(abs(point[1])))
        h = passing.messages(self._graph, self._layout, self.operator, TOLERANCE, upper)
        return h if point[1].is_positive else h.conj()

    def density(
        self,
        x: Points,
        eps: NumberLike = 0.01,
        digits: int | None = None,
        executor: Executor | None = None,
        tolerance: float = TOLERANCE,
    ) -> Values:
        """The spectrum broadened by eps > 0, from message passing: equations (12) and (13).

        It is exact on a forest. Elsewhere it misses the loops, the more so as eps falls, and a
        warning says when they are likely to matter. `estimate` gives the true spectrum.

        Floats use every core, and converge the messages to the relative `tolerance`. With `digits`,
        that many are right. An `executor` or a Dask `Client` takes the values of x instead.

        >>> round(Network([(0, 1)]).density(1, eps=0.1), 6)
        1.595518
        """
        executor = threads.checked(executor)
        if digits is None:
            from analytic.network import passing

            array, eps = arguments.real_array(x), arguments.float_broadening(eps, positive=True)
            if not 1e-13 <= (wanted := float(exact.real(tolerance, "tolerance"))) <= 1e-2:
                raise InvalidInput(
                    f"tolerance is {shown(tolerance)}; give 1e-13 to 1e-2, or digits"
                )
            self._warn_of_loops(eps)
            found = passing.densities(
                self._graph, self._layout, self.operator, array.ravel(), eps, executor, wanted
            )
            return arguments.shaped(found, array.shape)
        digits, eps = exact.digit_count(digits), arguments.broadening(eps, positive=True)
        given, shape = arguments.exact_values(x, "x")
        self._warn_of_loops(float(eps))
        if not self.operator.semidefinite and self._graph.energies is None:  # The density is even.
            given = list(map(abs, given))
        points = [(value, eps) for value in dict.fromkeys(given)]
        worker = partial(passing_precise.densities, self._graph, digits, matrix=self.operator)
        values = threads.share(worker, points, LABEL, executor, threads=1)
        known = dict(zip(points, values, strict=True))
        return arguments.shaped([known[value, eps] for value in given], shape)

    @cached_property
    def label(self) -> str:
        return f"message passing, {self.n_nodes:,} nodes{self._graph.remarks}"

    def extent(self) -> tuple[float, float] | None:
        if self._graph.plain:
            return None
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

    def _labels(self) -> list[Any]:
        return self.nodes.tolist() if isinstance(self.nodes, np.ndarray) else list(self.nodes)

    def _require_defined(self) -> None:
        graph, remedy = self._graph, "use the matrix 'laplacian' or 'adjacency'"
        if not self.operator.normalised:
            return
        if graph.energies is not None and graph.energies.any():
            node = np.flatnonzero(graph.energies)[0]
            raise InvalidInput(
                f"the node {shown(self.nodes[node])} has the energy {graph.energies[node]:g}, but "
                f"the {self.operator.title} takes no energies; {remedy}"
            )
        if graph.weights is not None and (graph.weights < 0).any():
            u, v, weight = min(self.edges(), key=lambda edge: edge[2])
            raise InvalidInput(
                f"the edge {shown((u, v))} has the weight {weight:g}, but the "
                f"{self.operator.title} takes no negative weights; {remedy}"
            )

    def _warn_of_loops(self, eps: float) -> None:
        if self._census:
            self._census.warn_if_notable(self.operator, eps)

    @cached_property
    def _eigenvalues(self) -> NDArray[np.float64]:
        what = "the number of nodes for dense diagonalisation"
        remedy = "use estimate, estimate_mean or extremes, or --method chebyshev"
        limits.require_at_most(self.n_nodes, limits.DENSE_NODES, what, remedy)
        return spectrum(self._graph, self.operator)

    @cached_property
    def _bounds(self) -> tuple[float, float]:
        return spectral_bounds(self._graph, self.operator)

    @cached_property
    def _census(self) -> "Census | None":
        from analytic.network.loops import Census

        return Census.of(self._graph, self._layout)

    @cached_property
    def _layout(self) -> "SweepLayout":
        from analytic.network.layout import SweepLayout

        return SweepLayout.of(self._graph)

    def __getstate__(self) -> dict[str, object]:
        """What is quick to find again stays out of a pickle."""
        return {
            key: value for key, value in vars(self).items() if key not in ("_layout", "_census")
        }

    def __repr__(self) -> str:
        size = f"{self.n_nodes:,} nodes and {self.n_edges:,} edges{self._graph.remarks}"
        return f"<Network of {size}{self.operator.argument}>"
