"""The exact results of one system, each derived when it is first asked for."""

from copy import copy
from functools import lru_cache

import sympy
from sympy import Expr, S, Symbol
from sympy.logic.boolalg import Boolean

from analytic.core.caching import cached_property
from analytic.core.matrices import Matrix
from analytic.core.named import Named
from analytic.core.real_variable import with_symbols
from analytic.core.substitution import as_cases
from analytic.errors import AnalyticError, NoClosedForm
from analytic.structure.structure import Structure
from analytic.structure.system import System
from analytic.symbolic.closed_forms.real_formulas import floating, written_out
from analytic.symbolic.polynomials.cauchy_polynomial import transform_symbol
from analytic.symbolic.systems.density import Density, quadratic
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
        self.named_density = lru_cache(maxsize=4)(self._named_density)

    @cached_property
    def _eliminated(self) -> Curve | AnalyticError:
        """A refusal is kept too, since it may have taken seconds."""
        symbol = transform_symbol(self.structure.free_symbols)
        try:
            return curve(self.system, self.matrix.centre, symbol)
        except AnalyticError as refusal:
            return copy(refusal)

    @property
    def curve(self) -> Curve:
        """The polynomial of G."""
        if isinstance(found := self._eliminated, AnalyticError):
            raise copy(found)
        return found

    @cached_property
    def support(self) -> Support | Quadratic:
        """What gives the edges and the atoms."""
        if all(value.is_Rational for value in self.system.values()):
            return Support(self.curve, self.system, self.matrix.centre)
        signs = Signs(self.structure, self.matrix)
        return Quadratic(self.curve, self.system, self.matrix.centre, signs)

    def _named_density(self, x: Symbol) -> tuple[Named, Boolean]:
        """The density inside the bands, through its names, and the condition for a band."""
        if self.curve.degree == 1:
            return Named((), expression=S.Zero), S.false
        if isinstance(self.support, Quadratic):
            inside, condition = self.support.density(x)
            return Named((), expression=inside), condition
        if self.curve.degree == 2:
            inside, condition = quadratic(self.support, x)
            return Named((), expression=inside), condition
        if self.curve.degree > MOST_DEGREE:
            raise NoClosedForm(
                f"the polynomial has degree {self.curve.degree} in G, and radicals solve only "
                f"degrees up to {MOST_DEGREE} in general",
                NUMERIC,
            )
        real = x if x.is_real else Symbol(x.name, real=True)  # so that sqrt(x**2) is |x|
        found = Density(self.support, real)
        parts = found.named.definitions, found.named.expression, found.condition
        definitions, inside, condition = with_symbols(parts, {real: x})
        return Named(definitions, expression=inside), condition

    def density(self, x: Symbol) -> Expr:
        """The continuous part of the spectrum, as a `Piecewise` unless it is 0."""
        if self.curve.degree == 1:
            return S.Zero
        named, condition = self.named_density(x)
        inside = named.expression if self.curve.degree == 2 else written_out(named)
        return floating(as_cases(sympy.Piecewise, [(inside, condition), (S.Zero, S.true)]))
