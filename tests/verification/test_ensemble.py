"""The checks on the true spectrum pass for the solver, and fail for a corrupted one."""

import json
import pickle

import pytest
import sympy

import analytic as an
from analytic.core.matrices import MATRICES
from analytic.ensemble.equations.equation import IntegralEquation
from analytic.ensemble.solvers import mellin, precise
from analytic.verification.ensemble import CHECKS, report_on_ensemble


@pytest.mark.slow
@pytest.mark.parametrize("matrix", MATRICES)
def test_every_check_passes(matrix):
    report = report_on_ensemble(an.Ensemble("0:1,1:1,2:3,4:3", matrix), 20)
    assert all(check.passed for check in report.checks) and len(report.checks) >= len(CHECKS)
    assert pickle.loads(pickle.dumps(report)) == report and json.dumps(report.as_dict())
    assert "true spectrum" in str(report) and "Ensemble" in repr(report)


@pytest.mark.slow
@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize(
    "model",
    [
        "power_law(2.1)",
        "1:1,2:50",
        "1000,2000",
        an.ChungLu("1,5/2"),
        an.Degrees.poisson(sympy.Symbol("c")),
    ],
    ids=str,
)
def test_harder_ensembles_pass(model, matrix):
    report = report_on_ensemble(an.Ensemble(model, matrix), 20)
    assert report.ok, str(report)


@pytest.mark.parametrize(
    ("owner", "name", "factor", "caught_by"),
    [
        (IntegralEquation, "psi", 1 - 1e-6, "enclosure by the moments"),
        (mellin, "_factor", 1 + 1e-6, "enclosure by the moments"),
        (IntegralEquation, "integrand", 1 - 1e-6, "Kesten-McKay"),
        (precise, "_phases", 1 - 2.0**-50, "Kesten-McKay, with digits"),
        (IntegralEquation, "integrand", 1 + 1e-4, "total mass"),
        (an.Ensemble, "nullity", 0.999, "nullity as eps falls"),
        (an.Ensemble, "nullity", 1.001, "nullity as eps falls"),
    ],
)
def test_a_corrupted_solver_fails(owner, name, factor, caught_by, monkeypatch):
    sound = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: sound(*arguments) * factor)
    monkeypatch.setattr(mellin, "grid", mellin.LogGrid)  # Nothing corrupted is to be remembered.
    for other in set(CHECKS) - {caught_by}:
        monkeypatch.delitem(CHECKS, other)
    report = report_on_ensemble(an.Ensemble("1,2,3"), 20)
    assert report[caught_by].passed is False and not report.ok
