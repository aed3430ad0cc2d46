"""The series in 1/c, against published terms, exact moments and the numeric solvers."""

import copy
import pickle

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational, oo, pi, sqrt
from sympy.abc import a, c, p, t, x

import analytic as an
from analytic import limits
from analytic.models import large_degree
from analytic.structure.disorder import Normal
from analytic.verification import Report
from analytic.verification.large_degree import with_series

POISSON = an.Degrees.poisson(c)
ROOT = sqrt(4 - x**2)
disordered = an.StructuredModel.disordered


def true_series(model, order=2):
    return an.Ensemble(model).large_degree_series(c, order)


def passes(spectrum, **values):
    rule = {c: 5} | {sympy.Symbol(name): value for name, value in values.items()}
    return with_series(spectrum, Report(spectrum, 15, (), (rule,))).ok


def test_the_first_terms_for_poisson_degrees():
    second = 2 * x**10 - 26 * x**8 + 122 * x**6 - 243 * x**4 + 178 * x**2 - 22
    terms = ROOT, (x**4 - 4 * x**2 + 2) / (c * ROOT), -1 / (c**2 * ROOT**3) * second
    expected = sum(term / (2 * pi) for term in terms)
    assert sympy.simplify(true_series(POISSON).removeO() - expected) == 0
    assert true_series(an.ChungLu(c), 4) == true_series(disordered(POISSON), 4)


@pytest.mark.parametrize("order", [0, 1, 5])
def test_the_order_is_the_last_power_kept(order):
    series, longer = (true_series({c - 1: 1, c + 2: 1}, n) for n in (order, order + 1))
    assert series.getO() == sympy.Order(c ** -(order + 1), (c, oo))
    assert series.removeO() == sum(longer.coeff(c, -n) / c**n for n in range(order + 1))


@pytest.mark.parametrize("spectrum", [an.ConfigurationModel(c), an.Ensemble(c), disordered(c, -3)])
def test_regular_graphs_have_the_expansion_of_kesten_and_mckay(spectrum):
    at = Rational(6, 5)
    law = sqrt(4 - 4 * t - at**2) / (2 * pi * (1 - t * at**2))
    found = spectrum.large_degree_series(c, 6).removeO().subs({x: at, c: 1 / t})
    assert sympy.expand(found - law.series(t, 0, 7).removeO()) == 0


@pytest.mark.parametrize("kind", [an.ConfigurationModel, an.Ensemble])
def test_each_order_is_closer_to_the_numeric_density(kind):
    spectrum = kind({c - 1: 1, c + 2: 2})
    density = 10 * spectrum.subs(c, 100).density(3, eps=0)
    for order in range(4):
        formula = spectrum.large_degree_series(c, order).removeO()
        assert abs(sympy.lambdify((x, c), formula)(0.3, 100) - density) < 0.03 ** (order + 1)


def test_the_approximation_is_right_through_the_first_order_only():
    model = an.ConfigurationModel(POISSON)
    assert model.large_degree_series(c, 1) == true_series(model, 1)
    assert model.large_degree_series(c, 2) != true_series(model, 2)


def test_weights_count_by_their_kurtosis_and_not_in_the_approximation():
    normal = disordered(POISSON, Normal(0, a))
    assert true_series(normal).coeff(c, -1) == 3 * true_series(POISSON).coeff(c, -1)
    assert normal.large_degree_series(c) == an.ConfigurationModel(POISSON).large_degree_series(c)


tables = st.dictionaries(st.integers(-3, 3), st.integers(1, 4), min_size=1, max_size=3)


@given(tables, tables.filter(any), st.booleans())
def test_any_table_and_weights_have_the_exact_moments(offsets, weights, true):
    model = disordered({c + k: share for k, share in offsets.items()}, weights)
    assert passes(an.Ensemble(model) if true else model)


@pytest.mark.parametrize(
    "model",
    [
        an.ChungLu(an.Degrees.poisson(c + a)),
        an.ChungLu({c - sqrt(c): 1, c + sqrt(c): 1}),
        an.ChungLu(an.Degrees.continuous(1, (t, c - 1, c + 1))),
        an.ConfigurationModel({c - 1: a, c + 1: p}),
        an.ConfigurationModel({c - 1: sqrt(2), c + 2: 1}),
        an.ConfigurationModel({c - 1: a * c, c + 1: p}),
        an.ChungLu(an.Degrees.continuous(t, (t, c, c + 1))),
        an.ConfigurationModel({c: 1 - 1 / c, c + 3: 1 / c}),
        disordered({c - 1: p, c + a: 1 - p}, {1: 1, a: p}),
        an.StructuredModel([an.Nodes({0: c}, 2), an.Nodes({0: c + 1})], [an.Link([0, 0])]),
    ],
    ids=str,
)
def test_other_degrees_have_the_exact_moments(model):
    values = {"a": 2, "p": Rational(1, 3)}
    values = {name: v for name, v in values.items() if name in map(str, symbols_of(model))}
    assert passes(model, **values) and passes(an.Ensemble(model), **values)


def symbols_of(model):
    return (model if isinstance(model, an.StructuredModel) else model.degrees).free_symbols


@pytest.mark.parametrize(
    "spectrum",
    [
        an.ChungLu(c),
        disordered(c, {1: 1, 2: 1}),
        pytest.param(an.Ensemble(POISSON), marks=pytest.mark.slow),
        pytest.param(disordered(c, "uniform(0,1)"), marks=pytest.mark.slow),
    ],
    ids=str,
)
def test_verify_checks_it(spectrum):
    assert an.verify(spectrum, 15)["series in 1/c"].passed


@pytest.mark.parametrize("order", range(4))
def test_verify_finds_a_wrong_term(order, monkeypatch):
    right = large_degree.density_series
    wrong = (x**2 - 1) * ROOT / (1000 * pi * c**order)
    monkeypatch.setattr(
        large_degree, "density_series", lambda *given, **named: right(*given, **named) + wrong
    )
    assert an.verify(an.ChungLu(c), 15)["series in 1/c"].passed is False


def test_it_behaves_as_a_sympy_series():
    series = true_series(POISSON)
    assert pickle.loads(pickle.dumps(series)) == series == copy.deepcopy(series)
    assert series == an.Ensemble(POISSON).large_degree_series("c")
    assert type(series.removeO()) is sympy.Add and series - series == series.getO()
    assert series.subs(x, 0) == 1 / pi + 1 / (2 * pi * c) + 11 / (8 * pi * c**2) + series.getO()
    assert str(series).startswith("sqrt(4 - x**2)/(2*pi) + (x**4")


@pytest.mark.parametrize("width", [None, "column"])
def test_latex_goes_term_by_term_and_says_where_it_holds(width):
    series = true_series(POISSON, 3)
    text = an.latex(series, width)
    parts = r"{2 \pi}", r"2 \pi c ", "c^{2}", "c^{3}", r"O\left(", "asymptotic", "inside the band"
    places = [text.index(part) for part in parts]
    assert places == sorted(places) and "asymptotic" in series._repr_latex_()
    assert "asymptotic" not in an.latex(series.removeO())


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (an.ConfigurationModel({c: 1, 2 * c: 1}), "within a multiple of sqrt"),
        (an.ConfigurationModel({c: 1 - 1 / c, 2 * c: 1 / c}), "within a multiple of sqrt"),
        (an.ConfigurationModel({c: 1, 0: 1}), "within a multiple of sqrt"),
        (an.ConfigurationModel(an.Degrees.poisson(2 * c)), "poisson"),
        (an.ConfigurationModel(an.Degrees.geometric(c)), "geometric"),
        (an.ConfigurationModel(an.Degrees.power_law(3, c)), "power_law"),
        (an.ConfigurationModel({c: c, c + 1: 1 - c}), "becomes negative"),
        (an.ChungLu(c + sqrt(c)), "not rational in c"),
        (an.ConfigurationModel(3), "no symbol of the degrees"),
        (an.ConfigurationModel(c, "laplacian"), "not of the Laplacian"),
        (disordered(c, "cauchy(0,1)"), "no finite moments"),
        (disordered(c, 1 / c), "depends on c"),
        (disordered(c, {1: 1, 2: c}), "depends on c"),
        (disordered(c, 0), "every weight is 0"),
        (disordered(c, energies=1), "no energies"),
        (an.StructuredModel.bipartite(c, c), "one kind of stub"),
        (an.StructuredModel.cliques({3: c}), "two corners"),
    ],
    ids=str,
)
def test_the_rest_is_refused_by_name(model, cause):
    with pytest.raises(an.InvalidInput, match=cause):
        model.large_degree_series(c)


@pytest.mark.parametrize("order", [-1, 0.5, limits.LARGE_DEGREE_ORDER_SYMBOLIC + 1])
def test_an_order_out_of_range_is_refused(order):
    with pytest.raises(an.InvalidInput, match="order"):
        true_series(disordered(c, {1: 1, a: 1}), order)
