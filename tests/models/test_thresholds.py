"""Outliers and thresholds against published formulas, the numeric solver and sampled graphs."""

import pickle

import mpmath
import numpy as np
import pytest
import scipy.sparse
import sympy
from hypothesis import given, settings
from scipy.sparse.linalg import eigsh
from sympy import Rational, S, sqrt
from sympy.abc import a, b, c, d, k, p, theta

import analytic as an
from analytic.core.precision import to_mpmath, working
from analytic.numeric.thresholds import value_of
from tests.helpers import assert_digits, models, number

TWO = an.ConfigurationModel("5,10")
MANY = an.ConfigurationModel(dict.fromkeys(range(2, 202), 1))
UNIFORM = an.ChungLu(an.Degrees.continuous(1, (k, 3, 8)))


def all_four(model, contrast=theta, degree=d):
    return [
        model.detectability_threshold(),
        model.outlier(contrast),
        model.hub_eigenvalue(degree),
        model.localization_threshold(),
    ]


@pytest.mark.parametrize(("kind", "excess"), [(an.ConfigurationModel, c - 1), (an.ChungLu, c)])
def test_published_formulas(kind, excess):
    threshold, *rest = all_four(kind(c))
    assert threshold == 1 / sqrt(excess)
    published = [
        (theta * excess + 1 / theta, (theta**2 * excess > 1) & (theta >= -1) & (theta <= 1)),
        (d / sqrt(d - excess), d > 2 * excess),
        (excess * (excess + 1), excess > 1),
    ]
    for found, (value, condition) in zip(rest, published, strict=True):
        ((formula, when),) = found.args
        assert sympy.simplify(formula - value) == 0
        assert when.simplify() == condition.simplify()


RANGES = {
    "outlier": "-3 -1.01 -1 -0.9 -0.1 0 0.1 0.9 1 1.01 3",
    "hub_eigenvalue": "-100 -3 -0.1 0.25 2 4 9 40",
}


@pytest.mark.parametrize("method", RANGES)
@pytest.mark.parametrize(
    "model",
    [
        *map(an.ConfigurationModel, [1, 5, "1,9", "5,10", range(3, 12)]),
        an.ChungLu(4),
        an.ChungLu({c: 1, 5: 1}),
        an.ChungLu(an.Degrees.continuous(1, (p, 3, 5))),
    ],
    ids=repr,
)
def test_a_formula_gives_a_number_just_where_the_direct_call_does(model, method):
    formula = getattr(model, method)(d)
    instance = model.subs(c, 3) if model.degrees.free_symbols else model
    for value in map(Rational, RANGES[method].split()):
        try:
            direct = getattr(instance, method)(value)
        except an.InvalidInput:
            direct = None
        found = sympy.nan if formula is None else formula.subs({c: 3, d: value})
        if direct is None:
            assert found is sympy.nan, value
        else:
            assert float(found) == pytest.approx(float(direct), rel=1e-12)


def test_the_range_of_the_contrast_lasts_through_lambdify_and_limits():
    formula = an.ChungLu(c).outlier(theta)
    function = sympy.lambdify((c, theta), formula)
    assert function(np.array([1, 4]), 0.8) == pytest.approx([np.nan, 4.45], nan_ok=True)
    assert function(4, np.array([-3, 1, 3])) == pytest.approx([np.nan, 5, np.nan], nan_ok=True)
    assert sympy.limit(formula.subs(c, 4), theta, 1) == 5
    with pytest.raises(an.NoClosedForm, match="from -1 to 1"):
        sympy.limit(formula.subs(c, 4), theta, 3)


def test_two_degrees():
    assert_digits(TWO.detectability_threshold(), "0.374370138185311", 14)
    assert [round(float(TWO.outlier(t)), 4) for t in (0.5, 0.8)] == [5.8331, 7.2348]
    assert round(float(TWO.hub_eigenvalue(40)), 4) == 7.0159


@pytest.mark.slow
@settings(max_examples=40)
@given(models())
def test_the_thresholds_hang_together(model):
    threshold, leading = model.detectability_threshold(), model.leading_eigenvalue(40)
    assert number(threshold) ** 2 * number(sum(k * q for k, q in model.excess().items())) > 1 - 1e-9
    if leading is None:
        assert threshold >= 1
        assert model.outlier(1) is model.localization_threshold() is None
        return
    assert_digits(model.outlier(1), leading, 40)
    assert_digits(model.outlier(-1), -number(leading), 40)
    assert_digits(model.hub_eigenvalue(model.localization_threshold()).evalf(45), leading, 40)
    near = Rational(threshold.evalf(60))
    assert model.outlier(near - Rational(1, 10**30)) is model.outlier(threshold) is None
    assert_digits(model.outlier(near + Rational(1, 10**30)), model.band_edge(), 50)


@pytest.mark.parametrize("digits", [15, 100])
@pytest.mark.parametrize(
    "model",
    [
        MANY,
        an.ConfigurationModel("1,4"),
        an.ConfigurationModel({3: 1, 40: "1e-30"}),
        an.ChungLu({"1e-9": 1, 5: 1, 5 + Rational(1, 10**20): 1}),
        an.ChungLu({sqrt(2): 1, sympy.pi: sympy.E}),
        an.ConfigurationModel({3: 1, 10**12: 1}),
    ],
    ids=repr,
)
def test_against_the_numeric_solver(model, digits):
    contrast = min(Rational(99, 100), Rational(model.detectability_threshold().evalf(3) * 2))
    for kind, own in [
        ("detectability_threshold", ()),
        ("outlier", (contrast,)),
        ("hub_eigenvalue", (S(10**13),)),
    ]:
        if (found := getattr(model, kind)(*own)) is None:
            assert model.detectability_threshold() > contrast
            continue
        with working(53):
            expected = to_mpmath(value_of(model._numeric.problem, kind, own, 500), 500)
        assert_digits(found.evalf(digits + 1), expected, digits)


def test_exactly_on_a_threshold_nothing_has_left_the_band():
    assert an.ConfigurationModel(5).outlier("1/2") is None
    assert an.ChungLu(4).hub_eigenvalue(8) is an.ConfigurationModel(2).outlier(1) is None
    (share,) = sympy.solve(an.ChungLu({1: p, 6: 1}).hub_eigenvalue(11).args[0].cond.lhs.doit())
    tied = an.ChungLu({1: share, 6: 1})
    assert tied.hub_eigenvalue(11) is None and tied.hub_eigenvalue("11.000000000000000000001")


def test_a_hub_may_show_inside_a_gap():
    model = an.ConfigurationModel({3: 9999, 40: 1})
    (_, below), (above, _) = model.bands()[-2:]
    assert below < model.hub_eigenvalue(20) < above
    assert_digits(1 / number(model.message(model.hub_eigenvalue(20), 30).real), 20, 25)
    assert [model.hub_eigenvalue(degree) for degree in (0, 2, 3, 39)] == [None] * 4


def test_without_a_band():
    assert all_four(an.ConfigurationModel("0,1"), 1, 9) == [S.Infinity, None, 3, None]
    assert an.ConfigurationModel(1).outlier(theta) is None
    assert an.ConfigurationModel(c).outlier(theta).subs({c: 1, theta: 1}) is S.NaN


@pytest.mark.parametrize(
    "values",
    [
        {a: 5, b: 10, p: S.Half},
        {a: 5, b: 5, p: S.Half},
        {a: 1, b: 10, p: S.Half},
        {a: 5, b: 10, p: 1},
    ],
    ids=str,
)
def test_substitution_commutes(values):
    general, point = an.ConfigurationModel({a: p, b: 1 - p}), {theta: -Rational(4, 5), d: 50}
    expected = all_four(general.subs(values), *point.values())
    names, numbers = zip(*(values | point).items(), strict=True)
    for formula, value in zip(all_four(general), expected, strict=True):
        assert_digits(formula.subs(values | point), value, 100)
        assert_digits(sympy.lambdify(names, formula)(*map(float, numbers)) + 0, value, 13)
        with mpmath.workdps(40):
            long = sympy.lambdify(names, formula, "mpmath")(
                *(mpmath.mpf(1) * n.p / n.q for n in map(S, numbers))
            )
        assert_digits(long, value, 37)


@pytest.mark.parametrize(
    "model", [TWO, MANY, pytest.param(UNIFORM, marks=pytest.mark.slow)], ids=repr
)
def test_functions_of_a_symbol(model):
    formulas = all_four(model)
    assert pickle.loads(pickle.dumps(formulas)) == formulas
    assert max(map(len, [*map(str, formulas), *map(sympy.latex, formulas)])) < 200
    assert formulas[1].subs(theta, 0.01) is formulas[2].subs(d, 4) is S.NaN
    with np.errstate(all="ignore"):
        groups = sympy.lambdify(theta, formulas[1])(np.array([0, 0.01, -1]))
        hubs = sympy.lambdify(d, formulas[2])(np.array([4.0, 5.0, float(formulas[3])]))
    leading = model.leading_eigenvalue()
    np.testing.assert_allclose([-groups, hubs], [[np.nan, np.nan, leading]] * 2, rtol=1e-14)
    with mpmath.workdps(25):
        assert_digits(sympy.lambdify((), formulas[0], "mpmath")(), formulas[0].evalf(25), 24)


@pytest.mark.slow
def test_a_density_against_its_integrals():
    """For the uniform density, q = 2k/55 on [3, 8]."""
    mp = mpmath.MPContext()
    mp.dps = 35

    def surplus(u):
        return u * mp.quad(lambda k: 2 * k * k / 55 / (u - k), [3, 8])

    at = mp.findroot(lambda u: mp.quad(lambda k: 2 * k**3 / 55 / (u - k) ** 2, [3, 8]) - 1, 13)
    expected = mp.sqrt(at + surplus(at)) / surplus(at)
    assert_digits(UNIFORM.detectability_threshold().evalf(26), expected, 25)
    assert_digits(UNIFORM.hub_eigenvalue(30).evalf(26), mp.sqrt(30 + surplus(30)), 25)
    assert UNIFORM.hub_eigenvalue(9) is UNIFORM.hub_eigenvalue(1) is UNIFORM.outlier(0.4) is None


def test_elimination_and_derivatives():
    for value in (TWO.detectability_threshold(), TWO.outlier("-1/2")):
        assert value.doit().has(sympy.CRootOf)
        assert_digits(value.doit().evalf(31), value, 30)
    assert MANY.outlier(1).doit() == MANY.outlier(1)
    step, at = Rational(1, 10**15), Rational(2, 3)
    for formula in all_four(an.ConfigurationModel({5: p, 10: 1 - p}), p, 60 * p):
        rise = number(formula.subs(p, at + step)) - number(formula.subs(p, at - step))
        assert_digits(formula.diff(p).subs(p, at).evalf(30), rise / number(2 * step), 25)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (an.ConfigurationModel("poisson(5)"), "truncate"),
        (an.ChungLu(an.Degrees.continuous(sympy.exp(-k), (k, 0, sympy.oo))), "truncate"),
        (an.ChungLu(an.Degrees.continuous(1, (k, 0, c))), "subs"),
        (TWO.with_matrix("laplacian"), "adjacency"),
        (TWO.with_matrix("normalized_laplacian"), "adjacency"),
    ],
    ids=repr,
)
def test_refused_models(model, words):
    for name, *own in [
        ("detectability_threshold",),
        ("outlier", 1),
        ("hub_eigenvalue", 9),
        ("localization_threshold",),
    ]:
        with pytest.raises(an.InvalidInput, match=words):
            getattr(model, name)(*own)


def test_refused_arguments():
    for bad in (1.5, -2, "much", 1j, float("nan"), None):
        with pytest.raises(an.InvalidInput, match="theta"):
            TWO.outlier(bad)
    for bad in (-1, "many", sympy.oo):
        with pytest.raises(an.InvalidInput, match="degree of the hub"):
            TWO.hub_eigenvalue(bad)
    with pytest.raises(an.InvalidInput, match="negative"):
        an.ChungLu({5: p, 10: 1 - p}).detectability_threshold().subs(p, Rational(3, 2))


def sampled(pairs, n, which):
    """Two outer eigenvalues, with their vectors, of the graph on these edges."""
    half = scipy.sparse.coo_array((np.ones(pairs.shape[1]), pairs), shape=(n, n))
    return eigsh((half + half.T).tocsr(), 2, which=which, v0=np.cos(np.arange(n)), tol=1e-3)


def planted(contrast, n=20_000):
    """Degrees 5 and 10 in two groups, with the ends of edges matched at random."""
    rng, ends = np.random.default_rng(1), np.repeat(np.arange(n // 2), np.tile([5, 10], n // 4))
    first, second = rng.permutation(ends), rng.permutation(ends) + n // 2
    inside = round(len(ends) * (1 + contrast) / 4) * 2
    parts = [side[:inside].reshape(2, -1) for side in (first, second)]
    return np.hstack([*parts, [first[inside:], second[inside:]]]), n


@pytest.mark.parametrize("contrast", [0.2, 0.5, 0.8, -0.6])
def test_sampled_groups(contrast):
    pairs, n = planted(contrast)
    values, vectors = sampled(pairs, n, "LA" if contrast > 0 else "SA")
    overlap = abs(np.mean(np.sign(vectors[:, 0]) * np.repeat([1, -1], n // 2)))
    if (expected := TWO.outlier(contrast)) is None:
        assert overlap < 0.1 and values[0] == pytest.approx(float(TWO.band_edge()), abs=0.06)
    else:
        assert overlap > 0.5 and values[0] == pytest.approx(float(expected), abs=0.04)


@pytest.mark.parametrize("degree", [40, 50, 80])
def test_a_sampled_hub(degree, n=40_000):
    rng = np.random.default_rng(2)
    ends = rng.permutation(np.repeat(np.arange(n), np.tile([5, 10], n // 2)))
    spokes = np.sort(np.unique(ends, return_index=True)[1])[:degree]  # to distinct nodes
    pairs = np.hstack([np.delete(ends, spokes).reshape(2, -1), [ends[spokes], [n] * degree]])
    values, vectors = sampled(pairs, n + 1, "LA")
    on_hub = np.argmax(abs(vectors[n]))
    assert values[on_hub] == pytest.approx(float(TWO.hub_eigenvalue(degree)), abs=0.08)
    assert (on_hub == 1) == bool(degree > TWO.localization_threshold())
