"""The cdf, quantiles and means of a `StructuredModel` with Poisson or geometric counts."""

import math

import numpy as np
import pytest
from sympy import Rational, exp, log

from analytic import ConfigurationModel, Degrees
from analytic import StructuredModel as S
from analytic.errors import InvalidInput, NotConverged
from analytic.symbols import x

MATRICES = ["adjacency", "laplacian", "normalized_laplacian"]
slow = pytest.mark.slow


def test_equal_blocks_are_the_configuration_model():
    model, known = S.blocks([[2, 1], [1, 2]]), ConfigurationModel("poisson(3)")
    points, levels = [-np.inf, -1e9, -3, 0.3, 6, np.inf], [0.01, 0.3, 0.9]
    assert model.cdf(points) == pytest.approx(known.cdf(points), abs=1e-10)
    assert known.cdf(model.ppf(levels)) == pytest.approx(levels, abs=1e-10)


@slow
@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize("degrees", ["poisson(2)", "geometric(2)"])
def test_one_kind_is_the_configuration_model(degrees, matrix):
    model, known = S.disordered(degrees, matrix=matrix), ConfigurationModel(degrees, matrix)
    points = np.arange(-3.0, 8)
    assert model.cdf(points) == pytest.approx(known.cdf(points), abs=1e-10)
    f = 1 / (1 + x**2)
    assert model.expect(f) == pytest.approx(known.expect(f), rel=1e-12)


@slow
def test_a_divergence_is_no_atom():
    """At the critical mean degree the density diverges at 0 and 2, with isolated nodes at 0."""
    model = S.disordered("poisson(1)", matrix="normalized_laplacian")
    assert model.cdf([0, 2]) == pytest.approx([math.exp(-1), 1], abs=1e-10)


@slow
def test_triangles_against_the_bands_of_a_truncation():
    count = Degrees.poisson("1/10")
    model, known = S.cliques({3: count}), S.cliques({3: count.truncate(10)})
    points, levels = np.linspace(-3, 4, 15), np.linspace(0.001, 0.999, 30)
    assert model.cdf(points) == pytest.approx(known.cdf(points), abs=1e-10)
    assert model.ppf(levels) == pytest.approx(known.ppf(levels), abs=1e-8)
    assert model.expect(x**3) == pytest.approx(float(known.moment(3)), rel=1e-12)


@slow
def test_an_atom_that_the_truncation_moves():
    """Besides the isolated nodes at 0, there is an atom at 1/2."""
    model = S.disordered("geometric(3)", matrix="laplacian")
    before, after = ConfigurationModel("geometric(3)", "laplacian").cdf([0.499, 0.501])
    assert model.cdf([-1e-30, 0, 0.5 - 1e-15, 0.5]) == pytest.approx(
        [0, 1 / 4, before, after], abs=1e-10
    )
    assert model.ppf([0.1, 0.2, 0.3]).tolist() == [0, 0, 0.5]
    assert model.expect(x <= Rational(1, 2)) == pytest.approx(after, abs=1e-10)


@slow
def test_an_atom_counts_where_f_breaks():
    model = S.bipartite("poisson(2)", "poisson(3)")
    assert model.expect(x <= 0) == pytest.approx(model.cdf(0), abs=1e-10)
    assert model.expect(log(abs(x))) == -math.inf
    assert model.expect(x**3) == 0


@slow
def test_draws_follow_the_cdf():
    model = S.blocks([[2, 1], [1, 1]])
    draws, points = model.rvs(400, seed=1), np.array([-2, -0.01, 0, 1])
    assert (draws[:, None] <= points).mean(axis=0) == pytest.approx(model.cdf(points), abs=0.07)
    assert (draws == 0).any()


@slow
@pytest.mark.parametrize("f", [x > 20, exp(x**4 / 10**4)])
def test_a_mean_that_hangs_on_the_tail_is_refused(f):
    with pytest.raises(NotConverged, match="too rare for floats"):
        S.disordered("poisson(2)").expect(f)


@pytest.mark.parametrize(
    "call",
    [lambda m: m.ppf([0.5, 1]), lambda m: m.expect(math.cos), S.atoms, S.isolated_eigenvalues],
)
def test_refusals(call):
    with pytest.raises(InvalidInput, match="truncate"):
        call(S.disordered("poisson(2)"))
