"""The site's tree, from tables that a reader of the repository sees too, and links to notebooks."""

import re
from pathlib import Path

from docutils import nodes
from sphinx import addnodes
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


def offer_notebook(app: Sphinx, doctree: nodes.document) -> None:
    """Below the title of a script, link to the notebook that MyST-NB has made of it."""
    page = app.env.docname
    if app.env.doc2path(page).suffix == ".py":
        notebook = Path(app.env.mystnb_config.output_folder, f"{page}.ipynb")
        link = addnodes.download_reference(reftarget=f"/{notebook.relative_to(app.srcdir)}")
        link += nodes.inline(text="Download this page as a Jupyter notebook", classes=["download"])
        doctree.next_node(nodes.section).insert(1, nodes.paragraph("", "", link))


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_toctrees)
    app.connect("doctree-read", offer_notebook, priority=100)  # before Sphinx collects downloads
