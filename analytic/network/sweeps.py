"""The compiled per-edge iteration, for four values of z side by side.

It works with g = z h. The message from v to u is g = 1/(z - sum of the other messages into v), and
is kept in the slot of u that holds v, as four real parts and four imaginary parts: one cache line.
"""

from typing import Any

import numpy as np

from analytic.core.vectors import LANES, WIDTH, kernel, larger, load, splat, store

#: The rows of the array that describes the lanes.
X, EPS, STEP, CHANGE, AGE, OLD_AGE, OLD_CHANGE, NEXT_AGE, NEXT_CHANGE, STATE = range(10)
#: The values of STATE.
IDLE, RUNNING, CONVERGED, FAILED = range(4)

#: A lane that is still running after this many sweeps takes shorter steps from then on.
PATIENCE, SHORT_STEP = 150, 0.8
ROUNDING = 4 * np.finfo(float).eps


@kernel
def sweep(start: Any, reverse: Any, g: Any, scratch: Any, lanes: Any) -> None:
    """Update every message in place, node by node, and record the largest relative change.

    Each sum over the other messages joins a sum of those before and a sum of those after. Taking
    one message off the total would be as fast, but cancels beside a leaf when eps is small.
    """
    x, eps, step = load(lanes, X * LANES), load(lanes, EPS * LANES), load(lanes, STEP * LANES)
    zero, one = splat(0.0), splat(1.0)
    worst = zero
    for v in range(len(start) - 1):
        first, stop = np.uint32(start[np.uint32(v)]), np.uint32(start[np.uint32(v + 1)])
        a, b = x, eps
        for slot in range(first, stop):
            store(scratch, WIDTH * (slot - first), a)
            store(scratch, WIDTH * (slot - first) + LANES, b)
            a, b = a - load(g, WIDTH * slot), b - load(g, WIDTH * slot + LANES)
        a, b = zero, zero
        for slot in range(stop - 1, first - 1, -1):
            real = load(scratch, WIDTH * (slot - first)) - a
            imaginary = b - load(scratch, WIDTH * (slot - first) + LANES)
            a, b = a + load(g, WIDTH * slot), b + load(g, WIDTH * slot + LANES)
            norm = real * real + imaginary * imaginary
            scale, target = one / norm, WIDTH * reverse[np.uint32(slot)]
            old_real, old_imaginary = load(g, target), load(g, target + LANES)
            real, imaginary = real * scale - old_real, imaginary * scale - old_imaginary
            store(g, target, old_real + step * real)
            store(g, target + LANES, old_imaginary + step * imaginary)
            worst = larger((real * real + imaginary * imaginary) * norm, worst)
    store(lanes, CHANGE * LANES, worst)


@kernel
def _judge(lane: Any, tolerance: float, most: int) -> None:
    """A small change is not a small error: the sweeps to come add up to change/(1 - rate).

    The rate is measured from a mark that lies between a half and three quarters of the way back.
    """
    lane[AGE] += 1
    change = np.sqrt(lane[CHANGE])
    if lane[AGE] >= 2 * lane[NEXT_AGE]:
        lane[OLD_AGE], lane[OLD_CHANGE] = lane[NEXT_AGE], lane[NEXT_CHANGE]
        lane[NEXT_AGE], lane[NEXT_CHANGE] = lane[AGE], change
    rate = (change / lane[OLD_CHANGE]) ** (1 / (lane[AGE] - lane[OLD_AGE]))
    if change <= ROUNDING or (lane[AGE] > 2 and change <= tolerance * (1 - rate)):
        lane[STATE] = CONVERGED
    elif lane[AGE] >= most or not np.isfinite(change):
        lane[STATE] = FAILED
    elif lane[AGE] == PATIENCE:
        lane[STEP] = SHORT_STEP


@kernel
def advance(
    start: Any, reverse: Any, g: Any, scratch: Any, lanes: Any, tolerance: float, most: int
) -> None:
    """Sweep until a lane ends, or for some milliseconds, so that the caller can be interrupted."""
    for _ in range(1 + 10_000_000 // (100 + len(start) + len(reverse))):
        sweep(start, reverse, g, scratch, lanes)
        ended = False
        for index in range(LANES):
            if lanes[STATE, index] == RUNNING:
                _judge(lanes[:, index], tolerance, most)
                ended |= lanes[STATE, index] != RUNNING
        if ended:
            return


@kernel
def mean_resolvent(start: Any, g: Any, lane: int, z: complex) -> complex:
    """G(z), the mean over nodes of 1/(z - sum of the incoming messages)."""
    total = 0j
    for v in range(len(start) - 1):
        rest = z
        for slot in range(start[v], start[v + 1]):
            rest -= complex(g[WIDTH * slot + lane], g[WIDTH * slot + LANES + lane])
        total += 1 / rest if rest else np.nan
    return total / (len(start) - 1)
