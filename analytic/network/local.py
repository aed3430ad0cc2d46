"""The local spectra of one network."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import suppress
from typing import Any

import numpy as np
import sympy
from sympy import Expr

from analytic import limits
from analytic.core import arguments, exact, threads
from analytic.core.aliases import NumberLike, Points, Seed, Values
from analytic.core.arrays import Indices
from analytic.core.caching import cached_property
from analytic.core.local import Local, Selection
from analytic.errors import InvalidInput, shown
from analytic.network.eigenvalues import chebyshev, local_means, means, traces
from analytic.network.graph import Graph, broadened, eigenvectors, rounding_error, spectral_bounds
from analytic.network.passing.messages import TOLERANCE
from analytic.numeric.means.integrand import integrand_of
from analytic.numeric.means.terms import degree_of
from analytic.structure.graphs import node_labels
from analytic.symbols import real_x

#: By default the nodes times the vectors are at least this many, which bounds the noise however
#: near each other the nodes lie. So up to its root, 141, each node has a vector of its own.
LEAST_PROBES = 20_000
#: Up to this degree, the exact moments give the mean of a polynomial sooner than a series does.
BY_MOMENTS = 4


def _positions(network: Any, selection: Selection) -> Indices:
    """Those of the chosen nodes in `nodes`."""
    by, value = selection
    if by == "node":
        labels = node_labels(network)
        if value not in labels:
            raise selection.absent(f"the labels are {shown(labels, 60)}")
        return np.array([labels.index(value)])
    if by == "group" and network.classes is None:
        raise InvalidInput(
            "only a sample of a StructuredModel has classes of nodes", "give degree or node"
        )
    own = network.degrees() if by == "degree" else network.classes
    found = np.flatnonzero(own == exact.whole(value, f"the {by}"))
    if not len(found):
        raise selection.absent(f"choose from {shown(np.unique(own).tolist(), 60)}")
    return found


class OfNodes(Local):
    """A local spectrum of a network, by any method."""

    of_graph = True

    def __init__(self, whole: Any, network: Any, selection: Selection) -> None:
        super().__init__(whole, selection)
        #: The network that holds the nodes.
        self.network = network
        self._nodes: Any = _positions(network, selection)

    def extent(self) -> tuple[float, float]:
        low, high = self.network._range
        return low, high


class LocalNetwork(OfNodes):
    """What `Network.local` returns: the true local spectrum of one graph, loops and all."""

    most_points = 4001

    def __init__(self, whole: Any, selection: Selection) -> None:
        super().__init__(whole, whole, selection)

    @cached_property
    def _part(self) -> tuple[Graph, Indices]:
        """The components of a large graph that hold the nodes, and their positions there."""
        graph = self.network.graph
        if graph.n > chebyshev.ALWAYS_EXACT:
            labels = graph.components()
            kept = np.isin(labels, labels[self._nodes])
            if 2 * kept.sum() < graph.n:
                return graph.induced(kept), (np.cumsum(kept) - 1)[self._nodes]
        return graph, self._nodes

    @cached_property
    def _lines(self) -> local_means.Lines:
        graph, nodes = self._part
        whole = graph is self.network.graph
        values, vectors = (
            self.network._eigenvectors if whole else eigenvectors(graph, self.operator)
        )
        return local_means.Lines(values, np.mean(vectors[nodes] ** 2, axis=0))

    def density(
        self, x: Points, eps: NumberLike | None = None, executor: Executor | None = None
    ) -> Values:
        """The local density of states, with eps and `executor` as in `Network.density`.

        It has no noise, and is right to about 1e-11, for up to 141 nodes of any graph, and for any
        nodes of a forest or of a graph of up to 3,000. Otherwise it is `estimate` with the seed 0.

        >>> from analytic import Network
        >>> round(Network([(0, 1), (1, 2)]).local(node=0).density(0, eps=0.1), 6)
        1.599468
        """
        eps, executor = self.chosen_eps(eps), threads.checked(executor)
        if self._part[0].n > chebyshev.ALWAYS_EXACT and self.network._is_forest:
            options = None, executor, TOLERANCE / 100, self._nodes
            return self.network._messages.density(self.operator, x, eps, *options)
        return self.estimate(x, eps, seed=0, executor=executor)[0]

    def estimate(
        self,
        x: Points,
        eps: NumberLike | None = None,
        vectors: int | None = None,
        seed: Seed = None,
        executor: Executor | None = None,
    ) -> tuple[Values, Values]:
        """(density, standard error), as in `Network.estimate`, with vectors on these nodes alone.

        If the nodes are no more than `vectors`, each has one of its own, and nothing is random.
        """
        array, eps = arguments.real_array(x), self.network._broadening(eps)
        (graph, nodes), matrix = self._part, self.operator
        rng, executor = arguments.generator(seed), threads.checked(executor)
        if vectors is None:
            usual = chebyshev.default_vectors(graph, matrix)
            count = max(usual, math.ceil(LEAST_PROBES / len(nodes)))
        else:
            count = chebyshev.checked_vectors(vectors)
        bounds = (
            self.network._bounds if graph is self.network.graph else spectral_bounds(graph, matrix)
        )
        noisy = count < len(nodes)
        series = chebyshev.Series.plan(len(nodes), bounds, eps, min(count, len(nodes)), noisy)
        quick = noisy and graph.n <= chebyshev.QUICK_NODES
        if vectors is None and (quick or chebyshev.is_better_exact(graph, series, forced=False)):
            values, weights = self._lines
            found = broadened(values, array.ravel(), eps, weights), np.zeros(array.size)
        else:
            found = chebyshev.estimate(graph, matrix, series, array.ravel(), rng, executor, nodes)
        return arguments.shaped(found[0], array.shape), arguments.shaped(found[1], array.shape)

    def moment(self, r: int) -> Expr:
        """The diagonal entry of $M^r$ as an exact fraction, or its mean over the nodes.

        For the adjacency matrix that counts closed walks. It needs what `Network.moment` needs.

        >>> from analytic import Network
        >>> Network([(0, 1), (1, 2), (2, 0), (2, 3)]).local(degree=2).moment(3)
        2
        """
        r = exact.whole(r, "the order of the moment", 0, limits.MOMENT_ORDER)
        return traces.trace(self.network.graph, self.operator, r, self._nodes) / len(self._nodes)

    def expect(
        self, f: Expr | Callable[[float], Values], tolerance: NumberLike = 1e-3
    ) -> float | complex:
        """The diagonal entry of $f(M)$, or its mean over the nodes. f is as for `.Model.expect`.

        In a graph of up to 3,000 nodes it is right to rounding. Beyond, a Chebyshev series gives it
        to `tolerance` times the mean of $|f|$, or else it is refused. For up to 32 nodes that takes
        no random vectors, and a smooth f then has an error of 1e-13 times its largest value.

        >>> from sympy import exp
        >>> from analytic import Network
        >>> from analytic.symbols import x
        >>> round(Network([(0, 1)]).local(node=0).expect(exp(x)), 9)
        1.543080635
        """
        integrand, (graph, nodes) = integrand_of(f, False), self._part
        if not 1e-12 <= (wanted := float(exact.real(tolerance, "tolerance"))) <= 0.1:
            raise InvalidInput(f"tolerance is {shown(tolerance)}", "give 1e-12 to 0.1")
        if graph.n <= chebyshev.QUICK_NODES:
            return means.mean(self._lines.share(integrand, rounding_error(graph, self.operator)))
        given = integrand.expression
        if given is not None and given.is_polynomial(real_x) and degree_of(given) <= BY_MOMENTS:
            with suppress(InvalidInput):  # The weights may not allow exact moments.
                terms = sympy.Poly(given, real_x).terms()
                return means.number(complex(sum(c * self.moment(r) for (r,), c in terms)))
        return local_means.by_series(graph, self.operator, nodes, integrand, wanted)
