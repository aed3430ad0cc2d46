"""The random-graph models. Each method checks its arguments and hands two measures to a solver."""

from typing import Any

from analytic.models.calculus import Calculus
from analytic.models.integrals import Integrals
from analytic.models.support import Support
from analytic.models.thresholds import Thresholds
from analytic.models.values import Values


class Model(Calculus, Thresholds, Integrals, Values, Support):
    """The paper's degree-based approximation to the spectrum of an infinite random graph.

    It is the true spectrum only for regular graphs; `Ensemble` gives the true one for any degrees.

    degrees: a `Degrees`, or whatever that takes.
    matrix: "adjacency", "laplacian" or "normalized_laplacian".

    Exact methods return SymPy objects. Numeric methods return floats and arrays or, with
    `digits=N`, mpmath numbers correct to N significant digits. Models are immutable and compare by
    value. A new model is a subclass with a `title` and a method `measures`.
    """


class ConfigurationModel(Model):
    """Nodes of given whole degrees, joined at random, in the approximation of Eqs. (19) and (22).

    degrees: a `Degrees`, or whatever that takes.
    matrix: "adjacency", "laplacian" or "normalized_laplacian".

    >>> ConfigurationModel("5:1/2,10:1/2").density(1, digits=20)
    mpf('0.11902631392728652514')
    """

    shift = 1
    title = "Configuration model"


class ChungLu(Model):
    """Independent edges between nodes of given expected degrees, in the approximation of Eq. (23).

    degrees: a `Degrees` of any reals >= 0, or whatever that takes.
    matrix: "adjacency" or "normalized_laplacian". With "laplacian" the approximation has no
        equation, and the model serves only for `Ensemble` and `Network.sample`.

    >>> ChungLu(9).band_edge()
    6
    """

    shift = 0
    title = "Chung–Lu model"


def as_model(source: Any) -> Model:
    """A model as it is, and anything that `Degrees` takes as a configuration model.

    >>> as_model("2,3")
    ConfigurationModel('2:1/2,3:1/2')
    """
    return source if isinstance(source, Model) else ConfigurationModel(source)
