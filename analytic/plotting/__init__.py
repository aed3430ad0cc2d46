"""Pictures of spectra, of messages, and of the equation. The data of each is public too."""

from analytic.network.views import Eigenvalues, Estimate
from analytic.plotting.curves import Curve, curve, plot_range, plot_span
from analytic.plotting.diagrams import (
    message_clouds,
    plot_graphical_solution,
    plot_messages,
    real_solutions,
)
from analytic.plotting.spectra import plot

__all__ = [
    "Curve",
    "Eigenvalues",
    "Estimate",
    "curve",
    "message_clouds",
    "plot",
    "plot_graphical_solution",
    "plot_messages",
    "plot_range",
    "plot_span",
    "real_solutions",
]
