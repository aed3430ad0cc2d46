"""The checks that an edge list must pass: are these its columns, its rows and its nodes?"""

import re
from collections.abc import Sequence
from itertools import combinations, groupby, islice
from operator import eq

import numpy as np

from analytic.errors import InvalidInput, shown
from analytic.network.edge_list import EdgeList
from analytic.readers.degree_table import role
from analytic.readers.edge_header import is_attribute, is_one_kind, pair_stem
from analytic.readers.edge_layout import Layout
from analytic.readers.faults import LOAD_IT, at_line
from analytic.readers.options import COLUMNS, HEADER_REMEDY, columns_option, format_option
from analytic.readers.rows import SAMPLE_ROWS, WIDE, Row, Table, is_number, to_float, words

#: Columns are compared over at most this many rows, which bounds the time that it takes.
_MOST_ROWS = 20_000
#: In fewer rows than this, any two columns may share their values by chance.
_FEWEST_ROWS = 20
#: Two columns of ends share more values than this, where small counts or labels may share as many.
_CHANCE_OVERLAP = 5
#: They also share more than this part of their values, since most nodes stand at both ends.
_ENDS_OVERLAP = 1 / 4
#: A column that holds less than this part of all ids is more like layers or kinds than nodes.
_FEW_VALUES = 1 / 8
#: If less than this part of the pairs is distinct, they may be a time and a node, and no edges.
_DISTINCT_PAIRS = 3 / 4
#: Two places in a cell that share more than this part of their words both seem to name nodes.
_WORD_OVERLAP = 1 / 8
#: If more than this part of a column is 0, it is more like entries of a matrix than nodes.
_MATRIX_ZEROS = 1 / 4
#: Only this many columns are compared, since the work grows as the square of their number.
_MOST_COLUMNS = 30
#: This many names show whether all follow one pattern.
_PATTERN_NAMES = 50
#: This many rows may be titles, however few edges follow them.
_TITLE_ROWS = 5
#: With this many unnamed columns of numbers, a table is too wide to pass for edges unasked.
_VERY_WIDE = 8
_EDGE_WORDS = ("edge", "link", "interaction", "relation", "association", "row", "record")


def _other_ends(layout: Layout, left: int, right: int) -> InvalidInput:
    return layout.error(
        f"columns {left} and {right} look more like the ends than columns "
        f"{layout.columns[0] + 1} and {layout.columns[1] + 1}; choose with "
        f"{columns_option(left, right)} or the like",
    )


def refuse_unlikely_ends(layout: Layout, edges: EdgeList) -> None:
    """Two other columns share many values, while the first ends are odd or the edges repeat.

    A time, a layer or a row number before the ends is apart from them, few, or all distinct.
    """
    if layout.table.width < 3 or len(edges.first) < _FEWEST_ROWS:
        return
    counts = np.bincount(edges.first, minlength=len(edges.nodes))
    few = np.count_nonzero(counts) < _FEW_VALUES * len(edges.nodes)
    odd = few or counts.max() == 1 or not counts[edges.second].any()
    top = np.array([edges.first[:_MOST_ROWS], edges.second[:_MOST_ROWS]])
    if not odd and np.unique(top, axis=1).shape[1] >= _DISTINCT_PAIRS * top.shape[1]:
        return
    rows = [row.cells for row in islice(layout.table.rows(layout.first.line), _MOST_ROWS)]
    width = min(layout.table.width, _MOST_COLUMNS)
    values = [{cells[c] for cells in rows if c < len(cells)} for c in range(width)]
    for column, name in enumerate((layout.header or [])[:width]):
        values[column] = set() if is_attribute(name) else values[column]
    # Repeats alone are common, so then the other columns must have far more in common.
    least = max(_CHANCE_OVERLAP, 0 if odd else 2 * len(np.intersect1d(*top)))
    for (i, first), (j, second) in combinations(enumerate(values), 2):
        shared = len(first & second)
        chosen = i == layout.columns[0] and (j == layout.columns[1] or counts.max() == 1)
        chosen |= not odd and i != layout.columns[1]
        if not chosen and shared > max(least, _ENDS_OVERLAP * max(len(first), len(second))):
            raise _other_ends(layout, i + 1, j + 1)


def _ends_beside_label(layout: Layout) -> tuple[int, int] | None:
    """The likelier ends, counted from 1, if column 1 or 2 seems to name the row or its layer."""
    rows = [row.cells for row in islice(layout.table.rows(layout.first.line), _MOST_ROWS)]
    a, b, c, d = ([cells[i] if i < len(cells) else "" for cells in rows] for i in range(4))
    first, second, third, fourth = map(set, (a, b, c, d))
    names = [words(name) for name in layout.names[:3]]
    # Of three columns of ids, one that never repeats is the row's, unless it lists a tree's nodes.
    if names and all(name[-1:] == ["id"] for name in names) and len(first) == len(rows) > 1:
        is_tree = 2 * len(first & second) > len(second) and names[0][0] not in _EDGE_WORDS
        return None if is_tree else (2, 3)
    # In `node layer node layer`, columns 2 and 4 share their values, and agree or have few.
    if _share_most(second, fourth) and len(rows) > 2:
        agree = 2 * sum(map(eq, b, d)) > len(rows) and len(third) > 1 and a != c
        few = 2 * len(second) <= min(len(first), len(third))
        if (agree or few) and (second == fourth or len(rows) >= _FEWEST_ROWS):
            return 1, 3
    # A layer before the ends counts up, and merges the edges that columns 2 and 3 keep apart.
    runs = [value for value, _ in groupby(a)]
    counts = runs[1:] and runs in ([str(k + i) for i in range(len(runs))] for k in (0, 1))
    merged = len({*zip(a, b, strict=True)}) < _DISTINCT_PAIRS * len({*zip(b, c, strict=True)})
    # True ends that share their ids seldom meet in one row, and a layer does so by chance.
    apart = first.isdisjoint(second) or (any(map(eq, a, b)) and not _share_most(first, second))
    if counts and merged and apart and len(rows) >= _FEWEST_ROWS:
        ids = [[int(x) if x.isdecimal() and not x[19:] else -1 for x in s] for s in (second, third)]
        # Times lie far above the ids, and weights have few values.
        if 0 <= min(ids[1]) <= 2 * max(ids[0]) and len(third) > max(len(first), len(second)):
            return 2, 3
    return None


def _share_most(first: set[str], second: set[str]) -> bool:
    return 2 * len(first & second) > len(first | second)


def refuse_label_as_end(layout: Layout) -> None:
    """The id of a row and the number of a layer are no nodes."""
    if layout.columns == (0, 1) and layout.table.width > 2 and (ends := _ends_beside_label(layout)):
        raise _other_ends(layout, *ends)


def refuse_degrees(layout: Layout) -> None:
    """A header such as `degree,count` or `node,degree` stands above degrees, and no edges."""
    ends = [layout.names[column] for column in layout.columns if layout.names]
    roles = {*map(role, ends)}
    if (
        len(roles - {""}) == 2
        and "degree" in roles
        and not ("node" in roles and is_one_kind(*ends))
    ):
        raise layout.error(
            f"{shown(ends[0])} and {shown(ends[1])} head a table of degrees; use read_degrees or "
            f"--degrees, or if each row is an edge give {format_option('edgelist')}",
        )


def padded_width(layout: Layout) -> int:
    """The one length of the rows with their empty cells, or 0 if they have several."""
    rows = layout.table.rows(layout.first.line, keep_empty=True)
    widths = {len(row.cells) for row in islice(rows, SAMPLE_ROWS)}
    return widths.pop() if layout.table.separator and len(widths) == 1 else 0


def _is_optional_column(layout: Layout, row: Row) -> bool:
    """Whether a row's other length is explained by a weight or a label that not every edge has."""
    extras = [cell for cells in (row.cells, layout.first.cells) for cell in cells[2:]]
    if layout.numbered and not all(cell.isdigit() for cell in extras):
        return True
    if layout.table.separator and layout.header:
        return len(row.cells) <= max(len(layout.header), len(layout.first.cells))
    if layout.numbered or not all(map(is_number, extras)):
        return False
    return bool(layout.table.separator or (extras and not any(cell.isdigit() for cell in extras)))


def refuse_uneven_row(layout: Layout, row: Row) -> None:
    """Rows of unequal length may be lists of neighbours, or hold names with spaces."""
    if not _is_optional_column(layout, row):
        raise at_line(
            row.line,
            f"this row has {len(row.cells)} columns, but line {layout.first.line} has "
            f"{len(layout.first.cells)}; say what the rows are with "
            + format_option("edgelist", "adjlist", "metis"),
        )


def _alike(names: Sequence[str] | np.ndarray) -> bool:
    """Whether all names follow one pattern, such as n1, n2, n3 or single letters."""
    patterns = {re.sub(r"\d+", "0", name) for name in names}
    return len(patterns) == 1 or max(map(len, names)) == 1


def refuse_third_name(layout: Layout) -> None:
    """Between spaces, a third name may be the rest of the second."""
    cells = layout.first.cells
    third_name = len(cells) > 2 and not re.match(r"[+-]?\.?\d", cells[2])
    if third_name and layout.table.separator is None and not layout.header:
        raise layout.error(
            f"{layout.first.shown} has more than two names; choose the ends with {COLUMNS}, "
            f"or give {format_option('adjlist', 'sif')}",
        )


def commented_edge(layout: Layout, edges: EdgeList) -> int:
    """The line of a comment that may be an edge whose first name begins with #, or else 0."""
    line, cells = layout.first
    for number, text in layout.table.comments.items():
        found = layout.table.split(number, text.replace('"', "")) if re.match(r"#\w", text) else []
        if len(found) == len(cells) and (
            number > line or found[-1].startswith("#") or not set(found).isdisjoint(edges.nodes)
        ):
            return number
    return 0


def refuse_lone_first_row(layout: Layout, edges: EdgeList) -> None:
    """Among names, a first row that occurs nowhere else cannot be told from a header."""
    cells = [layout.first.cells[column] for column in layout.columns]
    uses = np.bincount(np.concatenate([edges.first, edges.second]))
    own = 1 + (edges.first == edges.second)
    alone = (uses[edges.first] == own) & (uses[edges.second] == own)
    like_header = pair_stem(*cells) is not None or cells in (["x", "y"], ["s", "t"])
    if alone[0] and not alone.all() and (like_header or not _alike(edges.nodes[:_PATTERN_NAMES])):
        raise layout.error(
            f"{shown(' '.join(cells))} occurs nowhere else, so it may be a header or an edge; "
            + HEADER_REMEDY,
        )


def refuse_size_line(layout: Layout, edges: EdgeList) -> None:
    """A first row `nodes edges` that fits the rest of the file cannot be told from an edge."""
    if len(layout.first.cells) != 2 or len(edges.first) < 4 or isinstance(edges.nodes[0], str):
        return
    n, m = edges.nodes[edges.first[0]], edges.nodes[edges.second[0]]
    top = edges.nodes[max(edges.first[1:].max(), edges.second[1:].max())]
    if m == len(edges.first) - 1 and top <= n and (m > 9 or n <= top + 1):
        raise layout.error(
            f"'{n} {m}' may be an edge, or the numbers of nodes and edges; {HEADER_REMEDY}"
        )


def refuse_brackets(table: Table, is_edge_list: bool) -> None:
    """Tuples and printed arrays would give nodes with brackets in their names."""
    for line, cells in (table.sample[0], table.sample[-1]):
        entry = re.fullmatch(r"\(\d+, ?\d+\)", cells[0]) and any(map(is_number, cells[1:2]))
        may_be_name = bool(entry or re.match(r".[^\W\d]", cells[0]))
        is_open = re.fullmatch(r"[(\[{][^)\]}]*", cells[0])
        if (entry or is_open) and not (may_be_name and is_edge_list):
            other = f", or if they belong to the name give {format_option('edgelist')}"
            problem = f"the brackets of {shown(cells[0])} look like JSON or Python"
            raise at_line(line, f"{problem}; {LOAD_IT}{other * may_be_name}")


def refuse_edges_in_cells(layout: Layout, edges: EdgeList) -> None:
    """Cells such as `u v tag` or Cytoscape's `u (pp) v` hold a whole edge, and are no nodes.

    Such cells rarely repeat and join up into no path, while their words recur in two places.
    """
    if layout.numbered or np.isin(edges.second[edges.first != edges.second], edges.first).any():
        return
    for column, ends in zip(layout.columns, (edges.first, edges.second), strict=True):
        names = (edges.nodes[i].split() for i in set(ends[:SAMPLE_ROWS].tolist()))
        cells = [words for words in names if len(words) > 2]
        if 2 * len(cells) <= len(ends[:SAMPLE_ROWS]):
            continue
        places = [{words[i] for words in cells} for i in (0, 1, -1)]
        pairs = combinations(places, 2)
        if any(len(a & b) > max(1, _WORD_OVERLAP * min(len(a), len(b))) for a, b in pairs):
            raise layout.error(
                f"each cell of column {column + 1} seems to hold both ends of an edge; choose "
                f"columns of single nodes with {COLUMNS}, or {LOAD_IT}",
            )


def refuse_attribute_as_end(layout: Layout) -> None:
    """A column of few words, or of numbers between names, describes the edge and is no end."""
    rows = layout.sample
    if layout.columns != (0, 1) or len(rows) < 2 or min(map(len, rows)) < 3:
        return
    first, second, third = ({cells[column] for cells in rows} for column in range(3))
    for column, (kinds, ends) in enumerate(((second, first), (first, second))):
        if not kinds.isdisjoint(ends) or ends.isdisjoint(third):
            continue
        few = not any(map(is_number, kinds)) and 2 * len(kinds) < len(rows)
        between = all(map(is_number, kinds)) and not any(map(is_number, ends | third))
        if between or (few and len(third) > len(kinds) and not layout.header):
            raise layout.error(
                "the third column seems to hold nodes too; choose the ends with "
                f"{columns_option(column + 1, 3)} or the like",
            )


def _loss(layout: Layout, edges: EdgeList, bipartite: bool) -> str:
    """How the reading throws most of the file away, if it does."""
    rows, count, (left, right) = layout.sample, len(edges.first), layout.columns
    width, loops = max(map(len, rows)), np.count_nonzero(edges.first == edges.second)
    if len(edges.nodes) <= 2 and set(edges.nodes) <= {0, 1}:
        mirrored = count == 2 and width == 2 and edges.first[0] != edges.first[1]
        if loops or not (mirrored or (count == 1 and width < WIDE)):
            return "only the nodes 0 and 1 are left"
    if count > 2 and 2 * loops > count and not bipartite:
        return "most rows are self-loops"
    if len(layout.table.sample) - len(rows) > max(count, _TITLE_ROWS):
        return "most rows are skipped"
    seconds = [cells[right] for cells in rows]
    later = [cell for cells in rows for cell in cells[right + 1 :]]
    zeros = count > 1 and _has_many_zeros(seconds) and _has_many_zeros(later)
    labelled = len({cells[left] for cells in rows}) == len(rows)
    if zeros and (width >= WIDE or (labelled and (width > 3 or not layout.numbered))):
        return "the zeros of what may be a matrix become a node"
    if width >= _VERY_WIDE and not layout.header and all(map(is_number, later)):
        return f"{width - 2} of {width} columns are ignored"
    fractions = sum(bool(is_number(cell) and to_float(cell) % 1) for cell in seconds)
    if not layout.numbered and 2 * fractions > len(rows):
        return "what may be weights become nodes"
    return ""


def _has_many_zeros(cells: list[str]) -> bool:
    zeros = (c.lower() == "false" or bool(is_number(c) and not to_float(c)) for c in cells)
    return sum(zeros) > _MATRIX_ZEROS * len(cells)


def refuse_lossy_reading(layout: Layout, edges: EdgeList, bipartite: bool) -> None:
    """A reading that makes so little of a file is more likely a mistake than a network."""
    if loss := _loss(layout, edges, bipartite):
        raise layout.error(
            f"as an edge list, {loss}; say what this is with "
            f"{format_option('edgelist', 'matrix', 'incidence', 'adjlist')}, or give {COLUMNS}",
        )


def refuse_transposed(layout: Layout) -> None:
    """Two long rows of whole numbers are more likely the two ends of many edges."""
    rows = layout.sample
    if len(rows) == 2 and layout.table.width >= WIDE and all(map(str.isdigit, rows[0] + rows[1])):
        raise layout.error(
            f"each column seems to be an edge; {LOAD_IT}, or if each row is one give "
            + format_option("edgelist"),
        )
