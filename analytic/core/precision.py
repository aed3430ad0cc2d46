"""Arbitrary-precision arithmetic that leaves every global setting alone.

Inner loops use gmpy2's numbers, the ones under mpmath: they are about ten times faster, and their
precision belongs to the thread. Results go back to the user as mpmath numbers.
"""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from functools import wraps
from typing import TypeVar, cast

import gmpy2
import mpmath
import sympy
from mpmath import libmp

from analytic.core import exact
from analytic.core.aliases import GmpNumber, MpNumber
from analytic.core.lock import guarded

#: Bits beyond the digits asked for, so that rounding to them does not reach the last one.
GUARD_BITS = 16
#: One machine word more: the least rise in precision that changes every rounding.
STEP_BITS = 64
#: A result that needs this many times its own bits is taken to sit on a singular point.
MOST_GROWTH = 256
#: The bits of a double's significand, and the decimal digits that tell any two doubles apart.
DOUBLE_BITS, DOUBLE_DIGITS = 53, 17
#: Decimal digits beyond bits/3, which is itself more than the bits hold: a margin for `evalf`.
_SPARE_DIGITS = 5
#: Past this binary exponent a number is 0 or infinite in gmpy2, whose own range ends near 2**30.
_MOST_EXPONENT = 2**31

_Function = TypeVar("_Function", bound=Callable[..., object])
_thread = threading.local()


def bits_for(digits: int) -> int:
    """The bits that hold `digits` decimal digits, with a few to spare."""
    return math.ceil(digits * math.log2(10)) + GUARD_BITS


def rounded_up(bits: int) -> int:
    """To whole steps, so that nearby precisions share what is cached for them."""
    return -(-bits // STEP_BITS) * STEP_BITS


def precisions(bits: int, most: int | None = None) -> Iterator[int]:
    """The working precisions to try in turn, until a result stands: the one way to raise them.

    The second lies close to the first, which settles nearly every case and lets two runs be
    compared cheaply. From there they double, until they reach `most`.

    >>> list(precisions(100, 1000))
    [100, 164, 264, 592, 1248]
    """
    most = MOST_GROWTH * bits if most is None else most
    yield from (bits, bits + STEP_BITS)
    while bits < most:
        yield (bits := 2 * bits + STEP_BITS)


def working(bits: int) -> AbstractContextManager[object]:
    """A context manager in which this thread's gmpy2 arithmetic has `bits` bits."""
    return gmpy2.context(precision=bits)


def in_floats(function: _Function) -> _Function:
    """For float code that touches gmpy2 numbers: even `float` of one obeys the user's rounding."""

    @wraps(function)
    def call(*arguments: object) -> object:
        with working(DOUBLE_BITS):
            return function(*arguments)

    return cast(_Function, call)


def guarded_here(function: _Function) -> _Function:
    """`guarded`, for calls into SymPy that give numbers at the caller's working precision."""

    @guarded
    def at(bits: int, *arguments: object) -> object:
        with working(bits):
            return function(*arguments)

    return cast(_Function, wraps(function)(lambda *arguments: at(current_bits(), *arguments)))


def current_bits() -> int:
    """The precision set by `working`."""
    return int(gmpy2.get_context().precision)


def mpmath_context(bits: int) -> mpmath.MPContext:
    """This thread's private mpmath context, set to `bits` bits, for special functions."""
    if not hasattr(_thread, "context"):
        _thread.context = mpmath.MPContext()
    _thread.context.prec = bits
    return _thread.context


def to_mpq(value: sympy.Expr, bits: int) -> gmpy2.mpq:
    """A SymPy number as a fraction: itself if it is rational, or else good to `bits` bits."""
    fraction = exact.approximate(value, bits // 3 + _SPARE_DIGITS)
    return gmpy2.mpq(fraction.p, fraction.q)


def to_mpfr(value: sympy.Expr) -> gmpy2.mpfr:
    """A SymPy number at the working precision."""
    return gmpy2.mpfr(to_mpq(value, current_bits()))


def _raw(value: gmpy2.mpfr, bits: int) -> tuple[int, int, int, int]:
    if gmpy2.is_infinite(value):
        return libmp.finf if value > 0 else libmp.fninf
    mantissa, exponent = value.as_mantissa_exp()
    return libmp.from_man_exp(int(mantissa), int(exponent), bits, "n")


def to_mpmath(value: GmpNumber, bits: int) -> MpNumber:
    """A gmpy2 number as an ordinary mpmath one of `bits` bits, whatever `mpmath.mp.prec` is."""
    if isinstance(value, gmpy2.mpc):
        return mpmath.mp.make_mpc((_raw(value.real, bits), _raw(value.imag, bits)))
    return mpmath.mp.make_mpf(_raw(value, bits))


def from_mpmath(value: MpNumber | float) -> GmpNumber:
    """An mpmath number at the working precision."""
    if hasattr(value, "_mpc_"):
        return gmpy2.mpc(from_mpmath(value.real), from_mpmath(value.imag))
    if not hasattr(value, "_mpf_"):
        return gmpy2.mpfr(value)
    sign, mantissa, exponent, _ = value._mpf_
    if not mantissa:
        return gmpy2.mpfr(float(value))
    exponent = max(-_MOST_EXPONENT, min(int(exponent), _MOST_EXPONENT))
    size = gmpy2.mpfr(-mantissa if sign else mantissa)
    return gmpy2.mul_2exp(size, exponent) if exponent >= 0 else gmpy2.div_2exp(size, -exponent)


def agree(first: GmpNumber, second: GmpNumber, bits: int) -> bool:
    """Whether two finite gmpy2 numbers share their leading `bits` bits."""
    size = abs(second)
    return bool(gmpy2.is_finite(size) and gmpy2.mul_2exp(abs(first - second), bits) <= size)


def is_rounding(runs: Sequence[tuple[int, gmpy2.mpfr]]) -> bool:
    """Whether values at rising precision, each given after its bits, are the rounding errors of 0.

    Those never agree, and need not fall steadily, since any of them may cancel exactly. But in
    units of its last place, the last is within a word of one that had at most half the bits.

    >>> noise = [(100, gmpy2.exp2(-98)), (200, gmpy2.mpfr(0)), (400, gmpy2.exp2(-395))]
    >>> is_rounding(noise), is_rounding([*noise, (800, gmpy2.exp2(-600))])
    (True, False)
    """
    most, last = runs[-1]
    return any(
        abs(last) <= gmpy2.mul_2exp(abs(value), bits + STEP_BITS - most)
        for bits, value in runs
        if 2 * bits <= most and gmpy2.is_finite(value)
    )
