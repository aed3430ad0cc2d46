"""Thresholds of a continuous distribution: transcendental numbers that `evalf` computes."""

import copyreg
from functools import cache
from itertools import count
from typing import ClassVar, SupportsIndex

import sympy
from sympy import Expr, S
from sympy.printing.printer import Printer

from analytic.core import exact
from analytic.core.aliases import NumberLike, Points, Values
from analytic.core.precision import rounded_up, to_mpmath, working
from analytic.errors import NoClosedForm
from analytic.models.state import Defined
from analytic.numeric import thresholds as numeric
from analytic.numeric.solvers import solver_of
from analytic.symbolic import thresholds as symbolic
from analytic.symbolic.functions.pole_functions import lambdified, typeset
from analytic.symbolic.functions.taylor import Smooth
from analytic.typesetting.definitions import Glossary

_COUNTERPARTS: dict[numeric.Kind, type[symbolic.Threshold]] = {
    "detectability_threshold": symbolic.CriticalContrast,
    "outlier": symbolic.Outlier,
    "hub_eigenvalue": symbolic.HubEigenvalue,
    "inverse_slope": symbolic.InverseSlope,
}
_serial = count()
#: Two of these numbers that share this many digits are taken to be equal.
TIE_DIGITS = 60


def exceeds(left: Expr, right: Expr) -> bool:
    """Whether one finite number is above another, at no more digits than it takes to tell."""
    for digits in (10, TIE_DIGITS) if left != right else ():
        a, b = (exact.approximate(side, digits + 3) for side in (left, right))
        if abs(a - b) * 10**digits > abs(a):
            return bool(a > b)
    return False


class NumericThreshold(Smooth, sympy.Function):
    """A function that belongs to one model. Each has a class, which is where `lambdify` looks."""

    model: ClassVar[Defined]
    kind: ClassVar[numeric.Kind]
    is_extended_real, true_of = True, "the approximation"

    @classmethod
    def eval(cls, *own: Expr) -> Expr | None:
        if not (own and own[0].is_number):
            return None
        if cls.kind == "outlier":
            threshold = numeric_threshold(cls.model, "detectability_threshold")
            return None if exceeds(abs(own[0]), threshold) else S.NaN
        if own[0] <= 0 or any(a <= own[0] <= b for a, b in cls.model.degrees.law.ranges()):
            return S.NegativeInfinity if cls.kind == "inverse_slope" else S.NaN
        return None

    def _eval_evalf(self, prec: int) -> Expr | None:
        if not self.is_number:
            return None
        if any(own.has(NumericThreshold) for own in self.args):
            return self._bracketed(prec)
        problem = solver_of(self.model.measures()).problem
        problem.require_digits(prec * 3 // 10 - 20)  # SymPy asks for more than its caller did.
        with working(53):
            value = numeric.value_of(problem, self.kind, self.args, rounded_up(prec))
            return sympy.Float(to_mpmath(value, prec), precision=prec)

    def _bracketed(self, prec: int) -> Expr:
        """The solver would work a threshold in the argument out afresh at each precision.

        So that is rounded up and down, as finely as it takes for the two values to agree.
        """
        digits = prec * 3 // 10 + 2
        for more in count(digits + 3, digits + 3):
            own, error = exact.approximate(self.args[0], more + 1), sympy.Rational(1, 10**more)
            low, high = (self.func(own * (1 + e)).evalf(digits) for e in (-error, error))
            finite = low.is_finite and high.is_finite
            if low == high or finite and abs(high - low) * 2**prec <= abs(low):
                break  # Otherwise the limit on digits ends the search.
        return sympy.Float(low, precision=prec) if low.is_finite else low

    def _eval_is_finite(self) -> bool | None:
        return True if self.is_number else None

    def fdiff(self, argindex: int = 1) -> Expr:
        """From z**2 = W(u), where u is the degree of a hub, or z**2 - z/theta for an outlier."""
        if self.kind == "inverse_slope":
            raise NoClosedForm(
                "a threshold of a density of degrees has a first derivative only",
                "use a table of degrees, or differences of evalf",
            )
        own = self.args[0]
        if self.kind == "hub_eigenvalue":
            return numeric_threshold(self.model, "inverse_slope", own) / (2 * self)
        slope = numeric_threshold(self.model, "inverse_slope", self**2 - self / own)
        return slope * self / own**2 / (2 * self - slope * (2 * self - 1 / own))

    def defined(self, let: Glossary) -> Expr:
        q, law, u = self.model.measures().q, self.model.degrees.law, let.variable("u")
        k = law.variable
        mean = law.mean_of(k * q.pole(k) / (u - q.pole(k)) / self.model.degrees.mean())
        w = let.function("W", u, u + u * mean)
        if self.kind == "outlier":
            return symbolic.outlier_in(let, w, self)
        if self.args:
            return w(*self.args, "'") if self.kind == "inverse_slope" else sympy.sqrt(w(*self.args))
        at = let("u^{*}", let.text(r"\inf\left\{%s > %s : %s > 0\right\}", u, q.top, w(u, "'")))
        edge = let("z^{*}", sympy.sqrt(w(at)))
        return let(symbolic.CriticalContrast.notation, edge / (edge**2 - at))

    @classmethod
    def _imp_(cls, *own: Points, one: NumberLike = 1.0) -> Values:
        return lambdified(lambda _, *given: cls(*given), (one, *own))

    def _mpmathcode(self, printer: Printer) -> str:
        """Whole numbers alone would not tell `_imp_` that mpmath's precision is wanted."""
        parts = [*map(printer._print, self.args), f"one={printer._print(sympy.Float(1))}"]
        return f"{type(self).__name__}({', '.join(parts)})"

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[object, ...]:
        return numeric_threshold, (self.model, self.kind, *self.args)

    def _sympystr(self, printer: Printer) -> str:
        return f"{self.model!r}.{self.kind}({', '.join(map(printer._print, self.args))})"

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        return typeset(_COUNTERPARTS[self.kind].notation, self.args, printer, exp)


class _OfModel(sympy.FunctionClass):
    """The type of those classes, so that they pickle."""


@cache
def _class_of(model: Defined, kind: numeric.Kind) -> type[NumericThreshold]:
    return _OfModel(f"{kind}_{next(_serial)}", (NumericThreshold,), {"model": model, "kind": kind})


copyreg.pickle(_OfModel, lambda kind: (_class_of, (kind.model, kind.kind)))  # type: ignore[arg-type, return-value]


def numeric_threshold(model: Defined, kind: numeric.Kind, *own: Expr) -> Expr:
    """The function of this name for a model, at its own arguments."""
    return _class_of(model, kind)(*own)
