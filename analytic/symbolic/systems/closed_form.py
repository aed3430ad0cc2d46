"""The density of a structured model as a formula, as a user holds it."""

from dataclasses import dataclass

import sympy
from sympy import Basic, Expr, Symbol
from sympy.logic.boolalg import Boolean

from analytic.core.storing import HoldsFormulas
from analytic.typesetting.notation import rho


@dataclass(frozen=True, repr=False)
class ClosedDensity(HoldsFormulas):
    """What `StructuredModel.closed_form` returns: the true spectrum if the model is `exact`, and
    otherwise the approximation. The formula is exact, but radicals lose some digits in floats."""

    #: The continuous part of the spectrum: `inside` where `condition` holds, and else 0.
    density: Expr
    #: Its variable.
    x: Symbol
    #: The degree of the polynomial in $G$.
    degree: int

    @property
    def inside(self) -> Expr:
        """The density inside the bands. Elsewhere this formula means nothing."""
        return self.density.args[0].expr if self.density.is_Piecewise else self.density

    @property
    def condition(self) -> Boolean:
        """What holds just inside the bands; false if there are none."""
        return self.density.args[0].cond if self.density.is_Piecewise else sympy.false

    def __repr__(self) -> str:
        return f"<ClosedDensity of degree {self.degree} in G: .density, .inside, .condition>"

    def _latex_rows_(self) -> list[Basic]:
        return [sympy.Eq(rho(self.x), self.density, evaluate=False)]

    def _repr_latex_(self) -> str | None:
        """Beyond a quadratic the formula fills pages, so Jupyter shows the repr."""
        if self.degree > 2:
            return None
        return rf"$\rho({sympy.latex(self.x)}) = {sympy.latex(self.density)}$"
