"""Sphinx's settings. The source folder is the repository, so a link works there and on the site."""

import logging
import sys
from pathlib import Path

from sphinx.application import Sphinx

import analytic
from analytic.core.spectrum import Spectrum

sys.path.insert(0, str(Path(__file__).parent))
logging.basicConfig()  # Otherwise the theme's colours do it, and turn on every library's chatter.

project, release = "analytic", analytic.__version__
extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.mathjax",
    "sphinx-mathjax-offline",
    "sphinx_copybutton",
    "myst_nb",
    "directives",
    "docstrings",
    "gallery",
    "navigation",
]

root_doc = "README"
include_patterns = ["README.md", "CHANGELOG.md", "docs/**.md", "derivations/*.py"]
exclude_patterns = [".*", "build"]

myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 3
smartquotes = False  # A quoted word is mostly a string, to be typed as it stands.

nb_custom_formats = {".py": ["jupytext.reads", {"fmt": "py:percent"}]}
nb_execution_mode, nb_execution_timeout = "force", 600
nb_execution_in_temp = nb_execution_raise_on_error = nb_execution_show_tb = True
nb_render_markdown_format = "myst"

#: Members that serve the package's own modules. The reference leaves them out, and so does not
#: promise them. Of a `Spectrum`, users need only these four.
INTERNAL = set(vars(Spectrum)) - {"density", "label", "matrix", "true_of"}
INTERNAL |= {"require_graph", "require_numbers", "require_whole", "has_graph", "shift", "graph"}
INTERNAL |= {"law", "parameters", "substituted", "brief_value", "cells", "written", "shown"}
INTERNAL |= {"printed", "require_approximation", "require_no_self_loops"}

default_role = "py:obj"
autodoc_typehints, autodoc_member_order = "none", "bysource"
autodoc_default_options = {"members": True, "exclude-members": ",".join(INTERNAL)}
toc_object_entries_show_parents = "hide"

html_theme, html_title = "furo", f"{project} {release}"
html_theme_options = {"top_of_page_buttons": []}
html_static_path, html_css_files = ["style.css"], ["style.css"]
html_copy_source = html_show_copyright = html_domain_indices = False
copybutton_exclude = ".linenos, .gp, .go"


def setup(app: Sphinx) -> None:
    """Formulas are drawn as SVG, which can shrink to fit. The offline MathJax would choose HTML."""
    app.config.mathjax_path = "mathjax/tex-svg.js"
