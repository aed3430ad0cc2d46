"""The symbols that appear in exact results.

`h` is the mean message, `u` its inverse 1/h, `z` the complex spectral variable, `x` its real
part, `G` the Cauchy transform, and `k` a degree under a sum.
"""

from sympy import Symbol

G = Symbol("G")
h = Symbol("h")
u = Symbol("u")
z = Symbol("z")
x = Symbol("x", real=True)
k = Symbol("k", integer=True, nonnegative=True)

#: Names that a parameter of a distribution may not have.
RESERVED = frozenset(symbol.name for symbol in (h, u, z, x))
