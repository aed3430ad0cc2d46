"""Two pictures that explain the method: the clouds of messages, and the graphical solution."""

from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
import sympy

from analytic import limits
from analytic.core import arguments, exact
from analytic.core.aliases import DegreesLike, NumberLike, Points
from analytic.core.arrays import Complex, Real
from analytic.core.lock import PRECISION_LOCK, guarded
from analytic.core.progress import with_progress
from analytic.errors import InvalidInput
from analytic.models import Model, as_model
from analytic.network import Network
from analytic.network.construction.sources import GraphLike
from analytic.plotting import style
from analytic.symbols import h
from analytic.symbols import z as z_symbol

if TYPE_CHECKING:
    from matplotlib.axes import Axes


#: More poles than this cannot be told apart in one picture.
MOST_POLES = 30
#: Each cloud is thinned to about this many points. Its centroid is of them all.
MOST_DOTS = 20_000


def message_clouds(network: Network | GraphLike, z: NumberLike = 3 + 0.01j) -> dict[int, Complex]:
    """The messages $h(z)$ of Eq. (9) at one z off the axis, by the degree of the sending node.

    >>> {k: len(cloud) for k, cloud in message_clouds([(0, 1), (1, 2)]).items()}
    {1: 2, 2: 2}
    """
    network = network if isinstance(network, Network) else Network(network)
    messages, senders = network.messages(z), network.degrees()[network.graph.neighbour]
    return {int(degree): messages[senders == degree] for degree in np.unique(senders)}


@with_progress
def plot_messages(
    network: Network | GraphLike, z: NumberLike = 3 + 0.01j, ax: "Axes | None" = None
) -> "Axes":
    """Draw each cloud of `message_clouds` with a plus at its centroid, and return the axes.

    The approximation replaces every message by its centroid. The six largest clouds get colours.
    This is the paper's Fig. 1, for any network and one z off the real axis.

    >>> from matplotlib.figure import Figure
    >>> plot_messages([(0, 1), (1, 2)], ax=Figure().subplots()).get_xlabel()
    'Re $h$'
    """
    clouds = message_clouds(network, z)
    if not clouds:
        raise InvalidInput("the network has no edges, and so no messages", "give one with edges")
    ax, largest = style.axes(ax), sorted(sorted(clouds, key=lambda k: -len(clouds[k]))[:6])
    groups = [
        (f"from degree {k}", c, clouds[k]) for k, c in zip(largest, style.COLOURS, strict=False)
    ]
    if others := [cloud for k, cloud in clouds.items() if k not in largest]:
        groups.insert(0, ("from other degrees", style.GREY, np.concatenate(others)))
    for label, colour, cloud in groups:
        dots = cloud[:: 1 + len(cloud) // MOST_DOTS]
        size = float(np.clip(2000 / len(dots), 1.5, 20))
        ax.scatter(dots.real, dots.imag, size, colour, linewidths=0, label=label, rasterized=True)
    centres = np.array([cloud.mean() for cloud in clouds.values()])
    ax.plot(centres.real, centres.imag, "k+", markersize=12, markeredgewidth=1.5, label="centroids")
    ax.set(xlabel=r"Re $h$", ylabel=r"Im $h$")
    for handle in filter(None, ax.legend(frameon=False, fontsize="small").legend_handles[:-1]):
        handle.set(sizes=[20])
    return ax


@guarded
def real_solutions(model: Model | DegreesLike, z: NumberLike) -> Real:
    """The real roots h of Eq. (32) at a real z, ascending. A double root is listed twice.

    >>> real_solutions(3, 3).round(6)
    array([0.166667, 0.333333])
    """
    model = as_model(model)
    model.degrees.require_numbers("the graphical solution")
    value = exact.approximate(exact.real(z, "z"), 40)
    coefficients = [
        exact.approximate(c.subs(z_symbol, value), 60) for c in model.polynomial().all_coeffs()
    ]
    with PRECISION_LOCK:
        return np.array([float(root) for root in sympy.Poly(coefficients, h).real_roots()])


@with_progress
def plot_graphical_solution(
    model: Model | DegreesLike, z: Points = None, ax: "Axes | None" = None
) -> "Axes":
    r"""Draw $\mu_q(h)$ with its poles, the lines $z^2 h$, and their crossings; return the axes.

    The dashed tangent marks the top edge. By default one z lies inside the band and one beyond it.
    This is the picture of Eq. (32), for a model or degrees with finite support.

    >>> from matplotlib.figure import Figure
    >>> plot_graphical_solution("2,3", ax=Figure().subplots()).get_xlabel()
    '$h$'
    """
    model = as_model(model)
    model.degrees.require_numbers("the graphical solution")
    if model.operator.semidefinite:
        raise InvalidInput(
            "the graphical solution is drawn for the adjacency matrix alone",
            "use with_matrix('adjacency'), or plotting.real_solutions for the roots",
        )
    poles = sorted(float(1 / k) for k in model.excess() if k != 0)
    if not poles:
        raise InvalidInput("mu_q has no pole and there is no band", "give a degree above 1")
    limits.require_at_most(len(poles), MOST_POLES, "the number of poles", "merge some degrees")
    edge = model.bands(40)[-1][1]
    values = np.array([0.7, 1.3]) * float(edge) if z is None else arguments.real_array(z).ravel()
    mu_q, ax = sympy.lambdify(h, model.equation().rhs), style.axes(ax)
    right = 1.25 * poles[-1]
    for number, (a, b) in enumerate(pairwise([0, *poles, right])):
        grid = a + (b - a) * np.sin(np.linspace(0, np.pi / 2, 400)[1:-1]) ** 2
        ax.plot(
            grid, mu_q(grid), color="black", linewidth=1.4, label=None if number else r"$\mu_q(h)$"
        )
    for pole in poles:
        ax.axvline(pole, color=style.GREY, linestyle=":", linewidth=1, zorder=0)
    # Just outside the edge the double root is two real ones that no picture can tell apart.
    lines = [(exact.real(edge, "z") * (1 + sympy.Rational(1, 10**20)), "--", ", the edge")]
    for number, (value, dashes, note) in enumerate(lines + [(v, "-", "") for v in values]):
        slope, colour = float(value) ** 2, style.COLOURS[number % 6]
        label = rf"$z^2 h$, $z = {float(value):.4g}${note}"
        ax.plot([0, right], [0, slope * right], dashes, color=colour, linewidth=1.2, label=label)
        roots = real_solutions(model, value)
        ax.plot(roots, slope * roots, "o", color=colour, markersize=4.5)
    top = 1.1 * float(edge) ** 2 * poles[-1]
    ax.axhline(0, color="black", linewidth=0.5)
    ax.set(xlim=(0, right), ylim=(-top / 2, top), xlabel="$h$", ylabel="each side of the equation")
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False, fontsize="small")
    return ax
