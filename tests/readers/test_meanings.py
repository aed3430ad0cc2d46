"""What the columns of a file mean: two kinds of node, weights, layers, totals and remarks."""

import json
import struct

import networkx as nx
import numpy as np
import pytest

import analytic as an
from tests.readers.samples import DEGREES, NETWORKS, matrix, rows

pytestmark = pytest.mark.filterwarnings("ignore::analytic.AnalyticWarning")

RATINGS = [(1, 2), (1, 3), (2, 3)]


def said(network):
    return ", ".join(network.notes)


@pytest.mark.parametrize(
    "content",
    [
        "userId,movieId\n" + rows("{},{}", RATINGS),
        rows("{}::{}::4.5", RATINGS),
        "rating,userId,movieId\n" + rows("5,{},{}", RATINGS),
        "% bip\n" + rows("{} {}", RATINGS),
        "1 1\n1 2\n2 2\n",
        "from,to\nAnn,Ann\nAnn,Bo\nBo,Bo\n",
        json.dumps(RATINGS),
        json.dumps([{"source": u, "target": v} for u, v in RATINGS]),
        ",a,b\na,1,1\nb,0,1\n",
        "%%MatrixMarket matrix coordinate pattern general\n2 2 3\n1 1\n1 2\n2 2\n",
    ],
)
def test_two_kinds_of_node_stay_apart(saved, content):
    network = an.read_network(saved(content), bipartite=True)
    assert network.degrees().tolist() == [2, 1, 1, 2]
    assert "bipartite" not in said(network)


@pytest.mark.parametrize("name", ["gml", "pajek", "dimacs"])
def test_declared_nodes_are_not_split(saved, name):
    with pytest.raises(an.InvalidInput, match="bipartite=True.*leave it out"):
        an.read_network(saved(NETWORKS[name]), bipartite=True)


@pytest.mark.parametrize(
    ("content", "suggested"),
    [
        ("# user item\n1 2\n1 3\n2 3\n", True),
        ("1 1\n1 2\n2 3\n", True),
        ("userId,movieId\n1,7\n1,8\n2,8\n", False),
        ("user1,user2\n1,2\n1,3\n2,3\n", False),
        ("citing,cited\n1,2\n1,3\n2,3\n", False),
        ("source,target\n1,1\n1,3\n2,3\n", False),
    ],
)
def test_bipartite_is_suggested_where_it_may_matter(saved, content, suggested):
    assert ("bipartite=True" in said(an.read_network(saved(content)))) == suggested


WRITERS = {
    "edges": nx.generate_edgelist,
    "multiline": lambda graph: ["# GMT x\n# ", *nx.generate_multiline_adjlist(graph)],
    "gml": nx.generate_gml,
    "graphml": nx.generate_graphml,
    "gexf": nx.generate_gexf,
    "json": lambda graph: [json.dumps(nx.adjacency_data(graph))],
    "dicts": lambda graph: [json.dumps(nx.to_dict_of_dicts(graph))],
    "graph": None,
}


@pytest.mark.parametrize("form", WRITERS)
@pytest.mark.parametrize(
    ("key", "value", "note"),
    [
        ("weight", 7, "ignored edge weights"),
        ("value", 0.5, "ignored edge weights"),
        ("sign", -1, "ignored the edge attribute 'sign'"),
        ("kind", "road", ""),
    ],
)
def test_no_weight_vanishes_in_silence(saved, form, key, value, note):
    graph = nx.path_graph(5)
    nx.set_edge_attributes(graph, value, key)
    nx.set_node_attributes(graph, 3, "size")
    write = WRITERS[form]
    read, source = (
        (an.read_network, saved("\n".join(write(graph)))) if write else (an.Network, graph)
    )
    assert said(read(source, simple=True)) == note
    network = read(source)
    assert (network.n_edges, network.weighted) == (4, key == "weight")
    assert said(network) == ("" if network.weighted else note)


@pytest.mark.parametrize(
    "header", ["degree,count", "# k,p", "Grad,Anzahl", "count,degree", "node,degree"]
)
def test_degrees_are_no_network(saved, header):
    path = saved(f"{header}\n1,40\n2,25\n3,12\n4,5\n")
    with pytest.raises(an.InvalidInput, match="read_degrees.*--degrees"):
        an.read_network(path)
    assert an.read_network(path, format="edgelist").n_edges == 4


LABELLED = matrix(",", "abcde").splitlines()


def beside(cells):
    return "".join(f"{row},{cell}\n" for row, cell in zip(LABELLED, cells, strict=True))


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("name,a,b,c,d,e\n" + matrix(",", "abcde") + "Total,2,2,3,2,1\n", "left out 'Total'"),
        (",a,b,c,d,e,Sum\n" + beside("22321"), "left out 'Sum'"),
        (",a,b,c,d,e,Remarks\n" + beside(["", "new", "a hub", "", "3"]), "left out 'Remarks'"),
        (",a,b,c,d,e,Remarks\n" + beside([""] * 5), "left out 'Remarks'"),
        ("a,b,c,d,e,name\n" + "".join(f"{row[2:]},{row[0]}\n" for row in LABELLED), ""),
        (matrix(",", "abcde") + ",a,b,c,d,e\n", ""),
        (
            "*Vertices 5\n*Matrix\n" + matrix(" ").replace("\n", " 0\n"),
            "left out the zeros beyond column 5",
        ),
    ],
)
def test_what_stands_beside_a_matrix_is_no_node(saved, content, note):
    network = an.read_network(saved(content))
    assert (network.degrees().tolist(), said(network)) == ([2, 2, 3, 2, 1], note)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("*Vertices 3\n*Matrix\n0 1 1 1\n1 0 0 0\n1 0 0 5\n", None),
        ("*Vertices 3\n*Matrix\n1 0 1 0\n2 1 0 0\n3 0 0 0\n", None),
        ("0,1,1,a\n1,0,0,b\n1,0,0,c\n", "matrix"),
        ("x,a,b,c,Remarks\na,0,about 1,1,hub\nb,1,0,0,\nc,1,0,0,\nTotal,2,1,1,\n", None),
    ],
)
def test_an_odd_matrix_is_not_called_damaged(saved, content, name):
    with pytest.raises(an.InvalidInput, match="load it in Python") as caught:
        an.read_network(saved(content), format=name)
    assert "damaged" not in str(caught.value)


def test_double_colons_separate_unless_they_are_in_names(saved):
    assert sorted(an.read_network(saved(rows("{}::{}::4.5"))).degrees()) == DEGREES
    assert an.read_network(saved(rows("std::a{} std::a{}"))).nodes[0] == "std::a1"


@pytest.mark.parametrize(("order", "kind"), [("<", 0), (">", 1000)])
def test_mat_4_in_both_byte_orders(saved, order, kind):
    values = np.loadtxt(matrix(" ").splitlines()).astype(f"{order}f8")
    content = struct.pack(f"{order}5I", kind, 5, 5, 0, 2) + b"A\0" + values.tobytes()
    assert an.read_network(saved(content)).degrees().tolist() == [2, 2, 3, 2, 1]


def test_names_that_differ_only_in_case_are_mentioned(saved):
    with pytest.warns(an.AnalyticWarning, match="only in case, such as 'Ann' and 'ann'"):
        assert an.read_network(saved("from,to\nAnn,Bo\nann,Cy\n")).n_nodes == 4
