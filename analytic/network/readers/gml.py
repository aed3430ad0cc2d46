"""GML. NetworkX's reader rejects many real files: no labels, repeated labels, repeated arcs."""

import html
import re
from collections.abc import Iterator

from analytic import limits
from analytic.errors import shown
from analytic.network.edge_list import EdgeList
from analytic.network.readers.declared import Declared
from analytic.network.readers.text import at_line

# A quote after a backslash ends the string only if no other quote follows on its line.
_TOKEN = re.compile(r'\n|#.*|"(?:\\"(?=[^"\n]*+")|[^"])*+"|[\[\]"]|[^\s\[\]"]+')
START = r'^(?:[ \t]*\w++[ \t]++(?:"[^"\n]*+"|[\d.]++))*+[ \t]*(graph\s*+\[)'


def _tokens(text: str) -> Iterator[tuple[int, str]]:
    start = re.search(START, text, re.I | re.M)
    assert start
    line = text.count("\n", 0, start.start(1)) + 1
    for match in _TOKEN.finditer(text, start.start(1)):
        token = match[0]
        if token == '"':
            raise at_line(line, "a quotation mark is never closed; close it")
        if token != "\n" and token[0] != "#":
            yield line, token
        line += token.count("\n")


def _value(token: str) -> str:
    if token[0] == '"':
        return html.unescape(token[1:-1]) if len(token) < 4000 else token[1:-1]
    return (
        re.sub(r"^\+?0*(\d+)(?:\.0*)?$", r"\1", token)
        if token[0] in "+0" or "." in token
        else token
    )


def _close(graph: Declared, path: list[str], line: int, fields: dict[str, str]) -> None:
    if path == ["graph", "node"]:
        graph.node(line, fields.get("id"), fields.get("label"))
    elif path == ["graph", "edge"]:
        graph.edge(line, fields.get("source"), fields.get("target"))
        graph.weighted |= fields.get("weight", fields.get("value", "1")) != "1"
    elif path == ["graph"]:
        graph.directed = fields.get("directed", "0") != "0"
    elif path[-1] in ("node", "edge") and fields.keys() & {"id", "source"}:
        raise at_line(line, f"this {path[-1]} is not directly inside the graph; check the brackets")


def read(text: str) -> EdgeList:
    """Read the one graph of a file. Attributes are skipped, without recursion."""
    graph, tokens, graphs = Declared(), _tokens(text), 0
    path: list[str] = []
    lists: list[tuple[int, dict[str, str]]] = [(1, {})]
    for line, key in tokens:
        if key == "]" and path:
            _close(graph, path, *lists.pop())
            path.pop()
            continue
        _, value = next(tokens, (line, "]"))
        if not (key[0].isalpha() or key[0] == "_") or value == "]":
            raise at_line(
                line, f"{shown(key)} is not a key with a value; check the brackets and quotes"
            )
        key = key.lower()
        if value != "[":
            if key in lists[-1][1] and key in ("id", "source", "target") and len(path) == 2:
                raise at_line(line, f"{key} is given twice; keep one")
            lists[-1][1][key] = _value(value)
            continue
        if len(path) >= limits.NESTING:
            raise at_line(
                line, f"lists are nested deeper than the limit of {limits.NESTING}; flatten them"
            )
        if not path and key == "graph" and (graphs := graphs + 1) > 1:
            raise at_line(line, "a second graph begins; keep one graph in a file")
        path.append(key)
        lists.append((line, {}))
    if path:
        raise at_line(
            lists[-1][0], f"the list {shown(path[-1])} is never closed; the file may be cut short"
        )
    return graph.edge_list()
