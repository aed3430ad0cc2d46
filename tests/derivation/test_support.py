"""A density is printed on intervals, briefly, and is checked where it is finite."""

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy.abc import a, b, c

import analytic as an
from analytic import StructuredModel as S
from analytic.verification.cases import generic_point
from tests.typesetting.reading import section


@pytest.mark.parametrize(
    ("model", "condition"),
    [
        (S.bipartite(a, b), "if e_1 < |x| < e_2"),
        (S.cliques({2: 1, 3: 1}), "if e_1 < x < e_2 or e_3 < x < e_4"),
        (S.cliques({3: 2}), "if |x - 1| < 2 sqrt(2)"),
        (an.ConfigurationModel(c), "if |x| < 2 sqrt(c - 1)"),
        (an.ConfigurationModel(5, "laplacian"), "if |x - 5| < 4"),
        (an.ConfigurationModel("1,4"), "if e_1 < |x| < e_2"),
        (an.ConfigurationModel("5,10"), "if |x| < e_1"),
        (an.ConfigurationModel("3:99,30:1"), "if |x| < e_1 or e_2 < |x| < e_3"),
    ],
)
def test_the_support_is_stated_as_intervals(model, condition):
    found = an.derive(model, 15)
    assert found.ok and condition in str(found)


@pytest.mark.parametrize("model", [S.bipartite(a, b), an.ConfigurationModel("1,4")])
def test_a_wrong_inner_edge_fails_the_step(monkeypatch, model):
    (low, left), (right, high) = model.exact_bands()
    factor = 1 + sympy.Rational(1, 10**12)
    wrong = [(low, left * factor), (right * factor, high)]
    monkeypatch.setattr(type(model), "exact_bands", lambda _: wrong)
    assert not an.derive(model, 15)["Density"].check.passed


@pytest.mark.parametrize("degrees", ["1:1,2:1e-30", "3:1,20:1e-30"])
def test_a_band_narrower_than_the_tolerance_passes(degrees):
    assert an.derive(degrees, 6)["Density"].check.passed


@pytest.mark.parametrize("name", ["quartic", "diamond"])
def test_long_radicals_stay_out_of_print(derived, name):
    found = derived(name)
    assert r"\sqrt[3]" not in found.latex(standalone=True) and "% Polynomial" in found.latex()
    assert "too long to print" in section(found.latex(), "Density")
    assert "closed_form" in str(found) and "closed\\_form" not in found.latex()
    assert found["Density"]["rho(x)"].is_Piecewise


@pytest.mark.parametrize(
    "model",
    [
        S.cover(nx.diamond_graph(), matrix="normalized_laplacian"),
        S.regular_blocks([[0, 2], [2, 1]], energies=[3, 3]),
    ],
)
def test_a_density_that_diverges_inside_a_band_passes(model):
    assert an.verify(model, 30)["closed-form density"].passed


@settings(max_examples=100, derandomize=True)
@given(st.fractions(-9, 9, max_denominator=50), st.integers(1, 99), st.integers(-30, 30))
def test_no_point_of_a_check_is_a_simple_number(low, width, power):
    low, scale = sympy.Rational(low), sympy.Integer(10) ** power
    point = generic_point(low * scale, (low + width) * scale)
    assert low < point / scale < low + width and (point / scale).q > 10**6
