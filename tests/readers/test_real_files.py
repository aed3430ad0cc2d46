"""Public files give the counts that their sources state."""

import csv
import re
import warnings

import numpy as np
import pytest
from scipy.sparse.linalg import eigsh

import analytic as an

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::analytic.AnalyticWarning")]


def sources(folder):
    with open(folder / "SOURCES.tsv", encoding="utf-8") as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


def test_the_common_formats(networks):
    table = [row for row in sources(networks) if row["repeats_merged"]]
    assert len(table) >= 10
    graphs = {}
    for row in table:
        with warnings.catch_warnings(record=True, action="always") as caught:
            network = an.read_network(networks / row["file"], simple=True)
        found = network.n_nodes, network.n_edges, network.degrees().max()
        assert found == (int(row["nodes"]), int(row["edges"]), int(row["max_degree"])), row["file"]
        said = "".join(str(warning.message) for warning in caught)
        for column, verb in (("self_loops_dropped", "dropped"), ("repeats_merged", "merged")):
            assert (re.findall(rf"{verb} (\d+) ", said) or ["0"]) == [row[column]], said
        graphs[found] = network  # One graph comes in three formats.
    for network in graphs.values():
        for eps in (0.01, 0.001):
            assert (an.MessagePassing(network).density([0, 0.7, 1, 2.3], eps) > 0).all()


def test_the_other_formats(networks):
    folder = networks.resolve().parent / "more-networks"
    if not folder.is_dir():
        pytest.skip("there is no folder more-networks beside ANALYTIC_NETWORKS")
    assert len(table := sources(folder)) >= 13
    for row in table:
        path, columns = folder / row["file"], None
        if "DOT" in row["form"]:
            with pytest.raises(an.InvalidInput, match="DOT.*install pydot.*read_dot"):
                an.read_network(path)
            continue
        if row["form"].startswith(("time,", "layer,")):
            with pytest.raises(an.InvalidInput, match=r"columns=\(2, 3\)\) \(--columns 2,3\)"):
                an.read_network(path)
            columns = 2, 3
        network = an.read_network(path, columns=columns, simple=True)
        assert (network.n_nodes, network.n_edges) == (int(row["nodes"]), int(row["edges"])), path


@pytest.fixture
def weighted(networks):
    if not (folder := networks.resolve().parent / "weighted-networks").is_dir():
        pytest.skip("there is no folder weighted-networks beside ANALYTIC_NETWORKS")
    return folder


def test_the_weighted_files(weighted):
    assert len(table := sources(weighted)) >= 4
    for row in table:
        two_modes = row["form"].startswith("user, film")
        network = an.read_network(
            weighted / row["file"], weight=True, bipartite=two_modes, simple=True
        )
        assert (network.n_nodes, network.n_edges) == (int(row["nodes"]), int(row["edges"]))
        if top := row["top_eigenvalue_with_weights"]:
            (found,), _ = eigsh(network.adjacency(), 1, which="LA", v0=np.ones(network.n_nodes))
            assert found == pytest.approx(float(top), abs=5e-4), row["file"]


def test_users_and_films_that_share_their_numbers(weighted):
    path = weighted / "filmtrust-ratings.txt"
    with pytest.warns(an.AnalyticWarning, match="bipartite=True"):
        an.read_network(path)
    network = an.read_network(path, bipartite=True)
    assert (network.n_nodes, network.n_edges) == (3579, 35494)
