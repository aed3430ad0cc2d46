"""The stability, the mobility edges and the critical disorder."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import analytic as an
from analytic.verification.localization import by_kernel

S = an.StructuredModel
BOX = "uniform(-1/2,1/2)"


def anderson(degrees, energies=0, weights=1):
    return an.Ensemble(S.disordered(degrees, weights, energies))


@pytest.mark.parametrize(
    ("degrees", "energies", "expected"),
    [
        (3, BOX, 18.1680665),
        (4, BOX, 34.9561513),
        ("3,4", BOX, 27.5254983),
        (3, "normal(0,1)", 6.5636577),
        (3, "cauchy(0,1)", 4.1509587),
    ],
)
def test_reference_critical_disorders(degrees, energies, expected):
    assert anderson(degrees, energies).critical_disorder() == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(("half", "edge"), [(5, 5.5607858), (0.75, 3.1457813)])
def test_reference_mobility_edges(half, edge):
    found = anderson(3, f"uniform(-{half},{half})").mobility_edges()
    assert found == pytest.approx([-edge, edge], abs=1e-7)


def test_the_tail_beyond_the_papers_edge_is_not_localised():
    true = an.Ensemble("5,10")
    np.testing.assert_allclose(true.stability([[0, 5.7]]), [[4.5557450, 2.2513108]], atol=1e-7)
    assert true.mobility_edges() == []


@settings(max_examples=10)
@given(st.integers(2, 6), st.integers(1, 12), st.floats(-6, 6))
def test_lloyds_model_has_the_eigenvalue_of_its_kernel(degree, width, x):
    found = anderson(degree, f"cauchy(0,{width})").stability(x)
    assert found == pytest.approx(by_kernel(degree, width, x), abs=2e-6)


def test_verify_fails_a_wrong_stability(monkeypatch):
    monkeypatch.setattr(an.Ensemble, "stability", lambda self, x: 1.0165)
    assert an.verify(an.Ensemble(3), 15)["stability in Lloyd's model"].passed is False


@settings(max_examples=6)
@given(
    st.sampled_from([3, "1,4", "poisson(3)", "geometric(2)"]),
    st.sampled_from([1, "normal(1,1)", {1: 1, 2: 1}]),
    st.floats(0, 1),
)
def test_the_three_questions_agree(degrees, weights, x):
    factor = anderson(degrees, "normal(0,1)", weights).critical_disorder(x)
    critical = anderson(degrees, f"normal(0,{factor})", weights)
    assert critical.stability(x) == pytest.approx(1, abs=3e-8)


def test_a_shift_and_a_scale_move_the_edges_alike():
    edges = np.array(anderson("2,4", "normal(0,1)").mobility_edges())
    moved = anderson("2,4", "normal(70,30)", {30: 1, -30: 2})
    assert moved.mobility_edges() == pytest.approx(70 + 30 * edges, abs=1e-6)
    assert moved.stability(70 + 30 * edges) == pytest.approx(1, abs=1e-7)


def test_a_weight_of_0_is_a_missing_edge():
    diluted = anderson("poisson(4)", "normal(0,2)", {0: 1, 1: 1}).stability(0.5)
    assert diluted == pytest.approx(anderson("poisson(2)", "normal(0,2)").stability(0.5), abs=2e-8)


@pytest.mark.parametrize(("degrees", "last"), [("geometric(2)", 90), ("power_law(9)", 200)])
def test_a_family_is_its_long_table(degrees, last):
    whole = an.Degrees(degrees)
    found, cut = (anderson(k, "cauchy(0,1)").stability(1) for k in (whole, whole.truncate(last)))
    assert found == pytest.approx(cut, abs=2e-8)


def test_a_heavy_tail_is_the_limit_of_its_truncations():
    """Beyond K the tail adds about (log K)**2/sqrt(K), at the exponent 2.5."""
    whole = an.Degrees("power_law(2.5)")
    found = anderson(whole, "cauchy(0,1)").stability(0)
    gaps = [found - anderson(whole.truncate(k), "cauchy(0,1)").stability(0) for k in (100, 1600)]
    assert 0.25 < gaps[1] / gaps[0] < 0.75


def test_narrow_energies_on_two_levels_have_edges_around_each():
    true = anderson(3, {"normal(-9,1)": 1, "normal(9,1)": 1})
    edges = true.mobility_edges(1e-4)
    assert len(edges) == 4 and 0 < edges[2] < 9 < edges[3]
    assert true.stability(edges) == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("degrees", [2, "1,2", "poisson(1)"])
def test_a_chain_is_localised_by_any_disorder(degrees):
    true = anderson(degrees, BOX)
    assert true.critical_disorder() == 0 and true.mobility_edges() == []
    assert true.stability(0, 1e-5) < 1


def test_beyond_the_clean_band_the_upper_transition_is_found():
    true = anderson(3, BOX)
    assert true.critical_disorder(5.5607858, 1e-5) > 11  # There W = 10 is the lower one.
    assert true.critical_disorder(6) == 0


@pytest.mark.parametrize(
    ("true", "cause"),
    [
        (anderson(3, BOX).with_matrix("laplacian"), "adjacency matrix"),
        (an.Ensemble(3, "normalized_laplacian"), "adjacency matrix"),
        (an.Ensemble(S.bipartite("2,3", 4)), "one kind"),
        (an.Ensemble(S.cliques({3: 2})), "two corners"),
        (anderson("1,3", {-1: 1, 1: 1}), "degree 1"),
        (an.Ensemble(an.Degrees("poisson(c)", "c")), "needs numbers"),
    ],
)
def test_what_is_not_served_is_refused_by_name(true, cause):
    for ask in (lambda: true.stability(0), true.mobility_edges, true.critical_disorder):
        with pytest.raises(an.InvalidInput, match=cause):
            ask()


@pytest.mark.parametrize(
    ("true", "x"),
    [(an.Ensemble("5,10"), 6.01), (anderson(3, BOX), -3.33), (anderson(3, {-4: 1, 4: 1}), 0)],
)
def test_a_point_outside_the_spectrum_is_refused(true, x):
    with pytest.raises(an.InvalidInput, match="outside the spectrum"):
        true.stability(x)


def test_no_factor_makes_disorder_of_equal_energies():
    with pytest.raises(an.InvalidInput, match="one energy"):
        an.Ensemble(3).critical_disorder()


def test_a_value_that_has_not_settled_is_never_returned(monkeypatch):
    """For wide energies the value stands still on several grids, and moves by 3e-4 later."""
    wide = anderson(30, "uniform(-300,300)")
    monkeypatch.setattr(an.limits, "STABILITY_GRID", 2**15)
    with pytest.raises(an.NotConverged):
        wide.stability(0, 1e-5)
