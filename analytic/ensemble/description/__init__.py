"""The one form in which the methods for the true spectrum see a model of either class."""

from analytic.ensemble.description.base import AnyModel, Description
from analytic.ensemble.description.entry import describe

__all__ = ["AnyModel", "Description", "describe"]
