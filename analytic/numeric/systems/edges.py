"""The outer edges of the bands, without a search through the spectrum, for hundreds of kinds.

Beyond the bands the messages are real and definite, and there the map F is monotone and convex.
So Newton's method finds them from outside wherever they exist, and bisection brackets the edge. At
the edge they meet a second solution: x is stationary along the curve of solutions. That point is
regular with one sigma as the parameter of the curve, and so it can be had to any precision.

Only the kinds that feed a cycle of messages count. The others add atoms, but no band.
"""

import gmpy2
import numpy as np
from gmpy2 import mpfr

from analytic.core.arrays import Mask, Real
from analytic.core.precision import DOUBLE_BITS, STEP_BITS, working
from analytic.errors import NotConverged
from analytic.numeric.systems.arrays import Array, solved
from analytic.numeric.systems.equations import Equations, State
from analytic.numeric.systems.solver import SystemSolver

#: The range is halved so often, and the edge must lie within SLACK times what is left of it.
HALVINGS, SLACK = 42, 16
#: The range reaches this many times further outwards than inwards, to miss round numbers.
LOPSIDED = 2**0.5
#: Right on an edge each Newton step halves the error, so this many reach rounding.
MOST_STEPS = 40
#: A residual within this many roundings is noise. Heuristic.
NOISE = 16
#: A cycle may hold the edge if it magnifies a change this share as much as the strongest does.
RIVAL = 0.01


def _dependence(solver: SystemSolver) -> Mask:
    """Whether sigma_r depends on sigma_s, in any number of steps, as seen at a generic z."""
    floats, z = solver.floats, np.array([(np.e + 4j) * solver.floats.reach])
    found = floats(z, floats.bare(z)).jacobian[..., 0] != np.eye(floats.kinds)
    for _ in range(floats.kinds.bit_length()):
        found |= found.astype(float) @ found > 0
    return np.asarray(found)


def _indefinite(floats: Equations, state: State, side: int) -> Mask:
    """The kinds for which diag(1/g) - N lacks the sign of the side, or 1/g has passed a pole.

    In a clique, g itself may have passed its first pole.
    """
    g = side * (floats.means @ state.resolvents)
    poles = np.add.reduceat(side * state.resolvents < 0, floats.means.starts, dtype=int)
    wrong, g = 1.0 * (poles > (g < 0))[floats.incoming], g[floats.incoming, 0]
    least = 1 / g
    for terms, among in floats.loops:
        least[terms] = np.linalg.eigvals(np.diag(least[terms]) - side * among[..., 0]).real.min()
    wrong[least <= 0] = 1
    return np.asarray((floats.totals @ wrong)[:, 0] > 0)


def _outside(floats: Equations, x: float, start: Real, kinds: Mask, side: int) -> Real | None:
    """sigma less its bare part, from that further out, or None if x is not beyond the bands."""
    z = np.array([x])
    sigma = floats.bare(z) + start
    for _ in range(MOST_STEPS):
        state = floats(z, sigma)
        if not np.isfinite(state.image).all() or _indefinite(floats, state, side)[kinds].any():
            break
        errors = state.resolvents**2 * floats.senders.size(abs(z), abs(sigma))
        noise = NOISE * np.finfo(float).eps * (abs(sigma) + floats.spread(state, errors))
        if (abs(residual := state.image - sigma) <= noise)[kinds].all():
            return np.asarray(sigma - floats.bare(z))
        step = solved(state.jacobian[np.ix_(kinds, kinds)], residual[kinds])
        if not side * step.sum() > 0:
            break
        sigma[kinds] += step
    return None


def _turning_point(equations: Equations, z: Array, sigma: Array, kinds: Mask, r: int) -> mpfr:
    """Where dx/dsigma_r = 0, by Newton's method, or NaN. The unknown x replaces sigma_r."""
    place = np.count_nonzero(kinds[:r])
    for _ in range(MOST_STEPS):
        state = equations(z, sigma)
        matrix = state.jacobian[np.ix_(kinds, kinds)]
        column, matrix[:, place] = matrix[:, place].copy(), -equations.drift(state)[kinds]
        tangent, direction = solved(matrix, -column), 0 * sigma
        direction[kinds], direction[r] = tangent, 1
        bend = solved(matrix, 2 * equations.curvature(state, direction)[kinds])
        along = -tangent[place] / bend[place]
        step = solved(matrix, (state.image - sigma)[kinds]) + along * tangent
        z, step[place] = z + step[place], along
        sigma[kinds] += step
        if abs(step).max() <= gmpy2.exp2(-equations.bits // 2) * equations.scale:
            return z[0].real
    return gmpy2.nan()


def outer_edge(solver: SystemSolver, side: int, bits: int) -> mpfr:
    """The top (1) or the bottom (-1) edge, or 0 if there is no band.

    Within twice the bits of 0, in units of the size of the spectrum, an edge is 0.
    """
    floats, depends = solver.floats, _dependence(solver)
    kinds = np.asarray(depends[depends.diagonal()].any(axis=0))
    if not kinds.any():
        return mpfr(0)
    size = abs(floats.nodes.constant).max() + 3 * floats.reach  # Gershgorin, and more
    inner, outer, start = -side * size, LOPSIDED * side * size, np.zeros((floats.kinds, 1))
    with np.errstate(all="ignore"):
        for _ in range(HALVINGS):
            middle = (inner + outer) / 2
            if (found := _outside(floats, middle, start, kinds, side)) is None:
                inner = middle
            else:
                outer, start = middle, found
    sigma, gains = floats.bare(z := np.array([outer])) + start, np.zeros(floats.kinds)
    jacobian = floats(z, sigma).jacobian[..., 0][np.ix_(kinds, kinds)]
    gains[kinds] = abs(np.linalg.inv(jacobian).diagonal() - 1)
    cycles = (depends & depends.T) * gains
    rivals = cycles[(totals := cycles.sum(axis=1)) >= RIVAL * totals.max()].argmax(axis=1)
    octaves = 2 * max(bits, DOUBLE_BITS) + 2 * solver.written
    with working(precision := octaves + bits + STEP_BITS):
        equations, precise = solver.precise(precision), np.frompyfunc(mpfr, 1, 1)
        ends = [
            _turning_point(equations, precise(z), precise(sigma), depends[r], r)
            for r in set(rivals)
        ]
        edge = side * max(side * end for end in ends)
        if any(map(gmpy2.is_nan, ends)) or abs(edge - outer) > SLACK * abs(outer - inner):
            raise NotConverged(f"the edge near x = {outer:.12g} could not be resolved; use bands")
        return edge if abs(edge) > gmpy2.exp2(-octaves) * size else mpfr(0)
