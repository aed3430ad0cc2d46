"""The questions that two measures answer, for a model and for its local spectra alike."""

from typing import ClassVar

import sympy
from sympy import Expr

from analytic import limits, symbols
from analytic.core import exact
from analytic.core.aliases import Points, Values
from analytic.core.caching import cached_property
from analytic.core.lock import guarded
from analytic.degrees import Degrees
from analytic.degrees.measure import Measures
from analytic.models import support, values
from analytic.models.base import SolvedSpectrum
from analytic.models.closed_form import ClosedForm
from analytic.models.spectral_measures import OfEquation
from analytic.numeric import solvers as numeric
from analytic.symbolic import solvers as symbolic
from analytic.symbolic.moments import paper_moments
from analytic.symbolic.polynomials import cauchy_polynomial
from analytic.symbolic.support import atoms


class EquationSpectrum(SolvedSpectrum):
    """A spectrum that the paper's equation gives. A subclass says what its two measures are."""

    sharp = True
    shift: ClassVar[int | None] = None

    @property
    def degrees(self) -> Degrees:
        raise NotImplementedError

    @cached_property
    def _measures(self) -> Measures:
        raise NotImplementedError

    def _require_numbers(self, purpose: str) -> None:
        """Refuse symbolic parameters."""
        self.degrees.require_numbers(purpose)

    def _numeric_on(self, degrees: Degrees) -> numeric.Solver:
        """The solver for the same model on other degrees."""
        raise NotImplementedError

    @property
    def bounded(self) -> bool:
        """Whether there is a largest degree, and so a last band."""
        return self.degrees.bounded

    @cached_property
    def _symbolic(self) -> symbolic.Solver:
        return symbolic.solver_of(self._measures)

    @cached_property
    def _numeric(self) -> numeric.Solver:
        self._require_numbers("a numeric method")
        return numeric.solver_of(self._measures)

    @cached_property
    def _measure(self) -> OfEquation:
        def truncated(kmax: int) -> numeric.Solver:
            return self._numeric_on(self.degrees.truncate(kmax))

        return OfEquation(self._numeric, self.operator, self.moment, truncated)

    def _digits(self, digits: int, of_mean: bool = False) -> int:
        self._numeric.problem.require_digits(digits := exact.digit_count(digits))
        if of_mean and not self.degrees.is_finite:
            most = limits.DIGITS_EXPECT_INFINITE_SUPPORT
            limits.require_at_most(digits, most, "digits for expect with these degrees")
        return digits

    def _check_zeros(self, x: Points) -> None:
        if not self._measures.bounded and self._measures.q.degrees.law.discrete:
            values.warn_of_comb(self._measures, x)

    @guarded
    def cauchy_polynomial(self) -> sympy.Poly:
        """The polynomial in $G$ and $z$ that the approximation's Cauchy transform solves.

        It needs finite support, and has degree $m + 1$ and no common factor. $G$ is
        `analytic.symbols.G`, unless a parameter has that name: then it is `Gprime`. Either way it
        is the `.gen` of the result.

        >>> from analytic import ChungLu
        >>> ChungLu(sympy.Symbol("c")).cauchy_polynomial().as_expr()
        G**2*c - G*z + 1
        """
        parameters = self.degrees.free_symbols | self._measures.p.degrees.free_symbols
        transform = cauchy_polynomial.transform_symbol(parameters)
        return cauchy_polynomial.cauchy_polynomial(self._measures, transform)

    def closed_form(
        self, x: sympy.Symbol | None = None, z: sympy.Symbol | None = None
    ) -> ClosedForm:
        r"""The solution in radicals for $m \le 3$, as a `.ClosedForm`.

        One degree gives the density of Kesten and McKay, Eq. (27), and two the cubic of Eq. (28).

        x, z: your own symbols for the variables of its `density` and its `h`. Without them you get
            the plain `Symbol("x")` and `Symbol("z")`.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel(sympy.Symbol("c")).closed_form().inside
        c*sqrt(4*c - x**2 - 4)/(2*pi*(c**2 - x**2))
        """
        x, z = symbols.x if x is None else x, symbols.z if z is None else z
        return ClosedForm(self.degrees, self.shift, self._measures, x, z)

    @guarded
    def exact_atoms(self) -> list[tuple[Expr, Expr]]:
        """Every atom of the approximation as an exact (position, mass), ascending for numbers.

        These are not the atoms of a graph, whose mass at 0 is `Ensemble(model).nullity()`.

        With symbols, a mass is a `Piecewise` that is 0 where the atom does not exist, and the
        position then means nothing. Symbolic degrees are taken to differ, and weights to be
        above 0. The combinatorial Laplacian needs finite support, and few degrees: see
        `limits.EXACT_ATOM_DEGREES`.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel("1:0.9,10:0.1").exact_atoms()
        [(-sqrt(589)/38, 1827/4960), (sqrt(589)/38, 1827/4960)]
        """
        return atoms.atoms(self._measures)

    @guarded
    def moment(self, r: int) -> Expr:
        """The exact r-th moment of the approximate spectrum, atoms included; `oo` if it diverges.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel("2,3").moment(8)
        13783/50
        """
        r = exact.whole(r, "the order of the moment", 0, limits.MOMENT_ORDER)
        return paper_moments.moment(self._measures, r)

    def bands(self, digits: int | None = None) -> list[tuple[Values, Values]]:
        """Every band of the approximation as (left, right), ascending over the whole real line.

        The edges are right to rounding, or to `digits`. The gaps belong to the approximation:
        unless the graph is regular, the true ensemble has eigenvalues in them and beyond the edges.
        In the gap that degree 1 opens around 0 it even has an atom, `Ensemble(model).nullity()`.
        The degrees need a largest value.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel("1,2,3").bands()
        [(-2.509717335668..., -0.103537296677...), (0.103537296677..., 2.509717335668...)]
        """
        return support.bands(self._numeric, digits)

    def atoms(self, digits: int | None = None) -> list[tuple[Values, Values]]:
        """Every atom of the approximation as (position, mass), ascending, right to `digits`.

        These are not the atoms of a graph. For the degrees below, a graph has nothing at 0.639,
        but 0.21 of its eigenvalues at each of -1 and 1, and a share at 0 that
        `Ensemble(model).nullity()` gives exactly.

        With unbounded degrees, the combinatorial Laplacian has an atom for each rare degree. Those
        too light to show at these digits are then left out, with a warning.

        >>> from analytic import ConfigurationModel, Ensemble
        >>> model = ConfigurationModel("1:0.9,10:0.1")
        >>> [(round(x, 3), round(mass, 3)) for x, mass in model.atoms()]
        [(-0.639, 0.368), (0.639, 0.368)]
        >>> round(float(Ensemble(model).nullity()), 3)
        0.374
        """
        return support.atoms(self._numeric, self._numeric_on, digits)
