"""Outliers and their thresholds as exact functions of the poles and weights of q.

All are values at one point u of z**2 = W(u), Eq. (37), and of W(u) - u. Two groups of contrast
theta put an eigenvalue where theta = z/(W(u) - u), and a hub of degree d puts one at u = d. Either
is on the physical branch only if W'(u) > 0.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import ClassVar

import sympy
from flint import arb
from sympy import Expr, S, sqrt

from analytic.core import sympy_private
from analytic.core.balls import ball, zero_of
from analytic.errors import InvalidInput, shown
from analytic.symbolic.edges import TopEdge, TopPoint
from analytic.symbolic.equation import Weights, inverse_function, poles, tidy
from analytic.symbolic.functions.edge_functions import AtRoot, point
from analytic.symbolic.functions.pole_functions import MOST_WRITTEN, OfPoles
from analytic.symbolic.functions.sums import Sums, Value
from analytic.symbolic.functions.taylor import Explicit
from analytic.symbolic.support.bounds import last_pole_edges
from analytic.symbols import u
from analytic.typesetting.definitions import Glossary

#: The most poles that `doit` eliminates.
MOST_ELIMINATED = 8

_pole, _share, _theta = sympy.symbols("k q theta", positive=True, cls=sympy.Dummy)


class Threshold(OfPoles):
    """A function of the poles above 0. What their weights lack of 1 lies at the pole 0."""

    own = 1
    is_extended_real = True
    #: The value from the poles and the own arguments, if it is a short formula.
    _simple: ClassVar[Callable[..., Expr | None]]

    @classmethod
    def of(cls, q: Weights, *own: Expr) -> Expr:
        return super().of(poles(q), *own)

    @classmethod
    def _parts(cls, arguments: Sequence[Expr]) -> tuple[Weights, *tuple[Expr, ...]]:
        """The poles above 0, and the own arguments."""
        for k, share in cls._pairs(arguments):
            if k.is_negative or share.is_negative:
                raise InvalidInput(
                    f"the excess degree {shown(k)} has the weight {shown(share)}",
                    "give parameters for which neither is negative",
                )
        return poles(cls._weights(arguments)), *arguments[: cls.own]

    @classmethod
    def eval(cls, *arguments: Expr) -> Expr | None:
        return cls._simple(*cls._parts(arguments))

    def _eval_evalf(self, prec: int) -> Expr | None:
        if self.is_number and len(self._parts(self.args)[0]) < 2:
            return sympy_private.call_hook(self.eval(*self.args), "evalf", prec)
        return super()._eval_evalf(prec)

    def _eval_is_finite(self) -> bool | None:
        return True if self.is_number else None

    def _critical_point(self) -> Expr:
        return TopPoint(*self.args[self.own :])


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
    difference = inverse_function({_pole: share}) - u
    cubic = sympy.numer(sympy.together(difference.subs(u, (_theta * y) ** 2 - y) - y))
    _, b, c = sympy.Poly(sympy.cancel(cubic / y), y).monic().all_coeffs()
    total = sympy.expand(-_theta * b)  # of the two roots z, whose product is theta**2 c
    if c == 0:
        return total
    return total * (1 + sqrt(1 - 4 * sympy.factor(_theta**2 * c) / total**2)) / 2


class CriticalContrast(Threshold, AtRoot):
    r"""$\theta_c = z^*/(z^{*2} - u^*)$, at which the eigenvalue of two groups leaves the band."""

    own, notation = 0, r"\theta_{c}"
    is_extended_positive, homogeneity = True, -S.Half
    squared, most_eliminated = True, MOST_ELIMINATED

    @staticmethod
    def _simple(q: Weights) -> Expr | None:
        if len(q) > 1:
            return None
        return 1 / sqrt(tidy(_one_pole(_one_pole_strength(), q))) if q else S.Infinity

    def _value(self, w: Sums, t: Value) -> Value:
        return w.inverse(t) / w.minus_u(t) ** 2

    def defined(self, let: Glossary) -> Expr:
        edge, at = (let.named(kind(*self.args, evaluate=False)) for kind in (TopEdge, TopPoint))
        return let(self.notation, edge / (edge**2 - at), self)


class Outlier(Threshold, AtRoot):
    r"""The $z$ with $W(z^2 - z/\theta) = z^2$ beyond the last pole, and the sign of $\theta$.

    It is an eigenvalue only if $|\theta|$ is above `CriticalContrast`.
    """

    notation, homogeneity = r"z_{\mathrm{out}}\left(%s\right)", S.Half
    most_eliminated = MOST_ELIMINATED

    @staticmethod
    def _simple(q: Weights, theta: Expr) -> Expr | None:
        if theta.is_zero or not q:
            return S.NaN
        if len(q) == 1:
            return _one_pole(_one_pole_outlier(sum(q.values()) == 1), q, theta)
        return -Outlier.of(q, -theta) if theta.is_number and theta.is_negative else None

    def _enclosed(self, bits: int) -> arb:
        """In u, since z/(W - u) rises from 0 to infinity beyond the last pole."""
        w, theta = Sums.in_balls(self._q), ball(self.args[0], proved=False)

        def surplus(t: arb) -> arb:
            difference = w.minus_u(t)
            return (w.origin + t + difference).sqrt() / difference - abs(theta)

        return theta * w.minus_u(zero_of(surplus, bits))

    def _formulas(self) -> tuple[Expr, Expr]:
        """In z, since no function stands for this u."""
        q, theta = self._parts(self.args)
        return point, inverse_function(q, point**2 - point / theta) - point**2

    def _root(self) -> Expr:
        return self

    def _eval_is_positive(self) -> bool | None:
        return True if self.is_number and self.args[0].is_positive else None

    def _own_rescaled(self, scale: Expr) -> Sequence[Expr]:
        return [self.args[0] * sqrt(scale)]

    def defined(self, let: Glossary) -> Expr:
        return outlier_in(let, self._inverse_in(let), self)


class HubEigenvalue(Explicit, Threshold):
    r"""$\sqrt{W(d)}$. It is an eigenvalue only if $W'(d)$, the `InverseSlope`, is above 0."""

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

    def _enclosed(self, bits: int) -> arb:
        w, d = Sums.in_balls(self._q), ball(self.args[0], proved=False)
        if (square := w.inverse(d - w.origin)) < 0:
            raise InvalidInput(f"a hub of degree {d.str(6)} has no eigenvalue", "give a larger one")
        return square.sqrt()

    def defined(self, let: Glossary) -> Expr:
        return sqrt(self._inverse_in(let)(self.args[0]))

    def doit(self, **hints: bool) -> Expr:
        """The sum written out."""
        return self._written(*self._parts(self.args))


class InverseSlope(Explicit, Threshold):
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

    def doit(self, **hints: bool) -> Expr:
        """The sum written out."""
        return self._written(*self._parts(self.args))

    def defined(self, let: Glossary) -> Expr:
        return self._inverse_in(let)(self.args[0], "'")


def outlier_in(let: Glossary, w: Callable[..., Expr], outlier: Expr) -> Expr:
    """The symbol that a display defines for an outlier, whose first argument is theta."""
    theta, at = outlier.args[0], let.variable("z")
    sides = w(at**2 - at / abs(theta)), at**2
    largest = let.text(r"\max\left\{%s : %s = %s\right\}", at, *sides)
    value = largest if theta.is_positive else let.text("%s %s", sympy.sign(theta), largest)
    return let(r"z_{\mathrm{out}}", value, outlier)


def groups_condition(q: Weights, theta: Expr) -> tuple[Expr, Expr]:
    """Two values, the first the larger if two groups of this contrast have an outlier."""
    if len(poles(q)) == 1:  # This form stays finite as the pole goes to 0.
        return theta**2 * tidy(_one_pole(_one_pole_strength(), poles(q))), S.One
    return abs(theta), CriticalContrast.of(q)


def hub_condition(q: Weights, d: Expr) -> tuple[Expr, Expr]:
    """The same for a hub of degree d."""
    if len(q) == len(poles(q)) == 1:
        return d, last_pole_edges(*next(iter(q.items())))[-1][1]
    return InverseSlope.of(q, d), S.Zero
