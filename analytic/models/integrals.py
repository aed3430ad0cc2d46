"""The method of a model that integrates a function over its spectrum."""

from analytic.models.exact_results import ExactResults


class Integrals(ExactResults):
    """Means over the bands and atoms of the approximation."""
