"""FLINT's numbers: exact fractions, and Arb's balls, each a midpoint with a proved radius.

FLINT has one precision for the whole process, so all ball arithmetic runs inside `working`.
"""

import math
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import flint
import gmpy2
import mpmath
import sympy
from flint import acb, arb, fmpq
from sympy import Expr

from analytic.core import exact
from analytic.core.lock import PRECISION_LOCK
from analytic.errors import InvalidInput, shown

#: SymPy's functions that Arb can enclose.
_FUNCTIONS: dict[type, Callable[..., arb]] = {
    sympy.exp: arb.exp,
    sympy.log: arb.log,
    sympy.erf: arb.erf,
    sympy.erfc: arb.erfc,
    sympy.gamma: arb.gamma,
    sympy.zeta: arb.zeta,
    sympy.lerchphi: lambda *parts: acb.lerch_phi(*map(acb, parts)).real,
    sympy.Add: lambda *terms: sum(terms),
    sympy.Mul: lambda *factors: math.prod(factors),
    type(sympy.pi): arb.pi,
    type(sympy.E): arb.const_e,
}
#: A bracket is widened by squaring this often, which spans 2**-65536 to 2**65536.
WIDENINGS = 16
#: Digits of `evalf` beyond the working precision, so that its error lies well inside the radius.
EVALF_GUARD_DIGITS = 10
#: A bracket that so many steps have not halved is bisected, which bounds the steps for each bit.
STALLED_STEPS = 4


@contextmanager
def working(bits: int) -> Iterator[None]:
    """Ball arithmetic at this precision. Other threads that need FLINT or SymPy wait."""
    with PRECISION_LOCK, flint.ctx.workprec(bits):
        yield


def fraction(value: sympy.Rational | gmpy2.mpq | int) -> fmpq:
    """A fraction of SymPy or of gmpy2 as one of FLINT."""
    return fmpq(int(value.numerator), int(value.denominator))


def rational(value: fmpq) -> sympy.Rational:
    """The way back to SymPy."""
    return sympy.Rational(int(value.p), int(value.q))


def ball(value: Expr | gmpy2.mpfr | mpmath.mpf | float, proved: bool = True) -> arb:
    """A ball that holds a real number, at the working precision.

    An irrational expression is enclosed part by part, or refused. Unless it must be `proved`, the
    digits of SymPy's `evalf` are trusted instead, and any expression will do.

    >>> with working(30):
    ...     ball(sympy.sqrt(2) / 3)
    [0.47140452 +/- ...]
    """
    if isinstance(value, gmpy2.mpfr):
        return arb(tuple(map(int, value.as_mantissa_exp())))
    if not isinstance(value, Expr):
        return arb(value)
    if value.is_Rational:
        return arb(fmpq(value.p, value.q))
    if not proved:
        middle = exact.approximate(value, flint.ctx.dps + EVALF_GUARD_DIGITS)
        return ball(middle) * arb(1, (1, -flint.ctx.prec))
    if value.is_Pow:
        return ball(value.base) ** (int(value.exp) if value.exp.is_Integer else ball(value.exp))
    if value.func is sympy.hyper:
        return ball(value.argument).hypgeom(*(list(map(ball, p)) for p in (value.ap, value.bq)))
    if value.func not in _FUNCTIONS:
        raise InvalidInput(
            f"{shown(value)} has no proved enclosure",
            "give finitely many degrees, as by truncate, and numbers that are fractions or "
            "radicals",
        )
    return _FUNCTIONS[value.func](*map(ball, value.args))


def complex_ball(value: Expr) -> acb:
    """The same for a complex number, whose digits SymPy's `evalf` gives."""
    return acb(*(ball(part, proved=False) for part in value.as_real_imag()))


def to_mpmath(value: arb | acb) -> mpmath.mpf | mpmath.mpc:
    """Every bit of the midpoint."""
    if isinstance(value, acb):
        return mpmath.mp.make_mpc(value.mid()._mpc_)
    return mpmath.mp.make_mpf(value.mid()._mpf_)


def bracketed(f: Callable[[arb], arb], a: arb, b: arb, bits: int) -> arb:
    """The zero of f between two points >= 0 of opposite sign, to a relative 2**-bits.

    This is the method of Anderson and Björck, on midpoints. It bisects where the ends differ in
    scale, or after `STALLED_STEPS`. The result is a point, and not proved.
    """
    at_a, at_b, widths = f(a).mid(), f(b).mid(), deque([arb.pos_inf()], STALLED_STEPS)
    while not at_b.is_zero() and (width := abs(b - a).mid()) * 2**bits > max(a, b):
        if 0 < 2 * min(a, b) < max(a, b):
            new = (a * b).sqrt().mid()
        else:
            share = at_b / (at_b - at_a) if 2 * width < widths[0] else arb(0.5)
            least = max(a, b) / width / 2 ** (bits + 1)  # This step ends it, if it passes the zero.
            new = (b + (a - b) * max(share.mid(), least.mid())).mid()
        widths.append(width)
        found = f(new).mid()
        if (found > 0) != (at_b > 0):
            a, at_a = b, at_b
        else:
            at_a = (at_a * (1 - found / at_b if abs(found) < abs(at_b) else 0.5)).mid()
        b, at_b = new, found
    return b


def zero_of(rising: Callable[[arb], arb], bits: int) -> arb:
    """A ball proved to hold the zero t > 0 of a rising function; NaN at too low a precision."""
    low, high = arb(0.5), arb(2)
    for _ in range(WIDENINGS):
        if rising(high) < 0:
            low, high = high, high * high
        elif rising(low) > 0:
            low, high = low * low, low
        else:
            zero = bracketed(rising, low, high, bits + 2)
            low, high = (zero * (1 + arb((side, -bits))) for side in (-1, 1))
            return low.union(high) if rising(low) < 0 < rising(high) else arb("nan")
    return arb("nan")
