"""The polynomial of G, the elimination that gives it, and long polynomials inside formulas."""
