"""Recognise the format of a text, and hand it to the reader of that format.

Most formats carry a mark. A plain table is tried against each format that has none: it is read if
exactly one fits surely, and is an edge list if none fits at all. In between, the caller must say.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from analytic.errors import InvalidInput
from analytic.network.edge_list import EdgeList
from analytic.readers import (
    arrays,
    dimacs,
    edge_table,
    gml,
    graph6,
    graphml,
    matrix_market,
    metis,
    neighbours,
    node_link,
    pajek,
    sif,
    ucinet,
)
from analytic.readers.edge_header import is_header, named_columns
from analytic.readers.edge_table import Told
from analytic.readers.faults import FIRST_ONLY, LOAD_IT, Fit, at_line
from analytic.readers.matrix_table import Matrices
from analytic.readers.options import COLUMNS, FORMAT, Choice, format_option
from analytic.readers.rows import Table

#: A format's mark is looked for in this many characters, which leaves room for long comments.
_HEAD = 1_000_000
_MARKS = {
    "graphml": graphml.START,
    "mtx": matrix_market.BANNER,
    "pajek": pajek.START,
    "gml": gml.START,
    "dl": ucinet.START,
    "dimacs": dimacs.START,
    "json": node_link.START,
    "DOT": r'^[ \t]*(?:strict\s+)?(?:di)?graph(?:\s+(?:"[^"\n]*"|\w+))?\s*\{(?![\'}])',
    "GDF": r"^nodedef>",
    "LEDA": r"^LEDA\.GRAPH\b",
    "Tulip": r'^\(tlp "',
    "VNA": r"^\*(?:node|tie) data\b",
    "TSPLIB": r"^(?:NODE_COORD|EDGE_WEIGHT|EDGE_DATA)_SECTION\b",
    "Harwell-Boeing": r"\A.*\n.*\n[RCPI][SUHZR][AE] +\d+ +\d+ +\d+.*\n *\(\d+I\d+\)",
}
_OF_TEXT: dict[str, Callable[[str], EdgeList]] = {
    "graphml": graphml.read,
    "gexf": graphml.read,
    "mtx": matrix_market.read,
    "pajek": pajek.read,
    "gml": gml.read,
    "dl": ucinet.read,
    "dimacs": dimacs.read,
    "metis": metis.read,
    "lgl": neighbours.read_lgl,
    "graph6": graph6.read,
    "json": node_link.read,
}
_OF_TABLE: dict[str, Callable[[Table, bool | None], EdgeList]] = {
    "adjlist": neighbours.read,
    "multiline_adjlist": neighbours.read_multiline,
    "sif": sif.read,
}
_FITS: dict[str, Callable[[Table, bool | None], Fit]] = {
    "metis": metis.fit,
    "dimacs": dimacs.fit,
    "mtx": matrix_market.fit,
    "adjlist": neighbours.fit,
    "multiline_adjlist": neighbours.fit_multiline,
    "lgl": neighbours.fit_lgl,
    "sif": sif.fit,
}
_TITLES = {
    "edgelist": "an edge list",
    "matrix": "an adjacency matrix",
    "incidence": "a two-mode incidence matrix",
    "adjlist": "lists of neighbours",
    "multiline_adjlist": "multiline lists of neighbours",
    "mtx": "Matrix Market",
    "graphml": "XML",
    "pajek": "Pajek",
    "graph6": "graph6 or sparse6",
}


def _title(name: str) -> str:
    return _TITLES.get(name, name.upper())


def marked(text: str) -> str | None:
    """The format whose mark comes first, or None for a plain table."""
    head = text[:_HEAD]
    found = {name: re.search(mark, head, re.I | re.M) for name, mark in _MARKS.items()}
    starts = {name: match.start() for name, match in found.items() if match}
    if starts:
        return min(starts, key=starts.__getitem__)
    return "graph6" if graph6.is_graph6(text) else None


def _names_ends(table: Table) -> bool:
    return any(named_columns(row.cells) for row in table.sample[:30])


def rank(content: Any) -> int:
    """How much a text or an array in a container looks like its network: 0, 1 or 2."""
    if not isinstance(content, str):
        return arrays.rank(content)
    try:
        return 2 if marked(content) or _names_ends(Table(content, is_header)) else 1
    except InvalidInput:
        return 1


def _unmarked(table: Table, matrices: Matrices, header: bool | None) -> str:
    fits = matrices.fits()
    if not _names_ends(table):
        fits |= {name: fit(table, header) for name, fit in _FITS.items()}
    sure = [name for name, fit in fits.items() if fit == Fit.SURE]
    names = sure or [name for name, fit in fits.items() if fit] + ["edgelist"]
    if len(names) > 1:
        problem = f"this may be {' or '.join(map(_title, names))}"
        ends = f", or choose the ends of the edges with {COLUMNS}" * (table.width > 2)
        remedy = f"say which with {format_option(*names)}{ends}"
        raise at_line(table.sample[0].line, f"{problem}; {remedy}")
    return names[0]


@contextmanager
def _guessing(name: str, guessed: bool) -> Iterator[None]:
    """A fault may only mean that the format was mistaken, so say which was taken."""
    try:
        yield
    except InvalidInput as error:
        if not guessed or re.search(r"format=|columns=|header=", str(error)):
            raise
        raise InvalidInput(f"{error} (taken for {_title(name)}; {FORMAT} names another)") from None


def _read_marked(text: str, mark: str, name: str | None, columns: Choice | None) -> EdgeList:
    if mark not in _OF_TEXT:
        how = "read it with networkx.nx_pydot.read_dot and pass the graph to Network"
        raise InvalidInput(
            f"this is {mark}, which is not read; {how if mark == 'DOT' else LOAD_IT}"
        )
    if mark == "json":
        return node_link.read(text, None if name == mark else name, columns)
    if columns:
        raise InvalidInput(f"this is {_title(mark)}, which has no columns; leave out {COLUMNS}")
    if mark == "mtx":
        return matrix_market.read(text, incidence=name == "incidence")
    edges = _OF_TEXT[mark](text)
    if FIRST_ONLY in edges.notes and not name:
        raise InvalidInput(
            f"this {_title(mark)} holds several networks; to take the first, give "
            + format_option(mark)
        )
    return edges


def read(content: Any, header: bool | None, name: str | None, columns: Choice | None) -> EdgeList:
    """Read a text or an array as the format `name`, or as the one that it is found to be."""
    if columns and name not in (None, "edgelist", "json"):
        raise InvalidInput(f"{COLUMNS} chooses the ends of an edge list; leave it out for {name}")
    if not isinstance(content, str):
        return arrays.read(content, "edgelist" if columns else name, columns)
    mark = name if name in _OF_TEXT else marked(content)
    # JSON and Matrix Market hold arrays, and a format may say what these mean.
    meanings = {"json": ("edgelist", "matrix", "incidence"), "mtx": ("matrix", "incidence")}
    if mark and name in (None, mark, *meanings.get(mark, ())):
        with _guessing(mark, not name and mark in _OF_TEXT):
            return _read_marked(content, mark, name, columns)
    table, told = Table(content, is_header), Told(header, columns, name == "edgelist")
    if columns or name == "edgelist":
        return edge_table.read(table, told)
    matrices = Matrices(table, header)
    found = name or _unmarked(table, matrices, header)
    with _guessing(found, not name):
        if found == "edgelist":
            return edge_table.read(table, told)
        if found in ("matrix", "incidence"):
            return matrices.adjacency() if found == "matrix" else matrices.incidence()
        return _OF_TABLE[found](table, header) if found in _OF_TABLE else _OF_TEXT[found](content)
