"""Degree distributions: finite, infinite or continuous, with numbers or symbols."""

from analytic.degrees.degrees import Degrees
from analytic.degrees.distribution import Distribution
from analytic.degrees.finite import Finite
from analytic.degrees.sources import refuse_graph

__all__ = ["Degrees", "Distribution", "Finite", "refuse_graph"]
