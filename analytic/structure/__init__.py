"""What a graph with structure is made of. Nothing here solves anything."""

from analytic.structure.parts import Link, Nodes
from analytic.structure.structure import Structure

__all__ = ["Link", "Nodes", "Structure"]
