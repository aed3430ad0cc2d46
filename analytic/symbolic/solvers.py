"""The exact results that the combinatorial Laplacian reaches without the paper's equation."""

from dataclasses import dataclass
from typing import ClassVar, NoReturn

import sympy
from sympy import Expr, Poly, S

from analytic.degrees.measure import Measures
from analytic.errors import InvalidInput
from analytic.symbolic import edges, equation, laplacian_edges, laplacian_series, series
from analytic.symbolic.closed_forms.laplacian_solution import LaplacianSolution
from analytic.symbolic.closed_forms.solution import EvenSolution, Solution
from analytic.symbolic.equation import mass, mean_resolvent, mu, weights
from analytic.symbolic.support import bands, bounds, critical_values
from analytic.symbols import h, z


@dataclass(frozen=True)
class Solver:
    """The paper's equation, whose spectrum is even about the centre of the measures."""

    measures: Measures
    solution: ClassVar[type[Solution]] = EvenSolution

    def equation(self) -> sympy.Eq:
        """Eq. (30)."""
        return sympy.Eq((z - self.measures.centre) ** 2 * h, mu(self.measures.q), evaluate=False)

    def polynomial(self) -> Poly:
        """The same without denominators, which is Eq. (28) for two degrees."""
        return equation.polynomial(weights(self.measures.q, "polynomial()"), self.measures.centre)

    def generating_function(self) -> Expr:
        """mu_p of Eq. (29)."""
        return mu(self.measures.p)

    def cauchy_formula(self) -> Expr:
        """Eq. (31), and the atom of any isolated nodes."""
        isolated = self.measures.isolated_mass
        rest = self.generating_function() / (z - self.measures.centre)
        return (1 - isolated) * rest + isolated / z

    def outer_edge(self, side: int) -> Expr | None:
        """The top (1) or the bottom (-1) edge, or None if only the numeric side can find it."""
        q = self.measures.q
        if not q.degrees.is_finite:
            return side * S.Infinity if q.top is S.Infinity else None
        width = edges.band_edge(weights(q), mass(q))
        return self.measures.centre + side * width if width != 0 else S.Zero

    def edges(self) -> list[Expr]:
        """Both ends of each band, ascending."""
        q = self.measures.q
        about_zero = bands.even_edges(weights(q, "exact_bands()"), mass(q))
        return [self.measures.centre + edge for edge in about_zero]

    def edge_polynomial(self) -> Poly:
        """Where the line of Eq. (32) is a tangent."""
        q = weights(self.measures.q, "edge_polynomial()")
        return edges.edge_polynomial(q, self.measures.centre)

    def edge_bounds(self, method: str) -> tuple[Expr, Expr]:
        """Eqs. (33) to (37), and bounds from moments."""
        return bounds.edge_bounds(self.measures, method)

    def series_at_edge(self, side: int, order: int) -> Expr:
        """The density just inside an outer edge."""
        return series.at_edge(self.measures, side, order)

    def critical_values(self, parameter: sympy.Symbol) -> list[Expr]:
        """Where bands or atoms change in number."""
        return critical_values.critical_values(self.measures, parameter)


class Laplacian(Solver):
    """Each node has its degree on the diagonal, and the spectrum lies on x >= 0."""

    solution = LaplacianSolution

    def equation(self) -> sympy.Eq:
        return sympy.Eq(h, mean_resolvent(self.measures.q, z - 1), evaluate=False)

    def polynomial(self) -> Poly:
        return equation.laplacian_polynomial(weights(self.measures.q, "polynomial()"))

    def generating_function(self) -> NoReturn:
        raise InvalidInput(
            "the transform of the Laplacian is no function of h alone", "use cauchy_formula()"
        )

    def cauchy_formula(self) -> Expr:
        return mean_resolvent(self.measures.p, z)

    def outer_edge(self, side: int) -> Expr | None:
        if self.measures.q.degrees.is_finite:
            return laplacian_edges.LaplacianEdge.of(weights(self.measures.q), side)
        return super().outer_edge(side) if side > 0 else None

    def edges(self) -> list[Expr]:
        return bands.laplacian_ends(weights(self.measures.q, "exact_bands()"))

    def edge_polynomial(self) -> Poly:
        return laplacian_edges.edge_polynomial(weights(self.measures.q, "edge_polynomial()"))

    def edge_bounds(self, method: str) -> NoReturn:
        raise InvalidInput(
            "the bounds rest on z**2 = W(u), which the combinatorial Laplacian does not obey",
            "use band_edge() and lowest_edge(), which are exact",
        )

    def series_at_edge(self, side: int, order: int) -> Expr:
        return laplacian_series.at_edge(self.measures, side, order)

    def critical_values(self, parameter: sympy.Symbol) -> NoReturn:
        raise InvalidInput(
            "critical values rest on z**2 = W(u), which the combinatorial Laplacian does not obey",
            "count bands() and atoms() at some values of the parameter",
        )


def solver_of(measures: Measures) -> Solver:
    """The exact solver for two measures."""
    return (Solver if measures.even else Laplacian)(measures)
