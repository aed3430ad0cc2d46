"""How often the report errs: false outliers, planted groups, and seeds that contradict others."""

import warnings
from collections import Counter
from itertools import permutations

import networkx as nx
import numpy as np

import analytic as an
from analytic.comparison import outliers
from analytic.comparison.extremes import Extremes
from analytic.comparison.null import Correlations, Null
from analytic.comparison.verdicts import BEYOND, FIRST, USUAL, WITHIN, Plan
from analytic.core import blas
from analytic.core.matrices import MATRICES
from tests.benchmarks.shared_networks import real_networks

NODES, TESTED, PLANTED, SEEDS = 900, 40, 2, 12
KINDS = ["3", "5,10", "1,2,3", "poisson(4)", "barabasi_albert(2)"]


def outcome(questions, samples, plan):
    for drawn in plan.looks():
        ends = [q.answer(some[:drawn], plan) for q, some in zip(questions, samples, strict=True)]
        if not any(end.undecided for end in ends):
            break
    if any(end.outliers for end in ends):
        return "false"
    return "undecided" if any(end.undecided for end in ends) else "clean"


@blas.one_thread()
def errors(null, rng):
    """Graphs of this null model are measured against one pool of others, shuffled for each."""
    pilots, counts = outliers.pilots(null), Counter()
    tested = (Extremes(null.graph(100 + n), rng, lambda: None) for n in range(TESTED))
    asked = [[outliers.Question.of(graph, *pair) for pair in pilots.items()] for graph in tested]
    pool = outliers.sample(null, range(1000, 1000 + USUAL), {q.end: q.ranks for q in asked[0]})
    for questions in asked:
        order = rng.permutation(USUAL)
        samples = [[some[n] for n in order] for some in pool]
        counts.update((most, outcome(questions, samples, Plan(most))) for most in (FIRST, USUAL))
    return counts


def row(name, null, network, matrices, rng):
    found = {matrix: errors(null(network.with_matrix(matrix)), rng) for matrix in matrices}
    cells = {m: (counts[USUAL, "false"], counts[USUAL, "undecided"]) for m, counts in found.items()}
    print(f"    {name}:", cells, flush=True)
    return sum(found.values(), Counter())


def false_outliers(null):
    rng, total = np.random.default_rng(1), Counter()
    print(f"{null.name}: (false, undecided) among {TESTED} random graphs of {NODES} nodes")
    for kind in KINDS:
        total += row(kind, null, an.Network.sample(kind, NODES, seed=1), MATRICES, rng)
    network = an.Network.sample(an.StructuredModel.bipartite("2,4", "poisson(6)"), NODES, seed=1)
    total += row("sides 2,4 and poisson(6)", null, network, MATRICES, rng)
    edges = an.Network.sample("poisson(4)", NODES, seed=1).edges()
    network = an.Network(np.column_stack([edges, rng.exponential(size=len(edges))]), weight=True)
    total += row("poisson(4), exponential weights", null, network, MATRICES, rng)
    print("    in all, by the most graphs:", dict(sorted(total.items())), flush=True)


def right(null, groups, matrix, rng):
    """The mean degree is 20, and a tenth of it is spread over all groups."""
    size, seeds = NODES // groups, rng.integers(2**62, size=USUAL).tolist()
    inside, between = 18 / size + 2 / NODES, 2 / NODES
    graph = nx.planted_partition_graph(groups, size, inside, between, int(rng.integers(2**31)))
    chosen = null(an.Network(graph, matrix))
    lower, upper, _ = outliers.find(chosen, seeds, outliers.planned(chosen, None))
    return len(lower.outliers + upper.outliers) == groups - 1


def planted(null):
    rng = np.random.default_rng(1)
    print(f"{null.name}: g planted groups that show exactly g - 1 outliers, of {PLANTED}")
    for groups in (2, 3, 5):
        found = {m: sum(right(null, groups, m, rng) for _ in range(PLANTED)) for m in MATRICES}
        print(f"    g = {groups}:", found, flush=True)


def agreement(name, network, seeds=SEEDS, **options):
    """An outlier is contradicted by a report that has it neither as an outlier nor as undecided."""
    reports = [an.compare(network, seed=seed, **options) for seed in range(1, seeds + 1)]
    contradictions = 0
    for one, other in permutations(reports, 2):
        contradictions += (one.verdict, other.verdict) == (BEYOND, WITHIN)
        contradictions += len(set(one.outliers) - set(other.outliers + other.undecided))
    print(f"{name}, {options}: {contradictions} contradictions among {seeds} seeds")
    print("   ", dict(Counter(report.verdict for report in reports)))
    print("    (outliers, undecided):", [(len(r.outliers), len(r.undecided)) for r in reports])


def agreements():
    networks = {"karate": list(nx.karate_club_graph().edges)}
    networks |= real_networks(["dolphins.gml"])
    networks["Les Misérables, weighted"] = nx.les_miserables_graph()
    for name, network in networks.items():
        for null in ("degrees", "correlations"):
            agreement(name, network, null=null)


def main():
    with warnings.catch_warnings(action="ignore"):
        for null in (Null, Correlations):
            false_outliers(null)
            planted(null)
        agreements()
