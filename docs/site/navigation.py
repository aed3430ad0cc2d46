"""The site's tree, from tables that a reader of the repository sees too."""

import re

from sphinx.application import Sphinx

LISTING = re.compile(r"<!-- contents -->\n\n((?:\|.*\n)+)")
LINK = re.compile(r"\[([^]]+)\]\(([^)]+)\.(?:md|py)\)")


def add_toctrees(app: Sphinx, docname: str, source: list[str]) -> None:
    """The links in a table below `<!-- contents -->` are the children of its page.

    A row's first cell is their caption in the sidebar, unless it is a link itself.
    """
    for table in LISTING.findall(source[0]):
        for row in table.splitlines()[2:]:
            first = row.split("|")[1].strip()
            caption = "" if LINK.fullmatch(first) else f":caption: {first}\n"
            pages = "".join(f"{title} <{page}>\n" for title, page in LINK.findall(row))
            source[0] += f"\n```{{toctree}}\n:hidden:\n{caption}\n{pages}```\n"


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_toctrees)
