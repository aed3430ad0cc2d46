"""The random-graph models."""

from analytic.models.model import ChungLu, ConfigurationModel, Model, as_model

__all__ = ["ChungLu", "ConfigurationModel", "Model", "as_model"]
