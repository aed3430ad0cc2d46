"""Find the weights in the rows of an edge list, as a column or as NetworkX's edge data."""

import re
from collections.abc import Iterator
from itertools import islice

from analytic.core.arrays import Real
from analytic.errors import InvalidInput
from analytic.network.construction.edge_list import NO_WEIGHTS
from analytic.readers import weights
from analytic.readers.faults import ambiguous, at_line, call
from analytic.readers.options import COLUMNS, WEIGHT, Weight
from analytic.readers.tables import bulk, snap_konect
from analytic.readers.tables.column_names import Columns
from analytic.readers.tables.edge_layout import Layout
from analytic.readers.tables.rows import SAMPLE_ROWS
from analytic.structure.graphs import weight_names


def _records(layout: Layout, keys: dict[int, object]) -> Iterator[weights.Record]:
    table, width = layout.table, len(layout.first.cells)
    data = dict(table.edge_data())
    # Between spaces an empty cell leaves no trace, and the next one moves into its place.
    spaced = table.separator is None or table.is_padded
    may_shift = spaced and len(keys) > 1 and not snap_konect.is_konect(table)
    for line, cells in table.rows(layout.first.line):
        if cells == layout.header:
            continue
        if may_shift and len(cells) != width:
            raise at_line(
                line,
                f"this row has {len(cells)} columns and line {layout.first.line} has {width}, so "
                "a weight may be missing",
                f"fill every cell, or {NO_WEIGHTS}",
            )
        yield line, {k: cells[c] for c, k in keys.items() if c < len(cells)} | data.get(line, {})


def _declared(layout: Layout, keys: dict[int, object]) -> Weight:
    """The name of a column that is called weight, or None."""
    if not layout.names and weight_names(layout.header or ()) and keys:
        doubt = "the header above it, which has a weight, is out of step with it"
        raise ambiguous(layout.first, doubt, call(weight=max(keys) + 1), NO_WEIGHTS)
    return max(weight_names(keys.values()), default=None)


def read(
    layout: Layout, ends: Columns, weight: Weight, plain: bool, notes: list[str]
) -> Real | None:
    """The weight in each row, if any. The rows are `plain` if `bulk` could read their ends."""
    table, names, absent = layout.table, layout.names, ""
    keys: dict[int, object] = {
        c: names[c] if names and names[c] and names.count(names[c]) == 1 else c + 1
        for c in range(len(names) or layout.width)
        if c not in ends and (c or names[:1] != [""])  # That is the index of pandas or R.
    }
    if (weight is None or weight is True) and snap_konect.has_weights(table) and 2 not in ends:
        weight, absent = 3, "1"
    weight = _declared(layout, keys) if weight is None else weight
    if not weight:
        records = list(_records(layout, {})) if "{" in table.text else []
        return weights.of_records(records, weight, notes)
    if weight is not True and isinstance(weight, int):
        if weight - 1 in ends:
            raise InvalidInput(
                f"{WEIGHT} is {weight}, but that column holds an end of the edges",
                f"choose another, or other ends with {COLUMNS}",
            )
        keys[weight - 1] = weight
    empty = (0, {key: "" for key in keys.values() if isinstance(key, str) or key is weight})
    key = weights.chosen([empty, *islice(_records(layout, keys), SAMPLE_ROWS)], weight, notes)
    column = [c for c in keys if keys[c] == key]
    may_group = table.separator == ";" and re.search(r"\.\d{3}(?!\d)", table.text)
    if plain and column and not table.is_padded and not may_group:
        values = bulk.floats(table.text_from(layout.first.line), table.separator, column[0])
        if values is not None:
            return values
    return weights.numbers(_records(layout, keys), key, table.separator, absent)
