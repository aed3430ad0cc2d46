"""The three matrices of a graph whose spectra the package gives."""

from typing import Any

from analytic.errors import InvalidInput, shown

ADJACENCY, LAPLACIAN, NORMALIZED = "adjacency", "laplacian", "normalized_laplacian"

#: Each matrix as a sentence names it.
TITLES = {
    ADJACENCY: "adjacency matrix",
    LAPLACIAN: "Laplacian",
    NORMALIZED: "normalised Laplacian",
}


def checked(name: Any) -> str:
    """The name of a matrix. Case, a hyphen and the British spelling make no difference.

    >>> checked("Normalised-Laplacian")
    'normalized_laplacian'
    """
    key = name.lower().replace("-", "_").replace("ised", "ized") if isinstance(name, str) else ""
    if key not in TITLES:
        raise InvalidInput(f"matrix is {shown(name)}; choose {', '.join(map(repr, TITLES))}")
    return key


def argument(matrix: str) -> str:
    """The end of a repr: nothing for the default, and otherwise the keyword."""
    return "" if matrix == ADJACENCY else f", matrix={matrix!r}"
