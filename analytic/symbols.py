"""The symbols that appear in exact results. Each is plain, and so equals that of `sympy.abc`."""

from sympy import Symbol

#: The Cauchy transform.
G = Symbol("G")
#: The mean message.
h = Symbol("h")
#: Its inverse, $1/h$.
u = Symbol("u")
#: The complex spectral variable.
z = Symbol("z")
#: Its real part.
x = Symbol("x")
#: A degree.
k = Symbol("k")

# The algebra is done in these two, which say what they stand for. They are free in no result.
real_x = Symbol("x", real=True)
whole_k = Symbol("k", integer=True, nonnegative=True)

#: Names that a parameter of a distribution may not have.
RESERVED = frozenset(symbol.name for symbol in (h, u, z, x))
