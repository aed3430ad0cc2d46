"""The first steps of a derivation: from the degrees to the polynomial."""

from collections.abc import Iterable

import sympy
from sympy import Expr, S

from analytic.derivation import proofs
from analytic.derivation.context import Context
from analytic.derivation.identities import reduced
from analytic.models.measures import LEAST_NORMALIZED_MEAN
from analytic.symbolic.equation import tidy, weight_formula
from analytic.symbols import h, z
from analytic.typesetting import notation
from analytic.typesetting.formulas import in_plain_k
from analytic.typesetting.notation import Label
from analytic.typesetting.records import Formula, Step, Table

_MEAN = (
    r"Here $c$ is the mean degree, and $\langle \cdot \rangle$ is a mean with the weights $q_k$."
)
_WHY_EXCESS = (
    f"An edge leads to a node in proportion to its expected degree, so $q_k = k p_k/c$. {_MEAN}",
    "An edge leads to a node in proportion to its degree and uses up one of its edges, so "
    f"$q_k = (k+1) p_{{k+1}}/c$. {_MEAN}",
)
#: Past so many poles, the polynomial of the Laplacian is checked by its numeric root.
MOST_MULTIPLIED = 12


def excess(context: Context) -> Step:
    law, shift, mean = context.degrees.law, context.shift, context.degrees.mean()
    formulas, tables, remarks = [], [], []
    named_mean = [Formula(context.mean, tidy(mean))] if context.mean != mean else []
    if law.finite:
        pairs = context.degrees.weights().items()
        rows = [(degree, p, context.q.get(degree - shift, S.Zero)) for degree, p in pairs]
        differences = [sympy.Add(*context.q.values()) - 1, *(mean * q - d * p for d, p, q in rows)]
        if context.numeric and all(value.is_Rational for value in law.parameters):
            headings = "$k$", "$p_k$", "$q_{k-1}$" if shift else "$q_k$"
            tables.append(Table("", headings, tuple(rows), (12, 12, 12)))
            formulas += named_mean
        else:
            formulas += [Formula(notation.p[degree], p) for degree, p in pairs] + named_mean
            formulas += [Formula(notation.q[degree], q) for degree, q in context.q.items()]
    else:
        v, (_, q, first) = law.variable, weight_formula(context.excess)
        p = law.formula_at(v)
        differences = [mean * q - (v * p).subs(v, v + shift)]
        formulas += [Formula(notation.p[v], p), *named_mean, Formula(notation.q[v], q)]
        formulas.append(Formula(notation.LEAST_DEGREE, first))
        if context.degrees.bounded:
            formulas.append(Formula(Label(r"k_{\max}"), law.top))
        formulas = list(in_plain_k(formulas))
        remarks.append(
            r"The formula for $q_k$ holds from $k_{\min}$ on."
            if law.discrete
            else r"Both $p_k$ and $q_k$ are densities in $k$, which starts at $k_{\min}$."
        )
    if not context.matrix.normalised:
        formulas += [Formula(name, value) for name, value in context.averages.items()]
    elif not formulas:  # The one degree is c itself.
        formulas.append(Formula(notation.q[mean - shift], S.One))
    check = proofs.symbolic("the shares $q_k$ are those of the edge ends", differences)
    if context.matrix.normalised and not (shift or context.numeric):
        remarks.append(
            f"The expected degrees above 0 must have a mean of {LEAST_NORMALIZED_MEAN} or more, "
            "or else the band of this approximation leaves $[0, 2]$."
        )
    why = _WHY_EXCESS[shift]
    return Step("Excess distribution", why, tuple(formulas), check, tuple(tables), tuple(remarks))


def _against_the_excess(context: Context) -> Iterable[Expr]:
    """Differences that vanish if each excess degree has the term that the sentence gives it."""
    (left, right), q = context.equation.args, context.q
    if not context.matrix.even:  # In y = z - 1 and (1 + h)/y it has the paper's form.
        y = sympy.Dummy()
        terms = (y * t.xreplace({z: y + 1, h: h * y - 1}) for t in sympy.Add.make_args(right))
        return [left - h, *proofs.residues(sympy.Add(*terms), q)]
    expected: dict[Expr, Expr] = {}
    for k, share in q.items():
        scale = k + context.shift if context.matrix.normalised else 1
        expected[k / scale] = expected.get(k / scale, 0) + share / scale
    return [left - (z - context.matrix.centre) ** 2 * h, *proofs.residues(right, expected)]


def equation(context: Context) -> Step:
    if context.q:
        claim = "the right side has the poles and weights that the shares $q_k$ give it"
        check = proofs.symbolic(claim, _against_the_excess(context))
    else:
        claim = "the message of the numerical solution, which averages over $k$ directly, solves it"
        check = proofs.numeric(claim, context.report, ["equation residual"])
    message = context.words.mean_message
    if context.model.exact:
        premise = "All nodes with edges have one degree, so in a large graph every message "
        premise += f"is ${message}$"
    else:
        premise = f"The degree-based approximation replaces every message by the mean ${message}$"
        if not context.shift:
            premise += ", and the number of a node's edges by its expected degree"
    left, right = context.equation.args
    why = f"{context.words.passing}{premise}. Then {context.words.equation}."
    return Step("Equation", why, (Formula(left, right, long=True),), check)


def _term(coefficient: Expr, power: Expr, centre: Expr) -> Expr:
    """A term of the polynomial, collected in z - centre, with its leading sign in front."""
    in_z = sympy.Poly(coefficient, z)
    parts = [(j, reduced(a)) for (j,), a in (in_z.shift(centre) if centre else in_z).terms()]
    sign = -1 if parts[0][1].as_coeff_Mul()[0] < 0 else 1
    return sympy.Mul(
        sign, sympy.Add(*(sympy.Mul(sign, a, (z - centre) ** j) for j, a in parts)), power
    )


def cleared(found: sympy.Poly, centre: Expr) -> Formula:
    """The equation that a polynomial is 0, with a plus sign in front."""
    sign = -1 if sympy.Poly(found.LC(), z).LC().could_extract_minus_sign() else 1
    terms = (_term(sign * coefficient, found.gen**n, centre) for (n,), coefficient in found.terms())
    return Formula(sympy.Add(*terms), S.Zero, long=True)


def polynomial(context: Context) -> Step | None:
    if context.polynomial is None:
        return None
    found, centre = context.polynomial, context.measures.centre
    if context.matrix.even:
        claim = "it has the same poles and residues as the equation, and no other factor"
        check = proofs.symbolic(claim, proofs.same_equation(found, context.weights, centre))
    elif context.m <= MOST_MULTIPLIED:
        claim = "it is the equation times its denominators, and has no other factor"
        check = proofs.symbolic(claim, proofs.same_laplacian(found, context.weights))
    else:
        claim = "the message of the numerical solution is a root of it"
        check = proofs.numeric(claim, context.report, ["polynomial residual"])
    why = f"Clearing the denominators leaves a polynomial of degree {found.degree()} in $h$."
    return Step("Polynomial", why, (cleared(found, centre),), check)
