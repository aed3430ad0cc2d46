"""Both ends of every band of the approximation, as exact numbers or formulas.

With m poles the polynomial in h has m - 1 real roots between them. The other two are a complex
pair just inside the bands, so those are where the discriminant is negative.
"""

from flint import fmpq_poly
from sympy import Expr, S, sqrt

from analytic import limits
from analytic.errors import NoClosedForm
from analytic.symbolic import edges, laplacian_edges
from analytic.symbolic.equation import Weights, is_rational, laplacian_polynomial, poles, scaled
from analytic.symbolic.polynomials.univariate import (
    ascending,
    ends,
    in_flint,
)
from analytic.symbolic.support.bounds import last_pole_edges
from analytic.symbols import z


def _require_rational(q: Weights, degree: int, variable: str) -> None:
    if not is_rational(q):
        raise NoClosedForm(
            f"the edges solve an equation of degree {degree} in {variable}, with symbols or "
            "irrational numbers",
            "put in numbers with subs",
        )


def even_edges(q: Weights, total: Expr) -> list[Expr]:
    """Those of the paper's equation, about 0. Only leaves, the pole at 0, open a gap there."""
    if not poles(q):
        return []
    if len(poles(q)) == 1:
        pair = last_pole_edges(*poles(scaled(q, total)).popitem())
        above = [sqrt(total) * edge for edge, _ in pair[0 not in q :]]
    else:
        _require_rational(q, 2 * len(poles(q)) - (0 not in q), "z**2")
        what, most = "the number of distinct degrees for algebraic edges", limits.EXACT_BAND_DEGREES
        limits.require_at_most(len(poles(q)), most, what, "use bands(digits)")
        discriminant = in_flint(found := edges.discriminant(q), found.gen)
        cuts, points = ascending(discriminant * fmpq_poly([0, 1]))
        squares = ends(cuts, [s > 0 and discriminant(s) < 0 for s in points])
        above = [edge for square in squares if (edge := sqrt(square.exact())) != S.Zero]
    return [-edge for edge in above[::-1]] + above


def laplacian_ends(q: Weights) -> list[Expr]:
    """Those of the combinatorial Laplacian, whose polynomial loses its degree at z = 1."""
    if not poles(q):
        return []
    if len(q) == 1:
        return [laplacian_edges.LaplacianEdge.of(q, side) for side in (-1, 1)]
    _require_rational(q, 4 * len(poles(q)) - 2 * (0 not in q), "z")
    cuts, points = ascending(in_flint(laplacian_edges.edge_polynomial(q), z) * in_flint(z - 1, z))
    rows = [in_flint(c, z) for c in laplacian_polynomial(q).all_coeffs()[::-1]]
    inside = [fmpq_poly([row(x) for row in rows]).discriminant() < 0 for x in points]
    return [end.exact() for end in ends(cuts, inside)]
