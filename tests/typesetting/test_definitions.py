"""The definitions that `an.latex` prints are true, and their symbols are free."""

import re

import mpmath
import numpy as np
import pytest
import sympy
from sympy import Rational

import analytic as an
from analytic.derivation import Document
from analytic.symbolic.laplacian_edges import LaplacianEdge
from analytic.symbols import k, x
from analytic.typesetting.definitions import with_definitions

Model = an.ConfigurationModel
u, s, c, p = sympy.symbols("u s c p")
TWO = Model("5,10")


def rows(value):
    """{left side: right side}, without brackets that size themselves."""
    found = (row.args for row in with_definitions([value]) if row.is_Relational)
    return {re.sub(r"\\left|\\right", "", sympy.latex(left)): right for left, right in found}


def test_a_threshold_is_defined_down_to_the_degrees():
    assert an.latex(TWO.detectability_threshold()).splitlines()[1:-1] == [
        r"& \theta_{c} \\",
        r"& \text{where, for the approximation,} \\",
        r"W\left(u\right) &= u + \frac{22}{3} "
        r"+ \frac{16}{3 \left(u - 4\right)} + \frac{54}{u - 9} \\",
        r"u^{*} &= \max\left\{u : W'\left(u\right) = 0\right\} \\",
        r"z^{*} &= \sqrt{W\left(u^{*}\right)} \\",
        r"\theta_{c} &= \frac{z^{*}}{\left(z^{*}\right)^{2} - u^{*}}",
    ]


@pytest.mark.parametrize(
    "model", [Model("1,4,9"), an.ChungLu(an.Degrees.continuous(k, (k, 3, 8)))], ids=str
)
@pytest.mark.slow
def test_the_printed_function_has_the_outlier_as_its_root(model):
    w, value = rows(model.outlier(Rational(9, 10)))["W(u)"], float(model.outlier(0.9))
    assert float(w.subs(u, value**2 - value / 0.9).evalf()) == pytest.approx(value**2, rel=1e-12)


@pytest.mark.parametrize("degrees", ["5,10", "1,3,4", "1:20,2:1,3:1"])
@pytest.mark.parametrize(("side", "best"), [(1, max), (-1, min)])
@pytest.mark.slow
def test_the_printed_rule_picks_the_edge_of_the_laplacian(degrees, side, best):
    pairs = (value for pair in Model(degrees).excess().items() for value in pair)
    found = rows(LaplacianEdge(side, *pairs, evaluate=False))
    second, (name,) = found["T(u)"], found["V(u)"].free_symbols - {u}
    v = found["V(u)"].subs(name, second)
    points = sympy.Poly(sympy.numer(sympy.cancel(v**2 - second)), u).real_roots()
    edge = best(1 + (u * v).subs(u, point.evalf(30)) for point in points)
    assert rf"arg\,{best.__name__}" in found["u^{*}" if side > 0 else "u_{*}"].name
    assert float(edge) == pytest.approx(best(np.ravel(Model(degrees, "laplacian").bands())))


@pytest.mark.parametrize(
    "model",
    [
        Model("0,1,2,12"),
        Model("poisson(3)"),
        Model("power_law(7/2)"),
        an.ChungLu("1,5"),
        an.ChungLu(an.Degrees.continuous(1, (k, 1, 4))),
    ],
    ids=str,
)
@pytest.mark.slow
def test_the_printed_generating_function_gives_the_nullity(model):
    mass = an.Ensemble(model).nullity()
    nodes = rows(mass)["G_{0}(s)"].replace(lambda e: isinstance(e, sympy.Sum), first_terms)
    g0, g1 = (sympy.lambdify(s, f.doit(), "mpmath") for f in (nodes, nodes.doit().diff(s)))
    mean = float(model.degrees.mean())

    def height(at):
        other = g1(1 - at) / mean
        return mean * at * other + g0(1 - at) + g0(1 - other) - 1

    assert max(map(height, mpmath.linspace(0.005, 0.995, 100))) == pytest.approx(
        float(mass), abs=2e-4
    )


def first_terms(total):
    index, first, _ = total.limits[0]
    return sympy.Add(*(total.function.subs(index, n).evalf() for n in range(first, 40)))


def test_different_functions_get_different_symbols_and_equal_ones_share():
    other = Model("3,7").detectability_threshold()
    found = rows(sympy.Tuple(TWO.detectability_threshold(), other, TWO.outlier(1), other**2))
    assert [name for name in found if name[0] in "W\\"] == [
        "W_{1}(u)",
        r"\theta_{c,1}",
        "W_{2}(u)",
        r"\theta_{c,2}",
    ]


def test_no_symbol_of_the_expression_is_used_again():
    taken = sympy.symbols("u W theta_c") + (sympy.Symbol("z^*"),)
    found = rows(TWO.detectability_threshold() + sum(taken))
    assert list(found) == ["W_{1}(t)", "u^{*}", "z^{*}_{1}", r"\theta_{c,1}"]
    assert "W_{1}(u)" in rows(sympy.LambertW(c) + TWO.outlier(1))
    slope = an.Ensemble({1: s, 5: 1}).nullity().diff(s).subs(s, 2)
    assert "G_{0}(t)" in rows(slope)


@pytest.mark.parametrize("variable", [x, sympy.Symbol("x")])
def test_the_variable_of_a_root_is_not_one_of_the_expression(variable):
    root = sympy.CRootOf(variable**7 - 11 * variable - 3, 2)
    text = an.latex(sympy.Symbol(root.poly.gen.name) + root**2)
    assert r"r &= \text{largest real root}\left(t^{7} - 11 t - 3\right)" in text
    series = an.latex(TWO.series("edge", 2, x=variable), 1000)
    assert "x" not in "".join(re.findall(r"real root.*", series)[-1:]) and "O\\left(" in series


def test_a_derivative_shows_what_depends_on_its_variable():
    edge = Model({5: p, 10: 1 - p}).band_edge()
    assert r"\frac{d}{d p} z^{*}\left(p\right)" in an.latex(sympy.Derivative(edge, p))


def test_a_document_defines_our_functions_too(pdflatex):
    a = sympy.Symbol("a")
    edge = an.ConfigurationModel({2: 1, 3: 1, a: 1}).band_edge()
    document = Document("", sympy.Eq(sympy.Symbol("y"), 2 * edge))
    for text in (document.latex(), document.markdown()):
        assert "TopEdge" not in text and "where, for the approximation" in text
    assert "Overfull" not in pdflatex(document.latex(True, "column", numbered=True))


@pytest.mark.parametrize("name", ["σ₁", "σ_1", "sigma1", "g1"])
def test_our_unknowns_avoid_a_parameter_that_prints_alike(name):
    model = an.StructuredModel.bipartite(sympy.Symbol(name), 3)
    letters = sympy.Tuple(*model.equations()).free_symbols
    assert len({an.latex(letter) for letter in letters}) == len(letters)


def test_lambert_and_a_lone_real_root_are_called_what_they_are():
    assert "Lambert's function" in an.latex(an.Ensemble(an.Degrees.poisson(c)).nullity())
    assert r"\text{real root}" in an.latex(TWO.band_edge())
    assert an.latex(TWO.series("edge", 1)).count("real root") == 1


def test_values_that_make_a_share_negative_are_refused():
    with pytest.raises(an.InvalidInput, match="share negative"):
        an.ConfigurationModel({5: c, 10: 1 - c}).band_edge().subs(c, 3).evalf()
