"""mpmath numbers that show the digits asked for, though mpmath's own precision stays as it was.

A plain `mpf` of 50 digits prints only 15 of them, and loses the rest on its way into SymPy.
Arithmetic on these numbers gives plain ones, rounded to `mpmath.mp.prec` as always.
"""

import mpmath
import numpy as np
import sympy
from sympy.core.sympify import converter

from analytic.core import sympy_private
from analytic.core.aliases import MpNumber, Values

#: Digits that may be printed beyond those asked for. The 16 guard bits of a result hold 4.8.
GUARD_DIGITS = 3


def _shown(digits: int) -> int:
    """As many as mpmath would print, but all that were asked for, and none past the guard bits."""
    return min(max(digits, int(mpmath.mp.dps)), digits + GUARD_DIGITS)


class Real(mpmath.mpf):
    """An `mpf` that remembers how many of its digits are right."""

    digits = 0

    def conjugate(self) -> "Real":
        return self

    def __format__(self, form: str) -> str:
        return super().__format__(form) if form else str(self)

    def __str__(self) -> str:
        return str(mpmath.nstr(self, _shown(self.digits)))

    def __repr__(self) -> str:
        return f"mpf('{self}')"

    def __reduce__(self) -> tuple[object, ...]:
        return _restored, (self.digits, tuple(map(int, self._mpf_)))


class Complex(mpmath.mpc):
    """The same for an `mpc`."""

    digits = 0

    @property
    def real(self) -> Real:
        return showing(super().real, self.digits)

    @property
    def imag(self) -> Real:
        return showing(super().imag, self.digits)

    def conjugate(self) -> "Complex":
        real, imaginary = self._mpc_
        return showing(mpmath.mp.make_mpc((real, mpmath.libmp.mpf_neg(imaginary))), self.digits)

    def __format__(self, form: str) -> str:
        return super().__format__(form) if form else str(self)

    def __str__(self) -> str:
        return str(mpmath.nstr(self, _shown(self.digits)))

    def __repr__(self) -> str:
        return f"mpc(real='{self.real}', imag='{self.imag}')"

    def __reduce__(self) -> tuple[object, ...]:
        return _restored, (self.digits, *(tuple(map(int, part)) for part in self._mpc_))


class MpArray(np.ndarray):
    """An array of these numbers. A plain array of objects takes every one of them to be real."""

    def _part(self, name: str) -> np.ndarray:
        plain = self.view(np.ndarray)
        if self.dtype != object:
            return getattr(plain, name)
        parts = np.fromiter((getattr(value, name) for value in plain.flat), object, self.size)
        return parts.reshape(self.shape).view(MpArray)

    real = property(lambda self: self._part("real"))
    imag = property(lambda self: self._part("imag"))

    def __array_wrap__(
        self, array: np.ndarray, context: object = None, scalar: bool = False
    ) -> Values:
        if not array.shape:
            return array[()]
        return array.view(MpArray if array.dtype == object else np.ndarray)

    def __repr__(self) -> str:
        return repr(self.view(np.ndarray))


def showing(value: MpNumber, digits: int) -> MpNumber:
    """The same number, every bit of it, marked as right to `digits` digits."""
    is_complex = hasattr(value, "_mpc_")
    result: MpNumber = object.__new__(Complex if is_complex else Real)
    field = "_mpc_" if is_complex else "_mpf_"
    setattr(result, field, getattr(value, field))
    result.digits = digits
    return result


def _restored(digits: int, *parts: tuple[int, int, int, int]) -> MpNumber:
    """From plain integers. mpmath 1.4 rounds its own numbers as it unpickles them."""
    raw = tuple((sign, mpmath.libmp.MPZ(mantissa), *rest) for sign, mantissa, *rest in parts)
    return showing(mpmath.mp.make_mpc(raw) if raw[1:] else mpmath.mp.make_mpf(*raw), digits)


def _to_sympy(value: Real | Complex) -> sympy.Expr:
    bits = max(mpmath.libmp.dps_to_prec(value.digits), mpmath.mp.prec)
    return sympy_private.from_mpmath(value, bits)


converter[Real] = converter[Complex] = _to_sympy
