"""The largest inputs accepted. Each is checked before the work or the memory is spent."""

from analytic.errors import InvalidInput, shown

DIGITS = 10_000
DIGITS_INFINITE_SUPPORT = 300
DIGITS_CONTINUOUS = 100
EXPONENT = 1_000  # Numbers lie between 10**-EXPONENT and 10**EXPONENT in size, or are 0.
NUMBER_LENGTH = 25_000  # characters
DEGREE = 10**12
DISTINCT_DEGREES = 100_000
DISTINCT_DEGREES_EXACT = 2_000  # polynomial, band_edge, bands, cdf, derive, verify
DISTINCT_DEGREES_LAPLACIAN = 300  # bands, atoms, cdf, derive and verify for the plain Laplacian
DISTINCT_DEGREES_ELIMINATION = 60  # edge_polynomial
DISTINCT_DEGREES_LAPLACIAN_ELIMINATION = 12
DISTINCT_DEGREES_SYMBOLIC = 8  # polynomial with symbolic parameters
DISTINCT_DEGREES_SYMBOLIC_ELIMINATION = 3
SERIES_TERMS = 1_000_000  # terms or quadrature nodes that stand for an infinite support
MOMENT_ORDER = 1_000
LAPLACIAN_MOMENT_ORDER = 200
ENSEMBLE_MOMENT_ORDER = 300
STRUCTURED_MOMENT_ORDER = 40
MOMENT_ORDER_SYMBOLIC = 24  # either kind, with symbols or irrational numbers
GRID_POINTS = 10_000_000
SAMPLES = 100_000_000
TWO_STEP_DEGREES = 500  # distinct
DEGREE_SIMULATED = 1_000_000  # TwoStep, PopulationDynamics
POPULATION = 10_000_000
NODES = 100_000_000
EDGES = 200_000_000
DENSE_NODES = 20_000
FILE_BYTES = 2 * 2**30  # after unpacking
NESTING = 100
ARCHIVE_MEMBERS = 10_000
PACKING_LAYERS = 4
WORKBOOK_CELLS = 50_000_000
SERIES_ORDER = 100
SERIES_ORDER_AT_EDGE = 8
SERIES_ORDER_SYMBOLIC = 12
SERIES_ORDER_LAPLACIAN = 3
CRITICAL_DEGREES = 10
CRITICAL_DEGREES_SYMBOLIC = 2
CAUCHY_DEGREES = 20
CAUCHY_DEGREES_SYMBOLIC = 3
CAUCHY_PARAMETERS = 3
EXACT_ATOM_DEGREES = 15
EXAMPLES = 1_000_000
EXAMPLE_SIZE = 200
RANDOM_MODELS = 100_000
CHEBYSHEV_TERMS = 2_000_000
CHEBYSHEV_VECTORS = 100_000
CHEBYSHEV_PRODUCTS = 100_000_000
CHEBYSHEV_SUMS = 10**10  # terms times points, in compare with weights
MEAN_TERMS = 32_768
EXTREMES = 200
TRACE_BITS = 100_000
TRACE_PRODUCTS = 10**10
LATEX_NARROWEST = 100
LATEX_WIDEST = 5_000
DIGITS_EXPECT = 1_000
DIGITS_EXPECT_INFINITE_SUPPORT = 50
DIGITS_ENSEMBLE = 300
DISTANCE_POINTS = 1_000_000
ENSEMBLE_BASIS = 2**21
ENSEMBLE_MESSAGES = 2_000
KINDS = 2_000
KINDS_BANDS = 50  # bands, atoms, cdf, expect, isolated_eigenvalues
CORNERS = 30
CLASSES = 20_000
SYSTEM_KINDS = 100
SYSTEM_WORK = 400_000_000
SYSTEM_TERMS = 20_000
SYSTEM_DISCRIMINANT = 4_000_000


def require_at_most(value: int, limit: int, what: str, remedy: str = "ask for fewer") -> None:
    """Refuse a count that is past its limit.

    >>> require_at_most(12, 10, "the number of digits")
    Traceback (most recent call last):
    analytic.errors.InvalidInput: the number of digits is 12, above the limit of 10; ask for fewer
    """
    if value > limit:
        raise InvalidInput(f"{what} is {shown(value)}, above the limit of {limit:,}; {remedy}")
