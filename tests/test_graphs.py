"""No test hangs on what NetworkX draws from a seed."""

import inspect
import re
from pathlib import Path

import networkx as nx

from tests.graphs import gnm_graph, gnp_graph, grown_graph, planted_graph, regular_graph

ROOT = Path(__file__).parents[1]


def test_no_test_or_example_has_networkx_draw_a_graph():
    files = [ROOT / "README.md", *ROOT.glob("docs/**/*.md"), *ROOT.glob("analytic/**/*.py")]
    files += [path for path in ROOT.glob("tests/**/*.py") if path.parent.name != "benchmarks"]
    for path in files:
        for name in set(re.findall(r"\bnx\.([a-z]\w+)\(", path.read_text(encoding="utf-8"))):
            assert "seed" not in inspect.signature(getattr(nx, name)).parameters, (path, name)


def test_the_graphs_in_their_place_are_what_they_say():
    assert {degree for _, degree in regular_graph(10, 100, 1).degree} == {10}
    assert gnm_graph(30, 61, 1, directed=True).size() == 61
    assert 400 < gnp_graph(100, 0.1, 1).size() < 600
    assert nx.utils.graphs_equal(planted_graph(3, 4, 1, 0, 1), nx.caveman_graph(3, 4))
    plain, clustered = (grown_graph(400, 3, 1, triangles) for triangles in (0, 0.9))
    assert plain.size() == clustered.size() == 3 * 397 and max(dict(plain.degree).values()) > 30
    assert nx.average_clustering(plain) < 0.1 and nx.average_clustering(clustered) > 0.4
