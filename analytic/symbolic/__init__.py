"""Exact results as SymPy objects. Nothing here imports `analytic.numeric`."""
