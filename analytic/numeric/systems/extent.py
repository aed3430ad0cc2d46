"""Roughly where the spectrum of a system ends, for a picture or a grid."""

import numpy as np

from analytic.numeric.systems.solver import FLOAT_HEIGHT, SystemSolver

#: Each round tries this many points, and so six of them narrow the range 4096-fold.
POINTS, ROUNDS = 3, 6
#: A resolvent counts as real if its imaginary part is below this share. In a gap it is 1e-20.
REAL = 1e-10


def outer_end(solver: SystemSolver, side: int) -> float:
    """A point just above (1) or below (-1) all bands and atoms.

    There z - M is definite, so every resolvent is real and has the sign of the side.
    """
    floats = solver.floats
    energies, room = floats.nodes.constant, 3 * floats.reach
    inner, outer = (energies.min() - room, energies.max() + room)[::side]  # Gershgorin, and more
    for _ in range(ROUNDS):
        x = np.linspace(inner, outer, POINTS + 2)
        z = x[1:-1] + 1j * FLOAT_HEIGHT * solver.scale
        with np.errstate(all="ignore"):
            sigma, good = solver.roots(z)
            returned = sigma - floats.bare(z)
            values = np.vstack([floats.nodes(z, sigma), floats.senders(z, sigma), returned])
        beyond = good & (abs(values.imag) <= side * REAL * values.real).all(axis=0)
        last = np.flatnonzero(np.append(True, ~beyond))[-1]
        inner, outer = x[last], x[last + 1]
    return float(outer)
