"""Which eigenvalues of a network lie beyond those of the random graphs of a null model.

Random graphs have isolated eigenvalues of their own, from hubs and the leading one, and then a
bulk. Each graph is set beside the network on its own, and `reached` says which of the network's
eigenvalues it reaches. The test in `verdicts` counts those graphs. Everything is in offsets from
one end, so lower is further out.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from analytic.comparison.extremes import Extremes
from analytic.comparison.null import Null
from analytic.comparison.verdicts import BEYOND, ENOUGH, UNDECIDED, WITHIN, Plan, p_value
from analytic.core import blas, threads
from analytic.core.arrays import Mask, Real
from analytic.network.eigenvalues.eigensolver import DENSE, LIFT, End

#: The ranks that are searched for isolated ones, fewer at a hard end, where hubs have none, and
#: the most that are found in the network.
RANKS, HARD_RANKS, MOST = 16, 6, 128
#: The seeds of the graphs that show which ranks are isolated. They are fixed, so that every seed
#: asks the same question of its own graphs.
PILOT = range(8)
#: A difference below this share of an eigenvalue is not worth the name, however small the scatter.
NOTABLE = 0.01
#: Beside a hard end the scatter may pass the end itself, so an offset this many times smaller than
#: another is always clear of it. Heuristic.
HARD_FACTOR = 4
#: The relative residuals for the random graphs, and for the network.
ROUGH, FINE = 1e-3, 1e-7
#: The seconds to find a graph's ranks: for each entry of a dense component, and each node or edge.
DENSE_WORK, SPARSE_WORK = 1e-7, 2e-6


@dataclass(frozen=True)
class Finding:
    """The eigenvalues at one end, outermost first, and what they were measured against."""

    #: The eigenvalues that the random graphs do not reach.
    outliers: tuple[float, ...]
    #: The edge of the random graphs' bulk, with room for chance.
    edge: float
    #: The network's eigenvalues beyond that edge which lie no further out than chance puts the
    #: eigenvalue of the same rank.
    explained: tuple[float, ...]
    #: False if there may be more outliers than were computed.
    complete: bool
    #: The p-value of each outlier. A report stored by version 0.3 or earlier has none.
    p_values: tuple[float, ...] = ()
    #: The eigenvalues that too few graphs reach to rule them out, and too many to call outliers.
    undecided: tuple[float, ...] = ()
    #: The p-value of each of those.
    undecided_p_values: tuple[float, ...] = ()
    #: Those beyond the edge that the random graphs reach only with an eigenvalue of an earlier
    #: rank. It may be the same one, moved down the ranks by outliers, or a coincidence.
    displaced: tuple[float, ...] = ()


def _reach(offsets: Real) -> Real:
    """How far out eigenvalues count, since a small difference is none."""
    return np.asarray(offsets - NOTABLE * abs(offsets) - ROUGH * LIFT)


def _far_reach(table: Real, end: End) -> Real:
    """The same with a standard deviation more, for a row of ranks from each graph."""
    wider = table - table.std(axis=0)
    return _reach(np.maximum(wider, table / HARD_FACTOR) if end.hard else wider)


def reached(offsets: Real, table: Real) -> Mask:
    """For each of the network's offsets but the last, whether each graph reaches it.

    A row of the table has one graph's isolated ranks, and then the edge of its bulk. Going inwards,
    each offset meets the first rank that is still free. An isolated rank is used up if it reaches
    that offset, or lies nearer to it than to the next. The edge never is.

    >>> reached(np.array([-12, -8, -6, -3, 0]), np.array([[-11, -6.5, -4]])).ravel()
    array([False, False,  True,  True])
    """
    graphs, rank = np.arange(len(table)), np.zeros(len(table), int)
    found = np.empty((len(offsets) - 1, len(table)), bool)
    for number in range(len(found)):
        free = table[graphs, rank]
        found[number] = free <= offsets[number]
        used = free <= (offsets[number] + offsets[number + 1]) / 2
        rank = np.minimum(rank + used, table.shape[1] - 1)
    return found


def _table(samples: Sequence[Real], ranks: int) -> Real:
    """A row for each graph. One with too few eigenvalues has 0 for the rest, at a hard end."""
    table = np.zeros((len(samples), ranks))
    for row, offsets in zip(table, samples, strict=True):
        row[: len(offsets)] = offsets[:ranks]
    return table


@dataclass(frozen=True, eq=False)
class Question:
    """What is asked at one end, whatever the seed."""

    end: End
    #: The isolated ranks of the random graphs, and one more for the edge of their bulk.
    ranks: int
    #: The network's offsets beyond the usual edge, and then the next.
    offsets: Real

    @classmethod
    def of(cls, network: Extremes, end: End, pilot: Sequence[Real]) -> "Question":
        """A rank is isolated if it, or one further in, stands clear of the next in the pilot."""
        table = _table(pilot, max(1, min(map(len, pilot))))
        clear = np.flatnonzero(table.max(axis=0)[:-1] < _far_reach(table, end).min(axis=0)[1:])
        isolated = int(clear[-1]) + 1 if len(clear) else 0
        bulk, count = np.median(_reach(table[:, isolated])), RANKS // (1 + end.hard)
        offsets = network.offsets(end, count, ROUGH)
        beyond = int(np.count_nonzero(offsets < bulk))
        count = 4 * count if beyond == count else beyond + 3
        while beyond:
            offsets = network.offsets(end, count := min(MOST, count), FINE, thorough=True)
            if (beyond := int(np.count_nonzero(offsets < bulk))) < count or count == MOST:
                break
            count *= 4
        return cls(end, isolated + 1, np.append(offsets, np.inf)[: beyond + 1])

    def answer(self, samples: Sequence[Real], plan: Plan) -> Finding:
        """What the offsets of these random graphs show."""
        table, drawn, end = _table(samples, self.ranks), len(samples), self.end
        reach = _reach(table)
        counts = reached(self.offsets, reach).sum(axis=1).tolist()
        near = reached(self.offsets, _far_reach(table, end))
        edge = np.sort(reach[:, -1])[max(0, (drawn + 1) // (ENOUGH + 1) - 1)]
        outliers, undecided, explained, displaced, verdict = [], [], [], [], WITHIN
        for rank, count in enumerate(counts):
            offset, verdict = self.offsets[rank], plan.verdict(count, drawn, not near[rank].any())
            value = float(end.eigenvalue(offset))
            if verdict == BEYOND:
                outliers.append((value, p_value(count, drawn)))
            elif verdict == UNDECIDED:
                undecided.append((value, p_value(count, drawn)))
            elif offset < edge:
                own = np.count_nonzero(reach[:, min(rank, self.ranks - 1)] <= offset)
                if plan.is_within(int(own), drawn):
                    explained.append(value)
                else:
                    displaced.append(value)
        return Finding(
            outliers=tuple(value for value, _ in outliers),
            edge=float(end.eigenvalue(max(0.0, edge) if end.hard else edge)),
            explained=tuple(explained),
            complete=len(counts) < MOST or verdict == WITHIN,
            p_values=tuple(p for _, p in outliers),
            undecided=tuple(value for value, _ in undecided),
            undecided_p_values=tuple(p for _, p in undecided),
            displaced=tuple(displaced),
        )


def planned(null: Null, graphs: int | None) -> Plan:
    """The test for the outliers of this null model."""
    n, edges = null.network.n_nodes, null.network.n_edges
    return Plan.of(graphs, null.wait + DENSE_WORK * min(n, DENSE) ** 2 + SPARSE_WORK * (n + edges))


def sample(null: Null, seeds: Sequence[int], ranks: dict[End, int]) -> list[tuple[Real, ...]]:
    """For each end, so many offsets of each random graph. Those of a small one stay near it."""

    def worker(job: threads.Job) -> Iterator[tuple[int, list[Real]]]:
        for number, seed in iter(job.take, None):
            graph = Extremes(null.graph(seed), np.random.default_rng(seed + 1), job.check)
            quarter = min(graph.linked // 2, max(2, graph.linked // 4))
            yield number, [graph.offsets(end, min(quarter, ranks[end]), ROUGH) for end in ranks]

    return list(zip(*threads.share(worker, seeds, "random graphs", threads=1), strict=True))


def pilots(null: Null) -> dict[End, tuple[Real, ...]]:
    """The lower end and the upper, each with the offsets of the pilot."""
    ends = End.both(null.network.graph, null.network.operator)
    found = sample(null, PILOT, {end: HARD_RANKS if end.hard else RANKS for end in ends})
    return dict(zip(ends, found, strict=True))


@blas.one_thread()
def find(null: Null, seeds: list[int], plan: Plan) -> tuple[Finding, Finding, int]:
    """The lower end, the upper, and the graphs drawn, which go on while any verdict is in doubt."""
    own = Extremes(null.network, np.random.default_rng(0), lambda: None)
    low, high = (Question.of(own, *pair) for pair in pilots(null).items())
    lows: list[Real] = []
    highs: list[Real] = []
    for drawn in plan.looks():
        more = sample(null, seeds[len(lows) : drawn], {low.end: low.ranks, high.end: high.ranks})
        lows += more[0]
        highs += more[1]
        lower, upper = low.answer(lows, plan), high.answer(highs, plan)
        if not (lower.undecided or upper.undecided):
            break
    return lower, upper, drawn
