"""The critical values of a structured model, against known ones and the numeric bands and atoms."""

from itertools import pairwise

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational, sqrt
from sympy.abc import a, b, e, p, v

import analytic as an
from analytic import Link, Nodes
from analytic import StructuredModel as S
from analytic.core.matrices import MATRICES

w = sympy.Symbol("w", positive=True)


def tree(k, weight, matrix="adjacency", energy=0):
    """At each node, k edges have the weight 1 and one has another."""
    links = [Link(["a", "a"], share=k), Link(["b", "b"], weight)]
    return S([Nodes({"a": k, "b": 1}, energy=energy)], links, matrix)


def dimers(weight, energy):
    """A chain on which the weights and the energies alternate."""
    nodes = [Nodes({"a": 1, "b": 1}, energy=energy), Nodes({"c": 1, "d": 1})]
    return S(nodes, [Link(["a", "c"]), Link(["b", "d"], weight)])


@pytest.mark.parametrize("matrix", MATRICES)
def test_a_gap_opens_on_the_weighted_tree(matrix):
    assert tree(2, w, matrix).critical_values(w) == [sqrt(2)]


def test_a_plain_symbol_has_both_signs():
    assert tree(2, v).critical_values(v) == [-sqrt(2), sqrt(2)]


def test_a_gap_that_closes_and_opens_again():
    assert tree(1, w).critical_values(w) == [1]
    assert tree(1, w**3 - w).critical_values(w) == sympy.real_roots(w**3 - w - 1)
    assert S.bipartite(a, 4).critical_values(a) == [Rational(4, 3), 4]
    assert dimers(1, e).critical_values(e) == [0]


@pytest.mark.parametrize("energy", [1, "1e-80"])
def test_a_gap_that_only_narrows_is_no_change(energy):
    assert dimers(w, energy).critical_values(w) == []


def test_a_parameter_that_changes_nothing():
    assert tree(2, 1, energy=e).critical_values(e) == []
    assert S.disordered(3, weights=w, matrix="normalized_laplacian").critical_values(w) == []
    assert S.bipartite(a, 1).critical_values(a) == []


@pytest.mark.parametrize("degrees", [{3: 1 - p, 40: p}, {1: 1 - p, 10: p}, {2: p, 3: 1, 9: 1}])
def test_one_kind_agrees_with_the_model_of_the_paper(degrees):
    found = S.cliques({2: degrees}).critical_values(p)
    expected = an.ConfigurationModel(degrees).critical_values(p)
    assert list(map(float, found)) == pytest.approx(list(map(float, expected)), rel=1e-14)


@settings(max_examples=3)
@given(st.integers(1, 4), st.integers(2, 12), st.sampled_from(list(MATRICES)))
def test_the_numeric_counts_change_at_the_values_and_nowhere_else(low, step, matrix):
    model = S.bipartite({low: p, low + step: 1 - p}, 3, matrix)
    cuts = [0, *(Rational(str(value.evalf(30))) for value in model.critical_values(p)), 1]

    def counts(value):
        instance = model.subs(p, value)
        return len(instance.bands()), len(instance.atoms())

    shares = [Rational(n, 100) for n in (1, 99)]
    found = [{counts(left + (right - left) * s) for s in shares} for left, right in pairwise(cuts)]
    assert all(len(seen) == 1 for seen in found)
    for value, (before, after) in zip(cuts[1:], pairwise(found), strict=False):
        assert before != after or counts(value) not in before


@pytest.mark.parametrize(
    ("model", "symbol", "error", "cause"),
    [
        (S.bipartite(a, 3), b, an.InvalidInput, "no parameter"),
        (S.bipartite(a, b), a, an.NoClosedForm, "holds b"),
        (tree(2, sqrt(w)), w, an.NoClosedForm, r"holds sqrt\(w\)"),
        (S.regular_blocks([[1, 1], [2, 2]], [e**3 + e, 0]), e, an.InvalidInput, "above the limit"),
    ],
)
def test_refusals(model, symbol, error, cause):
    with pytest.raises(error, match=cause):
        model.critical_values(symbol)
