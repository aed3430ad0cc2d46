"""Whether a network is further from the reference than the random graphs of its null model are."""

from dataclasses import dataclass

import numpy as np

from analytic.comparison.distance import ACCURACY, l1
from analytic.comparison.null import Null
from analytic.comparison.reference import Reference, Spectra
from analytic.comparison.verdicts import UNDECIDED, Verdict, p_value


@dataclass(frozen=True)
class Chance:
    """The network's distance, those of the random graphs, and what they show."""

    distance: float
    distances: tuple[float, ...]
    p_value: float
    verdict: Verdict
    #: The mean number of components of those graphs.
    components: float


def measure(null: Null, seeds: list[int], spectra: Spectra, true: Reference) -> Chance:
    """Draw more graphs while the verdict is in doubt. The reference stays as it is."""
    x, plan = spectra.method.x, spectra.method.plan
    distance, distances = l1(x, spectra.network, true.density), list(true.chance)
    components = list(spectra.components)
    for drawn in plan.looks():
        for density, count in spectra.method.draw(null, seeds[len(distances) : drawn]):
            distances.append(l1(x, density, true.density))
            components.append(count)
        reach = np.array(distances) + ACCURACY
        reached = int(np.count_nonzero(reach >= distance))
        verdict = plan.verdict(reached, drawn, reach.max() + reach.std() < distance)
        if verdict != UNDECIDED:
            break
    found = p_value(reached, drawn)
    return Chance(distance, tuple(distances), found, verdict, float(np.mean(components)))
