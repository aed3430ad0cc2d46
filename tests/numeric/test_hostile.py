"""Valid but awkward distributions: floats, gmpy2 and proved intervals must agree."""

import numpy as np
import pytest
from sympy import Rational

import analytic as an
from tests.helpers import assert_digits, number

TINY = Rational(1, 10**25)


def closing(offset):
    """k**2 q_k is 1/2 at both k = 1 and k = 3, so at offset 0 the peak of W' is W'(2) = 0."""
    q = {1: Rational(1, 2), 3: Rational(1, 18) + offset}
    return {1: 1 - sum(q.values()), **{k + 1: share / (k + 1) for k, share in q.items()}}


HOSTILE = {
    "tiny hub": {3: 1, 20: "1e-30"},
    "tiny leaves": {1: "1e-30", 3: 1},
    "tiny chains": {1: 1, 2: "1e-30"},
    "huge degree": {10**6: 1},
    "huge hub": {3: 1, 10**6: "1e-9"},
    "adjacent huge": {999_999: 1, 10**6: 1},
    "ring": {2: 1},
    "matching": {1: 1},
    "nearly isolated": {0: 1, 3: "1e-30"},
    **{f"gap {name}": closing(d) for name, d in [("open", -TINY), ("touching", 0), ("shut", TINY)]},
    **{
        f"atom {name}": {1: Rational(3, 4) + d, 3: Rational(1, 12)}
        for name, d in [("out", TINY), ("on edge", 0), ("gone", -TINY)]
    },
}


def awkward_points(model):
    marks = np.array(
        [end for band in model.bands() for end in band] + [x for x, _ in model.atoms()]
    )
    marks = np.unique(marks[marks > 0])
    near = np.outer(marks, [1 - 1e-6, 1 - 1e-12, 1 + 1e-12, 1 + 1e-6]).ravel()
    return np.concatenate([[0, 1e-200, 1e-9, 1e200], near, (marks[1:] + marks[:-1]) / 2])


@pytest.mark.parametrize("eps", [0, 1e-12, 0.01])
@pytest.mark.parametrize("name", HOSTILE)
@pytest.mark.slow
def test_the_three_paths_agree(name, eps):
    model = an.ConfigurationModel(HOSTILE[name])
    points = awkward_points(model)
    for x, fast in zip(points, model.density(points, eps), strict=True):
        point = Rational(x), Rational(eps)
        low, high = map(number, model.enclose_density(*point, 25))
        assert low <= high and low >= 0
        assert_digits(model.density(*point, 25), high, 25)
        assert abs(fast - high) <= 1e-12 * max(
            1, high, abs(model.cauchy_transform(point[0] + 1j * point[1])) if x else 1
        )


@pytest.mark.parametrize("name", HOSTILE)
@pytest.mark.slow
def test_no_mass_is_lost(name):
    model = an.ConfigurationModel(HOSTILE[name])
    assert model.integrated_moment(0) == pytest.approx(1, abs=1e-10)
    assert model.integrated_moment(4) == pytest.approx(float(model.moment(4)), rel=1e-9)


def test_a_gap_is_seen_until_it_closes():
    counts = [
        len(an.ConfigurationModel(HOSTILE[f"gap {name}"]).bands(60))
        for name in ("open", "touching", "shut")
    ]
    assert counts == [4, 2, 2]


def test_an_atom_is_seen_until_it_meets_the_edge():
    counts = [
        len(an.ConfigurationModel(HOSTILE[f"atom {name}"]).atoms())
        for name in ("out", "on edge", "gone")
    ]
    assert counts == [4, 0, 0]


@pytest.mark.parametrize("offset", ["1e-5", "-1e-7", "-1e-10"])
@pytest.mark.slow
def test_the_dip_beside_an_arriving_atom_keeps_its_mass(offset):
    model = an.ConfigurationModel({1: 144, 6: 1 + Rational(offset)})
    assert model.integrated_moment(0) == pytest.approx(1, abs=1e-10)


@pytest.mark.parametrize("tiny", ["1e-19", "1e-30"])
def test_a_tiny_expected_degree_acts_as_an_isolated_node(tiny):
    limit = an.ChungLu({0: 1, 5: 1}).cdf(1)
    assert an.ChungLu({tiny: 1, 5: 1}).cdf(1) == pytest.approx(limit, abs=1e-10)


@pytest.mark.parametrize("method", ["message", "cauchy_transform"])
@pytest.mark.parametrize("sign", [1, -1])
def test_an_irrational_edge_is_the_limit_from_outside(method, sign):
    model = an.ConfigurationModel("5,10")
    edge, at = sign * model.band_edge(), getattr(model, method)
    outside = Rational(edge.evalf(80)) + sign * Rational(1, 10**60)
    assert_digits(at(edge, 20), at(outside, 30), 20)


@pytest.mark.parametrize(
    "table", [{"1e-6": 1, "1e6": "1e-9"}, {"1e-20": 1, "1e9": "1e-20"}, {3: 1, 10**5: "1e-25"}]
)
def test_a_moment_that_hangs_on_a_tiny_mass(table):
    model = an.ChungLu(table)
    for order in (2, 8):
        assert model.integrated_moment(order) == pytest.approx(
            float(model.moment(order)), rel=1e-10, abs=0
        )
