"""The methods of a model that say when an eigenvalue leaves the band."""

from analytic.models.exact_results import ExactResults


class Thresholds(ExactResults):
    """Outliers of planted groups and hubs in the approximation."""
