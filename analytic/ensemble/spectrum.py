"""The true spectrum of a random graph of infinite size, and its local spectra."""

from collections.abc import Hashable
from typing import Self

from sympy import Expr, Symbol

from analytic import limits
from analytic.core import arguments, exact
from analytic.core.aliases import NumberLike, Points, Substitution, Values
from analytic.core.arrays import Real
from analytic.core.local import Local, Selection
from analytic.core.lock import guarded
from analytic.ensemble.base import EnsembleMethod
from analytic.ensemble.description import Description
from analytic.ensemble.localization.transitions import Localization
from analytic.ensemble.moments import weyl
from analytic.ensemble.nullity import nullity
from analytic.ensemble.questions import TrueSpectrum, summed_tolerance
from analytic.errors import InvalidInput
from analytic.models import large_degree


class Ensemble(TrueSpectrum, EnsembleMethod):
    """The true spectrum of a random graph of infinite size, with no sampling and no approximation.

    It takes a model, or whatever `Degrees` takes for a configuration model. `matrix` is
    "adjacency", "laplacian" or "normalized_laplacian", and by default that of the model.

    A `StructuredModel` must be `exact`, and is then its own answer, or have only links of two
    corners. For a Laplacian its weights must be finitely many.

    The paper's equation (19) keeps only the mean of the messages of equation (9). This solves for
    their whole distribution, which obeys an integral equation (Rodgers and Bray).

    >>> true = Ensemble("1,2,3")
    >>> round(true.density(1, eps=0.05), 6), round(true.model.density(1, eps=0.05), 6)
    (0.369624, 0.219534)
    >>> true.moment(8), true.nullity()
    (4334/27, 697/81 - 124*sqrt(31)/81)
    """

    def _accept(self, description: Description) -> None:
        try:
            description.require_equation()
        except InvalidInput:
            if not self.model.exact:
                raise

    def subs(self, values: Substitution, value: NumberLike | None = None) -> Self:
        """The same ensemble with values in place of symbolic parameters, given as for a model.

        >>> from analytic import Degrees
        >>> Ensemble(Degrees("poisson(c)", "c")).subs("c", 2)
        Ensemble(ConfigurationModel('poisson(2)'))
        """
        return type(self)(self.model.subs(values, value))

    def local(
        self, degree: NumberLike | None = None, group: int | None = None, node: Hashable = None
    ) -> "LocalEnsemble":
        """The true spectrum as some of the nodes see it, as a `.LocalEnsemble`.

        It takes what the `local` of its model takes.

        >>> round(Ensemble("5,10").local(degree=5).density(1, eps=0.05), 7)
        0.1502811
        """
        return LocalEnsemble(self, Selection.of(degree, group, node))

    def _localization(self, tolerance: NumberLike, purpose: str) -> Localization:
        return Localization(self._description, summed_tolerance(tolerance), purpose)

    def stability(self, x: Points, tolerance: NumberLike = 1e-8) -> Values:
        r"""The true states at x are localised where this is below 1, and else extended.

        It is the factor by which $\sqrt{\mathrm{Im}\, g}$ of the messages grows in one generation,
        if it starts tiny: the criterion of Abou-Chacra, Anderson and Thouless.

        x: a number or an array, within the spectrum.
        tolerance: the absolute error, from 1e-10 on. In the thin strip of a Lifshitz tail where
            the density is about 1e-16 to 1e-11, rounding leaves a relative error of up to 3e-6.

        It is for the adjacency matrix, with any degrees, and with the weights and energies of
        `StructuredModel.disordered`. With nodes of degree 1, the energies must be continuous.

        >>> from analytic import StructuredModel
        >>> lloyd = Ensemble(StructuredModel.disordered(3, energies="cauchy(0,4)"))
        >>> lloyd.stability([0, 3]).round(6)
        array([1.016497, 0.906644])
        """
        array = arguments.real_array(x)
        found = self._localization(tolerance, "stability()").stability(array.ravel())
        return arguments.shaped(found, array.shape)

    def mobility_edges(self, tolerance: NumberLike = 1e-8) -> list[float]:
        """The x at which `stability` passes 1, ascending, each to `tolerance` in typical weights.

        The list is empty if all states are extended or all are localised, and `stability` at any
        one x then tells which. The search looks closer wherever that comes near 1, but it is no
        proof: it can miss a window narrower than both the energies' spread and 1/50 of the bulk.

        >>> from analytic import StructuredModel
        >>> anderson = Ensemble(StructuredModel.disordered(3, energies="uniform(-5,5)"))
        >>> [round(edge, 6) for edge in anderson.mobility_edges()]
        [-5.560786, 5.560786]
        """
        return self._localization(tolerance, "mobility_edges()").mobility_edges()

    def critical_disorder(self, x: NumberLike = 0, tolerance: NumberLike = 1e-8) -> float:
        """The factor on all energies above which the states at x are localised.

        So for "uniform(-1/2,1/2)" it is the critical width, and for "normal(0,1)" the standard
        deviation. `tolerance` is relative. The result is 0 if no factor makes the states at x
        extended, as on a chain. Beyond the band of the clean graph they are localised at a weak
        disorder too, and this is the upper of the two transitions.

        >>> from analytic import StructuredModel
        >>> anderson = Ensemble(StructuredModel.disordered(3, energies="uniform(-1/2,1/2)"))
        >>> round(anderson.critical_disorder(), 7)
        18.1680665
        """
        point = float(arguments.real_array(exact.real(x, "x")))
        return self._localization(tolerance, "critical_disorder()").critical_disorder(point)

    def _random_tree(self) -> large_degree.RandomTree:
        return self.model._random_tree()

    @guarded
    def large_degree_series(self, c: Symbol | str, order: int = 2) -> Expr:
        r"""The true density of $A/\sqrt{c \langle w^2 \rangle}$ in powers of $1/c$.

        The series is asymptotic, holds inside the band $|x| < 2$, and misses the tails. `order`
        is the last power that is kept. It takes the same c, degrees and weights $w$ as a model's
        `large_degree_series`, which gives the approximation's.

        >>> from analytic import Degrees
        >>> from sympy.abc import c
        >>> Ensemble(Degrees.poisson(c)).large_degree_series(c, 1).coeff(c, -1)
        (x**4 - 4*x**2 + 2)/(2*pi*sqrt(4 - x**2))
        """
        return large_degree.series(self._random_tree(), self.operator, c, order, true=True)

    def nullity(self) -> Expr:
        """The exact mass of the atom at 0: the share of eigenvalues that vanish.

        For the Laplacians that is the number of components per node. The result is a fraction,
        a radical, a `CRootOf` or a formula in Lambert's W where one is quick to find, and otherwise
        a `Nullity`. Every one of these takes `evalf`, and `subs` for symbolic parameters. The
        `doit()` of a `Nullity` gives its algebraic form for rational weights on degrees up to 13,
        or up to 151 for the Laplacians.

        >>> Ensemble("poisson(1)").nullity()
        -1 + LambertW(1)**2 + 2*LambertW(1)
        >>> Ensemble("2:9,12:1").nullity().evalf(6), Ensemble("5,10").nullity()
        (0.125701, 0)
        """
        limit = "see how pi eps density(0, eps) falls"
        remedy = "use model.exact_atoms()" if self.model.exact else limit
        return nullity(self._description.unstructured("nullity()", remedy))

    def enclose_density(self, x: Points, eps: NumberLike, order: int = 80) -> tuple[Values, Values]:
        """(low, high), proved in ball arithmetic to hold the true density broadened by eps > 0.

        The proof uses only the exact moments up to `order`, or those that are finite. The interval
        narrows exponentially in eps times the order, so it says little for a small eps.

        >>> low, high = Ensemble("5,10").enclose_density(1, eps=2)
        >>> round(float(low), 10), round(float(high), 10)
        (0.08..., 0.08...)
        """
        description = self._description
        description.unstructured("enclose_density()", "use density, or verify")
        description.require_numbers("enclose_density()")
        order = exact.whole(order, "order", 2, limits.ENSEMBLE_MOMENT_ORDER)
        (values, shape), eps = arguments.exact_values(x, "x"), arguments.broadening(eps, True)
        ends = [weyl.enclose_density(description, (value, eps), order) for value in values]
        low, high = (arguments.shaped([pair[side] for pair in ends], shape) for side in (0, 1))
        return low, high


class LocalEnsemble(Local, TrueSpectrum):  # type: ignore[override]
    """What `Ensemble.local` returns: the true local spectrum, as the mean over the chosen nodes."""

    whole: Ensemble

    def __init__(self, whole: Ensemble, selection: Selection) -> None:
        super().__init__(whole, selection)
        #: The local spectrum of the model, which gives the approximation.
        self.model = whole.model.local(**{selection.by: selection.value})

    def subs(self, values: Substitution, value: NumberLike | None = None) -> Self:
        """The same with values for symbols, in the model and in the degree."""
        model = self.model.subs(values, value)
        return type(self)(Ensemble(model.whole), model._selection)

    def reach(self) -> float:
        return float(self.model.widened(self.whole.reach()))

    def edge_counts(self) -> tuple[Real, Real]:
        return self.model.edge_counts()

    def _identity(self) -> tuple[object, ...]:
        return type(self), self.model
