"""Read networks and degrees from files. The format is told from the content, never the name."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from os import PathLike, fsdecode
from typing import Any

from analytic.degrees import Degrees
from analytic.errors import InvalidInput, shown
from analytic.network import Network
from analytic.network.edge_list import EdgeList
from analytic.network.readers import degree_table, edge_table, gml, graphml, matrix_market, pajek
from analytic.network.readers.options import checked_columns, checked_format
from analytic.network.readers.text import read_text

Path = str | PathLike[str]

#: A format's mark is looked for in this many characters, which leaves room for long comments.
_HEAD = 1_000_000
_FORMATS: list[tuple[str, Callable[[str], EdgeList]]] = [
    (graphml.START, graphml.read),
    (matrix_market.BANNER, matrix_market.read),
    (pajek.START, pajek.read),
    (gml.START, gml.read),
]


def _structured_reader(text: str) -> Callable[[str], EdgeList] | None:
    """The reader of the format whose mark comes first, or None for a plain table."""
    marks = [(re.search(mark, text[:_HEAD], re.I | re.M), read) for mark, read in _FORMATS]
    found = [(match.start(), read) for match, read in marks if match]
    return min(found, key=lambda pair: pair[0])[1] if found else None


@contextmanager
def _naming(path: Path) -> Iterator[str]:
    if not isinstance(path, (str, PathLike)):
        raise InvalidInput(f"{shown(path)} is not a path; give the name of a file")
    try:
        yield read_text(path)
    except InvalidInput as error:
        raise InvalidInput(f"{shown(fsdecode(path), 200)}: {error}") from None


def read_network(
    path: Path,
    header: bool | None = None,
    format: str | None = None,
    columns: Any = None,
    matrix: str = "adjacency",
) -> Network:
    """Read an edge list, or a Matrix Market, GML, GraphML or Pajek file, packed or not.

    `header` says whether the first row of an edge list names its columns, for the rare file in
    which that cannot be told.
    """
    if checked_format(format) or checked_columns(columns):
        raise InvalidInput("no reader takes format= or columns= yet; leave them out")
    with _naming(path) as text:
        read = _structured_reader(text)
        return Network(read(text) if read else edge_table.read(text, header), matrix)


def read_degrees(path: Path, columns: Any = None) -> Degrees:
    """Read a sequence of degrees, or a table of degree and count or probability."""
    if checked_columns(columns, 1):
        raise InvalidInput("no reader takes columns= yet; leave it out")
    with _naming(path) as text:
        if _structured_reader(text):
            raise InvalidInput("this is a network, not degrees; use read_network or --network")
        return degree_table.read(text)
