"""What the SymPy functions of edges and thresholds are built on."""
