"""A structure in TOML: tables [[nodes]] and [[links]] with the arguments of `Nodes` and `Link`."""

import inspect
import re
import tomllib
from collections.abc import Callable, Collection, Iterator
from typing import TypeVar

from analytic.errors import InvalidInput, shown
from analytic.structure import Link, Nodes

_Part = TypeVar("_Part")


def _require_keys(table: Collection[str], known: list[str]) -> None:
    """The first of the known keys must be there."""
    for key in table:
        if key not in known:
            raise InvalidInput(f"the key {shown(key)} is unknown", f"use {', '.join(known)}")
    if known[0] not in table:
        raise InvalidInput(f"the key {known[0]} is missing", "add it")


def _parts(text: str, tables: object, name: str, make: Callable[..., _Part]) -> Iterator[_Part]:
    if not (isinstance(tables, list) and all(isinstance(table, dict) for table in tables)):
        raise InvalidInput(f"{name} is no list of tables", f"start each with the line [[{name}]]")
    headers = re.finditer(rf"^[ \t]*\[\[ *{name} *\]\]", text, re.M)
    lines = [text.count("\n", 0, header.start()) + 1 for header in headers]
    for number, table in enumerate(tables):
        try:
            _require_keys(table, list(inspect.signature(make).parameters))
            if isinstance(kinds := table.get("kinds"), list):  # The keys of stubs are always text.
                table["kinds"] = [str(kind) if type(kind) is int else kind for kind in kinds]
            yield make(**table)
        except InvalidInput as error:
            line = f"line {lines[number]}, " if len(lines) == len(tables) else ""
            raise error.at(f"{line}[[{name}]] number {number + 1}") from None


def read(text: str) -> tuple[list[Nodes], list[Link]]:
    """Decimals are kept as they are written, and no text is evaluated."""
    try:
        data = tomllib.loads(text, parse_float=lambda decimal: decimal.replace("_", ""))
    except (ValueError, RecursionError) as error:
        raise InvalidInput(f"this is not TOML ({shown(error, 100)})", "mend it there") from None
    _require_keys(data, ["nodes", "links"])
    nodes = list(_parts(text, data["nodes"], "nodes", Nodes))
    return nodes, list(_parts(text, data.get("links", []), "links", Link))
