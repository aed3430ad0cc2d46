"""The integral equation of the true spectrum, and the generating functions in it."""
