"""Find the weights in the rows of an edge list, as a column or as NetworkX's edge data."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from analytic.core.arrays import Real
from analytic.network.edge_list import NO_WEIGHTS
from analytic.readers import bulk, snap_konect, weights
from analytic.readers.edge_header import is_attribute, is_header
from analytic.readers.edge_layout import Layout
from analytic.readers.faults import at_line
from analytic.readers.options import COLUMNS, WEIGHT, Weight
from analytic.readers.rows import SAMPLE_ROWS
from analytic.structure.graphs import weight_names


def _names(layout: Layout, weight: Weight) -> list[str]:
    """The name of each column, or none if the header is out of step with the rows."""
    table, names, width = layout.table, layout.header or layout.names, max(map(len, layout.sample))
    if not (layout.header or isinstance(weight, str)):  # A comment may be any words.
        return names if is_header(names) or any(map(is_attribute, names)) else []
    if table.separator and not table.is_padded:  # Empty cells may end the header, or every row.
        top = (table.rows(line, keep_empty=True) for line, cells in table.sample if cells is names)
        names = next(chain.from_iterable(top)).cells if layout.header else names
        width = max(width, len(names))
    if width == len(names) + 1 and min(layout.columns) and table.starts_quoted(layout.first.line):
        return ["", *names]  # R gives its row names no name.
    return names if width == len(names) else []


def _records(layout: Layout, keys: dict[int, object], any_width: bool) -> Iterator[weights.Record]:
    table, width = layout.table, len(layout.first.cells)
    data = dict(table.edge_data())
    # Between spaces an empty cell leaves no trace, and the next one moves into its place.
    may_shift = (table.separator is None or table.is_padded) and len(keys) > 1 and not any_width
    for line, cells in table.rows(layout.first.line):
        if cells == layout.header:
            continue
        if may_shift and len(cells) != width:
            raise at_line(
                line,
                f"this row has {len(cells)} columns and line {layout.first.line} has {width}, so "
                f"a weight may be missing; fill every cell, or {NO_WEIGHTS}",
            )
        yield line, {k: cells[c] for c, k in keys.items() if c < len(cells)} | data.get(line, {})


def declared(layout: Layout, any_width: bool, plain: bool, notes: list[str]) -> Real | None:
    """KONECT's weights, or those of a column or an attribute called weight, or else None."""
    table = layout.table
    if snap_konect.has_weights(table) and 2 not in layout.columns:
        return read(layout, 3, any_width, plain, notes)
    names = [name for c, name in enumerate(_names(layout, None)) if c not in layout.columns]
    if called := weight_names(names):
        return read(layout, called[0], any_width, plain, notes)
    if not names and weight_names(layout.header or ()) and table.width > 2:
        raise layout.error(
            f"the header has a weight, but is out of step with the rows; give its position with "
            f"{WEIGHT}, or {NO_WEIGHTS}"
        )
    records = list(_records(layout, {}, any_width)) if "{" in table.text else []
    return weights.of_records(records, None, notes)


def read(layout: Layout, weight: Weight, any_width: bool, plain: bool, notes: list[str]) -> Real:
    """The weight in each row. The rows are `plain` if `bulk` could read their ends."""
    table, names = layout.table, _names(layout, weight)
    width = len(names) or max(map(len, layout.sample))
    # An unnamed column before the ends is the index that pandas and R write.
    start = int(names[:1] == [""] and weight is True)
    if weight is True and snap_konect.is_konect(table):
        width = min(width, 3)  # KONECT's fourth column holds times.
    keys: dict[int, object] = {
        c: names[c] if names and names.count(names[c]) == 1 and names[c] else c + 1
        for c in range(start, width)
        if c not in layout.columns
    }
    if weight is not True and isinstance(weight, int):
        if weight - 1 in layout.columns:
            raise layout.error(
                f"{WEIGHT} is {weight}, but that column holds an end of the edges; choose another, "
                f"or other ends with {COLUMNS}"
            )
        keys[weight - 1] = weight
    empty = (0, {key: "" for key in keys.values() if isinstance(key, str) or key is weight})
    sample = islice(_records(layout, keys, any_width), SAMPLE_ROWS)
    key = weights.chosen([empty, *sample], weight, notes)
    if weight is True and layout.header and not names and isinstance(key, int):
        notes.append(f"found the header out of step with the weights in column {key}")
    column = [c for c in keys if keys[c] == key]
    may_group = table.separator == ";" and re.search(r"\.\d{3}(?!\d)", table.text)
    if plain and column and not table.is_padded and not may_group:
        values = bulk.floats(table.text_from(layout.first.line), table.separator, column[0])
        if values is not None:
            return values
    absent = "1" if snap_konect.is_konect(table) else ""
    return weights.numbers(_records(layout, keys, any_width), key, table.separator, absent)
