"""Exact moments: those of the approximation, and the true ones."""
