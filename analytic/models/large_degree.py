"""Which degrees and weights have a series in 1/c, and the moments of them that it needs."""

from dataclasses import dataclass
from math import comb

import sympy
from sympy import Expr, S

from analytic import limits
from analytic.core import exact
from analytic.core.matrices import ADJACENCY, Matrix
from analytic.degrees import Degrees
from analytic.degrees.families import Poisson
from analytic.errors import InvalidInput, shown
from analytic.structure import Structure
from analytic.structure.disorder import Cauchy, Disorder
from analytic.symbolic.large_degree import density_series

_NEAR = "give degrees such as {0}, poisson({0}), or a table of {0} - 1 and {0} + 1"


@dataclass(frozen=True)
class RandomTree:
    """The local limit of a graph with one kind of edge. Shares need not add up to 1."""

    #: (degrees, share) for each class of nodes.
    degrees: tuple[tuple[Degrees, Expr], ...]
    #: (a weight or its distribution, share) for each link.
    weights: tuple[tuple[Expr, Expr], ...] = ((S.One, S.One),)
    #: Whether a node has a Poisson number of edges about its degree.
    poisson: bool = False

    @classmethod
    def of(cls, structure: Structure) -> "RandomTree":
        """That of a structure like those of `disordered`. Any other is refused."""
        what, remedy = "the series in 1/c", "use StructuredModel.disordered(degrees, weights)"
        if (kinds := len(structure.kinds)) > 1:
            raise InvalidInput(f"{what} takes one kind of stub, but there are {kinds}", remedy)
        if not structure.pairwise:
            raise InvalidInput(f"{what} takes no link of more than two corners", remedy)
        for group in structure.nodes:
            if group.energy != 0:
                cause = f"{what} takes no energies, but one is {shown(group.energy)}"
                raise InvalidInput(cause, "leave them out")
            if not group.stubs:
                raise InvalidInput(f"{what} takes no class without stubs", "leave it out")
        return cls(
            tuple((group.stubs[0][1], group.share) for group in structure.nodes),
            tuple((link.weight[0][1], link.share) for link in structure.links),
        )

    def weight_moment(self, n: int) -> Expr:
        """The mean of w**n."""
        return _mean(
            [(w.moment(n) if isinstance(w, Disorder) else w**n, p) for w, p in self.weights]
        )


def _mean(pairs: list[tuple[Expr, Expr]]) -> Expr:
    return sympy.Add(*(value * p for value, p in pairs)) / sympy.Add(*(p for _, p in pairs))


def _parameter(tree: RandomTree, c: object) -> sympy.Symbol:
    known = {symbol.name: symbol for degrees, _ in tree.degrees for symbol in degrees.free_symbols}
    if isinstance(c, str) and c in known:
        return known[c]
    if isinstance(c, sympy.Symbol) and c in known.values():
        return c
    remedy = f"give their own symbol, or its name: {', '.join(sorted(known))}"
    raise InvalidInput(
        f"{shown(c)} is no symbol of the degrees",
        remedy if known else 'give the model symbolic degrees, as in Degrees("poisson(c)", "c")',
    )


def _require_near(degrees: Degrees, c: sympy.Symbol) -> None:
    """Refuse degrees unless each, or the mean of Poisson's, is c + O(sqrt(c))."""
    law, root = degrees.law, sympy.Dummy(positive=True)
    ends = [law.c] if type(law) is Poisson else [law.bottom, law.top]
    for k in degrees.weights() if degrees.is_finite else ends:
        spread = ((k - c) / sympy.sqrt(c)).xreplace({c: root**2})
        if k.is_finite is not False and spread.is_rational_function(root):
            top, bottom = (sympy.degree(part, root) for part in spread.as_numer_denom())
            if top <= bottom:
                continue
        raise InvalidInput(
            f"the series in 1/{c} needs degrees within a multiple of sqrt({c}) of {c}, "
            f"but {shown(degrees, 80)} are not known to stay there",
            _NEAR.format(c),
        )


def _require_weights(tree: RandomTree, c: sympy.Symbol) -> None:
    for weight, share in tree.weights:
        if isinstance(weight, Cauchy):
            cause = f"the weights {shown(weight)} have no finite moments"
            raise InvalidInput(cause, "give a table, or uniform or normal weights")
        if weight.has(c) or share.has(c):
            cause = f"the weight {shown(weight)} or its share depends on {c}"
            raise InvalidInput(cause, f"leave {c} out: the series scales the matrix itself")
    if tree.weight_moment(2).is_zero:
        raise InvalidInput("every weight is 0", "give some another value")


def _central_moments(degrees: Degrees, c: sympy.Symbol, count: int) -> list[Expr]:
    """The means of (k - c)**j, from j = 0."""
    if degrees.is_finite:
        table = degrees.weights().items()
        return [sympy.Add(*(p * (k - c) ** j for k, p in table)) for j in range(count)]
    ring, (centre, *raw) = sympy.sring([c, *map(degrees.moment, range(count))])
    return [
        ring.add(*(comb(j, i) * (-centre) ** (j - i) * raw[i] for i in range(j + 1))).as_expr()
        for j in range(count)
    ]


def _expanded(moment: Expr, c: sympy.Symbol, j: int, order: int) -> list[Expr]:
    """The coefficients of moment/c**j, from 1 to 1/c**order."""
    if not j:  # Symbolic shares need not show that they add up to 1.
        moment = S.One
    if not moment.has(c):
        return [sympy.together(moment) if n == j else S.Zero for n in range(order + 1)]
    if not (moment := moment.expand()).is_rational_function(c):
        raise InvalidInput(
            f"the mean of (k - {c})**{j} is {shown(moment)}, which is not rational in {c}",
            _NEAR.format(c),
        )
    top, bottom = (sympy.Poly(part, c) for part in moment.as_numer_denom())
    if 2 * (top.degree() - bottom.degree()) > j:
        raise InvalidInput(
            f"a share of the degrees becomes negative as {c} grows",
            f"give shares that hold for every large {c}",
        )
    quotient = (top * c**order).quo(bottom * c**j)
    return [quotient.nth(order - n) for n in range(order + 1)]


def series(tree: RandomTree, matrix: Matrix, c: object, order: int, true: bool) -> Expr:
    """`large_degree_series`, of the `true` spectrum or else of the approximation."""
    order = exact.whole(order, "the order of the series", 0, limits.LARGE_DEGREE_ORDER)
    if matrix != ADJACENCY:
        cause = f"the series in 1/c is that of the adjacency matrix, not of the {matrix.title}"
        raise InvalidInput(cause, 'use with_matrix("adjacency")')
    symbol = _parameter(tree, c)
    for degrees, _ in tree.degrees:
        _require_near(degrees, symbol)
    _require_weights(tree, symbol)
    square, last = tree.weight_moment(2), order + 1 if true else 1
    weights = [tree.weight_moment(2 * r) / square**r for r in range(1, last + 1)]
    count = 2 * order + 2
    classes = [(_central_moments(degrees, symbol, count), p) for degrees, p in tree.degrees]
    means = (_mean([(moments[j], p) for moments, p in classes]) for j in range(count))
    central = [_expanded(mean, symbol, j, order) for j, mean in enumerate(means)]
    if not all(value.is_Rational for row in (weights, *central) for value in row):
        what = "the order of a series in 1/c with other symbols or irrational numbers"
        limits.require_at_most(order, limits.LARGE_DEGREE_ORDER_SYMBOLIC, what, "lower it")
    return density_series(symbol, central, weights, tree.poisson, true)
