"""Strategies and comparisons that several test modules use."""

from fractions import Fraction

import mpmath
import networkx as nx
import sympy
from hypothesis import strategies as st

import analytic as an

#: A private context, so that the tests leave mpmath's own precision alone too.
mp = mpmath.MPContext()
mp.dps = 160


def number(value):
    """Any exact or long number in the private context."""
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


def weights(most=6, top=30):
    """Random tables of degrees, 0 and 1 among them."""
    tables = st.dictionaries(st.integers(0, top), st.integers(1, 100), min_size=1, max_size=most)
    return tables.filter(lambda table: max(table) > 1)


def models(most=6, top=30):
    return st.builds(
        lambda kind, table: kind(table),
        st.sampled_from([an.ConfigurationModel, an.ChungLu]),
        weights(most, top),
    )


def fractions(low, high):
    return st.fractions(Fraction(low), Fraction(high), max_denominator=1000)


@st.composite
def forests(draw, most=14):
    """Each node joins an earlier one, or starts a new tree."""
    graph = nx.empty_graph(draw(st.integers(2, most)))
    for node in list(graph)[1:]:
        if (parent := draw(st.integers(-1, node - 1))) >= 0:
            graph.add_edge(parent, node)
    return graph
