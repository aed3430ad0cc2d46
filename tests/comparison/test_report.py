import json
import pickle
import warnings
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

import analytic as an
from analytic.comparison import reference
from analytic.core.matrices import MATRICES
from analytic.ensemble.solvers.budget import Budget
from analytic.network.eigenvalues import chebyshev
from tests.graphs import planted_graph
from tests.released.record import opened

each_matrix = pytest.mark.parametrize("matrix", MATRICES)

GROUPS = planted_graph(3, 40, 0.3, 0.02, seed=2)


@pytest.fixture(scope="module")
def report():
    return an.compare(GROUPS, eps=0.5, seed=1, graphs=19)


@pytest.mark.slow
@each_matrix
def test_the_distances_are_those_that_distance_gives(matrix):
    network = an.Network(nx.hexagonal_lattice_graph(7, 7), matrix)
    eps = 0.1 if matrix == "normalized_laplacian" else 0.3
    found, true = an.compare(network, eps, seed=1), an.Ensemble(network.degrees(), matrix)
    assert (found.matrix, found.reference, found.noise, found.notes) == (matrix, "ensemble", 0, ())
    for value, pair in [
        (found.distance, (network, true)),
        (found.approximation_distance, (network, true.model)),
        (found.approximation_error, (true, true.model)),
    ]:
        assert value == pytest.approx(an.distance(*pair, eps), abs=2e-3)
    assert found.beyond_chance and "is more than chance" in str(found)


def test_a_random_graph_is_as_far_as_chance_says():
    found = an.compare(an.Network.sample("2,3,4", 300, seed=1), 0.2, seed=1)
    others = [an.Network.sample("2,3,4", 300, seed) for seed in range(2, 8)]
    true = found.curves.ensemble
    distances = [
        np.trapezoid(abs(g.dense_density(found.curves.x, 0.2) - true), found.curves.x)
        for g in others
    ]
    assert found.chance == pytest.approx(np.mean(distances), rel=0.25)
    assert not found.beyond_chance and not found.outliers and "No outliers" in str(found)


@pytest.mark.parametrize(
    ("distance", "chance", "beyond"),
    [
        (0.23, (0.19, 0.2, 0.21) * 6, True),
        (0.215, (0.19, 0.2, 0.21) * 6, False),
        (0.23, (0.19, 0.21), False),
        (0.3, (0.19, 0.21), True),
        (1e-15, (0, 0), False),
    ],
)
@pytest.mark.parametrize("stored", [("v2", "comparison"), ("v3", "weighted_comparison")])
def test_a_stored_report_keeps_its_verdict_and_gains_no_p_value(stored, distance, chance, beyond):
    old = opened(*stored)
    state = vars(old) | {"distance": distance, "chance_distances": chance}
    state.pop("verdict", None)
    (old := object.__new__(type(old))).__setstate__(state)
    data = old.as_dict()
    assert old.beyond_chance is data["beyond_chance"] is beyond
    assert (data["p_value"], data["seed"], data["outlier_p_values"]) == (None, None, [])
    assert not any(word in str(old) + old._repr_html_() for word in ("p=", "None", "graphs="))


@pytest.mark.parametrize("stored", [("v2", "comparison"), ("v3", "weighted_comparison")])
def test_a_stored_report_has_a_picture(stored):
    assert opened(*stored).plot(Figure().subplots()).lines


def test_the_forms_of_a_report_agree(report):
    data, text = json.loads(report.json()), str(report)
    assert data == report.as_dict()
    assert (data["distance"], tuple(data["outliers"])) == (report.distance, report.outliers)
    assert report.outliers == pytest.approx(an.Network(GROUPS).eigenvalues()[-3:-1])
    assert max(map(len, text.splitlines())) <= 80 and len(text.splitlines()) < 20
    for form in (text, report._repr_html_(), repr(report)):
        assert f"{report.distance:.3f}" in form and "2 outliers" in form
    assert len(repr(report)) < 80


def test_a_seed_fixes_a_report_and_it_pickles(report):
    copy = pickle.loads(pickle.dumps(report))
    assert copy == report == an.compare(an.Network(GROUPS), "1/2", seed=1, graphs=19)
    assert copy.curves.network.tolist() == report.curves.network.tolist()
    assert an.compare(GROUPS, 0.5, seed=2, graphs=19).chance != report.chance


@pytest.mark.parametrize("seed", [None, np.random.default_rng(1), np.int64(7)])
def test_the_seed_in_the_data_gives_the_report_again(seed):
    first = an.compare(nx.bull_graph(), 1, seed, graphs=3)
    assert an.compare(nx.bull_graph(), 1, json.loads(first.json())["seed"], graphs=3) == first


def test_it_counts_the_components():
    graph = nx.disjoint_union(nx.caveman_graph(8, 5), nx.empty_graph(2))
    found = an.compare(graph, 1, seed=1, graphs=5)
    assert (found.as_dict()["components"], found.as_dict()["chance_components"]) == (10, 3)
    for form in (str(found), found._repr_html_()):
        assert "10 components; the random graphs have 3.0 on average" in form


def test_the_picture_holds_three_spectra_and_the_outliers(report):
    ax = an.plot(report, ax=Figure().subplots())
    assert len(ax.get_legend().get_texts()) == 4
    assert tuple(ax.lines[-1].get_xdata()) == report.outliers
    assert ax.get_xlim()[0] < -5 and report.outliers[-1] < ax.get_xlim()[1]
    x, y = ax.lines[0].get_data()
    np.testing.assert_allclose(y, np.interp(x, report.curves.x, report.curves.ensemble))


def fail(*arguments, **options):
    raise an.NotConverged


@pytest.mark.parametrize(
    ("target", "value", "used", "cause"),
    [
        ("Ensemble._in_floats", fail, "random graphs", "did not reach its tolerance"),
        ("ENSEMBLE_WORK", 0, "random graphs", "too costly"),
        ("TAILS", (0.05,), "ensemble", "of the mass"),
    ],
)
def test_it_says_what_stood_in_for_the_ensemble(monkeypatch, report, target, value, used, cause):
    monkeypatch.setattr(f"{reference.__name__}.{target}", value)
    found = an.compare(GROUPS, 0.5, seed=1, graphs=19)
    assert found.reference == used and cause in found.notes[0]
    assert "mean of 19 random graphs" in " ".join(str(found).split())
    assert found.distance == pytest.approx(report.distance, abs=report.chance)
    assert found.distance == an.compare(GROUPS, 0.5, seed=2, graphs=2).distance


def test_it_states_the_noise_of_an_estimate(monkeypatch):
    monkeypatch.setattr(chebyshev, "is_better_exact", lambda *_, **__: False)
    monkeypatch.setattr(chebyshev, "default_vectors", lambda *_: 32)
    found = an.compare(GROUPS, 0.5, seed=1, graphs=2)
    other = an.compare(GROUPS, 0.5, seed=2, graphs=2)
    assert other.distance == found.distance
    x, estimate = found.curves.x, found.curves.network
    error = np.trapezoid(abs(estimate - an.Network(GROUPS).dense_density(x, 0.5)), x)
    assert 0.5 < found.noise / error < 2 and "estimates" in str(found)


@each_matrix
@pytest.mark.parametrize(
    "graph",
    [
        nx.path_graph(2),
        nx.complete_graph(4),
        nx.disjoint_union(nx.star_graph(3), nx.empty_graph(3)),
    ],
    ids=["edge", "complete", "star"],
)
def test_the_only_graph_of_its_degrees_is_explained_by_them(graph, matrix):
    with warnings.catch_warnings(action="error"):
        found = an.compare(an.Network(graph, matrix), eps=1, seed=1)
    assert found.distance == pytest.approx(found.chance, abs=1e-9)
    assert not found.outliers and not found.beyond_chance and json.loads(found.json())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((nx.empty_graph(3),), "no edges"),
        (("edges.txt",), "read_network"),
        ((an.ConfigurationModel(3),), "not a graph"),
        ((GROUPS, 0), "above 0"),
        ((GROUPS, 1e-9), "raise eps"),
        ((GROUPS, 0.05, -1), "seed"),
        *(((GROUPS, 1, 1, "degrees", n), "number of graphs") for n in (1, 2.5, True, 10**6)),
    ],
)
def test_bad_arguments_are_refused(arguments, cause):
    with pytest.raises(an.InvalidInput, match=cause):
        an.compare(*arguments)


@pytest.mark.slow
def test_the_power_grid_is_not_a_random_graph(networks):
    found = an.compare(an.read_network(networks / "power.gml"), seed=1)
    assert found.reference == "ensemble" and found.distance > 3 * found.chance
    assert found.outliers[-2:] == pytest.approx([6.60925, 7.48305], abs=1e-4)


def test_the_ensemble_serves_where_it_is_cheap():
    for graph in nx.complete_graph(20), nx.complete_multipartite_graph(2, *[1] * 18):
        found = an.compare(graph, seed=1)
        (note,) = found.notes
        assert found.reference == "ensemble" and "little freedom" in note


@pytest.mark.slow
def test_the_work_on_a_costly_ensemble_is_bounded(monkeypatch):
    spent, spend = [], Budget.spend
    monkeypatch.setattr(Budget, "spend", lambda *given: (spent.append(given[1]), spend(*given)))
    found = an.compare(an.Network(nx.star_graph(1999), "laplacian"), 0.3, seed=1)
    assert found.reference == "ensemble" and "costly further out" in " ".join(found.notes)
    assert 0 < sum(spent) < reference.ENSEMBLE_WORK


def test_a_report_records_what_reading_dropped(tmp_path):
    (path := tmp_path / "calls.txt").write_text("1 2 5\n2 3 7\n3 3 1\n")
    with pytest.warns(an.AnalyticWarning):
        network = pickle.loads(
            pickle.dumps(
                an.read_network(path, columns=(1, 2), simple=True).with_matrix("laplacian")
            )
        )
    found = an.compare(network, 1, seed=1)
    for form in (" ".join(str(found).split()), found.json(), found._repr_html_()):
        assert "dropped 1 self-loop" in form and all(note in form for note in network.notes)
    assert found.as_dict()["name"] == "calls.txt"
    assert found.plot(Figure().subplots()).get_title().startswith("calls.txt\n")


def test_a_peak_that_is_cut_off_has_its_height():
    found = an.compare(list(nx.karate_club_graph().edges), seed=1, graphs=2)
    ax = found.plot(Figure().subplots())
    assert (peak := found.curves.network.max()) > ax.get_ylim()[1]
    assert f"↑ {peak:.3g}" in [text.get_text() for text in ax.texts]
    assert "L1" in ax.get_legend().get_title().get_text()


def test_far_outliers_take_no_room_and_close_ones_share_a_mark(report):
    upper = replace(report.upper, outliers=(90.0, 60.0, 7.02, 7.01, 7.0))
    ax = replace(report, upper=upper).plot(Figure().subplots())
    assert ax.get_xlim()[1] < 12 and [text.get_text() for text in ax.texts] == ["3"]
    labels = [text.get_text() for text in ax.get_legend().get_texts()]
    assert labels[3:] == ["2 outliers further out, to 90", "3 outliers"]


def test_the_picture_of_a_normalised_laplacian_keeps_to_its_range():
    found = an.compare(an.Network(nx.petersen_graph(), "normalized_laplacian"), seed=1)
    assert found.plot(Figure().subplots()).get_xlim() == pytest.approx((-0.1, 2.1))


def test_the_approximation_of_a_regular_graph_has_no_error():
    assert an.compare(nx.complete_graph(6), 0.1, seed=1).approximation_error == 0


def test_it_says_that_small_components_give_no_outliers():
    found = an.compare(an.Network(nx.caveman_graph(8, 4), "laplacian"), 1, seed=1, graphs=2)
    assert "has 8 such" in found.notes[-1]
