import json

import pytest
import sympy
from sympy import Rational

import analytic as an
from analytic.derivation.proofs import vanishes
from analytic.symbols import h, x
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
    assert [step.title for step in derivation.steps] == titles.split(",")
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
    assert max(map(len, lines)) <= 80 and len(lines) < 220 and "$" not in "".join(lines)


def test_json_holds_everything_in_full(derived):
    derivation = derived("twenty")
    data = json.loads(derivation.json())
    assert data["ok"] and len(data["checks"]) == len(derivation.report.checks)
    written = sympy.sympify(data["steps"][2]["formulas"][0]["left"]).as_poly(h)
    assert derivation.model.polynomial() in (written, -written)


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
        ("generating_function", lambda mu: mu * SLIGHTLY, "Density"),
        ("band_edge", lambda e: e * SLIGHTLY, "Edges"),
        ("edge_bounds", lambda pair: (pair[0] / SLIGHTLY, pair[1]), "Bounds"),
        ("moment", lambda m: m * SLIGHTLY, "Moments"),
        ("ensemble_moment", lambda m: m * SLIGHTLY, "Moments"),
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
