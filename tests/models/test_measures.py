"""A model is two measures, and the solvers need nothing else of it."""

import numpy as np
import pytest
import sympy

import analytic as an
from analytic.degrees.measure import Measure, Measures
from analytic.models import Model

k = sympy.Symbol("k")
DEGREES = ["3", "1,2,3", "5,10", "poisson(3)", "power_law(3.5,2)"]


class Percolated(Model):
    title = "Half of the edges"

    def measures(self):
        q = Measure(self.degrees, lambda k: (k - 1) / 2, by_edge=True)
        return Measures(q, Measure(self.degrees, lambda k: k / 2))


class Halved(Model):
    title = "Half of the expected degree"

    def measures(self):
        return Measures(*(Measure(self.degrees, lambda k: k / 2, edge) for edge in (True, False)))


class Weighted(Model):
    title = "Edges of weight 3"

    def measures(self):
        q = Measure(self.degrees, lambda k: k - 1, by_edge=True, scale=9)
        return Measures(q, Measure(self.degrees))


class Released(Model):
    shift, title = 1, "A subclass as the release allowed"


@pytest.mark.slow
@pytest.mark.parametrize("kind", [Percolated, Weighted])
@pytest.mark.parametrize("degrees", DEGREES)
def test_a_new_model_passes_verify(kind, degrees):
    report = an.verify(kind(degrees), 15)
    assert report.ok, str(report)


@pytest.mark.parametrize("degrees", DEGREES)
def test_a_scale_stretches_the_spectrum(degrees):
    x, plain = np.linspace(0.1, 4, 9), an.ConfigurationModel(degrees)
    np.testing.assert_allclose(
        3 * Weighted(degrees).density(3 * x, 0.03), plain.density(x, 0.01), atol=1e-11
    )
    assert Weighted(degrees).moment(4) == 81 * plain.moment(4)


def test_the_poles_of_a_density_may_be_moved():
    halved, plain = (
        Halved(an.Degrees.continuous(1, (k, 2, 6))),
        an.ChungLu(an.Degrees.continuous(1, (k, 1, 3))),
    )
    np.testing.assert_allclose(halved.density([0, 1, 2.5]), plain.density([0, 1, 2.5]), atol=1e-11)
    assert halved.bands() == [pytest.approx(plain.bands()[0])]


def test_a_subclass_may_still_give_a_shift():
    assert Released("5,10").density(1) == an.ConfigurationModel("5,10").density(1)


@pytest.mark.parametrize(
    "call",
    [
        lambda: Measure(an.Degrees(3), lambda k: k**2),
        lambda: Measure(an.Degrees(3), lambda k: -k),
        lambda: Measure(an.Degrees(3), lambda k: k - 4),
        lambda: Measure(an.Degrees(3), scale=0),
        lambda: Measures(Measure(an.Degrees(3)), Measure(an.Degrees(3), scale=2)),
        lambda: Percolated(3, "laplacian"),
        lambda: Percolated(3).ensemble_moment(4),
        lambda: an.Network.sample(Percolated(3), 10),
        lambda: Weighted(3).leading_eigenvalue(),
    ],
)
def test_what_the_solvers_cannot_take_is_refused(call):
    with pytest.raises(an.InvalidInput):
        call()
