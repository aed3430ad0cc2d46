"""`StructuredModel.expect`."""

import math

import mpmath
import networkx as nx
import numpy as np
import pytest
import sympy
from sympy import Rational, exp, log

from analytic import ConfigurationModel, Link, Nodes, limits
from analytic import StructuredModel as S
from analytic.errors import InvalidInput, NotConverged
from analytic.numeric.systems.support import Support
from analytic.symbols import x

MATRICES = ["adjacency", "laplacian", "normalized_laplacian"]
slow = pytest.mark.slow


def close(value):
    return pytest.approx(value, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    "model",
    [
        pytest.param(S.cliques({2: 1, 3: 1}), marks=slow),
        pytest.param(S.cover(nx.diamond_graph()), marks=slow),  # It diverges as abs(x)**(-1/3).
        pytest.param(S.bipartite("2,3", 4, "normalized_laplacian"), marks=slow),
        pytest.param(S.disordered(3, {1: 1, -2: 1}, {0: 1, -9: 1}, "laplacian"), marks=slow),
    ],
)
def test_the_quadrature_gives_the_exact_moments(model):
    expected = model.moment(4) + model.moment(5)
    assert model.expect(lambda t: t**4 + t**5) == close(float(expected))
    assert model.expect(x**4 + x**5) == close(float(expected))


@slow
@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize("degrees", ["0,2,3", "1:0.9,10:0.1"])
@pytest.mark.parametrize("f", [abs(x - Rational(1, 3)), exp(sympy.I * x), math.cos])
def test_one_kind_is_the_configuration_model(degrees, matrix, f):
    expected = ConfigurationModel(degrees, matrix).expect(f)
    assert S.disordered(degrees, matrix=matrix).expect(f) == close(expected)


@pytest.mark.slow
def test_a_light_band_keeps_its_relative_accuracy():
    degrees = {3: 1, 40: Rational(1, 10**14)}
    assert S.disordered(degrees).expect(x > 5) == close(ConfigurationModel(degrees).expect(x > 5))


@pytest.mark.slow
def test_the_spanning_tree_constant_of_mckay():
    found = S.regular_blocks([[3]], matrix="laplacian").expect(log(x), digits=25)
    with mpmath.workdps(40):
        assert abs(found / mpmath.log(4 / mpmath.sqrt(3)) - 1) < 1e-25


@slow
def test_a_singular_function_where_the_density_diverges_on_an_atom():
    """Half of the nodes lie on rings, and half are isolated."""
    model = S([Nodes({"ring": 2}), Nodes({})], [Link(["ring"] * 2)], "laplacian")
    f = sympy.Piecewise((x ** Rational(-1, 4), x > 0), (0, True))
    assert model.expect(f) == close(math.gamma(1 / 2) / math.gamma(3 / 4) ** 2 / 2)


@pytest.mark.parametrize("matrix", MATRICES)
def test_a_tree_gives_the_mean_over_its_eigenvalues(matrix):
    tree = nx.Graph([(0, 1), (1, 2), (1, 3)])
    values = np.linalg.eigvalsh(getattr(nx, f"{matrix}_matrix")(tree).toarray())
    assert S.cover(tree, matrix=matrix).expect(exp(x)) == close(np.exp(values).mean())


def test_infinite_and_vanishing_means():
    assert S.cover(nx.path_graph(3)).expect(log(abs(x))) == -math.inf
    assert S.cliques({2: 3}).expect(sympy.sin(x)) == 0
    with pytest.raises(NotConverged, match="diverge at x = 0"):
        S.cliques({2: 2}, "laplacian").expect(1 / x)


def test_an_expression_needs_no_bands():
    model = S.cover(nx.path_graph(60))
    assert model.expect(x**2) == close(2 * 59 / 60)
    assert model.expect(abs(x)) == close(abs(2 * np.cos(np.pi * np.arange(1, 61) / 61)).mean())
    with pytest.raises(InvalidInput, match="above the limit of 50"):
        model.expect(math.cos)


def test_missing_mass_is_an_error(monkeypatch):
    monkeypatch.setattr(Support, "densities", lambda _, x, offsets, bits: dict.fromkeys(offsets, 1))
    with pytest.raises(NotConverged, match="misses"):
        S.cliques({2: 3}).expect(exp(x), digits=15)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: S.cliques({3: 2}).expect("x"), "give a SymPy expression"),
        (lambda: S.cliques({3: 2}).expect(x, limits.DIGITS_EXPECT + 1), "above the limit"),
        (lambda: S.cliques({3: sympy.Symbol("t")}).expect(x**2), "subs"),
        (lambda: S.blocks([[5, 1], [1, 5]]).expect(abs(x), 20), "truncate"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InvalidInput, match=message):
        call()
