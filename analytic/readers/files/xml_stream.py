"""Walk XML through expat, so that entities and depth are refused as they appear."""

from collections.abc import Callable
from xml.parsers import expat

from analytic.readers.faults import LOAD_IT, at_line, damaged, require_depth

#: Is given the line, the tags from the root to an element, and its attributes, all in lower case.
Visitor = Callable[[int, list[str], dict[str, str]], None]


def walk(
    xml: str | bytes,
    visit: Visitor,
    skipped: int = 0,
    close: Callable[[list[str], str], None] | None = None,
) -> None:
    """Visit each element as it opens, and give `close` its tags and the text at its end.

    `skipped` lines of the file stand above the XML.
    """
    parser, path, text = expat.ParserCreate(), list[str](), list[str]()

    def start(name: str, given: dict[str, str]) -> None:
        line = skipped + parser.CurrentLineNumber
        path.append(name.rpartition(":")[2].lower())
        require_depth(line, len(path))
        text.clear()
        visit(line, path, {key.lower(): value for key, value in given.items()})

    def end(_: str) -> None:
        if close:
            close(path, "".join(text))
        text.clear()
        path.pop()

    def entity(*_: object) -> None:
        problem = "XML entities can expand without limit and are not read"
        raise at_line(
            skipped + parser.CurrentLineNumber, problem, f"if you trust the file, {LOAD_IT}"
        )

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = text.append if close else None
    parser.EntityDeclHandler = entity
    try:
        parser.Parse(xml, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise damaged(skipped + error.lineno, f"the XML is broken ({cause})") from None
