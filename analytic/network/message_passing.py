"""The paper's message passing on the edges of one network, as a spectrum of its own."""

from concurrent.futures import Executor

from analytic.core import arguments
from analytic.core.aliases import NumberLike, Points, Values
from analytic.network.construction.sources import GraphLike
from analytic.network.network import Network
from analytic.network.passing.messages import TOLERANCE
from analytic.network.views import View


class MessagePassing(View):
    """The spectrum of a network by the paper's message passing, which misses its loops.

    `network` is a `Network`, or whatever `Network` takes. The result has no noise and works to any
    digits, but it is the true spectrum only on a forest.

    >>> MessagePassing([(0, 1), (1, 2)])
    MessagePassing(<Network of 3 nodes and 2 edges>)
    """

    network: Network
    true_of = "one graph, without the effect of its loops"
    accuracy, most_points, options = TOLERANCE, 1201, ("digits", "tolerance")

    def __init__(self, network: Network | GraphLike) -> None:
        super().__init__(network if isinstance(network, Network) else Network(network))

    @property
    def label(self) -> str:  # type: ignore[override]
        return f"message passing, {self.network.n_nodes:,} nodes{self.network.graph.remarks}"

    def with_matrix(self, name: str) -> "MessagePassing":
        """The same for "adjacency", "laplacian" or "normalized_laplacian".

        >>> MessagePassing([(0, 1)]).with_matrix("laplacian").matrix
        'laplacian'
        """
        return MessagePassing(self.network.with_matrix(name))

    def density(
        self,
        x: Points,
        eps: NumberLike | None = None,
        digits: int | None = None,
        executor: Executor | None = None,
        tolerance: NumberLike = TOLERANCE,
    ) -> Values:
        """The density from equations (12) and (13), broadened by eps as in `Network.density`.

        Ever longer loops matter as eps falls, and a warning says when they are likely to.

        Floats use every core, and converge the messages to the relative `tolerance`. With `digits`,
        that many are right. An `executor` or a Dask `Client` takes the values of x instead.

        >>> round(MessagePassing([(0, 1)]).density(1, eps=0.1), 6)
        1.595518
        """
        eps, passing = self.chosen_eps(eps), self.network._messages
        width = float(arguments.broadening(eps, positive=True))
        if passing.census:
            passing.census.warn_if_notable(self.operator, width)
        return passing.density(self.operator, x, eps, digits, executor, tolerance)

    def messages(self, z: NumberLike, digits: int | None = None) -> Values:
        """The message on every edge, both ways, as `Network.messages` describes them.

        >>> MessagePassing([(0, 1)]).messages(2j).real
        array([-0.25, -0.25])
        """
        return self.network.messages(z, digits)

    def __repr__(self) -> str:
        return f"MessagePassing({self.network!r})"
