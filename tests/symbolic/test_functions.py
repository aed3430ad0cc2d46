"""Each SymPy function of ours either serves each of SymPy's calls, or names the remedy."""

import importlib
import pickle
import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import mpmath
import numpy as np
import pytest
import sympy
from scipy.optimize import brentq
from sympy import I, Rational, S, limit, oo, sqrt

import analytic as an
from analytic.ensemble.nullity import Nullity
from analytic.models.edges import InnerEdge, SystemEdge
from analytic.structure.disorder import Disorder
from analytic.symbolic.closed_forms import real_formulas
from analytic.symbolic.edges import TopPoint
from analytic.symbolic.functions import taylor
from analytic.symbolic.laplacian_edges import LaplacianPoint
from analytic.symbolic.physical_root import PhysicalRoot
from analytic.symbolic.polynomials.stable import Polynomial
from analytic.symbolic.series import PoleSum
from analytic.symbolic.thresholds import HubEigenvalue, InverseSlope
from analytic.symbols import k, z
from analytic.typesetting import latex

t, c, p, x = sympy.symbols("t c p x")
Model = an.ConfigurationModel
TWO, HALF = Model("5,10"), S.Half
Q = {S(4): S(1) / 3, S(9): S(2) / 3}
MANY = {S(n): S(1) / 6 for n in range(1, 7)}
UNIFORM = an.ChungLu(an.Degrees.continuous(1, (k, 3, 8)))
BIPARTITE = an.StructuredModel.bipartite(3, 4)


def shares(value, matrix="adjacency"):
    return Model({5: value, 10: 1 - value}, matrix)


def slope(u, q):
    return 1 - sum(float(w) * (float(n) / (u - float(n))) ** 2 for n, w in q.items())


def height(u, q):
    return u + u * sum(float(n * w) / (u - float(n)) for n, w in q.items())


def top_point(q):
    return brentq(slope, float(max(q)) + 1e-6, 100, args=(q,), xtol=1e-14)


def contrast(q):
    return np.sqrt(square := height(u := top_point(q), q)) / (square - u)


def outlier(theta, w, top):
    start = (1 + np.sqrt(1 + 4 * top * theta**2)) / (2 * theta) + 1e-9
    return brentq(lambda y: w(y * y - y / theta) - y * y, start, 50, xtol=1e-14)


def uniform_height(u):
    """W for expected degrees from 3 to 8, integrated by hand."""
    return u + u * (u * u * np.log((u - 3) / (u - 8)) - 5 * u - 27.5) / 27.5


def laplacian_point(share):
    def condition(u):
        second = 4 * share / (u - 4) ** 2 + 9 * (1 - share) / (u - 9) ** 2
        return second - share / (u - 4) - (1 - share) / (u - 9) - np.sqrt(second)

    return brentq(condition, 9.001, 100, xtol=1e-14)


def poisson_root(mean):
    """The least s with s = T(T(s)), for T(s) = exp(-c s)."""
    return brentq(lambda s: np.exp(-mean * np.exp(-mean * s)) - s, 0, 0.25, xtol=1e-15)


def poisson_nullity(mean):
    other = np.exp(-mean * (s := poisson_root(mean)))
    return mean * s * other + s + other - 1


def poisson_nullity_slope(mean):
    """At the maximum only the explicit dependence on c counts."""
    return -(s := poisson_root(mean)) * np.exp(-mean * s)


def nullity():
    return an.Ensemble(an.Degrees.poisson(t)).nullity()


class Case(NamedTuple):
    """An expression in t, its value by another route, a point, its symbol, and what it refuses."""

    build: Callable
    value: Callable
    at: Rational
    symbol: str
    refuses: str = ""


CASES = {
    "top edge": Case(
        lambda: shares(t).band_edge(), lambda a: shares(a).bands()[-1][1], HALF, "z^{*}"
    ),
    "top point": Case(
        lambda: TopPoint(4, t, 9, 1 - t), lambda a: top_point({4: a, 9: 1 - a}), HALF, "u^{*}"
    ),
    "Laplacian edge": Case(
        lambda: shares(t, "laplacian").lowest_edge(),
        lambda a: shares(a, "laplacian").bands()[0][0],
        HALF,
        "z_{*}",
    ),
    "Laplacian point": Case(
        lambda: LaplacianPoint(1, 4, t, 9, 1 - t), laplacian_point, HALF, "u^{*}"
    ),
    "pole sum": Case(
        lambda: PoleSum(2, t, 1, 3, 2, 5),
        lambda a: 3 / (a - 1) ** 2 + 5 / (a - 2) ** 2,
        S(4),
        "S_{2}",
    ),
    "contrast": Case(
        lambda: shares(t).detectability_threshold(),
        lambda a: contrast(shares(a).excess()),
        HALF,
        r"\theta_{c}",
    ),
    "outlier": Case(
        lambda: TWO.outlier(t),
        lambda a: outlier(a, lambda u: height(u, Q), 9),
        HALF,
        r"z_{\mathrm{out}}",
    ),
    "leading eigenvalue": Case(
        lambda: shares(t).leading_eigenvalue(),
        lambda a: shares(a).leading_eigenvalue(),
        HALF,
        r"z_{\mathrm{out}}",
    ),
    "hub": Case(lambda: HubEigenvalue.of(MANY, t), lambda a: height(a, MANY) ** 0.5, S(20), "W"),
    "slope": Case(lambda: InverseSlope.of(MANY, t), lambda a: slope(a, MANY), S(20), "W"),
    "outlier of a density": Case(
        lambda: UNIFORM.outlier(t),
        lambda a: outlier(a, uniform_height, 8),
        Rational(3, 4),
        r"z_{\mathrm{out}}",
    ),
    "hub of a density": Case(
        lambda: UNIFORM.hub_eigenvalue(t), lambda a: uniform_height(a) ** 0.5, S(20), "W"
    ),
    "slope of a density": Case(
        lambda: UNIFORM.hub_eigenvalue(t).atoms(sympy.StrictGreaterThan).pop().lhs,
        lambda a: uniform_height(a + 1e-30j).imag * 1e30,
        S(20),
        "W",
        "diff",
    ),
    "threshold of a density": Case(
        lambda: t * UNIFORM.detectability_threshold(),
        lambda a: a * np.sqrt(square := uniform_height(u := uniform_point())) / (square - u),
        S(2),
        r"\theta_{c}",
    ),
    "edge of a density": Case(
        lambda: t * UNIFORM.band_edge(),
        lambda a: a * uniform_height(uniform_point()) ** 0.5,
        S(2),
        "z^{*}",
    ),
    "inner edge": Case(
        lambda: t * InnerEdge(BIPARTITE, 1, 4), lambda a: a * (2**0.5 - 3**0.5), S(2), "z_{2}"
    ),
    "edge of a system": Case(
        lambda: t * SystemEdge(BIPARTITE._system, -1, "model"),
        lambda a: -a * (2**0.5 + 3**0.5),
        S(2),
        "z_{*}",
    ),
    "nullity": Case(nullity, poisson_nullity, S(3), r"\nu"),
    "slope of a nullity": Case(lambda: nullity().diff(t), poisson_nullity_slope, S(3), r"\nu"),
    "physical root": Case(
        lambda: PhysicalRoot(
            t + I, TWO.closed_form().h.atoms(PhysicalRoot).pop().args[-1].subs(z, t + I)
        ),
        lambda a: 1 / TWO.message(a + 1j),
        S(2),
        "u",
        "limit",
    ),
    "sign": Case(lambda: t * real_formulas.sign(t - 3), lambda a: -a, S(2), "", "limit"),
    "size": Case(lambda: real_formulas.Abs(t - 3), lambda a: 3 - a, S(2), ""),
    "slope of a size": Case(lambda: t * real_formulas.Abs(t - 3).diff(t), lambda a: -a, S(2), ""),
    "density": Case(
        lambda: Model(3).closed_form(t).density, lambda a: Model(3).density(a), S(2), ""
    ),
    "polynomial": Case(lambda: Polynomial(t, -1, -1, 0, 0, 0, 1), lambda a: a**5 - a - 1, S(2), ""),
}


#: Each value for a density of degrees takes a quadrature.
NAMES = [pytest.param(n, marks=[pytest.mark.slow] * n.endswith("of a density")) for n in CASES]


def uniform_point():
    return brentq(lambda u: uniform_height(u + 1e-30j).imag * 1e30, 8.001, 50, xtol=1e-14)


def subclasses(kind):
    return {found for child in kind.__subclasses__() for found in (child, *subclasses(child))}


def our_classes():
    for path in (home := Path(an.__file__).parent).rglob("[a-z]*.py"):
        if "sympy" in (source := path.read_text(encoding="utf-8")) and "class " in source:
            importlib.import_module(".".join(path.relative_to(home.parent).with_suffix("").parts))
    ours = {kind for kind in subclasses(sympy.Expr) if str(kind.__module__).startswith("analytic.")}
    # Symbols, products, sums and integrals are SymPy's own, and `_Along` lives only inside `limit`.
    # So is a root of a polynomial. A `Disorder` is part of a description, and has no value.
    others = sympy.Symbol, sympy.Add, sympy.Mul, sympy.Sum, sympy.Integral, sympy.CRootOf
    others += taylor._Along, Disorder
    # A class with a `kind` was made for one model, by whichever test ran before.
    return {kind for kind in ours if not issubclass(kind, others) and "kind" not in vars(kind)}


def test_the_table_holds_every_class():
    expressions = [case.build() for case in CASES.values()]
    assert len(kinds := our_classes()) > 20
    assert not [kind for kind in kinds if not any(e.atoms(kind) for e in expressions)]


def assert_serves(name, call, found, expected, tolerance=1e-11):
    if call in CASES[name].refuses:
        with pytest.raises(an.NoClosedForm, match="; use "):
            found()
    else:
        assert complex(found()) == pytest.approx(complex(expected), rel=tolerance)


@pytest.mark.parametrize("name", NAMES)
def test_subs_evalf_and_pickle(name):
    build, value, at, *_ = CASES[name]
    copy = pickle.loads(pickle.dumps(build()))
    assert copy == build() and sympy.pretty(copy) and sympy.latex(copy**2)
    for point in (at, float(at)):
        assert_serves(name, "evalf", copy.subs(t, point).evalf, value(float(at)))


@pytest.mark.parametrize("name", NAMES)
def test_diff(name):
    build, value, at, *_ = CASES[name]
    a, step = float(at), 2.0**-11
    near, far = (value(a + n * step) - value(a - n * step) for n in (1, 2))
    expected = (8 * near - far) / (12 * step)
    assert_serves(name, "diff", lambda: build().diff(t).subs(t, at).evalf(), expected, 1e-8)


@pytest.mark.parametrize("name", NAMES)
def test_lambdify(name):
    build, value, at, *_ = CASES[name]
    floats, precise = (sympy.lambdify(t, build(), module) for module in ("scipy", "mpmath"))
    assert_serves(name, "lambdify", lambda: floats(np.full(2, float(at)))[1], value(float(at)))
    with mpmath.workdps(20):
        found = precise(mpmath.mpf(float(at)))
        assert abs(found / mpmath.mpmathify(build().subs(t, at).evalf(20)) - 1) < 1e-18


@pytest.mark.parametrize("name", NAMES)
def test_limit(name):
    build, value, at, *_ = CASES[name]
    assert_serves(name, "limit", lambda: limit(build(), t, at).evalf(), value(float(at)))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", NAMES)
def test_latex(name):
    text, symbol = an.latex(CASES[name].build(), "column"), CASES[name].symbol
    assert not re.findall(r"[A-Z][A-Za-z]{2,}|model|outlier", text.replace("Lambert's", ""))
    if symbol:
        head, definitions = text.split(r"\text{where, for the ")
        assert symbol in head and re.search(rf"\n(& )?{re.escape(symbol)}[^&]*&?=", definitions)


def test_every_definition_compiles_and_fits_a_column(pdflatex):
    values = [case.build() for case in CASES.values()]
    values += [sympy.Add(*values), TWO.series("edge", 2), shares(p).band_edge().diff(p)]
    body = "\n\n".join(f"{n}\n{an.latex(value, 'column')}" for n, value in enumerate(values))
    assert "Overfull" not in pdflatex(latex.standalone(body, 246))


@pytest.mark.parametrize("size", [c, sympy.Symbol("c", positive=True)])
@pytest.mark.parametrize("kind", [Model, an.ChungLu])
def test_large_degrees_tend_to_the_chung_lu_model(kind, size):
    model, scaled = kind({size: HALF, 2 * size: HALF}), an.ChungLu("1,2")
    edge = limit(model.band_edge() / sqrt(size), size, oo)
    assert float(edge) == pytest.approx(scaled.bands()[-1][1], rel=1e-13)
    threshold = limit(model.detectability_threshold() * sqrt(size), size, oo)
    assert float(threshold) == pytest.approx(contrast(scaled.excess()), rel=1e-12)
    assert (
        limit(model.band_edge(), size, oo) is oo and limit(model.band_edge() / size, size, oo) == 0
    )


@pytest.mark.parametrize("name", ["top edge", "contrast"])
def test_a_second_derivative_has_every_digit(name):
    function, step = CASES[name].build(), Rational(1, 10**20)
    before, at, after = (function.subs(t, HALF + n * step).evalf(90) for n in (-1, 0, 1))
    found = function.diff(t, 2).subs(t, HALF).evalf(40)
    assert abs((before - 2 * at + after) / step**2 / found - 1) < 1e-35


def test_a_threshold_that_jumps_has_no_slope():
    threshold = Model({3: 1 - t, 40: t}).detectability_threshold()
    assert threshold.subs(t, Rational(1, 10**30)) > 2 * threshold.subs(t, 0)
    assert threshold.diff(t).subs(t, 0) is S.NaN


def test_the_series_of_an_edge_in_large_degrees():
    size = sympy.Symbol("c", positive=True)
    model = Model({size: HALF, 2 * size: HALF})
    found = model.band_edge().series(size, oo, 1).removeO().subs(size, 10**4)
    assert float(found) == pytest.approx(model.subs(size, 10**4).bands()[-1][1], abs=1e-6)


@pytest.mark.slow
def test_limits_of_outliers_heed_their_condition():
    assert limit(Model(c).leading_eigenvalue() / c, c, oo) == 1
    assert limit(TWO.hub_eigenvalue(c) / sqrt(c), c, oo) == 1
    weak = Model({c: HALF, 2 * c: HALF}).outlier(1 / sqrt(c)) / sqrt(c)
    assert float(limit(weak, c, oo)) == pytest.approx(an.ChungLu("1,2").leading_eigenvalue())
    assert limit(an.ChungLu(4).outlier(t), t, HALF, "+") == 4
    with pytest.raises(an.NoClosedForm, match="above the threshold"):
        limit(an.ChungLu(4).outlier(t), t, HALF, "-")


@pytest.mark.parametrize(
    ("build", "at"),
    [
        (lambda: Model({3: 1 - t, 40: t}).detectability_threshold(), 0),
        (lambda: Model({t: HALF, 2 * t: HALF}, "laplacian").band_edge() / t, oo),
        (lambda: Model({t: HALF, 2 * t: HALF}).leading_eigenvalue() / t, oo),
        (nullity, oo),
        (lambda: an.Ensemble({1: t, 3: 1 - t}).nullity(), 2),
    ],
)
def test_a_limit_that_is_not_known_names_the_remedy_and_no_dummy(build, at):
    with pytest.raises(an.NoClosedForm, match="put in values") as caught:
        limit(build(), t, at)
    assert not re.search(r"\b_", str(caught.value))


def test_the_derivative_of_a_nullity_has_every_digit():
    with mpmath.workdps(50):
        s = mpmath.findroot(lambda s: mpmath.exp(-3 * mpmath.exp(-3 * s)) - s, poisson_root(3))
        assert abs(nullity().diff(t).subs(t, 3).evalf(40) / (s * mpmath.exp(-3 * s)) + 1) < 1e-39


def test_a_nullity_has_mixed_derivatives_and_the_chain_rule():
    mass = an.Ensemble({1: p, 2: c, 5: 1}).nullity()
    assert isinstance(mass, Nullity)

    def value(a, b):
        return mass.subs({p: 3 + a, c: 1 + b}).evalf(40)

    step = Rational(1, 10**8)
    expected = value(step, step) - value(step, -step) - value(-step, step) + value(-step, -step)
    mixed = mass.diff(p, c).subs({p: 3, c: 1})
    assert float(mixed) == pytest.approx(float(expected / (4 * step**2)), rel=1e-12)
    assert float(mass.diff(p).subs({c: t**2, p: 3}).diff(t).subs(t, 1)) == pytest.approx(
        2 * float(mixed)
    )


def test_a_kink_of_the_nullity_is_refused_and_a_constant_has_no_slope():
    components = an.Ensemble(Model({1: 1 - p, 3: p}, "laplacian")).nullity()
    assert float(components.diff(p).subs(p, Rational(1, 8))) == pytest.approx(-1, rel=1e-14)
    with pytest.raises(an.NotConverged, match="nearby"):  # The giant component appears.
        components.diff(p, 3).subs(p, Rational(1, 4)).evalf()
    assert an.Ensemble({3: p, 4: 1 - p}).nullity().diff(p).subs(p, HALF).evalf().is_zero


@pytest.mark.parametrize(
    ("degrees", "at"), [(3, 0), ("1,3", 0), (3, oo), ("5,10", "edge"), (3, "lowest_edge")]
)
def test_a_series_takes_a_variable(degrees, at):
    own, usual = (Model(degrees).series(at, 2, **given) for given in ({"x": x}, {}))
    (variable,) = usual.free_symbols
    assert own.free_symbols == {x} and own.getO().args[0].subs(x, variable) == usual.getO().args[0]
    assert float(own.removeO().subs(x, 1)) == float(usual.removeO().subs(variable, 1))


@pytest.mark.parametrize("given", ["x", c, 1])
def test_a_series_refuses_what_is_no_variable(given):
    with pytest.raises(an.InvalidInput, match="x is"):
        Model(c).series(0, 2, x=given)


def test_the_leading_eigenvalue_takes_symbols():
    assert Model(c).leading_eigenvalue() == sympy.Piecewise((c, c > 2))
    assert an.ChungLu(c).leading_eigenvalue() == sympy.Piecewise((c + 1, c > 1))
    with pytest.raises(an.InvalidInput, match="subs"):
        Model(c).leading_eigenvalue(digits=20)
    with pytest.raises(an.InvalidInput, match="truncate"):
        Model(an.Degrees.poisson(c)).leading_eigenvalue()
