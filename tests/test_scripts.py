"""The worked derivations and the figures are made again from their scripts."""

import re
import subprocess
import sys
from pathlib import Path

import jupytext
import pytest
from matplotlib import pyplot
from matplotlib.image import imread

ROOT = Path(__file__).parents[1]

pytestmark = pytest.mark.slow


@pytest.fixture(params=sorted((ROOT / "derivations").glob("*.py")), ids=lambda path: path.stem)
def script(request):
    return request.param


def test_a_derivation_runs_as_a_notebook_and_writes_the_tex_beside_it(
    script, tmp_path, monkeypatch, pdflatex
):
    monkeypatch.chdir(tmp_path)
    cells, names = jupytext.read(script).cells, {}
    assert cells[0].cell_type == "markdown"
    for cell in cells:
        if cell.cell_type == "code":
            exec(cell.source, names)
    pyplot.close("all")
    tex = script.with_suffix(".tex")
    assert (tmp_path / tex.name).read_text() == tex.read_text(), f"run {script.name} again"
    assert names["paper"]._repr_markdown_().count("$$") >= 2
    for numbered in (False, True):
        column = names["paper"].latex(standalone=True, width="column", numbered=numbered)
        assert not re.findall("Overfull.*", pdflatex(column))


def test_its_tex_compiles_with_no_overfull_box(script, pdflatex):
    assert "Overfull" not in pdflatex(script.with_suffix(".tex").read_text())


def test_the_figures_at_a_small_size(tmp_path):
    command = [sys.executable, "-m", "figures", "--nodes", "300", "--folder", tmp_path]
    subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
    subprocess.run(
        [*command, "--pdf", "3_graphical_solution"], cwd=ROOT, check=True, capture_output=True
    )
    committed = sorted((ROOT / "figures").glob("*.png"))
    assert len(committed) == 6 and (tmp_path / "3_graphical_solution.pdf").exists()
    for path in committed:
        drawn = imread(tmp_path / path.name)
        assert drawn.shape == imread(path).shape and drawn.std() > 0.05
