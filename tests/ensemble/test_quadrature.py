"""Many points at once share a quadrature, which must agree with the methods for one point."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import analytic as an
from analytic.ensemble.description import describe
from analytic.ensemble.solvers import refinement, solver

S = an.StructuredModel
MODELS = [
    *map(an.ConfigurationModel, ["1", "1,2", "3,7", "poisson(1)", "power_law(2.2)", "1:500,300:1"]),
    S.disordered("1,3", energies={-1: 1, 2: 1}),
    S.correlated({(1, 9): 5, (2, 9): 1, (2, 2): 3}),
]


def claimed_and_true_errors(model, z, tolerance, size):
    problem, points = solver._posed(describe(model), tolerance)[0], np.array([z])
    g = problem.scales.centres(points)[2]
    with np.errstate(all="ignore"):
        ((value, error),) = refinement.by_quadrature(problem, size, points, g, lambda: None)
    return error, abs(
        value - solver.without_isolated(describe(model), points, tolerance / 100, 1)[0]
    )


@pytest.mark.slow
@settings(max_examples=150)
@given(
    st.sampled_from(MODELS),
    st.sampled_from(["adjacency", "laplacian"]),
    st.floats(0, 6),
    st.sampled_from([1e-3, 1e-6, 1e-9]),
    st.sampled_from([128, 181, 256, 362]),
)
def test_a_rule_of_any_size_knows_when_it_fails(model, matrix, x, tolerance, size):
    claimed, error = claimed_and_true_errors(model.with_matrix(matrix), x + 0.1j, tolerance, size)
    assert error <= tolerance or claimed > tolerance


def test_a_wave_that_both_sets_of_nodes_alias_alike_is_seen():
    claimed, error = claimed_and_true_errors(MODELS[1], 2.689 + 0.03j, 1e-8, 512)
    assert claimed > error > 1e-4


@pytest.mark.parametrize("matrix", ["adjacency", "laplacian", "normalized_laplacian"])
def test_a_curve_takes_the_quadrature_and_equals_its_points(matrix, monkeypatch):
    true, x, calls = an.Ensemble("0,1,2,5", matrix), np.linspace(1, 2, 12), []
    expected, real = [true.density(point, 0.04) for point in x], refinement.by_quadrature
    monkeypatch.setattr(refinement, "by_quadrature", lambda *a: calls.append(1) or real(*a))
    np.testing.assert_allclose(true.density(x, 0.04), expected, atol=1e-8, rtol=0)
    assert calls


@pytest.mark.slow
@pytest.mark.parametrize(
    ("degrees", "x"), [("3,7", np.linspace(-6, 6, 61)), ("1,2,3", [0, 1, 2.5]), ("2,3", [2.8, 4])]
)
def test_each_remedy_serves_the_whole_array(degrees, x):
    true = an.Ensemble(degrees)
    with pytest.raises(an.NotConverged) as caught:
        true.density(x, 0)
    eps, tolerance = re.search(
        r"use eps = (\S+) or more(?:, or tolerance = (\S+))?", str(caught.value)
    ).groups()
    assert (true.density(x, eps) > 0).all()
    if tolerance:
        assert (true.density(x, 0, tolerance=tolerance) >= 0).all()


@pytest.mark.parametrize("matrix", ["adjacency", "laplacian", "normalized_laplacian"])
@pytest.mark.parametrize("height", [1e6, 1e7, 1e10])
def test_high_above_the_axis_the_error_shrinks_with_g(matrix, height):
    found = an.Ensemble("power_law(2.1)", matrix).cauchy_transform(1j * height)
    assert -height * found.imag == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize("eps", [1, 1e6, 1e20])
def test_a_rule_is_right_at_any_height(eps):
    claimed, error = claimed_and_true_errors(MODELS[3], 1 + 1j * eps, 1e-8, 128)
    assert error <= claimed <= 1e-8
