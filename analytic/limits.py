"""The largest inputs accepted. Where it can be, each is checked before the work is spent.

The comment above a limit is its one description. The manual's reference shows it, under the
heading of its group.
"""

from analytic.errors import InvalidInput, shown

# Digits and numbers

#: Significant digits of a result.
DIGITS = 10_000
#: Digits for a discrete distribution with infinite support, such as Poisson degrees.
DIGITS_INFINITE_SUPPORT = 300
#: Digits for a continuous distribution of degrees.
DIGITS_CONTINUOUS = 100
#: Digits of `expect`.
DIGITS_EXPECT = 1_000
#: Digits of `expect` where the degrees lack finite support.
DIGITS_EXPECT_INFINITE_SUPPORT = 50
#: Digits of an `Ensemble`, unless it is that of an `exact` structured model.
DIGITS_ENSEMBLE = 300
#: The largest absolute decimal exponent of a number other than 0.
EXPONENT = 1_000
#: Characters in a number.
NUMBER_LENGTH = 25_000
#: Operations in a number whose terms cancel, for a proof that it is 0.
CANCELLING_OPERATIONS = 200
#: The product of the orders of the different roots in such a number, once it is denested.
CANCELLING_DEGREE = 128
#: Points in one call.
GRID_POINTS = 10_000_000
#: Draws from `rvs`.
SAMPLES = 100_000_000

# Degrees

#: The maximum degree.
DEGREE = 10**12
#: Distinct degrees in a distribution.
DISTINCT_DEGREES = 100_000
#: Distinct degrees for `polynomial`, `bands`, `derive`, `verify`, and `expect` of a Python
#: function.
DISTINCT_DEGREES_EXACT = 2_000
#: Distinct degrees for `bands`, `atoms`, `derive`, `verify`, and `expect` of a Python function,
#: with the combinatorial Laplacian.
DISTINCT_DEGREES_LAPLACIAN = 300
#: Distinct excess degrees above 0 for `polynomial`, with symbols or irrational numbers.
DISTINCT_DEGREES_SYMBOLIC = 8
#: Distinct excess degrees above 0 for `edge_polynomial`.
DISTINCT_DEGREES_ELIMINATION = 60
#: Distinct excess degrees above 0 for `edge_polynomial` of the combinatorial Laplacian.
DISTINCT_DEGREES_LAPLACIAN_ELIMINATION = 12
#: Distinct excess degrees above 0 for `edge_polynomial`, with symbols or irrational numbers. The
#: combinatorial Laplacian takes one fewer.
DISTINCT_DEGREES_SYMBOLIC_ELIMINATION = 3
#: Distinct excess degrees above 0 for which `exact_bands` gives a `CRootOf`, if `edge_polynomial`
#: takes as many. Beyond them it gives numbers that `evalf` works out.
EXACT_BAND_DEGREES = 25
#: Distinct excess degrees above 0 for `critical_values`.
CRITICAL_DEGREES = 10
#: Distinct excess degrees above 0 for `critical_values`, with more than one parameter.
CRITICAL_DEGREES_SYMBOLIC = 2
#: Distinct excess degrees above 0 for `cauchy_polynomial`.
CAUCHY_DEGREES = 20
#: Distinct excess degrees above 0 for `cauchy_polynomial`, with symbols or irrational numbers.
CAUCHY_DEGREES_SYMBOLIC = 3
#: Symbols and irrational numbers in a `cauchy_polynomial` of degree above 3.
CAUCHY_PARAMETERS = 3
#: Distinct degrees for `exact_atoms` of the combinatorial Laplacian. With symbols or irrational
#: numbers it takes only two.
EXACT_ATOM_DEGREES = 15
#: Terms of a sum, or nodes of a quadrature, that stand for an infinite support.
SERIES_TERMS = 1_000_000

# Moments and series

#: The order of a moment.
MOMENT_ORDER = 1_000
#: The order of a model's `moment` for the combinatorial Laplacian.
LAPLACIAN_MOMENT_ORDER = 200
#: The order of `Ensemble.moment`, `Ensemble.enclose_density` and a model's `ensemble_moment`.
#: An `exact` structured model has the limits of its own moments instead.
ENSEMBLE_MOMENT_ORDER = 300
#: The order of `Ensemble.moment` for a `StructuredModel` that is not `exact`.
STRUCTURED_MOMENT_ORDER = 40
#: The order of `moment` for a local spectrum of an `Ensemble`.
LOCAL_MOMENT_ORDER = 40
#: The order of a moment with symbols or irrational numbers, and of `TwoStep.moment`. For the true
#: moments of either Laplacian it is half of this.
MOMENT_ORDER_SYMBOLIC = 24
#: The order of `series` and `free_cumulant`.
SERIES_ORDER = 100
#: The order of `series` at an edge.
SERIES_ORDER_AT_EDGE = 8
#: The order of `series` at the centre, with symbols or irrational numbers.
SERIES_ORDER_SYMBOLIC = 12
#: The order of `series` at an edge of the combinatorial Laplacian.
SERIES_ORDER_LAPLACIAN = 3
#: The order of `large_degree_series`.
LARGE_DEGREE_ORDER = 16
#: The order of `large_degree_series` if its coefficients hold symbols or irrational numbers.
LARGE_DEGREE_ORDER_SYMBOLIC = 6

# Structured models

#: Kinds of stub, or blocks, in a `StructuredModel`.
KINDS = 2_000
#: Kinds of stub for `derive`, `bands`, `atoms`, `isolated_eigenvalues`, and `expect` of a Python
#: function.
KINDS_BANDS = 50
#: Nodes of the graph of a `cover`, for `isolated_eigenvalues`: up to a minute.
COVER_NODES = 500
#: Corners of one `Link`.
CORNERS = 30
#: Combinations of counts at the nodes of a `StructuredModel`.
CLASSES = 20_000
#: Kinds of stub for `cauchy_polynomial`, `closed_form`, `exact_atoms` and exact edges.
SYSTEM_KINDS = 100
#: Products of terms for `StructuredModel.cauchy_polynomial` or one of its moments: a few seconds.
SYSTEM_WORK = 400_000_000
#: Terms in `StructuredModel.cauchy_polynomial` or in one of its moments.
SYSTEM_TERMS = 20_000
#: Bits in the discriminant that gives the exact edges of a `StructuredModel`, as estimated.
SYSTEM_DISCRIMINANT = 4_000_000
#: The degree of the equation for `StructuredModel.critical_values`, as estimated.
SYSTEM_CRITICAL_DEGREE = 5_000

# Ensembles

#: The size of the basis of an `Ensemble`, for all messages together.
ENSEMBLE_BASIS = 2**21
#: The size of the grid for `Ensemble.stability`, `mobility_edges` and `critical_disorder`.
STABILITY_GRID = 2**20
#: Kinds of stub for an `Ensemble`, each counted with its different weights.
ENSEMBLE_MESSAGES = 2_000
#: Distinct degrees for `TwoStep`.
TWO_STEP_DEGREES = 500
#: The largest degree for `TwoStep` and `PopulationDynamics`.
DEGREE_SIMULATED = 1_000_000
#: The size of the population in `PopulationDynamics`.
POPULATION = 10_000_000
#: Points on which `distance` integrates.
DISTANCE_POINTS = 1_000_000

# Networks

#: Nodes of a `Network`. The size of a node's label does not count.
NODES = 100_000_000
#: Edges of a `Network`.
EDGES = 200_000_000
#: Nodes for `Network.eigenvalues` and `eigenvectors`, and so for a network's `dense_density`,
#: `expect` and `cdf`. The eigenvalues take 16 bytes for each pair of nodes, and Ctrl-C waits for
#: them.
DENSE_NODES = 20_000
#: Terms of the series in `Network.estimate`.
CHEBYSHEV_TERMS = 2_000_000
#: Random vectors in `Network.estimate` and `Network.estimate_mean`.
CHEBYSHEV_VECTORS = 100_000
#: Terms times vectors, in the same two methods.
CHEBYSHEV_PRODUCTS = 100_000_000
#: Terms times points, in `compare` with weights or energies.
CHEBYSHEV_SUMS = 10**10
#: Random graphs in `compare`.
GRAPHS = 100_000
#: Terms of the series in `Network.estimate_mean`.
MEAN_TERMS = 32_768
#: Eigenvalues at each end, in `Network.extremes`.
EXTREMES = 200
#: Nodes for `Network.density` with `digits`, unless the graph is a forest.
DIGITS_NODES = 1_000
#: Bits in the exact trace behind `Network.moment`, or behind `Network.density` with `digits`.
TRACE_BITS = 100_000
#: Multiplications for the exact trace behind `Network.moment`: a minute or two.
TRACE_PRODUCTS = 10**10

# Files

#: Bytes in a file, after unpacking.
FILE_BYTES = 2 * 2**30
#: The depth of nesting in GML, XML and JSON.
NESTING = 100
#: Files in an archive, sheets in a workbook, or variables in a file.
ARCHIVE_MEMBERS = 10_000
#: Layers of compression and archives around a file.
PACKING_LAYERS = 4
#: Cells in a workbook, with the empty ones among them.
WORKBOOK_CELLS = 50_000_000

# LaTeX and conjectures

#: The least `width` of LaTeX, in points.
LATEX_NARROWEST = 100
#: The largest `width` of LaTeX, in points.
LATEX_WIDEST = 5_000
#: Examples that `falsify` tries.
EXAMPLES = 1_000_000
#: Distinct degrees or nodes in an example from `strategies`, and two fewer for `structures`.
EXAMPLE_SIZE = 200
#: Models for `analytic verify --random`.
RANDOM_MODELS = 100_000


def require_at_most(value: int, limit: int, what: str, remedy: str = "ask for fewer") -> None:
    """Refuse a count that is past its limit.

    >>> require_at_most(12, 10, "the number of digits")
    Traceback (most recent call last):
    analytic.errors.InvalidInput: the number of digits is 12, above the limit of 10; ask for fewer
    """
    if value > limit:
        raise InvalidInput(f"{what} is {shown(value)}, above the limit of {limit:,}", remedy)
