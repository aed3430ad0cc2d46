"""A user's terms as polynomials, powers, logarithms and exponentials, with exact coefficients."""

from collections import defaultdict
from typing import NamedTuple

import gmpy2
import sympy
from sympy import Add, Expr, S

from analytic import limits
from analytic.core.aliases import GmpNumber
from analytic.core.lock import guarded
from analytic.core.precision import guarded_here, to_mpfr
from analytic.errors import InvalidInput, shown
from analytic.numeric.distribution.measure import SpectralMeasure
from analytic.numeric.means.accuracy import Accuracy, Estimate
from analytic.numeric.means.breaks import places_of
from analytic.numeric.means.integrand import SymbolicFunction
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


def unsupported(f: Expr) -> InvalidInput:
    """The error for a term that no route serves."""
    return InvalidInput(
        f"f holds {shown(f)}, but each term must be smooth with no 0/0, or have one break b and on "
        f"each side be made of powers of x - b and of its logarithm, up to {MOST_POWER}",
        "write it as a sum of such terms, as a window is of two steps, or use the expect of a "
        "sampled Network",
    )


@guarded_here
def number(value: Expr) -> GmpNumber:
    """At the working precision, however much cancels in it."""
    real, imaginary = map(to_mpfr, value.as_real_imag())
    return gmpy2.mpc(real, imaginary) if imaginary else real


def degree_of(f: Expr) -> int:
    """A bound on the degree that multiplying f out would give, found without doing so."""
    if not f.has(x) or f == x:
        return int(f == x)
    if f.is_Pow and f.exp.is_Integer:
        return degree_of(f.base) * abs(int(f.exp))
    degrees = [degree_of(part) for part in f.args if isinstance(part, Expr)]
    return sum(degrees) if f.is_Mul else max(degrees) if f.is_Add else 0


@guarded_here
def by_moments(measure: SpectralMeasure, f: SymbolicFunction, _: Accuracy) -> Estimate | None:
    """The mean of a polynomial from the exact moments, added exactly. It may be infinite."""
    if not f.expression.is_polynomial(x) or degree_of(f.expression) > measure.most_moments:
        return None
    terms = sympy.Poly(f.expression, x).terms()
    ((order,), lead) = terms[0]
    if not all(c.is_finite for _, c in terms):
        return None
    if order >= measure.tail:  # An odd power diverges at both ends, if there are two.
        one_sign = lead.is_real and (order % 2 == 0 or measure.ends[0] > -gmpy2.inf())
        return Estimate(gmpy2.inf(int(sympy.sign(lead)))) if one_sign else None
    moments = [measure.moment(n) if n else S.One for (n,), _ in terms]
    if any(moment is None for moment in moments):
        return None
    return Estimate(number(Add(*(c * m for (_, c), m in zip(terms, moments, strict=True)))))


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


def _break(f: Expr) -> Expr | None:
    """The one point at which f may fail to be analytic, if there is no other."""
    parts = [part.args[0] for part in f.atoms(sympy.Abs, sympy.sign, sympy.Heaviside, sympy.log)]
    parts += [
        part.base for part in f.atoms(sympy.Pow) if not (part.exp.is_Integer and part.exp > 0)
    ]
    parts += [part.lhs - part.rhs for part in f.atoms(sympy.Rel)]
    lines = [part for part in parts if part.has(x) and part.diff(x).is_number]
    b, *others = {-part.subs(x, 0) / part.diff(x) for part in lines} or {S.Zero}
    return b if b.is_real and not others else None


@guarded
def exponentials(f: Expr) -> dict[Expr, dict[int, Expr]] | None:
    """The coefficient of each x**n exp(a x), by a and then n, if f has that form."""
    terms = _terms(f.rewrite([sympy.sin, sympy.cos, sympy.sinh, sympy.cosh], sympy.exp), x)
    if terms is None or any(m or not (p.is_Integer and p >= 0) for p, m, _ in terms):
        return None
    found = defaultdict[Expr, dict[int, Expr]](dict)
    for (n, _, a), c in terms.items():
        found[a][int(n)] = c
    return found


@guarded_here
def grouped(f: Expr, measure: SpectralMeasure) -> list[SymbolicFunction]:
    """f in parts: each term with a break, those with the same exponentials, and all others."""
    for power in f.atoms(sympy.Pow):
        if degree_of(power) > (most := limits.ENSEMBLE_MOMENT_ORDER):
            raise InvalidInput(f"f holds {shown(power)}, but no power may pass {most}", "lower it")
    groups = defaultdict[object, Expr](int)
    for term in Add.make_args(f):
        if places_of(SymbolicFunction(term), measure.ends, measure.bulk)[0]:
            groups[term] += term
        else:
            groups[frozenset(exponentials(term) or ())] += term
    return list(map(SymbolicFunction, groups.values()))


@guarded
def broken(f: Expr, low: float, high: float, unit: Expr) -> Broken | None:
    """f on the sides of its break on which a spectrum from low to high lies, if it has one."""
    f = f.rewrite([sympy.Max, sympy.Min], sympy.Piecewise)
    if (b := _break(f)) is None:
        return None
    signs = [1] if b <= low else [-1] if b >= high else [1, -1]
    value = f.subs(x, b)
    origin = value if value.is_finite else S.Zero
    parts = defaultdict[tuple[float, int, bool], Expr](int)
    for sign in signs:
        terms = _terms(f.subs(x, b + sign * unit * t) - origin, t)
        if terms is None or any(a or max(abs(p), m) > MOST_POWER for p, m, a in terms):
            return None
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
