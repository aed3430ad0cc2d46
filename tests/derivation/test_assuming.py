"""Lower bounds on symbols remove the cases that they exclude, and no others."""

import json
import pickle

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Abs, Max, Min, Piecewise, Rational
from sympy.abc import a, b, c, p, t, w

import analytic as an
from analytic import StructuredModel as S
from analytic.derivation.assumptions import Assumptions


def _cases(derivation):
    """The titles of the steps that distinguish between values of the parameters."""
    steps = (step for step in derivation.steps if step.title != "Density")
    return {step.title for step in steps if any(f.right.has(Piecewise) for f in step.shown)}


def test_the_biregular_law_without_stars():
    found = an.derive(S.bipartite(a, b), 15, assuming=[a >= 2, b >= 2])
    assert found.ok and not _cases(found)
    assert [f.right.subs({a: 3, b: 5}) for f in found["Atoms"].formulas] == [0, Rational(1, 4)]
    assert r"assume $a \ge 2$ and $b \ge 2$" in found.latex()
    assert "no band" not in found.latex()
    assert sympy.sympify(json.loads(found.json())["assuming"]) == [a >= 2, b >= 2]
    assert pickle.loads(pickle.dumps(found)).assuming == (a >= 2, b >= 2)


@pytest.mark.parametrize(
    ("bounds", "atoms", "cases"),
    [
        ([t >= 1], 2, {"Edges", "Atoms"}),
        ([t > 1], 2, {"Atoms"}),
        ([t >= 2, t > 1], 1, {"Atoms"}),
        ([sympy.Le(3, t)], 0, set()),
    ],
)
def test_a_case_stays_until_it_is_excluded(bounds, atoms, cases):
    found = an.derive(S.cliques({3: t}), 15, assuming=bounds)
    masses = [f for s in found.steps for f in s.formulas if str(f.left).startswith("nu")]
    assert found.ok and (len(masses), _cases(found)) == (atoms, cases)


def test_a_model_of_degrees():
    model = an.ConfigurationModel({3: p, c: 1 - p})
    assert "Bounds" in _cases(plain := an.derive(model, 15)) and "degree 1" in plain.latex()
    found = an.derive(model, 15, assuming=[c >= 400, p > Rational(999, 1000)])
    assert found.ok and found["Bounds"]["K"] == c - 1 and "degree 1" not in found.latex()
    assert r"assume $c \ge 400$ and $p > 999/1000$" in found.latex()
    assert all(v[c] >= 400 and Rational(999, 1000) < v[p] < 1 for v in found.report.values)


def test_the_checks_of_a_structure_obey_the_bounds():
    found = an.derive(S.disordered(a, w), 15, assuming=[a >= 50, w > sympy.sqrt(2)])
    assert found.ok and len(found.report.values) == 3
    assert all(v[a] >= 50 and v[w] > sympy.sqrt(2) for v in found.report.values)


@pytest.mark.parametrize("model", [an.ConfigurationModel({a: 1, b: 1}), S.bipartite(a, b)])
@pytest.mark.parametrize(
    "bound", [a <= 2, a >= b, a + b >= 2, a**2 > 4, sympy.Eq(a, 2), c >= 2, "a >= 2", a, None]
)
def test_anything_else_is_refused(model, bound):
    with pytest.raises(an.InvalidInput, match="bound"):
        an.derive(model, 15, assuming=[bound])


def test_bounds_that_no_model_obeys_are_refused():
    with pytest.raises(an.InvalidInput, match="assume less"):
        an.derive(an.ConfigurationModel({3: p, 4: 1 - p}), 15, assuming=[p > 1])


SMALL = st.integers(-3, 3)
FORMS = st.tuples(SMALL, SMALL, SMALL, SMALL).map(
    lambda n: n[0] + n[1] * a + n[2] * b + n[3] * a * b
)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(FORMS, FORMS, SMALL, SMALL, st.booleans(), st.sampled_from([">", ">=", "<", "==", "!="]))
def test_no_value_within_the_bounds_changes(first, second, low_a, low_b, strict, relation):
    value = Piecewise((Abs(first), sympy.Rel(second, 0, relation)), (Max(first, second), True))
    value += Min(first, 1)
    short = Assumptions([a > low_a if strict else a >= low_a, b >= low_b], {a, b})(value)
    steps = 0, Rational(1, 3), 1, 7
    for point in ({a: low_a + i, b: low_b + j} for i in steps[strict:] for j in steps):
        assert short.subs(point) == value.subs(point)
