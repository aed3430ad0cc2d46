"""Turn our docstrings, which are written to be read in `help`, into reStructuredText."""

import re

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

ARGUMENT = re.compile(r"^([a-z]\w*(?:, \w+)*): ", re.M)
CODE_OR_FORMULA = re.compile(r"`[^`]+`|\$([^$]+)\$")


def converted(paragraph: str) -> str:
    """Formulas stand between dollar signs, and a list of arguments has lines of `name: text`."""
    if paragraph.startswith(">>>"):
        return paragraph
    paragraph = CODE_OR_FORMULA.sub(lambda m: f":math:`{m[1]}`" if m[1] else m[0], paragraph)
    return ARGUMENT.sub(r"``\1``\n    ", paragraph) if ARGUMENT.match(paragraph) else paragraph


def convert(
    app: Sphinx, kind: str, name: str, item: object, options: object, lines: list[str]
) -> None:
    lines[:] = "\n\n".join(map(converted, "\n".join(lines).split("\n\n"))).split("\n")


def from_the_top(
    app: Sphinx, env: BuildEnvironment, node: pending_xref, text: nodes.Element
) -> nodes.Element | None:
    """A name in backticks may be one of the top level, whichever module mentions it."""
    if node["refdomain"] != "py":
        return None
    target = f"analytic.{node['reftarget']}"
    return env.domains["py"].resolve_xref(
        env, node["refdoc"], app.builder, "obj", target, node, text
    )


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", convert)
    app.connect("missing-reference", from_the_top)
