"""The derivation of a structured model says what it is true of, and its checks can fail."""

import json

import mpmath
import pytest
import sympy

import analytic as an
from analytic import StructuredModel as S
from analytic.cli import run
from analytic.derivation.systems import description
from analytic.symbolic.systems.support import Support
from analytic.symbols import x, z
from tests.helpers import assert_digits
from tests.typesetting.reading import section, work_through

SLIGHTLY = 1 + sympy.Rational(1, 10**9)


def test_it_says_first_what_it_is_true_of(structured):
    exact, data = structured.model.exact, json.loads(structured.json())
    assert structured.ok and data["exact"] == exact
    assert structured.steps[0].why.startswith(
        "These results are the true spectrum" if exact else "These results are an approximation"
    )
    for text in (str(structured), structured.latex(), structured.markdown()):
        assert ("true spectrum" if exact else "approximate spectrum") in text.splitlines()[
            0
        ].lower()
    assert max(map(len, str(structured).splitlines())) <= 80
    wrong = "approximation" if exact else "true spectrum"
    assert not any(wrong in step.why for step in structured.steps[1:])


def test_the_chain_for_an_edge_and_a_triangle(derived):
    found = derived("edge and triangle")
    titles = "Description Equations Polynomial Density Edges Atoms Moments"
    assert [step.title for step in found.steps] == titles.split()
    assert sympy.expand((2 * found["Edges"]["z*"] - 1) ** 2) == 13 + 8 * sympy.sqrt(2)
    assert [f.right for f in found["Atoms"].formulas] == sympy.S("[-2, 1/6, 0, 1/6]")
    assert found["Moments"]["m_6"] == 89 and len(found["Edges"].tables[0].rows) == 2


def test_the_approximation_names_the_kind_whose_messages_differ(derived):
    assert "kind 2 " in derived("uneven link").steps[0].why


def test_a_root_comes_with_its_polynomial(derived):
    step = derived("uneven link")["Edges"]
    for name in ("z*", "z_*"):
        assert abs(step["E_1(z)"].subs(z, step[name].evalf(60))) < 1e-40


@pytest.mark.slow
@pytest.mark.parametrize("name", ["edge and triangle", "diamond", "two sides", "biregular"])
@pytest.mark.parametrize("width", [None, "column"])
def test_the_printed_formulas_give_the_density(derived, in_full, name, width):
    found, values = in_full(derived(name).model), {"a": 3, "b": 5}
    model = found.model.subs({s: values[s.name] for s in found.model.free_symbols})
    with mpmath.workdps(100):
        known = {key: mpmath.mpf(value) for key, value in (values | {"x": 1.5}).items()}
        worked = work_through(section(found.latex(width=width), "Density"), known)
    assert_digits(worked[r"\rho{\left(x \right)}"], model.density(1.5, digits=30), 30)
    assert model.density(1.5) > 0


@pytest.mark.slow
def test_our_letters_avoid_the_parameters(derived):
    found = derived("our letters")
    ours = {f.left for step in found.steps for f in step.formulas}
    assert not ours & found.model.free_symbols and x not in ours


def _scaled(pairs):
    return [(a, b * 1.01) for a, b in pairs]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("owner", "method", "corrupt", "title"),
    [
        (description, "_nodes", lambda rows: [(*r[:1], r[1] / 2, *r[2:]) for r in rows], 0),
        (S, "equations", lambda e: [sympy.Eq(e[0].lhs, e[0].rhs * SLIGHTLY), *e[1:]], 1),
        (S, "band_edge", lambda edge: edge * SLIGHTLY, 4),
        (S, "exact_atoms", lambda found: [(a, b * SLIGHTLY) for a, b in found], 5),
        (S, "moment", lambda m: m * SLIGHTLY, 6),
    ],
)
def test_a_corrupted_result_fails_its_step(monkeypatch, owner, method, corrupt, title):
    right = getattr(owner, method)
    monkeypatch.setattr(owner, method, lambda *given: corrupt(right(*given)))
    found = an.derive(S.bipartite(2, 3), 15)
    assert [n for n, step in enumerate(found.steps) if not step.check.passed] == [title]
    assert not found.ok


@pytest.mark.slow
@pytest.mark.parametrize(("method", "title"), [("bands", "Edges"), ("atoms", "Atoms")])
def test_numeric_tables_are_checked_without_a_polynomial(monkeypatch, method, title):
    def refuse(*_):
        raise an.NoClosedForm("too large")

    for name in ("cauchy_polynomial", "closed_form", "exact_atoms"):
        monkeypatch.setattr(S, name, refuse)
    monkeypatch.setattr(Support, "edge", refuse)
    good = an.derive(S.cliques({2: 1, 3: 1}), 15)
    assert good.ok and good.report["top edge"].passed is None and not good["Edges"].formulas
    right = getattr(S, method)
    monkeypatch.setattr(S, method, lambda *given: _scaled(right(*given)))
    found = an.derive(S.cliques({2: 1, 3: 1}), 15)
    assert [step.title for step in found.steps if not step.check.passed] == [title]


def test_the_command_reads_a_file(tmp_path):
    source, output = tmp_path / "sides.toml", tmp_path / "out.json"
    source.write_text('[[nodes]]\nstubs = { t = 2 }\n[[links]]\nkinds = ["t", "t", "t"]\n')
    assert run(["derive", "--structure", str(source), "--digits", "15", "-o", str(output)]) == 0
    found = json.loads(output.read_text())
    assert (found["source"], found["kinds"], found["ok"]) == ("sides.toml", ["t"], True)


@pytest.mark.slow
def test_numbers_stand_in_where_an_exact_result_is_undecided():
    model = S.correlated({(4, 6): 1, (2, 5): 3}, "laplacian")
    with pytest.raises(an.NotConverged):
        model.exact_atoms()
    found = an.derive(model, 15)
    assert found.ok and found.report["atoms"].passed is None
    assert [float(x) for x, _ in found["Atoms"].tables[0].rows] == [2, 4]
