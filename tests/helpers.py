"""Strategies and comparisons that several test modules use."""

import math
from fractions import Fraction

import mpmath
import networkx as nx
import numpy as np
import sympy
from hypothesis import strategies as st

from analytic import strategies

#: A private context, so that the tests leave mpmath's own precision alone too.
mp = mpmath.MPContext()
mp.dps = 160


def number(value):
    """Any exact or mpmath number in the private context."""
    if isinstance(value, sympy.Basic):
        parts = value.evalf(150, maxn=2000).as_real_imag()
        return mp.mpc(*(mp.mpf(str(part)) for part in parts)) if parts[1] else mp.mpf(str(parts[0]))
    return (
        mp.mpf(value.numerator) / value.denominator
        if isinstance(value, Fraction)
        else mp.convert(value)
    )


def assert_digits(found, expected, digits):
    """The first `digits` significant digits agree. Zero must be exactly zero."""
    found, expected = number(found), number(expected)
    assert abs(found - expected) <= abs(expected) * mp.mpf(10) ** -digits, (found, expected)


def _has_a_band(degrees):
    return degrees.law.top > 1


def _counts(degrees):
    nodes = math.lcm(*(share.q for share in degrees.weights().values()))
    return {int(k): int(nodes * share) for k, share in degrees.weights().items()}


def weights(most=6, top=30):
    """Tables of degrees, 0 and 1 among them, that have a band."""
    return strategies.degrees(most, top).filter(_has_a_band).map(_counts)


def models(most=6, top=30):
    return strategies.models(most, top).filter(lambda model: _has_a_band(model.degrees))


def fractions(low, high):
    return st.fractions(Fraction(low), Fraction(high), max_denominator=1000)


def forests(most=14):
    return strategies.graphs(most, loops=False).filter(lambda graph: len(graph) > 1)


@st.composite
def any_graphs(draw, fewest=1, weights=(0.25, 1, 3, 17.5, -2)):
    """Graphs of NetworkX's four classes, with self-loops, and with weights on some edges."""
    graph = draw(st.sampled_from([nx.Graph, nx.MultiGraph, nx.DiGraph, nx.MultiDiGraph]))()
    graph.add_nodes_from(range(n := draw(st.integers(fewest, 7))))
    node, weight = st.integers(0, n - 1), st.sampled_from([None, *weights])
    mutual = graph.is_directed() and draw(st.booleans())
    for u, v, w in draw(st.lists(st.tuples(node, node, weight), max_size=12)):
        for ends in {(u, v), (v, u)} if mutual else [(u, v)]:
            graph.add_edge(*ends, **({} if w is None else {"weight": w}))
    return graph


def kesten_mckay(c, z):
    """G(z) from the textbook."""
    root = mp.sqrt(z - 2 * mp.sqrt(c - 1)) * mp.sqrt(z + 2 * mp.sqrt(c - 1))
    return 2 * (c - 1) / ((c - 2) * z + c * root)


@mp.workdps(45)
def over_kesten_mckay(f, *cuts):
    """The mean of f for degree 3, with x = sqrt(8) sin t and the cuts given."""
    edge = mp.sqrt(8)

    def term(t):
        point = edge * mp.sin(t)
        return f(point) * 12 * mp.cos(t) ** 2 / (mp.pi * (9 - point**2))

    return mp.quad(term, [-mp.pi / 2, *(mp.asin(mp.convert(c) / edge) for c in cuts), mp.pi / 2])


def path_eigenvalues(n, matrix):
    j = np.arange(n)
    return {
        "adjacency": 2 * np.cos(np.pi * (j + 1) / (n + 1)),
        "laplacian": 2 - 2 * np.cos(np.pi * j / n),
        "normalized_laplacian": 1 - np.cos(np.pi * j / (n - 1)),
    }[matrix]
