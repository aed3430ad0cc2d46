"""Roots of cubics and quartics in radicals, written through named intermediate quantities."""

from functools import cache

import sympy
from sympy import Expr, Poly, Rational, sqrt

from analytic.core.named import Names
from analytic.core.real_variable import Abs
from analytic.symbolic.closed_forms.real_formulas import sign

t = sympy.Dummy("t")


def depress(polynomial: Poly) -> tuple[Expr, list[Expr]]:
    """The shift that removes a monic polynomial's second term, and the coefficients left after."""
    _, found = sympy.sring(polynomial.all_coeffs(), field=True)
    shift = -found[1] / polynomial.degree()
    for last in range(len(found), 1, -1):  # Horner's rule, once for each coefficient
        for j in range(1, last):
            found[j] = found[j] + shift * found[j - 1]
    return shift.as_expr(), [c.as_expr() for c in found[2:]]


@cache
def _general_resolvent() -> tuple[list[Expr], list[Expr]]:
    sigma, a, b, *given = sympy.symbols("sigma a b p q r", cls=sympy.Dummy)
    product = Poly((t**2 - sigma * t + a) * (t**2 + sigma * t + b), t).all_coeffs()[2:]
    conditions = [ours - theirs for ours, theirs in zip(product, given, strict=True)]
    (solved,) = sympy.linsolve(conditions[:2], [a, b])
    last = conditions[2].xreplace(dict(zip((a, b), solved, strict=True)))
    return given, Poly(sympy.numer(sympy.together(last)), sigma).monic().all_coeffs()[::2]


def resolvent(p: Expr, q: Expr, r: Expr) -> Poly:
    """The cubic in y = sigma**2 for which (t**2 - sigma t + a)(t**2 + sigma t + b) is the quartic
    t**4 + p t**2 + q t + r."""
    given, cubic = _general_resolvent()
    return Poly([c.xreplace(dict(zip(given, (p, q, r), strict=True))) for c in cubic], t)


def real_cubic_root(p: Expr, q: Expr, root: Expr, names: Names, turn: int = 0) -> Expr:
    """The one real root of t**3 + p t + q where 4 p**3 + 27 q**2 is positive, the square of `root`.

    Cardano's formula is arranged so that the cube root is of a sum of positive terms. `turn` is
    the sign of q, if that is known.
    """
    size = turn * q if turn else Abs(q)
    radius = names("R", (size / 2 + root / sqrt(108)) ** Rational(1, 3))
    return (turn or sign(q)) * (p / (3 * radius) - radius)


def cubic_roots(p: Expr, q: Expr, delta: Expr, names: Names, everywhere: bool) -> list[Expr]:
    """All roots of t**3 + p t + q for complex coefficients, whatever branches the radicals take.

    Cardano's cube root can vanish where p = 0. To hold `everywhere`, the square root is given the
    sign that avoids the cancellation, and q = 0 becomes a case of its own.
    """
    third = Rational(1, 3)
    radius = (-q / 2 + sqrt(delta / 108)) ** third
    if everywhere:
        stable = (-q / 2 * (1 + sqrt(delta / (27 * q**2)))) ** third
        radius = sympy.Piecewise((sqrt(p / 3), sympy.Eq(q, 0)), (stable, True))
    radius = names("C", radius)
    omega = names("omega", (-1 + sympy.I * sqrt(3)) / 2)
    return [omega**j * radius - p / (3 * omega**j * radius) for j in range(3)]


def quartic_roots(p: Expr, q: Expr, r: Expr, y: Expr, names: Names, everywhere: bool) -> list[Expr]:
    """All roots of t**4 + p t**2 + q t + r from a root y of its resolvent, 0 only if q is."""
    sigma = names("sigma", sqrt(y))
    roots = []
    for outer in (1, -1):
        for inner in (1, -1):
            root = (outer * sigma + inner * sqrt(-y - 2 * p - 2 * outer * q / sigma)) / 2
            if everywhere:
                even = inner * sqrt((outer * sqrt(p**2 - 4 * r) - p) / 2)
                root = sympy.Piecewise((even, sympy.Eq(q, 0)), (root, True))
            roots.append(root)
    return roots
