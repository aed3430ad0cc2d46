"""Names for the kinds of number that one class does not cover.

Elsewhere an annotation names the library's own class: gmpy2's `mpfr`, `mpc` and `mpq` in the
numeric solvers, FLINT's balls `arb` and `acb` and its fractions `fmpq` in proofs, mpmath's `mpf` in
results, and SymPy's `Expr` for exact values.
"""

from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

import gmpy2
import mpmath
from sympy import Expr

if TYPE_CHECKING:
    import numpy as np

#: One number as a user may give it. An `Expr` may hold symbols where the call allows them.
NumberLike: TypeAlias = int | float | complex | str | Fraction | Decimal | Expr | mpmath.mpf
#: One `NumberLike`, or an array or nested lists of them.
Points: TypeAlias = Any
#: A result in the shape of its `Points`: floats or, where `digits` was given, mpmath numbers.
Values: TypeAlias = Any
#: A `Degrees`, or whatever that takes.
DegreesLike: TypeAlias = Any
#: The first argument of `subs`: a parameter or its name, a mapping to values, or a list of pairs.
Substitution: TypeAlias = Any
Seed: TypeAlias = "int | np.random.Generator | None"

#: A real or complex number of gmpy2, at the working precision.
GmpNumber: TypeAlias = gmpy2.mpfr | gmpy2.mpc
#: A real or complex number of mpmath, in any of its contexts.
MpNumber: TypeAlias = mpmath.mpf | mpmath.mpc
#: What a numeric formula takes that is written once for both: a float array, or a `GmpNumber`.
Operand: TypeAlias = Any
#: A member of whichever ring a series runs in: a fraction, a residue, a ball or a polynomial.
RingElement: TypeAlias = Any
