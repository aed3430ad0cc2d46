"""The methods of a model that carry its exact results further."""

from analytic.models.exact_results import ExactResults


class Calculus(ExactResults):
    """Series, cumulants, atoms and critical parameters, all exact."""
