"""The keys of a mapping may be nodes or degrees, and are never taken for the wrong ones."""

from collections import Counter

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational

import analytic as an
from tests.graphs import gnm_graph

KARATE = nx.karate_club_graph()
KARATE_MEAN = Rational(2 * 78, 34)


@given(
    st.integers(8, 60),
    st.integers(0, 100),
    st.sampled_from([int, str, lambda node: node + 1, lambda node: 1000 + 3 * node]),
    st.sampled_from([an.Degrees, an.ConfigurationModel, an.ChungLu, an.Ensemble]),
)
def test_a_mapping_from_node_to_degree_is_refused(n, seed, name, make):
    graph = gnm_graph(n, 2 * n, seed)
    with pytest.raises(an.InvalidInput, match="node to degree"):
        make({name(node): degree for node, degree in graph.degree})


@pytest.mark.parametrize(
    "view",
    [
        *(g.degree for g in (KARATE, nx.petersen_graph(), nx.path_graph(3), nx.star_graph(4))),
        gnm_graph(30, 61, 1, directed=True).in_degree,
    ],
)
def test_both_spellings_that_the_refusal_names_work(view):
    mapping = dict(view)
    with pytest.raises(an.InvalidInput, match=r"list\(mapping.values\(\)\).*Counter\(mapping\)"):
        an.Degrees(mapping)
    total = sum(mapping.values())
    assert an.Degrees(list(mapping.values())).mean() == Rational(total, len(mapping))
    assert an.Degrees(view) == an.Degrees(mapping.values())
    shares = {k: Rational(count, total) for k, count in mapping.items() if count}
    assert an.ConfigurationModel(Counter(mapping)).degrees.weights() == shares


@pytest.mark.parametrize(
    "table",
    [
        {0: 1, 1: 1},
        {2: 1, 3: 2, 4: 1},
        {1: 3, 2: 3, 3: 1, 4: 1},
        {1: 300, 2: 200, 3: 100},
        dict.fromkeys(range(30), 1),
        {0: 1.0, 1: 2.0, 2: 1.0},
        Counter(degree for _, degree in KARATE.degree),
        dict(enumerate(nx.degree_histogram(KARATE))),
    ],
)
def test_a_table_of_counts_is_read_as_one(table):
    mean = sum(k * count for k, count in table.items()) / sum(table.values())
    assert float(an.Degrees(table).mean()) == pytest.approx(mean)


def test_a_series_holds_the_degrees_of_nodes_and_a_table_in_one_is_refused():
    pandas = pytest.importorskip("pandas")
    series = pandas.Series(dict(KARATE.degree))
    assert an.Degrees(series).mean() == KARATE_MEAN
    for table in (series.value_counts(), series.value_counts(normalize=True).rename(None)):
        with pytest.raises(an.InvalidInput, match=r"Counter\(series.to_dict\(\)\)"):
            an.Degrees(table)
        assert float(an.Degrees(Counter(table.to_dict())).mean()) == pytest.approx(156 / 34)
    with pytest.raises(an.InvalidInput, match="not a flat sequence"):
        an.Degrees(pandas.DataFrame(KARATE.degree))
