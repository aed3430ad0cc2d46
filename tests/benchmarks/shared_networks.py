"""The real networks that the benchmarks use, each once."""

import os
import warnings
from pathlib import Path

import analytic as an

NAMES = [
    "dolphins.gml",
    "Kdl.graphml",
    "EuroRoad.net",
    "tech-routers-rf.mtx",
    "USpowerGrid.net",
    "bcspwr10.mtx",
    "as20000102.txt",
    "p2p-Gnutella04.txt",
]


def real_networks(names=NAMES):
    """The networks by name, or none if ANALYTIC_NETWORKS does not say where they are."""
    if not (folder := os.environ.get("ANALYTIC_NETWORKS")):
        print("real networks: skipped, since ANALYTIC_NETWORKS is not set")
        return {}
    with warnings.catch_warnings(action="ignore"):
        return {name: an.read_network(Path(folder, name), simple=True) for name in names}
