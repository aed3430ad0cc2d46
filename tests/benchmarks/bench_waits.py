"""Every question of docs/questions.md and every command, on small and large inputs.

Each call runs in a process of its own, so that it gains nothing from another. The slowest are
listed, in units of importing SymPy. A refusal counts as an answer. It needs Linux, and
ANALYTIC_WAITS=text keeps only the calls that hold that text.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
import warnings
from contextlib import chdir, suppress
from pathlib import Path

import networkx as nx
import numpy as np
import sympy

import analytic as an
from analytic.symbols import x
from tests.benchmarks.harness import best_time
from tests.test_questions import entries

#: In units: the goal for a call, and where one is stopped.
GOAL, PATIENCE = 10, 60
LISTED = 30

C, S, E, N = an.ConfigurationModel, an.StructuredModel, an.Ensemble, an.Network
L, NL = "laplacian", "normalized_laplacian"
c, p = sympy.symbols("c p")
OBJECTS = {
    "model": """
        C("1:2,4:3,7:1")
        C("2,3,8", L)
        C("1,6,11", NL)
        C("poisson(7)")
        C("poisson(2.5)", L)
        C("geometric(3)", NL)
        C("power_law(2.7)")
        C("power_law(3.3,2)", L)
        C({k: k**-2 for k in range(1, 150)})
        an.ChungLu("2.5,9")
        C({3: 1 - p, 12: p})
        C(an.Degrees.poisson(c))""",
    "structured model": """
        S.bipartite("1,4", 3)
        S.regular_blocks([[2, 3], [1, 4]], matrix=L)
        S.regular_blocks([[1, 2, 0], [1, 1, 3], [0, 2, 2]])
        S.blocks([[4, 2], [1, 6]])
        S.blocks([[3, 1, 1], [1, 3, 1], [1, 1, 2]], matrix=NL)
        S.cliques({2: 2, 4: 1}, L)
        S.cliques({2: "poisson(1.5)", 3: "poisson(0.7)"})
        S.cover(nx.bull_graph())
        S.cover(nx.wheel_graph(7), matrix=NL)
        S.correlated(nx.davis_southern_women_graph())
        S.bipartite(p, 4)""",
    "ensemble": """
        E("3,7")
        E("1:2,4:3,7:1", L)
        E("poisson(2.5)")
        E("poisson(6)", L)
        E("geometric(3)", NL)
        E("power_law(2.7)")
        E("power_law(3.3,2)", L)
        E(an.ChungLu("2.5,9"))
        E(S.blocks([[4, 2], [1, 6]]))
        E(S.bipartite("1,4", "2,3"), NL)
        E(S.disordered("poisson(5)", energies="uniform(-3,3)"))
        E(S.disordered("3,5", "normal(0,1)"))
        E(an.Degrees.poisson(c))""",
    "network": """
        N(nx.florentine_families_graph(), L)
        N(nx.les_miserables_graph())
        N(nx.powerlaw_cluster_graph(2000, 3, 0.6, seed=1))
        N(nx.watts_strogatz_graph(30_000, 4, 0.2, seed=1), NL)
        N(nx.barabasi_albert_graph(30_000, 2, seed=1), L)
        N.sample("poisson(3.5)", 100_000, seed=1)""",
}
#: What each method gets, where that is not nothing. X is 201 points across the spectrum.
ARGUMENTS = {
    "X": "density estimate dense_density cdf",
    "X + 0.05j": "message cauchy_transform",
    "1 + 0.05j": "messages",
    "1, 0.5": "enclose_density",
    "8": "moment integrated_moment free_cumulant hub_eigenvalue",
    "abs(x)": "expect estimate_mean",
    "[0.1, 0.45, 0.9]": "ppf",
    "1000": "rvs",
    "0, 6": "series",
    "c": "large_degree_series",
    "p": "critical_values",
    "0.8": "outlier stability",
}
OTHERS = """
    an.compare(N(nx.powerlaw_cluster_graph(2000, 3, 0.6, seed=1)), seed=1)
    an.compare(N(nx.les_miserables_graph(), L), seed=1)
    an.compare(N(nx.watts_strogatz_graph(20_000, 6, 0.1, seed=1)), seed=1)
    an.distance("poisson(2.5)", E("poisson(2.5)"))
    an.distance(C("geometric(3)", L), E("geometric(3)", L))
    an.plot(C("power_law(2.7)"), E("power_law(2.7)"))
    an.verify("1:2,4:3,7:1")
    an.verify(E("poisson(2.5)"))
    an.verify(S.cover(nx.bull_graph()))
    E("poisson(4)", L).density(np.linspace(0, 16, 201))
    E("power_law(2.5)").cdf(np.linspace(-5, 5, 201), eps=0.01)
    E("poisson(5)").local(degree=2).density(np.linspace(-6, 6, 201))"""
COMMANDS = """
    derive 4:3,9:2
    derive a:p,b:1-p --symbols a,b,p
    derive poisson(7) -o out.tex
    derive 2,3,8 --matrix laplacian
    verify 1,4,7
    verify power_law(2.7)
    density 3,7
    density poisson(2.5) --method degree --digits 30
    density --network large.txt
    plot geometric(3) -o out.png
    plot --network small.txt -o out.png
    compare --network small.txt
    compare --network large.txt"""


def lines(text):
    return [line.strip() for line in text.strip().splitlines()]


def calls():
    """(what makes the object, what is then timed)."""
    given = {name: text for text, names in ARGUMENTS.items() for name in names.split()}
    for kind, name, *_ in entries():
        yield from ((made, f".{name}({given.get(name, '')})") for made in lines(OBJECTS[kind]))
    yield from (("", call) for call in lines(OTHERS))
    yield from (("", f"command({line!r})") for line in lines(COMMANDS))


def command(line):
    done = subprocess.run([sys.executable, "-m", "analytic", *line.split()], capture_output=True)
    assert done.returncode == 0, done.stderr


def timed(made, call, answer):
    os.setpgrp()
    names = {"x": x, "X": np.linspace(-4, 4, 201), **globals()}
    if made:
        names["it"] = it = eval(made, names)
        if it.matrix != "adjacency":
            names["X"] = np.linspace(0, 2 if it.matrix == NL else 14, 201)
    start = time.perf_counter()
    answer.send(None)
    with suppress(an.AnalyticError):
        eval("it" * bool(made) + call, names)
    answer.send(time.perf_counter() - start)


def seconds(made, call, patience):
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe(duplex=False)
    child = context.Process(target=timed, args=(made, call, theirs))
    child.start()
    theirs.close()
    ours.recv()
    found = ours.recv() if ours.poll(patience) else np.inf
    os.killpg(child.pid, 9)
    child.join()
    return found


def main():
    unit, _ = best_time(lambda: subprocess.run([sys.executable, "-c", "import sympy"], check=True))
    warnings.simplefilter("ignore")
    sample = N.sample("2,3", 2000, seed=1)  # The libraries and the compiled code are loaded once.
    (
        sample.messages(1j),
        sample.estimate(0),
        an.MessagePassing(sample).density(0),
        E("1,3").cdf(0.3, 0.1),
    )
    chosen, found = os.environ.get("ANALYTIC_WAITS", ""), {}
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for name, nodes in ("small.txt", 300), ("large.txt", 20_000):
            nx.write_edgelist(
                nx.powerlaw_cluster_graph(nodes, 2, 0.3, seed=1), Path(name), data=False
            )
        for made, call in calls():
            if chosen in made + call:
                found[made + call] = seconds(made, call, PATIENCE * unit) / unit
    for call in sorted(found, key=found.get, reverse=True)[:LISTED]:
        units = f"{found[call]:5.1f}" if found[call] < np.inf else f"  >{PATIENCE}"
        print(units, call)
    slow = sum(units > GOAL for units in found.values())
    print(f"{slow} of {len(found)} calls take over {GOAL} units of {unit:.2f} s")
