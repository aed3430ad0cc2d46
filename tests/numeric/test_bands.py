import numpy as np
import pytest
from hypothesis import given

import analytic as an
from tests.helpers import assert_digits, models, mp


@given(models(6, 60))
def test_bands_are_exactly_where_the_density_is_positive(model):
    ends = np.ravel(model.bands())
    assert (np.diff(ends) > 0).all() and (ends == -ends[::-1]).all()
    x = np.linspace(1e-3, 1.1 * ends[-1], 500)
    x = np.concatenate([x, ends * (1 + 1e-9), ends * (1 - 1e-9)])
    assert ((model.density(x) > 0) == (np.searchsorted(ends, x) % 2 == 1)).all()


@given(models(6, 60))
def test_bands_and_atoms_hold_all_the_mass_and_the_exact_moments(model):
    for order in (0, 2, 6):
        assert model.integrated_moment(order) == pytest.approx(
            float(model.moment(order)), rel=1e-10
        )


def test_a_rare_hub_has_an_atom_above_the_top_band():
    model = an.ConfigurationModel({3: 1000, 12: 1})
    position, mass = model.atoms(30)[-1]
    assert position > model.bands()[-1][1]
    assert_digits(mp.pi * mp.mpf("1e-20") * model.density(position, "1e-20", 30), mass, 25)


def test_isolated_nodes_and_single_edges_are_atoms():
    model = an.ConfigurationModel({0: 1, 1: 1})
    assert (model.bands(), model.atoms()) == ([], [(-1, 0.25), (0, 0.5), (1, 0.25)])
    assert (model.band_edge(), model.leading_eigenvalue(), model.density(0.5)) == (0, None, 0)


@pytest.mark.parametrize(("spelling", "value"), [("7", 7), ("5,10", 8.4308), ("2,3,4", 3.3287)])
def test_the_leading_eigenvalue(spelling, value):
    assert an.ConfigurationModel(spelling).leading_eigenvalue() == pytest.approx(value, abs=5e-5)


def test_the_leading_eigenvalue_has_its_digits_or_is_absent():
    assert_digits(an.ConfigurationModel(3).leading_eigenvalue(100), 3, 100)
    assert_digits(an.ChungLu(4).leading_eigenvalue(50), 5, 50)
    assert [
        an.ConfigurationModel(s).leading_eigenvalue() for s in ("2", "1:9,3:1", "poisson(5)")
    ] == [None] * 3
