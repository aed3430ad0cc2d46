"""Which two columns of a table hold the ends of its edges.

They are those that the caller chose, or that are named like a source and a target. Otherwise they
are the only two that can hold ids. Nothing is inferred from how values are distributed.
"""

import re
from collections.abc import Iterator
from itertools import combinations, islice

from analytic.errors import InvalidInput, shown
from analytic.readers.faults import Ambiguous, ambiguous, call
from analytic.readers.options import Options
from analytic.readers.tables import column_names, snap_konect
from analytic.readers.tables.column_names import Columns, is_counter, is_id, is_one_kind, key, role
from analytic.readers.tables.edge_layout import Layout
from analytic.readers.tables.rows import WIDE, is_number, to_float

#: An arrow between the ends, a date or a time of day.
_NO_ID = re.compile(r"<?[-=]+>?|\u2192|\d{4}-\d\d-\d\d\b.*|\d\d?:\d\d(?::\d\d)?").fullmatch
#: An error lists at most this many columns.
_LISTED = 8


def _can_hold_ids(cells: list[str], strays: float) -> bool:
    """Up to this share of fractions are faults in single rows, which are reported there."""
    fractions = sum(bool(is_number(cell) and to_float(cell) % 1) for cell in cells)
    return fractions <= strays * len(cells) and not all(map(_NO_ID, cells))


def _named_pairs(layout: Layout) -> list[Columns]:
    """The columns that are named like the two ends of an edge, after any rivals to their left.

    Numbers under from and to, or under goals1 and goals2, may describe an edge, and so may a source
    that follows the target.
    """
    names = layout.names
    if not names and layout.header:
        leads = column_names.named_columns(layout.header) == (0, 1)
        return [(0, 1)] if leads and not layout.may_have_index else []
    named, paired = column_names.named_columns(names), column_names.paired_columns(names)
    if not (pair := named or paired):
        return []
    before = [
        c
        for c, name in enumerate(names[: min(pair)])
        if c in (paired or ()) or is_id(name) or not (role(name) or is_counter(name))
        if _can_hold_ids(layout.column(c), 0)
    ]
    is_loose = not named or key(names[pair[0]]) == "from"
    if before[1:] and is_loose and all(map(is_number, layout.column(pair[0]))):
        return [(before[0], before[1]), pair]
    return [(before[-1], pair[1]), pair] if before and pair[0] > pair[1] else [pair]


def are_named(layout: Layout) -> bool:
    """Whether the header names two ends, which are then nodes of one kind."""
    return bool(_named_pairs(layout))


def _candidates(layout: Layout, options: Options) -> list[int]:
    """The columns that are left once fractions, weights, counts and times are set aside."""
    names, weight = layout.names, str(options.weight).lower()
    filled = [c for c in range(layout.width) if layout.column(c)]
    if options.is_edge_list and len(filled) == 2:
        return filled
    strays = 0.5 if len(filled) == 2 else 0
    found = [c for c in filled if _can_hold_ids(layout.column(c), strays) and str(c + 1) != weight]
    if names:
        kept = [c for c in found if role(names[c]) in ("", "node") and names[c].lower() != weight]
        kept = [c for c in kept if not is_counter(names[c])] if len(filled) > 2 else kept
        # Between spaces, or in a comment, the names may be the words of a title.
        sure = (layout.header and layout.table.separator) or kept == filled[:2]
        ends = [names[c] for c in kept]
        if sure or len(kept) != 2 or is_one_kind(*ends) or all(map(is_id, ends)):
            found = kept
    if len(found) > 2:  # Beside ids, 1.0 and -1 are written as weights are.
        spelled = [[cell for cell in layout.column(c) if is_number(cell)] for c in found]
        whole = [c for c, cells in zip(found, spelled, strict=True) if all(map(str.isdigit, cells))]
        found = whole if len(whole) == 2 else found
    if options.weight is True and not names and found == filled and len(found) == 3:
        return found[:2]
    return found


def _other_formats(layout: Layout, bipartite: bool) -> Iterator[str]:
    """Those that rows of this shape may be in."""
    rows, uneven = layout.sample, len(set(map(len, layout.sample))) > 1
    values = [cell for cells in rows for cell in cells[1:]]
    is_block = len(set(map(len, rows[:-1]))) < 2 and all(map(is_number, values))  # Or cut short.
    if is_block and bipartite:
        yield "incidence"
    elif is_block and (layout.width >= WIDE or ("0" in values and not uneven)):
        yield from ("matrix", "incidence")
    elif layout.header:
        return
    elif len(set(layout.column(0))) == len(rows):
        yield "adjlist"
    if not (layout.header or any(map(is_number, layout.column(1)))):
        yield "sif"
    elif uneven and not layout.header:
        yield "metis"


def _unsettled(layout: Layout, found: list[int], bipartite: bool) -> Ambiguous:
    """The error that lists the columns, with the likely readings. No pair of them is preferred."""
    names, first = layout.names, layout.first
    if len(found) < 2:
        doubt = "fewer than two columns can hold nodes, as in a table of degrees"
        return ambiguous(first, doubt, "read_degrees(path) (--degrees)", call(columns=(1, 2)))
    listed = [f"{c + 1} {shown(names[c], 20)}" if names else str(c + 1) for c in found[:_LISTED]]
    calls = [call(columns=(a + 1, b + 1)) for a, b in combinations(found[:3], 2)]
    if len(found) > 3 and names:
        calls = ["two of them, as in read_network(path, columns=(i, j)) (--columns i,j)"]
    calls += [call(format=name) for name in islice(_other_formats(layout, bipartite), 2)]
    more = " and others" if found[_LISTED:] else ""
    return ambiguous(first, f"the columns {', '.join(listed)}{more} may each hold nodes", *calls)


def find(layout: Layout, options: Options) -> Columns:
    """The places of the two ends, counted from 0."""
    if options.columns:
        above = layout.names or layout.header or layout.table.commented_header(layout.first.line)
        if layout.may_have_index and any(isinstance(name, str) for name in options.columns):
            doubt = "has more columns than the header has names"
            raise ambiguous(layout.first, doubt, call(columns=(1, 2)), call(columns=(2, 3)))
        if not (places := column_names.chosen_columns(above, options.columns)):
            raise column_names.unknown_columns(layout.table, options.columns)
        if max(places) >= max(layout.width, len(layout.names)):
            raise InvalidInput(
                f"the table has {layout.width} columns, so columns={options.columns} is past its "
                "end",
                "count them from 1",
            )
        return places[0], places[1]
    if len(named := _named_pairs(layout)) > 1:
        calls = (call(columns=(left + 1, right + 1)) for left, right in named)
        raise ambiguous(layout.first, "two pairs of columns may hold the ends", *calls)
    if named:
        return named[0]
    if snap_konect.names_ends(layout.table):
        return 0, 1
    if len(found := _candidates(layout, options)) != 2:
        raise _unsettled(layout, found, options.bipartite)
    return found[0], found[1]
