"""GML. NetworkX's reader rejects many real files: no labels, repeated labels, repeated arcs."""

import html
import re
from collections.abc import Iterator

from analytic.errors import shown
from analytic.network.construction.edge_list import EdgeList
from analytic.readers.faults import damaged, require_depth
from analytic.readers.formats.node_ids import NodeIds
from analytic.readers.options import Weight

# A quote after a backslash ends the string only if no other quote follows on its line.
_TOKEN = re.compile(r'\n|#.*|"[^"]*(?:(?<=\\)"(?=[^"\n]*")[^"]*)*"|[\[\]"]|[^\s\[\]"]+')
START = r'^(?:[ \t]*\w+[ \t]+(?:"[^"\n]*"|[\d.]+(?![\d.]))){0,20}[ \t]*(graph\s*\[)'
_SINGLE = {("node", "id"), ("edge", "source"), ("edge", "target")}
#: A longer string may hold a character reference of more digits than Python will convert.
_LONGEST_ESCAPED = 4000


def _tokens(text: str) -> Iterator[tuple[int, str]]:
    if not (start := re.search(START, text, re.I | re.M)):
        raise damaged(0, "no line begins with 'graph ['")
    line = text.count("\n", 0, start.start(1)) + 1
    for match in _TOKEN.finditer(text, start.start(1)):
        token = match[0]
        if token == '"':
            raise damaged(line, "a quotation mark is never closed")
        if token != "\n" and token[0] != "#":
            yield line, token
        line += token.count("\n")


def _value(token: str) -> str:
    if token[0] == '"':
        return html.unescape(token[1:-1]) if len(token) < _LONGEST_ESCAPED else token[1:-1]
    may_be_padded = token[0] in "+0" or "." in token
    return re.sub(r"^\+?0*(\d+)(?:\.0*)?$", r"\1", token) if may_be_padded else token


def _close(graph: NodeIds, path: list[str], line: int, items: list[tuple[str, str]]) -> None:
    given = dict(items)
    # Keys are case-sensitive, so ID stands for id only in a list that has no id.
    fields = {key.lower(): value for key, value in given.items()} | given
    if graph.graphs > 1:
        return
    if path == ["graph", "node"]:
        graph.node(line, fields.get("id"), fields.get("label"))
        graph.sides.append(fields.get("bipartite"))
    elif path == ["graph", "edge"]:
        graph.edge(line, fields.get("source"), fields.get("target"))
        for key, value in items:
            if key.lower() not in ("source", "target"):
                graph.attribute(key, value)
    elif path == ["graph"]:
        graph.directed = fields.get("directed", "0") != "0"
        graph.parallel = fields.get("multigraph", "0") != "0"
    elif path[-1] in ("node", "edge") and fields.keys() & {"id", "source"}:
        raise damaged(line, f"this {path[-1]} is not directly inside the graph")


def read(text: str, weight: Weight = None) -> EdgeList:
    """Read the first graph of a file. Nested attributes are skipped, without recursion."""
    graph, tokens = NodeIds(weight), _tokens(text)
    path: list[str] = []
    lists: list[tuple[int, list[tuple[str, str]]]] = [(1, [])]
    for line, key in tokens:
        if key == "]" and path:
            _close(graph, path, *lists.pop())
            path.pop()
            continue
        _, value = next(tokens, (line, "]"))
        if not (key[0].isalpha() or key[0] == "_") or value == "]":
            raise damaged(line, f"{shown(key)} is not a key with a value")
        if value != "[":
            if (*path[1:], key) in _SINGLE and key in dict(lists[-1][1]):
                raise damaged(line, f"{key} is given twice")
            lists[-1][1].append((key, _value(value)))
            continue
        path.append(key.lower())
        require_depth(line, len(path))
        graph.graphs += path == ["graph"]
        lists.append((line, []))
    if path:
        raise damaged(lists[-1][0], f"the list {shown(path[-1])} is never closed")
    return graph.edge_list()
