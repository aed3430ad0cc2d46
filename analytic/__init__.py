"""Exact, checked eigenvalue spectra of random networks with arbitrary degrees.

The method is that of M. E. J. Newman, Xiao Zhang and Raj Rao Nadakuditi, "Spectra of random
networks with arbitrary degrees".
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from analytic import renamed
from analytic.errors import AnalyticError, AnalyticWarning, InvalidInput, NoClosedForm, NotConverged

if TYPE_CHECKING:
    from analytic.degrees import Degrees as Degrees
    from analytic.derivation import derive as derive
    from analytic.ensemble.methods import PopulationDynamics as PopulationDynamics
    from analytic.ensemble.methods import TwoStep as TwoStep
    from analytic.models import ChungLu as ChungLu
    from analytic.models import ConfigurationModel as ConfigurationModel
    from analytic.models.structured import StructuredModel as StructuredModel
    from analytic.network import MessagePassing as MessagePassing
    from analytic.network import Network as Network
    from analytic.plotting import plot as plot
    from analytic.plotting import plot_graphical_solution as plot_graphical_solution
    from analytic.plotting import plot_messages as plot_messages
    from analytic.readers import read_degrees as read_degrees
    from analytic.readers import read_network as read_network
    from analytic.readers import read_structure as read_structure
    from analytic.structure import Link as Link
    from analytic.structure import Nodes as Nodes
    from analytic.verification import verify as verify

__version__ = "0.4.0"

renamed.install()

# Each name loads on first use, which keeps SymPy out of `analytic --help`.
_HOMES = {
    "ChungLu": "models",
    "ConfigurationModel": "models",
    "Degrees": "degrees",
    "Ensemble": "ensemble.spectrum",
    "Link": "structure",
    "MessagePassing": "network",
    "Network": "network",
    "Nodes": "structure",
    "PopulationDynamics": "ensemble.methods",
    "StructuredModel": "models.structured",
    "TwoStep": "ensemble.methods",
    "compare": "comparison.report",
    "derive": "derivation",
    "distance": "comparison.distance",
    "falsify": "strategies",
    "latex": "typesetting.expression",
    "plot": "plotting",
    "plot_graphical_solution": "plotting",
    "plot_messages": "plotting",
    "read_degrees": "readers",
    "read_network": "readers",
    "read_structure": "readers",
    "verify": "verification",
}

__all__ = ["AnalyticError", "AnalyticWarning", "InvalidInput", "NoClosedForm", "NotConverged"]
__all__ += list(_HOMES)


def __getattr__(name: str) -> Any:
    if name in ("limits", "symbols", "plotting", "strategies"):
        return import_module(f"analytic.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'analytic' has no attribute {name!r}")
    return getattr(import_module(f"analytic.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted([*__all__, "__version__"])
