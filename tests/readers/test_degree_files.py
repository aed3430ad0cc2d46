from collections import Counter
from contextlib import suppress

import networkx as nx
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import analytic as an
from tests.graphs import grown_graph
from tests.helpers import weights
from tests.readers import writers
from tests.readers.samples import DEGREE_FILES, DEGREES, NETWORKS, SAVINGS, advised


@pytest.mark.parametrize("name", DEGREE_FILES)
def test_every_form_however_it_is_saved(saved, name):
    for way, encode in SAVINGS.items():
        assert an.read_degrees(saved(encode(DEGREE_FILES[name]))) == an.Degrees(DEGREES), way


def test_a_real_sequence(networks):
    degrees = an.read_degrees(networks / "worm.txt")
    assert (279 * degrees.mean(), 279 * degrees.pmf(0), max(degrees.weights())) == (2 * 514, 26, 40)


@given(
    weights(),
    st.sampled_from([" ", "\t", ",", ";", ", "]),
    st.sampled_from(["", "k{}p", "Degree{}Count", "x{}y"]),
)
@example({2: 1}, ", ", "")
def test_a_generated_table_is_read_rightly_or_refused(saved, table, separator, header):
    path = saved(
        "\n".join([header.format(separator), *(f"{k}{separator}{n}" for k, n in table.items())])
    )
    assert an.Degrees(Counter(table)) in advised(path, an.read_degrees)
    with suppress(an.InvalidInput):
        assert an.read_degrees(path) == an.Degrees(Counter(table))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("1\n-2\n3\n", "line 2.*negative"),
        ("1\n2\nNaN\n4\n", "line 3"),
        ("1 5\n2\n3 4\n4 1\n", "line 2"),
        ("1 2\n1 3\n", "--network"),
        ("k,cumulative\n1,0.5\n2,1\n", "cumulative"),
        ("k;n\n1;1.234\n2;5\n", "line 2.*thousands"),
        ("a\nb\n", "no row"),
        ("    512 1\n    230 2\n      3 7\n", r"columns=\(2, 1\)"),
        ("0.25 3\n0.75 2\n", r"columns=\(2, 1\)"),
        ("k,P(K>=k)\n1,1\n2,0.5\n", "cumulative"),
        ("count\n0\n512\n230\n", "no degrees"),
        ("k,n\n#DIV/0!,4\n2,3\n3,1\n", "line 2"),
        ("k,n\nabout 1,4\n2,3\n3,1\n", "line 2"),
        ("k,n\n1,\n2,\n", "line 2"),
        ("node,degree\n0,\n1,\n2,\n", "line 2.*no values"),
        ("degree,node\n,0\n,1\n,2\n", "line 2.*no values"),
        ("links,how many\n1,\n2,\n", "line 2.*no values"),
        ("Node ID,\n0,\n1,\n2,\n", "nodes, but no degrees"),
        ("node\n0\n1\n2\n", "nodes, but no degrees"),
        ("0.25\n0\n0.75\n", "probabilities, but no degrees"),
        (",degree\n2,50\n3,30\n7,20\n", "node and degree, or degree and count"),
        ('"x"\n"1" 2\n"2" 2\n"3" 1\n"4" 3\n', "not clear which column"),
        ("1 2 3\n4 5 6\n", "which of 3 columns"),
        ("3 1e999999999\n4 1\n", "range"),
        (NETWORKS["gml"], "a network"),
        ("node,degree\na,\nb,3\nc,1\n", "line 2"),
        ("node degree\na\nb 3\nc 1\nd 1\n", "line 2"),
        ("node,degree\na,about 1\nb,3\nc,1\n", "line 2"),
        ("a,NA\nb,3\nc,1\n", "line 1"),
        ("node,degree\na,1\nb,2\nc,1\nYhteensä,4\n", "line 5.*sum of the others"),
        ("node,degree\na,1\nTotal,1\nc,1\n", "line 3.*summary"),
    ],
    ids=lambda value: value[:20],
)
def test_a_broken_file_names_its_cause(saved, content, cause):
    with pytest.raises(an.InvalidInput, match=cause):
        an.read_degrees(saved(content))


@pytest.mark.parametrize("order", [None, lambda row: -row[1]], ids=["by id", "by degree"])
@pytest.mark.parametrize("name", [int, lambda node: 3 * node + 100, lambda node: node**3])
def test_node_ids_are_not_taken_for_degrees(saved, name, order):
    rows = sorted(grown_graph(200, 2, seed=1).degree, key=order)
    with pytest.raises(an.InvalidInput, match="node and degree, or"):
        an.read_degrees(saved("".join(f"{name(node)} {k}\n" for node, k in rows)))


@pytest.mark.parametrize(("nodes", "m"), [(1000, 10), (5000, 2)])
def test_counts_that_no_nodes_could_have_as_degrees_are_a_table(saved, nodes, m):
    counts = nx.degree_histogram(grown_graph(nodes, m, seed=1))
    table = {k: count for k, count in enumerate(counts) if count}
    path = saved("".join(f"{k} {count}\n" for k, count in table.items()))
    assert len(table) > 30 and an.read_degrees(path) == an.Degrees(list(Counter(table).elements()))


@pytest.mark.parametrize(
    "content",
    [
        "node,degree\na,1\nb,2\nc,1\nTotal,4\n",
        "a\t1\nb\t2\nc\t1\nSum:\t4\nMean\t1.33\n",
        "k,count\n1,2\n2,1\nGrand Total,3\n",
    ],
)
def test_a_total_is_no_hub(saved, content):
    with pytest.warns(an.AnalyticWarning, match="left out the summary"):
        assert an.read_degrees(saved(content)) == an.Degrees([1, 2, 1])


def test_the_hub_of_a_star_is_no_total(saved):
    assert an.read_degrees(saved("a,1\nb,1\nc,1\nhub,3\n")) == an.Degrees([1, 1, 1, 3])


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("    1 1\n    3 2\n    1 3\n", (2, 1)),
        ("".join(f"{i} 7 {k}\n" for i, k in enumerate(DEGREES)), 3),
        ("in,out,all\n" + "".join(f"0,{k},9\n" for k in DEGREES), "Out"),
        ("k,cumulative,z\n1,1,1\n2,4,3\n3,5,1\n", "k,z"),
    ],
)
def test_columns_settle_a_refusal(saved, content, columns):
    with pytest.raises(an.InvalidInput, match=r"read_degrees\(path, columns=.*--columns"):
        an.read_degrees(saved(content))
    assert an.read_degrees(saved(content), columns) == an.Degrees(DEGREES)


def test_degrees_in_a_container(saved):
    for content in (
        writers.as_npy(DEGREES),
        writers.as_npz(table=[[1, 1], [2, 3], [3, 1]]),
        writers.as_mat({"k": DEGREES}),
        writers.as_workbook(first=[["degree"], *([k] for k in DEGREES)]),
        writers.as_zip({"README.txt": "1\n", "k.txt": DEGREE_FILES["column"]}),
    ):
        assert an.read_degrees(saved(content)) == an.Degrees(DEGREES)
