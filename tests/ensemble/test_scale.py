"""Under default settings, a change of the unit of weights and energies changes nothing else."""

from functools import cache

import pytest
from sympy import Rational, cos, exp

import analytic as an
from analytic.symbols import x

S = an.StructuredModel
MODELS = {
    "disordered": lambda s: S.disordered("3,4", {s: 1, 2 * s: 1}, {0: 1, s: 1}),
    "laplacian": lambda s: S.disordered("3,4", s, matrix="laplacian"),
    "exact": lambda s: S.disordered(3, s, s),
}


@cache
def answers(name, scale):
    """Those that are good to 1e-8, and those that are good to 1e-6, in the unit of the weights."""
    model, s = MODELS[name](Rational(scale)), float(scale)
    true, y = an.Ensemble(model), x / Rational(scale)
    fine = [true.density(1.3 * s), true.estimate(1.3 * s)[0], true.cauchy_transform((1 + 0.1j) * s)]
    fine.append(an.PopulationDynamics(model, 100, seed=1).density(1.3 * s))
    coarse = [true.cdf(1.3 * s), true.expect(abs(x)) / s, true.expect(y * exp(-y) + cos(y / 4))]
    if name == "laplacian":
        coarse.append(an.distance(model, true))
    return [value * s for value in fine], coarse


@pytest.mark.parametrize("scale", ["1e-6", "1e-3", "7", "1e3", "1e6"])
@pytest.mark.parametrize(
    "name",
    [
        "laplacian",
        *(pytest.param(name, marks=pytest.mark.slow) for name in ("disordered", "exact")),
    ],
)
def test_results_follow_the_unit(name, scale):
    (fine, coarse), (usual_fine, usual_coarse) = answers(name, scale), answers(name, "1")
    assert fine == pytest.approx(usual_fine, abs=2e-8)
    assert coarse == pytest.approx(usual_coarse, rel=2e-6, abs=2e-6)


@pytest.mark.parametrize(
    ("model", "square"),
    [
        (S.disordered(3, {1: 3, -5: 1}), 7),
        (S.disordered(3, {0: 1, 2: 1}), 4),
        (S.disordered(3, 0, 5), 1),
        (S.disordered(3, "uniform(0,3)"), 3),
        (S.disordered(3, "normal(1,2)"), 5),
        (S.disordered(3, "cauchy(3,4)"), 25),
        (S.disordered(3, 9, matrix="normalized_laplacian"), 1),
        (S([an.Nodes({0: 1, 1: 1})], [an.Link([0, 0], 3, 4), an.Link([1, 1, 1], 2)]), 17 / 3),
        (an.ConfigurationModel("1,2,3"), 1),
    ],
)
def test_the_scale_is_the_root_mean_square_over_edges(model, square):
    assert model.weight_scale() == an.Ensemble(model).weight_scale() == pytest.approx(square**0.5)


def test_a_distance_takes_the_larger_scale():
    light, heavy = S.disordered(3), S.disordered(3, 10)
    assert an.distance(light, heavy) == an.distance(heavy, light) == an.distance(light, heavy, 0.5)


def test_a_given_tolerance_is_absolute():
    assert an.Ensemble(S.disordered("3,4", 1000)).estimate(1000, tolerance=1e-7)[1] == 1e-7
