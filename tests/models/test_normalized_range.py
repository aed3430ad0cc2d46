"""No approximation of the normalised Laplacian has mass outside [0, 2]."""

import pickle
from dataclasses import replace

import pytest
import sympy
from hypothesis import given
from sympy.abc import c, k, p, x

import analytic as an
from analytic import strategies
from analytic.degrees.measure import Measure

MATRIX = "normalized_laplacian"
RESULTS = [
    *(an.ChungLu.bands, an.ChungLu.band_edge, an.ChungLu.closed_form, an.ChungLu.equation),
    *(an.derive, an.verify, an.plot),
    lambda model: model.density(1),
    lambda model: model.cdf(0),
    lambda model: model.moment(2),
    lambda model: model.expect(x),
]


@pytest.mark.parametrize(
    "degrees",
    [2, "3.999", "0,1,6", "poisson(3)", "power_law(3)", an.Degrees.continuous(1, (k, 1, 5))],
    ids=str,
)
def test_every_result_of_a_sparse_chung_lu_model_is_refused(degrees):
    for result in RESULTS:
        with pytest.raises(an.InvalidInput, match=r"outside \[0, 2\].*Ensemble"):
            result(an.ChungLu(degrees, MATRIX))


def test_symbols_are_refused_once_no_value_can_serve():
    general = an.ChungLu({c: p, 2: 1 - p}, MATRIX)
    assert an.verify(general, 15).ok
    for model in (general.subs(c, 3), general.subs({c: 5, p: "1/2"})):
        with pytest.raises(an.InvalidInput, match="Ensemble"):
            model.band_edge()


@pytest.mark.parametrize(
    "degrees",
    [4, "0:9,4:1", "3,5", "0.5,7.5", "geometric(3)", an.Degrees.continuous(1, (k, 3, 5))],
    ids=str,
)
def test_a_band_that_just_fits_is_served(degrees):
    model = an.ChungLu(degrees, MATRIX)
    assert model.bands() == [pytest.approx((0, 2), abs=1e-14)]
    assert an.verify(model, 15).ok


@given(strategies.models(most=4, top=30, matrices=MATRIX))
def test_a_model_that_is_drawn_stays_in_the_range(model):
    places = [end for band in model.bands() for end in band] + [at for at, _ in model.atoms()]
    assert all(0 <= place <= 2 for place in places)


def test_the_graph_of_a_refused_model_still_serves():
    model = pickle.loads(pickle.dumps(an.ChungLu(2, MATRIX)))
    true = an.Ensemble(model)
    assert true.density(0.5, 0.3) == an.Ensemble(an.ChungLu(2), MATRIX).density(0.5, 0.3)
    assert an.distance(an.Network.sample(model, 500, seed=1), true, 0.3) < 0.05


class Widened(an.ConfigurationModel):
    def measures(self):
        found = super().measures()
        q = Measure(self.degrees, found.q.pole, found.q.by_edge, 2 * found.q.scale)
        return replace(found, q=q)


def test_measures_of_ones_own_are_held_to_the_range_too():
    assert Widened(20, MATRIX).band_edge() == 1 + sympy.sqrt(38) / 10
    with pytest.raises(an.InvalidInput, match=r"outside \[0, 2\]"):
        Widened(3, MATRIX).bands()
