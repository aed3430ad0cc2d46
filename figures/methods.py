"""Every method side by side, on the paper's four examples."""

import numpy as np
from matplotlib.figure import Figure

import analytic as an
from analytic.plotting import Eigenvalues
from figures.paper import EXAMPLES, SEED, example

EPS = 0.05
LABELS = ["eigenvalues", "population dynamics", "message passing", "two-step", "degree-based"]


def methods(nodes: int) -> Figure:
    """The spectrum is even, so only x >= 0 is drawn."""
    figure = Figure((9, 6), layout="constrained")
    for ax, (title, (spelling, reach)) in zip(
        figure.subplots(2, 2).flat, EXAMPLES.items(), strict=True
    ):
        network, model = example(spelling, nodes)
        population = an.PopulationDynamics(model, 2 * nodes, SEED)
        x = np.linspace(0, reach, min(121, nodes // 20))
        items = Eigenvalues(network), population, network, an.TwoStep(model), model
        an.plot(*items, ax=ax, x=x, eps=EPS, labels=LABELS)
        ax.set_title(title, loc="left", fontsize="medium")
    return figure
