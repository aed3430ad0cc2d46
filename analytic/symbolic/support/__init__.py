"""Atoms, bounds on the edge, and the parameters at which the support changes."""
