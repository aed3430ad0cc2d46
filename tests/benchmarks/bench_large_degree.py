"""The series in 1/c for Poisson(c), beside the same recursion in SymPy's polynomial rings."""

from math import comb

import sympy
from sympy import QQ
from sympy.core.cache import clear_cache
from sympy.polys.ring_series import rs_mul, rs_trunc

import analytic as an
from analytic.symbols import x
from tests.benchmarks.harness import best_time, compare

ORDER = 8


def in_sympy_rings(order):
    """G, as a polynomial in g and tau = 1/(c (1 - g**2)**2).

    The r-th cumulant of the self-energy is m_r/c**(r - 1), where m_r is a moment of a message.
    """
    ring, g, tau = sympy.ring("g, tau", QQ)
    t, m = tau * (1 - g**2) ** 2, {1: g, 2: g**2}
    for n in range(1, order + 1):
        cumulants = {r: rs_mul(m[r], t ** (r - 1), tau, n + 1) for r in m} | {1: m[1] - g}
        about_g = [ring.one]
        for r in range(1, 2 * n + 1):
            terms = (
                comb(r - 1, j - 1) * rs_mul(cumulant, about_g[r - j], tau, n + 1)
                for j, cumulant in cumulants.items()
                if j <= r
            )
            about_g.append(sum(terms))
        mean = sum(g ** (r + 1) * value for r, value in enumerate(about_g))
        about_g[1] += rs_trunc(mean - m[1], tau, n + 1).exquo(1 - g**2)
        m = {
            k: sum(comb(k + r - 1, r) * g ** (k + r) * value for r, value in enumerate(about_g))
            for k in range(1, min(n + 1, order) + 2)
        }
    return m[1]


def main():
    c = sympy.Symbol("c")

    def ours():
        clear_cache()
        return an.Ensemble(an.Degrees.poisson(c)).large_degree_series(c, ORDER)

    (mine, series), (theirs, G) = best_time(ours), best_time(lambda: in_sympy_rings(ORDER), 3)
    g = (3 - 4 * sympy.I) / 5  # on the band, at x = 6/5
    expected = -sympy.im(G.as_expr(g, 1 / (7 * (1 - g**2) ** 2)).evalf(60)) / sympy.pi
    assert abs(series.removeO().subs({c: 7, x: sympy.Rational(6, 5)}) / expected - 1) < 1e-30
    compare(f"order {ORDER} for Poisson(c)", mine, "SymPy's rings", theirs, target=10)
