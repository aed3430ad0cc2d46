"""The outermost eigenvalues that count when a network is set beside random graphs."""

from collections.abc import Callable

import numpy as np

from analytic.core.arrays import Real
from analytic.network import Network
from analytic.network.eigenvalues.eigensolver import ZERO, Components, End


class Extremes(Components):
    """The components of a network, of which the small ones have no say at a hard end."""

    def __init__(
        self, network: Network, rng: np.random.Generator, check: Callable[[], None]
    ) -> None:
        super().__init__(network.graph, network.operator, rng, check)
        self.small = np.sqrt(network.n_nodes)

    def offsets(self, end: End, count: int, tolerance: float, thorough: bool = False) -> Real:
        """The offsets of the `count` outermost eigenvalues, or of all if there are fewer, rising.

        Every component has an eigenvalue at a hard end, or at least every bipartite one. Small
        components come and go by chance, so theirs are left out.
        """
        found = self.parts(end, count, tolerance, thorough)
        if end.hard:
            sizes = [values.shape[1] for values in self.dense] + [b.shape[0] for b in self.large]
            found = [
                values[values > ZERO] if size < self.small else np.where(values > ZERO, values, 0)
                for values, size in zip(found, sizes, strict=True)
            ]
        return np.sort(np.concatenate([values.ravel() for values in found]))[:count]
