"""The L1 distance between spectra."""

import re

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import analytic as an
from analytic.comparison.distance import grid
from analytic.core.matrices import MATRICES
from tests.helpers import forests


def lorentzians(first, second, eps):
    """The distance between two sets of eigenvalues, from their distribution functions."""
    x = np.concatenate([-np.geomspace(1e9, 20, 500), np.arange(-20, 20, eps / 50)])
    x = np.append(x, np.geomspace(20, 1e9, 500))
    below = [np.arctan((x[:, None] - values) / eps).mean(axis=1) for values in (first, second)]
    return abs(np.diff(below[0] - below[1])).sum() / np.pi


@given(forests(), forests(), st.sampled_from(list(MATRICES)), st.sampled_from([0.05, 0.3, 5]))
def test_graphs_are_compared_over_the_whole_line(first, second, matrix, eps):
    first.add_edge(0, 1), second.add_edge(0, 1)
    a, b = an.Network(first, matrix), an.Network(second, matrix)
    expected = lorentzians(a.eigenvalues(), b.eigenvalues(), eps)
    assert an.distance(a, b, eps) == pytest.approx(expected, abs=1e-3)


def test_a_network_stands_for_its_true_spectrum():
    clique = an.Network(nx.complete_graph(4))
    assert an.distance(clique, "1") == pytest.approx(
        lorentzians([-1, -1, -1, 3], [-1, 1], 0.05), abs=1e-4
    )
    assert an.distance(clique, 3) > 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("degrees", "matrix", "eps", "expected"),
    [
        ("5,10", "adjacency", 0.05, 0.0076),
        ("1,2,3", "adjacency", 0.05, 0.2000),
        ("2,3,4", "laplacian", 0.1, 0.04),
        ("2,3,4", "normalized_laplacian", 0.03, 0.03),
    ],
)
def test_the_error_of_the_approximation(degrees, matrix, eps, expected):
    found = an.distance(degrees, an.Ensemble(degrees, matrix), eps)
    assert found == pytest.approx(expected, rel=0.01 if matrix == "adjacency" else 0.2)


def test_every_kind_of_spectrum_is_taken():
    true = an.Ensemble(3)
    for other in (3, true.model, true, an.TwoStep(3), an.PopulationDynamics(3, 100, seed=1)):
        assert an.distance(other, true, 0.3) < 1e-5
    assert an.distance(an.ChungLu(3), true, 0.3) == an.distance(true, an.ChungLu(3), 0.3) > 0.1


def test_power_tails_are_counted():
    a, b = an.ConfigurationModel("power_law(2.1)"), an.ConfigurationModel("barabasi_albert(2)")
    x = np.append(np.arange(0, 50, 0.02), np.geomspace(50, 1e7, 2000))
    expected = 2 * np.trapezoid(abs(a.density(x, 0.2) - b.density(x, 0.2)), x)
    assert an.distance(a, b, 0.2) == pytest.approx(expected, abs=2e-4)


def test_a_tail_too_long_to_follow_is_refused_with_an_eps_that_will_do():
    true = an.Ensemble({1: 500, 2: 499, 2000: 1}, "laplacian")
    with pytest.raises(an.NotConverged, match="use eps") as caught:
        an.distance(true.model, true)
    eps = float(re.search(r"use eps = (\S+)", str(caught.value))[1])
    assert grid([true.model, true], eps)[-1] > 2000


def test_hubs_far_out_are_told_apart():
    """A Laplacian's hubs have a band around their degree, with a mass of 0.002 here."""
    a, b = (an.ConfigurationModel({3: 499, hub: 1}, "laplacian") for hub in (400, 500))
    x = np.concatenate([np.arange(-20, 20, 0.002), np.arange(20, 560, 0.02)])
    expected = np.trapezoid(abs(a.density(x, 0.01) - b.density(x, 0.01)), x)
    assert an.distance(a, b, 0.01) == pytest.approx(expected, abs=2e-4) and expected > 3e-3


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: an.distance(an.ConfigurationModel(3), an.Ensemble(3, "laplacian")), "with_matrix"),
        (lambda: an.distance(3, 4, 0), "above 0"),
        (lambda: an.distance(3, 4, 1e-9), "raise eps"),
        (lambda: an.distance(3, sympy.Symbol("c")), "subs"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(an.InvalidInput, match=words):
        call()


def test_a_distance_takes_a_networkx_graph():
    graph, model = nx.petersen_graph(), an.StructuredModel.cliques({2: 3}, "laplacian")
    assert an.distance(model, graph, 0.5) == an.distance(model, an.Network(graph, "laplacian"), 0.5)
