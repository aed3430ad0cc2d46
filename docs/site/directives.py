"""The parts of the reference that autodoc cannot write: the commands and the limits."""

import inspect
import re
from collections.abc import Iterator

import typer
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.pycode import ModuleAnalyzer
from sphinx.util.docutils import SphinxDirective

from analytic import limits
from analytic.cli.commands import app as command_line


def escaped(text: str) -> str:
    return re.sub(r"[-\\*_|`']", r"\\\g<0>", text)


def heading(title: str) -> str:
    return f"{title}\n{'-' * len(title)}"


def commands() -> Iterator[str]:
    """A section for each command, from its help."""
    top = typer.main.get_command(command_line)
    for name, command in {"": top, **top.commands}.items():
        title = f"analytic {name}".strip()
        context = command.context_class(command, info_name=title)
        usage = " ".join([title, *command.collect_usage_pieces(context)])
        yield f"{heading(title)}\n\n{escaped(command.help)}"
        yield f".. code-block:: text\n\n   {usage}"
        for flags, text in (parameter.get_help_record(context) for parameter in command.params):
            yield f"``{flags.removesuffix(' <list[str]>')}``\n   {escaped(text)}"


def limit_values() -> Iterator[str]:
    """Each limit, with the `#:` comment above it. A plain comment is a heading."""
    comments = ModuleAnalyzer.for_module(limits.__name__).find_attr_docs()
    for title, name in re.findall(r"^# (.+)|^([A-Z_]+) =", inspect.getsource(limits), re.M):
        if title:
            yield heading(title)
        else:
            text = " ".join(comments["", name])
            yield f".. py:data:: {name}\n   :value: {getattr(limits, name):,}\n\n   {text}"


class Generated(SphinxDirective):
    """Stands for the text that is written under the directive's name."""

    writers = {"commands": commands, "limits": limit_values}

    def run(self) -> list[nodes.Node]:
        text = "\n\n".join(self.writers[self.name]())
        return self.parse_text_to_nodes(text, allow_section_headings=True)


def setup(app: Sphinx) -> None:
    for name in Generated.writers:
        app.add_directive(name, Generated)
