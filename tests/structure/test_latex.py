"""The exact results of structured models, as LaTeX."""

import re

import mpmath
import networkx as nx
import pytest
import sympy
from sympy.abc import a, b, s

import analytic as an
from analytic import StructuredModel as S
from analytic.symbolic.polynomials.stable import Polynomial
from analytic.symbols import x
from analytic.typesetting import latex
from tests.typesetting.reading import work_through


def test_a_polynomial_is_written_out_with_the_brackets_that_it_needs():
    polynomial = Polynomial(x, 1, 1, 0, 0, 0, 1)
    plain = (x**2 + x + 1) * (x**3 - x**2 + 1)
    assert an.latex(a - 3 / polynomial**2) == an.latex(a - 3 / plain**2)
    assert r"a \left(x^{5} - x - 1\right)" in an.latex(a * Polynomial(x, -1, -1, 0, 0, 0, 1))


def test_a_printed_density_reads_back_to_its_value():
    model = S.cover(nx.diamond_graph())
    values = work_through(an.latex(sympy.Eq(a, model.closed_form().inside)), {"x": mpmath.mpf(0.7)})
    assert float(values["a"]) == pytest.approx(model.density(0.7), abs=1e-12)


def test_a_real_root_is_counted_from_below():
    least, second, _, complex_root, _ = (sympy.CRootOf(s**5 - 4 * s + 2, n) for n in range(5))
    assert r"\text{least real root}\left(s^{5} - 4 s + 2\right)" in an.latex(least)
    assert r"\left(\text{2nd least real root}" in an.latex(second**2)
    assert "real root" not in an.latex(complex_root)


def test_a_model_says_what_its_equations_are_true_of():
    exact, other = an.latex(S.cliques({3: 2}, "laplacian")), an.latex(S.bipartite("2,3", 4))
    assert "Laplacian" in exact and "infinite ensemble" in exact and "G &=" in exact
    assert "approximation" in other


@pytest.mark.parametrize("width", [246, 345])
def test_every_exact_result_compiles_and_names_no_class(pdflatex, width):
    results = [S.regular_blocks([[4, 2], [1, 2]]).band_edge()]
    for model in (
        S.bipartite(a, b),
        S.cliques({3: a}, "normalized_laplacian"),
        S.cover(nx.diamond_graph()),
        S.cover(nx.path_graph(6)),
        S.cliques({2: 2, 3: 2}, "laplacian"),
        S.correlated({(3, 3): 9, (3, 6): 6, (6, 6): 9}),
    ):
        form = model.closed_form()
        results += [model, model.equations(), model.cauchy_polynomial(), model.moment(4)]
        results += [model.band_edge(), model.lowest_edge(), model.exact_atoms()]
        results += [form, form.density, form.inside, form.condition]
    body = "\n\n".join(f"{n}\n{an.latex(result, width)}" for n, result in enumerate(results))
    assert set(re.findall(r"[A-Z][A-Za-z]{2,}", body)) <= {"Laplacian", "False"}
    assert "Overfull" not in pdflatex(latex.standalone(body, width))
