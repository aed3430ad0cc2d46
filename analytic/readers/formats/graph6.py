"""graph6, sparse6 and digraph6: a graph in one line, at six bits a character.

NetworkX builds every node that a line claims before any limit could be checked.
"""

import math
import re
from array import array

import numpy as np

from analytic.core.arrays import Indices
from analytic.network.construction import edge_list
from analytic.network.construction.edge_list import EdgeList
from analytic.readers.faults import FIRST_ONLY, damaged
from analytic.readers.files.text import numbered_lines

_LINE = re.compile(
    r"(?:>>(?:graph|sparse|digraph)6<<)?([:&]?)(?:~~([?-~]{6})|~([?-~]{3})|([?-}]))([?-~]*)"
)


def _parts(line: str) -> tuple[str, int, str] | None:
    """The mark of the kind, the number of nodes and the data, if their lengths agree."""
    if not (found := _LINE.fullmatch(line.strip())):
        return None
    kind, size, data = found[1], found[2] or found[3] or found[4], found[5]
    n = sum((ord(digit) - 63) << 6 * i for i, digit in enumerate(size[::-1]))
    pairs = n * n if kind == "&" else math.comb(n, 2)
    return (kind, n, data) if kind == ":" or len(data) == -(-pairs // 6) else None


def is_graph6(text: str) -> bool:
    """Whether the text has a banner, or every line is a whole graph."""
    lines = (line for _, line in numbered_lines(text) if line.strip())
    return bool(re.match(r"\s*>>(?:graph|sparse|digraph)6<<", text)) or all(map(_parts, lines))


def _sparse6(n: int, bits: Indices) -> Indices:
    """Each step is a bit that advances the current node, and a node to jump to or to join."""
    k = max(1, (n - 1).bit_length())
    steps = bits[: len(bits) - len(bits) % (k + 1)].reshape(-1, k + 1)
    others = steps[:, 1:] @ (1 << np.arange(k)[::-1])
    ends, node = array("i"), 0
    for advance, other in zip(steps[:, 0].tolist(), others.tolist(), strict=True):
        node += advance
        if max(node, other) >= n:
            break
        if other > node:
            node = other
        else:
            ends.extend((other, node))
    return np.array(ends, np.int32).reshape(-1, 2).T


def read(text: str) -> EdgeList:
    """Read the first graph of a file."""
    lines = ((number, line) for number, line in numbered_lines(text) if line.strip())
    number, line = next(lines)
    if not (parts := _parts(line)):
        raise damaged(number, "the line is not a whole graph in graph6, sparse6 or digraph6")
    kind, n, data = parts
    edge_list.require_size(n, 0)
    sixes = np.frombuffer(data.encode(), np.uint8) - np.uint8(63)
    bits = np.unpackbits(sixes[:, None], axis=1)[:, 2:].ravel()
    edge_list.require_size(n, 0 if kind == ":" else int(np.count_nonzero(bits)))
    if kind == ":":
        first, second = _sparse6(n, bits)
    elif kind == "&":
        first, second = np.divmod(np.flatnonzero(bits[: n * n]), max(n, 1))
    else:  # The upper triangle, column by column.
        places, starts = np.flatnonzero(bits[: math.comb(n, 2)]), np.cumsum(np.arange(n))
        second = np.searchsorted(starts, places, side="right")
        first = places - starts[second - 1]
    notes = [FIRST_ONLY] * bool(next(lines, None))
    return EdgeList(range(n), first, second, notes, arcs=kind == "&", parallel=True)
