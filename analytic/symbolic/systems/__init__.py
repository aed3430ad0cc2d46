"""Exact results for the systems of equations of graphs with structure."""

from analytic.symbolic.systems.closed_form import ClosedDensity
from analytic.symbolic.systems.critical_values import critical_values
from analytic.symbolic.systems.equations import self_consistent
from analytic.symbolic.systems.series import moment
from analytic.symbolic.systems.solver import Solver

__all__ = ["ClosedDensity", "Solver", "critical_values", "moment", "self_consistent"]
