"""Outliers and their thresholds as exact functions of the poles and weights of q.

All are values at one point u of z**2 = W(u) and of the surplus W(u) - u. Two groups of contrast
theta put an eigenvalue where theta = z/(W(u) - u), and a hub of degree d puts one at u = d. Either
is on the physical branch only if W'(u) > 0.
"""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import Any, ClassVar

import flint
import mpmath
import numpy as np
import sympy
from sympy import Expr, S, sqrt

from analytic.core import exact
from analytic.errors import InvalidInput, NotConverged, shown
from analytic.symbolic.balls import Balls, ball, zero_of
from analytic.symbolic.bounds import last_pole_edges
from analytic.symbolic.edges import band_edge
from analytic.symbolic.equation import Weights, inverse_function, poles, tidy
from analytic.symbols import u, z

#: With more poles than this, a sum over them is not written out unless `doit` asks for it.
MOST_WRITTEN = 5
#: With more than this, `doit` eliminates nothing. `simplify` calls it, and must not hang.
MOST_ELIMINATED = 8

_pole, _share, _theta = sympy.symbols("k q theta", positive=True, cls=sympy.Dummy)


class Threshold(sympy.Function):
    """A function of `own` arguments, and then of poles and their weights k_1, q_1, k_2, q_2, ...

    What the weights lack of 1 lies at the pole 0. `evalf` works to any digits without eliminating.
    """

    own: ClassVar[int] = 1
    notation: ClassVar[str]
    is_extended_real = True

    @classmethod
    def of(cls, q: Weights, *own: Expr) -> Expr:
        """The function for the measure q."""
        return cls(*own, *(value for pair in poles(q).items() for value in pair))

    @classmethod
    def _parts(cls, arguments: Sequence[Expr]) -> tuple[Any, ...]:
        """The poles above 0, merged where a substitution made them equal, and the own arguments."""
        q: dict[Expr, Expr] = {}
        for k, share in zip(arguments[cls.own :: 2], arguments[cls.own + 1 :: 2], strict=True):
            if k.is_negative or share.is_negative:
                raise InvalidInput(
                    f"the excess degree {shown(k)} has the weight {shown(share)}; "
                    "give parameters for which neither is negative"
                )
            if not (k.is_zero or share.is_zero):
                q[k] = q.get(k, S.Zero) + share
        return q, *arguments[: cls.own]

    @classmethod
    def eval(cls, *arguments: Expr) -> Expr | None:
        return cls._simple(*cls._parts(arguments))

    _simple: ClassVar[Callable[..., Expr | None]]
    _enclosed: ClassVar[Callable[..., Any]]

    def _eval_evalf(self, prec: int) -> Expr | None:
        return _digits(self, prec) if self.is_number else None

    def _eval_is_finite(self) -> bool | None:
        return True if self.is_number else None

    def _small(self) -> bool:
        short = len(self.args) <= self.own + 2 * MOST_ELIMINATED
        return short and all(argument.is_Rational for argument in self.args)

    @classmethod
    def _imp_(cls, *arguments: Any) -> Any:
        return lambdified(cls, arguments)

    def _sympystr(self, printer: Any) -> str:
        parts = [printer._print(argument) for argument in self.args[: self.own + 12]]
        if len(parts) < len(self.args):
            parts[self.own :] = [f"<{len(self.args[self.own :]) // 2} excess degrees>"]
        return f"{type(self).__name__}({', '.join(parts)})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return typeset(self.notation, self.args[: self.own], printer, exp)


def typeset(notation: str, own: Sequence[Expr], printer: Any, exp: str | None) -> str:
    """A function in LaTeX, perhaps to a power."""
    text = notation % tuple(map(printer._print, own))
    return text if exp is None else rf"\left({text}\right)^{{{exp}}}"


@lru_cache(maxsize=64)
def _digits(function: Threshold, prec: int) -> Expr:
    q, *own = function._parts(function.args)
    if len(q) < 2:
        return function._simple(q, *own)._eval_evalf(prec)  # type: ignore[union-attr]
    for bits in ((prec + 96) << doubling for doubling in range(9)):
        with exact.PRECISION_LOCK, flint.ctx.workprec(bits):
            given = (ball(value, bits) for value in own)
            value = function._enclosed(Balls(q, bits), (prec + bits) // 2, *given)
            if value.is_finite() and value.rel_accuracy_bits() >= prec + 8:
                return sympy.Float(sympy.Float._new(value.mid()._mpf_, bits), precision=prec)
    raise NotConverged(f"{shown(function)} did not settle with {bits} bits; move its arguments")


def lambdified(function: Callable[..., Expr], arguments: Sequence[Any]) -> Any:
    """A value under `lambdify`, in mpmath's numbers or in floats. Where there is none it is NaN."""

    def value(digits: int, *given: Any) -> Expr:
        try:
            found = function(*(exact.real(number, "a parameter") for number in given)).evalf(digits)
        except InvalidInput:
            return S.NaN
        return found if found.is_extended_real else S.NaN

    with exact.PRECISION_LOCK:
        if any(hasattr(number, "_mpf_") for number in arguments):
            return mpmath.mpf(value(mpmath.mp.dps + 3, *arguments)._to_mpmath(mpmath.mp.prec))
        arrays = np.broadcast_arrays(*(np.asarray(number, float) for number in arguments))
        rows = np.stack(arrays, axis=-1).reshape(-1, len(arrays)).tolist()
        return np.reshape([float(value(17, *row)) for row in rows], arrays[0].shape)[()]


def _one_pole(formula: Expr, q: Weights, theta: Expr = _theta) -> Expr:
    ((pole, share),) = q.items()
    return formula.xreplace({_pole: pole, _share: share, _theta: theta})


@cache
def _one_pole_strength() -> Expr:
    """1/theta_c**2 for one pole."""
    edge, at = last_pole_edges(_pole, _share)[-1]
    return sympy.factor(sympy.expand(sympy.cancel((edge**2 - at) / edge) ** 2))


@cache
def _one_pole_outlier(whole: bool) -> Expr:
    """With z = theta y the condition is a quadratic in y, once the root y = 0 is taken out."""
    y, share = sympy.Dummy("y"), S.One if whole else _share
    surplus = inverse_function({_pole: share}) - u
    cubic = sympy.numer(sympy.together(surplus.subs(u, (_theta * y) ** 2 - y) - y))
    _, b, c = sympy.Poly(sympy.cancel(cubic / y), y).monic().all_coeffs()
    if c == 0:
        return sympy.expand(-_theta * b)
    total = sympy.expand(-_theta * b)  # of the two roots z, whose product is theta**2 c
    return total * (1 + sqrt(1 - 4 * sympy.factor(_theta**2 * c) / total**2)) / 2


class CriticalContrast(Threshold):
    """theta_c = z*/(z*^2 - u*), at which the eigenvalue of two groups leaves the top edge z*."""

    own, notation = 0, r"\theta_{c}"
    is_extended_positive = True

    @staticmethod
    def _simple(q: Weights) -> Expr | None:
        if len(q) > 1:
            return None
        return 1 / sqrt(tidy(_one_pole(_one_pole_strength(), q))) if q else S.Infinity

    @staticmethod
    def _enclosed(w: Balls, bits: int) -> Any:
        return w.contrast(zero_of(w.slope, bits))

    def doit(self, **hints: Any) -> Expr:
        """For fractions, the root of a polynomial, by eliminating u from W' = 0."""
        if not self._small():
            return self
        w, square = inverse_function(*self._parts(self.args)), sympy.Dummy("s")
        conditions = w.diff(u), square - w / (w - u) ** 2
        first, second = (sympy.Poly(sympy.numer(sympy.cancel(c)), u, square) for c in conditions)
        roots, value = first.resultant(second).real_roots(), self.evalf(100) ** 2
        return sqrt(min(roots, key=lambda root: abs(root.evalf(100) - value)))

    def _eval_derivative(self, parameter: sympy.Symbol) -> Expr:
        (q,), at = self._parts(self.args), sympy.Dummy("u")
        w, edge = inverse_function(q, at), band_edge(q)
        contrast, drift = sqrt(w) / (w - at), -w.diff(at, parameter) / w.diff(at, 2)
        total = contrast.diff(parameter) + contrast.diff(at) * drift
        return total.xreplace({at: edge**2 - edge / self})


class Outlier(Threshold):
    """The z that solves W(z**2 - z/theta) = z**2 beyond the last pole, with the sign of theta.

    It is an eigenvalue only if abs(theta) is above `CriticalContrast`.
    """

    notation = r"z_{\mathrm{out}}\left(%s\right)"

    @staticmethod
    def _simple(q: Weights, theta: Expr) -> Expr | None:
        if theta.is_zero or not q:
            return S.NaN
        if len(q) == 1:
            return _one_pole(_one_pole_outlier(sum(q.values()) == 1), q, theta)
        return -Outlier.of(q, -theta) if theta.is_number and theta.is_negative else None

    @staticmethod
    def _enclosed(w: Balls, bits: int, theta: Any) -> Any:
        return theta * w.surplus(zero_of(lambda t: w.contrast(t) - abs(theta), bits))

    def _eval_is_positive(self) -> bool | None:
        return True if self.is_number and self.args[0].is_positive else None

    def _condition(self, at: Expr) -> Expr:
        q, theta = self._parts(self.args)
        return inverse_function(q, at**2 - at / theta) - at**2

    def doit(self, **hints: Any) -> Expr:
        """For fractions, the largest real root of the condition."""
        if not self._small():
            return self
        return sympy.Poly(sympy.numer(sympy.together(self._condition(z))), z).real_roots()[-1]

    def _eval_derivative(self, parameter: sympy.Symbol) -> Expr:
        condition = self._condition(at := sympy.Dummy("z"))
        return (-condition.diff(parameter) / condition.diff(at)).xreplace({at: self})


class HubEigenvalue(Threshold):
    """The square root of W(d). It is an eigenvalue only if `InverseSlope` is above 0."""

    notation = r"\sqrt{W\left(%s\right)}"

    @staticmethod
    def _written(q: Weights, d: Expr) -> Expr:
        if len(q) > 1 or d.is_number:
            return sqrt(inverse_function(q, d))
        return d / sqrt(sympy.factor(u**2 / inverse_function(q))).xreplace({u: d})

    @staticmethod
    def _simple(q: Weights, d: Expr) -> Expr | None:
        if any((d - k).is_zero for k in q if d.is_number):
            return S.NaN
        return HubEigenvalue._written(q, d) if len(q) <= MOST_WRITTEN or d.is_zero else None

    @staticmethod
    def _enclosed(w: Balls, bits: int, d: Any) -> Any:
        if (square := d + w.surplus(d - w.top)) < 0:
            raise InvalidInput(f"a hub of degree {d.str(6)} has no eigenvalue; give a larger one")
        return square.sqrt()

    def doit(self, **hints: Any) -> Expr:
        """The sum written out."""
        return self._written(*self._parts(self.args))

    def _eval_derivative(self, parameter: sympy.Symbol) -> Expr:
        return self.doit().diff(parameter)


class InverseSlope(Threshold):
    """W'(d), which is minus infinity at a pole. It is written out for numbers."""

    notation = r"W'\left(%s\right)"

    @staticmethod
    def _written(q: Weights, d: Expr) -> Expr:
        if any((d - k).is_zero for k in q):
            return S.NegativeInfinity
        return 1 - sympy.Add(*(share * (k / (d - k)) ** 2 for k, share in q.items()))

    @staticmethod
    def _simple(q: Weights, d: Expr) -> Expr | None:
        numbers = all(value.is_number for value in (d, *q, *q.values()))
        return InverseSlope._written(q, d) if numbers or not q else None

    def _eval_evalf(self, prec: int) -> None:
        return None

    def doit(self, **hints: Any) -> Expr:
        """The sum written out."""
        return self._written(*self._parts(self.args))


def groups_show(q: Weights, theta: Expr) -> tuple[Expr, Expr]:
    """Two values, the first the larger if two groups of this contrast have an outlier."""
    if len(poles(q)) == 1:  # This form stays finite as the pole goes to 0.
        return theta**2 * tidy(_one_pole(_one_pole_strength(), poles(q))), S.One
    return abs(theta), CriticalContrast.of(q)


def hub_shows(q: Weights, d: Expr) -> tuple[Expr, Expr]:
    """The same for a hub of degree d."""
    if len(q) == len(poles(q)) == 1:
        return d, last_pole_edges(*next(iter(q.items())))[-1][1]
    return InverseSlope.of(q, d), S.Zero
