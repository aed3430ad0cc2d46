"""Degree distributions on infinitely many integers. A family is its formula for p_k."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import Any, ClassVar

import sympy
from sympy import Expr, S
from sympy.functions.combinatorial.numbers import stirling

from analytic import limits
from analytic.core import exact
from analytic.errors import InvalidInput, shown


@dataclass(frozen=True)
class Family(ABC):
    """p_k = shape(k)/total() for every integer k >= first. The fields are the parameters."""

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
        """p_k up to a constant factor. It rises to one peak at most, and then falls."""

    @abstractmethod
    def total(self) -> Expr:
        """The sum of `shape` over all degrees."""

    @abstractmethod
    def moment(self, order: int) -> Expr:
        """The mean of k**order for order >= 1, which may be infinite."""

    def power_tail(self, terms: int) -> tuple[Expr, list[Expr]] | None:
        """(alpha, [c_0, c_1, ...]) such that shape(k) = sum of c_j/k**(alpha + j) for k > 2.

        None says that the tail falls at least exponentially, so that sums may be cut off.
        """
        return None

    def _check(self, field: str, above: int, whole: bool = False) -> None:
        """Make a parameter exact, and refuse it if it is provably out of range."""
        name = f"{self.name}'s {field}"
        value = exact.expression(getattr(self, field), name)
        if (value - above).is_positive is False or (whole and value.is_integer is False):
            kind = "a whole number" if whole else "a number"
            raise InvalidInput(f"{name} is {shown(value)}; give {kind} above {above}")
        if value.is_number:
            limits.require_at_most(value, limits.DEGREE, name, "give a smaller one")
        object.__setattr__(self, field, value)


def _from_factorial_moments(order: int, factorial_moment: Any) -> Expr:
    return sympy.Add(*(stirling(order, j) * factorial_moment(j) for j in range(1, order + 1)))


@dataclass(frozen=True)
class Poisson(Family):
    """The degrees of an Erdős–Rényi graph of mean degree c."""

    name = "poisson"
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
            limits.require_at_most(self.alpha, 100, "power_law's alpha", "list the few degrees")

    @property
    def first(self) -> Expr:
        return self.kmin

    def shape(self, k: Expr) -> Expr:
        return k**-self.alpha

    def _zeta(self, order: Expr) -> Expr:
        # From a large kmin, SymPy would write out kmin terms of the sum.
        if self.kmin == 1:
            return sympy.zeta(order)
        return sympy.zeta(order, self.kmin, evaluate=self.kmin in range(20))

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

    name = "barabasi_albert"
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
