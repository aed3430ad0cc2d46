"""G from the integral equation: a method for each kind of point, and the choice among them."""
