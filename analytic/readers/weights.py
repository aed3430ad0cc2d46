"""Choose the column or attribute that holds the weights of the edges, and read it as numbers."""

import math
import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from analytic.core.arrays import Real
from analytic.errors import InvalidInput, shown
from analytic.network.construction.edge_list import NO_WEIGHTS, attribute_notes
from analytic.readers.faults import LOAD_IT, at_line
from analytic.readers.options import WEIGHT, Weight
from analytic.readers.tables.column_names import role
from analytic.readers.tables.rows import SAMPLE_ROWS, is_number, to_float, words
from analytic.structure.graphs import declared_weight, weight_names

#: What an edge bears beside its ends, by name or else by position counted from 1.
Fields = Mapping[Any, object]
#: The line of an edge, or 0 in a format without lines, and its fields.
Record = tuple[int, Fields]

_WEIGHT = re.compile("(?:edge|link)?weights?|w|gewicht|poids|peso").fullmatch
_IDENTIFIER = re.compile(
    r"|(?:.* )?(?:id|suid|key|index|label|name)|unnamed \d+|start|end"
).fullmatch
_GROUPED = re.compile(r"[+\-\u2212]?[1-9]\d{0,2}[.,]\d{3}").fullmatch


def _listed(keys: Iterable[object]) -> str:
    return shown(", ".join(f"column {k}" if isinstance(k, int) else repr(k) for k in keys), 120)[
        1:-1
    ]


def _evident(columns: dict[Any, list[str]], notes: list[str]) -> object:
    """The one field called weight, or else the one with numbers that is named as no id or time."""
    names = {key: " ".join(words(str(key))) for key in columns}
    called = [key for key in columns if _WEIGHT(names[key].replace(" ", ""))]
    numeric = [k for k in columns if any(map(is_number, columns[k])) and not _IDENTIFIER(names[k])]
    likely = [key for key in numeric if role(names[key]) != "time"]
    if len(found := called or likely) == 1:
        plain = role(names[found[0]]) in ("weight", "count") or isinstance(found[0], int)
        if len({*called, *likely}) > 1 or not plain:
            notes.append(f"took {_listed(found)} for the weights")
        return found[0]
    if found or numeric:
        doubt = "may each hold the weights" if found else "may hold times, and no weights"
        raise InvalidInput(
            f"{_listed(found or numeric)} {doubt}", f"choose by name or position with {WEIGHT}"
        )
    if len(columns) == 1 and isinstance(key := next(iter(columns)), int):
        return key  # Reading it tells which cell is no number.
    others = f" in {_listed(columns)}" * bool(columns)
    raise InvalidInput(f"the edges have no weights{others}", f"leave out {WEIGHT}")


def chosen(records: Iterable[Record], weight: Weight, notes: list[str]) -> Any:
    """The key of the weights in the fields of these edges. A guess is added to `notes`.

    >>> chosen([(1, {"km": "0.5", "time": "1199145600"})], True, notes := []), notes
    ('km', ["took 'km' for the weights"])
    """
    columns = defaultdict[Any, list[str]](list)
    for _, fields in records:
        for key, cell in fields.items():
            if len(columns[key]) < SAMPLE_ROWS:
                columns[key].append(str(cell))
    if weight is True:
        return _evident(columns, notes)
    found = [key for key in columns if key == weight]
    found = found or [key for key in columns if str(key).lower() == str(weight).strip().lower()]
    if len(found) != 1:
        raise InvalidInput(
            f"{WEIGHT} is {shown(weight)}, but beside their ends the edges have "
            f"{_listed(columns) or 'nothing'}",
            "choose among these, or leave it out",
        )
    return found[0]


def require_plain_marks(rows: Iterable[tuple[int, list[str]]], separator: str | None) -> None:
    """Refuse 1,200 unless other numbers settle its mark, and 1.200 where commas may be decimal."""
    grouped, decimal = dict[str, tuple[int, str]](), set[str]()
    for line, cell in ((line, cell) for line, cells in rows for cell in cells):
        mark = "," if "," in cell else "." if "." in cell else ""
        if mark and _GROUPED(cell):
            grouped.setdefault(mark, (line, cell))
        elif mark and mark not in decimal and is_number(cell):
            decimal.add(mark)
    for mark, (line, cell) in grouped.items():
        if decimal != {mark} and (decimal or mark == "," or separator == ";"):
            problem = f"the weight {shown(cell)} may hold a decimal mark or a thousands mark"
            raise at_line(line, problem, f"save the numbers without thousands marks, or {LOAD_IT}")


def numbers(
    records: Iterable[Record], key: object, separator: str | None = None, absent: str = ""
) -> Real:
    """One field of every edge, as a finite number. `absent` stands for it where it is left out."""
    values, marked = array("d"), list[tuple[int, list[str]]]()
    for line, fields in records:
        cell = "" if (given := fields.get(key, absent)) is None else str(given).strip()
        if not is_number(cell) or not math.isfinite(value := to_float(cell)):
            problem = f"is {shown(cell)}, which is no finite number" if cell else "is missing"
            raise at_line(
                line,
                f"the weight of edge {len(values) + 1} {problem}",
                f"give every edge a number, or {NO_WEIGHTS}",
            )
        values.append(value)
        marked += [(line, [cell])] * (not cell.isdigit())
    require_plain_marks(marked, separator)
    return np.array(values)


def of_records(
    records: Sequence[Record], weight: Weight, notes: list[str], absent: str = ""
) -> Real | None:
    """The weights of edges with attributes. Declared ones are 1 where left out, as in NetworkX."""
    if weight is True and absent and not any(fields for _, fields in records):
        return np.ones(len(records))
    if weight:
        return numbers(records, chosen(records, weight, notes) if records else None, absent=absent)
    if weight is None and (names := weight_names({key for _, row in records for key in row})):
        return numbers(((line, {0: declared_weight(row, names)}) for line, row in records), 0)
    notes += attribute_notes(item for _, fields in records for item in fields.items())
    return None
