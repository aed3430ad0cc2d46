"""The two measures of each model and matrix."""

from dataclasses import replace

from sympy import S

from analytic.core.lock import guarded
from analytic.core.matrices import Matrix
from analytic.core.precision import DOUBLE_BITS, working
from analytic.degrees import Degrees
from analytic.degrees.measure import Measure, Measures
from analytic.errors import InvalidInput
from analytic.models.numeric_thresholds import exceeds
from analytic.numeric.solvers import solver_of

#: Chung–Lu's band is 1 +- 2/sqrt(c), for the mean c of the degrees above 0. It fits from this c on.
LEAST_NORMALIZED_MEAN = 4
#: An edge or an atom that is worked out in floats may pass 0 or 2 by this much.
_ROUNDING = 1e-14
_INSTEAD = "use Ensemble(model), or --method ensemble"


def adjacency(degrees: Degrees, shift: int) -> Measures:
    """q and p of Eqs. (18) and (29), if a node of degree k has the excess degree k - shift."""
    return Measures(Measure(degrees, lambda k: k - shift, by_edge=True), Measure(degrees))


_NO_POLE = Measure(Degrees(1), lambda k: k - 1)
#: G = 1/z, which is all that an isolated node sees, whatever the graph and the matrix.
ISOLATED = Measures(_NO_POLE, _NO_POLE)


def normalized_laplacian(degrees: Degrees, shift: int) -> Measures:
    """One minus the walk matrix, whose equation is the paper's with the poles (k - shift)/k.

    The weight of a pole is q/k, which is p_k/c. G has a single pole, at 1. Isolated nodes are no
    part of the walk, and have the eigenvalue 0.
    """
    one, mean, isolated = Degrees(1), degrees.mean(), degrees.law.isolated()
    if shift:
        q = Measure(degrees, lambda k: (k - shift) / k, scale=1 / mean)
    else:
        q = Measure(one, scale=(1 - isolated) / mean)
    return Measures(q, Measure(one), centre=S.One, apart=isolated)


def _mean_is_too_low(degrees: Degrees) -> bool:
    """With symbols, whether that is so for all of their values."""
    mean = degrees.mean() / (1 - degrees.law.isolated())
    if mean.is_number:
        return exceeds(S(LEAST_NORMALIZED_MEAN), mean)
    bounds = degrees.weights() if degrees.is_finite else [degrees.law.top]
    return all((bound - LEAST_NORMALIZED_MEAN).is_negative for bound in bounds)


def _leaves_range(found: Measures) -> bool:
    """For measures of a user's own, in numbers."""
    if not found.bounded:
        return True
    if found.q.degrees.free_symbols or found.p.degrees.free_symbols or found.q.scale.free_symbols:
        return False
    solver = solver_of(found)
    with working(DOUBLE_BITS):
        places = [position for position, _ in solver.atoms(DOUBLE_BITS)]
        if solver.has_bands:
            places += [end for band in solver.bands(DOUBLE_BITS) for end in band]
        else:
            places += [solver.outer_edge(side, DOUBLE_BITS) for side in (-1, 1)]
        return any(abs(place - 1) > 1 + _ROUNDING for place in places)


@guarded
def require_normalized_range(found: Measures, degrees: Degrees, own: bool) -> None:
    """Refuse an approximation of the normalised Laplacian that has mass outside [0, 2].

    own: whether the measures are a subclass's. Those of the configuration model need no check:
        W(1) = 1 beyond the last pole, so no edge lies further than 1 from the centre.
    """
    outside = "puts eigenvalues outside [0, 2], where the normalised Laplacian has none"
    if found == normalized_laplacian(degrees, 0) and _mean_is_too_low(degrees):
        raise InvalidInput(
            f"the approximation for the expected degrees {degrees} {outside}, since the mean of "
            f"those above 0 is below {LEAST_NORMALIZED_MEAN}",
            _INSTEAD,
        )
    if own and _leaves_range(found):
        raise InvalidInput(
            f"on the degrees {degrees} this model {outside}",
            "change its measures, or use Ensemble on a ConfigurationModel or a ChungLu",
        )


def exist(shift: int, matrix: Matrix) -> bool:
    """Whether the approximation has an equation: a degree on the diagonal must be a fixed one."""
    return bool(shift) or matrix.even


def of_graph(degrees: Degrees, shift: int, matrix: Matrix) -> Measures:
    """The measures of the configuration model (shift 1) or the Chung–Lu model (shift 0)."""
    if not exist(shift, matrix):
        raise InvalidInput(
            "the Chung–Lu model has no degree-based equation for the combinatorial Laplacian, "
            "since a degree scatters as widely as the band",
            _INSTEAD,
        )
    if matrix.normalised:
        return normalized_laplacian(degrees, shift)
    return replace(adjacency(degrees, shift), laplacian=not matrix.even)
