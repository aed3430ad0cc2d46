"""A document's sentences are LaTeX, and a notebook shows them without its commands."""

import pytest

import analytic as an
from analytic.derivation import Document


@pytest.mark.parametrize(
    ("sentence", "shown"),
    [
        (r"\section*{One}", "## One"),
        (r"\subsection{Two} and more", "### Two\n\n and more"),
        (r"\emph{a}, \textit{b} and \textbf{c \emph{d} e}", "*a*, *b* and **c *d* e**"),
        (r"\texttt{9\_thresholds.png}", "`9_thresholds.png`"),
        (r"$\textbf{v}$ and $$\textbf{w}$$", r"$\textbf{v}$ and $$\textbf{w}$$"),
        (r"\$1 or \emph{about} \$2", r"\$1 or *about* \$2"),
    ],
)
def test_headings_and_fonts_become_markdown_and_formulas_stay(sentence, shown):
    document = Document("", sentence)
    assert document.markdown() == shown + "\n"
    assert sentence in document.latex()


def test_the_name_of_a_file_is_no_command():
    assert "**" not in an.derive(3, 15, source=r"\textbf{edges}").markdown()
