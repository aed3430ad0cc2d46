"""The two sides of a structured model agree, and `verify` fails when one is wrong."""

import pickle
from dataclasses import replace

import pytest
import sympy
from hypothesis import given, settings
from sympy.abc import a, b, t

import analytic as an
from analytic import StructuredModel as S
from analytic import strategies
from analytic.cli import run
from analytic.symbols import G

SLIGHTLY = 1 + sympy.Rational(1, 10**17)


@pytest.mark.slow
@pytest.mark.parametrize(
    "model",
    [S.cliques({2: 1, 3: 1}), S.bipartite(a, b), S.cliques({3: t}, "laplacian").subs(t, 2)],
    ids=str,
)
def test_every_check_applies_and_passes(model):
    report = an.verify(model, 20)
    assert {check.passed for check in report.checks} == {True}
    assert pickle.loads(pickle.dumps(report)) == report


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "corrupt", "name"),
    [
        (
            "cauchy_polynomial",
            lambda p: sympy.Poly(p.as_expr().subs(G, G * SLIGHTLY), G),
            "polynomial in G",
        ),
        ("moment", lambda m: m * SLIGHTLY if m == 591 else m, "moments 0 to 8"),
        ("closed_form", lambda f: replace(f, density=f.density * SLIGHTLY), "closed-form density"),
        ("band_edge", lambda edge: edge * SLIGHTLY, "top edge"),
        ("exact_bands", lambda bands: [(bands[0][0], bands[-1][1])], "bands"),
        ("exact_bands", lambda bands: [(a * SLIGHTLY, b) for a, b in bands], "bands"),
        ("band_edge", lambda _: (1 - sympy.sqrt(13 - 8 * sympy.sqrt(2))) / 2, "top edge"),
        ("exact_atoms", lambda found: found[1:], "atoms"),
        ("lowest_edge", lambda edge: edge / SLIGHTLY, "lowest edge"),
        (
            "exact_atoms",
            lambda found: [(x, m * SLIGHTLY) for x, m in found],
            "atoms",
        ),
        (
            "exact_atoms",
            lambda found: [(x * SLIGHTLY, m) for x, m in found],
            "atoms",
        ),
    ],
)
def test_a_corrupted_result_fails_its_check(monkeypatch, method, corrupt, name):
    right = getattr(S, method)
    monkeypatch.setattr(S, method, lambda *given: corrupt(right(*given)))
    report = an.verify(S.cliques({2: 1, 3: 1}), 22)
    assert [check.name for check in report.checks if not check.passed] == [name]


@pytest.mark.slow
@settings(max_examples=25)
@given(strategies.structures(matrices=["adjacency", "laplacian", "normalized_laplacian"]))
def test_random_models_pass(model):
    report = an.verify(model, 15)
    assert report.ok and report["moments 0 to 8"].passed, report


def test_the_command(tmp_path, capsys):
    (path := tmp_path / "s.toml").write_text(
        "[[nodes]]\nstubs = {t = 2}\n[[links]]\nkinds = ['t', 't', 't']"
    )
    assert run(["verify", "--structure", str(path), "--digits", "15"]) == 0
    assert "8 passed, 0 failed" in capsys.readouterr().out
