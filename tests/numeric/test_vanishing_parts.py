"""A part of G that is 0, by symmetry or by accident, is given as 0. A tiny one keeps its digits."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import I, Rational, sqrt

import analytic as an
from analytic import StructuredModel as S

SIGNS = {-1: 1, 1: 1}
#: Spectra that are even about a centre, although no single equation is.
SYMMETRIC = {
    "energies": (lambda: S.disordered("2,3", 1, SIGNS), 0),
    "more degrees": (lambda: S.disordered("3,5", 1, SIGNS), 0),
    "moved energies": (lambda: S.disordered("2,3", 1, {0: 1, 1: 1, 2: 1}), 1),
    "a gap": (lambda: S.disordered("2,3", 1, {-7: 1, 7: 1}), 0),
    "structured Laplacian": (lambda: S.disordered(3, 1, 0, "laplacian"), 3),
    "Laplacian": (lambda: an.ConfigurationModel(3, "laplacian"), 3),
}
HEIGHTS = [0, 1, -1, Rational(1, 3), 7, Rational(1, 10**25)]


@pytest.mark.parametrize("name", SYMMETRIC)
@settings(max_examples=12, derandomize=True, deadline=None)
@given(height=st.sampled_from(HEIGHTS), digits=st.integers(15, 50))
def test_the_real_part_is_0_above_a_centre_of_symmetry(name, height, digits):
    build, centre = SYMMETRIC[name]
    found = build().cauchy_transform(centre + I * height, digits=digits)
    assert found.real == 0
    assert complex(found) == pytest.approx(build().cauchy_transform(centre + 1j * float(height)))


@pytest.mark.parametrize("digits", range(15, 45, 3))
@pytest.mark.parametrize("degrees", ["2,3", "3,5"])
def test_it_does_not_matter_at_which_precisions_the_rounding_cancels(degrees, digits):
    assert S.disordered(degrees, 1, SIGNS).cauchy_transform(1j, digits=digits).real == 0


@pytest.mark.parametrize("digits", [15, 30, 100])
@pytest.mark.parametrize(
    ("degrees", "matrix", "x"),
    [
        # Isolated nodes and single edges: G = p/x + (1 - p) x/(x**2 - 1) for the adjacency matrix.
        ({0: 1, 1: 8}, "adjacency", Rational(1, 3)),
        ({0: 1, 1: 2}, "adjacency", 1 / sqrt(3)),
        ({0: 1, 1: 2}, "laplacian", Rational(4, 3)),
        # At its lowest edge, 4, the 10-regular graph has G = -3/8.
        ({0: 3, 10: 2}, "laplacian", 4),
    ],
)
def test_all_of_g_is_0_where_its_terms_cancel(degrees, matrix, x, digits):
    for model in (an.ConfigurationModel(degrees, matrix), S.disordered(degrees, 1, 0, matrix)):
        assert model.cauchy_transform(x, digits=digits) == 0


@pytest.mark.parametrize("name", ["energies", "moved energies", "a gap", "structured Laplacian"])
def test_a_tiny_real_part_beside_the_centre_keeps_its_digits(name):
    build, centre = SYMMETRIC[name]
    near, nearer = (
        build().cauchy_transform(centre + Rational(1, 10**n) + I, digits=20).real for n in (30, 200)
    )
    assert float(nearer / near) == pytest.approx(1e-170, rel=1e-14, abs=0)


@pytest.mark.slow
def test_a_derivation_with_symmetric_energies_passes_its_checks():
    assert an.derive(S.disordered("3,5", 1, SIGNS), 30).ok
