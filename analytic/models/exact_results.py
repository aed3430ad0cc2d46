"""The methods of a model that return SymPy objects."""

from typing import Any

import sympy
from sympy import Expr, S

from analytic import limits, symbols
from analytic.core import exact
from analytic.errors import InvalidInput
from analytic.models.base import Definition
from analytic.models.closed_form import ClosedForm
from analytic.models.edges import EdgeBounds, NumericEdge
from analytic.symbolic import bounds, edges, equation, laplacian_edges, paper_moments, tree_moments


class ExactResults(Definition):
    """Exact results of the degree-based approximation. Parameters may be symbols."""

    @exact.guarded
    def excess(self) -> dict[Expr, Expr]:
        """The excess distribution {k: q_k} of Eq. (18), for finite support, whatever the matrix.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel("5,10").excess()
        {4: 1/3, 9: 2/3}
        """
        return equation.weights(self.with_matrix("adjacency")._measures.q, "excess()")

    @exact.guarded
    def equation(self) -> sympy.Eq:
        """The equation for the mean message h, with special functions for infinite support.

        It is z**2 h = mu_q(h), Eq. (19), for the adjacency matrix. The normalised Laplacian has
        z - 1 for z, and other poles. For the Laplacian, h is the mean of 1/(z - 1 - k (1 + h)).

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel(3).equation()
        Eq(h*z**2, 1/(1 - 2*h))
        """
        return equation.equation(self._measures)

    @exact.guarded
    def generating_function(self) -> Expr:
        """mu_p(h) of Eq. (29), the mean over nodes of 1/(1 - k h). G is mu_p(h)/z, Eq. (31).

        For the normalised Laplacian it is 1/(1 - h). `cauchy_formula` gives G for every matrix.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel(3).generating_function()
        1/(1 - 3*h)
        """
        if self._measures.laplacian:
            raise InvalidInput(
                "the transform of the Laplacian is no function of h alone; use cauchy_formula()"
            )
        return equation.mu(self._measures.p)

    @exact.guarded
    def cauchy_formula(self) -> Expr:
        """The Cauchy transform G as an expression in z and the message h, as in Eq. (22).

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel(3, matrix="laplacian").cauchy_formula()
        1/(-3*h + z - 3)
        """
        measures, z = self._measures, symbols.z
        if measures.laplacian:
            return equation.mean_resolvent(measures.p, z)
        rest = self.generating_function() / (z - measures.centre)
        return (1 - measures.apart) * rest + measures.apart / z

    @exact.guarded
    def polynomial(self) -> sympy.Poly:
        """`equation` as a polynomial in h, of degree m + 1 for m excess degrees above 0.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel(3).polynomial().as_expr()
        -2*h**2*z**2 + h*z**2 - 1
        """
        q = equation.weights(self._measures.q, "polynomial()")
        if self._measures.laplacian:
            return equation.laplacian_polynomial(q)
        return equation.polynomial(q, self._measures.centre)

    def closed_form(self, x: Any = None, z: Any = None) -> ClosedForm:
        """The solution in radicals for m <= 3: `.roots`, the physical `.h`, and `.density`.

        One degree gives the density of Kesten and McKay, Eq. (27), and two the cubic of Eq. (28).

        x, z: your own symbols for the variables of `.density` and of `.h`. Without them you get
            those of `analytic.symbols`, where x is real and so differs from a plain `Symbol("x")`.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel(sympy.Symbol("c")).closed_form().inside
        c*sqrt(4*c - x**2 - 4)/(2*pi*(c**2 - x**2))
        """
        x, z = symbols.x if x is None else x, symbols.z if z is None else z
        return ClosedForm(self.degrees, self.shift, self._measures, x, z)

    def _outer_edge(self, side: int) -> Expr:
        measures = self._measures
        if measures.q.degrees.is_finite:
            q = equation.weights(measures.q)
            if measures.laplacian:
                return laplacian_edges.outer_edge(q, side)
            width = edges.band_edge(q, equation.mass(measures.q))
            return measures.centre + side * width if width != 0 else S.Zero
        if measures.q.top is S.Infinity and not (measures.laplacian and side < 0):
            return side * S.Infinity
        self.degrees.require_numbers("an edge of a distribution without finite support")
        return NumericEdge(self.degrees, self, side)

    @exact.guarded
    def band_edge(self) -> Expr:
        """The exact top edge: `oo` if there is none, and 0 if there is no band.

        It is where a line touches mu_q in the picture of Eq. (32). The result is radicals, a
        `CRootOf`, or a function that `evalf` works out to any digits. This is an edge of the
        approximation. Unless the graph is regular, the true ensemble has tails beyond it, and an
        atom or the leading eigenvalue may lie above it.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel(3).band_edge(), ConfigurationModel("5,10").band_edge().evalf(8)
        (2*sqrt(2), 5.6089156)
        """
        return self._outer_edge(1)

    @exact.guarded
    def lowest_edge(self) -> Expr:
        """The exact bottom edge, in the same forms as `band_edge`.

        For either Laplacian it is the spectral gap of the approximation, unless an atom lies below.
        The gap of a graph is its second eigenvalue. That tends to this edge for regular graphs,
        but is set by rare sparse regions in others: it is smaller, falls to 0 as the graph grows
        if degrees 1 or 2 occur, and is 0 if the graph is not connected.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel(3, matrix="laplacian").lowest_edge()
        3 - 2*sqrt(2)
        """
        return self._outer_edge(-1)

    @exact.guarded
    def edge_polynomial(self) -> sympy.Poly:
        """A polynomial in z that vanishes at every edge. Its other roots are not edges.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel(3).edge_polynomial().as_expr()
        z**2 - 8
        """
        q = equation.weights(self._measures.q, "edge_polynomial()")
        if self._measures.laplacian:
            return laplacian_edges.edge_polynomial(q)
        return edges.edge_polynomial(q, self._measures.centre)

    @exact.guarded
    def edge_bounds(self, method: str = "best") -> EdgeBounds:
        """Exact (lower, upper) bounds on `band_edge()`, the edge of the approximation.

        method: "max_degree" is Eq. (33), "tangent" is Eqs. (36) and (37), "moments" uses three
            moments of q, and "best" takes the tighter on each side.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel("5,10").edge_bounds("tangent").lower
        sqrt(6) + 3
        """
        if self._measures.laplacian:
            raise InvalidInput(
                "the bounds rest on z**2 = W(u), which the plain Laplacian does not obey; "
                "use band_edge() and lowest_edge(), which are exact"
            )
        return EdgeBounds(bounds.edge_bounds(self._measures, method))

    @exact.guarded
    def moment(self, r: Any) -> Expr:
        """The exact r-th moment of the approximate spectrum, atoms included; `oo` if it diverges.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel("2,3").moment(8)
        13783/50
        """
        r = exact.whole(r, "the order of the moment", 0, limits.MOMENT_ORDER)
        return paper_moments.moment(self._measures, r)

    @exact.guarded
    def ensemble_moment(self, r: Any) -> Expr:
        """The exact r-th moment of the true spectrum: the limit of Tr M**r/n without outliers.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel("2,3").ensemble_moment(8)
        13813/50
        """
        r = exact.whole(r, "the order of the moment", 0, limits.ENSEMBLE_MOMENT_ORDER)
        return tree_moments.true_moment(self.degrees, self.poisson_edges, self.matrix, r)
