"""What every spectrum says of itself, so that `plot`, `distance` and the commands can ask."""

from collections.abc import Callable
from inspect import isfunction
from typing import TYPE_CHECKING, ClassVar

from analytic.core import matrices
from analytic.core.aliases import NumberLike, Values
from analytic.core.progress import with_progress

if TYPE_CHECKING:
    from analytic.core.arrays import Real

#: An unbounded spectrum is shown up to this quantile.
QUANTILE = 0.995
#: A picture leaves this share of the spectrum's width free at each end.
MARGIN = 0.04
#: The default eps of a density, and that of a picture or a distance, where the weights are 1.
FINE_EPS, COARSE_EPS = 0.01, 0.05


def with_margins(low: float, high: float) -> tuple[float, float]:
    """The range of a picture that shows this one."""
    margin = MARGIN * (high - low)
    return low - margin, high + margin


class Spectrum:
    """A model, a method for the true spectrum, a network, or a view of one."""

    #: Its name in a legend.
    label: str
    #: What a legend puts before that, where it does not say whose spectrum this is.
    owner: ClassVar[str] = ""
    #: What its density is true of: an approximation, the infinite ensemble, or one graph.
    true_of: str
    #: Whether it belongs to one graph, and not to a model.
    of_graph: ClassVar[bool] = False
    #: The error of `density` in floats, by default. None where it is statistical: see `estimate`.
    accuracy: ClassVar[float | None] = None
    #: Whether it lists its `bands` and `atoms`, and so is shown without broadening.
    sharp: ClassVar[bool] = False
    #: Whether `density` needs eps > 0.
    needs_eps: ClassVar[bool] = True
    #: Whether it is drawn as the histogram of its `eigenvalues`.
    histogram: ClassVar[bool] = False
    #: Whether each point is solved at some cost, so that far tails are followed less far.
    costly: ClassVar[bool] = False
    #: The most points of a curve in a picture.
    most_points: ClassVar[int] = 20_001
    #: The options of the command line that it takes.
    options: ClassVar[tuple[str, ...]] = ()

    #: The density at x, broadened by eps.
    density: Callable[..., Values]

    def __init_subclass__(cls) -> None:
        """Any question can take long, so every public method shows its progress."""
        for name, member in list(vars(cls).items()):
            if isfunction(member) and not name.startswith("_"):
                setattr(cls, name, with_progress(member))

    @property
    def matrix(self) -> str:
        """The matrix whose spectrum this is: "adjacency", "laplacian" or "normalized_laplacian"."""
        raise NotImplementedError

    @property
    def operator(self) -> matrices.Matrix:
        """The object behind the name `matrix`."""
        return matrices.MATRICES[self.matrix]

    def weight_scale(self) -> float:
        """The root mean square of the weights, or 1 if the matrix does not scale with them."""
        return 1.0

    def chosen_eps(self, eps: NumberLike | None, usual: float = FINE_EPS) -> NumberLike:
        """The eps that was given, or else the usual one in the units of the weights."""
        return usual * self.weight_scale() if eps is None else eps

    def span(self) -> tuple[float, float]:
        """The (low, high) that shows every band and atom, or all but the far tails."""
        if ends := self.extent():
            return with_margins(*ends)
        matrix, reach = self.operator, self.reach()
        if not matrix.even:
            return -MARGIN * reach, (1 + MARGIN) * reach
        return matrix.centre - (1 + 2 * MARGIN) * reach, matrix.centre + (1 + 2 * MARGIN) * reach

    def extent(self) -> tuple[float, float] | None:
        """A range that holds it all. With None, `reach` and `edge_counts` tell from the degrees."""
        return None

    def reach(self) -> float:
        """How far the part of the spectrum that is worth showing lies from the matrix's centre."""
        raise NotImplementedError

    def edge_counts(self) -> "tuple[Real, Real]":
        """Ascending numbers of edges at a node, on the high side, and their probabilities."""
        raise NotImplementedError

    def refined_top(self, estimate: float, mass: float) -> float:
        """Where `mass` lies further out, given an estimate from the degrees alone."""
        return estimate

    def measured(self) -> "Spectrum":
        """The spectrum that stands for this one in a distance."""
        return self

    def density_within(self, x: "Real", eps: float, tolerance: "Real | float") -> "Real":
        """`density`, which may save time by an absolute error of `tolerance` at each x."""
        return self.density(x, eps)
