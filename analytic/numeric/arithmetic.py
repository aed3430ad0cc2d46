"""The two kinds of arithmetic that a transform runs in: float arrays, and arbitrary precision.

Both offer the same few operations, so each formula for an infinite support is written once.
"""

from collections.abc import Callable, Sequence
from typing import Protocol, TypeAlias

import gmpy2
import mpmath
import numpy as np
import sympy
from gmpy2 import mpc, mpfr, mpq
from sympy import Expr

from analytic.core import exact
from analytic.core.aliases import GmpNumber, MpNumber, Operand
from analytic.core.arrays import Complex, Mask, Real
from analytic.core.precision import current_bits, from_mpmath, mpmath_context, to_mpmath

#: A value and its derivative.
Pair = tuple[Operand, Operand]
#: A real number while tables are prepared: exact, or at the working precision.
Coefficient: TypeAlias = int | mpq | mpfr
#: One side of `where`: a function of u that gives an `Operand`, or a sequence of them.
Branch = Callable[[Operand], Operand]

#: Guard bits for a calculation of many steps: it may magnify rounding 4e9-fold and lose nothing.
EXTRA_BITS = 32


class Summand(Protocol):
    """One part of a sum S(u) = sum of w_k/(u - k), for Im u >= 0."""

    def __call__(self, u: Operand) -> Pair:
        """The value and the derivative."""

    def size(self, u: Complex) -> Real:
        """In floats, the rounding error of the value divided by the machine epsilon."""


class FloatPoles:
    """A finite sum of poles over an array of u, in real arithmetic and in blocks that fit cache."""

    #: Terms in one block: a work array then takes 256 kB, the scale of a core's own cache.
    BLOCK = 2**15
    #: The fewest u in a block, so that many poles do not cost a Python loop over u. Heuristic.
    LEAST_WIDTH = 16

    def __init__(self, poles: Sequence[Coefficient], weights: Sequence[Coefficient]) -> None:
        self.poles = np.array([float(k) for k in poles])[:, None]
        self.weights = np.array([float(w) for w in weights])

    def _blocks(self, u: Complex) -> list[slice]:
        width = max(self.LEAST_WIDTH, self.BLOCK // max(1, len(self.weights)))
        return [slice(start, start + width) for start in range(0, len(u), width)]

    def __call__(self, u: Complex) -> Pair:
        value, slope, w = np.empty_like(u), np.empty_like(u), self.weights
        for block in self._blocks(u):
            b = u[block].imag
            b2 = b * b
            d = u[block].real - self.poles
            r = d * d
            r += b2
            np.reciprocal(r, out=r)  # 1/|u - k|**2
            first = w @ r
            d *= r
            value[block].real = w @ d
            value[block].imag = -b * first
            d *= r
            r *= r
            slope[block].real = 2 * b2 * (w @ r) - first
            slope[block].imag = 2 * b * (w @ d)
        return value, slope

    def size(self, u: Complex) -> Real:
        result = np.empty(len(u))
        for block in self._blocks(u):
            r = 1 / ((u[block].real - self.poles) ** 2 + u[block].imag ** 2)
            result[block] = self.weights @ np.sqrt(r) + abs(u[block]) * (self.weights @ r)
        return result


class PrecisePoles:
    """A finite sum of poles at one u of the working precision."""

    def __init__(self, poles: Sequence[Coefficient], weights: Sequence[Coefficient]) -> None:
        self.terms = [(mpfr(k), mpfr(w)) for k, w in zip(poles, weights, strict=True)]

    def __call__(self, u: GmpNumber) -> Pair:
        a, b = u.real, u.imag
        b2 = b * b
        first = along = second = across = mpfr(0)
        for k, w in self.terms:
            d = a - k
            norm = d * d + b2
            term = w / norm
            first += term
            along += term * d
            term /= norm
            second += term
            across += term * d
        return mpc(along, -b * first), mpc(2 * b2 * second - first, 2 * b * across)

    def size(self, u: Complex) -> Real:
        raise TypeError("arbitrary precision is checked by repeating with more bits")


class Floats:
    """Arithmetic on complex128 arrays. Constants are prepared with `bits` bits."""

    #: 11 more than a float has, so that a series cut off at this precision is right to rounding.
    bits = 64
    #: Weights below 2**-(bits + spare_bits) may be dropped. Heuristic.
    spare_bits = 64
    #: Soon past this a pole's square overflows, and its term is below rounding.
    largest = 1e150
    poles = FloatPoles
    number = float
    exp, log, rint, pi = np.exp, np.log, np.rint, np.pi

    def cot(self, angle: Complex) -> Complex:
        return (1 + 0j) / np.tan(angle)

    def function(self, variable: sympy.Symbol, formula: Expr) -> Callable[[Complex], Complex]:
        compiled = sympy.lambdify(variable, formula, ["scipy", "numpy"])

        def call(u: Complex) -> Complex:
            try:
                return compiled(u)
            except (TypeError, NameError):  # No complex version: NaN sends u to gmpy2.
                return np.full_like(u, np.nan)

        return call

    def where(self, test: Mask, u: Complex, if_true: Branch, if_false: Branch) -> Operand:
        """Apply one function to the u that pass the test, and another to the rest."""
        passed, failed = np.array(if_true(u[test])), np.array(if_false(u[~test]))
        result = np.empty((*passed.shape[:-1], len(u)), np.result_type(passed, failed))
        result[..., test], result[..., ~test] = passed, failed
        return result


class Multiprecision:
    """Arithmetic on one gmpy2 number of `bits` bits, with the operations of `Floats`."""

    spare_bits = 40
    largest = float("inf")
    poles = PrecisePoles
    number = mpfr
    exp, log, rint = gmpy2.exp, gmpy2.log, gmpy2.rint

    def __init__(self, bits: int) -> None:
        self.bits = bits

    @property
    def pi(self) -> mpfr:
        return gmpy2.const_pi()

    def cot(self, angle: mpc) -> mpc:
        """Far above the axis it is -i, to within 2 exp(-2 Im angle)."""
        return mpc(0, -1) if angle.imag > 4 * self.bits else 1 / gmpy2.tan(angle)

    def function(self, variable: sympy.Symbol, formula: Expr) -> Callable[[GmpNumber], GmpNumber]:
        return precise_function(variable, formula)

    def where(self, test: bool, u: mpc, if_true: Branch, if_false: Branch) -> Operand:
        return if_true(u) if test else if_false(u)


#: Either arithmetic, for a formula that is written once.
Arithmetic = Floats | Multiprecision


def precise_function(variable: sympy.Symbol, formula: Expr) -> Callable[[GmpNumber], GmpNumber]:
    """Compile a formula for gmpy2 numbers, evaluated in the calling thread's mpmath context."""
    compiled: dict[mpmath.MPContext, Callable[[MpNumber], MpNumber]] = {}

    def call(value: GmpNumber) -> GmpNumber:
        bits = current_bits()
        context = mpmath_context(bits)
        if context not in compiled:
            compiled[context] = exact.compiled(variable, formula, context)
        return from_mpmath(compiled[context](context.convert(to_mpmath(value, bits))))

    return call
