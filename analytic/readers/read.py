"""Read networks and degrees from files."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from os import PathLike, fsdecode
from pathlib import PurePath

from analytic.core import matrices
from analytic.core.arrays import Indices
from analytic.core.progress import with_progress
from analytic.degrees import Degrees
from analytic.errors import InvalidInput, shown, warn
from analytic.models.structured import StructuredModel
from analytic.network import Network
from analytic.network.construction.edge_list import EdgeList, kept_weights
from analytic.readers import recognition, structure_file
from analytic.readers.files import archives, containers
from analytic.readers.files.text import as_text
from analytic.readers.options import (
    Options,
    Weight,
    checked_columns,
    checked_format,
    checked_weight,
)
from analytic.readers.tables import degree_table

Path = str | PathLike[str]
#: Columns by name or position, or the text of --columns.
ColumnsLike = Sequence[str | int] | Indices | int | None


@contextmanager
def _naming(path: Path) -> Iterator[str]:
    if not isinstance(path, (str, PathLike)):
        raise InvalidInput(f"{shown(path)} is not a path", "give the name of a file")
    try:
        yield fsdecode(path)
    except InvalidInput as error:
        raise InvalidInput(error.cause, error.remedy).at(shown(fsdecode(path), 200)) from None


def _case_notes(edges: EdgeList) -> Iterator[str]:
    """Names that differ only in case may be one node, typed in two ways."""
    seen: dict[str, object] = {}
    for node in edges.nodes if isinstance(edges.nodes, list) else ():
        if isinstance(node, (str, tuple)) and seen.setdefault(str(node).lower(), node) != node:
            pair = f"{shown(seen[str(node).lower()])} and {shown(node)}"
            yield f"kept apart names that differ only in case, such as {pair}"
            return


@with_progress
def read_network(
    path: Path,
    header: bool | None = None,
    format: str | None = None,
    columns: ColumnsLike = None,
    matrix: str = "adjacency",
    weight: Weight = None,
    bipartite: bool = False,
    simple: bool = False,
) -> Network:
    """Read a network from a file, packed or not, with the matrix that the file declares.

    The file may be an edge list, an adjacency or incidence matrix, lists of neighbours, SIF, LGL,
    METIS, DIMACS, UCINET DL, Pajek, Matrix Market, GML, GraphML, GEXF, JSON or graph6, or an xlsx,
    npz, mat, zip or tar file. A path such as "data.zip/edges.csv" chooses one file, sheet or
    variable of several. One warning says what was left out. What the content does not settle is
    refused with `InvalidInput`, which gives each likely call:

    - `header` says whether the first row names the columns.
    - `format` is the name of one, such as "edgelist", "matrix" or "adjlist".
    - `columns` holds the ends of an edge list: two names, or two positions counted from 1.
    - `weight` chooses weights that the file does not declare: True for those that it evidently has,
      the name of a column or an attribute, or a position counted from 1. False drops all weights.
    - `bipartite` says that the two ends, or the rows and the columns of a matrix, are two kinds of
      node, so that user 1 is not film 1. The nodes of an edge list are then (0, id) and (1, id).

    `matrix` and `simple` are as for `Network`. So a directed file needs `simple=True`, unless each
    arc has its reverse. Formats that give each node an id of its own, and lists of neighbours,
    refuse `bipartite`.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = (path := pathlib.Path(folder, "contacts")).write_text("900 1 2\\n920 2 3\\n")
    ...     read_network(path, columns=(2, 3))
    <Network of 3 nodes and 2 edges>
    """
    name = checked_format(format)
    chosen, weight = checked_columns(columns), checked_weight(weight)
    matrix = matrices.checked(matrix)
    if bipartite not in (True, False):
        raise InvalidInput(f"bipartite is {shown(bipartite)}", "give True or False")
    kind, name = (name, None) if name in containers.KINDS else (None, name)
    with _naming(path) as file:
        content, member, notes = containers.find(file, recognition.rank, kind)
        header = None if header is None else bool(header)
        wanted = False if simple and weight is None else weight
        options = Options(header, name, chosen, wanted, bool(bipartite))
        edges = recognition.read(content, options, member)
        edges.weights = kept_weights(edges.weights, wanted)
        edges.notes, edges.name = [*edges.notes, *_case_notes(edges), *notes], PurePath(file).name
        return Network(edges, matrix, False if weight is False else None, simple=simple)


@with_progress
def read_degrees(path: Path, columns: ColumnsLike = None, header: bool | None = None) -> Degrees:
    """Read a sequence of degrees, or a table of degree and count or probability, exactly.

    The file may be packed, or be a workbook or a saved array, as for `read_network`. Where the
    content does not tell, `columns` does, by name or by position counted from 1: one column is a
    sequence, and two are the degrees and their weights. `header` says whether the first row names
    the columns.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = (path := pathlib.Path(folder, "counts")).write_text("30 2\\n10 3\\n")
    ...     read_degrees(path, columns=(2, 1)).weights()
    {2: 3/4, 3: 1/4}
    """
    chosen = checked_columns(columns, 1)
    with _naming(path) as file:
        content, _, notes = containers.find(file, degree_table.rank)
        text = degree_table.as_table(content)
        if recognition.by_signature(text) not in (None, "graph6"):
            raise InvalidInput("this is a network, not degrees", "use read_network or --network")
        degrees = degree_table.read(text, chosen, header, notes)
    if notes:
        warn(", ".join(notes))
    return degrees


@with_progress
def read_structure(path: Path, matrix: str = "adjacency") -> StructuredModel:
    """Read a model from a TOML file, whose [[nodes]] and [[links]] mirror `Nodes` and `Link`.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     text = '[[nodes]]\\nstubs = { edge = 3 }\\n[[links]]\\nkinds = ["edge", "edge"]'
    ...     _ = (path := pathlib.Path(folder, "cubic.toml")).write_text(text)
    ...     read_structure(path)
    StructuredModel([Nodes({'edge': 3})], [Link(['edge', 'edge'])])
    """
    matrix = matrices.checked(matrix)
    with _naming(path) as name:
        data, inner = archives.opened(name)
        if inner:
            raise InvalidInput("a structure is not read from an archive", "unpack it")
        return StructuredModel(*structure_file.read(as_text(data)), matrix)
