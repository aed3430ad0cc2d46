"""The solvers of `TwoStep` and `PopulationDynamics`."""
