"""Rows of cells, as edges, a matrix, lists of neighbours or degrees."""
