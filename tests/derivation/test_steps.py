import json
import subprocess
import sys

import pytest
import sympy
from hypothesis import given, settings
from sympy import Rational

import analytic as an
from analytic import strategies
from analytic.derivation.identities import reduced, vanishes
from analytic.symbols import h, x, z
from tests.helpers import assert_digits

SLIGHTLY = 1 + Rational(1, 10**18)


def test_every_step_is_live_explained_and_checked(derivation):
    assert derivation.ok
    for step in derivation.steps:
        assert step.why.endswith(".") and step.check.method in ("symbolic", "numeric")
        assert step.expressions and all(isinstance(e, sympy.Eq) for e in step.expressions)
        assert step.title in repr(step) and step.title in step._repr_markdown_()


def test_the_chain_for_the_example_of_the_paper(derived):
    derivation = derived("paper")
    model = derivation.model
    titles = "Excess distribution,Equation,Polynomial,Choice of root,Density,Edges,Bounds,Moments"
    assert [step.title for step in derivation.steps] == [*titles.split(","), "Thresholds"]
    assert derivation["Equation"].expressions == (model.equation(),)
    assert derivation["Polynomial"].expressions[0].lhs.as_poly(h) == model.polynomial()
    assert derivation["Edges"]["z*"] == model.band_edge()
    assert derivation["Moments"]["delta_8"] == 1 - model.moment(8) / model.ensemble_moment(8)


@pytest.mark.parametrize("name", ["paper", "quartic", "two symbols"])
def test_names_substituted_back_give_the_original(derived, name):
    derivation, values = derived(name), {}
    for equation in derivation["Density"].expressions:
        values[equation.lhs] = equation.rhs.xreplace(values)
    found, form = values[sympy.Function("rho")(x)], derivation.model.closed_form()
    assert found == form.named_density.expanded()
    # `density` is the same, with its polynomials nested for the sake of floats.
    rule = {s: {"a": 3, "b": 8, "p": Rational(1, 4), "x": 1}[s.name] for s in found.free_symbols}
    assert_digits(found.xreplace(rule), form.density.xreplace(rule), 100)


def test_text_fits_a_terminal(derivation):
    lines = str(derivation).splitlines()
    assert max(map(len, lines)) <= 80 and len(lines) < 240 and "$" not in "".join(lines)


def test_json_holds_everything_in_full(derived):
    derivation = derived("twenty")
    data = json.loads(derivation.json())
    assert data["ok"] and len(data["checks"]) == len(derivation.report.checks)
    written = sympy.sympify(data["steps"][2]["formulas"][0]["left"]).as_poly(h)
    assert derivation.model.polynomial() in (written, -written)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "corrupt", "title"),
    [
        (
            "excess",
            lambda q: dict(zip(q, reversed(q.values()), strict=True)),
            "Excess distribution",
        ),
        ("equation", lambda e: sympy.Eq(e.lhs, e.rhs.subs(h, h * SLIGHTLY)), "Equation"),
        ("polynomial", lambda poly: poly + sympy.Poly(h, h), "Polynomial"),
        ("polynomial", lambda poly: poly * sympy.Poly(h + 1, h), "Polynomial"),
        ("cauchy_formula", lambda g: g * SLIGHTLY, "Density"),
        ("band_edge", lambda e: e * SLIGHTLY, "Edges"),
        ("edge_bounds", lambda pair: (pair[0] / SLIGHTLY, pair[1]), "Bounds"),
        ("moment", lambda m: m * SLIGHTLY, "Moments"),
        ("ensemble_moment", lambda m: m * SLIGHTLY, "Moments"),
        ("detectability_threshold", lambda theta: theta * SLIGHTLY, "Thresholds"),
        ("hub_eigenvalue", lambda value: value * SLIGHTLY, "Thresholds"),
        ("localization_threshold", lambda degree: degree * SLIGHTLY, "Thresholds"),
    ],
)
def test_a_corrupted_step_fails_its_own_check(monkeypatch, method, corrupt, title):
    right = getattr(an.ConfigurationModel, method)
    monkeypatch.setattr(an.ConfigurationModel, method, lambda *given: corrupt(right(*given)))
    derivation = an.derive("1,4", 25)
    assert not derivation[title].check.passed and not derivation.ok
    assert all(
        "FAILED" in text for text in (str(derivation), derivation.latex(), derivation.markdown())
    )


@pytest.mark.parametrize("part", [h, 1 / (1 - h), sympy.sqrt(h), sympy.pi * h, sympy.exp(h)])
def test_only_zero_vanishes(part):
    difference = (part**2 - 1) / (part - 1) - part
    assert vanishes(difference - 1) and not vanishes(difference - SLIGHTLY)


@pytest.mark.parametrize("matrix", ["laplacian", "normalized_laplacian"])
@pytest.mark.parametrize(
    ("degrees", "method", "corrupt", "title"),
    [
        ("1,4", "equation", lambda e: sympy.Eq(e.lhs, e.rhs.subs(h, h * SLIGHTLY)), "Equation"),
        ("1,4", "equation", lambda e: e.subs(z, z * SLIGHTLY), "Equation"),
        ("1,4", "polynomial", lambda poly: poly + sympy.Poly(h, h), "Polynomial"),
        ("1,4", "polynomial", lambda poly: poly * sympy.Poly(z - 1, h), "Polynomial"),
        ("1,4", "cauchy_formula", lambda g: g * SLIGHTLY, "Density"),
        ("1,4", "band_edge", lambda e: e * SLIGHTLY, "Edges"),
        ("1,4", "lowest_edge", lambda e: e * SLIGHTLY, "Edges"),
        ("1,4", "moment", lambda m: m * SLIGHTLY, "Moments"),
        ("1,4", "ensemble_moment", lambda m: m * SLIGHTLY, "Moments"),
        ("poisson(4)", "lowest_edge", lambda e: e * Rational(1001, 1000), "Edges"),
        ("poisson(4)", "moment", lambda m: m * SLIGHTLY, "Moments"),
    ],
)
@pytest.mark.slow
def test_a_corrupted_step_of_a_laplacian_fails(
    monkeypatch, matrix, degrees, method, corrupt, title
):
    right = getattr(an.ConfigurationModel, method)
    monkeypatch.setattr(an.ConfigurationModel, method, lambda *given: corrupt(right(*given)))
    assert not an.derive(an.ConfigurationModel(degrees, matrix), 20)[title].check.passed


@pytest.mark.slow
@pytest.mark.filterwarnings("error::analytic.AnalyticWarning")
@settings(max_examples=40)
@given(strategies.models(4, 40, matrices=["adjacency", "laplacian", "normalized_laplacian"]))
def test_every_step_passes_for_a_random_model(model):
    derivation = an.derive(model, 15)
    assert {step.check.passed for step in derivation.steps if step.check} == {True}
    assert r"\begin{align}" in derivation.latex(width="column", numbered=True)


def test_chung_lu_with_the_plain_laplacian_points_to_the_ensemble():
    with pytest.raises(an.InvalidInput, match="Ensemble"):
        an.derive(an.ChungLu(3, "laplacian"))


@pytest.mark.parametrize("value", [(h**2 - z**2) / (6 * h + 6 * z), 1 / h - 1 / (h + 2), h - h * z])
def test_lowest_terms_are_those_of_sympy(value):
    assert sympy.fraction(sympy.cancel(reduced(value) / sympy.factor(value))) == (1, 1)
    assert sympy.gcd(*sympy.fraction(reduced(value))) == 1


@pytest.mark.slow
@pytest.mark.parametrize("source", ["'5,10'", "'1,2,3'", "{2: p, 3: 1 - p}"])
def test_the_main_job_does_without_scipy(source):
    code = f"from sympy.abc import p; import analytic as an, sys; str(an.derive({source}, 15)); "
    command = [sys.executable, "-c", code + "print('scipy' in sys.modules)"]
    assert subprocess.run(command, capture_output=True, text=True).stdout == "False\n"
