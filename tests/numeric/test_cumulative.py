import numpy as np
import pytest
from scipy import integrate, stats

import analytic as an

SPELLINGS = [
    "5,10",
    "1,2,3",
    "2",
    "0:1,1:1",
    "3:1000,12:1",
    "3:1,20:1e-30",
    "1:1,2:1e-30",
    "poisson(2)",
    "barabasi_albert(2)",
]


def test_the_cdf_of_a_ring_is_the_arcsine_law():
    x = np.linspace(-2, 2, 41)
    np.testing.assert_allclose(
        an.ConfigurationModel(2).cdf(x), 0.5 + np.arcsin(x / 2) / np.pi, atol=1e-10
    )


@pytest.mark.parametrize(
    "spelling", ["2,3,4", "poisson(5)", "geometric(3)", "barabasi_albert(3)", "power_law(2.5)"]
)
def test_the_cdf_integrates_the_density(spelling):
    model = an.ConfigurationModel(spelling)
    area, _ = integrate.fixed_quad(model.density, 0.6, 1.5, n=60)
    assert model.cdf(1.5) - model.cdf(0.6) == pytest.approx(area, abs=1e-10)
    assert model.cdf(0) == pytest.approx(0.5 + float(model.degrees.pmf(0)) / 2, abs=1e-10)


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_ppf_is_the_least_x_that_reaches_the_level(spelling):
    model, levels = an.ConfigurationModel(spelling), np.linspace(0.01, 0.99, 14)
    x = model.ppf(levels)
    assert (model.cdf(x + 1e-12) >= levels - 1e-9).all() and (model.cdf(x - 1e-6) < levels).all()
    assert model.cdf([-np.inf, np.inf]).tolist() == [0, 1]


def test_atoms_are_jumps_and_are_drawn():
    model = an.ConfigurationModel({0: 1, 1: 1})
    assert model.cdf([-1.001, -1, 0, 0.999, 1]).tolist() == [0, 0.25, 0.75, 0.75, 1]
    values, counts = np.unique(model.rvs((100, 100), seed=1), return_counts=True)
    assert values.tolist() == [-1, 0, 1] and counts / 10_000 == pytest.approx(
        [0.25, 0.5, 0.25], abs=0.02
    )


def test_kstest_accepts_the_right_model_and_rejects_a_wrong_one():
    model = an.ConfigurationModel("5,10")
    draws = model.rvs(5000, seed=1)
    assert (draws == model.rvs(5000, seed=1)).all()
    assert stats.kstest(draws, model.cdf).pvalue > 0.05
    assert stats.kstest(draws, an.ConfigurationModel(5).cdf).pvalue < 1e-6
    assert (
        stats.kstest(an.Network.sample(model, 1000, seed=1).eigenvalues(), model.cdf).statistic
        < 0.01
    )


@pytest.mark.parametrize(
    ("spelling", "matrix", "x"),
    [
        ("poisson(1)", "normalized_laplacian", [0, 2]),
        pytest.param("poisson(1)", "normalized_laplacian", [1e-12], marks=pytest.mark.slow),
        pytest.param(
            "geometric(3)",
            "laplacian",
            [0.49999, 0.5 - 1e-9, 0.5, 0.5 + 1e-9],
            marks=pytest.mark.slow,
        ),
    ],
)
def test_an_unbounded_cdf_is_right_at_and_beside_an_atom_or_a_divergence(spelling, matrix, x):
    cut = an.Degrees(spelling).truncate(100 if matrix == "laplacian" else 20)
    found, expected = (an.ConfigurationModel(d, matrix).cdf(x) for d in (spelling, cut))
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-10)
