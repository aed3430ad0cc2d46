"""The exact moments of the true spectrum, for the three matrices."""

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import analytic as an
from analytic.core.matrices import MATRICES
from tests.helpers import assert_digits, weights

a, c, p = sympy.symbols("a c p", positive=True)


def test_erdos_renyi():
    assert [an.Ensemble("poisson(1)").moment(r) for r in range(2, 15, 2)] == [
        *(1, 3, 12, 57, 303, 1747, 10727)
    ]
    laplacian = an.Ensemble(an.Degrees.poisson(c), "laplacian")
    assert [sympy.expand(laplacian.moment(r)) for r in range(5)] == [
        *(1, c, c**2 + 2 * c, c**3 + 6 * c**2 + 4 * c, c**4 + 12 * c**3 + 25 * c**2 + 8 * c)
    ]


def walks(degree, length):
    """Closed walks on the regular tree, by their distance from the root."""
    counts = [1] + [0] * (length + 1)
    for _ in range(length):
        outwards = [0, degree * counts[0], *((degree - 1) * n for n in counts[1:-1])]
        counts = [out + back for out, back in zip(outwards, [*counts[1:], 0], strict=True)]
    return counts[0]


@pytest.mark.parametrize("order", [0, 1, 7, 40])
def test_a_regular_graph(order):
    def shifted(shift, scale):
        terms = (
            sympy.binomial(order, j) * shift ** (order - j) * scale**j for j in range(order + 1)
        )
        return sum(term * walks(4, j) for j, term in enumerate(terms))

    expected = [walks(4, order), shifted(4, 1), shifted(1, sympy.Rational(1, 4))]
    assert [an.Ensemble(4, matrix).moment(order) for matrix in MATRICES] == expected


@pytest.mark.slow
def test_order_two_hundred():
    assert an.Ensemble(7).moment(200) == walks(7, 200)


@pytest.mark.parametrize("matrix", MATRICES)
def test_paths(matrix):
    """With p = 1/4, 1/2, 1/4 there are 2**-(n + 1) paths of n nodes for each node."""
    total = 0
    for n in range(2, 60):
        adjacency = np.eye(n, k=1) + np.eye(n, k=-1)
        d = adjacency.sum(axis=1)
        given = {"adjacency": adjacency, "laplacian": np.diag(d) - adjacency}
        operator = given.get(matrix, np.eye(n) - adjacency / d)
        total += 2.0 ** -(n + 1) * np.trace(np.linalg.matrix_power(operator, 14))
    assert float(an.Ensemble("0:1,1:2,2:1", matrix).moment(14)) == pytest.approx(total, rel=1e-12)


@given(weights(2, 20), st.sampled_from(list(MATRICES)), st.integers(1, 6))
def test_symbolic_arithmetic_agrees_with_that_modulo_primes(table, matrix, order):
    top = max(table)
    formula = an.Ensemble(table | {top: p}, matrix).moment(order)
    assert formula.subs(p, table[top]) == an.Ensemble(table, matrix).moment(order)


@pytest.mark.slow
@pytest.mark.parametrize("kind", [an.ConfigurationModel, an.ChungLu])
@pytest.mark.parametrize("family", ["poisson(2)", "geometric(1/2)"])
def test_normalised_moments_of_a_family_are_those_of_a_long_table(kind, family):
    degrees = an.Degrees(family)
    cut = degrees.truncate(32)
    found, expected = (kind(d, "normalized_laplacian").ensemble_moment(4) for d in (degrees, cut))
    assert_digits(found.evalf(20), expected.evalf(20), 12)


def test_heavy_tails():
    assert [an.Ensemble("barabasi_albert(2)", "laplacian").moment(r) for r in (1, 2)] == [
        4,
        sympy.oo,
    ]
    assert an.Ensemble("barabasi_albert(2)", "normalized_laplacian").moment(2) == sympy.S(5) / 4
    with pytest.raises(an.InvalidInput, match="no fraction is 13"):
        an.Ensemble(a, "laplacian").moment(13)
