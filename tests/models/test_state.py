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


def test_measures_that_ignore_the_matrix_are_refused():
    for matrix in ("laplacian", "normalized_laplacian"):
        with pytest.raises(an.InvalidInput, match="whatever the matrix"):
            Halved(9, matrix).density(1)


def test_other_measures_are_checked_and_labelled_as_such():
    report = an.verify(Halved(9), digits=15)
    assert report.ok and report["per-edge message passing"].passed is None
    assert Halved(9).label == "Halved in the approximation, 9"
    assert InAttribute(9, QUARTER).label == "Percolated in the approximation, 9, phi=1/4"
    assert an.Ensemble("3,4").label != an.Ensemble(an.ChungLu("3,4")).label


class Scaled(Percolated):
    """Its one argument is both the degrees and a parameter."""

    def __init__(self, c):
        super().__init__(c)
        self.phi = 1 / sympy.S(c)


class Stored(Percolated):
    def __init__(self, ks):
        super().__init__(ks)
        self.ks = ks

    def measures(self):
        return thinned(an.Degrees(self.ks), 1)


def test_what_follows_from_the_degrees_is_worked_out_again():
    for model in (Scaled(9).with_degrees(5), Scaled(c).subs(c, 5), copy.deepcopy(Scaled(5))):
        assert model == Scaled(5) and model.moment(2) == 1
    for given in (9, "9", [9, 9], {9: 1}, np.array([9, 9]), an.Degrees(9)):
        assert Stored(given).with_degrees(5).moment(2) == 5
        assert pickle.loads(pickle.dumps(Stored(given))).moment(2) == 9
    expected = an.ConfigurationModel("poisson(5)").leading_eigenvalue(nodes=1000)
    assert Stored("poisson(5)").leading_eigenvalue(nodes=1000) == expected > 6


@pytest.mark.parametrize("given", [iter([17, 17]), {0: 17}.values()], ids=["iterator", "view"])
def test_degrees_that_cannot_be_read_twice(given):
    assert pickle.loads(pickle.dumps(InAttribute(given, QUARTER))).band_edge() == 4


def test_an_equality_that_overlooks_the_matrix_is_refused():
    @dataclass(frozen=True)
    class Regular(an.ConfigurationModel):
        c: int

        def __post_init__(self):
            super().__init__(self.c)

    assert Regular(3).with_degrees(4) == Regular(4)
    with pytest.raises(an.InvalidInput, match="eq=False"):
        Regular(3).with_matrix("laplacian")


def test_a_parameter_that_equals_the_degrees_is_not_taken_for_them():
    class OneIn(Percolated):
        def __init__(self, n, c):
            super().__init__(c)
            self.phi = sympy.Rational(1, n)

    assert OneIn(4, 4).with_degrees(17).band_edge() == 4
