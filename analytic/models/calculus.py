"""The methods of a model that carry its exact results further."""

from typing import Any

import sympy
from sympy import Expr, S

from analytic import limits, symbols
from analytic.core import exact
from analytic.core.named import Names
from analytic.errors import InvalidInput, shown
from analytic.models.exact_results import ExactResults
from analytic.symbolic import atoms, cauchy_polynomial, critical_values, laplacian_series, series
from analytic.symbolic.expansion import converging

_SIDES = {"edge": 1, "lowest_edge": -1}


class Calculus(ExactResults):
    """Series, cumulants, atoms and critical parameters, all exact."""

    def _moments(self, count: int) -> list[Expr]:
        """The first moments from order 0, which must be finite. The dearest is refused first."""
        found = [self.moment(r) for r in reversed(range(count))][::-1]
        if S.Infinity in found:
            raise InvalidInput(
                f"moment {found.index(S.Infinity)} of the spectrum of {self.degrees} is infinite; "
                "ask for a lower order, or use degrees.truncate(kmax)"
            )
        return found

    @exact.guarded
    def series(self, at: Any, order: Any) -> Expr:
        """A series of the approximation, with exact coefficients and an O() term.

        at: 0 for the density in powers of x, without any atom there. "edge" or "lowest_edge" for
            the density inside the band, in half powers of the distance from that edge. `oo` for
            the Cauchy transform G in powers of 1/z. The middle of the normalised Laplacian is 1.
        order: as in SymPy, the power in the O() term.

        The density needs a table of degrees, of any length. With symbols a series is the generic
        one. Where an atom lies on the edge, as for the degree 2, it starts at the power -1/2, so
        put such values in before you expand. The plain Laplacian refuses that case.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel(3).series(0, 4)
        sqrt(2)/(3*pi) + 7*sqrt(2)*x**2/(432*pi) + O(x**4)
        >>> ConfigurationModel(3).series(sympy.oo, 7)
        15/z**5 + 3/z**3 + 1/z + O(z**(-7), (z, oo))
        """
        order = exact.whole(order, "the order of the series", 1, limits.SERIES_ORDER)
        measures = self._measures
        place = _place(at)
        if place is S.Infinity:
            return series.at_infinity(self._moments(order)[:-1])
        at_edge = laplacian_series.at_edge if measures.laplacian else series.at_edge
        if place in _SIDES:
            return at_edge(measures, _SIDES[place], order)
        if place == measures.centre and not measures.laplacian:
            return series.at_centre(measures, order)
        if place == 0 and measures.finite:  # Either Laplacian starts here.
            if (lowest := self.lowest_edge()).is_positive or not self.excess().keys() - {0}:
                return series.order_at(S.Zero, order)
            if lowest == 0:
                return at_edge(measures, -1, order)
        centre = "" if measures.laplacian else f"{measures.centre}, "
        raise InvalidInput(
            f'at is {shown(at)}; give {centre}"edge", "lowest_edge" or oo, or use diff on '
            "closed_form().density"
        )

    @exact.guarded
    def cauchy_polynomial(self) -> sympy.Poly:
        """The polynomial in G and z that the approximation's Cauchy transform, Eq. (31), solves.

        It has degree m + 1 and no common factor. G is `analytic.symbols.G`, unless a parameter has
        that name: then it is `Gprime`. Either way it is the `.gen` of the result.

        >>> from analytic import ChungLu
        >>> ChungLu(sympy.Symbol("c")).cauchy_polynomial().as_expr()
        G**2*c - G*z + 1
        """
        transform = Names(self.degrees.free_symbols)(symbols.G.name, symbols.G)
        return cauchy_polynomial.cauchy_polynomial(self._measures, transform)

    @exact.guarded
    def free_cumulant(self, r: Any) -> Expr:
        """The r-th free cumulant of the approximate spectrum, for r >= 1.

        It is the coefficient of G**(r - 1) in the R-transform z(G) - 1/G. It is `oo` if the r-th
        moment is the first to diverge, and beyond that it is refused.

        >>> from analytic import ConfigurationModel
        >>> [ConfigurationModel(sympy.Symbol("c")).free_cumulant(r) for r in (2, 4, 6)]
        [c, -c, 2*c]
        """
        r = exact.whole(r, "the order of the cumulant", 1, limits.SERIES_ORDER)
        last, lower = self.moment(r), self._moments(r)
        if last is S.Infinity:
            return last
        moments = [*lower, last]
        found = series.free_cumulant(list(map(converging, moments)))
        if not (tails := [moment for moment in moments if converging(moment) != moment]):
            return found
        # With a symbolic exponent: where a lower moment diverges, there is no cumulant.
        conditions = [S.true, *(tail.args[0].cond for tail in tails)]
        diverging = [(S.Infinity, conditions[-2])] if tails[-1] is last else []
        return sympy.Piecewise((found, conditions[-1]), *diverging, (S.NaN, True))

    @exact.guarded
    def exact_atoms(self) -> list[tuple[Expr, Expr]]:
        """Every atom of the approximation as an exact (position, mass), ascending for numbers.

        These are not the atoms of a graph, whose mass at 0 is `Ensemble(model).nullity()`.

        With symbols, a mass is a `Piecewise` that is 0 where the atom does not exist, and the
        position then means nothing. Symbolic degrees are taken to differ, and weights to be
        above 0.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel("1:0.9,10:0.1").exact_atoms()
        [(-sqrt(589)/38, 1827/4960), (sqrt(589)/38, 1827/4960)]
        """
        return atoms.atoms(self._measures)

    @exact.guarded
    def critical_values(self, p: Any) -> list[Expr]:
        """The exact values of the parameter p at which the number of bands or atoms changes.

        They ascend, and lie strictly inside the range in which the degrees and weights are valid.
        A degree counts as a real number. With other symbols left, for m <= 2, they are formulas,
        and each counts where it falls in that range. The changes are those of the approximation.

        >>> from analytic import ConfigurationModel
        >>> p = sympy.Symbol("p")
        >>> ConfigurationModel({3: 1 - p, 40: p}).critical_values(p)[-1]
        1003275/8026891
        """
        if not isinstance(p, sympy.Symbol) or p not in self.degrees.free_symbols:
            names = ", ".join(sorted(map(str, self.degrees.free_symbols)))
            remedy = f"give its own symbol {names}" if names else "give it a symbolic weight"
            raise InvalidInput(f"{shown(p)} is no parameter of the model; {remedy}")
        if self._measures.laplacian:
            raise InvalidInput(
                "critical values rest on z**2 = W(u), which the plain Laplacian does not obey; "
                "count bands() and atoms() at some values of the parameter"
            )
        return critical_values.critical_values(self._measures, p)


def _place(at: Any) -> Any:
    """A name in _SIDES, `oo` or an exact number, or else None."""
    if isinstance(at, str) and at in _SIDES:
        return at
    if isinstance(at, (str, float, sympy.Expr)) and at in ("oo", float("inf"), S.Infinity):
        return S.Infinity
    try:
        return exact.real(at, "at")
    except InvalidInput:
        return None
