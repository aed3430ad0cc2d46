"""The parts of the common interface of the distributions that they do not yet have themselves."""
# mypy: ignore-errors

import sympy

from analytic import degrees, symbols
from analytic.core import exact
from analytic.degrees import continuous, float_tables

if not hasattr(degrees.Finite, "mean_of"):
    exact.guarded = lambda function: function
    for kind in (degrees.Finite, degrees.Family, continuous.Continuous):
        kind.discrete, kind.variable = kind is not continuous.Continuous, symbols.k
        kind.float_table = lambda law, stop: float_tables.table(degrees.Degrees(law), stop)
        kind.isolated = lambda law: degrees.Degrees(law).pmf(0) * int(law.discrete)
    degrees.Finite.bottom = property(lambda law: law.pairs[0][0])
    degrees.Finite.top = property(lambda law: law.pairs[-1][0])
    degrees.Finite.mean_of = lambda law, f: sum(p * f.subs(symbols.k, k) for k, p in law.pairs if k)
    degrees.Family.bottom, degrees.Family.top = property(lambda law: law.first), sympy.oo
    continuous.Continuous.variable = continuous.k
    continuous.Continuous.power_tail = lambda law, terms: None
