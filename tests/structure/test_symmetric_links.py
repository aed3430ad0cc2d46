"""A model is exact where the corners of one kind see their links alike, and only there."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import block_diag
from sympy.abc import a, b, t

import analytic as an
from analytic import Link, Nodes
from analytic import StructuredModel as S

MATRICES = ["adjacency", "laplacian", "normalized_laplacian"]
Z = 0.4 + 2j


def weights(graph):
    return nx.to_numpy_array(graph, dtype=int)


def cycle(*values):
    found = np.zeros((len(values),) * 2, object)
    for i, value in enumerate(values):
        found[i, i - 1] = found[i - 1, i] = value
    return found


def husimi(link, matrix="adjacency", kinds=None, count=2):
    kinds = kinds or [0] * len(link)
    nodes = [Nodes({kind: count}, kinds.count(kind)) for kind in set(kinds)]
    return S(nodes, [Link(kinds, link)], matrix)


def resolvents(link, matrix):
    """At each corner of a link, where two meet at every node, by inverting the whole link.

    Each corner carries another link, seen from the same corner. If the results agree, then so do
    those of every other way to join the links, and they are the true G.
    """
    link = np.array(link, float)
    strengths = link.sum(axis=1)
    own = link if matrix == "adjacency" else np.diag(strengths) - link
    scale = 2 * strengths if matrix == "normalized_laplacian" else np.ones(len(link))
    sigma = np.zeros(len(link))
    for _ in range(300):
        full = np.diag(np.linalg.inv(np.diag(Z * scale - sigma) - own))
        sigma = Z * scale - sigma - 1 / full
    return scale * full


ALIKE = [
    *(cycle(*[1] * n) for n in (4, 5, 6, 9)),
    cycle(1, 2, 1, 2, 1, 2),
    weights(nx.petersen_graph()),
    weights(nx.cubical_graph()),
    weights(nx.circular_ladder_graph(3)),
]
UNLIKE = [
    weights(nx.path_graph(3)),
    weights(nx.frucht_graph()),
    block_diag(cycle(1, 1, 1), cycle(1, 1, 1, 1)),
    cycle(1, 1, 2, 2),
]


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize("link", ALIKE)
def test_a_vertex_transitive_link_is_exact_however_it_is_numbered(link, matrix):
    order = np.random.default_rng(1).permutation(len(link))
    for model in (husimi(link, matrix), husimi(link[order][:, order], matrix)):
        assert model.exact
        assert resolvents(link, matrix) == pytest.approx(model.cauchy_transform(Z), abs=1e-12)


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize("link", UNLIKE)
def test_corners_with_different_resolvents_are_not(link, matrix):
    assert np.ptp(abs(resolvents(link, matrix))) > 1e-6 and not husimi(link, matrix).exact


@settings(max_examples=60, derandomize=True)
@given(st.lists(st.sampled_from([1, 1, -1, 2]), min_size=3, max_size=6))
def test_a_cycle_with_signs_is_exact_just_where_its_resolvents_agree(values):
    link = cycle(*values)
    found = resolvents(link, "adjacency")
    assert husimi(link).exact == (abs(found - found[0]).max() < 1e-12)


@pytest.mark.parametrize("w", [1, 2])
def test_bands_where_the_walks_to_a_corner_cancel(w):
    """This link squares to 1 + w**2, so it acts as one edge."""
    model, edge = husimi(cycle(1, w, -1, w), count=3), (8 * (1 + w * w)) ** 0.5
    assert model.exact and model.bands() == [pytest.approx((-edge, edge), rel=1e-15)]


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize(
    ("graph", "kinds"),
    [
        (nx.path_graph(5), [0, 1, 2, 1, 0]),
        (nx.wheel_graph(6), [0, 1, 1, 1, 1, 1]),
        (nx.cycle_graph(5), [0, 0, 0, 1, 1]),  # No symmetry keeps these kinds, but they are alike.
    ],
)
def test_partly_symmetric_links(graph, kinds, matrix):
    model, expected = husimi(weights(graph), matrix, kinds), resolvents(weights(graph), matrix)
    assert model.exact and model.cauchy_transform(Z) == pytest.approx(expected.mean(), abs=1e-12)


def test_a_symmetry_must_keep_the_nodes_too():
    nodes = [Nodes({0: 2}, 3), Nodes({1: 2}, 2, energy=1)]
    assert not S(nodes, [Link([0, 0, 0, 1, 1], cycle(*[1] * 5))]).exact


def test_two_links_are_alike_if_they_differ_only_in_their_numbering():
    square, order = cycle(1, 2, 1, 2), [0, 2, 1, 3]
    for other, exact in (square[order][:, order], True), (cycle(1, 3, 1, 3), False):
        assert S([Nodes({0: 2})], [Link([0] * 4, square), Link([0] * 4, other)]).exact is exact


@pytest.mark.parametrize("matrix", MATRICES)
def test_symbols(matrix):
    assert husimi(cycle(a, b, a, b), matrix, count=t).exact
    assert not husimi(cycle(a, a, b, b), matrix, count=t).exact


@pytest.mark.parametrize("n", [4, 5])
def test_the_moments_count_the_closed_walks_of_a_husimi_graph(n):
    graph, rim = nx.empty_graph(1), [0, 0]
    for _ in range(3):
        first = len(graph)
        for node in rim:
            nx.add_cycle(graph, [node, *range(len(graph), len(graph) + n - 1)])
        rim = range(first, len(graph))
    walks = [np.linalg.matrix_power(weights(graph), r)[0, 0] for r in range(8)]
    true = an.Ensemble(husimi(cycle(*[1] * n)))
    assert [true.moment(r) for r in range(8)] == walks


@pytest.mark.parametrize("n", [4, 5])
def test_everything_follows_for_a_husimi_graph(n):
    model = husimi(cycle(*[1] * n))
    derivation, form = an.derive(model, digits=15), model.closed_form()
    assert derivation.ok and str(derivation).startswith("True spectrum")
    assert an.verify(model, 15).ok and model.isolated_eigenvalues() == [4]
    (x,) = form.density.free_symbols
    assert float(form.density.subs(x, 1)) == pytest.approx(an.Ensemble(model).density(1, 0))
