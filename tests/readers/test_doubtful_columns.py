"""Columns and rows that are no counts or no nodes are never taken for them in silence."""

import pytest

import analytic as an

MATRIX = ",A,B,C{}\nA,0,1,0{}\nB,1,0,1{}\nC,0,1,0{}\n"


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (path := tmp_path / "table.csv").write_text(text)
        return path

    return save


@pytest.mark.parametrize("name", ["clustering", "knn"])
def test_an_unknown_column_beside_degrees_is_named(saved, name):
    with pytest.warns(an.AnalyticWarning, match=name):
        an.read_degrees(saved(f"degree,{name}\n2,0.9\n3,0.5\n10,0.1\n"))


def test_two_columns_of_degrees_are_refused(saved):
    with pytest.raises(an.InvalidInput, match="columns="):
        an.read_degrees(saved("in_degree,out_degree\n1,5\n2,0\n4,2\n"))


def test_an_unnamed_series_is_a_sequence(saved):
    assert an.read_degrees(saved(",0\n0,3\n1,2\n2,2\n3,1\n")) == an.Degrees([3, 2, 2, 1])


def test_a_footnote_that_becomes_a_node_is_named(saved):
    with pytest.warns(an.AnalyticWarning, match="Source: survey"):
        an.read_network(saved(MATRIX.format(*[""] * 4) + "Source: survey,,,\n"), format="matrix")


@pytest.mark.parametrize("name", ["degree", "Σ"])
def test_sums_on_both_sides_are_refused_under_any_name(saved, name):
    text = MATRIX.format(f",{name}", ",1", ",2", ",1") + f"{name},1,2,1,4\n"
    with pytest.raises(an.InvalidInput, match="holds sums"):
        an.read_network(saved(text))
