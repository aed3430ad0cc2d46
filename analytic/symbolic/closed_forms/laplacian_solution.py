"""The message and the density of the combinatorial Laplacian in radicals.

The unknown is a multiple L v of v = 1 + h for which the polynomial is monic: L holds z - 1 if
there are leaves, whose message has a pole there. Inside a band v = a - i b, and the density is

    rho(x) = (b/pi) sum of d p_d/((x - d a)**2 + d**2 b**2).
"""

import sympy
from sympy import Expr, Poly, S, sqrt
from sympy.logic.boolalg import Boolean

from analytic.core.named import Named, Names
from analytic.symbolic.closed_forms.real_formulas import floating, written_out
from analytic.symbolic.closed_forms.solution import Solution, shortened
from analytic.symbolic.equation import laplacian_coefficients, poles
from analytic.symbols import h, u, z
from analytic.symbols import real_x as x


class LaplacianSolution(Solution):
    """For h = sum of q_k/(z - 1 - k (1 + h))."""

    @property
    def _expands(self) -> bool:
        """A symbolic quartic's discriminant has thousands of terms."""
        return self.m < 3 or not self.parameters

    def _imaginary_scale(self, variable: sympy.Symbol) -> Expr:
        return variable - 1 if self.leaves else S.One

    def _multiple(self, variable: sympy.Symbol) -> Expr:
        return self._imaginary_scale(variable) * (next(iter(poles(self.q))) if self.m == 1 else 1)

    def _polynomial(self, variable: sympy.Symbol, names: Names | None = None) -> Poly:
        short = None if names is None else lambda value: shortened(value, names)
        found = laplacian_coefficients(self.q, variable - 1, short)
        multiple = self._multiple(variable)
        return Poly([sympy.cancel(c * multiple**j / found[0]) for j, c in enumerate(found)], u)

    def _square_factor(self, variable: sympy.Symbol) -> Expr:
        """At z = 1, m - 1 of the roots vanish as z - 1 does; with leaves, m as its square."""
        power = 2 * self.m * (self.m - 1) if self.leaves else (self.m - 1) * max(self.m - 2, 0)
        return (variable - 1) ** (power * self._expands)

    def _in_band(self, delta: Expr) -> Boolean:
        """Where that factor stays in the discriminant, the two other roots at z = 1 decide."""
        if self._expands or self.leaves:
            return delta > 0
        spread = sympy.Add(*(4 * share / k for k, share in self.q.items()))
        return (delta > 0) | (sympy.Eq(x, 1) & (spread > 1))

    @property
    def _real_roots_meet(self) -> bool:
        return not self.leaves

    def _terms(self) -> list[tuple[Expr, Expr]]:
        multiple = self._multiple(x)
        scale = multiple * self._imaginary_scale(x)
        return [(p * scale / d, x * multiple / d) for d, p in self.p.items() if d != 0]

    def _quadratic_roots(self) -> list[Expr]:
        """Without leaves the physical root is first: each edge has a square root of its own."""
        polynomial = self._polynomial(z)
        middle = -polynomial.all_coeffs()[1]
        if not self.m:
            return [middle]
        square = sympy.expand(polynomial.discriminant())
        factors = [square] if self.leaves else [z - edge for edge in sympy.roots(square, z)]
        radical = sympy.Mul(*map(sqrt, factors))
        return [(middle - radical) / 2, (middle + radical) / 2]

    def _roots(self, everywhere: bool) -> Named:
        found = super()._roots(everywhere)
        roots = (root / self._multiple(z) for root in found.expression)
        return Named(found.definitions, expression=sympy.Tuple(*roots))

    def message(self, root: Expr) -> Expr:
        return root - 1

    def physical(self) -> Expr:
        """The root rule Im h < 0 is that of the paper, for z - 1 and the roots (z - 1)/v."""
        roots, y = written_out(self._shifted(self._roots(everywhere=True), z)), self.z - 1
        if len(self.q) == 1:
            return floating(sympy.together(roots[0] - 1))
        in_v = laplacian_coefficients(self.q, z - 1)[::-1]
        polynomial = (c * (z - 1) ** (j - self.m) for j, c in enumerate(in_v))
        return y / self._chosen(z - 1, (y / v for v in roots), polynomial) - 1

    def outline(self) -> str:
        in_h = self._polynomial(x).as_expr().subs(u, self._multiple(x) * (1 + h))
        name, equation = sympy.latex(self.x), sympy.latex(in_h.xreplace({x: self.x}))
        return (
            rf"\rho({name}) = -\frac{{1}}{{\pi}} \operatorname{{Im}} \sum_k "
            rf"\frac{{p_k}}{{{name} - k (1 + h)}}, \quad "
            rf"\operatorname{{Im}} h < 0, \quad {equation} = 0"
        )
