"""Hypothesis strategies for degrees, models, networks and points, and `falsify`, which uses them.

Each strategy reaches the cases where formulas break, and shrinks to small whole numbers. No
strategy can be pickled.
"""

from analytic.strategies.draws import degrees, graphs, models, networks, points
from analytic.strategies.search import falsify
from analytic.strategies.structures import structures

__all__ = ["degrees", "falsify", "graphs", "models", "networks", "points", "structures"]
