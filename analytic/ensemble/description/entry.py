"""From a model to its description."""

from analytic.ensemble.description.base import AnyModel, Description
from analytic.ensemble.description.of_degrees import OfDegrees
from analytic.ensemble.description.of_structure import OfStructure
from analytic.models.structured import StructuredModel


def describe(model: AnyModel) -> Description:
    """This alone asks which class a model has. Nothing is worked out until it is needed."""
    return OfStructure(model) if isinstance(model, StructuredModel) else OfDegrees(model)
