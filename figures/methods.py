"""Every method side by side, on the paper's four examples."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

import analytic as an
from figures.paper import four_panels

EPS = 0.05
LABELS = ["true ensemble", "message passing", "two-step", "degree-based"]


def methods(nodes: int) -> Figure:
    """All are broadened alike. The spectrum is even, so only x >= 0 is drawn."""

    def draw(ax: Any, network: an.Network, model: an.ConfigurationModel, reach: float) -> None:
        x = np.linspace(0, reach, min(121, nodes // 20))
        spectra = an.Ensemble(model), network, an.TwoStep(model), model
        an.plot(*spectra, ax=ax, x=x, eps=EPS, labels=LABELS)
        dense = network.dense_density(x, EPS)
        ax.fill_between(x, dense, color="0.88", zorder=0, label="diagonalisation")
        ax.set_ylim(0, 1.15 * dense.max())

    return four_panels(draw, nodes)
