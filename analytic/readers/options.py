"""The options that say what a file cannot: its format, columns, header, weights and sides."""

import re
from numbers import Integral
from typing import NamedTuple

import numpy as np

from analytic.errors import InvalidInput, shown

#: The names that `format=` takes.
FORMATS = (
    *("edgelist", "matrix", "incidence", "adjlist", "multiline_adjlist", "sif", "lgl", "metis"),
    *("dimacs", "dl", "pajek", "mtx", "gml", "graphml", "gexf", "json", "graph6"),
    *("npz", "mat", "xlsx", "zip"),
)
_SYNONYMS = {
    "edgelist": "edges csv tsv snap konect ncol",
    "matrix": "adjacency adjacencymatrix",
    "incidence": "incidencematrix biadjacency twomode",
    "adjlist": "adjacencylist neighbours neighbors",
    "dimacs": "pace",
    "dl": "ucinet",
    "pajek": "net",
    "mtx": "matrixmarket",
    "json": "nodelink",
    "graph6": "g6 sparse6 s6 digraph6",
    "npz": "npy",
    "mat": "matlab",
}
_NAMES = {name.replace("_", ""): name for name in FORMATS}
_NAMES |= {other: name for name, others in _SYNONYMS.items() for other in others.split()}

#: Names in the header, or positions counted from 1.
Choice = tuple[str | int, ...]
#: None for the weights that a file declares, True for those that it evidently has, a name, a
#: position counted from 1, or False for none.
Weight = str | int | None

COLUMNS = "columns= (--columns)"
BIPARTITE = "bipartite=True (--bipartite)"
WEIGHT = "weight= (--weight)"
FORMAT = "format= (--input-format)"


class Options(NamedTuple):
    """What the caller has said of a file, and so need not be asked."""

    header: bool | None = None
    format: str | None = None
    columns: Choice | None = None
    weight: Weight = None
    bipartite: bool = False

    @property
    def is_edge_list(self) -> bool:
        """Whether the caller vouches that each row is an edge."""
        return self.format == "edgelist"


def checked_format(name: object) -> str | None:
    """The name in `FORMATS`. Case and punctuation make no difference, and synonyms are known.

    >>> checked_format("Matrix Market"), checked_format(None)
    ('mtx', None)
    """
    key = re.sub(r"[-_. ]", "", name.lower()) if isinstance(name, str) else ""
    if name is not None and key not in _NAMES:
        raise InvalidInput(f"{FORMAT} is {shown(name)}", f"choose one of {', '.join(FORMATS)}")
    return _NAMES.get(key)


def _position(text: str) -> str | int:
    return int(text) if re.fullmatch(r"-?[0-9]{1,9}", text) else text


def _column(value: object) -> str | int | None:
    if isinstance(value, Integral) and value is not True and int(value) > 0:
        return int(value)
    return value if isinstance(value, str) and value.strip() else None


def checked_weight(weight: object) -> Weight:
    """A position may be text, as on the command line.

    >>> checked_weight(True), checked_weight("3"), checked_weight(False)
    (True, 3, False)
    """
    if weight is None or isinstance(weight, (bool, np.bool_)):
        return None if weight is None else bool(weight)
    if (found := _column(_position(weight) if isinstance(weight, str) else weight)) is None:
        raise InvalidInput(
            f"{WEIGHT} is {shown(weight)}", "give True, a name, or a position counted from 1"
        )
    return found


def unnamed(weight: Weight) -> bool | None:
    """The option, for a format that has only one place for its weights."""
    if weight and weight is not True:
        raise InvalidInput(
            f"{WEIGHT} is {shown(weight)}, but the weights of this format have no name or column",
            "give weight=True (--weight alone)",
        )
    return None if weight is None else bool(weight)


def checked_columns(columns: object, fewest: int = 2) -> Choice | None:
    """Two different columns, or as few as `fewest`. Text is taken as on the command line.

    >>> checked_columns("2,3"), checked_columns("from, to")
    ((2, 3), ('from', 'to'))
    """
    if (given := columns) is None:
        return None
    if isinstance(columns, str):
        given = [_position(cell.strip()) for cell in columns.split(",")]
    given = given.tolist() if hasattr(given, "tolist") else given
    found = tuple(given) if isinstance(given, (tuple, list, range)) else (given,)
    choice = tuple(filter(None, map(_column, found)))
    if not fewest <= len(set(choice)) == len(found) <= 2:
        raise InvalidInput(
            f"{COLUMNS} is {shown(columns)}",
            f"give {'one or ' * (fewest < 2)}two different columns, by their names in the header "
            "or by their positions counted from 1",
        )
    return choice
