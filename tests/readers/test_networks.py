import csv
import gzip
import io
import re
import warnings

import networkx as nx
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import analytic as an
from tests.readers.samples import ASKS_TO_EDIT, DEGREES, NETWORKS, SAVINGS, rows

pytestmark = pytest.mark.filterwarnings("ignore::analytic.AnalyticWarning")


@pytest.mark.parametrize("name", NETWORKS)
def test_every_form_however_it_is_saved(saved, name):
    for way, encode in SAVINGS.items():
        with warnings.catch_warnings(record=True, action="always") as caught:
            network = an.read_network(saved(encode(NETWORKS[name])), simple=True)
        assert sorted(network.degrees()) == DEGREES, way
        assert len(caught) <= 1 and not any("self-loop" in str(w.message) for w in caught)


ids = st.integers(0, 9) | st.integers(0, 10**25)
names = st.text("abcé '_-", min_size=1, max_size=4).map(lambda text: f"x{text}y")


@given(
    st.lists(st.tuples(ids, ids), min_size=1, max_size=8)
    | st.lists(st.tuples(names, names), min_size=1, max_size=8),
    st.sampled_from(" \t,;"),
    st.sampled_from([[], ["Source", "Target"], ["from", "to"], ["node1", "node2"]]),
    st.sampled_from([[], ["0.5"], ["3"], ["1", "1600000000"]]),
)
@example([(3, 3), (1, 2), (2, 3), (1, 3)], " ", [], ["3"])
def test_a_generated_edge_list_is_read_rightly_or_refused(saved, edges, separator, header, extra):
    table = [header + ["weight", "time"][: len(extra)]] * bool(header) + [
        [*edge, *extra] for edge in edges
    ]
    csv.writer(stream := io.StringIO(), delimiter=separator).writerows(table)
    try:
        network = an.read_network(saved(stream.getvalue()))
    except an.InvalidInput as error:
        assert not header and re.search("(format|columns|header)=", str(error))
        return
    graph = nx.Graph(edges)
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    is_size_line = (
        not header
        and len(extra) == 1
        and edges[0][0] == edges[0][1]
        and extra[0] == str(len(edges) - 1)
    )
    found = dict(zip(network.nodes, network.degrees(), strict=True))
    if is_size_line and found != dict(graph.degree):  # Matrix Market without its banner
        graph = nx.Graph((u, v) for u, v in edges[1:] if u != v)
        assert (network.n_nodes, network.n_edges) == (edges[0][0], graph.size())
    else:
        assert found == dict(graph.degree)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (rows("({}, {})"), "line 1.*brackets"),
        (rows("G{},pp,G{}"), "line 1.*format='sif'"),
        (rows("({}, {})\t1"), "brackets"),
        ("0 2 0 0 3\n" * 5, "format='matrix'"),
        ("person1,person2,from,to\n" + rows("{},{},1990,1999"), "two pairs"),
        ("from\tto\n" + rows("{1}{0}\t{0}\t{1}", [(1, 2), (1, 3), (2, 3)]), "--columns 2,3"),
        ("# only\n", "comments"),
        ("source,target\n", "no edges"),
        ("1\n2\n3\n", "line 1.*two nodes"),
        (rows("{} {}") + "7\n", "line 6"),
        (rows("{} {}") + "7 NaN\n", "line 6"),
        (rows("{},{}") + "#N/A,2\n", "line 6"),
        (NETWORKS["names"] + "José,#REF!\n", "line 7"),
        (NETWORKS["csv"] + "inf,2\n", "line 7"),
        ("Ann Lee Bob Ray\nBob Ray Cy Day\n", "line 1"),
        ("gene,partner\na1,b2\nb2,c3\nc3,a1\n", "line 1.*--header"),
        (b"1 2\n3 4\0\n", "line 2.*binary"),
        ("1 2\n".encode("utf-16-le"), "UTF-16 without a byte order mark"),
        (b"PK\3\4", "archive"),
        (gzip.compress(b"1 2\n" * 99, mtime=0)[:-9], "damaged"),
        (NETWORKS["mtx"][:-4], "line 3.*promises 5"),
        ("%%MatrixMarket matrix coordinate real general\n2 3 1\n1 1 1\n", "square"),
        (NETWORKS["gml"][:-2], "never closed"),
        ("graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]", "line 2"),
        (NETWORKS["graphml"][:-12], "broken"),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3"),
        ("*Vertices 1000000000000\n", "limit"),
        ("%%MatrixMarket matrix coordinate real general\n" + "1000000000000 " * 2 + "0\n", "limit"),
        ("graph [ " + "a [ " * 100_000, "nested deeper"),
        ("<graphml>" + "<a>" * 100_000, "nested deeper"),
        (
            '<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>'
            "<graphml>&b;</graphml>",
            "entities",
        ),
    ],
    ids=lambda value: ascii(value[:20]),
)
def test_a_broken_file_names_its_cause(saved, content, cause):
    with pytest.raises(an.InvalidInput, match=f"data.txt.*{cause}") as caught:
        an.read_network(saved(content))
    assert not ASKS_TO_EDIT.search(str(caught.value))


def test_an_unclear_header_can_be_settled(saved):
    path = saved("gene,partner\na1,b2\nb2,c3\nc3,a1\n")
    assert [an.read_network(path, header).n_nodes for header in (True, False)] == [3, 5]


def test_a_word_among_numbers_is_not_taken_in_silence(saved):
    with pytest.warns(an.AnalyticWarning, match="took 'about 1' for a name"):
        an.read_network(saved(NETWORKS["csv"] + "about 1,2\n"))


def test_typography_does_not_split_a_node(saved):
    for text in (
        NETWORKS["names"].replace("'", "’", 1),
        NETWORKS["csv"].replace("1", "１", 1),
        f"```\n{NETWORKS['csv']}```",
    ):
        assert sorted(an.read_network(saved(text)).degrees()) == DEGREES


def test_a_packed_file_is_measured_before_it_is_kept(saved, monkeypatch):
    monkeypatch.setattr("analytic.limits.FILE_BYTES", 10_000)
    with pytest.raises(an.InvalidInput, match="unpacks to more"):
        an.read_network(saved(gzip.compress(b"1 2\n" * 10_000)))


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("node1,node2", ["node10", "node11", "node12"]),
        ("V1,V2", ["V3", "V4", "V5"]),
        ("u,v", "abc"),
        ("x,y", "abc"),
        ("gene,gene", ["TP53", "MDM2", "ATM"]),
    ],
)
def test_a_header_that_resembles_the_nodes_is_never_an_edge(saved, header, names):
    path = saved(header + "\n{0},{1}\n{1},{2}\n{2},{0}\n".format(*names))
    with pytest.raises(an.InvalidInput, match="--header"):
        an.read_network(path)
    assert an.read_network(path, header=True).degrees().tolist() == [2, 2, 2]


def karate(header, form):
    edges = enumerate(nx.karate_club_graph().edges)
    return header + "".join(
        form.format(u=u, v=v, i=i, t=31220 + i // 3, layer=i // 40) + "\n" for i, (u, v) in edges
    )


@pytest.mark.parametrize("told", [None, False, True])
@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("", "g{u} g{v} x,y"),
        ("", "g{u} g{v} x;y"),
        ("", "g{u} g{v} GO:{u},GO:{v}"),
        ("# source target tags\n", "g{u} g{v} x,y"),
        ("name,shared name,weight\n", "g{u} (interacts with) g{v},g{u} (interacts with) g{v},1"),
        ("SUID,name\n", "9{i},g{u} (pp) g{v}"),
    ],
)
def test_a_cell_that_holds_an_edge_is_never_a_node(saved, header, form, told):
    with pytest.raises(an.InvalidInput, match="both ends|--header|may each hold"):
        an.read_network(saved(karate(header, form)), header=told)


@pytest.mark.parametrize("form", ["Cell {u} {u},Cell {v} {v}", "Paper {i} of {t},Author {u}"])
def test_names_of_several_words_are_nodes(saved, form):
    assert an.read_network(saved(karate("", form)), header=False).n_edges == 78


def test_what_may_mean_no_node_is_mentioned(saved):
    with pytest.warns(an.AnalyticWarning, match="took 'NA' for a name"):
        an.read_network(saved("from,to\na,b\nc,NA\n"))
