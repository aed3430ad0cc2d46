"""The local exponents of the functions that vanish wherever the solution is singular.

By the implicit function theorem, G is analytic at a point of the axis unless a denominator or
det(1 - dF/dsigma) is 0 or infinite there. Near such a point x0 that function f goes as
(z - x0)**p, so that at z = x + i eta

    d log f/d log eta = p i eta/(z - x0).

This exponent is of the order 1 within eta of x0, however little mass or width is at stake.
"""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpfr

from analytic.core.arrays import Complex, Real
from analytic.core.precision import STEP_BITS, working
from analytic.errors import NotConverged
from analytic.numeric.systems.arrays import Array, exp2, imag
from analytic.numeric.systems.continuation import Path
from analytic.numeric.systems.equations import Equations, State
from analytic.numeric.systems.solver import BATCH, SystemSolver

#: Floats serve for so many octaves below the size of the spectrum. Where two solutions cross, the
#: determinant goes as eta and its error as rounding/eta, which meet after 26 octaves.
FLOAT_OCTAVES = 22
#: Bits for each octave below that size: two for this loss, and one for the difference quotient.
BITS_PER_OCTAVE = 3


class Probe(NamedTuple):
    """The solution at x + i 2**height."""

    x: mpfr
    height: int
    sigma: Array
    #: The powers of the height in sigma, as in `Path`.
    powers: Real
    #: For each class, 1/D_a.
    nodes: Array
    #: Those of the determinant, of each D_a, of the other denominators, and last of det(1 - M).
    exponents: Array

    @property
    def rounded(self) -> Complex:
        """The exponents in floats."""
        return self.exponents.astype(complex)


def _determinant(matrix: Array, pivoting: bool = False) -> Array:
    """At each point, as the product of the pivots. `eliminated` says which need no pivoting."""
    matrix, points = matrix.copy(), np.arange(matrix.shape[2])
    for j in range(len(matrix) - 1):
        if pivoting:
            best = j + abs(matrix[j:, j]).argmax(axis=0)
            pivots, moved = matrix[best, :, points], matrix[j].T
            matrix[best, :, points] = -moved  # The sign undoes that of the exchange.
            matrix[j] = pivots.T
        below = j + 1 + np.flatnonzero((matrix[j + 1 :, j] != 0).any(axis=1))
        matrix[below, j + 1 :] -= (matrix[below, j] / matrix[j, j])[:, None] * matrix[j, j + 1 :]
    return np.asarray(matrix.diagonal().prod(axis=1))


def _eigenvector_determinant(equations: Equations, state: State) -> Array:
    """det(1 - M), where M hands the mean amplitudes of an eigenvector on from stub to stub.

    M is dF/dsigma with each resolvent and amplitude in place of its square.
    """
    sent, (terms, slopes) = equations.slopes @ state.resolvents, equations.pairs
    matrix = equations.assembly @ (state.amplitudes[terms] * sent[slopes])
    matrix[:: equations.kinds + 1] += 1
    return _determinant(matrix.reshape(state.jacobian.shape), pivoting=True)


def _watched(equations: Equations, z: Array, sigma: Array, isolated: bool) -> Array:
    state = equations(z, sigma)
    rows = [_determinant(state.jacobian)[None], 1 / equations.nodes(z, sigma), 1 / state.resolvents]
    for terms, _ in equations.loops:  # Without a weight in m, an amplitude may be 0 for every z.
        rows.append(1 / np.where(equations.column[terms] == 0, 1, state.amplitudes[terms]))
    last = _eigenvector_determinant(equations, state) if isolated else 1 + 0 * z
    return np.concatenate([*rows, last[None]])


def _exponents(equations: Equations, z: Array, path: Path, isolated: bool) -> Array:
    """By a central difference, whose step balances rounding against truncation."""
    step = exp2(np.array([-equations.bits / 3]), z)
    above, below = (
        _watched(equations, z + 1j * h * imag(z), path.sigma + h * path.tangent, isolated)
        for h in (step, -step)
    )
    return np.asarray((above - below) / (above + below) / step)


class Prober:
    """Takes probes, each in the precision that its height needs.

    With `isolated` it also watches det(1 - M), whose zeros in the gaps are isolated eigenvalues.
    """

    def __init__(self, solver: SystemSolver, isolated: bool) -> None:
        self.solver, self.isolated, floats = solver, isolated, solver.floats
        #: The spectrum lies within 2**top of 0. A Laplacian's diagonal doubles the links' norm.
        self.top = int(np.log2(abs(floats.nodes.constant).max() + 2 * floats.reach)) + 1

    def bits(self, height: float) -> int:
        """The precision for a height: a power of 2, so that few sets of equations are built."""
        return 1 << int(BITS_PER_OCTAVE * max(self.top - height, 0) + STEP_BITS).bit_length()

    def __call__(self, xs: Sequence[mpfr], height: int, starts: Sequence[Probe]) -> list[Probe]:
        """Probes at one height. Each starts from one nearby and above it, if any are given."""
        found: dict[int, Probe] = {}
        floats, bits = self.solver.floats, self.bits(height)
        batch = 1 + BATCH // (floats.kinds**2 + len(floats.senders.slope))
        in_floats = self.top - height <= FLOAT_OCTAVES
        # The cheapest way is tried first, and each gets the points that those before it left.
        is_precise = [False, True] if in_floats else [True]
        origins = [starts, ()] if starts else [()]
        with working(bits), np.errstate(all="ignore"):
            for precise, above in product(is_precise, origins):
                left = [n for n in range(len(xs)) if n not in found]
                for first in range(0, len(left), batch):
                    equations = self.solver.precise(bits) if precise else floats
                    part = {n: xs[n] for n in left[first : first + batch]}
                    found |= _probes(equations, part, height, above, self.isolated)
        if lost := [x for n, x in enumerate(xs) if n not in found]:
            raise unresolved(lost[0])
        return [found[n] for n in range(len(xs))]


def _probes(
    equations: Equations, xs: dict[int, mpfr], height: int, starts: Sequence[Probe], isolated: bool
) -> dict[int, Probe]:
    """Those that these equations reach."""
    real, kind = equations.dtype, complex if equations.dtype is float else object
    x: Array = np.array(list(xs.values()), real)
    y = exp2(np.full(len(x), float(height)), x)
    if starts:
        places, heights, sigmas, powers, *_ = zip(*(starts[n] for n in xs), strict=True)
        sigma = np.array(sigmas, kind).T
        path = Path(equations, np.array(places, real), np.array(heights, float), sigma)
        path.powers = np.array(powers).T
        reached = path.descend(equations, x, y, np.inf)
    else:
        path = Path.from_above(equations, x, y)
        reached = path.descend(equations, x, y)
    z = x + 1j * y
    nodes = equations.nodes(z, path.sigma)
    exponents = _exponents(equations, z, path, isolated)
    reached &= np.isfinite(exponents.astype(complex)).all(axis=0)
    return {
        n: Probe(xs[n], height, path.sigma[:, j], path.powers[:, j], nodes[:, j], exponents[:, j])
        for j, n in enumerate(xs)
        if reached[j]
    }


def unresolved(x: mpfr) -> NotConverged:
    """The error for a point whose neighbourhood could not be made out."""
    return NotConverged(
        f"the spectrum could not be resolved near x = {float(x):.12g}", "use density with eps > 0"
    )


def power_of_two(exponent: int) -> mpfr:
    """Exactly."""
    return gmpy2.mul_2exp(mpfr(1), exponent)
