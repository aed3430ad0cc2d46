"""The one interface of finite, family and continuous degrees."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import ClassVar

import sympy
from sympy import Expr

from analytic import symbols
from analytic.core.arrays import Real
from analytic.errors import InvalidInput


class Distribution(ABC):
    """What stands behind a `Degrees`, as its `law`. It is immutable and compares by value."""

    #: Whether there are finitely many degrees, and whether each has a probability of its own.
    finite: ClassVar[bool] = False
    discrete: ClassVar[bool] = True
    #: The degree in the formulas of this distribution.
    variable: ClassVar[sympy.Symbol] = symbols.whole_k
    #: How to come by a finite support.
    remedy: ClassVar[str] = "degrees.truncate(kmax)"

    @property
    @abstractmethod
    def parameters(self) -> tuple[Expr, ...]:
        """The expressions that the distribution was made from."""

    @property
    @abstractmethod
    def bottom(self) -> Expr:
        """The smallest degree."""

    @property
    @abstractmethod
    def top(self) -> Expr:
        """The largest degree, which may be infinite."""

    @abstractmethod
    def moment(self, order: int) -> Expr:
        """The mean of `k**order` for an order of 1 or more, which may be infinite."""

    @abstractmethod
    def formula_at(self, k: Expr) -> Expr:
        """The normalised probability or density, for a k that lies in the support."""

    @abstractmethod
    def pmf(self, k: Expr) -> Expr:
        """The same for any k."""

    @abstractmethod
    def mean_of(self, term: Expr) -> Expr:
        """The mean of an expression in `variable`, with the nodes of degree 0 counted as 0."""

    @abstractmethod
    def float_table(self, stop: int) -> tuple[Real, Real]:
        """Ascending degrees and their weights, not normalised. A family ends below `stop`."""

    @abstractmethod
    def truncated(self, kmax: Expr) -> "Distribution":
        """Without the degrees above kmax."""

    @abstractmethod
    def substituted(self, rule: Mapping[Expr, Expr]) -> "Distribution":
        """With values in place of parameters."""

    @abstractmethod
    def spelled(self) -> str:
        """One short line of text: the spelling, if there is one and it fits."""

    @property
    def title(self) -> str:
        """Its name in a sentence, as plain text."""
        return self.spelled()

    @abstractmethod
    def source(self, text: Callable[[Expr], str]) -> str:
        """Python that makes these degrees again, whole, if `text` writes each expression."""

    @abstractmethod
    def latex(self) -> str:
        """One short line of mathematics."""

    def weights(self, purpose: str) -> dict[Expr, Expr]:
        """{degree: probability}. Any other than a finite support is an error about `purpose`."""
        raise InvalidInput(
            f"{purpose} needs finite support, which {self.spelled()} lacks", f"use {self.remedy}"
        )

    @property
    def first_joined(self) -> Expr:
        """The smallest degree above 0, or the start of a density."""
        return sympy.S.One if self.discrete and self.bottom == 0 else self.bottom

    def ranges(self) -> list[tuple[Expr, Expr]]:
        """Ascending ranges that hold every degree. Only a density has more than one."""
        return [(self.bottom, self.top)]

    def isolated(self) -> Expr:
        """The share of nodes whose degree is 0."""
        return self.pmf(sympy.S.Zero) if self.discrete else sympy.S.Zero

    def require_whole(self) -> None:
        """Refuse degrees that are provably not whole numbers, as no node could have them."""
        if not self.discrete:
            raise InvalidInput(
                "the configuration model needs whole degrees", "use the Chung–Lu model"
            )

    def power_tail(self, terms: int) -> tuple[Expr, list[Expr]] | None:
        r"""$(\alpha, [c_0, c_1, \dots])$, if `shape` is $\sum_j c_j/k^{\alpha + j}$ for $k > 2$.

        None says that there is no such tail: that of a family then falls at least exponentially,
        so that sums may be cut off.
        """
        return None
