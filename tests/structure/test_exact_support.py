"""The exact edges, atoms and density of a structured model."""

import json
import pickle
from itertools import product
from pathlib import Path

import mpmath
import networkx as nx
import numpy as np
import pytest
import sympy
from flint import fmpq_poly
from sympy import Rational, pi, sqrt
from sympy.abc import a, b, p, t, w, y

import analytic as an
from analytic import StructuredModel as S
from analytic.core.matrices import MATRICES
from analytic.symbolic.polynomials.stable import written
from analytic.symbolic.polynomials.univariate import ascending
from analytic.symbolic.systems.conditions import union
from analytic.symbols import x

REFERENCE = json.loads((Path(__file__).parents[1] / "data/structured-reference.json").read_text())
#: Two sextics.
WITHOUT_FORMULA = "regular_blocks([[4, 2]"


def in_floats(density, points):
    with np.errstate(all="ignore"):  # NumPy works out each piece everywhere.
        return sympy.lambdify(x, density)(np.asarray(points, float))


def close(value, digits, tolerance=1e-36):
    return abs(value.evalf(45) - Rational(digits)) < tolerance


@pytest.mark.slow
@pytest.mark.parametrize("name", REFERENCE)
def test_reference_values(name):
    model, known = eval(f"S.{name}"), REFERENCE[name]
    assert close(model.lowest_edge(), known["bands"][0][0])
    assert close(model.band_edge(), known["bands"][-1][1])
    atoms = np.array(model.exact_atoms(), float)
    assert atoms == pytest.approx(np.array(known["atoms"], float), abs=1e-14)
    if name.startswith(WITHOUT_FORMULA):
        with pytest.raises(an.NoClosedForm, match="numeric"):
            model.closed_form()
        return
    density = model.closed_form().density
    points, values = np.array(list(known["density"].items()), float).T
    assert in_floats(density, points) == pytest.approx(values, abs=1e-12)
    assert close(density.subs(x, Rational(3, 2)), known["density"]["1.5"])


def test_radicals():
    assert S.cover(nx.diamond_graph()).band_edge() == sqrt(1 + 2 * sqrt(7))
    assert S.disordered(3, pi).lowest_edge() == -2 * sqrt(2) * pi


@pytest.mark.slow
@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize(
    "degrees", [1, 2, "1,2", "0,3", "1:0.9,10:0.1", "5,10", "3,30", "1,3,9"], ids=str
)
def test_one_kind_is_the_configuration_model(degrees, matrix):
    ours, theirs = S.disordered(degrees, matrix=matrix), an.ConfigurationModel(degrees, matrix)
    edges = [float(ours.lowest_edge()), float(ours.band_edge())]
    assert edges == pytest.approx([float(theirs.lowest_edge()), float(theirs.band_edge())])
    assert np.array(ours.exact_atoms(), float) == pytest.approx(np.array(theirs.atoms()))
    points = np.linspace(edges[0] - 0.7, edges[1] + 1, 301)
    found = in_floats(ours.closed_form().density, points)
    assert found == pytest.approx(theirs.density(points), abs=1e-9)


@pytest.mark.parametrize("matrix", MATRICES)
def test_a_tree_is_its_own_cover(matrix):
    tree = nx.Graph([(0, 1), (1, 2), (1, 3), (3, 4), (4, 5), (1, 6)])
    model = S.cover(tree, matrix=matrix)
    values = [float(place) for place, mass in model.exact_atoms() for _ in range(7 * mass)]
    assert values == pytest.approx(an.Network(tree, matrix).eigenvalues(), abs=1e-12)
    assert (model.band_edge(), model.closed_form().density) == (0, 0)


def test_the_biregular_law():
    model = S.bipartite(a, b)
    radicand = 4 * (a - 1) * (b - 1) - (x**2 - a - b + 2) ** 2
    law = a**2 * b**2 * radicand / (pi * (a + b) * x * (a * b - x**2)) ** 2
    squared = (model.closed_form().inside ** 2).replace(sympy.Abs, lambda value: value)
    assert sympy.cancel(squared / law) == 1
    assert model.band_edge().args[0].expr == sqrt(a - 1) + sqrt(b - 1)
    assert dict(model.exact_atoms())[0].subs({a: 3, b: 7}) == Rational(2, 5)


def test_the_law_of_triangles():
    model = S.cliques({3: t})
    law = t**2 * (8 * (t - 1) - (y - 1) ** 2) / (2 * pi * (y + t) * (2 * t - y)) ** 2
    squared = (model.closed_form(y).inside ** 2).replace(sympy.Abs, lambda value: value)
    assert sympy.cancel(squared / law) == 1
    mass = dict(model.exact_atoms())[-t]
    assert [mass.subs(t, n) * 3 for n in range(1, 5)] == [2, 1, 0, 0]


@pytest.mark.slow
@pytest.mark.parametrize(
    "model",
    [
        *(S.bipartite(a, b, matrix) for matrix in MATRICES),
        *(S.cliques({4: a}, matrix) for matrix in MATRICES),
        S.regular_blocks([[0, a], [b, 0]], [w, 0]),
        S.disordered(a, w, b),
        S.disordered(1, w),
    ],
)
def test_symbols_are_right_for_all_valid_values(model):
    edges, atoms = (model.lowest_edge(), model.band_edge()), model.exact_atoms()
    density, points = model.closed_form().density, np.linspace(-6.1, 14, 83)
    for values in [(1, 1, 2), (1, 3, -1), (2, 2, 1), (3, 2, -2), (5, 5, 3)]:
        rule = {s: v for s, v in zip((a, b, w), values, strict=True) if s in model.free_symbols}
        special, masses = model.subs(rule), {}
        for place, mass in atoms:
            key = round(float(place.subs(rule)), 9)
            masses[key] = masses.get(key, 0) + mass.subs(rule)
        expected = {round(float(place), 9): mass for place, mass in special.exact_atoms()}
        assert {place: mass for place, mass in masses.items() if mass} == expected
        expected = [float(special.lowest_edge()), float(special.band_edge())]
        assert [float(edge.subs(rule)) for edge in edges] == pytest.approx(expected)
        expected = in_floats(special.closed_form().density, points)
        assert in_floats(density.subs(rule), points) == pytest.approx(expected)


def test_the_density_is_finite_where_another_branch_has_a_pole():
    density = S.regular_blocks([[2, 2], [3, 0]]).closed_form().density
    for place in (0, np.sqrt(7 - np.sqrt(37)), 2):
        here, near = in_floats(density, [place, place + 1e-7])
        assert here == pytest.approx(near, rel=1e-5) and here > 0.1


@pytest.mark.parametrize(
    "model",
    [
        S.correlated({(2, 2): 5, (2, 3): 1, (3, 3): 5}),
        S.correlated({(3, 3): 9, (3, 6): 6, (6, 6): 9}, "laplacian"),
        S.correlated({(3, 3): 1, (6, 6): 1}, "normalized_laplacian"),
        *(
            pytest.param(model, marks=pytest.mark.slow)
            for matrix in MATRICES
            for model in (
                S.correlated({(3, 3): 20, (3, 4): 1, (4, 4): 20}, matrix),
                S.correlated({(3, 3): 50, (3, 40): 1, (40, 40): 70}, matrix),
                S.blocks([[2, 1], [1, 3]], [3, 4], matrix=matrix),
            )
        ),
    ],
)
def test_a_quartic_with_two_complex_pairs(model):
    density = model.closed_form().density
    assert density.has(sympy.atan2) and not density.has(sympy.I)
    points = np.linspace(*model.span(), 201)
    assert in_floats(density, points) == pytest.approx(model.density(points), abs=1e-11)
    precise = sympy.lambdify(x, density, "mpmath")
    with mpmath.workdps(40):
        for point in map(mpmath.mpf, points[5::10]):
            assert abs(precise(point) - model.density(Rational(float(point)), digits=32)) < 1e-30


def test_the_physical_pair_changes_inside_a_band():
    model = S.correlated({(3, 3): 9, (3, 6): 6, (6, 6): 9})
    polynomial = model.cauchy_polynomial()

    def is_higher(point):
        roots = np.roots([float(c.subs(an.symbols.z, point)) for c in polynomial.all_coeffs()])
        return np.pi * model.density(point) > np.mean(abs(roots.imag))

    low, high = 2.5, 3.0
    assert not is_higher(low) and is_higher(high)
    for _ in range(30):
        low, high = (low, middle) if is_higher(middle := (low + high) / 2) else (middle, high)
    points = low + np.outer([1, -1], 10.0 ** -np.arange(1, 13)).ravel()
    found = in_floats(model.closed_form().density, points)
    assert found == pytest.approx(model.density(points), abs=1e-12)


def test_intervals_with_algebraic_ends():
    v = fmpq_poly([0, 1])
    cuts = ascending((v**2 - 2) * (2 * v - 1))
    samples = [(-9, -1.415), (-1.414, 0.499), (0.501, 1.414), (1.415, 9)]
    for wanted in product([True, False, None], repeat=4):
        condition = union(cuts, wanted, x, lambda f: written(f, x))
        for value, ends in zip(wanted, samples, strict=True):
            assert value is None or {bool(condition.subs(x, end)) for end in ends} == {value}


def test_a_density_that_diverges_has_no_atom():
    model = S.cover(nx.diamond_graph())
    at_zero, small, smaller = in_floats(model.closed_form().density, [0, 1e-9, 1e-12])
    assert (at_zero, model.exact_atoms()) == (0, []) and smaller / small == pytest.approx(10, 1e-4)


def test_a_narrow_band_keeps_its_digits_by_every_route():
    density = S.disordered("1,3,9", matrix="laplacian").closed_form().density
    expected = an.ConfigurationModel("1,3,9", "laplacian").density(0.8)
    found = [sympy.lambdify(x, density, name)(0.8) for name in ("numpy", "math", "mpmath")]
    found += [density.subs(x, 0.8), density.doit().subs(x, Rational(4, 5))]
    assert list(map(float, found)) == pytest.approx([expected] * 5, rel=1e-11)


def test_a_closed_form_displays_and_pickles():
    for model in (S.cliques({3: t}), S.cover(nx.diamond_graph())):
        form = model.closed_form()
        assert pickle.loads(pickle.dumps(form)) == form and len(repr(form)) < 80
    assert S.cliques({3: t}).closed_form()._repr_latex_().startswith(r"$\rho(x) = ")


@pytest.mark.parametrize("method", ["band_edge", "exact_atoms", "closed_form"])
def test_symbols_beyond_a_quadratic_are_refused(method):
    with pytest.raises(an.NoClosedForm, match="subs"):
        getattr(S.disordered({2: p, 3: 1 - p}), method)()


@pytest.mark.parametrize("variable", [1, t, sympy.Symbol("v", imaginary=True)])
def test_a_bad_variable_is_refused(variable):
    with pytest.raises(an.InvalidInput):
        S.cliques({3: t}).closed_form(variable)
