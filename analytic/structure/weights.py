"""The weights of a structure's edges, whatever their links, and their scale."""

import math
from collections import Counter

from sympy import Expr

from analytic.structure.disorder import Disorder, as_float
from analytic.structure.structure import Structure


def edge_weights(structure: Structure) -> list[tuple[Expr, float]]:
    """Each weight between two corners of a link, and how many such pairs there are for a node."""
    pairs = []
    for link in structure.links:
        first = link.kinds[0]
        number = as_float(link.share * structure.stubs[first] / structure.ends[first])
        row = Counter(w for i, row in enumerate(link.weight) for w in row[:i])
        pairs += [(w, number * times) for w, times in row.items()]
    return pairs


def root_mean_square(structure: Structure) -> float:
    """That of the weights over the edges, or 1 if there are none. A weight of 0 is no edge."""
    structure.require_numbers("the scale of the weights")
    squares = edges = 0.0
    for w, number in edge_weights(structure):
        if square := w.mean_square if isinstance(w, Disorder) else as_float(w) ** 2:
            squares += number * square
            edges += number
    return math.sqrt(squares / edges) if edges else 1.0
