"""What the edges have in common as SymPy functions of the poles and their weights.

An edge is a critical value of z as a function of u. So its derivative in a parameter is the partial
one at the critical point, and that point is a second function, which differentiates implicitly.
"""

from typing import Any, ClassVar, NoReturn

import mpmath
import numpy as np
import sympy
from sympy import Expr, S

from analytic.core import exact
from analytic.core.caching import cached_property
from analytic.errors import NoClosedForm

#: Stands for the critical point while a formula is differentiated.
point = sympy.Dummy("u")


class OfPoles(sympy.Function):
    """A function of `own` arguments, and then of poles and weights k_1, q_1, k_2, q_2, ..."""

    own: ClassVar[int] = 0

    @classmethod
    def _pairs(cls, arguments: tuple[Expr, ...]) -> list[tuple[Expr, Expr]]:
        return list(zip(arguments[cls.own :: 2], arguments[cls.own + 1 :: 2], strict=True))

    @classmethod
    def _weights(cls, arguments: tuple[Expr, ...]) -> dict[Expr, Expr]:
        """Degrees that a substitution has merged or emptied are tidied."""
        q: dict[Expr, Expr] = {}
        for k, share in cls._pairs(arguments):
            if not share.is_zero:
                pole = S.Zero if k.is_zero else k
                q[pole] = q.get(pole, 0) + share
        return q

    @classmethod
    def _number(cls, *arguments: Expr) -> Expr:
        """The function with nothing eliminated."""
        return cls(*arguments, evaluate=False)

    @classmethod
    def _imp_(cls, *arguments: Any) -> Any:
        """The value under `lambdify`: at mpmath's precision for its numbers, or else in floats."""

        def value(digits: int, *given: Any) -> Expr:
            return cls._number(*(exact.real(v, "a parameter") for v in given)).evalf(digits)

        if any(hasattr(given, "_mpf_") for given in arguments):
            return mpmath.mpf(value(mpmath.mp.dps + 3, *arguments))
        table = np.stack(np.broadcast_arrays(*(np.asarray(a, float) for a in arguments)), axis=-1)
        rows = table.reshape(-1, len(arguments)).tolist()
        return np.reshape([float(value(17, *row)) for row in rows], table.shape[:-1])[()]

    @cached_property
    def is_number(self) -> bool:
        """SymPy asks for it at every step, and there may be thousands of arguments."""
        return all(argument.is_number for argument in self.args)

    def _eval_is_algebraic(self) -> bool | None:
        return True if all(a.is_algebraic for a in self.args) else None

    def _critical_point(self) -> Expr:
        raise NotImplementedError

    def _not_smooth(self, variable: Expr) -> NoReturn:
        raise NoClosedForm(
            f"the edge may jump or branch at this limit of {variable}, as it does where a rare "
            "degree and its band vanish; put in values near it, or use edge_bounds()"
        )

    def _eval_nseries(self, variable: Expr, n: int, logx: Any, cdir: Any = 0) -> Expr:
        """Taylor's formula, which holds wherever the critical point moves smoothly."""
        total, derivative, wild = S.Zero, self, (S.NaN, S.ComplexInfinity, S.Infinity, -S.Infinity)
        for j in range(max(int(sympy.ceiling(n)), 1)):
            derivative = derivative.diff(variable) if j else derivative
            given = sympy.Tuple(*(a.diff(variable, j) for a in self.args)).subs(variable, 0)
            if given.has(*wild) or self._critical_point().subs(variable, 0).has(*wild):
                self._not_smooth(variable)
            total += derivative.subs(variable, 0) * variable**j / sympy.factorial(j)
        return total + sympy.Order(variable ** (j + 1), variable)

    def _eval_as_leading_term(self, variable: Expr, logx: Any, cdir: Any) -> Expr:
        value = self._eval_nseries(variable, 1, logx).removeO()
        return self._not_smooth(variable) if value.is_zero else value

    def _name(self) -> str:
        raise NotImplementedError

    def _sympystr(self, printer: Any) -> str:
        parts = list(map(printer._print, self.args[: self.own + 12]))
        if len(parts) < len(self.args):
            parts[self.own :] = [f"<{len(self._pairs(self.args))} excess degrees>"]
        return f"{type(self).__name__}({', '.join(parts)})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return self._name() if exp is None else rf"\left({self._name()}\right)^{{{exp}}}"


class Edge(OfPoles):
    """An edge of a band."""

    is_nonnegative = True
    is_finite = True

    def _eval_is_positive(self) -> bool | None:
        return True if self.is_number else None

    def _name(self) -> str:
        return "z^{*}"


class CriticalPoint(OfPoles):
    """The u of an outer edge. It is NaN where the edge has no derivative."""

    is_real = True

    @classmethod
    def _number(cls, *arguments: Expr) -> Expr:
        return cls(*arguments)

    @classmethod
    def _without_empty(cls, arguments: tuple[Expr, ...], direction: int) -> Expr | None:
        """A pole of weight 0 beyond the point is a band about to appear, so the edge jumps."""
        pairs = cls._pairs(arguments)
        if not (empty := [k for k, share in pairs if share.is_zero]):
            return None
        kept = (value for pair in pairs if not pair[1].is_zero for value in pair)
        if (rest := cls(*arguments[: cls.own], *kept)) is S.NaN:
            return rest
        clear = sympy.And(*(direction * (rest - k) > 0 for k in empty))
        return sympy.Piecewise((rest, clear), (S.NaN, True))

    def _condition(self) -> Expr:
        """The function of `point` that vanishes here."""
        raise NotImplementedError

    def _critical_point(self) -> Expr:
        return self

    def _eval_derivative(self, symbol: Expr) -> Expr:
        condition = self._condition()
        return (-condition.diff(symbol) / condition.diff(point)).xreplace({point: self})

    def _name(self) -> str:
        return "u^{*}"
