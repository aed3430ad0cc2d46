"""The three matrices of a graph whose spectra the package gives.

On a tree, the resolvent of each obeys the paper's Eq. (9) with another diagonal. A node of degree d
sends the message g = 1/(D - sum of the other messages that it receives), where

    D = scale(d) (z - entry(d)),

which is z, z - d or (z - 1) d. Its own resolvent is scale(d)/(D - sum of all of them).
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from analytic.errors import InvalidInput, shown

if TYPE_CHECKING:
    from analytic.core.aliases import Operand
    from analytic.core.arrays import Indices


@dataclass(frozen=True)
class Matrix:
    """What the solvers need to know of a matrix, and its words. Users pass and see its `name`."""

    name: str
    #: The name in a sentence.
    title: str
    #: The sign of the entry for an edge.
    sign: int = 1
    #: What a node with edges puts on the diagonal, and what each of its edges adds to that.
    node: int = 0
    edge: int = 0
    #: Whether the entry for an edge is divided by the root of the degree at each end.
    normalised: bool = False
    #: No graph has an eigenvalue outside this range.
    lowest: float = -math.inf
    highest: float = math.inf

    @property
    def even(self) -> bool:
        """Whether the spectrum of a tree is even about `centre`, isolated nodes aside."""
        return not self.edge

    @property
    def centre(self) -> int:
        """That point, or 0 if there is none. The solvers measure z from here."""
        return self.node

    @property
    def semidefinite(self) -> bool:
        """Whether the spectrum starts at 0, which is then an eigenvalue once for each component."""
        return self.lowest == 0

    @property
    def period(self) -> int:
        """About `centre`, only every so many moments differ from 0."""
        return 1 + self.even

    def entry(self, degrees: "Indices") -> "Indices":
        """The diagonal of the matrix at nodes of these degrees."""
        return self.node * (degrees > 0) + self.edge * degrees

    def scale(self, degrees: "Indices") -> "Indices":
        """What the normalisation divides by at these nodes. An isolated node has 1."""
        return 1 + self.normalised * (degrees - 1) * (degrees > 0)

    def terms(self, w: "Operand") -> "tuple[Operand | None, Operand | None]":
        """(a, b) such that D = a + b d for d > 0, at w = z - centre. None stands for 0."""
        return (None, w) if self.normalised else (w, -self.edge or None)

    def divisor(self, z: "Operand") -> "Operand":
        """The message h is g over this. It is z - centre, as in the paper, wherever h is even."""
        return z - self.centre if self.even else 1

    def mention(self, template: str) -> str:
        """The template with the `name` or the `title` filled in, or nothing for the default."""
        return "" if self == ADJACENCY else template.format(name=self.name, title=self.title)

    @property
    def argument(self) -> str:
        """The end of a repr."""
        return self.mention(", matrix={name!r}")


ADJACENCY = Matrix("adjacency", "adjacency matrix")
LAPLACIAN = Matrix("laplacian", "Laplacian", sign=-1, edge=1, lowest=0)
NORMALIZED = Matrix(
    "normalized_laplacian",
    "normalised Laplacian",
    sign=-1,
    node=1,
    normalised=True,
    lowest=0,
    highest=2,
)
MATRICES = {matrix.name: matrix for matrix in (ADJACENCY, LAPLACIAN, NORMALIZED)}


def named(name: object) -> Matrix:
    """The matrix of this name. Case, a hyphen and the British spelling make no difference.

    >>> named("Normalised-Laplacian").name
    'normalized_laplacian'
    """
    key = name.lower().replace("-", "_").replace("ised", "ized") if isinstance(name, str) else ""
    if key not in MATRICES:
        raise InvalidInput(f"matrix is {shown(name)}", f"choose {', '.join(map(repr, MATRICES))}")
    return MATRICES[key]


def checked(name: object) -> str:
    """The name as it is stored and shown."""
    return named(name).name
