"""The paper's message passing on the edges of one network, as a spectrum of its own."""

from collections.abc import Hashable
from concurrent.futures import Executor

import numpy as np

from analytic.core import arguments
from analytic.core.aliases import NumberLike, Points, Values
from analytic.core.arrays import Indices
from analytic.core.local import Selection
from analytic.core.spectrum import Spectrum
from analytic.errors import InvalidInput
from analytic.network.construction.sources import GraphLike
from analytic.network.local import OfNodes
from analytic.network.network import Network
from analytic.network.passing.messages import TOLERANCE, Messages
from analytic.network.views import View


class _Passing(Spectrum):
    """The mean of Eq. (12) over all nodes, or over some."""

    network: Network
    accuracy, most_points, options = TOLERANCE, 1201, ("digits", "tolerance")
    _nodes: Indices | None = None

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
        eps = self.chosen_eps(eps)
        passing = self._passing(float(arguments.broadening(eps, positive=True)))
        return passing.density(self.operator, x, eps, digits, executor, tolerance, self._nodes)

    def _passing(self, eps: float) -> Messages:
        passing = self.network._messages
        if passing.census:
            passing.census.warn_if_notable(self.operator, eps)
        return passing


class MessagePassing(_Passing, View):
    """The spectrum of a network by the paper's message passing, which misses its loops.

    `network` is a `Network`, or whatever `Network` takes. The result has no noise and works to any
    digits, but it is the true spectrum only on a forest.

    >>> MessagePassing([(0, 1), (1, 2)])
    MessagePassing(<Network of 3 nodes and 2 edges>)
    """

    true_of = "one graph, without the effect of its loops"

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

    def messages(self, z: NumberLike, digits: int | None = None) -> Values:
        """The message on every edge, both ways, as `Network.messages` describes them.

        >>> MessagePassing([(0, 1)]).messages(2j).real
        array([-0.25, -0.25])
        """
        return self.network.messages(z, digits)

    def local(
        self, degree: NumberLike | None = None, group: int | None = None, node: Hashable = None
    ) -> "LocalPassing":
        """The same for some of the nodes, which are given as for `Network.local`.

        >>> MessagePassing([(0, 1), (1, 2)]).local(node=1).cauchy_transform(1j).imag
        -0.333333333...
        """
        return LocalPassing(self, Selection.of(degree, group, node))

    def __repr__(self) -> str:
        return f"MessagePassing({self.network!r})"


class LocalPassing(OfNodes, _Passing):
    """What `MessagePassing.local` returns. Like that, it misses the effect of the loops."""

    def __init__(self, whole: MessagePassing, selection: Selection) -> None:
        super().__init__(whole, whole.network, selection)

    def cauchy_transform(self, z: Points, tolerance: NumberLike = TOLERANCE) -> Values:
        """The diagonal entry of the resolvent, off the real axis: the paper's $g^u(z)/z$, Eq. (12).

        For several nodes it is their mean. `tolerance` is as for `density`.
        """
        array = arguments.complex_array(z)
        flat = array.ravel()
        if not flat.imag.all():
            raise InvalidInput(
                f"z is {flat[flat.imag == 0][0].real:g}, on the real axis",
                "add an imaginary part like 0.01j",
            )
        passing, above = self._passing(abs(flat.imag).min(initial=np.inf)), flat.imag > 0
        points = np.where(above, flat, flat.conj())
        found = passing.transforms(self.operator, points, None, tolerance, self._nodes)
        return arguments.shaped(np.where(above, found, found.conj()), array.shape)
