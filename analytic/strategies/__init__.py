"""Hypothesis strategies for degrees, models, networks and points, and `falsify`, which uses them.

Each strategy reaches the cases where formulas break, and shrinks to small whole numbers.
"""

from typing import Any

from hypothesis import strategies as st

from analytic.strategies.draws import degrees, graphs, models, networks, points
from analytic.strategies.search import simplest

__all__ = ["degrees", "falsify", "graphs", "models", "networks", "points"]


def falsify(claim: Any, over: Any = None, examples: Any = 200, seed: Any = 0) -> Any:
    """The simplest counterexample to a claim that a random search finds, or None.

    `claim` takes one example, and returns whether it holds there. `over` is a Hypothesis strategy,
    `models()` unless given, or a tuple of them for a claim with several arguments. Up to `examples`
    are tried, and the first that refutes the claim is then simplified while it still does.

    None is evidence and no proof. An exception in the claim refutes nothing: it is raised again,
    with a note that names the example. Call `hypothesis.assume` in the claim to pass an example
    over. No file is left behind.

    >>> falsify(lambda model: model.moment(2) == model.degrees.mean(), examples=20) is None
    True
    >>> falsify(lambda model: model.degrees.mean() < 3, models(kinds="configuration"))
    ConfigurationModel('3')
    """
    if isinstance(over, (tuple, list)) and all(isinstance(s, st.SearchStrategy) for s in over):
        return simplest(claim, st.tuples(*over), examples, seed, spread=True)
    return simplest(claim, models() if over is None else over, examples, seed)
