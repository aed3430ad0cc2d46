"""The four figures of Newman, Zhang and Nadakuditi, drawn anew from the library."""

from collections.abc import Callable
from functools import cache
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.figure import Figure

import analytic as an
from analytic.plotting import Eigenvalues

SEED, EPS = 1, 0.01
#: The paper's four examples, with the half-width of each panel.
EXAMPLES = {
    "(a) Poisson degrees of mean 5": ("poisson(5)", 6.0),
    "(b) Barabási–Albert, m = 3": ("barabasi_albert(3)", 8.0),
    "(c) degrees 2, 3, 4": ("2,3,4", 3.6),
    "(d) degrees 1, 2, 3": ("1,2,3", 3.0),
}
LABELS = ["eigenvalues", "message passing", "degree-based"]


@cache  # A network keeps its eigenvalues, which take a minute.
def example(spelling: str, nodes: int) -> tuple[an.Network, an.ConfigurationModel]:
    """A network, and its model. For an unbounded family that has the network's own degrees."""
    model = an.ConfigurationModel(spelling)
    if spelling.startswith("barabasi"):  # This one is grown, and not wired at random.
        network = an.Network(nx.barabasi_albert_graph(nodes, 3, SEED))
    else:
        network = an.Network.sample(model, nodes, SEED)
    return network, model if model.bounded else an.ConfigurationModel(network.degrees())


def messages(nodes: int) -> Figure:
    figure = Figure((5, 3.8), layout="constrained")
    an.plot_messages(example("5,10", nodes)[0], 3 + EPS * 1j, figure.subplots())
    return figure


def spectrum(nodes: int) -> Figure:
    figure, (network, model) = Figure((6.4, 3.8), layout="constrained"), example("5,10", nodes)
    x = np.linspace(-6.2, 6.2, 621)
    ax = an.plot(
        Eigenvalues(network),
        an.MessagePassing(network),
        model,
        ax=figure.subplots(),
        x=x,
        eps=EPS,
        labels=LABELS,
    )
    bounds = [float(bound) for bound in model.edge_bounds("tangent")]
    ax.vlines(bounds, 0, 0.09, "black", "dashed", linewidth=0.8, label="bounds on the edge")
    ax.legend(loc="upper right", frameon=False, fontsize="small")
    return figure


def graphical_solution(nodes: int) -> Figure:
    figure = Figure((5.5, 4.2), layout="constrained")
    an.plot_graphical_solution({k: 60 // k for k in range(1, 6)}, ax=figure.subplots())
    return figure


def four_panels(
    draw: Callable[[Any, an.Network, an.ConfigurationModel, float], Any], nodes: int
) -> Figure:
    """Call draw(ax, network, model, half-width) for each example, under one legend."""
    figure = Figure((9, 6), layout="constrained")
    for ax, (title, (spelling, reach)) in zip(
        figure.subplots(2, 2).flat, EXAMPLES.items(), strict=True
    ):
        draw(ax, *example(spelling, nodes), reach)
        ax.set_title(title, loc="left", fontsize="medium")
        ax.get_legend().remove()
    handles, labels = ax.get_legend_handles_labels()
    shared = [label.partition("\n")[0] for label in labels]  # A note is true of one panel only.
    figure.legend(handles, shared, loc="outside upper center", ncols=5, frameon=False)
    return figure


def examples(nodes: int) -> Figure:
    def draw(ax: Any, network: an.Network, model: an.ConfigurationModel, reach: float) -> None:
        x = np.linspace(-reach, reach, 601)
        an.plot(
            Eigenvalues(network),
            an.MessagePassing(network),
            model,
            ax=ax,
            x=x,
            eps=EPS,
            labels=LABELS,
        )
        ax.set_ylim(0, 2 * model.density(1, EPS))  # The spikes run off the top.

    return four_panels(draw, nodes)
