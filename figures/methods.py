"""Every method side by side, on the paper's four examples."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.legend import Legend

import analytic as an
from figures.paper import SEED, example, four_panels

EPS = 0.05
LABELS = ["true ensemble", "message passing", "two-step", "degree-based"]


def methods(nodes: int) -> Figure:
    """All are broadened alike. The spectrum is even, so only x >= 0 is drawn."""

    def draw(ax: Any, network: an.Network, model: an.ConfigurationModel, reach: float) -> None:
        x = np.linspace(0, reach, min(121, nodes // 20))
        spectra = an.Ensemble(model), an.MessagePassing(network), an.TwoStep(model), model
        an.plot(*spectra, ax=ax, x=x, eps=EPS, labels=LABELS)
        graph = network.estimate(x, EPS, vectors=1000, seed=SEED)[0]
        ax.fill_between(x, graph, color="0.88", zorder=0, label="the graph itself")
        if network is example("barabasi_albert(3)", nodes)[0]:  # Only this one has correlations.
            correlated = an.StructuredModel.correlated(network).density(x, EPS)
            label = "approximation with the\ncorrelations of degrees"
            (line,) = ax.plot(x, correlated, color="black", linewidth=1)
            ax.add_artist(Legend(ax, [line], [label], loc="upper right", frameon=False))
        ax.set_ylim(0, 1.15 * graph.max())

    return four_panels(draw, nodes)
