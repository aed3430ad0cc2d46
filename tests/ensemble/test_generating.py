"""G_0 and G_1 of every kind of distribution, against their formulas."""

from dataclasses import dataclass

import flint
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import analytic as an
from analytic.degrees.families import Family
from analytic.ensemble.equations import generating, series
from tests.helpers import mp

k = sympy.Symbol("k", positive=True)
POINTS = np.array([0, -1, 0.3 + 0.6j, np.exp(0.5j), np.exp(1e-3j), 1 - 1e-4 + 1e-4j, 1 - 2.0**-20])


@dataclass(frozen=True)
class Logarithmic(Family):
    """A family of a user's own, whose tail is long but is no power series."""

    name = "logarithmic"
    r: sympy.Expr
    first = sympy.S.One

    def shape(self, k):
        return self.r**k / k

    def total(self):
        return -sympy.log(1 - self.r)

    def moment(self, order):
        return sympy.polylog(1 - order, self.r).expand(func=True) / self.total()


def continuous(density, a, b):
    return an.Degrees.continuous(density, (k, a, b))


@pytest.mark.parametrize(
    ("degrees", "nodes", "edges"),
    [
        (
            "power_law(2.1)",
            lambda s: mp.polylog(mp.mpf("2.1"), s) / mp.zeta(mp.mpf("2.1")),
            lambda s: (mp.polylog(mp.mpf("1.1"), s) / s if s else 1) / mp.zeta(mp.mpf("1.1")),
        ),
        (
            "barabasi_albert(1)",
            lambda s: 3 - 2 / s - 2 * (1 - 1 / s) ** 2 * mp.log(1 - s) if s else 0,
            lambda s: 2 / s**2 - 1 / s + 2 * (1 - s) * mp.log(1 - s) / s**3 if s else mp.mpf(1) / 3,
        ),
        ("geometric(40)", lambda s: 1 / (41 - 40 * s), lambda s: (41 - 40 * s) ** -2),
        (
            Logarithmic(sympy.Rational(9999, 10000)),
            lambda s: mp.log(1 - s * 9999 / 10000) / mp.log(mp.mpf(1) / 10000),
            lambda s: 1 / (10000 - 9999 * s),
        ),
        (
            continuous(k ** -sympy.S("5/2"), 1, sympy.oo),
            lambda s: 1.5 * mp.expint(2.5, 1 - s),
            lambda s: 0.5 * mp.expint(1.5, 1 - s),
        ),
        (
            continuous(1 / sympy.sqrt(k), 0, 60),
            lambda s: mp.hyp1f1(0.5, 1.5, 60 * (s - 1)),
            lambda s: mp.hyp1f1(1.5, 2.5, 60 * (s - 1)),
        ),
    ],
    ids=["power law", "preferential", "geometric", "a user's", "Pareto", "singular density"],
)
def test_the_functions_are_right_all_over_the_disc(degrees, nodes, edges):
    degrees = an.Degrees(degrees)
    found = generating.in_floats(degrees, not degrees.law.discrete)
    with mp.workdps(25):
        for function, formula in ((found.nodes, nodes), (found.edges, edges)):
            expected = [complex(formula(mp.mpc(s))) for s in POINTS]
            np.testing.assert_allclose(function(POINTS), expected, rtol=0, atol=1e-12)
            np.testing.assert_allclose(function(POINTS[-2:]), expected[-2:], rtol=0, atol=1e-12)


@pytest.mark.parametrize("family", ["poisson(2)", "geometric(1)", "power_law(12,2)"])
def test_a_chung_lu_family_is_its_table(family):
    degrees = an.Degrees(family)
    whole, cut = (generating.in_floats(d, True) for d in (degrees, degrees.truncate(80)))
    for name in ("nodes", "edges"):
        np.testing.assert_allclose(*(getattr(f, name)(POINTS) for f in (whole, cut)), atol=1e-13)


def test_a_power_law_to_forty_digits():
    with flint.ctx.workprec(140):
        found = generating.in_balls(an.Degrees("power_law(2.5)"), False)
        s = 1 - flint.arb(2) ** -12
        value = found.nodes(np.array([s]))[0].mid()
    with flint.ctx.workprec(200):
        assert abs(value - flint.acb(s).polylog(2.5).real / flint.arb(2.5).zeta()) < 1e-40


@given(st.dictionaries(st.integers(0, 3000), st.floats(0, 1), min_size=1, max_size=60))
def test_a_polynomial_in_blocks_is_the_plain_sum(table):
    exponents, weights = map(np.array, zip(*sorted(table.items()), strict=True))
    expected = POINTS[:, None] ** exponents @ weights
    np.testing.assert_allclose(series.Powers(exponents, weights)(POINTS), expected, atol=1e-10)
