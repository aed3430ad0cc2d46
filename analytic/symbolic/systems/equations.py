"""The self-consistent equations of a system: as a user reads them, and as the solvers take them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import sympy
from sympy import Add, Expr, S, Symbol

from analytic.core.named import Names
from analytic.structure.system import System
from analytic.symbolic.polynomials.cauchy_polynomial import transform_symbol
from analytic.symbols import z

Value = TypeVar("Value")
Other = TypeVar("Other")


def self_consistent(system: System, parameters: frozenset[Symbol]) -> list[sympy.Eq]:
    """Those of each g, of any amplitudes, of each sigma and of G, as in `structure.system`."""
    names = Names(parameters)

    def unknowns(letter: str, count: int) -> list[Symbol]:
        labels = [letter] if count == 1 else [f"{letter}_{n + 1}" for n in range(count)]
        return [names(label, sympy.Dummy()) for label in labels]

    sigma, g = unknowns("sigma", len(system.kinds)), unknowns("g", len(system.messages))
    spare = iter(unknowns("a", sum(len(c.sizes) for c in system.corners if len(c.sizes) > 1)))
    diagonals = [message.constant + message.slope * z for message in system.messages]

    def denominator(a: int, left_out: int | None = None) -> Expr:
        group = system.classes[a]
        terms = ((k - int(r == left_out)) * sigma[r] for r, k in group.counts.items())
        return group.slope * z - group.energy - Add(*terms)

    found = [
        (own, Add(*(share / (denominator(a, r) - diagonal) for a, share in system.holders[r])))
        for own, (r, _, _), diagonal in zip(g, system.messages, diagonals, strict=True)
    ]
    returned: list[list[Expr]] = [[] for _ in sigma]
    for share, own, incoming, sizes, column, among in system.corners:
        if len(sizes) == 1:
            amplitudes = [column[0] / (1 - among[0][0] * g[incoming[0]])]
        else:
            amplitudes = [next(spare) for _ in sizes]
        passed = [g[j] * a for j, a in zip(incoming, amplitudes, strict=True)]
        if len(sizes) > 1:
            rows = zip(amplitudes, column, among, strict=True)
            found += [(a, m + Add(*map(sympy.Mul, row, passed))) for a, m, row in rows]
        total = diagonals[own] + Add(*map(sympy.Mul, sizes, column, passed))
        returned[system.messages[own].kind].append(share * total)
    found += [(own, Add(*terms)) for own, terms in zip(sigma, returned, strict=True)]
    nodes = (numerator / denominator(a) for a, numerator in enumerate(system.numerators))
    found.append((transform_symbol(parameters), Add(*nodes)))
    return [sympy.Eq(*sides, evaluate=False) for sides in found]


class Term(NamedTuple, Generic[Value]):
    """weight/(w - constant - sum over r of counts[r] s_r)."""

    weight: Value
    constant: Value
    counts: dict[int, Value]


class Return(NamedTuple, Generic[Value]):
    """What a corner adds to s of its kind: weights . (diag(1/g) - among)**-1 column."""

    kind: int
    incoming: tuple[int, ...]
    weights: list[Value]
    column: list[Value]
    among: list[list[Value]]


@dataclass(frozen=True)
class Centred(Generic[Value]):
    """The system in w = z - centre and s = sigma - mean M_ii. Every unknown falls as 1/w."""

    kinds: int
    #: The terms of each message g, and last those of G.
    sums: list[list[Term[Value]]]
    returns: list[Return[Value]]

    def mapped(self, f: Callable[[Value], Other]) -> "Centred[Other]":
        """With a function applied to every coefficient."""
        sums = [
            [Term(f(a), f(b), {r: f(k) for r, k in counts.items()}) for a, b, counts in terms]
            for terms in self.sums
        ]
        returns = [
            Return(r, incoming, [*map(f, a)], [*map(f, b)], [[*map(f, row)] for row in among])
            for r, incoming, a, b, among in self.returns
        ]
        return Centred(self.kinds, sums, returns)

    def values(self) -> list[Value]:
        """Every coefficient, once."""
        found: dict[Value, None] = {}
        self.mapped(found.setdefault)
        return list(found)


def centred(system: System, centre: int) -> Centred[Expr]:
    """Move the diagonal of each link to its nodes, and divide by the coefficient of w."""
    slopes, constants = [S.Zero] * len(system.kinds), [S.Zero] * len(system.kinds)
    returns = []
    for share, own, incoming, sizes, column, among in system.corners:
        r, constant, slope = system.messages[own]
        slopes[r] += share * slope
        constants[r] += share * (constant + slope * centre)
        weights = [share * n * m for n, m in zip(sizes, column, strict=True)]
        if len(column) == 1:  # Only the square of the weight counts, and that may be rational.
            weights, column = [weights[0] * column[0]], (S.One,)
        returns.append(Return(r, incoming, weights, list(column), list(map(list, among))))

    def term(a: int, weight: Expr, left_out: int | None, constant: Expr, slope: Expr) -> Term[Expr]:
        group = system.classes[a]
        counts = {r: k - int(r == left_out) for r, k in group.counts.items()}
        constant += group.energy + (slope - group.slope) * centre
        constant += Add(*(k * constants[r] for r, k in counts.items()))
        scale = group.slope - slope - Add(*(k * slopes[r] for r, k in counts.items()))
        return Term(weight / scale, constant / scale, {r: k / scale for r, k in counts.items()})

    def sums() -> Iterator[list[Term[Expr]]]:
        for r, constant, slope in system.messages:
            yield [term(a, share, r, constant, slope) for a, share in system.holders[r]]
        numerators = enumerate(system.numerators)
        yield [term(a, n, None, S.Zero, S.Zero) for a, n in numerators if n != 0]

    return Centred(len(system.kinds), list(sums()), returns)
