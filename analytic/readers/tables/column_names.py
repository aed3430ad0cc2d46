"""What the words in a header say about its columns."""

import re
from itertools import pairwise

from analytic.errors import InvalidInput, shown
from analytic.readers.options import COLUMNS, Choice
from analytic.readers.tables.rows import Table, words

Columns = tuple[int, int]

_ENDS = [
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("from", "to"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("tail", "head"),
    ("parent", "child"),
    ("ego", "alter"),
    ("pre", "post"),
    ("start", "end"),
    ("quelle", "ziel"),
    ("von", "nach"),
    ("source", "cible"),
    ("origen", "destino"),
]
_FILLERS = re.compile("node|vertex|id|name|label")
_COUNTERS = {"", "index", "idx", "edge", "edgeid", "eid", "row", "unnamed0", "layer", "layerid"}
_ENDINGS = ("12", "ab", "01", "ij", "uv")
#: The words that give a column its role. The first role that fits is taken.
_ROLES = {
    "cumulative": "cumulative cum cdf ccdf",
    "count": "count counts frequency freq probability prob p pk nk fraction share nodes vertices "
    "percent proportion pmf anzahl anteil häufigkeit weight",
    "degree": "degree degrees deg k grad degré grado grau valence",
    "weight": "w weights gewicht poids peso value rating strength score sign cost distance length",
    "time": "t ts time timestamp datetime date day week month year",
    "node": "node vertex id name label nodeid index knoten",
}


def key(cell: str) -> str:
    """A cell without its capitals, spaces and punctuation."""
    return "".join(words(cell))


def role(cell: str) -> str:
    """What a column of this name holds: a key of `_ROLES`, or "".

    >>> role("In-degree"), role("n_k"), role("combined_score"), role("P(K>=k)"), role("gene")
    ('degree', 'count', 'weight', 'cumulative', '')
    """
    found = set(words(cell))
    if re.search("[<>≤≥]", cell):
        return "cumulative"
    if found & {"n", "num"} and (found == {"n", "k"} or found.isdisjoint(_ROLES["degree"].split())):
        found.add("count")
    return next((name for name in _ROLES if not found.isdisjoint(_ROLES[name].split())), "")


def is_counter(cell: str) -> bool:
    """Whether a column of this name numbers the rows or their layers, as pandas' unnamed one."""
    return key(cell) in _COUNTERS


def is_id(cell: str) -> bool:
    """Whether a name says that its column holds ids of something, as userId does."""
    return key(cell).endswith("id") and key(cell) != "id" and not is_counter(cell)


def named_columns(cells: list[str]) -> Columns | None:
    """The columns that a header calls source and target, or the like. Ids go before names.

    >>> named_columns(["Id", "Source", "Target"]), named_columns(["FromNodeId", "ToNodeId"])
    ((1, 2), (0, 1))
    """
    keys = [_FILLERS.sub("", key(cell)) for cell in cells]

    def place(word: str) -> int:
        places = [column for column, found in enumerate(keys) if found == word]
        return min(places, key=lambda column: "id" not in words(cells[column]))

    for first, second in _ENDS:
        # Start and end, or pre and post, are often times or scores unless they come first.
        if first in keys and second in keys and (first not in ("start", "pre") or keys[0] == first):
            return place(first), place(second)
    return None


def pair_stem(first: str, second: str) -> str | None:
    """What two names such as gene_a and gene_b share, or None if they are no such pair.

    >>> pair_stem("gene_a", "gene_b"), pair_stem("u", "v"), pair_stem("0", "1")
    ('gene', '', None)
    """
    first, second = key(first), key(second)
    paired = first[:-1] == second[:-1] and first[-1:] + second[-1:] in _ENDINGS
    return first[:-1] if paired and not first.isdigit() else None


def is_one_kind(first: str, second: str) -> bool:
    """Whether the names of two columns differ only as those of the two ends of an edge do.

    >>> is_one_kind("id1_new", "id2_new"), is_one_kind("x", "y"), is_one_kind("userId", "movieId")
    (True, True, False)
    """
    left, right = ({w for w in words(cell) if w[1:] and w.isalpha()} for cell in (first, second))
    differ = left ^ right
    akin = len(differ) == 2 and len({word[:3] for word in differ}) == 1  # caller and callee
    return not differ or akin or differ in map(set, _ENDS) or pair_stem(first, second) is not None


def paired_columns(names: list[str]) -> Columns | None:
    """Neighbours such as gene_a and gene_b, or u and v, unless another column may hold nodes too.

    >>> paired_columns(["id", "u", "v", "rssi"]), paired_columns(["gene1", "gene2", "drug_id"])
    ((1, 2), None)
    """
    for column, pair in enumerate(pairwise(names)):
        if (stem := pair_stem(*pair)) is not None and (not stem[1:] or role(stem) in ("", "node")):
            others = [*names[:column], *names[column + 2 :]]
            rivals = [name for name in others if is_id(name) or key(name) in ("node", "vertex")]
            rivals += [name for name in others if stem and key(name)[:-1] == stem]
            return None if rivals else (column, column + 1)
    return None


def is_header(cells: list[str]) -> bool:
    """Whether a row looks like the header of an edge list, by its words alone."""
    return bool(named_columns(cells)) or any(pair_stem(*pair) for pair in pairwise(cells))


def chosen_columns(cells: list[str], choice: Choice) -> list[int] | None:
    """The places of the columns that the caller chose, or None if the row lacks a name.

    >>> chosen_columns(["Time", "Caller", "Callee"], ("caller", 3))
    [1, 2]
    """
    places = []
    for name in choice:
        if isinstance(name, int):
            places.append(name - 1)
            continue
        found = [c for c, cell in enumerate(cells) if cell == name]
        found = found or [c for c, cell in enumerate(cells) if cell.lower() == name.strip().lower()]
        if not found:
            return None
        places += found
    if len(set(places)) != len(choice) or len(places) != len(choice):
        raise InvalidInput(
            f"{COLUMNS} is {shown(choice)}, which is not one column each", "give positions"
        )
    return places


def unknown_columns(table: Table, choice: Choice) -> InvalidInput:
    """The error for names that no header holds."""
    top = next((row for row in table.sample if len(row.cells) >= table.width), table.sample[0])
    return InvalidInput(
        f"{COLUMNS} is {shown(choice)}, but line {top.line} has {shown(', '.join(top.cells), 80)}",
        "give names in the header, or positions counted from 1",
    )
