"""The picture of the README's formula."""

from matplotlib.figure import Figure

import analytic as an
from analytic.plotting import Eigenvalues
from figures.paper import SEED


def edge_and_triangle(nodes: int) -> Figure:
    model = an.StructuredModel.cliques({2: 1, 3: 1})
    network = an.Network.sample(model, nodes - nodes % 6, SEED)  # Edges and triangles both fit.
    figure = Figure((7.2, 2.6), layout="constrained")
    labels = [f"one graph of {network.n_nodes:,} nodes", "the formula"]
    ax = an.plot(Eigenvalues(network), model, ax=figure.subplots(), x=(-2.4, 3.2), labels=labels)
    ax.set_ylim(0, 0.6)  # The bars of the atoms run off the top.
    ax.get_legend().set_loc("upper right")
    return figure
