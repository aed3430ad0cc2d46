"""A model keeps a parameter of its own, however its class stores it."""

import copy
import pickle
import threading
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
import pytest
import sympy
from sympy.abc import c, p

import analytic as an
from analytic.degrees.measure import Measure, Measures
from analytic.models import Model

HALF, QUARTER = sympy.Rational(1, 2), sympy.Rational(1, 4)


def thinned(degrees, phi):
    q = Measure(degrees, pole=lambda k: phi * (k - 1), by_edge=True)
    return Measures(q, Measure(degrees, pole=lambda k: phi * k))


class Percolated(Model):
    title = "Percolated"

    def measures(self):
        return thinned(self.degrees, self.phi)


class InAttribute(Percolated):
    def __init__(self, degrees, phi=HALF):
        super().__init__(degrees)
        self.phi = phi


class ParameterFirst(Percolated):
    def __init__(self, phi, degrees):
        self.phi = phi
        super().__init__(degrees)


class ByKeyword(Percolated):
    def __init__(self, *given, phi=HALF, **named):
        super().__init__(*given, **named)
        self.phi = phi


class InSlot(InAttribute):
    __slots__ = ("phi",)


class InClosure(Percolated):
    def __init__(self, degrees, phi=HALF):
        super().__init__(degrees)
        self.measures = lambda: thinned(self.degrees, phi)


class InMeasures(Percolated):
    def __init__(self, degrees, phi=HALF):
        super().__init__(degrees)
        self._ready = thinned(self.degrees, phi)

    def measures(self):
        return self._ready


class InArray(Percolated):
    def __init__(self, degrees, phi=HALF):
        super().__init__(degrees)
        self._values, self._lock = np.array([phi, 0]), threading.Lock()

    @cached_property
    def phi(self):
        return self._values[0]


@dataclass(frozen=True, eq=False, repr=False)
class InDataclass(Percolated):
    spelling: str
    phi: sympy.Expr = HALF

    def __post_init__(self):
        super().__init__(self.spelling)


def set_later(degrees, phi):
    model = Percolated(degrees)
    model.phi = phi
    return model


def overwritten(degrees, phi):
    model = InAttribute(degrees)
    model.phi = phi
    return model


WAYS = {
    "attribute": InAttribute,
    "first": lambda degrees, phi: ParameterFirst(phi, degrees),
    "keyword": lambda degrees, phi: ByKeyword(degrees, phi=phi),
    "slot": InSlot,
    "closure": InClosure,
    "measures": InMeasures,
    "array": InArray,
    "dataclass": InDataclass,
    "later": set_later,
    "overwritten": overwritten,
}
each_way = pytest.mark.parametrize("make", WAYS.values(), ids=WAYS)


@each_way
def test_with_every_edge_kept_it_is_the_configuration_model(make):
    model, whole = make("5,10", sympy.S.One), an.ConfigurationModel("5,10")
    assert float(model.leading_eigenvalue()) == pytest.approx(8.431, abs=5e-4)
    assert model.leading_eigenvalue() == whole.leading_eigenvalue()
    assert model.density(1) == whole.density(1)


@each_way
def test_the_parameter_counts_in_comparisons(make):
    model, again = make("5,10", QUARTER), make("5,10", QUARTER)
    model.density(1)
    assert model == again and hash(model) == hash(again)
    assert model != make("5,10", HALF) and model != make("5,11", QUARTER)
    assert repr(model) == repr(again) != repr(make("5,10", sympy.S.One))


@each_way
@pytest.mark.parametrize(
    "derive",
    [
        lambda model: pickle.loads(pickle.dumps(model)),
        copy.copy,
        copy.deepcopy,
        lambda model: model.with_matrix("adjacency"),
        lambda model: model.with_degrees(4).with_degrees(17),
    ],
    ids=["pickle", "copy", "deepcopy", "with_matrix", "with_degrees"],
)
def test_the_parameter_lasts(make, derive):
    model = make(17, QUARTER)
    assert model.band_edge() == 4
    assert derive(model).band_edge() == 4 and derive(model) == model


@each_way
def test_subs_keeps_the_parameter_or_gives_it_a_value(make):
    assert make(c, QUARTER).subs(c, 17).band_edge() == 4
    if make is not InMeasures:  # A `Measure` itself takes no symbol in its poles.
        assert make(c, p).subs({c: 17, p: QUARTER}).band_edge() == 4
        assert make(17, p).subs(p, Fraction(1, 4)) == make(17, QUARTER)


@pytest.mark.slow
@each_way
def test_both_sides_agree(make):
    assert an.verify(make({5: p, 10: 1 - p}, QUARTER), digits=15).ok


class Halved(an.ConfigurationModel):
    def measures(self):
        return thinned(self.degrees, HALF)


class Renamed(an.ConfigurationModel):
    title = "Mine"


@pytest.mark.parametrize(
    "use", [an.Ensemble, an.PopulationDynamics, an.derive, lambda m: an.Network.sample(m, 20)]
)
def test_other_measures_do_not_pass_for_the_parent(use):
    assert Halved(9) != an.ConfigurationModel(9) != Halved(9) and not Halved(9).exact
    with pytest.raises(an.InvalidInput, match="no random graph"):
        use(Halved(9))


def test_a_subclass_with_the_same_measures_is_its_parent():
    assert Renamed(3) == an.ConfigurationModel(3) and Renamed(3).exact
    assert an.Ensemble(Renamed(3)).moment(4) == 15
