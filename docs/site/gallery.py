"""The pages of the derivations: each sentence once, the notebook, and the LaTeX of the run."""

import ast
import re
from pathlib import Path

import nbformat
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

#: A script runs in a temporary folder. This last cell, which no reader sees, keeps what the tests
#: need of the run: the file that it wrote, and its document at the width of a column.
LAST_CELL = """
# %% tags=["remove-cell"]
import pathlib, shutil
kept = pathlib.Path({folder!r})
kept.mkdir(parents=True, exist_ok=True)
shutil.copy(kept.name + ".tex", kept)
for name, numbered in ("column.tex", False), ("numbered.tex", True):
    (kept / name).write_text(paper.latex(standalone=True, width="column", numbered=numbered))
"""


def is_script(app: Sphinx) -> bool:
    return app.env.doc2path(app.env.docname).suffix == ".py"


def keep_latex(app: Sphinx, docname: str, source: list[str]) -> None:
    if is_script(app):
        source[0] += LAST_CELL.format(folder=str(app.outdir / "_latex" / Path(docname).name))


def without_sentences(code: str) -> str:
    """The code, with "…" for the text that it gives to `paper.add` and to a `Table`."""
    text = code.encode()  # The parser counts columns in bytes.
    starts = [0, *(newline.end() for newline in re.finditer(b"\n", text))]
    sentences = [
        item
        for call in ast.walk(ast.parse(code))
        if isinstance(call, ast.Call) and ast.unparse(call.func) in ("paper.add", "Table")
        for item in call.args
        if isinstance(item, (ast.JoinedStr, ast.Constant)) and ast.unparse(item) != "''"
    ]
    for item in sorted(sentences, key=lambda item: (-item.lineno, -item.col_offset)):
        start = starts[item.lineno - 1] + item.col_offset
        end = starts[item.end_lineno - 1] + item.end_col_offset
        text = text[:start] + '"…"'.encode() + text[end:]
    return re.sub(r'"…"(,\s*"…")+', '"…"', text.decode())


def show_prose_once(app: Sphinx, doctree: nodes.document) -> None:
    """Take the sentences out of the code, and out of the output a heading that its section has."""
    if is_script(app):
        for block in list(doctree.findall(nodes.literal_block)):
            if "cell_input" in block.parent["classes"]:
                block.rawsource = without_sentences(block.astext())
                block[:] = [nodes.Text(block.rawsource)]
        titles = {title.astext() for title in doctree.findall(nodes.title)}
        for heading in list(doctree.findall(nodes.rubric)):
            if heading.astext() in titles:
                heading.parent.remove(heading)


def offer_notebook(app: Sphinx, doctree: nodes.document) -> None:
    """Below the title, link to the notebook that MyST-NB has made, less our last cell."""
    if is_script(app):
        path = Path(app.env.mystnb_config.output_folder, f"{app.env.docname}.ipynb")
        notebook = nbformat.read(path, 4)
        notebook.cells.pop()
        nbformat.write(notebook, path)
        link = addnodes.download_reference(reftarget=f"/{path.relative_to(app.srcdir)}")
        link += nodes.inline(text="Download this page as a Jupyter notebook", classes=["download"])
        note = nodes.Text('. It has the sentences in full, where the code here has "…".')
        doctree.next_node(nodes.section).insert(1, nodes.paragraph("", "", link, note))


def setup(app: Sphinx) -> None:
    app.connect("source-read", keep_latex)
    app.connect("doctree-read", show_prose_once)
    app.connect("doctree-read", offer_notebook, priority=100)  # before Sphinx collects downloads
