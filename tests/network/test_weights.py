"""How a network takes weights and energies, and gives them back."""

import pickle
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import sympy
from scipy import sparse

import analytic as an
from analytic.network.construction.edge_list import EdgeList

ROWS = [(0, 1, 2.0), (1, 2, -0.5)]
WHOLE = np.array([[1, 2, 0], [2, 0, -0.5], [0, -0.5, 3]])
S = an.StructuredModel


def path(weight="weight", energy="energy"):
    graph = nx.Graph((u, v, {weight: w}) for u, v, w in ROWS)
    nx.set_node_attributes(graph, dict(enumerate(WHOLE.diagonal())), energy)
    return graph


@pytest.mark.parametrize(
    ("graph", "weight", "energy"),
    [
        (ROWS, True, [1, 0, 3]),
        (np.array(ROWS), True, {2: 3, 1: 0, 0: 1}),
        (sparse.csr_array(WHOLE), True, True),
        (path(), True, True),
        (path("w", "e"), "w", "e"),
        (
            EdgeList(
                range(3),
                [2, 0] * np.ones(2, int),
                np.ones(2, int),
                weights=np.array([-0.5, 2]),
                energies=WHOLE.diagonal(),
            ),
            None,
            None,
        ),
    ],
)
def test_every_form_gives_the_same_network(graph, weight, energy):
    network = an.Network(graph, weight=weight, energy=energy)
    assert repr(network) == "<Network of 3 nodes and 2 edges, weighted, with energies>"
    again = an.Network(network.to_networkx(), weight=True, energy=True)
    for found in (network, again, pickle.loads(pickle.dumps(network))):
        assert (found.edges(), found.energies.tolist()) == (ROWS, [1, 0, 3])
        assert found.adjacency().toarray().tolist() == (WHOLE - np.diag([1, 0, 3])).tolist()
        assert found.eigenvalues() == pytest.approx(np.linalg.eigvalsh(WHOLE))


def test_classes_and_isolated_nodes_reach_networkx():
    edges = EdgeList("abc", np.array([0]), np.array([1]), classes=np.array([1, 0, 1]))
    graph = an.Network(edges).to_networkx()
    assert dict(graph.nodes(data="class")) == {"a": 1, "b": 0, "c": 1}
    assert list(graph.edges(data=True)) == [("a", "b", {})]


def test_les_miserables_agrees_with_networkx():
    graph = nx.les_miserables_graph()
    network = an.Network(graph, weight="weight")
    assert round(network.eigenvalues()[-1], 3) == 65.026
    for name in ("laplacian", "normalized_laplacian"):
        expected = getattr(nx, f"{name}_spectrum")(graph)
        assert network.with_matrix(name).eigenvalues() == pytest.approx(expected, abs=1e-11)
    with pytest.warns(an.AnalyticWarning, match="ignored edge weights"):
        plain = an.Network(graph, simple=True)
    assert (plain.weighted, plain.energies, plain.classes) == (False, None, None)
    assert round(plain.eigenvalues()[-1], 1) == 12.0


@pytest.mark.parametrize(
    ("rows", "weights", "note"),
    [
        ([(0, 1, 2), (1, 0, 2), (2, 1, 3), (1, 2, 3)], [2, 3], "counted once"),
        ([(0, 1, 0.3), (1, 0, 0.1 + 0.2)], [0.3], "counted once"),
        ([(0, 1, 2), (1, 0, 2), (1, 2, 3)], [4, 3], "added the weights of 1 repeated edge$"),
        ([(0, 1, 2), (1, 0, 2), (2, 1, 3), (1, 2, 4)], [4, 7], "added the weights of 2"),
        ([(0, 1, 2), (0, 1, 2)], [4], "added"),
        ([(0, 1, 0.1), (0, 1, 0.2), (1, 0, -0.3)], [0], "added"),
        ([(0, 0, 5), (0, 1, 2)], [2], "dropped 1 self-loop"),
        ([(0, 0, 5)], [], "dropped 1 self-loop"),
    ],
)
def test_repeats_and_self_loops_in_a_simple_graph(rows, weights, note):
    with pytest.warns(an.AnalyticWarning, match=note):
        network = an.Network(rows, weight=True, simple=True)
    assert [w for *_, w in network.edges()] == weights
    assert network.energies is None


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        *[
            ([("a", "b", 1), ("b", "c", bad)], {"weight": True}, r"edge \('b', 'c'\)")
            for bad in (None, "heavy", np.nan, np.inf, 1j, True, 1e61, 10**400, sympy.Symbol("w"))
        ],
        (np.array([[5, 7, np.nan]]), {"weight": True}, r"edge \(5, 7\)"),
        (sparse.csr_array([[0, np.inf], [np.inf, 0]]), {"weight": True}, "infinity"),
        (sparse.csr_array([[0, 1j], [-1j, 0]]), {"weight": True}, "complex"),
        (sparse.csr_array([[0, 2**53 + 1], [0, 0]]), {"weight": True}, "would round"),
        (ROWS, {}, "needs weight=True"),
        ([(0, 1, 1e-70)], {"weight": True}, "rescale"),
        ([(0, 1)], {"weight": True}, r"edge \(0, 1\) is not two nodes and a weight"),
        (nx.path_graph(2), {"weight": True}, r"edge \(0, 1\) has no attribute 'weight'"),
        (nx.path_graph(2), {"energy": "e"}, "node 0 has no attribute 'e'"),
        (ROWS, {"weight": "w"}, "weight=True"),
        (ROWS, {"weight": 3}, "weight is 3"),
        ([(0, 1)], {"energy": True}, "no energies"),
        ([(0, 1)], {"energy": [1]}, "each of the 2 nodes"),
        ([(0, 1)], {"energy": np.eye(2)}, "each of the 2 nodes"),
        ([(0, 1)], {"energy": {0: 1}}, "node 1 is missing"),
        ([(0, 1)], {"energy": {0: 1, 1: 1, 2: 1}}, "names 2"),
        ([(0, 1)], {"energy": [0, np.nan]}, "node 1 is invalid"),
    ],
)
def test_bad_values_are_refused_by_name(graph, options, message):
    with pytest.raises(an.InvalidInput, match=message):
        an.Network(graph, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [({}, r"\(1, 2\) has the weight -0.5.*no negative"), ({"energy": True}, "node 0.*no energies")],
)
def test_the_normalised_laplacian_refuses_what_it_cannot_hold(options, message):
    with pytest.raises(an.InvalidInput, match=message):
        an.Network(path(), "normalized_laplacian", weight=True, **options)
    with pytest.raises(an.InvalidInput, match=message):
        an.Network(path(), weight=True, **options).with_matrix("normalized_laplacian")


def test_a_cover_keeps_exact_values():
    network = an.Network([(0, 1, Fraction(1, 3)), (1, 2, 0.1)], weight=True, energy=[0, "1/7", 0])
    model = S.cover(network, weight=True, energy=True)
    assert [group.energy for group in model.nodes] == [0, sympy.Rational(1, 7), 0]
    assert model.moment(2) == (2 * (Fraction(1, 9) + Fraction(1, 100)) + Fraction(1, 49)) / 3
    assert S.cover(path(), True, True) == S.cover(path(), "weight", "energy")
    with pytest.raises(an.InvalidInput, match="no weight"):
        S.cover(an.Network([(0, 1)]), weight=True)
