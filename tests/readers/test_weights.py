"""Weights come back as they were written, and a doubtful or damaged one is never taken."""

import gzip
import io
import json

import networkx as nx
import numpy as np
import pytest
import scipy.io
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import sparse

import analytic as an
from analytic.readers import weights
from tests.graphs import gnp_graph
from tests.readers import writers
from tests.readers.writers import by_json, by_networkx, written

pytestmark = pytest.mark.filterwarnings("ignore::analytic.AnalyticWarning")


def array(graph):
    return nx.to_numpy_array(graph, sorted(graph))


def triples(graph):
    return [list(edge) for edge in graph.edges(data="weight")]


def as_metis(graph):
    rows = ["".join(f"{v + 1} {w} " for v, w in enumerate(row) if w) for row in expected(graph)]
    return f"{len(graph)} {np.count_nonzero(expected(graph)) // 2} 1\n" + "\n".join(rows) + "\n"


def by_mmwrite(convert):
    return lambda graph: written(lambda stream: scipy.io.mmwrite(stream, convert(array(graph))))


#: Each writer, with any format that a small file needs.
WRITERS = {
    "edge data": ("edgelist", by_networkx(nx.write_edgelist)),
    "edge data, commas": ("edgelist", by_networkx(nx.write_edgelist, delimiter=",")),
    "edges": ("edgelist", by_networkx(nx.write_weighted_edgelist)),
    "edges, names": (None, lambda g: nx.to_pandas_edgelist(writers.named(g)).to_csv()),
    "edges, semicolons": (None, lambda g: nx.to_pandas_edgelist(g).to_csv(sep=";", decimal=",")),
    "xlsx": (None, lambda g: writers.as_workbook(edges=[["from", "to", "w"], *triples(g)])),
    "npy, edges": ("edgelist", lambda g: writers.as_npy(np.array(triples(g)))),
    "json, edges": ("edgelist", by_json(triples)),
    "json, edge data": (None, by_json(lambda g: list(g.edges(data=True)))),
    **{
        name: (None, writers.MARKED[name])
        for name in ("gml", "graphml", "gexf", "pajek", "zip", "node-link", "adjacency data")
        + ("cytoscape", "dict of dicts")
    },
    "metis": ("metis", as_metis),
    "mtx": (None, by_mmwrite(sparse.coo_array)),
    "mtx, dense": (None, by_mmwrite(np.asarray)),
    "npz": (None, lambda g: written(lambda s: sparse.save_npz(s, sparse.csr_array(array(g))))),
    "mat": (None, lambda g: writers.as_mat({"A": sparse.csc_array(array(g))})),
    "savetxt": ("matrix", writers.by_savetxt(array)),
    "pandas": ("matrix", lambda g: nx.to_pandas_adjacency(writers.named(g)).to_csv()),
    "pandas, json": (None, lambda g: nx.to_pandas_adjacency(g).to_json()),
}


@st.composite
def graphs(draw):
    """Undirected, directed, or directed with every edge both ways. No node is isolated."""
    n, seed, kind = draw(st.integers(3, 8)), draw(st.integers(0, 999)), draw(st.integers(0, 2))
    graph = gnp_graph(n, 0.4, seed, directed=kind == 1)
    nx.add_path(graph, range(n))
    values = np.random.default_rng(seed).choice([-2, 0.25, 1, 3, 17.5], graph.size()).tolist()
    nx.set_edge_attributes(graph, dict(zip(graph.edges, values, strict=True)), "weight")
    return graph.to_directed() if kind == 2 else graph


def expected(graph):
    matrix = array(graph)
    return matrix if (matrix == matrix.T).all() else matrix + matrix.T


def check_round_trip(saved, name, graph):
    format, write = WRITERS[name]
    network = an.read_network(saved(write(graph)), format=format, weight=True, simple=True)
    order = np.argsort(list(map(str, network.nodes)))
    assert np.array_equal(network.adjacency().toarray()[np.ix_(order, order)], expected(graph))


@pytest.mark.parametrize("name", WRITERS)
def test_each_writer(saved, name):
    graph = nx.Graph([(0, 1, {"weight": 2.5}), (1, 2, {"weight": -3}), (2, 3, {"weight": 1})])
    check_round_trip(saved, name, graph)
    check_round_trip(saved, name, graph.to_directed())


@pytest.mark.slow
@pytest.mark.parametrize("name", WRITERS)
@given(graph=graphs())
def test_no_weight_is_doubled_or_halved(saved, name, graph):
    check_round_trip(saved, name, graph)


@settings(max_examples=10)
@given(st.integers(2, 5), st.integers(2, 5), st.integers(0, 999))
def test_a_two_mode_matrix(saved, n, m, seed):
    table = np.random.default_rng(seed).integers(-3, 4, (n, m)) / 2
    assume(table.any())
    scipy.io.mmwrite(stream := io.BytesIO(), sparse.coo_array(table))
    for content in (writers.as_csv(table), writers.as_npy(table), stream.getvalue()):
        network = an.read_network(saved(content), False, "incidence", weight=True)
        assert np.array_equal(network.adjacency().toarray()[:n, n:], table)


NODES = '<node id="a"/><node id="b"/><node id="c"/>'


def graphml(keys, *data):
    edges = "".join(
        f'<edge source="a" target="{v}">{d}</edge>\n' for v, d in zip("bc", data, strict=True)
    )
    return f"<graphml>{keys}<graph>{NODES}\n{edges}</graph></graphml>"


def gexf(meta, *more):
    edges = "".join(
        f'<edge source="a" target="{v}" {x}/>\n' for v, x in zip("bc", more, strict=True)
    )
    return f"<gexf>{meta}<graph>{NODES}\n{edges}</graph></gexf>"


def gml(*more):
    edges = "".join(f"edge [ source 0 target {v} {x} ]\n" for v, x in enumerate(more, 1))
    return f"graph [ node [ id 0 ] node [ id 1 ] node [ id 2 ]\n{edges}]"


KEY = '<key id="d0" for="edge" attr.name="weight">{}</key><key id="weight" for="node"/>'
DATA = '<data key="d0">{}</data>'


@pytest.mark.parametrize(
    ("content", "options", "values", "note"),
    [
        ("1 2 5\n1 3 .5\n", {}, [5, 0.5], ""),
        ("1 2 0,125\n1 3 1,500\n", {}, [0.125, 1.5], ""),
        ("1 2 5 6\n1 3 7 8\n", {"weight": 4, "columns": (1, 2)}, [6, 8], ""),
        ("5 1 2\n7 1 3\n", {"columns": (2, 3)}, [5, 7], ""),
        ("1 1 5\n1 2 7\n", {"bipartite": True}, [5, 7], ""),
        ("% sym posweighted\n% 2 3 3\n1 2 5\n1 3 7\n", {}, [5, 7], ""),
        ("% bip weighted\n1 1 5 9\n1 2 7 9\n", {}, [5, 7], "but the weights"),
        ("# FromNodeId ToNodeId Sign\n1 2 -1\n1 3 1\n", {}, [-1, 1], ""),
        ("id,source,target,time,Weight\n0,a,b,9,5\n1,a,c,9,7\n", {}, [5, 7], "but the weights"),
        ("source,target,km\na,b,5\na,c,7\n", {}, [5, 7], "took 'km'"),
        ("source,target,x,y\na,b,5,6\na,c,7,8\n", {"weight": "Y"}, [6, 8], "but the weights"),
        ("source,target,x,y\na,b,5,6\na,c,7,8\n", {"weight": 3}, [5, 7], "but the weights"),
        ('"from" "to" "weight"\n"1" "a" "b" 5\n"2" "a" "c" 7\n', {}, [5, 7], "but the weights"),
        ("weight,from,to,\n5,a,b,0\n7,a,c,1\n", {}, [5, 7], "took 'weight'"),
        ("from,to,weight\n1,2,5\nfrom,to,weight\n1,3,7\n", {}, [5, 7], ""),
        (
            gzip.compress(b"1 2 5\n2 1 1\n1 3 7\n", mtime=0),
            {"simple": True},
            [6, 7],
            "added the weights",
        ),
        (gml("value 5 id 1", "value 7 id 2"), {}, [5, 7], ""),
        (gml("weight 5 sign -1", "weight 7 sign 1"), {}, [5, 7], "took 'weight'"),
        (gml("weight 5 sign -1", "weight 7 sign 1"), {"weight": "sign"}, [-1, 1], ""),
        (graphml(KEY.format("<default>4</default>"), DATA.format(" 5 "), ""), {}, [5, 4], ""),
        (gexf("", 'weight="5"', ""), {}, [5, 1], ""),
        ("*Vertices 3\n*Edges\n1 2 5\n1 3 c Blue", {}, [5, 1], ""),
        ("*Vertices 3\n*Matrix\n0 5 0\n5 0 0\n0 0 0\n*Edges\n1 3 7", {}, [5, 7], ""),
        ("3 2 11\n9 2 5 3 7\n9 1 5\n9 1 7\n", {}, [5, 7], ""),
        ('[["a", "b", 5], ["a", "c", 7]]', {}, [5, 7], ""),
        ('[{"u": 1, "v": 2, "x": 5}]', {"columns": "u,v", "weight": "x"}, [5], ""),
        (writers.as_npy(np.array([[1, 2, 5], [1, 3, 7]])), {}, [5, 7], ""),
    ],
)
def test_which_numbers_are_the_weights(saved, content, options, values, note):
    network = an.read_network(saved(content), **{"weight": True} | options)
    said = ", ".join(network.notes)
    assert [w for *_, w in network.edges()] == values
    assert note in said and bool(note) == bool(said)


@pytest.mark.parametrize("bad", ["", "heavy", "NaN", "inf", "1e999", "1,200"])
@pytest.mark.parametrize(
    "form",
    [
        "0 1 5\n1 2 5\n1 3 {}\n4 5 6\n",
        "source;target;weight\na;b;5\na;c;{}\n",
        "0 1 {{'weight': 5}}\n1 2 {{'weight': 5}}\n1 3 {{'weight': '{}'}}\n",
        "*Vertices 3\n*Edges\n1 2 {}?\n1 3 5\n",
        "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 {}\n3 1 5\n",
        gml("weight 5", 'weight "{}"'),
        '[\n{{"from": "{{", "to": 2, "w": 5, "x": {{}}}},\n{{"from": 1, "to": 3,\n"w": "{}"}}]',
        graphml(KEY.format(""), DATA.format(5), DATA),
        gexf("", 'weight="5"', 'weight="{}"'),
    ],
)
def test_a_bad_weight_is_an_error_with_its_line(saved, form, bad):
    with pytest.raises(an.InvalidInput, match="line 3: "):
        an.read_network(saved(form.format(bad)), weight=True)


@pytest.mark.parametrize(
    ("content", "weight", "message"),
    [
        ("1 2\n2 3\n", True, "no weights; leave out weight="),
        ("source,target,time\na,b,5\n", True, "'time' may hold times"),
        ("source,target,weight\na,b,5,5\nb,c,7,25\n", True, "may each"),
        ("1 2 .5 .7\n1 3 8\n2 3 .5 .7\n", 3, "line 2: .* may be missing"),
        ("from to x\n1 2 5\n1 3 7\n", 2, "holds an end"),
        ("1 2 .5\n1 3 .7\n", 4, "line 1: .* missing"),
        ("1 2 5\n1 3 7\n", 0, "counted from 1"),
        ("source,target,cost\na,b,5\n", "price", "the edges have 'cost'"),
        ("1;2;1.200\n1;3;25\n", True, "line 1: .*thousands"),
        ("1 2 1.200\n1 3 2,5\n", True, "line 1: .*thousands"),
        (";a;b\na;0;1,200\nb;1,200;0\n", True, "line 2: .*thousands"),
        (",a,b\na,0,2\nb,2,0\n", "a", "give weight=True"),
        ("% sym dynamic\n1 2 +1 5\n1 2 -1 6\n", 3, "dynamic KONECT"),
        (gml("weight 5", ""), True, "line 3: .* missing"),
        (gml("weight 5", "weight 5 weight 6"), True, "line 3: .*'5 and 6'"),
        (gml("x 1 y 2", "x 1 y 2"), True, "'x', 'y' may each"),
        ("3 2\n2 3\n1\n1\n", True, "announces no weights"),
        ("3 2 1\n2 5 3 7\n1 x\n1 7\n", True, "line 3: .*'x'"),
        ("3 2 1\n2 5 3 7\n1 6\n1 7\n", True, "one weight from both ends"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n2 1\n", True, "pattern"),
        ("%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 5\n", True, "skew"),
        (json.dumps({"links": [[1, 2, 5], [1, 3, True]]}), True, "edge 2 is 'True'"),
        ('{"a": ["b"], "b": ["a"]}', True, "no weights"),
        (writers.as_npy(np.array([[1, 2, 5], [1, 3, np.nan]])), True, "edge 2 is 'nan'"),
        (writers.as_npy(1j * (1 - np.eye(4))), True, "real"),
    ],
)
def test_what_is_refused(saved, content, weight, message):
    with pytest.raises(an.InvalidInput, match=message):
        an.read_network(saved(content), weight=weight)


@pytest.mark.parametrize("name", ["graph6", "sif", "adjlist", "multiline"])
def test_a_file_without_weights_says_so(saved, name):
    write = writers.MARKED.get(name) or writers.UNMARKED[name][1]
    with pytest.raises(an.InvalidInput, match="no weights.*leave out weight="):
        an.read_network(saved(write(nx.petersen_graph())), weight=True)


@pytest.mark.parametrize("row", ["{} {} {}\n", "n{},n{},{}\n"])
def test_plain_rows_are_read_in_bulk(saved, monkeypatch, row):
    monkeypatch.delattr(weights, "numbers")
    path = saved("".join(row.format(i, i + 1, i / 8) for i in range(600)))
    assert [w for *_, w in an.read_network(path, weight=True).edges()] == [
        i / 8 for i in range(600)
    ]
