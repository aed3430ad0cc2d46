"""What both kinds of message passing share: how long to try, and the error."""

from collections.abc import Iterable

from analytic.errors import NotConverged

#: No point gets more sweeps than this for each factor of e in accuracy.
CEILING = 10_000
LABEL = "passing messages"


def most_sweeps(eps: float, e_folds: float) -> int:
    """The sweeps allowed for the error to fall by exp(e_folds).

    The slowest graph, a ring, needs about 1/eps for each factor of e. This allows ten times that,
    with heuristic margins for a large eps and for the first sweeps.
    """
    return int((e_folds + 10) * (50 + 10 / max(eps, 10 / CEILING)))


def not_converged(points: Iterable[complex], sweeps: int, folded: bool) -> NotConverged:
    """The error for points that ran out of sweeps, or overflowed. `folded` ones stand for ±x."""
    points = sorted(points, key=abs)
    places = ", ".join(f"{abs(z.real) if folded else z.real:.10g}" for z in points)
    name = "|x|" if folded else "x"
    return NotConverged(
        f"message passing did not converge within {sweeps:,} sweeps at {name} = {places}, eps = "
        f"{points[0].imag:g}, and stopped there",
        "raise eps",
    )
