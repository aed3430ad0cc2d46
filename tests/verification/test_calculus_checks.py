"""Each check of the calculus passes on the true result, and fails on one that is slightly off."""

from functools import partial

import pytest
import sympy
from sympy import Rational

import analytic as an
from analytic.symbolic.edges import TopEdge
from analytic.symbolic.physical_root import PhysicalRoot
from analytic.symbols import x, z
from analytic.verification.calculus import CHECKS
from analytic.verification.cases import cases
from analytic.verification.run import run_check

CM = an.ConfigurationModel
OFF = 1 + Rational(1, 10**12)


def outcome(name, model):
    return run_check(name, CHECKS[name], cases(model, 15)).passed


@pytest.mark.parametrize(
    ("model", "applicable"),
    [
        (CM("5,10"), 9),
        (CM("0,1,3", "normalized_laplacian"), 9),
        (CM("1:9,10:1", "laplacian"), 7),
        (CM("3:1,1000000:1e-30"), 9),
        (CM(2), 7),
        (CM(1), 6),
        (CM(sympy.Symbol("c")), 7),
        (CM("poisson(3)"), 0),
    ],
    ids=repr,
)
@pytest.mark.slow
def test_true_results_pass(model, applicable):
    found = [outcome(name, model) for name in CHECKS]
    assert False not in found and found.count(True) == applicable


def last_term_off(series):
    terms = sympy.Add.make_args(series.removeO())
    return series.removeO() + (OFF - 1) * min(terms, key=lambda term: abs(term.subs(NEAR).evalf()))


NEAR = {x: Rational(1, 100), z: 100}


def at_edge_off(series):
    return series.removeO() + (OFF - 1) * (series.getO().point[0] - x) ** Rational(3, 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "owner", "method", "corrupt"),
    [
        ("derivative of the message", PhysicalRoot, "_eval_derivative", OFF.__mul__),
        ("derivative of the edge", TopEdge, "_eval_derivative", OFF.__mul__),
        ("series at the centre", CM, "series", last_term_off),
        ("series at the edge", CM, "series", at_edge_off),
        ("series at infinity", CM, "series", last_term_off),
        ("free cumulants", CM, "free_cumulant", lambda value: value * OFF if value < 0 else value),
        ("Cauchy polynomial", CM, "cauchy_polynomial", partial(sympy.Poly.add_ground, coeff=1)),
        ("exact atoms", CM, "exact_atoms", lambda atoms: [(at, m * OFF) for at, m in atoms]),
        ("exact atoms", CM, "exact_atoms", lambda atoms: atoms[1:]),
        ("critical values", CM, "critical_values", lambda values: values[1:]),
        ("critical values", CM, "critical_values", lambda values: [v * OFF**9 for v in values]),
    ],
)
def test_a_corrupted_result_fails(name, owner, method, corrupt, monkeypatch):
    model, true = CM("5:999,10:1" if name == "exact atoms" else "5,6"), getattr(owner, method)
    model = CM("5,10") if name == "critical values" else model
    sympy.core.cache.clear_cache()
    monkeypatch.setattr(owner, method, lambda *given: corrupt(true(*given)))
    assert outcome(name, model) is False
    sympy.core.cache.clear_cache()
