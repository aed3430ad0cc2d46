"""The main job as a whole process, in units of the time that importing SymPy takes."""

import compileall
import subprocess
import sys
from pathlib import Path

import analytic
from tests.benchmarks.harness import best_time

JOBS = [
    ("5,10", 2.5),
    ("4:3,9:2", 2.5),
    ("a:p,b:1-p --symbols a,b,p", 4),
    ("--structure edge_and_triangle.toml", 5),
    ("a:p,b:q,d:1-p-q --symbols a,b,d,p,q", 20),
]


def process(*arguments):
    return lambda: subprocess.run(
        [sys.executable, *arguments], check=True, capture_output=True, cwd=Path(__file__).parent
    )


def main():
    compileall.compile_dir(Path(analytic.__file__).parent, quiet=1)  # as pip does, and SymPy has
    for source, target in JOBS:
        unit, _ = best_time(process("-c", "import sympy"), 7)
        ours, _ = best_time(process("-m", "analytic", "derive", *source.split()), 3)
        verdict = "met" if ours / unit <= target else "MISSED"
        print(f"analytic derive {source}")
        print(f"    {ours:.3g} s, import sympy {unit:.3g} s: {ours / unit:.3g} imports", end="")
        print(f" (target {target}: {verdict})")
