"""The mean of a formula as Cauchy's integral of f G round the spectrum.

Between two of its breaks the formula is analytic, so the path may leave the axis there, and G is
smooth however many bands lie below. Some poles are taken out of G, and their part of the mean is
added exactly: those of the atoms at the breaks, and for a spectrum without end a few that have its
first moments, so that f G falls far out.
"""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr
from numpy.polynomial.polynomial import polyfromroots

from analytic.core.precision import to_mpfr
from analytic.errors import InvalidInput, NotConverged
from analytic.numeric.distribution.measure import Atom, SpectralMeasure
from analytic.numeric.means.accuracy import CANCELLED, Accuracy, Estimate
from analytic.numeric.means.axis import over_atoms
from analytic.numeric.means.breaks import singular_points
from analytic.numeric.means.integrand import SymbolicFunction
from analytic.numeric.means.paths import OFFSET, End, Node, Path

#: A function that grows faster than this power is left to other routes.
HIGHEST_POWER = 24
#: The growth of f is measured between these powers of 2 times the width of the bulk. Heuristic.
NEAR, FAR = 20, 26
#: A measured power within this of the first infinite moment counts as reaching it. Heuristic.
POWER_TOLERANCE = 1e-5
#: f and G are looked at from this share of the width above a break. Heuristic.
CLOSE = 1e-11
#: The rule starts with these bits more than the mean needs, since its terms cancel a little.
SPARE_BITS = 6
#: The most that may cancel: where the bands can take over, and where they cannot.
MOST_LOST_WITH_BANDS, MOST_LOST = 24, 100


def growth(measure: SpectralMeasure, f: SymbolicFunction) -> float:
    """The power at which f grows towards the infinite ends, beyond any oscillation."""
    sides = [side for side, end in zip((-1, 1), measure.ends, strict=True) if math.isinf(end)]
    points = [side * measure.width * mpfr(1 + OFFSET * n / 8) for side in sides for n in range(16)]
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
    angles = np.pi * (np.arange(len(moments)) + OFFSET) / len(moments)
    points = list(map(mpfr, np.mean(measure.bulk) + measure.width / 2 * np.cos(angles)))
    found = []
    for t in points:  # The mean of Lagrange's polynomial for t.
        others = [other for other in points if other != t]
        mean = np.dot(polyfromroots(np.array(others, object)), moments)
        found.append(Atom(t, mean / math.prod(t - other for other in others)))
    return found


def weighted_sum(
    measure: SpectralMeasure, nodes: Sequence[Node], poles: Sequence[Atom], bits: float, size: mpfr
) -> tuple[list[mpc], mpfr]:
    """The terms of a rule for G less some poles, and the error that G brings into their sum.

    That is to be 2**-bits of their size. The `size` that is expected says what to ask of floats.
    Those values whose errors count most are then found again, to more bits.
    """
    z, factors = np.array([complex(node.z) for node in nodes]), [node.size for node in nodes]
    share = size * gmpy2.exp2(-bits) / len(nodes)
    wanted = np.array(
        [min(share / factor, 1e300) if factor else 1e300 for factor in factors], float
    )
    g, errors = np.zeros(len(z), complex), 1 / z.imag  # No G is larger than this.
    needed = errors > wanted
    g[needed], errors[needed] = measure.in_floats(z[needed], wanted[needed])
    moved = np.array(
        [abs(node.z - point) for node, point in zip(nodes, z.tolist(), strict=True)], float
    )
    errors += moved * (abs(g.imag) + errors) / z.imag  # |dG/dz| is at most |Im G|/Im z.
    values = [
        v - sum(m / (node.z - x) for x, m in poles)
        for node, v in zip(nodes, g.tolist(), strict=True)
    ]
    costs = [
        factor * error if factor else mpfr(0)
        for factor, error in zip(factors, errors.tolist(), strict=True)
    ]
    if not measure.lowest:
        sure = (
            c * abs(v) for c, v, e in zip(factors, values, errors, strict=True) if abs(v) > 8 * e
        )
        allowed = gmpy2.exp2(-bits) * (sum(sure) or size)
        order = sorted(range(len(z)), key=costs.__getitem__)
        again = order[sum(total <= allowed / 2 for total in accumulate(costs[i] for i in order)) :]
        wanted = np.array([allowed / 2 / len(again) / factors[i] for i in again], float)
        for i, value in zip(
            again, measure.less_atoms([nodes[i].z for i in again], poles, wanted), strict=True
        ):
            values[i], costs[i] = value, allowed / 2 / len(again)
    return [node.term(value) for node, value in zip(nodes, values, strict=True)], sum(costs)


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


def _atoms_at(measure: SpectralMeasure, cuts: Sequence[mpfr], bits: int) -> list[tuple[mpfr, Atom]]:
    """Each break at which an atom lies, with that atom."""
    found = []
    for cut in cuts:
        within = max(measure.blur, gmpy2.exp2(-2 * bits)) * measure.width
        if (atom := measure.atom_at(cut, bits)) and abs(atom.position - cut) <= within:
            found.append((cut, atom))
    return found


def _along(
    measure: SpectralMeasure, path: Path, poles: Sequence[Atom], accuracy: Accuracy, confirm: bool
) -> Estimate:
    """The integral over a path that has been fitted; to `confirm` it, a finer rule must agree."""
    nodes, previous, width = path.fitted, None, measure.width
    falls = (width / (width + abs(node.z - path.middle)) for node in nodes)
    expected = sum(node.size * fall**path.poles for node, fall in zip(nodes, falls, strict=True))
    while True:
        terms, noise = weighted_sum(
            measure, nodes, poles, accuracy.bits - 2, accuracy.floor or expected / width
        )
        value, allowed = sum(terms), accuracy.allowed(sum(map(abs, terms)))
        change = gmpy2.inf() if previous is None else abs(value - previous)
        further = path.tails(terms) > allowed + noise / path.step
        if not further and (not confirm or change <= 4 * allowed + 2 * noise):
            return Estimate(value, noise + allowed + (change if confirm else 0))
        if not path.refine(further):
            raise NotConverged("its integral does not settle at a break of f, or far out")
        nodes, previous = path.nodes(), None if further else value


def by_contour(
    measure: SpectralMeasure, f: SymbolicFunction, accuracy: Accuracy, scale: float | None = None
) -> Estimate | None:
    """None if f has a break at which G cannot be had.

    scale: for an f that has died away at both ends by this distance. The path stays level so far.
        The caller confirms the result, by another scale.
    """
    cuts = singular_points(f, measure.ends, measure.bulk)
    if cuts and measure.lowest:
        return None
    ends = [(End.BREAK, cut) for cut in cuts]
    outermost = (-math.inf, math.inf) if scale and not cuts else measure.ends
    for end in (end for end in outermost if end not in cuts):
        ends.append((End.FREE if math.isfinite(end) else End.INFINITE, mpfr(end)))
    frame = float(np.mean(measure.bulk)), scale or measure.width / 4
    paths = [Path(f, list(pair), *frame) for pair in pairwise(sorted(ends, key=lambda end: end[1]))]
    bits, bounded = (
        math.ceil(accuracy.bits) + (3 if accuracy.floor else SPARE_BITS),
        all(map(math.isfinite, measure.ends)),
    )
    most = bits + (MOST_LOST_WITH_BANDS if measure.has_bands else MOST_LOST)
    power, last = 0 if bounded else growth(measure, f), gmpy2.inf()
    doubtful = [cut for cut in cuts if _needs_atom(measure, paths, cut)]
    while bits <= most:
        atoms = _atoms_at(measure, doubtful, bits)
        known, infinite = over_atoms([(cut, atom.mass) for cut, atom in atoms], f, bits)
        poles = [atom for _, atom in atoms]
        matching = [] if bounded else _matching(measure, poles, power)
        value = known.value + sum(mass * f.checked(x, bits) for x, mass in matching)
        parts = []
        for path in paths:
            path.fit(bits, len(matching) + 1 + bounded)
            parts.append(
                _along(measure, path, poles + matching, accuracy._replace(bits=bits), not scale)
            )
        value, error = value + sum(part.value for part in parts), sum(part.error for part in parts)
        if infinite or error <= (allowed := accuracy.allowed(value)):
            return Estimate(value + infinite, error)
        if not error < last / 2:
            break
        bits, last = (
            bits + (int(gmpy2.log2(error / allowed)) + 3 if abs(value) > error else 32),
            error,
        )
    raise NotConverged(CANCELLED)
