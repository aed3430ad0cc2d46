"""The float table of a distribution, as a function."""

from analytic.core.arrays import Real
from analytic.degrees import Degrees


def table(degrees: Degrees, stop: int) -> tuple[Real, Real]:
    """The same as `degrees.law.float_table(stop)`."""
    return degrees.law.float_table(stop)
