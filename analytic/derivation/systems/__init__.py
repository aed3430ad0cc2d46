"""The derivation of a `StructuredModel`: from its description to its moments."""

from analytic.derivation.systems import description, solution, support
from analytic.derivation.systems.context import Context

__all__ = ["CHAIN", "Context"]

CHAIN = (
    description.description,
    description.equations,
    solution.polynomial,
    solution.density,
    support.edges,
    support.atoms,
    solution.moments,
)
