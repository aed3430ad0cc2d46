"""Eq. (9) on the edges of one graph, in floats or to any digits."""
