"""The derivation of a `StructuredModel`: from its description to its moments."""

from analytic.derivation.systems.chain import CHAIN
from analytic.derivation.systems.context import Context

__all__ = ["CHAIN", "Context"]
