"""JSON: node-link data, NetworkX's adjacency and Cytoscape forms, lists of edges, and matrices."""

import json
import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any, TypeAlias

import numpy as np

from analytic.errors import InvalidInput, shown
from analytic.network.construction import edge_list
from analytic.network.construction.edge_list import EdgeList
from analytic.readers import weights
from analytic.readers.faults import LOAD_IT, damaged, require_depth
from analytic.readers.formats import arrays
from analytic.readers.formats.node_ids import NodeIds
from analytic.readers.options import BIPARTITE, COLUMNS, Choice, Options, Weight
from analytic.readers.tables.neighbours import merge_reciprocal

START = r'\A\s*(?:\{\s*["}]|\[\s*[\[{])'

Json: TypeAlias = "dict[str, Json] | list[Json] | str | float | None"

_STRING = r'"[^"\\]*(?:\\.[^"\\]*)*"?'
_NO_LINKS = "does not have one list of links or edges"
_ENDS = (("source", "target"), ("from", "to"), ("src", "dst"))


class _Object(dict[str, Any]):
    """A JSON object that knows the line at which it begins, or else 0."""

    def __init__(self, items: dict[str, Any], line: int) -> None:
        super().__init__(items)
        self.line = line


def _line(value: object) -> int:
    return value.line if isinstance(value, _Object) else 0


def _object_lines(text: str) -> Iterator[int]:
    """The first line of each object, in the order in which they end."""
    line, opened = 1, list[int]()
    for match in re.finditer(rf"{_STRING}|[{{}}\n]", text):
        line += match[0] == "\n"
        if match[0] == "{":
            opened.append(line)
        elif match[0] == "}":
            yield opened.pop()


def _loaded(text: str, numbered: bool) -> Json:
    lines = _object_lines(text)
    hook = (lambda items: _Object(items, next(lines))) if numbered else None
    bare = re.sub(rf'{_STRING}|[^"\[\]{{}}]+', "", text)
    opens = np.isin(np.frombuffer(bare.encode(), np.uint8), list(b"[{"))
    require_depth(0, int(np.cumsum(np.where(opens, 1, -1)).max(initial=0)))
    try:
        return json.loads(text, object_hook=hook)
    except json.JSONDecodeError as error:
        raise damaged(error.lineno, f"the JSON is broken ({error.msg})") from None
    except ValueError:
        raise damaged(0, "the JSON holds a number of thousands of digits") from None


def _unknown(what: str) -> InvalidInput:
    return InvalidInput(f"this JSON {what}", LOAD_IT)


def _id(value: object) -> Hashable:
    """A list stands for a tuple, and an object for the node that it describes."""
    if isinstance(value, dict):
        return _id(next((value[key] for key in ("id", "key", "name") if key in value), None))
    return tuple(map(_id, value)) if isinstance(value, list) else value


def _records(items: Json) -> list[Json]:
    """The items of a list, out of the wrapper that Cytoscape puts round each."""
    if not isinstance(items, list):
        raise _unknown(f"has {shown(items)} in place of a list")
    inner: list[Json] = []
    for item in items:
        if not isinstance(item, dict) or "id" in item or "source" in item:
            return items
        inner.append(item.get("data"))
    return inner if all(isinstance(item, dict) for item in inner) else items


def _ends(link: object, columns: Choice | None) -> tuple[Hashable, Hashable]:
    if isinstance(link, list):
        link = dict(enumerate(link, 1))
    for first, second in [columns] if columns else [*_ENDS, (1, 2)]:
        if isinstance(link, dict) and None not in (link.get(first), link.get(second)):
            return _id(link[first]), _id(link[second])
    raise InvalidInput(
        f"the JSON link {shown(link)} lacks a source or a target",
        f"if other keys hold its ends, name them with {COLUMNS}",
    )


def _attributes(link: object) -> list[tuple[str | int, object]]:
    """Those of an object, or the items of a list by position and those of any object in it."""
    if isinstance(link, list):
        inner = [item for cell in link[2:] if isinstance(cell, dict) for item in cell.items()]
        return [*(inner or enumerate(link, 1))]
    if not isinstance(link, dict):
        return []
    data = link.get("attributes", link.get("data"))
    return [*link.items(), *(data.items() if isinstance(data, dict) else ())]


def _node_link(data: dict[str, Json], links: Sequence[object], options: Options) -> EdgeList:
    pairs = [_ends(link, options.columns) for link in links]
    graph = NodeIds(options.weight)
    graph.directed, graph.parallel = (data.get(key) is True for key in ("directed", "multigraph"))
    ends = {*(options.columns or (1, 2)), *chain(*_ENDS)}
    nodes, used = data.get("nodes"), dict.fromkeys(end for pair in pairs for end in pair)
    if nodes is None:
        ids = list(used)
    else:
        ids = list(nodes) if isinstance(nodes, dict) else list(map(_id, _records(nodes)))
    # D3's links may give positions in the list of nodes, whose ids are then no numbers.
    if not any(type(name) is int for name in ids) and all(type(end) is int for end in used):
        by_text = ids and used and {str(end) for end in used} <= set(ids)
        if by_text:
            pairs = [(str(u), str(v)) for u, v in pairs]
        elif used or None in ids:
            for position, name in enumerate(ids):
                graph.node(0, position, name)
            ids = []
    for name in ids:
        graph.node(0, name)
    if isinstance(nodes, list):
        graph.sides = [dict(_attributes(node)).get("bipartite") for node in nodes]
    for link, pair in zip(links, pairs, strict=True):
        graph.edge(_line(link), *pair)
        for key, value in _attributes(link):
            if key not in ends:
                graph.attribute(key, value)
    return graph.edge_list()


def _neighbours(data: dict[str, Json], weight: Weight) -> EdgeList:
    """An object that maps each node to its neighbours. Its keys can only be text."""
    rows: dict[str, dict[str, Json]] = {
        u: row if isinstance(row, dict) else {str(v): {} for v in row}
        for u, row in data.items()
        if isinstance(row, (list, dict))
    }
    if len(rows) < len(data):
        raise _unknown(_NO_LINKS)
    if not data or not all(v in data for row in rows.values() for v in row):
        raise _unknown("has neither links, nor edges, nor a list of neighbours for each node")
    # NetworkX gives each neighbour an object of attributes, and pandas gives every node a number.
    links = {
        (u, v): value if isinstance(value, dict) else {"weight": value}
        for u, row in rows.items()
        for v, value in row.items()
        if value or value == {} or (weight is not False and value is None and u != v)
    }
    edges = edge_list.from_names(links, data)
    edges.weights = weights.of_records([(_line(x), x) for x in links.values()], weight, edges.notes)
    if all((v, u) in links for u, v in links):
        return merge_reciprocal(edges)
    # A matrix declares its directions, and so does NetworkX, which lists an edge at both ends.
    return replace(edges, arcs=any(isinstance(row, dict) for row in data.values()))


def _table(items: list[Json], options: Options) -> EdgeList | None:
    """Rows of numbers are an array. None leaves other rows to be read as links."""
    rows = [row for row in items if isinstance(row, list)]
    if len(rows) < len(items) or options.columns:
        return None
    kinds, widths = {type(cell) for row in rows for cell in row}, set(map(len, rows))
    if len(widths) == 1 and kinds <= {int, float, bool}:
        array = np.array(rows)
        if array.dtype.kind in "bi" or (array.dtype.kind == "f" and float in kinds):
            return arrays.read(array, options)
    are_edges = widths <= {2, 2 + bool(options.weight)}
    if not are_edges and not all(isinstance(c, dict) for row in rows for c in row[2:]):
        raise InvalidInput("the JSON rows are not pairs", f"choose their ends with {COLUMNS}")
    return None


def read(text: str, options: Options) -> EdgeList:
    """Read the network in a JSON text. The format may say what rows of numbers are."""
    data = _loaded(text, numbered=bool(options.weight))
    if isinstance(data, list):
        if edges := _table(data, options):
            return edges
        edges = _node_link({}, _records(data), options)
        return edge_list.two_sided(edges) if options.bipartite else edges
    if options.bipartite:
        raise InvalidInput("this JSON gives each node an id of its own", f"leave out {BIPARTITE}")
    if not isinstance(data, dict):
        raise _unknown("holds a single value")
    if "nodes" not in data and isinstance(inner := data.get("elements"), dict) and "nodes" in inner:
        data = {"edges": [], **data, **inner}
    if "nodes" not in data and isinstance(inner := data.get("graph"), dict) and "nodes" in inner:
        data = inner
    keys = [key for key in ("links", "edges", "adjacency") if key in data]
    if len(keys) > 1:
        raise _unknown(_NO_LINKS)
    if not keys:
        return _neighbours(data, options.weight)
    if keys != ["adjacency"]:
        return _node_link(data, _records(data[keys[0]]), options)
    nodes, lists = _records(data.get("nodes")), _records(data["adjacency"])
    if len(nodes) != len(lists):
        raise damaged(0, "the JSON does not have one list of neighbours for each node")
    links = [
        _Object(
            {**(v if isinstance(v, dict) else {}), "source": _id(u), "target": _id(v)}, _line(v)
        )
        for u, listed in zip(nodes, lists, strict=True)
        for v in _records(listed)
    ]
    edges = _node_link(data, links, options._replace(columns=None))
    return edges if data.get("directed") else merge_reciprocal(edges)
