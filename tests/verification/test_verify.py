"""`verify` passes what is right, and fails whatever is corrupted."""

from types import SimpleNamespace

import pytest
import sympy
from sympy import Rational

import analytic as an
from analytic.network.passing import precise
from analytic.symbols import h, z

a, b, c, p, k = sympy.symbols("a b c p k")
SLIGHTLY = 1 + Rational(1, 10**45)


@pytest.mark.parametrize(
    "model",
    [
        "2",
        "1",
        "0,1",
        "1,2,3",
        "2,3,4",
        "3:1,20:1e-30",
        "999999,1000000",
        range(1, 60),
        "poisson(5)",
        {3: sympy.sqrt(2), 4: 1},
        "power_law(2.5)",
        an.ChungLu("2.5,7"),
        an.ChungLu(an.Degrees.continuous(1, (k, 2, 6))),
    ],
    ids=str,
)
@pytest.mark.slow
def test_right_results_pass(model):
    report = an.verify(model, 30)
    assert report.ok, str(report)
    assert all(check.error <= check.tolerance for check in report.checks if check.passed)


@pytest.mark.slow
@pytest.mark.parametrize("digits", [1, 15, 200])
def test_every_check_applies_to_a_regular_graph(digits):
    assert {check.passed for check in an.verify(3, digits).checks} == {True}


def test_a_check_that_does_not_apply_is_not_passed():
    report = an.verify("2,3,4,5", 20)
    check = report["closed-form density"]
    assert (check.passed, check.error, check.status) == (None, None, "n/a")
    assert "n/a: there is no closed form" in str(report) and "3 not applicable" in repr(report)


@pytest.mark.parametrize("degrees", [{c: 1}, {a: p, b: 1 - p}, an.Degrees.poisson(c)], ids=str)
@pytest.mark.slow
def test_symbols_take_several_values(degrees):
    report = an.verify(degrees, 20)
    assert report.ok and len({tuple(rule.values()) for rule in report.values}) == 3


def other_form(**changes):
    def corrupt(form):
        parts = {"h": form.h, "density": form.density}
        return SimpleNamespace(**parts | {name: change(form) for name, change in changes.items()})

    return corrupt


CORRUPTIONS = [
    ("equation", lambda e: sympy.Eq(e.lhs, e.rhs * SLIGHTLY), "equation residual"),
    ("cauchy_formula", lambda g: g * SLIGHTLY, "Cauchy transform"),
    ("polynomial", lambda poly: poly + sympy.Poly((SLIGHTLY - 1) * h, h), "polynomial residual"),
    ("closed_form", other_form(h=lambda form: form.roots[0]), "closed-form message"),
    ("closed_form", other_form(h=lambda form: form.roots[1]), "closed-form message"),
    ("closed_form", other_form(h=lambda form: sympy.nan), "closed-form message"),
    (
        "closed_form",
        other_form(density=lambda form: form.density * SLIGHTLY),
        "closed-form density",
    ),
    (
        "closed_form",
        other_form(density=lambda form: form.density.args[0].expr),
        "closed-form density",
    ),
    ("band_edge", lambda edge: edge * SLIGHTLY, "top edge"),
    (
        "edge_polynomial",
        lambda poly: poly + sympy.Poly((SLIGHTLY - 1) * poly.LC() * z**2, z),
        "edge polynomial",
    ),
    ("edge_bounds", lambda pair: (pair[1], pair[1]), "bounds: tangent"),
    ("edge_bounds", lambda pair: (pair[0], pair[0]), "bounds: moments"),
    ("edge_bounds", lambda pair: (2 * pair[0], pair[1]), "bounds: max degree"),
    ("moment", lambda value: value * (1 + Rational(1, 10**9)), "moments 2, 4, 6, 8"),
]


@pytest.mark.slow
@pytest.mark.parametrize(("method", "corrupt", "name"), CORRUPTIONS)
def test_a_corrupted_result_fails_its_check(monkeypatch, method, corrupt, name):
    right = getattr(an.ConfigurationModel, method)
    monkeypatch.setattr(an.ConfigurationModel, method, lambda *given: corrupt(right(*given)))
    report = an.verify("5,10")
    assert report[name].passed is False and not report.ok and "FAILED" in str(report)


def test_the_other_branch_fails_the_root_rule(monkeypatch):
    right = an.ConfigurationModel.message
    monkeypatch.setattr(
        an.ConfigurationModel, "message", lambda *given: [v.conjugate() for v in right(*given)]
    )
    assert an.verify(3, 20)["root rule"].passed is False


def test_a_long_polynomial_cannot_hide_a_wrong_coefficient(monkeypatch):
    model = an.ConfigurationModel(range(2, 40))
    coefficients = model.polynomial().all_coeffs()
    coefficients[-3] *= SLIGHTLY
    monkeypatch.setattr(an.ConfigurationModel, "polynomial", lambda _: sympy.Poly(coefficients, h))
    assert an.verify(model)["polynomial residual"].passed is False


def test_a_missing_atom_fails_the_mass(monkeypatch):
    monkeypatch.setattr("analytic.numeric.bands.atoms", lambda *_: [])
    assert an.verify("0:1,3:9", 20)["total mass"].passed is False


def test_wrong_message_passing_fails(monkeypatch):
    monkeypatch.setattr(precise, "_solve", lambda graph, z, *_: [1 / z] * len(graph.reverse))
    assert an.verify(3, 20)["per-edge message passing"].passed is False
