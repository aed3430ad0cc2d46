"""Files in, and a `Network` or `Degrees` out."""

from analytic.readers.read import read_degrees, read_network, read_structure

__all__ = ["read_degrees", "read_network", "read_structure"]
