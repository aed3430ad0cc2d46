"""What a report must add so as not to mislead."""

from collections.abc import Iterator

import numpy as np
from scipy.special import stdtrit

from analytic.comparison.distance import ACCURACY, l1
from analytic.comparison.null import Null
from analytic.comparison.reference import Spectra
from analytic.comparison.verdicts import FIRST
from analytic.core.arrays import Real
from analytic.core.spectrum import COARSE_EPS
from analytic.network import Network
from analytic.network.eigenvalues.eigensolver import End

#: One null model is closer than another if their scatter gives that no more than this probability.
RISK = 0.01
#: A null model leaves little freedom if this share of the edges is in all of its random graphs.
FORCED = 0.5
#: Two spectra this close differ by rounding alone.
SAME = 1e-9


def _gain(near: list[float], far: list[float]) -> str:
    """What the distances of two sets of random graphs say of the first, by Student's test."""
    gain, freedom = np.mean(far) - np.mean(near), len(near) + len(far) - 2
    variance = sum(len(some) * np.var(some) for some in (near, far)) / freedom
    margin = -stdtrit(freedom, RISK) * np.sqrt(variance * (1 / len(near) + 1 / len(far)))
    if gain > margin + ACCURACY:
        return "explain part of that"
    if gain < ACCURACY - margin:
        return "explain none of that"
    return "do not clearly explain any of that"


def _forced(null: Null) -> float:
    """The share of the edges that every random graph has, or 0 if that is below FORCED."""
    common = null.network.graph.pattern()
    for seed in range(FIRST):
        common = common.multiply(null.graph(seed).graph.pattern())
        if (share := common.nnz / (2 * null.network.n_edges)) < FORCED:
            return 0
    return float(share)


def of_small_components(network: Network) -> str:
    """A note on the eigenvalues at a hard end that `Extremes.offsets` leaves out, if any."""
    end, labels = End.both(network.graph, network.operator)[0], network.graph.components()
    sizes, small = np.bincount(labels), np.sqrt(network.n_nodes)
    if network.energies is not None:  # Any energy above the least lifts a component off the end.
        sizes[labels[network.energies > end.origin]] = 0
    count = np.count_nonzero((sizes > 1) & (sizes < small))
    note = (
        f"The eigenvalue {end.origin:g} of each component with fewer than {small:.3g} nodes "
        f"counts as no outlier. The network has {count} such with edges."
    )
    return note * bool(end.hard and count)


def of_eps(network: Network, eps: float) -> str:
    """A note where eps is out of scale with the weights."""
    size = network.weight_scale()
    if size < min(1, eps):
        return (
            f"eps is above the typical size of a weight, {size:.3g}, which hides detail; lower eps."
        )
    note = (
        f"eps is small beside the typical size of a weight, {size:.3g}, so chance may swamp the "
        f"distance; try eps = {COARSE_EPS * size:.1g} or more."
    )
    return note * (size > 2 * max(1, eps / COARSE_EPS))


def of_null(null: Null, x: Real, spectra: Spectra) -> Iterator[str]:
    """Notes on a null model that leaves little freedom, or adds to a coarser one."""
    near = [l1(x, spectra.network, own) for own in spectra.nulls]
    so = "so this null model leaves the graph little freedom, and what it explains says little."
    if max(near) < SAME:
        yield f"Every random graph has the network's own spectrum, {so}"
    if not null.coarser:
        return
    coarser, linked = null.coarser(null.network), null.network.degrees() > 0
    if len(np.unique(null.kinds[linked])) == len(np.unique(coarser.kinds[linked])):
        where = "" if null.network.sides is None else " on each side"
        yield f"All nodes with edges have one degree{where}, so the {null.name} add nothing."
        return
    far = [l1(x, spectra.network, own) for own in spectra.coarser]
    yield (
        f"On average the network is {np.mean(far):.3f} from one random graph with only its "
        f"{coarser} ({len(far)} drawn), and {np.mean(near):.3f} from one "
        f"that keeps the {null.name} too ({len(near)} drawn). So the {null.name} "
        f"{_gain(near, far)} distance."
    )
    if max(near) >= SAME and (share := _forced(null)):
        yield f"{share:.0%} of the network's edges are in all {FIRST} random graphs, {so}"
