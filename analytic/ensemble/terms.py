"""A user's term as powers, logarithms and exponentials, with exact coefficients."""

from collections import defaultdict
from typing import NamedTuple

import sympy
from sympy import Add, Expr, S

from analytic import limits
from analytic.core.lock import guarded
from analytic.errors import InvalidInput, shown
from analytic.symbols import real_x as x

#: The largest |p| in a power that is no polynomial, and the largest power of a logarithm.
MOST_POWER = 4

#: The distance from a break, in units of a typical weight.
t = sympy.Dummy("t", positive=True)


class Broken(NamedTuple):
    """A function with one break, at b."""

    b: float
    #: Its value there, if that is finite.
    value: Expr | None
    #: The rest, which so vanishes at an atom at b: the coefficient of t**p log(t)**m, times the
    #: sign of x - b if odd, by (p, m, odd).
    parts: dict[tuple[float, int, bool], Expr]


def _unsupported(f: Expr) -> InvalidInput:
    return InvalidInput(
        f"f holds {shown(f)}, but each term must be a polynomial times an exponential, or have "
        "one break b and on each side be made of powers of x - b and of its logarithm, up to "
        f"{MOST_POWER}",
        "use cdf, or the expect of a sampled Network",
    )


def _terms(f: Expr, variable: Expr) -> dict[tuple[Expr, int, Expr], Expr] | None:
    """The coefficient of each v**p log(v)**m exp(a v), by (p, m, a), if f has that form."""
    found = defaultdict[tuple[Expr, int, Expr], Expr](int)
    for term in Add.make_args(sympy.expand(f)):
        c, rest = term.as_independent(variable, as_Add=False)
        p, m, a = S.Zero, 0, S.Zero
        for factor in sympy.Mul.make_args(rest) if rest.has(variable) else ():
            base, power = factor.as_base_exp()
            if base == variable and power.is_real and power.is_number:
                p += power
            elif base == sympy.log(variable) and power.is_Integer and power > 0:
                m += int(power)
            elif base.is_number and (power / variable).is_number:
                a += sympy.log(base) * power / variable
            else:
                return None
        found[p, m, a] += c
    return found if all(S(c).is_finite for c in found.values()) else None


def _break(f: Expr) -> Expr:
    """The one point at which f may fail to be analytic."""
    parts = [part.args[0] for part in f.atoms(sympy.Abs, sympy.sign, sympy.Heaviside, sympy.log)]
    parts += [
        part.base for part in f.atoms(sympy.Pow) if not (part.exp.is_Integer and part.exp > 0)
    ]
    parts += [part.lhs - part.rhs for part in f.atoms(sympy.Rel)]
    lines = [part for part in parts if part.has(x) and part.diff(x).is_number]
    found = {-part.subs(x, 0) / part.diff(x) for part in lines} or {S.Zero}
    if len(found) > 1 or not (b := found.pop()).is_real:
        raise _unsupported(f)
    return b


@guarded
def entire(f: Expr) -> dict[tuple[int, Expr], Expr] | None:
    """The coefficient of each x**n exp(a x), by (n, a), if f has that form."""
    most = limits.ENSEMBLE_MOMENT_ORDER
    for power in f.atoms(sympy.Pow):
        if power.has(x) and power.exp.is_number and abs(power.exp) > most:
            raise InvalidInput(f"f holds {shown(power)}, but no power may pass {most}", "lower it")
    terms = _terms(f.rewrite([sympy.sin, sympy.cos, sympy.sinh, sympy.cosh], sympy.exp), x)
    if terms is None or any(m or not (p.is_Integer and p >= 0) for p, m, _ in terms):
        return None
    return {(int(n), a): c for (n, _, a), c in terms.items()}


@guarded
def broken(f: Expr, low: float, high: float, unit: Expr) -> Broken:
    """f on the sides of its break on which a spectrum from low to high lies."""
    b = _break(f := f.rewrite([sympy.Max, sympy.Min], sympy.Piecewise))
    signs = [1] if b <= low else [-1] if b >= high else [1, -1]
    value = f.subs(x, b)
    origin = value if value.is_finite else S.Zero
    parts = defaultdict[tuple[float, int, bool], Expr](int)
    for sign in signs:
        terms = _terms(f.subs(x, b + sign * unit * t) - origin, t)
        if terms is None or any(a or max(abs(p), m) > MOST_POWER for p, m, a in terms):
            raise _unsupported(f)
        for (p, m, _), c in terms.items():
            for odd in (False, True)[: len(signs)] if c else ():
                parts[float(p), m, odd] += c * sign**odd / len(signs)
    least = min((p for p, _, _ in parts), default=1)
    if least <= -1 and len(signs) > 1:
        raise InvalidInput(
            f"{shown(f)} has a pole at x = {shown(b)}, inside the spectrum, where any density "
            "makes the mean diverge",
            "use a power above -1, or cauchy_transform",
        )
    return Broken(float(b), value if value.is_finite else None, parts)
