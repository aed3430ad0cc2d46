"""A degree distribution as a user holds it."""

from collections.abc import Iterable, Sequence

import sympy
from sympy import Expr, S

from analytic import limits
from analytic.core import exact
from analytic.core.aliases import DegreesLike, NumberLike, Substitution
from analytic.core.lock import guarded
from analytic.degrees import families, sources
from analytic.degrees.continuous import Continuous
from analytic.degrees.distribution import Distribution
from analytic.degrees.finite import Finite
from analytic.errors import InvalidInput, shown
from analytic.symbols import RESERVED


class Degrees:
    """A degree distribution $p_k$. It is exact and immutable, and compares by value.

    source: a dict of weights, a spelling, a sequence of degrees, or one degree. Weights are
        normalised. Degrees and weights may be SymPy expressions. Fractional degrees are expected
        degrees, which only `ChungLu` accepts.
    symbols: the names that a spelling may use.

    The keys of a mapping are degrees, so one that looks like `dict(graph.degree)` is refused. Give
    `graph.degree` itself, or a `Counter` if it does hold counts.

    >>> Degrees({5: 1, 10: 1}) == Degrees("5:1/2,10:0.5")
    True
    >>> Degrees("a:p,b:1-p", symbols="abp").mean()
    a*p + b*(1 - p)
    """

    def __init__(self, source: DegreesLike, symbols: Iterable[str | sympy.Symbol] = ()) -> None:
        self._law = (
            source.law if isinstance(source, Degrees) else sources.distribution(source, symbols)
        )
        self._free = frozenset[sympy.Symbol]().union(*(p.free_symbols for p in self.law.parameters))
        require_free_names(self._free, RESERVED | (set() if self.is_finite else {"k"}))

    @staticmethod
    def regular(c: NumberLike) -> "Degrees":
        """Every node has the degree c, a number or a symbol, as in Eqs. (24) to (27).

        >>> Degrees.regular(3)
        Degrees('3')
        """
        return Degrees(Finite.checked([(c, 1)]))

    @staticmethod
    def from_sequence(ks: Iterable[NumberLike]) -> "Degrees":
        """The share of each degree in `ks`, a sequence that has one entry for each node.

        >>> Degrees.from_sequence([1, 2, 1])
        Degrees('1:2/3,2:1/3')
        """
        return Degrees(Finite.checked(sources.counted(ks)))

    @staticmethod
    def poisson(c: NumberLike) -> "Degrees":
        """$p_k = e^{-c} c^k/k!$, the degrees of an Erdős–Rényi graph of mean degree $c > 0$.

        >>> Degrees.poisson(2).pmf(0)
        exp(-2)
        """
        return Degrees(families.Poisson(c))

    @staticmethod
    def geometric(mean: NumberLike) -> "Degrees":
        r"""$p_k = (1 - r) r^k$ for $k \ge 0$, where $r = c/(1 + c)$ for the mean $c$.

        >>> Degrees.geometric(3).pmf(1)
        3/16
        """
        return Degrees(families.Geometric(mean))

    @staticmethod
    def power_law(alpha: NumberLike, kmin: NumberLike = 1) -> "Degrees":
        r"""$p_k \propto k^{-\alpha}$ for whole $k \ge k_{\min}$, with $\alpha > 2$.

        >>> Degrees.power_law(3).mean()
        pi**2/(6*zeta(3))
        """
        return Degrees(families.PowerLaw(alpha, kmin))

    @staticmethod
    def barabasi_albert(m: NumberLike) -> "Degrees":
        r"""$p_k = 2m(m + 1)/(k(k + 1)(k + 2))$ for $k \ge m$, where a new node brings $m$ edges.

        >>> Degrees.barabasi_albert(3).mean()
        6
        """
        return Degrees(families.BarabasiAlbert(m))

    @staticmethod
    def continuous(pdf: NumberLike, interval: Sequence[NumberLike]) -> "Degrees":
        """Expected degrees for `ChungLu`, as in Eq. (23) of the paper.

        pdf: a SymPy expression, to which the density is proportional.
        interval: (k, a, b), the variable and its range; b may be `oo`.

        Narrow peaks are looked for in the parts of the formula. That search is no proof, so split
        an unusual formula at its peak with `Piecewise`.

        >>> k = sympy.Symbol("k")
        >>> Degrees.continuous(k, (k, 0, 3)).mean()
        2
        """
        return Degrees(Continuous.checked(pdf, interval))

    @property
    def law(self) -> Distribution:
        """The table, family or density behind the distribution."""
        return self._law

    @property
    def is_finite(self) -> bool:
        """Whether there are finitely many distinct degrees."""
        return self.law.finite

    @property
    def bounded(self) -> bool:
        """Whether there is a largest degree."""
        return self.is_finite or self.law.top is not S.Infinity

    @property
    def free_symbols(self) -> frozenset[sympy.Symbol]:
        """The symbolic parameters."""
        return self._free

    def weights(self, purpose: str = "weights()") -> dict[Expr, Expr]:
        """The exact `{degree: probability}`. Infinite support is an error that names `purpose`.

        >>> Degrees("2:3,5:1").weights()
        {2: 3/4, 5: 1/4}
        """
        return self.law.weights(purpose)

    def require_numbers(self, purpose: str) -> None:
        """Refuse symbolic parameters, which `purpose` cannot work with."""
        if self.free_symbols:
            names = ", ".join(sorted(map(str, self.free_symbols)))
            raise InvalidInput(
                f"{purpose} needs numbers, but the degrees depend on {names}",
                "give values with subs",
            )

    def require_whole(self) -> None:
        """Refuse degrees that are provably not whole numbers, as no node could have them."""
        self.law.require_whole()

    def pmf(self, k: NumberLike) -> Expr:
        """The exact probability of degree k; for a continuous distribution, the density at k.

        >>> Degrees("2,3,4").pmf(3)
        1/3
        """
        return self.law.pmf(exact.expression(k, "the degree"))

    def mean(self) -> Expr:
        """The exact mean degree c.

        >>> Degrees("5,10").mean()
        15/2
        """
        return self.moment(1)

    @guarded
    def moment(self, order: int) -> Expr:
        """The exact mean of `k**order`, which is `oo` if the tail is too heavy.

        >>> Degrees.poisson(2).moment(2), Degrees.power_law(3).moment(2)
        (6, oo)
        """
        order = exact.whole(order, "the order of the moment", 0, limits.MOMENT_ORDER)
        return self.law.moment(order) if order else S.One

    def truncate(self, kmax: NumberLike) -> "Degrees":
        """Drop the degrees above kmax and normalise again.

        Weights stay exact where they are rational or symbolic. Those of a power law with a
        fractional exponent are neither, and are rounded to 60 digits.

        >>> Degrees.poisson(2).truncate(2)
        Degrees('0:1/5,1:2/5,2:2/5')
        """
        return Degrees(self.law.truncated(exact.real(kmax, "kmax")))

    def subs(self, values: Substitution, value: NumberLike | None = None) -> "Degrees":
        """Put values in place of symbolic parameters, named by their symbols or their names.

        As in SymPy, give a mapping, a list of pairs, or one parameter and its value.

        >>> Degrees("c", symbols="c").subs("c", 3)
        Degrees('3')
        """
        return Degrees(self.law.substituted(substitution(self.free_symbols, values, value)))

    def __eq__(self, other: object) -> bool:
        return self.law == other.law if isinstance(other, Degrees) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.law)

    def __str__(self) -> str:
        return self.law.spelled()

    def __repr__(self) -> str:
        text = str(self)
        summary = not self.law.discrete or " degrees from " in text
        return f"Degrees(<{text}>)" if summary else f"Degrees({text!r})"

    def latex(self) -> str:
        """The distribution as one short line of LaTeX, with long tables cut short.

        >>> print(Degrees(3).latex())
        p_{3} = 1
        """
        return self.law.latex()

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"


def require_free_names(parameters: Iterable[sympy.Symbol], taken: frozenset[str]) -> None:
    """Refuse two symbols of one name, and a name that the formulas use."""
    names = [symbol.name for symbol in parameters]
    for name in names:
        if name in taken or names.count(name) > 1:
            raise InvalidInput(
                f"the name {shown(name)} is taken by another symbol", "pick a new one"
            )


def substitution(
    parameters: Iterable[Expr], values: Substitution, value: NumberLike | None
) -> dict[Expr, Expr]:
    """The arguments of `subs`, as a rule for `xreplace`."""
    try:
        pairs = dict(values if value is None else [(values, value)])
    except (TypeError, ValueError):
        raise InvalidInput(
            f"subs cannot take {shown(values)}", "write subs(c, 3) or subs({c: 3})"
        ) from None
    known = {str(symbol): symbol for symbol in parameters}
    if unknown := [name for name in map(str, pairs) if name not in known]:
        remedy = f"use {sorted(known)}" if known else "there is none"
        raise InvalidInput(f"{shown(unknown[0])} is not a parameter", remedy)
    return {known[str(s)]: exact.expression(v, f"the value of {s}") for s, v in pairs.items()}
