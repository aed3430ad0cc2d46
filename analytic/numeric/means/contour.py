"""The mean of a formula as Cauchy's integral of f G round the spectrum.

Between two of its breaks the formula is analytic, so the path may leave the axis there, and G is
smooth however many bands lie below. Some poles are taken out of G, and their part of the mean is
added exactly: those of the atoms at the breaks, and for a spectrum without end a few that have its
first moments, so that f G falls far out.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr
from numpy.polynomial.polynomial import polyfromroots

from analytic.core.precision import to_mpfr
from analytic.errors import InvalidInput, NotConverged
from analytic.numeric.distribution.measure import Atom, SpectralMeasure
from analytic.numeric.means.accuracy import CANCELLED, Accuracy, Estimate
from analytic.numeric.means.axis import over_atoms
from analytic.numeric.means.breaks import GRID_OFFSET, places_of
from analytic.numeric.means.integrand import SymbolicFunction
from analytic.numeric.means.paths import ANGLES, MOST_REFINEMENTS, End, Path
from analytic.numeric.means.rules import applied

#: A function that grows faster than this power is left to other routes.
HIGHEST_POWER = 24
#: The growth of f is measured between these powers of 2 times the width of the bulk. Heuristic.
NEAR, FAR = 20, 26
#: A measured power within this of the first infinite moment counts as reaching it. Heuristic.
POWER_TOLERANCE = 1e-5
#: f and G are looked at from this share of the width above a break. Heuristic.
CLOSE = 1e-11
#: With more places at which f may peak, as where it oscillates, the paths pass above them all.
MOST_PEAKS = 12
#: The rule starts with these bits more than the mean needs, since its terms cancel a little: for
#: a relative error, and for an absolute one.
SPARE_BITS, SPARE_ABSOLUTE = 6, 3
#: The most that may cancel: where the bands can take over, and where they cannot. If all has
#: cancelled, the next try has so many bits more.
MOST_LOST_WITH_BANDS, MOST_LOST, BLIND_STEP = 24, 100, 32


def _spare(accuracy: Accuracy) -> int:
    return SPARE_ABSOLUTE if accuracy.floor else SPARE_BITS


def growth(measure: SpectralMeasure, f: SymbolicFunction) -> float:
    """The power at which f grows towards the infinite ends, beyond any oscillation."""
    sides = [side for side, end in zip((-1, 1), measure.ends, strict=True) if math.isinf(end)]
    points = [
        side * measure.width * mpfr(1 + GRID_OFFSET * n / 8) for side in sides for n in range(16)
    ]
    near, far = (sum(abs(f.at(x * 2**n)) for x in points) for n in (NEAR, FAR))
    power = gmpy2.log2(far / near) / (FAR - NEAR) if far else -math.inf
    if not power <= HIGHEST_POWER:
        raise NotConverged(
            "f grows too fast for the tail of the spectrum, and the mean may diverge"
        )
    if measure.tail <= power + POWER_TOLERANCE:
        raise InvalidInput(
            f"f grows as the power {float(power):.3g}, but the moments are infinite from the order "
            f"{measure.tail:.3g} on, so the mean appears to diverge",
            "truncate the degrees, or take a function that grows less",
        )
    return float(power)


def _matching(measure: SpectralMeasure, atoms: Sequence[Atom], power: float) -> list[Atom]:
    """Poles in the bulk that, with the atoms, have the moments that this growth of f calls for."""
    moments = [mpfr(1)]
    while power > 1 / 2 and len(moments) < min(power + 1.5, measure.tail):
        if (moment := measure.moment(len(moments))) is None:
            break
        moments.append(to_mpfr(moment))
    moments = [m - sum(mass * x**n for x, mass in atoms) for n, m in enumerate(moments)]
    angles = np.pi * (np.arange(len(moments)) + GRID_OFFSET) / len(moments)
    points = list(map(mpfr, np.mean(measure.bulk) + measure.width / 2 * np.cos(angles)))
    found = []
    for t in points:  # The mean of Lagrange's polynomial for t.
        others = [other for other in points if other != t]
        mean = np.dot(polyfromroots(np.array(others, object)), moments)
        found.append(Atom(t, mean / math.prod(t - other for other in others)))
    return found


def _needs_atom(measure: SpectralMeasure, paths: Sequence[Path], cut: mpfr) -> bool:
    """Whether an atom at a break could count. Not if f vanishes there, or if G is smooth."""
    value, close = paths[0].f.at(cut), CLOSE * measure.width
    sides = [path.branch for path in paths if cut in (path.start, path.stop)]
    sizes = ([abs(f.at(mpc(cut, y))) for y in (close, measure.width)] for f in sides)
    if value == 0 and all(near <= 100 * CLOSE * far for near, far in sizes):
        return False
    z = float(cut) + 1j * close * np.array([1, 1 / 100])
    (g, lower), errors = measure.in_floats(z, np.zeros(2))
    return not (gmpy2.is_finite(value) and abs(g - lower) + errors.sum() < 1e-3 / measure.width)


@dataclass
class _Contour:
    """The paths from break to break. With `confirm`, a finer rule must agree on each."""

    measure: SpectralMeasure
    f: SymbolicFunction
    paths: list[Path]
    #: The breaks at which an atom could count.
    doubtful: list[mpfr]
    angles: Sequence[float]
    confirm: bool

    def _along(self, path: Path, poles: list[Atom], order: int, accuracy: Accuracy) -> Estimate:
        """The integral of f times G less the poles, which falls as z**-order."""
        grid, previous, width = (
            path.fitted(int(accuracy.bits), order, self.angles),
            None,
            self.measure.width,
        )
        for _ in range(MOST_REFINEMENTS + 2):
            rule = path.rule(grid)
            expected = rule.sizes @ (width / (width + abs(rule.z - path.middle))) ** order / width
            size = accuracy.floor or expected
            terms, noise = applied(
                rule, self.measure, poles, accuracy.bits - _spare(accuracy) + 2, size
            )
            value, allowed = sum(terms), accuracy.allowed(sum(abs(terms)))
            if further := path.tails(terms, grid) > allowed + noise / grid.step:
                previous = None
            elif not self.confirm:
                return Estimate(value, noise + allowed)
            elif previous is not None and abs(value - previous) <= 4 * allowed + 2 * noise:
                return Estimate(value, noise + allowed + abs(value - previous))
            else:
                previous = value
            grid = grid.refined(further)
        raise NotConverged("its integral does not settle at a break of f, or far out")

    def mean(self, accuracy: Accuracy) -> Estimate:
        """To an accuracy that is relative to the size of the terms, and not to their sum."""
        measure, bits = self.measure, int(accuracy.bits)
        within = max(measure.blur, gmpy2.exp2(-2 * bits)) * measure.width
        poles, masses = [], []
        for cut in self.doubtful:
            if (atom := measure.atom_at(cut, bits)) and abs(atom.position - cut) <= within:
                poles.append(atom)
                masses.append((cut, atom.mass))
        (value, *_), infinite = over_atoms(masses, self.f, bits)
        order = 2
        if any(map(math.isinf, measure.ends)):
            matching = _matching(measure, poles, growth(measure, self.f))
            value += sum(mass * self.f.checked(x, bits) for x, mass in matching)
            poles, order = poles + matching, len(matching) + 1
        parts = [self._along(path, poles, order, accuracy) for path in self.paths]
        value += infinite + sum(part.value for part in parts)
        return Estimate(value, sum(part.error for part in parts))


def by_contour(
    measure: SpectralMeasure, f: SymbolicFunction, accuracy: Accuracy, scale: float | None = None
) -> Estimate | None:
    """None if f has a break at which G cannot be had.

    scale: for an f that has died away at both ends by this distance. The path stays level so far.
        The caller confirms the result, by another scale.
    """
    cuts, peaks = places_of(f, measure.ends, measure.bulk)
    if cuts and measure.lowest:
        return None
    if not peaks or measure.lowest or len(peaks) > MOST_PEAKS:
        return _settled(_contour(measure, f, cuts, peaks, ANGLES, scale), accuracy)
    with suppress(NotConverged):
        return _settled(_contour(measure, f, cuts, peaks, ANGLES[:2], scale), accuracy)
    # Coming down to a sharp peak or step is cheaper than staying low all the way.
    return _settled(_contour(measure, f, sorted(cuts + peaks), [], ANGLES, scale), accuracy)


def _contour(
    measure: SpectralMeasure,
    f: SymbolicFunction,
    cuts: list[mpfr],
    peaks: list[mpfr],
    angles: Sequence[float],
    scale: float | None,
) -> _Contour:
    kinds = dict.fromkeys(cuts, End.BREAK)
    for end in (-math.inf, math.inf) if scale else measure.ends:
        kinds.setdefault(mpfr(end), End.FREE if math.isfinite(end) else End.INFINITE)
    frame = sum(measure.bulk) / 2, scale or measure.width / 4
    ranges = ([(kinds[a], a), (kinds[b], b)] for a, b in pairwise(sorted(kinds)))
    paths = [Path(f, ends, peaks, *frame) for ends in ranges]
    doubtful = [cut for cut in cuts if _needs_atom(measure, paths, cut)]
    return _Contour(measure, f, paths, doubtful, angles, confirm=not scale)


def _settled(contour: _Contour, accuracy: Accuracy) -> Estimate:
    """Raise the bits by as many as cancel."""
    last = gmpy2.inf()
    bits = math.ceil(accuracy.bits) + _spare(accuracy)
    most = bits + (MOST_LOST_WITH_BANDS if contour.measure.has_bands else MOST_LOST)
    while bits <= most:
        value, error = found = contour.mean(accuracy._replace(bits=bits))
        if error <= (allowed := accuracy.allowed(value)):
            return found
        if not error < last / 2:
            break
        # A value within its error says nothing of how many bits have cancelled.
        bits += int(gmpy2.log2(error / allowed)) + 3 if abs(value) > error else BLIND_STEP
        last = error
    raise NotConverged(CANCELLED)
