"""Degree distributions: finite, infinite or continuous, with numbers or symbols."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy
from sympy import Expr, S

from analytic import limits, symbols
from analytic.core import exact
from analytic.degrees import continuous, families, spelling
from analytic.degrees.continuous import Continuous
from analytic.degrees.families import Family
from analytic.errors import InvalidInput, shown
from analytic.symbols import RESERVED

#: Digits kept of each weight when `truncate` meets irrational ones.
TRUNCATION_DIGITS = 60


@dataclass(frozen=True)
class Finite:
    """Distinct degrees with probabilities that sum to 1, ascending where they are numbers."""

    pairs: tuple[tuple[Expr, Expr], ...]

    @classmethod
    def checked(cls, pairs: Iterable[tuple[Any, Any]]) -> "Finite":
        """Make the pairs exact, merge equal degrees, drop empty ones, and normalise."""
        weights: dict[Expr, Expr] = {}
        for given_degree, given_weight in pairs:
            degree = exact.expression(given_degree, "the degree")
            weight = exact.expression(given_weight, "the weight")
            if degree.is_negative:
                raise InvalidInput(f"the degree {shown(degree)} is negative; give one of 0 or more")
            if degree.is_number:
                limits.require_at_most(degree, limits.DEGREE, "a degree", "give a smaller one")
            if weight.is_negative:
                raise InvalidInput(
                    f"degree {shown(degree)} has the negative weight {shown(weight)}; "
                    "give a count or a probability"
                )
            if not weight.is_zero:
                weights[degree] = weights.get(degree, 0) + weight
            limits.require_at_most(len(weights), limits.DISTINCT_DEGREES, "the number of degrees")
        total = sympy.expand(sympy.Add(*weights.values()))
        if total.is_positive is False:
            raise InvalidInput("no degree has a positive weight; give at least one")
        if set(weights) == {0}:
            raise InvalidInput("the mean degree is 0, so there are no edges; add a degree above 0")
        order = sorted(weights, key=lambda k: (0, k) if k.is_number else (1, k.sort_key()))
        return cls(tuple((degree, weights[degree] / total) for degree in order))

    @property
    def parameters(self) -> tuple[Expr, ...]:
        """Every degree and probability."""
        return tuple(value for pair in self.pairs for value in pair)

    def moment(self, order: int) -> Expr:
        """The mean of k**order."""
        return sympy.Add(*(p * k**order for k, p in self.pairs))


def refuse_graph(source: Any) -> None:
    """A NetworkX graph iterates over its nodes, whose ids would pass for degrees."""
    if hasattr(source, "adjacency"):
        raise InvalidInput(
            "this is a graph, not degrees; give network.degrees(), or Network(graph).degrees()"
        )


def _counted(sequence: Any) -> Iterable[tuple[Any, int]]:
    refuse_graph(sequence)
    if isinstance(sequence, np.ndarray) and sequence.ndim == 1 and sequence.dtype.kind in "iuf":
        return zip(*np.unique(sequence, return_counts=True), strict=True)
    if isinstance(sequence, range):
        limits.require_at_most(len(sequence), limits.DISTINCT_DEGREES, "the number of degrees")
    if not isinstance(sequence, (str, bytes, Mapping)):
        try:
            return Counter(iter(sequence)).items()
        except TypeError:
            pass
    raise InvalidInput(
        f"{shown(sequence)} is not a flat sequence of degrees; give one like [3, 3, 4], "
        "or pass Degrees a dict like {3: 2, 4: 1} or a spelling like '3:2,4:1'"
    )


def _law(source: Any, names: Iterable[str | sympy.Symbol]) -> Finite | Family | Continuous:
    refuse_graph(source)
    if isinstance(source, str):
        source = spelling.parse(source, names)
        return source if isinstance(source, Family) else Finite.checked(source)
    if isinstance(source, Degrees):
        return source.law
    if isinstance(source, (Finite, Family, Continuous)):
        return source
    if isinstance(source, Mapping):
        return Finite.checked(source.items())
    if isinstance(source, Iterable):
        return Finite.checked(_counted(source))
    return Finite.checked([(source, 1)])


class Degrees:
    """A degree distribution p_k. It is immutable and compares by value.

    Give a dict of weights, a spelling, a sequence of degrees, or one degree. Weights are
    normalised. Degrees and weights may be SymPy expressions; `symbols` declares the names that a
    spelling may use. Fractional degrees are expected degrees, which only `ChungLu` accepts.

    >>> Degrees({5: 1, 10: 1}) == Degrees("5:1/2,10:0.5")
    True
    >>> Degrees("2,3,4").mean()
    3
    """

    def __init__(self, source: Any, symbols: Iterable[str | sympy.Symbol] = ()) -> None:
        self._law = _law(source, symbols)
        self._free = frozenset[sympy.Symbol]().union(*(p.free_symbols for p in self.law.parameters))
        _require_free_names(self._free, RESERVED | (set() if self.is_finite else {"k"}))

    @staticmethod
    def regular(c: Any) -> "Degrees":
        """Every node has degree c."""
        return Degrees(Finite.checked([(c, 1)]))

    @staticmethod
    def from_sequence(ks: Any) -> "Degrees":
        """The share of each degree in a sequence that has one entry for each node."""
        return Degrees(Finite.checked(_counted(ks)))

    @staticmethod
    def poisson(c: Any) -> "Degrees":
        """p_k = exp(-c) c**k/k!"""
        return Degrees(families.Poisson(c))

    @staticmethod
    def geometric(mean: Any) -> "Degrees":
        """p_k = (1 - r) r**k for k >= 0, where r = mean/(1 + mean)."""
        return Degrees(families.Geometric(mean))

    @staticmethod
    def power_law(alpha: Any, kmin: Any = 1) -> "Degrees":
        """p_k proportional to k**-alpha for k >= kmin, with alpha > 2."""
        return Degrees(families.PowerLaw(alpha, kmin))

    @staticmethod
    def barabasi_albert(m: Any) -> "Degrees":
        """p_k = 2m(m + 1)/(k(k + 1)(k + 2)) for k >= m."""
        return Degrees(families.BarabasiAlbert(m))

    @staticmethod
    def continuous(pdf: Any, interval: Any) -> "Degrees":
        """Expected degrees with a density proportional to `pdf` on `interval`, (k, a, b)."""
        return Degrees(Continuous.checked(pdf, interval))

    @property
    def law(self) -> Finite | Family | Continuous:
        """The table, family or density behind the distribution."""
        return self._law

    @property
    def is_finite(self) -> bool:
        """Whether there are finitely many distinct degrees."""
        return isinstance(self.law, Finite)

    @property
    def bounded(self) -> bool:
        """Whether there is a largest degree."""
        return self.is_finite or (isinstance(self.law, Continuous) and self.law.top != S.Infinity)

    @property
    def free_symbols(self) -> frozenset[sympy.Symbol]:
        """The symbolic parameters."""
        return self._free

    def weights(self, purpose: str = "weights()") -> dict[Expr, Expr]:
        """{degree: probability}. Any other than a finite support is an error about `purpose`."""
        if isinstance(self.law, Finite):
            return dict(self.law.pairs)
        remedy = "degrees.truncate(kmax)" if isinstance(self.law, Family) else "a dict of degrees"
        raise InvalidInput(f"{purpose} needs finite support, which {self} lacks; use {remedy}")

    def require_numbers(self, purpose: str) -> None:
        """Refuse symbolic parameters, which `purpose` cannot work with."""
        if self.free_symbols:
            names = ", ".join(sorted(map(str, self.free_symbols)))
            raise InvalidInput(
                f"{purpose} needs numbers, but the degrees depend on {names}; give values with subs"
            )

    def require_whole(self) -> None:
        """Refuse degrees that are provably not whole numbers, as no node could have them."""
        if isinstance(self.law, Continuous):
            raise InvalidInput(
                "the configuration model needs whole degrees; use the Chung–Lu model"
            )
        for degree, _ in self.law.pairs if isinstance(self.law, Finite) else ():
            if degree.is_integer is False or (degree.is_number and not degree.is_Integer):
                raise InvalidInput(
                    f"the degree {shown(degree)} is fractional, but the configuration model needs "
                    "whole degrees; for expected degrees use the Chung–Lu model"
                )

    def pmf(self, k: Any) -> Expr:
        """The exact probability of degree k; for a continuous distribution, the density at k."""
        k, law = exact.expression(k, "the degree"), self.law
        if isinstance(law, Continuous):
            return law.pdf().subs(continuous.k, k)
        if isinstance(law, Finite):
            table = dict(law.pairs)
            if (k.is_number and not self.free_symbols) or k in table:
                return table.get(k, S.Zero)
            return sympy.Add(*(p * sympy.KroneckerDelta(k, d) for d, p in law.pairs))
        if k.is_integer is False or (k - law.first).is_negative:
            return S.Zero
        if k.is_number:
            limits.require_at_most(k, limits.SERIES_TERMS, "the degree", "ask for a smaller one")
        return sympy.Piecewise((law.shape(k) / law.total(), k >= law.first), (0, True))

    def mean(self) -> Expr:
        """The exact mean degree c."""
        return self.moment(1)

    def moment(self, order: int) -> Expr:
        """The exact mean of k**order, which is `oo` if the tail is too heavy."""
        order = exact.whole(order, "the order of the moment", 0, limits.MOMENT_ORDER)
        return self.law.moment(order) if order else S.One

    def truncate(self, kmax: Any) -> "Degrees":
        """Drop the degrees above kmax and normalise again.

        Weights stay exact where they are rational or symbolic. Those of a power law with a
        fractional exponent are neither, and are rounded to 60 digits.

        >>> Degrees.poisson(2).truncate(2)
        Degrees('0:1/5,1:2/5,2:2/5')
        """
        kmax, law = exact.real(kmax, "kmax"), self.law
        if isinstance(law, Continuous):
            start = law.pieces[0][1]
            return Degrees.continuous(
                law.formula(), (continuous.k, start, sympy.Min(kmax, law.top))
            )
        if isinstance(law, Finite):
            pairs = [(k, p) for k, p in law.pairs if exact.real(k, "the degree") <= kmax]
        else:
            first = int(exact.real(law.first, "the smallest degree"))
            limits.require_at_most(kmax - first, limits.DISTINCT_DEGREES, "kmax", "cut sooner")
            pairs = [(k, _rounded(law.shape(S(k)))) for k in range(first, int(kmax) + 1)]
        if not any(k for k, _ in pairs):
            raise InvalidInput(f"kmax = {shown(kmax)} leaves no degree above 0; give a larger one")
        return Degrees(Finite.checked(pairs))

    def subs(self, values: Mapping[Any, Any]) -> "Degrees":
        """Put values in place of symbolic parameters, named by their symbols or their names."""
        known = {str(symbol): symbol for symbol in self.free_symbols}
        if unknown := [name for name in map(str, values) if name not in known]:
            raise InvalidInput(f"{shown(unknown[0])} is not a parameter; use {sorted(known)}")
        rule = {known[str(s)]: exact.expression(v, str(s)) for s, v in values.items()}
        law = self.law
        if isinstance(law, Finite):
            return Degrees(Finite.checked(sympy.Tuple(*law.pairs).xreplace(rule)))
        if isinstance(law, Family):
            return Degrees(type(law)(*(p.xreplace(rule) for p in law.parameters)))
        ends = sympy.Tuple(continuous.k, law.pieces[0][1], law.top).xreplace(rule)
        return Degrees.continuous(law.formula().xreplace(rule), ends)

    def __eq__(self, other: object) -> bool:
        return self.law == other.law if isinstance(other, Degrees) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.law)

    def __str__(self) -> str:
        law = self.law
        if isinstance(law, Family):
            return f"{law.name}({', '.join(map(shown, law.parameters))})"
        if isinstance(law, Continuous):
            return f"density {shown(law.formula())} on [{law.pieces[0][1]}, {law.top}]"
        if len(law.pairs) <= 8:
            items = [f"{shown(k, 70)}:{shown(p, 70)}".replace(" ", "") for k, p in law.pairs]
            text = ",".join(items) if len(items) > 1 else items[0].removesuffix(":1")
            if len(text) <= 60:
                return text
        span = f"from {shown(law.pairs[0][0], 14)} to {shown(law.pairs[-1][0], 14)}"
        return f"{len(law.pairs)} degrees {span}"

    def __repr__(self) -> str:
        text = str(self)
        summary = isinstance(self.law, Continuous) or " degrees from " in text
        return f"Degrees(<{text}>)" if summary else f"Degrees({text!r})"

    def latex(self) -> str:
        """The distribution as one short line of mathematics."""
        law, tex = self.law, sympy.latex
        if isinstance(law, Family):
            formula = law.shape(symbols.k) / law.total()
            return rf"p_k = {tex(formula)}, \quad k \ge {tex(law.first)}"
        if isinstance(law, Continuous):
            span = rf"{tex(law.pieces[0][1])} \le k \le {tex(law.top)}"
            return rf"p(k) \propto {tex(law.formula())}, \quad {span}"
        kept = law.pairs if len(law.pairs) <= 5 else (*law.pairs[:3], law.pairs[-1])
        items = [f"p_{{{tex(_short(k))}}} = {tex(_short(p))}" for k, p in kept]
        if len(kept) < len(law.pairs):
            items.insert(-1, r"\dots")
        return r",\; ".join(items)

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"


def _require_free_names(parameters: Iterable[sympy.Symbol], taken: frozenset[str]) -> None:
    names = [symbol.name for symbol in parameters]
    for name in names:
        if name in taken or names.count(name) > 1:
            raise InvalidInput(f"the name {shown(name)} is taken by another symbol; pick a new one")


def _rounded(weight: Expr) -> Expr:
    return exact.approximate(weight, TRUNCATION_DIGITS) if weight.is_number else weight


def _short(value: Expr) -> Expr:
    return value.evalf(6) if value.is_Rational and value.q > 10**9 else value
