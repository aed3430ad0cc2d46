"""The true spectrum of a structured model, against results that do not use its solver."""

import pickle

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import analytic as an
from analytic import Link, Nodes, strategies
from analytic import StructuredModel as S
from analytic.ensemble.description import describe
from analytic.ensemble.equations.equation import IntegralEquation
from analytic.ensemble.equations.mixture import Mixture
from analytic.ensemble.solvers import solver
from analytic.ensemble.solvers.problem import EnsembleProblem
from analytic.structure import disorder
from tests.structure.test_density import REFERENCE, each_matrix

ANDERSON, GAUSSIAN = S.disordered(3, energies="uniform(-2,2)"), S.disordered(4, "normal(0,1)")
TRUE = "true_density_at_eps_0.1"
X = np.array([-1.1, 0.2, 0.9, 2.6])
LAWS = {
    "uniform(-1,2)": (lambda x: 1 / mpmath.mpf(3), [-1, 0, 2]),
    "uniform(1,1.001)": (lambda x: 1000, [1, "1.001"]),
    "normal(2,1)": (lambda x: mpmath.npdf(x, 2), [-9, 0, 2, 13]),
    "normal(1,0.001)": (lambda x: mpmath.npdf(x, 1, "0.001"), ["0.99", 1, "1.01"]),
    "cauchy(1,2)": (lambda x: 2 / mpmath.pi / ((x - 1) ** 2 + 4), ["-inf", -9, 0, 9, "inf"]),
}


@pytest.mark.parametrize("call", [call for call in REFERENCE if TRUE in REFERENCE[call]])
def test_the_reference_in_both_bases(call):
    model = eval(f"S.{call}")
    for x, expected in REFERENCE[call][TRUE].items():
        assert an.Ensemble(model).density(x, "0.1") == pytest.approx(expected, abs=1e-8)
        first, second, *_ = solver.in_each_basis(describe(model), float(x) + 0.1j, 1e-9)
        assert [first.imag, second.imag] == pytest.approx([-np.pi * expected] * 2, abs=1e-9)


def test_andersons_model():
    true = an.Ensemble(ANDERSON)
    assert true.density(1, 0.1, tolerance=1e-11) == pytest.approx(0.136392655734, abs=1e-11)
    assert true.density(1, 0) == pytest.approx(true.density(1, 1e-7), abs=1e-7)
    assert true.density(4.9, 0) == 0 and true.moment(2) == sympy.Rational(13, 3)


@pytest.mark.parametrize("matrix", ["adjacency", "laplacian"])
@pytest.mark.parametrize("degrees", [3, "0,1,3", "poisson(2)"])
def test_lloyds_result(degrees, matrix):
    true = an.Ensemble(S.disordered(degrees, energies="cauchy(5,0.2)", matrix=matrix))
    for eps in (0, 0.1):
        expected = an.Ensemble(degrees, matrix).density(X, 0.2 + eps)
        np.testing.assert_allclose(true.density(X + 5, eps), expected, atol=2e-8, rtol=0)


@each_matrix
@pytest.mark.parametrize("weight", [1, 1000, "1/1000"])
def test_one_weight_only_rescales(matrix, weight):
    unit = 1 if matrix == "normalized_laplacian" else float(sympy.S(weight))
    z, model = X + 0.2j, S.disordered("0,1,2,4", weight, matrix=matrix)
    found = an.Ensemble(model).cauchy_transform(z * unit, tolerance=1e-9 / unit) * unit
    expected = an.Ensemble("0,1,2,4", matrix).cauchy_transform(z, tolerance=1e-9)
    np.testing.assert_allclose(found, expected, atol=2e-9, rtol=0)


def test_weights_of_0_are_percolation():
    diluted = an.Ensemble(S.disordered("poisson(4)", {0: 1, 1: 1, -1: 2}))
    expected = an.Ensemble("poisson(3)")
    np.testing.assert_allclose(diluted.density(X, 0.2), expected.density(X, 0.2), atol=2e-8)
    assert [diluted.moment(r) for r in range(9)] == [expected.moment(r) for r in range(9)]


@pytest.mark.parametrize("spelling", LAWS)
def test_single_edges_have_their_weights_as_eigenvalues(spelling):
    (density, points), z = LAWS[spelling], 0.7 + 0.3j
    expected = mpmath.quad(lambda w: density(w) * z / (z**2 - w**2), list(map(mpmath.mpf, points)))
    found = an.Ensemble(S.disordered(1, spelling)).cauchy_transform(z, tolerance=1e-10)
    assert found == pytest.approx(complex(expected), abs=1e-10)


@pytest.mark.parametrize("spelling", LAWS)
def test_isolated_nodes_have_their_energies_as_eigenvalues(spelling):
    (density, points), z = LAWS[spelling], 0.7 - 0.3j
    expected = mpmath.quad(lambda v: density(v) / (z - v), list(map(mpmath.mpf, points)))
    true = an.Ensemble(S.disordered("0,2", 0, spelling))
    assert true.cauchy_transform(z) == pytest.approx(complex(expected), abs=1e-8)


def test_the_moments_count_closed_walks():
    assert [an.Ensemble(GAUSSIAN).moment(r) for r in range(5)] == [1, 0, 4, 0, 4 * 3 + 2 * 4 * 3]
    true = an.Ensemble(S.disordered(3, {1: 1, 3: 1}, matrix="laplacian"))
    assert [true.moment(r) for r in (1, 2)] == [3 * 2, 2 * 3 * 5 + 6 * 2**2]


def test_far_points_come_from_the_moments():
    x = np.array([1e3, 1e6, 1e300])
    for model in (ANDERSON, GAUSSIAN, S.bipartite("2,3", 4, "laplacian")):
        mean = float(an.Ensemble(model).moment(1))
        expected = 0.01 / np.pi / (x - mean) / (x - mean)
        np.testing.assert_allclose(an.Ensemble(model).density(x), expected, rtol=1e-4)


def test_an_exact_model_is_its_own_answer():
    model = S.cliques({2: 1, 3: 1})
    true = an.Ensemble(model)
    assert true.density("1.5", 0, digits=30) == model.density("1.5", digits=30)
    assert true.cauchy_transform(1j) == model.cauchy_transform(1j) and true.moment(3) == 2


def test_it_is_a_value():
    width = sympy.Symbol("W")
    true = an.Ensemble(S.disordered(3, energies=disorder.Uniform(-width, width))).subs(width, 2)
    assert true == an.Ensemble(ANDERSON) == pickle.loads(pickle.dumps(true))
    assert eval(repr(true), globals() | {"Ensemble": an.Ensemble, "StructuredModel": S}) == true
    assert "uniform(-2,2)" in true.label and "uniform(-2,2)" in true._repr_latex_()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: an.Ensemble(S.cliques({3: "1,2"})), "PopulationDynamics"),
        (lambda: an.Ensemble(GAUSSIAN, "laplacian"), "finitely many weights"),
        (lambda: GAUSSIAN.with_matrix("normalized_laplacian"), "weights of 0 or more"),
        (lambda: ANDERSON.density(1), "Ensemble"),
        (lambda: ANDERSON.moment(2), "Ensemble"),
        (lambda: an.derive(ANDERSON), "Ensemble"),
        (lambda: an.Ensemble(ANDERSON).nullity(), "nullity"),
        (lambda: an.Ensemble(ANDERSON).enclose_density(1, 1), "enclose_density"),
        (lambda: an.Ensemble(ANDERSON).density(1, digits=20), "digits"),
        (lambda: an.Ensemble(S.disordered(3, "cauchy(0,1)")).moment(2), "finite moments"),
        (lambda: an.Ensemble(S.disordered("2,3", sympy.pi)).moment(2), "rational"),
        (lambda: an.Ensemble(S.disordered("2,3", sympy.Symbol("w"))).density(1), "depends on w"),
        (lambda: an.Ensemble(S.disordered("0,3", 1, 2)).cauchy_transform(2), "infinite at z = 2"),
        (lambda: an.derive(an.Ensemble(ANDERSON)), "its .model"),
        (lambda: an.Network.sample(an.Ensemble(3), 10), "its .model"),
        (lambda: Link(["a", "a"], {1: 1, 2: 1}), "one class or link for each"),
        (lambda: S.blocks([[5, 1], [1, 3]], shares=[3, 7]), "leave out shares"),
        (lambda: an.TwoStep(ANDERSON), "TwoStep"),
        (lambda: S.disordered(3, "uniform(2,1)"), "no width"),
        (lambda: S.disordered(3, "normal(0,0)"), "no width"),
        (lambda: S.disordered(3, "normal(0)"), "normal"),
        (lambda: S.disordered(3, "normal(0,__import__)"), "not a finite number"),
    ],
)
def test_refusals_name_their_cause(call, cause):
    with pytest.raises(an.InvalidInput, match=cause):
        call()


@pytest.mark.slow
@settings(max_examples=25)
@given(
    strategies.structures().filter(lambda model: model._structure.pairwise),
    st.sampled_from(["adjacency", "laplacian"]),
    st.floats(-1, 1),
)
def test_any_tree_agrees_with_its_moments(model, matrix, place):
    true = an.Ensemble(model, matrix)
    radius = max(map(abs, true.span()))
    z = radius * complex(place, 4)
    series = sum(float(true.moment(r)) / z ** (r + 1) for r in range(16))
    for value in solver.in_each_basis(describe(true.model), z, 1e-10 / radius) or [np.inf]:
        assert abs(value - series) * radius < 1e-9


@pytest.mark.slow
@pytest.mark.parametrize(
    ("weights", "matrix"),
    [
        *((law, "adjacency") for law in [*LAWS, {1: 1000, 100: 1}, {"normal(0,1)": 1, 5: 1}]),
        ({1: 1, "0.001": 1}, "normalized_laplacian"),
        ({1: 9, -20: 1}, "laplacian"),
    ],
)
def test_a_longer_grid_changes_nothing(weights, matrix, monkeypatch):
    """Doubling a grid cannot show what wraps round its ends."""
    true = an.Ensemble(S.disordered("1,2,5", weights, matrix=matrix))
    z = np.array([1, 1.7]) + 0.2j
    found, span = true.cauchy_transform(z), EnsembleProblem.span
    monkeypatch.setattr(EnsembleProblem, "span", lambda *given: np.add(span(*given), [40, 2]))
    np.testing.assert_allclose(found, true.cauchy_transform(z, tolerance=1e-10), atol=1e-8, rtol=0)


@pytest.mark.slow
@pytest.mark.parametrize(
    "model",
    [
        ANDERSON,
        S.disordered("poisson(2)", "cauchy(0.5,1)", "normal(1,0.3)"),
        S.disordered("0,1,3", {0: 1, 1: 2, -2: 1}, {0: 2, 1: 1}, "laplacian"),
        S.disordered("0,1,3", {3: 1, 1: 2}, matrix="normalized_laplacian"),
        S.blocks([[3, 1], [1, 1]], matrix="laplacian"),
        S(
            [Nodes({"a": "1,2", "b": "poisson(1)"})],
            [Link(["a"] * 2, "normal(0,1)"), Link(["b"] * 2)],
        ),
    ],
)
def test_verify_passes(model):
    report = an.verify(model if model._structure.continuous else an.Ensemble(model))
    assert report.ok and report["population dynamics"].passed, report


@pytest.mark.slow
@pytest.mark.parametrize(
    ("owner", "name", "factor", "check"),
    [
        (IntegralEquation, "psi", 1 - 1e-6, "weighted regular blocks"),
        (IntegralEquation, "integrand", 1 - 1e-2, "population dynamics"),
        (Mixture, "absolute_moment", 1 + 1e-6, "weighted regular blocks"),
        (disorder.Cauchy, "characteristic", 1 - 1e-6, "Lloyd's model"),
        (disorder.Uniform, "characteristic", 1 - 1e-6, "enclosure by the moments"),
    ],
)
def test_verify_finds_a_fault(owner, name, factor, check, monkeypatch):
    from analytic.ensemble.solvers import mellin
    from analytic.verification import structured_ensemble

    right = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given: factor * right(*given))
    monkeypatch.setattr(mellin, "grid", mellin.LogGrid)  # Nothing corrupted is to be remembered.
    monkeypatch.setattr(structured_ensemble, "CHECKS", {check: structured_ensemble.CHECKS[check]})
    assert an.verify(an.Ensemble(ANDERSON))[check].passed is False


@pytest.mark.slow
@each_matrix
def test_a_population_of_larger_links_gives_the_exact_cases(matrix):
    paw = [[0, 1, 2, 0], [1, 0, 3, 0], [2, 3, 0, 1], [0, 0, 1, 0]]
    model = S([Nodes(dict.fromkeys("abcd", 1))], [Link(list("abcd"), paw)], matrix)
    found = an.PopulationDynamics(model, 100, seed=1).density(X, 0.5)
    np.testing.assert_allclose(found, model.density(X, 0.5), atol=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize(
    "model",
    [
        S.cliques({2: "0,1", 3: "0,1,2"}),
        S([Nodes({3: "1,2"}, energy="normal(0,1)")], [Link([3] * 3, "uniform(-1,2)")], "laplacian"),
        S.disordered("0,2,3", "uniform(0,1)", matrix="normalized_laplacian"),
    ],
)
def test_a_population_matches_a_sample_where_there_is_no_equation(model):
    density, error = an.PopulationDynamics(model, 5000, seed=1).estimate(X, 0.3)
    sampled = an.Network.sample(model, 60_000, seed=1).estimate(X, 0.3, seed=1)[0]
    assert error.max() < 5e-4
    np.testing.assert_allclose(density, sampled, atol=2e-3)
