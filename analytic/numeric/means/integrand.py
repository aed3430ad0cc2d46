"""A user's function of x, as a function of gmpy2 numbers at the working precision."""

import math
import numbers
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any

import gmpy2
import mpmath
import numpy as np
import sympy
from gmpy2 import mpc, mpfr
from sympy import Expr
from sympy.utilities.lambdify import implemented_function

from analytic.core import exact, sympy_private
from analytic.core.aliases import GmpNumber, MpNumber
from analytic.core.lock import PRECISION_LOCK, guarded
from analytic.core.precision import agree, current_bits, from_mpmath, precisions, to_mpmath, working
from analytic.errors import InvalidInput, NotConverged, shown
from analytic.numeric.arithmetic import EXTRA_BITS
from analytic.symbols import real_x as x

#: From an argument of 2**(2**15) on, `exp` and its kin give up: reducing it takes that many bits.
LARGEST_MAGNITUDE = 2**15
#: A value that cancels is tried at up to about this many times the working precision. Heuristic.
MOST_GROWTH = 8
#: A float with a mantissa of at most these bits is taken as exact. A rounded one is that short
#: about once in 2**37 times.
EXACT_FLOAT_BITS = 16


def place(value: GmpNumber) -> str:
    """A point, for a message."""
    return f"x = {round(float(value.real), 14) + 0:.12g}"


class Integrand(ABC):
    """The f of `expect`."""

    #: The formula in `symbols.real_x`, if there is one.
    expression: Expr | None = None
    #: Whether it can be worked out to any precision, or only in floats.
    precise = True
    #: The most bits that cancelled in one sum, and log2 of the largest term, in the last value.
    _lost, _largest = 0.0, -math.inf
    #: The bits of its longest number. So many may cancel beyond the usual.
    _length = 0

    @abstractmethod
    def _evaluate(self, point: GmpNumber) -> GmpNumber:
        """The value, or an error of arithmetic where there is none."""

    @property
    def resolution(self) -> int:
        """The bits of x that it sees, and of f that it gives."""
        return current_bits() if self.precise else 53

    def at(self, point: GmpNumber) -> GmpNumber:
        """The value, which may be infinite, or NaN where there is none."""
        try:
            return self._evaluate(point)
        except (ArithmeticError, ValueError) as error:
            if isinstance(error, InvalidInput):
                raise
            return gmpy2.nan()

    def __call__(self, point: GmpNumber) -> GmpNumber:
        """The value for an integral, in which a single point does not count."""
        if gmpy2.is_finite(value := self.at(point)):
            return value
        step = gmpy2.exp2(2 - self.resolution) * (abs(point) or gmpy2.exp2(-self.resolution))
        for nearby in (point + step, point - step):
            if gmpy2.is_finite(value := self.at(nearby)):
                return value
        raise InvalidInput(
            f"f has no finite value around {place(point)}, or overflows there",
            "give a function that has one all over the spectrum, such as log(abs(x)) for log(x), "
            "or NumPy's exp for that of math",
        )

    def checked(self, point: GmpNumber, bits: int) -> GmpNumber:
        """The same to `bits` bits, however much cancels in it, as in (exp(x) - 1 - x)/x**2."""
        value = self(point)
        if not self.precise:
            return value
        most = MOST_GROWTH * current_bits() + 2 * self._length
        for precision in precisions(current_bits() + EXTRA_BITS, most):
            with working(precision):
                value, previous = self(point), value
                # Two precisions agree too if both lose the same term.
                if agree(previous, value, bits) and self._lost + bits <= precision:
                    break
        else:  # It is 0 as far as can be told, and that must be far enough.
            if self._largest + bits - precision > float(gmpy2.log2(max(1, abs(value)))):
                raise NotConverged(
                    f"the terms of f cancel by more than {precision:,} bits at {place(point)}",
                    "simplify f",
                )
        return +value


def _without_dust(context: mpmath.MPContext, value: MpNumber) -> MpNumber:
    """Without a part that is vastly smaller than the other, as in 1 + exp(-z) far out.

    mpmath's logarithm adds the squares of the two exactly, which would take all of the memory.
    """
    if not (value.real and value.imag and context.isfinite(value)):
        return value
    excess = context.mag(value.real) - context.mag(value.imag)
    if abs(excess) < LARGEST_MAGNITUDE + 2 * context.prec:
        return value
    return value.real if excess > 0 else context.mpc(0, value.imag)


def _context() -> mpmath.MPContext:
    """A private context in which exp(-exp(x)) is quick far out, where it would hang."""
    context = mpmath.MPContext()

    def bounded(
        name: str, function: Callable[..., MpNumber], value: MpNumber, **keywords: object
    ) -> MpNumber:
        if not value or not context.isfinite(value) or context.mag(value) < LARGEST_MAGNITUDE:
            return _without_dust(context, function(value, **keywords))
        if name == "exp" and value.real < -abs(value) / 2:
            return context.zero
        if name in ("tanh", "coth", "erf", "erfc") and not value.imag:
            return function(value, **keywords)
        raise OverflowError

    for name in ("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "coth", "erf", "erfc"):
        setattr(context, name, partial(bounded, name, getattr(context, name)))
    return context


class SymbolicFunction(Integrand):
    """An expression in `symbols.real_x`."""

    expression: Expr

    def __init__(self, expression: Expr, context: mpmath.MPContext | None = None) -> None:
        self.expression, self.context = expression, context or _context()
        # `lambdify` would leave a band edge or a CRootOf to mpmath's global precision.
        parts = expression.atoms(sympy.Function, sympy.CRootOf, sympy.AtomicExpr)
        self._constants = [
            part
            for part in parts
            if part.is_number and part.is_extended_real and not part.is_Number
            if not type(part).__module__.startswith("sympy.") or isinstance(part, sympy.CRootOf)
        ]
        self._compiled: Callable[[MpNumber], MpNumber | None]
        self._compiled_bits: float = 0
        fractions = expression.atoms(sympy.Rational)
        self._length = max((max(abs(c.p), c.q).bit_length() for c in fractions), default=0)

    def _sum(self, *terms: MpNumber) -> MpNumber:
        """Every sum in the formula comes here, so that none cancels unseen."""
        total, magnitude = self.context.fsum(terms), self.context.mag
        if any(terms):
            largest = max(map(magnitude, terms))
            self._lost = max(self._lost, largest - magnitude(total))
            self._largest = max(self._largest, largest)
        return _without_dust(self.context, total)

    def _function(self) -> Callable[[MpNumber], MpNumber | None]:
        if (bits := current_bits()) > self._compiled_bits:
            known = {c: exact.approximate(c, bits // 3) for c in self._constants}
            watched = implemented_function("watched_sum", self._sum)
            formula = self.expression.xreplace(known).replace(sympy.Add, watched)
            self._compiled = exact.compiled(x, formula, self.context)
            self._compiled_bits = bits if known else math.inf
        return self._compiled

    def _evaluate(self, point: GmpNumber) -> GmpNumber:
        self.context.prec = bits = current_bits()
        self._lost, self._largest = 0.0, -math.inf
        try:
            value = self._function()(self.context.convert(to_mpmath(point, bits)))
        except (NameError, NotImplementedError):
            raise InvalidInput(
                f"mpmath cannot evaluate {shown(self.expression)}", "rewrite it, or give a function"
            ) from None
        except TypeError:  # A complex number was compared.
            return gmpy2.nan()
        return gmpy2.nan() if value is None else from_mpmath(value)


def _no_number(value: object, point: GmpNumber) -> InvalidInput:
    return InvalidInput(f"f gives {shown(value)} at {place(point)}", "make it return one number")


class FloatFunction(Integrand):
    """A Python function of one float."""

    precise = False

    def __init__(self, function: Callable[[float], Any]) -> None:
        self.function = function

    def _evaluate(self, point: GmpNumber) -> GmpNumber:
        with np.errstate(all="ignore"):
            value = self.function(float(point))
        try:
            number = complex(None if isinstance(value, str) else value)  # type: ignore[arg-type]
        except TypeError:
            raise _no_number(value, point) from None
        return mpc(number) if number.imag else mpfr(number.real)


def only_floats(symptom: str) -> InvalidInput:
    """The error for a function that cannot give the digits asked for."""
    return InvalidInput(
        f"digits needs a function that keeps the precision of mpmath's numbers, but f {symptom}",
        "use mpmath's functions for those of math or NumPy, give an expression, or leave out "
        "digits",
    )


class PreciseFunction(Integrand):
    """A Python function of an mpmath number. mpmath's own precision is lent to it for each call."""

    def __init__(self, function: Callable[[mpmath.mpf], object]) -> None:
        self.function, self.context = function, mpmath.MPContext()

        def refuse(_: mpmath.mpf) -> float:
            raise only_floats("turns its argument into a float")

        self.context.mpf.__float__ = refuse  # The class belongs to this context alone.

    def _evaluate(self, point: GmpNumber) -> GmpNumber:
        self.context.prec = bits = current_bits()
        argument = self.context.make_mpf(to_mpmath(point, bits)._mpf_)
        with PRECISION_LOCK, mpmath.workprec(bits):
            try:
                value = self.function(argument)
            except TypeError as error:
                raise only_floats(f"fails on one ({shown(error, 60)})") from error
            if isinstance(value, Expr) and value.is_number:
                value = sympy_private.to_mpmath(value, bits) if value.is_finite else mpmath.nan
            elif isinstance(value, np.ndarray | np.generic) and not value.shape:
                value = value.item()
            if isinstance(value, float | complex):  # Only a short one, such as 0.5, is exact.
                for part in (value.real, value.imag):
                    if mpmath.mpf(part)._mpf_[3] > EXACT_FLOAT_BITS:
                        raise only_floats(f"returns the float {value!r}")
            elif not isinstance(value, numbers.Number):
                raise _no_number(value, point)
            return from_mpmath(+mpmath.mpmathify(value))


def _formula(f: Expr) -> SymbolicFunction:
    if isinstance(f, sympy.logic.boolalg.Boolean) and not isinstance(f, sympy.Expr):
        f = sympy.Piecewise((1, f), (0, True))
    elif isinstance(f, sympy.Poly):
        f = f.as_expr()
    elif isinstance(f, bool):
        raise InvalidInput(f"f is {f}, as == and != give", "write such a condition with Eq or Ne")
    elif not isinstance(f, sympy.Expr):
        if isinstance(f, str) or not hasattr(f, "__float__"):
            raise InvalidInput(f"f is {shown(f)}", "give a SymPy expression in x, or a function")
        f = exact.expression(f, "f")
    if others := sorted(str(symbol) for symbol in f.free_symbols if str(symbol) != x.name):
        raise InvalidInput(
            f"f depends on {', '.join(others)}, but x is the only variable",
            "give values with f.subs",
        )
    if f.has(sympy.DiracDelta):
        raise InvalidInput("f holds a DiracDelta, which has no values", "use density or atoms")
    try:
        rule = {part: exact.expression(part, "a number in f") for part in f.atoms(sympy.Float)}
    except InvalidInput as error:  # SymPy may have made it, by taking a float out of an exp.
        raise InvalidInput(error.cause, "write the numbers in f exactly, with Rational") from None
    return SymbolicFunction(f.xreplace(rule | dict.fromkeys(f.free_symbols, x)))


@guarded
def integrand_of(f: object, precise: bool) -> Integrand:
    """Whatever a user gives as f. A Python function is `precise` if digits are wanted of it."""
    if isinstance(f, sympy.FunctionClass | sympy.Lambda):
        if 1 not in f.nargs:
            raise InvalidInput(f"{shown(f)} does not take one argument", "give an expression in x")
        return _formula(f(x))
    if f is abs:
        return SymbolicFunction(abs(x))
    if callable(f) and not isinstance(f, sympy.Basic):
        return PreciseFunction(f) if precise else FloatFunction(f)
    return _formula(f)
