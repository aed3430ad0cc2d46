import gmpy2
import pytest
from hypothesis import given
from hypothesis import strategies as st

import analytic as an
from analytic.numeric import precise
from tests.helpers import fractions, models, number


@given(models(), fractions(-8, 8), st.sampled_from(["0", "1e-9", "0.5"]))
def test_the_interval_is_narrow_and_holds_a_much_better_value(model, x, eps):
    low, high = map(number, model.enclose_density(x, eps, 20))
    assert low <= number(model.density(x, eps, 120)) <= high
    assert high == low or high - low <= 1e-20 * high


@pytest.mark.parametrize("x", [1, 7])
def test_an_unphysical_root_is_never_certified(monkeypatch, x):
    """Degree 3 has the roots u and x**2 - u."""
    solve = precise.solve

    def unphysical(law, point, bits, quantity):
        u = solve(law, point, bits, quantity)
        with gmpy2.context(precision=2 * bits):
            return x * x - u

    monkeypatch.setattr(precise, "solve", unphysical)
    with pytest.raises(an.NotConverged):
        an.ConfigurationModel(3).enclose_density(x, digits=5)


@pytest.mark.parametrize("digits", [3, 30])
def test_the_printed_interval_holds_the_value(digits):
    model = an.ConfigurationModel(3)
    low, high = (number(str(end)) for end in model.enclose_density(1, digits=digits))
    assert low < number(model.density(1, digits=60)) < high


def test_at_an_irrational_top_edge():
    model = an.ConfigurationModel("5,10")
    assert model.enclose_density(model.band_edge()) == (0, 0)
