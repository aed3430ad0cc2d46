"""Degree distributions on infinitely many integers. A family is its formula for p_k."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from typing import ClassVar

import numpy as np
import sympy
from sympy import Expr, S
from sympy.functions.combinatorial.numbers import stirling

from analytic import limits
from analytic.core import exact
from analytic.core.arrays import Real
from analytic.degrees.distribution import Distribution
from analytic.degrees.finite import Finite
from analytic.degrees.sums import sum_from
from analytic.errors import InvalidInput, shown

#: Digits kept of each weight when `truncate` meets irrational ones.
TRUNCATION_DIGITS = 60
#: The largest exponent of a power law. At kmin = 1 it leaves about 2**-100 for all other degrees.
MOST_ALPHA = 100
#: From this kmin on, Hurwitz's zeta stays unevaluated: SymPy would write out kmin terms of its sum.
UNEVALUATED_KMIN = 20


@dataclass(frozen=True)
class Family(Distribution):
    """$p_k$ is `shape(k)/total()` for every integer from `first`. The fields are the parameters.

    A subclass gives `name`, `shape`, `total` and `moment`, and `power_tail` if its tail falls as
    a power. Every solver then works with it.
    """

    #: The name in its spelling.
    name: ClassVar[str]

    @property
    def parameters(self) -> tuple[Expr, ...]:
        """The arguments that the family was made from."""
        return tuple(getattr(self, field.name) for field in fields(self))

    @property
    def first(self) -> Expr:
        """The smallest degree."""
        return S.Zero

    @abstractmethod
    def shape(self, k: Expr) -> Expr:
        """$p_k$ up to a constant factor. It rises to one peak at most, and then falls."""

    @abstractmethod
    def total(self) -> Expr:
        """The sum of `shape` over all degrees."""

    @property
    def bottom(self) -> Expr:
        return self.first

    @property
    def top(self) -> Expr:
        return S.Infinity

    def formula_at(self, k: Expr) -> Expr:
        return self.shape(k) / self.total()

    def pmf(self, k: Expr) -> Expr:
        if k.is_integer is False or (k - self.first).is_negative:
            return S.Zero
        if k.is_number:
            limits.require_at_most(k, limits.SERIES_TERMS, "the degree", "ask for a smaller one")
        return sympy.Piecewise((self.formula_at(k), k >= self.first), (0, True))

    def isolated(self) -> Expr:
        """A symbolic smallest degree is taken to be above 0."""
        return self.formula_at(S.Zero) if self.first == 0 else S.Zero

    def mean_of(self, term: Expr) -> Expr:
        return sum_from(self.formula_at(self.variable) * term, self.first_joined)

    def float_table(self, stop: int) -> tuple[Real, Real]:
        k = sympy.Symbol("k", positive=True)
        # A factorial overflows from 171 on, so it must never be formed.
        shape = self.shape(k).replace(sympy.factorial, lambda n: sympy.exp(sympy.loggamma(n + 1)))
        logarithm = sympy.expand_log(sympy.log(shape), force=True)
        degrees = np.arange(int(self.first), stop, dtype=float)
        logs = sympy.lambdify(k, logarithm, "scipy")(degrees)
        return degrees, np.exp(logs - logs.max())

    def truncated(self, kmax: Expr) -> Finite:
        first = int(exact.real(self.first, "the smallest degree"))
        limits.require_at_most(kmax - first, limits.DISTINCT_DEGREES, "kmax", "cut sooner")
        shapes = ((k, self.shape(S(k))) for k in range(first, int(kmax) + 1))
        return Finite.up_to(
            kmax,
            ((k, exact.approximate(w, TRUNCATION_DIGITS) if w.is_number else w) for k, w in shapes),
        )

    def substituted(self, rule: Mapping[Expr, Expr]) -> "Family":
        return type(self)(*(p.xreplace(rule) for p in self.parameters))

    @property
    def title(self) -> str:
        return self.name.replace("_", " ")

    def spelled(self) -> str:
        return f"{self.name}({', '.join(map(shown, self.parameters))})"

    def source(self, text: Callable[[Expr], str]) -> str:
        given = ", ".join(map(text, self.parameters))
        if type(self).__module__ == __name__:
            return f"Degrees.{self.name}({given})"
        return f"Degrees({type(self).__name__}({given}))"

    def latex(self) -> str:
        formula, first = map(sympy.latex, (self.formula_at(self.variable), self.first))
        return rf"p_k = {formula}, \quad k \ge {first}"

    def _check(self, field: str, above: int, whole: bool = False) -> None:
        """Make a parameter exact, and refuse it if it is provably out of range."""
        name = f"{self.name}'s {field}"
        value = exact.expression(getattr(self, field), name)
        if (value - above).is_positive is False or (whole and value.is_integer is False):
            kind = "a whole number" if whole else "a number"
            raise InvalidInput(f"{name} is {shown(value)}", f"give {kind} above {above}")
        if value.is_number:
            limits.require_at_most(value, limits.DEGREE, name, "give a smaller one")
        object.__setattr__(self, field, value)


def _from_factorial_moments(order: int, factorial_moment: Callable[[int], Expr]) -> Expr:
    return sympy.Add(*(stirling(order, j) * factorial_moment(j) for j in range(1, order + 1)))


@dataclass(frozen=True)
class Poisson(Family):
    """The degrees of an Erdős–Rényi graph of mean degree c."""

    name, title = "poisson", "Poisson"
    c: Expr

    def __post_init__(self) -> None:
        self._check("c", above=0)

    def shape(self, k: Expr) -> Expr:
        return self.c**k / sympy.factorial(k)

    def total(self) -> Expr:
        return sympy.exp(self.c)

    def moment(self, order: int) -> Expr:
        return _from_factorial_moments(order, lambda j: self.c**j)


@dataclass(frozen=True)
class Geometric(Family):
    """Degrees 0, 1, 2, ... whose probabilities fall by a constant ratio."""

    name = "geometric"
    mean: Expr

    def __post_init__(self) -> None:
        self._check("mean", above=0)

    def shape(self, k: Expr) -> Expr:
        return (self.mean / (1 + self.mean)) ** k

    def total(self) -> Expr:
        return 1 + self.mean

    def moment(self, order: int) -> Expr:
        return _from_factorial_moments(order, lambda j: sympy.factorial(j) * self.mean**j)


@dataclass(frozen=True)
class PowerLaw(Family):
    """p_k proportional to k**-alpha from kmin on. The mean is finite only for alpha > 2."""

    name = "power_law"
    alpha: Expr
    kmin: Expr = S.One

    def __post_init__(self) -> None:
        self._check("alpha", above=2)
        self._check("kmin", above=0, whole=True)
        if self.alpha.is_number:
            limits.require_at_most(
                self.alpha, MOST_ALPHA, "power_law's alpha", "list the few degrees"
            )

    @property
    def first(self) -> Expr:
        return self.kmin

    def shape(self, k: Expr) -> Expr:
        return k**-self.alpha

    def _zeta(self, order: Expr) -> Expr:
        if self.kmin == 1:
            return sympy.zeta(order)
        return sympy.zeta(order, self.kmin, evaluate=self.kmin in range(UNEVALUATED_KMIN))

    def total(self) -> Expr:
        return self._zeta(self.alpha)

    def moment(self, order: int) -> Expr:
        converges = sympy.Gt(self.alpha, order + 1) if order > 1 else S.true
        if converges is S.false:
            return S.Infinity
        value = self._zeta(self.alpha - order) / self.total()
        return sympy.Piecewise((value, converges), (S.Infinity, True))

    def power_tail(self, terms: int) -> tuple[Expr, list[Expr]]:
        return self.alpha, [S.One]


@dataclass(frozen=True)
class BarabasiAlbert(Family):
    """The degrees left by preferential attachment with m edges for each new node."""

    name, title = "barabasi_albert", "Barabási–Albert"
    m: Expr

    def __post_init__(self) -> None:
        self._check("m", above=0, whole=True)

    @property
    def first(self) -> Expr:
        return self.m

    def shape(self, k: Expr) -> Expr:
        return 1 / (k * (k + 1) * (k + 2))

    def total(self) -> Expr:
        return 1 / (2 * self.m * (self.m + 1))

    def moment(self, order: int) -> Expr:
        return 2 * self.m if order == 1 else S.Infinity

    def power_tail(self, terms: int) -> tuple[Expr, list[Expr]]:
        return S(3), [S((-1) ** j * (2 ** (j + 1) - 1)) for j in range(terms)]


#: The families that a spelling may name.
FAMILIES = {family.name: family for family in (Poisson, Geometric, PowerLaw, BarabasiAlbert)}
