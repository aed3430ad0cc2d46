"""A number counts by its value, whatever its form, or else it is refused."""

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational, acosh, atan, cbrt, cos, exp, log, pi, sin, sqrt
from sympy.abc import w

import analytic as an
from analytic import Link, Nodes
from analytic import StructuredModel as S

ROOT, NESTED = 1 + sqrt(2), sqrt(3 + 2 * sqrt(2))
ZERO, TINY = NESTED - ROOT, Rational(1, 10**200)
ZEROS = [
    ZERO,
    sqrt(ZERO),
    log(1 + ZERO),
    sin(1) ** 2 + cos(1) ** 2 - 1,
    cbrt(7 + 5 * sqrt(2)) - ROOT,
    log(6) - log(2) - log(3),
    cos(pi / 7) - cos(2 * pi / 7) + cos(3 * pi / 7) - Rational(1, 2),
]
PLACES = {
    "weight": lambda v: S.disordered(3, {v: 1, 1: 1}),
    "factor": lambda v: S.disordered(3, v * w),
    "energy": lambda v: S.disordered(3, 1, v, "normalized_laplacian"),
    "share": lambda v: S([Nodes({0: 3}), Nodes({0: 4}, v)], [Link([0, 0])]),
    "count": lambda v: S.cliques({2: 3 + v, 3: v}),
    "block": lambda v: S.regular_blocks([[v, 2], [3, v]]),
    "degree": lambda v: an.ConfigurationModel({3: 1, 4: v}),
    "subs": lambda v: S.disordered(3, w - NESTED).subs(w, v + ROOT),
    "eps": lambda v: S.bipartite(3, 4).density(0, v),
    "point": lambda v: S.bipartite(3, 3).density(v, digits=20),
    "network": lambda v: an.Network([(0, 1, v)], weight=True).eigenvalues().tolist(),
    "network's energy": lambda v: an.Network([(0, 1)], energy=[v, 1]).energies.tolist(),
}


@pytest.mark.parametrize("place", PLACES)
def test_a_hidden_zero_is_zero(place):
    expected = PLACES[place](0)
    for zero in ZEROS:
        assert PLACES[place](zero) == expected


@settings(max_examples=20, derandomize=True)
@given(st.integers(1, 9), st.sampled_from([2, 3, 5, 6]), st.fractions(-5, 5, max_denominator=9))
def test_a_hidden_fraction_is_that_fraction(a, b, fraction):
    hidden = sqrt(a * a + b + 2 * a * sqrt(b)) - a - sqrt(b) + Rational(fraction)
    assert Nodes({}, energy=hidden).energy == fraction


@pytest.mark.parametrize(
    "number",
    [
        sqrt(1 + TINY) - 1,
        ZERO + TINY,
        log(1 + TINY),
        acosh(1 + TINY),
        4 * atan(Rational(1, 5)) - atan(Rational(1, 239)) - pi / 4,  # It is 0, by Machin.
    ],
)
def test_a_number_that_cancels_without_proof_is_refused(number):
    for place in ("weight", "share", "eps", "network"):
        with pytest.raises(an.InvalidInput, match="not proved to be 0"):
            PLACES[place](number)


def test_a_division_by_a_hidden_zero_is_refused():
    with pytest.raises(an.InvalidInput, match="not a finite real number"):
        Link([0, 0], 1 / ZERO)


@pytest.mark.parametrize(
    ("number", "value"), [(sqrt(1 + Rational(1, 10**50)) - 1, 5e-51), (exp(-100), 3.720075976e-44)]
)
def test_a_small_number_keeps_its_value(number, value):
    assert PLACES["network"](number) == pytest.approx([-value, value], rel=1e-9, abs=0)


def test_numbers_that_are_only_close_stay_apart():
    assert not S.disordered(3, {1: 1, sqrt(1 + TINY): 1}).exact
    assert not S.disordered(3, {ROOT: 1, NESTED + TINY: 1}).exact


def test_weights_that_are_equal_or_opposite_in_different_forms():
    assert S.disordered(3, {ROOT: 1, NESTED: 1, -NESTED: 1}).exact
    assert S.disordered(3, energies={ROOT: 1, NESTED: 1}).exact
    nodes = [Nodes({0: 3})]
    assert S(nodes, [Link([0, 0], [[0, ROOT], [NESTED, 0]])]) == S(nodes, [Link([0, 0], ROOT)])
    graph = nx.path_graph(3)
    nx.set_edge_attributes(graph, {(0, 1): ROOT, (1, 2): NESTED}, "weight")
    assert len(S.cover(graph).nodes) == 2
    graph.edges[1, 2]["weight"] = -NESTED
    model = S.cover(graph, matrix="laplacian")
    assert model.moment(1) == 0
    places = [x / float(ROOT) for x, _ in model.atoms()]
    assert places == pytest.approx([-(3**0.5), 0, 3**0.5], rel=1e-14, abs=0)
