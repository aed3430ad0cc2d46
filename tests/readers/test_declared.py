"""By default a file gives the matrix that it declares, which NetworkX and SciPy wrote into it."""

import json

import networkx as nx
import numpy as np
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import analytic as an
from tests.helpers import any_graphs
from tests.readers import writers
from tests.readers.test_weights import gexf, gml

pytestmark = pytest.mark.filterwarnings("ignore::analytic.AnalyticWarning")


def matrix(graph):
    return nx.to_scipy_sparse_array(graph, format="coo", dtype=float)


WRITERS = {
    **{
        name: writers.MARKED[name]
        for name in ("gml", "graphml", "gexf", "pajek", "node-link", "adjacency data", "cytoscape")
    },
    "mtx": lambda g: writers.written(lambda s: scipy.io.mmwrite(s, matrix(g))),
    "mtx, general": lambda g: writers.written(
        lambda s: scipy.io.mmwrite(s, matrix(g), symmetry="general")
    ),
    "npz": lambda g: writers.written(lambda s: sparse.save_npz(s, matrix(g))),
    "mat": lambda g: writers.as_mat({"A": matrix(g).tocsc()}),
    "pandas": lambda g: nx.to_pandas_adjacency(writers.named(g)).to_csv(),
    "pandas, json": lambda g: nx.to_pandas_adjacency(g).to_json(),
    "dl": lambda g: f"dl n={len(g)}\ndata:\n" + writers.as_csv(matrix(g).toarray(), delimiter=" "),
}


@pytest.mark.parametrize("name", WRITERS)
@settings(max_examples=settings.default.max_examples // 2)
@given(graph=any_graphs(fewest=2))
def test_the_matrix_is_that_of_the_graph_or_it_is_refused(saved, name, graph):
    path, expected = saved(WRITERS[name](graph)), nx.to_numpy_array(graph)
    if np.array_equal(expected, expected.T):
        assert np.array_equal(an.read_network(path).adjacency().toarray(), expected)
    else:
        with pytest.raises(an.InvalidInput, match="not symmetric.*simple=True"):
            an.read_network(path)


MTX = "%%MatrixMarket matrix coordinate"


@pytest.mark.parametrize(
    ("content", "weights"),
    [
        *[(f"from,to,{name}\na,b,5\na,c,7\n", [5, 7]) for name in ("weight", "Weight", "WEIGHT")],
        ("time;Weight;source;target\n9;0,5;a;b\n9;7;a;c\n", [0.5, 7]),
        ("# source target weight\n1 2 5\n1 3 7\n", [5, 7]),
        ("from,to,weight\na,b,5\nb,a,5\na,b,5\na,c,7\n", [5, 7]),
        ("from,to,weight\na,b,1\na,c,1\n", None),
        ("from,to,cost\na,b,5\na,c,7\n", None),
        ("1 2\n2 1\n1 3\n1 2\n", None),
        ("1 2 {'weight': 5}\n1 3 {}\n", [5, 1]),
        ("% sym positive\n1 2\n1 2\n1 3 7\n", [2, 7]),
        ("% sym signed\n1 2 -1\n1 3 1\n", [-1, 1]),
        ("% sym unweighted\n1 2 1 99\n1 3 1 98\n", None),
        ("% asym posweighted\n1 2 5\n2 1 5\n1 3 7\n3 1 7\n", [5, 7]),
        ("3 2 1\n2 5 3 7\n1 5\n1 7\n", [5, 7]),
        ("p sp 3 4\na 1 2 5\na 2 1 5\na 1 3 7\na 3 1 7\n", [5, 7]),
        ("p edge 3 2\ne 1 2 0.5\ne 1 3\n", [0.5, 1]),
        ("# a\nb 5\nc\n# b\n", [5, 1]),
        ("# GMT Mon Jan 1\na 2\nb {'weight': 5}\nc {}\nb 0\nc 0\n", [5, 1]),
        ("*Vertices 3\n*Edges\n1 2 2\n2 1 3\n*Arcs\n1 3 7\n3 1 7\n", [5, 7]),
        ("*Vertices 3\n*Edgeslist\n1 2 3\n2 1\n3 1\n", None),
        (f"{MTX} real symmetric\n3 3 3\n2 1 2\n2 1 3\n3 1 7\n", [5, 7]),
        (f"{MTX} real symmetric\n3 3 3\n2 1 5\n1 2 5\n3 1 7\n", [5, 7]),
        (gml("Weight 5", ""), [5, 1]),
        (gml("value 5", "value 7"), None),
        (gexf("", 'weight="5" type="mutual"', ""), [5, 1]),
        (json.dumps([[1, 2, {"weight": 5}], [1, 3, {}]]), [5, 1]),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_what_declares_a_weight(saved, content, weights):
    network = an.read_network(path := saved(content))
    assert [w for edge in network.edges() for w in edge[2:]] == (weights or [])
    assert network.n_edges == 2
    simple = an.read_network(path, simple=True)
    assert [edge[:2] for edge in network.edges()] == simple.edges()
    assert "ignored edge weights" not in an.read_network(path, weight=False).notes


@pytest.mark.parametrize(
    "content",
    [
        "# Directed graph\n1 2\n2 3\n3 1\n",
        "% asym unweighted\n1 2\n2 3\n3 1\n",
        "Source,Target,Type\n1,2,Undirected\n2,3,Directed\n3,1,Undirected\n",
        "*Vertices 3\n*Edges\n1 2\n2 3\n*Arcs\n3 1\n",
        "p sp 3 3\na 1 2 1\na 2 3 1\na 3 1 1\n",
        f"{MTX} pattern general\n3 3 3\n2 1\n3 1\n3 2\n",
        "from,to,weight\n1,2,5\n2,3,1\n3,1,1\n2,1,6\n",
        json.dumps(nx.to_dict_of_dicts(nx.cycle_graph(3, nx.DiGraph))),
        "&BP_",
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_one_way_edges_and_unequal_repeats_are_refused_and_the_remedy_works(saved, content):
    with pytest.raises(an.InvalidInput, match=r"simple=True \(--simple\)"):
        an.read_network(path := saved(content))
    assert an.read_network(path, simple=True).eigenvalues() == pytest.approx([-1, -1, 2])


@given(st.integers(0, 99), st.sampled_from(["float32", "float64"]))
def test_a_saved_matrix_is_symmetric_in_its_own_precision(saved, seed, dtype):
    data = np.random.default_rng(seed).normal(size=(6, 40)).astype(dtype)
    inverse = np.linalg.inv(data @ data.T)
    inverse[0, 1] = np.nextafter(inverse[1, 0], 1)
    found = an.read_network(saved(writers.as_npy(inverse))).eigenvalues()
    assert found == pytest.approx(np.linalg.eigvalsh(inverse), rel=1e-5)


def test_a_header_is_refused_where_there_is_none(saved):
    with pytest.raises(an.InvalidInput, match="GML has no row of column names"):
        an.read_network(saved(gml("", "")), header=True)
