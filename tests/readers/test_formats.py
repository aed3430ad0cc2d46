"""The fine points of each text format, and the options that settle what a file leaves open."""

import json
import re
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import analytic as an
from analytic import readers
from analytic.readers.options import FORMATS
from tests.graphs import gnm_graph
from tests.readers import writers
from tests.readers.samples import DEGREES, EDGES, NETWORKS, rows

pytestmark = pytest.mark.filterwarnings("ignore::analytic.AnalyticWarning")


def read(path, **options):
    """The counts, and the text of the warning."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        network = an.read_network(path, simple=True, **options)
    assert len(caught) <= 1
    return (network.n_nodes, network.n_edges), "".join(str(w.message) for w in caught)


def short(value):
    return ascii(value)[:24]


D3 = {"nodes": [{"name": name} for name in "abc"], "links": [{"source": 0, "target": 2}]}


@pytest.mark.parametrize(
    ("content", "counts", "note"),
    [
        ('"","V1","V2","V3","V4"\n"1",0,1,0,1\n"2",1,0,1,0\n"3",0,1,0,1\n"4",1,0,1,0', (4, 4), ""),
        ("0,1,2,3\n0,1,0,1\n1,0,1,0\n0,1,0,1\n1,0,1,0", (4, 4), ""),
        (",e1,e2,e3,e4\np1,1,1,0,0\np2,0,1,1,0\np3,0,0,1,1", (7, 6), "two kinds of node"),
        (",source,a,target\nsource,0,1,0\na,0,0,2\ntarget,0,0,0", (3, 2), "directions.*weights"),
        ("DL\nN=3 NM=2\nDATA:\n0 1 1\n1 0 0\n1 0 0\n0 1 0\n1 0 1\n0 1 0", (3, 2), "first of 2"),
        ("DL n=4\nformat = edgelist1\ndata:\n1 2\n2 3", (4, 2), "directions"),
        ("DL n=3 nm=2 format=edgelist1 data:\n1 2\n2 1\n1 3 0\n!\n2 3", (3, 1), "first of 2"),
        ("DL nr=2, nc=3\ndata:\n1 1 0\n0 1 1", (5, 4), "two kinds"),
        ("DL nr=2 nc=2 format=edgelist2\ndata:\n1 1\n2 1", (4, 2), "two kinds"),
        ("DL n=3 format=nodelist1b\ndata:\n2 2 3\n1 1\n1 1", (3, 2), ""),
        ("4 6 0\n2 3 4\n1 3 4\n1 2 4\n1 2 3", (4, 6), ""),
        ("4 1\n\n3\n2\n\n", (4, 1), ""),
        ("p tw 5 3\n1 2\n2 3\n3 4", (5, 3), ""),
        ("p tw 2 1\n1 2\n# the end\n", (2, 1), ""),
        ("p ocr 2 3 2\n1 3\n2 4", (5, 2), ""),
        ("% sym dynamic\n1 2 1 1\n2 3 1 2\n2 1 -1 3", (3, 1), "additions and removals"),
        ("% asym dynamic\n1 2 1\n2 1 1\n2 3 1\n2 1 -1\n2 3 -1", (3, 1), "additions and removals"),
        ("# Nodes: 5 Edges: 2\n1 2\n2 3", (5, 2), ""),
        ("% sym signed\n1 2 1\n2 3 -1", (3, 2), "all columns but"),
        ("% bip positive\n1 1 3\n1 2\n2 1", (4, 3), "all columns but"),
        ("% sym positive\n1 1 3\n1 2 1\n2 3 1", (3, 2), "self-loop"),
        ("*Vertices 2\n*Matrix\n0 1\n1 0", (2, 1), ""),
        ("*Vertices 2\n*Matrix\n0 2\n2 0", (2, 1), ": ignored edge weights$"),
        ("*Vertices 2\n*Matrix\n0 1\n0 0", (2, 1), ": ignored edge directions$"),
        ("*Vertices 5 2\n*Matrix\n1 1 0\n0 1 1", (5, 4), "two kinds"),
        (json.dumps(D3), (3, 1), ""),
        ('{"nodes": [{"id": 1}, {"id": "1"}], "edges": [{"from": 1, "to": "1"}]}', (2, 1), ""),
        ('[{"source": "a", "target": "b", "weight": 2}]', (2, 1), "weights"),
        ("&DI?AO?", (5, 4), "directions"),
        ("0 1\n", (2, 1), ""),
        ("My graph\n1;2\n2;3\n3;1\n", (3, 3), ""),
        ("sep=,\n" + NETWORKS["neighbours, once"], (5, 5), ""),
        ("p sp 3 2\na 1 2 1\na 2 3 5\n", (3, 2), "weights"),
    ],
    ids=short,
)
def test_counts_and_warning(saved, content, counts, note):
    found, said = read(saved(content))
    assert found == counts and (re.search(note, said) if note else not said), said


@pytest.mark.parametrize(
    ("content", "options", "counts"),
    [
        ("0 1\n1 0\n1 1\n0 1\n", {"format": "edgelist"}, (2, 1)),
        ("1 0 1\n0 1 1\n1 1 0\n0 0 1\n", {"format": "incidence"}, (7, 7)),
        ("1 1 0\n0 1 1\n0 0 1\n", {"format": "incidence"}, (6, 5)),
        ("1 1 0\n0 1 1\n0 0 1\n", {"format": "matrix"}, (3, 2)),
        ("3 0 0 2 0\n0 0 4 1 0\n2 5 0 0 0\n", {"format": "incidence"}, (8, 6)),
        (
            "s,b,c,d\na,1,0,1\nb,0,1,0\nc,0,0,1\ne,1,0,0\n",
            {"format": "matrix", "header": True},
            (5, 5),
        ),
        ("0 1 2 3\n1 0 1 0\n2 1 0 1\n3 0 1 0\n", {"header": True}, (3, 2)),
        ("0 1 2 3\n1 0 1 0\n2 1 0 1\n3 0 1 0\n", {"header": False}, (4, 5)),
        ("1 2 3\n2 4\n5 1 2 3\n", {"format": "adjlist"}, (5, 6)),
        ('node,friends\na,"b,c"\nb,c\nc,a\n', {"header": True}, (3, 3)),
        (rows("{} {} 9 8 7 6 5 4"), {"columns": (1, 2)}, (5, 5)),
        (rows("{} {}") + "5 x\n", {"format": "edgelist"}, (6, 6)),
        (rows("G{},pp,G{}"), {"format": "sif"}, (5, 5)),
        ("Bw\nA_\n", {"format": "graph6"}, (3, 3)),
        (NETWORKS["gml"] + "graph [ node [ id 1 ] ]", {"format": "gml"}, (5, 5)),
        (NETWORKS["pajek"] + "*Vertices 2\n*Edges\n1 2\n", {"format": "pajek"}, (5, 5)),
        (
            "%%MatrixMarket matrix coordinate real general\n2 3 2\n1 1 1\n2 3 1\n",
            {"format": "incidence"},
            (5, 2),
        ),
        (
            "%%MatrixMarket matrix array real general\n2 3\n1\n1\n0\n1\n0\n0\n",
            {"format": "incidence"},
            (5, 3),
        ),
        ('[{"a": 1, "b": 2}]', {"columns": ("a", "b")}, (2, 1)),
        ("p1,p2,from,to\n" + rows("{},{},1990,1999"), {"columns": ("p1", "p2")}, (5, 5)),
    ],
    ids=short,
)
def test_a_refusal_names_the_option_that_settles_it(saved, content, options, counts):
    name, value = next(iter(options.items()))
    flag = {"format": "--input-format"}.get(name, f"--{name}")
    with pytest.raises(an.InvalidInput, match=f"{name}=.*{flag}") as caught:
        an.read_network(saved(content), options.get("header") if name == "format" else None)
    assert name != "format" or repr(value) in str(caught.value)
    assert read(saved(content), **options)[0] == counts


@pytest.mark.parametrize(
    ("header", "form", "columns"),
    [
        ("", "9 {} {} 1", (2, 3)),
        ("", "9 {} {} 1", "3,2"),
        ("", "x\t{2}\t0.5\t{3}", [2, 4]),
        ("when,who,whom\n", "9,{},{}", (2, 3)),
        ("Calls\n\nwhen,who,whom\n", "9,{2},{3}", ("Who", "whom")),
        ("when,who,whom\n", "9,{2},{3}", (2, 3)),
        ("# when who whom\n", "9 {} {}", "who, whom"),
        ('"who" "whom"\n', '"{1}{0}" {0} {1}', ("who", "whom")),
        ("source,target,a,b\n", "x,y,{2},{3}", (3, 4)),
        ("0,1,2\n", "9,{},{}", ("1", "2")),
        (",0,1\n", "{0}{1},{0},{1}", (2, 3)),
    ],
)
def test_chosen_columns_are_the_ends_without_a_word(saved, header, form, columns):
    with warnings.catch_warnings(action="error"):
        network = an.read_network(saved(header + rows(form)), columns=columns)
    assert sorted(network.degrees()) == DEGREES


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"format": "gephi"}, "--input-format.*gephi.*" + ", ".join(FORMATS)),
        ({"format": 3}, "--input-format"),
        ({"format": "xlsx"}, "no xlsx file"),
        ({"format": "gml"}, "no line begins with 'graph"),
        *(({"columns": bad}, "counted from 1") for bad in (2, (0, 1), (1, 1), (1, 2, 3), "", {})),
        ({"columns": (1.0, 2)}, "counted from 1"),
        ({"columns": (1, 3)}, "has 2 columns"),
        ({"columns": ("from", "to")}, "line 1 has 'source, target'"),
        ({"columns": (1, 2), "format": "matrix"}, "leave it out"),
        ({"matrix": "modularity"}, "modularity"),
    ],
    ids=short,
)
def test_a_bad_option(saved, options, cause):
    with pytest.raises(an.InvalidInput, match=cause):
        an.read_network(saved(NETWORKS["csv"]), **options)


def test_the_matrix_is_passed_on(saved):
    assert an.read_network(saved("1 2\n"), matrix="laplacian").eigenvalues() == pytest.approx(
        [0, 2]
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('/* x */\ngraph "g" {\na -- b\n}', "DOT.*install pydot.*read_dot"),
        ("strict digraph{a->b}", "DOT"),
        ("nodedef>name,label\n1,2\nedgedef>node1,node2\n1,2", "GDF"),
        ("<svg><!-- -->\n<!-- -->", "XML"),
        ("p cnf 3 1\n1 2 0", "sets, not edges"),
        ("p edge 3 3\ne 1 2\ne 2 3", "line 1.*promises 3"),
        ("p edge 3 1\ne 1 4", "ends at 4"),
        ("p edge 3 1\ne 1", "line 2"),
        ("p edge 1000000000000 0", "limit"),
        ("DL n=3\ndata:\n0 1 1\n1 0 0\n1 0", "data ends"),
        ("DL n=2\ndata:\n0 1\n1 0\n1 0", "line 5.*goes on"),
        ("DL n=2 format=edgelist1\ndata:\n1 3", "line 3"),
        ("DL n=1000000000000\ndata:\n0", "limit"),
        (",a,b,c,d,e\n" + "".join(f"{x},0,0,0,0,NA\n" for x in "abcde"), "line 2.*missing"),
        (NETWORKS["matrix, names"][:-5], "format="),
        (NETWORKS["matrix"][:-10], "format="),
        (NETWORKS["matrix, names"].replace("Adam,0", "Adam,#DIV/0!"), "line 2.*DIV"),
        (",a,b,All\na,0,1,1\nb,1,0,1\nAll,1,1,2\n", "'All' holds sums"),
        (NETWORKS["gexf"][:-9], "broken"),
        (NETWORKS["gexf"].replace('id="5"', 'id="6"'), "line 12.*no node's id"),
        (json.dumps(D3)[:-2], "JSON is broken"),
        (json.dumps(D3).replace("2", "3"), "no node's id"),
        ('{"id": 0, "children": [{"id": 1}]}', "links or edges"),
        ("[" * 100_000, "nested deeper"),
        (">>graph6<<Dh", "not a whole graph"),
        (":~~~~~~~~", "limit"),
    ],
    ids=short,
)
def test_what_is_not_read_is_named(saved, content, cause):
    with pytest.raises(an.InvalidInput, match=cause):
        an.read_network(saved(content))


def test_keys_of_gml_are_case_sensitive(saved):
    graph = nx.Graph(EDGES, Directed="no")
    nx.set_node_attributes(graph, 7, "ID")
    nx.set_node_attributes(graph, "survey", "Source")
    nx.set_edge_attributes(graph, 0, "Source")
    assert (
        sorted(an.read_network(saved("\n".join(nx.generate_gml(graph))), simple=True).degrees())
        == DEGREES
    )


@pytest.mark.parametrize("n", [2, 4, 16, 62, 63, 300])
@pytest.mark.parametrize("write", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_graph6_at_the_sizes_where_its_coding_changes(saved, write, n):
    graph = gnm_graph(n - 1, n, seed=n)
    graph.add_node(n - 1)
    found = an.read_network(saved(write(graph, header=False))).adjacency().toarray()
    assert np.array_equal(found, nx.to_numpy_array(graph))


def test_a_matrix_longer_than_the_sample(saved):
    graph = nx.cycle_graph(520)
    assert read(saved(writers.as_r(graph, [""], ","))) == ((520, 520), "")


@pytest.mark.parametrize("start", [2**53, 2**63 - 20, 2**63, 2**64 - 40, -(2**63) - 20])
@pytest.mark.parametrize("form", ["{} {}\n", "{},{},0.5\n", "[{}, {}],"])
def test_long_ids_stay_apart(saved, start, form):
    graph = nx.relabel_nodes(nx.karate_club_graph(), lambda node: start + node)
    text = "".join(form.format(*edge) for edge in graph.edges)
    network = an.read_network(saved(f"[{text[:-1]}]" if "[" in form else text))
    assert dict(zip(map(int, network.nodes), network.degrees(), strict=True)) == dict(graph.degree)


def test_a_fraction_is_never_rounded_to_an_id(saved):
    with pytest.raises(an.InvalidInput, match="line 6.*'2.5'"):
        an.read_network(saved(rows("{} {}") + "1 2.5\n"))


def test_no_pattern_needs_a_later_python():
    """Possessive and atomic groups match wrongly in Python 3.11.2."""
    assert (paths := list(Path(readers.__file__).parent.glob("*.py")))
    for path in paths:
        assert not re.search(r"(?<!\\)[*+?}]\+|\(\?>", path.read_text(encoding="utf-8")), path.name


def test_tuples_are_not_cut_into_nodes_on_request(saved):
    path = saved("\n".join(nx.generate_edgelist(nx.grid_2d_graph(3, 3))))
    for options in ({}, {"format": "edgelist"}, {"columns": (1, 2)}):
        with pytest.raises(an.InvalidInput, match="brackets"):
            an.read_network(path, **options)


@pytest.mark.parametrize("form", ["{} {} 3", "g{} g{} 3"])
def test_a_title_may_stand_above_a_stated_header(saved, form):
    assert read(saved("My graph\nwho whom weight\n" + rows(form)), header=True)[0] == (5, 5)


def test_a_cross_tabulation_lines_up_by_name(saved):
    table = pd.crosstab(*writers.edges(nx.karate_club_graph()).T)
    assert read(saved(table.to_csv()), format="matrix")[0] == (34, 78)


@pytest.mark.parametrize("cell", [list, lambda others: " ".join(map(str, others))])
def test_neighbours_in_one_cell_under_a_header(saved, cell):
    lists = ([u, cell(others)] for u, others in nx.karate_club_graph().adjacency())
    path = saved(writers.as_csv([["node", "neighbours"], *lists]))
    with pytest.raises(an.InvalidInput, match="adjlist"):
        an.read_network(path)
    assert read(path, header=True, format="adjlist") == ((34, 78), "")


def test_a_printed_matrix_is_refused(saved):
    with pytest.raises(an.InvalidInput, match="brackets"):
        an.read_network(saved(str(nx.to_scipy_sparse_array(nx.karate_club_graph()))))
