"""The polynomial of G, and the elimination that gives it."""
