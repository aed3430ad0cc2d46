"""The compiled per-edge iteration, for four or eight values of z side by side.

The message from v to u is g = 1/(D_v - sum of the other messages into v), where D_v is z, z - d or
(z - 1) d for the three matrices. It is kept in the slot of u that holds v, as the real parts of
all lanes and then the imaginary parts. Every kernel takes a tuple `shape` with an entry for each
lane, a `Part` of the graph, its messages `g`, and for each of its nodes a `field`: D_v less the
messages from the other part.

One slow mode often outlasts the rest. Then the summed change, the drift, falls by a steady ratio r,
and a lane leaps ahead by r/(1 - r) times its last step, as in Aitken's method.
"""

from typing import Any

import numpy as np

from analytic.core.vectors import fused, inlined, kernel, larger, load_as, prefetch, splat_as, store
from analytic.network.layout import AHEAD

#: The rows of the array that describes the lanes. The first seven names are complex, and take two.
Z, GUESS, TRACE, DRIFT, OLD_DRIFT, RATIO, LEAP = range(0, 14, 2)
STEP, FRESH, CHANGE, LEAP_CHANGE, SLOWEST = range(14, 19)
AGE, OLD_AGE, OLD_CHANGE, NEXT_AGE, NEXT_CHANGE, STATE = range(19, 25)
#: The values of STATE.
IDLE, RUNNING, CONVERGED, FAILED = range(4)
#: The columns of the table that describes a matrix, by degree: D = SLOPE (z - ORIGIN).
SLOPE, ORIGIN = range(2)

#: A lane that is still running after this many sweeps takes shorter steps from then on.
PATIENCE, SHORT_STEP = 30, 0.8
ROUNDING = 4 * np.finfo(float).eps
#: Lanes leap, and are refilled, only at ages that are multiples of this. So they do it together.
PERIOD = 6
#: A lane leaps if the size of its ratio is above SLOW, and the leap is known to within STEADY.
SLOW, STEADY = 0.5, 0.15


@inlined
def _get(array: Any, slot: int, shape: Any) -> Any:
    at = 2 * len(shape) * np.int64(slot)
    return load_as(array, at, shape), load_as(array, at + len(shape), shape)


@inlined
def _put(array: Any, slot: int, value: Any, shape: Any) -> None:
    at = 2 * len(shape) * np.int64(slot)
    store(array, at, value[0])
    store(array, at + len(shape), value[1])


@inlined
def _less(a: Any, b: Any) -> Any:
    return a[0] - b[0], a[1] - b[1]


@inlined
def _send(g: Any, target: int, rest: Any, blend: Any, tally: Any, shape: Any) -> Any:
    """Move one message towards 1/rest, and add its change to the tally."""
    (step, keep), old = blend, _get(g, target, shape)
    norm = fused(rest[0], rest[0], rest[1] * rest[1])
    scale = splat_as(1.0, shape) / norm
    real, imaginary = rest[0] * scale, rest[1] * (splat_as(0.0, shape) - scale)
    _put(
        g, target, (fused(step, real, keep * old[0]), fused(step, imaginary, keep * old[1])), shape
    )
    real, imaginary = real - old[0], imaginary - old[1]
    worst = larger(fused(real, real, imaginary * imaginary) * norm, tally[0])
    return worst, tally[1] + real, tally[2] + imaginary


@kernel
def _sweep(part: Any, g: Any, field: Any, scratch: Any, step: Any, back: bool, shape: Any) -> Any:
    """Update every message in place, node by node, and give (largest squared change, drift).

    Each sum over the other messages joins a sum of those before and a sum of those after. Taking
    one message off the total would be as fast, but cancels beside a leaf when eps is small.
    """
    start, reverse, n = part.start, part.reverse, len(part.degree)
    zero = splat_as(0.0, shape)
    tally, blend = (zero, zero, zero), (step, splat_as(1.0, shape) - step)
    for turn in range(n):
        v = n - 1 - turn if back else turn
        first, stop = np.int64(start[np.uint64(v)]), np.int64(start[np.uint64(v + 1)])
        rest = _get(field, v, shape)
        if stop - first == 2:
            one, other = _less(rest, _get(g, first, shape)), _less(rest, _get(g, first + 1, shape))
            tally = _send(g, reverse[np.uint64(first)], other, blend, tally, shape)
            tally = _send(g, reverse[np.uint64(first + 1)], one, blend, tally, shape)
            continue
        for slot in range(first, stop):
            ahead = 2 * len(shape) * np.int64(reverse[np.uint64(slot + AHEAD)])
            for line in range(0, 2 * len(shape), 8):
                prefetch(g, ahead + line)
                prefetch(g, 2 * len(shape) * (slot + AHEAD) + line)
            _put(scratch, slot - first, rest, shape)
            rest = _less(rest, _get(g, slot, shape))
        after = zero, zero
        for slot in range(stop - 1, first - 1, -1):
            rest, own = _less(_get(scratch, slot - first, shape), after), _get(g, slot, shape)
            after = after[0] + own[0], after[1] + own[1]
            tally = _send(g, reverse[np.uint64(slot)], rest, blend, tally, shape)
    return tally[0], (tally[1], tally[2])


@inlined
def _diagonal(table: Any, degree: int, z: Any, shape: Any) -> Any:
    slope = splat_as(table[degree, SLOPE], shape)
    return slope * (z[0] - splat_as(table[degree, ORIGIN], shape)), slope * z[1]


@inlined
def _less_incoming(rest: Any, part: Any, g: Any, v: int, shape: Any) -> Any:
    for slot in range(np.int64(part.start[v]), np.int64(part.start[v + 1])):
        rest = _less(rest, _get(g, slot, shape))
    return rest


@kernel
def _join(
    source: Any, g: Any, at: Any, field: Any, into: Any, table: Any, z: Any, shape: Any
) -> None:
    """Give each root the field of one part: its diagonal less the messages of the other."""
    for root in range(len(at)):
        rest = _diagonal(table, source.degree[at[root]], z, shape)
        _put(field, into[root], _less_incoming(rest, source, g, at[root], shape), shape)


@kernel
def _fill(part: Any, field: Any, table: Any, z: Any, shape: Any) -> None:
    for v in range(len(part.degree)):
        _put(field, v, _diagonal(table, part.degree[v], z, shape), shape)


@kernel
def begin(trees: Any, core: Any, table: Any, scratch: Any, lanes: Any, shape: Any) -> None:
    """Pass messages in from the leaves, and set those of the core to the guess in fresh lanes.

    `trees` and `core` each hold a part, its messages, its fields and its numbers for the roots.
    """
    z, one = _get(lanes, Z // 2, shape), splat_as(1.0, shape)
    trees[1][:] = 0
    _fill(trees[0], trees[2], table, z, shape)
    _fill(core[0], core[2], table, z, shape)
    _sweep(trees[0], trees[1], trees[2], scratch, one, False, shape)
    _join(trees[0], trees[1], trees[3], core[2], core[3], table, z, shape)
    g, fresh = core[1], load_as(lanes, FRESH * len(shape), shape)
    keep, (real, imaginary) = one - fresh, _get(lanes, GUESS // 2, shape)
    for slot in range(core[0].start[-1]):
        old = _get(g, slot, shape)
        _put(g, slot, (keep * old[0] + fresh * real, keep * old[1] + fresh * imaginary), shape)


@kernel
def _trace(part: Any, g: Any, field: Any, count: int, table: Any, shape: Any) -> Any:
    """The sum of the first nodes' resolvents, SLOPE/(field - sum of the incoming messages)."""
    real = imaginary = splat_as(0.0, shape)
    for v in range(count):
        a, b = _less_incoming(_get(field, v, shape), part, g, v, shape)
        scale = splat_as(table[part.degree[v], SLOPE], shape) / (a * a + b * b)
        real, imaginary = real + a * scale, imaginary - b * scale
    return real, imaginary


@kernel
def finish(trees: Any, core: Any, table: Any, scratch: Any, lanes: Any, shape: Any) -> None:
    """Pass messages out to the leaves, and record the trace of the resolvent."""
    _join(core[0], core[1], core[3], trees[2], trees[3], table, _get(lanes, Z // 2, shape), shape)
    _sweep(trees[0], trees[1], trees[2], scratch, splat_as(1.0, shape), True, shape)
    inner = _trace(core[0], core[1], core[2], len(core[0].degree), table, shape)
    outer = _trace(trees[0], trees[1], trees[2], len(trees[0].degree) - len(core[3]), table, shape)
    _put(lanes, TRACE // 2, (inner[0] + outer[0], inner[1] + outer[1]), shape)


@kernel
def _judge(lane: Any, tolerance: float, most: int) -> None:
    """A small change is not a small error: the sweeps to come add up to change/(1 - rate).

    The rate is measured from a mark that lies between a half and three quarters of the way back,
    and is never put below that of a mode which a leap removed. A lane that ends takes steps of 0,
    so it keeps its messages until they are read.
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
    elif lane[AGE] == PATIENCE:
        lane[STEP] = SHORT_STEP


@kernel
def _plan_leap(lane: Any) -> bool:
    """Whether the lane leaps now, or may after its next sweep.

    The change must halve between two leaps, so they are few, and cannot go round in a circle.
    """
    old, before = (
        complex(lane[OLD_DRIFT], lane[OLD_DRIFT + 1]),
        complex(lane[RATIO], lane[RATIO + 1]),
    )
    ratio = complex(lane[DRIFT], lane[DRIFT + 1]) / old if abs(old) > 0 else 0j
    lane[RATIO], lane[RATIO + 1] = ratio.real, ratio.imag
    lane[OLD_DRIFT], lane[OLD_DRIFT + 1] = lane[DRIFT], lane[DRIFT + 1]
    if not SLOW < abs(ratio) < 1:
        return False
    if lane[AGE] % PERIOD:
        return bool(lane[AGE] % PERIOD == PERIOD - 1)
    if not (SLOW < abs(before) < 1 and abs(ratio - before) < STEADY * abs(1 - ratio)):
        return False
    if 0 < lane[LEAP_CHANGE] < 4 * lane[CHANGE]:
        return False
    leap, lane[LEAP_CHANGE] = ratio / (1 - ratio), lane[CHANGE]
    lane[LEAP], lane[LEAP + 1] = leap.real, leap.imag
    lane[SLOWEST] = max(lane[SLOWEST], 1 - abs(1 - ratio))
    return True


@kernel
def _leap(g: Any, previous: Any, lanes: Any, shape: Any) -> None:
    """Extrapolate, but stay in the lower half plane, where the only solution is the physical."""
    (a, b), zero, half = _get(lanes, LEAP // 2, shape), splat_as(0.0, shape), splat_as(0.5, shape)
    for slot in range(len(g) // (2 * len(shape))):
        now = _get(g, slot, shape)
        real, imaginary = _less(now, _get(previous, slot, shape))
        depth = larger(zero - now[1] - (a * imaginary + b * real), zero - half * now[1])
        _put(g, slot, (now[0] + (a * real - b * imaginary), zero - depth), shape)


@kernel
def advance(
    core: Any, previous: Any, scratch: Any, lanes: Any, tolerance: float, most: int, shape: Any
) -> bool:
    """Sweep the core for some milliseconds at most, so that the caller can be interrupted.

    True says that it is time to read the lanes that have ended.
    """
    part, g, field, _ = core
    for _turn in range(1 + 10_000_000 // (100 + len(part.start) + len(part.reverse))):
        step = load_as(lanes, STEP * len(shape), shape)
        change, drift = _sweep(part, g, field, scratch, step, False, shape)
        store(lanes, CHANGE * len(shape), change)
        _put(lanes, DRIFT // 2, drift, shape)
        lanes[LEAP : LEAP + 2] = 0
        phase, leaping, ended = -1, False, False
        for index in range(len(shape)):
            if lanes[STATE, index] == RUNNING:
                _judge(lanes[:, index], tolerance, most)
            if lanes[STATE, index] == RUNNING:
                leaping |= _plan_leap(lanes[:, index])
                phase = int(lanes[AGE, index]) % PERIOD
            ended |= lanes[STATE, index] > RUNNING
        if leaping and phase:
            for at in range(0, len(g), len(shape)):
                store(previous, at, load_as(g, at, shape))
        elif leaping:
            _leap(g, previous, lanes, shape)
        if phase <= 0 and ended:
            return True
    return False
