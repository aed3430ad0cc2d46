"""The two-step approximation and population dynamics."""

import pickle
from functools import cache

import numpy as np
import pytest

import analytic as an
from analytic.ensemble.approximations import two_step
from analytic.ensemble.approximations.population import mean_and_error
from analytic.ensemble.equations import edge_counts


def distance(first, second, x):
    """L1 over the whole line, from x >= 0."""
    return 2 * np.trapezoid(abs(first - second), x)


@cache
def population(spelling, top):
    x = np.linspace(0, top, 60)
    return x, an.PopulationDynamics(spelling, 10_000, seed=1).density(x, 0.05)


@pytest.mark.parametrize("degree", [1, 2, 3, 200])
def test_both_are_exact_for_a_regular_graph(degree):
    x = np.linspace(-3, 3, 7)
    expected = an.ConfigurationModel(degree).density(x, 0.05)
    np.testing.assert_allclose(an.TwoStep(degree).density(x, 0.05), expected, rtol=1e-8)
    np.testing.assert_allclose(
        an.PopulationDynamics(degree, 100).density(x, 0.05), expected, rtol=1e-8
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("spelling", "top", "most"), [("5,10", 6.5, 0.002), ("2,3,4", 3.6, 0.011), ("1,2,3", 3, 0.12)]
)
def test_two_steps_come_closer_to_the_truth(spelling, top, most):
    x, truth = population(spelling, top)
    error = distance(an.TwoStep(spelling).density(x, 0.05), truth, x)
    assert error <= most and 2 * error < distance(
        an.ConfigurationModel(spelling).density(x, 0.05), truth, x
    )


def test_the_integral_agrees_with_enumeration():
    model = an.ConfigurationModel("0,1,3,6")
    table = edge_counts.whole_degrees(model.degrees, False, "the test")
    for z in (0.02j, 1 + 0.02j, 5 + 0.5j):
        summed, integrated = (
            two_step.TwoStepEquations(*table, most).cauchy_transform(
                z, z * model.message(z), lambda: None
            )
            for most in (10**6, 0)
        )
        assert integrated == pytest.approx(summed, abs=1e-8)


def test_two_step_density_has_the_two_step_moments():
    method, y = an.TwoStep("1,2,5"), 12.0
    series = sum(float(method.moment(2 * n)) * (-1) ** n / y ** (2 * n + 1) for n in range(12))
    assert np.pi * method.density(0, y) == pytest.approx(series, abs=1e-12)


def test_poisson_degrees_are_chung_lu_with_one_expected_degree():
    x = [0.5, 2, 4]
    found = an.TwoStep("poisson(5)").density(x, 0.05)
    np.testing.assert_allclose(an.TwoStep(an.ChungLu(5)).density(x, 0.05), found, rtol=1e-7)
    np.testing.assert_allclose(
        an.PopulationDynamics("poisson(5)", 5000, 1).density(x, 0.05), found, rtol=0.02
    )


def test_a_large_mean_degree_gives_the_semicircle():
    assert an.TwoStep("poisson(200)").density(5, 1) == pytest.approx(
        an.ChungLu(200).density(5, 1), rel=0.01
    )


@pytest.mark.filterwarnings("ignore::analytic.AnalyticWarning")
def test_two_steps_for_a_real_degree_sequence(networks):
    degrees, x = (
        an.read_network(networks / "p2p-Gnutella04.txt", simple=True).degrees(),
        [1.5, 3, 6],
    )
    truth = an.PopulationDynamics(degrees, 5000, seed=1).density(x, 0.05)
    np.testing.assert_allclose(an.TwoStep(degrees).density(x, 0.05), truth, rtol=0.03)


def test_population_dynamics_agrees_with_a_large_sample_spikes_included():
    x = np.array([0, 0.3, 0.618, 1, 1.2, 1.414, 2, 2.4])
    found, error = an.PopulationDynamics("1,2,3", 30_000, seed=1).estimate(x, 0.01)
    np.testing.assert_allclose(
        found,
        an.MessagePassing(an.Network.sample("1,2,3", 200_001, seed=1)).density(x, 0.01),
        rtol=0.03,
    )
    assert found[0] > 10 * found[1] and found[3] > 5 * found[4] and (error < 0.005 * found).all()


@pytest.mark.slow
def test_error_bars_cover_at_about_their_nominal_rate():
    x = [0.3, 1, 1.8, 2.4]
    runs = np.array(
        [an.PopulationDynamics("1,2,3", 1000, seed).estimate(x, 0.05) for seed in range(80)]
    )
    scores = (
        abs(runs[:, 0] - an.PopulationDynamics("1,2,3", 200_000, 99).density(x, 0.05)) / runs[:, 1]
    )
    assert 0.60 < np.mean(scores < 1) < 0.77 and 0.90 < np.mean(scores < 2) < 0.99


def test_the_error_allows_for_correlation():
    noise, series = np.random.default_rng(1).normal(size=20_000), [0.0]
    for step in noise:
        series.append(0.9 * series[-1] + step)
    assert mean_and_error(np.array(series))[1] == pytest.approx(10 / np.sqrt(20_000), rel=0.15)


def test_the_error_allows_for_a_degree_too_rare_to_be_drawn():
    table = {3: 1, 100: "1e-7"}
    found, error = an.PopulationDynamics(table, 2000, seed=1).estimate(10.1, 0.01)
    assert 1e-6 < abs(found - an.TwoStep(table).density(10.1, 0.01)) < 2 * error


def test_both_pickle_and_compare_by_value():
    methods = [an.TwoStep("2,3"), an.TwoStep("2,4"), an.TwoStep(an.ChungLu("2,3"))]
    methods += [an.PopulationDynamics("2,3", *rest) for rest in [(500, 1), (500, 2), (600, 1)]]
    copies = pickle.loads(pickle.dumps(methods))
    assert copies == methods and len({*methods, *copies}) == len(methods)


def test_a_seed_fixes_the_estimate():
    first, again, other = (
        an.PopulationDynamics("2,3", 500, seed).estimate(1, 0.1) for seed in (1, 1, 2)
    )
    assert first == again != other


@pytest.mark.parametrize("method", [an.TwoStep, an.PopulationDynamics])
def test_refusals(method):
    with pytest.raises(an.InvalidInput, match="above 0"):
        method(3).density(1, 0)
    with pytest.raises(an.InvalidInput, match="truncate"):
        method("power_law(2.5)").density(1)
