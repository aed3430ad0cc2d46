"""The two random-graph models. Each method checks its arguments and hands over to one backend."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
import sympy
from sympy import Expr, S

from analytic import limits, symbols
from analytic.core import arguments, exact, matrices
from analytic.core.long_numbers import showing
from analytic.core.precision import bits_for, to_mpmath, working
from analytic.degrees import Degrees
from analytic.degrees.continuous import Continuous
from analytic.errors import InvalidInput
from analytic.models import moments
from analytic.models.top_edge import ContinuousEdge, EdgeBounds
from analytic.numeric import bands, enclosure, evaluate
from analytic.numeric.transforms import Law, law_of
from analytic.symbolic import bounds, edges, equation, expansion, tree_moments
from analytic.symbolic.closed_form import ClosedForm

if TYPE_CHECKING:
    from analytic.numeric.cumulative import Table, Unbounded


class Model:
    """The degree-based approximation to the spectrum of a random graph of infinite size.

    Exact methods return SymPy objects. Numeric methods return floats and arrays or, with
    `digits=N`, mpmath numbers correct to N significant digits. Models are immutable and compare by
    value.
    """

    #: A node of degree k, reached along an edge, has excess degree k - shift.
    shift: ClassVar[int]
    title: ClassVar[str]

    def __init__(self, degrees: Any, matrix: str = matrices.ADJACENCY) -> None:
        self._degrees, self._matrix = Degrees(degrees), matrices.checked(matrix)
        if self.shift:
            self._degrees.require_whole()

    @property
    def degrees(self) -> Degrees:
        """The degree distribution."""
        return self._degrees

    @property
    def matrix(self) -> str:
        """The matrix whose spectrum this is."""
        return self._matrix

    def with_matrix(self, name: str) -> Self:
        """The same model for another matrix."""
        return type(self)(self.degrees, name)

    @property
    def poisson_edges(self) -> bool:
        """Whether a node has a Poisson number of edges about its degree, or exactly that many."""
        return not self.shift

    @property
    def bounded(self) -> bool:
        """Whether there is a largest degree, and so a last band."""
        return self.degrees.bounded

    def subs(self, values: Any) -> Self:
        """The same model with values in place of symbolic parameters."""
        return type(self)(self.degrees.subs(values), self.matrix)

    # Exact results

    def excess(self) -> dict[Expr, Expr]:
        """The excess distribution {k: q_k}."""
        return self._excess("excess()")

    def _excess(self, purpose: str) -> dict[Expr, Expr]:
        return equation.excess(self.degrees, self.shift, purpose)

    def equation(self) -> sympy.Eq:
        """z**2 h = mu_q(h), for the mean message h."""
        right = equation.mu_q(self.degrees, self.shift)
        return sympy.Eq(symbols.z**2 * symbols.h, right, evaluate=False)

    def generating_function(self) -> Expr:
        """mu_p(h), the mean over nodes of 1/(1 - k h). The Cauchy transform is mu_p(h)/z."""
        return equation.mu_p(self.degrees)

    def polynomial(self) -> sympy.Poly:
        """The equation as a polynomial in h, of degree m + 1 for m excess degrees above 0.

        >>> ConfigurationModel(3).polynomial().as_expr()
        -2*h**2*z**2 + h*z**2 - 1
        """
        return equation.polynomial(self._excess("polynomial()"))

    def closed_form(self) -> ClosedForm:
        """The solution in radicals for m <= 3: `.roots`, the physical `.h`, and `.density`.

        >>> ConfigurationModel(sympy.Symbol("c")).closed_form().density.args[0].expr
        c*sqrt(4*c - x**2 - 4)/(2*pi*(c**2 - x**2))
        """
        return ClosedForm(self.degrees, self.shift)

    def band_edge(self) -> Expr:
        """The exact top edge: `oo` for unbounded degrees, and 0 if there is no band.

        This is an edge of the approximation. The true ensemble has thin tails beyond it, and an
        atom or the leading eigenvalue may lie above it.
        """
        law = self.degrees.law
        if isinstance(law, Continuous) and law.top is not S.Infinity:
            self.degrees.require_numbers("band_edge() of a continuous distribution")
            return ContinuousEdge(self.degrees)
        return edges.band_edge(self.excess()) if self.degrees.is_finite else S.Infinity

    def edge_polynomial(self) -> sympy.Poly:
        """A polynomial in z that vanishes at every edge. Its other roots are not edges."""
        return edges.edge_polynomial(self._excess("edge_polynomial()"))

    def edge_bounds(self, method: str = "best") -> EdgeBounds:
        """Exact bounds on `band_edge()` by "max_degree", "tangent", "moments", or the "best"."""
        return EdgeBounds(bounds.edge_bounds(self.degrees, self.shift, method))

    def moment(self, r: Any) -> Expr:
        """The exact r-th moment of the approximate spectrum, atoms included."""
        r = exact.whole(r, "the order of the moment", 0, limits.MOMENT_ORDER)
        return expansion.even_moment(
            self.degrees, r, lambda found: moments.approximate_moment(found, self.shift)
        )

    def ensemble_moment(self, r: Any) -> Expr:
        """The exact r-th moment of the true spectrum, the limit of Tr A**r/n without outliers."""
        r = exact.whole(r, "the order of the moment", 0, limits.ENSEMBLE_MOMENT_ORDER)
        return tree_moments.true_moment(self.degrees, self.poisson_edges, self.matrix, r)

    # Numeric results

    @property
    def _law(self) -> Law:
        self.degrees.require_numbers("a numeric method")
        if self.matrix != matrices.ADJACENCY:
            raise InvalidInput(f"the {matrices.TITLES[self.matrix]} has no degree-based solver")
        return law_of(self.degrees, self.shift)

    def _complex(self, kind: evaluate.Kind, z: Any, digits: Any) -> Any:
        if digits is None:
            array = arguments.complex_array(z)
            return arguments.shaped(
                evaluate.with_floats(self._law, kind, array.ravel()), array.shape
            )
        digits = exact.digit_count(digits)
        points, shape = arguments.exact_values(z, "z", arguments.exact_point)
        if self.degrees.is_finite:  # Near an edge, h moves as the square root of the distance.
            points = [(x if y else self._off_the_edge(x, 2 * digits + 100), y) for x, y in points]
        return arguments.shaped(evaluate.with_digits(self._law, kind, points, digits), shape)

    def message(self, z: Any, digits: Any = None) -> Any:
        """The physical root h(z). On the real axis it is the limit from above."""
        return self._complex("message", z, digits)

    def cauchy_transform(self, z: Any, digits: Any = None) -> Any:
        """G(z), the integral of rho(x)/(z - x). On the real axis it is the limit from above."""
        return self._complex("cauchy_transform", z, digits)

    def density(self, x: Any, eps: Any = 0, digits: Any = None) -> Any:
        """The continuous part of the spectrum or, for eps > 0, all of it broadened by eps.

        >>> ConfigurationModel("5,10").density([0, 1, 6]).round(8)
        array([0.12034521, 0.11902631, 0.        ])
        """
        if digits is None:
            array = arguments.real_array(x)
            z = array.ravel() + 1j * arguments.float_broadening(eps)
            return arguments.shaped(evaluate.with_floats(self._law, "density", z), array.shape)
        digits, eps = exact.digit_count(digits), arguments.broadening(eps)
        values, shape = arguments.exact_values(x, "x")
        points = [(self._off_the_edge(value) if eps == 0 else value, eps) for value in values]
        return arguments.shaped(evaluate.with_digits(self._law, "density", points, digits), shape)

    def _off_the_edge(self, x: Expr, digits: int = 15) -> Expr:
        """No precision tells an irrational top edge from its neighbours, so step just outside."""
        if x.is_Rational or not self.bounded or (x**2).expand().is_Rational:
            return x
        edge = self.band_edge()
        if edge not in (x, -x):
            return x
        return exact.approximate(x, digits + 5) * (1 + sympy.Rational(1, 10**digits))

    def enclose_density(self, x: Any, eps: Any = 0, digits: Any = 30) -> tuple[Any, Any]:
        """(low, high), proved in ball arithmetic to hold the density of the physical root."""
        self.degrees.weights("enclose_density()")
        x, eps, digits = exact.real(x, "x"), arguments.broadening(eps), exact.digit_count(digits)
        point = self._off_the_edge(x) if eps == 0 else x, eps
        low, high = enclosure.enclose_density(self._law, point, digits)
        return showing(low, digits + 8), showing(high, digits + 8)

    def _bits(self, digits: Any) -> int:
        digits = 17 if digits is None else exact.digit_count(digits)
        self._law.require_digits(digits)
        return bits_for(digits)

    def _require_bounded(self, purpose: str) -> None:
        if not self.bounded:
            raise InvalidInput(
                f"{purpose} needs finite support, but {self.degrees} has no largest degree and no "
                "last band; use degrees.truncate(kmax)"
            )

    def bands(self, digits: Any = None) -> list[tuple[Any, Any]]:
        """Every band as (left, right), ascending over the whole real line.

        >>> ConfigurationModel("1,2,3").bands()
        [(-2.509717335668..., -0.103537296677...), (0.103537296677..., 2.509717335668...)]
        """
        self._require_bounded("bands()")
        half = bands.bands(self._law, self._bits(digits))
        ends = [end for band in half for end in band if end]
        ends = [_result(end, digits, -1) for end in ends[::-1]] + [
            _result(end, digits) for end in ends
        ]
        return list(zip(ends[::2], ends[1::2], strict=True))

    def atoms(self, digits: Any = None) -> list[tuple[Any, Any]]:
        """Every atom as (position, mass), ascending over the whole real line."""
        half = bands.atoms(self._law, self._bits(digits) + 64)
        signed = [(-1, atom) for atom in half[::-1] if atom[0]] + [(1, atom) for atom in half]
        return [(_result(x, digits, sign), _result(mass, digits)) for sign, (x, mass) in signed]

    def leading_eigenvalue(self, digits: Any = None) -> Any:
        """The isolated largest eigenvalue of a large graph, or None if none leaves the band."""
        value = bands.leading_eigenvalue(self._law, self._bits(digits))
        return None if value is None else _result(value, digits)

    @cached_property
    def _cumulative(self) -> "Table | Unbounded":
        from analytic.numeric import cumulative  # SciPy's optimisers are slow to import.

        return cumulative.Table(self._law) if self.bounded else cumulative.Unbounded(self._law)

    def cdf(self, x: Any) -> Any:
        """The share of eigenvalues at or below x, atoms included, to within 1e-10."""
        array = arguments.real_array(x, infinite=True)
        return arguments.shaped(self._cumulative.cdf(array.ravel()), array.shape)

    def ppf(self, q: Any) -> Any:
        """The least x with cdf(x) >= q; for q = 0, the bottom of the spectrum."""
        array = arguments.real_array(q, "q")
        if (outside := array[(array < 0) | (array > 1)]).size:
            raise InvalidInput(f"q holds {outside.flat[0]}; give probabilities from 0 to 1")
        return arguments.shaped(self._cumulative.ppf(array.ravel()), array.shape)

    def rvs(self, size: Any, seed: Any = None) -> Any:
        """Independent draws from the spectrum, in an array of the given size or shape."""
        sizes = size if isinstance(size, (tuple, list)) else [size]
        shape = tuple(exact.whole(length, "size") for length in sizes)
        limits.require_at_most(sympy.prod(shape), limits.SAMPLES, "the number of draws")
        levels = np.maximum(arguments.generator(seed).random(shape), 2.0**-54)
        return arguments.shaped(self._cumulative.ppf(levels.ravel()), shape)

    def integrated_moment(self, r: Any) -> float:
        """The r-th moment by quadrature over the bands and atoms, as a check on `moment`."""
        r = exact.whole(r, "the order of the moment", 0, 40)
        self._require_bounded("integrated_moment()")
        return 0.0 if r % 2 else self._cumulative.moment(r)  # type: ignore[union-attr]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Model):
            return NotImplemented
        return self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash((self.shift, self.degrees))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.degrees, self.matrix)

    def __repr__(self) -> str:
        given = repr(self.degrees).removeprefix("Degrees").removesuffix(")")
        return f"{type(self).__name__}{given}{matrices.argument(self.matrix)})"

    def _repr_latex_(self) -> str:
        return rf"$\text{{{self.title}: }} {self.degrees.latex()}$"


def _result(value: Any, digits: Any, sign: int = 1) -> Any:
    """A float or, with `digits`, an mpmath number that keeps close edges apart."""
    with working(value.precision):
        if digits is None:
            return float(sign * value)
        return showing(to_mpmath(sign * value, value.precision), exact.digit_count(digits))


class ConfigurationModel(Model):
    """Nodes of given degrees, joined at random. It takes whatever `Degrees` takes."""

    shift = 1
    title = "Configuration model"


class ChungLu(Model):
    """Independent edges between nodes of given expected degrees, which are any reals >= 0."""

    shift = 0
    title = "Chung–Lu model"


def as_model(source: Any) -> Model:
    """A model as it is, and anything that `Degrees` takes as a configuration model."""
    return source if isinstance(source, Model) else ConfigurationModel(source)
