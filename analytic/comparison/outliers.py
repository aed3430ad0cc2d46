"""Which eigenvalues of a network lie beyond those of the random graphs of a null model.

Random graphs have isolated eigenvalues of their own, from hubs and the leading one, and then a
bulk. Each of their ranks gets a range that chance seldom leaves. Going inwards, an eigenvalue of
the network takes the first free rank in whose range it lies, and is an outlier if there is none.
This stops at the edge of the bulk. Everything is in offsets from one end, so lower is further out.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from analytic.comparison.extremes import Extremes
from analytic.comparison.null import Null
from analytic.core import threads
from analytic.core.arrays import Real
from analytic.network.eigensolver import LIFT, End

#: The ranks that are found in each random graph, fewer at a hard end, where hubs have none, and
#: the most that are found in the network.
RANKS, HARD_RANKS, MOST = 16, 6, 128
#: The chance of a false outlier at one end, if the ranks scatter normally.
RISK = 0.01
#: A difference below this share of an eigenvalue is not worth the name, however small the scatter.
NOTABLE = 0.01
#: Beside a hard end a normal limit may pass the end itself, so an offset this many times smaller
#: than in every random graph is always an outlier. Heuristic.
HARD_FACTOR = 4
#: A rank's range reaches this many times further inwards than outwards, since an eigenvalue that
#: only falls a little short of it marks no structure of its own. Heuristic.
INWARDS = 2
#: The relative residuals for telling outliers, and for reporting them.
ROUGH, FINE = 1e-3, 1e-7


@dataclass(frozen=True)
class Finding:
    """The outliers at one end, outermost first, and what they were measured against."""

    #: The eigenvalues that the null model does not explain.
    outliers: tuple[float, ...]
    #: The edge of the random graphs' bulk, with room for chance.
    edge: float
    #: The network's eigenvalues beyond that edge which the null model explains.
    explained: tuple[float, ...]
    #: False if there are more outliers than were computed.
    complete: bool


def ranges(samples: Sequence[Real], hard: bool) -> tuple[list[tuple[float, float]], float]:
    """The range of each isolated rank, and the limit of the bulk, from each graph's offsets."""
    count = min(map(len, samples))
    if not count:
        return [], -np.inf
    table = np.array([sample[:count] for sample in samples])
    graphs, mean, least = len(table), table.mean(axis=0), table.min(axis=0)
    scatter = table.std(axis=0, ddof=1) * np.sqrt(1 + 1 / graphs)

    def margin(tests: int) -> Real:
        """Of Student's prediction limit, with RISK shared among the tests (Bonferroni)."""
        return np.asarray(-stdtrit(graphs - 1, RISK / tests) * scatter)

    def limit(tests: int) -> Real:
        found = np.minimum(mean - margin(tests), least)
        found = np.maximum(found, least / HARD_FACTOR) if hard else found
        return np.minimum(found, mean - NOTABLE * abs(mean) - 1e-9)

    # A rank is isolated if it, or one further in, stands clear of the next.
    clear = np.flatnonzero(table.max(axis=0)[:-1] < limit(1)[1:])
    isolated = clear[-1] + 1 if len(clear) else 0
    outer, reach = limit(isolated + 1), np.maximum(margin(isolated + 1), NOTABLE * abs(mean))
    inner = np.maximum(mean + INWARDS * reach, table.max(axis=0)) + ROUGH * LIFT
    return list(zip(outer[:isolated], inner[:isolated], strict=True)), float(outer[isolated])


def _sort_out(offsets: Real, free: list[tuple[float, float]]) -> tuple[list[float], list[float]]:
    """The outliers and the explained, among the offsets beyond the bulk."""
    outliers: list[float] = []
    explained: list[float] = []
    for offset in offsets.tolist():
        rank = next((n for n, (a, b) in enumerate(free) if a <= offset <= b), None)
        free = free if rank is None else free[rank + 1 :]
        (outliers if rank is None else explained).append(offset)
    return outliers, explained


def ranks(graph: Extremes, end: End) -> Real:
    """The offsets of one random graph, for `at_end`. Those of a small one stay near that end."""
    quarter = min(graph.linked // 2, max(2, graph.linked // 4))
    return graph.offsets(end, min(quarter, HARD_RANKS if end.hard else RANKS), ROUGH)


def at_end(network: Extremes, end: End, samples: Sequence[Real]) -> Finding:
    """Compare one end of the network with the same end of some random graphs."""
    (isolated, bulk), count = ranges(samples, end.hard), RANKS // (1 + end.hard)
    while True:
        offsets = network.offsets(end, count, ROUGH, thorough=True)
        beyond = int(np.count_nonzero(offsets < bulk))
        if beyond < count or count == MOST:
            break
        count *= 2
    if beyond:
        offsets = network.offsets(end, min(MOST, beyond + 3), FINE, thorough=True)
    parts = _sort_out(offsets[offsets < bulk], isolated)
    outliers, explained = (tuple(map(end.eigenvalue, part)) for part in parts)
    edge = max(0.0, bulk) if end.hard else bulk
    return Finding(outliers, float(end.eigenvalue(edge)), explained, bool(beyond < MOST))


def find(null: Null, seeds: list[int], rng: np.random.Generator) -> tuple[Finding, Finding]:
    """The outliers at the lower end and at the upper, against the graphs of three or more seeds."""
    ends = End.both(null.network.graph, null.network.operator)

    def worker(job: threads.Job) -> Iterator[tuple[int, list[Real]]]:
        for number, seed in iter(job.take, None):
            other = Extremes(null.graph(seed), rng, job.check)
            yield number, [ranks(other, end) for end in ends]

    samples = zip(*threads.share(worker, seeds, "random graphs", threads=1), strict=True)
    own = Extremes(null.network, rng, lambda: None)
    low, high = (at_end(own, *pair) for pair in zip(ends, samples, strict=True))
    return low, high
