"""GraphML, streamed through expat so that entities and depth can be refused as they appear."""

import re
from typing import Any
from xml.parsers import expat

from analytic import limits
from analytic.errors import InvalidInput, shown
from analytic.network.edge_list import EdgeList
from analytic.network.readers.declared import Declared
from analytic.network.readers.text import at_line

START = r"^[ \t]*(<(?:\?xml|!DOCTYPE|!--|(?:\w+:)?graphml\b|gexf\b|html\b))"


class _Reader:
    def __init__(self, skipped: int) -> None:
        self.graph, self.graphs, self.skipped = Declared(), 0, skipped
        self.path: list[str] = []
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._open
        self.parser.EndElementHandler = lambda _: self.path.pop()
        self.parser.EntityDeclHandler = self._entity

    @property
    def line(self) -> int:
        return self.skipped + self.parser.CurrentLineNumber

    def _entity(self, *_: Any) -> None:
        raise at_line(
            self.line, "XML entities can expand without limit and are not read; remove them"
        )

    def _open(self, name: str, given: dict[str, str]) -> None:
        tag, line = name.rpartition(":")[2].lower(), self.line
        attributes = {key.lower(): value for key, value in given.items()}
        if not self.path and tag != "graphml":
            raise at_line(
                line, f"this XML is {shown(tag)}, not GraphML; export the network as GraphML"
            )
        if len(self.path) >= limits.NESTING:
            raise at_line(
                line, f"elements are nested deeper than the limit of {limits.NESTING}; flatten them"
            )
        self.path.append(tag)
        if "data" in self.path:
            return
        if tag == "node":
            self.graph.node(line, attributes.get("id"))
        elif tag == "edge":
            self.graph.edge(line, attributes.get("source"), attributes.get("target"))
            self.graph.directed |= attributes.get("directed", "").lower() == "true"
        elif tag == "graph":
            self.graph.directed |= attributes.get("edgedefault", "").lower() == "directed"
            self.graphs += len(self.path) == 2
            if self.graphs > 1:
                raise at_line(line, "a second graph begins; keep one graph in a file")
        elif tag == "key":
            self.graph.weighted |= attributes.get("attr.name", "").lower() == "weight"
        elif tag == "hyperedge":
            raise at_line(line, "a hyperedge has no place in a simple graph; replace it by edges")


def read(text: str) -> EdgeList:
    """Read the one graph of a file. Nested graphs are flattened."""
    start = re.search(START, text, re.I | re.M)
    assert start
    reader = _Reader(text.count("\n", 0, start.start(1)))
    try:
        reader.parser.Parse(text[start.start(1) :], True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise at_line(
            reader.skipped + error.lineno, f"the XML is broken ({cause}); mend it"
        ) from None
    if not reader.graphs:
        raise InvalidInput("the file holds no graph; give one that does")
    return reader.graph.edge_list()
