"""Draw the figures, or those named: `python -m figures [NAME ...]`."""

import argparse
from pathlib import Path

from matplotlib import rc_context

from analytic.plotting.style import FOR_PRINT
from figures import methods, paper, structure

FIGURES = {
    "1_messages": paper.messages,
    "2_spectrum": paper.spectrum,
    "3_graphical_solution": paper.graphical_solution,
    "4_examples": paper.examples,
    "5_methods": methods.methods,
    "6_edge_and_triangle": structure.edge_and_triangle,
}

parser = argparse.ArgumentParser(prog="python -m figures", description="Draw the figures.")
parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(FIGURES)}")
parser.add_argument("--nodes", type=int, default=10_000, help="the size of each network")
parser.add_argument("--pdf", action="store_true", help="write PDF in place of PNG")
parser.add_argument("--folder", type=Path, default=Path(__file__).parent)
options = parser.parse_args()
if unknown := set(options.names) - set(FIGURES):
    parser.error(f"there is no figure {unknown.pop()}")
options.folder.mkdir(parents=True, exist_ok=True)
for name in options.names or FIGURES:
    path = options.folder / f"{name}.{'pdf' if options.pdf else 'png'}"
    with rc_context(FOR_PRINT):
        FIGURES[name](options.nodes).savefig(path, dpi=110)
    print(path)
