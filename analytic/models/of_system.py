"""The questions that a system answers, for a structured model and for its local spectra alike."""

from collections.abc import Callable
from functools import lru_cache, partial

import sympy

from analytic import limits, symbols
from analytic.core import arguments, exact
from analytic.core.aliases import Values
from analytic.core.caching import cached_property
from analytic.core.lock import guarded
from analytic.core.precision import DOUBLE_DIGITS, bits_for
from analytic.errors import InvalidInput
from analytic.models import support
from analytic.models.base import SolvedSpectrum
from analytic.models.spectral_measures import OfSystem, OfTruncatedSystem
from analytic.numeric.systems.extent import outer_end
from analytic.numeric.systems.solver import SystemSolver
from analytic.numeric.systems.support import Support
from analytic.structure import Structure
from analytic.structure.system import System
from analytic.structure.truncation import require_finite, truncated
from analytic.symbolic import systems


class SystemSpectrum(SolvedSpectrum):
    """A spectrum that the equations of a structure give. A subclass sets that structure."""

    most_points = 2001
    _structure: Structure

    @property
    def bounded(self) -> bool:
        """Whether every count has a largest value."""
        return self._structure.finite

    @cached_property
    @guarded
    def _system(self) -> System:
        require_finite(self._structure, "an exact result")
        return System.of(self._structure, self.operator)

    @cached_property
    @guarded
    def _numeric(self) -> SystemSolver:
        self._structure.require_numbers("a numeric method")
        return SystemSolver(
            self._system if self.bounded else System.of(truncated(self._structure), self.operator)
        )

    def _digits(self, digits: int, of_mean: bool = False) -> int:
        require_finite(self._structure, "digits")
        return exact.digit_count(digits)

    @cached_property
    @guarded
    def _symbolic(self) -> systems.Solver:
        return systems.Solver(self._structure, self.operator, self._system)

    @guarded
    def moment(self, r: int) -> sympy.Expr:
        """The r-th moment, atoms included: the true one if `exact`, else the approximation's.

        >>> from analytic import StructuredModel
        >>> [StructuredModel.cliques({2: 1, 3: 1}).moment(r) for r in range(7)]
        [1, 0, 3, 2, 15, 20, 89]
        """
        r = exact.whole(r, "the order of the moment", 0, limits.MOMENT_ORDER)
        return systems.moment(self._symbolic.system, self.operator.centre, r)

    @guarded
    def cauchy_polynomial(self) -> sympy.Poly:
        """The irreducible polynomial in $G$ and $z$ that the Cauchy transform solves.

        That is the transform of the true spectrum if `exact`, else of the approximation. $G$ is the
        `.gen` of the result: `analytic.symbols.G`, or `Gprime` if a parameter has that name.
        Irrational numbers count as symbols, and at special values of these the result may factor.
        A large system is refused within seconds.

        >>> from analytic import StructuredModel
        >>> StructuredModel.disordered(4, weights={1: 1, 2: 1}).cauchy_polynomial().as_expr()
        G**2*(z**2 - 40) + 2*G*z - 3
        """
        return self._symbolic.curve.poly()

    @guarded
    def exact_atoms(self) -> list[tuple[sympy.Expr, sympy.Expr]]:
        """Each atom as (position, mass): the true ones if `exact`, else the approximation's.

        They ascend for numbers. Symbols and irrational numbers need a polynomial of degree 1 or 2
        in $G$. Symbolic counts are taken to be 1 or more, shares above 0, and weights other than 0.
        A mass is then 0 where there is no atom, and masses add up where two positions meet.

        >>> from analytic import StructuredModel
        >>> StructuredModel.cliques({2: 1, 3: 1}).exact_atoms()
        [(-2, 1/6), (0, 1/6)]
        """
        return self._symbolic.support.atoms()

    @guarded
    def closed_form(self, x: sympy.Symbol | None = None) -> systems.ClosedDensity:
        """The `.density` as a real formula: the true one if `exact`, else the approximation's.

        It returns a `.ClosedDensity`. It needs a `cauchy_polynomial` of degree 2 in $G$ or, for
        rational numbers, 3 or 4. Symbols are taken as in `exact_atoms`.

        Bands are open: the formula gives 0 at an edge, where two bands touch, and at a point where
        the density diverges. Its long polynomials are kept whole, so that `lambdify` loses no
        digits; `doit()` writes them out.

        x: your own symbol for the variable, in place of `analytic.symbols.x`.

        >>> from analytic import StructuredModel
        >>> StructuredModel.cliques({2: 3}).closed_form().condition
        8 - x**2 > 0
        """
        x = symbols.x if x is None else x
        arguments.require_variable("x", x, self._structure.free_symbols, real=True)
        return systems.ClosedDensity(self._symbolic.density(x), x, self._symbolic.curve.degree)

    @cached_property
    def _supports(self) -> Callable[[int, bool], Support]:
        if not self.bounded:
            raise InvalidInput(
                "counts without a largest value, as Poisson ones, may give bands and atoms without "
                "end",
                "use density or cdf, or give counts that end, as Degrees.truncate makes them",
            )
        return lru_cache(maxsize=4)(partial(Support, self._numeric))

    def _support(self, digits: int | None = None, isolated: bool = False) -> Support:
        wanted = DOUBLE_DIGITS if digits is None else exact.digit_count(digits)
        return self._supports(bits_for(max(wanted, DOUBLE_DIGITS)), isolated)

    @cached_property
    def _measure(self) -> OfSystem:
        kind, solver = OfSystem if self.bounded else OfTruncatedSystem, self._numeric
        return kind(
            solver,
            self.operator,
            self.moment,
            self.extent(),
            lambda bits: self._supports(bits, False),
        )

    def bands(self, digits: int | None = None) -> list[tuple[Values, Values]]:
        """Every band as (left, right), ascending: true ones if `exact`, else the approximation's.

        The edges are right to rounding, or to `digits`. Bands that touch are one band. The masses
        of the bands and atoms add up to 1 within 1e-10, or else `NotConverged` is raised.

        The search does not rest on mass, and finds far lighter bands too, but it is no proof.
        Points closer than 1e-22 of the size of the spectrum may count as one, so a gap that narrow
        can be missed, and a band that narrow can pass for an atom. More `digits` look closer.

        >>> from analytic import StructuredModel
        >>> StructuredModel.bipartite(2, 5).bands()
        [(-3.0, -1.0), (1.0, 3.0)]
        """
        return support.pairs(self._support(digits).bands, digits)

    def atoms(self, digits: int | None = None) -> list[tuple[Values, Values]]:
        """Every atom as (position, mass), ascending, right to rounding or to `digits`.

        They are the graph's if `exact`, and else the approximation's. `bands` describes the checks.

        >>> from analytic import StructuredModel
        >>> StructuredModel.bipartite(3, 5).atoms()
        [(0.0, 0.25)]
        """
        return support.pairs(self._support(digits).atoms, digits)

    @cached_property
    def _extent(self) -> tuple[float, float]:
        return outer_end(self._numeric, -1), outer_end(self._numeric, 1)

    def extent(self) -> tuple[float, float]:
        return self._extent
