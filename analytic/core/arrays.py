"""The kinds of array that pass between the solvers, and the range in which floats serve."""

import numpy as np
from numpy.typing import NDArray

Complex = NDArray[np.complex128]
Real = NDArray[np.float64]
Indices = NDArray[np.integer]
Mask = NDArray[np.bool_]

#: Outside this range of |z|, the squares of u = z**2 leave the range of floats.
SMALLEST, LARGEST = 1e-60, 1e60
