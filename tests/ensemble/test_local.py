"""The true local spectra, against their average, their exact moments and sampled graphs."""

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import analytic as an
from analytic import strategies
from analytic.symbols import x
from tests.helpers import assert_digits

S = an.StructuredModel
MATRICES = ["adjacency", "laplacian", "normalized_laplacian"]


@pytest.mark.parametrize(
    ("degrees", "eps", "expected"),
    [
        ("5,10", 0.05, {5: 0.150281130, 10: 0.083971364}),
        ("1,2,3", 0.1, {1: 0.443679999, 2: 0.214826002, 3: 0.140966387}),
    ],
)
def test_reference_densities(degrees, eps, expected):
    found = {k: an.Ensemble(degrees).local(degree=k).density(1, eps) for k in expected}
    assert found == pytest.approx(expected, abs=1e-8)


@settings(max_examples=20)
@given(
    strategies.degrees(3, 9),
    st.sampled_from([an.ConfigurationModel, an.ChungLu]),
    st.sampled_from(MATRICES),
    st.floats(-4, 4),
)
def test_the_degrees_average_to_the_ensemble(degrees, kind, matrix, point):
    true = an.Ensemble(kind(degrees), matrix)
    parts = [(p, true.local(degree=k)) for k, p in degrees.weights().items()]
    for ask, error in (
        (lambda s: s.cauchy_transform(point + 0.2j), 2e-8),
        (lambda s: s.cdf(point, eps=0.5), 2e-6),
        *((lambda s, r=r: float(s.moment(r)), 1e-12) for r in range(6)),
    ):
        mean = sum(float(p) * ask(part) for p, part in parts)
        assert mean == pytest.approx(ask(true), abs=error, rel=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize(
    "model",
    [
        *(S.blocks([[3, 1], [2, 1]], matrix=matrix) for matrix in MATRICES),
        *(S.bipartite("1,3", "2,4", matrix) for matrix in MATRICES),
        S.disordered("2,3", "normal(0,1)", {-1: 1, 1: 1}),
        S([an.Nodes({0: "2,3"}), an.Nodes({}, energy="normal(1,1)")], [an.Link([0, 0])]),
    ],
    ids=lambda model: model.label + model.matrix,
)
def test_the_classes_average_to_the_structured_ensemble(model):
    true, z = an.Ensemble(model), np.array([-0.8, 0.8, 2]) + 0.3j
    shares = np.array([group.share for group in model.nodes])
    parts = [true.local(group=n) for n in range(len(shares))]
    mean = np.average([part.cauchy_transform(z) for part in parts], 0, shares.astype(float))
    np.testing.assert_allclose(mean, true.cauchy_transform(z), atol=2e-8)
    for part in parts[:2] if model.matrix != "normalized_laplacian" else ():
        assert part.expect(sympy.cos(x / 20)) == pytest.approx(
            float(sum(part.moment(2 * n) / (-400) ** n / sympy.factorial(2 * n) for n in range(7))),
            abs=2e-6,
        )


@pytest.mark.parametrize("matrix", MATRICES)
def test_both_descriptions_give_one_local_spectrum(matrix):
    one, other = (
        an.Ensemble(m, matrix).local(degree=4) for m in ("poisson(2)", S.disordered("poisson(2)"))
    )
    assert one.density(0.7, 0.1) == pytest.approx(other.density(0.7, 0.1), abs=2e-8)
    if matrix != "normalized_laplacian":
        assert [one.moment(r) for r in range(11)] == [other.moment(r) for r in range(11)]


@pytest.mark.parametrize("matrix", MATRICES)
def test_a_large_sample_has_the_local_spectrum(matrix):
    true = an.Ensemble("1,2,6", matrix)
    sample = an.Network.sample(true.model, 30_000, seed=1)
    for k in (1, 6):
        assert an.distance(true.local(degree=k), sample.local(degree=k), 0.3) < 0.02


@pytest.mark.parametrize("matrix", MATRICES[:2])
@pytest.mark.parametrize("degrees", [{3: 1, 200: "1e-7"}, "poisson(4)"])
def test_a_hub_meets_its_tolerance_although_it_adds_up_many_messages(degrees, matrix):
    hub = an.Ensemble(degrees, matrix).local(degree=200)
    points = (201 if matrix == "laplacian" else 14.2) + np.linspace(-2, 2, 9)
    closely = hub.density(points, 1, tolerance=1e-10)
    assert closely.max() > 0.15
    np.testing.assert_allclose(hub.density(points, 1, tolerance=1e-4), closely, atol=1e-4)


def test_the_cdf_does_not_hang_on_rounding_far_from_the_spectrum():
    true = an.Ensemble("1:1,5:2", "normalized_laplacian")
    assert true.local(degree=5).cdf(0, eps=0.5) == pytest.approx(0.181474, abs=2e-6)


def test_digits_average_too():
    true = an.Ensemble("4,6")
    four, six = (sympy.Float(true.local(degree=k).density(1, 0.5, 25), 30) for k in (4, 6))
    assert_digits((four + six) / 2, true.density(1, 0.5, 25), 24)


def test_a_mean_is_not_called_infinite_for_a_tail_that_lies_elsewhere():
    nodes = [an.Nodes({"a": "1,2"}), an.Nodes({"b": "1,2"}, energy="cauchy(0,1)")]
    clean = an.Ensemble(S(nodes, [an.Link(["a", "b"])])).local(group=0)
    with pytest.raises(an.NotConverged, match="may have none"):
        clean.expect(x**2)


def test_a_degree_in_several_poisson_classes_has_exact_moments():
    local = an.Ensemble(S.blocks([[5, 1], [1, 3]])).local(degree=3)
    assert [local.moment(r) for r in range(4)] == [1, 0, 3, 0]
    weights = np.array([6**3 * np.exp(-6), 4**3 * np.exp(-4)])
    excess = np.array([5 * 6 + 4, 6 + 3 * 4]) / [6, 4]
    assert float(local.moment(4)) == pytest.approx(9 + 3 * np.average(excess, weights=weights))
