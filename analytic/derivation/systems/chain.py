"""The steps in their order. One that does not apply returns None."""

from analytic.derivation.systems import description, solution, support

CHAIN = (
    description.description,
    description.equations,
    solution.polynomial,
    solution.density,
    support.edges,
    support.atoms,
    solution.moments,
)
