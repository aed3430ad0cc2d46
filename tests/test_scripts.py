"""The LaTeX of the derivations compiles, and the figures are made again from their scripts.

The derivations run once, when the site is built, and test_site.py checks what they wrote.
"""

import subprocess
import sys
from pathlib import Path

import pytest
from matplotlib.image import imread

ROOT = Path(__file__).parents[1]

pytestmark = pytest.mark.slow


@pytest.fixture(params=sorted((ROOT / "derivations").glob("*.py")), ids=lambda path: path.stem)
def script(request):
    return request.param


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
