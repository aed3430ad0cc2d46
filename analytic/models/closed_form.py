"""The solution in radicals, as a user holds it."""

from dataclasses import dataclass
from typing import Any

import sympy
from sympy import Basic, Expr
from sympy.logic.boolalg import Boolean

from analytic import symbols
from analytic.core.arguments import require_variable
from analytic.core.caching import cached_property
from analytic.core.lock import guarded
from analytic.core.named import Named
from analytic.core.storing import HoldsFormulas, migrated
from analytic.degrees import Degrees
from analytic.degrees.measure import Measures
from analytic.errors import NoClosedForm
from analytic.models.measures import adjacency
from analytic.symbolic.closed_forms.real_formulas import written_out
from analytic.symbolic.closed_forms.solution import MOST_POLES, Solution
from analytic.symbolic.solvers import solver_of
from analytic.typesetting.notation import rho


@dataclass(frozen=True)
class ClosedForm(HoldsFormulas):
    """`roots`, `h` and `density` of the approximation, each worked out when first asked for.

    `model.closed_form()` makes one. Symbolic weights are taken to be probabilities, and symbolic
    degrees to be valid ones. A value that removes a root, as a weight of 0 or a degree of 0 or 1
    can, belongs in the model's `subs`. The formulas are exact, but radicals lose digits in floats.

    Under `lambdify`, `h` needs mpmath for a share of 1e-20 or less. The density turns integers into
    floats there, so that NumPy cannot overflow. With `cse=True`, or in a formula built from its
    parts, give floats for the parameters yourself.

    >>> from analytic import ChungLu
    >>> ChungLu(1).closed_form().density
    Piecewise((sqrt(4 - x**2)/(2*pi), x**2 < 4), (0, True))
    """

    degrees: Degrees
    shift: int | None
    #: Without them, those of the adjacency matrix for `shift`.
    measures: Measures = None  # type: ignore[assignment]
    #: The variable of `density`.
    x: sympy.Symbol = symbols.x
    #: The variable of `h`.
    z: sympy.Symbol = symbols.z

    def __post_init__(self) -> None:
        if self.measures is None:
            vars(self)["measures"] = adjacency(self.degrees, self.shift)
        require_variable("x", self.x, self._parameters, real=True)
        require_variable("z", self.z, self._parameters, real=False)
        remedy = "use density(x, digits=N), bands() and band_edge(), which all work"
        if not self.measures.finite:
            raise NoClosedForm(
                f"{self.degrees} has infinite support, so its equation is no polynomial",
                "use equation() and density(x, digits=N), or cut it down with "
                "degrees.truncate(kmax)",
            )
        if self.m > MOST_POLES:
            raise NoClosedForm(
                f"the polynomial has degree {self.m + 1}, and radicals solve only degrees up to "
                f"{MOST_POLES + 1} in general",
                remedy,
            )

    def __setstate__(self, state: dict[str, Any]) -> None:
        """The formulas are derived afresh, whatever a released pickle holds of them."""
        given = {n: migrated(state[n]) for n in self.__dataclass_fields__ if n in state}
        ClosedForm.__init__(self, **given)

    @property
    def _parameters(self) -> frozenset[sympy.Symbol]:
        return self.degrees.free_symbols | self.measures.p.degrees.free_symbols

    @cached_property
    @guarded
    def _solution(self) -> Solution:
        kind = solver_of(self.measures).solution
        return kind(self.measures, self._parameters, self.x, self.z)

    @property
    def m(self) -> int:
        """The number of distinct excess degrees above 0. The polynomial has degree $m + 1$."""
        return self._solution.m

    @cached_property
    @guarded
    def named_roots(self) -> Named:
        """The roots through named quantities: $1/h$, or $1 + h$ for the combinatorial Laplacian."""
        return self._solution.named_roots()

    @cached_property
    @guarded
    def roots(self) -> list[Expr]:
        """All $m + 1$ roots $h(z)$. As in any textbook formula, a few isolated $z$ give 0/0."""
        return [self._solution.message(root) for root in written_out(self.named_roots)]

    @cached_property
    @guarded
    def h(self) -> Expr:
        """The physical root of Eq. (19), for every $z$ above the real axis.

        `diff` gives derivatives of any order, in z and in the parameters, from the polynomial.
        """
        return self._solution.physical()

    @cached_property
    @guarded
    def named_density(self) -> Named:
        """`density` through named quantities, as `derive` prints it. This is the one to read."""
        return self._solution.named_density()

    @cached_property
    @guarded
    def density(self) -> Expr:
        """The continuous part of the spectrum at real x, in real radicals; 0 off the bands.

        It is `inside` where `condition` holds. `diff` and `lambdify` work on it. For $m = 1$ so do
        SymPy's `limit` and `series`; beyond that they and `Integral` name the method to use.
        """
        return self._solution.density()

    @property
    def inside(self) -> Expr:
        """The density inside the bands. Elsewhere this formula means nothing.

        >>> from analytic import ChungLu
        >>> ChungLu(1).closed_form().inside
        sqrt(4 - x**2)/(2*pi)
        """
        return self.density.args[0].expr if self.density.is_Piecewise else self.density

    @property
    def condition(self) -> Boolean:
        """The inequality in x that holds just inside the bands; false if there are none.

        >>> from analytic import ChungLu
        >>> ChungLu(1).closed_form().condition
        x**2 < 4
        """
        return self.density.args[0].cond if self.density.is_Piecewise else sympy.false

    def __repr__(self) -> str:
        kind = ("linear", "quadratic", "cubic", "quartic")[self.m]
        return f"<ClosedForm of a {kind} for degrees {self.degrees}: .roots, .h, .density>"

    def _latex_rows_(self) -> list[Basic]:
        density, *names = self.named_density._latex_rows_()
        return [sympy.Eq(rho(self.x), density, evaluate=False), *names]

    def _repr_latex_(self) -> str:
        if self.m < 2:
            return rf"$\rho({sympy.latex(self.x)}) = {sympy.latex(self.density)}$"
        return rf"$\displaystyle {self._solution.outline()}$"
