"""The series in 1/c for Poisson(c), beside the same recursion in SymPy's polynomial rings."""

from math import comb

import sympy
from sympy import QQ
from sympy.abc import c, x
from sympy.core.cache import clear_cache
from sympy.polys.ring_series import rs_mul, rs_trunc

import analytic as an
from tests.benchmarks.harness import best_time, compare

ORDER = 8


def recursion(ring, g, t, order):
    """G, in powers of the ring's last variable tau, of which t = 1/c is a multiple.

    The r-th cumulant of the self-energy is m_r/c**(r - 1), where m_r is a moment of a message.
    """
    tau, m = ring.gens[-1], {1: g, 2: g**2}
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


def with_fractions():
    """As the recursion is written: in powers of 1/c, with coefficients that are rational in g."""
    field, g = sympy.field("g", QQ)
    ring, t = sympy.ring("t", field)
    return recursion(ring, ring(g), t, ORDER).as_expr(1 / c)


def without_fractions():
    """With the package's change of variable, which keeps every coefficient a polynomial."""
    ring, g, tau = sympy.ring("g, tau", QQ)
    G = recursion(ring, g, tau * (1 - g**2) ** 2, ORDER)
    return G.as_expr(g.as_expr(), 1 / (c * (1 - g.as_expr() ** 2) ** 2))


def ours():
    clear_cache()
    return an.Ensemble(an.Degrees.poisson(c)).large_degree_series(c, ORDER)


def main():
    mine, series = best_time(ours)
    found = series.removeO().subs({c: 7, x: sympy.Rational(6, 5)})
    for name, baseline, repeats, target in [
        ("SymPy's rings", with_fractions, 1, 10),
        ("SymPy's rings in the rescaled variable", without_fractions, 3, None),
    ]:
        theirs, G = best_time(baseline, repeats)
        on_band = G.evalf(60, subs={c: 7, sympy.Symbol("g"): (3 - 4 * sympy.I) / 5})
        assert abs(found * sympy.pi / sympy.im(on_band) + 1) < 1e-30
        compare(f"order {ORDER} for Poisson(c)", mine, name, theirs, target)
