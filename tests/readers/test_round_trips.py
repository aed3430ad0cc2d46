"""A graph that another program wrote is read back the same or refused, and never differently."""

import re
from contextlib import suppress

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import analytic as an
from tests.graphs import gnp_graph
from tests.readers import writers
from tests.readers.samples import advised
from tests.readers.writers import EDGE_LISTS, MARKED, UNMARKED

pytestmark = pytest.mark.filterwarnings("ignore::analytic.AnalyticWarning")


@st.composite
def graphs(draw, fewest=1):
    """Directed or not, weighted or not, with isolated nodes and perhaps a self-loop.

    A weighted matrix of two rows, or of up to four with a loop, is also a list of edges.
    """
    n, share = draw(st.integers(fewest, 9)), draw(st.sampled_from([0.5, 0.2, 0.8, 0, 1]))
    graph = gnp_graph(n, share, seed := draw(st.integers(0, 999)), draw(st.booleans()))
    if looped := n > 1 and draw(st.integers(0, 4)) == 4:
        graph.add_edge(seed % n, seed % n)
    if n > (4 if looped else 2) and draw(st.booleans()):
        weights = np.random.default_rng(seed).integers(1, 6, graph.size()).tolist()
        nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
    return graph


def is_same(network, graph):
    found, graph = nx.from_scipy_sparse_array(network.adjacency()), writers.simple(graph)
    return nx.is_isomorphic(found, graph)


def refusal_or_same(path, graph, **options):
    try:
        network = an.read_network(path, simple=True, **options)
    except an.InvalidInput as error:
        return str(error)
    assert is_same(network, graph), path.read_bytes()


def assert_settled(path, graph, format):
    """The format gives the graph, or else one answer to the question of the header does."""
    if refusal := refusal_or_same(path, graph, format=format):
        assert "header=" in refusal
        readings = []
        for header in (True, False):
            with suppress(an.InvalidInput):
                readings.append(an.read_network(path, header, format, simple=True))
        assert any(is_same(network, graph) for network in readings), path.read_bytes()


@pytest.mark.parametrize("name", MARKED)
@given(graph=graphs())
def test_a_marked_format_keeps_every_node_in_its_place(saved, name, graph):
    found = an.read_network(saved(MARKED[name](graph)), simple=True).adjacency().toarray()
    assert np.array_equal(found, nx.to_numpy_array(writers.simple(graph), weight=None))


@pytest.mark.parametrize("name", UNMARKED)
@given(graph=graphs())
def test_a_refusal_names_the_option_that_settles_it(saved, name, graph):
    format, write = UNMARKED[name]
    path = saved(write(graph))
    if (refusal := refusal_or_same(path, graph)) and len(graph) > 2:
        assert "format=" in refusal or "header=" in refusal
        assert_settled(path, graph, format)


@pytest.mark.parametrize("name", EDGE_LISTS)
@given(graph=graphs(2))
def test_an_edge_list(saved, name, graph):
    assume(graph.size())
    path, used = saved(EDGE_LISTS[name](graph)), graph.edge_subgraph(graph.edges)
    if refusal_or_same(path, used):
        assert any(is_same(network, used) for network in advised(path, simple=True))


@pytest.mark.parametrize("name", [*UNMARKED, *EDGE_LISTS])
def test_an_ordinary_graph_raises_no_question(saved, name):
    graph = nx.convert_node_labels_to_integers(nx.florentine_families_graph())
    write = EDGE_LISTS.get(name) or UNMARKED[name][1]
    header = False if name == "networkx, weights" else None  # It begins as pandas' 0,1 does.
    assert is_same(an.read_network(saved(write(graph)), header, simple=True), graph)


@given(st.integers(1, 7), st.integers(2, 7), st.integers(0, 999), st.sampled_from([1, 4]))
def test_a_two_mode_matrix(saved, n, m, seed, most):
    rng = np.random.default_rng(seed)
    table = rng.integers(0, 2, (n, m)) * rng.integers(1, most + 1, (n, m))
    graph = nx.from_numpy_array(np.block([[np.zeros((n, n)), table], [table.T, np.zeros((m, m))]]))
    labelled = pd.DataFrame(table, [f"p{i}" for i in range(n)], [f"e{j}" for j in range(m)])
    if refusal := refusal_or_same(saved(labelled.to_csv()), graph):
        assert re.search("(format|columns|header)=", refusal)
    for content in (labelled.to_csv(), writers.as_npy(table), writers.as_mat({"B": table})):
        assert is_same(an.read_network(saved(content), format="incidence", simple=True), graph)
