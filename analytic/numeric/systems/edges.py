"""The outer edges of the bands, without a search through the spectrum, for hundreds of kinds.

Beyond the bands the messages are real and definite, and there the map F is monotone and convex.
So Newton's method finds them from outside wherever they exist, and bisection brackets the edge. At
the edge they meet a second solution: x is stationary along the curve of solutions. That point is
regular with one sigma as the parameter of the curve, and so it can be had to any precision. A band
too narrow for floats to start that from takes more bisection, at a higher precision.

Only the kinds that feed a cycle of messages count. The others add atoms, but no band.
"""

import gmpy2
import numpy as np
from gmpy2 import mpfr

from analytic.core.arrays import Mask
from analytic.core.precision import DOUBLE_BITS, STEP_BITS, working
from analytic.errors import NotConverged
from analytic.numeric.systems.arrays import Array, exp2, solved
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
#: Rounding may turn a Newton step backwards, but hardly so often. Heuristic.
MOST_REVERSALS = 3
#: Bisection at a higher precision starts from a bracket this many times that of the floats.
WIDENING = 2**20
#: A cycle may hold the edge if it magnifies a change this share as much as the strongest does.
RIVAL = 0.01


_real = np.frompyfunc(lambda value: mpfr(value.real), 1, 1)


def _dependence(solver: SystemSolver) -> Mask:
    """Whether sigma_r depends on sigma_s, in any number of steps, as seen at a generic z."""
    floats, z = solver.floats, np.array([(np.e + 4j) * solver.floats.reach])
    found = floats(z, floats.bare(z)).jacobian[..., 0] != np.eye(floats.kinds)
    for _ in range(floats.kinds.bit_length()):
        found |= found.astype(float) @ found > 0
    return np.asarray(found)


def _indefinite(equations: Equations, state: State, side: int) -> Mask:
    """The kinds for which diag(1/g) - N lacks the sign of the side, or 1/g has passed a pole.

    In a clique, g itself may have passed its first pole.
    """
    g = side * (equations.means @ state.resolvents)
    poles = np.add.reduceat(side * state.resolvents < 0, equations.means.starts, dtype=int)
    allowed = np.where(g < 0, 1, 0)
    wrong, g = (poles > allowed)[equations.incoming].astype(g.dtype), g[equations.incoming, 0]
    least = 1 / g
    for terms, among in equations.loops:
        link = np.diag(least[terms]) - side * among[..., 0]
        least[terms] = np.linalg.eigvals(link.astype(float)).real.min()
    wrong[least <= 0] = 1
    return np.asarray((equations.totals @ wrong)[:, 0] > 0)


def _outside(equations: Equations, z: Array, start: Array, kinds: Mask, side: int) -> Array | None:
    """sigma less its bare part, from that further out, or None if z is not beyond the bands."""
    sigma, reversals = equations.bare(z) + start, 0
    rounding = NOISE * exp2(np.array([1.0 - equations.bits]), z)
    for _ in range(MOST_STEPS):
        state = equations(z, sigma)
        if (
            not (abs(state.image) < np.inf).all()
            or _indefinite(equations, state, side)[kinds].any()
        ):
            break
        errors = state.resolvents**2 * equations.senders.size(abs(z), abs(sigma))
        noise = rounding * (abs(sigma) + equations.spread(state, errors))
        if (abs(residual := state.image - sigma) <= noise)[kinds].all():
            return np.asarray(sigma - equations.bare(z))
        step = solved(state.jacobian[np.ix_(kinds, kinds)], residual[kinds])
        step = _real(step) if step.dtype == object else step
        if not side * step.sum() > 0:
            reversals += 1
        if reversals == MOST_REVERSALS:
            break
        sigma[kinds] += step
    return None


def _bisected(
    equations: Equations, inner: Array, outer: Array, kinds: Mask, side: int, halvings: int
) -> tuple[Array, Array, Array]:
    """A narrower bracket, and sigma at its outer end."""
    start = 0 * equations.bare(outer)
    with np.errstate(all="ignore"):
        for _ in range(halvings):
            middle = (inner + outer) / 2
            if (found := _outside(equations, middle, start, kinds, side)) is None:
                inner = middle
            else:
                outer, start = middle, found
    return inner, outer, equations.bare(outer) + start


def _turning_point(
    equations: Equations, z: Array, sigma: Array, kinds: Mask, r: int, side: int
) -> mpfr:
    """Where dx/dsigma_r = 0, by Newton's method, or NaN. The unknown x replaces sigma_r.

    Only the outermost such point has definite messages.
    """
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
            state = equations(_real(z), _real(sigma))
            return gmpy2.nan() if _indefinite(equations, state, side)[kinds].any() else z[0].real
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
    whole = side * size * np.array([[-1], [LOPSIDED]])
    inner, z, sigma = _bisected(floats, whole[0], whole[1], kinds, side, HALVINGS)
    gains, width = np.zeros(floats.kinds), (z - inner)[0]
    jacobian = floats(z, sigma).jacobian[..., 0][np.ix_(kinds, kinds)]
    gains[kinds] = abs(np.linalg.inv(jacobian).diagonal() - 1)
    cycles = (depends & depends.T) * gains
    rivals = cycles[(totals := cycles.sum(axis=1)) >= RIVAL * totals.max()].argmax(axis=1)
    octaves = 2 * max(bits, DOUBLE_BITS) + 2 * solver.written
    with working(precision := octaves + bits + STEP_BITS), np.errstate(all="ignore"):
        equations = solver.precise(precision)
        ends = [
            _turning_point(equations, _real(z), _real(sigma), depends[r], r, side)
            for r in set(rivals)
        ]
        if all(abs(end - z[0]) <= SLACK * abs(width) for end in ends):
            edge = side * max(side * end for end in ends)
            return edge if abs(edge) > gmpy2.exp2(-octaves) * size else mpfr(0)
    # In a clique, bisection alone would stop early where two classes share a pole of g.
    if not floats.loops and abs(z[0]) > 2 * (reach := WIDENING * abs(width)):
        with working(precision := bits + STEP_BITS):
            inner, outer = _real(z - side * reach), _real(z + side * reach)
            halvings = bits + int(np.log2(reach / abs(z[0]))) + 4
            low, high, _ = _bisected(solver.precise(precision), inner, outer, kinds, side, halvings)
            if low[0] != inner[0] and high[0] != outer[0]:
                return high[0]
    raise NotConverged(f"the edge near x = {z[0]:.12g} could not be resolved", "use bands")
