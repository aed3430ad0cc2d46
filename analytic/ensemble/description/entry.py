"""From a model to its description."""

from analytic.ensemble.description.base import Description
from analytic.ensemble.description.of_degrees import AtDegree, OfDegrees
from analytic.ensemble.description.of_structure import OfStructure
from analytic.models import Model
from analytic.models.local import LocalModel
from analytic.models.of_system import SystemSpectrum


def describe(model: Model | LocalModel | SystemSpectrum) -> Description:
    """This alone asks which class a model has. Nothing is worked out until it is needed."""
    if isinstance(model, LocalModel):
        return AtDegree(model.whole, model)
    return OfStructure(model) if isinstance(model, SystemSpectrum) else OfDegrees(model)
