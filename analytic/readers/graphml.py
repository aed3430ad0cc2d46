"""GraphML and GEXF, the two XML formats. NetworkX's readers limit neither entities nor depth."""

import re
from functools import partial

from analytic.errors import InvalidInput, shown
from analytic.network.edge_list import EdgeList
from analytic.readers import xml_stream
from analytic.readers.faults import LOAD_IT, at_line
from analytic.readers.node_ids import NodeIds

START = r"^[ \t]*(<(?:\?xml|!DOCTYPE|!--|(?:\w+:)?(?:graphml|gexf)\b|html\b))"


def _visit(
    graph: NodeIds, titles: dict[str | None, str], line: int, path: list[str], given: dict[str, str]
) -> None:
    """`titles` names GEXF's edge attributes by id, and holds at None the class being declared."""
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
        graph.attributes.add(("weight", given.get("weight", "1")))
    elif tag == "graph":
        default = given.get("defaultedgetype" if is_gexf else "edgedefault", "")
        graph.directed |= default.lower() == "directed"
        graph.dynamic |= given.get("mode") == "dynamic"
    elif tag == "key" and given.get("for", "all").lower() in ("edge", "all"):
        # The text of elements is not read, so a key of numbers is taken to hold one other than 1.
        is_numeric = given.get("attr.type", "").lower() in ("int", "long", "float", "double")
        graph.attributes.add((given.get("attr.name", given.get("id", "")), "0" * is_numeric))
    elif tag == "attributes":
        titles[None] = given.get("class", "")
    elif tag == "attribute" and titles.get(None) == "edge":
        titles[given.get("id", "")] = given.get("title", "")
    elif tag == "attvalue" and "edge" in path:
        name = given.get("for", given.get("id", ""))
        graph.attributes.add((titles.get(name) or name, given.get("value", "")))
    elif tag == "hyperedge":
        raise at_line(line, f"a hyperedge has no place in a simple graph; {LOAD_IT}")


def read(text: str) -> EdgeList:
    """Read the first graph of a file. Nested graphs are flattened."""
    found = re.search(START, text, re.I | re.M)
    graph, start = NodeIds(), found.start(1) if found else 0
    xml_stream.walk(text[start:], partial(_visit, graph, {}), text.count("\n", 0, start))
    if not graph.graphs:
        raise InvalidInput("the file holds no graph; give one that does")
    return graph.edge_list()
