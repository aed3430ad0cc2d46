"""Numerical solvers. Nothing here imports `analytic.symbolic`."""
