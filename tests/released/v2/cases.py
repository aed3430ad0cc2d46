"""Commit 1d8b1d2: what it could pickle beyond the release before it, and what is asked of each."""

import re
from functools import partial

import networkx as nx
import numpy as np
import sympy

import analytic as an
from analytic import plotting
from analytic.degrees.measure import Measure
from analytic.symbols import x, z
from tests.graphs import planted_graph
from tests.released.v1 import cases as v1
from tests.released.v1.cases import c, p, pair, path, ramp, two, used
from tests.released.v2 import subclasses as own

MATRICES = ("adjacency", "laplacian", "normalized_laplacian")
X = [0.3, 1.2]
HALF = sympy.S.Half


def numbers(value):
    """Any result as nested lists of floats."""
    if isinstance(value, (list, tuple, np.ndarray)):
        return [numbers(item) for item in value]
    return value if value is None else pair(value) if complex(value).imag else complex(value).real


def ask_spectrum(item):
    return [repr(item), item.matrix, numbers(item.density(X, 0.3))]


def ask_value(item):
    return [str(item), numbers(item.subs({p: HALF, c: 3}).evalf(15))]


def ask_measure(item):
    return [str(part) for part in (item.degrees, item.top, item.scale, item.pole(sympy.S(5)))]


def ask_measures(item):
    return [*map(ask_measure, (item.q, item.p)), str(item.centre), str(item.apart), item.laplacian]


def ask_comparison(item):
    """The words for an eigenvalue that is no outlier are free. The rest of the text is pinned."""
    text = re.sub("above the bulk, .*:", "also above, but explained by the degrees:", str(item))
    return [item.as_dict(), text, numbers(item.curves.ensemble[::50])]


def ask_curve(item):
    found = plotting.curve(item, X, 0.3)
    return [found.label, numbers(found.density[::40])]


def many(matrix="adjacency"):
    return an.ConfigurationModel(range(2, 10), matrix)


def shares(matrix="adjacency"):
    return an.ConfigurationModel({5: p, 10: 1 - p}, matrix)


def comparison():
    return an.compare(planted_graph(2, 12, 0.8, 0.05, seed=1), eps=0.5, seed=1)


SUBCLASSES = {
    kind.__name__: partial(kind, "5,10")
    for kind in (own.Percolated, own.Moved, own.Diagonal, own.Shifted, own.Renamed, own.Rescaled)
}
SUBCLASSES["PositivePoisson"] = lambda: an.ConfigurationModel(own.PositivePoisson(3))

#: name: (how it was made, the results that it gives)
SAMPLES = {
    **v1.SAMPLES,
    **{name: (make, ask_spectrum) for name, make in SUBCLASSES.items()},
    "measure": (lambda: Measure(an.Degrees("2,3"), lambda k: (k - 1) / k, scale=2), ask_measure),
    "moved_closed_form": (lambda: own.Moved(3).closed_form(), v1.ask_closed),
    "ensemble_report": (lambda: an.verify(an.Ensemble(3), 15), v1.ask_report),
    "comparison": (comparison, ask_comparison),
    "estimate": (lambda: plotting.Estimate(path(), seed=3), ask_curve),
    "display": (lambda: an.latex(two().band_edge() + x, "column"), str),
    "nullity": (lambda: an.Ensemble("1:1,2:1,12:1").nullity(), ask_value),
    "symbolic_nullity": (lambda: an.Ensemble({1: p, 3: 1 - p}).nullity(), ask_value),
    "edge_slope": (lambda: shares().band_edge().diff(p), ask_value),
    "laplacian_edge": (lambda: many("laplacian").lowest_edge(), ask_value),
    "laplacian_edge_slope": (lambda: shares("laplacian").band_edge().diff(p), ask_value),
    "family_edge": (lambda: an.ConfigurationModel("poisson(3)", MATRICES[1]).lowest_edge(), float),
    "edge_series": (lambda: many().series("edge", 1).removeO().subs(x, 1), float),
    "threshold": (lambda: two().detectability_threshold(), ask_value),
    "outlier": (lambda: shares().outlier(HALF), ask_value),
    "hub": (lambda: many().hub_eigenvalue(10 * c), ask_value),
    "continuous_threshold": (lambda: an.ChungLu(ramp()).outlier(1), ask_value),
    "message_slope": (
        lambda: two().closed_form().h.diff(z),
        lambda item: pair(item.subs(z, v1.POINT)),
    ),
    "inside": (lambda: two().closed_form().inside, lambda item: float(v1.at(item, 1))),
    "condition": (lambda: two().closed_form().condition, lambda item: bool(v1.at(item, 1))),
}
for matrix in MATRICES:
    model = partial(an.ConfigurationModel, "0:1,2:2,4:2", matrix)
    network = partial(an.Network, nx.path_graph(5), matrix)
    SAMPLES |= {
        f"model_{matrix}": (model, ask_spectrum),
        f"measures_{matrix}": (lambda model=model: model().measures(), ask_measures),
        f"closed_form_{matrix}": (lambda model=model: model().closed_form(), v1.ask_closed),
        f"derivation_{matrix}": (lambda model=model: an.derive(model(), 15), v1.ask_derivation),
        f"ensemble_{matrix}": (lambda model=model: an.Ensemble(model()), ask_spectrum),
        f"population_{matrix}": (
            lambda model=model: an.PopulationDynamics(model(), 200, seed=1),
            v1.ask_population,
        ),
        f"network_{matrix}": (
            lambda network=network: used(network(), v1.ask_network, an.Network.spectral_bounds),
            lambda item: [*v1.ask_network(item), numbers(item.spectral_bounds())],
        ),
    }
