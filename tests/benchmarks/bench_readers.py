"""Reading five million lines, beside NumPy's bare parser and NetworkX."""

import tempfile
from pathlib import Path

import numpy as np

from tests.benchmarks.harness import compare, in_new_process

LINES, NODES = 5_000_000, 1_000_000
#: NetworkX reads this share of the lines, and its time is scaled up.
SHARE = 10

TIMED = """
import time, analytic as an, networkx as nx, numpy as np
read, path = an.read_network, {path!r}
start = time.process_time()
{call}
print(time.process_time() - start)
"""
#: The head, the form of a row, our options, and how NetworkX reads the rows.
FILES = {
    "numbered edges": ("# Nodes and edges\n", "{} {}\n", "", "nodetype=int"),
    "CSV with a time first and columns=": (
        "time,a,b\n",
        "1600000000,{},{}\n",
        "columns=(2, 3)",
        None,
    ),
    "named edges": ("source\ttarget\n", "n{}\tn{}\n", "", ""),
    "Matrix Market": (
        f"%%MatrixMarket matrix coordinate pattern symmetric\n{NODES} {NODES} {LINES}\n",
        "{} {}\n",
        "",
        None,
    ),
    "DIMACS": (f"p edge {NODES} {LINES}\n", "e {} {}\n", "", None),
}


def seconds(call, path):
    printed, megabytes = in_new_process(TIMED.format(call=call, path=str(path)))
    return float(printed), megabytes


def main():
    first, second = np.random.default_rng(1).integers(1, NODES + 1, (2, LINES)).tolist()
    with tempfile.TemporaryDirectory() as folder:
        path, bare = Path(folder, "network"), None
        for name, (head, form, options, theirs) in FILES.items():
            path.write_text(head + "".join(map(form.format, first, second)))
            ours, megabytes = seconds(f"read(path, {options})", path)
            bare = bare or seconds("np.loadtxt(path, np.int64)", path)[0]
            work = f"{LINES:,} lines of {name}, in CPU time (target: seconds), {megabytes:.0f} MB"
            compare(work, ours, "numpy.loadtxt on the numbered edges, with no graph", bare)
            if theirs is not None:
                path.write_text("".join(map(form.format, first[::SHARE], second[::SHARE])))
                baseline = SHARE * seconds(f"nx.read_edgelist(path, {theirs})", path)[0]
                compare("    the same", ours, f"NetworkX, scaled from 1/{SHARE} of it", baseline)


if __name__ == "__main__":
    main()
