"""Where the spectrum of a model lies, and how its mass is shared out."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from gmpy2 import mpfr

from analytic import limits
from analytic.core import exact
from analytic.core.aliases import Values
from analytic.core.digits import showing
from analytic.core.precision import STEP_BITS, bits_for, to_mpmath, working
from analytic.degrees import Degrees
from analytic.degrees.measure import Measures
from analytic.errors import InvalidInput, warn
from analytic.numeric import bands as numeric_bands
from analytic.numeric.cells import HalfLineCells
from analytic.numeric.solvers import Solver

#: The solver for the same model on other degrees.
Resolver = Callable[[Degrees], Solver]

#: Where no eigenvalue leaves the band, graphs of these sizes are tried for one that does.
_SIZES = (10**9, 10**6, 10**4, 10**3)
#: Endless atoms are listed to at most this many digits, past which too many of them count.
MOST_DIGITS_OF_ENDLESS_ATOMS = 200


def _result(value: mpfr, digits: int | None) -> Values:
    """A float or, with `digits`, an mpmath number that keeps close edges apart."""
    with working(value.precision):
        if digits is None:
            return float(value)
        return showing(to_mpmath(value, value.precision), exact.digit_count(digits))


def pairs(found: Sequence[tuple[mpfr, mpfr]], digits: int | None) -> list[tuple[Values, Values]]:
    """Bands or atoms as the user gets them."""
    return [(_result(first, digits), _result(second, digits)) for first, second in found]


def positions(found: Sequence[mpfr], digits: int | None) -> list[Values]:
    """Eigenvalues as the user gets them."""
    return [_result(x, digits) for x in found]


def _common(degrees: Degrees, share: float) -> Degrees:
    """Without the highest degrees, as far as they hold less than this share of the nodes."""
    ks, weights = degrees.law.float_table(limits.SERIES_TERMS)
    tail = np.cumsum(weights[::-1])[::-1] / weights.sum()
    last = np.count_nonzero(tail >= share * (1 - 1e-9)) - 1
    if degrees.is_finite:
        return degrees.truncate(list(degrees.weights())[last])
    return degrees.truncate(f"{ks[last]:.7g}")


def _bits(solver: Solver, digits: int | None) -> int:
    digits = 17 if digits is None else exact.digit_count(digits)
    solver.problem.require_digits(digits)
    return bits_for(digits)


def require_bands(solver: Solver, purpose: str) -> None:
    """Refuse a spectrum whose bands cannot be listed."""
    if not solver.has_bands:
        raise InvalidInput(
            f"{purpose} needs finite support, but {solver.measures.q.degrees} has no largest "
            "degree, and may have bands without end",
            "use degrees.truncate(kmax)",
        )


def bands(solver: Solver, digits: int | None) -> list[tuple[Values, Values]]:
    """`Model.bands`."""
    require_bands(solver, "bands()")
    with working(53):
        found = solver.bands(_bits(solver, digits))
    return pairs(found, digits)


def atoms(solver: Solver, on: Resolver, digits: int | None) -> list[tuple[Values, Values]]:
    """`Model.atoms`."""
    bits, measures = _bits(solver, digits), solver.measures
    if measures.even or measures.finite:
        with working(53):
            found = solver.atoms(bits + STEP_BITS * measures.even)
        return pairs(found, digits)
    wanted, degrees = 16 if digits is None else exact.digit_count(digits), measures.q.degrees
    if degrees.law.power_tail(1) or wanted > MOST_DIGITS_OF_ENDLESS_ATOMS:
        raise InvalidInput(
            f"the Laplacian of {degrees} may have atoms without end, and too many of them count "
            "at this precision",
            "use degrees.truncate(kmax), or cdf",
        )
    cut = on(_common(degrees, 10.0 ** -(wanted + 10)))
    warn(
        f"the Laplacian of {degrees} has an atom for each rare degree in the "
        f"approximation; those of mass below 1e-{wanted} are left out"
    )
    return [atom for atom in atoms(cut, on, digits) if atom[1] >= 10.0**-wanted]


def leading(solver: Solver, bits: int) -> mpfr | None:
    """The leading eigenvalue of an infinite graph, if it has one."""
    if solver.measures.q.scale != 1 or not solver.measures.q.by_edge:
        raise InvalidInput("the leading eigenvalue needs a measure q of excess degrees")
    with working(53):
        return numeric_bands.leading_eigenvalue(solver.problem, bits)


def leading_eigenvalue(
    solver: Solver, degrees: Degrees, on: Resolver, digits: int | None, nodes: int | None
) -> Values:
    """`Model.leading_eigenvalue`."""

    def at_size(size: int, bits: int) -> mpfr | None:
        return leading(on(_common(degrees, 1 / size)), bits)

    bits = _bits(solver, digits)
    if nodes is not None:
        value = at_size(exact.whole(nodes, "the number of nodes", 2, limits.DEGREE), bits)
    elif (value := leading(solver, bits)) is None and (
        not degrees.bounded or any(at_size(size, 53) is not None for size in _sizes(degrees))
    ):
        warn(
            "there is no leading eigenvalue in an infinite graph, because the bands of rare "
            "hubs lie above it; a finite graph lacks those hubs, so give its size as nodes="
        )
    return None if value is None else _result(value, digits)


def _sizes(degrees: Degrees) -> list[int]:
    """The sizes at which some degree is too rare to occur, and some edge is left."""
    ks, weights = degrees.law.float_table(0)
    shares = weights / weights.sum()
    return [n for n in _SIZES if n * shares[-1] < 1 <= n * shares[ks > 0].sum()]


def integrated_moment(cells: HalfLineCells, measures: Measures, order: int) -> float:
    """`Model.integrated_moment`, from the cells of the centred spectrum. Nothing is normalised."""
    if not measures.even:
        return cells.moment(order)
    centre, isolated = float(measures.centre), float(measures.isolated_mass)
    orders = [j for j in range(0, order + 1, 2) if centre or j == order]
    terms = (math.comb(order, j) * centre ** (order - j) * cells.moment(j) for j in orders)
    return (1 - isolated) * sum(terms) + isolated * (order == 0)
