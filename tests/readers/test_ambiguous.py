"""What a file does not settle is refused, and one of the calls in the error reads it rightly."""

import gzip
import json
from itertools import pairwise

import networkx as nx
import pandas as pd
import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st

import analytic as an
from analytic.cli import run
from tests.graphs import gnp_graph
from tests.readers import writers
from tests.readers.samples import DEGREES, EDGES, advised, rows
from tests.readers.test_weights import NODES, gexf

pytestmark = pytest.mark.filterwarnings("ignore::analytic.AnalyticWarning")


def pairs(edges):
    return {frozenset(map(str, edge[:2])) for edge in edges}


def indexed(form, edges=EDGES):
    return "".join(form.format(i=i, u=u, v=v) + "\n" for i, (u, v) in enumerate(edges))


@pytest.mark.parametrize(
    "content",
    [
        indexed("7{i} {u} {v}"),
        indexed("1 {u} {v} 1"),
        indexed("{u} 1 {v} 1"),
        indexed("{u},{v},{i}"),
        *(pd.DataFrame(EDGES).to_csv(index=False, sep=mark) for mark in ",;\t"),
        writers.written(lambda stream: pd.DataFrame(EDGES).to_excel(stream, index=False)),
        "#Record No, Drug ID, Target ID\n" + indexed("{i}\t{u}\t{v}"),
        "Nodes: 5\nEdges: 5\n" + indexed("{i} {u} {v}"),
        "Graph with 5 nodes and 5 edges\n" + indexed("{i}: {u} {v}"),
        "5 nodes, 5 edges\n" + indexed("[{i}] {u} -- {v}"),
        "# Day one contacts\n" + indexed("{u} {v} {i}"),
        "Person,Friend\n" + rows("{},{}"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_refusal_shows_the_first_row_and_its_advice_works(saved, content):
    with pytest.raises(an.InvalidInput, match=r"line \d is '.*read_network\(path, .*\(--"):
        an.read_network(path := saved(content))
    found = [pairs(network.edges()) for network in advised(path)]
    assert pairs(EDGES) in found


@pytest.mark.parametrize(
    "form", ["{i}: {u} {v}", "{i} {u}-{v}", "{i} {u}--{v}", "{i}: {u},{v}", "{i} ({u}, {v})"]
)
@pytest.mark.parametrize("top", ["", "nodes: 3\nedges: 3\n", "3 nodes, 3 edges\n", "3 3\n"])
def test_a_printed_summary_is_never_misread(saved, top, form):
    with pytest.raises(an.InvalidInput):
        an.read_network(saved(top + indexed(form, [(1, 2), (2, 0), (0, 1)])))


def test_named_columns_are_listed_and_no_pair_is_advised(saved):
    path = saved("RowID,GeneID,GeneSymbol,ChemicalID\n" + indexed("{i},{u},G{u},C{v}"))
    listed = "1 'RowID', 2 'GeneID', 3 'GeneSymbol', 4 'ChemicalID'"
    with pytest.raises(an.InvalidInput, match=listed + r".*columns=\(i, j\)"):
        an.read_network(path)
    assert not advised(path) and an.read_network(path, columns=(2, 4)).n_edges == 5


@pytest.mark.parametrize(
    "top", ["userId,movieId", "user;item", "userId movieId", "# userId movieId"]
)
def test_two_kinds_that_share_their_numbers(saved, top):
    mark = next((mark for mark in ",;" if mark in top), " ")
    path = saved(f"{top}\n" + rows(f"{{}}{mark}{{}}"))
    with pytest.raises(an.InvalidInput, match="one kind of node or two"):
        an.read_network(path)
    assert [network.n_nodes for network in advised(path)] == [8, 5]


@pytest.mark.parametrize("top", ["xvalue,counts", "degree,n", "x,Frequency", "k,value"])
def test_a_table_of_degrees_is_no_network(saved, top):
    path = saved(f"{top}\n1,1\n2,3\n3,1\n")
    with pytest.raises(an.InvalidInput, match="read_degrees"):
        an.read_network(path)
    assert an.read_degrees(path) == an.Degrees(DEGREES)


@given(st.integers(2, 40), st.integers(0, 99), st.sampled_from(" ,;\t"), st.integers(0, 2))
def test_nodes_and_their_degrees_are_never_taken_for_counts(saved, n, seed, mark, base):
    graph = gnp_graph(n, 0.5, seed)
    graph.add_edge(0, 1)
    path = saved("".join(f"{u + base}{mark}{k}\n" for u, k in graph.degree))
    with pytest.raises(an.InvalidInput, match="read_degrees"):
        an.read_degrees(path)
    assert an.Degrees(graph.degree) in advised(path, an.read_degrees)


def test_the_0_that_pandas_writes_above_degrees(saved, capsys):
    path = saved(pd.Series(DEGREES).to_csv(index=False))
    assert advised(path, an.read_degrees) == [an.Degrees(DEGREES), an.Degrees([0, *DEGREES])]
    words = ["density", "--degrees", str(path), "--method", "degree", "--x=1"]
    assert [run(words), run([*words, "--header"])] == [2, 0]
    assert "--no-header" in capsys.readouterr().err


columns = st.sampled_from(["time", "Count", "weight", "rating", "Date", "combined_score"])


@given(
    st.lists(columns, max_size=3, unique=True).flatmap(lambda some: st.permutations([*some, 0, 1])),
    st.sampled_from([("Source", "Target"), ("gene_a", "gene_b"), ("caller", "callee")]),
    st.sampled_from(" ,;\t|"),
    st.sampled_from(["", "A title\n\n", "My own little network of 2020\n"]),
)
def test_columns_named_like_a_weight_a_count_or_a_time_are_set_aside(saved, order, ends, mark, top):
    names = [name if isinstance(name, str) else ends[name] for name in order]
    table = [[7 + i if isinstance(c, str) else e[c] for c in order] for i, e in enumerate(EDGES)]
    path = saved(top + writers.as_csv([names, *table], delimiter=mark))
    assert pairs(an.read_network(path).edges()) == pairs(EDGES)


@pytest.mark.parametrize(
    "form",
    [
        "0.{i}5 {u} {v}",
        "{u} 0.5 {v}",
        "{u} {v} 1.0",
        "{u} {v} -{i}1",
        "2020-01-0{u},{u},{v}",
        "{u} -> {v}",
    ],
)
@pytest.mark.parametrize("top", ["", "Karate club\n", "# Karate club\n"])
def test_the_only_two_columns_that_can_hold_ids_are_the_ends(saved, top, form):
    assert pairs(an.read_network(saved(top + indexed(form))).edges()) == pairs(EDGES)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("x.adjlist", "1 2 3\n2 3\n4 3 5\n"),
        ("x.SIF", rows("{} likes {}")),
        ("x.lgl", "# 1\n2 7\n3 7\n# 3\n2 7\n4 7\n# 5\n4 7\n"),
    ],
)
def test_an_extension_settles_what_the_content_does_not(tmp_path, name, content):
    for file, data in [
        (name, content.encode()),
        (f"{name}.gz", gzip.compress(content.encode())),
        ("packed.zip", writers.as_zip({name: content})),
    ]:
        (tmp_path / file).write_bytes(data)
        assert pairs(an.read_network(tmp_path / file).edges()) == pairs(EDGES)


def graphml(*ends):
    edge = '<edge source="{}" target="{}"><data key="w">2</data></edge>'.format
    key = '<key id="w" for="edge" attr.name="weight"/>'
    return f"<graphml>{key}<graph>{NODES}{''.join(edge(*e) for e in ends)}</graph></graphml>"


TITLED = '<gexf><graph><attributes class="edge"><attribute id="0" title="Weight"/></attributes>'
TITLED += f'{NODES}<edge source="a" target="b"><attvalues><attvalue for="0" value="5"/>'
TITLED += "</attvalues></edge></graph></gexf>"


@pytest.mark.parametrize("options", [{}, {"weight": True}, {"weight": True, "simple": True}])
@pytest.mark.parametrize(
    ("content", "weights"),
    [
        (gexf("", 'weight="5"', ""), [5, 1]),
        (
            gexf("", 'weight="5" type="mutual"', 'type="undirected"').replace(
                "<graph>", '<graph defaultedgetype="directed">'
            ),
            [5, 1],
        ),
        (TITLED, [5]),
        (graphml("ab", "ba"), [4]),
        (graphml("ab", "ab", "ba", "ca"), [6, 2]),
        ("% sym positive\n1 2\n2 1\n", [2]),
        ("% sym positive\n1 2\n1 3 5\n1 3\n", [1, 6]),
        ("*Vertices 3\n*Edges\n1 2\n1 3 5\n", [1, 5]),
        ("3 2 11 0\n9 2 5 3 7\n9 1 5\n9 1 7\n", [5, 7]),
        ("3 2 1 0\n2 5 3 7\n1 5\n1 7\n", [5, 7]),
        ("dl n=3 format=edgelist1 data:\n1 2 5\n2 1 5\n1 3\n3 1\n", [5, 1]),
        ("dl n=3 format=lowerhalf diagonal=absent data:\n5\n7 0\n", [5, 7]),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_the_specifications(saved, content, weights, options):
    assert [w for *_, w in an.read_network(saved(content), **options).edges()] == weights


@pytest.mark.parametrize(
    ("name", "body"), [("x.adjlist", "a b c\nb c\nc\n"), ("x.sif", "a pp b c\nb pp c\n")]
)
def test_a_lone_name_above_lists_may_be_a_title(tmp_path, name, body):
    (path := tmp_path / name).write_text("Friends\n" + body)
    assert [network.n_nodes for network in advised(path)] == [3, 4]


@pytest.mark.parametrize("mark", ",;\t")
@pytest.mark.parametrize("form", ["{}{m}{}", "n{}{m}n{}", "{}{m}{}{m}0.5"])
@pytest.mark.parametrize("end", [0, 1])
def test_a_first_edge_that_lacks_an_end_is_no_title_or_header(saved, mark, form, end):
    table = [form.format(u, v, m=mark).split(mark) for u, v in [(2, 3), *EDGES]]
    table[0][end] = ""
    with pytest.raises(an.InvalidInput, match="line 1 is"):
        an.read_network(saved(writers.as_csv(table, delimiter=mark)))


@pytest.mark.parametrize("gap", ["NaN", "n/a", "NA", "null"])
def test_a_missing_first_degree_is_no_header(saved, gap):
    with pytest.raises(an.InvalidInput, match=f"line 2: 'Ann {gap}'"):
        an.read_degrees(saved(f"node,degree\nAnn,{gap}\nBo,2\nCy,1\n"))


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("% bip unweighted\n% 3 2 3\n1 1\n1 2\n2 2\n", {}),
        ("% bip unweighted\n% 3 2 3\n1 1\n1 2\n1 3\n", {}),
        ("*Vertices 5 2\n*Edges\n1 3\n2 4\n", {}),
        ("*Vertices 5 2\n*Matrix\n1 1 0\n0 1 0\n", {}),
        ("dl nr=2 nc=3\ndata:\n1 1 0\n0 1 0\n", {}),
        (",x,y,z\na,1,1,0\nb,0,1,0\n", {}),
        ("user,film\n1,1\n1,2\n2,3\n", {"bipartite": True}),
        ("[[1, 1], [1, 2], [2, 3]]", {"bipartite": True}),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_two_mode_file_declares_sides(saved, content, options):
    assert sorted(an.read_network(saved(content), **options).sides) == [0, 0, 1, 1, 1]


@pytest.mark.parametrize("form", ["gml", "graphml", "gexf", "json"])
def test_the_sides_that_networkx_writes(tmp_path, form):
    graph, path = nx.complete_bipartite_graph(2, 3), tmp_path / "graph"
    graph.add_edge(0, 2, weight=1.0, bipartite=1)
    if form == "json":
        path.write_text(json.dumps(nx.node_link_data(graph)))
    else:
        getattr(nx, f"write_{form}")(graph, path)
    assert an.read_network(path).sides.tolist() == [0, 0, 1, 1, 1]


TABLE = pd.DataFrame(EDGES, columns=["source", "target"])


@pytest.mark.parametrize("columns", [None, ("source", "target")])
@pytest.mark.parametrize("table", [TABLE, TABLE.assign(weight=2), TABLE[::-1]])
@pytest.mark.parametrize("write", [lambda t: t.to_csv(sep=" "), pd.DataFrame.to_string])
def test_an_index_that_the_header_leaves_out_is_no_end(saved, write, table, columns):
    path = saved(write(table))
    try:
        network = an.read_network(path, columns=columns)
    except an.InvalidInput as error:
        assert table.index[0] and "columns=(2, 3)" in str(error)
        network = an.read_network(path, columns=(2, 3))
    assert pairs(network.edges()) == pairs(EDGES)


@pytest.mark.parametrize(
    ("top", "form"),
    [
        ("home,away,score1,score2", "T{u},T{v},{i},7"),
        ("home,away,goals1,goals2", "T{u},T{v},{i},7"),
        ("employee,project,from,to", "T{u},T{v},200{i},2009"),
        ("TF,target,source", "T{u},T{v},ENCODE"),
    ],
)
def test_columns_that_describe_an_edge_are_not_taken_for_its_ends(saved, top, form):
    first, *_ = advised(saved(f"{top}\n" + indexed(form)))
    assert pairs(first.edges()) == pairs((f"T{u}", f"T{v}") for u, v in EDGES)


@pytest.mark.parametrize(
    "content",
    [
        TABLE.groupby(["source", "target"]).size().to_string(),
        TABLE.assign(w=3).set_index(["source", "target"]).sort_index().to_string(),
        TABLE.assign(r=3).pivot_table(index="source", columns="target").to_csv(),
        "source,target,weight\nA,B,2\nB,C,3\nTotal,,5\n",
    ],
)
def test_no_advice_leads_to_a_graph_where_none_is_right(saved, content):
    assert not advised(saved(content))


def test_pandas_index_beside_unnamed_nodes_and_degrees(saved):
    path = saved(pd.DataFrame(enumerate(DEGREES)).to_csv())
    assert an.Degrees(DEGREES) in advised(path, an.read_degrees)


@given(
    st.lists(st.text("aZé€°œßµ", min_size=1), min_size=2, unique=True),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"]),
)
@example(["€", "b"], "utf-8")
def test_names_keep_their_spelling_in_every_encoding(saved, names, encoding):
    text = "".join(f"{u},{v}\n" for u, v in pairwise(names))
    data = text.encode(encoding)
    assume(encoding != "cp1252" or "\ufffd" in data.decode(errors="replace"))  # Else it is UTF-8.
    assert list(an.read_network(saved(data), False, "edgelist").nodes) == names
