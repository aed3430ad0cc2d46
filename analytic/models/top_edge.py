"""Two exact results that are more than a plain SymPy expression."""

from typing import Any, Self

import sympy
from sympy import Expr

from analytic.core import exact
from analytic.core.precision import to_mpmath
from analytic.degrees import Degrees
from analytic.errors import shown
from analytic.numeric import bands
from analytic.numeric.transforms import law_of


class EdgeBounds(tuple[Expr, Expr]):
    """The pair (lower, upper) of exact bounds on the top edge of the approximation."""

    @property
    def lower(self) -> Expr:
        return self[0]

    @property
    def upper(self) -> Expr:
        return self[1]

    def _brief(self) -> list[Expr]:
        with exact.PRECISION_LOCK:
            return [b.evalf(10) if b.is_number and sympy.count_ops(b) > 12 else b for b in self]

    def __repr__(self) -> str:
        lower, upper = (shown(bound, 200) for bound in self._brief())
        return f"EdgeBounds(lower={lower}, upper={upper})"

    def _repr_latex_(self) -> str:
        lower, upper = map(sympy.latex, self._brief())
        return rf"$\displaystyle {lower} \le z^{{*}} \le {upper}$"


class ContinuousEdge(sympy.AtomicExpr):
    """The top edge for a bounded density: a transcendental number that `evalf` computes."""

    is_number = is_positive = is_commutative = True

    def __init__(self, degrees: Degrees) -> None:
        self.degrees = degrees

    def __new__(cls, degrees: Degrees) -> Self:
        return super().__new__(cls)

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return ContinuousEdge, (self.degrees,)

    def _hashable_content(self) -> tuple[Any, ...]:
        return (sympy.Tuple(*self.degrees.law.pieces),)  # type: ignore[union-attr]

    def _eval_evalf(self, prec: int) -> Expr:
        edge = bands.bands(law_of(self.degrees, 0), prec)[-1][1]
        return sympy.Float(to_mpmath(edge, prec), precision=prec)

    def _sympystr(self, printer: Any) -> str:
        return f"TopEdge(<{self.degrees}>)"

    def _latex(self, printer: Any) -> str:
        return "{z^{*}}"
