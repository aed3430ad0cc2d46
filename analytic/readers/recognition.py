"""Tell the format of a text, and hand it to the reader of that format.

The format is the one that the caller names. Otherwise a signature tells it, or counts that the file
bears out, or else the extension. What is left is a table: a matrix, or a list of edges.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import PurePath
from typing import NamedTuple

from analytic.errors import InvalidInput
from analytic.network.construction.edge_list import EdgeList
from analytic.readers import weights
from analytic.readers.faults import FIRST_ONLY, LOAD_IT, Ambiguous, ambiguous, call
from analytic.readers.files.containers import Content
from analytic.readers.formats import (
    arrays,
    dimacs,
    gml,
    graph6,
    graphml,
    matrix_market,
    metis,
    node_link,
    pajek,
    sif,
    ucinet,
)
from analytic.readers.options import BIPARTITE, COLUMNS, FORMAT, WEIGHT, Options
from analytic.readers.tables import edge_table, matrix_labels, neighbours, snap_konect
from analytic.readers.tables.column_names import is_header, named_columns
from analytic.readers.tables.matrix_table import Matrices
from analytic.readers.tables.rows import HEADER_ROWS, Table

#: A signature is looked for in this many characters, which leaves room for long comments.
_HEAD = 1_000_000


class _Format(NamedTuple):
    """How a format is called in a message, recognised, and read from a text or from a table."""

    title: str
    signature: str | None = None
    of_text: Callable[..., EdgeList] | None = None
    fits: Callable[[Table, bool | None], bool] | None = None
    of_table: Callable[[Table, Options], EdgeList] | None = None


_FORMATS = {
    "edgelist": _Format("an edge list"),
    "matrix": _Format("an adjacency matrix"),
    "incidence": _Format("a two-mode incidence matrix"),
    "metis": _Format("METIS", None, metis.read, metis.fits),
    "dimacs": _Format("DIMACS", dimacs.START, dimacs.read, dimacs.fits),
    "mtx": _Format("Matrix Market", matrix_market.BANNER, matrix_market.read, matrix_market.fits),
    "adjlist": _Format("lists of neighbours", fits=neighbours.fits, of_table=neighbours.read),
    "multiline_adjlist": _Format(
        "multiline lists of neighbours",
        fits=neighbours.fits_multiline,
        of_table=neighbours.read_multiline,
    ),
    "lgl": _Format("LGL", None, neighbours.read_lgl, neighbours.fits_lgl),
    "sif": _Format("SIF", fits=sif.fits, of_table=sif.read),
    "graphml": _Format("XML", graphml.START, graphml.read),
    "gexf": _Format("GEXF", None, graphml.read),
    "pajek": _Format("Pajek", pajek.START, pajek.read),
    "gml": _Format("GML", gml.START, gml.read),
    "dl": _Format("DL", ucinet.START, ucinet.read),
    "json": _Format("JSON", node_link.START),
    "graph6": _Format("graph6 or sparse6", None, graph6.read),
}
#: The extensions that say more than the content can.
_EXTENSIONS = {".adjlist": "adjlist", ".sif": "sif", ".lgl": "lgl", ".metis": "metis"}
#: JSON and Matrix Market hold arrays, and a format may say what these mean.
_MEANINGS = {"json": ("edgelist", "matrix", "incidence"), "mtx": ("matrix", "incidence")}
#: These have no weights. The readers of the others take `weight`.
_UNWEIGHTED = ("adjlist", "sif", "graph6")
#: Those that are not in `_FORMATS` are only known well enough to be refused by name.
_SIGNATURES = {name: form.signature for name, form in _FORMATS.items() if form.signature} | {
    "DOT": r'^[ \t]*(?:strict\s+)?(?:di)?graph(?:\s+(?:"[^"\n]*"|\w+))?\s*\{(?![\'}])',
    "GDF": r"^nodedef>",
    "LEDA": r"^LEDA\.GRAPH\b",
    "Tulip": r'^\(tlp "',
    "VNA": r"^\*(?:node|tie) data\b",
    "TSPLIB": r"^(?:NODE_COORD|EDGE_WEIGHT|EDGE_DATA)_SECTION\b",
    "Harwell-Boeing": r"\A.*\n.*\n[RCPI][SUHZR][AE] +\d+ +\d+ +\d+.*\n *\(\d+I\d+\)",
}


def by_signature(text: str) -> str | None:
    """The format whose signature comes first, or None for a plain table."""
    head = text[:_HEAD]
    found = {name: re.search(regex, head, re.I | re.M) for name, regex in _SIGNATURES.items()}
    starts = {name: match.start() for name, match in found.items() if match}
    if starts:
        return min(starts, key=starts.__getitem__)
    return "graph6" if graph6.is_graph6(text) else None


def _names_ends(table: Table) -> bool:
    return any(named_columns(row.cells) for row in table.sample[:HEADER_ROWS])


def rank(content: Content) -> int:
    """How much a text or an array in a container looks like its network: 0, 1 or 2."""
    if not isinstance(content, str):
        return arrays.rank(content)
    try:
        return 2 if by_signature(content) or _names_ends(Table(content, is_header)) else 1
    except InvalidInput:
        return 1


def _of_table(table: Table, matrices: Matrices, options: Options, file: str) -> str:
    """The format of a text without a signature."""
    named, header = _names_ends(table), options.header
    if snap_konect.names_ends(table):
        return "edgelist"
    if options.bipartite:
        is_matrix = matrices.format()
        return (
            "incidence" if is_matrix else "mtx" if matrix_market.fits(table, header) else "edgelist"
        )
    extensions = [_EXTENSIONS.get(suffix.lower()) for suffix in PurePath(file).suffixes[-2:]]
    tests = {name: form.fits for name, form in _FORMATS.items() if form.fits and not named}
    try:
        fitting = [name for name, fits in tests.items() if fits(table, header)]
    except Ambiguous:
        if not any(extensions):
            raise
        fitting = []
    if len(fitting) != 1 and any(extensions):
        return next(filter(None, extensions))
    try:
        fitting += filter(None, [matrices.format()])
    except Ambiguous:
        if not (fitting or named):
            raise
    if len(fitting) > 1:
        doubt = f"this may be {' or '.join(_FORMATS[name].title for name in fitting)}"
        raise ambiguous(table.sample[0], doubt, *(call(format=name) for name in fitting))
    return fitting[0] if fitting else "edgelist"


@contextmanager
def _guessing(name: str, guessed: bool) -> Iterator[None]:
    """A fault may only mean that the format was mistaken, so say which was taken."""
    try:
        yield
    except InvalidInput as error:
        if not guessed or isinstance(error, Ambiguous):
            raise
        guess = f"taken for {_FORMATS[name].title}; {FORMAT} names another"
        raise InvalidInput(error.cause, f"{error.remedy} ({guess})".lstrip()) from None


def _require_options_fit(found: str, options: Options) -> None:
    if options.weight and found in _UNWEIGHTED:
        raise InvalidInput(
            f"there are no weights in {_FORMATS[found].title}", f"leave out {WEIGHT}"
        )
    if options.header and (_FORMATS[found].of_text or found == "json"):
        raise InvalidInput(
            f"{_FORMATS[found].title} has no row of column names", "leave out header= (--header)"
        )
    if options.bipartite and found not in ("edgelist", "matrix", "incidence", "json", "mtx"):
        raise InvalidInput(
            f"{BIPARTITE} is for an edge list or a matrix, and not for {_FORMATS[found].title}",
            "leave it out"
            + ("" if _FORMATS[found].signature else f", or use {call(format='edgelist')}"),
        )


def _read_text(text: str, found: str, options: Options) -> EdgeList:
    _, name, columns, weight, bipartite = options
    _require_options_fit(found, options)
    if found == "json":
        return node_link.read(text, options._replace(format=None if name == found else name))
    form = _FORMATS[found]
    assert form.of_text
    if columns:
        raise InvalidInput(f"this is {form.title}, which has no columns", f"leave out {COLUMNS}")
    if bipartite or name == "incidence":
        return matrix_market.read(text, weight, incidence=True)
    edges = form.of_text(text) if found in _UNWEIGHTED else form.of_text(text, weight)
    if FIRST_ONLY in edges.notes and not name:
        raise InvalidInput(
            f"this {form.title} holds several networks",
            f"to take the first, use {call(format=found)}",
        )
    return edges


def _plainly_marked(table: Table, edges: EdgeList) -> EdgeList:
    """The edges of a matrix, unless a thousands mark may have shrunk their weights."""
    if edges.weights is not None:
        weights.require_plain_marks(table.rows(), table.separator)
    return edges


def read(content: Content, options: Options, file: str) -> EdgeList:
    """Read a text or an array in the format of the options, or in the one it is found to have.

    `file` is the name of the file, or of the member of an archive.
    """
    header, name, columns, weight, bipartite = options
    if columns and name not in (None, "edgelist", "json"):
        raise InvalidInput(
            f"{COLUMNS} chooses the ends of an edge list", f"leave it out for {name}"
        )
    if not isinstance(content, str):
        return arrays.read(content, options)
    found = name if name and (name == "json" or _FORMATS[name].of_text) else by_signature(content)
    if found and name in (None, found, *_MEANINGS.get(found, ())):
        if found not in _FORMATS:
            how = "install pydot, and pass Network the graph from networkx.nx_pydot.read_dot"
            raise InvalidInput(
                f"this is {found}, which is not read", how if found == "DOT" else LOAD_IT
            )
        with _guessing(found, not name):
            return _read_text(content, found, options)
    table = Table(content, is_header)
    if columns or name == "edgelist":
        return edge_table.read(table, options)
    by_labels = name in (None, "matrix") and header is not False and not bipartite
    if by_labels and (edges := matrix_labels.read(table, weight)):
        return _plainly_marked(table, edges)
    matrices = Matrices(table, header)
    found = name or _of_table(table, matrices, options, file)
    with _guessing(found, not name):
        _require_options_fit(found, options)
        if found == "edgelist":
            return edge_table.read(table, options)
        if of_table := _FORMATS[found].of_table:
            return of_table(table, options)
        if found in ("matrix", "incidence"):
            reader = matrices.incidence if bipartite or found != "matrix" else matrices.adjacency
            return _plainly_marked(table, reader(weight))
        return _read_text(content, found, options)
