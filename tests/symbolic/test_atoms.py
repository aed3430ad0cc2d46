"""Exact atoms, and the values of a parameter at which bands and atoms change."""

from itertools import pairwise

import pytest
import sympy
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from sympy import Rational

import analytic as an
from tests.helpers import assert_digits, weights

a, b, c, p = sympy.symbols("a b c p")
CM = an.ConfigurationModel
MATRICES = ("adjacency", "laplacian", "normalized_laplacian")
FEWER = settings(max_examples=settings().max_examples // 2)


def assert_atoms(found, model):
    for atom, expected in zip(found, model.atoms(30), strict=True):
        for pair in zip(atom, expected, strict=True):
            assert_digits(pair[0].evalf(40), pair[1], 30)


@FEWER
@given(weights(3, 12), st.sampled_from([0, 30, 10**4]), st.sampled_from(MATRICES))
@example({4: 1}, 30, "adjacency")
@example({4: 1}, 30, "laplacian")
def test_exact_atoms_are_the_numeric_ones(table, leaves, matrix):
    model = CM({**table, 1: leaves}, matrix)
    assert_atoms(model.exact_atoms(), model)


@pytest.mark.parametrize(
    ("matrix", "places"), list(zip(MATRICES, [(-1, 1), (0, 2), (0, 2)], strict=True))
)
def test_a_matching_has_the_eigenvalues_of_one_edge(matrix, places):
    assert list(CM(1, matrix).exact_atoms()) == [(place, Rational(1, 2)) for place in places]


@pytest.mark.parametrize(
    "model",
    [
        *(CM(spelling, matrix) for spelling in ("1", "0,1", "2", "0,2") for matrix in MATRICES),
        CM("3:1,40:1e-6"),
        CM("poisson(1/2)"),
        CM("poisson(1/2)", "normalized_laplacian"),
        CM("power_law(2.5)", "normalized_laplacian"),
        an.ChungLu("0,0.5,7"),
        an.ChungLu("0,0.5,9", "normalized_laplacian"),
    ],
    ids=repr,
)
def test_hard_atoms(model):
    assert_atoms(model.exact_atoms(), model)


@pytest.mark.slow
@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize("share", ["1/10", "4/5", "99/100"])
def test_symbolic_atoms_take_values(share, matrix):
    model, rule = CM({1: p, b: 1 - p}, matrix), {b: 4, p: Rational(share)}
    atoms = [(place.subs(rule), mass.subs(rule)) for place, mass in model.exact_atoms()]
    assert_atoms(sorted(atom for atom in atoms if atom[1] != 0), model.subs(rule))


def test_a_symbolic_atom_vanishes_where_its_degree_becomes_an_excess_degree():
    atoms = CM({a: 1, b: 1}).exact_atoms()
    assert [mass.subs({a: 3, b: 4}) for _, mass in atoms] == [0] * 4


def counts(model):
    return len(model.bands()), len(model.atoms())


def test_the_gap_between_degrees_3_and_40():
    model = CM({3: 1 - p, 40: p})
    assert model.critical_values(p) == [Rational(27, 548747), Rational(1003275, 8026891)]
    shares = ("1e-5", "0.12", "0.13")
    assert [counts(model.subs(p, share)) for share in shares] == [(3, 2), (3, 0), (1, 0)]


@FEWER
@given(weights(3), st.integers(1, 60), st.sampled_from([CM, an.ChungLu]), st.sampled_from([0, 2]))
@example({3: 1}, 40, CM, 0)  # It has two critical values.
def test_the_counts_change_at_the_critical_values_alone(table, degree, kind, matrix):
    model = kind({**table, 100: 0, degree: p}, MATRICES[matrix])
    assume(model.degrees.free_symbols)
    values = [Rational(value.evalf(30)) for value in model.critical_values(p)]
    near = [value * (1 + Rational(side, 10**10)) for value in values for side in (-1, 1)]
    points = sorted([*near, *(Rational(10) ** n * Rational(1009, 997) for n in range(-6, 7, 2))])
    found = [counts(model.subs(p, point)) for point in points]
    for (low, high), (before, after) in zip(pairwise(points), pairwise(found), strict=True):
        assert (before != after) == any(low < value < high for value in values)


def test_a_degree_as_the_parameter():
    model = an.ChungLu({1: 99, a: 1})
    (value,) = [v for v in model.critical_values(a) if v > 1]
    sides = [counts(model.subs(a, value.evalf(20) + step))[0] for step in (-1e-9, 1e-9)]
    assert sides == [1, 3] and CM(c).critical_values(c) == [2]


def test_formulas_hold_the_values():
    formulas = [value.subs({a: 3, b: 40}) for value in CM({a: 1 - p, b: p}).critical_values(p)]
    assert sorted(v for v in formulas if 0 < v < 1) == CM({3: 1 - p, 40: p}).critical_values(p)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: CM({3: 1, 4: p}).critical_values("p"), "no parameter.*symbol p"),
        (lambda: CM(3).critical_values(p), "no parameter.*symbolic weight"),
        (lambda: CM({3: 1, 4: p}, "laplacian").critical_values(p), "combinatorial Laplacian"),
        (lambda: CM({3: 1, 4: sympy.exp(p)}).critical_values(p), "quotients of polynomials"),
        (lambda: CM({a: 1, b: 1, c: p}).critical_values(p), "rational values"),
        (lambda: CM(an.Degrees.poisson(c)).critical_values(c), "finite support"),
        (lambda: CM("poisson(2)", "laplacian").exact_atoms(), "finite support"),
        (lambda: CM({a: 1, b: 1, c: 1}, "laplacian").exact_atoms(), "subs"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(an.InvalidInput, match=message):
        call()
