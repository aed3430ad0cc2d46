"""The random-graph models. Each method checks its arguments and hands two measures to a solver."""

from collections.abc import Hashable
from functools import update_wrapper
from typing import ClassVar, Self

import mpmath
import sympy
from sympy import Expr

from analytic import limits
from analytic.core import exact, matrices
from analytic.core.aliases import DegreesLike, NumberLike, Points, Substitution, Values
from analytic.core.arguments import Point, require_variable
from analytic.core.arrays import Real
from analytic.core.caching import cached_property
from analytic.core.local import Local, Selection
from analytic.core.lock import guarded
from analytic.degrees import Degrees
from analytic.degrees.measure import Measures
from analytic.errors import InvalidInput
from analytic.models import (
    calculus,
    measures,
    ranges,
    state,
    support,
    thresholds,
    values,
)
from analytic.models.base import SolvedSpectrum, WholeSpectrum
from analytic.models.edges import EdgeBounds, NumericEdge, exact_bands
from analytic.models.large_degree import RandomTree
from analytic.models.local import LocalModel
from analytic.models.of_equation import EquationSpectrum
from analytic.numeric import solvers as numeric
from analytic.numeric.cells import HalfLineCells
from analytic.symbolic import equation
from analytic.symbolic.moments import tree_moments
from analytic.symbolic.series import in_variable


class Model(EquationSpectrum, WholeSpectrum):
    """The paper's degree-based approximation to the spectrum of an infinite random graph.

    It is the true spectrum only for regular graphs; `Ensemble` gives the true one for any degrees.

    degrees: a `Degrees`, or whatever that takes.
    matrix: "adjacency", "laplacian" or "normalized_laplacian".

    Exact methods return SymPy objects. Numeric methods return floats and arrays or, with
    `digits=N`, mpmath numbers correct to N significant digits. Models are immutable, compare by
    value, and may be shared between threads.

    A new model is a subclass with a `title` and a method `measures`. It may have parameters of its
    own, which count in comparisons, and are kept by pickles and by every derived model.
    """

    #: The name in headings and legends. For new measures it is that of the class, unless given.
    title: ClassVar[str]
    #: A node of degree k, reached along an edge, has the excess degree k - shift. A model that
    #: gives its own `measures` leaves this as None, and has no random graph to sample or solve.
    shift: ClassVar[int | None] = None
    _degrees: Degrees
    _matrix: str

    def __init__(self, degrees: DegreesLike, matrix: str = "adjacency") -> None:
        degrees, matrix = state.settled(
            self, degrees, matrix, type(self).__init__ is Model.__init__
        )
        # Past `__setattr__`, which a frozen dataclass forbids.
        vars(self).update(_degrees=degrees, _matrix=matrices.checked(matrix))
        if self.shift:
            self._degrees.require_whole()
        elif self.shift is None and self.operator != matrices.ADJACENCY:
            raise InvalidInput(
                f"{type(self).__name__} has only an adjacency matrix", "leave out matrix"
            )

    def __new__(cls, *given: object, **named: object) -> Self:
        return state.recorded(super().__new__(cls), given, named)

    update_wrapper(__new__, __init__, assigned=())  # `help` shows the signature of `__new__`.

    def __init_subclass__(cls, **options: object) -> None:
        super().__init_subclass__(**options)
        borrowed = "measures" in vars(cls) and cls.shift is not None and "title" not in vars(cls)
        if borrowed or not hasattr(cls, "title"):
            cls.title = cls.__name__

    # Which spectrum is meant.

    @property
    def degrees(self) -> Degrees:
        """The degree distribution."""
        return self._degrees

    @property
    def matrix(self) -> str:
        """The matrix whose spectrum this is: "adjacency", "laplacian" or "normalized_laplacian"."""
        return self._matrix

    @cached_property
    def has_graph(self) -> bool:
        """Whether the measures are those of a random graph, as `Ensemble` and sampling need."""
        if self.shift is None or type(self).measures is Model.measures:
            return self.shift is not None
        return measures.exist(self.shift, self.operator) and self._described == Model.measures(self)

    def require_graph(self) -> None:
        """Refuse a model that has no random graph."""
        if not self.has_graph:
            raise InvalidInput(
                f"{type(self).__name__} gives two measures but no random graph",
                "use ConfigurationModel or ChungLu",
            )

    @property
    def poisson_edges(self) -> bool:
        """Whether a node has a Poisson number of edges about its degree, or exactly that many."""
        self.require_graph()
        return not self.shift

    @cached_property
    def exact(self) -> bool:
        """Whether the results are the true spectrum: for one degree, isolated nodes aside."""
        regular = self.degrees.is_finite and len(self.degrees.weights().keys() - {0}) == 1
        return regular and bool(self.shift) and self.has_graph

    def measures(self) -> Measures:
        r"""The poles and weights of $\mu_q$ and $\mu_p$, Eqs. (29) to (31): all that solvers see.

        A new model overrides this method.

        >>> ConfigurationModel("5,10").measures().q.top
        9
        """
        if self.shift is None:
            self.require_graph()
        return measures.of_graph(self.degrees, int(bool(self.shift)), self.operator)

    def with_matrix(self, name: str) -> Self:
        """The same model for the matrix of this name.

        >>> ConfigurationModel(3).with_matrix("laplacian")
        ConfigurationModel('3', matrix='laplacian')
        """
        return state.rebuilt(self, matrix=matrices.checked(name))

    def with_degrees(self, degrees: DegreesLike) -> Self:
        """The same model on other degrees.

        >>> ChungLu(5, "normalized_laplacian").with_degrees(4)
        ChungLu('4', matrix='normalized_laplacian')
        """
        return state.rebuilt(self, degrees=degrees)

    def subs(self, values: Substitution, value: NumberLike | None = None) -> Self:
        """The same model with values in place of symbolic parameters.

        As in SymPy, give a mapping, a list of pairs, or one parameter and its value.

        >>> from sympy.abc import c
        >>> ChungLu(c).subs(c, 3)
        ChungLu('3')
        """
        return state.substituted(self, values, value)

    def local(
        self, degree: NumberLike | None = None, group: int | None = None, node: Hashable = None
    ) -> LocalModel:
        """The spectrum as the nodes of one degree see it, as a `.LocalModel`.

        degree: a number or a symbol; for `ChungLu`, the expected degree. Some nodes must have it.
        group, node: these are for a `StructuredModel` or a `Network`.

        >>> ConfigurationModel("5,10").local(degree=5).moment(4)
        185/3
        """
        return LocalModel(self, Selection.of(degree, group, node))

    @cached_property
    def _described(self) -> Measures:
        found = self.measures()
        own = type(self).measures is not Model.measures and self.operator != matrices.ADJACENCY
        if own and found == self.with_matrix("adjacency").measures():
            raise InvalidInput(
                f"the measures of {type(self).__name__} are those of its adjacency matrix, "
                "whatever the matrix",
                "leave out matrix",
            )
        return found

    @cached_property
    def _measures(self) -> Measures:
        """Every result of the approximation starts here, and nothing of the true spectrum does."""
        if self.operator.normalised:
            own = type(self).measures is not Model.measures
            measures.require_normalized_range(self._described, self.degrees, own)
        return self._described

    def require_approximation(self) -> None:
        """Refuse a model whose approximation has no results, and which serves only as a graph."""
        _ = self._measures

    @cached_property
    def _cells(self) -> HalfLineCells:
        return HalfLineCells(numeric.solver_of(self._numeric.problem.measures))

    def _random_tree(self) -> RandomTree:
        return RandomTree(((self.degrees, sympy.S.One),), poisson=self.poisson_edges)

    def _solvable(self, point: Point, digits: int) -> Point:
        x, y = point
        return point if y else (values.off_the_edge(self._measures, self._outer_edge, x, digits), y)

    def _numeric_on(self, degrees: Degrees) -> numeric.Solver:
        return self.with_degrees(degrees)._numeric

    # Equations and exact results.

    @guarded
    def excess(self) -> dict[Expr, Expr]:
        """The excess distribution $q_k$ of Eq. (18) as a dict, for finite support and any matrix.

        >>> ConfigurationModel("5,10").excess()
        {4: 1/3, 9: 2/3}
        """
        return equation.weights(self.with_matrix("adjacency")._measures.q, "excess()")

    @guarded
    def equation(self) -> sympy.Eq:
        r"""The equation for the mean message $h$, with special functions for infinite support.

        It is $z^2 h = \mu_q(h)$, Eq. (19), for the adjacency matrix. The normalised Laplacian has
        $z - 1$ for $z$, and other poles. For the combinatorial Laplacian, $h$ is the mean of
        $1/(z - 1 - k (1 + h))$.

        >>> ConfigurationModel(3).equation()
        Eq(h*z**2, 1/(1 - 2*h))
        """
        return self._symbolic.equation()

    @guarded
    def generating_function(self) -> Expr:
        r"""$\mu_p(h)$ of Eq. (29), the mean over nodes of $1/(1 - k h)$. It is $z G$, by Eq. (31).

        For the normalised Laplacian it is $1/(1 - h)$. `cauchy_formula` gives $G$ for every matrix.

        >>> ConfigurationModel(3).generating_function()
        1/(1 - 3*h)
        """
        return self._symbolic.generating_function()

    @guarded
    def cauchy_formula(self) -> Expr:
        """The Cauchy transform $G$ as an expression in $z$ and the message $h$, as in Eq. (22).

        >>> ConfigurationModel(3, matrix="laplacian").cauchy_formula()
        1/(-3*h + z - 3)
        """
        return self._symbolic.cauchy_formula()

    @guarded
    def polynomial(self) -> sympy.Poly:
        """`equation` as a polynomial in $h$, of degree $m + 1$ for $m$ excess degrees above 0.

        It needs finite support.

        >>> ConfigurationModel(3).polynomial().as_expr()
        -2*h**2*z**2 + h*z**2 - 1
        """
        return self._symbolic.polynomial()

    @guarded
    def _outer_edge(self, side: int) -> Expr:
        if (edge := self._symbolic.outer_edge(side)) is not None:
            return edge
        self.degrees.require_numbers("an edge of a distribution without finite support")
        return NumericEdge(self.degrees, self, side)

    def band_edge(self) -> Expr:
        r"""The exact top edge: `oo` if there is none, and 0 if there is no band.

        It is where a line touches $\mu_q$ in the picture of Eq. (32). The result is radicals, a
        `CRootOf`, or a function that `evalf` works out to any digits. This is an edge of the
        approximation. Unless the graph is regular, the true ensemble has tails beyond it, and an
        atom or the leading eigenvalue may lie above it.

        >>> ConfigurationModel(3).band_edge(), ConfigurationModel("5,10").band_edge().evalf(8)
        (2*sqrt(2), 5.6089156)
        """
        return self._outer_edge(1)

    def lowest_edge(self) -> Expr:
        """The exact bottom edge, in the same forms as `band_edge`.

        For either Laplacian it is the spectral gap of the approximation, unless an atom lies below.
        The gap of a graph is its second eigenvalue. That tends to this edge for regular graphs,
        but is set by rare sparse regions in others: it is smaller, falls to 0 as the graph grows
        if degrees 1 or 2 occur, and is 0 if the graph is not connected.

        >>> ConfigurationModel(3, matrix="laplacian").lowest_edge()
        3 - 2*sqrt(2)
        """
        return self._outer_edge(-1)

    @guarded
    def exact_bands(self) -> list[tuple[Expr, Expr]]:
        """Every band of the approximation as an exact (left, right), ascending.

        Fractions give radicals or a `CRootOf`. Irrational numbers, continuous degrees, and more
        degrees than `limits.EXACT_BAND_DEGREES` give the bands that `bands` finds, with ends that
        `evalf` works out to any digits.

        Symbols need one excess degree above 0, and for the combinatorial Laplacian no leaves. The
        list holds for all valid values, at some of which bands may touch or shrink to a point.

        >>> ConfigurationModel(sympy.Symbol("c")).exact_bands()
        [(-2*sqrt(c - 1), 2*sqrt(c - 1))]
        """
        return exact_bands(self, self._symbolic.edges, bool(self.degrees.free_symbols))

    @guarded
    def edge_polynomial(self) -> sympy.Poly:
        """A polynomial in $z$ that vanishes at every edge. It may have other roots.

        It needs finite support.

        >>> ConfigurationModel(3).edge_polynomial().as_expr()
        z**2 - 8
        """
        return self._symbolic.edge_polynomial()

    @guarded
    def edge_bounds(self, method: str = "best") -> EdgeBounds:
        """Exact (lower, upper) bounds on `band_edge()`, the edge of the approximation.

        method: "max_degree" is Eq. (33), "tangent" is Eqs. (36) and (37), "moments" uses three
            moments of $q$, and "best" takes the tighter on each side.

        >>> ConfigurationModel("5,10").edge_bounds("tangent").lower
        sqrt(6) + 3
        """
        return EdgeBounds(self._symbolic.edge_bounds(method))

    @guarded
    def ensemble_moment(self, r: int) -> Expr:
        """The exact r-th moment of the true spectrum, as `Ensemble.moment` gives it.

        >>> ConfigurationModel("2,3").ensemble_moment(8)
        13813/50
        """
        r = exact.whole(r, "the order of the moment", 0, limits.ENSEMBLE_MOMENT_ORDER)
        return tree_moments.true_moment(self.degrees, self.poisson_edges, self.operator, r)

    @guarded
    def free_cumulant(self, r: int) -> Expr:
        r"""The r-th free cumulant of the approximate spectrum, for $r \ge 1$.

        It is the coefficient of $G^{r - 1}$ in the R-transform $z(G) - 1/G$. It is `oo` if the r-th
        moment is the first to diverge, and beyond that it is refused.

        >>> [ConfigurationModel(sympy.Symbol("c")).free_cumulant(r) for r in (2, 4, 6)]
        [c, -c, 2*c]
        """
        return calculus.free_cumulant(self._measures, r)

    @guarded
    def series(self, at: NumberLike, order: int, x: sympy.Symbol | None = None) -> Expr:
        """A series of the approximation, with exact coefficients and an O() term.

        at: 0 for the density in powers of $x$, without any atom there. "edge" or "lowest_edge" for
            the density inside the band, in half powers of the distance from that edge. `oo` for
            the Cauchy transform in powers of $1/z$. The centre of the normalised Laplacian is 1.
        order: as in SymPy, the power in the O() term.
        x: your own symbol for the variable, also at `oo`. Without it you get the plain
            `Symbol("x")`, or there `Symbol("z")`.

        The density needs finite support, of any size. With symbols a series is the generic
        one. Where the density diverges at the edge, as for the degree 2, it starts at the power
        -1/2, so put such values in before you expand. The combinatorial Laplacian refuses them.
        Call `removeO().evalf()` before `lambdify`, which does not know `CRootOf`.

        >>> ConfigurationModel(3).series(0, 4)
        sqrt(2)/(3*pi) + 7*sqrt(2)*x**2/(432*pi) + O(x**4)
        >>> ConfigurationModel(3).series(sympy.oo, 7)
        15/z**5 + 3/z**3 + 1/z + O(z**(-7), (z, oo))
        """
        if x is not None:
            require_variable("x", x, self.degrees.free_symbols, real=True)
        found = calculus.series_at(self._symbolic, self._outer_edge, at, order)
        return found if x is None else in_variable(found, x)

    @guarded
    def critical_values(self, p: sympy.Symbol) -> list[Expr]:
        """The exact values of the parameter p at which the number of bands or atoms changes.

        They ascend, and lie strictly inside the range in which the degrees and weights are valid.
        A degree counts as a real number. With other symbols left, they are formulas,
        and each counts where it falls in that range. The changes are those of the approximation.

        >>> p = sympy.Symbol("p")
        >>> ConfigurationModel({3: 1 - p, 40: p}).critical_values(p)[-1]
        1003275/8026891
        """
        return self._symbolic.critical_values(calculus.parameter(self.degrees.free_symbols, p))

    # Outliers. Where there is none the result is None. If that depends on a symbol, it is a
    # `Piecewise` of one case, which `subs` and `lambdify` turn into NaN wherever it does not hold.

    @guarded
    def detectability_threshold(self) -> Expr:
        r"""The contrast $\theta_c$ above which two planted groups give an `outlier`.

        It is $z^*/(z^{*2} - u^*)$, where $z^*$ is `band_edge()` and $u^*$ is $1/h$ there, as in
        Eq. (32). The result is exact, and `evalf` gives any digits. From 1 up no groups show, and
        without a band it is `oo`. The degrees need a bound.

        The value belongs to the approximation, and to the adjacency spectrum. In a graph that is
        not regular the edge has a tail, which blurs the threshold. Other methods than this
        spectrum find groups down to $1/\sqrt{\langle k \rangle}$ for the mean excess degree
        $\langle k \rangle$, which is never larger.

        >>> ConfigurationModel(sympy.Symbol("c")).detectability_threshold()
        1/sqrt(c - 1)
        >>> ConfigurationModel("5,10").detectability_threshold().evalf(12)
        0.374370138185
        """
        return thresholds.detectability_threshold(self)

    @guarded
    def outlier(self, theta: NumberLike) -> Expr | None:
        r"""The exact eigenvalue of two planted groups, or None if it has not left the band.

        theta: the contrast, a symbol or a number from -1 to 1. The groups have the same size and
            degrees, and an edge stays in its group with probability $(1 + \theta)/2$. Below 0 the
            outlier lies below the spectrum. At 1 it is the leading eigenvalue.

        It solves $W(z^2 - z/\theta) = z^2$, where $W(1/h) = z^2$ is Eq. (19), if $|\theta|$ is
        above `detectability_threshold()`. With symbols that condition stands in a `Piecewise`,
        beside the range of theta.

        The value belongs to the approximation, and is that of large graphs only if they are
        regular. Their rare hubs may have larger eigenvalues.

        >>> ChungLu(sympy.Symbol("c")).outlier(sympy.Symbol("theta"))
        Piecewise((c*theta + 1/theta, (theta >= -1) & (theta <= 1) & (c*theta**2 > 1)))
        >>> model = ConfigurationModel("5,10")
        >>> model.outlier(0.5).evalf(5), model.outlier(0.3)
        (5.8331, None)
        """
        return thresholds.outlier(self, theta)

    @guarded
    def hub_eigenvalue(self, d: NumberLike) -> Expr | None:
        r"""The exact eigenvalue of one added node of degree d, or None if it is lost in a band.

        d: a number or a symbol; for `ChungLu`, the expected degree.

        It is the $z > 0$ at which $h = 1/d$ in Eq. (19), so $\sqrt{W(d)}$, and $-z$ is one too. It
        exists if $W'(d) > 0$: above the top edge for every $d > u^*$, and inside a gap for some
        smaller $d$ if the spectrum has gaps. With symbols that condition stands in a `Piecewise`.

        The value belongs to the approximation. In a graph that is not regular it scatters with
        the degrees of the hub's neighbours.

        >>> ChungLu(sympy.Symbol("c")).hub_eigenvalue(sympy.Symbol("d"))
        Piecewise((d/sqrt(-c + d), d > 2*c))
        >>> ConfigurationModel("5,10").hub_eigenvalue(40).evalf(5)
        7.0159
        """
        return thresholds.hub_eigenvalue(self, d)

    @guarded
    def localization_threshold(self) -> Expr | None:
        """The exact degree above which one hub overtakes the leading eigenvalue; None without one.

        Eigenvector centrality then gathers on the hub. The degree is $z^2 - z$ for the leading
        eigenvalue $z$, `outlier(1)`. With symbols, the condition that it has left the band stands
        in a `Piecewise`. The value belongs to the approximation, and a finite graph rounds it off.

        >>> ChungLu(sympy.Symbol("c")).localization_threshold()
        Piecewise((c*(c + 1), c > 1))
        >>> ConfigurationModel("5,10").localization_threshold().evalf(6)
        62.6481
        """
        return thresholds.localization_threshold(self)

    def leading_eigenvalue(self, digits: int | None = None, nodes: int | None = None) -> Values:
        """The approximation's isolated top eigenvalue, or None if none leaves the band.

        It is exact for regular graphs. Otherwise its digits are those of the approximation: for
        degrees 2, 3 and 4 it is 3.329, where large graphs have 3.350. With symbols it is the exact
        `outlier(1)`, and takes neither argument.

        digits: significant digits; a float without it.
        nodes: leave out the highest degrees, as far as a graph of this size expects less than one
            such node. In an infinite graph, rare hubs hide the eigenvalue among their own.

        >>> round(ConfigurationModel("poisson(5)").leading_eigenvalue(nodes=300_000), 2)
        6.19
        """
        remedy = "there it is 0, so use lowest_edge() for the gap above it"
        thresholds.require_adjacency(self.operator, "the leading eigenvalue", remedy)
        if self.degrees.free_symbols and digits is None and nodes is None:
            return guarded(thresholds.leading_eigenvalue)(self)
        return support.leading_eigenvalue(
            self._numeric, self.degrees, self._numeric_on, digits, nodes
        )

    # Numbers.

    def message(self, z: Points, digits: int | None = None) -> Values:
        """The physical root $h(z)$ of `equation`, Eq. (19), to a relative 1e-12 or to `digits`.

        z: a complex number or an array. On the real axis the value is the limit from above.

        >>> ConfigurationModel(3).message(3, digits=10).real
        mpf('0.1666666666667')
        """
        return self._complex_values("message", z, digits)

    def enclose_density(
        self, x: NumberLike, eps: NumberLike = 0, digits: int = 30
    ) -> tuple[mpmath.mpf, mpmath.mpf]:
        """(low, high), proved in ball arithmetic to hold the density of the approximation.

        It takes one x and needs finite support. The two ends agree to `digits` digits.

        >>> low, high = ConfigurationModel(3).enclose_density(1, digits=12)
        >>> low < 0.1579066497555 and 0.1579066497554 < high
        True
        """
        self._measures.q.degrees.weights("enclose_density()")
        return values.enclose_density(self._numeric, self._outer_edge, x, eps, digits)

    @guarded
    def integrated_moment(self, r: int) -> float:
        """The r-th moment by quadrature over the bands and atoms, to 1e-10, as a check on `moment`.

        It needs a largest degree.

        >>> round(ConfigurationModel(3).integrated_moment(4), 9)
        15.0
        """
        r = exact.whole(r, "the order of the moment", 0, 40)
        support.require_bands(self._numeric, "integrated_moment()")
        return float(support.integrated_moment(self._cells, self._measures, r))

    # As a spectrum, and as a value.

    @cached_property
    def label(self) -> str:
        caveat = " in the approximation" * (not self.exact)
        return f"{self.title}{caveat}, {self.degrees}{state.spelled(self)}"

    @cached_property
    def true_of(self) -> str:
        return "the infinite ensemble" if self.exact else "the degree-based approximation"

    def reach(self) -> float:
        return ranges.reach(self)

    def edge_counts(self) -> tuple[Real, Real]:
        return ranges.edge_counts(self.degrees, self.shift == 0)

    def refined_top(self, estimate: float, mass: float) -> float:
        return estimate if self.has_graph else float(max(abs(self.ppf([mass / 2, 1 - mass / 2]))))

    def _identity(self) -> tuple[object, Degrees, str]:
        standard = self.shift is not None and type(self).measures is Model.measures
        return self.shift if standard else type(self), self.degrees, self.matrix

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Model):
            return NotImplemented
        return self is other or self._identity() == other._identity() and state.agree(self, other)

    def __hash__(self) -> int:
        return hash(self._identity())

    def __reduce__(self) -> tuple[object, ...]:
        if type(self) in (ConfigurationModel, ChungLu) and not state.own(self):
            return type(self), (self.degrees, self.matrix)
        return state.reduced(self)

    def __repr__(self) -> str:
        given = repr(self.degrees).removeprefix("Degrees").removesuffix(")")
        return f"{type(self).__name__}{given}{self.operator.argument}{state.spelled(self)})"

    def _repr_latex_(self) -> str:
        matrix = self.operator.mention(", {title}")
        return rf"$\text{{{self.title}{matrix}: }} {self.degrees.latex()}$"


class ConfigurationModel(Model):
    """Nodes of given whole degrees, joined at random, in the approximation of Eqs. (19) and (22).

    degrees: a `Degrees`, or whatever that takes.
    matrix: "adjacency", "laplacian" or "normalized_laplacian".

    >>> ConfigurationModel("5:1/2,10:1/2").density(1, digits=20)
    mpf('0.11902631392728652514')
    """

    shift = 1
    title = "Configuration model"


class ChungLu(Model):
    """Independent edges between nodes of given expected degrees, in the approximation of Eq. (23).

    degrees: a `Degrees` of any reals from 0 up, or whatever that takes.
    matrix: "adjacency" or "normalized_laplacian". With "laplacian" the approximation has no
        equation, and the model serves only for `Ensemble` and `Network.sample`. So it does with
        "normalized_laplacian" if the mean of the degrees above 0 is below 4, since the band of
        the approximation would leave [0, 2].

    >>> ChungLu(9).band_edge()
    6
    """

    shift = 0
    title = "Chung–Lu model"


def as_model(source: Model | DegreesLike) -> Model:
    """A model as it is, and anything that `Degrees` takes as a configuration model.

    >>> as_model("2,3")
    ConfigurationModel('2:1/2,3:1/2')
    """
    if isinstance(source, Local):
        raise InvalidInput("this takes a model, and no local spectrum", "give its .whole")
    if isinstance(source, SolvedSpectrum) and not isinstance(source, Model):
        raise InvalidInput(
            "this takes degrees, a ConfigurationModel or a ChungLu, and no StructuredModel",
            "use that model's own methods, or Ensemble",
        )
    if hasattr(source, "model") and hasattr(source, "true_of"):
        raise InvalidInput(f"this takes a model, and no {type(source).__name__}", "give its .model")
    return source if isinstance(source, Model) else ConfigurationModel(source)
