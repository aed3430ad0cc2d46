"""The bands, atoms, cdf and isolated eigenvalues of a `StructuredModel`."""

import json
from pathlib import Path

import mpmath
import networkx as nx
import numpy as np
import pytest
from sympy import Rational, sqrt

from analytic import ConfigurationModel
from analytic.errors import InvalidInput, NotConverged
from analytic.models.structured import StructuredModel
from analytic.numeric.systems import support
from analytic.structure import Link, Nodes

REFERENCE = json.loads((Path(__file__).parents[1] / "data/structured-reference.json").read_text())
MATRICES = ["adjacency", "laplacian", "normalized_laplacian"]
slow = pytest.mark.slow


def close(found, expected, tolerance=1e-14):
    found, expected = np.array(found, float), np.array(expected, float)
    assert found.shape == expected.shape
    np.testing.assert_allclose(found, expected, rtol=tolerance, atol=tolerance)


@pytest.mark.parametrize(
    "call", [pytest.param(call, marks=[slow] * ("[2, 0]" in call)) for call in REFERENCE]
)
def test_references(call):
    model, known = eval(f"StructuredModel.{call}"), REFERENCE[call]
    found = model.bands(digits=38)
    close(found, known["bands"])
    close(model.atoms(digits=38), known["atoms"])
    with mpmath.workdps(50):
        for edge, text in zip(np.ravel(found), np.ravel(known["bands"]), strict=True):
            assert abs(edge / mpmath.mpf(str(text)) - 1) < 1e-37


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize("degrees", ["0,2,3", "1:0.9,10:0.1", "3:0.999999,40:0.000001"])
def test_one_kind_is_the_configuration_model(degrees, matrix):
    model = StructuredModel.disordered(degrees, matrix=matrix)
    known = ConfigurationModel(degrees, matrix)
    close(model.bands(), known.bands())
    close(model.atoms(), known.atoms())
    x, levels = np.linspace(-4, 12, 65), np.linspace(0, 1, 24)
    close(model.cdf(x), known.cdf(x), 1e-10)
    close(model.ppf(levels), known.ppf(levels), 1e-9)


@pytest.mark.parametrize("matrix", MATRICES)
def test_a_tree_has_only_atoms(matrix):
    tree = nx.Graph([(0, 1), (1, 2), (1, 3), (3, 4)])
    values = np.linalg.eigvalsh(getattr(nx, f"{matrix}_matrix")(tree).toarray())
    positions, counts = np.unique(values.round(13), return_counts=True)
    model = StructuredModel.cover(tree, matrix=matrix)
    assert model.bands() == []
    close(model.atoms(), np.transpose([positions, counts / len(tree)]), 1e-12)
    close(model.ppf([0, 1]), values[[0, -1]])


@slow
def test_a_narrow_gap():
    model = StructuredModel.regular_blocks([[0, 3], [3, 0]], energies=["1e-9", "-1e-9"])
    assert model.bands() == [(-(8**0.5), -1e-9), (1e-9, 8**0.5)]
    close(model.cdf([-1e-9, 1e-9]), [0.5, 0.5], 1e-12)


@slow
@pytest.mark.parametrize("shift", [-1, 0, 1])
def test_a_gap_that_is_about_to_close(shift):
    """With the energies +-e and one kind, the two bands of the degree 4 meet at e**2 = 3."""
    energy = sqrt(3) + Rational(shift, 10**9)
    model = StructuredModel.disordered(4, energies={energy: 1, -energy: 1})
    assert len(model.bands()) == 1 + (shift > 0)
    close(model.cdf(0), 0.5, 1e-10)


def test_disconnected_kinds_put_atoms_inside_a_band_and_on_its_edge():
    nodes = [Nodes({"ring": 2}, 2), Nodes({"pair": 1}, 1, 1), Nodes({}, 1, "1/2")]
    model = StructuredModel(nodes, [Link(["ring"] * 2), Link(["pair"] * 2)])
    assert model.bands() == [(-2, 2)]
    assert model.atoms() == [(0, 1 / 8), (1 / 2, 1 / 4), (2, 1 / 8)]
    close(model.cdf([-np.inf, -1, 0, 1, 2]), [0, 1 / 6, 3 / 8, 17 / 24, 1], 1e-10)


def test_a_band_too_light_for_the_check_of_the_mass():
    degrees = {3: 1, 30: Rational(1, 10**14)}
    close(StructuredModel.cliques({2: degrees}).bands(), ConfigurationModel(degrees).bands())


def test_draws_follow_the_cdf():
    model = StructuredModel.cliques({2: 1, 3: 1})
    draws, x = model.rvs(4000, seed=1), np.array([-2, -1, 0, 2])
    close((draws[:, None] <= x).mean(axis=0), model.cdf(x), 0.025)


def test_isolated_eigenvalues_of_the_approximation():
    model = StructuredModel.correlated({(3, 3): 9, (3, 6): 6, (6, 6): 9})
    close(model.isolated_eigenvalues()[-1], 5.16019455763508)
    (top,) = StructuredModel.disordered("5,10").isolated_eigenvalues(digits=30)
    assert str(top) == str(ConfigurationModel("5,10").leading_eigenvalue(digits=30))
    groups = StructuredModel.blocks([["45/8", "15/8"], ["15/8", "45/8"]], ["5,10", "5,10"])
    close(groups.isolated_eigenvalues(), [ConfigurationModel("5,10").outlier("1/2"), top])


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (StructuredModel.regular_blocks([[9, 1], [1, 9]]), [8, 10]),
        (StructuredModel.regular_blocks([[9, 1], [1, 9]], matrix="laplacian"), [0, 2]),
        (StructuredModel.bipartite(3, 4, "normalized_laplacian"), [0, 2]),
        (StructuredModel.cliques({3: 3}), [6]),
        (StructuredModel.cliques({2: 2}), []),
        (StructuredModel.disordered(4, weights={1: 1, -1: 1}), []),
    ],
)
def test_isolated_eigenvalues_of_regular_graphs(model, expected):
    close(model.isolated_eigenvalues(), expected)


def test_a_repeated_isolated_eigenvalue():
    nodes = [Nodes({"a": 3}), Nodes({"b": 4})]
    model = StructuredModel(nodes, [Link(["a"] * 2), Link(["b"] * 2)], "laplacian")
    assert model.isolated_eigenvalues() == [0, 0]


def test_missing_mass_is_an_error(monkeypatch):
    monkeypatch.setattr(support.Support, "_is_band", lambda self, left, right: left < 0)
    with pytest.raises(NotConverged, match="not 1; use density"):
        StructuredModel.bipartite(2, 5).bands()


def test_refusals():
    with pytest.raises(InvalidInput, match="truncate"):
        StructuredModel.blocks([[5, 1], [1, 5]]).bands()
    with pytest.raises(InvalidInput, match="above the limit of 50"):
        StructuredModel.cover(nx.path_graph(60)).atoms()
