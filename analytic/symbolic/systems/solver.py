"""The exact results of one system, each derived when it is first asked for."""

import sympy
from sympy import Expr, S, Symbol

from analytic.core.caching import cached_property
from analytic.core.matrices import Matrix
from analytic.errors import NoClosedForm
from analytic.structure.structure import Structure
from analytic.structure.system import System
from analytic.symbolic.cauchy_polynomial import transform_symbol
from analytic.symbolic.real_formulas import as_cases, floating
from analytic.symbolic.systems.density import Density
from analytic.symbolic.systems.equations import Centred, centred
from analytic.symbolic.systems.polynomial import Curve, curve
from analytic.symbolic.systems.quadratic import Quadratic, Signs
from analytic.symbolic.systems.support import NUMERIC, Support

#: A general quintic has no solution in radicals.
MOST_DEGREE = 4


class Solver:
    """For the system of this structure and this matrix."""

    def __init__(self, structure: Structure, matrix: Matrix, system: System) -> None:
        self.structure, self.matrix = structure, matrix
        self.system: Centred[Expr] = centred(system, matrix.centre)

    @cached_property
    def curve(self) -> Curve:
        """The polynomial of G."""
        return curve(self.system, self.matrix.centre, transform_symbol(self.structure.free_symbols))

    @cached_property
    def support(self) -> Support | Quadratic:
        """What gives the edges and the atoms."""
        if all(value.is_Rational for value in self.system.values()):
            return Support(self.curve, self.system, self.matrix.centre)
        signs = Signs(self.structure, self.matrix)
        return Quadratic(self.curve, self.system, self.matrix.centre, signs)

    def density(self, x: Symbol) -> Expr:
        """The continuous part of the spectrum, as a `Piecewise` unless it is 0."""
        if self.curve.degree == 1:
            return S.Zero
        if isinstance(self.support, Quadratic):
            inside, condition = self.support.density(x)
        elif self.curve.degree <= MOST_DEGREE:
            found = Density(self.support, x)
            inside, condition = found.inside, found.condition
        else:
            raise NoClosedForm(
                f"the polynomial has degree {self.curve.degree} in G, and radicals solve only "
                f"degrees up to {MOST_DEGREE} in general; {NUMERIC}"
            )
        return floating(as_cases(sympy.Piecewise, [(inside, condition), (S.Zero, S.true)]))
