"""The exact mass of the atom at 0."""

import pickle

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import connected_components

import analytic as an
from analytic.ensemble import kernel_mass
from tests.helpers import assert_digits, weights

c, k, p = sympy.symbols("c k p", positive=True)


def nullity(degrees, matrix=None):
    return an.Ensemble(degrees, matrix).nullity()


@pytest.mark.parametrize(
    ("degrees", "expected"),
    [
        ("1,2,3", 0.0814471),
        ("2:9,12:1", 0.125701),
        *((f"poisson({c})", v) for c, v in enumerate([0.455938, 0.216074, 0.072313, 0.022160], 1)),
    ],
)
def test_known_values(degrees, expected):
    assert float(nullity(degrees).evalf()) == pytest.approx(expected, abs=5e-7)


@pytest.mark.parametrize(
    ("degrees", "adjacency", "laplacian"),
    [
        ("5,10", "0", "0"),
        ("2", "0", "0"),
        ("0:1,2:2,3:1", "1/4", "1/4"),
        ("1", "0", "1/2"),
        ("0,1", "1/2", "3/4"),
        ("1,2", "1/10", "1/4"),
        ("barabasi_albert(3)", "0", "0"),
    ],
)
def test_fractions(degrees, adjacency, laplacian):
    assert nullity(degrees) == sympy.Rational(adjacency)
    for matrix in ("laplacian", "normalized_laplacian"):
        assert nullity(degrees, matrix) == sympy.Rational(laplacian)


def by_scanning(table):
    ks, p = np.array(list(table)), np.array(list(table.values())) / sum(table.values())
    s = np.linspace(0, 1, 20001)[:, None] ** 2
    mean, t = ks @ p, (1 - s) ** np.maximum(ks - 1, 0) @ (ks * p / (ks @ p))
    return (mean * s[:, 0] * t + (1 - s) ** ks @ p + (1 - t[:, None]) ** ks @ p - 1).max()


@given(weights(5, 40), st.integers(0, 3))
def test_the_maximum_is_the_global_one(table, power):
    table = {
        degree: weight * 41**power // (degree + 1) ** power for degree, weight in table.items()
    }
    assert float(nullity(table).evalf()) == pytest.approx(by_scanning(table), abs=1e-6)


@pytest.mark.parametrize("hubs", [10, 20, 22, 24, 30])
def test_a_far_maximum_takes_over_from_the_one_at_zero(hubs):
    table = {3: 100, 15: hubs}
    assert float(nullity(table).evalf()) == pytest.approx(by_scanning(table), abs=1e-7)


@pytest.mark.parametrize("matrix", ["adjacency", "laplacian"])
@pytest.mark.parametrize("degrees", ["1,2,3", "1,3,6", "geometric(2)", "poisson(2)"])
def test_formulas_agree_with_the_search(degrees, matrix):
    found = nullity(degrees, matrix)
    assert found.has(sympy.LambertW) or found.is_algebraic
    mass = kernel_mass.mass_and_root(an.ConfigurationModel(degrees, matrix), 160)[0]
    assert_digits(found.evalf(45), mass, 40)


def test_many_degrees_give_a_short_number_with_any_digits():
    value = nullity({d: 10**7 // d**2 for d in [*range(1, 200), 1458]})
    assert value.is_number and value.is_algebraic and value > 0 and len(str(value)) < 80
    assert_digits((2 * value).evalf(30) / 2, value.evalf(100), 29)
    assert pickle.loads(pickle.dumps(value)) == value == value.doit() != nullity("2:9,12:1")
    assert sympy.latex(value**2) == r"\nu^{2}" and sympy.pretty(value)


def test_doit_eliminates():
    value = nullity("1:3,7:1")
    assert not value.has(sympy.CRootOf) and value.doit().has(sympy.CRootOf)
    assert_digits(value.doit().evalf(30), value.evalf(30), 29)


def test_a_tiny_atom_keeps_its_digits():
    assert_digits(nullity("poisson(200)").evalf(20), sympy.exp(-200), 20)
    assert_digits(nullity({1: "1e-30", 20: 1}).evalf(20), sympy.Rational(19, 40 * 10**60), 20)


@pytest.mark.parametrize("matrix", ["adjacency", "laplacian"])
@pytest.mark.parametrize(
    "degrees", [an.Degrees.poisson(c), an.Degrees({1: 1, 3: c}), an.Degrees.geometric(c)], ids=str
)
def test_symbolic_parameters_take_values(degrees, matrix):
    formula = pickle.loads(pickle.dumps(nullity(degrees, matrix)))
    assert formula.free_symbols == {c}
    for value in (sympy.Rational(1, 4), 2, 4):
        assert_digits(
            formula.subs(c, value).evalf(25),
            nullity(degrees.subs({c: value}), matrix).evalf(25),
            22,
        )


def test_poisson_at_the_transition():
    assert sympy.simplify(nullity(an.Degrees.poisson(sympy.E))) == 3 / sympy.E - 1
    assert_digits(nullity("poisson(2.7182818285)").evalf(20), 3 / sympy.E - 1, 9)


def test_exponential_expected_degrees_are_geometric_degrees():
    model = an.ChungLu(an.Degrees.continuous(sympy.exp(-k / 2), (k, 0, sympy.oo)))
    for matrix in ("adjacency", "laplacian"):
        assert_digits(nullity(model, matrix).evalf(20), nullity("geometric(2)", matrix), 19)


@pytest.mark.parametrize(
    "model",
    ["power_law(2.5)", "barabasi_albert(2)", an.ChungLu("1/2,4"), an.ChungLu("power_law(3)")],
    ids=str,
)
def test_it_is_the_limit_of_the_density(model):
    true = an.Ensemble(model)
    limit = np.pi * 1e-4 * true.density(0, 1e-4, tolerance=1e-3)
    assert float(true.nullity().evalf()) == pytest.approx(limit, abs=1e-4)


def test_it_counts_components_and_unmatched_nodes():
    model = an.ConfigurationModel("0:1,1:4,2:2,4:2")
    components = connected_components(an.Network.sample(model, 90_000, seed=1).adjacency())[0]
    assert components / 90_000 == pytest.approx(float(nullity(model, "laplacian")), abs=0.004)
    graph = nx.Graph(an.Network.sample(model, 900, seed=1).adjacency())
    rank = np.linalg.matrix_rank(nx.to_numpy_array(graph), hermitian=True)
    assert 1 - rank / 900 == pytest.approx(float(nullity(model)), abs=0.04)
