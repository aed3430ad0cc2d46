"""What a user may give in place of a spectrum."""

from analytic.core.spectrum import Spectrum
from analytic.models import ConfigurationModel
from analytic.network.construction.sources import is_graph
from analytic.network.network import Network


def as_spectrum(item: object, matrix: str = "adjacency") -> Spectrum:
    """A spectrum as it is; for this matrix, a graph as a network and degrees as a model."""
    if isinstance(item, Spectrum):
        return item
    kind = Network if is_graph(item) else ConfigurationModel
    return kind(item, matrix)
