from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from scipy.stats import binom

import analytic as an
from analytic.comparison.verdicts import BEYOND, UNDECIDED, WITHIN, Plan

KARATE = list(nx.karate_club_graph().edges)
CHANCES = np.linspace(0.0005, 0.9995, 1000)


def ever(plan, verdict):
    """For each of CHANCES that a graph reaches a value, that of this verdict at any look."""
    going, done = np.ones((len(CHANCES), 1)), 0
    for drawn in plan.looks():
        steps = binom.pmf(np.arange(drawn - done + 1), drawn - done, CHANCES[:, None])
        going = np.array([np.convolve(*pair) for pair in zip(going, steps, strict=True)])
        going[:, [plan.verdict(k, drawn, True) == verdict for k in range(drawn + 1)]] = 0
        done = drawn
    return 1 - going.sum(axis=1)


@pytest.mark.parametrize(
    "most", [2, 18, 19, 25, 50, 98, 99, 199, 399, pytest.param(3199, marks=pytest.mark.slow)]
)
def test_two_seeds_seldom_disagree_whatever_the_distribution(most):
    beyond, within = ever(Plan(most), BEYOND), ever(Plan(most), WITHIN)
    assert (2 * beyond * within).max() < 2e-4
    # For a random graph of the null model, the chance of being reached is uniform.
    assert beyond.mean() < (0.013 if most >= 99 else 1.001 / (most + 1))
    assert (beyond[0] > 0.9) == (most >= 19)


def test_few_graphs_decide_only_what_is_clear_of_them():
    assert [Plan(19).verdict(0, 19, clear) for clear in (True, False)] == [BEYOND, UNDECIDED]
    assert Plan(199).verdict(0, 19, True) == UNDECIDED
    assert Plan(199).verdict(0, 99, False) == BEYOND


def test_graphs_are_drawn_only_while_a_verdict_is_in_doubt():
    sure = an.compare(nx.complete_graph(5), 1, seed=1, graphs=999)
    assert (sure.verdict, sure.p_value) == (WITHIN, 1)
    assert sure.graphs == len(sure.chance_distances) == 19
    split = an.compare(nx.barbell_graph(8, 0), 1, seed=1)
    assert (split.verdict, split.p_value, len(split.chance_distances)) == (BEYOND, 0.01, 99)
    assert split.beyond_chance is True and split.outliers
    assert split.outlier_p_values == (1 / (split.graphs + 1),) * len(split.outliers)


def test_with_too_few_graphs_it_is_undecided_and_says_how_many_it_takes():
    few = an.compare(nx.barbell_graph(8, 0), 1, seed=1, graphs=9)
    assert (few.verdict, few.beyond_chance, few.p_value, few.graphs) == (UNDECIDED, False, 0.1, 9)
    assert not few.outliers and "undecided" in repr(few) and "graphs=19 " in str(few)
    enough = an.compare(nx.barbell_graph(8, 0), 1, seed=1, graphs=19)
    assert enough.beyond_chance and enough.outliers and set(enough.outliers) <= set(few.undecided)


def heavy_tailed():
    """Two heavy edges meet in some shuffles, so the top eigenvalue is far from normal."""
    edges = an.Network.sample("3", 60, seed=1).edges()
    return an.Network([(*e, 8 if n < 3 else 1) for n, e in enumerate(edges)], weight=True)


@pytest.mark.slow
@pytest.mark.parametrize("graphs", [19, None])
@pytest.mark.parametrize(
    ("network", "null"),
    [(KARATE, "correlations"), (heavy_tailed(), "degrees")],
    ids=["club", "tail"],
)
def test_no_seed_contradicts_another(network, null, graphs):
    reports = [an.compare(network, 1, seed, null, graphs) for seed in (1, 2, 3, 22)]
    assert any(report.outliers + report.undecided for report in reports)
    for one, other in permutations(reports, 2):
        assert (one.verdict, other.verdict) != (BEYOND, WITHIN)
        assert set(one.outliers) <= set(other.outliers + other.undecided)


@pytest.mark.parametrize("seconds", [1e-4, 0.09, 0.5, 1e4])
def test_the_default_can_find_a_value_beyond_chance_at_any_size(seconds):
    plan = Plan.of(None, seconds)
    assert plan.verdict(0, plan.most, True) == BEYOND


@pytest.mark.parametrize("graph", [nx.star_graph(6), nx.complete_graph(5)])
def test_a_report_says_when_the_degrees_leave_no_other_graph(graph):
    assert "little freedom" in " ".join(an.compare(graph, 1, seed=1, graphs=19).notes)
