"""The compiled per-edge iteration, for four or eight values of z side by side.

The message from v to u is g = 1/(D_v - sum of the other messages into v), where D_v is z, z - d or
(z - 1) d for the three matrices. The first is the paper's Eq. (9), for g = z h. A message is kept
in the slot of u that holds v, as the real parts of all SIMD lanes and then the imaginary parts.
With weights, each message in the sum is multiplied by the square of its edge's entry.

One slow mode often outlasts the rest. Then the summed change, the drift, falls by a steady ratio r,
and a lane is extrapolated by r/(1 - r) times its step, as in Aitken's method. A message to an
earlier node is not read again in the same sweep, so it is extrapolated as it is sent, and needs no
copy. The messages to later nodes follow from those in the next sweep, which is never damped.
"""

from typing import NamedTuple

import numpy as np

from analytic.core.arrays import Indices, Real
from analytic.core.vectors import (
    Shape,
    Vector,
    fused,
    inlined,
    kernel,
    larger,
    load_as,
    prefetch,
    splat_as,
    store,
    times,
)
from analytic.network.passing.layout import AHEAD, Subgraph

#: The rows of the array that describes the lanes. The first seven names are complex, and take two.
#: AGE counts a lane's sweeps, and AITKEN is r/(1 - r).
Z, GUESS, TRACE, DRIFT, OLD_DRIFT, RATIO, AITKEN = range(0, 14, 2)
STEP, FRESH, CHANGE, AITKEN_CHANGE, SLOWEST = range(14, 19)
AGE, OLD_AGE, OLD_CHANGE, NEXT_AGE, NEXT_CHANGE, STATE = range(19, 25)
#: The values of STATE.
IDLE, RUNNING, CONVERGED, FAILED = range(4)
#: The columns of the table that describes a matrix, by `row`: D = SCALE (z - ENTRY).
SCALE, ENTRY = range(2)

#: A lane that is still running after this many sweeps is under-relaxed by this factor. Heuristic.
UNDAMPED_SWEEPS, RELAXATION = 30, 0.8
#: A relative change this small is the rounding of one message.
ROUNDING = 4 * np.finfo(float).eps
#: Lanes are extrapolated, and refilled, only at ages that are multiples of this, and so together.
PERIOD = 6
#: Aitken's step is taken if the size of the ratio is above SLOW, where it gains more than a sweep,
#: and r/(1 - r) is known to within a relative error of about STEADY, which is heuristic.
SLOW, STEADY = 0.5, 0.15
#: One call of `advance` visits about this many nodes and edge ends, which takes milliseconds.
CHUNK = 10_000_000

#: A complex number in each lane, as the real and the imaginary parts.
Pair = tuple[Vector, Vector]
#: The largest squared relative change so far, and the two parts of the drift.
Tally = tuple[Vector, Vector, Vector]


class Messages(NamedTuple):
    """The state of the iteration on the trees, or on the core."""

    part: Subgraph
    g: Real
    #: In each node's place, D_v less the messages from the other part.
    field: Real
    #: This part's numbers for the nodes that lie in both.
    roots: Indices


@inlined
def _get(array: Real, slot: int | np.integer, shape: Shape) -> Pair:
    at = 2 * len(shape) * np.int64(slot)
    return load_as(array, at, shape), load_as(array, at + len(shape), shape)


@inlined
def _put(array: Real, slot: int | np.integer, value: Pair, shape: Shape) -> None:
    at = 2 * len(shape) * np.int64(slot)
    store(array, at, value[0])
    store(array, at + len(shape), value[1])


@inlined
def _incoming(g: Real, squares: Real | None, slot: int | np.integer, shape: Shape) -> Pair:
    real, imaginary = _get(g, slot, shape)
    return times(real, squares, slot), times(imaginary, squares, slot)


@inlined
def _less(a: Pair, b: Pair) -> Pair:
    return a[0] - b[0], a[1] - b[1]


@inlined
def _send(
    g: Real,
    target: int | np.integer,
    rest: Pair,
    blend: tuple[Vector, Vector, Pair],
    extrapolated: bool,
    tally: Tally,
    shape: Shape,
) -> Tally:
    """Move one message towards 1/rest, and add its change to the tally.

    Extrapolation stays in the lower half plane, where the only solution is the physical.
    """
    (step, keep, (a, b)), old = blend, _get(g, target, shape)
    norm = fused(rest[0], rest[0], rest[1] * rest[1])
    scale = splat_as(1.0, shape) / norm
    real, imaginary = rest[0] * scale, rest[1] * (splat_as(0.0, shape) - scale)
    new = fused(step, real, keep * old[0]), fused(step, imaginary, keep * old[1])
    if extrapolated:
        (c, d), zero = _less(new, old), splat_as(0.0, shape)
        depth = larger(zero - new[1] - (a * d + b * c), splat_as(-0.5, shape) * new[1])
        new = new[0] + (a * c - b * d), zero - depth
    _put(g, target, new, shape)
    real, imaginary = real - old[0], imaginary - old[1]
    worst = larger(fused(real, real, imaginary * imaginary) * norm, tally[0])
    return worst, tally[1] + real, tally[2] + imaginary


@kernel
def _sweep(
    part: Subgraph,
    g: Real,
    field: Real,
    scratch: Real,
    step: Vector,
    aitken: Pair | None,
    back: bool,
    shape: Shape,
) -> tuple[Vector, Pair]:
    """Apply Eq. (9) to every message in place, and give (largest squared change, drift).

    Each sum over the other messages joins a sum of those before and a sum of those after. Taking
    one message off the total would be as fast, but cancels beside a leaf when eps is small.
    """
    start, reverse, squares, n = part.start, part.reverse, part.squares, len(part.degree)
    zero = splat_as(0.0, shape)
    tally, blend = (
        (zero, zero, zero),
        (step, splat_as(1.0, shape) - step, (zero, zero) if aitken is None else aitken),
    )
    for turn in range(n):
        v = n - 1 - turn if back else turn
        first, stop = np.int64(start[np.uint64(v)]), np.int64(start[np.uint64(v + 1)])
        rest = _get(field, part.place[np.uint64(v)], shape)
        if stop - first == 2:
            one = _less(rest, _incoming(g, squares, first, shape))
            other = _less(rest, _incoming(g, squares, first + 1, shape))
            to = reverse[np.uint64(first)], reverse[np.uint64(first + 1)]
            tally = _send(
                g, to[0], other, blend, aitken is not None and to[0] < first, tally, shape
            )
            tally = _send(g, to[1], one, blend, aitken is not None and to[1] < first, tally, shape)
            continue
        for slot in range(first, stop):
            ahead = 2 * len(shape) * np.int64(reverse[np.uint64(slot + AHEAD)])
            for line in range(0, 2 * len(shape), 8):
                prefetch(g, ahead + line)
                prefetch(g, 2 * len(shape) * (slot + AHEAD) + line)
            _put(scratch, slot - first, rest, shape)
            rest = _less(rest, _incoming(g, squares, slot, shape))
        after = zero, zero
        for slot in range(stop - 1, first - 1, -1):
            rest = _less(_get(scratch, slot - first, shape), after)
            own = _incoming(g, squares, slot, shape)
            after = after[0] + own[0], after[1] + own[1]
            target = reverse[np.uint64(slot)]
            tally = _send(
                g, target, rest, blend, aitken is not None and target < first, tally, shape
            )
    return tally[0], (tally[1], tally[2])


@inlined
def _diagonal(table: Real, row: int, z: Pair, shape: Shape) -> Pair:
    scale = splat_as(table[row, SCALE], shape)
    return scale * (z[0] - splat_as(table[row, ENTRY], shape)), scale * z[1]


@inlined
def _less_incoming(rest: Pair, part: Subgraph, g: Real, v: int, shape: Shape) -> Pair:
    for slot in range(np.int64(part.start[v]), np.int64(part.start[v + 1])):
        rest = _less(rest, _incoming(g, part.squares, slot, shape))
    return rest


@kernel
def _join(source: Messages, target: Messages, table: Real, z: Pair, shape: Shape) -> None:
    """Give each root its field in the target: its diagonal less the messages of the source."""
    part, g, field = source.part, source.g, target.field
    for root in range(len(source.roots)):
        v = source.roots[root]
        rest = _diagonal(table, part.row[v], z, shape)
        place = target.part.place[target.roots[root]]
        _put(field, place, _less_incoming(rest, part, g, v, shape), shape)


@kernel
def _fill(part: Subgraph, field: Real, table: Real, z: Pair, shape: Shape) -> None:
    for v in range(len(part.degree)):
        _put(field, part.place[v], _diagonal(table, part.row[v], z, shape), shape)


@kernel
def begin(
    trees: Messages, core: Messages, table: Real, scratch: Real, lanes: Real, shape: Shape
) -> None:
    """Pass messages in from the leaves, and set those of the core to the guess in fresh lanes."""
    z, one = _get(lanes, Z // 2, shape), splat_as(1.0, shape)
    trees.g[:] = 0
    _fill(trees.part, trees.field, table, z, shape)
    _fill(core.part, core.field, table, z, shape)
    _sweep(trees.part, trees.g, trees.field, scratch, one, None, False, shape)
    _join(trees, core, table, z, shape)
    g, fresh = core.g, load_as(lanes, FRESH * len(shape), shape)
    keep, (real, imaginary) = one - fresh, _get(lanes, GUESS // 2, shape)
    for slot in range(core.part.start[-1]):
        old = _get(g, slot, shape)
        _put(g, slot, (keep * old[0] + fresh * real, keep * old[1] + fresh * imaginary), shape)


@kernel
def _trace(messages: Messages, count: int, shares: Real | None, table: Real, shape: Shape) -> Pair:
    """The sum of the first nodes' resolvents, SCALE/(field - incoming messages): Eq. (12)."""
    part, g, field = messages.part, messages.g, messages.field
    real = imaginary = splat_as(0.0, shape)
    for v in range(count):
        a, b = _less_incoming(_get(field, part.place[np.uint64(v)], shape), part, g, v, shape)
        scale = times(splat_as(table[part.row[v], SCALE], shape), shares, v) / (a * a + b * b)
        real, imaginary = real + a * scale, imaginary - b * scale
    return real, imaginary


@kernel
def finish(
    trees: Messages,
    core: Messages,
    table: Real,
    scratch: Real,
    lanes: Real,
    shape: Shape,
    shares: tuple[Real, Real] | tuple[None, None],
) -> None:
    """Pass messages out to the leaves, and record the trace of the resolvent.

    shares: a factor for each node of the trees and of the core, where some do not count.
    """
    _join(core, trees, table, _get(lanes, Z // 2, shape), shape)
    _sweep(trees.part, trees.g, trees.field, scratch, splat_as(1.0, shape), None, True, shape)
    inner = _trace(core, len(core.part.degree), shares[1], table, shape)
    count = len(trees.part.degree) - len(trees.roots)  # The core has counted the roots.
    outer = _trace(trees, count, shares[0], table, shape)
    _put(lanes, TRACE // 2, (inner[0] + outer[0], inner[1] + outer[1]), shape)


@kernel
def _test_convergence(lane: Real, tolerance: float, most: int) -> None:
    """A small change is not a small error: the sweeps to come add up to change/(1 - rate).

    The rate is measured from a mark that lies between a half and three quarters of the way back,
    and is never put below that of a mode which extrapolation removed. A lane that ends takes steps
    of 0, so it keeps its messages until they are read.
    """
    lane[AGE] += 1
    change = np.sqrt(lane[CHANGE])
    if lane[AGE] >= 2 * lane[NEXT_AGE]:
        lane[OLD_AGE], lane[OLD_CHANGE] = lane[NEXT_AGE], lane[NEXT_CHANGE]
        lane[NEXT_AGE], lane[NEXT_CHANGE] = lane[AGE], change
    rate = max((change / lane[OLD_CHANGE]) ** (1 / (lane[AGE] - lane[OLD_AGE])), lane[SLOWEST])
    if change <= ROUNDING or (lane[AGE] > 2 and change <= tolerance * (1 - rate)):
        lane[STATE], lane[STEP] = CONVERGED, 0
    elif lane[AGE] >= most or not np.isfinite(change):
        lane[STATE], lane[STEP] = FAILED, 0
    elif lane[AGE] >= UNDAMPED_SWEEPS:
        lane[STEP] = 1 if lane[AITKEN] or lane[AITKEN + 1] else RELAXATION


@kernel
def _plan_extrapolation(lane: Real) -> None:
    """Set AITKEN if the lane is to be extrapolated in its next sweep.

    The change must halve between two extrapolations, so they are few, and cannot cycle.
    """
    old = complex(lane[OLD_DRIFT], lane[OLD_DRIFT + 1])
    before = complex(lane[RATIO], lane[RATIO + 1])
    ratio = complex(lane[DRIFT], lane[DRIFT + 1]) / old if abs(old) > 0 else 0j
    lane[RATIO], lane[RATIO + 1] = ratio.real, ratio.imag
    lane[OLD_DRIFT], lane[OLD_DRIFT + 1] = lane[DRIFT], lane[DRIFT + 1]
    if (lane[AGE] + 1) % PERIOD or 0 < lane[AITKEN_CHANGE] < 4 * lane[CHANGE]:
        return
    slow = SLOW < abs(ratio) < 1 and SLOW < abs(before) < 1
    if not (slow and abs(ratio - before) < STEADY * abs(1 - ratio)):
        return
    factor, lane[AITKEN_CHANGE] = ratio / (1 - ratio), lane[CHANGE]
    lane[AITKEN], lane[AITKEN + 1] = factor.real, factor.imag
    lane[SLOWEST] = max(lane[SLOWEST], 1 - abs(1 - ratio))


@kernel
def advance(
    core: Messages,
    scratch: Real,
    lanes: Real,
    tolerance: float,
    most: int,
    shape: Shape,
) -> bool:
    """Sweep the core for some milliseconds at most, so that the caller can be interrupted.

    True says that it is time to read the lanes that have ended.
    """
    part, g, field = core.part, core.g, core.field
    for _turn in range(1 + CHUNK // (100 + len(part.start) + len(part.reverse))):
        step = load_as(lanes, STEP * len(shape), shape)
        if lanes[AITKEN : AITKEN + 2].any():
            aitken = _get(lanes, AITKEN // 2, shape)
            change, drift = _sweep(part, g, field, scratch, step, aitken, False, shape)
        else:
            change, drift = _sweep(part, g, field, scratch, step, None, False, shape)
        store(lanes, CHANGE * len(shape), change)
        _put(lanes, DRIFT // 2, drift, shape)
        phase, ended = -1, False
        for index in range(len(shape)):
            if lanes[STATE, index] == RUNNING:
                _test_convergence(lanes[:, index], tolerance, most)
            lanes[AITKEN : AITKEN + 2, index] = 0
            if lanes[STATE, index] == RUNNING:
                _plan_extrapolation(lanes[:, index])
                phase = int(lanes[AGE, index]) % PERIOD
            ended |= lanes[STATE, index] > RUNNING
        if phase <= 0 and ended:
            return True
    return False
