"""GraphML and GEXF, the two XML formats. NetworkX's readers limit neither entities nor depth."""

import re
from functools import partial

from analytic.errors import InvalidInput, shown
from analytic.network.edge_list import EdgeList
from analytic.readers import xml_stream
from analytic.readers.faults import LOAD_IT, at_line
from analytic.readers.node_ids import NodeIds

START = r"^[ \t]*(<(?:\?xml|!DOCTYPE|!--|(?:\w+:)?(?:graphml|gexf)\b|html\b))"


def _visit(graph: NodeIds, line: int, path: list[str], given: dict[str, str]) -> None:
    tag, is_gexf = path[-1], path[0] == "gexf"
    if path[0] not in ("graphml", "gexf"):
        raise at_line(line, f"this XML is {shown(tag)}, not GraphML or GEXF; {LOAD_IT}")
    graph.graphs += path[1:] == ["graph"]
    if "data" in path or graph.graphs > 1:
        return
    if tag == "node":
        graph.node(line, given.get("id"), given.get("label") if is_gexf else None)
    elif tag == "edge":
        graph.edge(line, given.get("source"), given.get("target"))
        kind = given.get("directed", given.get("type", ""))
        graph.directed |= kind.lower() in ("true", "directed")
        graph.weighted |= given.get("weight", "1") not in ("1", "1.0")
    elif tag == "graph":
        default = given.get("defaultedgetype" if is_gexf else "edgedefault", "")
        graph.directed |= default.lower() == "directed"
        graph.dynamic |= given.get("mode") == "dynamic"
    elif tag == "key":
        graph.weighted |= given.get("attr.name", "").lower() == "weight"
    elif tag == "hyperedge":
        raise at_line(line, f"a hyperedge has no place in a simple graph; {LOAD_IT}")


def read(text: str) -> EdgeList:
    """Read the first graph of a file. Nested graphs are flattened."""
    found = re.search(START, text, re.I | re.M)
    graph, start = NodeIds(), found.start(1) if found else 0
    xml_stream.walk(text[start:], partial(_visit, graph), text.count("\n", 0, start))
    if not graph.graphs:
        raise InvalidInput("the file holds no graph; give one that does")
    return graph.edge_list()
