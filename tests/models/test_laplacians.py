"""The degree-based spectra of both Laplacians."""

import pickle

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import analytic as an
from analytic import strategies
from analytic.symbols import h, z
from tests.helpers import assert_digits, mp, number

LAPLACIANS = ["laplacian", "normalized_laplacian"]
both = pytest.mark.parametrize("matrix", LAPLACIANS)
models = strategies.models(most=4, top=40, kinds="configuration", matrices=LAPLACIANS)
c, p = sympy.symbols("c p")


def by_iteration(table, matrix, point):
    """G from the cavity equation with one mean message, iterated in its plainest form."""
    d, share = np.array(list(table.items()), float).T
    share, g = share / share.sum(), -1j
    isolated, d, share = share[d == 0].sum(), d[d > 0], share[d > 0]
    diagonal, height = (point - d, 1) if matrix == "laplacian" else ((point - 1) * d, d)
    for _ in range(3000):
        g = (g + (d * share) @ (1 / (diagonal - (d - 1) * g)) / (d @ share)) / 2
    return share @ (height / (diagonal - d * g)) + isolated / point


@pytest.mark.slow
@both
@pytest.mark.parametrize("degree", [2, 3, 5, 40])
def test_a_regular_graph_has_kesten_mckay_moved_and_scaled(matrix, degree):
    model, adjacency = an.ConfigurationModel(degree, matrix), an.ConfigurationModel(degree)
    scale = degree if matrix == "normalized_laplacian" else 1
    for y in (0, 1, sympy.Rational(-19, 10), 2, 4, -4, 15):
        x = sympy.S(degree - y) / scale
        for eps in (0, sympy.Rational(1, 50)):
            expected = number(adjacency.density(y, eps * scale, 40)) * scale
            found = model.density(x, eps, 30)
            if expected == mp.inf:
                assert found == mp.inf == model.density(float(x))
                continue
            assert_digits(found, expected, 30)
            low, high = model.enclose_density(x, eps, 20)
            assert low <= expected <= high
    edges = [(degree + side * 2 * sympy.sqrt(degree - 1)) / scale for side in (-1, 1)]
    for exact, found, edge in zip(
        (model.lowest_edge(), model.band_edge()), *model.bands(30), edges, strict=True
    ):
        assert sympy.simplify(exact - edge) == 0
        assert_digits(found, edge, 30)


def test_the_edges_of_a_symbolic_regular_graph():
    model = an.ConfigurationModel(c, "laplacian")
    assert (model.lowest_edge(), model.band_edge()) == (
        c - 2 * sympy.sqrt(c - 1),
        c + 2 * sympy.sqrt(c - 1),
    )


@pytest.mark.slow
@pytest.mark.parametrize("degrees", [9, "3,15", "poisson(9)", an.Degrees.continuous(1, (p, 6, 12))])
def test_chung_lu_has_a_semicircle_of_radius_two_over_root_c(degrees):
    model = an.ChungLu(degrees, "normalized_laplacian")
    rest = 1 - model.degrees.law.isolated()
    radius, x = float(2 * sympy.sqrt(rest / 9)), np.linspace(0.1, 1.9, 19)
    circle = 2 * np.sqrt(np.maximum(0, radius**2 - (x - 1) ** 2)) / (np.pi * radius**2)
    np.testing.assert_allclose(model.density(x), float(rest) * circle, atol=1e-12)
    assert model.bands() == [pytest.approx((1 - radius, 1 + radius))]
    assert an.verify(model, 20).ok


@given(models, strategies.points())
def test_the_root_rule(model, point):
    point = complex(point)
    message, transform = model.message(point), model.cauchy_transform(point)
    assert (message if model.matrix == "laplacian" else (point - 1) * message).imag < 0
    assert transform.imag < 0 and model.cauchy_transform(point.conjugate()) == transform.conjugate()
    assert abs(complex(model.cauchy_transform(point, 20)) - transform) < 1e-9 * max(
        1, abs(transform)
    )


@both
@given(degrees=strategies.degrees(top=30), x=st.floats(-1, 20))
def test_the_transform_is_that_of_the_cavity_equation(matrix, degrees, x):
    expected = by_iteration(degrees.weights(), matrix, x + 0.3j)
    found = an.ConfigurationModel(degrees, matrix).cauchy_transform(x + 0.3j)
    assert found == pytest.approx(expected, abs=1e-9)


@pytest.mark.slow
@given(models)
def test_the_support_the_mass_and_the_moments(model):
    bands, atoms = model.bands(), model.atoms()
    ends = [end for band in bands for end in band]
    top = 2 if model.matrix != "laplacian" else 2 * max(model.degrees.weights())
    assert ends == sorted(ends) and all(0 <= x <= top for x in ends + [x for x, _ in atoms])
    if bands:
        assert float(model.lowest_edge()) == pytest.approx(ends[0], rel=1e-12, abs=1e-300)
        assert float(model.band_edge()) == pytest.approx(ends[-1], rel=1e-12)
        assert (
            min(model.density([(a + b) / 2 for a, b in bands if b - a > 1e-9], digits=5), default=1)
            > 0
        )
    for order in range(4):
        assert model.integrated_moment(order) == pytest.approx(float(model.moment(order)), rel=1e-9)
    assert model.cdf([-1e-9, top + 1e-9]).tolist() == [0, 1]
    assert model.cdf(top) == pytest.approx(1, abs=1e-10)


@both
@pytest.mark.parametrize(
    "degrees",
    [
        *(1, 5, "5,10", "0,1,2,3", "1:9,3:1", "1:3,3:1", "2:1,10:999", "3:1,60:1e-12", "4,5,6,7,8"),
        *(
            "poisson(3)",
            "geometric(2)",
            "barabasi_albert(2)",
            "power_law(3.5)",
            c,
            {3: sympy.sqrt(2), 5: 1},
        ),
    ],
)
@pytest.mark.slow
def test_verify(matrix, degrees):
    report = an.verify(an.ConfigurationModel(degrees, matrix), 20)
    assert report.ok, str(report)


@pytest.mark.slow
@both
@pytest.mark.parametrize(
    ("method", "check"),
    [
        ("lowest_edge", "lowest edge"),
        ("band_edge", "top edge"),
        ("cauchy_formula", "Cauchy transform"),
    ],
)
def test_verify_finds_a_corrupted_result(monkeypatch, matrix, method, check):
    right = getattr(an.ConfigurationModel, method)
    monkeypatch.setattr(
        an.ConfigurationModel, method, lambda self: right(self) + sympy.S(10) ** -15
    )
    assert an.verify(an.ConfigurationModel(4, matrix), 20)[check].passed is False


@both
def test_symbolic_results_take_values(matrix):
    general = an.ConfigurationModel({3: p, c: 1 - p}, matrix)
    values = {p: sympy.Rational(1, 3), c: 7}
    special = general.subs(values)
    ratio = general.polynomial().as_expr().subs(values) / special.polynomial().as_expr()
    assert general.polynomial().degree() == 3 and not sympy.cancel(ratio).has(h, z)
    assert general.moment(5).subs(values) == special.moment(5)
    for edge, end in (
        (general.lowest_edge(), special.bands(25)[0][0]),
        (general.band_edge(), special.bands(25)[-1][1]),
    ):
        assert_digits(pickle.loads(pickle.dumps(edge)).subs(values).evalf(30), end, 25)


@pytest.mark.parametrize("weight", [1, sympy.sqrt(2), sympy.pi, p])
@pytest.mark.parametrize("least", [1, 3])
def test_the_polynomial_has_no_factor_in_z_alone(weight, least):
    polynomial = an.ConfigurationModel({least: weight, 5: 1}, "laplacian").polynomial()
    assert sympy.expand(polynomial.as_expr().subs(z, 1)) != 0


def test_the_laplacian_moments_of_poisson_degrees():
    model = an.ConfigurationModel(an.Degrees.poisson(c), "laplacian")
    true = [c, c**2 + 2 * c, c**3 + 6 * c**2 + 4 * c, c**4 + 12 * c**3 + 25 * c**2 + 8 * c]
    for order, expected in enumerate(true, 1):
        assert sympy.expand(model.ensemble_moment(order) - expected) == 0
        assert sympy.expand(model.moment(order) - expected) == 0


@pytest.mark.slow
@both
@pytest.mark.parametrize(
    "family", ["poisson(3)", "poisson(1/2)", "geometric(1)", "power_law(14,2)"]
)
def test_a_family_is_the_limit_of_its_truncations(matrix, family):
    model = an.ConfigurationModel(family, matrix)
    cut = an.ConfigurationModel(model.degrees.truncate(45), matrix)
    x = np.array([-0.5, 0, 0.03, 0.4, 1, 1.7, 2, 3.3])
    np.testing.assert_allclose(model.density(x, 0.02), cut.density(x, 0.02), atol=1e-9)
    assert_digits(model.density("0.7", "0.1", 20), cut.density("0.7", "0.1", 20), 9)
    assert float(model.moment(4)) == pytest.approx(float(cut.moment(4)), rel=1e-6)
    if family != "poisson(1/2)":  # Where trees end, hubs of any rarity set the edges.
        assert float(model.lowest_edge()) == pytest.approx(float(cut.lowest_edge()), abs=1e-8)


@both
@pytest.mark.parametrize("family", ["poisson(3)", "poisson(1/2)"])
@pytest.mark.slow
def test_the_distribution_function_of_a_family(matrix, family):
    model = an.ConfigurationModel(family, matrix)
    cut = an.ConfigurationModel(
        model.degrees.truncate(19 if family == "poisson(3)" else 10), matrix
    )
    x = np.array([-1, 0, 0.4, 1, 1.7, 2.01, 3.3])
    np.testing.assert_allclose(model.cdf(x), cut.cdf(x), atol=1e-8)
    assert model.ppf([0, model.cdf(0) / 2]).tolist() == [0, 0]
    np.testing.assert_allclose(model.ppf([0.7, 0.9]), cut.ppf([0.7, 0.9]), atol=1e-6)


@both
@pytest.mark.parametrize("degrees", ["5,10", "0,1,2,3", "1:9,3:1"])
def test_quantiles_invert_the_distribution_function(matrix, degrees):
    model, levels = an.ConfigurationModel(degrees, matrix), np.linspace(0, 1, 41)
    x = model.ppf(levels)
    assert (model.cdf(x) >= levels - 1e-10).all() and (model.cdf(x - 1e-7) <= levels).all()
    every = [end for band in model.bands() for end in band] + [x for x, _ in model.atoms()]
    assert x[[0, -1]] == pytest.approx([min(every), max(every)])
    assert model.rvs(4000, seed=1).mean() == pytest.approx(float(model.moment(1)), rel=0.06)


@both
def test_an_atom_is_the_residue_of_the_transform(matrix):
    model = an.ConfigurationModel("0:1,1:30,3:2,9:1/10", matrix)
    assert len(model.atoms()) >= 2
    for position, mass in model.atoms():
        assert model.density(position, 1e-9) * np.pi * 1e-9 == pytest.approx(mass, rel=1e-5)


@pytest.mark.slow
def test_a_family_has_an_atom_for_each_rare_degree():
    model = an.ConfigurationModel("poisson(1)", "laplacian")
    with pytest.warns(an.AnalyticWarning, match="left out"):
        atoms = model.atoms(digits=4)
    for position, mass in atoms[1:]:
        assert model.density(float(position), 1e-8) * np.pi * 1e-8 == pytest.approx(
            float(mass), rel=1e-3
        )
    assert len(atoms) > 3


@pytest.mark.parametrize(
    ("call", "remedy"),
    [
        (lambda: an.ChungLu(3, "laplacian").density(1), "Ensemble"),
        (lambda: an.ChungLu(3, "laplacian").equation(), "Ensemble"),
        (lambda: an.ConfigurationModel(3, "laplacian").edge_bounds(), "band_edge"),
        (lambda: an.ConfigurationModel(3, "laplacian").generating_function(), "cauchy_formula"),
        (lambda: an.ConfigurationModel(3, "laplacian").leading_eigenvalue(), "lowest_edge"),
        (
            lambda: an.ConfigurationModel(3, "normalized_laplacian").leading_eigenvalue(),
            "lowest_edge",
        ),
        (lambda: an.ConfigurationModel("poisson(3)", "normalized_laplacian").bands(), "truncate"),
        (lambda: an.ConfigurationModel("power_law(3)", "laplacian").atoms(), "truncate"),
        (lambda: an.ConfigurationModel(range(1, 400), "laplacian").bands(), "limit"),
        (lambda: an.ConfigurationModel(1, "laplacian").cauchy_transform(2), "infinite"),
        (
            lambda: an.ConfigurationModel("0,3", "normalized_laplacian").cauchy_transform(0, 20),
            "infinite",
        ),
        (lambda: an.ConfigurationModel(3, "modularity"), "normalized_laplacian"),
    ],
)
def test_what_has_no_meaning_is_refused_with_a_remedy(call, remedy):
    with pytest.raises(an.InvalidInput, match=remedy):
        call()


@both
def test_the_matrix_is_part_of_a_model(matrix):
    model = an.ConfigurationModel(c, matrix)
    assert model == pickle.loads(pickle.dumps(model)) != model.with_matrix("adjacency")
    assert model.subs(c, 3).matrix == matrix and matrix in repr(model)
