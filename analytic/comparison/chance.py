"""Whether a network is further from the reference than the random graphs of its null model are."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from analytic.comparison.distance import ACCURACY, l1
from analytic.comparison.null import Null
from analytic.comparison.reference import Spectra
from analytic.comparison.verdicts import UNDECIDED, Plan, Verdict, p_value
from analytic.core import threads
from analytic.core.arrays import Real
from analytic.network import Network


@dataclass(frozen=True)
class Chance:
    """The network's distance, those of the random graphs, and what they show."""

    distance: float
    distances: tuple[float, ...]
    p_value: float
    verdict: Verdict
    #: The mean number of components of those graphs.
    components: float


def components(network: Network) -> int:
    """Their number. An isolated node is one, and an edge of weight 0 joins nothing."""
    return int(network.graph.components().max()) + 1


def measure(null: Null, seeds: list[int], plan: Plan, spectra: Spectra, true: Real) -> Chance:
    """Draw graphs while the verdict on the distance from the density `true` is in doubt."""
    method = spectra.method
    distance = l1(method.x, spectra.network, true)
    distances: list[float] = []
    counts = []

    def worker(job: threads.Job) -> Iterator[tuple[int, tuple[float, int]]]:
        for number, seed in iter(job.take, None):
            density = method.estimate(graph := null.graph(seed), seed + 1)[0]
            yield number, (l1(method.x, density, true), components(graph))

    for drawn in plan.looks():
        more, label = seeds[len(distances) : drawn], "spectra of random graphs"
        for far, count in threads.share(worker, more, label, threads=method.threads):
            distances.append(far)
            counts.append(count)
        reach = np.array(distances) + ACCURACY
        reached = int(np.count_nonzero(reach >= distance))
        verdict = plan.verdict(reached, drawn, reach.max() + reach.std() < distance)
        if verdict != UNDECIDED:
            break
    found = p_value(reached, drawn)
    return Chance(distance, tuple(distances), found, verdict, float(np.mean(counts)))
