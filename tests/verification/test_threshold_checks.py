"""The checks of the thresholds and of `expect` pass on right results, and fail on wrong ones."""

import pytest
import sympy
from hypothesis import assume, given, settings
from sympy.abc import c, p

import analytic as an
from analytic.models import Model
from analytic.verification.cases import cases
from analytic.verification.run import run_check
from analytic.verification.thresholds import CHECKS, MOST_BANDS
from tests.helpers import models


def outcomes(model, digits=30):
    trials = cases(model, digits)
    return {name: run_check(name, compare, trials).passed for name, compare in CHECKS.items()}


def assert_all_that_apply_pass(model, digits):
    """A check that finds nothing to compare gives None, so say which must give True."""
    found, due = outcomes(model, digits), set()
    if model.degrees.is_finite and len(bands := model.bands()) <= MOST_BANDS:
        due |= {"expect: powers", "expect: a step"}
        if bands and model.matrix == "adjacency":
            due |= {"detectability threshold", "hub eigenvalue", "localization threshold"}
    assert due <= {name for name, passed in found.items() if passed}
    assert False not in found.values()
    return due


@pytest.mark.slow
@pytest.mark.parametrize(
    "model",
    [an.ConfigurationModel("5,10"), an.ConfigurationModel({5: p, 10: 1 - p}), an.ChungLu(c)],
    ids=repr,
)
def test_every_check_applies_and_passes(model):
    assert set(outcomes(model).values()) == {True}


@pytest.mark.slow
@settings(max_examples=25)
@given(models())
def test_no_check_fails(model):
    assume(assert_all_that_apply_pass(model, 20))


@pytest.mark.parametrize("spelling", ["1", "2", "3:1,40:1e-30", "1:1,2:1e-60"])
@pytest.mark.parametrize("matrix", ["adjacency", "laplacian", "normalized_laplacian"])
@pytest.mark.slow
def test_hard_models(spelling, matrix):
    assert assert_all_that_apply_pass(an.ConfigurationModel(spelling, matrix), 15)


def test_no_check_applies_to_unbounded_degrees():
    assert set(outcomes(an.ConfigurationModel("poisson(3)")).values()) == {None}


@pytest.mark.slow
@pytest.mark.parametrize("factor", [1 + sympy.Rational(1, 10**28), None])
@pytest.mark.parametrize("name", list(CHECKS)[:4])
def test_a_corrupted_threshold_fails(name, factor, monkeypatch):
    right = getattr(Model, method := name.replace(" ", "_"))

    def wrong(*arguments):
        value = right(*arguments)
        return value * factor if value and factor else sympy.nan if "detect" in name else None

    monkeypatch.setattr(Model, method, wrong)
    assert outcomes(an.ConfigurationModel("5,10"))[name] is False


def test_a_corrupted_mean_fails(monkeypatch):
    right = Model.expect
    monkeypatch.setattr(Model, "expect", lambda *arguments: right(*arguments) * (1 + 1e-9))
    found = outcomes(an.ConfigurationModel("5,10"))
    assert found["expect: powers"] is found["expect: a step"] is False
