"""The symbols that appear in exact results."""

from sympy import Symbol

#: The Cauchy transform.
G = Symbol("G")
#: The mean message.
h = Symbol("h")
#: Its inverse, $1/h$.
u = Symbol("u")
#: The complex spectral variable.
z = Symbol("z")
#: Its real part. It is declared real, and so differs from a plain `Symbol("x")`.
x = Symbol("x", real=True)
#: A degree under a sum.
k = Symbol("k", integer=True, nonnegative=True)

#: Names that a parameter of a distribution may not have.
RESERVED = frozenset(symbol.name for symbol in (h, u, z, x))
