"""GraphML and GEXF, the two XML formats. NetworkX's readers limit neither entities nor depth."""

import re

from analytic.errors import InvalidInput, shown
from analytic.network.construction.edge_list import EdgeList
from analytic.readers.faults import LOAD_IT, at_line
from analytic.readers.files import xml_stream
from analytic.readers.formats.node_ids import NodeIds
from analytic.readers.options import Weight

START = r"^[ \t]*(<(?:\?xml|!DOCTYPE|!--|(?:\w+:)?(?:graphml|gexf)\b|html\b))"
#: What an edge may say of its direction. GEXF's "mutual" goes both ways.
_IS_ARC = {"true": True, "directed": True, "false": False, "undirected": False, "mutual": False}


class _Reader:
    def __init__(self, weight: Weight) -> None:
        self.graph = NodeIds(weight)
        self.graph.parallel = True  # Both formats allow parallel edges.
        self.titles: dict[str, str] = {}  # of the attributes of edges, by id
        self.side_key: str | None = None  # the id of the nodes' attribute "bipartite"
        self.is_side = False  # whether that is being given
        self.kind = ""  # the class of GEXF's attributes that is being declared
        self.name: str | None = None  # of the edges' attribute that is being declared or given

    def open(self, line: int, path: list[str], given: dict[str, str]) -> None:
        graph, tag, is_gexf = self.graph, path[-1], path[0] == "gexf"
        if path[0] not in ("graphml", "gexf"):
            raise at_line(line, f"this XML is {shown(tag)}, not GraphML or GEXF", LOAD_IT)
        graph.graphs += path[1:] == ["graph"]
        if "data" in path[:-1] or graph.graphs > 1:
            return
        if tag == "node":
            graph.node(line, given.get("id"), given.get("label") if is_gexf else None)
        elif tag == "edge":
            kind = given.get("directed", given.get("type", "") if is_gexf else "").lower()
            graph.edge(line, given.get("source"), given.get("target"), _IS_ARC.get(kind))
            if "weight" in given:
                graph.attribute("weight", given["weight"])
        elif tag == "graph":
            default = given.get("defaultedgetype" if is_gexf else "edgedefault", "")
            graph.directed |= default.lower() == "directed"
            graph.usual_weight = "1" if is_gexf else ""
            graph.dynamic |= given.get("mode") == "dynamic"
        elif tag == "attributes":
            self.kind = given.get("class", "")
        elif tag in ("key", "attribute"):
            kind, key = self.kind if is_gexf else given.get("for", "all"), given.get("id", "")
            self.name, title = None, given.get("attr.name") or given.get("title") or key
            if kind.lower() in ("edge", "all"):
                self.name = self.titles[key] = title
            if kind.lower() != "edge" and title == "bipartite":
                self.side_key = key
        elif tag in ("data", "attvalue"):
            key = given.get("key", given.get("for", given.get("id", "")))
            self.name, self.is_side = self.titles.get(key, key), key == self.side_key
            if is_gexf:
                self.give(path, given.get("value", ""))
        elif tag == "hyperedge":
            raise at_line(line, "a hyperedge has no place in a graph", LOAD_IT)

    def give(self, path: list[str], value: str) -> None:
        if "edge" in path:
            self.graph.attribute(self.name, value)
        elif "node" in path and self.is_side:
            self.graph.sides.append(value)

    def close(self, path: list[str], text: str) -> None:
        if path[-1] == "data" and path.count("data") == self.graph.graphs == 1:
            self.give(path, text)
        elif path[-2:] in (["key", "default"], ["attribute", "default"]) and self.name:
            self.graph.defaults[self.name] = text


def read(text: str, weight: Weight = None) -> EdgeList:
    """Read the first graph of a file. Nested graphs are flattened."""
    found = re.search(START, text, re.I | re.M)
    reader, start = _Reader(weight), found.start(1) if found else 0
    xml_stream.walk(text[start:], reader.open, text.count("\n", 0, start), reader.close)
    if not reader.graph.graphs:
        raise InvalidInput("the file holds no graph", "give one that does")
    return reader.graph.edge_list()
