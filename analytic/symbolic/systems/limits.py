"""The limit of |Im G| at one algebraic point of a band, as an exact number."""

import flint
from flint import fmpq_mpoly, fmpq_poly
from sympy import Expr, S

from analytic.core import balls
from analytic.errors import NoClosedForm, NotConverged
from analytic.symbolic.polynomials.elimination import RealRoot, real_roots
from analytic.symbolic.polynomials.univariate import (
    composed,
)
from analytic.symbolic.systems.continuation import FIRST_BITS
from analytic.symbolic.systems.support import NUMERIC, Support, exactly

_FIRST, _SECOND = flint.fmpq_mpoly_ctx.get(("v", 2)).gens()


def _eliminated(first: fmpq_mpoly, second: fmpq_mpoly) -> fmpq_poly:
    """Their resultant in the second variable, as a polynomial in the first."""
    terms = first.resultant(second, 1).to_dict()
    return fmpq_poly([terms.get((n, 0), 0) for n in range(max(terms)[0] + 1)])


def height_at(support: Support, x: RealRoot) -> Expr:
    """It is infinite where the density diverges."""
    rows, minimal = support.rows, x.polynomial
    inverse = not rows[-1] % minimal  # Some root is infinite there, so follow 1/G.
    if inverse and (not rows[0] % minimal or any(support.mass_at(x))):
        raise NoClosedForm("the quartic's formula is 0/0 at a pole inside a band", NUMERIC)
    curve = sum((composed(row, _SECOND) * _FIRST**n for n, row in enumerate(rows)), 0 * _FIRST)
    values = _eliminated(curve, composed(minimal, _SECOND))  # G at x and at its conjugates
    if inverse:
        degree = support.degree * minimal.degree()
        inverses = fmpq_poly([values[degree - n] for n in range(degree + 1)])
        if (found := support.branch.limit(x, inverses, inverse=True)).contains(0):
            return S.Infinity
    with balls.working(FIRST_BITS):
        g = 1 / found if inverse else support.branch.limit(x, values)
        # The difference s = 2i Im G of two roots is a root of an even polynomial.
        own = next(f for f, _ in values.factor()[1] if f.numer()(g).contains(0))
        differences = _eliminated(composed(own, _SECOND), composed(own, _SECOND - _FIRST)).coeffs()
        lowest = next(n for n, c in enumerate(differences) if c)
        terms = [0 if n % 2 else c * (-4) ** (n // 2) for n, c in enumerate(differences[lowest:])]
        heights = real_roots(fmpq_poly([0, *terms]), FIRST_BITS)
        found = [height for height, ball in heights if ball.overlaps(abs(g.imag))]
    if len(found) != 1:
        raise NotConverged(f"two possible limits agree to {FIRST_BITS} bits", NUMERIC)
    return exactly(found[0])
