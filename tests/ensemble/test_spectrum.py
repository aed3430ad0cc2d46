"""The density and the Cauchy transform of the true spectrum."""

import json
import pickle
import re
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import flint
import mpmath
import numpy as np
import pytest
import sympy
import threadpoolctl
from hypothesis import given
from hypothesis import strategies as st

import analytic as an
from analytic.core import blas
from analytic.core.matrices import MATRICES
from analytic.ensemble.description import describe
from analytic.ensemble.solvers import solver
from tests.helpers import assert_digits, mp, path_eigenvalues, weights

ROWS = json.loads((Path(__file__).parents[1] / "data" / "true-reference.json").read_text())
k = sympy.Symbol("k", positive=True)


@st.composite
def ensembles(draw, kinds=(an.ConfigurationModel, an.ChungLu)):
    """Random degrees, at times with a rare leaf or a rare hub, and any matrix."""
    table = draw(weights(4, 12))
    for degree in draw(st.sets(st.sampled_from([1, 40, 150]), max_size=2)):
        table[degree] = sympy.Rational(1, 10 ** draw(st.integers(1, 9)))
    return an.Ensemble(draw(st.sampled_from(kinds))(table), draw(st.sampled_from(list(MATRICES))))


def within(true, share):
    """A point of the spectrum, for a share from 0 to 1."""
    c = float(true.degrees.mean())
    return share * {"adjacency": 3 * c**0.5, "laplacian": 2 * c + 3}.get(true.matrix, 2)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: " ".join(map(str, list(row.values())[:4])))
def test_the_reference_densities(row):
    found = an.Ensemble(row["degrees"], row["matrix"]).density(
        row["x"], row["eps"], tolerance=1e-11
    )
    assert found == pytest.approx(float(row["density"]), abs=6e-11)


@given(ensembles(), st.floats(0, 1), st.sampled_from([0.5, 1, 2]))
def test_the_density_lies_in_the_enclosure(true, share, eps):
    if true.matrix == "normalized_laplacian":  # Its Chung-Lu moments are slow, and tested below.
        true, eps = an.Ensemble(true.degrees, true.matrix), eps / 4
    x = within(true, share)
    low, high = true.enclose_density(x, eps, order=30)
    assert low - 1e-10 <= true.density(x, eps, tolerance=1e-10) <= high + 1e-10


@given(ensembles(), st.floats(0, 1), st.sampled_from([0.05, 0.2]), st.sampled_from([1e-3, 1e-6]))
def test_a_loose_tolerance_is_kept(true, share, eps, tolerance):
    z = within(true, share) + 1j * eps
    close = true.cauchy_transform(z, tolerance=1e-9)
    assert abs(true.cauchy_transform(z, tolerance=tolerance) - close) <= tolerance


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize("degrees", ["0,1,2,3", "poisson(2)", "400,900"])
def test_the_two_bases_agree(degrees, matrix):
    true = an.Ensemble(degrees, matrix)
    z = {"adjacency": 1 + 0.5j, "laplacian": 0.9 * float(true.degrees.mean()) + 1j}.get(matrix)
    if degrees == "400,900" and matrix == "laplacian":
        z += 200j
    first, second, *_ = solver.in_each_basis(describe(true.model), z or 1.02 + 0.2j, 1e-9)
    assert abs(first - second) < 1e-9


def test_a_rare_hub_is_not_missed_where_it_makes_a_peak():
    share, eps = 1e-7, 0.02
    x = float(an.ConfigurationModel({3: 1, 60: 1e-7}).atoms()[-1][0])
    extra = an.Ensemble({3: 1, 60: share}).density(x, eps) - an.Ensemble(3).density(x, eps)
    assert extra == pytest.approx(share / (np.pi * eps), rel=0.05)


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize("degree", [2, 3, 50, 10**5])
def test_a_regular_graph_follows_kesten_and_mckay(degree, matrix):
    a = np.array([-0.9, 0, 0.5, 0.95]) * 2 * np.sqrt(degree - 1)
    expected = degree * np.sqrt(4 * (degree - 1) - a**2) / (2 * np.pi * (degree**2 - a**2))
    x, stretch = {"adjacency": (a, 1), "laplacian": (degree - a, 1)}.get(
        matrix, (1 - a / degree, degree)
    )
    true = an.Ensemble(degree, matrix)
    for found in (true._in_floats(x, 0, 1e-8 * stretch), true.density(x, 0)):
        np.testing.assert_allclose(found, stretch * expected, rtol=0, atol=1e-8 * stretch)


@pytest.mark.parametrize("degree", [3, 4, "0,5"])
def test_a_regular_graph_is_served_up_to_its_edge(degree):
    true = an.Ensemble(degree)
    x = float(true.model.band_edge()) - np.array([0, 1e-9, 1e-5])
    density, error = true.estimate(x, 0)
    assert (density == true.model.density(x)).all() and (error < 1e-11).all()
    assert (true.density(x, 0) == density).all() and density[-1] > 0
    np.testing.assert_allclose(-true.cauchy_transform(x).imag / np.pi, density, atol=1e-12)


@pytest.mark.parametrize("matrix", MATRICES)
def test_degrees_below_three_give_the_spectra_of_paths(matrix):
    """With p = 1/4, 1/2, 1/4 a path goes on at each node with probability 1/2."""
    z, total = np.array([0.02j, 0.6 + 0.05j, 1 + 0.02j, 2.5 - 0.1j, -1 + 0.3j]), 0
    for n in range(2, 50):
        values = path_eigenvalues(n, matrix)
        total += 2.0 ** -(n + 1) * (1 / (z[:, None] - values)).sum(axis=1)
    found = an.Ensemble("0:1,1:2,2:1", matrix).cauchy_transform(z)
    np.testing.assert_allclose(found, total + 0.25 / z, rtol=0, atol=1e-8)


def test_long_chains_converge():
    assert an.Ensemble("1:1,2:50").density(0, 3e-4) == pytest.approx(
        sum(
            (100 / 101) ** (n - 2)
            / (102 * 101)
            * (3e-4 / np.pi / (4 * np.cos(np.pi * np.arange(1, n + 1) / (n + 1)) ** 2 + 9e-8)).sum()
            for n in range(2, 3500)
        ),
        abs=1e-8,
    )


@pytest.mark.parametrize("matrix", MATRICES)
def test_poisson_degrees_are_chung_lu_with_one_expected_degree(matrix):
    x = [0, 0.7, 1.9]
    found = [an.Ensemble(model, matrix).density(x, 0.1) for model in ("poisson(3)", an.ChungLu(3))]
    np.testing.assert_allclose(*found, rtol=0, atol=2e-8)


@pytest.mark.parametrize("matrix", MATRICES)
def test_exponential_expected_degrees_are_geometric_degrees(matrix):
    model = an.ChungLu(an.Degrees.continuous(sympy.exp(-k / 2), (k, 0, sympy.oo)))
    found = [an.Ensemble(given, matrix).density([0, 1.3], 0.1) for given in (model, "geometric(2)")]
    np.testing.assert_allclose(*found, rtol=0, atol=2e-8)


def test_the_normalised_chung_lu_spectrum_lies_in_its_enclosure():
    true = an.Ensemble(an.ChungLu("0,3/2,4"), "normalized_laplacian")
    low, high = true.enclose_density([0.1, 1.2], 1, order=16)
    assert (high - low < 1e-6).all() and (low - 1e-8 < true.density([0.1, 1.2], 1)).all()
    assert (true.density([0.1, 1.2], 1) < high + 1e-8).all()


def test_a_heavy_tail_is_enclosed_by_the_moments_that_it_has():
    true = an.Ensemble("barabasi_albert(2)")
    low, high = true.enclose_density(1, 10)
    assert low < true.density(1, 10) < high < 1.05 * low


def test_an_enclosure_narrows_with_the_order_and_survives_printing():
    true = an.Ensemble("5,10")
    (a, b), (c, d) = (true.enclose_density(1, 4, order) for order in (20, 80))
    exact = mp.convert(true.density(1, 4, digits=50))
    assert a < c < d < b and mp.mpf(str(c)) < exact < mp.mpf(str(d)) and d - c < 1e-24


@pytest.mark.parametrize("matrix", MATRICES)
def test_population_dynamics_and_a_sampled_graph_agree_with_it(matrix):
    true, x = an.Ensemble("0:1,1:2,2:3,5:2", matrix), np.array([0, 0.4, 1, 1.7])
    expected = true.density(x, 0.1)
    found, error = an.PopulationDynamics(true.model, 5000, seed=1).estimate(x, 0.1)
    assert (abs(found - expected) < 4 * error).all() and (error < 0.01 * expected).all()
    graphs = [an.Network.sample(true.model, 8000, seed).density(x, 0.1) for seed in range(6)]
    assert (abs(np.mean(graphs, axis=0) - expected) < 2 * np.std(graphs, axis=0) + 1e-3).all()


def test_the_laplacian_of_five_and_ten_converges_across_its_spectrum():
    x = np.linspace(-1, 18, 96)
    found = an.Ensemble("5,10", "laplacian").density(x, 0.1)
    beyond = 0.1 / np.pi * found @ (1 / (x + 1.1) + 1 / (18.1 - x)) * 0.2
    assert found.sum() * 0.2 + beyond == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("matrix", MATRICES)
def test_outside_the_spectrum_the_transform_is_the_series_of_moments(matrix):
    true = an.Ensemble("0,1,2,3", matrix)
    for x in (-30, 30):
        series = sum(true.moment(r) / sympy.Integer(x) ** (r + 1) for r in range(36))
        assert true.cauchy_transform(x) == pytest.approx(float(series), abs=1e-8)
        assert_digits(true.cauchy_transform(x, digits=20).real, series, 20)
        assert true.density(x, 0) == 0 == true.density(x, 0, digits=20)


@pytest.mark.parametrize("degrees", ["5,10", "poisson(5)", "power_law(2.5)"])
def test_far_out_there_is_only_the_lorentzian(degrees):
    x = np.array([1e8, 1e200])
    np.testing.assert_allclose(an.Ensemble(degrees).cauchy_transform(x + 1j), 1 / x, atol=1e-8)
    assert an.Ensemble(degrees).density(1, 1e3) == pytest.approx(1e-3 / np.pi, rel=1e-4)


def test_twenty_five_digits():
    true = an.Ensemble("5,10")
    found = true.density("1/3", "0.05", digits=25)
    assert_digits(found, true.density("1/3", "0.05", digits=32), 25)
    assert float(found) == pytest.approx(true.density(1 / 3, 0.05, tolerance=1e-12), abs=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("x", [5, "6.1", 8])
def test_twenty_five_digits_at_the_edge_and_beyond(x):
    true = an.Ensemble("5,10")
    found = float(true.density(x, "0.05", digits=25))
    assert found == pytest.approx(true.density(float(x), 0.05, tolerance=1e-12), abs=1e-12)


@pytest.mark.parametrize(
    "true",
    [
        an.Ensemble("0,2,3", "laplacian"),
        an.Ensemble("0,1,4", "normalized_laplacian"),
        an.Ensemble(an.ChungLu("1/2,2")),
        an.Ensemble("poisson(2)"),
    ],
    ids=repr,
)
def test_arbitrary_precision_densities_lie_in_the_enclosure(true):
    found, (low, high) = true.density("0.7", 3, digits=16), true.enclose_density("0.7", 3, 80)
    assert high - low < 1e-14
    assert mp.convert(low) - mp.mpf("1e-17") <= found <= mp.convert(high) + mp.mpf("1e-17")
    above, below = true.cauchy_transform(["0.7+3j", "0.7-3j"], digits=16)
    assert_digits(-mp.convert(above.imag) / mp.pi, found, 16)
    assert_digits(mp.convert(below).conjugate(), above, 16)


@pytest.mark.slow
def test_a_heavy_tail_gives_a_few_digits_and_refuses_many():
    true = an.Ensemble("power_law(2.5)")
    assert_digits(true.density(1, 0.1, digits=8), true.density(1, 0.1, tolerance=1e-11), 8)
    with pytest.raises(an.NotConverged, match="leave out digits"):
        true.density(1, 0.1, digits=30)


@pytest.mark.parametrize(
    ("degrees", "x", "eps", "reason"),
    [
        ("1,2,3", 0.1, 0, "dense set of atoms"),
        ("1,2,3", 0.1, 1e-7, "2,097,152 points"),
        ("2:9,12:1", 0, 0, "reach the real axis"),
    ],
)
def test_a_refusal_says_why_and_what_would_do(degrees, x, eps, reason):
    with pytest.raises(an.NotConverged, match=reason) as caught:
        an.Ensemble(degrees).density(x, eps)
    better = float(re.search(r"use eps = (\S+) or more", str(caught.value))[1])
    assert better <= 0.01 and an.Ensemble(degrees).density(x, better) > 0


@pytest.mark.parametrize("degrees", ["poisson(20)", "poisson(25)", {1: 1e-12, 5: 1, 10: 1}])
def test_very_rare_leaves_need_next_to_no_eps(degrees):
    true = an.Ensemble(degrees)
    with pytest.raises(an.NotConverged, match="use eps = 1e-09 or more"):
        true.density([1, 2], eps=0)
    assert true.density([1, 2], 1e-9) == pytest.approx(true.density([1, 2], 1e-6), abs=1e-6)


def test_a_tolerance_that_rounding_forbids_is_answered_with_one_that_works():
    true = an.Ensemble("1,2,3")
    with pytest.raises(an.NotConverged, match="rounding") as caught:
        true.density(0, 1e-3, tolerance=1e-13)
    assert true.density(0, 1e-3, tolerance=float(str(caught.value).split()[-1])) > 25


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: an.Ensemble(3).density(1, -1), "at least 0"),
        (lambda: an.Ensemble(3).density(1, tolerance=0), "pass digits"),
        (lambda: an.Ensemble(3).density(1, digits=5000), "limit"),
        (lambda: an.Ensemble(3).density(1, executor=3), "Executor"),
        (lambda: an.Ensemble(3).enclose_density(1, 0), "above 0"),
        (lambda: an.Ensemble(3).enclose_density(1, 1, 10**6), "limit"),
        (lambda: an.Ensemble("0,3").cauchy_transform(0), "infinite"),
        (lambda: an.Ensemble(3, "modularity"), "laplacian"),
        (lambda: an.Ensemble(sympy.Symbol("c")).density(1), "subs"),
        (lambda: an.TwoStep(3, "laplacian"), "use Ensemble"),
        (lambda: an.TwoStep(3).with_matrix("normalized_laplacian"), "use Ensemble"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(an.InvalidInput, match=words):
        call()


def test_shapes_follow_the_input():
    true = an.Ensemble("5,10")
    assert type(true.density(1, 1)) is float and type(true.cauchy_transform(1j)) is complex
    assert true.density(np.ones((2, 3)), 1).shape == (2, 3) and true.density([]).shape == (0,)


@pytest.mark.parametrize(
    "kind", [an.Ensemble, lambda *a, **k: an.PopulationDynamics(*a, 100, 1, **k)]
)
def test_values_and_matrices(kind):
    plain, other = kind("2,3"), kind(an.ConfigurationModel("2,3", "laplacian"))
    assert plain != other == kind("2,3", matrix="laplacian") == plain.with_matrix("laplacian")
    assert (plain.matrix, other.matrix) == ("adjacency", "laplacian")
    assert kind(other.model, matrix="adjacency") == plain
    assert len({plain, other, *pickle.loads(pickle.dumps([plain, other]))}) == 2
    assert "laplacian" in repr(other) and len(repr(other)) < 100
    assert "Laplacian" in other._repr_latex_()


def test_global_precision_is_neither_read_nor_changed():
    def results():
        true = an.Ensemble("4,7")
        return repr((true.density(1, 2, digits=20)._mpf_, true.enclose_density(1, 2, 10)[0]._mpf_))

    expected = results()
    with mpmath.workprec(10), flint.ctx.workprec(11):
        assert results() == expected and (mpmath.mp.prec, flint.ctx.prec) == (10, 11)


@pytest.mark.slow
def test_an_executor_gives_the_same_values_and_the_same_errors():
    true, x = an.Ensemble("barabasi_albert(2)"), np.linspace(0, 3, 5)
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        np.testing.assert_allclose(true.density(x, 0.1, executor=pool), true.density(x, 0.1))
        assert_digits(an.Ensemble(3).density(1, 1, 20, pool), an.Ensemble(3).density(1, 1, 20), 20)
        with pytest.raises(an.NotConverged, match="real axis"):
            an.Ensemble("2:9,12:1").density(0, 0, executor=pool)


def test_the_nullity_loads_neither_scipy_nor_numba():
    code = (
        "import sys, analytic as an; an.Ensemble('1,2,30').nullity().evalf();"
        "an.Ensemble('power_law(2.5)').nullity().evalf(); print(*sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert {"scipy", "numba"} & set(done.stdout.split()) == set() and "flint" in done.stdout


def test_blas_gets_its_threads_back():
    with threadpoolctl.threadpool_limits(2):
        before = threadpoolctl.threadpool_info()
        with blas.one_thread():
            an.Ensemble("1,2,3").density([0, 1], 0.1)
            assert 1 in {library["num_threads"] for library in threadpoolctl.threadpool_info()}
        assert threadpoolctl.threadpool_info()[: len(before)] == before


@pytest.mark.slow
@pytest.mark.parametrize(
    ("degrees", "matrix", "x"),
    [("power_law(2.5)", "laplacian", -2), ("power_law(2.5)", "normalized_laplacian", 3)],
)
def test_the_transform_on_the_real_axis_outside_a_heavy_tailed_spectrum(degrees, matrix, x):
    true = an.Ensemble(degrees, matrix)
    near, further = true.cauchy_transform([x + 0.02j, x + 0.04j]).real
    assert true.cauchy_transform(x) == pytest.approx((4 * near - further) / 3, abs=2e-6)


@pytest.mark.slow
@pytest.mark.parametrize("degrees", ["9:91,24:10,27:11", "poisson(20)"])
def test_waves_that_revive_in_the_laplacian_do_not_fool_two_grids_alike(degrees):
    """Whole degrees come back into phase at t = 2 pi, long after psi seems to have died away."""
    true, z = an.Ensemble(degrees, "laplacian"), np.arange(1, 4, 0.25) + 0.05j
    close = true.cauchy_transform(z, tolerance=1e-7)
    assert abs(true.cauchy_transform(z, tolerance=1e-3) - close).max() < 1e-3


@pytest.mark.parametrize("share", [1e-5, 3e-5, 1e-4])
def test_a_rare_leaf_counts_as_a_node_in_the_normalised_laplacian(share):
    true, z = an.Ensemble({1: share, 25: 0.325, 26: 0.675}, "normalized_laplacian"), 1.93 + 0.3j
    close = true.cauchy_transform(z, tolerance=1e-9)
    assert abs(true.cauchy_transform(z, tolerance=1e-5) - close) < 1e-5
