"""The L1 distance between two spectra of any kind, over the whole real line."""

import numpy as np

from analytic import limits
from analytic.core import arguments, matrices
from analytic.core.aliases import DegreesLike, NumberLike
from analytic.core.arrays import Real
from analytic.core.progress import with_progress
from analytic.core.spectrum import COARSE_EPS, Spectrum
from analytic.errors import InvalidInput, NotConverged
from analytic.network.spectra import as_spectrum

#: The error of `distance`, apart from the noise of a spectrum that is itself random.
ACCURACY = 1e-3
#: The mass that may lie beyond the finest part of the grid, beyond the coarser part, and in the
#: wings, where the points are too far apart to resolve a peak.
BULK, TAIL, WING = 1e-2, 4e-4, 1e-6
#: The true spectrum costs as |x|/eps a point, so a thin tail is followed to this |x|/eps only.
REACH = 600
#: The same for spectra that are cheap.
CHEAP_REACH = 50 * REACH
#: The points for each eps in the bulk, and the step in units of eps in the tail. The trapezoid rule
#: of step h misses a share 2 exp(-2 pi eps/h) of a Lorentzian: 1e-8 in the one, 8e-4 in the other.
BULK_POINTS, TAIL_STEP = 3, 0.8


def spectra(*given: Spectrum | DegreesLike) -> list[Spectrum]:
    """Spectra of one matrix. A NetworkX graph or plain degrees take that matrix."""
    names = sorted({item.matrix for item in given if isinstance(item, Spectrum)})
    if len(names) > 1:
        titles = " and the ".join(matrices.named(name).title for name in names)
        raise InvalidInput(
            f"these are spectra of different matrices, the {titles}",
            "bring them to one with with_matrix",
        )
    return [as_spectrum(item, *names) for item in given]


def _top(spectrum: Spectrum, table: tuple[Real, Real], mass: float) -> float:
    """About where this much mass lies further out. Each node of a higher degree puts some there."""
    if (matrix := spectrum.operator).highest < np.inf:
        return matrix.highest
    values, p = table
    kept = np.cumsum(p[::-1])[::-1] > mass / 2
    d, q = values[kept], (values * p)[kept] / (values @ p + 1e-300)
    most = max(1.0, d[-1])
    if not matrix.even:
        top = most + 2 * np.sqrt(most)
    else:  # The bound on the top edge from two moments, with room for the true spectrum's tail.
        top = min(2 * np.sqrt(most), 1.2 * np.sqrt(most + q @ d + 2 * np.sqrt(q @ d**2)))
    return spectrum.refined_top(float(top), mass)


def _wing(start: float, step: float, stop: float) -> Real:
    """Points after `start`, whose steps grow by a quarter each."""
    count = int(np.log1p((stop - start) / (5 * step)) / np.log(1.25)) + 1
    return start + step * np.cumsum(1.25 ** np.arange(1, count + 1))


def grid(given: list[Spectrum], eps: float) -> Real:
    """Ascending x on which `l1` gives the distance between any two of these spectra.

    It follows a tail as far as ACCURACY needs, and refuses if a costly spectrum cannot.
    """
    matrix = given[0].operator
    known = [abs(end - matrix.centre) for spectrum in given for end in spectrum.extent() or ()]
    tables = [(spectrum, spectrum.edge_counts()) for spectrum in given if not spectrum.extent()]

    def extent(mass: float) -> float:
        return max(known + [_top(*pair, mass) - matrix.centre for pair in tables])

    bulk, needed, whole = extent(BULK), extent(ACCURACY / 2), extent(WING)
    costly = any(spectrum.costly for spectrum in given)
    reach = eps * (REACH if costly else CHEAP_REACH)
    if costly and needed > max(bulk, reach):
        raise NotConverged(
            f"a distance within {ACCURACY:g} needs the tail up to |x| = {needed:.3g}, which is "
            f"too far for the true spectrum at eps = {eps:g}",
            f"use eps = {1.1 * needed / REACH:.2g} or more, or a sampled Network",
        )
    end = min(whole, max(bulk, needed, min(extent(TAIL), reach), reach / 2))
    count = int(BULK_POINTS * bulk / eps) + 16
    points = 2 * count + int((end - bulk) / (TAIL_STEP * eps))
    what = "the number of points that resolve these spectra"
    limits.require_at_most(points, limits.DISTANCE_POINTS, what, "raise eps")
    x = eps / BULK_POINTS * np.arange(count)
    x = np.append(x, np.arange(x[-1], end + 5 * eps, TAIL_STEP * eps)[1:])
    far = 30 * x[-1] if end == whole else x[-1]
    if end == whole:
        x = np.append(x, _wing(x[-1], x[-1] - x[-2], far))
    if not (matrix.even or known):  # Weights and energies can take a Laplacian below 0.
        return np.concatenate([-_wing(x[15], x[1], far)[::-1], -x[15:0:-1], x])
    return matrix.centre + np.append(-x[:0:-1], x)


def curve(spectrum: Spectrum, x: Real, eps: float) -> Real:
    """The density on a `grid`, whose fine and coarse parts each get a twentieth of ACCURACY."""
    steps = np.gradient(x)
    lengths = np.where(steps < eps, steps[steps < eps].sum(), steps[steps >= eps].sum())
    least = 1e-12 / max(1, spectrum.weight_scale())
    return spectrum.measured().density_within(x, eps, np.maximum(least, ACCURACY / 20 / lengths))


def l1(x: Real, first: Real, second: Real) -> float:
    """The integral over the whole line of |first - second|, for two densities on a `grid`.

    Both have mass 1, so their difference beyond the grid is minus that within it.
    """
    from scipy.interpolate import make_interp_spline  # SciPy is slow to import.

    # Between the points the difference is smooth, though its modulus is not.
    fine = np.interp(np.arange(0, len(x) - 0.9, 1 / 8), np.arange(len(x)), x)
    parts = np.diff(make_interp_spline(x, first - second, k=5).antiderivative()(fine))
    return min(2.0, float(abs(parts).sum() + abs(parts.sum())))


@with_progress
def distance(
    a: Spectrum | DegreesLike, b: Spectrum | DegreesLike, eps: NumberLike | None = None
) -> float:
    r"""$\int |\rho_a - \rho_b| dx$ over the whole line, with both broadened by eps > 0.

    Each of a and b is a model, a `StructuredModel`, an `Ensemble`, a `TwoStep`, a
    `PopulationDynamics`, a network, or degrees, which stand for their configuration model. A
    model gives its approximation, Eq. (22), and a network its true spectrum. Both must be of the
    same matrix. eps is by default 0.05 times the root mean square of the weights, of whichever has
    the larger.

    The result lies from 0 to 2, and half of it is the share of eigenvalues that are in the wrong
    place. It is within 0.001, and usually 0.0001. The noise of a population, or of a large
    network's estimate, adds to the distance.

    With hubs, a distance from an `Ensemble` can take minutes; a larger eps is much quicker. A tail
    that is too long to follow raises `NotConverged`, which names an eps that will do.

    >>> from analytic import Ensemble
    >>> round(distance("2,3,4", Ensemble("2,3,4")), 3)
    0.024
    """
    pair = spectra(a, b)
    heavier = max(pair, key=lambda spectrum: spectrum.weight_scale())
    eps = arguments.float_broadening(heavier.chosen_eps(eps, COARSE_EPS), positive=True)
    x = grid(pair, eps)
    return l1(x, *(curve(spectrum, x, eps) for spectrum in pair))
